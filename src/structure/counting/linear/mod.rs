//! Refutes formulas by adding up cardinality constraints.
//!
//! The constraints are recovered from their encodings, and joined by the clauses over much the same
//! variables. If not even values between zero and one satisfy these rows, then some multiples of them add
//! up to a contradiction, by Farkas' lemma. A flow or the simplex method suggests the multiples.
//!
//! Invariant: nothing is concluded before the sum has been checked in exact integers.

mod counter;
mod encoding;
mod flow;
mod inputs;
mod proof;
mod recovery;
mod rounding;
mod row;
mod schedule;
mod simplex;
mod subsets;
mod system;
mod tree;

use std::fmt;

use self::recovery::Recovered;
use self::row::{Origin, Row};
use self::system::{Relaxation, System};
use super::tracer::TaskTracer;
use crate::cnf::{Cnf, Lit, normalize};
use crate::common::Budget;
use crate::structure::Task;

/// What a search for constraints may spend while it finds none, besides a few passes over the clauses. It
/// covers one encoding over some hundred inputs.
const FIRST_TICKS: u64 = 600_000;
/// The passes that split a formula into its encodings.
const FIRST_TICKS_PER_CLAUSE: u64 = 5;
/// Constraints that are found earn back their cost, up to this and so much for each literal.
const EARNABLE_TICKS: u64 = 100_000_000;
const EARNABLE_TICKS_PER_LITERAL: u64 = 100;
/// What the relaxation earns for each term of a constraint, and in all: some tenths of a second.
const RELAXATION_TICKS_PER_TERM: u64 = 10_000;
const MAX_RELAXATION_TICKS: u64 = 100_000_000;
/// It also earns the passes that collect the nearby clauses and round its solution.
const RELAXATION_TICKS_PER_LITERAL: u64 = 8;
/// If the constraints are only a part of the formula they seldom refute it, and get this many times less.
const PARTIAL_DIVISOR: u64 = 16;
/// A direct encoding has many clauses for each variable. Such a formula earns this much for each literal,
/// which covers looking at all its clauses.
const DENSE_CLAUSES_PER_VARIABLE: usize = 32;
const DENSE_TICKS_PER_LITERAL: u64 = 8;

/// Rows with multipliers, whose sum no assignment satisfies.
pub struct Combination(Vec<(u64, Row)>);

/// Sets `phases` if the relaxation suggests a model instead.
pub fn find(task: &mut Task, phases: &mut Vec<Lit>) -> Option<Combination> {
    let (cnf, budget) = (task.cnf, &mut task.budget);
    // Nothing is allocated for the variables unless they could all be looked at.
    budget.can_afford(cnf.variables() / 4).then_some(())?;
    // The clauses imply a constraint whatever value a variable has that they lack.
    let within = |lit: Lit| (lit.var().index() < cnf.variables()).then_some(lit).ok_or(false);
    let given = || task.constraints.iter().filter_map(|constraint| Row::given(&constraint.renamed(within)));
    let mut known = (!task.constraints.is_empty()).then(|| vec![false; cnf.variables()]);
    for lit in given().flat_map(|row| row.terms).map(|(_, lit)| lit) {
        known.as_mut()?[lit.var().index()] = true;
    }
    let found = relax(
        cnf,
        Recovered { rows: given().collect(), defaults: Vec::new(), is_complete: true },
        budget,
        phases,
    );
    // Given rows have no proof and no support. Where those are wanted, they must be recovered too.
    if found.is_some() && task.proof.is_none() && !task.wants_support {
        return found;
    }
    let mut recovered = recovery::run(cnf, known, budget);
    attempt(cnf, budget, |budget| {
        if cnf.len() > DENSE_CLAUSES_PER_VARIABLE * cnf.variables() {
            budget.earn(DENSE_TICKS_PER_LITERAL * cnf.literals().len() as u64);
        }
        add_subsets(cnf, |clause| clause.len() > 2, &mut recovered.rows, budget);
    });
    let direct = recovered.rows.iter().filter(|row| matches!(row.origin, Origin::Subsets));
    recovered.is_complete |= 2 * direct.map(|row| row.support.len()).sum::<usize>() > cnf.len();
    relax(cnf, recovered, budget, phases).or(found)
}

fn relax(cnf: &Cnf, recovered: Recovered, budget: &mut Budget, phases: &mut Vec<Lit>) -> Option<Combination> {
    let Recovered { mut rows, defaults, is_complete } = recovered;
    let terms: usize = rows.iter().filter(|row| row.is_substantial()).map(|row| row.terms.len()).sum();
    (terms > 0).then_some(())?;
    // It runs on what it earns, so that the searches before it and after it keep their own ticks.
    budget.attempt(0, earnable_ticks(cnf), |budget| {
        let allowance = (RELAXATION_TICKS_PER_TERM * terms as u64).min(MAX_RELAXATION_TICKS);
        let allowance = if is_complete { allowance } else { allowance / PARTIAL_DIVISOR };
        budget.earn(allowance + RELAXATION_TICKS_PER_LITERAL * cnf.literals().len() as u64);
        add_nearby_clauses(cnf, &mut rows, budget)?;
        let system = System::new(&rows);
        match flow::solve(&system, budget).or_else(|| simplex::solve(&system, budget))? {
            Relaxation::Infeasible(multipliers) => {
                let multipliers = system.certify(&multipliers, budget)?;
                Some(Combination(
                    multipliers.into_iter().zip(rows).filter(|&(factor, _)| factor > 0).collect(),
                ))
            }
            Relaxation::Feasible(point) => {
                let values = rounding::phases(cnf, &system, &point, &defaults, budget)?;
                if values.len() > phases.len() {
                    *phases = values;
                }
                None
            }
        }
    })
}

/// Runs one search for constraints.
fn attempt<T>(cnf: &Cnf, budget: &mut Budget, search: impl FnOnce(&mut Budget) -> T) -> T {
    budget.attempt(FIRST_TICKS + FIRST_TICKS_PER_CLAUSE * cnf.len() as u64, earnable_ticks(cnf), search)
}

fn earnable_ticks(cnf: &Cnf) -> u64 {
    EARNABLE_TICKS + EARNABLE_TICKS_PER_LITERAL * cnf.literals().len() as u64
}

/// By clause, whether one of `rows` rests on it.
fn supporting<'a>(cnf: &Cnf, rows: impl IntoIterator<Item = &'a Row>) -> Vec<bool> {
    let (mut is_used, mut last) = (vec![false; cnf.len()], None);
    for row in rows {
        // The rows of one encoding are neighbours, and share their support.
        if last.replace(row.support.as_ptr()) != Some(row.support.as_ptr()) {
            row.support.iter().for_each(|&index| is_used[index as usize] = true);
        }
    }
    is_used
}

/// Adds the direct encodings among the clauses that are `wanted` and not yet part of an encoding.
fn add_subsets(cnf: &Cnf, wanted: impl Fn(&[Lit]) -> bool + Copy, rows: &mut Vec<Row>, budget: &mut Budget) {
    let is_encoding = supporting(cnf, &*rows);
    let is_wanted = |&(index, clause): &(u32, &[Lit])| {
        wanted(clause) && (clause.len() == 2 || !is_encoding[index as usize])
    };
    let indices = (0..).zip(cnf.clauses()).filter(is_wanted).map(|(index, _)| index);
    rows.extend(subsets::find(cnf, indices, budget).unwrap_or_default());
}

/// Adds the clauses over the rows' variables, and over those that make up at most half of a clause with them.
/// Binary ones become at-most-one constraints where they can, which are stronger.
fn add_nearby_clauses(cnf: &Cnf, rows: &mut Vec<Row>, budget: &mut Budget) -> Option<()> {
    let mut is_counted = vec![false; cnf.variables()];
    rows.iter().flat_map(Row::lits).for_each(|lit| is_counted[lit.var().index()] = true);
    let mut is_near = is_counted.clone();
    // The encodings of given rows are not known, and would bring in all their variables.
    if !rows.iter().any(|row| matches!(row.origin, Origin::Given)) {
        for (clause, _) in cnf.clauses().zip(supporting(cnf, &*rows)).filter(|&(_, is_encoding)| !is_encoding)
        {
            budget.spend(1).then_some(())?;
            if 2 * clause.iter().filter(|lit| is_counted[lit.var().index()]).count() >= clause.len() {
                clause.iter().for_each(|lit| is_near[lit.var().index()] = true);
            }
        }
    }
    let is_nearby = |clause: &[Lit]| clause.iter().all(|lit| is_near[lit.var().index()]);
    add_subsets(cnf, |clause| clause.len() == 2 && is_nearby(clause), rows, budget);
    let is_spelt_out = supporting(cnf, rows.iter().filter(|row| matches!(row.origin, Origin::Subsets)));
    for (index, clause) in
        (0..).zip(cnf.clauses()).filter(|&(index, clause)| !is_spelt_out[index as usize] && is_nearby(clause))
    {
        budget.spend(8 + clause.len()).then_some(())?;
        let mut lits = clause.to_vec();
        if normalize(&mut lits) && !lits.is_empty() {
            rows.push(Row::at_least(1, &lits, Origin::Subsets, [index].into()));
        }
    }
    Some(())
}

impl Combination {
    /// Whether each row has been derived from the clauses, as a proof needs.
    pub fn is_from_clauses(&self) -> bool {
        self.0.iter().all(|(_, row)| !matches!(row.origin, Origin::Given))
    }

    pub fn prove(&self, tracer: &mut TaskTracer) -> Option<()> {
        if tracer.proof.format().has_cutting_planes() {
            proof::veripb::refute(&self.0, tracer)
        } else {
            proof::clausal::refute(&self.0, tracer)
        }
    }

    /// The indices of the clauses that the rows come from.
    pub fn support(&self, cnf: &Cnf) -> Option<Vec<u32>> {
        self.is_from_clauses().then_some(())?;
        let is_used = supporting(cnf, self.0.iter().map(|(_, row)| row));
        Some((0..).zip(is_used).filter_map(|(index, is_used)| is_used.then_some(index)).collect())
    }
}

impl fmt::Display for Combination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clauses = self.0.iter().filter(|(_, row)| row.bound == 1).count();
        let constraints = self.0.len() - clauses;
        write!(formatter, "{constraints} constraints and {clauses} clauses add up to a contradiction")
    }
}
