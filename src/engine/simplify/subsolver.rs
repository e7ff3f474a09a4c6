//! A bare CDCL solver for the small neighbourhoods that sweeping and elimination ask about. It is
//! made of the engine's trail, clauses, propagation and queue, with none of the schedules. Circuit sweeping
//! drives it step by step, and adds clauses in the middle of a search.

use std::cmp::Reverse;

use fastrand::Rng;

use super::lemmas::Lemmas;
use crate::cnf::{Cnf, Lit, Var, VarMap};
use crate::engine::assumptions::responsible_for;
use crate::engine::queue::Queue;
use crate::engine::store::{
    Chain, ClauseRef, Clauses, Conflict, Kept, Kind, Names, Reason, Trail, propagate,
};

const UNMAPPED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubsolverAnswer {
    Satisfiable,
    Unsatisfiable,
    OutOfTicks,
}

/// Takes and gives the engine's literals, and numbers them densely inside.
pub struct SubSolver {
    local_of: Vec<u32>,
    outer_of: Vec<Var>,
    trail: Trail,
    clauses: Clauses,
    queue: Queue,
    originals: Cnf,
    /// How many of those are among the `clauses`.
    attached: usize,
    conflicts: u32,
    last_conflicts: VarMap<u32>,
    refuted: bool,
    falsified_assumption: Option<Lit>,
    phases: VarMap<bool>,
    seen: VarMap<bool>,
    analyzed: Vec<Var>,
    literals: Vec<Lit>,
    rng: Rng,
    chain: Chain,
    /// The learned clauses, in order and in the engine's literals.
    pub lemmas: Lemmas,
}

impl SubSolver {
    pub fn new(variables: usize, seed: u64) -> Self {
        Self {
            local_of: vec![UNMAPPED; variables],
            outer_of: Vec::new(),
            trail: Trail::default(),
            clauses: Clauses::default(),
            queue: Queue::default(),
            originals: Cnf::default(),
            attached: 0,
            conflicts: 0,
            last_conflicts: VarMap::default(),
            refuted: false,
            falsified_assumption: None,
            phases: VarMap::default(),
            seen: VarMap::default(),
            analyzed: Vec::new(),
            literals: Vec::new(),
            rng: Rng::with_seed(seed),
            chain: Chain::default(),
            lemmas: Lemmas::default(),
        }
    }

    pub fn reset(&mut self) {
        self.outer_of.drain(..).for_each(|var| self.local_of[var.index()] = UNMAPPED);
        self.trail.reset();
        self.clauses.reset();
        self.queue.reset();
        self.originals.clear();
        self.lemmas.clear();
        self.last_conflicts.resize(0, 0);
        (self.attached, self.conflicts, self.refuted) = (0, 0, false);
    }

    /// The variables so far, in order of appearance.
    pub fn variables(&self) -> &[Var] {
        &self.outer_of
    }

    pub fn clause_count(&self) -> usize {
        self.originals.len()
    }

    pub fn declare(&mut self, var: Var) {
        if self.local_of[var.index()] == UNMAPPED {
            self.local_of[var.index()] = self.outer_of.len() as u32;
            self.outer_of.push(var);
        }
    }

    fn local(&self, lit: Lit) -> Lit {
        assert!(self.local_of[lit.var().index()] != UNMAPPED);
        Var::from_index(self.local_of[lit.var().index()] as usize).lit(lit.is_positive())
    }

    fn outer(&self, lit: Lit) -> Lit {
        self.outer_of[lit.var().index()].lit(lit.is_positive())
    }

    /// Adds a clause without repeated variables. It may come in the middle of a search.
    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.literals.clear();
        for lit in clause {
            self.declare(lit.var());
            self.literals.push(self.local(lit));
        }
        self.originals.push(&self.literals);
    }

    /// Gives the variables and clauses that are new their place, whatever is assigned. Returns one of those
    /// clauses that is false.
    fn take_in(&mut self, ticks: &mut u64, names: Option<&Names>) -> Option<Conflict> {
        let variables = self.outer_of.len();
        self.trail.resize(variables);
        self.clauses.resize(variables);
        self.queue.resize(variables);
        self.seen.resize(variables, false);
        self.phases.resize(variables, false);
        self.last_conflicts.resize(variables, 0);
        let new = std::mem::replace(&mut self.attached, self.originals.len())..self.originals.len();
        *ticks += new.len() as u64;
        if new.clone().any(|index| self.originals.clause(index).len() < 2) {
            self.backtrack(0);
        }
        let (mut conflict, mut clause) = (None, std::mem::take(&mut self.literals));
        for index in new {
            clause.clear();
            clause.extend_from_slice(self.originals.clause(index));
            match clause[..] {
                [] => self.refuted = true,
                [unit] if self.trail.is_free(unit) => self.trail.assign(unit, 0, Reason::Given),
                [unit] if self.trail.is_false(unit) && !self.refuted => self.refute(&[unit], names),
                [_] => (),
                _ => conflict = self.attach(&mut clause).or(conflict),
            }
        }
        self.literals = clause;
        let conflict = conflict.filter(|_| !self.refuted)?;
        // Analysis begins on the level that made the clause false.
        self.backtrack(self.trail.level_of(conflict.literals(&self.clauses.arena)[0]));
        Some(conflict)
    }

    /// Watches the literals that backtracking frees first, and propagates the clause.
    fn attach(&mut self, clause: &mut [Lit]) -> Option<Conflict> {
        let trail = &mut self.trail;
        if trail.is_false(clause[0]) || trail.is_false(clause[1]) {
            clause.sort_unstable_by_key(|&lit| {
                Reverse(if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX })
            });
        }
        let (first, second, reference) =
            (clause[0], clause[1], self.clauses.attach(clause, Kind::Irredundant));
        if trail.is_false(second) && trail.is_free(first) {
            trail.assign(first, trail.level(), reference.map_or(Reason::Binary(second), Reason::Long));
        }
        trail.is_false(first).then(|| reference.map_or(Conflict::Binary([first, second]), Conflict::Long))
    }

    /// Searches, from random phases, until `ticks` reaches `limit`.
    pub fn solve(&mut self, assumptions: &[Lit], ticks: &mut u64, limit: u64) -> SubsolverAnswer {
        self.solve_and_explain(assumptions, ticks, limit, None)
    }

    /// As [`SubSolver::solve`]. Given the engine's `names`, each lemma gets its antecedents, and the
    /// negation of refuted assumptions becomes a lemma too.
    pub fn solve_and_explain(
        &mut self,
        assumptions: &[Lit],
        ticks: &mut u64,
        limit: u64,
        names: Option<&Names>,
    ) -> SubsolverAnswer {
        self.begin(assumptions);
        self.phases.resize(self.outer_of.len(), false);
        self.phases.values_mut().fill_with(|| self.rng.bool());
        loop {
            let has_learned = self.propagate(ticks, names);
            if self.refuted {
                return self.fail(assumptions, names);
            } else if has_learned {
                if *ticks >= limit {
                    return SubsolverAnswer::OutOfTicks;
                }
            } else {
                match self.assume(assumptions) {
                    Some(true) => (),
                    Some(false) => return self.fail(assumptions, names),
                    None if self.trail.len() == self.outer_of.len() => return SubsolverAnswer::Satisfiable,
                    None => {
                        let var = self.queue.next(&self.trail);
                        self.trail.decide(var.lit(self.phases[var]));
                    }
                }
            }
        }
    }

    /// The first step of a search. It and the following steps are for callers that make their own decisions.
    pub fn begin(&mut self, assumptions: &[Lit]) {
        assumptions.iter().for_each(|lit| self.declare(lit.var()));
        self.backtrack(0);
        self.falsified_assumption = None;
    }

    /// Propagates, and learns from the conflict if there is one. Says whether it has backtracked.
    #[inline]
    pub fn propagate(&mut self, ticks: &mut u64, names: Option<&Names>) -> bool {
        let level = self.trail.level();
        let has_grown = self.attached < self.originals.len() || self.trail.variables() < self.outer_of.len();
        let mut conflict = if has_grown { self.take_in(ticks, names) } else { None };
        if conflict.is_none() && !self.refuted {
            conflict = propagate(&mut self.trail, &mut self.clauses, ClauseRef::NONE, ticks);
        }
        conflict.inspect(|&conflict| self.learn(conflict, ticks, names));
        self.trail.level() < level
    }

    /// Makes the next assumption true, and says whether it can be. `None` if all are true.
    #[inline]
    pub fn assume(&mut self, assumptions: &[Lit]) -> Option<bool> {
        let assumption = self.local(*assumptions.get(self.trail.level() as usize)?);
        match self.trail.value(assumption) {
            0 => self.trail.decide(assumption),
            1 => self.trail.open_level(),
            _ => self.falsified_assumption = Some(assumption),
        }
        Some(self.falsified_assumption.is_none())
    }

    /// The last step of a search that has found no model.
    pub fn fail(&mut self, assumptions: &[Lit], names: Option<&Names>) -> SubsolverAnswer {
        names.inspect(|names| self.explain_failure(assumptions, names));
        SubsolverAnswer::Unsatisfiable
    }

    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// This and the next four are over the sub-solver's own variables, which index [`SubSolver::variables`].
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    pub fn take_kept(&mut self) -> Kept {
        self.trail.take_kept()
    }

    pub fn clause(&self, index: usize) -> &[Lit] {
        self.originals.clause(index)
    }

    pub fn decide(&mut self, lit: Lit) {
        self.trail.decide(lit);
    }

    /// The number of the last conflict that the variable took part in.
    pub fn last_conflict(&self, var: Var) -> u32 {
        self.last_conflicts[var]
    }

    /// Notes the antecedents of the next lemma, whose negation has made `conflict` false.
    fn explain(&mut self, lemma: &[Lit], conflict: &[Lit], names: &Names) {
        let print = |lit: Lit| names.fingerprint(&[self.outer_of[lit.var().index()].lit(lit.is_positive())]);
        let state = (&self.trail, &self.clauses.arena);
        let is_implied = self.chain.explain(lemma, conflict, state, print, &mut self.lemmas.antecedents);
        debug_assert!(is_implied);
    }

    fn explain_failure(&mut self, assumptions: &[Lit], names: &Names) {
        if let Some(falsified) = self.falsified_assumption {
            let decided = &assumptions[..self.trail.level() as usize];
            let lemma = Vec::from_iter(decided.iter().map(|&lit| !self.local(lit)));
            self.explain(&lemma, &[falsified], names);
            // The last one stands for the assumption, which is no clause.
            self.lemmas.antecedents.pop();
        } else {
            self.lemmas.antecedents.push(names.fingerprint(&[]));
        }
        self.lemmas.push(&Vec::from_iter(assumptions.iter().map(|&lit| !lit)));
    }

    fn refute(&mut self, conflict: &[Lit], names: Option<&Names>) {
        self.refuted = true;
        if let Some(names) = names {
            self.explain(&[], conflict, names);
            self.lemmas.push(&[]);
        }
    }

    fn backtrack(&mut self, level: u32) {
        self.trail.backtrack_with(level, |lit| {
            self.queue.unassign(lit.var());
            self.phases[lit.var()] = lit.is_positive();
        });
    }

    fn learn(&mut self, conflict: Conflict, ticks: &mut u64, names: Option<&Names>) {
        let falsified = names.map_or(Vec::new(), |_| conflict.literals(&self.clauses.arena).to_vec());
        if self.trail.level() == 0 {
            return self.refute(&falsified, names);
        }
        let mut learned = std::mem::take(&mut self.literals);
        self.resolve(conflict, &mut learned);
        learned.retain(|&lit| !self.is_redundant(lit));
        names.inspect(|names| self.explain(&learned, &falsified, names));
        *ticks += self.analyzed.len() as u64;
        self.queue.bump(&self.analyzed);
        self.conflicts += 1;
        for var in self.analyzed.drain(..) {
            (self.seen[var], self.last_conflicts[var]) = (false, self.conflicts);
        }
        learned.sort_unstable_by_key(|&lit| Reverse(self.trail.level_of(lit)));
        let jump = learned.get(1).map_or(0, |&lit| self.trail.level_of(lit));
        self.backtrack(jump);
        let reason = match learned.get(1) {
            None => Reason::Given,
            Some(&second) => {
                self.clauses.attach(&learned, Kind::Irredundant).map_or(Reason::Binary(second), Reason::Long)
            }
        };
        self.trail.assign(learned[0], jump, reason);
        learned.iter_mut().for_each(|lit| *lit = self.outer(*lit));
        self.lemmas.push(&learned);
        self.literals = learned;
    }

    fn resolve(&mut self, conflict: Conflict, learned: &mut Vec<Lit>) {
        learned.clear();
        let (mut open, mut position) = (0, self.trail.len());
        let mut reason;
        let mut literals = conflict.literals(&self.clauses.arena);
        loop {
            for &lit in literals {
                let level = self.trail.level_of(lit);
                if level > 0 && !std::mem::replace(&mut self.seen[lit.var()], true) {
                    self.analyzed.push(lit.var());
                    if level == self.trail.level() { open += 1 } else { learned.push(lit) }
                }
            }
            position -= 1;
            while !self.seen[self.trail.at(position).var()] {
                position -= 1;
            }
            open -= 1;
            if open == 0 {
                return learned.push(!self.trail.at(position));
            }
            reason = self.trail.assignment(self.trail.at(position)).reason();
            literals = reason.literals(&self.clauses.arena);
        }
    }

    /// Whether the rest of the learned clause implies this literal in one step.
    fn is_redundant(&self, lit: Lit) -> bool {
        let (assignment, trail) = (self.trail.assignment(lit), &self.trail);
        let (reason, is_covered) =
            (assignment.reason(), |&other: &Lit| self.seen[other.var()] || trail.level_of(other) == 0);
        assignment.level < trail.level()
            && reason != Reason::Given
            && reason.literals(&self.clauses.arena).iter().all(is_covered)
    }

    /// The value in the model just found.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(self.local(lit))
    }

    /// The assumptions that made the last call unsatisfiable.
    pub fn failed_assumptions(&self) -> impl Iterator<Item = Lit> {
        let failed =
            self.falsified_assumption.map(|lit| responsible_for(&[lit], &self.trail, &self.clauses.arena));
        self.falsified_assumption.into_iter().chain(failed.into_iter().flatten()).map(|lit| self.outer(lit))
    }

    /// Drops the items whose variable could be flipped, alone, in the model just found.
    pub fn retain_unflippable<T>(
        &mut self,
        items: &mut Vec<T>,
        literal: impl Fn(&T) -> Lit,
        ticks: &mut u64,
    ) {
        *ticks += self.originals.len() as u64 / 4;
        for clause in self.originals.clauses() {
            let (mut count, mut supporter) = (0, clause[0]);
            for &lit in clause {
                count += self.trail.is_true(lit) as u32;
                supporter = std::hint::select_unpredictable(self.trail.is_true(lit), lit, supporter);
            }
            self.seen[supporter.var()] |= count == 1;
        }
        items.retain(|item| self.seen[self.local(literal(item)).var()]);
        self.seen.values_mut().fill(false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clause_may_come_that_earlier_levels_have_made_false() {
        let assumptions = Vec::from_iter(Var::range(4).map(Var::positive));
        let (mut solver, ticks) = (SubSolver::new(4, 0), &mut 0);
        solver.begin(&assumptions);
        while !solver.propagate(ticks, None) && solver.assume(&assumptions).is_some() {}
        assert_eq!(solver.trail().level(), 4);
        solver.add([!assumptions[0], !assumptions[1]]);
        assert!(solver.propagate(ticks, None));
        assert_eq!(solver.assume(&assumptions), Some(false));
    }
}
