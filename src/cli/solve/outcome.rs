//! All that a finished run has to tell, whatever form it is printed in.

use std::time::{Duration, Instant};

use crate::Solver;
use crate::cnf::{Cnf, Lit, Model};
use crate::dimacs::Status;
use crate::engine::{Limits, Statistics};
use crate::portfolio::{Answer, Job, Report};

use crate::cli::ending::Cause;
use crate::cli::solving::Run;
use crate::cli::source::Problem;
use crate::cli::watchdog::Watchdog;

/// A run in which the watchdog no longer answers in the command's place. Its limits still stop further work.
pub struct Claimed {
    pub watchdog: Watchdog,
    /// What had cut the run off by then, here or on another rank.
    cause: Option<Cause>,
    started: Instant,
    job: Job,
    pub limits: Limits,
}

impl Claimed {
    pub fn new(mut run: Run) -> Self {
        run.prepare_for_many_calls();
        let (watchdog, job) = (run.watchdog.clone(), run.job(None));
        Self { watchdog, started: run.started, job, limits: run.limits, cause: run.finish() }
    }

    /// If `bytes` are over the memory limit, that counts as reached.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        let has_room = self.job.memory.is_none_or(|limit| bytes <= limit);
        if !has_room {
            self.watchdog.blame(Cause::Memory);
        }
        has_room
    }

    pub fn solver(&self) -> Solver {
        Solver::for_command(self.job.duplicate())
    }
}

pub struct Core {
    /// The input's clauses or formulas, by their place from 0.
    pub groups: Vec<usize>,
    /// False if a limit came first. The groups are unsatisfiable even so.
    pub is_minimal: bool,
}

impl Core {
    pub fn quality(&self) -> &'static str {
        if self.is_minimal { "minimal" } else { "perhaps not minimal" }
    }
}

pub struct Backbone {
    pub literals: Vec<Lit>,
    pub is_complete: bool,
}

pub struct Outcome {
    /// Absent if the run was stopped while reading.
    problem: Option<Problem>,
    answer: Answer,
    /// Assumptions that cannot hold together.
    pub failed: Option<Vec<Lit>>,
    /// The literals of the model that `--partial` leaves.
    pub needed: Option<Vec<Lit>>,
    pub core: Option<Core>,
    pub backbone: Option<Backbone>,
    /// How many models were listed, and whether they are all.
    pub listed: Option<(u64, bool)>,
    pub statistics: Statistics,
    reading: Duration,
    /// Why the answer is unknown, or the core or the list unfinished.
    pub stopped_by: Option<&'static str>,
    pub elapsed: Duration,
}

impl Outcome {
    /// Unknown, until an answer is recorded.
    pub fn new(problem: Option<Problem>, reading: Duration) -> Self {
        let (failed, core, listed, statistics, stopped_by, elapsed) = Default::default();
        Self {
            problem,
            answer: Answer::Unknown,
            failed,
            core,
            needed: None,
            backbone: None,
            listed,
            statistics,
            reading,
            stopped_by,
            elapsed,
        }
    }

    pub fn record(&mut self, Report { answer, mut statistics }: Report) {
        statistics.profile.add("read", self.reading);
        (self.answer, self.statistics) = (answer, statistics);
    }

    /// Notes when and how the work ended.
    pub fn conclude(&mut self, claimed: &Claimed) {
        self.elapsed = claimed.started.elapsed();
        let is_unfinished = self.answer == Answer::Unknown
            || self.core.as_ref().is_some_and(|core| !core.is_minimal)
            || self.backbone.as_ref().is_some_and(|backbone| !backbone.is_complete)
            || self.listed.is_some_and(|(_, is_complete)| !is_complete);
        if is_unfinished {
            let cause = claimed.cause.or(claimed.watchdog.cause());
            self.stopped_by = cause.map(Cause::name).or(self.effort_limit(claimed.limits));
        }
    }

    fn effort_limit(&self, limits: Limits) -> Option<&'static str> {
        let reached = |limit: Option<u64>, count: u64| limit.is_some_and(|limit| count >= limit);
        if reached(limits.conflicts, self.statistics.conflicts) {
            Some("conflict limit")
        } else {
            reached(limits.decisions, self.statistics.decisions).then_some("decision limit")
        }
    }

    pub fn problem(&self) -> &Problem {
        self.problem.as_ref().expect("nothing is solved before it is read")
    }

    pub fn cnf(&self) -> Option<&Cnf> {
        Some(&self.problem.as_ref()?.cnf)
    }

    /// The bad-state properties of a circuit that fail under the model.
    pub fn failing_properties(&self) -> Vec<&str> {
        self.model().and_then(|model| Some(self.problem().names()?.true_in(model))).unwrap_or_default()
    }

    pub fn shown_literals(&self, model: &Model) -> impl Iterator<Item = Lit> {
        let all = self.needed.is_none().then(|| self.problem().literals(model));
        all.into_iter().flatten().chain(self.needed.iter().flatten().copied())
    }

    pub fn status(&self) -> Status {
        match self.answer {
            Answer::Satisfiable(_) => Status::Satisfiable,
            Answer::Unsatisfiable => Status::Unsatisfiable,
            Answer::Unknown => Status::Unknown,
        }
    }

    pub fn model(&self) -> Option<&Model> {
        match &self.answer {
            Answer::Satisfiable(model) if self.backbone.is_none() => Some(model),
            _ => None,
        }
    }
}

pub fn exit_status(status: Status) -> u8 {
    match status {
        Status::Satisfiable => 10,
        Status::Unsatisfiable => 20,
        Status::Unknown => 0,
    }
}
