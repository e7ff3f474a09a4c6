//! Solves a CNF under the limits, options and proof flags that `solve`, `prove` and `equiv` share.
//!
//! A command calls [`SolverArgs::start`] before it reads anything, [`Run::solve`] once it has a CNF,
//! and [`Run::finish`] before it prints its answer.
//!
//! Invariant: while a [`Run`] lives, the watchdog may answer in the command's place with its fallback.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::cnf::{Cnf, Linear};
use crate::common::Stop;
use crate::common::options::OptionError;
use crate::engine::Limits;
#[cfg(feature = "mpi")]
use crate::portfolio::mpi::Cluster;
use crate::portfolio::{self, Event, Job, Observer, Options, Preset, Report};
use crate::proof::Format;
use crate::{Answer, Error, Solver};
use anyhow::{anyhow, bail, ensure};
use clap::builder::RangedU64ValueParser;

#[cfg(feature = "mpi")]
use super::cluster;
use super::compressed_file::CompressedFile;
use super::ending::{self, Cause, FallbackAnswer};
use super::proof_flags::ProofArgs;
use super::watchdog::Watchdog;
use super::{machine, overwrite};

/// A larger count is a slip, which would exhaust the memory.
const MAX_THREADS: u64 = 1024;

#[derive(clap::Args)]
pub struct SolverArgs {
    /// Give up after this much wall-clock time
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    time: Option<Duration>,
    /// Give up after this many conflicts
    #[arg(long, value_name = "N", help_heading = "Limits")]
    conflicts: Option<u64>,
    /// Give up after this many decisions
    #[arg(long, value_name = "N", help_heading = "Limits")]
    decisions: Option<u64>,
    /// Give up above this much resident memory [default: what the machine can give]
    #[arg(long, value_name = "MB", value_parser = from_one_to(u32::MAX.into()), help_heading = "Limits")]
    memory: Option<usize>,

    /// Number of workers [default: the cores this process may use, at most 8]
    #[arg(short = 'j', long, value_name = "N", value_parser = from_one_to(MAX_THREADS), help_heading = "Search")]
    threads: Option<usize>,
    /// Give the same model and proof on every run with the same number of workers
    #[arg(long, help_heading = "Search")]
    deterministic: bool,
    /// Seed of the random choices
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Search")]
    seed: u64,
    /// Tune for a formula that is expected to be satisfiable
    #[arg(long, conflicts_with = "unsat", help_heading = "Search")]
    sat: bool,
    /// Tune for a formula that is expected to be unsatisfiable
    #[arg(long, help_heading = "Search")]
    unsat: bool,
    /// Search alone, with no simplification and no structural reasoning
    #[arg(long, help_heading = "Search")]
    plain: bool,
    /// Set an option that 'tercel --list-options' shows; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Search")]
    set: Vec<String>,

    #[command(flatten)]
    pub proof: ProofArgs,
    /// Overwrite an output file whatever it holds
    #[arg(short, long, help_heading = "Proofs")]
    pub force: bool,
    /// Whether the proof's path came as the second argument, which a slip can make any file.
    #[arg(skip)]
    pub is_proof_positional: bool,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0, such as 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn from_one_to(highest: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=highest)
}

impl SolverArgs {
    /// Checks the flags and starts the clock. The proof may overwrite none of the `inputs`, where
    /// `-` is standard input.
    pub fn start(&self, inputs: &[&Path], fallback: FallbackAnswer) -> anyhow::Result<Run> {
        ending::prepare(fallback);
        let run = self.start_clock()?;
        if let Some(path) = self.proof.path.as_ref().filter(|_| !self.force && !self.proof.is_printed()) {
            overwrite::protect_from_proof(path, inputs, self.is_proof_positional, self.proof.is_spelt_out())?;
        }
        Ok(run)
    }

    /// Starts the clock and joins an MPI job. Only rank 0 returns, and gives [`Run::guard`] its fallback.
    pub fn start_on_cluster(&self) -> anyhow::Result<Run> {
        ensure!(
            self.proof.path.is_none(),
            "--mpi cannot write a proof; drop --mpi, and use --threads on one machine"
        );
        ensure!(
            !self.deterministic,
            "--mpi cannot be --deterministic, since ranks trade clauses whenever they arrive; drop one of them"
        );
        self.start_clock()?.join_cluster()
    }

    fn start_clock(&self) -> anyhow::Result<Run> {
        let started = Instant::now();
        let options = self.options()?;
        let proof = self.proof.target(options.engine.shrink)?;
        let memory = self.memory.map(|megabytes| megabytes.saturating_mul(machine::MEGABYTE));
        Ok(Run {
            watchdog: Watchdog::start(self.time.and_then(|time| started.checked_add(time)), memory)?,
            started,
            options,
            limits: Limits { conflicts: self.conflicts, decisions: self.decisions, propagations: None },
            threads: self.threads.unwrap_or_else(machine::default_threads),
            are_threads_requested: self.threads.is_some(),
            deterministic: self.deterministic,
            memory,
            proof,
            #[cfg(feature = "mpi")]
            cluster: None,
        })
    }

    /// The presets apply first, so that `--set` has the last word.
    fn options(&self) -> anyhow::Result<Options> {
        let mut options = Options::default();
        options.engine.seed = self.seed;
        let presets = [(self.sat, Preset::Sat), (self.unsat, Preset::Unsat), (self.plain, Preset::Plain)];
        presets.into_iter().filter(|&(chosen, _)| chosen).for_each(|(_, preset)| options.apply(preset));
        for setting in &self.set {
            let Some((name, value)) = setting.split_once('=') else {
                bail!("--set takes NAME=VALUE, not `{setting}`");
            };
            options.set(name.trim(), value.trim()).map_err(|error| match error {
                OptionError::Unknown(_) => anyhow!("{error}; 'tercel --list-options' shows them all"),
                OptionError::Value { .. } => error.into(),
            })?;
        }
        Ok(options)
    }
}

/// The time from the start of a command to its answer.
pub struct Run {
    pub watchdog: Watchdog,
    pub started: Instant,
    pub options: Options,
    pub limits: Limits,
    pub threads: usize,
    are_threads_requested: bool,
    deterministic: bool,
    memory: Option<usize>,
    proof: Option<(PathBuf, Format)>,
    #[cfg(feature = "mpi")]
    cluster: Option<Cluster>,
}

impl Run {
    /// Raised at a limit or a signal. Reading and encoding should poll it too.
    pub fn stop(&self) -> &Stop {
        &self.watchdog.stop
    }

    /// Questions with many answers take threads only on request, so that their output stays the same.
    pub fn prepare_for_many_calls(&mut self) {
        if !self.are_threads_requested {
            self.threads = 1;
        }
    }

    /// Solves `cnf` in a last call. The first of these writes the proof, if one was asked for.
    pub fn solve(&mut self, cnf: &Cnf, observer: Option<Observer>) -> anyhow::Result<Report> {
        self.solve_knowing(cnf, Vec::new(), observer)
    }

    /// As [`Run::solve`], for clauses that are known to imply `constraints`.
    pub fn solve_knowing(
        &mut self,
        cnf: &Cnf,
        constraints: Vec<Linear>,
        observer: Option<Observer>,
    ) -> anyhow::Result<Report> {
        let observer = if self.proof.is_some() { Some(telling_of_proof_limits(observer)) } else { observer };
        let mut solver = Solver::for_command(self.job(observer));
        solver.add_implied(constraints);
        #[cfg(feature = "mpi")]
        if let Some(cluster) = &self.cluster {
            let answer = solver.solve_last_of(cnf, |cnf, job| cluster.solve(cnf, job));
            return report(&mut solver, answer, cnf.variables(), &self.watchdog);
        }
        let Some((path, format)) = self.proof.take() else {
            let answer = solver.solve_last_of(cnf, portfolio::solve_last);
            return report(&mut solver, answer, cnf.variables(), &self.watchdog);
        };
        // As text, so that a checker which closes its FIFO is not taken for a closed standard output.
        let failure = |error| anyhow!("cannot write the proof to {}: {error}", path.display());
        let file = CompressedFile::create(&path).map_err(failure)?;
        solver.attach(file.clone(), format)?;
        match solver.solve_last_of(cnf, portfolio::solve_last) {
            Err(Error::Proof(error)) => Err(failure(error)),
            answer => {
                file.finish().map_err(failure)?;
                report(&mut solver, answer, cnf.variables(), &self.watchdog)
            }
        }
    }

    /// From here on only the command answers, not the watchdog. Returns what cut the run off, if anything did.
    pub fn finish(self) -> Option<Cause> {
        #[cfg(feature = "mpi")]
        if let Some(cluster) = &self.cluster {
            return cluster::cause(cluster, &self.watchdog);
        }
        self.watchdog.cause()
    }

    #[cfg(feature = "mpi")]
    fn join_cluster(mut self) -> anyhow::Result<Self> {
        self.cluster = Some(cluster::join(self.job(None), &self.watchdog)?);
        Ok(self)
    }

    #[cfg(not(feature = "mpi"))]
    fn join_cluster(self) -> anyhow::Result<Self> {
        bail!(
            "this tercel was built without MPI; install Open MPI and libclang, and run \
             'cargo install --path . --features mpi' in its source folder"
        )
    }

    /// Sees to it that `fallback` is given if the run is cut off.
    pub fn guard(self, fallback: FallbackAnswer) -> anyhow::Result<Self> {
        #[cfg(feature = "mpi")]
        if let Some(cluster) = &self.cluster {
            return cluster::guard(cluster.clone(), self.watchdog.clone(), fallback).map(|()| self);
        }
        ending::prepare(fallback);
        Ok(self)
    }

    pub fn job(&self, observer: Option<Observer>) -> Job {
        Job {
            options: self.options.clone(),
            limits: self.limits,
            threads: self.threads,
            deterministic: self.deterministic,
            memory: self
                .memory
                .or_else(|| (self.threads > 1 && !self.deterministic).then(machine::usable_memory)?),
            proof: None,
            phases: Vec::new(),
            constraints: Default::default(),
            stop: self.stop().clone(),
            observer,
        }
    }
}

/// Passes each limit of the proof on once. Without a `commentary` it becomes a warning, since it may be
/// the reason why no answer comes.
fn telling_of_proof_limits(commentary: Option<Observer>) -> Observer {
    let told = Mutex::new(HashSet::new());
    let is_new = move |limit: &String| told.lock().is_ok_and(|mut told| told.insert(limit.clone()));
    Arc::new(move |event| match (event, &commentary) {
        (Event::ProofLimit(limit), _) if !is_new(&limit) => (),
        (event, Some(commentary)) => commentary(event),
        (Event::ProofLimit(limit), None) => super::output::warn(limit),
        (Event::Note(note), None) => log::info!("{note}"),
        (event, None) => log::debug!("{event:?}"),
    })
}

/// What a call of `solver` has found, with a model over the first `variables` variables.
pub fn report(
    solver: &mut Solver,
    answer: Result<Answer, Error>,
    variables: usize,
    watchdog: &Watchdog,
) -> anyhow::Result<Report> {
    let answer = match unknown_if_full(answer, watchdog)? {
        Answer::Satisfiable => portfolio::Answer::Satisfiable(solver.values(variables)?),
        Answer::Unsatisfiable => portfolio::Answer::Unsatisfiable,
        Answer::Unknown => portfolio::Answer::Unknown,
    };
    Ok(Report { answer, statistics: solver.statistics().0 })
}

/// To a harness, full clause storage is a memory limit like any other.
pub fn unknown_if_full(answer: Result<Answer, Error>, watchdog: &Watchdog) -> Result<Answer, Error> {
    let Err(error @ Error::StorageFull) = answer else { return answer };
    super::output::warn(error);
    watchdog.blame(Cause::Memory);
    Ok(Answer::Unknown)
}

/// An error that ends the command early must not be followed by a fallback either.
impl Drop for Run {
    fn drop(&mut self) {
        ending::claim();
        #[cfg(feature = "mpi")]
        self.cluster.iter().for_each(Cluster::close);
    }
}
