//! Finds matrices of literals whose rows are interchangeable, and sorts the rows.
//!
//! The proof is a selection sort: each row in turn is made at least as large as all later ones, one
//! column after the other. That keeps the later rows interchangeable, so that each step needs only a
//! substitution. The solver gets just the comparisons of neighbouring rows.

use rustc_hash::FxHashSet;

use super::assignment::Assignment;
use super::breaking::Breaking;
use super::group::Group;
use super::permutation::Permutation;
use super::step::Repair;
use super::translation::MAX_CASES;
use crate::cnf::Lit;
use crate::common::Budget;

/// Rows with a single true literal agree on most columns, so comparing only a few would prune little.
const MAX_COMPARED_COLUMNS: usize = 100;
/// About the most literals that the witnesses of one matrix may have.
const MAX_PROOF_LITERALS: usize = 10_000_000;

/// Invariant: no variable occurs twice, and the exchange of any two rows is a symmetry.
pub struct Matrix {
    rows: Vec<Vec<Lit>>,
}

impl Matrix {
    /// The matrix whose first column is `column`, which must have three literals or more.
    pub fn with_column(column: &[Lit], group: &mut Group, budget: &mut Budget) -> Option<Self> {
        let (&top, below) = column.split_first()?;
        let swaps = [group.find(top, below[0], budget)?, group.find(top, below[1], budget)?];
        // What two exchanges with the first row both move is that row.
        let moved = swaps[0].support().map(|var| var.positive()).filter(|&lit| swaps[1].image(lit) != lit);
        let first: Vec<Lit> =
            std::iter::once(top).chain(moved.filter(|lit| lit.var() != top.var())).collect();
        let mut taken: FxHashSet<_> = first.iter().map(|lit| lit.var()).collect();
        let mut rows = vec![first];
        let mut swaps = swaps.into_iter();
        for &lit in below {
            let swap = swaps.next().or_else(|| group.find(top, lit, budget))?;
            let row: Vec<Lit> = rows[0].iter().map(|&lit| swap.image(lit)).collect();
            if !row.iter().all(|lit| taken.insert(lit.var()))
                || !Permutation::swap(&rows[0], &row).is_some_and(|swap| group.contains(&swap, budget))
            {
                return None;
            }
            rows.push(row);
            group.reward(rows.len(), budget);
        }
        Some(Self { rows })
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Puts the rows in descending lexicographic order, and leaves `group` with what respects it.
    pub fn sort(
        &self,
        group: &mut Group,
        assignment: &Assignment,
        breaking: &mut Breaking,
        budget: &mut Budget,
    ) {
        let height = self.height();
        let mut width = self.rows[0].len().min(MAX_COMPARED_COLUMNS);
        let proof_literals =
            |width: usize| (height * height * width).saturating_mul(height * width + self.rows[0].len());
        while breaking.has_proof() && width > 1 && proof_literals(width) > MAX_PROOF_LITERALS {
            width -= 1;
        }
        let mut sorter =
            Sorter { rows: &self.rows, assignment, breaking, ties: Vec::new(), scaffolding: Vec::new() };
        for upper in 0..height - 1 {
            sorter.select(upper, width, budget);
        }
        for clause in &sorter.scaffolding {
            sorter.breaking.discard(clause);
        }
        for &lit in self.rows.iter().flat_map(|row| &row[..width]) {
            group.stabilise(&[lit], budget);
        }
    }
}

struct Sorter<'a, 'p> {
    rows: &'a [Vec<Lit>],
    assignment: &'a Assignment<'a>,
    breaking: &'a mut Breaking<'p>,
    /// `ties[upper][lower][column]` says that the two rows agree up to and including the column.
    ties: Vec<Vec<Vec<Lit>>>,
    /// Clauses that only the proof needs.
    scaffolding: Vec<Vec<Lit>>,
}

impl Sorter<'_, '_> {
    /// Makes row `upper` the largest of the rows from there on.
    fn select(&mut self, upper: usize, width: usize, budget: &mut Budget) {
        let end = if self.breaking.has_proof() { self.rows.len() } else { upper + 2 };
        let lowers = Vec::from_iter(upper + 1..end);
        self.ties.push(vec![Vec::new(); self.rows.len()]);
        for column in 0..width {
            if budget.is_spent() {
                return;
            }
            lowers.chunks(MAX_CASES).for_each(|lowers| self.compare(upper, lowers, column, budget));
            if column + 1 < width {
                lowers.iter().for_each(|&lower| self.define_tie(upper, lower, column));
            }
        }
    }

    /// Where row `upper` agrees with one of `lowers` before `column`, it is at least as large in it.
    fn compare(&mut self, upper: usize, lowers: &[usize], column: usize, budget: &mut Budget) {
        let comparison = |lower: usize| {
            let tie = self.ties[upper][lower].last().map(|&tie| !tie);
            Vec::from_iter([self.rows[upper][column], !self.rows[lower][column]].into_iter().chain(tie))
        };
        let clauses: Vec<Vec<Lit>> = lowers.iter().map(|&lower| comparison(lower)).collect();
        if self.breaking.has_proof() {
            let with_ties = |row: usize| {
                let ties = self.ties[..upper].iter().flat_map(|ties| &ties[row]);
                self.rows[row].iter().chain(ties).copied().collect::<Vec<_>>()
            };
            let repairs = lowers.iter().map(|&lower| {
                let swap =
                    Permutation::swap(&with_ties(upper), &with_ties(lower)).expect("rows are disjoint");
                budget.spend(swap.moves().len());
                Repair { clause: comparison(lower), symmetry: swap }
            });
            self.breaking.prove_by_symmetry(repairs.collect(), self.assignment);
        }
        for (clause, &lower) in clauses.into_iter().zip(lowers) {
            self.file(clause, lower == upper + 1);
        }
    }

    fn define_tie(&mut self, upper: usize, lower: usize, column: usize) {
        let (above, below) = (self.rows[upper][column], self.rows[lower][column]);
        let earlier = self.ties[upper][lower].last().copied();
        let tie = self.breaking.fresh_literal();
        self.ties[upper][lower].push(tie);
        let forcing =
            [above, !below].map(|lit| [tie, lit].into_iter().chain(earlier.map(|tie| !tie)).collect());
        let converse = [Some(vec![!tie, !above, below]), earlier.map(|earlier| vec![!tie, earlier])];
        for clause in forcing.into_iter().chain(converse.into_iter().flatten()) {
            self.breaking.prove_by_flipping(&clause);
            self.file(clause, lower == upper + 1);
        }
    }

    fn file(&mut self, clause: Vec<Lit>, is_for_solver: bool) {
        if is_for_solver { self.breaking.keep(&clause) } else { self.scaffolding.push(clause) }
    }
}
