//! A formula with its occurrence lists, and what unit propagation leaves of it.
//!
//! Invariant: each clause is sorted, and has no variable twice.

use crate::cnf::{Cnf, Lit, LitMap};
use crate::common::{Budget, FlatLists};

pub struct Residue {
    pub cnf: Cnf,
    pub units: Vec<Lit>,
    pub occurrences: FlatLists<u32>,
}

impl Residue {
    /// The whole formula, with its unit clauses. `None` if a clause is empty, or the budget is spent.
    pub fn new(cnf: &Cnf, budget: &mut Budget) -> Option<Self> {
        let tidy = cnf.tidied()?;
        let units = tidy.clauses().filter(|clause| clause.len() == 1).map(|clause| clause[0]).collect();
        Self::indexed(tidy, units, budget)
    }

    /// The indices of the clauses that have `lit`.
    #[inline]
    pub fn clauses_with(&self, lit: Lit) -> &[u32] {
        self.occurrences.get(lit.index())
    }

    #[inline]
    pub fn clause(&self, index: u32) -> &[Lit] {
        self.cnf.clause(index as usize)
    }

    fn indexed(cnf: Cnf, units: Vec<Lit>, budget: &mut Budget) -> Option<Self> {
        let occurrences = FlatLists::occurrences(&cnf, budget)?;
        Some(Self { cnf, units, occurrences })
    }

    /// Takes the fixed variables out of the clauses. `None` on a conflict, or if the budget is spent.
    pub fn propagated(mut self, budget: &mut Budget) -> Option<Self> {
        let mut pending = std::mem::take(&mut self.units);
        if pending.is_empty() {
            return Some(self);
        }
        let mut is_true = LitMap::filled(self.cnf.variables(), false);
        let mut not_false: Vec<u32> = self.cnf.clauses().map(|clause| clause.len() as u32).collect();
        while let Some(unit) = pending.pop() {
            if std::mem::replace(&mut is_true[unit], true) {
                continue;
            }
            self.units.push(unit);
            budget.spend(1 + self.occurrences.get((!unit).index()).len()).then_some(())?;
            for &index in self.occurrences.get((!unit).index()) {
                not_false[index as usize] -= 1;
                if not_false[index as usize] <= 1 {
                    pending.push(*self.clause(index).iter().find(|&&lit| !is_true[!lit])?);
                }
            }
        }
        // Each of these is about as large as the formula, so none outlives its use.
        drop((not_false, self.occurrences));
        let (mut rest, mut literals) = (Cnf::new(self.cnf.variables()), Vec::new());
        for clause in self.cnf.clauses().filter(|clause| !clause.iter().any(|&lit| is_true[lit])) {
            literals.clear();
            literals.extend(clause.iter().filter(|&&lit| !is_true[!lit]));
            rest.push(&literals);
            (!budget.is_spent()).then_some(())?;
        }
        drop(self.cnf);
        Self::indexed(rest, self.units, budget)
    }
}
