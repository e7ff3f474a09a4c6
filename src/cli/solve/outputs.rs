//! The flags that name a file for the solve command to write, and the opening of those files.
//!
//! Invariant: unless `--force` is given, no output replaces a formula of the user's. No two go to one file.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::files::AnswerFile;
use super::{Args, core_file, outcome, simplified};
use crate::cli::destination::STANDARD_OUTPUT;
use crate::cli::ending::FallbackAnswer;
use crate::cli::{output, overwrite};
use crate::dimacs::Status;

const PREPROCESSING: &str = "Preprocessing";

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Also write the answer to a file, as MiniSat does
    #[arg(long, value_name = "FILE")]
    result: Option<PathBuf>,
    /// Write the s and v lines to a file instead of standard output, as CaDiCaL does
    #[arg(short = 'w', long, value_name = "FILE", conflicts_with_all = ["json", "models"], hide_short_help = true)]
    answer: Option<PathBuf>,
    /// Write the simplified formula before solving, or with '-c 0' instead; '-' is standard output
    #[arg(short = 'o', long, value_name = "FILE", conflicts_with = "models", help_heading = PREPROCESSING, hide_short_help = true)]
    simplified: Option<PathBuf>,
    /// Write what 'tercel extend' needs to turn a model of that formula into one of the input
    #[arg(long, value_name = "FILE", requires = "simplified", help_heading = PREPROCESSING, hide_short_help = true)]
    extension: Option<PathBuf>,
}

impl OutputArgs {
    pub fn names_a_file(&self) -> bool {
        [&self.result, &self.answer, &self.simplified].iter().any(|path| path.is_some())
    }

    fn answer_file(&self) -> Option<&Path> {
        self.answer.as_deref().filter(|&path| path != "-")
    }

    pub fn prints_formula(&self) -> bool {
        self.simplified.as_deref().is_some_and(|path| path == "-")
    }

    pub fn prints_answer(&self) -> bool {
        self.answer_file().is_none() && !self.prints_formula()
    }
}

pub struct Outputs {
    pub result: Option<AnswerFile>,
    pub core: Option<AnswerFile>,
    pub answer: Option<AnswerFile>,
    pub simplified: Option<AnswerFile>,
    pub extension: Option<AnswerFile>,
}

impl Outputs {
    pub fn open(args: &Args) -> anyhow::Result<Self> {
        let (flags, proof) = (&args.outputs, &args.solver.proof);
        let takers = [flags.prints_formula(), proof.is_printed(), args.json];
        ensure!(
            takers.iter().filter(|&&takes| takes).count() <= 1,
            "only one of the proof, the simplified formula and --json can go to standard output; name a file"
        );
        ensure!(
            !(args.question.backbone && flags.prints_formula() && flags.answer_file().is_none()),
            "the backbone and the simplified formula cannot both go to standard output; name a file for -o or -w"
        );
        ensure!(
            flags.simplified.is_none() || args.input.is_none() || !args.source.has_expression(),
            "-e takes formula text in place of a file; CaDiCaL's -e FILE is --extension FILE"
        );
        let simplified = if flags.prints_formula() {
            Some(Path::new(STANDARD_OUTPUT))
        } else {
            flags.simplified.as_deref()
        };
        // Each with what knows an earlier output of its kind, which may look like a formula.
        type Wanted<'a> = (&'static str, Option<&'a Path>, fn(&Path) -> bool);
        let wanted: [Wanted; 5] = [
            ("result", flags.result.as_deref(), |_| false),
            ("core", args.question.core.as_deref(), core_file::is_core),
            ("answer", flags.answer_file(), is_answer),
            ("simplified formula", simplified, simplified::is_formula),
            ("extension stack", flags.extension.as_deref(), simplified::is_stack),
        ];
        for (what, path, is_earlier) in wanted.into_iter().filter(|_| !args.solver.force) {
            path.map_or(Ok(()), |path| overwrite::protect_unless(path, what, &[args.input()], is_earlier))?;
        }
        let mut others = vec![("proof", proof.path.as_deref().filter(|_| !proof.is_printed()))];
        let mut open = |index: usize| {
            let (what, path, _) = wanted[index];
            let file = path.map(|path| AnswerFile::open(what, path, &others)).transpose();
            others.push((what, path));
            file
        };
        Ok(Self {
            result: open(0)?,
            core: open(1)?,
            answer: open(2)?,
            simplified: open(3)?,
            extension: open(4)?,
        })
    }

    /// Each file, with what it is to hold if the run is cut off.
    fn files(&self) -> impl Iterator<Item = (&AnswerFile, String)> {
        let unknown = [
            (&self.result, format!("{}\n", Status::Unknown.minisat_name())),
            (&self.answer, format!("s {}\n", Status::Unknown)),
        ];
        let empty = [&self.core, &self.simplified, &self.extension].map(|file| (file, String::new()));
        unknown.into_iter().chain(empty).filter_map(|(file, content)| Some((file.as_ref()?, content)))
    }

    /// Waits for the reader of each FIFO.
    pub fn connect(&self) -> anyhow::Result<()> {
        self.files().try_for_each(|(file, _)| file.connect())
    }

    /// What is printed and written if the run has to be ended from outside.
    pub fn fallback(&self, args: &Args) -> FallbackAnswer {
        let mut fallback = FallbackAnswer::new(outcome::exit_status(Status::Unknown), |cause| {
            let answer = output::unknown_answer(cause.name(), args.quiet, args.json);
            match args.solver.proof.is_printed() {
                _ if !args.outputs.prints_answer() => String::new(),
                // The proof may break off within a line.
                true => format!("\n{answer}"),
                false => answer,
            }
        });
        self.files().for_each(|(file, content)| file.join(&mut fallback, content));
        fallback
    }
}

/// Whether Tercel's or CaDiCaL's `-w` wrote this file.
fn is_answer(path: &Path) -> bool {
    const LONGEST_LINE: u64 = 32;
    let first_line =
        File::open(path).ok().and_then(|file| BufReader::new(file.take(LONGEST_LINE)).lines().next()?.ok());
    matches!(first_line.as_deref(), Some("s SATISFIABLE" | "s UNSATISFIABLE" | "s UNKNOWN" | "c UNKNOWN"))
}
