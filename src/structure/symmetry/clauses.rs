//! A formula as a set of sets of literals, indexed for look-up by literal and by content.
//!
//! Invariant: no clause is a tautology, repeats a literal or occurs twice, and each is sorted.

use crate::cnf::{Cnf, Lit, normalize};
use crate::common::{Budget, FlatLists, fingerprint};
use crate::structure::passes::occurrences;

const VACANT: u32 = u32::MAX;
/// Sorting and hashing the clauses, and setting up the assignment and the colourings of a round.
const TICKS_PER_LITERAL: usize = 5;
/// The arrays by literal that those need.
const TICKS_PER_VARIABLE: usize = 8;
/// Occurrence lists are read in order, so several entries share a cache line.
const OCCURRENCES_PER_TICK: usize = 4;

pub struct ClauseSet {
    cnf: Cnf,
    /// Clause indices, by open addressing. Always more than half vacant.
    table: Vec<u32>,
    occurrences: FlatLists<u32>,
}

impl ClauseSet {
    /// Nothing if the budget does not suffice.
    pub fn new(source: &Cnf, budget: &mut Budget) -> Option<Self> {
        let ticks = TICKS_PER_LITERAL * source.literals().len() + TICKS_PER_VARIABLE * source.variables();
        budget.spend(ticks).then_some(())?;
        let mut cnf = Cnf::new(source.variables());
        let mut table = vec![VACANT; (2 * source.len() + 2).next_power_of_two()];
        let mut sorted = Vec::new();
        for clause in source.clauses() {
            if budget.is_spent() {
                return None;
            }
            clause.clone_into(&mut sorted);
            if !normalize(&mut sorted) {
                continue;
            }
            let slot = slot(&table, &cnf, &sorted);
            if table[slot] == VACANT {
                table[slot] = cnf.len() as u32;
                cnf.push(&sorted);
            }
        }
        let occurrences = occurrences(&cnf, budget)?;
        Some(Self { cnf, table, occurrences })
    }

    /// Whether `clause`, which this sorts, is in the set.
    pub fn contains(&self, clause: &mut [Lit]) -> bool {
        clause.sort_unstable();
        self.table[slot(&self.table, &self.cnf, clause)] != VACANT
    }

    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    #[inline]
    pub fn clause(&self, index: u32) -> &[Lit] {
        self.cnf.clause(index as usize)
    }

    /// The indices of the clauses that hold `lit`, ascending.
    #[inline]
    pub fn occurrences(&self, lit: Lit) -> &[u32] {
        self.occurrences.get(lit.index())
    }
}

/// Where `table` holds the clause of `cnf` that equals `sorted`, or would hold it.
fn slot(table: &[u32], cnf: &Cnf, sorted: &[Lit]) -> usize {
    let mask = table.len() - 1;
    let mut slot = fingerprint(sorted) as usize & mask;
    while table[slot] != VACANT && cnf.clause(table[slot] as usize) != sorted {
        slot = (slot + 1) & mask;
    }
    slot
}

/// Lists the clauses around some literals, each once.
#[derive(Clone)]
pub struct Neighbourhood {
    is_listed: Vec<bool>,
    listed: Vec<u32>,
}

impl Neighbourhood {
    pub fn new(clauses: &ClauseSet) -> Self {
        Self { is_listed: vec![false; clauses.cnf.len()], listed: Vec::new() }
    }

    pub fn gather(
        &mut self,
        clauses: &ClauseSet,
        literals: impl IntoIterator<Item = Lit>,
        budget: &mut Budget,
    ) {
        for index in self.listed.drain(..) {
            self.is_listed[index as usize] = false;
        }
        for lit in literals {
            budget.spend(clauses.occurrences(lit).len() / OCCURRENCES_PER_TICK);
            for &index in clauses.occurrences(lit) {
                if !std::mem::replace(&mut self.is_listed[index as usize], true) {
                    self.listed.push(index);
                }
            }
        }
    }

    /// The clauses of the last [`Neighbourhood::gather`].
    pub fn clauses<'a>(&'a self, clauses: &'a ClauseSet) -> impl Iterator<Item = &'a [Lit]> {
        self.listed.iter().map(|&index| clauses.clause(index))
    }
}
