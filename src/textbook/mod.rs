//! The procedures of a logic course. Each returns its work as an [`Explanation`], which `render` writes
//! as text, a picture, LaTeX or JSON.
//!
//! Most of them take exponential time, so all work is counted against one limit as it is done. Time and
//! memory are linear in that limit whatever the input, and nothing recurses.

mod bdd;
mod cdcl;
mod derivation;
mod dpll;
mod explanation;
mod normal_form;
mod polarity;
mod render;
mod rewriting;
mod search;
mod simplify;
mod split;
mod tableau;
mod tables;
#[cfg(test)]
mod tests;
mod worksheet;

pub use derivation::{Rule, check_derivation};
pub use explanation::{
    Digraph, Edge, EdgeKind, Ending, Explanation, Node, Section, Shape, Step, Table, Verdict, Vertex,
    VertexKind,
};
pub use render::{Output, render};
pub use simplify::Simplification;
pub use split::{Selection, Splitting};
use worksheet::Worksheet;

use crate::cnf::{Cnf, Lit, Model, Var};
use crate::formula::{Form, Formula, Graph, TooLarge};

/// In symbols, each a character written or a part of a formula examined. It is far more than anybody reads.
pub const DEFAULT_LIMIT: usize = 1_000_000;

/// The input of a procedure: a set of formulas.
#[derive(Clone, Debug, Default)]
pub struct Exercise {
    pub graph: Graph,
    pub formulas: Vec<Formula>,
    /// Whether the last formula is a negated goal, so that the verdict is about validity.
    pub negates_goal: bool,
}

/// A `Form` says how the formulas become clauses. An `order` lists the atoms that come first, and its
/// literals also give the value to try first.
#[derive(Clone, Debug)]
pub enum Method {
    Eval(Vec<Lit>),
    Table,
    CompactTable { order: Vec<Var> },
    Polarity { lists_horn_clauses: bool },
    Simplify(Simplification),
    Split(Splitting),
    Tableau,
    Nnf(Detail),
    Cnf(Form, Detail),
    Dnf { detail: Detail, gives_verdict: bool },
    Resolution(Form),
    Superposition { form: Form, order: Vec<Var> },
    Dpll { form: Form, sets_pure_literals: bool },
    Cdcl { form: Form, order: Vec<Lit> },
    Bdd { order: Vec<Var> },
    Cases,
    Hilbert,
}

/// How much of a rewriting is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Detail {
    /// The formula after each stage, in which one kind of rule is applied throughout.
    #[default]
    Stages,
    /// The formula after each application of a rule.
    Rules,
}

/// Finds a model of some clauses, or that they have none.
pub type Oracle<'a> = dyn FnMut(&Cnf) -> Result<Option<Model>> + 'a;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the work passes its limit")]
    Limit,
    /// The method does not apply, or a derivation is wrong.
    #[error("{0}")]
    Rejected(String),
    #[error("internal error: {0}")]
    Internal(String),
}

/// Each limit that we give the `formula` module is derived from our own, so passing one is passing ours.
impl From<TooLarge> for Error {
    fn from(_: TooLarge) -> Self {
        Self::Limit
    }
}

type Result<T, E = Error> = std::result::Result<T, E>;

/// Runs `method`. Only monotonicity, and the validity of what Hilbert's rules are to prove, are left
/// to the `oracle`.
pub fn explain(
    exercise: Exercise,
    method: &Method,
    limit: usize,
    oracle: &mut Oracle,
) -> Result<Explanation> {
    let mut sheet = Worksheet::new(exercise, limit)?;
    match method {
        Method::Eval(assignment) => simplify::evaluate(&mut sheet, assignment),
        Method::Table => tables::full(&mut sheet),
        Method::CompactTable { order } => tables::compact(&mut sheet, order),
        Method::Polarity { lists_horn_clauses } => polarity::run(&mut sheet, *lists_horn_clauses, oracle),
        Method::Simplify(rules) => simplify::run(&mut sheet, *rules),
        Method::Split(splitting) => split::run(&mut sheet, splitting),
        Method::Tableau => tableau::run(&mut sheet),
        Method::Nnf(detail) => normal_form::negation(&mut sheet, *detail),
        Method::Cnf(form, detail) => normal_form::distributed(&mut sheet, *form, *detail).map(drop),
        Method::Dnf { detail, gives_verdict } => {
            normal_form::disjunctive(&mut sheet, *detail, *gives_verdict)
        }
        Method::Resolution(form) => derivation::resolution::run(&mut sheet, *form),
        Method::Superposition { form, order } => derivation::superposition::run(&mut sheet, *form, order),
        Method::Dpll { form, sets_pure_literals } => dpll::run(&mut sheet, *form, *sets_pure_literals),
        Method::Cdcl { form, order } => cdcl::run(&mut sheet, *form, order),
        Method::Bdd { order } => bdd::run(&mut sheet, order),
        Method::Cases => derivation::cases::run(&mut sheet),
        Method::Hilbert => derivation::hilbert::run(&mut sheet, oracle),
    }?;
    Ok(sheet.finish())
}
