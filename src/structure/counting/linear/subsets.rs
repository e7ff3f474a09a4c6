//! Recovers cardinality constraints from their direct encoding, in which every subset of one size is a
//! clause. Pairwise at-most-one is the case of size two.
//!
//! A constraint grows from one clause, by each literal that forms a clause with all the subsets that it
//! has to, as in Biere, Le Berre, Lonca and Manthey (SAT 2014).
//!
//! Invariant: hashes only find clauses. Each is compared literal by literal before it counts.

use rustc_hash::FxHashMap;

use super::row::{Origin, Row};
use crate::cnf::{Cnf, Lit, normalize};
use crate::common::{Budget, fingerprint};
use crate::structure::passes::occurrences;

/// Bounds the recursion, here and in the proofs.
const MAX_MEMBERS: usize = 2000;
/// About what looking up one clause costs.
const TICKS_PER_LOOKUP: usize = 8;

struct Grower {
    /// Sorted, and with no variable twice.
    clauses: Cnf,
    /// The index of each in the formula.
    indices: Vec<u32>,
    by_fingerprint: FxHashMap<u64, u32>,
}

/// The constraints that some of the clauses `indices` spell out. Each of these is part of few.
pub fn find(cnf: &Cnf, indices: impl Iterator<Item = u32> + Clone, budget: &mut Budget) -> Option<Vec<Row>> {
    let grower = Grower::new(cnf, indices, budget)?;
    let clauses = &grower.clauses;
    let occurrences = occurrences(clauses, budget)?;
    let (mut rows, mut is_covered) = (Vec::new(), vec![false; clauses.len()]);
    for (place, clause) in clauses.clauses().enumerate() {
        if is_covered[place] || budget.is_spent() {
            continue;
        }
        let (mut members, mut used) = (clause.to_vec(), vec![place as u32]);
        // A further member forms a clause with any one literal of this clause left out.
        let rarest = clause.iter().min_by_key(|lit| occurrences.get(lit.index()).len())?;
        for other in occurrences.get(rarest.index()).iter().map(|&other| clauses.clause(other as usize)) {
            let (start, before) = (budget.spent(), used.len());
            let mut further = other.iter().filter(|lit| clause.binary_search(lit).is_err());
            if let (Some(&lit), None) = (further.next(), further.next())
                && other.len() == clause.len()
                && members.len() < MAX_MEMBERS
                && members.iter().all(|member| member.var() != lit.var())
            {
                if grower.has_all(&mut vec![lit], clause.len(), &members, &mut used, budget) {
                    members.push(lit);
                    budget.earn(2 * (budget.spent() - start));
                } else {
                    used.truncate(before);
                }
            }
            if !budget.spend(2) {
                break;
            }
        }
        if members.len() > clause.len() {
            used.iter().for_each(|&place| is_covered[place as usize] = true);
            let support = used.iter().map(|&place| grower.indices[place as usize]).collect();
            rows.push(Row::at_least(members.len() + 1 - clause.len(), &members, Origin::Subsets, support));
        }
    }
    Some(rows)
}

impl Grower {
    /// Keeps the clauses that seem to share each subset of all but one literal with another clause.
    fn new(cnf: &Cnf, indices: impl Iterator<Item = u32> + Clone, budget: &mut Budget) -> Option<Self> {
        let clauses = indices.map(|index| (index, cnf.clause(index as usize)));
        let clauses = clauses.filter(|(_, clause)| clause.len() < MAX_MEMBERS);
        let literals: usize = clauses.clone().map(|(_, clause)| clause.len()).sum();
        (budget.can_afford(literals) && literals > 0).then_some(())?;
        let frequent = of_frequent_literals(cnf, clauses, budget)?;
        let clauses = frequent.iter().map(|&index| (index, cnf.clause(index as usize)));
        let mut tally = Tally::new(clauses.clone().map(|(_, clause)| clause.len()).sum());
        for (_, clause) in clauses.clone() {
            (!budget.is_stopped()).then_some(())?;
            remainders(clause).for_each(|hash| tally.add(hash));
        }
        let mut this =
            Self { clauses: Cnf::default(), indices: Vec::new(), by_fingerprint: FxHashMap::default() };
        let mut sorted = Vec::new();
        for (index, clause) in
            clauses.filter(|(_, clause)| remainders(clause).all(|hash| tally.is_repeated(hash)))
        {
            budget.spend(TICKS_PER_LOOKUP).then_some(())?;
            clause.clone_into(&mut sorted);
            if normalize(&mut sorted)
                && sorted.len() > 1
                && !this.by_fingerprint.contains_key(&fingerprint(&sorted))
            {
                this.by_fingerprint.insert(fingerprint(&sorted), this.indices.len() as u32);
                this.clauses.push(&sorted);
                this.indices.push(index);
            }
        }
        (!this.indices.is_empty()).then_some(this)
    }

    /// Whether each way to fill `chosen` up to `width` from `members` is a clause. Adds those to `used`.
    fn has_all(
        &self,
        chosen: &mut Vec<Lit>,
        width: usize,
        members: &[Lit],
        used: &mut Vec<u32>,
        budget: &mut Budget,
    ) -> bool {
        if chosen.len() == width {
            let is_same = |&&place: &&u32| {
                let clause = self.clauses.clause(place as usize);
                clause.len() == width && chosen.iter().all(|lit| clause.binary_search(lit).is_ok())
            };
            let place = self.by_fingerprint.get(&fingerprint(chosen)).filter(is_same);
            used.extend(place);
            return budget.spend(TICKS_PER_LOOKUP + width) && place.is_some();
        }
        (0..=members.len() - (width - chosen.len())).all(|next| {
            chosen.push(members[next]);
            let has_all = self.has_all(chosen, width, &members[next + 1..], used, budget);
            chosen.pop();
            has_all
        })
    }
}

/// The indices of those `clauses` whose literals each occur as often as the clause is long. The smallest
/// constraint has one member more than its clauses have literals, and each member is in all its clauses but one.
/// Most gates of a circuit fail this test, which is far cheaper than hashing their subsets.
fn of_frequent_literals<'a>(
    cnf: &Cnf,
    clauses: impl Iterator<Item = (u32, &'a [Lit])> + Clone,
    budget: &mut Budget,
) -> Option<Vec<u32>> {
    let mut counts = vec![0u8; 2 * cnf.variables()];
    for (_, clause) in clauses.clone() {
        budget.spend(clause.len() / 2).then_some(())?;
        clause.iter().for_each(|lit| counts[lit.index()] = counts[lit.index()].saturating_add(1));
    }
    let is_frequent = |clause: &[Lit]| {
        let least = u8::try_from(clause.len()).unwrap_or(u8::MAX);
        clause.iter().all(|lit| counts[lit.index()] >= least)
    };
    Some(clauses.filter(|(_, clause)| is_frequent(clause)).map(|(index, _)| index).collect())
}

/// Tells which hashes may have come twice. A slot is two bits, "once" and "twice", which spares cache misses.
struct Tally(Vec<u64>);

impl Tally {
    const SLOTS_PER_WORD: usize = 32;
    /// With this many, it is unlikely that all the subsets of a clause collide with others.
    const SLOTS_PER_HASH: usize = 4;

    fn new(hashes: usize) -> Self {
        Self(vec![0; hashes.div_ceil(Self::SLOTS_PER_WORD / Self::SLOTS_PER_HASH).next_power_of_two()])
    }

    /// The word of a slot, and its bit for "once".
    fn slot(&self, hash: u64) -> (usize, u64) {
        let (word, slot) = (hash as usize / Self::SLOTS_PER_WORD, hash as usize % Self::SLOTS_PER_WORD);
        (word & (self.0.len() - 1), 1 << (2 * slot))
    }

    fn add(&mut self, hash: u64) {
        let (word, once) = self.slot(hash);
        self.0[word] |= (self.0[word] & once) << 1 | once;
    }

    fn is_repeated(&self, hash: u64) -> bool {
        let (word, once) = self.slot(hash);
        self.0[word] & once << 1 != 0
    }
}

/// For each literal, the fingerprint of the others.
fn remainders(clause: &[Lit]) -> impl Iterator<Item = u64> {
    let whole = fingerprint(clause);
    clause.iter().map(move |&lit| whole.wrapping_sub(fingerprint(&[lit])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::Stop;

    /// With one member more than a clause has, each literal occurs just often enough.
    #[test]
    fn the_smallest_constraint_of_each_width_is_found() {
        for width in [2, 3, 4, 300] {
            let members = 1..=width + 1;
            let without = |left_out| Vec::from_iter(members.clone().filter(|&member| member != left_out));
            let cnf = Cnf::from_dimacs(members.clone().map(without));
            let rows = find(&cnf, 0..cnf.len() as u32, &mut Budget::new(u64::MAX, &Stop::default())).unwrap();
            let shapes = Vec::from_iter(rows.iter().map(|row| (row.terms.len(), row.bound)));
            assert_eq!(shapes, [(cnf.len(), 2)], "width {width}");
        }
    }
}
