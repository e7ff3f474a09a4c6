//! Circuit sweeping, as equivalence checkers do it. Random simulation of the formula's gates
//! suggests equivalent nodes, however far apart, and the sub-solver proves them from the inputs
//! upwards, so that each proof rests on merges just below it and stays small. In an unrolled circuit
//! that is frame by frame.
//!
//! Simulating a counterexample splits many classes at once, but costs a pass over the whole circuit. So
//! counterexamples are collected until finding them has cost half as much as that pass.

mod circuit;
mod definitions;
mod direction;
mod prover;
mod simulation;

use fastrand::Rng;

use super::subsolver::SubsolverAnswer;
use crate::cnf::{Lit, Var};
use crate::engine::schedule::worth_of_a_variable;
use crate::engine::store::Store;
use circuit::Circuit;
pub use direction::Direction;
use prover::Prover;
use simulation::Simulation;

/// Random simulation takes this many passes, to try each bias of the inputs, and more while they pay.
const LEAST_RANDOM_PASSES: u32 = 8;
const MOST_RANDOM_PASSES: u32 = 64;
/// About what the prover spends on a counterexample, and so what a class that simulation splits saves.
const TICKS_PER_SPLIT: usize = 200;
/// Many counterexamples may come before the first success, so this many passes are granted beforehand.
const ADVANCE_PASSES: u64 = 100;
/// A conjecture that takes longer is left to the search, unless it is a small part of the whole budget.
const TICKS_PER_QUESTION: u64 = 100_000;
const LEAST_QUESTIONS: u64 = 32;
/// Proofs above a missing merge are seldom easy. So each failure in a row halves the next limit, this often.
const MAX_HALVINGS: u32 = 4;

/// A literal of the formula, and an earlier one that may equal it. Without that, it may be false.
type Conjecture = (Lit, Option<Lit>);

struct Fraig {
    circuit: Circuit,
    simulation: Simulation,
    prover: Prover,
    /// Wires whose counterexample has not been simulated yet, each with the conjecture that it refutes.
    refuted: Vec<(Var, Conjecture)>,
    /// What finding those counterexamples has cost.
    refuting_ticks: u64,
    /// Wires to try again, the first one last.
    agenda: Vec<Var>,
    /// Conjectures that were left open since the last proof.
    failures: u32,
    question_ticks: u64,
}

/// Returns how many nodes it has merged.
pub fn run(store: &mut Store, direction: &mut Direction, ticks: u64, mut rng: Rng) -> usize {
    let circuit = Circuit::new(&definitions::find(direction, &mut rng, store));
    let merges = store.statistics.fraig_merges;
    store.allow(ticks + ADVANCE_PASSES * circuit.pass_ticks() as u64);
    let mut fraig = Fraig {
        prover: Prover::new(store, rng.u64(..)),
        simulation: Simulation::new(&circuit, rng),
        failures: 0,
        circuit,
        refuted: Vec::new(),
        refuting_ticks: 0,
        agenda: Vec::new(),
        question_ticks: TICKS_PER_QUESTION.max(ticks / LEAST_QUESTIONS),
    };
    fraig.simulate_at_random(store);
    fraig.sweep(store);
    fraig.prover.environment.clear(store);
    (store.statistics.fraig_merges - merges) as usize
}

/// All ones or all zeros.
fn mask(ones: bool) -> u64 {
    0u64.wrapping_sub(ones as u64)
}

impl Fraig {
    fn simulate_at_random(&mut self, store: &mut Store) {
        for passes in 1..=MOST_RANDOM_PASSES {
            let has_paid =
                self.simulation.run(&self.circuit, store) * TICKS_PER_SPLIT > self.circuit.pass_ticks();
            if passes >= LEAST_RANDOM_PASSES && !has_paid || store.is_out_of_ticks() {
                break;
            }
        }
    }

    fn sweep(&mut self, store: &mut Store) {
        let mut wires = Var::range(self.circuit.len());
        while !store.is_out_of_ticks() {
            match self.agenda.pop().or_else(|| wires.next()) {
                Some(wire) => self.try_wire(wire, store),
                None if self.refuted.is_empty() => return,
                None => self.simulate_counterexamples(store),
            }
        }
    }

    /// What simulation suggests of a node, unless it has a value by now.
    fn conjecture(&mut self, wire: Var, store: &Store) -> Option<Conjecture> {
        let (lit, partner) =
            self.simulation.conjecture(wire).filter(|_| self.circuit.definitions.defines(wire))?;
        let (lit, partner) =
            (self.circuit.literal(lit), partner.map(|partner| self.circuit.literal(partner)));
        let partner = partner.map(|partner| self.prover.environment.classes.representative(partner));
        match partner {
            _ if !store.trail.is_free(lit) => None,
            Some(partner) if !store.trail.is_free(partner) => {
                Some((lit.negated_if(store.trail.is_true(partner)), None))
            }
            _ => Some((lit, partner)),
        }
    }

    fn try_wire(&mut self, wire: Var, store: &mut Store) {
        let Some(conjecture @ (lit, partner)) = self.conjecture(wire, store) else { return };
        let start = store.statistics.simplify_ticks;
        self.prover.make_room(store);
        let ticks = self.question_ticks >> self.failures.min(MAX_HALVINGS);
        let mut solve = |assumptions: &[Lit]| self.prover.solve(assumptions, ticks, &self.circuit, store);
        let answer = match partner {
            None => solve(&[lit]),
            Some(partner) => match solve(&[lit, !partner]) {
                SubsolverAnswer::Unsatisfiable => solve(&[!lit, partner]),
                answer => answer,
            },
        };
        match answer {
            SubsolverAnswer::OutOfTicks if self.refuted.is_empty() => self.failures += 1,
            // It may lack the merge of a node that is waiting for its counterexample.
            SubsolverAnswer::OutOfTicks => {
                self.agenda.push(wire);
                self.simulate_counterexamples(store);
            }
            SubsolverAnswer::Satisfiable => {
                self.refuting_ticks += store.statistics.simplify_ticks - start;
                self.note_counterexample(wire, conjecture, store);
            }
            SubsolverAnswer::Unsatisfiable => {
                match partner {
                    Some(partner) => self.prover.environment.merge(lit, partner, store),
                    None => self.prover.environment.conclude(&[!lit], store),
                }
                self.failures = 0;
                store.statistics.fraig_merges += 1;
                store.allow_more(worth_of_a_variable(store));
            }
        }
    }

    fn note_counterexample(&mut self, wire: Var, conjecture: Conjecture, store: &mut Store) {
        store.statistics.fraig_counterexamples += 1;
        let values = self.prover.inputs(&self.circuit);
        if !self.simulation.add_counterexample(&values) {
            self.simulate_counterexamples(store);
            self.simulation.add_counterexample(&values);
        }
        self.refuted.push((wire, conjecture));
        if 2 * self.refuting_ticks >= self.circuit.pass_ticks() as u64 {
            self.simulate_counterexamples(store);
        }
    }

    fn simulate_counterexamples(&mut self, store: &mut Store) {
        self.simulation.run(&self.circuit, store);
        self.refuting_ticks = 0;
        // Where the clauses leave a node undetermined, the prover's model may not simulate. It is given up.
        for (wire, refuted) in std::mem::take(&mut self.refuted) {
            if self.conjecture(wire, store).is_some_and(|conjecture| conjecture != refuted) {
                self.agenda.push(wire);
            }
        }
        self.agenda.sort_unstable_by_key(|&wire| std::cmp::Reverse(wire));
    }
}
