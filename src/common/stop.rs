//! The flag that asks long work to end early.
//!
//! The command raises it from a thread of its own. The library starts no thread for it, so there the work
//! itself [polls](Stop::poll) a condition now and then, such as a deadline.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

pub type Condition = Box<dyn FnMut() -> bool + Send>;

const BY_REQUEST: u8 = 1;
const BY_CONDITION: u8 = 2;

/// A request to stop, shared by its clones. Every long loop looks at it.
#[derive(Clone, Default)]
pub struct Stop(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// Who has raised the flag, as bits.
    raised: AtomicU8,
    /// Spares the lock while there is no condition.
    has_condition: AtomicBool,
    condition: Mutex<Option<Condition>>,
}

impl Stop {
    /// About a tenth of a millisecond of work.
    pub const TICKS_BETWEEN_POLLS: u64 = 20_000;

    /// Asks everything that holds a clone to stop. Safe to call from a signal handler.
    pub fn raise(&self) {
        self.0.raised.fetch_or(BY_REQUEST, Ordering::Relaxed);
    }

    /// Withdraws the request.
    pub fn lower(&self) {
        self.0.raised.store(0, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.raised.load(Ordering::Relaxed) != 0
    }

    /// Sets what [`Stop::poll`] asks, and takes back what the condition before it has raised.
    pub fn set_condition(&self, condition: Option<Condition>) {
        if condition.is_some() || self.0.has_condition.load(Ordering::Relaxed) {
            self.0.has_condition.store(condition.is_some(), Ordering::Relaxed);
            self.0.raised.fetch_and(!BY_CONDITION, Ordering::Relaxed);
            *self.0.condition.lock().unwrap_or_else(PoisonError::into_inner) = condition;
        }
    }

    /// Raises the flag if the condition holds, and says whether the flag is raised.
    pub fn poll(&self) -> bool {
        if self.0.has_condition.load(Ordering::Relaxed) && !self.is_raised() {
            let mut condition = self.0.condition.lock().unwrap_or_else(PoisonError::into_inner);
            if condition.as_mut().is_some_and(|holds| holds()) {
                self.0.raised.fetch_or(BY_CONDITION, Ordering::Relaxed);
            }
        }
        self.is_raised()
    }
}

impl fmt::Debug for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Stop").field(&self.is_raised()).finish()
    }
}
