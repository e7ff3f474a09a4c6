//! Backward subsumption and strengthening: what a new resolvent does to the clauses there are.

use super::occurrences::Occurrences;
use crate::cnf::{Lit, LitMap};
use crate::engine::simplify::subsume::Effect;
use crate::engine::store::{ClauseRef, Store};

/// A resolvent whose rarest variable is in more clauses than this is not compared with them.
const MAX_OCCURRENCES: usize = 200;

/// `itself` is the resolvent's own reference, if it is long.
pub fn apply(
    resolvent: &[Lit],
    itself: Option<ClauseRef>,
    occurrences: &mut Occurrences,
    present: &mut LitMap<bool>,
    store: &mut Store,
) {
    let listed = |lit: Lit| occurrences.long[lit].len() + occurrences.long[!lit].len();
    let Some(rarest) = resolvent.iter().copied().min_by_key(|&lit| listed(lit)) else { return };
    if listed(rarest) > MAX_OCCURRENCES
        || itself.is_some_and(|clause| store.clauses.arena[clause].is_garbage())
    {
        return;
    }
    store.charge(listed(rarest));
    resolvent.iter().for_each(|&lit| present[lit] = true);
    for lit in [rarest, !rarest] {
        for index in 0..occurrences.long[lit].len() {
            let reference = occurrences.long[lit][index];
            let larger = &store.clauses.arena[reference];
            if Some(reference) == itself || larger.is_garbage() || larger.len() < resolvent.len() {
                continue;
            }
            store.statistics.simplify_ticks += larger.len() as u64 / 16;
            match effect_on(&larger.literals, resolvent.len(), present) {
                None => (),
                Some(Effect::Subsumes) => {
                    occurrences.candidates.remove_clause(&larger.literals, larger.len());
                    store.statistics.backward_subsumed += 1;
                    store.delete(reference);
                }
                Some(Effect::Removes(needless)) => {
                    let shorter: Vec<Lit> =
                        larger.literals.iter().copied().filter(|&lit| lit != needless).collect();
                    occurrences.candidates.remove_clause(&[needless], larger.len());
                    store.statistics.backward_strengthened += 1;
                    store.cite(resolvent);
                    store.replace_unwatched(reference, &shorter);
                }
            }
        }
    }
    resolvent.iter().for_each(|&lit| present[lit] = false);
}

fn effect_on(larger: &[Lit], smaller_len: usize, present: &LitMap<bool>) -> Option<Effect> {
    match smaller_len - larger.iter().filter(|&&lit| present[lit]).count() {
        0 => Some(Effect::Subsumes),
        1 => larger.iter().find(|&&lit| present[!lit]).map(|&lit| Effect::Removes(lit)),
        _ => None,
    }
}
