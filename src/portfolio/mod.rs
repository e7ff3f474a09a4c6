//! Runs the strategies on a formula: in turns on one thread, and side by side on several.
//!
//! A *last call* promises that nothing further will be asked, so it may break symmetries and forget the
//! clauses that it eliminates. An [incremental call](incremental) keeps every model, and its engine lives on.

pub mod incremental;
mod job;
mod line_up;
mod lockstep;
mod mailboxes;
#[cfg(feature = "mpi")]
pub mod mpi;
mod options;
mod presolve;
mod problem;
mod race;
mod reduction;
mod scheduler;
mod sharing;
mod strategies;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod verify;
mod worker;

#[cfg(feature = "cli")]
pub use job::Observer;
pub use job::{Answer, Event, Job, Report, SolveError};
pub use options::Options;
#[cfg(feature = "cli")]
pub use options::Preset;

use crate::cnf::{Cnf, Linear, Renumbering};
use presolve::Presolved;
use problem::Problem;
use worker::Finish;

/// Up to this size, a copy without gaps costs little, and the gaps could sway which strategies run.
const SMALL_LITERALS: usize = 2_000_000;

/// A last call. If it closed gaps in the numbering, the model is over the new numbers.
pub fn solve_last(cnf: &Cnf, job: Job) -> Result<(Report, Option<Renumbering>), SolveError> {
    solve_last_by(cnf, job, |problem, mut job| match presolve::run(problem, &mut job) {
        Presolved::Decided(finish) => Ok(finish),
        Presolved::Open(worker) => Ok(race::run(*worker, &job, None)?.finish()),
    })
}

/// No answer leaves without its model checked and its proof written.
fn solve_last_by(
    cnf: &Cnf,
    mut job: Job,
    solve: impl FnOnce(&Problem, Job) -> Result<Finish, SolveError>,
) -> Result<(Report, Option<Renumbering>), SolveError> {
    let renumbering = gaps_worth_closing(cnf);
    let renumbered = renumbering.as_ref().map(|renumbering| renumbering.apply(cnf));
    if let Some(renumbering) = &renumbering {
        job.phases = job.phases.iter().filter_map(|&lit| renumbering.find(lit)).collect();
        // The clauses imply a constraint whatever value a variable has that they lack.
        let renumber = |constraint: &Linear| constraint.renamed(|lit| renumbering.find(lit).ok_or(false));
        job.constraints = Vec::from_iter(job.constraints.iter().map(renumber)).into();
    }
    let (dense, threads) = (renumbered.as_ref().unwrap_or(cnf), job.threads);
    if let Some(proof) = &mut job.proof {
        renumbering.iter().for_each(|it| proof.set_renaming(it.old_variables().into(), cnf.variables()));
        proof.set_input(dense);
    }
    let Finish { answer, statistics, proof, is_full } = solve(&Problem::of_last_call(dense), job)?;
    if let Answer::Satisfiable(model) = &answer {
        let falsified = match &renumbering {
            Some(new) => {
                cnf.clauses().position(|clause| !clause.iter().any(|&lit| model.satisfies(new.new_lit(lit))))
            }
            None => verify::falsified_clause(model, cnf, threads),
        };
        falsified.map_or(Ok(()), |clause| Err(SolveError::WrongModel(clause + 1)))?;
    }
    if let Some(proof) = proof {
        proof.finish(answer == Answer::Unsatisfiable).map_err(SolveError::Proof)?;
    }
    if is_full && answer == Answer::Unknown {
        return Err(SolveError::Full);
    }
    Ok((Report { answer, statistics: *statistics }, renumbering))
}

fn gaps_worth_closing(cnf: &Cnf) -> Option<Renumbering> {
    let literals = cnf.literals().len();
    let renumbering =
        (literals <= SMALL_LITERALS || cnf.variables() > literals).then(|| Renumbering::of(cnf));
    renumbering.filter(|renumbering| renumbering.old_variables().len() < cnf.variables())
}

/// A last call, with the model over the variables of `cnf`.
#[cfg(all(test, feature = "cli"))]
pub fn solve(cnf: &Cnf, job: Job) -> Result<Report, SolveError> {
    let (mut report, renumbering) = solve_last(cnf, job)?;
    if let Answer::Satisfiable(model) = &mut report.answer {
        *model = model.restored(renumbering.as_ref(), cnf.variables());
    }
    Ok(report)
}

/// The formula after preprocessing: satisfiable exactly if `cnf` is, over the same numbers. The stack
/// leads from its models to those of `cnf`.
#[cfg(feature = "cli")]
pub fn simplify(
    cnf: &Cnf,
    options: &Options,
    stop: &crate::common::Stop,
) -> (Cnf, crate::cnf::ExtensionStack) {
    // An added variable would have a number that the input has not.
    let options = crate::engine::Options { factor: false, ..options.engine.clone() };
    let mut engine = crate::engine::Engine::one_shot(cnf, 0, options, stop.clone(), None);
    engine.preprocess();
    engine.simplify();
    if stop.is_raised() || engine.is_full() {
        return (cnf.clone(), Default::default());
    }
    let mut simplified = engine.formula();
    simplified.declare(cnf.variables());
    (simplified, engine.extension_stack())
}
