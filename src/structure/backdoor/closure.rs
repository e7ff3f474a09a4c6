//! Puts all variables in an order in which most follow from those before them.
//!
//! A clause is *ready* once all its variables but one are placed. A literal is *derived* if it may be
//! taken as true just when one of its ready clauses needs it. That is so if the ready clauses force
//! its variable one way or the other in any case, or if the literal is in no other clause.
//!
//! Invariant: given values for the inputs, a derived literal that makes a later clause unit or false
//! follows by unit propagation. So the derived values are a model if any are, and else propagation
//! finds a conflict.

use fastrand::Rng;

use super::cover::CoverTest;
use super::residue::Residue;
use crate::cnf::{Lit, LitMap, Var, VarMap};
use crate::common::Budget;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Input(Var),
    Derived(Lit),
}

impl Step {
    pub fn var(self) -> Var {
        match self {
            Self::Input(var) => var,
            Self::Derived(lit) => lit.var(),
        }
    }
}

/// A clause's variables that are not placed.
#[derive(Clone, Copy)]
struct Open {
    count: u32,
    /// The exclusive or of their literals, so the literal itself if there is one.
    literals: u32,
    /// The samples in which all its other literals are false.
    needy: u64,
}

#[derive(Default)]
struct State {
    open: Vec<Open>,
    /// How many of each literal's clauses are not ready.
    waiting: LitMap<u32>,
    /// The samples in which a ready clause forces the variable.
    forced: VarMap<u64>,
    placed: VarMap<bool>,
}

impl State {
    /// Takes back all variables.
    fn reset(&mut self, residue: &Residue) {
        let variables = residue.cnf.variables();
        self.open.clear();
        self.open.extend(residue.cnf.clauses().map(|clause| Open {
            count: clause.len() as u32,
            literals: clause.iter().fold(0, |all, lit| all ^ lit.index() as u32),
            needy: u64::MAX,
        }));
        self.waiting.resize(variables, 0);
        Lit::range(variables).for_each(|lit| self.waiting[lit] = residue.clauses_with(lit).len() as u32);
        (self.forced, self.placed) = (VarMap::filled(variables, 0), VarMap::filled(variables, false));
    }
}

pub struct Closure<'a> {
    residue: &'a Residue,
    /// 64 random values of each variable, which spare most of the exact tests.
    samples: VarMap<u64>,
    state: State,
    cover: CoverTest,
    candidates: Vec<Var>,
    pub steps: Vec<Step>,
}

impl<'a> Closure<'a> {
    pub fn new(residue: &'a Residue, rng: &mut Rng) -> Self {
        let variables = residue.cnf.variables();
        let mut samples = VarMap::filled(variables, 0);
        samples.values_mut().fill_with(|| rng.u64(..));
        let (state, cover) = (State::default(), CoverTest::new(variables));
        Self { residue, samples, state, cover, candidates: Vec::new(), steps: Vec::new() }
    }

    /// Takes each of `choices` as an input unless it follows from those before it, and returns the
    /// inputs. `None` if that leaves a variable out, or the budget is spent.
    pub fn run(&mut self, choices: impl Iterator<Item = Var>, budget: &mut Budget) -> Option<Vec<Var>> {
        let variables = self.samples.variables();
        self.state.reset(self.residue);
        self.steps.clear();
        self.candidates.clear();
        self.candidates.extend(Var::range(variables));
        self.derive_all(budget)?;
        let mut inputs = Vec::new();
        for var in choices {
            if !self.state.placed[var] {
                inputs.push(var);
                self.place(Step::Input(var), budget)?;
                self.derive_all(budget)?;
            }
        }
        (self.steps.len() == variables).then_some(inputs)
    }

    fn derive_all(&mut self, budget: &mut Budget) -> Option<()> {
        let mut next = 0;
        while let Some(&var) = self.candidates.get(next) {
            next += 1;
            if !self.state.placed[var]
                && let Some(lit) = self.derivable(var, budget)
            {
                self.place(Step::Derived(lit), budget)?;
            }
        }
        self.candidates.clear();
        (!budget.is_spent()).then_some(())
    }

    fn derivable(&mut self, var: Var, budget: &mut Budget) -> Option<Lit> {
        let literals = [var.positive(), var.negative()];
        let State { open, waiting, forced, .. } = &mut self.state;
        if let Some(&lit) = literals.iter().find(|&&lit| waiting[lit] == 0) {
            return Some(lit);
        }
        if forced[var] != u64::MAX || budget.is_spent() {
            return None;
        }
        let all = literals.iter().flat_map(|&lit| self.residue.clauses_with(lit));
        let ready = all.clone().filter(|&&index| open[index as usize].count == 1);
        let holds = self.cover.holds(var, ready.map(|&index| self.residue.clause(index)));
        budget.spend(std::mem::take(&mut self.cover.ticks) + all.count() / 2);
        holds.then_some(var.positive())
    }

    fn place(&mut self, step: Step, budget: &mut Budget) -> Option<()> {
        let (var, State { open, waiting, forced, placed }) = (step.var(), &mut self.state);
        placed[var] = true;
        self.steps.push(step);
        for (lit, is_false) in [(var.positive(), !self.samples[var]), (var.negative(), self.samples[var])] {
            for &index in self.residue.clauses_with(lit) {
                let clause = &mut open[index as usize];
                clause.count -= 1;
                clause.literals ^= lit.index() as u32;
                clause.needy &= is_false;
                if clause.count == 1 {
                    let last = Lit::from_index(clause.literals as usize);
                    waiting[last] -= 1;
                    forced[last.var()] |= clause.needy;
                    if waiting[last] == 0 || forced[last.var()] == u64::MAX {
                        self.candidates.push(last.var());
                    }
                }
            }
            budget.spend(1 + self.residue.clauses_with(lit).len() / 2).then_some(())?;
        }
        Some(())
    }
}
