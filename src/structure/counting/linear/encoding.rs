//! The clauses that hang together through added variables, as a small formula of their own.
//!
//! Invariant: each of its clauses is a clause of the formula without literals that unit propagation
//! makes false. Leaving clauses out can only weaken what is concluded from it.

use rustc_hash::FxHashMap;

use super::super::propagator::Propagator;
use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::common::{Budget, FlatLists, mix};

/// How often random values may force no input before the search for signs gives up.
const MAX_IDLE_ROUNDS: u64 = 8;
/// Each long clause over inputs alone may double a counter's states, and an encoder writes at most one for
/// each end of a range. If there are more, they belong to the problem, and are left out.
const MAX_LONG_PLAIN_CLAUSES: usize = 2;

pub struct Encoding {
    /// No clause is a unit or repeats a variable, and no added variable has only one sign.
    pub cnf: Cnf,
    pub inputs: Vec<Var>,
    /// The formula's number for each variable.
    originals: Vec<Var>,
    /// Literals of added variables that satisfy the clauses left out, and falsify no other.
    pub pure: Vec<Lit>,
    /// The indices of its clauses in the formula, and of the units that shortened them.
    pub support: Vec<u32>,
    /// Clauses over its inputs alone, with their indices in the formula. Where an encoder has written a gate
    /// out, or units have shortened one, such a clause is part of the encoding.
    pub plain: Vec<(u32, Vec<Lit>)>,
}

/// The unit clauses of a formula, by variable, with their indices.
pub type Units = FxHashMap<Var, (Lit, u32)>;

impl Encoding {
    /// Takes the clauses `indices` from `formula`. `numbers` is scratch space by variable.
    pub fn new(
        formula: &Cnf,
        indices: &[u32],
        is_input: &[bool],
        units: &Units,
        numbers: &mut [u32],
        budget: &mut Budget,
    ) -> Option<Self> {
        let (mut cnf, mut originals, mut clause) = (Cnf::default(), Vec::<Var>::new(), Vec::new());
        for &index in indices {
            clause.clear();
            for lit in formula.clause(index as usize) {
                let number = &mut numbers[lit.var().index()];
                if originals.get(*number as usize) != Some(&lit.var()) {
                    *number = originals.len() as u32;
                    originals.push(lit.var());
                }
                clause.push(Var::from_index(*number as usize).lit(lit.is_positive()));
            }
            budget.spend(1 + clause.len()).then_some(())?;
            if normalize(&mut clause) {
                cnf.push(&clause);
            }
        }
        cnf.declare(originals.len());
        let mut support = indices.to_vec();
        for (var, original) in Var::range(originals.len()).zip(&originals) {
            if let Some(&(unit, index)) = units.get(original) {
                cnf.push(&[var.lit(unit.is_positive())]);
                support.push(index);
            }
        }
        let is_input: Vec<bool> = originals.iter().map(|var| is_input[var.index()]).collect();
        let (cnf, pure) = simplify(&cnf, &is_input, budget)?;
        let mut inputs: Vec<Var> =
            cnf.literals().iter().map(|lit| lit.var()).filter(|var| is_input[var.index()]).collect();
        inputs.sort_unstable();
        inputs.dedup();
        Some(Self { cnf, inputs, originals, pure, support, plain: Vec::new() })
    }

    /// Takes from `formula` the `candidates` that have only literals of its own clauses. They are listed under
    /// their first variable. `numbers` must be as [`Encoding::new`] left it.
    pub fn find_plain(
        &mut self,
        formula: &Cnf,
        candidates: &FlatLists<u32>,
        numbers: &[u32],
        budget: &mut Budget,
    ) {
        let occurs = self.occurring();
        let own = |lit: &Lit| {
            let own = Var::from_index(numbers[lit.var().index()] as usize).lit(lit.is_positive());
            (occurs.get(own.index()) == Some(&true) && self.original(own) == *lit).then_some(own)
        };
        let indices = self.inputs.iter().flat_map(|var| candidates.get(self.originals[var.index()].index()));
        let within = indices.take_while(|_| budget.spend(2)).filter_map(|&index| {
            let mut clause: Vec<Lit> =
                formula.clause(index as usize).iter().map(own).collect::<Option<_>>()?;
            (normalize(&mut clause) && clause.len() > 1).then_some((index, clause))
        });
        self.plain = within.collect();
        if self.plain.iter().filter(|(_, clause)| clause.len() > 2).count() > MAX_LONG_PLAIN_CLAUSES {
            self.plain.retain(|(_, clause)| clause.len() == 2);
        }
    }

    /// By literal, whether a clause has it.
    fn occurring(&self) -> Vec<bool> {
        let mut occurs = vec![false; 2 * self.cnf.variables()];
        self.cnf.literals().iter().for_each(|lit| occurs[lit.index()] = true);
        occurs
    }

    /// The formula's name for `lit`.
    pub fn original(&self, lit: Lit) -> Lit {
        self.originals[lit.var().index()].lit(lit.is_positive())
    }

    /// The ways to give each input a sign so that the clauses may bound the number of true literals.
    /// If inputs occur with both signs there are two, one for each end of a range.
    pub fn directions(&self, budget: &mut Budget) -> Vec<Vec<Lit>> {
        let occurs = self.occurring();
        if self.inputs.iter().all(|var| occurs[var.positive().index()] != occurs[var.negative().index()]) {
            return vec![self.inputs.iter().map(|var| var.lit(occurs[var.negative().index()])).collect()];
        }
        let Some(lits) = self.like_signs(budget) else { return Vec::new() };
        vec![lits.iter().map(|&lit| !lit).collect(), lits]
    }

    /// When a bound is reached, propagation forces all remaining inputs the same way, which shows their
    /// signs. Making those true first reaches the bound sooner, and shows more.
    fn like_signs(&self, budget: &mut Budget) -> Option<Vec<Lit>> {
        let mut propagator = Propagator::new(&self.cnf, budget)?;
        let (mut known, mut unknown, mut idle_rounds) = (Vec::new(), Vec::new(), 0);
        while known.len() < self.inputs.len() {
            if known.is_empty() {
                idle_rounds += 1;
                (idle_rounds <= MAX_IDLE_ROUNDS).then_some(())?;
                let guess = |var: &Var| var.lit(mix(idle_rounds << 32 | var.index() as u64) & 1 == 0);
                unknown = self.inputs.iter().map(guess).collect();
            }
            let (before, mut decided) = (known.len(), Vec::new());
            for (place, lit) in [&known[..], &unknown].concat().into_iter().enumerate() {
                if propagator.is_open(lit) {
                    (propagator.assume([lit], budget) && !budget.is_spent()).then_some(())?;
                    decided.extend((place >= before).then_some(lit));
                } else if place >= before {
                    known.push(lit.negated_if(propagator.is_true(lit)));
                }
            }
            propagator.undo(0);
            (before == 0 || known.len() > before).then_some(())?;
            unknown = decided;
        }
        Some(known)
    }
}

/// Applies the units, then removes the clauses with pure literals of added variables, which it returns.
/// That cuts off the outputs above the bound, which some encoders write although nothing reads them.
fn simplify(cnf: &Cnf, is_input: &[bool], budget: &mut Budget) -> Option<(Cnf, Vec<Lit>)> {
    let propagator = Propagator::new(cnf, budget)?;
    let mut counts: Vec<usize> =
        Lit::range(cnf.variables()).map(|lit| propagator.containing(lit).len()).collect();
    let is_added = |lit: Lit| !is_input[lit.var().index()] && propagator.is_open(lit);
    let mut satisfied = propagator.trail().to_vec();
    satisfied.extend(Lit::range(cnf.variables()).filter(|&lit| is_added(lit) && counts[(!lit).index()] == 0));
    let (mut is_removed, mut pure, mut next) = (vec![false; cnf.len()], Vec::new(), 0);
    while let Some(&lit) = satisfied.get(next) {
        next += 1;
        pure.extend((is_added(lit) && counts[lit.index()] > 0).then_some(lit));
        budget.spend(1 + propagator.containing(lit).len()).then_some(())?;
        for &index in propagator.containing(lit) {
            if !std::mem::replace(&mut is_removed[index as usize], true) {
                for &other in cnf.clause(index as usize) {
                    counts[other.index()] -= 1;
                    satisfied.extend((counts[other.index()] == 0 && is_added(other)).then_some(!other));
                }
            }
        }
    }
    let (mut simplified, mut open) = (Cnf::new(cnf.variables()), Vec::new());
    for (clause, _) in cnf.clauses().zip(is_removed).filter(|&(_, is_removed)| !is_removed) {
        open.clear();
        open.extend(clause.iter().filter(|&&lit| propagator.is_open(lit)));
        simplified.push(&open);
    }
    Some((simplified, pure))
}
