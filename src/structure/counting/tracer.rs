//! A task's proof, with the source of its fresh variables.

use crate::cnf::{Lit, Var};
use crate::common::Budget;
use crate::proof::{Format, Tracer};
use crate::structure::Task;

/// About what writing one step costs.
const TICKS_PER_STEP: usize = 16;

/// Variables that a problem uses and the formula does not have.
pub trait Definitions {
    /// Defines them, and derives what the problem needs. Returns each one's literal in the proof.
    fn define(&self, tracer: &mut TaskTracer) -> Option<Vec<Lit>>;
}

/// Each method that writes returns `None` if the proof must be abandoned. Its steps so far stay valid.
pub struct TaskTracer<'a> {
    pub proof: &'a mut Tracer,
    variables: &'a mut usize,
    stride: usize,
    budget: &'a mut Budget,
    steps_left: usize,
}

impl<'a> TaskTracer<'a> {
    /// The tracer of `task`, if it has a proof.
    pub fn of(task: &'a mut Task) -> Option<Self> {
        let (proof, budget) = (task.proof.as_deref_mut()?, &mut task.budget);
        Some(Self {
            proof,
            variables: &mut task.variables,
            stride: task.stride,
            budget,
            steps_left: usize::MAX,
        })
    }

    /// Whether `prove` finishes within `steps`. Nothing reaches the proof.
    pub fn fits(&mut self, steps: usize, prove: impl FnOnce(&mut TaskTracer) -> Option<()>) -> bool {
        let proof = &mut Tracer::new(Format::BinaryDrat, Box::new(std::io::sink()));
        let variables = &mut self.variables.clone();
        prove(&mut TaskTracer { proof, variables, stride: 1, budget: self.budget, steps_left: steps })
            .is_some()
    }

    pub fn fresh_literal(&mut self) -> Lit {
        *self.variables += self.stride;
        Var::from_index(*self.variables - self.stride).positive()
    }

    /// Adds a clause that follows by unit propagation.
    pub fn add(&mut self, clause: &[Lit]) -> Option<()> {
        self.proof.add(clause);
        self.poll()
    }

    /// Adds a clause of a definition, whose first literal is the one defined.
    pub fn add_rat(&mut self, clause: &[Lit]) -> Option<()> {
        self.proof.add_rat(clause);
        self.poll()
    }

    /// A fresh literal that is true exactly if all of `lits` are.
    pub fn define_and(&mut self, lits: &[Lit]) -> Option<Lit> {
        self.define_and_or(lits, None)
    }

    /// A fresh literal that is true exactly if all of `lits` are, or `alternative` is.
    pub fn define_and_or(&mut self, lits: &[Lit], alternative: Option<Lit>) -> Option<Lit> {
        let defined = self.fresh_literal();
        for &lit in lits {
            let clause = [!defined, lit, alternative.unwrap_or_default()];
            self.add_rat(&clause[..2 + usize::from(alternative.is_some())])?;
        }
        alternative.into_iter().try_for_each(|alternative| self.add_rat(&[defined, !alternative]))?;
        self.add_rat(&Vec::from_iter([defined].into_iter().chain(lits.iter().map(|&lit| !lit))))?;
        Some(defined)
    }

    /// Adds `clause`, which follows by unit propagation under every assignment to `cases`.
    pub fn add_by_cases(&mut self, cases: &[Lit], clause: &[Lit]) -> Option<()> {
        let mut step = clause.to_vec();
        for count in (0..=cases.len()).rev() {
            for case in 0..1usize << count {
                step.truncate(clause.len());
                step.extend((0..count).map(|bit| cases[bit].negated_if(case >> bit & 1 == 1)));
                self.add(&step)?;
            }
        }
        Some(())
    }

    /// Charges one step. A refutation is worth its proof, so only a stop or the limit on steps ends it.
    pub fn poll(&mut self) -> Option<()> {
        self.budget.spend(TICKS_PER_STEP);
        self.steps_left = self.steps_left.checked_sub(1)?;
        (!self.budget.is_stopped() && !self.proof.has_failed()).then_some(())
    }
}

/// The literal that stands for `lit`, given the one that stands for each variable.
pub fn rename(lit: Lit, names: &[Lit]) -> Lit {
    names[lit.var().index()].negated_if(!lit.is_positive())
}
