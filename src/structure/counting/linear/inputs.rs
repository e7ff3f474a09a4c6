//! Guesses which variables the problem is about, as opposed to those that its encodings added.
//!
//! Without these inputs, a formula falls apart into its encodings. Two signs give them away: they are in
//! long clauses, which no encoding of a count has, or several encodings read the same literal.
//!
//! A wrong guess loses constraints, and never gives a false one.

use rustc_hash::FxHashSet;

use crate::cnf::{Cnf, Lit, Var};
use crate::common::{Budget, FlatLists};
use crate::structure::partition::Partition;

/// The usual encodings have no clause of this length. The longest are the modulo totalizer's.
const LONG: usize = 5;
/// Longer clauses do not make their variables neighbours, which would take quadratic time.
const MAX_NEIGHBOURLY_LENGTH: usize = 12;
/// About what [`shared_between_encodings`] costs for each literal of a formula of counters.
const TICKS_PER_LITERAL: usize = 16;

/// By variable, whether it is in one of the longest clauses.
pub fn in_longest_clauses(cnf: &Cnf) -> Vec<bool> {
    let longest = cnf.clauses().map(<[Lit]>::len).max().unwrap_or(0);
    let least = (longest - longest / 4).max(LONG - 1);
    variables_of(cnf, |clause| clause.len() >= least)
}

/// By variable, whether it is in a long clause of literals that are mostly in no short one. That leaves out
/// the long clauses which an encoder gets by writing gates out.
pub fn in_long_clauses(cnf: &Cnf) -> Vec<bool> {
    let mut is_in_short = vec![false; 2 * cnf.variables()];
    cnf.clauses()
        .filter(|clause| clause.len() < LONG)
        .flatten()
        .for_each(|lit| is_in_short[lit.index()] = true);
    let in_short = |clause: &[Lit]| clause.iter().filter(|lit| is_in_short[lit.index()]).count();
    variables_of(cnf, |clause| clause.len() >= LONG && 2 * in_short(clause) < clause.len())
}

fn variables_of(cnf: &Cnf, is_chosen: impl Fn(&[Lit]) -> bool) -> Vec<bool> {
    let mut is_input = vec![false; cnf.variables()];
    cnf.clauses()
        .filter(|clause| is_chosen(clause))
        .flatten()
        .for_each(|lit| is_input[lit.var().index()] = true);
    is_input
}

/// By variable, whether one of its literals is in two encodings. In the second guess, the clauses over inputs
/// alone count as one more encoding.
///
/// An added variable has one literal where it is computed, and the other where it is used. Near each of
/// the two places, its neighbours are neighbours of each other. So the first guess is any variable with
/// a literal in two such neighbourhoods. Those for which they prove to be one encoding are then dropped.
pub fn shared_between_encodings(cnf: &Cnf, budget: &mut Budget) -> Option<[Vec<bool>; 2]> {
    budget.can_afford(TICKS_PER_LITERAL * cnf.literals().len() + cnf.variables()).then_some(())?;
    let short =
        (0..).zip(cnf.clauses()).filter(|(_, clause)| (2..=MAX_NEIGHBOURLY_LENGTH).contains(&clause.len()));
    let keyed = short.flat_map(|(index, clause)| clause.iter().map(move |lit| (lit.index(), index)));
    let graph = Graph::new(cnf, FlatLists::build(2 * cnf.variables(), keyed, budget)?, budget)?;
    let is_gate = gate_outputs(cnf, budget)?;
    let mut places = vec![0; cnf.variables()];
    let mut is_input = vec![false; cnf.variables()];
    for var in Var::range(cnf.variables()).filter(|var| !is_gate[var.index()]) {
        is_input[var.index()] = graph.has_split_literal(var, &mut places, budget);
        (!budget.is_spent()).then_some(())?;
    }
    let lenient = graph.keep_shared(is_input, Some(usize::MAX), budget)?;
    Some([graph.keep_shared(lenient.clone(), None, budget)?, lenient])
}

fn differ(mut values: impl Iterator<Item = usize>) -> bool {
    values.next().is_some_and(|first| values.any(|value| value != first))
}

/// Variables are neighbours if they share a clause.
struct Graph<'a> {
    cnf: &'a Cnf,
    occurrences: FlatLists<u32>,
    neighbours: FlatLists<u32>,
}

impl<'a> Graph<'a> {
    fn new(cnf: &'a Cnf, occurrences: FlatLists<u32>, budget: &mut Budget) -> Option<Self> {
        let (mut edges, mut last_seen_from) = (Vec::new(), vec![u32::MAX; cnf.variables()]);
        for lit in Lit::range(cnf.variables()) {
            let var = lit.var().index();
            last_seen_from[var] = var as u32;
            for other in occurrences.get(lit.index()).iter().flat_map(|&index| cnf.clause(index as usize)) {
                if std::mem::replace(&mut last_seen_from[other.var().index()], var as u32) != var as u32 {
                    edges.push((var, other.var().index() as u32));
                }
            }
            budget.spend(2 * occurrences.get(lit.index()).len()).then_some(())?;
        }
        let neighbours = FlatLists::build(cnf.variables(), edges.iter().copied(), budget)?;
        Some(Self { cnf, occurrences, neighbours })
    }

    fn containing(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        self.occurrences.get(lit.index()).iter().map(|&index| self.cnf.clause(index as usize))
    }

    /// Drops inputs until each has a literal in two encodings. If `plain` is given, the clauses with no added
    /// variable count as one more encoding, with that number.
    fn keep_shared(
        &self,
        mut is_input: Vec<bool>,
        plain: Option<usize>,
        budget: &mut Budget,
    ) -> Option<Vec<bool>> {
        loop {
            let mut encodings = Partition::of_variables(self.cnf, &is_input, budget)?;
            let mut is_shared = |lit: Lit| {
                let added =
                    |clause: &[Lit]| clause.iter().map(|lit| lit.var().index()).find(|&var| !is_input[var]);
                differ(
                    self.containing(lit)
                        .filter_map(|clause| added(clause).map(|var| encodings.find(var)).or(plain)),
                )
            };
            let is_kept =
                |var: Var| is_input[var.index()] && (is_shared(var.positive()) || is_shared(var.negative()));
            let kept: Vec<bool> = Var::range(is_input.len()).map(is_kept).collect();
            if kept == is_input {
                return Some(kept);
            }
            is_input = kept;
        }
    }

    /// Whether the clauses with one literal of `var` reach neighbours that only `var` connects.
    /// `places` is scratch space, all zero before and after.
    fn has_split_literal(&self, var: Var, places: &mut [u32], budget: &mut Budget) -> bool {
        let neighbours = self.neighbours.get(var.index());
        (1..).zip(neighbours).for_each(|(place, &neighbour)| places[neighbour as usize] = place);
        let mut groups = Partition::new(neighbours.len() + 1);
        for (place, &neighbour) in (1..).zip(neighbours) {
            let further = self.neighbours.get(neighbour as usize);
            if !budget.spend(1 + further.len() / 8) {
                break;
            }
            let shared =
                further.iter().map(|&other| places[other as usize] as usize).filter(|&other| other > place);
            shared.for_each(|other| groups.join(place, other));
        }
        let is_split = [var.positive(), var.negative()].into_iter().any(|lit| {
            let others =
                self.containing(lit).filter_map(|clause| clause.iter().find(|other| other.var() != var));
            differ(others.map(|other| groups.find(places[other.var().index()] as usize)))
        });
        neighbours.iter().for_each(|&neighbour| places[neighbour as usize] = 0);
        is_split
    }
}

/// By variable, whether clauses define it in both directions as an AND or OR. It then has both
/// literals in both places. An exactly-one constraint would define each of its members, and is no gate.
fn gate_outputs(cnf: &Cnf, budget: &mut Budget) -> Option<Vec<bool>> {
    let ordered = |one: Lit, other: Lit| (one.min(other), one.max(other));
    let binaries = cnf.clauses().filter(|clause| clause.len() == 2).take_while(|_| budget.spend(2));
    let binaries: FxHashSet<_> = binaries.map(|clause| ordered(clause[0], clause[1])).collect();
    let mut is_gate = vec![false; cnf.variables()];
    for clause in cnf.clauses().filter(|clause| (3..=MAX_NEIGHBOURLY_LENGTH).contains(&clause.len())) {
        budget.spend(2 * clause.len()).then_some(())?;
        let is_output = |&&lit: &&Lit| {
            clause.iter().all(|&other| other == lit || binaries.contains(&ordered(!lit, !other)))
        };
        let mut outputs = clause.iter().filter(is_output);
        if let (Some(output), None) = (outputs.next(), outputs.next()) {
            is_gate[output.var().index()] = true;
        }
    }
    Some(is_gate)
}
