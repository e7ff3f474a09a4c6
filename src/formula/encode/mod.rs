//! From formulas to clauses.
//!
//! The formulas become a circuit in which equal gates are one (`circuit`). A gate gets a variable if that
//! saves clauses, and is defined only in the directions that its polarity needs (`plan`). Then the
//! clauses are written (`emit`).
//!
//! Invariant: an assignment of the atoms satisfies the formulas exactly if it extends to a model of
//! the clauses. So models can be projected, and more formulas can be added later.

mod cardinality;
mod circuit;
#[cfg(feature = "cli")]
mod distributed;
mod emit;
#[cfg(feature = "cli")]
mod groups;
mod plan;
mod recover;

use cardinality::at_least;
use circuit::{Circuit, FALSE, Signal, TRUE};
use emit::Emitter;
use plan::Plan;

use super::{Comparison, Formula, Graph, Kind, Polarity, TooLarge};
use crate::cnf::{Cnf, Lit, Var};

/// With at most this many gates, the variables and literals of the encoding still fit a `Cnf`.
const MAX_GATES: usize = 1 << 26;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// By polarity, with a variable only where that saves clauses.
    #[default]
    Auto,
    /// A variable for every gate, defined in both directions.
    Tseytin,
    /// A variable for every gate, defined by polarity.
    #[cfg(feature = "cli")]
    PlaistedGreenbaum,
    /// The advanced CNF.
    #[cfg(feature = "cli")]
    Obvious,
    /// The basic CNF: no added variable.
    #[cfg(feature = "cli")]
    Distribute,
}

/// Takes the clauses, and owns the numbering of their variables.
pub trait Sink {
    /// The literal for an atom of the graph, the same each time.
    fn atom(&mut self, atom: Var) -> Lit;
    /// A literal of a variable that is not yet in use.
    fn fresh(&mut self) -> Lit;
    fn clause(&mut self, clause: &[Lit]);
}

/// Atoms keep their numbers, so all of them must be declared beforehand.
impl Sink for Cnf {
    fn atom(&mut self, atom: Var) -> Lit {
        atom.positive()
    }

    fn fresh(&mut self) -> Lit {
        self.declare(self.variables() + 1);
        Var::from_index(self.variables() - 1).positive()
    }

    fn clause(&mut self, clause: &[Lit]) {
        self.push(clause);
    }
}

/// A formula that must hold: always, or while its selector is true.
#[derive(Clone, Copy, Debug)]
pub struct Assertion {
    pub formula: Formula,
    /// A literal in the sink's numbering.
    pub selector: Option<Lit>,
}

impl Graph {
    /// The clauses of a set of formulas. The graph's atoms are the first variables, in order.
    pub fn encode(&self, formulas: &[Formula], encoding: Encoding) -> Result<Cnf, TooLarge> {
        let assertions: Vec<_> =
            formulas.iter().map(|&formula| Assertion { formula, selector: None }).collect();
        let mut cnf = Cnf::new(self.atom_count());
        self.encode_into(&assertions, encoding, &mut cnf).map(|()| cnf)
    }

    /// Adds the clauses of `assertions` to `sink`, or on an error adds nothing.
    pub fn encode_into(
        &self,
        assertions: &[Assertion],
        encoding: Encoding,
        sink: &mut impl Sink,
    ) -> Result<(), TooLarge> {
        match encoding {
            #[cfg(feature = "cli")]
            Encoding::Obvious => {
                self.clone().distribute_into(assertions, Some(super::Renaming::Obvious), sink)
            }
            #[cfg(feature = "cli")]
            Encoding::Distribute => self.clone().distribute_into(assertions, None, sink),
            _ => self.encode_gates(assertions, encoding, sink),
        }
    }

    fn encode_gates(
        &self,
        assertions: &[Assertion],
        encoding: Encoding,
        sink: &mut impl Sink,
    ) -> Result<(), TooLarge> {
        let formulas: Vec<Formula> = assertions.iter().map(|assertion| assertion.formula).collect();
        let (mut circuit, mut roots) = self.lower(&formulas)?;
        if encoding == Encoding::Auto {
            circuit = recover::recover_gates(circuit, &mut roots);
        }
        let mut plan = Plan::new(&circuit, &roots, encoding == Encoding::Tseytin);
        if encoding == Encoding::Auto {
            plan.drop_needless_variables(&circuit);
        }
        let mut emitter = Emitter::define(&circuit, &plan, sink);
        let mut holds = vec![false; 2 * circuit.len()];
        for (assertion, root) in assertions.iter().zip(roots) {
            if !holds[root.index()] {
                emitter.imply(assertion.selector, root);
                holds[root.index()] = assertion.selector.is_none();
            }
        }
        Ok(())
    }

    /// The circuit of `roots`, and their signals in it.
    fn lower(&self, roots: &[Formula]) -> Result<(Circuit, Vec<Signal>), TooLarge> {
        let mut circuit = Circuit::new();
        let mut signals = vec![FALSE; roots.iter().max().map_or(0, |root| root.index() + 1)];
        let mut polarities = None;
        let mut inputs = Vec::new();
        for formula in self.subformulas(roots) {
            inputs.clear();
            inputs.extend(self.children(formula).iter().map(|child| signals[child.index()]));
            signals[formula.index()] = match self.kind(formula) {
                Kind::Constant(value) => FALSE.negated_if(value),
                Kind::Atom(atom) => circuit.atom(atom),
                Kind::Not => !inputs[0],
                Kind::And => circuit.and(inputs.iter().copied()),
                Kind::Or => circuit.or(inputs.iter().copied()),
                Kind::Xor => circuit.xor(inputs[0], inputs[1]),
                Kind::Implies => circuit.or([!inputs[0], inputs[1]]),
                Kind::Iff => !circuit.xor(inputs[0], inputs[1]),
                Kind::Count(comparison, bound) => {
                    let polarity = polarities.get_or_insert_with(|| self.polarities(roots))[&formula];
                    count(&mut circuit, comparison, bound as usize, &inputs, polarity)
                }
            };
            TooLarge::check(circuit.len(), MAX_GATES, "gates")?;
        }
        Ok((circuit, roots.iter().map(|root| signals[root.index()]).collect()))
    }
}

fn count(
    circuit: &mut Circuit,
    comparison: Comparison,
    bound: usize,
    inputs: &[Signal],
    polarity: Polarity,
) -> Signal {
    let enough =
        if comparison == Comparison::AtMost { TRUE } else { at_least(circuit, bound, inputs, polarity) };
    let too_many = if comparison == Comparison::AtLeast {
        FALSE
    } else {
        at_least(circuit, bound + 1, inputs, !polarity)
    };
    circuit.and([enough, !too_many])
}
