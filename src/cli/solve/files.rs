//! The files that go with an answer: the core, and MiniSat's result file.
//!
//! Invariant: a file is opened before the run, so that a bad path costs no solving, and it keeps
//! its old content until there is an answer.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};

use super::outcome::Outcome;
use crate::cli::destination::Destination;
use crate::cli::ending::Farewell;

pub struct AnswerFile {
    what: &'static str,
    path: PathBuf,
    file: Destination,
}

impl AnswerFile {
    /// `others` are the run's other outputs, each with what it is.
    pub fn open(what: &'static str, path: &Path, others: &[(&str, Option<&Path>)]) -> anyhow::Result<Self> {
        ensure!(
            path != "-",
            "the {what} file cannot be '-', since the answer goes there already; name a file"
        );
        let file = Destination::open(path).map_err(|error| failure(what, path, &error))?;
        for (other, other_path) in others {
            ensure!(
                !other_path.is_some_and(|other_path| file.replaces(other_path)),
                "the {other} and the {what} would both go to {}; name two files",
                path.display()
            );
        }
        Ok(Self { what, path: path.to_owned(), file })
    }

    /// Makes `farewell` leave `content` in this file.
    pub fn join(&self, farewell: &mut Farewell, content: String) -> anyhow::Result<()> {
        let file = self.file.try_clone().map_err(|error| failure(self.what, &self.path, &error))?;
        farewell.add_file(file, content);
        Ok(())
    }

    pub fn replace(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        let replace = || {
            let mut out = BufWriter::new(self.file.emptied()?);
            write(&mut out).and_then(|()| out.flush())
        };
        replace().map_err(|error| failure(self.what, &self.path, &error))
    }
}

/// `SAT` and a line of literals, `UNSAT`, or `INDET`.
pub fn write_result(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    writeln!(out, "{}", outcome.status().minisat_name())?;
    if let Some(model) = outcome.model() {
        model.literals().try_for_each(|lit| write!(out, "{lit} "))?;
        writeln!(out, "0")?;
    }
    Ok(())
}

fn failure(what: &str, path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow!("cannot write the {what} to {}: {error}", path.display())
}
