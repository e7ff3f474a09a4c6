//! Names the antecedents of a refutation's lemmas, for a format that must list them.
//!
//! The conflict analysis knows which rules each conflict needs, and the rules stand in the order of
//! propagation. So the tracer has nothing to search for.
//!
//! Invariant: the proof holds each rule's clause exactly, without the literals that units make false.

use super::propagation::Rules;
use crate::common::{fingerprint, ones};
use crate::proof::Tracer;

pub struct Antecedents {
    /// By rule, in blocks of 64: the fingerprints, and a bit for each rule that is a clause.
    blocks: Vec<([u64; 64], u64)>,
    chain: Vec<u64>,
}

impl Antecedents {
    pub fn new(rules: &Rules, proof: &mut Tracer) -> Self {
        let mut blocks = Vec::new();
        for (index, clause) in rules.clauses().enumerate() {
            blocks.resize(index / 64 + 1, ([0; 64], 0));
            if let Some(clause) = clause {
                proof.add(&clause);
                let (fingerprints, clauses) = &mut blocks[index / 64];
                fingerprints[index % 64] = fingerprint(&clause);
                *clauses |= 1 << (index % 64);
            }
        }
        Self { blocks, chain: Vec::new() }
    }

    /// The `lemmas` that make inputs true, and then the clauses among the `rules`, which have a bit each.
    pub fn chain(&mut self, lemmas: impl Iterator<Item = u64>, rules: impl Iterator<Item = u64>) -> &[u64] {
        self.chain.clear();
        self.chain.extend(lemmas);
        for ((fingerprints, clauses), used) in self.blocks.iter().zip(rules) {
            self.chain.extend(ones(used & clauses).map(|rule| fingerprints[rule % 64]));
        }
        &self.chain
    }
}
