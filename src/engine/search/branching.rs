//! Which variable to decide next: VMTF in focused mode, VSIDS or CHB in stable mode.
//!
//! Invariant: the heuristic in use knows of every free variable. The others are brought up to date
//! when their turn comes.

use super::bandit::Bandit;
use crate::cnf::{Lit, Var, VarMap};
use crate::engine::heap::Heap;
use crate::engine::queue::Queue;
use crate::engine::store::Trail;
use crate::engine::{Branching, Options};

/// Scores are scaled down at this size, long before they could overflow.
const MAX_SCORE: f64 = 1e150;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Heuristic {
    #[default]
    Vmtf,
    Vsids,
    Chb,
}

/// Conflict history-based branching (Liang, Ganesh, Poupart, Czarnecki, AAAI 2016).
#[derive(Clone, Debug, Default)]
struct Chb {
    heap: Heap,
    last_conflict: VarMap<u64>,
    conflicts: u64,
}

impl Chb {
    fn reward(&mut self, assigned: &[Lit], led_to_conflict: bool) {
        let step = (0.4 - 1e-6 * self.conflicts as f64).max(0.06);
        let weight = if led_to_conflict { step } else { 0.9 * step };
        for var in assigned.iter().map(|lit| lit.var()) {
            let reward = weight / (self.conflicts - self.last_conflict[var] + 1) as f64;
            self.heap.set_score(var, (1.0 - step) * self.heap.score(var) + reward);
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Brancher {
    heuristic: Heuristic,
    queue: Queue,
    vsids: Heap,
    /// What a bump adds to a VSIDS score, less one. It grows, rather than all scores decaying.
    growth: f64,
    /// Allocated only if the options ask for it.
    chb: Option<Chb>,
    bandit: Option<Bandit>,
    variables: usize,
}

impl Brancher {
    pub fn heuristic(&self) -> Heuristic {
        self.heuristic
    }

    pub fn resize(&mut self, variables: usize) {
        self.queue.resize(variables);
        self.vsids.resize(variables);
        if let Some(chb) = &mut self.chb {
            chb.heap.resize(variables);
            chb.last_conflict.resize(variables, 0);
        }
        let new = (std::mem::replace(&mut self.variables, variables)..variables).map(Var::from_index);
        if let Some(heap) = self.heap_in_use() {
            new.for_each(|var| heap.insert(var));
        }
    }

    fn heap_in_use(&mut self) -> Option<&mut Heap> {
        match self.heuristic {
            Heuristic::Vmtf => None,
            Heuristic::Vsids => Some(&mut self.vsids),
            Heuristic::Chb => self.chb.as_mut().map(|chb| &mut chb.heap),
        }
    }

    pub fn enter_mode(&mut self, stable: bool, options: &Options, trail: &Trail) {
        if options.branching != Branching::Vsids && self.chb.is_none() {
            self.chb = Some(Chb::default());
            self.resize(self.variables);
        }
        self.bandit = self
            .bandit
            .take()
            .or_else(|| Some(Bandit::default()))
            .filter(|_| options.branching == Branching::Bandit);
        self.heuristic = match (stable, options.branching) {
            (false, _) => Heuristic::Vmtf,
            (true, Branching::Chb) => Heuristic::Chb,
            (true, _) => Heuristic::Vsids,
        };
        self.refill(trail);
    }

    /// Lets the bandit, if there is one, choose the heuristic for the next stable run.
    pub fn consult_bandit(&mut self, trail: &Trail) {
        let Some(bandit) = &mut self.bandit else { return };
        let next =
            [Heuristic::Vsids, Heuristic::Chb][bandit.next_arm((self.heuristic == Heuristic::Chb) as usize)];
        if std::mem::replace(&mut self.heuristic, next) != next {
            self.refill(trail);
        }
    }

    fn refill(&mut self, trail: &Trail) {
        self.queue.rewind();
        if let Some(heap) = self.heap_in_use() {
            heap.fill(trail.free_variables());
        }
    }

    /// The best free variable. There must be one.
    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Var {
        let Some(heap) = self.heap_in_use() else { return self.queue.next(trail) };
        loop {
            let top = heap.top().expect("a variable is free");
            if trail.is_free(top.positive()) {
                return top;
            }
            heap.pop();
        }
    }

    #[inline]
    pub fn note_decision(&mut self, var: Var) {
        if let Some(bandit) = self.bandit.as_mut().filter(|_| self.heuristic != Heuristic::Vmtf) {
            bandit.note_decision(var);
        }
    }

    /// The heuristic decides variables of higher rank first.
    #[inline]
    pub fn rank(&mut self, var: Var) -> u64 {
        match self.heap_in_use() {
            // Scores are never negative, so their bits order as they do.
            Some(heap) => heap.score(var).to_bits(),
            None => self.queue.rank(var),
        }
    }

    #[inline]
    pub fn backtrack(&mut self, trail: &mut Trail, level: u32, mut unassigned: impl FnMut(Lit)) {
        match self.heap_in_use() {
            Some(heap) => trail.backtrack_with(level, |lit| {
                heap.insert(lit.var());
                unassigned(lit);
            }),
            None => trail.backtrack_with(level, |lit| {
                self.queue.unassign(lit.var());
                unassigned(lit);
            }),
        }
    }

    #[inline]
    pub fn note_propagation(&mut self, assigned: &[Lit], led_to_conflict: bool) {
        if let (Heuristic::Chb, Some(chb)) = (self.heuristic, &mut self.chb) {
            chb.reward(assigned, led_to_conflict);
        }
    }

    /// Favours the variables that took part in a conflict.
    pub fn bump(&mut self, variables: &[Var], options: &Options) {
        match (self.heuristic, &mut self.chb) {
            (Heuristic::Vmtf, _) => self.queue.bump(variables),
            (Heuristic::Chb, Some(chb)) => {
                chb.conflicts += 1;
                variables.iter().for_each(|&var| chb.last_conflict[var] = chb.conflicts);
            }
            _ => {
                let increment = 1.0 + self.growth;
                variables
                    .iter()
                    .for_each(|&var| self.vsids.set_score(var, self.vsids.score(var) + increment));
                self.growth = increment / (1.0 - 1e-3 * options.decay as f64) - 1.0;
                if self.growth > MAX_SCORE {
                    self.rescale();
                }
            }
        }
    }

    fn rescale(&mut self) {
        self.vsids.scale(1.0 / (1.0 + self.growth));
        self.growth = 0.0;
    }

    /// Sorts the queue by weight; ties keep their order.
    pub fn sort_queue(&mut self, weights: &VarMap<f32>) {
        let mut order = self.queue.order();
        order.sort_by(|&first, &second| weights[first].total_cmp(&weights[second]));
        self.queue.set_order(&order);
    }

    /// Adds the weights to the VSIDS scores, after scaling those to at most one.
    pub fn add_to_scores(&mut self, weights: &VarMap<f32>) {
        self.vsids.scale(1.0 / self.vsids.max_score().max(1.0 + self.growth));
        self.growth = 0.0;
        for var in Var::range(self.variables) {
            self.vsids.set_score(var, self.vsids.score(var) + weights[var] as f64);
        }
    }

    /// Puts the variables from `first` on at the back of the queue.
    pub fn postpone_from(&mut self, first: usize) {
        let mut order = self.queue.order();
        order.sort_by_key(|var| var.index() < first);
        self.queue.set_order(&order);
    }

    pub fn renumber(&mut self, survivors: &[Var], new_of: &VarMap<Var>, trail: &Trail) {
        let survives = |old: &Var| survivors.get(new_of[*old].index()) == Some(old);
        let order: Vec<Var> =
            self.queue.order().into_iter().filter(survives).map(|old| new_of[old]).collect();
        self.queue.set_order(&order);
        self.vsids.renumber(survivors);
        if let Some(chb) = &mut self.chb {
            chb.heap.renumber(survivors);
            chb.last_conflict.renumber(survivors);
        }
        self.variables = survivors.len();
        self.refill(trail);
    }
}
