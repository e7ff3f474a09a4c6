//! Finds the XOR constraints among the clauses of a whole formula, wherever they stand.
//!
//! An XOR of k variables is the 2^(k-1) clauses over them that each forbid one assignment of the wrong
//! parity. So clauses are grouped by a hash of their variables and their parity, and the groups that are
//! large enough are read in full.
//!
//! Invariant: hashes only choose where to look. A constraint is taken once each assignment that it
//! forbids has been seen to make a clause false.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::{SAMPLING_RATE, wrong_patterns};
use crate::cnf::{Cnf, Lit, Var};
use crate::common::{Budget, fingerprint};

/// Up to this length, the assignments of a constraint fit the bits of a word, and shorter clauses may
/// stand in for a quarter of its clauses.
const MAX_PATCHED_LENGTH: usize = 6;

/// Clauses are grouped in buckets of about this size, which fit the cache and are soon done.
const BUCKET_CLAUSES: usize = 1 << 15;

/// Clauses are read in a row, so several share a cache line, and are charged in batches.
const CLAUSES_PER_TICK: usize = 4;
const CLAUSES_PER_BATCH: usize = 1 << 12;

pub struct Xor<'a> {
    /// In ascending order.
    pub variables: &'a [Var],
    /// Whether an odd number of them are true.
    pub parity: bool,
    /// How many clauses over just these variables it stands for.
    pub clauses: usize,
}

#[derive(Clone, Copy)]
struct Candidate {
    key: u64,
    clause: u32,
    /// How many clauses must share the key to be worth a look.
    quorum: u8,
}

/// A constraint that lacks some of its clauses.
struct Partial {
    variables: Vec<Var>,
    parity: bool,
    clauses: usize,
    /// Bit `p` is set if no clause forbids the assignment `p` yet.
    missing: u64,
}

/// Hands each constraint to `visit`, in no useful order. Its methods give `None` when the budget is spent.
pub struct Recogniser<'a, V> {
    cnf: &'a Cnf,
    budget: &'a mut Budget,
    visit: V,
    partials: Vec<Partial>,
}

impl<'a, V: FnMut(Xor)> Recogniser<'a, V> {
    pub fn new(cnf: &'a Cnf, budget: &'a mut Budget, visit: V) -> Self {
        Self { cnf, budget, visit, partials: Vec::new() }
    }

    /// Finds the constraints of these lengths that have all their clauses.
    pub fn find_whole(&mut self, lengths: RangeInclusive<usize>) -> Option<()> {
        self.sample::<1>(lengths)
    }

    /// As [`Self::find_whole`], but it looks at only one in `RATE` sets of variables.
    pub fn sample<const RATE: u64>(&mut self, lengths: RangeInclusive<usize>) -> Option<()> {
        let mut buckets =
            vec![Vec::new(); (self.cnf.len() / RATE as usize / BUCKET_CLAUSES).next_power_of_two()];
        let last_bucket = buckets.len() - 1;
        self.scan(lengths, |index, clause| {
            let key = set_key(clause.iter().map(|lit| lit.var()));
            // The sample, the bucket and the slot in `keep_frequent` each take other bits of the key.
            if key.is_multiple_of(RATE) {
                let key = key ^ u64::from(parity_of(clause)) << 63;
                let candidate = Candidate { key, clause: index as u32, quorum: quorum(clause.len()) };
                buckets[(key / RATE) as usize & last_bucket].push(candidate);
            }
        })?;
        let (mut variables, mut patterns) = (Vec::new(), Vec::new());
        for mut candidates in buckets {
            self.spend(candidates.len())?;
            keep_frequent(&mut candidates);
            self.spend(8 * candidates.len())?;
            candidates.sort_unstable_by_key(|candidate| candidate.key);
            for group in candidates.chunk_by(|left, right| left.key == right.key) {
                if group.len() >= group[0].quorum.into() {
                    self.examine(group, &mut variables, &mut patterns);
                }
            }
        }
        Some(())
    }

    #[inline]
    fn scan(&mut self, lengths: RangeInclusive<usize>, mut visit: impl FnMut(usize, &[Lit])) -> Option<()> {
        for (index, clause) in self.cnf.clauses().enumerate() {
            if index % CLAUSES_PER_BATCH == 0 {
                self.spend(CLAUSES_PER_BATCH / CLAUSES_PER_TICK)?;
            }
            if lengths.contains(&clause.len()) {
                visit(index, clause);
            }
        }
        Some(())
    }

    fn examine(&mut self, group: &[Candidate], variables: &mut Vec<Var>, patterns: &mut Vec<usize>) {
        let first = self.cnf.clause(group[0].clause as usize);
        let (length, parity) = (first.len(), parity_of(first));
        variables.clear();
        variables.extend(first.iter().map(|lit| lit.var()));
        variables.sort_unstable();
        // A clause that repeats a variable fixes fewer positions than it has literals, and is left out.
        let forbidden =
            group.iter().filter_map(|member| falsifier(self.cnf.clause(member.clause as usize), variables));
        let is_wrong =
            |cube: &Cube| cube.fixed == (1 << length) - 1 && (cube.values.count_ones() % 2 == 1) != parity;
        patterns.clear();
        patterns.extend(forbidden.filter(is_wrong).map(|cube| cube.values));
        let clauses = patterns.len();
        patterns.sort_unstable();
        patterns.dedup();
        if patterns.len() == 1 << (length - 1) {
            (self.visit)(Xor { variables, parity, clauses });
        } else if (3..=MAX_PATCHED_LENGTH).contains(&length) && patterns.len() >= quorum(length).into() {
            let missing = wrong_patterns(length, parity).filter(|pattern| !patterns.contains(pattern));
            let missing = missing.fold(0, |bits, pattern| bits | 1 << pattern);
            self.partials.push(Partial { variables: variables.clone(), parity, clauses, missing });
        }
    }

    /// Among those that [`Self::find_whole`] has passed over, finds the constraints whose missing
    /// clauses are subsumed by shorter ones.
    pub fn find_patched(&mut self) -> Option<()> {
        let partials = std::mem::take(&mut self.partials);
        let Some(longest) = partials.iter().map(|partial| partial.variables.len()).max() else {
            return Some(());
        };
        let mut wanted = FxHashSet::default();
        for partial in &partials {
            self.spend(4 << partial.variables.len())?;
            wanted.extend(subset_keys(&partial.variables));
        }
        let mut found = Vec::new();
        self.scan(2..=longest - 1, |index, clause| {
            let key = set_key(clause.iter().map(|lit| lit.var()));
            if wanted.contains(&key) {
                found.push((key, index));
            }
        })?;
        found.sort_unstable();
        for Partial { variables, parity, clauses, mut missing } in partials {
            self.spend(4 << variables.len())?;
            for key in subset_keys(&variables) {
                let start = found.partition_point(|&(other, _)| other < key);
                for &(_, index) in found[start..].iter().take_while(|&&(other, _)| other == key) {
                    self.spend(2)?;
                    missing &= !falsifier(self.cnf.clause(index), &variables)
                        .map_or(0, |cube| cube.patterns(variables.len()));
                }
            }
            if missing == 0 {
                (self.visit)(Xor { variables: &variables, parity, clauses });
            }
        }
        Some(())
    }

    fn spend(&mut self, ticks: usize) -> Option<()> {
        self.budget.spend(ticks).then_some(())
    }
}

/// The assignments that have `values` at the `fixed` positions.
struct Cube {
    fixed: usize,
    values: usize,
}

impl Cube {
    fn patterns(&self, length: usize) -> u64 {
        (0..1 << length)
            .filter(|pattern| pattern & self.fixed == self.values)
            .fold(0, |bits, pattern| bits | 1 << pattern)
    }
}

/// The assignments to `variables` that make `clause` false, if it has no others and repeats none.
fn falsifier(clause: &[Lit], variables: &[Var]) -> Option<Cube> {
    clause.iter().try_fold(Cube { fixed: 0, values: 0 }, |Cube { fixed, values }, lit| {
        let bit = 1 << variables.iter().position(|&var| var == lit.var())?;
        (fixed & bit == 0).then_some(Cube {
            fixed: fixed | bit,
            values: if lit.is_positive() { values } else { values | bit },
        })
    })
}

/// The parity of the constraint that `clause` would belong to.
fn parity_of(clause: &[Lit]) -> bool {
    clause.iter().fold(true, |parity, lit| parity == lit.is_positive())
}

/// How many of its own clauses a constraint must have.
fn quorum(length: usize) -> u8 {
    match length {
        // Half would let in the many if-then-else gates of circuits.
        3..=MAX_PATCHED_LENGTH => 3 << (length - 3),
        _ => u8::try_from(1 << (length - 1)).unwrap_or(u8::MAX),
    }
}

/// Whether a clause is over one of the sets of variables that a sample takes.
#[inline]
pub fn is_in_sample(clause: &[Lit]) -> bool {
    set_key(clause.iter().map(|lit| lit.var())).is_multiple_of(SAMPLING_RATE)
}

/// A hash of a set of variables, whatever their order.
#[inline]
pub fn set_key(variables: impl Iterator<Item = Var>) -> u64 {
    variables.fold(0, |sum: u64, var| sum.wrapping_add(fingerprint(&[var.positive()])))
}

/// The keys of the proper subsets with two or more variables.
fn subset_keys(variables: &[Var]) -> impl Iterator<Item = u64> {
    (3..(1usize << variables.len()) - 1).filter(|subset| !subset.is_power_of_two()).map(|subset| {
        set_key(
            variables.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1).map(|(_, &var)| var),
        )
    })
}

/// Drops most of the candidates that are short of their quorum, which is far cheaper than sorting them.
fn keep_frequent(candidates: &mut Vec<Candidate>) {
    let slot_bits = (4 * candidates.len() + 2).next_power_of_two().ilog2();
    let slot = |candidate: &Candidate| (candidate.key >> (u64::BITS - slot_bits)) as usize;
    let mut counts = vec![0u8; 1 << slot_bits];
    for candidate in candidates.iter() {
        counts[slot(candidate)] = counts[slot(candidate)].saturating_add(1);
    }
    candidates.retain(|candidate| counts[slot(candidate)] >= candidate.quorum);
}
