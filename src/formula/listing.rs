//! Writes a set of formulas as a text that reads back, and whose length is linear in the graph's size.
//!
//! Sharing can make a formula exponentially longer than its graph. Where writing everything out would
//! take too much, each shared subformula gets a name by `:=`.

use std::fmt::Display;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Formula, Graph, Notation, Statement, written_name};
use crate::cnf::Var;

/// Formulas are easier to read without definitions, so up to this many symbols they are written in full.
const ALWAYS_IN_FULL: usize = 1 << 14;
/// So are longer ones, if that takes at most this many times the symbols that definitions would.
const GROWTH_IN_FULL: usize = 8;

impl Graph {
    /// Writes each statement with its line in a comment. The text also has the atoms in `mentioned`.
    pub fn write_statements(
        &self,
        mut out: impl Write,
        statements: &[Statement],
        mentioned: &[Var],
    ) -> io::Result<()> {
        let roots: Vec<Formula> = statements.iter().map(|statement| statement.formula).collect();
        let mut names =
            (1..).map(|number| format!("_{number}")).filter(|name| self.find_atom(name).is_none());
        let mut defined = FxHashMap::default();
        for (formula, name) in self.worth_defining(&roots).into_iter().zip(&mut names) {
            writeln!(out, "{name} := {};", self.display_using(formula, &defined))?;
            defined.insert(formula, name);
        }
        for &Statement { formula, line } in statements {
            match defined.get(&formula) {
                Some(name) => writeln!(out, "{name};  # line {line}")?,
                None => writeln!(out, "{};  # line {line}", self.display_using(formula, &defined))?,
            }
        }
        // A definition mentions an atom without asserting anything about it.
        let present = self.atoms(&roots);
        for (&atom, name) in mentioned.iter().filter(|atom| present.binary_search(atom).is_err()).zip(names) {
            writeln!(out, "{name} := {};", written_name(self.name(atom)))?;
        }
        if statements.is_empty() { writeln!(out, "true;") } else { Ok(()) }
    }

    fn display_using(&self, formula: Formula, defined: &FxHashMap<Formula, String>) -> impl Display {
        self.display_abbreviated(formula, Notation::Ascii, |part| defined.get(&part))
    }

    /// The shared subformulas that are longer than a literal, children first. None if the formulas can be
    /// written in full.
    fn worth_defining(&self, roots: &[Formula]) -> Vec<Formula> {
        let sizes = self.tree_sizes(roots);
        let in_full = roots.iter().map(|root| sizes[root]).fold(0, usize::saturating_add);
        if in_full <= ALWAYS_IN_FULL.max(GROWTH_IN_FULL * self.shared_size(roots)) {
            return Vec::new();
        }
        let mut order = self.subformulas(roots);
        let mut seen = FxHashSet::default();
        let uses = order.iter().flat_map(|&formula| self.children(formula)).chain(roots);
        let shared: FxHashSet<Formula> = uses.copied().filter(|&formula| !seen.insert(formula)).collect();
        order.retain(|formula| shared.contains(formula) && sizes[formula] > 2);
        order
    }
}
