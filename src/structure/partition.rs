//! Disjoint sets of small numbers (union-find).

use crate::cnf::Cnf;
use crate::common::Budget;

pub struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    /// Each number below `size` is alone.
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The variables that clauses connect, leaving out those that are `skipped`.
    pub fn of_variables(cnf: &Cnf, skipped: &[bool], budget: &mut Budget) -> Option<Self> {
        let mut partition = Self::new(cnf.variables());
        for clause in cnf.clauses() {
            budget.spend(1).then_some(())?;
            let mut variables = clause.iter().map(|lit| lit.var().index()).filter(|&var| !skipped[var]);
            if let Some(first) = variables.next() {
                variables.for_each(|other| partition.join(first, other));
            }
        }
        Some(partition)
    }

    /// The largest number in the set of `member`.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    #[inline]
    pub fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.min(other)] = one.max(other) as u32;
    }
}
