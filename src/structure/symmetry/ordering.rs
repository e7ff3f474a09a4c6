//! Breaks the symmetry that yields no units, by ordering literals.
//!
//! Any model can be permuted so that interchangeable rows are sorted, so clauses may demand that. In any
//! other orbit one literal is made the leader: it is true if any is. The leader is then held in place,
//! and the next orbit is one of the symmetries that remain.
//!
//! Invariant: between steps, the group maps the added clauses onto themselves.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::assignment::Assignment;
use super::breaking::Breaking;
use super::clauses::ClauseSet;
use super::colouring::Colouring;
use super::group::Group;
use super::rows::Matrix;
use crate::cnf::Lit;
use crate::common::Budget;

/// How many cells, the largest first, are searched for a matrix. Each try costs a refinement.
const MAX_MATRIX_CELLS: usize = 4;
/// Sorting a few long rows gains less than it costs in symmetry among the columns.
const MIN_HEIGHT_OF_WIDE_MATRIX: usize = 5;
/// The proof compares all pairs of rows, so taller matrices are sorted in pieces.
const MAX_HEIGHT: usize = 256;
/// Leaders can need quadratically many clauses, so they end after this many.
const MAX_CLAUSES_FOR_LEADERS: usize = 20_000;

/// `assignment` is that of `clauses`, and fixes nothing.
pub fn run(
    clauses: &ClauseSet,
    colouring: Colouring,
    assignment: &Assignment,
    breaking: &mut Breaking,
    budget: &mut Budget,
) {
    let mut group = Group::new(clauses, colouring);
    while !group.is_exhausted(budget)
        && let Some(matrix) = tallest_matrix(clauses, &mut group, budget)
    {
        group.reward(matrix.height(), budget);
        matrix.sort(&mut group, assignment, breaking, budget);
    }
    lead_orbits(clauses, &mut group, assignment, breaking, budget);
}

/// The cells worth ordering.
fn open_cells<'a>(clauses: &ClauseSet, colouring: &'a Colouring) -> impl Iterator<Item = &'a [Lit]> {
    let is_constrained =
        |lit: Lit| !clauses.occurrences(lit).is_empty() && !clauses.occurrences(!lit).is_empty();
    colouring.cells().filter(move |cell| cell.len() > 1 && is_constrained(cell[0]))
}

/// Singling out a literal of a matrix splits its cell into its row, its column and the rest.
fn tallest_matrix(clauses: &ClauseSet, group: &mut Group, budget: &mut Budget) -> Option<Matrix> {
    let colouring = group.colouring();
    budget.spend(2 * colouring.cells().len());
    let is_first_of_pair = |cell: &&[Lit]| colouring.colour(cell[0]) <= colouring.colour(!cell[0]);
    let mut cells: Vec<&[Lit]> = open_cells(clauses, colouring).filter(is_first_of_pair).collect();
    cells.sort_by_key(|cell| Reverse(cell.len()));
    let cells: Vec<Vec<Lit>> = cells.into_iter().take(MAX_MATRIX_CELLS).map(<[Lit]>::to_vec).collect();
    cells.iter().find_map(|cell| {
        let mut columns = group.split(cell, budget);
        let is_tall = |height: usize| {
            height >= MIN_HEIGHT_OF_WIDE_MATRIX || (height > 2 && height * height >= cell.len())
        };
        columns.retain(|column| is_tall(column.len() + 1) && cell.len() % (column.len() + 1) == 0);
        columns.sort_by_key(|column| Reverse(column.len()));
        columns.into_iter().find_map(|mut column| {
            column.insert(0, cell[0]);
            column.truncate(MAX_HEIGHT);
            Matrix::with_column(&column, group, budget)
        })
    })
}

/// Walks down a chain of stabilisers. Staying within the last orbit sorts one set of literals
/// completely, such as the edges at one vertex, which prunes more than scattered comparisons.
fn lead_orbits(
    clauses: &ClauseSet,
    group: &mut Group,
    assignment: &Assignment,
    breaking: &mut Breaking,
    budget: &mut Budget,
) {
    let mut last_leader = None;
    let mut last_orbit = FxHashSet::default();
    let mut rigid = FxHashSet::default();
    let enough = breaking.clauses.len() + MAX_CLAUSES_FOR_LEADERS;
    while !group.is_exhausted(budget) && breaking.clauses.len() < enough {
        let colouring = group.colouring();
        budget.spend(2 * colouring.cells().len());
        let cells = open_cells(clauses, colouring).filter(|cell| !rigid.contains(&colouring.colour(cell[0])));
        let rank = |cell: &&[Lit]| {
            let previous = last_leader.filter(|_| last_orbit.contains(&cell[0]));
            let closeness = previous.map(|leader| shared_clauses(clauses, leader, cell[0], budget));
            (closeness, cell.len() > 2, Reverse(cell.len()), clauses.occurrences(!cell[0]).len())
        };
        let Some(cell) = cells.max_by_key(rank) else { break };
        let colour = colouring.colour(cell[0]);
        let is_first_of_pair = |lit: &Lit| lit.is_positive() || colouring.colour(!*lit) != colour;
        let candidates: Vec<Lit> = cell.iter().copied().filter(is_first_of_pair).collect();
        let orbit = group.orbit(&candidates, budget);
        let followers = orbit.followers();
        if followers.is_empty() || !breaking.prove_leader(&orbit, followers, group, assignment, budget) {
            rigid.insert(colour);
            continue;
        }
        followers.iter().for_each(|&follower| breaking.keep(&[orbit.leader(), !follower]));
        group.reward(orbit.literals().len(), budget);
        group.stabilise(&[orbit.leader()], budget);
        group.stabilise(followers, budget);
        last_orbit = followers.iter().copied().collect();
        last_leader = Some(orbit.leader());
    }
}

fn shared_clauses(clauses: &ClauseSet, one: Lit, other: Lit, budget: &mut Budget) -> usize {
    let mut shared = |one, other| {
        let (ones, others) = (clauses.occurrences(one), clauses.occurrences(other));
        budget.spend(ones.len());
        ones.iter().filter(|clause| others.binary_search(clause).is_ok()).count()
    };
    shared(one, other) + shared(!one, !other)
}
