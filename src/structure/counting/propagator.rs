//! Unit propagation, with which counting confirms its guesses and names the clauses that it used.
//!
//! Each clause counts its literals that are not false. Unlike watches this leaves the clauses as they
//! are, and lets a caller ask which have become binary.
//!
//! Invariant: a proof checker that holds the same clauses derives all that is derived here.

use std::ops::Range;

use crate::cnf::{Cnf, Lit};
use crate::common::{Budget, FlatLists};
use crate::structure::passes::occurrences;

const ASSUMED: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Conflict {
    Clause(u32),
    /// This literal was true when its negation was assumed.
    Denied(Lit),
}

pub struct Propagator<'a> {
    cnf: &'a Cnf,
    occurrences: FlatLists<u32>,
    /// The clauses that take part. It may change only while nothing is assigned.
    pub active: Range<u32>,
    /// For each clause, how many literals the first `visited` of the trail leave not false.
    open: Vec<u32>,
    is_true: Vec<bool>,
    reasons: Vec<u32>,
    trail: Vec<Lit>,
    visited: usize,
    conflict: Option<Conflict>,
    /// By variable, whether the reasons for its present value are marked in `is_used`.
    is_explained: Vec<bool>,
    is_used: Option<Vec<bool>>,
}

impl<'a> Propagator<'a> {
    /// Propagates the unit clauses. `None` if they give a conflict, or the budget is spent.
    pub fn new(cnf: &'a Cnf, budget: &mut Budget) -> Option<Self> {
        budget.spend(cnf.variables() / 2).then_some(())?;
        let mut this = Self {
            cnf,
            occurrences: occurrences(cnf, budget)?,
            active: 0..cnf.len() as u32,
            open: cnf.clauses().map(|clause| clause.len() as u32).collect(),
            is_true: vec![false; 2 * cnf.variables()],
            reasons: vec![ASSUMED; cnf.variables()],
            trail: Vec::new(),
            visited: 0,
            conflict: None,
            is_explained: vec![false; cnf.variables()],
            is_used: None,
        };
        (0..)
            .zip(cnf.clauses())
            .filter(|(_, clause)| clause.len() < 2)
            .for_each(|(index, _)| this.visit(index));
        this.assume([], budget).then_some(this)
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_true(!lit)
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The indices of the clauses with `lit`, ascending.
    pub fn containing(&self, lit: Lit) -> &[u32] {
        self.occurrences.get(lit.index())
    }

    /// The two literals of a clause that are not false, if both are open.
    pub fn as_binary(&self, index: u32) -> Option<[Lit; 2]> {
        (self.open[index as usize] == 2).then_some(())?;
        let mut open = self.cnf.clause(index as usize).iter().copied().filter(|&lit| self.is_open(lit));
        Some([open.next()?, open.next()?])
    }

    /// Makes `lits` true and propagates. `false` on a conflict, which lasts until [`Self::undo`].
    /// A stop request cuts the propagation short.
    pub fn assume(&mut self, lits: impl IntoIterator<Item = Lit>, budget: &mut Budget) -> bool {
        for lit in lits {
            if self.is_true(!lit) {
                self.conflict.get_or_insert(Conflict::Denied(!lit));
            } else if !self.is_true(lit) {
                self.assign(lit, ASSUMED);
            }
        }
        while let Some(&lit) = self.trail.get(self.visited)
            && self.conflict.is_none()
            && !budget.is_stopped()
        {
            self.visited += 1;
            let count = self.containing(!lit).len();
            for place in 0..count {
                let index = self.containing(!lit)[place];
                self.open[index as usize] -= 1;
                if self.open[index as usize] < 2 && self.active.contains(&index) {
                    self.visit(index);
                }
            }
            budget.spend(2 + count / 2);
        }
        self.conflict.is_none()
    }

    /// At most one literal of the clause is not false.
    #[inline]
    fn visit(&mut self, index: u32) {
        match self.cnf.clause(index as usize).iter().find(|&&lit| !self.is_true(!lit)) {
            None => _ = self.conflict.get_or_insert(Conflict::Clause(index)),
            Some(&lit) if !self.is_true(lit) => self.assign(lit, index),
            Some(_) => {}
        }
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: u32) {
        self.is_true[lit.index()] = true;
        self.reasons[lit.var().index()] = reason;
        self.trail.push(lit);
    }

    /// Shortens the trail to `length`, which it had when there was no conflict.
    pub fn undo(&mut self, length: usize) {
        for (place, lit) in (length..).zip(self.trail.drain(length..)) {
            self.is_true[lit.index()] = false;
            self.is_explained[lit.var().index()] = false;
            if place < self.visited {
                self.occurrences.get((!lit).index()).iter().for_each(|&index| self.open[index as usize] += 1);
            }
        }
        self.visited = self.visited.min(length);
        self.conflict = None;
    }

    /// Whether `assumed` leads to a conflict, or else makes `holds` true of the propagator.
    pub fn proves(
        &mut self,
        assumed: impl IntoIterator<Item = Lit>,
        budget: &mut Budget,
        holds: impl FnOnce(&mut Self, &mut Budget) -> bool,
    ) -> bool {
        let length = self.trail.len();
        let is_proved = !self.assume(assumed, budget) || holds(self, budget);
        match self.conflict {
            Some(Conflict::Denied(lit)) => self.explain(vec![lit]),
            Some(Conflict::Clause(index)) if self.is_used.is_some() => {
                self.mark_used(index);
                self.explain(self.cnf.clause(index as usize).iter().map(|&lit| !lit).collect());
            }
            _ => {}
        }
        self.undo(length);
        is_proved
    }

    /// Whether `clause` follows by unit propagation.
    pub fn proves_clause(&mut self, clause: &[Lit], budget: &mut Budget) -> bool {
        self.proves(clause.iter().map(|&lit| !lit), budget, |_, _| false)
    }

    /// Whether `lit` propagates the negations of all `others`, itself aside.
    pub fn proves_exclusion(&mut self, lit: Lit, others: &[Lit], budget: &mut Budget) -> bool {
        budget.spend(others.len() / 4);
        self.proves([lit], budget, |this, _| {
            let denied = others.iter().filter(|&&other| other != lit).map(|&other| !other);
            let holds = denied.clone().all(|lit| this.is_true(lit));
            if holds && this.is_used.is_some() {
                this.explain(denied.collect());
            }
            holds
        })
    }

    /// From now on, each proof marks the clauses that it rests on.
    pub fn track_support(&mut self) {
        self.is_used = Some(vec![false; self.cnf.len()]);
    }

    pub fn support(&self) -> Option<Vec<u32>> {
        Some(
            (0..)
                .zip(self.is_used.as_ref()?)
                .filter_map(|(index, &is_used)| is_used.then_some(index))
                .collect(),
        )
    }

    fn mark_used(&mut self, index: u32) {
        self.is_used.iter_mut().for_each(|is_used| is_used[index as usize] = true);
    }

    /// Marks the reasons of the true literals in `pending`, and theirs in turn.
    fn explain(&mut self, mut pending: Vec<Lit>) {
        while let Some(lit) = pending.pop().filter(|_| self.is_used.is_some()) {
            let reason = self.reasons[lit.var().index()];
            if reason != ASSUMED && !std::mem::replace(&mut self.is_explained[lit.var().index()], true) {
                self.mark_used(reason);
                let others = self.cnf.clause(reason as usize).iter().filter(|&&other| other != lit);
                pending.extend(others.map(|&other| !other));
            }
        }
    }
}
