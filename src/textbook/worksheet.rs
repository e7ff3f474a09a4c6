//! The state that all procedures share: the input, the explanation so far, and what is left of the limit.
//!
//! Writing a formula costs one symbol for each character, which also pays for one pass over that formula.
//! A procedure calls [`Worksheet::charge`] for any other work, and divides or multiplies the amount by a
//! rough guess at its cost beside that of a symbol. A model is checked against the input before it becomes
//! part of the explanation.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::{Digraph, Error, Exercise, Explanation, Oracle, Result, Section, Shape, Table, Verdict};
use crate::cnf::{Lit, Model, Var};
use crate::formula::{Encoding, Formula, Graph, Notation};

/// What it costs to start the solver, in symbols.
const SOLVER_START: usize = 1000;

pub(super) struct Worksheet {
    pub graph: Graph,
    pub formulas: Vec<Formula>,
    pub explanation: Explanation,
    negates_goal: bool,
    /// Atoms from here on were added by a procedure.
    given_atoms: usize,
    symbols_left: usize,
}

impl Worksheet {
    pub fn new(Exercise { graph, formulas, negates_goal }: Exercise, limit: usize) -> Result<Self> {
        let (given_atoms, explanation) = (graph.atom_count(), Explanation::default());
        let mut sheet = Self { graph, formulas, explanation, negates_goal, given_atoms, symbols_left: limit };
        let (premises, goal) = sheet.claim();
        let input = if negates_goal { premises } else { sheet.formulas.clone() };
        sheet.explanation.input =
            input.into_iter().map(|formula| sheet.write(formula)).collect::<Result<_>>()?;
        sheet.explanation.goal = negates_goal.then(|| sheet.write(goal)).transpose()?;
        Ok(sheet)
    }

    /// The conjunction of the set.
    pub fn formula(&mut self) -> Formula {
        self.graph.and(&self.formulas)
    }

    /// The premises and the goal. Without a negated goal, the whole set is the goal.
    pub fn claim(&mut self) -> (Vec<Formula>, Formula) {
        match self.formulas.split_last() {
            Some((&negation, premises)) if self.negates_goal => {
                (premises.to_vec(), self.graph.children(negation)[0])
            }
            _ => (Vec::new(), self.formula()),
        }
    }

    /// Makes the exercise one of validity, if it is not yet.
    pub fn negate_goal(&mut self) {
        let (premises, goal) = self.claim();
        self.formulas = [premises, vec![self.graph.not(goal)]].concat();
        self.negates_goal = true;
    }

    pub fn symbols_left(&self) -> usize {
        self.symbols_left
    }

    pub fn charge(&mut self, symbols: usize) -> Result<()> {
        self.symbols_left = self.symbols_left.checked_sub(symbols).ok_or(Error::Limit)?;
        Ok(())
    }

    pub fn write(&mut self, formula: Formula) -> Result<String> {
        let mut writer = LimitedWriter { text: String::new(), symbols_left: &mut self.symbols_left };
        write!(writer, "{}", self.graph.display(formula, Notation::Unicode)).or(Err(Error::Limit))?;
        Ok(writer.text)
    }

    /// The formulas with `;` between them, or ⊤ for none.
    pub fn write_set(&mut self, formulas: &[Formula]) -> Result<String> {
        let formulas = if formulas.is_empty() { &[Formula::TRUE] } else { formulas };
        Ok(formulas.iter().map(|&formula| self.write(formula)).collect::<Result<Vec<_>>>()?.join("; "))
    }

    pub fn name(&self, atom: Var) -> String {
        self.graph.name(atom).to_owned()
    }

    /// Such as `p = 1`.
    pub fn equation(&self, lit: Lit) -> String {
        format!("{} = {}", self.graph.name(lit.var()), u8::from(lit.is_positive()))
    }

    pub fn literals(&mut self, literals: &[Lit]) -> Vec<Formula> {
        literals.iter().map(|&lit| self.graph.literal(lit)).collect()
    }

    pub fn clause(&mut self, literals: &[Lit]) -> Formula {
        let literals = self.literals(literals);
        self.graph.or(&literals)
    }

    pub fn write_clause(&mut self, literals: &[Lit]) -> Result<String> {
        let clause = self.clause(literals);
        self.write(clause)
    }

    /// The atoms of `formula`: those among `first` in that order, then the others as they first appear.
    pub fn ordered_atoms(&self, formula: Formula, first: &[Var]) -> Vec<Var> {
        // Reversed, so that an atom that is listed twice keeps its earlier place.
        let places: FxHashMap<Var, usize> =
            first.iter().enumerate().rev().map(|(i, &atom)| (atom, i)).collect();
        let mut atoms = self.graph.atoms(&[formula]);
        atoms.sort_by_key(|atom| places.get(atom).copied().unwrap_or(usize::MAX));
        atoms
    }

    pub fn add(&mut self, title: impl Into<String>, shape: Shape) {
        self.explanation.sections.push(Section { title: title.into(), shape });
    }

    pub fn add_table(&mut self, title: impl Into<String>, table: Table) -> Result<()> {
        self.charge_for_alignment(&table)?;
        self.add(title, Shape::Table(table));
        Ok(())
    }

    pub fn add_graph(&mut self, title: impl Into<String>, graph: Digraph) -> Result<()> {
        self.charge_for_alignment(&graph.table)?;
        self.add(title, Shape::Graph(graph));
        Ok(())
    }

    fn charge_for_alignment(&mut self, table: &Table) -> Result<()> {
        let padded: usize = table.column_widths().iter().rev().skip(1).sum();
        self.charge(padded.saturating_mul(table.rows.len()))
    }

    pub fn finish(mut self) -> Explanation {
        self.explanation.atoms = Var::range(self.graph.atom_count()).map(|atom| self.name(atom)).collect();
        self.explanation
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.explanation.notes.push(note.into());
    }

    pub fn solve(&mut self, formulas: &[Formula], oracle: &mut Oracle) -> Result<Option<Model>> {
        let size: usize = formulas.iter().map(|&formula| self.graph.tree_size(formula)).sum();
        self.charge(SOLVER_START + size + self.graph.node_count() / 16)?;
        let cnf = self.graph.encode(formulas, Encoding::Auto)?;
        self.charge(cnf.literals().len() + cnf.variables())?;
        oracle(&cnf)
    }

    /// Gives the verdict. `model` holds literals that make the set true; without one it is unsatisfiable.
    pub fn conclude(&mut self, model: Option<&[Lit]>) -> Result<()> {
        self.explanation.verdict = Some(match (model, self.negates_goal) {
            (Some(_), false) => Verdict::Satisfiable,
            (None, false) => Verdict::Unsatisfiable,
            (Some(_), true) => Verdict::NotValid,
            (None, true) => Verdict::Valid,
        });
        let Some(literals) = model else { return Ok(()) };
        let values = self.values(literals);
        let (formula, value) = (self.formula(), |atom: Var| values[atom.index()] == Some(true));
        if !self.graph.evaluate(formula, value) {
            return Err(Error::Internal("the model found does not satisfy the formula".to_owned()));
        }
        let atoms = Var::range(self.given_atoms);
        let is_free = |atom: &Var| values[atom.index()].is_none();
        let free: Vec<&str> = atoms.clone().filter(is_free).map(|atom| self.graph.name(atom)).collect();
        if !free.is_empty() {
            self.note(format!("Any value will do for {}.", free.join(", ")));
        }
        self.explanation.model = Some(atoms.map(|atom| (self.name(atom), value(atom))).collect());
        Ok(())
    }

    /// For a set that every assignment makes true.
    pub fn conclude_always_true(&mut self) -> Result<()> {
        if self.negates_goal {
            return self.conclude(Some(&[]));
        }
        self.explanation.verdict = Some(Verdict::Valid);
        Ok(())
    }

    /// For each atom, the value that `literals` give it.
    pub fn values(&self, literals: &[Lit]) -> Vec<Option<bool>> {
        let mut values = vec![None; self.graph.atom_count()];
        literals.iter().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
        values
    }
}

/// Fails as soon as the limit is reached: with shared subformulas, a text can be exponentially long.
struct LimitedWriter<'a> {
    text: String,
    symbols_left: &'a mut usize,
}

impl Write for LimitedWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        *self.symbols_left = self.symbols_left.checked_sub(text.chars().count()).ok_or(fmt::Error)?;
        self.text.write_str(text)
    }
}
