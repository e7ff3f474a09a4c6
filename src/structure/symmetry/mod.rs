//! Symmetry breaking: clauses that rule out some models but spare one of each symmetric family.
//!
//! A symmetry is a permutation of the literals that maps the clauses onto themselves. A search
//! repeats each failure once for every symmetric copy, and breaking clauses spare it the copies. Units
//! come first ([`fixing`]), again and again on the simplified formula, as in Anders, Codel and Heule:
//! Orbitopal Fixing in SAT. What symmetry then remains is broken by ordering ([`ordering`]), if it
//! involves much of the formula. A proof takes each step with the symmetry as its witness, or else
//! in a [`translation`].
//!
//! Invariant: colours and hashes only suggest permutations. One is used only after it has been
//! checked against the clauses and against everything added before.

mod assignment;
mod breaking;
mod clauses;
mod colouring;
mod earnings;
mod fixing;
mod greedy;
mod group;
mod ordering;
mod permutation;
mod prospects;
mod rows;
mod screening;
mod search;
mod step;
#[cfg(all(test, feature = "cli"))]
pub mod tests;
mod translation;

pub use self::translation::Refutation;

use self::assignment::Assignment;
use self::breaking::{Breaking, Proof};
use self::clauses::ClauseSet;
use self::colouring::Colouring;
use self::fixing::Fixing;
use self::screening::Scope;
use self::translation::Plan;
use super::{Findings, Task};
use crate::cnf::Cnf;
use crate::common::Budget;

/// The proof, if any, must hold the clauses of the formula and no others, since a step has to respect
/// them all. It is left with the breaking clauses added, and perhaps without the tautologies.
pub fn run(task: &mut Task) -> Findings {
    let (first_budget, mut plan) = (task.budget.clone(), Plan::default());
    let proof = match task.proof.as_deref_mut() {
        None => Proof::Unwanted,
        Some(proof) if proof.format().has_substitutions() => Proof::Direct(proof),
        Some(proof) if proof.format().has_rat() => Proof::Planned(&mut plan),
        Some(_) => return advise(task),
    };
    let is_planned = matches!(proof, Proof::Planned(_));
    let mut breaking = Breaking::new(proof, task.variables);
    let refuted = break_symmetry(task.cnf, &mut breaking, &mut task.budget);
    if refuted {
        breaking.prove_by_propagation(&[]);
    }
    log::debug!("symmetry: the search took {} ticks", task.budget.spent() - first_budget.spent());
    task.variables = breaking.variables;
    let mut findings =
        Findings { refuted, clauses: breaking.clauses, phases: breaking.model, ..Findings::default() };
    if is_planned && !plan.is_empty() {
        findings = plan.write(findings, first_budget, task);
    }
    findings.notes.extend(describe(&findings));
    findings
}

/// Without added variables there is no proof of symmetry breaking. Says so if that costs a refutation.
fn advise(task: &mut Task) -> Findings {
    let refuted =
        break_symmetry(task.cnf, &mut Breaking::new(Proof::Unwanted, task.variables), &mut task.budget);
    let note = "symmetry: it refutes the formula, but the proof of that needs RAT steps";
    Findings { proof_limits: Vec::from_iter(refuted.then(|| note.to_owned())), ..Findings::default() }
}

fn describe(Findings { clauses, refuted, .. }: &Findings) -> Option<String> {
    let units = clauses.clauses().filter(|clause| clause.len() == 1).count();
    let longer = clauses.len() - units;
    let outcome = if *refuted { ", which refute the formula" } else { "" };
    (!clauses.is_empty())
        .then(|| format!("symmetry: added {units} unit and {longer} longer clauses{outcome}"))
}

/// Returns whether propagation refutes the strengthened formula.
fn break_symmetry(cnf: &Cnf, breaking: &mut Breaking, budget: &mut Budget) -> bool {
    let Some(scope) = Scope::of(cnf, budget) else { return false };
    let mut next = ClauseSet::new(cnf, budget);
    if let Some(model) = next.as_ref().and_then(|clauses| greedy::model(clauses, budget)) {
        breaking.model = model;
        return false;
    }
    while let Some(clauses) = next {
        let mut assignment = Assignment::new(&clauses);
        if assignment.trail().is_empty() && !assignment.has_conflict() {
            assignment = break_once(&clauses, scope, breaking, budget).unwrap_or(assignment);
        }
        if assignment.has_conflict() || assignment.trail().is_empty() || budget.is_spent() {
            return assignment.has_conflict();
        }
        next = assignment.remainder(budget).and_then(|remainder| ClauseSet::new(&remainder, budget));
    }
    false
}

/// Returns the fixed literals. If there are none, orders what is left, which is the last step.
fn break_once<'a>(
    clauses: &'a ClauseSet,
    scope: Scope,
    breaking: &mut Breaking,
    budget: &mut Budget,
) -> Option<Assignment<'a>> {
    let colouring = Colouring::new(clauses, budget);
    if budget.is_spent() || clauses.cnf().is_empty() {
        return None;
    }
    if !scope.is_small && breaking.clauses.is_empty() {
        earnings::restrain(budget);
    }
    earnings::reward(clauses.cnf(), screening::mean_cell_size(clauses, &colouring), budget);
    let assignment = Fixing::new(clauses, colouring.clone(), scope, breaking, budget).run();
    if assignment.trail().is_empty() && scope.is_mostly_symmetric(clauses, &colouring) {
        ordering::run(clauses, colouring, &assignment, breaking, budget);
    }
    Some(assignment)
}
