//! Reasoning by parity: Gaussian elimination on the XOR constraints among the clauses.
//!
//! An XOR constraint is a linear equation modulo two. Resolution needs exponential time on some systems
//! of those, while elimination decides any of them in cubic time at worst. It either meets 0 = 1, which
//! refutes the formula, or gives a solution and all the units and equivalences that the system implies.
//!
//! Invariant: whatever is reported is the sum of a set of constraints that the clauses imply, and the
//! proof carries that sum out.

mod bits;
mod consequences;
mod dense;
mod echelon;
mod proof;
mod recovery;
mod reduction;
mod sparse;
mod system;
#[cfg(all(test, feature = "cli"))]
pub mod tests;
mod windows;

use super::passes::is_model;
use super::{Findings, Task};
use crate::cnf::Cnf;
use crate::common::Budget;
use echelon::{Echelon, Halt, Row};
use reduction::Reducer;
use system::{Equation, System};

/// Granted where XORs are most of the formula, since the search would not do better.
const EXTRA_TICKS: u64 = 100_000_000;

/// A unit or an equivalence of the system.
struct Consequence {
    equation: Equation,
    /// The pivot rows that sum to it. They are kept only for a proof.
    ranks: Vec<u32>,
}

pub fn run(task: &mut Task) -> Findings {
    let unfit_proof = task.proof.take_if(|proof| !proof.format().has_rat());
    let findings = find(task).unwrap_or_default();
    let Some(proof) = unfit_proof else { return findings };
    task.proof = Some(proof);
    let is_loss = findings.refuted || !findings.clauses.is_empty();
    let note = is_loss.then(|| "parity: its results need a proof that may add variables".to_owned());
    Findings { phases: findings.phases, proof_limits: Vec::from_iter(note), ..Findings::default() }
}

/// `None` if there is no XOR, or the budget is spent before elimination ends.
fn find(task: &mut Task) -> Option<Findings> {
    let granted = task.budget.left();
    let system = recovery::recover(task.cnf, &mut task.budget)?;
    // Three quarters of the clauses, apart from units, of which a simplified formula can have a great many.
    let mostly_parity =
        4 * system.clauses >= 3 * task.cnf.clauses().filter(|clause| clause.len() > 1).count();
    if mostly_parity {
        task.budget.extend(EXTRA_TICKS);
    }
    let occurrences = system.occurrences(&mut task.budget)?;
    let mut echelon = Echelon::new(system.variables.len());
    match sparse::eliminate(&system, &occurrences, &mut echelon, &mut task.budget) {
        Ok(()) => {}
        Err(Halt::Contradiction(row)) => return refute(task, &system, &echelon, &row),
        Err(Halt::OutOfBudget) => return None,
    }
    let mut findings = Findings::default();
    if mostly_parity {
        let values = system.variables.iter().zip(echelon.solution());
        findings.phases = values.map(|(var, value)| var.lit(value)).collect();
    }
    let guesses = consequences::guess(&system, &occurrences, &echelon, &mut task.budget).unwrap_or_default();
    let confirmed = confirm(&echelon, guesses, task.proof.is_some(), &mut task.budget);
    // The proof may have a step for each tick of the budget, which grows with the search's time. Where
    // the solution is a model already, the search needs nothing more, so it gets no extra.
    let deserves_extra =
        mostly_parity && task.proof.is_some() && !is_model(findings.phases.iter().copied(), task.cnf);
    let steps = granted.saturating_add(if deserves_extra { EXTRA_TICKS } else { 0 });
    let proved = proof::prove_consequences(task, &system, &echelon, &confirmed, steps);
    for &index in &proved {
        system.clauses_of(&confirmed[index].equation).for_each(|clause| findings.clauses.push(&clause));
    }
    if mostly_parity || !confirmed.is_empty() {
        findings.notes.push(describe(&system, &findings.clauses, confirmed.len() - proved.len()));
    }
    Some(findings)
}

fn refute(task: &mut Task, system: &System, echelon: &Echelon, row: &Row) -> Option<Findings> {
    // A refutation is worth any effort, and its proof is nearly linear in the size of the system.
    task.budget.extend(u64::MAX);
    let ranks = Reducer::new(echelon).origins(&row.added_pivots, &mut task.budget)?;
    let origins = ranks.iter().map(|&rank| echelon.row(rank as usize).origin);
    let summands: Vec<usize> = origins.chain([row.origin]).collect();
    let (used, all) = (summands.len(), system.equations.len());
    proof::prove_contradiction(task, system, summands)?;
    let note = format!("parity: {used} of {all} XOR constraints sum to a contradiction");
    Some(Findings { refuted: true, notes: vec![note], ..Findings::default() })
}

/// The guesses that hold, as far as the budget goes.
fn confirm(
    echelon: &Echelon,
    guesses: Vec<Equation>,
    keep_ranks: bool,
    budget: &mut Budget,
) -> Vec<Consequence> {
    let (mut reducer, mut confirmed) = (Reducer::new(echelon), Vec::new());
    for equation in guesses {
        let Some(found) = reducer.express(&equation, budget) else { break };
        let ranks = found.map(|ranks| if keep_ranks { ranks } else { Vec::new() });
        confirmed.extend(ranks.map(|ranks| Consequence { equation, ranks }));
    }
    confirmed
}

fn describe(system: &System, clauses: &Cnf, postponed: usize) -> String {
    let units = clauses.clauses().filter(|clause| clause.len() == 1).count();
    let (all, equivalences) = (system.equations.len(), (clauses.len() - units) / 2);
    let found = format!("parity: {all} XOR constraints give {units} units and {equivalences} equivalences");
    match postponed {
        0 => found,
        _ => format!("{found}; {postponed} more have a long proof, and wait until the search has run longer"),
    }
}
