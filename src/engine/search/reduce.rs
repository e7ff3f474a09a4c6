//! Reduction: forgets the learned clauses that are least likely to be used again.
//!
//! A clause's *glue* is the number of decision levels among its literals, and low glue predicts use. A clause of
//! the first tier stays while it has been used in the last 31 reductions, and one of the second tier if it was
//! used in the last two. Of the others, most go, those of high glue and great length first.

use std::cmp::Reverse;

use super::tiers::Tiers;
use crate::engine::Options;
use crate::engine::store::{JUST_USED, Store};

/// The interval grows as this power of the number of reductions. With the usual square root, refutations of a
/// million conflicts forget clauses that they need again.
const INTERVAL_POWER: f64 = 0.6;
/// Taking new units out of the clauses rebuilds all watches, which waits until the search has spent this much.
const REBUILD_TICKS_PER_CLAUSE: u64 = 100;

#[derive(Clone, Debug, Default)]
pub struct Reducer {
    last: u64,
    wait: f64,
    ticks_at_rebuild: u64,
}

impl Reducer {
    pub fn is_due(&self, store: &Store, options: &Options) -> bool {
        (store.statistics.conflicts - self.last) as f64 >= options.reduce_interval as f64 * self.wait.max(1.0)
    }

    /// Runs at level zero.
    pub fn run(&mut self, store: &mut Store, tiers: &mut Tiers) {
        store.statistics.reductions += 1;
        let count = store.statistics.reductions as f64;
        (self.last, self.wait) = (store.statistics.conflicts, libm::pow(count, INTERVAL_POWER));
        if !store.settle() {
            return;
        }
        tiers.update_limits();

        let arena = &mut store.clauses.arena;
        let mut candidates = Vec::new();
        let mut cursor = arena.settled();
        while let Some(reference) = arena.next(&mut cursor) {
            let clause = &mut arena[reference];
            if !clause.is_learned() {
                continue;
            }
            let used = clause.used();
            clause.set_used(used.saturating_sub(1));
            let protected = match tiers.tier(clause.glue()) {
                0 => used > 0,
                1 => used >= JUST_USED - 1,
                _ => false,
            };
            if !protected {
                candidates.push((Reverse((clause.glue(), clause.len() as u32)), reference));
            }
        }

        // The share that goes rises from a half towards nine tenths.
        let doomed = (candidates.len() as f64 * (0.9 - 0.4 / libm::log10(count + 9.0))) as usize;
        if doomed < candidates.len() {
            candidates.select_nth_unstable(doomed);
        }
        candidates[..doomed].iter().for_each(|&(_, reference)| store.delete(reference));
        store.statistics.reduced_clauses += doomed as u64;
        let since = store.statistics.search_ticks - self.ticks_at_rebuild;
        if since >= REBUILD_TICKS_PER_CLAUSE * store.clauses.formula_size() as u64 {
            self.ticks_at_rebuild = store.statistics.search_ticks;
            store.collect();
        } else {
            store.collect_deleted();
        }
    }
}
