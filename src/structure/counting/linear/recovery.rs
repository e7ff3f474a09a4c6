//! Recovers cardinality constraints from encodings that add variables.
//!
//! Reeves, Heule and Bryant (CAV 2024) also guess such constraints and then verify them. Here the guess
//! is only which variables are [inputs](super::inputs). What hangs together without them is taken for an
//! [encoding](super::encoding), and a [counter](super::counter) derives its bound, if it has one.
//!
//! Invariant: a row is exactly what its counter has derived.

use std::cmp::Reverse;
use std::rc::Rc;

use super::attempt;
use super::counter::{Counter, Layout};
use super::encoding::{Encoding, Units};
use super::inputs;
use super::row::{Origin, Row};
use super::schedule::tree_of;
use super::tree::{NOWHERE, Tree};
use crate::cnf::{Cnf, Lit};
use crate::common::{Budget, FlatLists};
use crate::structure::partition::Partition;

/// An encoding with fewer clauses says no more than the search finds by itself.
const MIN_CLAUSES: usize = 5;
/// What an encoding may cost, for each of its clauses, before it begins to look like a counter.
const FIRST_TICKS_PER_CLAUSE: usize = 80;
/// What it can then earn, for each clause. Each pair of counts propagates a node's clauses once, so this
/// suffices for bounds near a hundred.
const EARNABLE_TICKS_PER_CLAUSE: usize = 20_000;
/// What the guesses from neighbourhoods may cost. A formula too large for this is not begun.
const NEIGHBOURHOOD_TICKS: u64 = 3_000_000;

#[derive(Default)]
pub struct Recovered {
    pub rows: Vec<Row>,
    /// Once the inputs have values, trying these in turn satisfies the rows' encodings.
    pub defaults: Vec<Lit>,
    /// Whether all encodings gave rows and make up most of the formula, so that no other guess is needed.
    pub is_complete: bool,
}

/// `known` holds, by variable, inputs that need no guessing.
pub fn run(cnf: &Cnf, known: Option<Vec<bool>>, budget: &mut Budget) -> Recovered {
    let units = (0..).zip(cnf.clauses()).filter(|(_, clause)| clause.len() == 1);
    let units: Units = units.map(|(index, clause)| (clause[0].var(), (clause[0], index))).collect();
    let (mut all, mut tried) = (Recovered::default(), Vec::new());
    let mut settles = |is_input: Vec<bool>, budget: &mut Budget| {
        if is_input.contains(&true) && !tried.contains(&is_input) {
            match attempt(cnf, budget, |budget| with_inputs(cnf, &units, &is_input, budget)) {
                Some(found) if found.is_complete => all = found,
                Some(found) if found.rows.iter().any(Row::is_substantial) => {
                    all.rows.extend(found.rows);
                    all.defaults.extend(found.defaults);
                }
                _ => {}
            }
            tried.push(is_input);
        }
        all.is_complete || budget.is_spent()
    };
    let mut guesses = known
        .into_iter()
        .chain([inputs::in_longest_clauses, inputs::in_long_clauses].into_iter().map(|guess| guess(cnf)));
    if !guesses.any(|is_input| settles(is_input, budget)) {
        let shared =
            budget.attempt(NEIGHBOURHOOD_TICKS, 0, |budget| inputs::shared_between_encodings(cnf, budget));
        shared.into_iter().flatten().any(|is_input| settles(is_input, budget));
    }
    all
}

fn with_inputs(cnf: &Cnf, units: &Units, is_input: &[bool], budget: &mut Budget) -> Option<Recovered> {
    budget.can_afford(3 * cnf.len() + cnf.variables()).then_some(())?;
    // Encodings may share a constant.
    let mut is_border = is_input.to_vec();
    units.keys().for_each(|var| is_border[var.index()] = true);
    let mut partition = Partition::of_variables(cnf, &is_border, budget)?;
    let added = |clause: &[Lit]| clause.iter().map(|lit| lit.var().index()).find(|&var| !is_border[var]);
    let homes =
        (0..).zip(cnf.clauses()).filter_map(|(index, clause)| Some((partition.find(added(clause)?), index)));
    let homes: Vec<(usize, u32)> = homes.collect();
    let groups = FlatLists::build(cnf.variables(), homes.iter().copied(), budget)?;
    let groups = (0..cnf.variables()).map(|var| groups.get(var)).filter(|group| group.len() >= MIN_CLAUSES);
    let mut groups: Vec<&[u32]> = groups.collect();
    groups.sort_by_key(|group| Reverse(group.len()));

    let is_most = 2 * groups.iter().map(|group| group.len()).sum::<usize>() > cnf.len();
    let mut recovered = Recovered { is_complete: is_most, ..Recovered::default() };
    (!groups.is_empty()).then_some(())?;
    let plain = (0..).zip(cnf.clauses()).filter(|(_, clause)| clause.len() > 1 && added(clause).is_none());
    let plain = FlatLists::build(
        cnf.variables(),
        plain.map(|(index, clause)| (clause[0].var().index(), index)),
        budget,
    )?;
    let mut numbers = vec![0; cnf.variables()];
    for group in groups {
        let analyse = |budget: &mut Budget| {
            let mut encoding = Encoding::new(cnf, group, is_input, units, &mut numbers, budget)?;
            encoding.find_plain(cnf, &plain, &numbers, budget);
            let tree = tree_of(&encoding, budget)?;
            let layout = Layout::new(&encoding, &tree, budget)?;
            let directions = encoding.directions(budget).into_iter();
            let counters = Vec::from_iter(directions.flat_map(|counted| layout.counters(&counted, budget)));
            let adopted = layout.adopted;
            encoding.support.extend(adopted);
            (!counters.is_empty()).then_some((counters, encoding, tree))
        };
        let [first, earnable] = [FIRST_TICKS_PER_CLAUSE, EARNABLE_TICKS_PER_CLAUSE]
            .map(|ticks| ticks.saturating_mul(group.len()));
        let start = budget.spent();
        let found =
            budget.can_afford(first).then(|| budget.attempt(2 * first as u64, earnable as u64, analyse));
        match found.flatten() {
            None => recovered.is_complete = false,
            Some((counters, encoding, tree)) => {
                if recovered.add(counters, &encoding, &tree) {
                    budget.earn((budget.spent() - start).min(first as u64));
                }
            }
        }
    }
    Some(recovered)
}

impl Recovered {
    /// Says whether a row is worth counting with.
    fn add(&mut self, counters: Vec<Counter>, encoding: &Encoding, tree: &Tree) -> bool {
        self.is_complete &= tree.roots().count() == 1 && !tree.clause_homes.contains(&NOWHERE);
        // Once the carries are chosen, propagation finds all wires that must be true.
        let defaults =
            encoding.pure.iter().copied().chain(tree.carries.iter().chain(&tree.wires).map(|&wire| !wire));
        self.defaults.extend(defaults.map(|lit| encoding.original(lit)));
        let support: Rc<[u32]> = encoding.support[..].into();
        let before = self.rows.len();
        for counter in counters {
            let lits: Vec<Lit> = counter.inputs().map(|lit| !lit).collect();
            self.rows.push(Row::at_least(
                lits.len() - counter.bound(),
                &lits,
                Origin::Counter(counter),
                support.clone(),
            ));
        }
        self.rows[before..].iter().any(Row::is_substantial)
    }
}
