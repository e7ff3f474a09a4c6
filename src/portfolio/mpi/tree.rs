//! The ranks as a binary tree, and messages between neighbours in it.
//!
//! Invariant: every wait has a time limit, and sleeps between polls. MPI's blocking calls would spin on a
//! core that a worker needs.

use std::thread;
use std::time::{Duration, Instant};

use mpi::request::{Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};
use thiserror::Error;

/// A sleep lasts as long as the wait has so far, within these bounds. So a prompt answer is seen promptly.
const SHORTEST_NAP: Duration = Duration::from_micros(200);
const LONGEST_NAP: Duration = Duration::from_millis(1);
/// A longer nap means that the whole job was suspended, which is no fault of the neighbour's.
const LONGEST_COUNTED_NAP: Duration = Duration::from_millis(100);

/// Why a job cannot go on, nor be closed in order.
#[derive(Debug, Error)]
pub enum Breakdown {
    #[error("a rank is lost: rank {rank} has had no word from rank {neighbour} for {} s", .patience.as_secs_f64())]
    Silence { rank: usize, neighbour: usize, patience: Duration },
    #[error("a rank is lost: not all have joined the job")]
    Unopened,
    #[error("a rank is lost: MPI cannot close the job")]
    Unclosed,
    #[error("this MPI library does not allow threads")]
    NoThreads,
    #[error("internal error: the exchange between ranks failed")]
    Panic,
}

/// How long to wait for another rank, and what ends the process after that.
#[derive(Clone, Copy)]
pub struct Patience {
    pub limit: Duration,
    pub abort: fn(Breakdown) -> !,
}

impl Patience {
    pub(super) fn wait<T>(self, failure: Breakdown, mut poll: impl FnMut() -> Option<T>) -> T {
        let mut waited = Duration::ZERO;
        loop {
            // One call may only take a message off the network, for the next to find.
            if let Some(result) = poll().or_else(&mut poll) {
                return result;
            } else if waited > self.limit {
                (self.abort)(failure);
            }
            let start = Instant::now();
            thread::sleep(waited.clamp(SHORTEST_NAP, LONGEST_NAP));
            waited += start.elapsed().min(LONGEST_COUNTED_NAP);
        }
    }
}

/// A rank's place in the tree, whose root is rank 0.
#[derive(Clone, Copy)]
pub struct Seat {
    pub rank: usize,
    pub ranks: usize,
}

impl Seat {
    pub fn parent(self) -> Option<usize> {
        Some(self.rank.checked_sub(1)? / 2)
    }

    pub fn children(self) -> impl Iterator<Item = usize> {
        2 * self.rank + 1..self.ranks.min(2 * self.rank + 3)
    }

    /// How many ranks its subtree has, itself included.
    pub fn weight(self) -> usize {
        1 + self.children().map(|rank| Self { rank, ..self }.weight()).sum::<usize>()
    }
}

pub struct Tree {
    world: SimpleCommunicator,
    pub seat: Seat,
    patience: Patience,
}

impl Tree {
    pub fn new(world: SimpleCommunicator, patience: Patience) -> Self {
        let seat = Seat { rank: world.rank() as usize, ranks: world.size() as usize };
        Self { world, seat, patience }
    }

    /// Every rank's `number`, in order.
    pub fn gather(&self, number: usize) -> Vec<usize> {
        let mut numbers = vec![0; self.seat.ranks];
        mpi::request::scope(|scope| {
            self.complete(
                self.world.immediate_all_gather_into(scope, &number, &mut numbers[..]),
                Breakdown::Unopened,
            )
        });
        numbers
    }

    pub fn send(&self, neighbour: usize, words: &[u32]) {
        let process = self.world.process_at_rank(neighbour as i32);
        mpi::request::scope(|scope| {
            self.complete(process.immediate_send(scope, words), self.silence(neighbour))
        });
    }

    pub fn receive(&self, neighbour: usize) -> Vec<u32> {
        let process = self.world.process_at_rank(neighbour as i32);
        let (message, status) =
            self.patience.wait(self.silence(neighbour), || process.immediate_matched_probe());
        let mut words = vec![0; status.count(u32::equivalent_datatype()) as usize];
        mpi::request::scope(|scope| {
            self.complete(
                message.immediate_matched_receive_into(scope, &mut words[..]),
                self.silence(neighbour),
            )
        });
        words
    }

    fn complete<'a, D: ?Sized>(&self, request: Request<'a, D, impl Scope<'a>>, failure: Breakdown) {
        let mut pending = Some(request);
        self.patience
            .wait(failure, || pending.take()?.test().map_err(|request| pending = Some(request)).ok());
    }

    fn silence(&self, neighbour: usize) -> Breakdown {
        Breakdown::Silence { rank: self.seat.rank, neighbour, patience: self.patience.limit }
    }
}
