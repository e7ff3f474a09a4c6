//! A view of a formula without counts as its negation normal form, which adds no node to the graph.
//!
//! Each subformula carries a sign, and the sign decides whether it acts as a conjunction or a disjunction.
//!
//! Invariant: the form is the one that the stages of the advanced CNF would write.

use super::{Formula, Graph, Kind};
use crate::cnf::Lit;

/// A subformula of the negation normal form. Its `formula` is no negation.
#[derive(Clone, Copy)]
pub(super) struct Part {
    formula: Formula,
    negated: bool,
    /// For ↔ and ⊕: which of their two clauses is meant, if not both.
    half: Option<Half>,
}

#[derive(Clone, Copy)]
enum Half {
    First,
    Second,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Literal(Lit),
    And,
    Or,
}

impl Part {
    pub fn new(graph: &Graph, mut formula: Formula, mut negated: bool) -> Self {
        while graph.kind(formula) == Kind::Not {
            (formula, negated) = (graph.children(formula)[0], !negated);
        }
        Self { formula, negated, half: None }
    }

    /// A small number that identifies it. One clause of ↔ or ⊕ needs none, since it is never shared.
    pub fn key(self) -> Option<usize> {
        self.half.is_none().then_some(2 * self.formula.index() + usize::from(self.negated))
    }

    pub fn shape(self, graph: &Graph) -> Shape {
        let is_conjunction = match graph.kind(self.formula) {
            Kind::Atom(atom) => return Shape::Literal(atom.lit(!self.negated)),
            Kind::And | Kind::Constant(true) => !self.negated,
            Kind::Or | Kind::Implies | Kind::Constant(false) => self.negated,
            Kind::Iff | Kind::Xor => self.half.is_none(),
            Kind::Not | Kind::Count(..) => unreachable!("negations are skipped, and counts are expanded"),
        };
        if is_conjunction { Shape::And } else { Shape::Or }
    }

    /// Pushes the operands so that the first is on top.
    pub fn push_operands(self, graph: &Graph, stack: &mut Vec<Self>) {
        let (kind, children) = (graph.kind(self.formula), graph.children(self.formula));
        let child = |index: usize, negated| Self::new(graph, children[index], negated);
        let (is_xor, negated) = (kind == Kind::Xor, self.negated);
        match (kind, self.half) {
            (Kind::Iff | Kind::Xor, None) => {
                stack.extend([Half::Second, Half::First].map(|half| Self { half: Some(half), ..self }));
            }
            (_, Some(Half::First)) => stack.extend([child(1, is_xor != negated), child(0, true)]),
            (_, Some(Half::Second)) => stack.extend([child(1, is_xor == negated), child(0, false)]),
            (Kind::Implies, _) => stack.extend([child(1, negated), child(0, !negated)]),
            _ => stack.extend((0..children.len()).rev().map(|index| child(index, negated))),
        }
    }
}
