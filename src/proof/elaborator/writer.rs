//! Numbers the steps in the order in which they come, and spells them as LRAT or VeriPB.

use std::io::{self, Write};

use crate::cnf::Lit;
use crate::proof::lrat::Lrat;
use crate::proof::numbers::Number;
use crate::proof::renaming::{Renaming, rename};
use crate::proof::{Format, veripb};

/// Bytes are passed on in pieces of about this size, however long a batch of steps is.
const PIECE_BYTES: usize = 1 << 18;

pub struct Writer {
    /// `None` stands for VeriPB.
    lrat: Option<Lrat>,
    inputs: u64,
    lemmas: u64,
    /// Deletions that follow each other share a step.
    deleted: Vec<Number>,
    bytes: Vec<u8>,
    pub renaming: Option<Renaming>,
    renamed: Vec<Lit>,
}

impl Writer {
    pub fn new(format: Format) -> Self {
        let lrat =
            if let Format::Lrat { binary, .. } = format { Some(Lrat { binary, inputs: None }) } else { None };
        Self {
            lrat,
            inputs: 0,
            lemmas: 0,
            deleted: Vec::new(),
            bytes: Vec::new(),
            renaming: None,
            renamed: Vec::new(),
        }
    }

    /// Promises that there will be exactly this many input clauses.
    pub fn expect_inputs(&mut self, count: u64) {
        assert_eq!((self.inputs, self.lemmas), (0, 0), "the input is named once, and first");
        self.lrat.iter_mut().for_each(|lrat| lrat.inputs = Some(count));
    }

    pub fn next_input(&mut self) -> Number {
        self.inputs += 1;
        Number::input(self.inputs)
    }

    pub fn add(&mut self, clause: &[Lit], hints: &[Number]) -> Number {
        self.write_deletions();
        let number = Number::lemma(self.lemmas + 1);
        let clause = rename(clause, &self.renaming, &mut self.renamed);
        match self.lrat {
            Some(lrat) => lrat.push_lemma(&mut self.bytes, number, clause, hints),
            None => veripb::push_implied(&mut self.bytes, clause, hints, self.lemmas),
        }
        self.lemmas += 1;
        number
    }

    /// Returns the number of the last constraint so far.
    pub fn add_veripb(&mut self, lines: &[u8], cited: &[Number]) -> Number {
        self.write_deletions();
        let renamed = self.renaming.as_ref().map(|renaming| renaming.veripb(lines));
        self.lemmas =
            veripb::push_lines(&mut self.bytes, renamed.as_deref().unwrap_or(lines), cited, self.lemmas);
        Number::lemma(self.lemmas)
    }

    pub fn delete(&mut self, number: Number) {
        self.deleted.push(number);
    }

    fn write_deletions(&mut self) {
        match self.lrat {
            _ if self.deleted.is_empty() => (),
            Some(lrat) => lrat.push_deletion(&mut self.bytes, &self.deleted, self.lemmas),
            None => veripb::push_deletion(&mut self.bytes, &self.deleted, self.lemmas),
        }
        self.deleted.clear();
    }

    pub fn is_full(&self) -> bool {
        self.bytes.len() >= PIECE_BYTES && !self.is_draft()
    }

    fn is_draft(&self) -> bool {
        self.lrat.is_some_and(|lrat| lrat.inputs.is_none())
    }

    /// Passes on all steps so far, unless they are a draft.
    pub fn drain(&mut self, stream: &mut dyn Write) -> io::Result<()> {
        self.write_deletions();
        if !self.is_draft() {
            stream.write_all(&self.bytes)?;
            self.bytes.clear();
        }
        Ok(())
    }

    /// Passes on all steps, now that no more input clauses can come.
    pub fn finish(&mut self, stream: &mut dyn Write) -> io::Result<()> {
        self.drain(stream)?;
        let Some(lrat) = self.lrat.map(|lrat| Lrat { inputs: Some(self.inputs), ..lrat }) else {
            return Ok(());
        };
        let draft = std::mem::take(&mut self.bytes);
        let (mut rest, mut lemmas, mut piece) = (&draft[..], 0, Vec::new());
        while !rest.is_empty() {
            lrat.transcribe_step(&mut rest, &mut piece, &mut lemmas);
            if piece.len() >= PIECE_BYTES || rest.is_empty() {
                stream.write_all(&piece)?;
                piece.clear();
            }
        }
        Ok(())
    }
}
