//! Formulas as gates. Negation is a sign on a signal, so ∧, ∨ and → are one gate, and ↔ and ⊕ another.
//!
//! Invariant: no gate has a constant input or the same gate twice among its inputs, equal gates are
//! one, the inputs of ∧ are sorted, and a gate's number is above those of its inputs.

use crate::cnf::{Lit, Var, normalize};
use crate::formula::store::Store;

/// A gate's output or its negation: a literal whose variable numbers the gate.
pub type Signal = Lit;

pub const FALSE: Signal = Lit::from_index(0);
pub const TRUE: Signal = Lit::from_index(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    False,
    Atom(Var),
    And,
    Xor,
    IfThenElse,
}

pub struct Circuit {
    gates: Store<Gate, Signal>,
    buffer: Vec<Signal>,
}

impl Circuit {
    pub fn new() -> Self {
        let mut gates = Store::default();
        gates.append(Gate::False, &[]);
        Self { gates, buffer: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    #[inline]
    pub fn gate(&self, gate: Var) -> Gate {
        self.gates.head(gate.index())
    }

    #[inline]
    pub fn inputs(&self, gate: Var) -> &[Signal] {
        self.gates.items(gate.index())
    }

    /// Call it once for each atom.
    pub fn atom(&mut self, atom: Var) -> Signal {
        output(self.gates.append(Gate::Atom(atom), &[]))
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        self.buffer.clear();
        self.buffer.extend(inputs.into_iter().filter(|&input| input != TRUE));
        let consistent = normalize(&mut self.buffer);
        match self.buffer[..] {
            _ if !consistent => FALSE,
            [] => TRUE,
            [FALSE, ..] => FALSE,
            [only] => only,
            _ => intern(&mut self.gates, Gate::And, &self.buffer),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn xor(&mut self, left: Signal, right: Signal) -> Signal {
        let (low, high) = (left.min(right).var().positive(), left.max(right).var().positive());
        let unsigned = match low {
            _ if low == high => FALSE,
            FALSE => high,
            _ => intern(&mut self.gates, Gate::Xor, &[low, high]),
        };
        unsigned.negated_if(left.is_positive() != right.is_positive())
    }

    pub fn if_then_else(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        let is_degenerate = |branch: Signal| branch.var() == FALSE.var() || branch.var() == condition.var();
        if then == otherwise {
            then
        } else if then == !otherwise {
            self.xor(condition, otherwise)
        } else if condition.var() == FALSE.var() || is_degenerate(then) || is_degenerate(otherwise) {
            let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
            self.or(cases)
        } else {
            let (then, otherwise) =
                if condition.is_positive() { (then, otherwise) } else { (otherwise, then) };
            let negate = !then.is_positive();
            let inputs = [condition.var().positive(), then.negated_if(negate), otherwise.negated_if(negate)];
            intern(&mut self.gates, Gate::IfThenElse, &inputs).negated_if(negate)
        }
    }

    /// How many clauses over its gate's inputs say that `signal` is true. It must be no atom.
    #[inline]
    pub fn clause_count(&self, signal: Signal) -> usize {
        match self.gate(signal.var()) {
            Gate::False | Gate::Atom(_) => usize::from(signal == FALSE),
            Gate::And if signal.is_positive() => self.inputs(signal.var()).len(),
            Gate::And => 1,
            Gate::Xor | Gate::IfThenElse => 2,
        }
    }

    /// Visits the members of one of those clauses.
    #[inline]
    pub fn visit_clause(&self, signal: Signal, clause: usize, mut visit: impl FnMut(Signal)) {
        let (inputs, negated) = (self.inputs(signal.var()), !signal.is_positive());
        match self.gate(signal.var()) {
            Gate::False | Gate::Atom(_) => {}
            Gate::And if negated => inputs.iter().for_each(|&input| visit(!input)),
            Gate::And => visit(inputs[clause]),
            Gate::Xor => {
                visit(inputs[0].negated_if(clause == 0));
                visit(inputs[1].negated_if((clause == 0) != negated));
            }
            Gate::IfThenElse => {
                visit(inputs[0].negated_if(clause == 0));
                visit(inputs[1 + clause].negated_if(negated));
            }
        }
    }
}

fn intern(gates: &mut Store<Gate, Signal>, gate: Gate, inputs: &[Signal]) -> Signal {
    let highest = inputs.iter().max().map_or(0, |input| input.var().index());
    output(gates.intern_over(highest, gate, inputs))
}

fn output(gate: usize) -> Signal {
    Var::from_index(gate).positive()
}
