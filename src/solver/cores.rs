//! Shrinks a set of assumptions that has no model until each of them is needed.
//!
//! They are left out one at a time. A refutation drops all that it did not use (clause-set refinement),
//! and a model is [rotated](super::rotation) into further models, each of which shows another assumption
//! to be needed without a call. What is settled becomes a unit, so this works on a copy of the solver.
//!
//! Invariant: the assumptions that are not dropped have no model.

use rustc_hash::FxHashSet;

use super::rotation::{Membership, Rotation};
use super::session::Session;
use super::{Answer, Error, Finding, Solver};
use crate::cnf::Lit;
use crate::engine::Limits;

/// If the assumptions are known to fail, refuting them all is tried this long. It can be far harder
/// than showing that each is needed, as with a pigeonhole formula.
const FIRST_TRY_CONFLICTS: u64 = 10_000;
/// A hint is given up after this many conflicts, since by then there is probably no model to find.
const HINTED_CONFLICTS: u64 = 1000;

impl Solver {
    /// Assumptions that cannot hold together, but can if any one is left out. There are none if all can hold.
    ///
    /// To find a minimal set of *clauses*, give each a new variable `s`, add it with `-s`, and assume `s`.
    /// The limits hold for the whole query. If one is reached after the answer is known, the result
    /// still cannot hold, but may not be minimal. No proof is written.
    ///
    /// ```
    /// # let mut solver = tercel::Solver::new();
    /// solver.add_clauses(&[-1, 2, 0, -2, -3, 0])?;
    /// assert_eq!(solver.minimal_core(&[1, 3, 4])?.literals, [1, 3]);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn minimal_core(&mut self, assumptions: &[i32]) -> Result<Finding, Error> {
        self.limited(|Solver { session, vocabulary, literals, .. }, total| {
            vocabulary.admit(assumptions, literals)?;
            if session.engine().has_user_propagator() {
                let finding = shrink_in_place(literals, session, total)?;
                let is_complete = finding.is_complete;
                return Ok((finding, is_complete));
            }
            session.forget_answer();
            let mut copy = session.duplicate(session.stop().clone());
            let finding = match copy.solve(literals, total)? {
                Answer::Unsatisfiable => {
                    let failed = copy.failed_assumptions()?.collect();
                    shrink(failed, false, &mut copy, total)?
                }
                answer => Finding::new(answer, [], answer != Answer::Unknown),
            };
            session.add_statistics(&copy.statistics().since(&session.statistics()));
            let is_complete = finding.is_complete;
            Ok((finding, is_complete))
        })
    }
}

/// A propagator cannot be copied, and rotation knows only the clauses. So this leaves out one after another.
fn shrink_in_place(assumptions: &[Lit], session: &mut Session, total: Limits) -> Result<Finding, Error> {
    let answer = session.solve(assumptions, total)?;
    let (mut needed, mut open) =
        (Vec::new(), session.failed_assumptions().into_iter().flatten().collect::<Vec<_>>());
    while let Some((&candidate, others)) = open.split_last() {
        match session.solve(&[&needed[..], others].concat(), total)? {
            Answer::Satisfiable => needed.extend(open.pop()),
            Answer::Unsatisfiable => {
                let used: FxHashSet<Lit> = session.failed_assumptions()?.collect();
                open.retain(|lit| *lit != candidate && used.contains(lit));
            }
            Answer::Unknown => break,
        }
    }
    session.forget_answer();
    let is_complete = answer != Answer::Unknown && open.is_empty();
    Ok(Finding::new(answer, needed.into_iter().chain(open), is_complete))
}

/// `assumptions` must have no model. The session is of no further use afterwards.
pub fn shrink(
    mut assumptions: Vec<Lit>,
    refutes_first: bool,
    session: &mut Session,
    total: Limits,
) -> Result<Finding, Error> {
    assumptions.sort_unstable();
    assumptions.dedup();
    let unfinished = |assumptions| Ok(Finding::new(Answer::Unsatisfiable, assumptions, false));
    if !session.ready_engine().is_some_and(|engine| engine.keep_all(assumptions.iter().map(|lit| lit.var())))
    {
        return unfinished(assumptions);
    }
    let Some(rotation) = Rotation::new(session, &assumptions) else { return unfinished(assumptions) };
    let mut membership = vec![Membership::Open; assumptions.len()];
    let mut open: Vec<usize> = (0..assumptions.len()).collect();
    // A first try with all of them finds an easy core before leaving one out can destroy it.
    let mut is_first = refutes_first;
    while let Some(&candidate) = open.last() {
        let kept = &open[..open.len() - usize::from(!is_first)];
        let mut trial: Vec<Lit> = kept.iter().map(|&member| assumptions[member]).collect();
        let answer = if is_first {
            session.solve(&trial, session.at_most(FIRST_TRY_CONFLICTS, total))?
        } else {
            trial.extend(rotation.is_selector(candidate).then_some(!assumptions[candidate]));
            solve_with_hint(session, trial, rotation.negation(candidate, session), total)?
        };
        match answer {
            Answer::Satisfiable => {
                let values = session.external_model()?.literals().map(Lit::is_positive).collect();
                rotation.mark_needed(candidate, values, session, &mut membership);
            }
            Answer::Unsatisfiable => {
                open.iter().for_each(|&member| membership[member] = Membership::Dropped);
                let used =
                    session.failed_assumptions()?.filter_map(|lit| assumptions.binary_search(&lit).ok());
                used.for_each(|member| membership[member] = Membership::Open);
            }
            Answer::Unknown if is_first => (),
            Answer::Unknown => break,
        }
        is_first = false;
        let settled: Vec<usize> =
            open.extract_if(.., |member| membership[*member] != Membership::Open).collect();
        for member in settled {
            let is_needed = membership[member] == Membership::Needed;
            if !open.is_empty() && !session.stop().is_raised() && (is_needed || rotation.is_selector(member))
            {
                session.add_clause(&[assumptions[member].negated_if(!is_needed)])?;
            }
        }
    }
    let core = assumptions.into_iter().zip(membership).filter(|(_, it)| *it != Membership::Dropped);
    Ok(Finding::new(Answer::Unsatisfiable, core.map(|(lit, _)| lit), open.is_empty()))
}

/// Every model satisfies `hint`, so assuming it finds one sooner. But a refutation that uses the hint does
/// not show which assumptions can be dropped, so it is only tried briefly.
fn solve_with_hint(
    session: &mut Session,
    assumptions: Vec<Lit>,
    hint: Vec<Lit>,
    total: Limits,
) -> Result<Answer, Error> {
    let briefly = session.at_most(HINTED_CONFLICTS, total);
    if !hint.is_empty() && session.solve(&[&assumptions[..], &hint].concat(), briefly)? == Answer::Satisfiable
    {
        return Ok(Answer::Satisfiable);
    }
    session.solve(&assumptions, total)
}
