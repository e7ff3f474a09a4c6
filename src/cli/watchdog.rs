//! A thread that holds a run to its limits on time and memory, and answers signals.
//!
//! Invariant: once a limit is passed, the process ends within the grace period, even if the command
//! is blocked on a pipe. First the stop flag is raised, and then [`ending::give_up`] answers and exits.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crate::common::Stop;
use anyhow::Context;

use super::ending::{self, Cause};
use super::machine;

/// How often the limits and signals are looked at.
const POLL: Duration = Duration::from_millis(10);
/// How long the command has to stop and give its own answer, with statistics.
const GRACE: Duration = Duration::from_millis(80);
/// The same at the memory limit. It is shorter, since memory can grow by gigabytes a second.
const MEMORY_GRACE: Duration = Duration::from_millis(10);
/// How long an answer may take to print before a signal ends the process as it would any other.
const PRINTING_GRACE: Duration = Duration::from_secs(1);
/// For how many polls in a row a reader may leave its pipe full, once the time is up.
const STALLED_POLLS: u32 = 8;
/// The default stack would count against a tight limit on address space.
const STACK_BYTES: usize = 1 << 17;

#[derive(Clone, Default)]
pub struct Watchdog {
    pub stop: Stop,
    signal: Arc<AtomicUsize>,
    cause: Arc<OnceLock<Cause>>,
}

impl Watchdog {
    /// With no bound on `memory`, it is what the machine can give.
    pub fn start(deadline: Option<Instant>, memory: Option<usize>) -> anyhow::Result<Self> {
        let watchdog = Self::default();
        for &signal in crate::platform::signals::STOPPING {
            signal_hook::flag::register_usize(signal, Arc::clone(&watchdog.signal), signal as usize)?;
        }
        let watcher = watchdog.clone();
        thread::Builder::new()
            .name("watchdog".to_owned())
            .stack_size(STACK_BYTES)
            .spawn(move || watcher.watch(deadline, memory))
            .context("cannot start a thread; raise the limit on memory or processes")?;
        Ok(watchdog)
    }

    /// Records a cause that the solver has met by itself.
    pub fn blame(&self, cause: Cause) {
        self.cause.get_or_init(|| cause);
    }

    /// Why the stop flag was raised, if the watchdog raised it.
    pub fn cause(&self) -> Option<Cause> {
        self.cause.get().copied()
    }

    fn watch(&self, deadline: Option<Instant>, memory: Option<usize>) {
        let cause = self.wait_for_cause(deadline, memory);
        self.cause.get_or_init(|| cause);
        self.stop.raise();
        thread::sleep(if cause == Cause::Memory { MEMORY_GRACE } else { GRACE });
        ending::give_up(cause);

        // The command is printing its answer, perhaps to a reader that never takes it.
        let mut stalled_polls = 0;
        while self.signal() == 0 {
            let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
            stalled_polls = if is_late && ending::is_stalled() { stalled_polls + 1 } else { 0 };
            if stalled_polls > STALLED_POLLS {
                ending::abandon_output();
            }
            thread::sleep(POLL);
        }
        thread::sleep(PRINTING_GRACE);
        signal_hook::low_level::emulate_default_handler(self.signal()).ok();
    }

    fn wait_for_cause(&self, deadline: Option<Instant>, memory: Option<usize>) -> Cause {
        // Most tiny runs end in this pause, and never pay for a look at the machine.
        thread::sleep(POLL / 2);
        let memory = memory.or_else(machine::usable_memory).unwrap_or(usize::MAX);
        loop {
            let left = deadline.map_or(POLL, |deadline| deadline.saturating_duration_since(Instant::now()));
            if self.signal() != 0 {
                return Cause::Signal;
            } else if left.is_zero() {
                return Cause::Time;
            } else if machine::peak_memory() > memory {
                return Cause::Memory;
            }
            thread::sleep(left.min(POLL));
        }
    }

    fn signal(&self) -> std::ffi::c_int {
        self.signal.load(Ordering::Relaxed) as std::ffi::c_int
    }
}
