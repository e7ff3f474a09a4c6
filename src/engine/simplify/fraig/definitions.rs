//! Finds out which clauses define which variable, whatever the functions are.
//!
//! Variables are placed one by one, from the inputs upwards. A clause is *ready* for the one variable of it
//! that is not placed. That variable is placed in turn once its ready clauses force it on each of 63 random
//! assignments, and they become its definition. When none is forced, the likeliest input is placed.
//!
//! A wrong guess here costs equivalences and never soundness, since each is proven from the clauses.

use fastrand::Rng;

use super::circuit::Definitions;
use super::{Direction, mask};
use crate::cnf::{Cnf, Lit, LitMap, Var, VarMap};
use crate::engine::store::{ClauseRef, Lists, Store};

/// The bit of a word of samples that says whether a literal has a ready clause at all.
const HAS_CLAUSE: u64 = 1;
/// Each try reads all of a variable's clauses, so their number is bounded to keep the work linear.
const MAX_TRIES: u8 = 8;

struct Finder {
    occurrences: Lists<ClauseRef>,
    /// By [slot](ClauseRef::slot), how many of a long clause's variables are placed.
    placed_in_clause: Vec<u32>,
    placed: VarMap<bool>,
    /// The same variables, by their external numbers.
    order: Vec<Var>,
    tries: VarMap<u8>,
    /// The samples in which each variable is true.
    samples: VarMap<u64>,
    /// The samples in which a ready clause needs each literal.
    needed: LitMap<u64>,
    candidates: Vec<Var>,
    /// The ready clauses of one variable's positive and negative literal, without that literal.
    sides: [Cnf; 2],
    /// Two bits for each variable: which of those sides have it.
    in_sides: VarMap<u8>,
    definitions: Definitions,
    scratch: Vec<Lit>,
}

/// Leaves in `direction` the order in which it has placed the variables.
pub fn find(direction: &mut Direction, rng: &mut Rng, store: &mut Store) -> Definitions {
    let starts = Vec::from_iter(
        direction.order.drain(..).filter_map(|var| Some(store.internal(var.positive())?.var())),
    );
    let (variables, occurrences) = (store.variables(), store.occurrences(usize::MAX));
    let mut finder = Finder {
        occurrences,
        placed_in_clause: vec![0; store.clauses.arena.end().slot()],
        placed: VarMap::filled(variables, false),
        order: Vec::new(),
        tries: VarMap::filled(variables, 0),
        samples: VarMap::filled(variables, 0),
        needed: LitMap::filled(variables, 0),
        candidates: Vec::new(),
        sides: Default::default(),
        in_sides: VarMap::filled(variables, 0),
        definitions: Definitions::new(variables),
        scratch: Vec::new(),
    };
    finder.samples.values_mut().fill_with(|| rng.u64(..));
    for start in starts.into_iter().chain(Var::range(variables)) {
        if !finder.placed[start] && store.trail.is_free(start.positive()) && !store.is_done() {
            finder.place(start, store);
        }
        while let Some(var) = finder.candidates.pop().filter(|_| !store.is_done()) {
            if !finder.placed[var] && finder.define(var, store) {
                finder.place(var, store);
            }
        }
    }
    direction.order = finder.order;
    finder.definitions
}

impl Finder {
    /// The samples in which all of `literals` are false.
    fn falsifying(&self, literals: impl Iterator<Item = Lit>) -> u64 {
        literals.fold(u64::MAX, |all, lit| all & (self.samples[lit.var()] ^ mask(lit.is_positive())))
    }

    fn place(&mut self, var: Var, store: &mut Store) {
        self.placed[var] = true;
        self.order.push(store.names.external(var.positive()).var());
        for lit in [var.positive(), var.negative()] {
            store.charge(1 + self.occurrences[lit].len() + store.clauses.binaries[lit].len() / 2);
            for &other in &store.clauses.binaries[lit] {
                if !self.placed[other.var()] {
                    self.note_ready(other, self.falsifying([lit].into_iter()));
                }
            }
            for index in 0..self.occurrences[lit].len() {
                let reference = self.occurrences[lit][index];
                let literals = &store.clauses.arena[reference].literals;
                let placed = &mut self.placed_in_clause[reference.slot()];
                *placed += 1;
                if *placed as usize + 1 == literals.len()
                    && let Some(&last) = literals.iter().find(|lit| !self.placed[lit.var()])
                {
                    self.note_ready(
                        last,
                        self.falsifying(literals.iter().copied().filter(|&lit| lit != last)),
                    );
                }
            }
        }
    }

    fn note_ready(&mut self, lit: Lit, needy: u64) {
        self.needed[lit] |= needy | HAS_CLAUSE;
        if self.needed[!lit] != 0 && self.needed[lit] | self.needed[!lit] == u64::MAX {
            self.candidates.push(lit.var());
        }
    }

    /// Says whether the ready clauses define the variable.
    fn define(&mut self, var: Var, store: &mut Store) -> bool {
        if self.tries[var] == MAX_TRIES {
            return false;
        }
        self.tries[var] += 1;
        self.gather(var.positive(), store);
        self.gather(var.negative(), store);
        // Each input of a function occurs on both sides. A clause with another variable is a constraint.
        for (side, bit) in self.sides.iter().zip([1, 2]) {
            side.literals().iter().for_each(|lit| self.in_sides[lit.var()] |= bit);
        }
        let is_defining = |clause: &&[Lit]| clause.iter().all(|lit| self.in_sides[lit.var()] == 3);
        let [positive, negative] = self.sides.each_ref().map(|side| side.clauses().filter(is_defining));
        let forced = (positive.clone().chain(negative.clone()))
            .fold(HAS_CLAUSE, |forced, clause| forced | self.falsifying(clause.iter().copied()));
        if forced == u64::MAX {
            self.definitions.push(var, positive, negative);
        }
        self.sides.iter().flat_map(Cnf::literals).for_each(|lit| self.in_sides[lit.var()] = 0);
        forced == u64::MAX
    }

    fn gather(&mut self, lit: Lit, store: &mut Store) {
        store.charge(1 + (self.occurrences[lit].len() + store.clauses.binaries[lit].len()) / 2);
        let side = &mut self.sides[usize::from(!lit.is_positive())];
        side.clear();
        let others = store.clauses.binaries[lit].iter().filter(|other| self.placed[other.var()]);
        others.for_each(|&other| side.push(&[other]));
        for &reference in &self.occurrences[lit] {
            let (placed, clause) = (self.placed_in_clause[reference.slot()], &store.clauses.arena[reference]);
            if placed > 1 && placed as usize + 1 == clause.len() {
                self.scratch.clear();
                self.scratch.extend(clause.literals.iter().filter(|&&other| other != lit));
                side.push(&self.scratch);
            }
        }
    }
}
