//! Which literals go with which quotients, while the greedy choice drops ever more of the quotients.
//!
//! Each match is looked at a fixed number of times, however many literals are chosen. That matters in a
//! pairwise at-most-one constraint, where every literal matches nearly every quotient.

use std::ops::Range;

use super::Match;
use crate::cnf::{Lit, LitMap};

#[derive(Default)]
pub struct Grid {
    /// For each literal, in how many of the rows that are left it is. Zero once it is chosen.
    counts: LitMap<u32>,
    /// For each literal that has matches, where its rows end in `columns`.
    column_ends: LitMap<u32>,
    columns: Vec<u32>,
    /// The literals that may still be in two rows, each with its part of `columns`.
    literals: Vec<(Lit, Range<u32>)>,
    /// The rows that are left, each with its part of the matches.
    rows: Vec<(u32, Range<usize>)>,
}

impl Grid {
    /// `matches` are sorted by row.
    pub fn fill(&mut self, matches: &[Match], variables: usize) {
        self.literals.drain(..).for_each(|(lit, _)| self.counts[lit] = 0);
        self.counts.resize(variables, 0);
        self.column_ends.resize(variables, 0);
        self.rows.clear();
        let mut start = 0;
        for row in matches.chunk_by(|first, second| first.row == second.row) {
            self.rows.push((row[0].row, start..start + row.len()));
            start += row.len();
        }
        for found in matches {
            if self.counts[found.lit] == 0 {
                self.literals.push((found.lit, 0..0));
            }
            self.counts[found.lit] += 1;
        }
        let mut end = 0;
        for (lit, column) in &mut self.literals {
            (*column, self.column_ends[*lit]) = (end..end + self.counts[*lit], end);
            end = column.end;
        }
        self.columns.resize(matches.len(), 0);
        for found in matches {
            self.columns[self.column_ends[found.lit] as usize] = found.row;
            self.column_ends[found.lit] += 1;
        }
    }

    /// The ticks of [`Grid::commonest`] and [`Grid::choose`].
    pub fn step_ticks(&self) -> usize {
        1 + (self.literals.len() + self.rows.len()) / 4
    }

    /// The most rows that a literal is in, if that is two or more, and the literals that are in so many.
    pub fn commonest(&mut self) -> Option<(u32, Vec<Lit>)> {
        self.literals.retain(|&(lit, _)| {
            if self.counts[lit] == 1 {
                self.counts[lit] = 0;
            }
            self.counts[lit] > 0
        });
        let literals = self.literals.iter().map(|&(lit, _)| lit);
        let most = literals.clone().map(|lit| self.counts[lit]).max()?;
        Some((most, literals.filter(|&lit| self.counts[lit] == most).collect()))
    }

    /// Drops the rows without `chosen`.
    pub fn choose(&mut self, chosen: Lit, matches: &[Match]) {
        let column =
            self.literals.iter().find(|(lit, _)| *lit == chosen).map_or(0..0, |(_, column)| column.clone());
        let mut column = self.columns[column.start as usize..column.end as usize].iter().peekable();
        self.counts[chosen] = 0;
        self.rows.retain(|(row, range)| {
            while column.next_if(|&other| other < row).is_some() {}
            let stays = column.peek() == Some(&row);
            if !stays {
                matches[range.clone()]
                    .iter()
                    .for_each(|found| self.counts[found.lit] = self.counts[found.lit].saturating_sub(1));
            }
            stays
        });
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = u32> {
        self.rows.iter().map(|&(row, _)| row)
    }
}
