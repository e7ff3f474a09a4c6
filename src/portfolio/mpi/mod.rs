//! One formula on many machines. Rank 0 presolves, and deals out what is left of the formula;
//! then every rank runs a race of its own, and a communication thread, which alone calls MPI, links them.
//!
//! Invariant: every rank loads the same formula and forks before it simplifies, so an external variable
//! that is shared means the same everywhere.

mod communication;
pub mod pool;
mod shared;
#[cfg(test)]
mod tests;
mod tree;
pub mod wire;

pub use tree::{Breakdown, Patience, Seat};

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::{io, thread};

use mpi::Threading;

use super::presolve::{self, Presolved};
use super::problem::Problem;
use super::race::{self, Bridge};
use super::scheduler::Scheduler;
use super::sharing::Message;
use super::worker::{Finish, Worker};
use super::{Answer, Event, Job, Report, SolveError, solve_last_by, strategies};
use crate::cnf::{Cnf, Model, Renumbering, Var};
use crate::common::Stop;
use crate::engine::{Engine, Statistics};
use communication::CommunicationThread;
use shared::{Shared, Stage, Summary};
use tree::Tree;
use wire::{Deal, Ending, Totals, Wire};

/// This process's part in an MPI job. Jobs given to it must be free-running, with no proof.
#[derive(Clone)]
pub struct Cluster {
    seat: Seat,
    /// How many threads each rank may run.
    threads: Arc<[usize]>,
    shared: Shared,
    patience: Patience,
}

impl Cluster {
    /// Starts MPI, which a process can do once. `stop` is raised when any rank's workers have ended.
    pub fn join(threads: usize, stop: Stop, patience: Patience) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let attend = move || {
            let Some((universe, Threading::Funneled | Threading::Serialized | Threading::Multiple)) =
                mpi::initialize_with_threading(Threading::Funneled)
            else {
                (patience.abort)(Breakdown::NoThreads)
            };
            let (tree, shared) = (Tree::new(universe.world(), patience), Shared::default());
            let threads = tree.gather(threads).into();
            _ = sender.send(Self { seat: tree.seat, threads, shared: shared.clone(), patience });
            if catch_unwind(AssertUnwindSafe(|| CommunicationThread::new(tree, shared.clone(), stop).run()))
                .is_err()
            {
                (patience.abort)(Breakdown::Panic);
            }
            shared.lock().stage = Stage::Closing;
            drop(universe);
            shared.lock().stage = Stage::Closed;
        };
        thread::Builder::new().name("mpi".to_owned()).spawn(attend)?;
        receiver.recv().map_err(io::Error::other)
    }

    pub fn rank(&self) -> usize {
        self.seat.rank
    }

    /// Rank 0's part: a last call, as [`super::solve_last`].
    pub fn solve(&self, cnf: &Cnf, job: Job) -> Result<(Report, Option<Renumbering>), SolveError> {
        let (ranks, threads) = (self.seat.ranks, self.threads.iter().sum::<usize>());
        job.tell(Event::Note(format!("MPI ranks: {ranks}, threads in all: up to {threads}")));
        solve_last_by(cnf, job, |problem, mut job| match presolve_to_clauses(problem, &mut job) {
            Presolved::Decided(finish) => Ok(finish),
            Presolved::Open(presolver) if job.stop.is_raised() => Ok(presolver.finish(Answer::Unknown)),
            Presolved::Open(presolver) => self.lead(*presolver, job),
        })
    }

    /// The part of any other rank. `cause` tells why the job's stop flag was raised, in any code.
    pub fn follow(&self, mut job: Job, cause: impl Fn() -> Option<u8>) -> Result<(), SolveError> {
        let stop = job.stop.clone();
        let words = self.shared.wait_until(|state| state.deal.is_some() || stop.is_raised()).deal.take();
        let Some(deal) = words.map(|words| Deal::from_words(&words)) else {
            self.hand_in(Answer::Unknown, cause(), &Statistics::default());
            return Ok(());
        };
        let problem = Problem::of_last_call(deal.input.as_ref().unwrap_or(&deal.formula));
        let scheduler = Scheduler::new(strategies::independent(&problem), 0);
        let worker = first_worker(&deal, &problem, scheduler, &mut job);
        let finish = race::run(worker, &job, Some(&mut &*self))?.finish();
        self.hand_in(finish.answer, cause(), &finish.statistics);
        Ok(())
    }

    /// On rank 0: the code of what stopped another rank, if that has ended the job with no answer.
    pub fn cause(&self) -> Option<u8> {
        let state = self.shared.lock();
        state.summary.ending.as_ref().filter(|ending| ending.answer == Answer::Unknown)?.cause
    }

    /// Ends the job on rank 0, and waits for its end on any rank. Any thread may call this, at any
    /// time. A launcher takes a process that exits without it for a failure.
    pub fn close(&self) {
        if self.rank() == 0 {
            let stage = &mut self.shared.lock().stage;
            *stage = Stage::Leaving.max(*stage);
        }
        drop(self.shared.wait_until(|state| state.stage >= Stage::Closing));
        self.patience.wait(Breakdown::Unclosed, || (self.shared.lock().stage == Stage::Closed).then_some(()));
    }

    fn lead(&self, mut presolver: Worker, mut job: Job) -> Result<Finish, SolveError> {
        let deal = deal(&mut presolver);
        let words = deal.to_words();
        self.shared.lock().deal = Some(words);

        let spent = presolver.engine.statistics();
        job.limits = job.limits.minus(spent);
        let mut worker = first_worker(&deal, presolver.problem, presolver.scheduler, &mut job);
        worker.statistics = presolver.statistics;
        worker.statistics.absorb(spent);
        let mut finish = race::run(worker, &job, Some(&mut &*self))?.finish();

        self.hand_in(finish.answer, None, &finish.statistics);
        let is_over =
            |state: &shared::SharedState| state.summary.totals.is_some() || state.stage >= Stage::Closing;
        let summary = self.shared.wait_until(is_over).summary.clone();
        self.describe(&summary, &job);
        summary.totals.inspect(|totals| totals.store_in(&mut finish.statistics));
        finish.answer = match summary.ending.map_or(Answer::Unknown, |ending| ending.answer) {
            Answer::Satisfiable(model) => {
                Answer::Satisfiable(model_of_input(&model, presolver.problem.cnf(), presolver.engine))
            }
            answer => answer,
        };
        Ok(finish)
    }

    fn hand_in(&self, answer: Answer, cause: Option<u8>, statistics: &Statistics) {
        let mut state = self.shared.lock();
        state.ending = Some(Ending { rank: self.rank(), answer, cause });
        state.totals = Some(Totals::of(statistics));
    }

    fn describe(&self, Summary { ending, reached, traffic, .. }: &Summary, job: &Job) {
        let bytes = |words: usize| words * size_of::<u32>();
        job.tell(Event::Detail(format!(
            "{} rounds, buffer bytes: mean {}, largest {}, limit {}",
            traffic.rounds,
            bytes(traffic.words) / traffic.rounds.max(1),
            bytes(traffic.most_words),
            bytes(pool::buffer_words(self.seat.ranks)),
        )));
        job.tell(Event::Detail(format!("ranks that got clauses from others: {reached}")));
        if let Some(Ending { rank, answer, .. }) = ending {
            let deed = if *answer == Answer::Unknown { "stopped first" } else { "found the answer" };
            job.tell(Event::Detail(format!("rank {rank} {deed}")));
        }
    }
}

impl Bridge for &Cluster {
    fn first_role(&self) -> usize {
        self.threads[..self.rank()].iter().sum()
    }

    fn trade(&mut self, local: Vec<Arc<Message>>) -> Message {
        let mut state = self.shared.lock();
        state.exports.extend(local);
        Message { packet: std::mem::take(&mut state.imports), ..Message::default() }
    }
}

/// Only clauses can be dealt out, so no matrix may take XORs over before that.
fn presolve_to_clauses<'a>(problem: &'a Problem, job: &mut Job) -> Presolved<'a> {
    let gauss = std::mem::take(&mut job.options.engine.gauss);
    let presolved = presolve::run(problem, job);
    job.options.engine.gauss = gauss;
    presolved
}

fn deal(presolver: &mut Worker) -> Deal {
    let formula = presolver.engine.formula();
    let walks = presolver.statistics.flips > 0 || presolver.statistics.lookahead_nodes > 0;
    let mut input = walks.then(|| presolver.problem.cnf().clone());
    // A worker's models cover the variables of its input, and must not lose those that were added.
    input.iter_mut().for_each(|input| input.declare(formula.variables()));
    Deal { formula, input }
}

fn first_worker<'a>(
    deal: &Deal,
    problem: &'a Problem,
    scheduler: Scheduler<'a>,
    job: &mut Job,
) -> Worker<'a> {
    job.options.engine.preprocess = false;
    let (options, taken) = (job.options.engine.clone(), problem.cnf().variables());
    let mut engine = Engine::one_shot(&deal.formula, taken, options, job.stop.clone(), None);
    engine.begin(&[], job.limits);
    Worker::new(problem, engine, scheduler, job.options.clone(), &job.stop)
}

/// An engine's `model` is one of the dealt formula; local search and lookahead may have had the input.
fn model_of_input(model: &Model, input: &Cnf, presolver: Engine) -> Model {
    match model.falsified_clause(input) {
        Some(_) => presolver.extend_model(model, input.variables()),
        None => Model::from_values(Var::range(input.variables()).map(|var| model.value(var)).collect()),
    }
}
