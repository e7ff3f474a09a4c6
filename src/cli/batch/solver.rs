//! A solver's command line, and how the solvers of a batch share the cores.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, ensure};

use super::text;
use crate::cli::machine;

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    /// The command as the user wrote it.
    pub command: String,
    program: String,
    arguments: Vec<String>,
}

impl FromStr for Solver {
    type Err = &'static str;

    fn from_str(definition: &str) -> Result<Self, Self::Err> {
        let named = definition.split_once('=').filter(|(name, _)| !name.is_empty() && !name.contains(" -"));
        let (name, command) = named.ok_or("expected NAME=COMMAND, such as 'kissat=kissat -q'")?;
        let words = shlex::split(command).ok_or("a quotation mark in the command is not closed")?;
        let (program, arguments) = words.split_first().ok_or("the command is empty")?;
        Ok(Self {
            name: text::printable(name.as_bytes()),
            command: text::printable(command.as_bytes()),
            program: program.clone(),
            arguments: arguments.to_vec(),
        })
    }
}

impl Solver {
    /// The words to run. The bare name `tercel` stands for this very program.
    pub fn words(&self, own_program: &Path, file: &Path, proof: &Path, verify: bool) -> Vec<OsString> {
        let mut words =
            vec![if self.program == "tercel" { own_program.into() } else { (&self.program).into() }];
        words.extend(self.arguments.iter().map(|word| substitute(word, file, proof)));
        let mentions = |placeholder| self.arguments.iter().any(|word| word.contains(placeholder));
        words.extend((!mentions("{file}")).then(|| file.into()));
        words.extend((verify && !mentions("{proof}")).then(|| proof.into()));
        words
    }

    fn is_tercel(&self) -> bool {
        Path::new(&self.program).file_name() == Some(OsStr::new("tercel"))
    }

    /// The value that the command gives to one of Tercel's options.
    fn option(&self, spellings: &[&str]) -> Option<&str> {
        let arguments = if self.is_tercel() { self.arguments.as_slice() } else { &[] };
        arguments.iter().enumerate().find_map(|(index, word)| {
            match spellings.iter().find_map(|spelling| word.strip_prefix(spelling))? {
                "" => arguments.get(index + 1).map(String::as_str),
                attached => Some(attached.trim_start_matches('=')),
            }
        })
    }

    fn threads(&self) -> Option<usize> {
        self.option(&["--threads", "-j"])?.parse().ok()
    }

    fn is_installed(&self) -> bool {
        let runs = |path: PathBuf| {
            path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        if self.program.contains('/') {
            return runs(PathBuf::from(&self.program));
        }
        let path = std::env::var_os("PATH").unwrap_or_default();
        self.program == "tercel"
            || std::env::split_paths(&path).any(|folder| runs(folder.join(&self.program)))
    }
}

/// Fills in the placeholders in one pass, so that a path which contains one stays as it is.
fn substitute(word: &str, file: &Path, proof: &Path) -> OsString {
    let with_proof =
        |piece: &str| Vec::from_iter(piece.split("{proof}").map(OsStr::new)).join(proof.as_os_str());
    Vec::from_iter(word.split("{file}").map(with_proof)).join(file.as_os_str())
}

/// Refuses at the start what would spoil every row.
pub fn validate(solvers: &[Solver], verify: bool) -> Result<()> {
    for (index, solver) in solvers.iter().enumerate() {
        let Solver { name, program, .. } = solver;
        ensure!(solvers[..index].iter().all(|other| other.name != *name), "two solvers are named {name}");
        ensure!(solver.is_installed(), "solver {name}: cannot find an executable {program:?}");
        let checkable = solver.option(&["--proof-format"]).is_none_or(|format| format == "drat");
        ensure!(
            checkable || !verify,
            "solver {name}: --verify checks DRAT and LRAT only; drop --proof-format"
        );
    }
    Ok(())
}

/// Settles the number of runs at a time, and gives each Tercel without a thread count its part of the cores.
pub fn share_cores(solvers: &mut [Solver], jobs: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let widest = solvers.iter().filter_map(Solver::threads).fold(1, usize::max);
    let jobs = jobs.map_or((cores / widest).max(1), NonZeroUsize::get);
    for solver in solvers.iter_mut().filter(|solver| solver.is_tercel() && solver.threads().is_none()) {
        let option = format!("--threads={}", (cores / jobs).clamp(1, machine::default_threads()));
        let options_end = solver.arguments.iter().take_while(|&word| word != "--").count();
        solver.arguments.insert(options_end, option);
    }
    jobs
}
