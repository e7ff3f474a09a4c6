//! Writes the clauses of a circuit as its plan says, in time proportional to their size.
//!
//! A gate without a variable is *inlined*: a clause that has it as a member is written once for each of
//! the gate's own clauses. Those may have inlined members too, so the combinations are listed by
//! backtracking, with one choice for each inlined gate on the way.

use super::Sink;
use super::circuit::{Circuit, Gate, Signal};
use super::plan::Plan;
use crate::cnf::{Lit, Var, normalize};

/// The signals that must still be added to the current clause: a linked list in `Emitter::cells`, so
/// that the choices can share their tails.
type Agenda = Option<usize>;

/// An inlined gate, and the state to return to for its next clause.
struct Choice {
    signal: Signal,
    next_clause: usize,
    agenda: Agenda,
    literals: usize,
    cells: usize,
}

pub struct Emitter<'a, S> {
    circuit: &'a Circuit,
    sink: &'a mut S,
    /// By gate.
    variables: Vec<Option<Lit>>,
    choices: Vec<Choice>,
    cells: Vec<(Signal, Agenda)>,
    literals: Vec<Lit>,
    finished: Vec<Lit>,
}

impl<'a, S: Sink> Emitter<'a, S> {
    /// Gives the planned gates their variables, and writes their definitions.
    pub fn define(circuit: &'a Circuit, plan: &Plan, sink: &'a mut S) -> Self {
        let (variables, choices, cells, literals, finished) = Default::default();
        let mut emitter = Self { circuit, sink, variables, choices, cells, literals, finished };
        for gate in Var::range(circuit.len()) {
            let (variable, needs_definition) = match circuit.gate(gate) {
                Gate::Atom(atom) => (Some(emitter.sink.atom(atom)), false),
                _ => (plan.has_variable(gate).then(|| emitter.sink.fresh()), true),
            };
            emitter.variables.push(variable);
            if let Some(variable) = variable.filter(|_| needs_definition) {
                for signal in plan.wanted_signals(gate) {
                    emitter.imply(Some(variable.negated_if(!signal.is_positive())), signal);
                }
            }
        }
        emitter
    }

    /// Writes the clauses of `condition` → `signal`, or of `signal` alone.
    pub fn imply(&mut self, condition: Option<Lit>, signal: Signal) {
        self.literals.clear();
        self.literals.extend(condition.map(|condition| !condition));
        self.cells.clear();
        if let Gate::Atom(_) = self.circuit.gate(signal.var()) {
            self.cells.push((signal, None));
            self.complete_clause(Some(0));
        } else {
            self.open_choice(signal, None);
        }
        while let Some(choice) = self.choices.last_mut() {
            if choice.next_clause == self.circuit.clause_count(choice.signal) {
                self.choices.pop();
                continue;
            }
            self.literals.truncate(choice.literals);
            self.cells.truncate(choice.cells);
            let mut agenda = choice.agenda;
            self.circuit.visit_clause(choice.signal, choice.next_clause, |member| {
                self.cells.push((member, agenda));
                agenda = Some(self.cells.len() - 1);
            });
            choice.next_clause += 1;
            self.complete_clause(agenda);
        }
    }

    /// Works through the agenda, and stops early at a gate that has no variable.
    fn complete_clause(&mut self, mut agenda: Agenda) {
        while let Some(cell) = agenda {
            let signal;
            (signal, agenda) = self.cells[cell];
            match self.variables[signal.var().index()] {
                Some(variable) => self.literals.push(variable.negated_if(!signal.is_positive())),
                None => return self.open_choice(signal, agenda),
            }
        }
        self.finished.clone_from(&self.literals);
        if normalize(&mut self.finished) {
            self.sink.clause(&self.finished);
        }
    }

    fn open_choice(&mut self, signal: Signal, agenda: Agenda) {
        let (literals, cells) = (self.literals.len(), self.cells.len());
        self.choices.push(Choice { signal, next_clause: 0, agenda, literals, cells });
    }
}
