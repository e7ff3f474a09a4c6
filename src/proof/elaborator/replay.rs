//! Follows a step's antecedents as a checker of LRAT does: each once, in the order given.
//!
//! Most steps of simplification are a resolution or two, and cite their clauses in the order of
//! propagation. For those, this needs no trail, no undoing and no analysis of the conflict.

use super::database::Database;
use super::propagator::Propagator;
use crate::cnf::{Lit, LitMap};
use crate::proof::numbers::Number;

#[derive(Default)]
pub struct Replay {
    /// A literal is false if its stamp is that of the present step.
    stamps: LitMap<u32>,
    stamp: u32,
}

impl Replay {
    /// Begins a step by making `clause` false, and drops its repeated literals. Returns false for a tautology.
    #[inline]
    pub fn begin(&mut self, clause: &mut Vec<Lit>, variables: usize) -> bool {
        if self.stamps.variables() < variables {
            self.stamps.resize(variables, 0);
        }
        if self.stamp == u32::MAX {
            self.stamps.values_mut().fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        let (stamps, stamp, mut is_tautology) = (&mut self.stamps, self.stamp, false);
        clause.retain(|&lit| {
            is_tautology |= stamps[!lit] == stamp;
            std::mem::replace(&mut stamps[lit], stamp) != stamp
        });
        !is_tautology
    }

    /// Says whether the cited clauses become unit in turn, until one is false. If so, it has appended their
    /// numbers, each after those of the units that it needs.
    pub fn refutes(
        &mut self,
        cited: &[u64],
        database: &Database,
        units: &Propagator,
        hints: &mut Vec<Number>,
    ) -> bool {
        let Self { ref mut stamps, stamp } = *self;
        'clauses: for entry in cited.iter().filter_map(|&clause| database.find(clause)) {
            let mut open = None;
            for lit in database.literals(entry.place) {
                if stamps[lit] == stamp {
                    continue;
                } else if stamps[!lit] == stamp {
                    continue 'clauses;
                } else if let Some(key) = units.unit_against(lit) {
                    hints.push(database.number(key));
                    stamps[lit] = stamp;
                } else if open.replace(lit).is_some() {
                    return false;
                }
            }
            hints.push(entry.number);
            let Some(implied) = open else { return true };
            stamps[!implied] = stamp;
        }
        false
    }
}
