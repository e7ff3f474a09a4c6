//! A file that goes with an answer, such as the core or MiniSat's result file.
//!
//! Invariant: a file is opened before the run, so that a bad path costs no solving, and it keeps
//! its old content until there is an answer. A FIFO waits for its reader, so it is opened once the
//! time limit runs.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{anyhow, ensure};

use super::outcome::Outcome;
use crate::cli::compressed_file::CompressedFile;
use crate::cli::destination::Destination;
use crate::cli::ending::FallbackAnswer;

pub struct AnswerFile {
    what: &'static str,
    path: PathBuf,
    /// Shared with the fallback.
    file: Arc<OnceLock<Destination>>,
}

impl AnswerFile {
    /// `others` are the run's other outputs, each with what it is.
    pub fn open(what: &'static str, path: &Path, others: &[(&str, Option<&Path>)]) -> anyhow::Result<Self> {
        ensure!(
            path != "-",
            "the {what} file cannot be '-', since the answer goes there already; name a file"
        );
        let answer_file = Self { what, path: path.to_owned(), file: Arc::default() };
        if crate::platform::files::is_fifo(path) {
            return Ok(answer_file);
        }
        let file = answer_file.destination()?;
        for (other, other_path) in others {
            ensure!(
                !other_path.is_some_and(|other_path| file.replaces(other_path)),
                "the {other} and the {what} would both go to {}; name two files",
                path.display()
            );
        }
        Ok(answer_file)
    }

    /// Waits for the reader, if this is a FIFO.
    pub fn connect(&self) -> anyhow::Result<()> {
        self.destination().map(drop)
    }

    fn destination(&self) -> anyhow::Result<&Destination> {
        if let Some(file) = self.file.get() {
            return Ok(file);
        }
        let file = Destination::open(&self.path).map_err(|error| failure(self.what, &self.path, &error))?;
        Ok(self.file.get_or_init(|| file))
    }

    /// Makes `fallback` leave `content` in this file.
    pub fn join(&self, fallback: &mut FallbackAnswer, content: String) {
        fallback.add_file(Arc::clone(&self.file), content);
    }

    pub fn replace(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
        let file = self.destination()?;
        let replace = || {
            let mut out = BufWriter::new(file.emptied()?);
            write(&mut out).and_then(|()| out.flush())
        };
        replace().map_err(|error| failure(self.what, &self.path, &error))
    }

    /// For content that is complete before the run is, so that the fallback must leave it alone. It is
    /// compressed if the file's name says so.
    pub fn replace_for_good(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        let file = self.destination()?;
        let replace = || {
            let mut out = CompressedFile::new(file.emptied()?.try_clone()?, &self.path)?;
            write(&mut out).and_then(|()| out.finish())
        };
        replace().map(|()| file.keep()).map_err(|error| failure(self.what, &self.path, &error))
    }
}

/// `SAT` and a line of literals, `UNSAT`, or `INDET`.
pub fn write_result(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    writeln!(out, "{}", outcome.status().minisat_name())?;
    if let Some(model) = outcome.model() {
        // Formulas have no numbers but those of their CNF, and the result refers to all of that.
        let problem = outcome.problem();
        let count = if problem.names().is_some() { problem.cnf.variables() } else { problem.variables() };
        model.literals().take(count).try_for_each(|lit| write!(out, "{lit} "))?;
        writeln!(out, "0")?;
    }
    Ok(())
}

fn failure(what: &str, path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow!("cannot write the {what} to {}: {error}", path.display())
}
