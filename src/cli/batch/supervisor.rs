//! Runs one command within limits, from a small process that stands between it and the batch.
//!
//! Invariant: no process outlives the batch. Each supervisor reads a pipe that only the batch holds open, and
//! ends everything below it when the pipe closes, which even SIGKILL brings about. Being small, it also keeps
//! the memory of the batch out of the peak that the kernel reports for the command.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::row::Clock;
use super::scratch;
use crate::cli::machine::MEGABYTE;
use crate::platform::processes::{self, Family};

/// The files in which a command's two streams land, within the folder of its run.
pub const OUTPUT: &str = "stdout";
pub const ERRORS: &str = "stderr";

/// How often the memory and processor time of a run are measured. Its exit is noticed at once.
const POLL: Duration = Duration::from_millis(50);
/// Under `--cpu`, a run that hangs would never reach its limit. It ends once it has been idle for as long, but
/// no sooner than this, since a busy machine can keep a process waiting.
const LEAST_IDLE_SECONDS: f64 = 2.0;

#[derive(Clone, Copy, clap::Args)]
pub struct Limits {
    /// Time limit for each run
    #[arg(short = 't', long = "time", value_name = "SECONDS", default_value = "5000", value_parser = seconds)]
    pub seconds: f64,
    /// Let limits, scores and plots go by processor time instead of wall-clock time
    #[arg(long)]
    pub cpu: bool,
    /// Limit on the resident memory of each run
    #[arg(long = "memory", value_name = "MB", value_parser = clap::value_parser!(u64).range(1..))]
    pub megabytes: Option<u64>,
}

impl Limits {
    /// In seconds, about 30 years. It keeps every limit within what a `Duration` holds.
    pub const LONGEST: f64 = 1e9;

    pub fn clock(self) -> Clock {
        if self.cpu { Clock::Cpu } else { Clock::Wall }
    }

    /// For generating and checking: ten times the time of a solver, and at least a minute.
    pub fn for_helpers(self) -> Self {
        Self { seconds: (10.0 * self.seconds).clamp(60.0, Self::LONGEST), megabytes: None, ..self }
    }

    fn exceeded(self, seconds: f64, megabytes: f64) -> Option<End> {
        let too_large = self.megabytes.is_some_and(|limit| megabytes > limit as f64);
        too_large.then_some(End::OutOfMemory).or((seconds >= self.seconds).then_some(End::OutOfTime))
    }
}

pub fn seconds(text: &str) -> Result<f64, &'static str> {
    let valid = |seconds: &f64| *seconds > 0.0 && *seconds <= Limits::LONGEST;
    text.parse().ok().filter(valid).ok_or("expected a positive number of seconds, at most 1e9")
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum End {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    Interrupted,
}

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub end: End,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

impl Outcome {
    pub fn seconds(&self, clock: Clock) -> f64 {
        clock.pick(self.wall_seconds, self.cpu_seconds)
    }
}

/// A failure of the batch itself, for which no solver may be blamed.
#[derive(Debug, thiserror::Error)]
#[error("cannot start a process; lower -j, or raise the limits on processes and open files")]
pub struct CannotLaunch;

/// The batch's side: starts supervisors.
pub struct Launcher {
    pub own_program: PathBuf,
    lifeline: PipeReader,
}

impl Launcher {
    /// Dropping the writer interrupts every run, present and future.
    pub fn new() -> Result<(Self, PipeWriter)> {
        let (lifeline, writer) = io::pipe()?;
        Ok((Self { own_program: crate::cli::own_program()?, lifeline }, writer))
    }

    pub fn run(&self, words: &[OsString], folder: &Path, limits: Limits) -> Result<Outcome> {
        let mut command = Command::new(&self.own_program);
        command.args(["batch", "--supervise"]).arg(folder).arg(format!("--time={}", limits.seconds));
        command.args(limits.cpu.then_some("--cpu"));
        command.args(limits.megabytes.map(|limit| format!("--memory={limit}"))).arg("--").args(words);
        // In a group of its own, it survives a SIGKILL to the batch's group and can still clean up.
        let output = self
            .lifeline
            .try_clone()
            .and_then(|lifeline| processes::in_own_group(command.stdin(lifeline)).output());
        let output = output.context(CannotLaunch)?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        serde_json::from_slice(&output.stdout).ok().with_context(|| match complaint.trim() {
            "" => format!("the supervisor ended with {}", output.status),
            complaint => complaint.trim_start_matches("tercel: error: ").to_owned(),
        })
    }
}

/// The supervisor's side: runs `words` and prints the outcome.
pub fn serve(words: &[PathBuf], folder: &Path, limits: Limits) -> Result<ExitCode> {
    let interrupted = watch_for_interruption()?;
    let (program, arguments) = words.split_first().context("nothing to supervise")?;
    let files = [OUTPUT, ERRORS].map(|name| folder.join(name));
    let mut command = Command::new(program);
    command
        .args(arguments)
        .stdin(Stdio::null())
        .stdout(File::create(&files[0])?)
        .stderr(File::create(&files[1])?);
    let start = Instant::now();
    let (child, family) =
        Family::spawn(&mut command).with_context(|| format!("cannot run {}", program.display()))?;
    let outcome = watch(child, family, start, limits, &interrupted);
    if outcome.end == End::Interrupted {
        scratch::discard(folder);
    }
    serde_json::to_writer(io::stdout(), &outcome)?;
    Ok(ExitCode::SUCCESS)
}

fn watch_for_interruption() -> Result<Arc<AtomicBool>> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    let orphaned = Arc::clone(&interrupted);
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        orphaned.store(true, Ordering::Relaxed);
    });
    Ok(interrupted)
}

fn watch(
    mut child: Child,
    family: Family,
    start: Instant,
    limits: Limits,
    interrupted: &AtomicBool,
) -> Outcome {
    let (sender, exits) = mpsc::channel();
    thread::spawn(move || child.wait().map(|status| sender.send(status).is_ok()));
    let megabytes = |bytes: usize| bytes as f64 / MEGABYTE as f64;
    let (mut peak_megabytes, mut cpu_seconds, mut last_busy) = (0f64, 0f64, start);
    let spent = |cpu_seconds| limits.clock().pick(start.elapsed().as_secs_f64(), cpu_seconds);
    let end = loop {
        // Processor time moves in steps of 10 ms, so a look that is due any sooner would find nothing new.
        let left = (limits.seconds - spent(cpu_seconds)).max(if limits.cpu { 0.01 } else { 0.0 });
        let exit = exits.recv_timeout(POLL.min(Duration::from_secs_f64(left)));
        if interrupted.load(Ordering::Relaxed) {
            break End::Interrupted;
        }
        if let Ok(status) = exit {
            break status
                .code()
                .map_or_else(|| End::Signalled(processes::fatal_signal(status).unwrap_or(0)), End::Exited);
        }
        if limits.megabytes.is_some() || limits.cpu {
            let footprint = family.footprint();
            if limits.megabytes.is_some() {
                peak_megabytes = peak_megabytes.max(megabytes(footprint.resident_bytes));
            }
            if footprint.cpu_seconds > cpu_seconds {
                (cpu_seconds, last_busy) = (footprint.cpu_seconds, Instant::now());
            }
        }
        let hangs = limits.cpu && last_busy.elapsed().as_secs_f64() > limits.seconds.max(LEAST_IDLE_SECONDS);
        if let Some(end) =
            limits.exceeded(spent(cpu_seconds), peak_megabytes).or(hangs.then_some(End::OutOfTime))
        {
            break end;
        }
    };
    let wall_seconds = start.elapsed().as_secs_f64();
    let usage = family.end();
    let cpu_seconds = usage.processor_time.as_secs_f64();
    peak_megabytes = peak_megabytes.max(megabytes(usage.peak_bytes));
    // A peak between two polls counts too.
    let seconds = limits.clock().pick(wall_seconds, cpu_seconds);
    let overrun = limits.exceeded(seconds, peak_megabytes).filter(|_| end != End::Interrupted);
    Outcome { end: overrun.unwrap_or(end), wall_seconds, cpu_seconds, peak_megabytes }
}
