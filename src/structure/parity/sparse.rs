//! Gaussian elimination on lists of columns, until the rest is dense.
//!
//! The order keeps the rows short: first any column that only one row has, since that takes no
//! addition, and else the rarest column of the shortest row.
//!
//! Invariant: `occurrences` lists exactly the active rows that have each column.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dense;
use super::echelon::{Echelon, Halt, Row, discard, spend};
use super::system::{Occurrences, System};
use crate::common::Budget;

/// For the allocations that go with a new or changed row.
const TICKS_PER_ROW: usize = 16;

/// Packed rows take over once one entry in this many is set. From there on they are smaller than lists.
const DENSE_SPACING: usize = 64;

/// A larger matrix stays sparse, which bounds the memory that its pivots take.
const MAX_DENSE_ENTRIES: usize = 1 << 25;

pub(super) fn eliminate(
    system: &System,
    occurrences: &Occurrences,
    echelon: &mut Echelon,
    budget: &mut Budget,
) -> Result<(), Halt> {
    let mut matrix =
        Matrix::new(peel(system, occurrences, echelon, budget)?, system.variables.len(), budget)?;
    while let Some((index, column)) = matrix.lone_pivot().or_else(|| matrix.cheap_pivot()) {
        matrix.pivot(index, column, echelon, budget)?;
    }
    let columns: Vec<usize> =
        (0..system.variables.len()).filter(|&column| !matrix.occurrences[column].is_empty()).collect();
    dense::eliminate(matrix.rows.into_iter().flatten().collect(), &columns, echelon, budget)
}

/// Makes pivots of the equations with a column of their own, which costs no addition, and returns the
/// rest. Most gates of a circuit go this way.
fn peel(
    system: &System,
    occurrences: &Occurrences,
    echelon: &mut Echelon,
    budget: &mut Budget,
) -> Result<Vec<Row>, Halt> {
    let row =
        |origin: usize| Row { origin, equation: system.equations[origin].clone(), added_pivots: Vec::new() };
    let mut counts: Vec<usize> =
        (0..system.variables.len()).map(|column| occurrences.get(column).len()).collect();
    let mut lone_columns: Vec<usize> = (0..counts.len()).filter(|&column| counts[column] == 1).collect();
    let mut is_left = vec![true; system.equations.len()];
    while let Some(lone) = lone_columns.pop() {
        let Some(&index) = occurrences.get(lone).iter().find(|&&index| is_left[index]) else { continue };
        is_left[index] = false;
        for &column in &system.equations[index].columns {
            counts[column] -= 1;
            if counts[column] == 1 {
                lone_columns.push(column);
            }
        }
        echelon.push(lone, row(index));
        spend(budget, TICKS_PER_ROW)?;
    }
    let left = (0..is_left.len()).filter(|&index| is_left[index]);
    left.map(|index| spend(budget, TICKS_PER_ROW).map(|()| row(index))).collect()
}

#[derive(Default)]
struct Matrix {
    /// `None` once a row is a pivot or empty.
    rows: Vec<Option<Row>>,
    occurrences: Vec<Vec<usize>>,
    /// Columns that had just one row when they were last touched.
    lone_columns: Vec<usize>,
    /// Rows by length. An entry whose length is out of date is skipped.
    shortest: BinaryHeap<Reverse<(usize, usize)>>,
    active_rows: usize,
    active_columns: usize,
    entries: usize,
}

impl Matrix {
    fn new(rows: Vec<Row>, columns: usize, budget: &mut Budget) -> Result<Self, Halt> {
        let mut matrix =
            Self { occurrences: vec![Vec::new(); columns], active_rows: rows.len(), ..Self::default() };
        for (index, row) in rows.into_iter().enumerate() {
            row.equation.columns.iter().for_each(|&column| matrix.occurrences[column].push(index));
            matrix.entries += row.equation.columns.len();
            matrix.shortest.push(Reverse((row.equation.columns.len(), index)));
            spend(budget, row.equation.columns.len())?;
            matrix.rows.push(Some(row));
        }
        matrix.active_columns = matrix.occurrences.iter().filter(|rows| !rows.is_empty()).count();
        Ok(matrix)
    }

    fn columns(&self, row: usize) -> &[usize] {
        self.rows[row].as_ref().map_or(&[], |row| &row.equation.columns)
    }

    fn lone_pivot(&mut self) -> Option<(usize, usize)> {
        loop {
            let column = self.lone_columns.pop()?;
            if let [row] = self.occurrences[column][..] {
                return Some((row, column));
            }
        }
    }

    /// The shortest row and its rarest column, unless packed rows would be faster from here.
    fn cheap_pivot(&mut self) -> Option<(usize, usize)> {
        let area = self.active_rows.saturating_mul(self.active_columns);
        if area <= MAX_DENSE_ENTRIES.min(DENSE_SPACING.saturating_mul(self.entries)) {
            return None;
        }
        loop {
            let Reverse((length, row)) = self.shortest.pop()?;
            if self.columns(row).len() == length {
                // Among equals, short partners keep the sums balanced, and so the work near linear.
                let cost = |&column: &usize| {
                    let rows = &self.occurrences[column];
                    (rows.len(), rows.iter().take(2).map(|&row| self.columns(row).len()).sum::<usize>())
                };
                return Some((row, self.columns(row).iter().copied().min_by_key(cost)?));
            }
        }
    }

    fn pivot(
        &mut self,
        index: usize,
        column: usize,
        echelon: &mut Echelon,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let pivot = self.rows[index].take().expect("a pivot is an active row");
        self.active_rows -= 1;
        spend(budget, self.toggle(index, &pivot.equation.columns))?;
        let (rank, mut emptied) = (echelon.next_rank(), Vec::new());
        while let Some(&target) = self.occurrences[column].last() {
            let ticks = self.toggle(target, &pivot.equation.columns);
            let row = self.rows[target].as_mut().expect("occurrences are active rows");
            row.equation = row.equation.plus(&pivot.equation);
            row.added_pivots.push(rank);
            let length = row.equation.columns.len();
            if length == 0 {
                emptied.extend(self.rows[target].take());
            } else {
                self.shortest.push(Reverse((length, target)));
            }
            spend(budget, TICKS_PER_ROW + ticks + length / 2)?;
        }
        echelon.push(column, pivot);
        self.active_rows -= emptied.len();
        emptied.into_iter().try_for_each(discard)
    }

    /// Notes that `row` loses those of `columns` that it has and gains the others. Returns the ticks.
    fn toggle(&mut self, row: usize, columns: &[usize]) -> usize {
        let mut ticks = 0;
        for &column in columns {
            let rows = &mut self.occurrences[column];
            let before = rows.len();
            match rows.iter().rposition(|&other| other == row) {
                Some(position) => _ = rows.swap_remove(position),
                None => rows.push(row),
            }
            self.entries = self.entries + rows.len() - before;
            self.active_columns =
                self.active_columns + usize::from(before == 0) - usize::from(rows.is_empty());
            if rows.len() == 1 {
                self.lone_columns.push(column);
            }
            ticks += 2 + before / 8;
        }
        ticks
    }
}
