//! A shortcut for large formulas in which every pigeon excludes every other from every hole.
//!
//! These are nearly all binary clauses, and building implication lists of those takes longer than reading
//! them. Here one pass marks them in a table of bits instead. It polls the stop flag, and costs no ticks.
//!
//! Invariant: the answer has a binary clause for each hole and each two of its pigeons.

use super::pigeonhole::{Item, Pigeonhole};
use crate::cnf::{Cnf, Lit};
use crate::common::Budget;

/// Smaller problems are quick enough the general way.
const MIN_HOLES: usize = 32;
/// A problem with that many holes has 16 exclusions for each literal. Half of that allows for other variables.
const MIN_CLAUSES_PER_VARIABLE: usize = 8;
/// The exclusions must be at least one clause in this many, or the passes would be mostly over other clauses.
const MAX_CLAUSES_PER_EXCLUSION: usize = 16;
const NONE: u16 = u16::MAX;

/// For a literal of a binary clause, the pigeon and the hole that its negation stands for.
#[derive(Clone, Copy)]
struct Denial {
    pigeon: u16,
    hole: u16,
}

pub fn find(cnf: &Cnf, budget: &Budget) -> Option<Pigeonhole> {
    let is_mostly_binary = cnf.literals().len() < 2 * cnf.len() + cnf.len() / 4;
    (is_mostly_binary && cnf.len() > MIN_CLAUSES_PER_VARIABLE * cnf.variables()).then_some(())?;
    let mut long: Vec<&[Lit]> = cnf.clauses().filter(|clause| clause.len() >= MIN_HOLES).collect();
    // If each hole must be filled too, the shorter clauses are those of the larger side.
    let holes = long.iter().map(|clause| clause.len()).min().filter(|&holes| holes < NONE as usize)?;
    long.retain(|clause| clause.len() == holes);
    long.truncate(holes + 1);
    let exclusions = holes.checked_mul(long.len() * (long.len() - 1) / 2)?;
    (cnf.len() / MAX_CLAUSES_PER_EXCLUSION..cnf.len()).contains(&exclusions).then_some(())?;

    let mut denials = label_pigeons(cnf, &long)?;
    label_holes(cnf, &mut denials, (long.len() - 1) * holes, budget)?;
    let item = |&lit: &Lit| Item { lit, hole: denials[(!lit).index()].hole as usize };
    let pigeons: Vec<Vec<Item>> = long.iter().map(|clause| clause.iter().map(item).collect()).collect();
    pigeons.iter().all(|items| wants_each_hole(items)).then_some(())?;
    (count_exclusions(cnf, &denials, long.len(), holes, budget)? == exclusions)
        .then_some(Pigeonhole { pigeons, holes })
}

/// The literals of the first pigeon name the holes. Fails if a variable occurs twice.
fn label_pigeons(cnf: &Cnf, pigeons: &[&[Lit]]) -> Option<Vec<Denial>> {
    let mut denials = vec![Denial { pigeon: NONE, hole: NONE }; 2 * cnf.variables()];
    for (pigeon, clause) in (0..).zip(pigeons) {
        for (hole, &lit) in (0..).zip(*clause) {
            [lit, !lit].iter().all(|lit| denials[lit.index()].pigeon == NONE).then_some(())?;
            denials[(!lit).index()] = Denial { pigeon, hole: if pigeon == 0 { hole } else { NONE } };
        }
    }
    Some(denials)
}

/// Gives each literal the hole of a literal that it excludes, until all have one.
fn label_holes(cnf: &Cnf, denials: &mut [Denial], mut unlabelled: usize, budget: &Budget) -> Option<()> {
    for clause in cnf.clauses() {
        let &[first, second] = clause else { continue };
        let (left, right) = (denials[first.index()], denials[second.index()]);
        let joins_pigeons = left.pigeon != right.pigeon && left.pigeon.max(right.pigeon) != NONE;
        if joins_pigeons && (left.hole == NONE) != (right.hole == NONE) {
            let hole = left.hole.min(right.hole);
            denials[first.index()].hole = hole;
            denials[second.index()].hole = hole;
            unlabelled -= 1;
        }
        if unlabelled == 0 || budget.is_spent() {
            break;
        }
    }
    (unlabelled == 0).then_some(())
}

fn wants_each_hole(items: &[Item]) -> bool {
    let mut holes: Vec<usize> = items.iter().map(|item| item.hole).collect();
    holes.sort_unstable();
    holes.into_iter().eq(0..items.len())
}

/// Counts the distinct clauses that keep two pigeons out of one hole.
fn count_exclusions(
    cnf: &Cnf,
    denials: &[Denial],
    pigeons: usize,
    holes: usize,
    budget: &Budget,
) -> Option<usize> {
    // A row of holes for each ordered pair: ordering the two would be an unpredictable branch.
    let words = holes.div_ceil(64);
    let mut seen = vec![0u64; pigeons * pigeons * words];
    for clause in cnf.clauses() {
        let &[first, second] = clause else { continue };
        (!budget.is_spent()).then_some(())?;
        let (left, right) = (denials[first.index()], denials[second.index()]);
        if left.hole == right.hole && left.hole != NONE {
            let pair = left.pigeon as usize * pigeons + right.pigeon as usize;
            seen[pair * words + left.hole as usize / 64] |= 1 << (left.hole % 64);
        }
    }
    let row = |first: usize, second: usize| &seen[(first * pigeons + second) * words..][..words];
    let shared = |high| (0..high).flat_map(move |low| row(low, high).iter().zip(row(high, low)));
    Some((0..pigeons).flat_map(shared).map(|(one, other)| (one | other).count_ones() as usize).sum())
}
