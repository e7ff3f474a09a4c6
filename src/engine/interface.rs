//! What goes into the engine and comes out of it, in the user's literals.

use super::search::Search;
use super::simplify::Simplifier;
use super::store::{Kind, Place, Reason, Source, Store};
use super::{Engine, Limits, Options, Progress, Statistics};
use crate::cnf::{Cnf, Lit, Model, Var, VarMap};
use crate::common::Stop;
use crate::proof::Tracer;

impl Engine {
    fn empty(options: Options, stop: Stop, incremental: bool) -> Self {
        Self {
            store: Store::new(stop, incremental),
            search: Search::new(options.seed),
            simplifier: Simplifier::default(),
            hook: Default::default(),
            guidance: Default::default(),
            options,
            assumptions: Vec::new(),
            failed: Vec::new(),
            conflict_limit: u64::MAX,
            decision_limit: u64::MAX,
            propagation_limit: u64::MAX,
            started: false,
            whole: true,
            input_variables: 0,
            scratch: Vec::new(),
        }
    }

    /// An engine that takes clauses and assumptions between calls.
    pub fn incremental(options: Options, stop: Stop) -> Self {
        Self::empty(options, stop, true)
    }

    /// An engine for `cnf` alone. Variables that it adds are numbered after the first `taken`.
    pub fn one_shot(cnf: &Cnf, taken: usize, options: Options, stop: Stop, proof: Option<Tracer>) -> Self {
        let mut engine = Self::empty(options, stop, false);
        *engine.proof() = proof;
        engine.store.names.number_added_variables(taken.max(cnf.variables()), 1);
        engine.load(cnf);
        engine
    }

    /// Gives an engine its first clauses, faster than one by one. If it is stopped halfway, the result
    /// is false, and the engine gives no answers.
    pub fn load(&mut self, cnf: &Cnf) -> bool {
        let start = crate::platform::Instant::now();
        (self.whole, self.input_variables) = (self.store.load(cnf), cnf.variables());
        self.search.grow(&self.store, &self.options);
        self.store.statistics.profile.add_since("load", start);
        self.whole
    }

    /// Adds a clause. In a one-shot engine it must come before the first call of [`Engine::run`].
    pub fn add_clause(&mut self, clause: &[Lit]) {
        let mut external: Vec<Lit> = clause.iter().map(|&lit| self.admit(lit)).collect();
        external.sort_unstable();
        external.dedup();
        self.hook.gauss.schedule.note_clause(&external);
        let tautology = external.windows(2).any(|pair| pair[0] == !pair[1]);
        if !tautology
            && !self.store.is_refuted()
            && !self.store.is_full()
            && self.store.translate(&external, &mut self.scratch)
        {
            if self.scratch.len() < clause.len() && !self.scratch.is_empty() {
                self.store.log_derived(&self.scratch);
            }
            self.search.insert(&mut self.scratch, Kind::Irredundant, &mut self.store);
        }
    }

    /// The external literal for one of the user's, which is declared or restored if need be.
    pub(super) fn admit(&mut self, lit: Lit) -> Lit {
        let external = self.store.declare(lit.var());
        if let Place::Eliminated(_) = self.store.names.place(external) {
            self.search.backtrack(&mut self.store.trail, 0);
            self.store.restore(external);
            self.hook.gauss.note_restoration();
            self.freeze(external);
        }
        self.search.grow(&self.store, &self.options);
        external.lit(lit.is_positive())
    }

    /// As [`Engine::admit`], and the variable is never eliminated again.
    pub(super) fn admit_for_good(&mut self, lit: Lit) -> Lit {
        let external = self.admit(lit);
        self.freeze(external.var());
        external
    }

    pub(super) fn freeze(&mut self, external: Var) {
        if let Place::Internal(var) = self.store.names.place(external) {
            self.store.flags[var].frozen = true;
        }
    }

    /// Keeps one of the user's variables from being eliminated.
    pub fn keep(&mut self, var: Var) {
        self.admit_for_good(var.positive());
    }

    /// [Keeps](Engine::keep) many variables. Says whether it got through them before it was stopped.
    pub fn keep_all(&mut self, variables: impl Iterator<Item = Var>) -> bool {
        for (count, var) in variables.enumerate() {
            if (count as u64).is_multiple_of(Stop::TICKS_BETWEEN_POLLS) && self.store.stop.poll() {
                return false;
            }
            self.keep(var);
        }
        true
    }

    /// Begins a call. The trail is kept as far as its decisions are the assumptions.
    pub fn begin(&mut self, assumptions: &[Lit], limits: Limits) {
        let limits = limits.plus(&self.store.statistics);
        self.conflict_limit = limits.conflicts.unwrap_or(u64::MAX);
        self.decision_limit = limits.decisions.unwrap_or(u64::MAX);
        self.propagation_limit = limits.propagations.unwrap_or(u64::MAX);
        self.failed.clear();
        self.assumptions.clear();
        self.guidance.drop_constraint();
        self.prepare_hook();
        for &lit in assumptions {
            let external = self.admit_for_good(lit);
            self.assumptions.push(external);
        }
        self.place_assumptions();
    }

    pub(super) fn place_assumptions(&mut self) {
        self.scratch.clear();
        for &lit in &self.assumptions {
            match self.store.names.place(lit.var()) {
                Place::Internal(var) => self.scratch.push(var.lit(lit.is_positive())),
                Place::Fixed(value) if value == lit.is_positive() => (),
                Place::Fixed(_) => self.failed = vec![lit],
                Place::Eliminated(_) => unreachable!("assumptions are frozen"),
            }
        }
        let (trail, old) = (&self.store.trail, &self.search.assumptions);
        let is_in_place = |&(index, &lit): &(usize, &Lit)| {
            old.get(index) == Some(&lit)
                || trail.is_true(lit) && {
                    let assignment = trail.assignment(lit);
                    assignment.level as usize == index + 1 && assignment.reason() == Reason::Given
                }
        };
        let common = self.scratch.iter().enumerate().take_while(is_in_place).count();
        if common < self.scratch.len().max(old.len()) {
            self.search.backtrack(&mut self.store.trail, common as u32);
        }
        std::mem::swap(&mut self.scratch, &mut self.search.assumptions);
    }

    /// Makes the next decision on this variable take this value. Unknown variables are declared.
    pub fn prefer(&mut self, lit: Lit) {
        let external = self.store.declare(lit.var());
        self.search.grow(&self.store, &self.options);
        if let Place::Internal(var) = self.store.names.place(external) {
            // Backtracking saves phases, so it must not come later.
            self.search.backtrack(&mut self.store.trail, 0);
            self.search.phases.prefer(var.lit(lit.is_positive()));
        }
    }

    /// As [`Engine::prefer`], and neither elimination nor a lucky guess takes the decision away.
    pub fn insist_on_phase(&mut self, lit: Lit) {
        self.options.lucky = false;
        self.keep(lit.var());
        self.prefer(lit);
    }

    /// The external literal for one of the user's. External numbers are dense and never change.
    #[inline]
    pub fn external(&self, lit: Lit) -> Option<Lit> {
        self.store.names.find_user(lit.var()).map(|external| external.lit(lit.is_positive()))
    }

    pub fn user_lit(&self, external: Lit) -> Option<Lit> {
        self.store.names.user_of_external(external)
    }

    /// After [`super::Outcome::Satisfiable`]: the value of each external variable.
    pub fn external_model(&self) -> Model {
        Model::from_values(self.store.external_model())
    }

    /// After [`super::Outcome::Satisfiable`]: true literals of the [kept](Engine::keep) variables
    /// `among` that, with the assumptions, imply the values of all the others among them.
    pub fn choices(&self, among: &[Var]) -> Vec<Lit> {
        let Store { names, trail, clauses, .. } = &self.store;
        let mut wanted = VarMap::filled(trail.variables(), false);
        for external in among.iter().filter_map(|&var| names.find_user(var)) {
            if let Place::Internal(var) = names.place(external) {
                wanted[var] = true;
            }
        }
        let mut open = VarMap::filled(trail.variables(), false);
        let mut choices = Vec::new();
        for &lit in trail.literals() {
            let reason = trail.assignment(lit).reason();
            let is_implied = trail.level_of(lit) as usize <= self.search.assumptions.len()
                || match reason {
                    Reason::Given | Reason::Lazy(Source::User) => false,
                    Reason::Lazy(Source::Gauss) => !self.hook.gauss.causes(lit).any(|cause| open[cause]),
                    _ => !reason.literals(&clauses.arena).iter().any(|cause| open[cause.var()]),
                };
            match (is_implied, wanted[lit.var()]) {
                (true, _) => (),
                (false, true) => choices.push(names.public(lit)),
                (false, false) => open[lit.var()] = true,
            }
        }
        choices
    }

    /// After [`super::Outcome::Satisfiable`]: the values of the user's first `variables` variables.
    pub fn model(&self, variables: usize) -> Model {
        let mut values = vec![false; variables];
        let users = self.external_model();
        let users = users.literals().filter_map(|external| self.user_lit(external));
        for lit in users.filter(|lit| lit.var().index() < variables) {
            values[lit.var().index()] = lit.is_positive();
        }
        Model::from_values(values)
    }

    /// After [`super::Outcome::Unsatisfiable`]: assumptions that cannot hold together.
    pub fn failed_assumptions(&self) -> impl Iterator<Item = Lit> {
        self.failed.iter().map(|&lit| self.store.names.public_of_external(lit))
    }

    /// Whether the clauses are unsatisfiable whatever is assumed.
    pub fn is_refuted(&self) -> bool {
        self.store.is_refuted()
    }

    /// Runs a round of elimination.
    #[cfg(feature = "cli")]
    pub fn simplify(&mut self) {
        self.search.backtrack(&mut self.store.trail, 0);
        let spared = VarMap::filled(self.store.variables(), false);
        self.simplifier.elimination_round(&mut self.store, &spared, &self.options);
        self.tidy_variables();
    }

    /// The units and irredundant clauses as they stand, in public numbers. Once the search has begun,
    /// they lack the XORs that a matrix has taken over.
    pub fn formula(&mut self) -> Cnf {
        self.external_formula().renamed(|lit| self.store.names.public_of_external(lit))
    }

    /// What turns a model of [`Engine::formula`] into one of the input.
    #[cfg(feature = "cli")]
    pub fn extension_stack(&self) -> crate::cnf::ExtensionStack {
        self.store.extension_stack()
    }

    /// As [`Engine::formula`], in external numbers.
    pub fn external_formula(&mut self) -> Cnf {
        self.search.backtrack(&mut self.store.trail, 0);
        let mut cnf = Cnf::default();
        if !self.store.refresh() {
            cnf.push(&[]);
            return cnf;
        }
        self.store.charge_pass();
        let Self { store: Store { names, clauses, trail, .. }, scratch, .. } = self;
        for external in Var::range(names.external_variables()) {
            if let Place::Fixed(value) = names.place(external) {
                cnf.push(&[external.lit(value)]);
            }
        }
        clauses.for_each_irredundant(trail, |clause| {
            scratch.clear();
            scratch.extend(clause.iter().map(|&lit| names.external(lit)));
            cnf.push(scratch);
        });
        cnf
    }

    /// Where the proof is attached. A proof must be there before the first clause is.
    pub fn proof(&mut self) -> &mut Option<Tracer> {
        &mut self.store.trace.proof
    }

    pub fn is_proving(&self) -> bool {
        self.store.trace.is_proving()
    }

    /// Says, once, what the engine has given up because the proof cannot hold it.
    pub fn take_proof_limit(&mut self) -> Option<String> {
        self.hook.gauss.proof_limit.take().map(String::from)
    }

    /// How many variables the formula that was loaded declares.
    pub fn input_variables(&self) -> usize {
        self.input_variables
    }

    /// Whether the clauses have filled their storage.
    pub fn is_full(&self) -> bool {
        self.store.is_full()
    }

    pub fn set_stop(&mut self, stop: Stop) {
        self.store.stop = stop;
    }

    /// Changes the options, and begins the search's modes and orders anew.
    pub fn set_options(&mut self, options: Options) {
        let new_phase = (options.phase != self.options.phase).then_some(options.phase);
        self.options = options;
        self.search.rng.seed(self.options.seed);
        if self.started {
            self.search.backtrack(&mut self.store.trail, 0);
            self.search.start(&self.store, &self.options);
        }
        if let Some(phase) = new_phase {
            self.search.phases.saved.values_mut().fill(phase);
            self.search.phases.reset_target();
        }
    }

    pub fn statistics(&self) -> &Statistics {
        &self.store.statistics
    }

    pub fn progress(&self) -> Progress {
        let Store { statistics, clauses, .. } = &self.store;
        Progress {
            conflicts: statistics.conflicts,
            restarts: statistics.restarts,
            stable: self.search.mode.stable,
            variables: self.store.active(),
            binary: clauses.binary_count,
            irredundant: clauses.arena.irredundant(),
            learned: clauses.arena.learned(),
            average_glue: self.search.average_glue(),
        }
    }
}
