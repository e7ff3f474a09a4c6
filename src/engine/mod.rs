//! One incremental CDCL search, with simplification between its steps.
//!
//! The engine knows nothing of threads: [`Engine::run`] returns after a given number of ticks, and the caller
//! does what it likes before it calls again. It reads the clock only for the time profile, so no decision
//! depends on time.

mod assumptions;
mod exchange;
mod findings;
pub(crate) mod gauss;
mod guidance;
#[cfg(feature = "mpi")]
mod hand_over;
mod heap;
mod hook;
mod interface;
pub(crate) mod lookahead;
mod options;
mod queue;
mod schedule;
mod search;
mod simplify;
mod statistics;
mod store;
#[cfg(all(test, feature = "cli"))]
pub mod tests;
mod walk;

pub use hook::{Propagator, Retention};
pub use options::{Branching, Modes, Options, StaticRule, Targets};
pub use statistics::{Progress, Statistics};
pub use store::{Kind, Packet};
pub(crate) use walk::Walker;

use crate::cnf::Lit;
use crate::platform::Instant;
use search::{Decision, Search, lucky};
use simplify::Simplifier;
use store::{Conflict, Store};

/// About what preprocessing costs for each clause.
const PREPROCESSING_TICKS_PER_CLAUSE: u64 = 50;

/// Bounds on one call of the search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub conflicts: Option<u64>,
    pub decisions: Option<u64>,
    pub propagations: Option<u64>,
}

impl Limits {
    /// What is left of these bounds after the work that `spent` counts.
    pub fn minus(self, spent: &Statistics) -> Self {
        Self {
            conflicts: self.conflicts.map(|limit| limit.saturating_sub(spent.conflicts)),
            decisions: self.decisions.map(|limit| limit.saturating_sub(spent.decisions)),
            propagations: self.propagations.map(|limit| limit.saturating_sub(spent.propagations)),
        }
    }

    /// The counts at which these bounds are reached, if they begin after the work that `spent` counts.
    pub fn plus(self, spent: &Statistics) -> Self {
        Self {
            conflicts: self.conflicts.map(|limit| limit.saturating_add(spent.conflicts)),
            decisions: self.decisions.map(|limit| limit.saturating_add(spent.decisions)),
            propagations: self.propagations.map(|limit| limit.saturating_add(spent.propagations)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Satisfiable,
    /// Under the assumptions, if there are any.
    Unsatisfiable,
    /// The ticks are spent. The call can go on.
    Paused,
    /// A limit was reached, the stop flag was raised, the proof could not be written, or the user's
    /// propagator broke its contract.
    Stopped,
    /// The clauses fill their storage. No later call can go on either.
    Full,
}

/// A clone shares the stop flag, and writes no proof.
#[derive(Clone)]
pub struct Engine {
    options: Options,
    store: Store,
    search: Search,
    simplifier: Simplifier,
    hook: hook::Hook,
    guidance: guidance::Guidance,
    /// Over external variables, as is `failed`.
    assumptions: Vec<Lit>,
    failed: Vec<Lit>,
    /// The counts at which the present call ends.
    conflict_limit: u64,
    decision_limit: u64,
    propagation_limit: u64,
    started: bool,
    /// False if loading was stopped halfway, so that no model can be trusted.
    whole: bool,
    input_variables: usize,
    scratch: Vec<Lit>,
}

impl Engine {
    /// Searches for about `ticks` more ticks, or until there is an answer.
    pub fn run(&mut self, ticks: u64) -> Outcome {
        let (start, booked) = (Instant::now(), self.store.statistics.profile.total());
        let outcome = self.search_until(self.store.statistics.ticks().saturating_add(ticks));
        let profile = &mut self.store.statistics.profile;
        profile.add("search", start.elapsed().saturating_sub(profile.total() - booked));
        outcome
    }

    fn search_until(&mut self, pause: u64) -> Outcome {
        if !self.whole {
            return Outcome::Stopped;
        }
        self.start();
        loop {
            if let Some(outcome) = self.ending() {
                return outcome;
            } else if let Some(conflict) = self.search.propagate(&mut self.store) {
                self.resolve(conflict);
            } else if self.store.trail.level() == 0 && self.store.trail.len() > 0 {
                self.store.settle();
            } else if self.hook.is_attached() && self.consult() {
                if let Some(outcome) = self.interruption(pause) {
                    return outcome;
                }
            } else if self.store.trail.len() == self.store.active() {
                // A propagator can refuse one complete assignment after another.
                if let Some(outcome) =
                    self.decide().or_else(|| self.has_user_propagator().then(|| self.interruption(pause))?)
                {
                    return outcome;
                }
            } else if let Some(outcome) = self.interruption(pause) {
                return outcome;
            } else if !self.run_what_is_due()
                && let Some(outcome) = self.decide()
            {
                return outcome;
            }
        }
    }

    /// What keeps the call from going on, whatever its limits.
    #[inline(always)]
    fn ending(&self) -> Option<Outcome> {
        if self.store.is_refuted() || !self.failed.is_empty() {
            Some(Outcome::Unsatisfiable)
        } else if self.store.is_full() {
            Some(Outcome::Full)
        } else {
            self.hook.is_breached().then_some(Outcome::Stopped)
        }
    }

    #[inline]
    fn resolve(&mut self, conflict: Conflict) {
        if !self.hook.is_attached() || self.explain_conflict(conflict) {
            self.search.resolve_conflict(conflict, &mut self.store, &self.options);
        }
    }

    #[inline]
    fn decide(&mut self) -> Option<Outcome> {
        let decision = match self.search.assume(&mut self.store) {
            Some(decision) => decision,
            None if self.is_guided() => return self.decide_under_guidance(),
            None if self.hook.gauss.steering.is_on && self.steer() => Decision::Made,
            None => self.search.decide(&mut self.store, &self.options),
        };
        match decision {
            Decision::Made => (),
            Decision::Complete => return Some(Outcome::Satisfiable),
            Decision::Failed(assumption) => self.fail_on(assumption),
        }
        None
    }

    fn fail_on(&mut self, assumption: Lit) {
        if self.blame_assumptions(&[assumption]) {
            self.failed.insert(0, self.store.names.external(assumption));
        }
    }

    /// Notes the assumptions that make these literals false. Says whether they still are.
    fn blame_assumptions(&mut self, falsified: &[Lit]) -> bool {
        let is_intact = self.explain_all(falsified);
        if is_intact {
            let Store { trail, clauses, names, .. } = &self.store;
            let responsible = assumptions::responsible_for(falsified, trail, &clauses.arena);
            self.failed.extend(responsible.into_iter().map(|lit| names.external(lit)));
        }
        is_intact
    }

    #[inline]
    fn interruption(&self, pause: u64) -> Option<Outcome> {
        let Store { statistics, stop, trace, .. } = &self.store;
        let limited = statistics.conflicts >= self.conflict_limit
            || statistics.decisions >= self.decision_limit
            || statistics.propagations >= self.propagation_limit;
        if limited || stop.is_raised() || trace.proof.as_ref().is_some_and(|proof| proof.has_failed()) {
            return Some(Outcome::Stopped);
        }
        (statistics.ticks() >= pause).then_some(Outcome::Paused)
    }

    /// Says whether anything was due.
    #[inline]
    fn run_what_is_due(&mut self) -> bool {
        let Self { store, search, simplifier, hook, options, .. } = self;
        if search.reducer.is_due(store, options) {
            self.reduce();
        } else if hook.gauss.is_due(store, options) {
            self.tend_matrices();
        } else if search.mode.is_due(&store.statistics) {
            search.switch_mode(store, options);
        } else if search.restart_is_due(store, options) && !hook.gauss.steering.is_on {
            search.restart(store, options);
        } else if search.reorder_is_due(store, options) {
            search.reorder(store, options);
        } else if search.rephase_is_due(store, options) {
            search.rephase(store, options);
        } else if simplifier.probing_is_due(store, options) {
            search.backtrack(&mut store.trail, 0);
            simplifier.probing_round(store, &search.tiers, options);
            self.tidy_variables();
        } else if simplifier.elimination_is_due(store, options) {
            search.backtrack(&mut store.trail, 0);
            simplifier.elimination_round(store, &search.busiest_variables(store), options);
            self.tidy_variables();
        } else {
            return false;
        }
        true
    }

    /// Clauses can only move at level zero. Stable mode lives on long runs, so there the decisions are made
    /// again afterwards.
    fn reduce(&mut self) {
        let resumes = self.search.mode.stable
            && self.search.assumptions.is_empty()
            && !self.hook.is_attached()
            && !self.is_guided();
        let Self { store, search, .. } = self;
        let levels = if resumes { store.trail.level() } else { 0 };
        let decisions = Vec::from_iter((1..=levels).map(|level| store.trail.decision(level)));
        let start = Instant::now();
        search.backtrack(&mut store.trail, 0);
        search.reducer.run(store, &mut search.tiers);
        store.statistics.profile.add_since("reduce", start);
        for lit in decisions {
            if store.trail.is_free(lit) && !store.is_done() {
                store.trail.decide(lit);
                if let Some(conflict) = search.propagate(store) {
                    return self.resolve(conflict);
                }
            }
        }
    }

    /// Does what comes before the first search, once.
    fn start(&mut self) {
        if std::mem::replace(&mut self.started, true) {
            return;
        }
        self.search.backtrack(&mut self.store.trail, 0);
        if !self.store.settle() {
            return;
        }
        // A call under assumptions is mostly one of many easy ones, so simplification can wait.
        if self.assumptions.is_empty()
            && !self.is_lucky()
            && self.options.preprocess
            && self.outlasts_head_start()
        {
            // Simplification would blur the pieces of long XORs.
            if self.hook.gauss.is_due(&self.store, &self.options) {
                self.tend_matrices();
            }
            let active = self.store.active();
            self.preprocess();
            if self.store.active() < active && !self.store.is_refuted() && !self.hook.gauss.is_active() {
                self.is_lucky();
            }
        }
        self.search.start(&self.store, &self.options);
    }

    /// Many large formulas are easy, and preprocessing would be nearly all their cost. So the search has a
    /// try first. If that does not end the call, this returns true, at level zero.
    fn outlasts_head_start(&mut self) -> bool {
        // Preprocessing that stays within the least effort is not worth saving.
        let small = 1000 * u64::from(self.options.least_effort) / PREPROCESSING_TICKS_PER_CLAUSE;
        let clauses = (self.store.clauses.formula_size() as u64).saturating_sub(small);
        let ticks = u64::from(self.options.head_start) * clauses;
        if ticks == 0 {
            return true;
        }
        self.search.start(&self.store, &self.options);
        if self.search_until(self.store.statistics.ticks() + ticks) != Outcome::Paused {
            return false;
        }
        self.search.backtrack(&mut self.store.trail, 0);
        self.store.settle()
    }

    /// Simplifies without searching.
    pub fn preprocess(&mut self) {
        self.simplifier.preprocess(&mut self.store, &self.options);
        self.tidy_variables();
    }

    fn is_lucky(&mut self) -> bool {
        let start = Instant::now();
        let lucky = self.options.lucky && !self.is_guided() && lucky::find_model(&mut self.store);
        self.store.statistics.profile.add_since("lucky", start);
        lucky
    }

    /// Takes in added variables, and closes the gaps of those that have gone, if there are many.
    fn tidy_variables(&mut self) {
        let Self { store, search, options, .. } = self;
        search.grow_behind(store, options);
        let gone = store.variables() - store.active();
        if store.refresh() && gone > 0 && 100 * gone >= options.compact as usize * store.variables() {
            let (survivors, new_of) = store.renumber();
            search.renumber(&survivors, &new_of, &store.trail);
            self.place_assumptions();
        }
    }
}
