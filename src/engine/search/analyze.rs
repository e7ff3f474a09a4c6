//! First-UIP conflict analysis.
//!
//! The false clause is resolved with the reasons of its literals, latest first, until one literal of the conflict
//! level is left: the first unique implication point. The result is implied by the formula, and forces that
//! literal's negation after the backjump.
//!
//! Invariant: between conflicts no variable is marked.

use super::minimize::{Minimizer, SEEN};
use super::tiers::Tiers;
use crate::cnf::{Lit, Var};
use crate::engine::Options;
use crate::engine::store::{Arena, ClauseRef, Conflict, Reason, Store, Trail};

/// Reasons are bumped only if they add at most this many variables for each analysed one.
const REASON_BUMP_FACTOR: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct Analyzer {
    /// The learned clause: the asserting literal, then the others by falling level.
    pub learned: Vec<Lit>,
    pub glue: u32,
    /// The variables to bump.
    pub analyzed: Vec<Var>,
    /// Reasons that a resolvent subsumed, each with the literal to drop.
    pub strengthenable: Vec<(ClauseRef, Lit)>,
    /// A reason that the first-UIP clause subsumed, before that was minimised.
    pub last_subsumed: Option<ClauseRef>,
    /// Level and trail position of each literal below the conflict level.
    lower: Vec<u64>,
    minimizer: Minimizer,
    reason_bump_pause: u32,
    reason_bump_delay: u32,
}

impl Analyzer {
    pub fn resize(&mut self, variables: usize) {
        self.minimizer.resize(variables);
    }

    /// Derives a clause from a conflict with at least two literals on the current level.
    pub fn analyze(&mut self, conflict: Conflict, store: &mut Store, tiers: &mut Tiers, options: &Options) {
        let Store { trail, clauses, statistics, .. } = store;
        let asserting = self.resolve_to_uip(conflict, trail, &mut clauses.arena, tiers);
        self.lower.sort_unstable();
        self.learned.clear();
        self.minimizer.minimize(&self.lower, &mut self.learned, trail, &clauses.arena, options, statistics);
        self.analyzed.append(&mut self.minimizer.brought_in);
        self.glue = self.lower.chunk_by(|first, second| first >> 32 == second >> 32).count() as u32;
        self.learned.push(asserting);
        self.learned.reverse();
        debug_assert!(
            self.learned.iter().all(|lit| self.minimizer.marks[lit.var()] & SEEN != 0),
            "each gets a bump"
        );
        statistics.learned_literals += self.learned.len() as u64;
    }

    fn resolve_to_uip(
        &mut self,
        conflict: Conflict,
        trail: &Trail,
        arena: &mut Arena,
        tiers: &mut Tiers,
    ) -> Lit {
        self.lower.clear();
        self.strengthenable.clear();
        self.last_subsumed = None;
        if let Conflict::Long(clause) = conflict {
            tiers.note_use(&mut arena[clause], trail);
        }
        let mut open = 0;
        self.mark(conflict.literals(arena), trail, &mut open);
        let mut position = trail.len();
        loop {
            let pivot = loop {
                position -= 1;
                let lit = trail.at(position);
                if self.minimizer.marks[lit.var()] != 0 && trail.level_of(lit) == trail.level() {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                return !pivot;
            }
            match trail.assignment(pivot).reason() {
                Reason::Binary(other) => _ = self.mark(&[other], trail, &mut open),
                Reason::Long(clause) => {
                    tiers.note_use(&mut arena[clause], trail);
                    let reason_len = self.mark(&arena[clause].literals, trail, &mut open);
                    match open + self.lower.len() < reason_len {
                        true if open > 1 => self.strengthenable.push((clause, pivot)),
                        true => self.last_subsumed = Some(clause),
                        false => (),
                    }
                }
                Reason::Given => unreachable!("the decision is the last open literal"),
                Reason::Lazy(_) => unreachable!("the hook has asked for the reasons of this level"),
            }
        }
    }

    /// Adds literals to the resolvent, and returns how many of them lie above level zero.
    #[inline(always)]
    fn mark(&mut self, literals: &[Lit], trail: &Trail, open: &mut usize) -> usize {
        let mut count = literals.len();
        for &lit in literals {
            if self.minimizer.marks[lit.var()] != 0 {
                continue;
            }
            let assignment = trail.assignment(lit);
            if assignment.level == 0 {
                count -= 1;
                continue;
            }
            self.minimizer.marks[lit.var()] = SEEN;
            self.analyzed.push(lit.var());
            if assignment.level == trail.level() {
                *open += 1;
            } else {
                self.lower.push((assignment.level as u64) << 32 | assignment.position as u64);
            }
        }
        count
    }

    /// Adds the variables that imply the learned literals to those to bump, as LRB's reason side
    /// rate does (Liang, Ganesh, Poupart, Czarnecki, SAT 2016). Backs off where there are too many.
    pub fn add_reason_side(&mut self, trail: &Trail, arena: &Arena) {
        if self.reason_bump_pause > 0 {
            self.reason_bump_pause -= 1;
            return;
        }
        let marks = &mut self.minimizer.marks;
        let before = self.analyzed.len();
        for &lit in &self.learned {
            for &other in trail.assignment(lit).reason().literals(arena) {
                if marks[other.var()] & SEEN == 0 && trail.level_of(other) > 0 {
                    marks[other.var()] |= SEEN;
                    self.analyzed.push(other.var());
                }
            }
            if self.analyzed.len() > REASON_BUMP_FACTOR * before {
                self.analyzed.drain(before..).for_each(|var| marks[var] = 0);
                self.reason_bump_delay += 1;
                self.reason_bump_pause = self.reason_bump_delay;
                return;
            }
        }
        self.reason_bump_delay /= 2;
    }

    /// Unmarks everything, once the variables are bumped.
    pub fn finish(&mut self) {
        self.analyzed.drain(..).for_each(|var| self.minimizer.marks[var] = 0);
        self.minimizer.finish();
    }
}
