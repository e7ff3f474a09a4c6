//! Limits, callbacks, hints and options. They hold for all later calls.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Error, Solver};
use crate::common::{Condition, Stop};
use crate::platform::Instant;

/// Beyond this the workers' copies of the formula would fill any machine.
const MAX_THREADS: usize = if crate::platform::HAS_THREADS { 1024 } else { 1 };

/// Shared with the stop flag while a call runs.
pub type Terminate = Arc<Mutex<Condition>>;

/// Interrupts one [`Solver`] from any thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Stop);

impl Interrupter {
    /// Makes the running call, or else the next one, answer [`Answer::Unknown`](super::Answer::Unknown). It only sets a
    /// flag, so a signal handler may call it.
    pub fn interrupt(&self) {
        self.0.raise();
    }
}

impl Solver {
    /// Bounds the conflicts of each later call. `None` lifts the bound.
    pub fn limit_conflicts(&mut self, conflicts: Option<u64>) {
        self.limits.conflicts = conflicts;
    }

    /// Bounds the decisions of each later call. `None` lifts the bound.
    pub fn limit_decisions(&mut self, decisions: Option<u64>) {
        self.limits.decisions = decisions;
    }

    /// Bounds the propagations of each later call. `None` lifts the bound.
    ///
    /// It is tested before each decision, so a call can go over it by the propagations that follow one.
    pub fn limit_propagations(&mut self, propagations: Option<u64>) {
        self.limits.propagations = propagations;
    }

    /// Bounds the wall-clock time of each later call. `None` lifts the bound.
    ///
    /// Bare WebAssembly has no clock and lacks this method; use [`Solver::terminate_when`] there.
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub fn limit_time(&mut self, time: Option<std::time::Duration>) {
        self.time_limit = time;
    }

    /// A handle that interrupts this solver's calls.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.session.stop().clone())
    }

    /// Ends a call as [`Answer::Unknown`](super::Answer::Unknown) once `terminate` returns true.
    ///
    /// It is asked at the start of each call and then every few milliseconds or sooner, always on the
    /// caller's thread. It replaces the one before.
    pub fn terminate_when(&mut self, terminate: impl FnMut() -> bool + Send + 'static) {
        self.terminate = Some(Arc::new(Mutex::new(Box::new(terminate))));
    }

    /// Shows `learned` each clause of up to `max_length` literals that the search derives, on the
    /// caller's thread. It replaces the one before, and a length of 0 shows nothing.
    ///
    /// The clauses follow from [`Solver::clauses`]. None are shown by [`Solver::solve_last`], or
    /// while further threads run.
    pub fn on_learned(&mut self, max_length: usize, learned: impl FnMut(&[i32]) + Send + 'static) {
        self.session.set_listener(max_length, Box::new(learned));
    }

    pub(super) fn stop_condition(&self) -> Option<Condition> {
        let deadline = self.time_limit.map(|limit| (Instant::now(), limit));
        let terminate = self.terminate.clone();
        let ask = |terminate: &Terminate| terminate.lock().unwrap_or_else(PoisonError::into_inner)();
        (deadline.is_some() || terminate.is_some()).then(|| {
            Box::new(move || {
                terminate.as_ref().is_some_and(ask)
                    || deadline.is_some_and(|(start, limit)| start.elapsed() >= limit)
            }) as _
        })
    }

    /// Hints that the next call should try `literal` before its negation. It changes no answer.
    pub fn prefer(&mut self, literal: i32) -> Result<(), Error> {
        self.guarded(|solver| {
            solver.vocabulary.admit(&[literal], &mut solver.literals)?;
            solver.session.job_mut().phases.extend(&solver.literals);
            Ok(())
        })
    }

    /// Lets a call that is not over quickly run up to this many threads. The default, 1, starts none.
    ///
    /// Each has its own copy of the formula, and ends with the call.
    pub fn set_threads(&mut self, threads: usize) {
        self.session.job_mut().threads = threads.clamp(1, MAX_THREADS);
    }

    /// Sets one of the options that `tercel --list-options` shows, for later calls.
    ///
    /// There are two more: `seed`, and `deterministic`, with which threads give the same result every time.
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.check_health()?;
        let invalid = |range| Error::InvalidOption(format!("option `{name}` takes {range}, not `{value}`"));
        let mut options = self.session.job_mut().options.clone();
        match (name, value) {
            ("deterministic", "true" | "1" | "false" | "0") => {
                self.session.job_mut().deterministic = matches!(value, "true" | "1");
                return Ok(());
            }
            ("deterministic", _) => return Err(invalid("false|true")),
            ("seed", _) => options.engine.seed = value.parse().map_err(|_| invalid("a whole number"))?,
            _ => options.set(name, value).map_err(|error| Error::InvalidOption(error.to_string()))?,
        }
        self.session.set_options(options);
        Ok(())
    }
}
