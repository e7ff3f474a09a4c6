//! Tells early whether any choice of a large formula can give a unit.
//!
//! In a large formula only [fixing](super::fixing) runs. It gets a unit from a clause if all its open literals
//! are symmetric, or if the symmetric ones exclude each other or occur nowhere else. The wide gates of a circuit
//! have none of these properties, and other literals seldom still look alike after two rounds of colour
//! refinement. Both can be seen from the clauses as they are, at a tenth of the cost of indexing and colouring.
//!
//! Invariant: this only decides whether to look. It can miss a symmetry that appears only once units have been
//! propagated and repeated clauses dropped.

use rustc_hash::FxHashSet;

use super::colouring::hash_multiset;
use crate::cnf::{Cnf, Lit};
use crate::common::{Budget, mix};

/// How many literals of a clause must look alike in a large formula. Gates have fewer by accident.
pub const MIN_WIDE_CHOICE: usize = 5;
/// Look-alikes that last through this many rounds mostly last through many more, and each round is a pass.
const ROUNDS: usize = 2;

pub struct Prospects<'a> {
    cnf: &'a Cnf,
    /// By literal.
    occurrences: &'a [u32],
    units: FxHashSet<Lit>,
    /// By literal, a hash of the labels in its clauses. Before the first round it is empty, and the numbers of
    /// occurrences stand in.
    signatures: Vec<u64>,
}

impl<'a> Prospects<'a> {
    pub fn new(cnf: &'a Cnf, occurrences: &'a [u32]) -> Self {
        let units = cnf.clauses().filter(|clause| clause.len() == 1).map(|unit| unit[0]).collect();
        Self { cnf, occurrences, units, signatures: Vec::new() }
    }

    /// Whether fixing could use `choice`, if literals with equal labels are symmetric.
    pub fn may_give_unit(&self, choice: &[Lit]) -> bool {
        let open = choice.iter().filter(|&&lit| !self.units.contains(&!lit));
        let mut open: Vec<(u64, Lit)> = open.map(|&lit| (self.label(lit), lit)).collect();
        open.sort_unstable();
        let occurrences = |lit: Lit| self.occurrences[lit.index()] as usize;
        let mut runs = open.chunk_by(|one, other| one.0 == other.0);
        runs.any(|alike| {
            let (lit, count) = (alike[0].1, alike.len());
            let may_exclude_others = occurrences(!lit) >= count - 1;
            count >= MIN_WIDE_CHOICE && (count == open.len() || occurrences(lit) == 1 || may_exclude_others)
        })
    }

    /// Whether one of `choices` may still give a unit after the rounds of refinement.
    pub fn any_survives(mut self, mut choices: Vec<&[Lit]>, budget: &mut Budget) -> bool {
        for _ in 0..ROUNDS {
            if choices.is_empty() || self.refine(budget).is_none() {
                return false;
            }
            choices.retain(|choice| self.may_give_unit(choice));
        }
        !choices.is_empty()
    }

    /// Symmetric literals have equal labels.
    #[inline]
    fn label(&self, lit: Lit) -> u64 {
        let signature = |lit: Lit| match self.signatures.get(lit.index()) {
            Some(&signature) => signature,
            None => self.occurrences[lit.index()].into(),
        };
        mix(mix(signature(lit)) ^ signature(!lit))
    }

    fn refine(&mut self, budget: &mut Budget) -> Option<()> {
        budget.spend(self.cnf.variables()).then_some(())?;
        let mut signatures = vec![0u64; self.occurrences.len()];
        for clause in self.cnf.clauses() {
            budget.spend(clause.len()).then_some(())?;
            let hash = hash_multiset(clause.iter().map(|&lit| self.label(lit)));
            clause
                .iter()
                .for_each(|lit| signatures[lit.index()] = signatures[lit.index()].wrapping_add(hash));
        }
        self.signatures = signatures;
        Some(())
    }
}
