//! Congruence closure over gates (Biere, Fazekas, Fleury, Froleyks, SAT 2024): gates of the same
//! function on equivalent inputs have equivalent outputs.
//!
//! Equivalences are added as binary clauses, for substitution to use. No clause is changed
//! meanwhile, so each follows from the gates' own clauses by a split on their inputs.

mod cases;
mod normal;

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classes::Classes;
use super::gates::{Function, Gates};
use crate::cnf::{Lit, Var};
use crate::engine::store::{ClauseRef, Lists, Store};
use cases::Cases;
use normal::{FALSE, Normal, TRUE, normalize};

/// A gate with more inputs counts as wide.
const NARROW_INPUTS: usize = 32;
/// A closure normally needs far less. This only keeps unusual formulas from taking quadratic time.
const TICKS_PER_CLAUSE: u64 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Queued,
    Waiting,
    /// Another gate, or an equivalence, says all that it does.
    Spent,
}

struct Closure<'a> {
    gates: &'a Gates,
    states: Vec<State>,
    /// Wide gates wait at the back, so that they are not sorted again after every merge.
    queues: [VecDeque<u32>; 2],
    classes: Classes,
    /// Under the positive literal of a representative, the gates with an input in its class.
    readers: Lists<u32>,
    /// By the hash of a normal form, a gate that had it once.
    table: FxHashMap<u64, u32>,
    inputs: [Vec<Lit>; 2],
    cases: Cases,
    merges: usize,
}

/// Returns how many gates it has merged.
pub fn run(store: &mut Store, gates: &Gates) -> usize {
    let mut closure = Closure::new(gates, store);
    store.allow(TICKS_PER_CLAUSE * store.clauses.formula_size() as u64);
    while let Some(gate) = closure.queues.iter_mut().find_map(VecDeque::pop_front) {
        if store.is_out_of_ticks() {
            break;
        }
        closure.visit(gate as usize, store);
    }
    store.settle();
    closure.merges
}

impl<'a> Closure<'a> {
    fn new(gates: &'a Gates, store: &Store) -> Self {
        Self {
            gates,
            states: vec![State::Queued; gates.len()],
            queues: [(0..gates.len() as u32).collect(), VecDeque::new()],
            classes: Classes::new(store),
            readers: gates.readers(store.variables()),
            table: FxHashMap::with_capacity_and_hasher(gates.len(), FxBuildHasher),
            inputs: Default::default(),
            cases: Cases::default(),
            merges: 0,
        }
    }

    /// The literal's representative, or the constant that it is.
    fn resolve(&mut self, lit: Lit, store: &Store) -> Lit {
        match lit {
            TRUE | FALSE => lit,
            _ if store.trail.is_free(lit) => self.classes.representative(lit),
            _ => TRUE.negated_if(store.trail.is_false(lit)),
        }
    }

    /// Leaves the gate's inputs, in normal form, in `inputs[slot]`.
    fn normal_form(&mut self, gate: usize, slot: usize, store: &mut Store) -> Normal {
        let (function, _, inputs) = self.gates.get(gate);
        store.charge(2 + inputs.len());
        self.inputs[slot].clear();
        for &input in inputs {
            let resolved = self.resolve(input, store);
            self.inputs[slot].push(resolved);
        }
        normalize(function, &mut self.inputs[slot])
    }

    fn visit(&mut self, gate: usize, store: &mut Store) {
        self.states[gate] = State::Waiting;
        let output = self.gates.get(gate).1;
        let (function, negated) = match self.normal_form(gate, 0, store) {
            Normal::Equal(lit) => return self.merge(output, lit, [gate, gate], store),
            Normal::Gate { function, negated } => (function, negated),
        };
        let hash = FxBuildHasher.hash_one((function, &self.inputs[0]));
        let twin = *self.table.entry(hash).or_insert(gate as u32) as usize;
        if twin != gate {
            match self.normal_form(twin, 1, store) {
                Normal::Gate { function: twin_function, negated: twin_negated }
                    if twin_function == function && self.inputs[0] == self.inputs[1] =>
                {
                    self.merge(
                        output,
                        self.gates.get(twin).1.negated_if(negated != twin_negated),
                        [gate, twin],
                        store,
                    );
                }
                _ => _ = self.table.insert(hash, gate as u32),
            }
        }
    }

    /// Makes two literals equivalent because of two gates, the first of which is then spent.
    fn merge(&mut self, first: Lit, second: Lit, gates: [usize; 2], store: &mut Store) {
        self.states[gates[0]] = State::Spent;
        let (first, second) = (self.resolve(first, store), self.resolve(second, store));
        if first == second {
            return;
        }
        self.merges += 1;
        *match self.gates.get(gates[0]).0 {
            Function::And => &mut store.statistics.congruent_ands,
            Function::Xor => &mut store.statistics.congruent_xors,
            Function::IfThenElse => &mut store.statistics.congruent_ites,
        } += 1;

        let splits = if store.trace.is_proving() { self.split_variables(gates, store) } else { Vec::new() };
        if store.trace.wants_antecedents() {
            self.cases.rest_on(self.gates, gates, &self.classes, &store.names);
        }
        let assigned = store.trail.len();
        for mut clause in [vec![!first, second], vec![first, !second]] {
            clause.retain(|&lit| lit != FALSE);
            clause.dedup();
            if !clause.contains(&TRUE) {
                self.cases.derive(&mut clause, &splits, store);
            }
        }
        if first.var() != second.var() && first.var().max(second.var()) != TRUE.var() {
            self.unite(first, second);
        }
        if let Some(conflict) = store.probe(ClauseRef::NONE) {
            store.refute_by(conflict);
        } else if store.trace.wants_antecedents() {
            // Later merges rest on these values.
            (assigned..store.trail.len()).for_each(|position| store.log_implied_unit(position));
        }
        (assigned..store.trail.len()).for_each(|position| self.wake_readers(store.trail.at(position).var()));
    }

    fn unite(&mut self, first: Lit, second: Lit) {
        let readers = |lit: Lit| self.readers[lit.var().positive()].len();
        let (leaver, stayer) =
            if readers(first) < readers(second) { (first, second) } else { (second, first) };
        self.classes.merge(leaver, stayer);
        self.wake_readers(leaver.var());
        let (from, to) = (leaver.var().positive(), stayer.var().positive());
        (0..self.readers[from].len()).for_each(|index| self.readers.push(to, self.readers[from][index]));
        self.readers.clear(from);
    }

    fn wake_readers(&mut self, var: Var) {
        for &gate in &self.readers[var.positive()] {
            if self.states[gate as usize] == State::Waiting {
                self.states[gate as usize] = State::Queued;
                let is_wide = self.gates.get(gate as usize).2.len() > NARROW_INPUTS;
                self.queues[is_wide as usize].push_back(gate);
            }
        }
    }

    /// AND gates propagate in both directions, so only the inputs of the others need a split.
    fn split_variables(&mut self, gates: [usize; 2], store: &Store) -> Vec<Var> {
        let gates = gates.map(|gate| self.gates.get(gate)).into_iter().filter(|gate| gate.0 != Function::And);
        let mut variables: Vec<Var> =
            gates.flat_map(|gate| gate.2).map(|&lit| self.resolve(lit, store).var()).collect();
        variables.retain(|&var| var != TRUE.var());
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}
