//! Closes the gaps in a formula's variable numbers, and keeps their order.

use super::{Cnf, Lit, Var};

const ABSENT: u32 = u32::MAX;
/// Keeps the memory in proportion to the formula, whatever its highest variable is.
const MAX_TABLE_ENTRIES_PER_LITERAL: usize = 8;

#[derive(Clone, Debug)]
pub struct Renumbering {
    /// The variables that occur, in order. Their places here are their new numbers.
    old: Vec<Var>,
    /// New numbers by old ones. It is empty if it would be far larger than the formula.
    table: Vec<u32>,
}

impl Renumbering {
    pub fn of(cnf: &Cnf) -> Self {
        if cnf.variables() > MAX_TABLE_ENTRIES_PER_LITERAL * cnf.literals().len() {
            let mut old: Vec<Var> = cnf.literals().iter().map(|lit| lit.var()).collect();
            old.sort_unstable();
            old.dedup();
            return Self { old, table: Vec::new() };
        }
        let mut table = vec![ABSENT; cnf.variables()];
        cnf.literals().iter().for_each(|lit| table[lit.var().index()] = 0);
        let old: Vec<Var> = Var::range(cnf.variables()).filter(|var| table[var.index()] != ABSENT).collect();
        old.iter().zip(0..).for_each(|(var, new)| table[var.index()] = new);
        Self { old, table }
    }

    /// The old number of each variable, by its new one.
    pub fn old_variables(&self) -> &[Var] {
        &self.old
    }

    /// `None` if the variable does not occur.
    #[inline]
    pub fn find(&self, old: Lit) -> Option<Lit> {
        let new = match self.table.get(old.var().index()) {
            Some(&new) => (new != ABSENT).then_some(new as usize),
            None => self.old.binary_search(&old.var()).ok(),
        };
        new.map(|new| Var::from_index(new).lit(old.is_positive()))
    }

    #[inline]
    pub fn new_lit(&self, old: Lit) -> Lit {
        self.find(old).expect("the variable occurs")
    }

    /// `cnf` must be the formula that this was made of.
    pub fn apply(&self, cnf: &Cnf) -> Cnf {
        cnf.renamed(|lit| self.new_lit(lit))
    }
}
