//! Simplification before and during the search, in two kinds of round: probing keeps the formula
//! equivalent, and elimination removes variables.
//!
//! Each technique starts and ends at level zero with all units propagated.

mod backbone;
mod classes;
mod congruence;
mod duplicates;
mod eliminate;
mod environment;
mod factor;
mod fraig;
mod gates;
mod lemmas;
mod probe;
mod subsolver;
mod substitute;
mod subsume;
mod sweep;
mod transitive;
mod vivify;

use fastrand::Rng;

use super::Options;
use super::schedule::{Backoff, Part, Share, Timer, horizon};
use super::search::Tiers;
use super::store::Store;
use crate::cnf::VarMap;
use crate::platform::Instant;
use crate::proof::Tracer;
use backbone::Backbone;
use eliminate::EliminationLimits;
use gates::Gates;
use probe::Prober;
use sweep::Sweeper;
use transitive::Transitive;

/// The most clauses of a variable that elimination tries, before the search and during it.
const EARLY_CLAUSES: usize = 20;
const MAX_CLAUSES: usize = 2000;
/// Enough for subsumption to look at every clause once, so that no copy of a merged gate stays.
const MERGED_GATE_TICKS_PER_CLAUSE: u64 = 20;
/// Substitution rewrites all watches, which fewer merges than one in this many variables do not repay.
const VARIABLES_PER_MERGE: usize = 10_000;
/// If sweeping removes more than one variable in this many, the gates are compared again.
const REPEAT_AFTER_ONE_IN: usize = 50;
/// Setting up a circuit costs some 15 ticks for each clause. It waits until that is a tenth of the expected search.
const FRAIG_HORIZON_PER_CLAUSE: u64 = 150;
/// Before the search only large products are factored, such as pairwise at-most-one constraints, which slow
/// down everything else. Small ones would hide gates from elimination.
const EARLY_SAVING: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Simplifier {
    pub part: Part,
    probing_timer: Timer,
    probing_share: Share,
    elimination_timer: Timer,
    elimination_share: Share,
    /// How many clauses eliminating a variable may add. It doubles whenever no candidate is left.
    growth: u32,
    congruence_backoff: Backoff,
    fraig_backoff: Backoff,
    direction: fraig::Direction,
    backbone: Backbone,
    prober: Prober,
    transitive: Transitive,
    sweeper: Sweeper,
}

/// Runs one technique on a refreshed store, if it is switched on, and books its time.
fn attempt<T: Default>(
    enabled: bool,
    name: &'static str,
    store: &mut Store,
    technique: impl FnOnce(&mut Store) -> T,
) -> T {
    attempt_unrefreshed(
        enabled,
        name,
        store,
        |store| if store.refresh() { technique(store) } else { T::default() },
    )
}

/// As [`attempt`], for a technique that passes over fixed variables by itself. It spares a rebuilding of all watches.
fn attempt_unrefreshed<T: Default>(
    enabled: bool,
    name: &'static str,
    store: &mut Store,
    technique: impl FnOnce(&mut Store) -> T,
) -> T {
    if !enabled || store.is_done() {
        return T::default();
    }
    let (start, ticks) = (Instant::now(), store.statistics.simplify_ticks);
    let result = if store.settle() { technique(store) } else { T::default() };
    store.statistics.profile.add_since(name, start);
    let (ticks, clauses) = (store.statistics.simplify_ticks - ticks, store.clauses.formula_size());
    log::debug!("{name}: {ticks} ticks, leaving {} variables and {clauses} clauses", store.active());
    result
}

/// As [`attempt`], for a technique that changes clauses in place.
fn attempt_unwatched(
    enabled: bool,
    name: &'static str,
    store: &mut Store,
    technique: impl FnOnce(&mut Store),
) {
    attempt(enabled, name, store, |store| {
        store.unwatch_all();
        technique(store);
        store.rewatch_all();
    });
}

/// Allows the next technique its part of the `earned` ticks.
fn allow(earned: u64, per_mille: u32, store: &mut Store) -> &mut Store {
    store.allow(earned / 1000 * per_mille as u64);
    store
}

/// Whether so many merges should be substituted at once. Otherwise the next round begins with that.
fn is_worth_a_pass(merges: usize, store: &Store) -> bool {
    merges > store.active() / VARIABLES_PER_MERGE
}

impl Simplifier {
    pub fn preprocess(&mut self, store: &mut Store, options: &Options) {
        let earned = self.probing_share.draw(1000, &store.statistics, options);
        self.merge_equivalents(earned, store, options);
        attempt_unrefreshed(options.backbone, "backbone", store, |store| {
            self.backbone.run(allow(earned, options.probe_effort, store))
        });
        self.sweep(earned, store, options);
        Self::factor(EARLY_SAVING, earned, store, options);
        // Smaller products are still to be found.
        store.flags.values_mut().iter_mut().for_each(|flags| flags.factor_due = true);
        let spared = VarMap::filled(store.variables(), false);
        let cheap = EliminationLimits {
            clauses: if options.eliminate && options.eliminate_early { EARLY_CLAUSES } else { 0 },
            growth: 0,
            definitions: false,
            // Resolving a long clause with many binary ones would destroy the at-most-one
            // constraints that counting looks for in the simplified formula.
            may_swell: false,
        };
        attempt_unwatched(
            options.subsume || options.pure || cheap.clauses > 0,
            "eliminate",
            store,
            |store| {
                if options.subsume {
                    subsume::run(allow(earned, options.subsume_effort, store));
                }
                eliminate::run(allow(earned, options.eliminate_effort, store), cheap, &spared, options);
            },
        );
    }

    pub fn probing_is_due(&self, store: &Store, options: &Options) -> bool {
        options.inprocess
            && self.probing_timer.is_due(store.statistics.conflicts, options.probe_interval)
            && self.probing_share.covers_a_pass(store, options)
    }

    pub fn probing_round(&mut self, store: &mut Store, tiers: &Tiers, options: &Options) {
        store.statistics.probing_rounds += 1;
        let earned = self.probing_share.draw(1000, &store.statistics, options);
        self.merge_equivalents(earned, store, options);
        attempt_unrefreshed(options.backbone, "backbone", store, |store| {
            self.backbone.run(allow(earned, options.probe_effort, store))
        });
        attempt_unrefreshed(options.probe, "probe", store, |store| {
            self.prober.run(allow(earned, options.probe_effort, store))
        });
        attempt_unrefreshed(options.vivify, "vivify", store, |store| {
            vivify::run(store, tiers, earned / 1000 * options.vivify_effort as u64)
        });
        self.sweep(earned, store, options);
        attempt(options.transitive, "transitive", store, |store| {
            duplicates::run(store);
            if store.refresh() {
                self.transitive.run(allow(earned, options.probe_effort, store));
            }
        });
        // A large formula waits for one round of elimination for each digit beyond 9,999 variables,
        // since elimination shrinks it far more cheaply.
        if u64::from(store.active().max(1).ilog10()) <= self.elimination_timer.count + 3 {
            Self::factor(self.growth as usize, earned, store, options);
        }
        self.probing_timer.rewind(store.statistics.conflicts, options.probe_interval, 3);
    }

    fn merge_equivalents(&mut self, earned: u64, store: &mut Store, options: &Options) {
        Self::substitute(store, options);
        // The gates serve again unless clauses are rewritten.
        let mut gates = None;
        let congruent = options.congruence && self.congruence_backoff.take_turn();
        let merges = attempt(congruent, "congruence", store, |store| {
            let gates = gates.insert(Gates::extract(store));
            congruence::run(store, gates)
        });
        if congruent {
            self.congruence_backoff.report(merges > 0);
        }
        if is_worth_a_pass(merges, store) {
            gates = None;
            Self::remove_merged_gates(earned, store, options);
        }
        let merges = attempt(options.fraig, "fraig", store, |store| {
            self.fraig(gates, earned / 1000 * u64::from(options.fraig_effort), store, options)
        });
        if is_worth_a_pass(merges, store) {
            Self::remove_merged_gates(earned, store, options);
        }
    }

    /// Returns how many nodes it has merged. Workers take the rounds in turn.
    fn fraig(&mut self, gates: Option<Gates>, ticks: u64, store: &mut Store, options: &Options) -> usize {
        if !self.part.has(store.statistics.probing_rounds as usize) || !self.fraig_backoff.take_turn() {
            return 0;
        }
        let mut rng = Rng::with_seed(options.seed.wrapping_add(store.statistics.conflicts));
        self.direction.improve(gates, ticks, &mut rng, store);
        if FRAIG_HORIZON_PER_CLAUSE * store.clauses.formula_size() as u64 > horizon(store) {
            return 0;
        }
        let merges = fraig::run(store, &mut self.direction, ticks, rng);
        self.fraig_backoff.report(merges > 0);
        merges
    }

    /// Of two merged gates, one's clauses become copies of the other's.
    fn remove_merged_gates(earned: u64, store: &mut Store, options: &Options) {
        Self::substitute(store, options);
        attempt_unwatched(options.subsume, "subsume", store, |store| {
            store.allow(earned / 10 + MERGED_GATE_TICKS_PER_CLAUSE * store.clauses.formula_size() as u64);
            subsume::run(store);
        });
    }

    fn substitute(store: &mut Store, options: &Options) {
        attempt(options.substitute, "substitute", store, |store| {
            if substitute::run(store) && !store.is_done() {
                duplicates::run(store);
            }
        });
    }

    fn sweep(&mut self, earned: u64, store: &mut Store, options: &Options) {
        let (seed, active) = (options.seed.wrapping_add(store.statistics.conflicts), store.active());
        let found = attempt_unrefreshed(options.sweep, "sweep", store, |store| {
            self.sweeper.run(allow(earned, options.sweep_effort, store), self.part, seed)
        });
        if is_worth_a_pass(found, store) {
            Self::substitute(store, options);
        }
        // Merged variables make further gates alike.
        if REPEAT_AFTER_ONE_IN * (active - store.active()) > active {
            self.merge_equivalents(earned, store, options);
        }
    }

    fn factor(least_saving: usize, earned: u64, store: &mut Store, options: &Options) {
        // In the proof of an incremental run, a later clause could take an added variable's number.
        let is_provable = |proof: &Tracer| proof.format().has_rat() && !store.incremental;
        let allowed = options.factor && store.trace.proof.as_ref().is_none_or(is_provable);
        attempt_unwatched(allowed, "factor", store, |store| {
            duplicates::run(store);
            factor::run(allow(earned, options.factor_effort, store), least_saving);
        });
    }

    pub fn elimination_is_due(&self, store: &Store, options: &Options) -> bool {
        options.inprocess
            && self.elimination_timer.is_due(store.statistics.conflicts, options.eliminate_interval)
            && self.elimination_share.covers_a_pass(store, options)
    }

    /// The `spared` variables stay.
    pub fn elimination_round(&mut self, store: &mut Store, spared: &VarMap<bool>, options: &Options) {
        store.statistics.elimination_rounds += 1;
        let earned = self.elimination_share.draw(1000, &store.statistics, options);
        let limits = EliminationLimits {
            clauses: if options.eliminate { MAX_CLAUSES } else { 0 },
            growth: self.growth as usize,
            definitions: options.definitions,
            may_swell: true,
        };
        let mut complete = false;
        attempt(options.eliminate, "eliminate", store, duplicates::run);
        for _ in 0..2 {
            let active = store.active();
            attempt_unwatched(true, "eliminate", store, |store| {
                if options.subsume {
                    subsume::run(allow(earned, options.subsume_effort, store));
                }
                complete =
                    eliminate::run(allow(earned, options.eliminate_effort, store), limits, spared, options);
            });
            if store.active() == active {
                break;
            }
        }
        if complete && self.growth < options.eliminate_bound {
            self.growth = (2 * self.growth).clamp(1, options.eliminate_bound);
            store.flags.values_mut().iter_mut().for_each(|flags| flags.lost_clause = true);
        }
        self.elimination_timer.rewind(store.statistics.conflicts, options.eliminate_interval, 2);
    }
}
