//! Breaks symmetry with unit clauses, which shrink the formula and so seldom hurt the search.
//!
//! If symmetries exchange some literals of a clause, one of them can lead: it is true if any is.
//! If they make up the whole clause, the leader is true. If not, the followers can often be false.
//! Repeated under the remaining symmetries, this fixes a triangle in a matrix of interchangeable
//! rows (Anders, Codel, Heule: Orbitopal Fixing in SAT). A literal that a symmetry negates is true.
//!
//! Invariant: between steps, the group maps the true literals onto themselves.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::assignment::Assignment;
use super::clauses::ClauseSet;
use super::colouring::{Colour, Colouring};
use super::effort::Effort;
use super::group::Group;
use super::ledger::Ledger;
use super::screening::Scope;
use crate::cnf::{Lit, Var};

/// A clause that picks one of several things, as a pigeon picks a hole.
#[derive(Clone, Copy)]
struct Choice {
    clause: u32,
    /// The highest colour in the clause before any fixing. Symmetric clauses agree on it.
    kind: Colour,
}

pub struct Fixing<'a, 'r, 'p> {
    clauses: &'a ClauseSet,
    group: Group<'a>,
    assignment: Assignment<'a>,
    ledger: &'r mut Ledger<'p>,
    effort: &'r mut Effort,
    choices: Vec<Choice>,
    last_kind: Option<Colour>,
    is_mostly_symmetric: bool,
}

impl<'a, 'r, 'p> Fixing<'a, 'r, 'p> {
    /// `clauses` must hold no unit.
    pub fn new(
        clauses: &'a ClauseSet,
        colouring: Colouring,
        scope: Scope,
        ledger: &'r mut Ledger<'p>,
        effort: &'r mut Effort,
    ) -> Self {
        let choices = choices(clauses, &colouring, scope);
        let is_mostly_symmetric = scope.is_mostly_symmetric(clauses, &colouring);
        let (group, assignment) = (Group::new(clauses, colouring), Assignment::new(clauses));
        Self { clauses, group, assignment, ledger, effort, choices, last_kind: None, is_mostly_symmetric }
    }

    pub fn run(mut self) -> Assignment<'a> {
        while self.may_go_on()
            && let Some((choice, alike)) = self.best_choice()
        {
            self.break_choice(choice, &alike);
        }
        let mut rigid = FxHashSet::default();
        while self.is_mostly_symmetric
            && self.may_go_on()
            && let Some(lit) = self.best_flip(&rigid)
        {
            if !self.break_flip(lit) {
                rigid.insert(lit.var());
            }
        }
        self.assignment
    }

    fn may_go_on(&self) -> bool {
        !self.assignment.has_conflict() && !self.group.is_exhausted(&self.effort.budget)
    }

    /// Takes out the most promising choice, with its literals that look alike. Staying with one
    /// kind of choice places a whole clique, say, before any vertex is given a colour.
    fn best_choice(&mut self) -> Option<(Choice, Vec<Lit>)> {
        let mut best = None;
        let mut choices = std::mem::take(&mut self.choices);
        choices.retain(|&choice| {
            self.effort.budget.spend(2 * self.clauses.clause(choice.clause).len());
            let Some((alike, others)) = self.alike_literals(choice.clause) else { return false };
            if others == 0 || (alike.len() > 2 && self.is_dispensable(alike[0], alike[1])) {
                let cell = self.group.colouring().cell_of(alike[0]).len();
                let same_kind = self.last_kind == Some(choice.kind);
                let rank = (
                    Reverse(others),
                    same_kind,
                    alike.len(),
                    Reverse(cell),
                    self.assignment.demand(!alike[0]),
                );
                if best.as_ref().is_none_or(|(best_rank, _, _)| rank > *best_rank) {
                    best = Some((rank, choice, alike));
                }
            }
            true
        });
        let (_, choice, alike) = best?;
        choices.retain(|other| other.clause != choice.clause);
        self.choices = choices;
        Some((choice, alike))
    }

    /// The largest set of open literals with one colour, and how many other open literals there are.
    fn alike_literals(&self, clause: u32) -> Option<(Vec<Lit>, usize)> {
        if self.assignment.is_satisfied(clause) {
            return None;
        }
        let colour = |lit: &Lit| self.group.colouring().colour(*lit);
        let mut open: Vec<Lit> = self.assignment.open_literals(clause).collect();
        open.sort_by_key(colour);
        let alike =
            open.chunk_by(|first, second| colour(first) == colour(second)).max_by_key(|run| run.len())?;
        (alike.len() > 1).then(|| (alike.to_vec(), open.len() - alike.len()))
    }

    /// Whether `follower` can be false once it implies `leader`, with which it shares a clause:
    /// either they exclude each other, or no other clause needs it.
    fn is_dispensable(&self, follower: Lit, leader: Lit) -> bool {
        self.assignment.demand(follower) == 1 || self.clauses.contains(&mut [!follower, !leader])
    }

    fn break_choice(&mut self, choice: Choice, alike: &[Lit]) {
        let orbit = self.group.orbit(alike, self.effort);
        let leader = orbit.leader();
        let cell_size = self.group.colouring().cell_of(leader).len();
        let is_open = |lit| self.assignment.is_open(lit);
        let followers = self.ledger.prove_leader(&orbit, &self.group, is_open, &mut self.effort.budget);
        let mut units = vec![leader];
        if followers.len() + 1 == self.assignment.open_literals(choice.clause).count() {
            self.ledger.prove_by_propagation(&units);
        } else {
            units =
                followers.iter().filter(|&&lit| self.is_dispensable(lit, leader)).map(|&lit| !lit).collect();
            units.iter().for_each(|&unit| self.ledger.prove_by_flipping(&[unit]));
        }
        followers.iter().for_each(|&follower| self.ledger.discard(&[leader, !follower]));
        if !units.is_empty() {
            self.last_kind = Some(choice.kind);
            self.effort.reward(if self.is_mostly_symmetric { cell_size } else { alike.len() });
            self.fix(units);
        }
    }

    /// A literal with the colour of its negation. Small cells come first, as they cost least symmetry.
    fn best_flip(&mut self, rigid: &FxHashSet<Var>) -> Option<Lit> {
        let colouring = self.group.colouring();
        self.effort.budget.spend(2 * colouring.cells().len());
        let is_flippable = |lit: Lit| {
            colouring.colour(lit) == colouring.colour(!lit)
                && self.assignment.is_open(lit)
                && self.assignment.demand(lit) > 0
        };
        let cells = colouring.cells().filter(|cell| is_flippable(cell[0]));
        let untried = cells
            .filter_map(|cell| Some((cell.len(), *cell.iter().find(|lit| !rigid.contains(&lit.var()))?)));
        untried.min().map(|(_, lit)| lit)
    }

    fn break_flip(&mut self, lit: Lit) -> bool {
        let Some(symmetry) = self.group.find(lit, !lit, &mut self.effort.budget) else { return false };
        self.ledger.prove_by_symmetry(&[lit], &symmetry, |lit| self.assignment.is_open(lit));
        self.ledger.count_orbit(2);
        self.effort.reward(self.group.colouring().cell_of(lit).len());
        self.fix(vec![lit]);
        true
    }

    /// Fixes proved `units`, and the literals that they make pure.
    fn fix(&mut self, mut units: Vec<Lit>) {
        let known = self.assignment.trail().len();
        while !units.is_empty() {
            for &unit in &units {
                self.ledger.keep(&[unit]);
                self.assignment.assign(unit);
            }
            if self.assignment.has_conflict() {
                return;
            }
            units = self.assignment.take_pure();
            units.iter().for_each(|&unit| self.ledger.prove_by_flipping(&[unit]));
        }
        self.group.stabilise(&self.assignment.trail()[known..], &mut self.effort.budget);
    }
}

fn choices(clauses: &ClauseSet, colouring: &Colouring, scope: Scope) -> Vec<Choice> {
    let describe = |lit| (clauses.occurrences(lit).len(), colouring.colour(lit));
    // Literals that look like their negations are better fixed one by one, as flips.
    let is_option =
        |&lit: &Lit| colouring.cell_of(lit).len() > 2 && colouring.colour(lit) != colouring.colour(!lit);
    let may_move = |clause: &[Lit]| clause.iter().any(is_option);
    let indexed = clauses.cnf().clauses().zip(0..);
    let chosen = indexed.filter(|(clause, _)| may_move(clause) && scope.is_choice(clause, describe));
    let kind = |clause: &[Lit]| clause.iter().map(|&lit| colouring.colour(lit)).fold(0, Colour::max);
    chosen.map(|(literals, clause)| Choice { clause, kind: kind(literals) }).collect()
}
