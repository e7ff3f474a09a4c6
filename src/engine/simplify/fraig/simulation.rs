//! Simulates the circuit on 64 assignments at a time, and keeps the classes of wires that have always agreed.
//!
//! A counterexample fixes only the inputs that it needs, so many of them fit into one assignment, and
//! thousands into one pass.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::mask;
use crate::cnf::{Cnf, Lit, Var, VarMap};
use crate::engine::store::Store;

/// The leader of the wires that have been constant.
const CONSTANT: u32 = u32::MAX;
/// The AND of this many random words has two bits on average.
const SPARSITY: u32 = 5;

pub struct Simulation {
    inputs: Vec<Var>,
    /// The last pass's values. Those of an input are the next pass's, as far as counterexamples want them.
    words: VarMap<u64>,
    /// The assignments in which a counterexample has fixed each input.
    fixed: VarMap<u64>,
    /// Each wire's value in the very first assignment. Wires are compared as if that had been false.
    signs: VarMap<bool>,
    /// The earliest wire that has always agreed with this one.
    leaders: VarMap<u32>,
    /// The nodes that do not lead their class, in order.
    followers: Vec<Var>,
    /// The next pass's, and the assignments that have one.
    counterexamples: Cnf,
    taken: u64,
    passes: u32,
    rng: Rng,
}

impl Simulation {
    pub fn new(circuit: &Circuit, rng: Rng) -> Self {
        let wires = circuit.len();
        Self {
            inputs: Var::range(wires).filter(|&wire| !circuit.definitions.defines(wire)).collect(),
            words: VarMap::filled(wires, 0),
            fixed: VarMap::filled(wires, 0),
            signs: VarMap::filled(wires, false),
            leaders: VarMap::filled(wires, CONSTANT),
            followers: Var::range(wires).collect(),
            counterexamples: Cnf::default(),
            taken: 0,
            passes: 0,
            rng,
        }
    }

    /// Puts values for some inputs into the next pass. Says whether there was room.
    pub fn add_counterexample(&mut self, values: &[Lit]) -> bool {
        let clash = |lit: &Lit| self.fixed[lit.var()] & (self.words[lit.var()] ^ mask(lit.is_positive()));
        let free = !values.iter().map(clash).fold(0, |all, clash| all | clash);
        // A few places, since each completes it differently and may split other classes too.
        let turn = self.rng.u32(..u64::BITS);
        let first = free.rotate_right(turn);
        let first = (first & first.wrapping_neg()).rotate_left(turn);
        let places = (0..SPARSITY).fold(free, |places, _| places & self.rng.u64(..)) | first;
        for lit in values {
            self.fixed[lit.var()] |= places;
            self.words[lit.var()] = self.words[lit.var()] & !places | mask(lit.is_positive()) & places;
        }
        if free != 0 {
            self.taken |= places;
            self.counterexamples.push(values);
        }
        free != 0
    }

    /// Fills the assignments that are left with neighbours of the counterexamples: each with one input flipped.
    fn spread_counterexamples(&mut self) {
        let left = !std::mem::take(&mut self.taken);
        for bit in (0..u64::BITS).filter(|bit| left >> bit & 1 == 1 && !self.counterexamples.is_empty()) {
            let values = self.counterexamples.clause(self.rng.usize(..self.counterexamples.len()));
            let flipped = self.rng.usize(..=values.len());
            for (index, lit) in values.iter().enumerate() {
                self.fixed[lit.var()] |= 1 << bit;
                let value = u64::from(lit.is_positive() != (index == flipped));
                self.words[lit.var()] = self.words[lit.var()] & !(1 << bit) | value << bit;
            }
        }
        self.counterexamples.clear();
    }

    /// Runs one pass and splits the classes. Returns how many new ones there are.
    pub fn run(&mut self, circuit: &Circuit, store: &mut Store) -> usize {
        store.charge(circuit.pass_ticks() + self.followers.len() / 2);
        self.spread_counterexamples();
        self.randomize_inputs();
        for wire in Var::range(circuit.len()).filter(|&wire| circuit.definitions.defines(wire)) {
            let side = |lit| circuit.definitions.side(lit);
            // Either side gives the value, so the shorter one is read.
            let lit = wire.lit(side(wire.positive()).len() <= side(wire.negative()).len());
            let is_false = |lit: &Lit| self.words[lit.var()] ^ mask(lit.is_positive());
            let needs = |clause: &[Lit]| clause.iter().map(is_false).fold(u64::MAX, |all, word| all & word);
            self.words[wire] =
                side(lit).map(needs).fold(0, |any, word| any | word) ^ mask(!lit.is_positive());
        }
        if self.passes == 0 {
            Var::range(circuit.len()).for_each(|wire| self.signs[wire] = self.words[wire] & 1 == 1);
        }
        self.passes += 1;
        self.split_classes()
    }

    /// The share of ones changes from pass to pass, since long ANDs and ORs need lopsided inputs.
    fn randomize_inputs(&mut self) {
        for &input in &self.inputs {
            let sparse = (0..=self.passes / 2 % 4).fold(u64::MAX, |word, _| word & self.rng.u64(..));
            let fixed = std::mem::take(&mut self.fixed[input]);
            self.words[input] = self.words[input] & fixed | (sparse ^ mask(self.passes % 2 == 1)) & !fixed;
        }
    }

    fn split_classes(&mut self) -> usize {
        let mut new_leaders = FxHashMap::default();
        let word = |wire: Var| self.words[wire] ^ mask(self.signs[wire]);
        self.followers.retain(|&wire| {
            let leader = &mut self.leaders[wire];
            let expected = if *leader == CONSTANT { 0 } else { word(Var::from_index(*leader as usize)) };
            if word(wire) != expected {
                *leader = *new_leaders.entry((*leader, word(wire))).or_insert(wire.index() as u32);
            }
            *leader != wire.index() as u32
        });
        new_leaders.len()
    }

    /// A literal of `wire`, and the earlier literal that it has always equalled, or none for false.
    pub fn conjecture(&self, wire: Var) -> Option<(Lit, Option<Lit>)> {
        let literal = |wire: Var| wire.positive().negated_if(self.signs[wire]);
        let leader = self.leaders[wire];
        let partner = (leader != CONSTANT).then(|| literal(Var::from_index(leader as usize)));
        (leader != wire.index() as u32).then(|| (literal(wire), partner))
    }
}
