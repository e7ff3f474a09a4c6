//! When a technique runs, and how much it may spend.

use super::store::Store;
use super::{Options, Statistics};

/// The length of the `count`th interval: `base · count · log₁₀(count + 9)^power`.
pub fn stretch(base: u32, count: u64, power: i32) -> u64 {
    (base as f64 * count as f64 * libm::log10(count as f64 + 9.0).powi(power)) as u64
}

/// An event that recurs after ever more conflicts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timer {
    pub count: u64,
    next: Option<u64>,
}

impl Timer {
    #[inline]
    pub fn is_due(&self, conflicts: u64, base: u32) -> bool {
        conflicts >= self.next.unwrap_or(base as u64)
    }

    pub fn rewind(&mut self, conflicts: u64, base: u32, power: i32) {
        self.count += 1;
        self.next = Some(conflicts + stretch(base, self.count, power).max(1));
    }
}

/// A technique's share of the effort of the search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    search_ticks_at_last_run: u64,
}

impl Share {
    /// Whether the search has done enough, since the last run, to pay for passes over all clauses.
    pub fn covers_a_pass(&self, store: &Store, options: &Options) -> bool {
        let since = store.statistics.search_ticks - self.search_ticks_at_last_run;
        since >= options.round_spacing as u64 * store.clauses.formula_size() as u64
    }

    /// The ticks earned since the last call.
    pub fn draw(&mut self, per_mille: u32, statistics: &Statistics, options: &Options) -> u64 {
        let since = statistics.search_ticks
            - std::mem::replace(&mut self.search_ticks_at_last_run, statistics.search_ticks);
        since.max(1000 * options.least_effort as u64) / 1000 * per_mille as u64
    }
}

/// Skips more and more turns of a technique that finds nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backoff {
    delay: u32,
    skips_left: u32,
}

impl Backoff {
    /// Whether the technique takes this turn.
    pub fn take_turn(&mut self) -> bool {
        let skipped = self.skips_left > 0;
        self.skips_left -= skipped as u32;
        !skipped
    }

    /// Notes how the turn went, and passes that on.
    pub fn report(&mut self, success: bool) -> bool {
        self.delay = if success { self.delay / 2 } else { self.delay + 1 };
        self.skips_left = self.delay;
        success
    }
}

/// Simplification is priced as if the search were to take at least this long: some ten seconds.
const LEAST_HORIZON: u64 = 500_000_000;
/// A search that has run for long is expected to need this many times as much.
const HORIZON_GROWTH: u64 = 4;
/// In a small formula a variable's share would be more than any proof for it should cost.
const MAX_WORTH: u64 = 30_000;

/// The ticks that the search is expected to take.
pub fn horizon(store: &Store) -> u64 {
    LEAST_HORIZON.max(HORIZON_GROWTH * store.statistics.search_ticks)
}

/// What a technique earns by removing a variable: that variable's share of the expected search. So a
/// technique that keeps finding something can finish, and all its earnings together are bounded.
pub fn worth_of_a_variable(store: &Store) -> u64 {
    (horizon(store) / store.active().max(1) as u64).min(MAX_WORTH)
}

/// One worker's part of the work that all workers would otherwise repeat.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub worker: usize,
    pub workers: usize,
}

impl Default for Part {
    fn default() -> Self {
        Self { worker: 0, workers: 1 }
    }
}

impl Part {
    pub fn has(self, item: usize) -> bool {
        item % self.workers == self.worker
    }
}
