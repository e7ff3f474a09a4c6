//! Gauss–Jordan propagation (Han and Jiang, CAV 2012; Soos, Gocht and Meel, CAV 2020).
//!
//! The XORs among the clauses are kept as matrices modulo two. Whenever the clauses have nothing more to
//! propagate, the matrices assign each variable whose value a *sum* of XORs implies. The clause that says
//! why is spelt out, and proved, only if conflict analysis asks for it.
//!
//! Invariant: a variable is in at most one matrix, and is not eliminated meanwhile. A matrix knows the
//! fixed variables, and the literals of the trail before `read`.

mod join;
mod matrix;
mod proof;
mod recovery;
mod rows;
mod schedule;
mod steering;
mod system;
#[cfg(all(test, feature = "cli"))]
pub mod tests;

use super::Options;
use super::store::{Place, Reason, Source, Store};
use crate::cnf::{Lit, Var, VarMap};
use crate::common::Budget;
use proof::Prover;
use schedule::Schedule;
use steering::Steering;
use system::System;

/// The budget of a search for XORs has this much for each clause, to find and join them.
const TICKS_PER_CLAUSE: u64 = 100;
/// It also gets one tick for this many of the search's, so that larger matrices come within reach over time.
const SEARCH_TICKS_PER_TICK: u64 = 8;

#[derive(Clone, Default)]
pub struct Gauss {
    systems: Vec<System>,
    /// By internal variable, its system and its column. Later variables are in none.
    columns: VarMap<Option<(u32, u32)>>,
    /// The store's counts of units and of compactions when `columns` was filled.
    mapped_at: (u64, u64),
    read: usize,
    /// For each column that has its value from the trail: its position there, and its system.
    assigned: Vec<(u32, u32)>,
    /// The systems that may have something to propagate.
    listed: Vec<u32>,
    prover: Option<Prover>,
    /// Whether the proof has cost a matrix, and the line that says so until it is passed on.
    has_met_obstacle: bool,
    pub proof_limit: Option<&'static str>,
    pub schedule: Schedule,
    pub steering: Steering,
}

/// What came of a turn.
pub enum Propagation {
    Nothing,
    /// There are new literals on the trail.
    Implied,
    /// The clause that was passed in is now a false one, which the proof has unless it is empty.
    Conflict,
}

impl Gauss {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.systems.is_empty()
    }

    #[inline]
    pub fn is_due(&self, store: &Store, options: &Options) -> bool {
        options.gauss && self.schedule.look_is_due(store, options)
            || self.is_active() && self.schedule.review_is_due(store, options)
    }

    /// An eliminated variable has its clauses back, which may be the pieces of an XOR that was taken over.
    pub fn note_restoration(&mut self) {
        if self.is_active() {
            self.schedule.expect_xors();
        }
    }

    /// Looks for XORs, or drops the matrices that do not pay. It runs at level zero.
    pub fn run(&mut self, store: &mut Store, options: &Options) {
        if options.gauss && self.schedule.look_is_due(store, options) {
            self.look(store, options);
        } else {
            let before = self.systems.len();
            self.unwind(0);
            let columns = self.schedule.review(&mut self.systems, store);
            self.steering.review(if options.gauss_steering { columns } else { 0 }, store);
            if self.systems.len() < before {
                store.statistics.gauss_dropped += (before - self.systems.len()) as u64;
                self.install(store);
            }
        }
    }

    fn look(&mut self, store: &mut Store, options: &Options) {
        let allows_trials = self.schedule.begin_look(store, options);
        let obstacle = proof_obstacle(store);
        let mut systems = None;
        if (obstacle.is_none() || !self.has_met_obstacle) && store.refresh() {
            let earned = store.statistics.search_ticks.max(1000 * u64::from(options.least_effort));
            let ticks =
                earned / SEARCH_TICKS_PER_TICK + TICKS_PER_CLAUSE * store.clauses.formula_size() as u64;
            let budget = &mut Budget::new(ticks, &store.stop);
            let trial_ticks = if allows_trials { earned } else { 0 };
            if obstacle.is_none() {
                let prover = store.trace.is_proving().then(|| self.prover.get_or_insert_default());
                systems = recovery::recover(&self.systems, trial_ticks, prover, store, budget);
            } else if recovery::would_recover(trial_ticks, store, budget) {
                (self.has_met_obstacle, self.proof_limit) = (true, obstacle);
            }
            store.statistics.pass_ticks += budget.spent();
        }
        self.schedule.end_look(systems.is_some(), store);
        if let Some(systems) = systems {
            store.statistics.gauss_matrices += systems.len() as u64;
            self.unwind(0);
            self.systems = systems;
            self.install(store);
        }
    }

    /// After the systems have changed, while none has a value from the trail.
    fn install(&mut self, store: &mut Store) {
        self.listed.clear();
        self.systems.iter_mut().for_each(|system| system.is_listed = false);
        store.flags.values_mut().iter_mut().for_each(|flags| flags.in_matrix = false);
        self.columns.values_mut().fill(None);
        self.systems.iter_mut().for_each(|system| system.internals.fill(None));
        self.map_columns(store);
        self.collect_proof(store);
    }

    fn map_columns(&mut self, store: &mut Store) {
        self.unwind(0);
        self.mapped_at = (store.statistics.units, store.statistics.compactions);
        let old_variables = self.systems.iter().flat_map(|system| system.internals.iter().flatten());
        old_variables.for_each(|&var| self.columns[var] = None);
        self.columns.resize(store.variables(), None);
        for index in 0..self.systems.len() {
            let System { matrix, externals, internals, .. } = &mut self.systems[index];
            for (column, &external) in externals.iter().enumerate() {
                internals[column] = match store.names.place(external) {
                    Place::Internal(var) => {
                        self.columns[var] = Some((index as u32, column as u32));
                        store.flags[var].in_matrix = true;
                        Some(var)
                    }
                    Place::Fixed(value) => {
                        if matrix.is_free(column) {
                            matrix.assign(column, value);
                        }
                        None
                    }
                    Place::Eliminated(_) => unreachable!("a matrix keeps its variables"),
                };
            }
            store.statistics.search_ticks += externals.len() as u64 / 4;
            self.list(index as u32);
        }
    }

    fn list(&mut self, index: u32) {
        if !std::mem::replace(&mut self.systems[index as usize].is_listed, true) {
            self.listed.push(index);
        }
    }

    #[inline]
    fn column(&self, var: Var) -> Option<(u32, u32)> {
        *self.columns.values().get(var.index())?
    }

    /// Forgets all but the first `kept` literals of the trail.
    #[inline]
    pub fn unwind(&mut self, kept: usize) {
        self.read = self.read.min(kept);
        while let Some((_, index)) = self.assigned.pop_if(|(position, _)| *position as usize >= kept) {
            self.systems[index as usize].matrix.unassign();
            self.list(index);
        }
    }

    /// Assigns what the matrices imply. They must know of any backtracking.
    pub fn propagate(&mut self, store: &mut Store, clause: &mut Vec<Lit>) -> Propagation {
        if self.mapped_at != (store.statistics.units, store.statistics.compactions) {
            self.map_columns(store);
        }
        if self.prover.as_ref().is_some_and(Prover::is_collection_due) {
            self.collect_proof(store);
        }
        let before = store.trail.len();
        for position in self.read..before {
            let lit = store.trail.at(position);
            if let Some((index, column)) = self.column(lit.var()) {
                self.systems[index as usize].matrix.assign(column as usize, lit.is_positive());
                self.assigned.push((position as u32, index));
                self.list(index);
            }
        }
        let mut result = Propagation::Nothing;
        while let (Propagation::Nothing, Some(&index)) = (&result, self.listed.last()) {
            result = self.propagate_system(index, store, clause);
        }
        self.read = store.trail.len();
        store.statistics.gauss_propagations += (self.read - before) as u64;
        result
    }

    /// For the last of the listed systems.
    fn propagate_system(&mut self, index: u32, store: &mut Store, clause: &mut Vec<Lit>) -> Propagation {
        let system = &mut self.systems[index as usize];
        let (given, conflict) = (system.matrix.assigned().len(), system.matrix.propagate());
        let ticks = std::mem::take(&mut system.matrix.ticks);
        system.ticks += ticks;
        store.statistics.search_ticks += ticks;
        for place in given..system.matrix.assigned().len() {
            let (column, level) = (system.matrix.assigned()[place] as usize, store.trail.level());
            self.assigned.push((store.trail.len() as u32, index));
            // A unit is proved at once, since no reason outlives level zero.
            let reason = if level > 0 { Reason::Lazy(Source::Gauss) } else { Reason::Given };
            if level == 0 && self.prover.is_some() {
                system.explain(
                    system.matrix.reason(column),
                    Some(column),
                    self.prover.as_mut(),
                    store,
                    clause,
                );
            }
            store.trail.assign(system.literal(column), level, reason);
        }
        if let Some(row) = conflict {
            system.note_conflict(store.statistics.conflicts);
            system.explain(row, None, self.prover.as_mut(), store, clause);
            return Propagation::Conflict;
        }
        system.is_listed = false;
        self.listed.pop();
        if system.matrix.assigned().len() > given { Propagation::Implied } else { Propagation::Nothing }
    }

    /// Makes `clause` the reason of a literal that a matrix has implied, and puts it into the proof.
    pub fn explain(&mut self, lit: Lit, store: &mut Store, clause: &mut Vec<Lit>) {
        let (index, column) = self.column(lit.var()).expect("a matrix has implied it");
        let (system, column) = (&mut self.systems[index as usize], column as usize);
        system.note_conflict(store.statistics.conflicts);
        system.explain(system.matrix.reason(column), Some(column), self.prover.as_mut(), store, clause);
    }

    /// The variables of the clause that [`Gauss::explain`] would give.
    pub fn causes(&self, lit: Lit) -> impl Iterator<Item = Var> {
        let (index, column) = self.column(lit.var()).expect("a matrix has implied it");
        let System { matrix, internals, .. } = &self.systems[index as usize];
        matrix.columns(matrix.reason(column as usize)).filter_map(|column| internals[column])
    }

    fn collect_proof(&mut self, store: &mut Store) {
        let live = self.systems.iter().flat_map(|system| {
            let owned = system.owned.iter().filter_map(|owned| owned.certificate);
            owned.chain(system.basis.certificates.iter().copied())
        });
        if let Some(prover) = &mut self.prover {
            prover.collect(live, store);
        }
    }

    /// Must come before a copy goes to another worker.
    pub fn share(&mut self) {
        self.prover.iter_mut().for_each(Prover::share);
    }
}

/// Why the proof cannot hold a matrix's reasons, which need added variables.
fn proof_obstacle(store: &Store) -> Option<&'static str> {
    if !store.trace.proof.as_ref()?.format().has_rat() {
        Some("gauss: the XORs get no Gauss-Jordan propagation, since this proof may add no variables")
    } else if store.incremental {
        // A later clause could take their numbers.
        Some(
            "gauss: the XORs get no Gauss-Jordan propagation, since a proof of incremental calls may add no variables",
        )
    } else {
        None
    }
}
