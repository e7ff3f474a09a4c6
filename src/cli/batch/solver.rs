//! A solver of a batch, what is known of it if it is Tercel, and how the solvers share the cores.

use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};

use super::command::CommandLine;
use super::text;
use crate::cli::machine;

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    pub command: CommandLine,
}

impl FromStr for Solver {
    type Err = anyhow::Error;

    fn from_str(definition: &str) -> Result<Self> {
        let named = definition.split_once('=').filter(|(name, _)| !name.is_empty() && !name.contains(" -"));
        let (name, command) = named.context("expected NAME=COMMAND, such as 'kissat=kissat -q'")?;
        Ok(Self { name: text::printable(name.as_bytes()), command: command.parse()? })
    }
}

impl Solver {
    fn is_tercel(&self) -> bool {
        Path::new(&self.command.program).file_name() == Some(OsStr::new("tercel"))
    }

    /// The value that the command gives to one of Tercel's options.
    fn option(&self, long: &str, short: Option<char>) -> Option<&str> {
        let arguments = if self.is_tercel() { self.command.arguments.as_slice() } else { &[] };
        arguments.iter().enumerate().find_map(|(index, word)| {
            let after_short =
                || word.strip_prefix('-')?.trim_start_matches(SHORT_SWITCHES).strip_prefix(short?);
            match word.strip_prefix(long).or_else(after_short)? {
                "" => arguments.get(index + 1).map(String::as_str),
                attached => Some(attached.trim_start_matches('=')),
            }
        })
    }

    fn threads(&self) -> Option<&str> {
        self.option("--threads", Some('j'))
    }

    /// The format of the proofs, if the solver is Tercel.
    pub fn proof_format(&self) -> Option<&str> {
        let has_switch = |format: &&str| self.command.arguments.iter().any(|word| is_switch(word, format));
        let format =
            self.option("--proof-format", None).or_else(|| FORMAT_SWITCHES.into_iter().find(has_switch));
        self.is_tercel().then(|| format.unwrap_or("drat"))
    }

    /// The command with nothing in it that asks for a proof, if it is known how to get that.
    pub fn without_proof(&self) -> Option<CommandLine> {
        let mut command = self.command.clone();
        if self.is_tercel() {
            let mut is_value = false;
            command.arguments.retain(|word| {
                let was_value =
                    std::mem::replace(&mut is_value, word == "--proof" || word == "--proof-format");
                let names_format =
                    FORMAT_SWITCHES.iter().chain(&["rup-only"]).any(|format| is_switch(word, format));
                !(was_value || names_format || word.starts_with("--proof") || word.contains("{proof}"))
            });
        }
        (!command.mentions_proof()).then_some(command)
    }

    fn add_option(&mut self, option: String) {
        let options_end = self.command.arguments.iter().take_while(|&word| word != "--").count();
        self.command.arguments.insert(options_end, option);
    }
}

/// The letters that may stand before another in one word, as in `-qj4`.
const SHORT_SWITCHES: [char; 5] = ['f', 'n', 'q', 's', 'v'];

/// The formats that have a flag of their own, as in CaDiCaL.
const FORMAT_SWITCHES: [&str; 2] = ["lrat", "veripb"];

fn is_switch(word: &str, name: &str) -> bool {
    let value = word.strip_prefix("--").and_then(|flag| flag.strip_prefix(name));
    value.is_some_and(|value| value.is_empty() || value.starts_with('=') && !matches!(value, "=0" | "=false"))
}

/// Refuses at the start what would spoil every row.
pub fn validate(solvers: &[Solver]) -> Result<()> {
    for (index, Solver { name, command }) in solvers.iter().enumerate() {
        ensure!(solvers[..index].iter().all(|other| other.name != *name), "two solvers are named {name}");
        command.ensure_installed().with_context(|| format!("solver {name}"))?;
    }
    Ok(())
}

/// Settles the number of runs at a time, and gives each Tercel without a thread count its part of the cores.
/// Each is also asked for its statistics, which give the conflicts even under `-q`.
pub fn share_cores(solvers: &mut [Solver], jobs: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    // A count that depends on n may be anything.
    let widths = solvers.iter().filter_map(Solver::threads).map(|count| count.parse().unwrap_or(cores));
    let jobs = jobs.map_or((cores / widths.fold(1, usize::max)).max(1), NonZeroUsize::get);
    for solver in solvers.iter_mut().filter(|solver| solver.is_tercel()) {
        if solver.threads().is_none() {
            solver.add_option(format!("--threads={}", (cores / jobs).clamp(1, machine::default_threads())));
        }
        solver.add_option("--statistics".to_owned());
    }
    jobs
}
