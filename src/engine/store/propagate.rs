//! Two watched literals with blockers.
//!
//! Invariant: after propagation without conflict, a clause whose watch is false has a true literal.
//! Backtracking cannot break this, so it never touches the watches.

use super::{Arena, ClauseRef, Clauses, Reason, Trail, Watch};
use crate::cnf::Lit;

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    pub fn literals<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Conflict::Binary(pair) => pair,
            Conflict::Long(clause) => &arena[*clause].literals,
        }
    }
}

/// Propagates to a fixpoint and returns the falsified clause, if any. The clause `ignored` is
/// treated as absent.
pub fn propagate(
    trail: &mut Trail,
    clauses: &mut Clauses,
    ignored: ClauseRef,
    ticks: &mut u64,
) -> Option<Conflict> {
    let mut spent = 0;
    let mut conflict = None;
    while conflict.is_none() && trail.propagated < trail.len() {
        let falsified = !trail.at(trail.propagated);
        trail.propagated += 1;
        // A list is two cache misses away. The first began when its literal was assigned, and this is the second.
        let next = !trail.at(trail.propagated.min(trail.len() - 1));
        clauses.watches.prefetch(falsified);
        clauses.binaries.prefetch(next);
        clauses.watches.prefetch(next);
        spent += 1 + clauses.binaries[falsified].len() / 32 + clauses.watches[falsified].len() / 16;
        conflict = visit_binaries(trail, clauses, falsified)
            .or_else(|| visit_watches(trail, clauses, falsified, ignored, &mut spent));
    }
    *ticks += spent as u64;
    conflict
}

#[inline(always)]
fn visit_binaries(trail: &mut Trail, clauses: &Clauses, falsified: Lit) -> Option<Conflict> {
    let level = trail.level_of(falsified);
    for &other in &clauses.binaries[falsified] {
        if trail.is_true(other) {
            continue;
        }
        if trail.is_false(other) {
            return Some(Conflict::Binary([falsified, other]));
        }
        trail.assign(other, level, Reason::Binary(falsified));
        clauses.binaries.prefetch_span(!other);
        clauses.watches.prefetch_span(!other);
    }
    None
}

#[inline(always)]
fn visit_watches(
    trail: &mut Trail,
    clauses: &mut Clauses,
    falsified: Lit,
    ignored: ClauseRef,
    ticks: &mut usize,
) -> Option<Conflict> {
    let Clauses { arena, watches, binaries, unblocked, .. } = clauses;
    // Whether a blocker is true cannot be predicted, so one pass without branches sorts that out.
    watches.split_off(falsified, unblocked, |watch| {
        let is_blocked = trail.is_true(watch.blocker);
        arena.prefetch(std::hint::select_unpredictable(is_blocked, ClauseRef::FIRST, watch.clause));
        is_blocked
    });

    let mut pending = unblocked.iter();
    while let Some(&Watch { clause: reference, .. }) = pending.next() {
        *ticks += 1;
        let clause = &mut arena[reference];
        let other = clause.other_watch(falsified);
        let watch = Watch { blocker: other, clause: reference };
        if trail.is_true(other) {
            watches.push(falsified, watch);
            continue;
        }
        if clause.is_garbage() {
            continue;
        }
        *ticks += 1;
        if let Some(replacement) = clause.rewatch(other, falsified, |lit| !trail.is_false(lit)) {
            watches.push(replacement, watch);
            continue;
        }
        watches.push(falsified, watch);
        if reference == ignored {
            continue;
        }
        if trail.is_false(other) {
            pending.for_each(|&watch| watches.push(falsified, watch));
            return Some(Conflict::Long(reference));
        }
        let level = implication_level(trail, falsified, &clause.literals[2..]);
        trail.assign(other, level, Reason::Long(reference));
        binaries.prefetch_span(!other);
        watches.prefetch_span(!other);
    }
    None
}

#[inline(always)]
fn implication_level(trail: &Trail, falsified: Lit, unwatched: &[Lit]) -> u32 {
    let level = trail.level_of(falsified);
    if level == trail.level() {
        return level;
    }
    unwatched.iter().fold(level, |level, &lit| level.max(trail.level_of(lit)))
}

impl Reason {
    /// The reason's literals. Those of a long clause include the implied one, and a lazy reason has none.
    #[inline(always)]
    pub fn literals<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Reason::Given | Reason::Lazy(_) => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Long(clause) => &arena[*clause].literals,
        }
    }
}
