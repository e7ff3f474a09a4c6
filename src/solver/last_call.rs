//! The call after which nothing more is asked, so that models may be dropped.

use super::session::Session;
use super::{Answer, Error, Solver};
use crate::cnf::{Lit, Model, Renumbering};
use crate::portfolio::{self, Report, SolveError};

/// An engine that earlier calls have used may be close to the answer. So before the last call starts afresh,
/// that engine gets as many conflicts again as it has had, and this many more.
const LEAST_CONFLICTS: u64 = 1000;

#[derive(Clone)]
pub struct LastCall {
    /// Absent if the incremental engine has the answer.
    report: Option<LastReport>,
    /// Whether it has completed a proof, which [`Solver::finish_proof`] has yet to confirm.
    pub has_proof: bool,
}

#[derive(Clone)]
pub struct LastReport {
    answer: portfolio::Answer,
    /// The model is over the new numbers.
    pub renumbering: Option<Renumbering>,
}

pub type LastResult = Result<(Report, Option<Renumbering>), SolveError>;

impl Solver {
    /// As [`Solver::solve`], with the promise that no clause and no call will follow.
    ///
    /// This is what the `tercel` command does. It may break symmetries, which drops models, and it
    /// preprocesses as it sees fit. It completes the proof, if there is one. Afterwards the model and
    /// the statistics can be read, and anything else fails with [`Error::AfterLastCall`].
    ///
    /// Under a proof, symmetries are broken only if this is also the first call.
    pub fn solve_last(&mut self) -> Result<Answer, Error> {
        self.limited(|solver, total| {
            let has_proof = solver.session.engine().is_proving();
            let is_guided =
                solver.session.new_order.is_some() || solver.session.engine().has_user_propagator();
            if is_guided || solver.session.has_begun() {
                let must_stay = has_proof || is_guided;
                let conflicts = solver.session.engine().statistics().conflicts + LEAST_CONFLICTS;
                let limits = if must_stay { total } else { solver.session.at_most(conflicts, total) };
                let answer = solver.session.solve(&[], limits)?;
                if must_stay || answer != Answer::Unknown {
                    solver.last_call = Some(LastCall { report: None, has_proof });
                    solver.session.finish_proof().unwrap_or(Ok(()))?;
                    return Ok((answer, true));
                }
            }
            let job = solver.session.last_job(total);
            solver.last_call = Some(LastCall { report: None, has_proof: false });
            let result = portfolio::solve_last(&solver.session.user_cnf(), job);
            solver.record_last(result, has_proof).map(|answer| (answer, true))
        })
    }

    pub(super) fn record_last(&mut self, result: LastResult, has_proof: bool) -> Result<Answer, Error> {
        let (Report { answer, statistics }, renumbering) = result?;
        self.session.add_statistics(&statistics);
        let report = LastReport { answer, renumbering };
        let answer = report.answer();
        if answer == Answer::Satisfiable {
            self.session.check_xors(|lit| report.value(lit).is_ok_and(|value| value))?;
        }
        self.last_call = Some(LastCall { report: Some(report), has_proof });
        Ok(answer)
    }

    #[inline]
    pub(super) fn last_report(&self) -> Option<&LastReport> {
        self.last_call.as_ref()?.report.as_ref()
    }
}

impl LastReport {
    pub fn answer(&self) -> Answer {
        match self.answer {
            portfolio::Answer::Satisfiable(_) => Answer::Satisfiable,
            portfolio::Answer::Unsatisfiable => Answer::Unsatisfiable,
            portfolio::Answer::Unknown => Answer::Unknown,
        }
    }

    pub fn model(&self) -> Result<&Model, Error> {
        if let portfolio::Answer::Satisfiable(model) = &self.answer { Ok(model) } else { Err(Error::NoModel) }
    }

    /// A variable that occurs nowhere is false.
    pub fn value(&self, lit: Lit) -> Result<bool, Error> {
        let renumbered = self.renumbering.as_ref().map_or(Some(lit), |renumbering| renumbering.find(lit));
        let model = self.model()?;
        Ok(renumbered.map_or(!lit.is_positive(), |lit| model.satisfies(lit)))
    }

    /// The true literal of each variable in the session's clauses.
    pub fn literals(&self, session: &Session) -> Result<Vec<Lit>, Error> {
        self.model()?;
        let occurring = Renumbering::of(&session.user_cnf());
        occurring.old_variables().iter().map(|var| Ok(var.lit(self.value(var.positive())?))).collect()
    }
}
