//! Where a rank's solver and its communication thread leave things for each other.
//!
//! Invariant: nobody calls MPI or searches while holding the lock.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::wire::{Ending, Totals};
use crate::engine::Packet;
use crate::portfolio::sharing::Message;

/// Between two looks at the state: short beside a round, and long enough to cost no processor time.
const NAP: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Open,
    /// Rank 0 wants the next round to be the last.
    Leaving,
    /// The last round is over.
    Closing,
    Closed,
}

/// The buffers of clauses that rank 0 has sent down.
#[derive(Clone, Copy, Default)]
pub struct Traffic {
    pub rounds: usize,
    pub words: usize,
    pub most_words: usize,
}

/// What rank 0 knows of the whole job.
#[derive(Clone, Default)]
pub struct Summary {
    pub ending: Option<Ending>,
    /// Present once the workers of all ranks have ended.
    pub totals: Option<Totals>,
    pub reached: usize,
    pub traffic: Traffic,
}

#[derive(Default)]
pub struct SharedState {
    pub stage: Stage,
    /// Left by the solver on rank 0, and by the communication thread elsewhere.
    pub deal: Option<Vec<u32>>,
    pub exports: Vec<Arc<Message>>,
    pub imports: Packet,
    /// The solver leaves these two together, and the communication thread takes only the first away.
    pub ending: Option<Ending>,
    pub totals: Option<Totals>,
    pub summary: Summary,
}

#[derive(Clone, Default)]
pub struct Shared(Arc<Mutex<SharedState>>);

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, SharedState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Needs no limit of its own: the communication thread ends the process if the rounds stall.
    pub fn wait_until(&self, is_ready: impl Fn(&SharedState) -> bool) -> MutexGuard<'_, SharedState> {
        loop {
            if let Some(state) = Some(self.lock()).filter(|state| is_ready(state)) {
                return state;
            }
            thread::sleep(NAP);
        }
    }
}
