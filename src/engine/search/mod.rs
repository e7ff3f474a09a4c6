//! The moves of the CDCL search: propagate, learn, decide, restart. The engine's loop orders them.

mod analyze;
mod bandit;
mod branching;
mod decide;
mod learn;
pub mod lucky;
mod minimize;
mod mode;
mod order;
mod phases;
mod reduce;
mod rephase;
mod restart;
mod tiers;

pub use decide::Decision;
pub use tiers::Tiers;

use std::cmp::Reverse;

use fastrand::Rng;

use super::schedule::Timer;
use super::store::{ClauseRef, Conflict, Kind, Reason, Store, Trail, propagate};
use super::{Options, StaticRule};
use crate::cnf::{Lit, Var, VarMap};
use analyze::Analyzer;
use branching::Brancher;
use learn::RecentClauses;
use mode::Mode;
use phases::Phases;
use reduce::Reducer;
use rephase::Rephaser;
use restart::{Averages, Restarts};

#[derive(Clone, Debug)]
pub struct Search {
    pub assumptions: Vec<Lit>,
    pub phases: Phases,
    pub tiers: Tiers,
    pub mode: Mode,
    pub reducer: Reducer,
    pub rng: Rng,
    brancher: Brancher,
    analyzer: Analyzer,
    recent: RecentClauses,
    restarts: Restarts,
    rephaser: Rephaser,
    reorder_timer: Timer,
    random_timer: Timer,
    /// Decisions are random until this many conflicts.
    random_until: u64,
    /// Of focused and of stable mode.
    averages: [Averages; 2],
    decisions_at_conflict: u64,
    scratch: Vec<Lit>,
}

impl Search {
    pub fn new(seed: u64) -> Self {
        Self {
            assumptions: Vec::new(),
            phases: Phases::default(),
            tiers: Tiers::default(),
            mode: Mode::default(),
            reducer: Reducer::default(),
            rng: Rng::with_seed(seed),
            brancher: Brancher::default(),
            analyzer: Analyzer::default(),
            recent: RecentClauses::default(),
            restarts: Restarts::default(),
            rephaser: Rephaser::default(),
            reorder_timer: Timer::default(),
            random_timer: Timer::default(),
            random_until: 0,
            averages: Default::default(),
            decisions_at_conflict: 0,
            scratch: Vec::new(),
        }
    }

    /// Takes in the variables that the store has gained.
    pub fn grow(&mut self, store: &Store, options: &Options) {
        if self.phases.saved.variables() < store.variables() {
            self.phases.resize(store.variables(), options.phase);
            self.brancher.resize(store.variables());
            self.analyzer.resize(store.variables());
        }
    }

    /// As [`Search::grow`], for added variables, which are decided last.
    pub fn grow_behind(&mut self, store: &Store, options: &Options) {
        let known = self.phases.saved.variables();
        if known < store.variables() {
            self.grow(store, options);
            self.brancher.postpone_from(known);
        }
    }

    pub fn renumber(&mut self, survivors: &[Var], new_of: &VarMap<Var>, trail: &Trail) {
        self.phases.renumber(survivors);
        self.brancher.renumber(survivors, new_of, trail);
        self.analyzer.resize(survivors.len());
    }

    /// Applies the options that say how the search begins.
    pub fn start(&mut self, store: &Store, options: &Options) {
        if options.order != StaticRule::Index {
            let weights = order::variable_weights(store, options.order);
            self.brancher.sort_queue(&weights);
            self.brancher.add_to_scores(&weights);
        }
        if options.phases != StaticRule::Index {
            let weights = order::literal_weights(store, options.phases);
            Var::range(store.variables()).for_each(|var| {
                self.phases.prefer(var.lit(weights[var.positive()] >= weights[var.negative()]))
            });
        }
        self.mode.start(&store.statistics, options);
        self.enter_mode(store, options);
    }

    /// The tenth of the variables that the search would decide first. Eliminating one of these would throw
    /// away what it is learning just now.
    pub fn busiest_variables(&mut self, store: &Store) -> VarMap<bool> {
        let mut ranked =
            Vec::from_iter(store.trail.free_variables().map(|var| (Reverse(self.brancher.rank(var)), var)));
        let (mut busiest, count) = (VarMap::filled(store.variables(), false), ranked.len() / 10);
        if count > 0 {
            ranked.select_nth_unstable(count).0.iter().for_each(|&(_, var)| busiest[var] = true);
        }
        busiest
    }

    pub fn average_glue(&self) -> f64 {
        self.averages[self.mode.stable as usize].glue.value()
    }

    #[inline]
    pub fn propagate(&mut self, store: &mut Store) -> Option<Conflict> {
        let Store { trail, clauses, statistics, .. } = store;
        let before = trail.propagated();
        let conflict = propagate(trail, clauses, ClauseRef::NONE, &mut statistics.search_ticks);
        statistics.propagations += (trail.propagated() - before) as u64;
        self.brancher.note_propagation(&trail.literals()[before..], conflict.is_some());
        conflict
    }

    pub fn backtrack(&mut self, trail: &mut Trail, level: u32) {
        let saved = &mut self.phases.saved;
        self.brancher.backtrack(trail, level, |lit| saved[lit.var()] = lit.is_positive());
    }

    pub fn switch_mode(&mut self, store: &mut Store, options: &Options) {
        self.backtrack(&mut store.trail, self.assumptions.len() as u32);
        self.mode.switch(&mut store.statistics, options);
        self.enter_mode(store, options);
    }

    fn enter_mode(&mut self, store: &Store, options: &Options) {
        self.tiers.stable = self.mode.stable;
        self.brancher.enter_mode(self.mode.stable, options, &store.trail);
        self.restarts.begin_sequence();
        self.restarts.schedule(
            store.statistics.conflicts,
            store.statistics.restarts,
            self.mode.stable,
            options,
        );
    }

    /// Stores a clause from outside, which is in the proof, undoing as little as possible.
    pub fn insert(&mut self, clause: &mut [Lit], kind: Kind, store: &mut Store) -> Option<ClauseRef> {
        if clause.len() < 2 {
            self.backtrack(&mut store.trail, 0);
            return store.insert(clause, kind);
        }
        let trail = &mut store.trail;
        if trail.level() > 0 {
            clause.sort_by_key(|&lit| {
                Reverse(if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX })
            });
        }
        let (first, second) = (clause[0], clause[1]);
        let satisfied_in_time = trail.is_true(first) && trail.level_of(first) <= trail.level_of(second);
        if trail.is_false(second) && !satisfied_in_time {
            let tied = trail.is_false(first) && trail.level_of(first) == trail.level_of(second);
            self.backtrack(trail, trail.level_of(second) - tied as u32);
        }
        let reference = store.insert(clause, kind);
        if store.trail.is_false(second) && store.trail.is_free(first) {
            let reason = reference.map_or(Reason::Binary(second), Reason::Long);
            store.trail.assign(first, store.trail.level_of(second), reason);
        }
        reference
    }
}
