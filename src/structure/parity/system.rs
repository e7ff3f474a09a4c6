//! Linear equations modulo two.
//!
//! Invariant: an equation's columns ascend strictly. Column `i` stands for `System::variables[i]`.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, Var};

/// Says that the number of true columns is odd if `parity` is true, and else even.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Equation {
    pub columns: Vec<usize>,
    pub parity: bool,
}

impl Equation {
    pub fn plus(&self, other: &Equation) -> Equation {
        let (mut left, mut right) = (&self.columns[..], &other.columns[..]);
        let mut columns = Vec::with_capacity(left.len() + right.len());
        while let (Some(first), Some(second)) = (left.first(), right.first()) {
            let order = first.cmp(second);
            if order != Ordering::Equal {
                columns.push(*first.min(second));
            }
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        columns.extend_from_slice(left);
        columns.extend_from_slice(right);
        Equation { columns, parity: self.parity ^ other.parity }
    }
}

#[derive(Default)]
pub(super) struct System {
    pub variables: Vec<Var>,
    pub equations: Vec<Equation>,
    /// How many clauses of the formula, units aside, the equations without helpers stand for.
    pub clauses: usize,
    /// By equation, further variables that must have values before the clauses show it to hold.
    helpers: FxHashMap<usize, Vec<Var>>,
    column_of: FxHashMap<Var, usize>,
}

impl System {
    pub fn push(&mut self, variables: &[Var], parity: bool, clauses: usize) {
        let column = |&var: &Var| {
            *self.column_of.entry(var).or_insert_with(|| {
                self.variables.push(var);
                self.variables.len() - 1
            })
        };
        let mut columns: Vec<usize> = variables.iter().map(column).collect();
        columns.sort_unstable();
        self.equations.push(Equation { columns, parity });
        self.clauses += if variables.len() > 1 { clauses } else { 0 };
    }

    pub fn push_with_helpers(&mut self, variables: &[Var], parity: bool, helpers: Vec<Var>) {
        self.helpers.insert(self.equations.len(), helpers);
        self.push(variables, parity, 0);
    }

    pub fn helpers(&self, index: usize) -> &[Var] {
        self.helpers.get(&index).map_or(&[], Vec::as_slice)
    }

    pub fn variables_of(&self, equation: &Equation) -> impl Iterator<Item = Var> {
        equation.columns.iter().map(|&column| self.variables[column])
    }

    pub fn clauses_of(&self, equation: &Equation) -> impl Iterator<Item = Vec<Lit>> {
        let variables: Vec<Var> = self.variables_of(equation).collect();
        wrong_patterns(variables.len(), equation.parity)
            .map(move |pattern| excluding(&variables, pattern).collect())
    }
}

/// By column, the equations that have it.
pub(super) struct Occurrences {
    starts: Vec<usize>,
    equations: Vec<usize>,
}

impl Occurrences {
    pub fn new(system: &System) -> Self {
        let mut starts = vec![0; system.variables.len() + 1];
        system
            .equations
            .iter()
            .flat_map(|equation| &equation.columns)
            .for_each(|&column| starts[column] += 1);
        for column in 1..starts.len() {
            starts[column] += starts[column - 1];
        }
        let mut equations = vec![0; starts[system.variables.len()]];
        for (index, equation) in system.equations.iter().enumerate() {
            for &column in &equation.columns {
                starts[column] -= 1;
                equations[starts[column]] = index;
            }
        }
        Self { starts, equations }
    }

    pub fn of(&self, column: usize) -> &[usize] {
        &self.equations[self.starts[column]..self.starts[column + 1]]
    }
}

/// The assignments that an equation forbids. Bit `i` is the value of its variable `i`.
pub(super) fn wrong_patterns(length: usize, parity: bool) -> impl Iterator<Item = usize> {
    (0..1usize << length).filter(move |pattern| (pattern.count_ones() % 2 == 1) != parity)
}

/// The clause that forbids one assignment.
pub(super) fn excluding(variables: &[Var], pattern: usize) -> impl Iterator<Item = Lit> {
    variables.iter().enumerate().map(move |(index, var)| var.lit(pattern >> index & 1 == 0))
}
