//! Clauses that the sub-solver's answers rest on. They enter the proof only once an answer is used, and
//! where antecedents are known, only if that answer needs them.

use rustc_hash::FxHashMap;

use crate::cnf::{Cnf, Lit};
use crate::engine::store::Store;

#[derive(Default)]
pub struct Lemmas {
    clauses: Cnf,
    /// For each clause, where its antecedents end, and whether it is in the proof.
    entries: Vec<(usize, bool)>,
    /// By fingerprint. What is appended here belongs to the next clause.
    pub antecedents: Vec<u64>,
    /// How many clauses there were when some were last logged, and the first index of each of those.
    known: usize,
    by_fingerprint: FxHashMap<u64, usize>,
}

impl Lemmas {
    pub fn push(&mut self, clause: &[Lit]) {
        self.clauses.push(clause);
        self.entries.push((self.antecedents.len(), false));
    }

    pub fn clear(&mut self) {
        self.clauses.clear();
        self.entries.clear();
        self.antecedents.clear();
        self.by_fingerprint.clear();
        self.known = 0;
    }

    fn antecedents_of(&self, index: usize) -> &[u64] {
        let start = index.checked_sub(1).map_or(0, |previous| self.entries[previous].0);
        &self.antecedents[start..self.entries[index].0]
    }

    /// Logs the lemmas that make each of `goals` follow by unit propagation.
    pub fn log_for<'a>(&mut self, goals: impl IntoIterator<Item = &'a [Lit]>, store: &mut Store) {
        if !store.trace.is_proving() {
            return;
        }
        let new = std::mem::replace(&mut self.known, self.entries.len())..self.entries.len();
        if !store.trace.wants_antecedents() {
            return new.for_each(|index| self.log(index, store));
        }
        for index in new {
            self.by_fingerprint.entry(store.names.fingerprint(self.clauses.clause(index))).or_insert(index);
        }
        let (mut needed, end) = (Vec::new(), self.entries.len());
        let mut wanted = Vec::from_iter(goals.into_iter().map(|goal| (store.names.fingerprint(goal), end)));
        while let Some((print, user)) = wanted.pop() {
            // A later lemma with these literals is a copy of a clause of the formula.
            if let Some(&index) = self.by_fingerprint.get(&print).filter(|&&index| index < user)
                && !std::mem::replace(&mut self.entries[index].1, true)
            {
                needed.push(index);
                wanted.extend(self.antecedents_of(index).iter().map(|&print| (print, index)));
            }
        }
        needed.sort_unstable();
        needed.into_iter().for_each(|index| self.log(index, store));
    }

    fn log(&mut self, index: usize, store: &mut Store) {
        store.cite_all(self.antecedents_of(index));
        store.log_derived(self.clauses.clause(index));
        self.entries[index].1 = true;
    }

    /// Takes the logged lemmas out of the proof again, but for the units.
    pub fn retract(&self, store: &mut Store) {
        for (clause, &(_, is_logged)) in self.clauses.clauses().zip(&self.entries) {
            if is_logged && clause.len() > 1 {
                store.log_deleted(clause);
            }
        }
    }
}
