//! One call of an incremental solver.
//!
//! Most such calls are over in microseconds, so the engine first searches alone. A call that goes on gets
//! the other strategies, and threads if it may. Their answer is handed to the engine, which ends the call.
//!
//! Starting the strategies takes passes over all clauses. So the wait for them doubles whenever CDCL
//! answers after all, and a long series of calls pays for only a few fruitless starts.

use super::problem::Problem;
use super::race::Race;
use super::scheduler::Scheduler;
use super::worker::{TURN_TICKS, Worker};
use super::{Answer, Event, Job, SolveError, race, strategies};
use crate::cnf::Cnf;
use crate::common::Stop;
use crate::engine::{Engine, Outcome, Statistics};

/// The least wait is `round-spacing` ticks for this many literals, which is several times what the
/// passes cost.
const LITERALS_PER_SPACING: u64 = 8;

/// What is kept from one call to the next.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The ticks that the engine searches alone. At first these are the option `quick-effort`.
    wait: Option<u64>,
    /// The part of the wait that calls without an answer have done, so that limited calls add up.
    waited: u64,
    /// Of the work outside the engine.
    pub statistics: Statistics,
}

pub struct Call<'c> {
    /// The call has begun in it.
    pub engine: &'c mut Engine,
    /// All that were added, in external numbers. A proof must hold them.
    pub clauses: &'c Cnf,
    pub history: &'c mut History,
    pub job: &'c Job,
    /// Called every few milliseconds, while the engine is on the caller's thread.
    pub between_turns: &'c mut dyn FnMut(&mut Engine),
}

/// Ticks leave out the literals that conflict analysis goes through. Those take most of the time on just
/// the formulas that need another strategy, so the wait counts them.
fn effort(engine: &Engine) -> u64 {
    let statistics = engine.statistics();
    statistics.ticks() + statistics.learned_literals + statistics.shrunken_literals
}

impl Call<'_> {
    pub fn run(mut self) -> Result<Outcome, SolveError> {
        if self.engine.must_search_alone() {
            return Ok(self.search(u64::MAX));
        }
        let start = effort(self.engine);
        let wait = self.wait();
        let outcome = self.search(wait.saturating_sub(self.history.waited));
        let searched = effort(self.engine) - start;
        self.history.waited = if outcome == Outcome::Stopped { self.history.waited + searched } else { 0 };
        if outcome != Outcome::Paused {
            return Ok(outcome);
        }
        let Some(problem) = Problem::of_incremental_call(self.clauses, self.engine, &self.job.stop) else {
            return Ok(self.search(u64::MAX));
        };
        let (answer, is_from_cdcl) = self.compete(&problem, searched)?;
        let has_paid = answer != Answer::Unknown && !is_from_cdcl;
        self.history.wait = Some(if has_paid { 0 } else { wait.saturating_mul(2) });
        Ok(match answer {
            Answer::Satisfiable(model) => {
                problem.replay(&model, self.engine);
                self.search(u64::MAX)
            }
            Answer::Unsatisfiable => Outcome::Unsatisfiable,
            Answer::Unknown if self.engine.is_full() => Outcome::Full,
            Answer::Unknown => Outcome::Stopped,
        })
    }

    fn wait(&self) -> u64 {
        let options = &self.job.options;
        let first = 1000 * u64::from(options.quick_effort);
        let wait = self.history.wait.unwrap_or(first);
        let passes = u64::from(options.engine.round_spacing) * self.clauses.literals().len() as u64;
        // Threads help with any long call, so the wait for them does not grow.
        (if self.job.threads > 1 { wait.min(first) } else { wait }).max(passes / LITERALS_PER_SPACING)
    }

    /// Runs the engine alone for about `ticks`.
    fn search(&mut self, ticks: u64) -> Outcome {
        let end = effort(self.engine).saturating_add(ticks);
        while !self.job.stop.poll() {
            let left = end.saturating_sub(effort(self.engine));
            let outcome = self.engine.run(left.clamp(1, Stop::TICKS_BETWEEN_POLLS));
            self.engine
                .take_proof_limit()
                .into_iter()
                .for_each(|limit| self.job.tell(Event::ProofLimit(limit)));
            (self.between_turns)(self.engine);
            if outcome != Outcome::Paused || left == 0 {
                return outcome;
            }
        }
        Outcome::Stopped
    }

    /// Runs all strategies until one has an answer, and says whether that was CDCL. A refutation is
    /// entered in the engine.
    fn compete(&mut self, problem: &Problem, searched: u64) -> Result<(Answer, bool), SolveError> {
        let Job { options, stop, .. } = self.job;
        let scheduler = Scheduler::new(strategies::suited_to(problem, options, None), searched);
        let engine =
            std::mem::replace(self.engine, Engine::incremental(options.engine.clone(), stop.clone()));
        let mut worker = Worker::new(problem, engine, scheduler, options.clone(), stop);

        // Deterministic workers end with steps that may never reach the proof, and the engine goes on.
        let is_alone = self.job.threads <= 1 || self.job.deterministic && worker.engine.is_proving();
        if is_alone {
            worker.scheduler.split(1, options, stop);
        }
        let end = if is_alone { u64::MAX } else { searched + 1000 * u64::from(options.solo_effort) };
        let mut answer = None;
        while answer.is_none() && worker.ticks() < end {
            answer = worker.step(TURN_TICKS.min(end - worker.ticks()), self.job);
            (self.between_turns)(&mut worker.engine);
        }
        let mut race = match answer {
            Some(answer) => Race::alone(worker, answer),
            None => race::run(worker, self.job, None)?,
        };

        let winner = &mut race.workers[race.winner];
        let is_from_cdcl = winner.cdcl_has_answered;
        let is_refuted = race.answer == Answer::Unsatisfiable;
        if is_refuted && !winner.engine.is_refuted() && winner.engine.external_failure().is_empty() {
            problem.refute(None, &mut winner.engine);
        }
        let failed = winner.engine.external_failure().to_vec();
        if is_refuted && race.winner > 0 {
            winner.engine.fail(&failed);
            winner.engine.proof().iter_mut().for_each(|proof| proof.flush());
            race.workers[0].engine.fail(&failed);
        }
        self.history.statistics.absorb(&race.statistics_beside_first_engine());
        let has_forked = race.workers.len() > 1;
        *self.engine = race.workers.swap_remove(0).engine;
        if has_forked {
            self.engine.join(options.engine.clone());
            self.engine.set_stop(stop.clone());
        }
        Ok((race.answer, is_from_cdcl))
    }
}
