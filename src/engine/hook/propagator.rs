//! What a user implements to take part in the search.

use std::any::Any;

/// A constraint that takes part in the search without being written as clauses, as in IPASIR-UP
/// (Fazekas and others, SAT 2023).
///
/// [Connect](crate::Solver::connect) it, and [observe](crate::Solver::observe) its variables. It is
/// then told their values, and may imply further values, add clauses, make decisions and refuse models.
/// Every method has a default that does nothing.
///
/// The values that it has been told form a stack of *levels*. Those before the first level hold for
/// good. Before it is asked anything but [`reason`](Propagator::reason), it has been told all values.
///
/// Its clauses and reasons are taken as true. If it breaks a rule that is given here, the call fails with
/// [`Error::Propagator`](crate::Error::Propagator).
///
/// ```
/// use tercel::{Answer, Propagator, Solver};
///
/// /// The true variables must add up to this.
/// struct Sum(i32);
///
/// impl Propagator for Sum {
///     fn check_model(&mut self, model: &[i32]) -> bool {
///         model.iter().filter(|&&literal| literal > 0).sum::<i32>() == self.0
///     }
/// }
///
/// let mut solver = Solver::new();
/// solver.add_clause(&[-3, -4])?;
/// solver.connect(Sum(7))?;
/// solver.observe(&[1, 2, 3, 4])?;
/// assert_eq!(solver.solve()?, Answer::Satisfiable);
/// assert_eq!(solver.model()?, [1, 2, -3, 4]);
/// # Ok::<(), tercel::Error>(())
/// ```
pub trait Propagator: Any + Send {
    /// These literals have become true, on the present level.
    fn on_assignment(&mut self, _literals: &[i32]) {}

    /// A level begins.
    fn on_new_level(&mut self) {}

    /// The level that has just begun is for this decision or assumption, which is observed.
    /// [`on_assignment`](Propagator::on_assignment) gets it next.
    fn on_decision(&mut self, _literal: i32) {}

    /// Only the first `levels` levels remain. The values on the others are undone.
    fn on_backtrack(&mut self, _levels: usize) {}

    /// An observed literal that the values so far imply. It is asked until it has none. A false literal
    /// is a conflict.
    fn propagate(&mut self) -> Option<i32> {
        None
    }

    /// Why [`propagate`](Propagator::propagate) gave `literal`, if the search needs to know.
    ///
    /// Push `literal` on the empty `clause`, and observed literals that were false when it was given.
    fn reason(&mut self, _literal: i32, _clause: &mut Vec<i32>) {}

    /// To add a clause, push its literals on the empty `clause`, and say how long it must stay. It is asked
    /// until it returns `None`. The clause's variables are observed from then on, and may be new.
    fn next_clause(&mut self, _clause: &mut Vec<i32>) -> Option<Retention> {
        None
    }

    /// The next decision: an observed literal. With `None`, or one that has a value, the solver chooses.
    fn decide(&mut self) -> Option<i32> {
        None
    }

    /// Whether these values of all observed variables are acceptable.
    ///
    /// After a refusal, give a clause that says why. Otherwise the solver rules out just these values.
    fn check_model(&mut self, _model: &[i32]) -> bool {
        true
    }
}

/// How long a [`Propagator`]'s clause must stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Retention {
    /// For good, as one of [`Solver::clauses`](crate::Solver::clauses).
    Permanent,
    /// The solver may forget it, since the propagator will give it again if need be.
    Forgettable,
}
