//! Grows a pigeonhole problem from one clause, the seed.
//!
//! A pigeon is a clause, and a hole is a set of literals that exclude each other. Each literal of a pigeon
//! that is in no hole yet opens one, with a clique of the literals that it excludes. The clauses of those
//! literals become further pigeons. The growth ends when all literals have holes, or too many holes are small.
//!
//! Invariant: pigeons share no variable. Any choice of pigeons and holes is sound; the heuristics
//! only decide whether it is tight enough to refute anything.

use std::collections::VecDeque;

use super::candidates::Candidates;
use super::clique::CliqueFinder;
use super::implications::{Depth, Implications, Probe};
use super::pigeonhole::{Item, Pigeonhole};
use crate::cnf::Lit;
use crate::common::Budget;

/// A hole is crowded if this many long pigeons want it. Without such holes, counting does nothing
/// that resolution could not.
const CROWD: usize = 3;
/// A growth ends after this many holes that are not crowded. Each crowded one allows two more.
const PATIENCE: usize = 8;
/// An overfull hole may earn ticks beyond the usual bound, if its pigeons have at least this many literals.
/// Shorter ones are often overfull by accident, and the usual bound suffices for them.
const MIN_OVERFULL_LENGTH: usize = 64;
/// Weights and allowances go by the square of a pigeon's length. With this cap, their sums fit 32 bits.
const MAX_WEIGHED_LENGTH: usize = 256;
/// What a hole may cost for each pair of its literals. Chains of implications take many ticks for a pair.
const TICKS_PER_PAIR: usize = 256;
/// A crowded hole earns back what it cost, up to this for each pair of its pigeons.
const EARNED_TICKS_PER_PAIR: usize = 64;
/// The weight of a binary clause, which is the square of its length.
const BINARY_WEIGHT: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Free,
    /// In this pigeon, and in no hole yet.
    Waiting(u32),
    /// In this hole.
    Placed(u32),
    /// The negation of a literal in a pigeon. No other pigeon may have it.
    Barred,
}

/// A clause that is, or could become, a pigeon.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Candidate(u32),
    Binary([Lit; 2]),
}

/// The queues of the literals that are in no hole yet, in the order in which they are served.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Queue {
    Long,
    /// Literals whose hole was unclear at the first try.
    Postponed,
    /// Last, since most binary pigeons belong to an encoding.
    Binary,
}

/// The literals that could share a hole with a given one.
struct Rivals {
    clique: Vec<Lit>,
    /// How many long pigeons would want the hole.
    crowd: usize,
    /// Whether a rival of the highest weight is not in the clique, so that another hole was possible.
    had_alternative: bool,
    /// Whether more equally long pigeons want the hole than each has holes. That cannot hold of all
    /// holes in a satisfiable formula.
    is_overfull: bool,
}

/// How a candidate fared as a pigeon in an earlier growth.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trial {
    Untried,
    /// The numbers of holes and pigeons differed, so further exclusions may give a better problem.
    Loose,
    /// There were as many holes as pigeons.
    Tight,
}

struct Pigeon {
    source: Source,
    last_hole: Option<u32>,
}

pub struct Growth<'a> {
    graph: &'a Implications,
    candidates: &'a Candidates,
    depth: Depth,
    probe: Probe<'a>,
    cliques: CliqueFinder<'a>,
    states: Vec<State>,
    /// Candidates that share a variable with a pigeon.
    blocked: Vec<bool>,
    trials: Vec<Trial>,
    pigeons: Vec<Pigeon>,
    queues: [VecDeque<Lit>; 3],
    holes: u32,
}

impl<'a> Growth<'a> {
    pub fn new(graph: &'a Implications, candidates: &'a Candidates) -> Self {
        Self {
            graph,
            candidates,
            depth: Depth::Direct,
            probe: Probe::new(graph),
            cliques: CliqueFinder::new(graph),
            states: vec![State::Free; graph.literals()],
            blocked: vec![false; candidates.clauses.len()],
            trials: vec![Trial::Untried; candidates.clauses.len()],
            pigeons: Vec::new(),
            queues: Default::default(),
            holes: 0,
        }
    }

    /// Lets the candidates be seeds again, except those whose problem was tight already.
    pub fn start_over(&mut self, depth: Depth) {
        self.depth = depth;
        self.trials
            .iter_mut()
            .filter(|trial| **trial == Trial::Loose)
            .for_each(|trial| *trial = Trial::Untried);
    }

    /// The problem around the candidate `seed`, unless an earlier one included it. If the growth
    /// ends early, only the pigeons whose literals all have holes are kept.
    pub fn grow(&mut self, seed: usize, budget: &mut Budget) -> Option<Pigeonhole> {
        if self.trials[seed] != Trial::Untried {
            return None;
        }
        self.adopt(Source::Candidate(seed as u32), budget);
        self.open_holes(budget);
        Some(self.harvest()).filter(|problem| !problem.pigeons.is_empty())
    }

    fn open_holes(&mut self, budget: &mut Budget) {
        let mut patience = PATIENCE;
        let overdraft = hole_ticks(self.length(0)) as u64;
        while let Some((queue, lit)) = self.next_in_line() {
            let State::Waiting(pigeon) = self.states[lit.index()] else { continue };
            if patience == 0 || budget.is_overdrawn_by(overdraft) {
                return;
            }
            let start = budget.spent();
            let rivals = self.rivals(pigeon, lit, budget);
            // Through chains of implications a literal can exclude the members of several holes. It is
            // then postponed, in the hope that a less ambiguous member of its hole opens that first.
            let postpones = self.depth == Depth::Transitive && queue == Queue::Long && patience > 2;
            // The first hole must be crowded. Otherwise a seed that only borders on a pigeonhole problem
            // would take literals away from it.
            let is_false_start = self.holes == 0 && rivals.crowd < CROWD;
            if is_false_start && queue != Queue::Long {
                return;
            }
            let crowd = if is_false_start || (rivals.had_alternative && postpones) {
                self.queues[Queue::Postponed as usize].push_back(lit);
                patience -= 1;
                rivals.crowd
            } else {
                let members = [lit].into_iter().chain(rivals.clique);
                let crowd = members.filter(|&member| self.place(member, budget)).count();
                self.holes += 1;
                patience = if crowd >= CROWD { patience + 2 } else { patience - 1 };
                crowd
            };
            if crowd >= CROWD && self.is_untried(self.pigeons[pigeon as usize].source) {
                let ticks = (budget.spent() - start).min((EARNED_TICKS_PER_PAIR * crowd * crowd) as u64);
                if rivals.is_overfull {
                    // Each literal opens one hole at most, so this is bounded by the size of the formula
                    // to the power 1.5 for a square problem, and a refutation is nearly certain.
                    budget.allow_earning(ticks);
                }
                budget.earn(ticks);
            }
        }
    }

    /// The number of literals of `pigeon`, up to [`MAX_WEIGHED_LENGTH`].
    fn length(&self, pigeon: u32) -> usize {
        self.full_length(pigeon).min(MAX_WEIGHED_LENGTH)
    }

    fn full_length(&self, pigeon: u32) -> usize {
        literals(&self.pigeons[pigeon as usize].source, self.candidates).len()
    }

    fn is_untried(&self, source: Source) -> bool {
        !matches!(source, Source::Candidate(index) if self.trials[index as usize] != Trial::Untried)
    }

    fn next_in_line(&mut self) -> Option<(Queue, Lit)> {
        [Queue::Long, Queue::Postponed, Queue::Binary]
            .into_iter()
            .find_map(|queue| Some((queue, self.queues[queue as usize].pop_front()?)))
    }

    /// Literals of other pigeons, present or possible, that could share a hole with `lit`.
    fn rivals(&mut self, pigeon: u32, lit: Lit, budget: &mut Budget) -> Rivals {
        let length = self.length(pigeon);
        let limit = hole_ticks(length);
        let (consequences, ticks) = self.probe.consequences(lit, self.depth, limit / 4);
        let excluded: Vec<Lit> = consequences.iter().map(|&implied| !implied).collect();
        budget.spend(ticks);
        let mut rivals: Vec<(Source, Lit)> = (excluded.into_iter())
            .filter(|rival| self.states[rival.index()] != State::Waiting(pigeon))
            .filter_map(|rival| Some((self.source_of(rival, budget)?, rival)))
            .collect();
        // In the order of their clauses, so that ties fall the same way in every hole.
        rivals.sort_unstable();
        // Short clauses weigh little: they tend to be part of the at-most-one encoding itself.
        let weight = |source| literals(source, self.candidates).len().min(length).pow(2) as u32;
        let members: Vec<(Lit, u32)> =
            rivals.iter().map(|(source, rival)| (*rival, weight(source))).collect();
        let clique = self.cliques.heavy_clique(&members, self.depth, limit, budget);
        let is_heaviest = |member: &&(Lit, u32)| member.1 as usize == length * length;
        let heaviest_taken = clique.iter().filter(is_heaviest).count();
        Rivals {
            crowd: 1 + clique.iter().filter(|member| member.1 > BINARY_WEIGHT).count(),
            had_alternative: heaviest_taken < members.iter().filter(is_heaviest).count(),
            is_overfull: (MIN_OVERFULL_LENGTH..=heaviest_taken).contains(&self.full_length(pigeon)),
            clique: clique.into_iter().map(|(rival, _)| rival).collect(),
        }
    }

    /// Puts `lit` in the newest hole if it can go there. Says whether it did, and its pigeon is a long one.
    fn place(&mut self, lit: Lit, budget: &mut Budget) -> bool {
        if self.states[lit.index()] == State::Free
            && let Some(source) = self.source_of(lit, budget)
        {
            self.adopt(source, budget);
        }
        let State::Waiting(pigeon) = self.states[lit.index()] else { return false };
        let pigeon = &mut self.pigeons[pigeon as usize];
        if pigeon.last_hole.replace(self.holes) == Some(self.holes) {
            return false;
        }
        self.states[lit.index()] = State::Placed(self.holes);
        matches!(pigeon.source, Source::Candidate(_))
    }

    /// The clause that `lit` would stand for in a hole.
    fn source_of(&self, lit: Lit, budget: &mut Budget) -> Option<Source> {
        match self.states[lit.index()] {
            State::Waiting(pigeon) => return Some(self.pigeons[pigeon as usize].source),
            State::Placed(_) | State::Barred => return None,
            State::Free => {}
        }
        let containing = self.candidates.containing(lit);
        budget.spend(4 + containing.len() / 4);
        if let Some(&index) = containing.iter().find(|&&index| !self.blocked[index as usize]) {
            return Some(Source::Candidate(index));
        }
        budget.spend(self.graph.degree(!lit));
        let partner = self.graph.implied(!lit).find(|&other| {
            other.var() != lit.var()
                && self.states[other.index()] == State::Free
                && self.graph.is_open(other)
                && self.graph.degree(other) > 0
        })?;
        Some(Source::Binary([lit, partner]))
    }

    fn adopt(&mut self, source: Source, budget: &mut Budget) {
        let pigeon = self.pigeons.len() as u32;
        for &lit in literals(&source, self.candidates) {
            self.states[lit.index()] = State::Waiting(pigeon);
            self.states[(!lit).index()] = State::Barred;
            budget.spend(4 + self.set_blocked(lit, true));
        }
        self.pigeons.push(Pigeon { source, last_hole: None });
        let queue = if matches!(source, Source::Binary(_)) { Queue::Binary } else { Queue::Long };
        self.queues[queue as usize].extend(literals(&source, self.candidates));
    }

    /// Marks the candidates with the variable of `lit`, and returns their number.
    fn set_blocked(&mut self, lit: Lit, blocked: bool) -> usize {
        let indices = self.candidates.containing(lit).iter().chain(self.candidates.containing(!lit));
        indices.map(|&index| self.blocked[index as usize] = blocked).count()
    }

    /// Returns the problem, and resets all state for the next seed.
    fn harvest(&mut self) -> Pigeonhole {
        let mut problem = Pigeonhole { pigeons: Vec::new(), holes: std::mem::take(&mut self.holes) as usize };
        let trial = if self.pigeons.len() == problem.holes { Trial::Tight } else { Trial::Loose };
        self.queues.iter_mut().for_each(VecDeque::clear);
        for Pigeon { source, .. } in std::mem::take(&mut self.pigeons) {
            let lits = literals(&source, self.candidates);
            let item = |&lit: &Lit| match self.states[lit.index()] {
                State::Placed(hole) => Some(Item { lit, hole: hole as usize }),
                _ => None,
            };
            problem.pigeons.extend(lits.iter().map(item).collect::<Option<Vec<_>>>());
            for &lit in lits {
                self.states[lit.index()] = State::Free;
                self.states[(!lit).index()] = State::Free;
                self.set_blocked(lit, false);
            }
            if let Source::Candidate(index) = source {
                self.trials[index as usize] = trial;
            }
        }
        problem
    }
}

/// What one hole of a pigeon may cost. Holes tend to be as large as pigeons are long.
fn hole_ticks(length: usize) -> usize {
    TICKS_PER_PAIR * length * length
}

fn literals<'a>(source: &'a Source, candidates: &'a Candidates) -> &'a [Lit] {
    match source {
        Source::Candidate(index) => candidates.clauses.clause(*index as usize),
        Source::Binary(pair) => pair,
    }
}
