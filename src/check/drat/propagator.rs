//! Unit propagation that uses a spare clause only when the core clauses yield nothing more.
//!
//! Invariant: a present clause watches its first two literals in the lists of its state. A watch in
//! other lists is stale, and is dropped when it is met. If a watched literal is false after
//! propagation, the clause was satisfied by the end of the proof step that made it so.

use super::store::{ClauseId, MAX_SHORT_CLAUSE, State, Store};
use super::trail::Trail;
use crate::cnf::Lit;

/// A sweep takes a step for each clause and literal. It waits until there has been one change for every so
/// many steps, which keeps all sweeps together linear.
const SWEEP_STEPS_PER_CHANGE: usize = 4;

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    clause: ClauseId,
}

/// How the visit of a watch list ended.
enum Visit {
    Finished,
    /// A spare clause gave a literal. The list goes on at this index.
    Paused(usize),
    Conflict(ClauseId),
}

#[derive(Default)]
pub(super) struct Propagator {
    pub store: Store,
    pub trail: Trail,
    /// By state, then by literal.
    watches: [Vec<Vec<Watch>>; 2],
    present: usize,
    changes_since_sweep: usize,
}

impl Propagator {
    pub fn grow(&mut self, variables: usize) {
        self.trail.grow(variables);
        for lists in &mut self.watches {
            lists.resize_with(2 * variables, Vec::new);
        }
    }

    /// Makes an absent clause present and propagates. Returns a clause that is false then.
    pub fn add(&mut self, id: ClauseId, state: State) -> Option<ClauseId> {
        self.restore(id, state);
        let trail = &mut self.trail;
        let mut open = self.store.literals(id).iter().take(2).filter(|&&lit| !trail.is_false(lit));
        match (open.next(), open.next()) {
            (None, _) => Some(id),
            (Some(&unit), None) if !trail.is_true(unit) => {
                let start = trail.literals.len();
                trail.assign(unit, id);
                self.propagate(start)
            }
            _ => None,
        }
    }

    /// Makes an absent clause present, watching the literals that a retreat leaves false the least long.
    pub fn restore(&mut self, id: ClauseId, state: State) {
        let (clause, trail) = (self.store.literals_mut(id), &self.trail);
        for slot in 0..clause.len().min(2) {
            let rest = slot..clause.len();
            let open = rest.clone().find(|&index| !trail.is_false(clause[index]));
            let best = open.or_else(|| rest.max_by_key(|&index| trail.position(clause[index].var())));
            clause.swap(slot, best.unwrap_or(slot));
        }
        self.present += 1;
        self.watch(id, state);
    }

    /// Moves a spare clause into the core.
    pub fn promote(&mut self, id: ClauseId) {
        self.changes_since_sweep += 1;
        self.watch(id, State::Core);
    }

    /// Makes a present clause absent. Call [`Self::sweep`] before restoring it.
    pub fn remove(&mut self, id: ClauseId) {
        self.present -= 1;
        self.changes_since_sweep += 1;
        self.store.set_state(id, State::Absent);
    }

    pub fn is_reason(&self, id: ClauseId) -> bool {
        let implies = |&lit: &Lit| self.trail.is_true(lit) && self.trail.reason(lit.var()) == id;
        self.store.literals(id).iter().take(2).any(implies)
    }

    /// Stale watches with a true blocker are never met, so they are swept out once they are many.
    pub fn sweep_if_due(&mut self) {
        if self.changes_since_sweep > (self.present + self.watches[0].len()) / SWEEP_STEPS_PER_CHANGE {
            self.sweep();
        }
    }

    pub fn sweep(&mut self) {
        self.changes_since_sweep = 0;
        for state in [State::Core, State::Spare] {
            for list in &mut self.watches[state as usize] {
                list.retain(|watch| self.store.state(watch.clause) == state);
            }
        }
    }

    /// Propagates the trail from position `start` on, and returns a clause that became false.
    pub fn propagate(&mut self, start: usize) -> Option<ClauseId> {
        let (mut core_head, mut spare_head, mut resume) = (start, start, 0);
        loop {
            while let Some(&lit) = self.trail.literals.get(core_head) {
                core_head += 1;
                if let Visit::Conflict(id) = self.visit(State::Core, !lit, 0) {
                    return Some(id);
                }
            }
            match self.visit(State::Spare, !*self.trail.literals.get(spare_head)?, resume) {
                Visit::Finished => (spare_head, resume) = (spare_head + 1, 0),
                Visit::Paused(index) => resume = index,
                Visit::Conflict(id) => return Some(id),
            }
        }
    }

    fn watch(&mut self, id: ClauseId, state: State) {
        self.store.set_state(id, state);
        if let [first, second, ..] = *self.store.literals(id) {
            self.watches[state as usize][first.index()].push(Watch { blocker: second, clause: id });
            self.watches[state as usize][second.index()].push(Watch { blocker: first, clause: id });
        }
    }

    #[inline(always)]
    fn visit(&mut self, state: State, falsified: Lit, mut index: usize) -> Visit {
        let (lists, trail) = (&mut self.watches[state as usize], &mut self.trail);
        let mut list = std::mem::take(&mut lists[falsified.index()]);
        let outcome = loop {
            let Some(&Watch { blocker, clause: id }) = list.get(index) else { break Visit::Finished };
            if trail.is_true(blocker) {
                index += 1;
                continue;
            }
            if self.store.state(id) != state {
                list.swap_remove(index);
                continue;
            }
            let [first, second, ..] = self.store.literals(id) else { unreachable!("it has watches") };
            let other = Lit::from_index(first.index() ^ second.index() ^ falsified.index());
            if trail.is_true(other) {
                list[index].blocker = other;
                index += 1;
            } else if let Some(position) = find_watch(&mut self.store, id, trail) {
                let clause = self.store.literals_mut(id);
                let open = std::mem::replace(&mut clause[position], falsified);
                (clause[0], clause[1]) = (other, open);
                lists[open.index()].push(Watch { blocker: other, clause: id });
                list.swap_remove(index);
            } else if trail.is_false(other) {
                break Visit::Conflict(id);
            } else {
                trail.assign(other, id);
                index += 1;
                if state == State::Spare {
                    break Visit::Paused(index);
                }
            }
        };
        lists[falsified.index()] = list;
        outcome
    }
}

/// The position of a literal that is neither watched nor false. In a long clause the search goes on from
/// where the last one ended, or else making its literals false one by one would be quadratic.
#[inline(always)]
fn find_watch(store: &mut Store, id: ClauseId, trail: &Trail) -> Option<usize> {
    let clause = store.literals(id);
    if clause.len() <= MAX_SHORT_CLAUSE {
        return clause[2..].iter().position(|&lit| !trail.is_false(lit)).map(|position| position + 2);
    }
    let (clause, last) = store.long_clause_mut(id);
    let start = last.index().max(2);
    let position =
        (start..clause.len()).chain(2..start).find(|&position| !trail.is_false(clause[position]))?;
    *last = Lit::from_index(position);
    Some(position)
}
