//! Turns a point of the relaxation into values for the search to try first.
//!
//! The values nearest to zero or one are rounded first, with propagation after each. Then the
//! encodings' own variables follow. If the point is integral, this gives a model of all that was counted.
//!
//! Invariant: the values falsify no clause.

use super::super::propagator::Propagator;
use super::system::System;
use crate::cnf::{Cnf, Lit};
use crate::common::Budget;

/// `None` if both values of some variable give a conflict, or if most variables get no value.
pub fn phases(
    cnf: &Cnf,
    system: &System,
    point: &[f64],
    defaults: &[Lit],
    budget: &mut Budget,
) -> Option<Vec<Lit>> {
    let mut rounded: Vec<(f64, Lit)> = point
        .iter()
        .zip(&system.originals)
        .map(|(&value, var)| (value.min(1.0 - value), var.lit(value > 0.5)))
        .collect();
    rounded.sort_by(|one, other| one.0.total_cmp(&other.0));
    let mut propagator = Propagator::new(cnf, budget)?;
    for lit in rounded.into_iter().map(|(_, lit)| lit).chain(defaults.iter().copied()) {
        let length = propagator.trail().len();
        if propagator.is_open(lit) && !propagator.assume([lit], budget) {
            propagator.undo(length);
            propagator.assume([!lit], budget).then_some(())?;
        }
        (!budget.is_spent()).then_some(())?;
    }
    (2 * propagator.trail().len() > cnf.variables()).then(|| propagator.trail().to_vec())
}
