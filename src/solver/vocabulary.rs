//! Which variables are in use, and which of them have names or belong to an encoding.
//!
//! Invariant: a variable that is handed out lies above all that have been seen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Error;
use crate::cnf::{Cnf, Linear, Lit, MAX_LITERALS, Var};
use crate::formula::{Comparison, Encoding, Graph, Kind, Sum, SyntaxError, encode_xor};

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    highest: i32,
    named: FxHashMap<Box<str>, i32>,
    reserved: FxHashSet<i32>,
    /// How many numbers from `i32::MAX` downwards are reserved.
    at_top: i32,
}

impl Vocabulary {
    #[inline]
    pub fn check(&self, literal: i32) -> Result<Lit, Error> {
        if literal == 0 || literal == i32::MIN {
            Err(Error::InvalidLiteral(literal))
        } else if self.is_reserved(literal.abs()) {
            Err(Error::ReservedVariable(literal.abs()))
        } else {
            Ok(Lit::from_dimacs(literal))
        }
    }

    #[inline]
    pub fn is_reserved(&self, variable: i32) -> bool {
        self.reserved.contains(&variable)
    }

    /// Replaces `checked` by `literals`, whose variables are in use from now on.
    pub fn admit(&mut self, literals: &[i32], checked: &mut Vec<Lit>) -> Result<(), Error> {
        checked.clear();
        for &literal in literals {
            checked.push(self.check(literal)?);
        }
        self.highest = literals.iter().fold(self.highest, |highest, literal| highest.max(literal.abs()));
        Ok(())
    }

    /// As [`Vocabulary::admit`], for all literals and declared variables of `cnf`.
    pub fn admit_all(&mut self, cnf: &Cnf) -> Result<(), Error> {
        if !self.reserved.is_empty() {
            cnf.literals().iter().try_for_each(|lit| self.check(lit.to_dimacs()).map(drop))?;
        }
        self.highest = self.highest.max(i32::try_from(cnf.variables()).map_err(|_| Error::TooLarge)?);
        Ok(())
    }

    pub fn highest(&self) -> i32 {
        self.highest
    }

    pub fn skip_to(&mut self, highest: i32) {
        self.highest = self.highest.max(highest);
    }

    pub fn names(&self) -> impl Iterator<Item = (&str, i32)> {
        self.named.iter().map(|(name, &variable)| (&**name, variable))
    }

    pub fn fresh(&mut self) -> Result<i32, Error> {
        self.highest += (self.room() > 0).then_some(1).ok_or(Error::TooLarge)?;
        Ok(self.highest)
    }

    /// How many unused numbers follow the highest in use.
    fn room(&self) -> usize {
        (i32::MAX - self.at_top - self.highest).max(0) as usize
    }

    /// Gives the helper variables of `encoded` the last numbers, where no later variable is likely to
    /// meet them.
    pub fn number_from_top(&mut self, encoded: &mut Encoded) -> Result<(), Error> {
        let helpers = encoded.cnf.variables() - encoded.numbers.len();
        if helpers > self.room() {
            return Err(Error::TooLarge);
        }
        for _ in 0..helpers {
            encoded.numbers.push(i32::MAX - self.at_top);
            self.reserved.insert(i32::MAX - self.at_top);
            self.at_top += 1;
        }
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<i32> {
        self.named.get(name).copied()
    }

    pub fn declare(&mut self, name: &str) -> Result<i32, Error> {
        if let Some(variable) = self.find(name) {
            return Ok(variable);
        }
        let variable = self.fresh()?;
        self.named.insert(name.into(), variable);
        Ok(variable)
    }

    /// A variable for each of those of `encoded`.
    pub fn adopt(&mut self, encoded: &Encoded) -> Result<Vec<i32>, Error> {
        let Encoded { graph, numbers, cnf, .. } = encoded;
        if cnf.variables() > numbers.len() + self.room() {
            return Err(Error::TooLarge);
        }
        let adopt = |var: Var| {
            if let Some(&number) = numbers.get(var.index()) {
                return Ok(number);
            } else if var.index() < graph.atom_count() {
                return self.declare(graph.name(var));
            }
            self.fresh().inspect(|&variable| _ = self.reserved.insert(variable))
        };
        Var::range(cnf.variables()).map(adopt).collect()
    }
}

/// A formula as clauses in a numbering of its own, so that a mistake in it leaves no trace.
pub struct Encoded {
    graph: Graph,
    /// The variable that each atom stands for, unless the atoms go by their names.
    numbers: Vec<i32>,
    pub cnf: Cnf,
    /// What `cnf` is known to imply.
    pub constraints: Vec<Linear>,
}

impl Encoded {
    pub fn of_text(text: &str) -> Result<Self, Error> {
        let mut graph = Graph::default();
        let formula = graph.parse_formula(text).map_err(|error: SyntaxError| Error::Syntax {
            line: error.line,
            column: error.column,
            message: error.to_string(),
        })?;
        let cnf = graph.encode(&[formula], Encoding::Auto).map_err(|_| Error::TooLarge)?;
        Ok(Self { constraints: graph.stated_counts(&[formula]), graph, numbers: Vec::new(), cnf })
    }

    pub fn of_xor(literals: &[Lit]) -> Result<Self, Error> {
        // For every two literals, the encoding has eight clauses of four literals.
        if literals.len() > MAX_LITERALS / 16 {
            return Err(Error::TooLarge);
        }
        let (graph, numbers, atoms) = as_atoms(literals);
        let mut cnf = Cnf::new(numbers.len());
        encode_xor(&atoms, None, &mut cnf);
        Ok(Self { graph, numbers, cnf, constraints: Vec::new() })
    }

    pub fn of_count(literals: &[Lit], comparison: Comparison, bound: usize) -> Result<Self, Error> {
        let (mut graph, numbers, atoms) = as_atoms(literals);
        let children = Vec::from_iter(atoms.into_iter().map(|lit| graph.literal(lit)));
        let bound = u32::try_from(bound.min(literals.len() + 1)).map_err(|_| Error::TooLarge)?;
        let count = graph.node(Kind::Count(comparison, bound), &children);
        let cnf = graph.encode(&[count], Encoding::Auto).map_err(|_| Error::TooLarge)?;
        Ok(Self { constraints: graph.stated_counts(&[count]), graph, numbers, cnf })
    }

    pub fn of_sum(weights: &[i64], literals: &[Lit], bound: i64) -> Result<Self, Error> {
        let (mut graph, numbers, atoms) = as_atoms(literals);
        let sum = Sum::new(weights.iter().copied().zip(atoms).collect(), Comparison::AtMost, bound);
        let mut formulas = Vec::new();
        let constraints = Vec::from_iter(sum.ok_or(Error::TooLarge)?.lower_bounds());
        for Linear { terms, bound } in &constraints {
            let terms = Vec::from_iter(terms.iter().map(|&(weight, lit)| (weight, graph.literal(lit))));
            formulas.push(graph.at_least(&terms, *bound));
        }
        let cnf = graph.encode(&formulas, Encoding::Auto).map_err(|_| Error::TooLarge)?;
        Ok(Self { graph, numbers, cnf, constraints })
    }
}

/// A graph with an atom for each variable of `literals`, the variable of each atom, and `literals` over the atoms.
fn as_atoms(literals: &[Lit]) -> (Graph, Vec<i32>, Vec<Lit>) {
    let (mut graph, mut numbers, mut atoms) = (Graph::default(), Vec::new(), Vec::new());
    for lit in literals {
        let number = lit.to_dimacs().abs();
        atoms.push(graph.declare(&number.to_string()).lit(lit.is_positive()));
        numbers.resize(graph.atom_count(), number);
    }
    (graph, numbers, atoms)
}
