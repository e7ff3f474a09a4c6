//! Encodes each formula of a set as a group of clauses that a selector switches on, for finding a core.
//!
//! Model rotation shows that a core needs a formula by flipping one variable at a time. Flipping an atom
//! also falsifies the definitions of the added variables that depend on it, so rotation stops there, and
//! each formula then costs a solver call. So a small formula is encoded apart from the others, and without
//! added variables if that takes few clauses. Large formulas and counts share their gates.
//!
//! Invariant: the clauses are satisfiable with some selectors true exactly if their formulas are.

use rustc_hash::FxHashMap;

use super::{Assertion, Encoding, Sink};
use crate::cnf::{Cnf, Lit, Var};
use crate::formula::{Formula, Graph, Kind, TooLarge};

/// A formula of up to this many symbols is encoded apart. That repeats what it shares with others, so
/// the limit keeps the encoding linear.
const MAX_SYMBOLS_APART: usize = 256;
/// Distribution is taken if it gives at most this many clauses for each symbol, about as many as
/// renaming would.
const CLAUSES_PER_SYMBOL: usize = 2;

impl Graph {
    /// The clauses, and the selector of each formula. The graph's atoms are the first variables.
    pub fn encode_groups(&self, formulas: &[Formula]) -> Result<(Cnf, Vec<Var>), TooLarge> {
        let mut cnf = Cnf::new(self.atom_count());
        let selectors: Vec<Var> = formulas.iter().map(|_| cnf.fresh().var()).collect();
        let sizes = self.fold(formulas, |kind, sizes| match kind {
            Kind::Count(..) => usize::MAX,
            _ => sizes.iter().copied().fold(1, usize::saturating_add),
        });
        let mut sharing = Vec::new();
        for (&formula, selector) in formulas.iter().zip(&selectors) {
            match sizes[&formula] {
                size @ ..=MAX_SYMBOLS_APART => self.encode_apart(formula, size, *selector, &mut cnf)?,
                _ => sharing.push(Assertion { formula, selector: Some(selector.positive()) }),
            }
        }
        self.encode_into(&sharing, Encoding::Auto, &mut cnf)?;
        Ok((cnf, selectors))
    }

    /// Works on a copy, since the encoders take time in proportion to the whole graph.
    fn encode_apart(
        &self,
        formula: Formula,
        size: usize,
        selector: Var,
        cnf: &mut Cnf,
    ) -> Result<(), TooLarge> {
        let (mut copy, root) = self.extract(formula);
        let original = |atom| self.find_atom(copy.name(atom)).expect("a copy has no other names").positive();
        let mut variables: Vec<Lit> = Var::range(copy.atom_count()).map(original).collect();
        let clauses = copy
            .advanced_cnf(root, None, CLAUSES_PER_SYMBOL * size)
            .or_else(|_| copy.encode(&[root], Encoding::Auto))?;
        variables.resize_with(clauses.variables().max(variables.len()), || cnf.fresh());
        for clause in clauses.clauses() {
            let literals =
                clause.iter().map(|lit| variables[lit.var().index()].negated_if(!lit.is_positive()));
            cnf.push(&literals.chain([selector.negative()]).collect::<Vec<_>>());
        }
        Ok(())
    }

    /// A graph that holds `root` alone, and `root` in it.
    fn extract(&self, root: Formula) -> (Graph, Formula) {
        let (mut copy, mut images) = (Graph::default(), FxHashMap::default());
        let mut stack = vec![(root, false)];
        while let Some((formula, children_done)) = stack.pop() {
            let children = self.children(formula);
            if let Kind::Atom(atom) = self.kind(formula) {
                images.insert(formula, copy.named(self.name(atom)));
            } else if children_done {
                let children: Vec<Formula> = children.iter().map(|child| images[child]).collect();
                images.insert(formula, copy.node(self.kind(formula), &children));
            } else {
                stack.push((formula, true));
                stack.extend(children.iter().rev().map(|&child| (child, false)));
            }
        }
        (copy, images[&root])
    }
}
