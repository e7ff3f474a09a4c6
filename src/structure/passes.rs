//! Passes over the clauses that several techniques need.

use crate::cnf::{Cnf, Lit, LitMap};
use crate::common::{Budget, FlatLists};

/// By literal, the indices of the clauses that have it, ascending.
pub fn occurrences(cnf: &Cnf, budget: &mut Budget) -> Option<FlatLists<u32>> {
    let keyed = (0..)
        .zip(cnf.clauses())
        .flat_map(|(index, clause)| clause.iter().map(move |lit| (lit.index(), index)));
    FlatLists::build(2 * cnf.variables(), keyed, budget)
}

/// Whether each clause has one of `values`.
pub fn is_model(values: impl Iterator<Item = Lit>, cnf: &Cnf) -> bool {
    let mut is_true = LitMap::filled(cnf.variables(), false);
    values.for_each(|lit| is_true[lit] = true);
    cnf.clauses().all(|clause| clause.iter().any(|&lit| is_true[lit]))
}
