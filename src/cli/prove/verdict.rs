//! The run and the answer that `prove` and `equiv` share: a claim holds if its negation has no model.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::cnf::Model;
use crate::dimacs;
use crate::portfolio::Answer;
use anyhow::ensure;
use serde::Serialize;

use crate::cli::ending::{self, Cause, FallbackAnswer};
use crate::cli::solving::{Run, SolverArgs};
use crate::cli::source::{Names, SourceArgs};
use crate::cli::{UNDECIDED_STATUS, output};

#[derive(clap::Args)]
pub struct VerdictArgs {
    /// Print the answer only, with no comment lines
    #[arg(short, long)]
    quiet: bool,
    /// Print no counterexample
    #[arg(short, long)]
    no_model: bool,
    /// Print one JSON object instead of lines
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub source: SourceArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub struct Conclusion {
    answer: Answer,
    pub names: Names,
    pub notes: Vec<String>,
    /// For circuits, the outputs that differ under the counterexample.
    pub differing_outputs: Vec<String>,
    /// And the bad-state properties that fail under it.
    pub failing_properties: Vec<String>,
}

impl Conclusion {
    /// Looks for a model of the formulas in `negation`.
    pub fn reach(run: &mut Run, source: &SourceArgs, negation: Names) -> anyhow::Result<Self> {
        let cnf = source.encode(negation.graph(), negation.formulas())?;
        let answer = run.solve(&cnf, None)?.answer;
        let (notes, differing_outputs, failing_properties) = Default::default();
        let verdict = Self { answer, names: negation, notes, differing_outputs, failing_properties };
        verdict.counterexample().map_or(Ok(()), |model| verdict.names.verify(model))?;
        Ok(verdict)
    }

    pub fn holds(&self) -> bool {
        self.answer == Answer::Unsatisfiable
    }

    /// The names of the watched subformulas that the counterexample makes true.
    pub fn true_in_counterexample(&self) -> Vec<String> {
        let names = self.counterexample().into_iter().flat_map(|model| self.names.true_in(model));
        names.map(str::to_owned).collect()
    }

    fn counterexample(&self) -> Option<&Model> {
        if let Answer::Satisfiable(model) = &self.answer { Some(model) } else { None }
    }
}

#[derive(Serialize)]
struct Document<'a, Counterexample> {
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    differing_outputs: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    failing_properties: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
}

impl VerdictArgs {
    /// Runs `decide` under the limits, and prints `s {claim}`, `s NOT {claim}` or `s UNKNOWN`.
    pub fn answer(
        &self,
        claim: &str,
        inputs: &[&Path],
        decide: impl FnOnce(&mut Run) -> anyhow::Result<Conclusion>,
    ) -> anyhow::Result<ExitCode> {
        ensure!(
            !(self.json && self.solver.proof.is_printed()),
            "only one of the proof and --json can go to standard output; name a file for the proof"
        );
        let fallback = FallbackAnswer::new(UNDECIDED_STATUS, |cause| self.unknown(cause.name()));
        let mut run = self.solver.start(inputs, fallback)?;
        let verdict = match decide(&mut run) {
            Err(error) if matches!(error.downcast_ref(), Some(dimacs::Error::Stopped)) => None,
            result => Some(result?),
        };
        let cause = run.finish().map_or("conflict or decision limit", Cause::name);
        let mut out = BufWriter::new(io::stdout().lock());
        let status = match verdict.as_ref().filter(|verdict| verdict.answer != Answer::Unknown) {
            Some(verdict) if verdict.holds() => self.write(&mut out, claim, verdict).map(|()| 0),
            Some(verdict) => self.write(&mut out, &format!("NOT {claim}"), verdict).map(|()| 1),
            None => out.write_all(self.unknown(cause).as_bytes()).map(|()| UNDECIDED_STATUS),
        }?;
        out.flush()?;
        // Freeing a large graph piece by piece would only keep the caller waiting.
        ending::exit(status)
    }

    fn unknown(&self, cause: &str) -> String {
        output::unknown_answer(cause, self.quiet, self.json)
    }

    fn write(&self, mut out: impl Write, status: &str, verdict: &Conclusion) -> io::Result<()> {
        let Conclusion { names, notes, differing_outputs, failing_properties, .. } = verdict;
        let model = verdict.counterexample().filter(|_| !self.no_model);
        if self.json {
            let counterexample = model.map(|model| names.json_model(model));
            serde_json::to_writer(
                &mut out,
                &Document { status, counterexample, differing_outputs, failing_properties, notes },
            )?;
            return writeln!(out);
        }
        if !self.quiet {
            notes.iter().try_for_each(|note| writeln!(out, "c note: {}", output::ascii_line(note)))?;
            differing_outputs.iter().try_for_each(|name| writeln!(out, "c output {name} differs"))?;
            failing_properties.iter().try_for_each(|name| writeln!(out, "c property {name} fails"))?;
        }
        writeln!(out, "s {status}")?;
        model.map_or(Ok(()), |model| names.write_model(out, model))
    }
}
