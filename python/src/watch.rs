//! What a running call shares with Python's side: Ctrl-C, an exception in a callback, `interrupt()`, and what a
//! propagator may ask of its solver.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Looking for signals needs the GIL, for which a busy Python thread makes the search wait 5 ms.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct Watch {
    /// As in PySAT, it stays set until it is cleared.
    pub is_interrupted: AtomicBool,
    /// Whether the running call is one that may end without an answer.
    pub is_limited: AtomicBool,
    pub is_propagator_paused: AtomicBool,
    decisions: Mutex<HashSet<i32>>,
    /// Spares the lock.
    has_exception: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Watch {
    pub fn condition(self: Arc<Self>) -> impl FnMut() -> bool + Send {
        let mut last_look = Instant::now();
        move || {
            if last_look.elapsed() >= SIGNAL_PERIOD {
                Python::attach(|py| py.check_signals().unwrap_or_else(|exception| self.raise(exception)));
                last_look = Instant::now();
            }
            self.has_exception()
                || self.is_limited.load(Ordering::Relaxed) && self.is_interrupted.load(Ordering::Relaxed)
        }
    }

    /// The observed variables whose values are decisions.
    pub fn decisions(&self) -> MutexGuard<'_, HashSet<i32>> {
        self.decisions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_exception(&self) -> bool {
        self.has_exception.load(Ordering::Relaxed)
    }

    /// Keeps the first exception for the end of the call.
    pub fn raise(&self, exception: PyErr) {
        self.has_exception.store(true, Ordering::Relaxed);
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(exception);
    }

    pub fn take_exception(&self) -> PyResult<()> {
        if !self.has_exception.swap(false, Ordering::Relaxed) {
            return Ok(());
        }
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }
}
