//! Writes the proof that no values of a backdoor's inputs extend to a model.
//!
//! It walks the tree of the inputs' values depth first, false before true. Where propagation meets a
//! conflict, one lemma rules out the whole subtree. The lemma has only the inputs that the conflict
//! needs, and the walk jumps back to the deepest of them (conflict-directed backjumping). That input
//! is true from then on because of the lemma, so no later lemma has to mention it.
//!
//! The tree is walked twice: first to measure the proof, which is cheap, and then to write it. So
//! nothing is written until the caller has seen what the whole proof would cost to check.
//!
//! A lemma's antecedents are most of the circuit, and take many times its own room. So they are
//! written only where the format demands them.
//!
//! Invariant: the proof holds one lemma for each true input on the path, whose other literals are
//! inputs that are false on the path above it.

use std::sync::Arc;

use super::Backdoor;
use super::antecedents::Antecedents;
use super::propagation::{Conflict, HEIGHT, Propagator, Subtree};
use crate::cnf::Lit;
use crate::common::{Budget, fingerprint, ones};
use crate::proof::Tracer;

/// For analysing a conflict, and for writing and deleting its lemma.
const TICKS_PER_LEMMA: usize = 10;
/// Looking up and writing this many antecedents takes a tick.
const ANTECEDENTS_PER_TICK: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Measuring,
    Writing,
}

/// A refutation in progress. No values of the inputs may extend to a model, and the proof must hold
/// the formula's clauses until it is complete.
pub struct Refutation {
    backdoor: Arc<Backdoor>,
    phase: Phase,
    propagator: Propagator,
    /// The subtrees that the path runs through, from the top.
    subtrees: Vec<Subtree>,
    /// How many inputs have a value, and a bit for the depth of each that is true.
    depth: usize,
    values: u64,
    /// By the depth of a true input, the lemma that makes it so: a bit for each input in it.
    reasons: Vec<u64>,
    clause: Vec<Lit>,
    /// Once writing has begun in a format that needs them.
    antecedents: Option<Antecedents>,
    /// Of the whole proof, as far as it has been measured.
    lemmas: u64,
    assignments: u64,
    ticks: u64,
}

impl Refutation {
    pub fn new(backdoor: Arc<Backdoor>) -> Self {
        let inputs = backdoor.inputs();
        let mut refutation = Self {
            phase: Phase::Measuring,
            propagator: Propagator::new(&backdoor.rules),
            subtrees: (0..inputs.div_ceil(HEIGHT).max(1)).map(|_| Subtree::new()).collect(),
            depth: 0,
            values: 0,
            reasons: vec![0; inputs],
            clause: Vec::new(),
            antecedents: None,
            lemmas: 0,
            assignments: 0,
            ticks: backdoor.rules.ticks() as u64,
            backdoor,
        };
        refutation.propagator.evaluate(&refutation.backdoor.rules, 0, 0, &mut refutation.subtrees[0]);
        refutation
    }

    /// How many lemmas have been counted. Once writing has begun, that is all of them.
    pub fn lemmas(&self) -> u64 {
        self.lemmas
    }

    pub fn is_measured(&self) -> bool {
        self.phase == Phase::Writing
    }

    /// About how many variables a checker assigns to check the whole proof. Until that is measured, the
    /// rest of the tree is taken to be like the part before the path.
    pub fn projected_assignments(&self) -> u64 {
        let passed = self.values.reverse_bits() as f64 / u64::MAX as f64;
        if self.is_measured() || self.values == 0 {
            self.assignments
        } else {
            (self.assignments as f64 / passed) as u64
        }
    }

    /// The work so far.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// Goes on until `budget` is spent, or the measuring is over. Says whether the proof now has the
    /// empty clause.
    pub fn advance(&mut self, proof: &mut Tracer, budget: &mut Budget) -> bool {
        if self.is_measured() && proof.format().needs_antecedents() && self.antecedents.is_none() {
            let rules = &self.backdoor.rules;
            self.antecedents = Some(Antecedents::new(rules, proof));
            self.subtrees.iter_mut().for_each(|subtree| subtree.record_rules(rules));
            self.propagator.evaluate(rules, 0, 0, &mut self.subtrees[0]);
            self.ticks += 2 * rules.ticks() as u64;
            budget.spend(2 * rules.ticks());
        }
        while !budget.is_spent() && !proof.has_failed() {
            let (level, root) = self.subtree_of(self.depth);
            let ticks = match self.subtrees[level].conflict(self.depth - root, self.values >> root) {
                None => self.descend(),
                Some(conflict) if self.phase == Phase::Measuring => {
                    self.lemmas += 1;
                    self.assignments += u64::from(conflict.distance);
                    if !self.jump_back(self.lemma_of(&conflict)) {
                        (self.phase, self.depth, self.values) = (Phase::Writing, 0, 0);
                        return false;
                    }
                    TICKS_PER_LEMMA
                }
                Some(conflict) => {
                    let lemma = self.lemma_of(&conflict);
                    let antecedents = self.add(lemma, &conflict, level, proof);
                    self.delete_below(lemma, proof);
                    if !self.jump_back(lemma) {
                        return true;
                    }
                    TICKS_PER_LEMMA + antecedents / ANTECEDENTS_PER_TICK
                }
            };
            self.ticks += ticks as u64;
            budget.spend(ticks);
        }
        false
    }

    /// The level of the subtree that has the path's node at `depth`, and the depth of its root. Only
    /// the top subtree can be lower than `HEIGHT`, since the bottom ones make up nearly all the work.
    fn subtree_of(&self, depth: usize) -> (usize, usize) {
        let missing = self.subtrees.len() * HEIGHT - self.backdoor.inputs();
        let level = (depth + missing).saturating_sub(1) / HEIGHT;
        (level, (level * HEIGHT).saturating_sub(missing))
    }

    /// Makes the next input false. Returns the ticks that it took.
    fn descend(&mut self) -> usize {
        assert!(self.depth < self.backdoor.inputs(), "the enumeration has passed over a model");
        self.depth += 1;
        let (level, root) = self.subtree_of(self.depth);
        if level == 0 || root + 1 < self.depth {
            return 1;
        }
        self.propagator.evaluate(&self.backdoor.rules, root, self.values, &mut self.subtrees[level]);
        self.backdoor.rules.ticks()
    }

    /// The false inputs that a conflict needs, itself or through the lemmas of the true ones.
    fn lemma_of(&self, conflict: &Conflict) -> u64 {
        let implied = ones(conflict.inputs & self.values);
        implied.fold(conflict.inputs, |inputs, depth| inputs | self.reasons[depth]) & !self.values
    }

    /// Adds the lemma of a conflict in the subtree at `level`. Returns how many antecedents it lists.
    fn add(&mut self, lemma: u64, conflict: &Conflict, level: usize, proof: &mut Tracer) -> usize {
        let Self { backdoor, reasons, clause, .. } = self;
        let Some(antecedents) = &mut self.antecedents else {
            proof.add_unhinted(spell(lemma, backdoor, clause));
            return 0;
        };
        let implied = ones(conflict.inputs & self.values);
        let lemmas = implied.map(|depth| fingerprint(spell(reasons[depth], backdoor, clause)));
        let chain = antecedents.chain(lemmas, self.subtrees[level].rules_of(conflict));
        proof.add_chain(spell(lemma, backdoor, clause), chain);
        chain.len()
    }

    /// Deletes the lemmas of the inputs that the jump back will leave without a value.
    fn delete_below(&mut self, lemma: u64, proof: &mut Tracer) {
        let Some(deepest) = lemma.checked_ilog2() else { return };
        for depth in ones(self.values >> deepest << deepest) {
            // Checkers differ on what the deletion of a unit means, and there are few.
            if !self.reasons[depth].is_power_of_two() {
                proof.delete(spell(self.reasons[depth], &self.backdoor, &mut self.clause));
            }
        }
    }

    /// Makes the lemma's deepest input true. `false` if the lemma is empty, which ends the walk.
    fn jump_back(&mut self, lemma: u64) -> bool {
        let Some(deepest) = lemma.checked_ilog2() else { return false };
        self.values = self.values & ((1 << deepest) - 1) | 1 << deepest;
        self.reasons[deepest as usize] = lemma;
        self.depth = deepest as usize + 1;
        true
    }
}

/// Puts the literals of `lemma` into `clause`.
fn spell<'a>(lemma: u64, backdoor: &Backdoor, clause: &'a mut Vec<Lit>) -> &'a [Lit] {
    clause.clear();
    clause.extend(ones(lemma).map(|depth| backdoor.rules.inputs[depth].positive()));
    clause
}
