//! The public [`Solver`]. Rust, C and the command all solve through it.
//!
//! This file has its state, and the guard around every call. Its methods are in one file for each job.

mod audit;
mod backbone;
mod calls;
mod clauses;
#[cfg(feature = "cli")]
mod command;
mod cores;
mod error;
mod last_call;
mod models;
mod proofs;
mod propagators;
mod rotation;
mod session;
mod settings;
mod statistics;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod vocabulary;

pub use calls::{Answer, Finding};
pub use error::Error;
pub use models::Models;
pub use proofs::ProofFormat;
pub use settings::Interrupter;
pub use statistics::Statistics;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use crate::cnf::Lit;
use crate::common::Stop;
use crate::engine::Limits;
use crate::portfolio::Job;
use last_call::LastCall;
use session::Session;
use settings::Terminate;
use vocabulary::Vocabulary;

/// An incremental SAT solver.
///
/// A variable is a positive `i32` and its negation the negative, as in DIMACS. Variables need no
/// declaring or freezing, and gaps between their numbers cost nothing.
///
/// A clone has all that this solver has learned, but its own [`Interrupter`], and no callbacks, propagator or proof.
///
/// If a call panics, as it does when one of your callbacks or your proof's writer panics, every later
/// call fails with [`Error::Poisoned`].
pub struct Solver {
    session: Session,
    vocabulary: Vocabulary,
    limits: Limits,
    time_limit: Option<Duration>,
    terminate: Option<Terminate>,
    last_call: Option<LastCall>,
    /// Set while a call runs, so that it stays set if that call unwinds.
    is_poisoned: bool,
    /// How many of the propagator's variables the vocabulary knows of.
    observed: usize,
    /// Whether an interruption holds for all later calls too.
    stays_stopped: bool,
    /// Room for the checked literals of the current call.
    literals: Vec<Lit>,
}

impl UnwindSafe for Solver {}
impl RefUnwindSafe for Solver {}

impl Solver {
    /// A solver with no clauses.
    pub fn new() -> Self {
        Self::of(Session::new(Job::default()))
    }

    fn of(session: Session) -> Self {
        Self {
            session,
            vocabulary: Vocabulary::default(),
            limits: Limits::default(),
            time_limit: None,
            terminate: None,
            last_call: None,
            is_poisoned: false,
            observed: 0,
            stays_stopped: false,
            literals: Vec::new(),
        }
    }

    #[inline]
    fn check_health(&self) -> Result<(), Error> {
        if self.is_poisoned { Err(Error::Poisoned) } else { Ok(()) }
    }

    /// Runs `work`, which may change the engine. The engine indexes its arrays unchecked, so nothing
    /// may touch it again if `work` leaves it half changed.
    #[inline]
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.check_health()?;
        if self.last_call.is_some() {
            return Err(Error::AfterLastCall);
        }
        self.is_poisoned = true;
        let result = work(self);
        self.is_poisoned = matches!(result, Err(Error::Internal(_)));
        result
    }

    /// Runs `work`, which searches, under the limits. It gets the counts at which they are reached,
    /// and says whether it got to its end.
    #[inline]
    fn limited<T>(
        &mut self,
        work: impl FnOnce(&mut Self, Limits) -> Result<(T, bool), Error>,
    ) -> Result<T, Error> {
        self.guarded(|solver| {
            let stop_condition = solver.stop_condition();
            solver.session.stop().set_condition(stop_condition);
            let result = work(solver, solver.limits.plus(solver.session.engine().statistics()));
            solver.session.stop().set_condition(None);
            if matches!(result, Ok((_, false))) && !solver.stays_stopped {
                solver.session.stop().lower();
            }
            solver.session.sync_proof()?;
            solver.admit_observed()?;
            result.map(|(value, _)| value)
        })
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Solver {
    fn clone(&self) -> Self {
        let session = match self.is_poisoned {
            true => Session::new(Job::default()),
            false => self.session.duplicate(Stop::default()),
        };
        let (vocabulary, last_call) = (self.vocabulary.clone(), self.last_call.clone());
        Self { session, vocabulary, last_call, terminate: None, literals: Vec::new(), ..*self }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        _ = self.finish_proof();
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("clauses", &self.clauses().len()).finish_non_exhaustive()
    }
}
