//! `tercel solve`, the default command: reads a formula, solves it and prints the answer.
//!
//! Invariant: the `s` line is printed last of all that can fail, so an error never follows one.
//! Only the models of `--models` and the answers to later queries come after it.

mod backbone;
mod commentary;
mod core_file;
mod files;
mod incremental;
mod json;
mod models;
mod outcome;
mod outputs;
mod partial;
mod question;
mod simplified;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::Solver;
use crate::cnf::Lit;
use crate::dimacs::{self, Query, Status};
use crate::portfolio::Observer;
use anyhow::{Context, ensure};
use commentary::Commentary;
use files::AnswerFile;
pub use outcome::exit_status;
use outcome::{Claimed, Outcome};
use outputs::{OutputArgs, Outputs};
use question::QuestionArgs;

use super::solving::{self, Run, SolverArgs};
use super::source::SourceArgs;
use super::{ending, output};

#[derive(clap::Args)]
pub struct Args {
    /// DIMACS, formula text or AIGER, plain or compressed; '-' or nothing is standard input
    input: Option<PathBuf>,
    /// Where to write a proof of unsatisfiability, as with --proof
    #[arg(value_name = "PROOF", conflicts_with = "proof")]
    proof_path: Option<PathBuf>,

    /// Print the answer only, with no comment lines
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,
    /// Print no model
    #[arg(short, long, alias = "no-witness")]
    no_model: bool,
    /// Print more of what the solver does
    #[arg(short, long)]
    verbose: bool,
    /// Print statistics and a time profile
    #[arg(short, long)]
    statistics: bool,
    /// Print one JSON object instead of c, s and v lines
    #[arg(long)]
    json: bool,
    /// Print only the variables that the clauses need; the others may take any value
    #[arg(long, conflicts_with = "listing", hide_short_help = true)]
    partial: bool,
    #[command(flatten)]
    outputs: OutputArgs,
    /// List the options that --set takes, and exit
    #[arg(long)]
    list_options: bool,
    /// Solve on all ranks of an MPI job: mpirun -n N tercel --mpi FILE
    #[arg(long, conflicts_with_all = ["assume", "core", "models", "backbone"], help_heading = "Search")]
    mpi: bool,

    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    question: QuestionArgs,
}

pub fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    if args.list_options {
        commentary::list_options(io::stdout().lock())?;
        return Ok(ExitCode::SUCCESS);
    }
    args.solver.is_proof_positional = args.proof_path.is_some();
    args.solver.proof.path = args.solver.proof.path.take().or(args.proof_path.take());
    ensure!(
        args.solver.proof.path.is_none()
            || !args.question.has_assumptions() && args.question.models.is_none() && !args.question.backbone,
        "a proof refutes the input alone, so it goes with neither --assume nor --models nor --backbone; \
         add assumptions to the input as unit clauses"
    );
    // Other ranks than the first never come back from this, so they touch no file.
    let joined = args.mpi.then(|| args.solver.start_on_cluster()).transpose()?;
    let mut outputs = Outputs::open(&args)?;
    let fallback = outputs.fallback(&args);
    let run = match joined {
        Some(run) => run.guard(fallback)?,
        None => args.solver.start(&[args.input()], fallback)?,
    };
    outputs.connect()?;
    args.source.allow_threads(run.threads);
    if args.question.needs_comments() {
        args.source.read_comments(args.question.names);
    }
    let (mut outcome, queries) = args.read(&run)?;
    let is_read = outcome.cnf().is_some();
    let assumptions = if is_read { args.question.assumptions(outcome.problem())? } else { Vec::new() };
    let status = if !queries.is_empty() {
        args.answer_queries(run, &mut outcome, &queries, &assumptions)?
    } else if let Some(wanted) = args.question.models.filter(|_| is_read) {
        args.list_models(run, &mut outcome, wanted, &assumptions)?
    } else {
        if let Some(file) = outputs.simplified.take() {
            simplified::write(outcome.cnf(), &run, file, outputs.extension)?;
        }
        match args.question.backbone && is_read {
            true => args.find_backbone(run, &mut outcome, &assumptions)?,
            false => args.answer(run, &mut outcome, &assumptions, outputs.core)?,
        }
        outputs.result.map_or(Ok(()), |file| file.replace(|out| files::write_result(out, &outcome)))?;
        outputs.answer.map_or(Ok(()), |file| file.replace(|out| args.write_answer(out, &outcome)))?;
        ignoring_closed_pipe(args.print(&outcome).context("cannot write the answer"))?;
        outcome.status()
    };
    // Freeing a large formula piece by piece would only keep the caller waiting.
    ending::exit(exit_status(status))
}

/// A reader that has gone changes nothing about the answer.
fn ignoring_closed_pipe(printed: anyhow::Result<()>) -> anyhow::Result<()> {
    printed.or_else(|error| if output::is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

impl Args {
    fn input(&self) -> &Path {
        self.input.as_deref().unwrap_or(Path::new("-"))
    }

    /// A checker or a solver that reads standard output may take no comments.
    fn has_comments(&self) -> bool {
        !self.quiet && !self.json && !self.solver.proof.is_printed() && !self.outputs.prints_formula()
    }

    fn read(&self, run: &Run) -> anyhow::Result<(Outcome, Vec<Query>)> {
        let loaded = self.source.load(self.input.as_deref(), run.stop());
        let (problem, queries) = match loaded {
            Err(error) if matches!(error.downcast_ref(), Some(dimacs::Error::Stopped)) => (None, Vec::new()),
            loaded => loaded.map(|(problem, queries)| (Some(problem), queries))?,
        };
        Ok((Outcome::new(problem, run.started.elapsed()), queries))
    }

    fn introduce(&self, run: &Run, outcome: &Outcome) -> Option<Observer> {
        self.has_comments().then(|| {
            let commentary = Commentary::new(run.started, self.verbose);
            commentary.introduce(&outcome.problem().cnf, run);
            commentary.into_observer()
        })
    }

    /// A solver with the input's clauses, for calls under assumptions.
    fn incremental_solver(&self, run: &mut Run, outcome: &Outcome) -> anyhow::Result<Solver> {
        run.prepare_for_many_calls();
        let observer = self.introduce(run, outcome);
        // Its commentary would come between the models of a list.
        let is_one_call = self.question.models.is_none() && !self.question.backbone;
        let mut solver = Solver::for_command(run.job(observer.filter(|_| is_one_call)));
        solver.add_cnf(Cow::Borrowed(&outcome.problem().cnf))?;
        solver.add_implied(outcome.problem().constraints());
        Ok(solver)
    }

    fn solve(&self, run: &mut Run, outcome: &mut Outcome, assumptions: &[Lit]) -> anyhow::Result<()> {
        let Some(cnf) = outcome.cnf() else { return Ok(()) };
        if self.question.has_assumptions() {
            let mut solver = self.incremental_solver(run, outcome)?;
            let answer = solver.solve_assuming(&incremental::numbers(assumptions));
            outcome.record(solving::report(&mut solver, answer, cnf.variables(), &run.watchdog)?);
            outcome.failed = incremental::failed_assumptions(&solver);
        } else {
            let observer = self.introduce(run, outcome);
            outcome.record(run.solve_knowing(cnf, outcome.problem().constraints(), observer)?);
        }
        outcome.model().map_or(Ok(()), |model| outcome.problem().verify(model))
    }

    /// Finds the one answer, and writes its core. Without a core, the file is left empty.
    fn answer(
        &self,
        mut run: Run,
        outcome: &mut Outcome,
        assumptions: &[Lit],
        core_file: Option<AnswerFile>,
    ) -> anyhow::Result<()> {
        self.solve(&mut run, outcome, assumptions)?;
        let claimed = Claimed::new(run);
        if let Some(model) = outcome.model().filter(|_| self.partial) {
            outcome.needed = partial::needed(outcome.problem(), model, assumptions, &claimed.watchdog.stop);
        }
        if let Some(file) = core_file {
            if outcome.status() == Status::Unsatisfiable {
                core_file::minimise(&claimed, outcome)?;
            }
            file.replace(|out| core_file::write(out, outcome))?;
        }
        outcome.conclude(&claimed);
        Ok(())
    }

    fn list_models(
        &self,
        mut run: Run,
        outcome: &mut Outcome,
        wanted: u64,
        assumptions: &[Lit],
    ) -> anyhow::Result<Status> {
        let projection = self.question.projection(outcome.problem())?;
        let projection: Vec<i32> = projection.iter().map(|var| var.positive().to_dimacs()).collect();
        let mut solver = self.incremental_solver(&mut run, outcome)?;
        let mut models = solver.models(&projection, &incremental::numbers(assumptions))?;
        let answer = models.advance();
        outcome.record(solving::report(models.solver(), answer, 0, &run.watchdog)?);
        if self.question.has_assumptions() {
            outcome.failed = incremental::failed_assumptions(models.solver());
        }
        ignoring_closed_pipe(models::list(self, &Claimed::new(run), outcome, models, wanted))?;
        Ok(outcome.status())
    }

    fn find_backbone(&self, mut run: Run, outcome: &mut Outcome, assumptions: &[Lit]) -> anyhow::Result<()> {
        let projection = self.question.projection(outcome.problem())?;
        let mut solver = self.incremental_solver(&mut run, outcome)?;
        backbone::find(&mut solver, &Claimed::new(run), outcome, &projection, assumptions)
    }

    fn answer_queries(
        &self,
        mut run: Run,
        outcome: &mut Outcome,
        queries: &[Query],
        assumptions: &[Lit],
    ) -> anyhow::Result<Status> {
        ensure!(!self.mpi, "the queries of an iCNF file are answered on one machine; drop --mpi");
        let QuestionArgs { core, models, backbone, .. } = &self.question;
        ensure!(
            core.is_none()
                && self.solver.proof.path.is_none()
                && models.is_none()
                && !backbone
                && !self.partial
                && !self.outputs.names_a_file(),
            "an iCNF file has many answers, and --backbone, --core, --models, --partial, --proof, --result, -o and -w are for one; \
             give the clauses a 'p cnf' header and drop the queries"
        );
        run.prepare_for_many_calls();
        self.introduce(&run, outcome);
        incremental::answer_queries(self, &Claimed::new(run), outcome, queries, assumptions)
    }

    fn print(&self, outcome: &Outcome) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        if !self.outputs.prints_formula() {
            commentary::write_accounts(&mut out, outcome, self)?;
        }
        if self.outputs.prints_answer() {
            self.write_answer(&mut out, outcome)?;
        }
        out.flush()
    }

    fn write_answer(&self, mut out: impl Write, outcome: &Outcome) -> io::Result<()> {
        let model = outcome.model().filter(|_| !self.no_model);
        if self.json {
            return json::write(out, outcome, model, self.statistics);
        }
        dimacs::write_status(&mut out, outcome.status())?;
        commentary::write_failing_properties(&mut out, outcome, self)?;
        if let Some(backbone) = &outcome.backbone {
            backbone::write(&mut out, backbone, outcome.problem().spelling())?;
        }
        match model {
            Some(model) => outcome.problem().spelling().write_model(out, outcome.shown_literals(model)),
            None => commentary::write_findings(out, outcome),
        }
    }
}
