//! The backbone: the literals that hold in every model.
//!
//! The candidates are the literals of a first model. Each is then assumed false. A refutation proves it,
//! and a model drops it, along with every other candidate that this model makes false. So that those are
//! many, each search begins by deciding the negations of all candidates.
//!
//! Invariant: every literal of the backbone is proven or still a candidate.

use super::session::Session;
use super::{Answer, Error, Finding, Solver};
use crate::cnf::Lit;
use crate::engine::Limits;

/// A fixed order of decisions makes a hard search slow, so after this many conflicts the usual
/// heuristic takes over.
const ORDERED_CONFLICTS: u64 = 30;

impl Solver {
    /// The literals that are true in every model under `assumptions`. There are none if there is no model.
    ///
    /// The limits hold for the whole query. If one is reached, the result has those found so far.
    ///
    /// ```
    /// # let mut solver = tercel::Solver::new();
    /// solver.add_clauses(&[1, 2, 0, 1, -2, 0, -3, -4, 0])?;
    /// assert_eq!(solver.backbone(&[])?.literals, [1]);
    /// assert_eq!(solver.backbone(&[3])?.literals, [1, 3, -4]);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn backbone(&mut self, assumptions: &[i32]) -> Result<Finding, Error> {
        self.backbone_among(assumptions, |_| true)
    }

    pub(crate) fn backbone_among(
        &mut self,
        assumptions: &[i32],
        is_wanted: impl Fn(Lit) -> bool,
    ) -> Result<Finding, Error> {
        self.limited(|Solver { session, vocabulary, literals, .. }, total| {
            vocabulary.admit(assumptions, literals)?;
            let answer = session.solve(literals, total)?;
            if answer != Answer::Satisfiable {
                let is_complete = answer != Answer::Unknown;
                return Ok((Finding::new(answer, [], is_complete), is_complete));
            }
            let mut candidates = session.model_literals()?;
            candidates.retain(|&lit| is_wanted(lit) && !vocabulary.is_reserved(lit.to_dimacs().abs()));
            let proven = prove(&mut candidates, literals, session, total)?;
            Ok((Finding::new(answer, proven, candidates.is_empty()), candidates.is_empty()))
        })
    }
}

/// Returns the candidates that are in the backbone. Those that a limit leaves undecided stay in `candidates`.
fn prove(
    candidates: &mut Vec<Lit>,
    assumptions: &mut Vec<Lit>,
    session: &mut Session,
    total: Limits,
) -> Result<Vec<Lit>, Error> {
    let mut proven = Vec::new();
    if !session.ready_engine().is_some_and(|engine| engine.keep_all(candidates.iter().map(|lit| lit.var()))) {
        return Ok(proven);
    }
    let users_order = session.engine_mut().decide_first([].into_iter());
    let result = decide_each(candidates, &mut proven, assumptions, session, total);
    session.engine_mut().decide_first(users_order.into_iter());
    session.forget_answer();
    result.map(|()| proven)
}

fn decide_each(
    candidates: &mut Vec<Lit>,
    proven: &mut Vec<Lit>,
    assumptions: &mut Vec<Lit>,
    session: &mut Session,
    total: Limits,
) -> Result<(), Error> {
    let mut needs_order = true;
    while let Some(&candidate) = candidates.last() {
        if needs_order {
            session.engine_mut().decide_first(candidates.iter().map(|&lit| !lit));
        }
        assumptions.push(!candidate);
        let mut answer = session.solve(assumptions, session.at_most(ORDERED_CONFLICTS, total))?;
        needs_order = answer != Answer::Unsatisfiable;
        if answer == Answer::Unknown {
            session.engine_mut().decide_first([].into_iter());
            answer = session.solve(assumptions, total)?;
        }
        assumptions.pop();
        match answer {
            Answer::Satisfiable => {
                session.external_model()?;
                candidates.retain(|&lit| session.value(lit).is_ok_and(|value| value));
            }
            Answer::Unsatisfiable => proven.extend(candidates.pop()),
            Answer::Unknown => break,
        }
    }
    Ok(())
}
