//! Bounded variable elimination (Eén and Biere, SAT 2005): a variable's clauses are replaced by
//! their resolvents if those are few enough. A pure literal is the case with no resolvents.
//!
//! The clauses go to the reconstruction stack, which later gives the variable its value.
//!
//! It runs while the watches are down. Units that turn up are assigned, but propagated only later.

mod backward;
mod candidates;
mod gates;
mod occurrences;

use super::subsolver::SubSolver;
use crate::cnf::{Cnf, Lit, LitMap, Var, VarMap};
use crate::engine::Options;
use crate::engine::store::Store;
use gates::{Gate, MAX_DEFINITION_CLAUSES};
use occurrences::Occurrences;

/// Longer resolvents would slow propagation by more than one variable is worth.
const MAX_RESOLVENT_LEN: usize = 100;
/// The factor by which the first, cheap pass lets the literals around a variable grow.
const SWELLING: usize = 2;

/// A few times what eliminating a gate costs. Cheap variables come first, so however large the formula is,
/// a pass goes on until they run out.
const TICKS_PER_SUCCESS: u64 = 300;

/// How far one pass goes.
#[derive(Clone, Copy, Debug)]
pub struct EliminationLimits {
    /// A variable that is not pure is tried only if it has at most this many clauses.
    pub clauses: usize,
    /// How many more clauses there may be afterwards.
    pub growth: usize,
    pub definitions: bool,
    /// Whether the literals may grow to over [`SWELLING`] times their number.
    pub may_swell: bool,
}

/// The clauses of one literal, without that literal.
#[derive(Default)]
pub struct Side {
    clauses: Cnf,
    in_gate: Vec<bool>,
}

impl Side {
    fn len(&self) -> usize {
        self.clauses.len()
    }
}

struct Eliminator<'a> {
    options: &'a Options,
    limits: EliminationLimits,
    occurrences: Occurrences,
    /// Of the positive and of the negative literal.
    sides: [Side; 2],
    resolvents: Cnf,
    /// For each resolvent, the index of its clause on each side.
    parents: Vec<[usize; 2]>,
    present: LitMap<bool>,
    solver: SubSolver,
    scratch: Vec<Lit>,
}

/// Leaves the `spared` variables alone. Says whether it got through all the other candidates.
pub fn run(store: &mut Store, limits: EliminationLimits, spared: &VarMap<bool>, options: &Options) -> bool {
    let mut eliminator = Eliminator {
        options,
        limits,
        occurrences: Occurrences::new(store),
        sides: Default::default(),
        resolvents: Cnf::default(),
        parents: Vec::new(),
        present: LitMap::filled(store.variables(), false),
        solver: SubSolver::new(store.variables() + MAX_DEFINITION_CLAUSES, options.seed),
        scratch: Vec::new(),
    };
    while let Some(var) = eliminator.occurrences.candidates.pop() {
        if store.is_out_of_ticks() {
            return false;
        }
        if store.trail.is_free(var.positive()) && !store.flags[var].must_stay() && !spared[var] {
            eliminator.try_variable(var, store);
            eliminator.occurrences.limit_waste(store);
        }
    }
    true
}

impl Eliminator<'_> {
    fn try_variable(&mut self, var: Var, store: &mut Store) {
        let literals = [var.positive(), var.negative()];
        let [positive, negative] = literals.map(|lit| self.occurrences.candidates.clauses_with(lit));
        if positive.min(negative) > 0 && positive + negative > self.limits.clauses {
            return;
        }
        store.flags[var].lost_clause = false;
        for (lit, side) in literals.into_iter().zip(&mut self.sides) {
            self.occurrences.gather(lit, side, store, &mut self.scratch);
        }
        if self.sides.iter().any(|side| side.len() == 0) {
            if self.options.pure {
                self.resolvents.clear();
                store.statistics.pure_literals += 1;
                self.replace_clauses(var, store);
            }
        } else if self.limits.clauses > 0 && self.find_resolvents(store) {
            store.statistics.eliminated += 1;
            self.replace_clauses(var, store);
        }
    }

    /// Says whether they are within the bounds.
    fn find_resolvents(&mut self, store: &mut Store) -> bool {
        let first_selector = store.variables();
        let ticks = &mut store.statistics.simplify_ticks;
        let mut gate = None;
        if self.options.gates {
            gate = gates::find_pattern(&mut self.sides, &mut self.present, ticks);
        }
        let mut bounded = self.resolve(gate, ticks);
        let small = self.sides[0].len() + self.sides[1].len() <= MAX_DEFINITION_CLAUSES;
        if !bounded && gate.is_none() && self.limits.definitions && small {
            gate = gates::find_definition(&mut self.sides, &mut self.solver, first_selector, ticks);
            bounded = gate.is_some() && self.resolve(gate, ticks);
        }
        if let Some(gate) = gate {
            *gate.counter(&mut store.statistics) += bounded as u64;
        }
        bounded
    }

    fn resolve(&mut self, gate: Option<Gate>, ticks: &mut u64) -> bool {
        let [positive, negative] = &self.sides;
        let limit = positive.len() + negative.len() + self.limits.growth;
        self.resolvents.clear();
        self.parents.clear();
        for (row, (first, &first_in_gate)) in positive.clauses.clauses().zip(&positive.in_gate).enumerate() {
            *ticks += 1 + (negative.len() / 2 + negative.clauses.literals().len() / 16) as u64;
            first.iter().for_each(|&lit| self.present[lit] = true);
            let bounded = negative.clauses.clauses().zip(&negative.in_gate).enumerate().all(
                |(column, (second, &second_in_gate))| {
                    let implied = gate.is_some() && !first_in_gate && !second_in_gate;
                    if implied || second.iter().any(|&lit| self.present[!lit]) {
                        return true;
                    }
                    self.scratch.clear();
                    self.scratch.extend(first.iter().chain(second.iter().filter(|&&lit| !self.present[lit])));
                    self.resolvents.push(&self.scratch);
                    self.parents.push([row, column]);
                    self.resolvents.len() <= limit && self.scratch.len() <= MAX_RESOLVENT_LEN
                },
            );
            first.iter().for_each(|&lit| self.present[lit] = false);
            if !bounded {
                return false;
            }
        }
        let literals: usize = self.sides.iter().map(|side| side.len() + side.clauses.literals().len()).sum();
        self.limits.may_swell || self.resolvents.literals().len() <= SWELLING * literals
    }

    fn replace_clauses(&mut self, var: Var, store: &mut Store) {
        let mut references = Vec::with_capacity(self.resolvents.len());
        for (resolvent, parents) in self.resolvents.clauses().zip(&self.parents) {
            for ((pivot, side), &parent) in
                [var.positive(), var.negative()].iter().zip(&self.sides).zip(parents)
            {
                store.trace.cite(
                    side.clauses.clause(parent).iter().chain([pivot]).map(|&lit| store.names.public(lit)),
                );
            }
            let reference = store.derive_unwatched(resolvent);
            self.occurrences.note_added(resolvent, reference);
            references.push(reference);
            store.charge(resolvent.len());
        }
        // The default satisfies the larger side, so a model needs only the smaller.
        let default = var.lit(self.sides[0].len() >= self.sides[1].len());
        for (lit, side) in [var.positive(), var.negative()].into_iter().zip(&self.sides) {
            if lit != default || store.incremental {
                side.clauses.clauses().for_each(|clause| store.save_clause(lit, clause, &mut self.scratch));
            }
            side.clauses
                .clauses()
                .for_each(|clause| self.occurrences.candidates.remove_clause(clause, clause.len() + 1));
            side.clauses.literals().iter().for_each(|lit| store.flags[lit.var()].lost_clause = true);
            for &reference in &self.occurrences.long[lit] {
                if store.incremental { store.discard(reference) } else { store.delete(reference) }
            }
        }
        store.eliminate(default);
        store.allow_more(TICKS_PER_SUCCESS);
        if self.options.subsume {
            for (resolvent, itself) in self.resolvents.clauses().zip(references) {
                backward::apply(resolvent, itself, &mut self.occurrences, &mut self.present, store);
            }
        }
    }
}
