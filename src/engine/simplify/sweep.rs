//! SAT sweeping (Biere, Fazekas, Fleury, Froleyks, FMCAD 2024): the sub-solver finds the units and
//! equivalences that the clauses near a variable imply.
//!
//! Literals that agree in all models seen so far form a class. Each question to the sub-solver
//! either proves two of them equivalent or gives a model that splits their class.
//!
//! Each success earns ticks, half as many as in circuit sweeping, which finds the same for less where it can.
//! Workers take different variables, and pass their results to each other.

use rustc_hash::FxHashSet;

use super::environment::Environment;
use super::subsolver::SubsolverAnswer;
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::schedule::{Backoff, Part, worth_of_a_variable};
use crate::engine::store::{ClauseRef, Lists, Store};

/// The class of the literals that have been true in every model.
const CONSTANT: u32 = 0;
/// One hard question may not use up the whole round.
const TICKS_PER_QUESTION: u64 = 1 << 20;

#[derive(Clone, Debug, Default)]
pub struct Sweeper {
    /// Passes over all variables. Neighbourhoods grow with each.
    passes: u32,
    backoff: Backoff,
}

struct Sweep {
    depth: u32,
    max_variables: usize,
    max_clauses: usize,
    occurrences: Lists<ClauseRef>,
    environment: Environment,
    /// Links the variables of each class in a ring.
    next_member: VarMap<Var>,
    loaded: FxHashSet<(u32, u32)>,
    /// Sorted by falling class.
    candidates: Vec<(u32, Lit)>,
    agenda: Vec<Var>,
}

impl Sweeper {
    /// Returns how many units and equivalences it has found.
    pub fn run(&mut self, store: &mut Store, part: Part, seed: u64) -> usize {
        if !self.backoff.take_turn() {
            return 0;
        }
        let found = |store: &Store| store.statistics.sweep_equivalences + store.statistics.sweep_units;
        let (found_before, tried_before) = (found(store), store.statistics.sweep_environments);
        let mut sweep = Sweep::new(self.passes, part, store, seed);
        while !store.is_out_of_ticks() {
            let Some(var) = sweep.agenda.pop() else {
                self.passes += 1;
                store.flags.values_mut().iter_mut().for_each(|flags| flags.swept = false);
                break;
            };
            store.flags[var].swept = true;
            if store.trail.is_free(var.positive())
                && sweep.environment.classes.representative(var.positive()) == var.positive()
            {
                sweep.sweep_around(var, store);
            }
        }
        let found = found(store) - found_before;
        self.backoff.report(1000 * found > store.statistics.sweep_environments - tried_before);
        found as usize
    }
}

impl Sweep {
    fn new(passes: u32, part: Part, store: &mut Store, seed: u64) -> Self {
        let variables = store.variables();
        let occurrences = store.occurrences(usize::MAX);
        let count = |lit: Lit| occurrences[lit].len() + store.clauses.binaries[lit].len();
        let mut agenda: Vec<Var> =
            store.trail.free_variables().filter(|&var| !store.flags[var].swept).collect();
        agenda.retain(|var| count(var.positive()) > 0 && count(var.negative()) > 0);
        agenda.retain(|var| part.has(store.names.external(var.positive()).var().index() + passes as usize));
        agenda.sort_by_cached_key(|var| count(var.positive()) + count(var.negative()));
        agenda.reverse();
        let mut next_member = VarMap::filled(variables, Var::from_index(0));
        Var::range(variables).for_each(|var| next_member[var] = var);
        Self {
            depth: 2 + passes.min(1),
            max_variables: 256 << passes.min(5),
            max_clauses: 1024 << passes.min(5),
            occurrences,
            environment: Environment::new(store, seed),
            next_member,
            loaded: FxHashSet::default(),
            candidates: Vec::new(),
            agenda,
        }
    }

    fn sweep_around(&mut self, center: Var, store: &mut Store) {
        store.statistics.sweep_environments += 1;
        self.load_neighbourhood(center, store);
        match self.solve(&[], store) {
            SubsolverAnswer::Satisfiable => {
                let true_literal =
                    |var: &Var| (CONSTANT, var.lit(self.environment.solver.is_true(var.positive())));
                self.candidates = self.environment.solver.variables().iter().map(true_literal).collect();
                self.refine(store);
                while !store.is_out_of_ticks() && self.ask_next(store) {}
            }
            SubsolverAnswer::Unsatisfiable => self.environment.conclude(&[], store),
            SubsolverAnswer::OutOfTicks => (),
        }
        self.environment.clear(store);
    }

    fn load_neighbourhood(&mut self, center: Var, store: &mut Store) {
        self.loaded.clear();
        self.environment.solver.declare(center);
        let mut expanded = 0;
        for _ in 0..self.depth {
            let known = self.environment.solver.variables().len();
            for index in std::mem::replace(&mut expanded, known)..known {
                let first = self.environment.solver.variables()[index];
                let mut member = first;
                while self.load_clauses_of(member.positive(), store)
                    && self.load_clauses_of(member.negative(), store)
                {
                    member = self.next_member[member];
                    if member == first {
                        break;
                    }
                }
            }
        }
    }

    fn has_room(&self) -> bool {
        self.environment.solver.variables().len() < self.max_variables
            && self.environment.solver.clause_count() < self.max_clauses
    }

    /// Says whether there is room for more.
    fn load_clauses_of(&mut self, lit: Lit, store: &mut Store) -> bool {
        for index in 0..store.clauses.binaries[lit].len() {
            let other = store.clauses.binaries[lit][index];
            if !self.has_room() {
                return false;
            }
            store.charge(1);
            if self.loaded.insert((lit.min(other).index() as u32, lit.max(other).index() as u32)) {
                self.environment.load(&[lit, other], store);
            }
        }
        for index in 0..self.occurrences[lit].len() {
            let reference = self.occurrences[lit][index];
            if !self.has_room() {
                return false;
            }
            store.charge(1);
            if self.loaded.insert((reference.offset(), u32::MAX)) {
                self.environment.load(&store.clauses.arena[reference].literals, store);
            }
        }
        self.has_room()
    }

    fn solve(&mut self, assumptions: &[Lit], store: &mut Store) -> SubsolverAnswer {
        self.environment.solve(assumptions, store.ticks_left().min(TICKS_PER_QUESTION), store)
    }

    /// Splits the classes by the model just found.
    fn refine(&mut self, store: &mut Store) {
        self.environment.solver.retain_unflippable(
            &mut self.candidates,
            |&(_, lit)| lit,
            &mut store.statistics.simplify_ticks,
        );
        store.charge(self.candidates.len() / 2);
        let mut refined = Vec::with_capacity(self.candidates.len());
        for class in self.candidates.chunk_by(|first, second| first.0 == second.0) {
            for value in [false, true] {
                let start = refined.len();
                let name = if value && class[0].0 == CONSTANT { CONSTANT } else { u32::MAX - start as u32 };
                refined.extend(
                    class
                        .iter()
                        .filter(|&&(_, lit)| self.environment.solver.is_true(lit) == value)
                        .map(|&(_, lit)| (name, lit)),
                );
                if name != CONSTANT && refined.len() == start + 1 {
                    refined.pop();
                }
            }
        }
        self.candidates = refined;
    }

    /// Settles one question about the last candidate. Returns false if there is none.
    fn ask_next(&mut self, store: &mut Store) -> bool {
        match self.candidates[..] {
            [] => return false,
            [.., (_, lit)] if !store.trail.is_free(lit) => _ = self.candidates.pop(),
            [.., (CONSTANT, lit)] => {
                if self.refutes(&[!lit], store) {
                    self.candidates.pop();
                    store.statistics.sweep_units += 1;
                    store.allow_more(worth_of_a_variable(store) / 2);
                    self.environment.conclude(&[lit], store);
                }
            }
            [.., (class, first), (same, second)] if class == same && store.trail.is_free(first) => {
                if self.refutes(&[first, !second], store) && self.refutes(&[!first, second], store) {
                    self.candidates.pop();
                    self.merge(second, first, store);
                }
            }
            _ => _ = self.candidates.pop(),
        }
        true
    }

    /// If the assumptions are not refuted, the last candidate changes class or is given up.
    fn refutes(&mut self, assumptions: &[Lit], store: &mut Store) -> bool {
        let verdict = self.solve(assumptions, store);
        match verdict {
            SubsolverAnswer::Satisfiable => self.refine(store),
            SubsolverAnswer::OutOfTicks => _ = self.candidates.pop(),
            SubsolverAnswer::Unsatisfiable => (),
        }
        verdict == SubsolverAnswer::Unsatisfiable
    }

    fn merge(&mut self, leaver: Lit, stayer: Lit, store: &mut Store) {
        store.statistics.sweep_equivalences += 1;
        store.allow_more(worth_of_a_variable(store) / 2);
        self.environment.merge(leaver, stayer, store);
        let (leaver, stayer) = (leaver.var(), stayer.var());
        (self.next_member[leaver], self.next_member[stayer]) =
            (self.next_member[stayer], self.next_member[leaver]);
        // The merge may let the gates that read these two be merged in turn.
        self.agenda.push(stayer);
    }
}
