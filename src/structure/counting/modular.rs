//! Reads exactly-one constraints as linear equations, and refutes them modulo a small prime.
//!
//! An odd number of things cannot be paired off: in the sum of "each thing is in one pair", each pair counts
//! twice and the total is odd. Gaussian elimination looks for such a sum, with a factor for each equation.
//!
//! Invariant: an equation is a clause that follows by unit propagation, and each of its literals
//! propagates the negations of the others.

use super::candidates::Candidates;
use super::clique::CliqueFinder;
use super::echelon::{Echelon, Row};
use super::implications::{Depth, Implications};
use super::{constraint_ticks, first_ticks};
use crate::cnf::{Cnf, Lit};
use crate::common::Budget;

/// Each costs an elimination, and a proof in clauses grows with the square of the modulus.
const MODULI: [u8; 3] = [2, 3, 5];
/// How far a literal's implications are followed, for each literal of its clause.
const PROBE_TICKS_PER_LITERAL: usize = 1024;
/// An equation earns back what it cost to confirm, up to this for each pair of its literals.
const EARNED_TICKS_PER_PAIR: u64 = 64;
/// What an equation of two literals earns, which is about what it takes to find one in a sparse graph.
const EARNED_TICKS_PER_BINARY: u64 = 16;
/// What each elimination earns for each literal. A system that stays sparse needs no more.
const ELIMINATION_TICKS_PER_LITERAL: u64 = 32;

/// Equations with factors, whose sum reads "zero is not zero" modulo `modulus`.
pub struct Contradiction {
    pub modulus: u8,
    pub terms: Vec<(u8, Vec<Lit>)>,
}

pub fn find(
    cnf: &Cnf,
    graph: &Implications,
    candidates: &Candidates,
    budget: &mut Budget,
) -> Option<Contradiction> {
    let (first, earnable) = (first_ticks(cnf), constraint_ticks(cnf));
    let equations = budget.attempt(first, earnable, |budget| long_equations(graph, candidates, budget));
    if equations.is_empty() {
        return None;
    }
    // The search for equations may have used all its ticks, so elimination gets its own.
    budget.attempt(first, earnable, |budget| refute(equations, graph, budget))
}

fn refute(mut equations: Cnf, graph: &Implications, budget: &mut Budget) -> Option<Contradiction> {
    add_binary_equations(&mut equations, graph, budget);
    let mut occurrences: Vec<(Lit, u32)> = (0..)
        .zip(equations.clauses())
        .flat_map(|(index, equation)| equation.iter().map(move |&lit| (lit, index)))
        .collect();
    occurrences.sort_unstable_by_key(|&(lit, index)| (lit.var(), index));
    let mut columns: Vec<_> = occurrences.chunk_by(|left, right| left.0.var() == right.0.var()).collect();
    columns.sort_by_key(|column| column.len());
    MODULI.into_iter().find_map(|modulus| eliminate(&equations, &columns, modulus, budget))
}

/// The candidates whose literals all exclude each other.
fn long_equations(graph: &Implications, candidates: &Candidates, budget: &mut Budget) -> Cnf {
    let mut cliques = CliqueFinder::new(graph);
    let mut equations = Cnf::default();
    for clause in candidates.clauses.clauses() {
        if budget.is_spent() {
            break;
        }
        // Encoders write an at-most-one of three literals pairwise, so chains need not be followed.
        let depth = if clause.len() > 3 { Depth::Transitive } else { Depth::Direct };
        let start = budget.spent();
        if cliques.is_clique(clause, depth, PROBE_TICKS_PER_LITERAL * clause.len(), budget) {
            budget.earn((budget.spent() - start).min(EARNED_TICKS_PER_PAIR * clause.len().pow(2) as u64));
            equations.push(clause);
        }
    }
    equations
}

/// Adds the equations of two literals that are connected to the others.
fn add_binary_equations(equations: &mut Cnf, graph: &Implications, budget: &mut Budget) {
    let mut is_visited = vec![false; graph.literals() / 2];
    let mut next = 0;
    while let Some(&lit) = equations.literals().get(next) {
        next += 1;
        if std::mem::replace(&mut is_visited[lit.var().index()], true) {
            continue;
        }
        let is_new = |&other: &Lit| !is_visited[other.var().index()] && graph.is_open(other);
        for other in graph.implied(!lit).filter(is_new) {
            budget.spend(2 + graph.degree(other));
            if budget.is_spent() {
                return;
            }
            if graph.implied(other).any(|implied| implied == !lit) {
                equations.push(&[lit, other]);
                budget.earn(EARNED_TICKS_PER_BINARY);
            }
        }
    }
}

/// Solves for the factors. Each variable, whose occurrences are a column, must cancel, and the
/// right sides must not. Variables have few occurrences, so this system is the sparse one.
fn eliminate(
    equations: &Cnf,
    columns: &[&[(Lit, u32)]],
    modulus: u8,
    budget: &mut Budget,
) -> Option<Contradiction> {
    let coefficient = |lit: Lit| if lit.is_positive() { 1 } else { modulus - 1 };
    let mut echelon = Echelon::new(equations.len(), modulus);
    budget.earn(ELIMINATION_TICKS_PER_LITERAL * equations.literals().len() as u64);
    for column in columns {
        echelon.insert(column.iter().map(|&(lit, index)| (index, coefficient(lit))).collect(), budget)?;
    }
    // A negative literal is one minus its variable, which takes one from the right side.
    let right_side = |equation: &[Lit]| {
        let negative = equation.iter().filter(|lit| !lit.is_positive()).count() as i64;
        (1 - negative).rem_euclid(modulus.into()) as u8
    };
    let right_sides: Row = (0..).zip(equations.clauses().map(right_side)).collect();
    let factors = echelon.solution_violating(&right_sides)?;
    let terms = factors.into_iter().zip(equations.clauses()).filter(|&(factor, _)| factor != 0);
    Some(Contradiction { modulus, terms: terms.map(|(factor, clause)| (factor, clause.to_vec())).collect() })
}
