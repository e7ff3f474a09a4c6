//! Garbage collection. It runs at level zero, where no reason has to be kept.

use super::{ClauseRef, Kind, Lists, Store};
use crate::cnf::Lit;

impl Store {
    /// Removes deleted clauses and, until none is left, every trace of fixed and eliminated
    /// variables. All clause references become invalid.
    pub fn collect(&mut self) {
        if self.settle() && self.stale {
            self.unwatch_all();
            self.rewatch_all();
        } else {
            self.collect_deleted();
        }
    }

    /// As [`Store::collect`], but clauses keep their fixed variables. So those of the formula, which may be
    /// millions, keep their watches.
    pub fn collect_deleted(&mut self) {
        self.statistics.collections += 1;
        if !self.settle() {
            return;
        }
        let first_moved = self.clauses.arena.settled();
        if first_moved == self.clauses.arena.end() {
            return;
        }
        self.charge_pass();
        for lit in Lit::range(self.variables()) {
            self.clauses.watches.retain(lit, |watch| watch.clause < first_moved);
        }
        self.clauses.arena.compact();
        self.clauses.watch_from(first_moved);
        self.clauses.watches.repack();
    }

    /// Collects only if a variable has gone since the last time. Says whether the formula stands.
    pub fn refresh(&mut self) -> bool {
        if self.settle() && self.stale {
            self.collect();
        }
        !self.refuted
    }

    /// Frees the watch lists, so that long clauses can be changed in place. Nothing may propagate
    /// until [`Store::rewatch_all`].
    pub fn unwatch_all(&mut self) {
        debug_assert!(self.refuted || self.trail.len() == 0, "no reason may outlive its clause");
        self.clauses.watches = Lists::default();
    }

    /// Collects the garbage, watches all clauses again, and propagates.
    pub fn rewatch_all(&mut self) {
        self.statistics.collections += 1;
        loop {
            let stale = std::mem::take(&mut self.stale);
            if stale && !self.refuted {
                self.simplify_long_clauses();
            }
            self.charge_pass();
            self.clauses.arena.compact();
            self.clauses.watch_all(self.variables());
            if !self.settle() {
                return;
            }
            if !self.stale {
                return if stale {
                    self.drop_satisfied_binaries()
                };
            }
        }
    }

    fn simplify_long_clauses(&mut self) {
        let mut cursor = ClauseRef::FIRST;
        let mut remaining = Vec::new();
        while let Some(reference) = self.clauses.arena.next(&mut cursor) {
            let literals = &self.clauses.arena[reference].literals;
            if literals.iter().all(|&lit| self.trail.is_free(lit)) {
                continue;
            }
            if self.trail.satisfies(literals) {
                self.delete(reference);
                continue;
            }
            remaining.clear();
            remaining.extend(literals.iter().filter(|&&lit| self.trail.is_free(lit)));
            self.replace_unwatched(reference, &remaining);
        }
    }

    /// Adds a derived irredundant clause while the watches are down.
    pub fn derive_unwatched(&mut self, clause: &[Lit]) -> Option<ClauseRef> {
        if clause.len() < 3 {
            return self.derive(clause, Kind::Irredundant);
        }
        self.log_derived(clause);
        Some(self.insert_unwatched(clause))
    }

    /// As [`Store::derive_unwatched`], for a long clause that is in the proof already.
    pub fn insert_unwatched(&mut self, clause: &[Lit]) -> ClauseRef {
        self.note_added(clause);
        self.note_growth();
        self.clauses.arena.push(clause, Kind::Irredundant)
    }

    /// Replaces a clause by a derived one that is no longer, while the watches are down.
    pub fn replace_unwatched(&mut self, reference: ClauseRef, replacement: &[Lit]) {
        self.cite_stored(reference);
        if replacement.len() < 3 {
            self.derive(replacement, Kind::Irredundant);
            return self.delete(reference);
        }
        self.log_derived(replacement);
        let clause = &self.clauses.arena[reference];
        self.trace.delete(&self.names, &clause.literals);
        if !clause.is_learned() {
            clause.literals.iter().for_each(|lit| self.flags[lit.var()].lost_clause = true);
            self.note_added(replacement);
        }
        self.clauses.arena.shorten(reference, replacement);
    }

    /// After propagation, a binary clause with an assigned literal is satisfied.
    fn drop_satisfied_binaries(&mut self) {
        let mut dropped = Vec::new();
        for lit in Lit::range(self.variables()) {
            let free = self.trail.is_free(lit);
            self.clauses.binaries.retain(lit, |other| {
                let keep = free && self.trail.is_free(other);
                if !keep && lit < other {
                    dropped.push(other);
                }
                keep
            });
            dropped.drain(..).for_each(|other| self.note_binary_deleted(lit, other));
        }
        self.clauses.binaries.repack();
    }
}
