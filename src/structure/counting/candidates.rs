//! The long clauses that could be pigeons or exactly-one constraints.
//!
//! Invariant: each is a clause of the formula without its false and repeated literals. It has three
//! or more variables, and each of its literals excludes some literal.

use std::cmp::Reverse;

use super::implications::Implications;
use crate::cnf::{Cnf, Lit, normalize};
use crate::common::{Budget, FlatLists};
use crate::structure::passes::occurrences;

/// Circuits have too many ternary clauses to sort, so these go into this many buckets, by their exclusions.
const TERNARY_RANKS: usize = 64;

pub struct Candidates {
    /// The most promising first.
    pub clauses: Cnf,
    occurrences: FlatLists<u32>,
}

impl Candidates {
    /// Gives up if there are none, or the budget is spent.
    pub fn new(cnf: &Cnf, graph: &Implications, budget: &mut Budget) -> Option<Self> {
        let mut clauses = Cnf::default();
        let mut open: Vec<Lit> = Vec::new();
        for index in ranked(cnf, graph, budget)? {
            open.clear();
            open.extend(cnf.clause(index as usize).iter().filter(|&&lit| graph.is_open(lit)));
            if normalize(&mut open) && open.len() > 2 {
                clauses.push(&open);
            }
            budget.spend(1).then_some(())?;
        }
        if clauses.is_empty() {
            return None;
        }
        clauses.declare(cnf.variables());
        let occurrences = occurrences(&clauses, budget)?;
        Some(Self { clauses, occurrences })
    }

    /// The candidates that contain `lit`, the most promising first.
    pub fn containing(&self, lit: Lit) -> &[u32] {
        self.occurrences.get(lit.index())
    }
}

/// Long clauses come first, and among them those that exclude most.
fn ranked(cnf: &Cnf, graph: &Implications, budget: &mut Budget) -> Option<Vec<u32>> {
    let is_usable = |&lit: &Lit| graph.is_true(!lit) || (graph.degree(lit) > 0 && !graph.is_true(lit));
    let (mut long, mut ternary) = (Vec::new(), Vec::new());
    for (index, clause) in (0u32..).zip(cnf.clauses()).filter(|(_, clause)| clause.len() > 2) {
        (!budget.is_spent()).then_some(())?;
        if !clause.iter().all(is_usable) {
            continue;
        }
        let exclusions: usize = clause.iter().map(|&lit| graph.degree(lit)).sum();
        if clause.len() == 3 {
            ternary.push((TERNARY_RANKS.saturating_sub(exclusions), index));
        } else {
            long.push((Reverse((clause.len(), exclusions)), index));
        }
    }
    long.sort_unstable();
    let ternary = FlatLists::build(TERNARY_RANKS + 1, ternary.into_iter(), budget)?;
    let ternary = (0..=TERNARY_RANKS).flat_map(|rank| ternary.get(rank)).copied();
    Some(long.into_iter().map(|(_, index)| index).chain(ternary).collect())
}
