//! Steps on their way to the elaborator. They cite clauses by fingerprint, since a clause gets its
//! number only when it takes its place in the proof.

use crate::cnf::Lit;
use crate::common::fingerprint;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Input,
    /// The clause follows from exactly the cited ones, in their order.
    Chain,
    /// The clause follows by unit propagation, perhaps over the cited ones.
    Implied,
    /// The clause follows by unit propagation, which is left to the checker.
    Unhinted,
    Rat,
    /// The text is a line of VeriPB that derives the clause.
    VeripbClause,
    /// The text is lines of VeriPB, with a gap for each cited clause.
    VeripbLines,
    /// The clause with the step's fingerprint gains this many holders.
    Hold(u32),
    /// It loses a holder.
    Delete,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub rule: Rule,
    pub clause: &'a [Lit],
    pub fingerprint: u64,
    pub cited: &'a [u64],
    pub text: &'a [u8],
}

#[derive(Default)]
pub struct Steps {
    /// Each step's rule, and where its literals, fingerprints and text end.
    ends: Vec<(Rule, [usize; 3])>,
    literals: Vec<Lit>,
    /// Of each step, its own and then those that it cites.
    fingerprints: Vec<u64>,
    /// What is appended here belongs to the next step.
    pub text: Vec<u8>,
}

impl Steps {
    #[inline]
    pub fn push(&mut self, rule: Rule, clause: &[Lit], cited: &[u64]) {
        self.literals.extend_from_slice(clause);
        self.fingerprints.push(fingerprint(clause));
        self.fingerprints.extend_from_slice(cited);
        self.end(rule);
    }

    /// For a step that needs no literals.
    #[inline]
    pub fn push_fingerprint(&mut self, rule: Rule, fingerprint: u64) {
        self.fingerprints.push(fingerprint);
        self.end(rule);
    }

    #[inline]
    fn end(&mut self, rule: Rule) {
        self.ends.push((rule, [self.literals.len(), self.fingerprints.len(), self.text.len()]));
    }

    pub fn iter(&self) -> impl Iterator<Item = Step<'_>> {
        self.ends.iter().scan([0; 3], |starts, &(rule, ends)| {
            let starts = std::mem::replace(starts, ends);
            let (&fingerprint, cited) = self.fingerprints[starts[1]..ends[1]].split_first()?;
            let (clause, text) = (&self.literals[starts[0]..ends[0]], &self.text[starts[2]..ends[2]]);
            Some(Step { rule, clause, fingerprint, cited, text })
        })
    }

    /// All that the steps will look up, in order.
    pub fn fingerprints(&self) -> &[u64] {
        &self.fingerprints
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.ends[..])
            + size_of_val(&self.literals[..])
            + size_of_val(&self.fingerprints[..])
            + self.text.len()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.literals.clear();
        self.fingerprints.clear();
        self.text.clear();
    }
}
