//! Reads and writes DIMACS CNF, its relatives, and the `s` and `v` lines of a solver's answer.
//!
//! Invariant: a file that has one sensible reading gets it, with a warning if it breaks the format.
//! A file that has several, or none, is refused with its line, the cause and the cure.

mod blocks;
#[cfg(feature = "cli")]
mod extended;
#[cfg(feature = "cli")]
mod extension;
mod foreign;
mod parallel;
mod problem;
mod reader;
mod scanner;
#[cfg(feature = "cli")]
mod solution;
#[cfg(all(test, feature = "cli"))]
mod tests;
#[cfg(feature = "cli")]
mod writer;

#[cfg(feature = "cli")]
pub use extension::{read_extension, write_extension};
pub use problem::{Diagnostic, Error};
#[cfg(feature = "cli")]
pub use solution::Solution;
#[cfg(all(any(test, fuzzing), feature = "cli"))]
pub use writer::write;
#[cfg(feature = "cli")]
pub use {
    extended::{Annotations, Dialect, Extended, Query, ReadOptions, read_extended, read_opb, write_members},
    solution::{Status, read_solution, write_status, write_values},
    writer::ClauseWriter,
};

use crate::cnf::Cnf;
use crate::common::Stop;
use crate::input::Input;

/// What becomes of a file that breaks the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// Every warning is an error.
    Strict,
    /// Harmless slips are warnings. A file that may be cut short is an error.
    #[default]
    Normal,
    /// Clauses are read as they stand, whatever the header declares.
    Relaxed,
}

#[derive(Debug)]
pub struct Parsed {
    pub cnf: Cnf,
    /// At most one of each kind.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a CNF, or gives [`Error::Stopped`] soon after `stop` is raised.
pub fn read(input: Input, strictness: Strictness, stop: &Stop) -> Result<Parsed, Error> {
    reader::Reader::new(scanner::Scanner::new(input, stop)?, strictness, &mut reader::Plain, 1).read()
}

/// Reads the file at `path` with [`Strictness::Normal`], dropping the warnings.
#[cfg(all(test, feature = "cli"))]
pub fn read_path(path: impl AsRef<std::path::Path>) -> Result<Cnf, Error> {
    Ok(read(Input::open(Some(path.as_ref()))?, Strictness::Normal, &Stop::default())?.cnf)
}

/// Reads `bytes` with [`Strictness::Normal`], dropping the warnings.
#[cfg(all(test, feature = "cli"))]
pub fn parse(bytes: &[u8]) -> Result<Cnf, Error> {
    Ok(read(Input::from_bytes("<text>", bytes)?, Strictness::Normal, &Stop::default())?.cnf)
}
