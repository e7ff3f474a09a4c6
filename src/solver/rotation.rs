//! Recursive model rotation, which finds needed members of a core without a search.
//!
//! A *selector* is an assumption that occurs in the clauses only negated. Those clauses are its *group*.
//! An assignment that falsifies clauses of one group only shows that the core needs this group. Flipping
//! a variable that mends them all often breaks exactly one other group, which is then needed too.
//!
//! All literals here are external ones, and members are places in the list of assumptions.

use rustc_hash::FxHashSet;

use super::session::Session;
use crate::cnf::{Cnf, Lit};
use crate::common::{Budget, FlatLists};

/// A flip that reads no more literals than this costs far less than a search, and is always tried.
const CHEAP_FLIP: u32 = 256;
/// For each model, dearer flips may read the formula this many times, which keeps rotation linear.
const PASSES: usize = 200;
const NO_MEMBER: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Membership {
    Open,
    Needed,
    Dropped,
}

pub struct Rotation {
    assumptions: Vec<Lit>,
    is_selector: Vec<bool>,
    /// By variable, the member that assumes it.
    members: Vec<u32>,
    /// By literal, the clauses that have it, and the number of their literals.
    occurrences: FlatLists<u32>,
    costs: Vec<u32>,
}

enum Step {
    Flip(Lit),
    Undo(Lit),
}

impl Rotation {
    /// The engine must know the variables of `assumptions`. `None` if it is stopped.
    pub fn new(session: &Session, assumptions: &[Lit]) -> Option<Self> {
        let (clauses, budget) = (session.clauses(), &mut Budget::new(u64::MAX, session.stop()));
        let assumptions: Vec<Lit> =
            assumptions.iter().map(|&lit| session.engine().external(lit)).collect::<Option<_>>()?;
        let variables =
            assumptions.iter().map(|lit| lit.var().index() + 1).fold(clauses.variables(), usize::max);
        let entries = clauses
            .clauses()
            .zip(0..)
            .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.index(), index)));
        let occurrences = FlatLists::build(2 * variables, entries, budget)?;
        let mut costs = vec![0u32; 2 * variables];
        for clause in clauses.clauses() {
            clause
                .iter()
                .for_each(|lit| costs[lit.index()] = costs[lit.index()].saturating_add(clause.len() as u32));
        }
        let mut is_selector: Vec<bool> = assumptions.iter().map(|lit| costs[lit.index()] == 0).collect();
        let mut members = vec![NO_MEMBER; variables];
        for (member, lit) in assumptions.iter().enumerate() {
            let opposite = std::mem::replace(&mut members[lit.var().index()], member as u32);
            if opposite != NO_MEMBER {
                (is_selector[member], is_selector[opposite as usize]) = (false, false);
            }
        }
        Some(Self { assumptions, is_selector, members, occurrences, costs })
    }

    /// Whether making this assumption false can falsify nothing.
    pub fn is_selector(&self, member: usize) -> bool {
        self.is_selector[member]
    }

    fn member_of(&self, lit: Lit) -> Option<usize> {
        Some(self.members[lit.var().index()])
            .filter(|&member| member != NO_MEMBER)
            .map(|member| member as usize)
    }

    /// The user's literals that make a selector's group false, if that is a single clause.
    pub fn negation(&self, member: usize, session: &Session) -> Vec<Lit> {
        let group = self.occurrences.get((!self.assumptions[member]).index());
        let (&[index], true) = (group, self.is_selector[member]) else { return Vec::new() };
        let others =
            session.clauses().clause(index as usize).iter().filter(|&&lit| self.member_of(lit).is_none());
        others.filter_map(|&lit| session.engine().user_lit(!lit)).collect()
    }

    /// `values` satisfies the clauses, and all assumptions but `member` and the dropped ones.
    pub fn mark_needed(
        &self,
        member: usize,
        mut values: Vec<bool>,
        session: &Session,
        membership: &mut [Membership],
    ) {
        let make_true = |values: &mut [bool], lit: Lit| values[lit.var().index()] = lit.is_positive();
        let (clauses, assumption) = (session.clauses(), self.assumptions[member]);
        membership[member] = Membership::Needed;
        if !self.is_selector[member] {
            return;
        }
        make_true(&mut values, assumption);
        let mut steps = Vec::new();
        self.push_cures(&Vec::from_iter(self.falsified(!assumption, &values, clauses)), &mut steps);
        let mut allowance = PASSES * clauses.literals().len();
        let budget = &mut Budget::new(u64::MAX, session.stop());
        while let Some(step) = steps.pop().filter(|_| budget.spend(1)) {
            let cure = match step {
                Step::Undo(cure) => {
                    make_true(&mut values, !cure);
                    continue;
                }
                Step::Flip(cure) => cure,
            };
            let cost = self.costs[(!cure).index()];
            if cost > CHEAP_FLIP {
                let Some(left) = allowance.checked_sub(cost as usize) else { continue };
                allowance = left;
            }
            make_true(&mut values, cure);
            steps.push(Step::Undo(cure));
            if let Some((member, falsified)) =
                self.only_group(self.falsified(!cure, &values, clauses), membership)
            {
                membership[member] = Membership::Needed;
                self.push_cures(&falsified, &mut steps);
            }
        }
    }

    /// The false clauses among those with `lit`.
    fn falsified<'a>(&self, lit: Lit, values: &[bool], clauses: &'a Cnf) -> impl Iterator<Item = &'a [Lit]> {
        let candidates =
            self.occurrences.get(lit.index()).iter().map(|&index| clauses.clause(index as usize));
        candidates.filter(|clause| clause.iter().all(|lit| values[lit.var().index()] != lit.is_positive()))
    }

    /// The open selector whose group has all these clauses, if there is one, and the clauses.
    fn only_group<'a>(
        &self,
        mut clauses: impl Iterator<Item = &'a [Lit]>,
        membership: &[Membership],
    ) -> Option<(usize, Vec<&'a [Lit]>)> {
        let first = clauses.next()?;
        let is_open = |&member: &usize| self.is_selector[member] && membership[member] == Membership::Open;
        let member = first.iter().filter_map(|&lit| self.member_of(lit)).find(is_open)?;
        let others = clauses.map(|clause| clause.contains(&!self.assumptions[member]).then_some(clause));
        Some((member, [Some(first)].into_iter().chain(others).collect::<Option<_>>()?))
    }

    /// Plans a flip of each literal that all these clauses share, unless it is assumed.
    fn push_cures(&self, falsified: &[&[Lit]], steps: &mut Vec<Step>) {
        let Some((first, others)) = falsified.split_first() else { return };
        let mut cures: Vec<Lit> =
            first.iter().copied().filter(|&lit| self.member_of(lit).is_none()).collect();
        for clause in others {
            let literals: FxHashSet<Lit> = clause.iter().copied().collect();
            cures.retain(|lit| literals.contains(lit));
        }
        steps.extend(cures.into_iter().map(Step::Flip));
    }
}
