//! Guesses the units and equivalences of a consistent system from 64 of its solutions.
//!
//! A column that has the same value in all of them is taken for a unit. Two columns that differ from a
//! fixed solution in just the same ones are taken for equivalent.
//!
//! Invariant: every unit and equivalence of the system follows from the guesses by propagation, but
//! for a chance of about 2^-64 for each pair of columns. The caller confirms each guess.

use std::cmp::Reverse;

use super::echelon::Echelon;
use super::system::{Equation, Occurrences, System};
use crate::common::Budget;
use crate::structure::partition::Partition;

/// Leaves out what the search will find by propagation. `None` if the budget is spent.
pub(super) fn guess(
    system: &System,
    occurrences: &Occurrences,
    echelon: &Echelon,
    budget: &mut Budget,
) -> Option<Vec<Equation>> {
    // Each column is tied to its neighbour by rank, since the sum that shows this tends to be the shortest.
    let place = |column| Reverse(echelon.rank_of(column).unwrap_or(usize::MAX));
    let mut by_deviation: Vec<(u64, usize)> = echelon.deviations().into_iter().zip(0..).collect();
    by_deviation.sort_unstable_by_key(|&(deviation, column)| (deviation, place(column), column));
    let solution: Vec<bool> = echelon.solution().collect();
    let mut known = Known::new(system, occurrences);
    let mut guesses = Vec::new();
    let mut previous = None;
    for (deviation, column) in by_deviation {
        if deviation == 0 {
            if known.fix(column) {
                guesses.push(Equation { columns: vec![column], parity: solution[column] });
            }
        } else if let Some((_, other)) = previous.filter(|&(same, _)| same == deviation)
            && known.join(other, column)
        {
            let columns = vec![other.min(column), other.max(column)];
            guesses.push(Equation { columns, parity: solution[other] ^ solution[column] });
        }
        previous = Some((deviation, column));
        budget.spend(1).then_some(())?;
    }
    Some(guesses)
}

/// The columns that propagation fixes, and those that it ties to each other.
struct Known<'a> {
    system: &'a System,
    occurrences: &'a Occurrences,
    fixed: Vec<bool>,
    /// By equation, how many of its columns are not fixed.
    open: Vec<usize>,
    tied: Partition,
}

impl<'a> Known<'a> {
    fn new(system: &'a System, occurrences: &'a Occurrences) -> Self {
        let mut known = Self {
            system,
            occurrences,
            fixed: vec![false; system.variables.len()],
            open: system.equations.iter().map(|equation| equation.columns.len()).collect(),
            tied: Partition::new(system.variables.len()),
        };
        for equation in &system.equations {
            match equation.columns[..] {
                [column] => _ = known.fix(column),
                [first, second] => _ = known.join(first, second),
                _ => {}
            }
        }
        known
    }

    /// Fixes `column` and propagates. Says whether it was open.
    fn fix(&mut self, column: usize) -> bool {
        let is_news = !self.fixed[column];
        let mut pending = vec![column];
        while let Some(column) = pending.pop() {
            if std::mem::replace(&mut self.fixed[column], true) {
                continue;
            }
            for &index in self.occurrences.get(column) {
                self.open[index] -= 1;
                let mut rest =
                    self.system.equations[index].columns.iter().filter(|&&other| !self.fixed[other]);
                match (self.open[index], rest.next(), rest.next()) {
                    (1, Some(&last), _) => pending.push(last),
                    (2, Some(&first), Some(&second)) => _ = self.join(first, second),
                    _ => {}
                }
            }
        }
        is_news
    }

    /// Ties two columns. Says whether they were not tied yet.
    fn join(&mut self, first: usize, second: usize) -> bool {
        let is_news = self.tied.find(first) != self.tied.find(second);
        self.tied.join(first, second);
        is_news
    }
}
