//! Which variable elimination tries next: the one whose resolvents would have the fewest literals.
//!
//! Counting literals, and not clauses, merges a chain of gates in pairs, as a tree. From one end, each step
//! would copy the whole clause. Variables of about equal cost go in the order of their numbers, which keeps
//! the work within the cache.

use std::collections::VecDeque;

use crate::cnf::{Lit, Var, VarMap};

const BUCKETS: usize = u128::BITS as usize;
const NOT_QUEUED: u8 = u8::MAX;

/// For the positive and the negative literal. Only the order of the candidates depends on these being exact.
#[derive(Clone, Copy)]
struct Entry {
    clauses: [u32; 2],
    /// The other literals of those clauses.
    literals: [u32; 2],
    /// Never above the bucket of its cost. The variable's places in other buckets are out of date.
    bucket: u8,
}

impl Entry {
    /// Four buckets to each doubling of the cost.
    fn fitting_bucket(&self) -> u8 {
        let [clauses, literals] = [self.clauses, self.literals].map(|pair| pair.map(u64::from));
        let cost = 4 + (literals[0] * clauses[1]).saturating_add(literals[1] * clauses[0]).min(1 << 32);
        (4 * (cost.ilog2() as u64 - 2) + (cost >> (cost.ilog2() - 2) & 3)) as u8
    }
}

pub struct Candidates {
    entries: VarMap<Entry>,
    buckets: [VecDeque<Var>; BUCKETS],
    /// A bit for each bucket that may not be empty.
    filled: u128,
}

fn side(lit: Lit) -> usize {
    usize::from(!lit.is_positive())
}

impl Candidates {
    pub fn new(variables: usize) -> Self {
        let entry = Entry { clauses: [0; 2], literals: [0; 2], bucket: NOT_QUEUED };
        Self {
            entries: VarMap::filled(variables, entry),
            buckets: std::array::from_fn(|_| VecDeque::new()),
            filled: 0,
        }
    }

    pub fn clauses_with(&self, lit: Lit) -> usize {
        self.entries[lit.var()].clauses[side(lit)] as usize
    }

    pub fn set(&mut self, lit: Lit, clauses: usize, other_literals: usize) {
        let entry = &mut self.entries[lit.var()];
        (entry.clauses[side(lit)], entry.literals[side(lit)]) = (clauses as u32, other_literals as u32);
    }

    #[inline]
    pub fn add_clause(&mut self, clause: &[Lit]) {
        for &lit in clause {
            let entry = &mut self.entries[lit.var()];
            entry.clauses[side(lit)] += 1;
            entry.literals[side(lit)] = entry.literals[side(lit)].saturating_add(clause.len() as u32 - 1);
        }
    }

    /// Each of `literals` has lost a clause of this length, and is worth another try.
    #[inline]
    pub fn remove_clause(&mut self, literals: &[Lit], len: usize) {
        for &lit in literals {
            let entry = &mut self.entries[lit.var()];
            entry.clauses[side(lit)] = entry.clauses[side(lit)].saturating_sub(1);
            entry.literals[side(lit)] = entry.literals[side(lit)].saturating_sub(len as u32 - 1);
            self.schedule(lit.var());
        }
    }

    #[inline]
    pub fn schedule(&mut self, var: Var) {
        let entry = &mut self.entries[var];
        let bucket = entry.fitting_bucket();
        if bucket < entry.bucket {
            entry.bucket = bucket;
            self.buckets[bucket as usize].push_back(var);
            self.filled |= 1 << bucket;
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        while self.filled != 0 {
            let bucket = self.filled.trailing_zeros() as u8;
            match self.buckets[bucket as usize].pop_front() {
                None => self.filled ^= 1 << bucket,
                Some(var) if self.entries[var].bucket == bucket => {
                    self.entries[var].bucket = NOT_QUEUED;
                    if self.entries[var].fitting_bucket() <= bucket {
                        return Some(var);
                    }
                    self.schedule(var);
                }
                Some(_) => (),
            }
        }
        None
    }
}
