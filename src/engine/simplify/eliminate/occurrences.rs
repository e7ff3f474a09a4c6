//! Where each literal occurs while elimination runs.

use super::Side;
use super::candidates::Candidates;
use crate::cnf::Lit;
use crate::engine::store::{ClauseRef, Lists, Store};

/// Fewer bytes of garbage are not worth a pass. Tests have small formulas.
const LEAST_WASTE: usize = if cfg!(test) { 64 } else { 8 << 20 };

/// Lists may hold deleted and satisfied clauses, and clauses that have since lost the literal.
pub struct Occurrences {
    pub long: Lists<ClauseRef>,
    pub candidates: Candidates,
    /// What the long clauses and their lists took when they last had no garbage.
    tidy_bytes: usize,
}

impl Occurrences {
    pub fn new(store: &mut Store) -> Self {
        let mut candidates = Candidates::new(store.variables());
        for lit in Lit::range(store.variables()) {
            candidates.set(lit, store.clauses.binaries[lit].len(), store.clauses.binaries[lit].len());
        }
        store
            .clauses
            .arena
            .irredundant_clauses()
            .for_each(|(_, clause)| candidates.add_clause(&clause.literals));
        let due = store.trail.free_variables().filter(|&var| store.flags[var].lost_clause);
        due.for_each(|var| candidates.schedule(var));
        let long = store.occurrences(usize::MAX);
        Self { tidy_bytes: long.bytes() + store.clauses.arena.bytes(), long, candidates }
    }

    /// Most resolvents are soon resolved away in turn. Without this, what they leave behind would set the
    /// peak memory of a large run. All clause references may become invalid.
    pub fn limit_waste(&mut self, store: &mut Store) {
        if self.long.bytes() + store.clauses.arena.bytes()
            > self.tidy_bytes + LEAST_WASTE.max(self.tidy_bytes / 2)
        {
            self.long = Lists::default();
            store.clauses.arena.compact();
            self.long = store.occurrences(usize::MAX);
            self.tidy_bytes = self.long.bytes() + store.clauses.arena.bytes();
        }
    }

    pub fn note_added(&mut self, clause: &[Lit], reference: Option<ClauseRef>) {
        self.candidates.add_clause(clause);
        if let Some(reference) = reference {
            clause.iter().for_each(|&lit| self.long.push(lit, reference));
        }
    }

    /// Copies the unsatisfied clauses of `pivot`, without it and without false literals.
    pub fn gather(&mut self, pivot: Lit, side: &mut Side, store: &mut Store, scratch: &mut Vec<Lit>) {
        store.charge(2 + self.long[pivot].len() + store.clauses.binaries[pivot].len() / 4);
        let Store { trail, clauses, statistics, .. } = store;
        side.clauses.clear();
        clauses.binaries[pivot].iter().for_each(|&other| match trail.value(other) {
            0 => side.clauses.push(&[other]),
            1 => (),
            _ => side.clauses.push(&[]),
        });
        self.long.retain(pivot, |reference| {
            let clause = &clauses.arena[reference];
            statistics.simplify_ticks += clause.len() as u64 / 8;
            let current = !clause.is_garbage()
                && clause.literals.contains(&pivot)
                && !trail.satisfies(&clause.literals);
            if current {
                scratch.clear();
                scratch.extend(clause.literals.iter().filter(|&&lit| lit != pivot && trail.is_free(lit)));
                side.clauses.push(scratch);
            }
            current
        });
        side.in_gate.clear();
        side.in_gate.resize(side.clauses.len(), false);
        self.candidates.set(pivot, side.len(), side.clauses.literals().len());
    }
}
