//! The encodings that multiply clauses out, as textbooks do.

use super::{Assertion, Sink};
use crate::formula::{Graph, Renaming, TooLarge};

/// Distribution can be exponential, so it is refused beyond this many clauses. A large formula may still
/// give a few for each of its nodes.
const DISTRIBUTION_LIMIT: usize = 1_000_000;

impl Graph {
    /// Consumes the graph, since renaming adds atoms to it, which later formulas could name by accident.
    pub(super) fn distribute_into(
        mut self,
        assertions: &[Assertion],
        renaming: Option<Renaming>,
        sink: &mut impl Sink,
    ) -> Result<(), TooLarge> {
        let (atoms, limit) = (self.atom_count(), DISTRIBUTION_LIMIT.max(4 * self.node_count()));
        let mut groups = Vec::new();
        for group in assertions.chunk_by(|first, second| first.selector == second.selector) {
            let root = self.and(&group.iter().map(|assertion| assertion.formula).collect::<Vec<_>>());
            groups.push((group[0].selector, self.advanced_cnf(root, renaming, limit)?));
        }
        let mut names = vec![None; self.atom_count() - atoms];
        let mut literals = Vec::new();
        for (selector, cnf) in groups {
            for clause in cnf.clauses() {
                literals.clear();
                literals.extend(selector.map(|selector| !selector));
                literals.extend(clause.iter().map(|lit| {
                    let variable = match lit.var().index().checked_sub(atoms) {
                        Some(name) => *names[name].get_or_insert_with(|| sink.fresh()),
                        None => sink.atom(lit.var()),
                    };
                    variable.negated_if(!lit.is_positive())
                }));
                sink.clause(&literals);
            }
        }
        Ok(())
    }
}
