//! Guesses which variables are the inputs of a circuit, since its clauses have no direction.
//!
//! The clauses of AND and if-then-else gates show which variable is the output. Where there are too few of
//! those, as among XORs, adders and tables, [`peeling`] finds the direction. Elimination hides it but does not
//! change it, so the first good guess serves all later rounds.

use std::cmp::Reverse;

use fastrand::Rng;

use crate::cnf::{Cnf, Var, VarMap};
use crate::common::{Budget, FlatLists};
use crate::engine::simplify::gates::{Function, Gates};
use crate::engine::store::Store;
use crate::peeling;

/// About what peeling costs for each clause. It is of no use unless it finishes.
const PEELING_TICKS_PER_CLAUSE: u64 = 40;
/// Peeling is done once, so it may cost as much as this many rounds of sweeping.
const PEELING_ROUNDS: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Unknown,
    /// Any variable of an XOR may be its output.
    InXor,
    Output,
}

#[derive(Clone, Debug, Default)]
pub struct Direction {
    /// External variables, the likely inputs first. Those that are left out come last.
    pub(super) order: Vec<Var>,
    is_guessed: bool,
    is_reliable: bool,
}

impl Direction {
    /// Guesses, unless there is a guess that a round of `ticks` cannot better.
    pub fn improve(&mut self, gates: Option<Gates>, ticks: u64, rng: &mut Rng, store: &mut Store) {
        let peeling_ticks = PEELING_ROUNDS * ticks;
        let can_peel = PEELING_TICKS_PER_CLAUSE * store.clauses.formula_size() as u64 <= peeling_ticks;
        if self.is_reliable || !can_peel && self.is_guessed {
            return;
        }
        let roles = roles(gates.unwrap_or_else(|| Gates::extract(store)), store.variables());
        let outputs = roles.values().iter().filter(|&&role| role == Role::Output).count();
        let are_enough = 4 * outputs >= 3 * store.active();
        // The estimate may be too low, and then half the work must not be lost.
        let peeled = if can_peel && !are_enough { peel(2 * peeling_ticks, rng, store) } else { None };
        (self.is_guessed, self.is_reliable) = (true, are_enough || peeled.is_some());
        let mut order = peeled.unwrap_or_else(|| most_read_first(&roles, store));
        order.sort_by_key(|&var| roles[var] == Role::Output);
        let free = order.into_iter().filter(|var| store.trail.is_free(var.positive()));
        self.order = free.map(|var| store.names.external(var.positive()).var()).collect();
    }
}

fn roles(gates: Gates, variables: usize) -> VarMap<Role> {
    let mut roles = VarMap::filled(variables, Role::Unknown);
    for (function, output, _) in (0..gates.len()).map(|gate| gates.get(gate)) {
        let role = if function == Function::Xor { Role::InXor } else { Role::Output };
        roles[output.var()] = roles[output.var()].max(role);
    }
    roles
}

/// Inputs tend to be read by more gates than other variables are.
fn most_read_first(roles: &VarMap<Role>, store: &mut Store) -> Vec<Var> {
    let mut counts = VarMap::filled(store.variables(), 0u32);
    store.charge_pass();
    store
        .clauses
        .for_each_irredundant(&store.trail, |clause| clause.iter().for_each(|lit| counts[lit.var()] += 1));
    let mut order = Vec::from_iter(store.trail.free_variables().filter(|&var| roles[var] != Role::Output));
    order.sort_by_cached_key(|&var| (roles[var], Reverse(counts[var])));
    order
}

fn peel(ticks: u64, rng: &mut Rng, store: &mut Store) -> Option<Vec<Var>> {
    let mut cnf = Cnf::new(store.variables());
    store.clauses.for_each_irredundant(&store.trail, |clause| cnf.push(clause));
    let mut budget = Budget::new(ticks, &store.stop);
    let order = FlatLists::occurrences(&cnf, &mut budget)
        .and_then(|occurrences| peeling::inputs_first(&cnf, &occurrences, rng, &mut budget));
    store.charge(budget.spent() as usize);
    order
}
