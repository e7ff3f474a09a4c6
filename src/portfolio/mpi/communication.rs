//! The communication thread, which works in rounds.
//!
//! In each round every rank merges its children's [`Bulletin`]s with its own, and sends the result to its
//! parent. Rank 0 answers with one [`Order`], which is passed down the tree to all.
//!
//! Invariant: every rank takes part in every round, whatever its solver is doing. So no worker waits
//! for the network, silence always means a lost rank, and no message is in flight after the last round.

use std::mem::take;
use std::thread;
use std::time::Duration;

use super::pool::{self, Pool};
use super::shared::{Shared, Stage};
use super::tree::Tree;
use super::wire::{Bulletin, Ending, Order, Wire};
use crate::common::Stop;

/// Between rounds, unless the formula or the end of the job is on its way.
const PAUSE: Duration = Duration::from_millis(10);
/// The formula is sent in pieces of 4 MB, so that no round takes long enough to look like a lost rank.
const PIECE_WORDS: usize = 1 << 20;
/// A rank that is still loading keeps no more than this of what the others send.
const MAX_WAITING_LITERALS: usize = 1 << 20;

pub struct CommunicationThread {
    tree: Tree,
    shared: Shared,
    stop: Stop,
    pool: Pool,
    buffer_words: usize,
    /// The pieces that rank 0 has yet to send.
    unsent: std::vec::IntoIter<u32>,
    received: Vec<u32>,
    has_dealt: bool,
    is_reached: bool,
}

impl CommunicationThread {
    pub fn new(tree: Tree, shared: Shared, stop: Stop) -> Self {
        let buffer_words = pool::buffer_words(tree.seat.weight());
        let (pool, unsent, received) = Default::default();
        Self { tree, shared, stop, pool, buffer_words, unsent, received, has_dealt: false, is_reached: false }
    }

    pub fn run(mut self) {
        loop {
            match self.round() {
                Order::Piece { words, is_last } => self.keep_piece(words, is_last),
                Order::Import(clauses) => {
                    self.deliver(&clauses);
                    thread::sleep(PAUSE);
                }
                Order::Halt => {
                    self.stop.raise();
                    thread::sleep(PAUSE / 10);
                }
                Order::Close => return self.stop.raise(),
            }
        }
    }

    fn round(&mut self) -> Order {
        let bulletin = self.gather();
        let words = match self.tree.seat.parent() {
            Some(parent) => {
                self.tree.send(parent, &bulletin.to_words());
                self.tree.receive(parent)
            }
            None => self.decide(bulletin).to_words(),
        };
        self.tree.seat.children().for_each(|child| self.tree.send(child, &words));
        Order::from_words(&words)
    }

    fn gather(&mut self) -> Bulletin {
        let seat = self.tree.seat;
        let below: Vec<_> =
            seat.children().map(|child| Bulletin::from_words(&self.tree.receive(child))).collect();
        let (exports, mut ending, mut totals) = {
            let mut state = self.shared.lock();
            (take(&mut state.exports), state.ending.take(), state.totals)
        };
        exports.iter().for_each(|message| self.pool.add_own(&message.packet, seat.rank));
        let mut reached = usize::from(self.is_reached);
        for bulletin in below {
            self.pool.add_buffer(&bulletin.clauses);
            ending = Ending::better(ending, bulletin.ending);
            totals = totals.zip(bulletin.totals).map(|(ours, theirs)| ours.plus(theirs));
            reached += bulletin.reached;
        }
        Bulletin { ending, totals, reached, clauses: self.pool.take_buffer(self.buffer_words) }
    }

    fn decide(&mut self, Bulletin { ending, totals, reached, clauses }: Bulletin) -> Order {
        let state = &mut *self.shared.lock();
        let summary = &mut state.summary;
        summary.ending = Ending::better(summary.ending.take(), ending);
        (summary.totals, summary.reached) = (totals, reached);
        if let Some(deal) = state.deal.take() {
            (self.unsent, self.has_dealt) = (deal.into_iter(), true);
        }
        if state.stage == Stage::Leaving {
            Order::Close
        } else if summary.ending.is_some() {
            Order::Halt
        } else if self.unsent.len() > 0 {
            self.pool.add_buffer(&clauses);
            let words = self.unsent.by_ref().take(PIECE_WORDS).collect();
            Order::Piece { words, is_last: self.unsent.len() == 0 }
        } else {
            let traffic = &mut summary.traffic;
            traffic.rounds += usize::from(self.has_dealt);
            traffic.words += clauses.len();
            traffic.most_words = traffic.most_words.max(clauses.len());
            Order::Import(clauses)
        }
    }

    fn keep_piece(&mut self, words: Vec<u32>, is_last: bool) {
        let is_dealer = self.tree.seat.parent().is_none();
        if !is_dealer {
            self.received.extend(words);
        }
        if is_last && is_dealer {
            self.unsent = Default::default();
        } else if is_last {
            self.shared.lock().deal = Some(take(&mut self.received));
        }
    }

    fn deliver(&mut self, clauses: &[u32]) {
        let imports = &mut self.shared.lock().imports;
        if imports.clauses.literals().len() < MAX_WAITING_LITERALS {
            pool::unpack(clauses, self.tree.seat.rank, imports);
            self.is_reached |= !imports.clauses.is_empty();
        }
    }
}
