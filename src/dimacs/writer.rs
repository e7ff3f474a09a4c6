//! Writes DIMACS as fast as a pipe takes it.

use std::io::{self, Write};

use crate::cnf::Lit;

/// The usual capacity of a pipe.
pub(super) const FLUSH_BYTES: usize = 1 << 16;

/// Writes the header and the clauses of `cnf`.
#[cfg(any(test, fuzzing))]
pub fn write(out: impl Write, cnf: &crate::cnf::Cnf) -> io::Result<()> {
    let mut writer = ClauseWriter::new(out);
    writer.header(cnf.variables(), cnf.len())?;
    cnf.clauses().try_for_each(|clause| writer.clause(clause))?;
    writer.finish()
}

/// Streams a formula through a buffer of its own, so it must end with [`ClauseWriter::finish`].
pub struct ClauseWriter<W: Write> {
    out: W,
    buffer: Vec<u8>,
}

impl<W: Write> ClauseWriter<W> {
    pub fn new(out: W) -> Self {
        Self { out, buffer: Vec::new() }
    }

    /// Writes each line of `text` as a comment, so that no text can become a clause.
    pub fn comment(&mut self, text: &str) -> io::Result<()> {
        for line in text.split(['\n', '\r']) {
            let space = if line.is_empty() { "" } else { " " };
            writeln!(self.buffer, "c{space}{line}")?;
        }
        self.flush_if_full()
    }

    pub fn header(&mut self, variables: usize, clauses: usize) -> io::Result<()> {
        writeln!(self.buffer, "p cnf {variables} {clauses}")
    }

    #[inline]
    pub fn clause(&mut self, clause: &[Lit]) -> io::Result<()> {
        for &lit in clause {
            push_literal(&mut self.buffer, lit);
            self.buffer.push(b' ');
        }
        self.buffer.extend_from_slice(b"0\n");
        self.flush_if_full()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.out.flush()
    }

    #[inline]
    fn flush_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= FLUSH_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }
}

/// Appends `lit` in decimal, with no branch on its sign or, up to eight digits, on its length.
#[inline]
pub(super) fn push_literal(bytes: &mut Vec<u8>, lit: Lit) {
    let number = lit.var().index() as u64 + 1;
    if number >= 100_000_000 {
        return bytes.extend_from_slice(lit.to_string().as_bytes());
    }
    // Each step halves the lanes of the word, dividing by multiplication: 4 + 4 digits, then 2s, then 1s.
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (pairs - 10 * tens) << 8;
    let leading_zeros = digits.trailing_zeros() as usize / 8;

    bytes.push(b'-');
    bytes.truncate(bytes.len() - usize::from(lit.is_positive()));
    bytes.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * leading_zeros)).to_le_bytes());
    bytes.truncate(bytes.len() - leading_zeros);
}
