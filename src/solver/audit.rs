//! Checks each model against all the clauses that were added, in time proportional to what has changed.
//!
//! Invariant: each of the first `next.len()` clauses watches one variable, and `model` makes its
//! literal of that variable true. So only the watch lists of changed variables are read.

use crate::cnf::{Cnf, Lit, Model, Var};

/// Ends a watch list.
const END: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Audit {
    clauses: Cnf,
    model: Model,
    /// By variable, the first clause of its list.
    heads: Vec<u32>,
    /// By clause, the one after it in its list.
    next: Vec<u32>,
}

impl Audit {
    pub fn of(clauses: Cnf) -> Self {
        Self { clauses, ..Self::default() }
    }

    pub fn push(&mut self, clause: &[Lit]) {
        self.clauses.push(clause);
    }

    pub fn clauses(&self) -> &Cnf {
        &self.clauses
    }

    /// The model that was last given to [`Audit::accepts`].
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether `model` satisfies every clause.
    pub fn accepts(&mut self, model: Model) -> bool {
        let previous = std::mem::replace(&mut self.model, model);
        let accepted = self.move_from_changed_variables(&previous) && self.watch_new_clauses();
        if !accepted {
            self.heads.clear();
            self.next.clear();
        }
        accepted
    }

    fn move_from_changed_variables(&mut self, previous: &Model) -> bool {
        // All lists are taken first, or a clause could be moved twice.
        let changed =
            Var::range(self.heads.len()).filter(|&var| previous.value(var) != self.model.value(var));
        let lists: Vec<u32> =
            changed.map(|var| std::mem::replace(&mut self.heads[var.index()], END)).collect();
        for mut clause in lists {
            while clause != END {
                let following = self.next[clause as usize];
                if !self.watch(clause as usize, Some(previous)) {
                    return false;
                }
                clause = following;
            }
        }
        true
    }

    fn watch_new_clauses(&mut self) -> bool {
        let first_new = self.next.len();
        self.heads.resize(self.clauses.variables(), END);
        self.next.resize(self.clauses.len(), END);
        (first_new..self.clauses.len()).all(|clause| self.watch(clause, None))
    }

    /// Watches a true literal, and says whether there is one. It prefers one that was true before as well,
    /// since that is likelier to stay true.
    fn watch(&mut self, clause: usize, previous: Option<&Model>) -> bool {
        let mut satisfied = self.clauses.clause(clause).iter().filter(|&&lit| self.model.satisfies(lit));
        let steady = previous.and_then(|previous| satisfied.clone().find(|&&lit| previous.satisfies(lit)));
        let Some(lit) = steady.or_else(|| satisfied.next()) else { return false };
        self.next[clause] = std::mem::replace(&mut self.heads[lit.var().index()], clause as u32);
        true
    }
}
