//! One worker's handle on a proof.
//!
//! Steps mean what they mean to drat-trim. The clauses are a multiset, and a literal that propagation
//! has fixed stays fixed, whatever is deleted. An antecedent is named by its [`fingerprint`].

use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::output::{Batch, Output};
use super::renaming::{Renaming, rename};
use super::steps::Rule;
use super::withheld::Withheld;
use super::{Format, Witness, drat, sr, veripb};
use crate::cnf::{Cnf, Lit, Var};
use crate::common::fingerprint;

/// The system writes large pieces faster, and the elaborator's tables stay in the cache for a whole batch.
/// Tests have small proofs.
const FLUSH_BYTES: usize = if cfg!(test) { 1 << 16 } else { 1 << 19 };
/// A gate may keep a worker waiting, so ordinary rounds of work should not reach it.
const GATED_FLUSH_BYTES: usize = 1 << 22;

/// Keeps a tracer's steps in their place among those of other tracers.
pub trait FlushGate: Send + Sync + RefUnwindSafe {
    /// Waits until the steps are next in the proof. `false` if they will never be part of it.
    fn await_turn(&self) -> bool;
}

/// Buffers proof steps. A failed write is remembered and reported by [`Tracer::finish`].
pub struct Tracer {
    format: Format,
    batch: Box<Batch>,
    output: Arc<Mutex<Output>>,
    shared: bool,
    flush_bytes: usize,
    gate: Option<Arc<dyn FlushGate>>,
    failed: bool,
    renaming: Option<Renaming>,
    renamed: Vec<Lit>,
    /// Only in SR, once the input is known.
    withheld: Option<Box<Withheld>>,
}

impl Tracer {
    pub fn new(format: Format, stream: Box<dyn Write + Send>) -> Self {
        Self::on(format, Arc::new(Mutex::new(Output::new(format, stream))))
    }

    fn on(format: Format, output: Arc<Mutex<Output>>) -> Self {
        Self {
            format,
            batch: Box::default(),
            output,
            shared: false,
            flush_bytes: FLUSH_BYTES,
            gate: None,
            failed: false,
            renaming: None,
            renamed: Vec::new(),
            withheld: None,
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether it saves work to pass antecedents.
    #[inline]
    pub fn wants_antecedents(&self) -> bool {
        self.format.has_antecedents()
    }

    /// Spells the variable with index `i` as `names[i]`, and later ones from the index `first_added` on.
    /// This comes before all else, and changes nothing but the output.
    pub fn set_renaming(&mut self, names: Arc<[Var]>, first_added: usize) {
        lock(&self.output).set_renaming(self.renaming.insert(Renaming { names, first_added }));
    }

    /// Names all the clauses that the proof will be checked against, before its first step.
    pub fn set_input(&mut self, cnf: &Cnf) {
        lock(&self.output).set_input(cnf);
        self.withheld = (self.format == Format::Sr).then(|| Box::new(Withheld::new(cnf.variables())));
    }

    /// Names one more input clause, in place of [`Tracer::set_input`]. LRAT numbers its lemmas after
    /// the last of them, so it is then kept in memory until [`Tracer::finish`].
    pub fn add_input(&mut self, clause: &[Lit]) {
        if self.wants_antecedents() {
            self.record(Rule::Input, clause, &[]);
        }
    }

    /// Adds a clause that follows by unit propagation.
    pub fn add(&mut self, clause: &[Lit]) {
        self.add_from(clause, &[]);
    }

    /// As [`Tracer::add`], with a guess at the antecedents. They may lack the units, and come in any
    /// order, though that of propagation is the quickest. A wrong guess only costs time.
    pub fn add_from(&mut self, clause: &[Lit], antecedents: &[u64]) {
        self.add_by(Rule::Implied, clause, antecedents);
    }

    /// As [`Tracer::add`], for a clause without repeated variables whose antecedents go into the proof
    /// unchecked: once it is false, each must become unit in turn, and the last one false.
    pub fn add_chain(&mut self, clause: &[Lit], antecedents: &[u64]) {
        self.add_by(Rule::Chain, clause, antecedents);
    }

    /// As [`Tracer::add`], for a clause with so many antecedents that they are left out if the format allows.
    pub fn add_unhinted(&mut self, clause: &[Lit]) {
        self.add_by(
            if self.format.needs_antecedents() { Rule::Implied } else { Rule::Unhinted },
            clause,
            &[],
        );
    }

    /// Adds a resolution asymmetric tautology on the clause's first literal.
    pub fn add_rat(&mut self, clause: &[Lit]) {
        match self.format {
            Format::Veripb => self.add_redundant(clause, Witness { assigned: &clause[..1], mapped: &[] }),
            _ => self.add_by(Rule::Rat, clause, &[]),
        }
    }

    fn add_by(&mut self, rule: Rule, clause: &[Lit], antecedents: &[u64]) {
        if self.wants_antecedents() {
            return self.record(rule, clause, antecedents);
        }
        let mut reordered = None;
        match &self.withheld {
            Some(_) if rule == Rule::Rat => self.admit(clause, [!clause[0]].into_iter()),
            Some(withheld) => reordered = withheld.reordered(clause),
            None => {}
        }
        self.spell(reordered.as_deref().unwrap_or(clause), b'a', b"");
        self.end_step();
    }

    /// Writes the withheld deletions, if a lemma whose repair may make `changed` false needs them.
    fn admit(&mut self, clause: &[Lit], changed: impl Iterator<Item = Lit>) {
        if let Some(due) = self.withheld.as_mut().and_then(|withheld| withheld.admit(clause, changed)) {
            due.clauses().for_each(|clause| self.spell_deletion(clause));
        }
    }

    /// Adds a clause that `witness` makes redundant. The format must have substitutions.
    pub fn add_redundant(&mut self, clause: &[Lit], witness: Witness) {
        assert!(self.format.has_substitutions());
        if self.format == Format::Sr {
            let mapped = witness.mapped.iter().flat_map(|(var, _)| [var.positive(), var.negative()]);
            self.admit(clause, witness.assigned.iter().map(|&lit| !lit).chain(mapped));
            sr::push_redundant(&mut self.batch.bytes, clause, witness, &self.renaming);
            return self.end_step();
        }
        veripb::push_redundant(&mut self.batch.steps.text, clause, witness);
        self.record(Rule::VeripbClause, clause, &[]);
    }

    /// Appends whole lines of VeriPB, for reasoning that is not clausal. Each line is one rule without
    /// a subproof, and names the constraints of other calls by label.
    pub fn add_veripb(&mut self, lines: &str) {
        self.add_veripb_citing(lines, [[]; 0]);
    }

    /// As [`Tracer::add_veripb`], where each `$` stands for the next of `clauses`. These need only
    /// follow by unit propagation.
    pub fn add_veripb_citing<C: AsRef<[Lit]>>(&mut self, lines: &str, clauses: impl IntoIterator<Item = C>) {
        assert!(self.format.has_cutting_planes());
        let steps = &mut self.batch.steps;
        let hold = |clause: C| {
            steps.push(Rule::Implied, clause.as_ref(), &[]);
            fingerprint(clause.as_ref())
        };
        let cited: Vec<u64> = clauses.into_iter().map(hold).collect();
        steps.text.extend_from_slice(lines.as_bytes());
        steps.push(Rule::VeripbLines, &[], &cited);
        cited.into_iter().for_each(|clause| steps.push_fingerprint(Rule::Delete, clause));
        self.end_step();
    }

    /// Adds a clause that follows by unit propagation over the labelled constraints in `hints` alone.
    pub fn add_by_veripb(&mut self, clause: &[Lit], hints: &str) {
        assert!(self.format.has_cutting_planes());
        veripb::push_implied_by(&mut self.batch.steps.text, clause, hints);
        self.record(Rule::VeripbClause, clause, &[]);
    }

    pub fn delete(&mut self, clause: &[Lit]) {
        if self.wants_antecedents() {
            self.batch.steps.push_fingerprint(Rule::Delete, fingerprint(clause));
            return self.end_step();
        }
        if !self.withheld.as_mut().is_some_and(|withheld| withheld.withhold(clause)) {
            self.spell_deletion(clause);
        }
    }

    fn spell_deletion(&mut self, clause: &[Lit]) {
        let start = self.batch.bytes.len();
        self.spell(clause, b'd', b"d ");
        if self.shared {
            self.batch.deletions.push((fingerprint(clause), start..self.batch.bytes.len()));
        }
        self.end_step();
    }

    /// Appends a step of DRAT.
    fn spell(&mut self, clause: &[Lit], binary_tag: u8, text_prefix: &[u8]) {
        let clause = rename(clause, &self.renaming, &mut self.renamed);
        match self.format {
            Format::BinaryDrat => drat::push_binary(&mut self.batch.bytes, binary_tag, clause),
            _ => drat::push_text(&mut self.batch.bytes, text_prefix, clause),
        }
    }

    fn record(&mut self, rule: Rule, clause: &[Lit], cited: &[u64]) {
        self.batch.steps.push(rule, clause, cited);
        self.end_step();
    }

    /// A tracer for another worker, whose steps follow all that this one has so far.
    pub fn fork(&mut self) -> Tracer {
        self.flush();
        self.shared = true;
        Tracer {
            shared: true,
            renaming: self.renaming.clone(),
            withheld: self.withheld.as_ref().map(|withheld| Box::new(withheld.fork())),
            ..Self::on(self.format, Arc::clone(&self.output))
        }
    }

    /// Records that `holders` more workers will each delete `clause`. Flush before they see it.
    pub fn hold(&mut self, clause: &[Lit], holders: usize) {
        if holders > 0 && self.wants_antecedents() {
            self.batch.steps.push_fingerprint(Rule::Hold(holders as u32), fingerprint(clause));
        } else if holders > 0 {
            self.shared = true;
            self.batch.holds.push((fingerprint(clause), holders as u32));
        }
    }

    /// From now on nothing is written unasked, so that workers' steps can be put in a fixed order.
    pub fn flush_only_on_request(&mut self) {
        self.flush_bytes = usize::MAX;
    }

    /// From now on steps are written unasked only once they are many and `gate` lets them pass.
    pub fn flush_through(&mut self, gate: Arc<dyn FlushGate>) {
        (self.flush_bytes, self.gate) = (GATED_FLUSH_BYTES, Some(gate));
    }

    /// Hands over the buffered steps.
    pub fn take_batch(&mut self) -> Batch {
        std::mem::take(&mut *self.batch)
    }

    /// Writes steps that another tracer of this proof has handed over.
    pub fn append(&mut self, mut batch: Batch) {
        let mut output = lock(&self.output);
        output.append(&mut batch);
        self.failed = output.has_failed();
    }

    pub fn flush(&mut self) {
        let mut output = lock(&self.output);
        output.append(&mut self.batch);
        self.failed = output.has_failed();
    }

    /// Whether a write has failed, so that there is no point in going on.
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    /// How many steps so far have needed a search for their antecedents.
    #[cfg(test)]
    pub fn unexplained_steps(&mut self) -> u64 {
        self.flush();
        lock(&self.output).unexplained_steps()
    }

    /// Pushes all steps so far through to the stream, and leaves the proof open.
    pub fn sync(&mut self) -> io::Result<()> {
        self.flush();
        lock(&self.output).sync()
    }

    /// Ends the proof for all its tracers. If `refuted`, the empty clause must have been added.
    pub fn finish(mut self, refuted: bool) -> io::Result<()> {
        let mut output = lock(&self.output);
        output.append(&mut self.batch);
        output.close(self.format, refuted);
        output.sync()
    }

    #[inline]
    fn end_step(&mut self) {
        if self.batch.bytes.len() + self.batch.steps.bytes() >= self.flush_bytes {
            self.make_room();
        }
    }

    #[cold]
    fn make_room(&mut self) {
        if self.gate.as_ref().is_none_or(|gate| gate.await_turn()) {
            self.flush();
        } else {
            *self.batch = Batch::default();
        }
    }
}

/// A worker's panic is reported by the portfolio; the others must still be able to finish.
fn lock(output: &Mutex<Output>) -> MutexGuard<'_, Output> {
    output.lock().unwrap_or_else(PoisonError::into_inner)
}
