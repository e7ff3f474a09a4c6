//! When to restart: on rising glue in focused mode (Biere and Fröhlich, POS 2015), and by
//! reluctant doubling in stable mode.

use super::Search;
use super::branching::Heuristic;
use crate::engine::Options;
use crate::engine::store::Store;

/// An exponential moving average, corrected for its start at zero.
#[derive(Clone, Copy, Debug)]
pub struct Average {
    rate: f64,
    sum: f64,
    weight: f64,
}

impl Average {
    pub const fn over(window: f64) -> Self {
        Self { rate: 1.0 / window, sum: 0.0, weight: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, sample: f64) {
        self.sum += self.rate * (sample - self.sum);
        self.weight += self.rate * (1.0 - self.weight);
    }

    #[inline]
    pub fn value(&self) -> f64 {
        self.sum / self.weight.max(f64::MIN_POSITIVE)
    }
}

/// What one mode has seen of its conflicts.
#[derive(Clone, Copy, Debug)]
pub struct Averages {
    pub recent_glue: Average,
    pub glue: Average,
    pub decisions_per_conflict: Average,
}

impl Default for Averages {
    fn default() -> Self {
        Self {
            recent_glue: Average::over(33.0),
            glue: Average::over(1e5),
            decisions_per_conflict: Average::over(1e5),
        }
    }
}

/// The sequence starts again once a run is this many units long.
const LONGEST_RUN: u64 = 1024;

#[derive(Clone, Debug, Default)]
pub struct Restarts {
    earliest: u64,
    /// Knuth's pair, whose second number runs through 1, 1, 2, 1, 1, 2, 4 and so on.
    doubling: (u64, u64),
}

impl Restarts {
    #[inline]
    pub fn is_due(&self, conflicts: u64, stable: bool, averages: &Averages, options: &Options) -> bool {
        conflicts >= self.earliest
            && (stable
                || averages.recent_glue.value()
                    >= (1.0 + 0.01 * options.restart_margin as f64) * averages.glue.value())
    }

    pub fn begin_sequence(&mut self) {
        self.doubling = (0, 0);
    }

    pub fn schedule(&mut self, conflicts: u64, restarts: u64, stable: bool, options: &Options) {
        let wait = if stable {
            let (round, run) = self.doubling;
            self.doubling = match run {
                0 | LONGEST_RUN => (1, 1),
                _ if run == round & round.wrapping_neg() => (round + 1, 1),
                _ => (round, 2 * run),
            };
            self.doubling.1 * options.reluctant_interval as u64
        } else {
            options.restart_interval as u64 + (restarts + 10).ilog10() as u64 - 1
        };
        self.earliest = conflicts + wait;
    }
}

impl Search {
    #[inline]
    pub fn restart_is_due(&self, store: &Store, options: &Options) -> bool {
        let averages = &self.averages[self.mode.stable as usize];
        store.trail.level() as usize > self.assumptions.len()
            && self.restarts.is_due(store.statistics.conflicts, self.mode.stable, averages, options)
    }

    /// Keeps the decisions that would be made again.
    pub fn restart(&mut self, store: &mut Store, options: &Options) {
        let active = store.active();
        let Store { trail, statistics, .. } = store;
        let mut level = self.assumptions.len() as u32;
        if !self.mode.stable && trail.len() < active {
            let next = self.brancher.next(trail);
            let next = self.brancher.rank(next);
            while level < trail.level() && self.brancher.rank(trail.decision(level + 1).var()) > next {
                level += 1;
                statistics.reused_levels += 1;
            }
        }
        self.backtrack(trail, level);
        if self.mode.stable {
            self.brancher.consult_bandit(trail);
            statistics.chb_restarts += (self.brancher.heuristic() == Heuristic::Chb) as u64;
        }
        statistics.restarts += 1;
        self.restarts.schedule(statistics.conflicts, statistics.restarts, self.mode.stable, options);
    }
}
