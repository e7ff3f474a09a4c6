//! Finds the antecedents of a clause: it makes the clause false, propagates to a conflict, and
//! collects the reasons that the conflict depends on.
//!
//! Clauses get their watches only when a step needs them, so those that come and go between two such
//! steps cost nothing.
//!
//! Invariant: between steps, every true literal has a unit clause in the proof.

use super::database::{Database, Place};
use crate::cnf::{Lit, LitMap, Var, VarMap};

/// A guess is gone through at most this often, so that a long one in a bad order is not quadratic.
const GUESS_PASSES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reason {
    /// The key of a unit clause.
    Unit(u64),
    Clause(Place),
    Assumed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// The checker starts out with this value, so it needs no reason.
    Given,
    Needed,
}

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    clause: Place,
}

/// Why no model is left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conflict {
    Clause(Place),
    /// A unit clause with this key contradicts an assumption.
    Unit(u64),
    Assumptions,
}

/// A state that [`Propagator::undo`] returns to.
#[derive(Clone, Copy)]
pub struct Level {
    trail: usize,
    propagated: usize,
    given: usize,
}

#[derive(Default)]
pub struct Propagator {
    values: LitMap<i8>,
    reasons: VarMap<Reason>,
    marks: VarMap<Mark>,
    marked: Vec<Var>,
    /// Between steps, the units that have not been propagated.
    trail: Vec<Lit>,
    propagated: usize,
    watches: Vec<Vec<Watch>>,
    /// The clauses from here on have no watches yet.
    cursor: Place,
}

impl Propagator {
    #[inline]
    pub fn grow(&mut self, variables: usize) {
        if self.marks.variables() < variables {
            self.values.resize(variables, 0);
            self.reasons.resize(variables, Reason::Assumed);
            self.marks.resize(variables, Mark::None);
        }
    }

    pub fn forget_places(&mut self) {
        self.watches.iter_mut().for_each(Vec::clear);
        self.cursor = Place::FIRST;
    }

    /// Takes note of a unit clause. One that is false is found by [`Propagator::catch_up`].
    pub fn fix(&mut self, lit: Lit, key: u64) {
        match self.values[lit] {
            0 => self.assign(lit, Reason::Unit(key)),
            1 => self.reasons[lit.var()] = Reason::Unit(key),
            _ => (),
        }
    }

    /// Between steps, the key of the unit clause that makes `lit` false.
    #[inline(always)]
    pub fn unit_against(&self, lit: Lit) -> Option<u64> {
        match (self.values[lit] < 0).then(|| self.reasons[lit.var()])? {
            Reason::Unit(key) => Some(key),
            Reason::Clause(_) | Reason::Assumed => None,
        }
    }

    #[inline(always)]
    fn assign(&mut self, lit: Lit, reason: Reason) {
        (self.values[lit], self.values[!lit]) = (1, -1);
        self.reasons[lit.var()] = reason;
        self.trail.push(lit);
    }

    /// Watches the new clauses and propagates the new units. Appends the literals that this implies,
    /// each with its reason; the caller must prove and [fix](Propagator::fix) them in turn.
    pub fn catch_up(&mut self, database: &mut Database, implied: &mut Vec<(Lit, Place)>) -> Option<Place> {
        self.watches.resize_with(2 * self.marks.variables(), Vec::new);
        let mut conflict = None;
        while conflict.is_none()
            && let Some(place) = database.next(&mut self.cursor)
        {
            conflict = self.watch(place, database);
        }
        let conflict = conflict.or_else(|| self.propagate(database));
        for lit in self.trail.drain(..) {
            if let Reason::Clause(reason) = self.reasons[lit.var()] {
                implied.push((lit, reason));
            }
        }
        self.propagated = 0;
        conflict
    }

    fn watch(&mut self, clause: Place, database: &mut Database) -> Option<Place> {
        let indices = database.indices_mut(clause);
        let mut open = 0;
        for position in 0..indices.len() {
            match self.values[literal(indices[position])] {
                0 => indices.swap(open, position),
                1 => return None,
                _ => continue,
            }
            open += 1;
            if open == 2 {
                let (first, second) = (literal(indices[0]), literal(indices[1]));
                self.watches[first.index()].push(Watch { blocker: second, clause });
                self.watches[second.index()].push(Watch { blocker: first, clause });
                return None;
            }
        }
        if open == 0 {
            return Some(clause);
        }
        self.assign(literal(indices[0]), Reason::Clause(clause));
        None
    }

    /// Returns a clause that has become false. It must have caught up since the last clause came.
    pub fn propagate(&mut self, database: &mut Database) -> Option<Place> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            let (mut read, mut kept) = (0, 0);
            while conflict.is_none() && read < watches.len() {
                let mut watch = watches[read];
                read += 1;
                if self.values[watch.blocker] > 0
                    || self.visit(&mut watch, falsified, database, &mut conflict)
                {
                    watches[kept] = watch;
                    kept += 1;
                }
            }
            watches.drain(kept..read);
            self.watches[falsified.index()] = watches;
        }
        conflict
    }

    /// Says whether the watch stays with `falsified`.
    #[inline(always)]
    fn visit(
        &mut self,
        watch: &mut Watch,
        falsified: Lit,
        database: &mut Database,
        conflict: &mut Option<Place>,
    ) -> bool {
        if database.is_deleted(watch.clause) {
            return false;
        }
        let indices = database.indices_mut(watch.clause);
        let other = indices[0] ^ indices[1] ^ falsified.index() as u32;
        watch.blocker = literal(other);
        if self.values[watch.blocker] > 0 {
            return true;
        }
        if let Some(position) =
            (2..indices.len()).find(|&position| self.values[literal(indices[position])] >= 0)
        {
            let replacement = std::mem::replace(&mut indices[position], falsified.index() as u32);
            (indices[0], indices[1]) = (other, replacement);
            self.watches[replacement as usize].push(*watch);
            return false;
        }
        match self.values[watch.blocker] {
            0 => self.assign(watch.blocker, Reason::Clause(watch.clause)),
            _ => *conflict = Some(watch.clause),
        }
        true
    }

    /// Propagates over the `guess` alone, which needs no watches, and returns a clause that is false.
    pub fn follow(&mut self, guess: &mut Vec<Place>, database: &Database) -> Option<Place> {
        for _ in 0..GUESS_PASSES {
            let (assigned, mut kept) = (self.trail.len(), 0);
            for index in 0..guess.len() {
                let clause = guess[index];
                let mut open = database.literals(clause).filter(|&lit| self.values[lit] >= 0);
                match (open.next(), open.next()) {
                    (None, _) => return Some(clause),
                    (Some(lit), _) if self.values[lit] > 0 => (),
                    (Some(lit), None) => self.assign(lit, Reason::Clause(clause)),
                    (Some(_), Some(_)) => {
                        guess[kept] = clause;
                        kept += 1;
                    }
                }
            }
            guess.truncate(kept);
            guess.reverse();
            if self.trail.len() == assigned {
                break;
            }
        }
        None
    }

    pub fn level(&self) -> Level {
        Level { trail: self.trail.len(), propagated: self.propagated, given: self.marked.len() }
    }

    pub fn undo(&mut self, level: Level) {
        self.trail.drain(level.trail..).for_each(|lit| (self.values[lit], self.values[!lit]) = (0, 0));
        self.marked.drain(level.given..).for_each(|var| self.marks[var] = Mark::None);
        self.propagated = level.propagated;
    }

    /// Whether `lit` is the negation of a literal that has been assumed false.
    pub fn is_given(&self, lit: Lit) -> bool {
        self.values[lit] > 0 && self.marks[lit.var()] == Mark::Given
    }

    /// Makes the literals of a clause false, unless one of them is true.
    pub fn assume_false(&mut self, clause: impl Iterator<Item = Lit> + Clone) -> Option<Conflict> {
        if clause.clone().any(|lit| self.is_given(lit)) {
            return Some(Conflict::Assumptions);
        }
        let mut conflict = None;
        for lit in clause {
            match (self.values[lit], self.reasons[lit.var()]) {
                (0, _) => self.assign(!lit, Reason::Assumed),
                (1, _) if conflict.is_some() => continue,
                (1, Reason::Unit(key)) => conflict = Some(Conflict::Unit(key)),
                (1, Reason::Clause(reason)) => conflict = Some(Conflict::Clause(reason)),
                _ => (),
            }
            self.mark(lit.var(), Mark::Given);
        }
        conflict
    }

    /// Says whether it had no mark.
    #[inline(always)]
    fn mark(&mut self, var: Var, mark: Mark) -> bool {
        let is_new = self.marks[var] == Mark::None;
        if is_new {
            self.marks[var] = mark;
            self.marked.push(var);
        }
        is_new
    }

    /// Appends the keys of the clauses that lead to the conflict, in the order of propagation.
    pub fn explain(&mut self, conflict: Conflict, database: &Database, chain: &mut Vec<u64>) {
        let mut next = match conflict {
            Conflict::Clause(clause) => Some(clause),
            Conflict::Unit(key) => return chain.push(key),
            Conflict::Assumptions => return,
        };
        let (start, given) = (chain.len(), self.marked.len());
        let (mut position, mut open) = (self.trail.len(), 0);
        while let Some(clause) = next.take() {
            chain.push(database.key(clause));
            for lit in database.literals(clause) {
                let is_new = self.mark(lit.var(), Mark::Needed);
                open += usize::from(is_new && matches!(self.reasons[lit.var()], Reason::Clause(_)));
            }
            while open > 0 && next.is_none() {
                position -= 1;
                let var = self.trail[position].var();
                if let (Mark::Needed, Reason::Clause(reason)) = (self.marks[var], self.reasons[var]) {
                    (next, open) = (Some(reason), open - 1);
                }
            }
        }
        for var in self.marked.drain(given..) {
            self.marks[var] = Mark::None;
            if let Reason::Unit(key) = self.reasons[var] {
                chain.push(key);
            }
        }
        chain[start..].reverse();
    }

    /// Appends the keys of the units that make literals of `clause` false, and then its own.
    pub fn explain_by_units(&self, clause: Place, database: &Database, chain: &mut Vec<u64>) {
        chain.extend(database.literals(clause).filter_map(|lit| self.unit_against(lit)));
        chain.push(database.key(clause));
    }
}

#[inline(always)]
fn literal(index: u32) -> Lit {
    Lit::from_index(index as usize)
}
