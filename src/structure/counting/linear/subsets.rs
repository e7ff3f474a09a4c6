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
        // Four counters for each subset make it unlikely that all of a clause's collide with others.
        let mut counts = vec![0u8; (4 * literals).next_power_of_two()];
        let mask = counts.len() - 1;
        for (_, clause) in clauses.clone() {
            budget.spend(clause.len() / 2).then_some(())?;
            remainders(clause).for_each(|hash| {
                counts[hash as usize & mask] = counts[hash as usize & mask].saturating_add(1)
            });
        }
        let mut this =
            Self { clauses: Cnf::default(), indices: Vec::new(), by_fingerprint: FxHashMap::default() };
        let mut sorted = Vec::new();
        for (index, clause) in
            clauses.filter(|(_, clause)| remainders(clause).all(|hash| counts[hash as usize & mask] > 1))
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

/// For each literal, the fingerprint of the others.
fn remainders(clause: &[Lit]) -> impl Iterator<Item = u64> {
    let whole = fingerprint(clause);
    clause.iter().map(move |&lit| whole.wrapping_sub(fingerprint(&[lit])))
}
