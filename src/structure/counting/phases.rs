//! Turns matchings into values for the search to try first.
//!
//! Invariant: each variable gets one value at most.

use super::implications::Implications;
use super::pigeonhole::Pigeonhole;
use crate::cnf::{Cnf, Lit};

/// An encoding may have several auxiliary variables to each literal of a pigeon. With more than this many, the
/// matchings are too small a part of the formula.
const VARIABLES_PER_ITEM: usize = 16;

pub struct Phases<'a> {
    graph: &'a Implications,
    is_chosen: Vec<bool>,
    chosen: Vec<Lit>,
}

impl<'a> Phases<'a> {
    pub fn new(graph: &'a Implications) -> Self {
        Self { graph, is_chosen: vec![false; graph.literals()], chosen: Vec::new() }
    }

    /// Seats each pigeon in its hole and nowhere else, unless one of the variables has a value already.
    pub fn seat(&mut self, problem: &Pigeonhole, seats: &[usize]) {
        if problem.pigeons.iter().flatten().all(|item| self.is_undecided(item.lit)) {
            problem.seating(seats).for_each(|lit| self.choose(lit));
        }
    }

    /// The values and what they imply, if they cover most variables and falsify no clause.
    pub fn if_helpful(mut self, cnf: &Cnf) -> Option<Vec<Lit>> {
        if VARIABLES_PER_ITEM * self.chosen.len() < cnf.variables() {
            return None;
        }
        let mut next = 0;
        while let Some(&lit) = self.chosen.get(next) {
            next += 1;
            self.graph.implied(lit).for_each(|implied| self.choose(implied));
        }
        let open = Lit::range(cnf.variables()).filter(|&lit| self.graph.is_open(lit)).count() / 2;
        let is_false = |lit: &Lit| self.is_chosen[(!*lit).index()] || self.graph.is_true(!*lit);
        let helps = 2 * self.chosen.len() > open && !cnf.clauses().any(|clause| clause.iter().all(is_false));
        helps.then_some(self.chosen)
    }

    fn is_undecided(&self, lit: Lit) -> bool {
        !self.is_chosen[lit.index()] && !self.is_chosen[(!lit).index()] && self.graph.is_open(lit)
    }

    fn choose(&mut self, lit: Lit) {
        if self.is_undecided(lit) {
            self.is_chosen[lit.index()] = true;
            self.chosen.push(lit);
        }
    }
}
