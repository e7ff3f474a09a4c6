//! An incremental engine whose models are checked, in the crate's own types.
//!
//! Clauses wait in a list until the first call, which loads them in bulk, or which is the last call and
//! needs no incremental engine at all.
//!
//! Invariant: no value leaves a session before its model has been checked against the clauses and
//! the assumptions. The clauses are kept in the engine's external numbers, which are dense however
//! sparse the user's numbers are.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use super::audit::Audit;
use super::{Answer, Error};
use crate::cnf::{Cnf, Lit, MAX_LITERALS, Model};
use crate::common::Stop;
use crate::engine::{Engine, Limits, Outcome, Statistics};
use crate::portfolio::incremental::{Call, History};
use crate::portfolio::{Job, Options};
use crate::proof::Tracer;

type Listen = Box<dyn FnMut(&[i32]) + Send>;

/// The user's callback for learned clauses.
struct Listener {
    max_length: usize,
    /// Never locked. The mutex only keeps the solver `Sync`.
    listen: Mutex<Listen>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Open,
    /// The model is still on the engine's trail.
    Satisfied,
    Checked,
    Refuted,
}

pub struct Session {
    engine: Engine,
    /// The clauses so far, in the user's numbers, until the engine has been loaded.
    waiting: Option<Cnf>,
    /// How many of the waiting clauses the proof has been told of, by a load that was stopped.
    entered: usize,
    audit: Audit,
    /// Its options and phases wait for the next call, since applying them takes the model off the trail.
    job: Job,
    has_new_options: bool,
    /// The literals to decide first, if they have changed.
    pub new_order: Option<Vec<Lit>>,
    history: History,
    listener: Option<Listener>,
    state: State,
    assumptions: Vec<Lit>,
    constraint: Option<Vec<Lit>>,
    /// In the user's numbers. Each has an odd number of true literals in a model, whatever its clauses say.
    pub xors: Cnf,
    externals: Vec<Lit>,
}

impl Session {
    pub fn new(job: Job) -> Self {
        Self {
            engine: Engine::incremental(job.options.engine.clone(), job.stop.clone()),
            waiting: Some(Cnf::default()),
            entered: 0,
            audit: Audit::default(),
            job,
            has_new_options: false,
            new_order: None,
            history: History::default(),
            listener: None,
            state: State::Open,
            assumptions: Vec::new(),
            constraint: None,
            xors: Cnf::default(),
            externals: Vec::new(),
        }
    }

    /// A copy with no proof and no listener.
    pub fn duplicate(&self, stop: Stop) -> Self {
        let mut engine = self.engine.clone();
        engine.set_stop(stop.clone());
        Self {
            engine,
            waiting: self.waiting.clone(),
            audit: self.audit.clone(),
            job: Job { stop, ..self.job.duplicate() },
            history: self.history.clone(),
            listener: None,
            new_order: self.new_order.clone(),
            assumptions: self.assumptions.clone(),
            constraint: self.constraint.clone(),
            xors: self.xors.clone(),
            externals: Vec::new(),
            ..*self
        }
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// The engine as it is. It may lack the clauses.
    pub fn engine_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// The engine with all clauses and settings, unless loading is stopped. The last answer is void.
    pub fn ready_engine(&mut self) -> Option<&mut Engine> {
        self.state = State::Open;
        if let Some(cnf) = self.waiting.take() {
            self.load(Cow::Owned(cnf));
        }
        if !self.is_loaded() {
            return None;
        }
        if std::mem::take(&mut self.has_new_options) {
            self.engine.set_options(self.job.options.engine.clone());
        }
        self.job.phases.drain(..).for_each(|lit| self.engine.insist_on_phase(lit));
        if let Some(order) = self.new_order.take() {
            self.engine.decide_first(order.into_iter());
        }
        Some(&mut self.engine)
    }

    /// Keeps the user from reading the answer of a call that a query made for itself.
    pub fn forget_answer(&mut self) {
        self.state = State::Open;
    }

    pub fn is_loaded(&self) -> bool {
        self.waiting.is_none()
    }

    /// Whether a call has used the engine or the proof.
    pub fn has_begun(&self) -> bool {
        self.is_loaded() || self.entered > 0
    }

    /// If it is stopped, the clauses wait again.
    fn load(&mut self, cnf: Cow<Cnf>) {
        let mut engine = Engine::incremental(self.job.options.engine.clone(), self.job.stop.clone());
        *engine.proof() = self.engine.proof().take();
        if let Some(proof) = engine.proof() {
            cnf.clauses().skip(self.entered).for_each(|clause| enter(clause, proof));
            self.entered = cnf.len();
        }
        if engine.load(&cnf) {
            self.audit = Audit::of(cnf.renamed(|lit| engine.external(lit).expect("it has been loaded")));
            engine.take_connection_of(&mut self.engine);
            (self.engine, self.waiting, self.has_new_options) = (engine, None, false);
        } else {
            *self.engine.proof() = engine.proof().take();
            self.waiting = Some(cnf.into_owned());
        }
    }

    pub fn stop(&self) -> &Stop {
        &self.job.stop
    }

    pub fn job_mut(&mut self) -> &mut Job {
        &mut self.job
    }

    pub fn set_options(&mut self, options: Options) {
        (self.job.options, self.has_new_options) = (options, true);
    }

    pub fn set_listener(&mut self, max_length: usize, listen: Listen) {
        self.listener = Some(Listener { max_length, listen: Mutex::new(listen) });
    }

    /// What a last call needs, the proof included.
    pub fn last_job(&mut self, total: Limits) -> Job {
        self.state = State::Open;
        let mut job = Job {
            limits: total.minus(self.engine.statistics()),
            proof: self.engine.proof().take(),
            ..self.job.duplicate()
        };
        job.options.engine.lucky &= job.phases.is_empty();
        job
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.history.statistics.clone();
        statistics.absorb(self.engine.statistics());
        statistics
    }

    pub fn add_statistics(&mut self, statistics: &Statistics) {
        self.history.statistics.absorb(statistics);
    }

    /// The clauses as they were added: in external numbers once they are loaded, and else in the user's.
    pub fn clauses(&self) -> &Cnf {
        self.waiting.as_ref().unwrap_or(self.audit.clauses())
    }

    fn user_lit(&self, lit: Lit) -> Lit {
        if self.is_loaded() { self.engine.user_lit(lit).expect("the user has added it") } else { lit }
    }

    pub fn user_clauses(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = Lit>> {
        self.clauses().clauses().map(|clause| clause.iter().map(|&lit| self.user_lit(lit)))
    }

    pub fn user_cnf(&self) -> Cow<'_, Cnf> {
        let renamed = || Cow::Owned(self.clauses().renamed(|lit| self.user_lit(lit)));
        self.waiting.as_ref().map_or_else(renamed, Cow::Borrowed)
    }

    /// Fails unless there is room for this many more clauses and literals.
    pub fn ensure_room(&self, clauses: usize, literals: usize) -> Result<(), Error> {
        let held = self.clauses();
        let fits = held.len() + clauses <= MAX_LITERALS && held.literals().len() + literals <= MAX_LITERALS;
        if fits { Ok(()) } else { Err(Error::TooLarge) }
    }

    pub fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.ensure_room(1, clause.len())?;
        self.state = State::Open;
        if let Some(waiting) = &mut self.waiting {
            waiting.push(clause);
            return Ok(());
        }
        self.engine.proof().iter_mut().for_each(|proof| enter(clause, proof));
        self.engine.add_clause(clause);
        self.externals.clear();
        self.externals
            .extend(clause.iter().map(|&lit| self.engine.external(lit).expect("it has just been added")));
        self.audit.push(&self.externals);
        Ok(())
    }

    /// The first clauses are not copied: owned ones wait, and borrowed ones are loaded at once.
    pub fn add_cnf(&mut self, cnf: Cow<Cnf>) -> Result<(), Error> {
        self.ensure_room(cnf.len(), cnf.literals().len())?;
        match cnf {
            _ if !self.waiting.as_ref().is_some_and(Cnf::is_empty) => {
                cnf.clauses().try_for_each(|clause| self.add_clause(clause))?;
            }
            Cow::Owned(cnf) => self.waiting = Some(cnf),
            borrowed => self.load(borrowed),
        }
        Ok(())
    }

    /// `total` has the counts of the engine's statistics at which the call must end.
    pub fn solve(&mut self, assumptions: &[Lit], total: Limits) -> Result<Answer, Error> {
        self.solve_constrained(assumptions, None, total)
    }

    pub fn solve_constrained(
        &mut self,
        assumptions: &[Lit],
        constraint: Option<&[Lit]>,
        total: Limits,
    ) -> Result<Answer, Error> {
        if !self.begin(assumptions, total) {
            return Ok(Answer::Unknown);
        }
        let Self { engine, audit, history, job, listener, .. } = self;
        constraint.inspect(|clause| engine.constrain(clause));
        let between_turns = &mut |engine: &mut Engine| listener.iter_mut().for_each(|it| it.deliver(engine));
        let outcome = Call { engine, clauses: audit.clauses(), history, job, between_turns }.run()?;
        self.constraint = constraint.map(<[Lit]>::to_vec);
        self.end(outcome)
    }

    /// Propagates the assumptions. `None` if that has got to its end without a conflict.
    pub fn propagate(&mut self, assumptions: &[Lit]) -> Result<Option<Answer>, Error> {
        if !self.begin(assumptions, Limits::default()) {
            return Ok(Some(Answer::Unknown));
        }
        let outcome = self.engine.propagate_assumptions();
        Ok(Some(self.end(outcome)?).filter(|_| outcome != Outcome::Paused))
    }

    /// False if loading is stopped.
    fn begin(&mut self, assumptions: &[Lit], total: Limits) -> bool {
        if self.ready_engine().is_none() {
            return false;
        }
        self.assumptions.clear();
        self.assumptions.extend(assumptions);
        self.listener.iter().for_each(|listener| self.engine.export_learned(listener.max_length));
        self.engine.begin(assumptions, total.minus(self.engine.statistics()));
        true
    }

    fn end(&mut self, outcome: Outcome) -> Result<Answer, Error> {
        if let Some(connection) = self.engine.connection() {
            std::mem::take(&mut connection.permanent).clauses().for_each(|clause| self.audit.push(clause));
            self.engine.take_breach().map_or(Ok(()), |breach| Err(Error::Propagator(breach)))?;
        }
        let answer;
        (self.state, answer) = match outcome {
            Outcome::Satisfiable => (State::Satisfied, Answer::Satisfiable),
            Outcome::Unsatisfiable => (State::Refuted, Answer::Unsatisfiable),
            Outcome::Paused | Outcome::Stopped => (State::Open, Answer::Unknown),
            Outcome::Full => return Err(Error::StorageFull),
        };
        if answer == Answer::Unsatisfiable && self.engine.is_proving() && !self.engine.has_constraint_failed()
        {
            self.prove_failure();
        }
        Ok(answer)
    }

    /// Logs that the failed assumptions exclude each other.
    fn prove_failure(&mut self) {
        let lemma: Vec<Lit> = self.engine.failed_assumptions().map(|lit| !lit).collect();
        if !lemma.is_empty() && !lemma.contains(&!lemma[0]) {
            self.engine.proof().iter_mut().for_each(|proof| proof.add(&lemma));
        }
    }

    /// `total`, tightened to leave no more than `conflicts` further conflicts.
    pub fn at_most(&self, conflicts: u64, total: Limits) -> Limits {
        let soon = self.engine.statistics().conflicts + conflicts;
        Limits { conflicts: Some(total.conflicts.map_or(soon, |limit| limit.min(soon))), ..total }
    }

    pub fn attach_proof(&mut self, tracer: impl FnOnce() -> Tracer) -> Result<(), Error> {
        if !self.clauses().is_empty() || self.engine.is_proving() {
            return Err(Error::ProofTooLate);
        }
        *self.engine.proof() = Some(tracer());
        Ok(())
    }

    /// Pushes the proof, if there is one, through to its output.
    #[inline]
    pub fn sync_proof(&mut self) -> Result<(), Error> {
        self.engine.proof().as_mut().map_or(Ok(()), |proof| proof.sync().map_err(Error::Proof))
    }

    /// `None` if there is no proof.
    pub fn finish_proof(&mut self) -> Option<Result<(), Error>> {
        Some(self.engine.proof().take()?.finish(self.engine.is_refuted()).map_err(Error::Proof))
    }

    /// The model of the last call, by external variable. It is extended and checked when it is first asked for.
    #[inline]
    pub fn external_model(&mut self) -> Result<&Model, Error> {
        if self.state != State::Checked {
            self.check_model()?;
        }
        Ok(self.audit.model())
    }

    fn check_model(&mut self) -> Result<(), Error> {
        if self.state != State::Satisfied {
            return Err(Error::NoModel);
        }
        let accepted = self.audit.accepts(self.engine.external_model());
        let violates = |clause: &Vec<Lit>| !clause.iter().any(|&lit| self.holds(lit));
        if !accepted
            || self.constraint.iter().any(violates)
            || !self.assumptions.iter().all(|&lit| self.holds(lit))
        {
            return Err(Error::WrongModel);
        }
        self.check_xors(|lit| self.holds(lit))?;
        self.state = State::Checked;
        Ok(())
    }

    pub fn check_xors(&self, holds: impl Fn(Lit) -> bool) -> Result<(), Error> {
        let is_odd = |xor: &[Lit]| xor.iter().filter(|&&lit| holds(lit)).count() % 2 == 1;
        if self.xors.clauses().all(is_odd) { Ok(()) } else { Err(Error::WrongModel) }
    }

    /// A variable that occurs nowhere is false.
    #[inline]
    pub fn value(&mut self, lit: Lit) -> Result<bool, Error> {
        self.external_model()?;
        Ok(self.holds(lit))
    }

    /// The true literal of each variable that the user has mentioned.
    pub fn model_literals(&mut self) -> Result<Vec<Lit>, Error> {
        self.external_model()?;
        Ok(self.audit.model().literals().filter_map(|external| self.engine.user_lit(external)).collect())
    }

    #[inline]
    fn holds(&self, lit: Lit) -> bool {
        self.engine
            .external(lit)
            .map_or(!lit.is_positive(), |external| self.audit.model().satisfies(external))
    }

    /// Assumptions of the last call that cannot hold together, in no particular order.
    pub fn failed_assumptions(&self) -> Result<impl Iterator<Item = Lit>, Error> {
        if self.state == State::Refuted {
            Ok(self.engine.failed_assumptions())
        } else {
            Err(Error::NotRefuted)
        }
    }
}

/// Tells the proof of one of the user's clauses. It keeps that for good, whatever the engine deletes,
/// since the other strategies work on the clauses as they were added.
fn enter(clause: &[Lit], proof: &mut Tracer) {
    proof.add_input(clause);
    proof.hold(clause, 1);
}

impl Listener {
    fn deliver(&mut self, engine: &mut Engine) {
        let listen = self.listen.get_mut().unwrap_or_else(PoisonError::into_inner);
        for clause in engine.take_learned().clauses() {
            listen(&Vec::from_iter(clause.iter().map(|lit| lit.to_dimacs())));
        }
    }
}
