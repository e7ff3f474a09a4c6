//! What each literal implies through binary clauses, once the unit clauses are applied.
//!
//! Invariant: unit propagation on the formula finds every fixed literal and every implication.
//! The graph holds each implication's contrapositive, so exclusion is symmetric.

use crate::cnf::{Cnf, Lit};
use crate::common::{Budget, FlatLists};

/// How far to look for the literals that a literal excludes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// One binary clause: the pairwise encoding of at-most-one.
    Direct,
    /// Chains of them: the encodings with auxiliary variables.
    Transitive,
}

pub struct Implications {
    implied: FlatLists<Lit>,
    fixed: Vec<bool>,
}

impl Implications {
    /// Gives up if the budget is spent.
    pub fn new(cnf: &Cnf, budget: &mut Budget) -> Option<Self> {
        let literals = 2 * cnf.variables();
        budget.spend(literals / 4).then_some(())?;
        let implied = FlatLists::build(literals, implications_of(cnf), budget)?;
        let mut graph = Self { implied, fixed: vec![false; literals] };
        let mut has_units = false;
        for clause in cnf.clauses().filter(|clause| clause.len() == 1) {
            graph.fix(clause[0]);
            has_units = true;
        }
        if has_units {
            let shortened = graph.shorten(cnf, budget)?;
            if !shortened.is_empty() {
                graph.implied =
                    graph.implied.joined(&FlatLists::build(literals, implications_of(&shortened), budget)?);
            }
        }
        Some(graph)
    }

    /// Makes `unit` true, with all that it implies. A conflict is left for the search to find.
    fn fix(&mut self, unit: Lit) {
        let mut pending = vec![unit];
        while let Some(lit) = pending.pop() {
            if self.is_open(lit) {
                self.fixed[lit.index()] = true;
                pending.extend(self.implied(lit));
            }
        }
    }

    /// The long clauses that have two open literals left.
    fn shorten(&mut self, cnf: &Cnf, budget: &Budget) -> Option<Cnf> {
        let mut shortened = Cnf::default();
        for clause in cnf.clauses().filter(|clause| clause.len() > 2) {
            (!budget.is_spent()).then_some(())?;
            if clause.iter().any(|&lit| self.is_true(lit)) {
                continue;
            }
            let mut open = clause.iter().copied().filter(|&lit| self.is_open(lit));
            match (open.next(), open.next(), open.next()) {
                (Some(unit), None, _) => self.fix(unit),
                (Some(first), Some(second), None) => shortened.push(&[first, second]),
                _ => {}
            }
        }
        Some(shortened)
    }

    /// The number of literals, open or not.
    pub fn literals(&self) -> usize {
        self.fixed.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.fixed[lit.index()]
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_true(!lit)
    }

    /// What one clause makes `lit` imply. Literals may repeat, and may be fixed.
    #[inline]
    pub fn implied(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.implied.get(lit.index()).iter().copied()
    }

    #[inline]
    pub fn degree(&self, lit: Lit) -> usize {
        self.implied.get(lit.index()).len()
    }
}

fn implications_of(cnf: &Cnf) -> impl Iterator<Item = (usize, Lit)> + Clone {
    cnf.clauses()
        .filter_map(|clause| <[Lit; 2]>::try_from(clause).ok())
        .flat_map(|[first, second]| [((!first).index(), second), ((!second).index(), first)])
}

/// Walks the implications, one literal at a time.
pub struct Probe<'a> {
    graph: &'a Implications,
    seen: Vec<bool>,
    reached: Vec<Lit>,
}

impl<'a> Probe<'a> {
    pub fn new(graph: &'a Implications) -> Self {
        Self { graph, seen: vec![false; graph.literals()], reached: Vec::new() }
    }

    /// Distinct open literals that `start` implies, and the ticks spent, which stop near `limit`.
    pub fn consequences(&mut self, start: Lit, depth: Depth, limit: usize) -> (&[Lit], usize) {
        self.reached.clear();
        self.reached.push(start);
        self.seen[start.index()] = true;
        let (mut next, mut ticks) = (0, 0);
        while let Some(&lit) = self.reached.get(next) {
            self.graph.implied(lit).for_each(|implied| {
                if !self.seen[implied.index()] && self.graph.is_open(implied) {
                    self.seen[implied.index()] = true;
                    self.reached.push(implied);
                }
            });
            next += 1;
            ticks += 2 + self.graph.degree(lit);
            if depth == Depth::Direct || ticks > limit {
                break;
            }
        }
        for lit in &self.reached {
            self.seen[lit.index()] = false;
        }
        (&self.reached[1..], ticks)
    }
}
