//! Makes the matrices from the XORs among the clauses.
//!
//! Where long XORs overlap heavily, their pieces only hinder the search. Then the matrix *takes over*:
//! the helpers are eliminated with all their clauses, and the matrix alone stands for the XORs from
//! then on. Any other matrix only repeats what the clauses say, and can be dropped at any time.

use super::join::{Equation, Group, Joiner, Row};
use super::matrix::Matrix;
use super::proof::{Basis, Certificate, Prover};
use super::system::System;
use crate::cnf::{Cnf, Var, VarMap};
use crate::common::Budget;
use crate::engine::store::{Place, Store};
use crate::xor::{MAX_LENGTH, Recogniser, SAMPLING_THRESHOLD, Xor, excluding, is_in_sample, wrong_patterns};

/// A pivot looks at every row, so a taller matrix would cost more than a whole conflict each time.
const MAX_ROWS: usize = 1 << 12;
/// The matrix and its watches take this many bits each, which is 8 MiB.
const MAX_ENTRIES: usize = 1 << 26;
/// A matrix takes over if its columns are in this many rows on average, and if this part of its entries
/// is set. Random hash functions set half of them, and circuits far fewer.
const DENSE_OCCURRENCES: usize = 3;
const DENSE_FILL: f64 = 0.125;
/// Without cutting planes, proving a reason takes as long as many conflicts. Only XORs that look like hash
/// functions are worth that, since the search alone is lost on them.
const DENSE_FILL_FOR_CLAUSAL_PROOFS: f64 = 0.4;
/// The search must have spent this much for each clause of a matrix that goes on trial, which pays for
/// making it and for proving its equations.
const TRIAL_TICKS_PER_CLAUSE: u64 = 1000;

/// An equation that no clauses stand for any more.
#[derive(Clone, Debug)]
pub struct Owned {
    pub equation: Equation,
    pub certificate: Option<Certificate>,
}

/// The matrices to replace the `old` ones, unless there is nothing new or the budget is spent. Those that
/// take nothing over are made only as far as `trial_ticks` pay for them. The store must be refreshed before
/// the call, and again after it.
pub fn recover(
    old: &[System],
    trial_ticks: u64,
    mut prover: Option<&mut Prover>,
    store: &mut Store,
    budget: &mut Budget,
) -> Option<Vec<System>> {
    let owned: Vec<&Owned> = old.iter().flat_map(|system| &system.owned).collect();
    let is_clausal = store.trace.proof.as_ref().is_some_and(|proof| !proof.format().has_cutting_planes());
    let (fill, trial_ticks) =
        if is_clausal { (DENSE_FILL_FOR_CLAUSAL_PROOFS, 0) } else { (DENSE_FILL, trial_ticks) };
    let (xors, plans) = plan(&owned, fill, trial_ticks, store, budget)?;
    let is_new = |row: &&Row| row.pieces[0] >= owned.len();
    let new_rows: Vec<&Row> = plans.iter().flat_map(|plan| &plan.group.rows).filter(is_new).collect();
    new_rows.first()?;
    let matrices =
        plans.iter().map(|plan| plan.matrix(prover.is_some(), budget)).collect::<Option<Vec<_>>>()?;
    let mut new_certificates = match &mut prover {
        Some(prover) => prover.prove_equations(&new_rows, &xors, store, budget)?.into_iter(),
        None => Vec::new().into_iter(),
    };
    let mut systems = Vec::new();
    for (Plan { group, variables, takes_over }, matrix) in plans.into_iter().zip(matrices) {
        let (mut certificates, mut kept) = (Vec::new(), Vec::new());
        for Row { equation, pieces } in group.rows {
            let earlier = owned.get(pieces[0]);
            let certificate = earlier.map_or_else(|| new_certificates.next(), |earlier| earlier.certificate);
            certificates.extend(certificate);
            if earlier.is_some() || takes_over && pieces.len() > 1 {
                kept.push(Owned { equation, certificate });
            }
        }
        if takes_over {
            group
                .definitions
                .iter()
                .rev()
                .for_each(|&(helper, index)| eliminate(helper, &xors[index], store));
        }
        systems.push(System::new(matrix, variables, kept, Basis::new(certificates)));
    }
    Some(systems)
}

/// Whether a run without a proof would make its first matrix now. The store must be refreshed.
pub fn would_recover(trial_ticks: u64, store: &mut Store, budget: &mut Budget) -> bool {
    plan(&[], DENSE_FILL, trial_ticks, store, budget).is_some_and(|(_, plans)| !plans.is_empty())
}

/// All XORs, the `owned` ones first, and the matrices that are worth making of them.
fn plan(
    owned: &[&Owned],
    fill: f64,
    mut trial_ticks: u64,
    store: &mut Store,
    budget: &mut Budget,
) -> Option<(Vec<Equation>, Vec<Plan>)> {
    let mut xors: Vec<Equation> = owned.iter().map(|owned| owned.equation.clone()).collect();
    let is_private = read_xors(&mut xors, store, budget)?;
    let mut joiner = Joiner::new(&xors, owned.len(), is_private, budget)?;
    let mut plans = Vec::new();
    for members in joiner.components(budget)? {
        let is_required = members[0] < owned.len();
        let plan =
            joiner.join(&members, MAX_ROWS, budget).and_then(|group| Plan::of(group, is_required, fill));
        (plan.is_some() || !is_required).then_some(())?;
        let Some(plan) = plan else { continue };
        let clauses: u64 =
            members.iter().map(|&index| 1 << xors[index].variables.len().min(MAX_LENGTH) >> 1).sum();
        let is_on_trial =
            !plan.takes_over && plan.group.rows.len() > 1 && TRIAL_TICKS_PER_CLAUSE * clauses <= trial_ticks;
        trial_ticks -= if is_on_trial { TRIAL_TICKS_PER_CLAUSE * clauses } else { 0 };
        plans.extend((plan.takes_over || is_on_trial).then_some(plan));
    }
    Some((xors, plans))
}

/// Appends the XORs of the clauses, over external variables. Returns which variables occur nowhere else.
fn read_xors(xors: &mut Vec<Equation>, store: &mut Store, budget: &mut Budget) -> Option<VarMap<bool>> {
    store.charge_pass();
    let is_large = store.clauses.formula_size() > SAMPLING_THRESHOLD;
    (!is_large || sample_has_xor(store, budget)?).then_some(())?;
    // Most clauses of a large formula are binary, and a copy of them would show in the peak memory.
    let lengths = if is_large { 3 } else { 2 }..=MAX_LENGTH;
    let Store { names, clauses, trail, flags, .. } = store;
    let (mut short, mut others) = (Cnf::default(), VarMap::filled(trail.variables(), 0));
    clauses.for_each_irredundant(trail, |clause| {
        if budget.spend(1) {
            clause.iter().for_each(|lit| others[lit.var()] += 1);
            if lengths.contains(&clause.len()) {
                short.push(clause);
            }
        }
    });
    let (owned, mut found) = (xors.len(), Vec::new());
    let mut collect = |xor: Xor| {
        xor.variables.iter().for_each(|&var| others[var] -= xor.clauses);
        found.push(Equation { variables: xor.variables.to_vec(), parity: xor.parity });
    };
    let mut recogniser = Recogniser::new(&short, budget, &mut collect);
    recogniser.find_whole(lengths)?;
    recogniser.find_patched()?;
    found.iter().find(|xor| xor.variables.len() > 2)?;
    let external = |var: Var| names.external(var.positive()).var();
    found.iter_mut().flat_map(|xor| &mut xor.variables).for_each(|var| *var = external(*var));
    xors.append(&mut found);
    let mut is_private = VarMap::filled(names.external_variables(), false);
    for var in trail.free_variables() {
        is_private[external(var)] = others[var] == 0 && !flags[var].frozen;
    }
    xors[..owned].iter().flat_map(|xor| &xor.variables).for_each(|&var| is_private[var] = false);
    Some(is_private)
}

fn sample_has_xor(store: &Store, budget: &mut Budget) -> Option<bool> {
    let (mut sample, mut has_xor) = (Cnf::default(), false);
    for (_, clause) in store.clauses.arena.irredundant_clauses() {
        budget.spend(1).then_some(())?;
        if clause.len() <= MAX_LENGTH && is_in_sample(&clause.literals) {
            sample.push(&clause.literals);
        }
    }
    Recogniser::new(&sample, budget, |_| has_xor = true).find_whole(3..=MAX_LENGTH)?;
    Some(has_xor)
}

struct Plan {
    group: Group,
    /// Those of the columns, in ascending order.
    variables: Vec<Var>,
    takes_over: bool,
}

impl Plan {
    /// `None` if the matrix would be too large.
    fn of(group: Group, owns_rows: bool, fill: f64) -> Option<Self> {
        let mut variables: Vec<Var> =
            group.rows.iter().flat_map(|row| &row.equation.variables).copied().collect();
        let (rows, entries) = (group.rows.len(), variables.len());
        variables.sort_unstable();
        variables.dedup();
        let area = rows.saturating_mul(variables.len());
        let is_dense = entries > MAX_LENGTH * rows
            && entries >= DENSE_OCCURRENCES * variables.len()
            && entries as f64 >= fill * area as f64;
        (area <= MAX_ENTRIES).then_some(Self { group, variables, takes_over: owns_rows || is_dense })
    }

    fn matrix(&self, keeps_origins: bool, budget: &mut Budget) -> Option<Matrix> {
        let column = |var| self.variables.partition_point(|other| other < var);
        let rows = self
            .group
            .rows
            .iter()
            .map(|row| (row.equation.variables.iter().map(column), row.equation.parity));
        Matrix::new(self.variables.len(), rows, keeps_origins, budget)
    }
}

/// Takes a helper out of the formula. A model gets its value from the XOR that defines it.
fn eliminate(helper: Var, definition: &Equation, store: &mut Store) {
    let internal = |var: Var| match store.names.place(var) {
        Place::Internal(var) => var,
        Place::Fixed(_) | Place::Eliminated(_) => unreachable!("helpers go before those that define them"),
    };
    let others = definition.variables.iter().copied().filter(|&var| var != helper);
    let variables: Vec<Var> = [helper].into_iter().chain(others).map(internal).collect();
    let (mut clause, mut scratch) = (Vec::new(), Vec::new());
    for pattern in wrong_patterns(variables.len(), definition.parity) {
        clause.clear();
        clause.extend(excluding(&variables, pattern));
        store.save_clause(clause[0], &clause[1..], &mut scratch);
    }
    store.eliminate(variables[0].positive());
    store.statistics.gauss_helpers += 1;
}
