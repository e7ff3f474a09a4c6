//! What the comments of a DIMACS file declare: names, as feature models have them (`c 12 Radio`), and
//! the variables that model counters project on (`c ind 1 2 0` and `c p show 1 2 0`).
//!
//! Invariant: a comment that fits neither form is only a comment, and never an error.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::cnf::Var;
use crate::dimacs::problem::Error;
use crate::dimacs::scanner::{Number, Scanner, Word};

/// A longer line is prose, not a name.
const MAX_NAME_BYTES: usize = 1 << 12;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotations {
    names: BTreeMap<Var, Box<str>>,
    bearers: FxHashMap<Box<str>, Vec<Var>>,
    projection: Option<Vec<Var>>,
}

impl Annotations {
    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// `None` also if several variables share the name, since it would not tell them apart.
    pub fn name(&self, var: Var) -> Option<&str> {
        self.names.get(&var).map(|name| &**name).filter(|name| self.find(name).len() == 1)
    }

    /// In the order of the variables.
    pub fn names(&self) -> impl Iterator<Item = (Var, &str)> {
        self.names.iter().map(|(&var, name)| (var, &**name))
    }

    /// The variables that are called `name`.
    pub fn find(&self, name: &str) -> &[Var] {
        self.bearers.get(name).map_or(&[], Vec::as_slice)
    }

    /// As they are listed, so some may repeat or lie above the formula's.
    pub fn projection(&self) -> Option<&[Var]> {
        self.projection.as_deref()
    }

    /// Reads some of what follows a `c`, and stays in its line.
    pub(super) fn read_comment(&mut self, scanner: &mut Scanner) -> Result<(), Error> {
        let Some(first) = scanner.word_in_line()? else { return Ok(()) };
        if first.is("ind") || first.is("p") && scanner.word_in_line()?.is_some_and(|word| word.is("show")) {
            return self.read_projection(scanner);
        }
        // Some tools mark the variables that they added with a `$`.
        let number = Word::at_start_of(first.bytes().strip_suffix(b"$").unwrap_or(first.bytes()));
        if let Some(var) = variable(&number) {
            let ahead = scanner.peek(MAX_NAME_BYTES + 1)?;
            let line = &ahead[..memchr::memchr2(b'\n', b'\r', ahead).unwrap_or(ahead.len())];
            // A name that is a number could be taken for the variable of that number.
            let is_numeric = line.iter().all(|byte| b"0123456789+- \t".contains(byte));
            if line.len() <= MAX_NAME_BYTES && !is_numeric {
                let name = crate::input::utf8_or_latin1(line.trim_ascii().to_vec());
                self.names.insert(var, name.replace(char::is_control, " ").into());
            }
        }
        Ok(())
    }

    fn read_projection(&mut self, scanner: &mut Scanner) -> Result<(), Error> {
        let (mut listed, mut is_closed) = (Vec::new(), false);
        while !is_closed && let Some(word) = scanner.word_in_line()? {
            match variable(&word) {
                Some(var) => listed.push(var),
                None if word.is("0") => is_closed = true,
                None => return Ok(()),
            }
        }
        if is_closed || !listed.is_empty() {
            self.projection.get_or_insert_default().extend(listed);
        }
        Ok(())
    }

    /// Drops the names above the formula's `variables`, such as a year would give, and indexes the rest.
    pub(super) fn finish(mut self, variables: usize) -> Self {
        self.names.retain(|var, _| var.index() < variables);
        for (&var, name) in &self.names {
            self.bearers.entry(name.clone()).or_default().push(var);
        }
        self
    }
}

fn variable(word: &Word) -> Option<Var> {
    match word.number() {
        Some(Number::Literal(lit)) if lit.is_positive() => Some(lit.var()),
        _ => None,
    }
}
