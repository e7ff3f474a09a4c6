//! What engines that work on one formula pass to each other.
//!
//! Every clause that an engine derives is implied by the formula as it was at the fork, and every
//! model of an engine's clauses extends to a model of that formula. So a clause over variables that
//! the receiver has not eliminated is implied by the receiver's clauses too.

use super::schedule::Part;
use super::store::{ClauseRef, ExportRule, Kind, Packet, Place};
use super::{Engine, Options};
use crate::cnf::{Cnf, Lit, Var};
use crate::proof::Tracer;

/// Longer clauses cost the receiver more than they give, whatever their glue.
const MAX_SHARED_LEN: usize = 60;
/// A generous guess at the bytes that all the arrays take for one variable.
const BYTES_PER_VARIABLE: usize = 150;

impl Engine {
    /// Makes one engine for each set of options, of which this becomes the first. They export to
    /// each other, and write one proof.
    pub fn fork(mut self, line_up: Vec<Options>, max_glue: u32) -> Vec<Engine> {
        let workers = line_up.len();
        self.search.backtrack(&mut self.store.trail, 0);
        self.store.collect();
        self.store.hold_all_clauses(workers - 1);
        self.hook.gauss.share();
        let first_added = self.store.names.next_added();
        let mut engines = vec![self];
        for _ in 1..workers {
            let mut copy = engines[0].clone();
            copy.store.trace.proof = engines[0].proof().as_mut().map(Tracer::fork);
            copy.store.statistics.profile = Default::default();
            engines.push(copy);
        }
        for (worker, (engine, options)) in engines.iter_mut().zip(line_up).enumerate() {
            engine.store.names.number_added_variables(first_added + worker, workers);
            engine.store.trace.export_rule = Some(ExportRule {
                max_glue,
                max_len: MAX_SHARED_LEN,
                shared_variables: engine.store.names.external_variables(),
                receivers: workers - 1,
            });
            engine.set_options(options);
            engine.simplifier.part = Part { worker, workers };
            engine.leave_vivification_to_others();
        }
        engines
    }

    /// Makes the first engine of a fork one that works alone again, with these options.
    pub fn join(&mut self, options: Options) {
        self.store.trace.export_rule = None;
        self.store.trace.outbox = Packet::default();
        self.simplifier.part = Part::default();
        self.reserve_variables(self.store.names.next_added(), 1);
        self.set_options(options);
    }

    /// Of the clauses that all workers have, each vivifies its own share in the present pass.
    fn leave_vivification_to_others(&mut self) {
        let arena = &mut self.store.clauses.arena;
        let (mut cursor, mut index) = (ClauseRef::FIRST, 0);
        while let Some(reference) = arena.next(&mut cursor) {
            // Neighbours stay together, since they share decisions.
            if !self.simplifier.part.has(index / 64) {
                arena[reference].set_vivified(true);
            }
            index += 1;
        }
    }

    /// Roughly the memory that a copy would take.
    pub fn bytes(&self) -> usize {
        self.store.clauses.bytes() + BYTES_PER_VARIABLE * self.store.variables()
    }

    pub fn limit_export_glue(&mut self, max_glue: u32) {
        self.store.trace.export_rule.iter_mut().for_each(|rule| rule.max_glue = max_glue);
    }

    /// The clauses exported since the last call. Flush the proof before another worker sees them.
    pub fn take_exports(&mut self) -> Packet {
        std::mem::take(&mut self.store.trace.outbox)
    }

    /// Takes over a clause that another worker has exported.
    pub fn import(&mut self, clause: &[Lit], glue: u8) {
        let Self { store, search, scratch, .. } = self;
        if store.is_refuted() || store.is_full() || !store.translate(clause, scratch) {
            return self.decline(clause);
        }
        let shortened = scratch.len() < clause.len();
        if shortened && !scratch.is_empty() {
            store.trace.cite(clause.iter().map(|&lit| store.names.public_of_external(lit)));
            store.log_derived(scratch);
        }
        store.statistics.imported += 1;
        if let Some(reference) = search.insert(scratch, Kind::Learned { glue: glue.into() }, store) {
            // Its author vivifies it, and exports the result.
            store.clauses.arena[reference].set_vivified(true);
        }
        if shortened {
            self.decline(clause);
        }
    }

    /// Gives up this worker's hold on an exported clause.
    pub fn decline(&mut self, clause: &[Lit]) {
        if clause.len() > 1 {
            let public = clause.iter().map(|&lit| self.store.names.public_of_external(lit));
            self.store.trace.log_public(public, Tracer::delete);
        }
    }

    /// The first public number that this engine may still give a variable, and the distance to each next.
    pub fn unused_variables(&self) -> (usize, usize) {
        (self.store.names.next_added(), self.store.names.added_stride())
    }

    /// Gives up the [unused numbers](Engine::unused_variables) below `next`, and sets their distance.
    pub fn reserve_variables(&mut self, next: usize, stride: usize) {
        self.store.names.number_added_variables(next, stride);
    }

    /// How many variables the best conflict-free assignment leaves open.
    pub fn best_gap(&self) -> usize {
        self.store.active().saturating_sub(self.search.phases.best_len())
    }

    /// The best phases of the shared variables.
    pub fn best_phases(&self) -> Vec<Lit> {
        let shared = self.store.trace.export_rule.map_or(0, |rule| rule.shared_variables);
        let phase = |external: Var| match self.store.names.place(external) {
            Place::Internal(var) => Some(external.lit(self.search.phases.best(var))),
            Place::Fixed(_) | Place::Eliminated(_) => None,
        };
        Var::range(shared).filter_map(phase).collect()
    }

    /// Takes another worker's best phases, if they leave fewer variables open.
    pub fn offer_best_phases(&mut self, phases: &[Lit], gap: usize) {
        if gap < self.best_gap() {
            let internal = phases.iter().filter_map(|lit| match self.store.names.place(lit.var()) {
                Place::Internal(var) => Some(var.lit(lit.is_positive())),
                Place::Fixed(_) | Place::Eliminated(_) => None,
            });
            self.search.phases.adopt_best(internal, self.store.active() - gap);
            self.store.statistics.adopted_phases += 1;
        }
    }

    /// Starts keeping derived clauses of up to `max_len` literals for [`Engine::take_learned`].
    pub fn export_learned(&mut self, max_len: usize) {
        let rule = ExportRule { max_glue: u32::MAX, max_len, shared_variables: usize::MAX, receivers: 0 };
        self.store.trace.export_rule = (max_len > 0).then_some(rule);
    }

    /// The clauses derived since the last call that are over the user's variables.
    pub fn take_learned(&mut self) -> Cnf {
        let mut learned = Cnf::default();
        for clause in self.take_exports().clauses.clauses() {
            let user: Option<Vec<Lit>> =
                clause.iter().map(|&lit| self.store.names.user_of_external(lit)).collect();
            user.inspect(|clause| learned.push(clause));
        }
        learned
    }
}
