//! `tercel check`: checks a model or a proof against a CNF.
//!
//! Invariant: the `s` line is printed last of all that can fail, so an error never follows one.

mod evidence;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use crate::check::Trimmed;
use crate::common::Stop;
use crate::dimacs;
use crate::input::Input;
use anyhow::{Context, anyhow, bail, ensure};
use evidence::Judgement;

use super::compressed_file::CompressedFile;
use super::ending::{self, Cause, FallbackAnswer};
use super::strictness::StrictnessArgs;
use super::watchdog::Watchdog;
use super::{UNDECIDED_STATUS, output, overwrite};

#[derive(clap::Args)]
pub struct Args {
    /// The formula, plain or compressed; '-' is standard input
    cnf: PathBuf,
    /// A DRAT, SR or LRAT proof, text or binary, plain or compressed; '-' is standard input
    #[arg(required_unless_present = "model")]
    proof: Option<PathBuf>,
    /// Check the model in a solver's output instead; '-' is standard input
    #[arg(long, value_name = "OUTPUT", conflicts_with_all = ["proof", "lrat"])]
    model: Option<PathBuf>,
    /// Write the part of a DRAT proof that is needed as LRAT, compressed if the name says so
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,
    /// Give up after this much wall-clock time
    #[arg(short, long, value_name = "SECONDS", value_parser = super::solving::seconds)]
    time: Option<Duration>,
    /// Print the verdict only, with no comment lines
    #[arg(short, long)]
    quiet: bool,
    /// Let the LRAT proof overwrite an input or a formula
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    strictness: StrictnessArgs,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    args.check_paths()?;
    ending::prepare(FallbackAnswer::new(UNDECIDED_STATUS, |cause| args.fallback(cause)));
    let watchdog = Watchdog::start(args.time.and_then(|time| Instant::now().checked_add(time)), None)?;
    let mut trimmed = args.lrat.is_some().then(Trimmed::default);
    let verdict = args.judge(trimmed.as_mut(), &watchdog.stop);
    ending::claim();
    let (status, text) = match verdict? {
        Judgement::Holds(remark) => {
            args.write_lrat(trimmed)?;
            (0, args.answer(&remark, "VERIFIED"))
        }
        Judgement::Fails(reason) => (1, args.answer(&reason, "NOT VERIFIED")),
        Judgement::Stopped => (UNDECIDED_STATUS, args.fallback(watchdog.cause().unwrap_or(Cause::Signal))),
    };
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).context("cannot write the verdict")?;
    Ok(ExitCode::from(status))
}

impl Args {
    /// Finds the slips in the command before a long check is spent on it.
    fn check_paths(&self) -> anyhow::Result<()> {
        let inputs: Vec<_> = [Some(&self.cnf), self.proof.as_ref(), self.model.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect();
        ensure!(inputs.iter().any(|&input| input != "-"), "only one of the two inputs can be standard input");
        let Some(path) = &self.lrat else { return Ok(()) };
        ensure!(path != "-", "--lrat needs a file, since standard output carries the verdict");
        if path.is_dir() {
            bail!("cannot write {}: it is a folder", path.display());
        } else if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
            bail!("cannot write {}: its folder does not exist", path.display());
        }
        if self.force { Ok(()) } else { overwrite::protect(path, "LRAT proof", &inputs) }
    }

    fn judge(&self, trimmed: Option<&mut Trimmed>, stop: &Stop) -> anyhow::Result<Judgement> {
        let input = Input::open(Some(&self.cnf))?;
        let dimacs::Parsed { cnf, warnings, .. } =
            match dimacs::read(input, self.strictness.strictness(), stop) {
                Err(dimacs::Error::Stopped) => return Ok(Judgement::Stopped),
                result => result?,
            };
        warnings.iter().for_each(output::warn);
        match (&self.proof, &self.model) {
            (Some(proof), _) => evidence::judge_proof(&cnf, proof, trimmed, stop),
            (None, Some(model)) => evidence::judge_model(&cnf, model),
            (None, None) => unreachable!("the parser of arguments requires one"),
        }
    }

    fn write_lrat(&self, trimmed: Option<Trimmed>) -> anyhow::Result<()> {
        let (Some(path), Some(trimmed)) = (&self.lrat, trimmed) else { return Ok(()) };
        let write = || {
            let file = CompressedFile::create(path)?;
            let mut buffered = io::BufWriter::new(file.clone());
            trimmed.write_lrat(&mut buffered)?;
            buffered.flush()?;
            file.finish()
        };
        // As text, so that a reader who closes the FIFO is not taken for a closed standard output.
        write().map_err(|error| anyhow!("cannot write {}: {error}", path.display()))
    }

    fn answer(&self, remark: &str, verdict: &str) -> String {
        if self.quiet { format!("s {verdict}\n") } else { format!("c {remark}\ns {verdict}\n") }
    }

    fn fallback(&self, cause: Cause) -> String {
        output::unknown_answer(cause.name(), self.quiet, false)
    }
}
