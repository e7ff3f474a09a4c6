//! Finds a heavy set of literals that exclude each other: a clique in the graph of exclusions.
//!
//! The exclusions among the given literals are tabulated. Then the literal that excludes the least weight is
//! dropped, until the rest is a clique.
//!
//! Invariant: every pair in the answer was seen to be exclusive. Only its weight is a heuristic.

use super::implications::{Depth, Implications, Probe};
use crate::cnf::Lit;
use crate::common::Budget;

/// Keeps the table of exclusions within 16 MB.
const MAX_MEMBERS: usize = 4096;
/// A clique earns its ticks only once it is complete, so it may exceed the budget by this much. That suffices
/// for an at-most-one of a thousand literals in a sequential counter.
const OVERDRAFT: u64 = 8_000_000;
/// Each exclusion that is found allows this much more work on the table, so that a true clique gets finished.
const TICKS_PER_EXCLUSION: usize = 8;

pub struct CliqueFinder<'a> {
    graph: &'a Implications,
    probe: Probe<'a>,
    /// For the negation of each member, one more than the member's place; zero for other literals.
    columns: Vec<u16>,
    /// A row for each member, with a one for itself and for each member that it excludes. The first
    /// column takes the writes for other literals, which saves a branch.
    table: Vec<u8>,
    width: usize,
}

impl<'a> CliqueFinder<'a> {
    pub fn new(graph: &'a Implications) -> Self {
        let columns = vec![0; graph.literals()];
        Self { graph, probe: Probe::new(graph), columns, table: Vec::new(), width: 0 }
    }

    /// A clique among the distinct `members`, which have positive weights. It is empty if the table takes
    /// more than `limit` ticks and [`TICKS_PER_EXCLUSION`] for each exclusion.
    pub fn heavy_clique(
        &mut self,
        members: &[(Lit, u32)],
        depth: Depth,
        limit: usize,
        budget: &mut Budget,
    ) -> Vec<(Lit, u32)> {
        let members = &members[..members.len().min(MAX_MEMBERS)];
        let lits = members.iter().map(|&(lit, _)| lit);
        self.label(lits.clone());
        let exclusions = self.fill_table(lits.clone(), depth, limit, budget);
        self.unlabel(lits);
        match exclusions {
            None => Vec::new(),
            Some(exclusions) if exclusions == members.len().pow(2) => members.to_vec(),
            Some(_) => {
                budget.spend(members.len().pow(2) / 2);
                self.peel(members).into_iter().map(|place| members[place]).collect()
            }
        }
    }

    /// Whether the distinct `members` all exclude each other. No probe goes far past `limit` ticks.
    pub fn is_clique(&mut self, members: &[Lit], depth: Depth, limit: usize, budget: &mut Budget) -> bool {
        if members.len() > MAX_MEMBERS {
            return false;
        }
        self.label(members.iter().copied());
        let is_clique = members.iter().all(|&member| {
            self.table.clear();
            self.push_row(member, depth, limit, budget) == Some(members.len())
        });
        self.unlabel(members.iter().copied());
        is_clique
    }

    fn label(&mut self, members: impl ExactSizeIterator<Item = Lit>) {
        self.width = members.len() + 1;
        for (column, member) in (1..).zip(members) {
            self.columns[(!member).index()] = column;
        }
    }

    fn unlabel(&mut self, members: impl Iterator<Item = Lit>) {
        members.for_each(|member| self.columns[(!member).index()] = 0);
    }

    /// Returns the number of ones.
    fn fill_table(
        &mut self,
        members: impl Iterator<Item = Lit>,
        depth: Depth,
        limit: usize,
        budget: &mut Budget,
    ) -> Option<usize> {
        self.table.clear();
        let (start, mut ones) = (budget.spent(), 0);
        for member in members {
            let left = (limit + TICKS_PER_EXCLUSION * ones).checked_sub((budget.spent() - start) as usize)?;
            ones += self.push_row(member, depth, left, budget)?;
        }
        Some(ones)
    }

    /// Returns the number of ones in the new row.
    fn push_row(&mut self, member: Lit, depth: Depth, limit: usize, budget: &mut Budget) -> Option<usize> {
        let start = self.table.len();
        self.table.resize(start + self.width, 0);
        let (row, columns) = (&mut self.table[start..], &self.columns[..]);
        let count = |row: &[u8]| row[1..].iter().map(|&cell| u16::from(cell)).sum::<u16>() as usize;
        row[columns[(!member).index()] as usize] = 1;
        self.graph.implied(member).for_each(|implied| row[columns[implied.index()] as usize] = 1);
        let mut ticks = 2 + self.graph.degree(member) + self.width / 16;
        let mut ones = count(row);
        if depth == Depth::Transitive && ones + 1 < self.width {
            let (consequences, probed) = self.probe.consequences(member, depth, limit);
            consequences.iter().for_each(|implied| row[columns[implied.index()] as usize] = 1);
            ticks += probed;
            ones = count(row);
        }
        budget.spend(ticks);
        (ticks <= limit && !budget.is_overdrawn_by(OVERDRAFT)).then_some(ones)
    }

    fn row(&self, place: usize) -> &[u8] {
        &self.table[place * self.width + 1..(place + 1) * self.width]
    }

    /// Drops the member that excludes least weight until the rest is a clique, then takes back
    /// whatever still fits.
    fn peel(&self, members: &[(Lit, u32)]) -> Vec<usize> {
        let weighed =
            |row: &[u8]| row.iter().zip(members).map(|(&cell, member)| cell as u32 * member.1).sum();
        let mut excluded: Vec<u32> = (0..members.len()).map(|place| weighed(self.row(place))).collect();
        let mut total: u32 = members.iter().map(|member| member.1).sum();
        let mut kept: Vec<usize> = (0..members.len()).collect();
        let mut dropped = Vec::new();
        while let Some(position) = (0..kept.len()).min_by_key(|&position| excluded[kept[position]])
            && excluded[kept[position]] < total
        {
            let place = kept.swap_remove(position);
            let weight = members[place].1;
            total -= weight;
            for (sum, &cell) in excluded.iter_mut().zip(self.row(place)) {
                *sum -= cell as u32 * weight;
            }
            dropped.push(place);
        }
        for place in dropped.into_iter().rev() {
            if kept.iter().all(|&other| self.row(place)[other] == 1) {
                kept.push(place);
            }
        }
        kept
    }
}
