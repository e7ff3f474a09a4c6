//! Taking part in the search: propagators, propagation on request, and the first decisions.

use super::{Answer, Error, Solver};
use crate::cnf::Lit;
use crate::engine::Propagator;

impl Solver {
    /// Lets `propagator` take part in all later calls, in place of the one before. It observes nothing yet.
    ///
    /// These calls run CDCL alone, on the caller's thread. Under a proof, all its clauses and reasons are
    /// permanent, so that they are among the [clauses](Solver::clauses) that the proof is checked against.
    pub fn connect(&mut self, propagator: impl Propagator) -> Result<(), Error> {
        self.replace_propagator(Some(Box::new(propagator))).map(drop)
    }

    /// Gives the propagator back, if there is one. What the solver has learned from it stays.
    pub fn disconnect(&mut self) -> Result<Option<Box<dyn Propagator>>, Error> {
        self.replace_propagator(None)
    }

    fn replace_propagator(
        &mut self,
        propagator: Option<Box<dyn Propagator>>,
    ) -> Result<Option<Box<dyn Propagator>>, Error> {
        self.check_health()?;
        self.observed = 0;
        Ok(self.session.engine_mut().connect(propagator))
    }

    /// The propagator, if one of this type is connected.
    pub fn propagator<P: Propagator>(&mut self) -> Option<&mut P> {
        self.session.engine_mut().connection()?.propagator().downcast_mut()
    }

    /// Tells the propagator the values of these variables from the next call on. They are never eliminated.
    pub fn observe(&mut self, variables: &[i32]) -> Result<(), Error> {
        self.guarded(|Solver { session, vocabulary, literals, .. }| {
            let connection = session.engine_mut().connection().ok_or(Error::NoPropagator)?;
            vocabulary.admit(variables, literals)?;
            connection.wanted.extend(literals.iter().map(|lit| lit.var()));
            Ok(())
        })
    }

    /// The propagator's clauses can bring new variables into use.
    #[inline]
    pub(super) fn admit_observed(&mut self) -> Result<(), Error> {
        let Some(connection) = self.session.engine_mut().connection() else { return Ok(()) };
        let new = connection.observed()[self.observed..].to_vec();
        self.observed += new.len();
        let users = new.iter().filter_map(|var| self.session.engine().user_lit(var.positive()));
        let (reserved, free): (Vec<i32>, _) =
            users.map(Lit::to_dimacs).partition(|&number| self.vocabulary.is_reserved(number));
        self.vocabulary.admit(&free, &mut self.literals)?;
        reserved.first().map_or(Ok(()), |&number| Err(Error::ReservedVariable(number)))
    }

    /// The literals that unit propagation makes true under `assumptions`, with no search: first those that
    /// hold without them, then the others in the order in which they follow.
    ///
    /// `None` if that gives a conflict, and [`Solver::failed_assumptions`] then says why. Learned clauses
    /// take part, and variables that an earlier search has eliminated do not. If the call is interrupted,
    /// the list is incomplete.
    ///
    /// ```
    /// # let mut solver = tercel::Solver::new();
    /// solver.add_clauses(&[4, 0, -1, 2, 0, -2, -3, 0])?;
    /// assert_eq!(solver.propagate(&[1])?, Some(vec![4, 1, 2, -3]));
    /// assert_eq!(solver.propagate(&[1, 3])?, None);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn propagate(&mut self, assumptions: &[i32]) -> Result<Option<Vec<i32>>, Error> {
        self.limited(|Solver { session, vocabulary, literals, .. }, _| {
            vocabulary.admit(assumptions, literals)?;
            let answer = session.propagate(literals)?;
            let numbers = session.engine().true_literals().map(Lit::to_dimacs);
            let implied = numbers.filter(|number| !vocabulary.is_reserved(number.abs()));
            let is_refuted = answer == Some(Answer::Unsatisfiable);
            Ok(((!is_refuted).then(|| implied.collect()), answer != Some(Answer::Unknown)))
        })
    }

    /// As [`Solver::solve_assuming`], with a clause that must hold in this call alone. CDCL answers it alone.
    ///
    /// The failed assumptions cannot hold together with that clause.
    pub fn solve_constrained(&mut self, assumptions: &[i32], clause: &[i32]) -> Result<Answer, Error> {
        self.limited(|Solver { session, vocabulary, literals, .. }, total| {
            let mut constraint = Vec::new();
            assumptions.iter().try_for_each(|&literal| vocabulary.check(literal).map(drop))?;
            vocabulary.admit(clause, &mut constraint)?;
            vocabulary.admit(assumptions, literals)?;
            let answer = session.solve_constrained(literals, Some(&constraint), total)?;
            Ok((answer, answer != Answer::Unknown))
        })
    }

    /// Makes CDCL decide these literals, in this order, before any of its own choice. It replaces the list
    /// before, and changes no answer.
    pub fn decide_first(&mut self, literals: &[i32]) -> Result<(), Error> {
        self.guarded(|solver| {
            solver.vocabulary.admit(literals, &mut solver.literals)?;
            solver.session.new_order = Some(solver.literals.clone());
            Ok(())
        })
    }
}
