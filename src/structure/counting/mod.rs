//! Refutes formulas by counting, which takes resolution exponential time.
//!
//! The arguments are tried from the cheapest on: more pigeons than holes, exactly-one constraints whose
//! sum is impossible modulo a prime, pigeons that pass through two mappings, pigeons in binary, and a
//! sum of cardinality constraints. Where the pigeons do fit, the way in which they fit gives phases.
//!
//! Invariant: heuristics only choose where to look. Whatever they choose is confirmed from the clauses.

mod candidates;
mod clique;
mod composition;
mod cubes;
mod cutting_planes;
mod dense;
mod drat;
mod echelon;
mod growth;
mod implications;
mod linear;
mod matching;
mod modular;
mod phases;
mod pigeonhole;
mod propagator;
mod refutation;
mod residues;
#[cfg(all(test, feature = "cli"))]
pub mod tests;
mod tracer;

use self::candidates::Candidates;
use self::composition::Composition;
use self::cubes::Cubes;
use self::growth::Growth;
use self::implications::{Depth, Implications};
use self::matching::Outcome;
use self::phases::Phases;
use self::pigeonhole::Pigeonhole;
use self::propagator::Propagator;
use self::refutation::Refutation;
use super::passes::is_model;
use super::{Findings, Task};
use crate::cnf::{Cnf, Lit};
use crate::common::Budget;

/// A second mapping is sought only if the first has a literal for every so many variables of the formula. The
/// search needs occurrence lists of all clauses, which a small problem is not worth.
const VARIABLES_PER_ITEM: usize = 64;

/// The results of the matchings that seat every pigeon.
#[derive(Default)]
struct Seatings {
    phases: Vec<Lit>,
    /// The problem with the most literals, which may be the first of two mappings.
    largest: Option<Pigeonhole>,
    /// Its size, which is compared for each seed and takes a pass over its pigeons to count.
    largest_size: usize,
}

pub fn run(task: &mut Task) -> Findings {
    let (cnf, budget) = (task.cnf, &mut task.budget);
    let mut seatings = Seatings::default();
    let refutation = examine(cnf, budget, &mut seatings)
        .or_else(|| compose(seatings.largest.take()?, cnf, task.wants_support, budget))
        .or_else(|| examine_cubes(cnf, budget));
    match refutation.or_else(|| linear::find(task, &mut seatings.phases).map(Refutation::Linear)) {
        Some(refutation) => refutation.report(task),
        None => Findings { phases: seatings.phases, ..Findings::default() },
    }
}

/// Looks for pigeons and equations among the binary clauses and the long ones.
fn examine(cnf: &Cnf, budget: &mut Budget, seatings: &mut Seatings) -> Option<Refutation> {
    cnf.clauses().find(|clause| clause.len() == 2)?;
    if let Some(problem) = dense::find(cnf, budget) {
        match matching::solve(&problem, budget)? {
            Outcome::Overcrowded(crowd) => return Some(Refutation::Pigeonhole(crowd)),
            Outcome::Seated(seats) if is_model(problem.seating(&seats), cnf) => {
                seatings.phases.extend(problem.seating(&seats));
                return None;
            }
            Outcome::Seated(_) => {}
        }
    }
    let graph = Implications::new(cnf, budget)?;
    let candidates = Candidates::new(cnf, &graph, budget)?;
    let mut growth = Growth::new(&graph, &candidates);
    // Direct exclusions go first: chains add accidental ones, which can mislead the choice of holes.
    for depth in [Depth::Direct, Depth::Transitive] {
        let mut phases = Phases::new(&graph);
        growth.start_over(depth);
        let crowd = budget.attempt(first_ticks(cnf), pigeonhole_ticks(cnf), |budget| {
            for seed in 0..candidates.clauses.len() {
                (!budget.is_spent()).then_some(())?;
                let Some(problem) = growth.grow(seed, budget) else { continue };
                match matching::solve(&problem, budget)? {
                    Outcome::Overcrowded(crowd) => return Some(crowd),
                    Outcome::Seated(seats) => phases.seat(&problem, &seats),
                }
                if problem.size() > seatings.largest_size {
                    seatings.largest_size = problem.size();
                    seatings.largest = Some(problem);
                }
            }
            None
        });
        if let Some(crowd) = crowd {
            return Some(Refutation::Pigeonhole(crowd));
        }
        if seatings.phases.is_empty() && !budget.is_spent() {
            seatings.phases = phases.if_helpful(cnf).unwrap_or_default();
        }
    }
    modular::find(cnf, &graph, &candidates, budget).map(Refutation::Modular)
}

fn compose(first: Pigeonhole, cnf: &Cnf, wants_support: bool, budget: &mut Budget) -> Option<Refutation> {
    (VARIABLES_PER_ITEM * first.size() >= cnf.variables()).then_some(())?;
    let mut propagator = Propagator::new(cnf, budget)?;
    if wants_support {
        propagator.track_support();
    }
    let find = |budget: &mut Budget| Composition::find(first, cnf, &mut propagator, budget);
    let composition = budget.attempt(4 * first_ticks(cnf), pigeonhole_ticks(cnf), find)?;
    let Outcome::Overcrowded(crowd) = matching::solve(&composition.problem(), budget)? else { return None };
    Some(Refutation::Composed(crowd, composition, propagator.support()))
}

fn examine_cubes(cnf: &Cnf, budget: &mut Budget) -> Option<Refutation> {
    let cubes = Cubes::find(cnf, budget)?;
    let Refutation::Pigeonhole(problem) = examine(&cubes.restated, budget, &mut Seatings::default())? else {
        return None;
    };
    Some(Refutation::Binary(problem, cubes))
}

/// What an attempt may spend before it has found anything: a small part of reading the formula.
fn first_ticks(cnf: &Cnf) -> u64 {
    20_000 + cnf.literals().len() as u64 / 16
}

/// The most that crowded holes can earn: a few tenths of a second, since they often lead to a refutation.
fn pigeonhole_ticks(cnf: &Cnf) -> u64 {
    50_000_000 + 32 * cnf.literals().len() as u64
}

/// The most that equations can earn. It is less, since most formulas that have them are not refuted by counting.
fn constraint_ticks(cnf: &Cnf) -> u64 {
    3_000_000 + 4 * cnf.literals().len() as u64
}
