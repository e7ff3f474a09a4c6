//! What goes into a solver: clauses, files, formulas, counts and variables.

use std::io::Read;
use std::sync::Arc;

use super::vocabulary::Encoded;
use super::{Error, Solver};
use crate::cnf::{Linear, Lit};
use crate::common::Stop;
use crate::dimacs::{self, Strictness};
use crate::formula::Comparison;
use crate::input::Input;

impl Solver {
    /// Adds a clause for good. It may be empty, or repeat a variable.
    pub fn add_clause(&mut self, clause: &[i32]) -> Result<(), Error> {
        self.guarded(|solver| {
            solver.vocabulary.admit(clause, &mut solver.literals)?;
            solver.session.add_clause(&solver.literals)
        })
    }

    /// Adds many clauses, each ended by 0 as in DIMACS. On an error it adds none.
    ///
    /// ```
    /// # let mut solver = tercel::Solver::new();
    /// solver.add_clauses(&[1, 2, 0, -1, 3, 0])?;
    /// assert_eq!(solver.clauses().len(), 2);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn add_clauses(&mut self, literals: &[i32]) -> Result<(), Error> {
        self.guarded(|solver| {
            if literals.last().is_some_and(|&last| last != 0) {
                return Err(Error::UnfinishedClause);
            }
            let mut count = 0;
            for &literal in literals {
                if literal == 0 { count += 1 } else { _ = solver.vocabulary.check(literal)? }
            }
            solver.session.ensure_room(count, literals.len() - count)?;
            literals.split(|&literal| literal == 0).take(count).try_for_each(|clause| {
                solver.vocabulary.admit(clause, &mut solver.literals)?;
                solver.session.add_clause(&solver.literals)
            })
        })
    }

    /// Adds the clauses of a DIMACS text. On an error it adds none.
    ///
    /// The variables that its header declares are in use from now on. Harmless slips, such as a wrong
    /// count of variables, go to the `log` crate as warnings.
    pub fn read_dimacs(&mut self, text: impl Read + Send) -> Result<(), Error> {
        self.guarded(|solver| {
            let input =
                Input::from_reader("<input>", text).map_err(|error| Error::Dimacs(error.to_string()))?;
            let parsed = dimacs::read(input, Strictness::Normal, &Stop::default());
            let parsed = parsed.map_err(|error| Error::Dimacs(error.to_string()))?;
            parsed.warnings.iter().for_each(|warning| log::warn!("{warning}"));
            solver.vocabulary.admit_all(&parsed.cnf)?;
            solver.session.add_cnf(std::borrow::Cow::Owned(parsed.cnf))
        })
    }

    /// Adds the formulas of `text` for good. A name means the same variable in every call.
    ///
    /// New names and the helper variables of the encoding take the numbers after the highest in use.
    ///
    /// ```
    /// # use tercel::{Answer, Solver};
    /// let mut solver = Solver::new();
    /// solver.add_formula("rain -> wet; !(wet & picnic)")?;
    /// let picnic = solver.variable("picnic")?;
    /// assert_eq!(solver.solve_assuming(&[picnic])?, Answer::Satisfiable);
    /// assert!(!solver.value_of("rain")?);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn add_formula(&mut self, text: &str) -> Result<(), Error> {
        self.guarded(|solver| solver.add_encoded(&Encoded::of_text(text)?))
    }

    /// Requires that at most `bound` of `literals` are true. One that is listed twice counts twice.
    ///
    /// The helper variables of the encoding take the numbers after the highest in use, so get any
    /// further variables from [`Solver::new_variable`].
    pub fn add_at_most(&mut self, literals: &[i32], bound: usize) -> Result<(), Error> {
        self.add_count(literals, Comparison::AtMost, bound)
    }

    /// As [`Solver::add_at_most`], for a lower bound.
    pub fn add_at_least(&mut self, literals: &[i32], bound: usize) -> Result<(), Error> {
        self.add_count(literals, Comparison::AtLeast, bound)
    }

    /// As [`Solver::add_at_most`], for the sum of the weights of the true literals. Each term is a weight,
    /// which may be negative, and a literal. The magnitudes of all numbers must add up to less than 2^63.
    pub fn add_weighted_at_most(&mut self, terms: &[(i64, i32)], bound: i64) -> Result<(), Error> {
        self.guarded(|solver| {
            let (weights, literals): (Vec<i64>, Vec<i32>) = terms.iter().copied().unzip();
            solver.vocabulary.admit(&literals, &mut solver.literals)?;
            solver.add_encoded(&Encoded::of_sum(&weights, &solver.literals, bound)?)
        })
    }

    /// Requires that an odd number of `literals` are true. Negate one of them to ask for an even number.
    ///
    /// The helper variables of the encoding count down from `i32::MAX`, out of the way of yours. If a proof
    /// is attached, they take the numbers after the highest in use, as those of [`Solver::add_at_most`] do.
    ///
    /// ```
    /// # use tercel::{Answer, Solver};
    /// let mut solver = Solver::new();
    /// solver.add_xor(&[1, 2, 3, 4, 5])?;
    /// solver.add_xor(&[-1, 2, 3, 4, 5, 6])?;
    /// assert_eq!(solver.solve_assuming(&[-6])?, Answer::Unsatisfiable);
    /// # Ok::<(), tercel::Error>(())
    /// ```
    pub fn add_xor(&mut self, literals: &[i32]) -> Result<(), Error> {
        self.guarded(|solver| {
            solver.vocabulary.admit(literals, &mut solver.literals)?;
            let mut encoded = Encoded::of_xor(&solver.literals)?;
            // Proof checkers take memory for every number up to the highest.
            if !solver.session.engine().is_proving() {
                solver.vocabulary.number_from_top(&mut encoded)?;
            }
            let xor = solver.literals.clone();
            solver.add_encoded(&encoded).map(|()| solver.session.xors.push(&xor))
        })
    }

    fn add_count(&mut self, literals: &[i32], comparison: Comparison, bound: usize) -> Result<(), Error> {
        self.guarded(|solver| {
            solver.vocabulary.admit(literals, &mut solver.literals)?;
            solver.add_encoded(&Encoded::of_count(&solver.literals, comparison, bound)?)
        })
    }

    fn add_encoded(&mut self, encoded: &Encoded) -> Result<(), Error> {
        self.session.ensure_room(encoded.cnf.len(), encoded.cnf.literals().len())?;
        let variables = self.vocabulary.adopt(encoded)?;
        let rename = |lit: Lit| Lit::from_dimacs(variables[lit.var().index()]).negated_if(!lit.is_positive());
        encoded.cnf.renamed(rename).clauses().try_for_each(|clause| self.session.add_clause(clause))?;
        self.add_implied(
            encoded.constraints.iter().map(|constraint| constraint.renamed(|lit| Ok(rename(lit)))),
        );
        Ok(())
    }

    /// Passes constraints that the clauses imply to the counting technique, which then need not find them.
    pub(crate) fn add_implied(&mut self, constraints: impl IntoIterator<Item = Linear>) {
        Arc::make_mut(&mut self.session.job_mut().constraints).extend(constraints);
    }

    /// The variable after the highest in use.
    pub fn new_variable(&mut self) -> Result<i32, Error> {
        self.check_health()?;
        self.vocabulary.fresh()
    }

    /// The highest variable in use, or 0.
    pub fn variables(&self) -> i32 {
        self.vocabulary.highest()
    }

    /// Counts the variables up to `highest` as in use, so that no name and no encoding takes one of them.
    pub fn reserve_variables(&mut self, highest: i32) {
        self.vocabulary.skip_to(highest);
    }

    /// Each name of the formulas with its variable, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = (&str, i32)> {
        self.vocabulary.names()
    }

    /// The variable that `name` stands for in formulas. A new name gets a new variable.
    pub fn variable(&mut self, name: &str) -> Result<i32, Error> {
        self.check_health()?;
        self.vocabulary.declare(name)
    }

    /// The clauses as they were added, with those that encode formulas and counts.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = Vec<i32>> {
        self.session.user_clauses().map(|clause| clause.map(Lit::to_dimacs).collect())
    }
}
