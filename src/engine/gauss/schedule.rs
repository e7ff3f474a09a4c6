//! When the clauses are searched for XORs, and when a matrix is dropped.
//!
//! A search for XORs, a *look*, takes a pass over the clauses. One comes early, and one soon after clauses
//! that could spell an XOR have been added. The others grow ever rarer.

use super::system::System;
use crate::cnf::Lit;
use crate::engine::Options;
use crate::engine::store::Store;
use crate::xor::{MAX_LENGTH, set_key};

/// From one regular look to the next, the conflicts grow by this factor.
const GROWTH: u64 = 8;
/// A look costs about this part of the ticks that `round-spacing` puts between other passes.
const LOOKS_PER_SPACING: u64 = 8;
/// An XOR of three variables is this many clauses over the same ones.
const CLAUSES_OF_AN_XOR: u32 = 4;
/// A matrix that has a part in fewer conflicts than one in this many is dropped, however cheap it is.
const CONFLICTS_PER_USE: u64 = 8;

/// The search's counts at some time.
#[derive(Clone, Copy, Debug, Default)]
struct Moment {
    conflicts: u64,
    ticks: u64,
}

impl Moment {
    fn now(store: &Store) -> Self {
        Self { conflicts: store.statistics.conflicts, ticks: store.statistics.search_ticks }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Schedule {
    last_look: Option<Moment>,
    last_review: Moment,
    /// The conflicts at the last regular look.
    last_regular_look: u64,
    /// Whether new XORs are likely, and how many looks in a row have found none.
    expects_xors: bool,
    misses: u32,
    /// The variables of the last clause that was added, as a hash, and how many in a row have had them.
    last_variables: u64,
    repeats: u32,
}

impl Schedule {
    /// Notes a clause that is added between calls.
    pub fn note_clause(&mut self, clause: &[Lit]) {
        if (3..=MAX_LENGTH).contains(&clause.len()) {
            let variables = set_key(clause.iter().map(|lit| lit.var()));
            let is_repeat = std::mem::replace(&mut self.last_variables, variables) == variables;
            self.repeats = if is_repeat { self.repeats.saturating_add(1) } else { 1 };
            self.expects_xors |= self.repeats >= CLAUSES_OF_AN_XOR;
        }
    }

    pub fn expect_xors(&mut self) {
        self.expects_xors = true;
    }

    #[inline]
    pub fn look_is_due(&self, store: &Store, options: &Options) -> bool {
        let pass = || u64::from(options.round_spacing) * store.clauses.formula_size() as u64;
        let Some(last) = self.last_look else {
            let ticks = store.statistics.search_ticks.max(1000 * u64::from(options.least_effort) / 4);
            return ticks >= pass() / LOOKS_PER_SPACING;
        };
        let ticks = store.statistics.search_ticks - last.ticks;
        if self.expects_xors && ticks >> self.misses >= pass() / LOOKS_PER_SPACING {
            return true;
        }
        // It waits for level zero, so that a look that finds nothing leaves the search as it was.
        store.trail.level() == 0 && self.regular_look_is_due(store, options) && ticks >= pass()
    }

    #[inline]
    fn regular_look_is_due(&self, store: &Store, options: &Options) -> bool {
        store.statistics.conflicts >= (GROWTH * self.last_regular_look).max(options.gauss_interval.into())
    }

    /// Notes that a look begins, and says whether it may make matrices on trial. The first comes before
    /// simplification, which their frozen variables would hinder.
    pub fn begin_look(&mut self, store: &Store, options: &Options) -> bool {
        if self.regular_look_is_due(store, options) {
            self.last_regular_look = store.statistics.conflicts;
        }
        self.expects_xors = false;
        self.last_look.replace(Moment::now(store)).is_some()
    }

    pub fn end_look(&mut self, has_found: bool, store: &Store) {
        self.misses = if has_found { 0 } else { (self.misses + 1).min(u32::BITS) };
        if has_found {
            self.last_review = Moment::now(store);
        }
    }

    #[inline]
    pub fn review_is_due(&self, store: &Store, options: &Options) -> bool {
        store.trail.level() == 0
            && 2 * (store.statistics.conflicts - self.last_review.conflicts) >= options.gauss_interval.into()
    }

    /// Drops each matrix on trial whose share of the conflicts is less than its share of the ticks. Returns
    /// how many columns the dense ones have that had a part in most conflicts.
    pub fn review(&mut self, systems: &mut Vec<System>, store: &Store) -> usize {
        let mut leading_columns = 0;
        let (now, last) = (Moment::now(store), std::mem::replace(&mut self.last_review, Moment::now(store)));
        systems.retain_mut(|system| {
            let gain = std::mem::take(&mut system.conflicts) as f64 / (now.conflicts - last.conflicts) as f64;
            let cost = std::mem::take(&mut system.ticks) as f64 / (now.ticks - last.ticks).max(1) as f64;
            log::debug!(
                "gauss: {} columns, in {gain:.2} of the conflicts, for {cost:.2} of the ticks",
                system.externals.len()
            );
            leading_columns +=
                if !system.owned.is_empty() && gain > 0.5 { system.externals.len() } else { 0 };
            !system.owned.is_empty() || gain >= cost.max(1.0 / CONFLICTS_PER_USE as f64)
        });
        leading_columns
    }
}
