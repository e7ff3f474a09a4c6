//! Unit propagation and conflict analysis for a whole subtree of partial assignments at once.
//!
//! Each clause becomes a *rule*, which makes its last literal true once all the others are false. The
//! rules stand in the order of their last literals, so one pass forwards propagates, and one pass
//! backwards traces each conflict to the inputs that it needs. A literal's value is a row of bits, one
//! *lane* for each node of the subtree.
//!
//! Invariant: the rules derive only what unit propagation on the formula does. Once all inputs have
//! values, they find a conflict unless those values extend to a model (see `closure`).

use std::array;

use super::layout::Layout;
use crate::cnf::{Cnf, Lit, LitMap, Var};
use crate::common::{Budget, ones, with_widest_vectors};

/// The nodes of a subtree this high fill the bits of one cache line.
pub const HEIGHT: usize = 8;
const LANES: usize = 2 << HEIGHT;
const WORDS: usize = LANES / u64::BITS as usize;

/// A set of lanes. The node at depth `d` of a subtree whose `d` inputs have the values `bits` is
/// lane `2^d + bits`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(64))]
struct LaneSet([u64; WORDS]);

impl LaneSet {
    const NONE: Self = Self([0; WORDS]);
    const ALL: Self = Self([u64::MAX; WORDS]);

    fn of(lanes: impl Iterator<Item = usize>) -> Self {
        let mut set = Self::NONE;
        lanes.for_each(|lane| set.0[lane / 64] |= 1 << (lane % 64));
        set
    }

    #[inline(always)]
    fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.combined(other, |left, right| left & right)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.combined(other, |left, right| left | right)
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.combined(other, |left, right| left & !right)
    }

    #[inline(always)]
    fn combined(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for word in 0..WORDS {
            self.0[word] = operation(self.0[word], other.0[word]);
        }
        self
    }
}

/// The rules have variables of their own. Variable `d` is the value that the tree gives to the input
/// at depth `d`, and the formula's variables follow in the order of the steps.
#[derive(Debug)]
pub struct Rules {
    /// The inputs, from the root of the tree down.
    pub inputs: Vec<Var>,
    /// Each is a conclusion followed by its premises.
    rules: Cnf,
    /// The formula's variables, in the order of the steps.
    variables: Vec<Var>,
}

impl Rules {
    pub fn new(layout: &Layout, inputs: Vec<Var>, budget: &mut Budget) -> Option<Self> {
        let renamed = |lit: Lit| {
            Var::from_index(inputs.len() + layout.positions[lit.var()] as usize).lit(lit.is_positive())
        };
        let (mut rules, mut rule) = (Cnf::new(inputs.len() + layout.steps.len()), Vec::new());
        for var in layout.steps.iter().map(|step| step.var()) {
            let depth = inputs.iter().position(|&input| input == var);
            for lit in [var.positive(), var.negative()] {
                for clause in layout.clauses_ending_in(lit) {
                    rule.clear();
                    rule.push(renamed(lit));
                    rule.extend(clause.iter().filter(|&&other| other != lit).map(|&other| renamed(!other)));
                    rules.push(&rule);
                    budget.spend(rule.len()).then_some(())?;
                }
                // Last, so that the analysis, which goes backwards, prefers it as the reason.
                if let Some(depth) = depth {
                    rules.push(&[renamed(lit), Var::from_index(depth).lit(lit.is_positive())]);
                }
            }
        }
        Some(Self { inputs, rules, variables: layout.steps.iter().map(|step| step.var()).collect() })
    }

    /// Each rule's clause. One that only gives an input the tree's value has none.
    pub fn clauses(&self) -> impl Iterator<Item = Option<Vec<Lit>>> {
        let original = |lit: Lit| {
            Some(self.variables[lit.var().index().checked_sub(self.inputs.len())?].lit(lit.is_positive()))
        };
        self.rules.clauses().map(move |rule| {
            rule[1..].iter().map(|&premise| !premise).chain([rule[0]]).map(original).collect()
        })
    }

    /// What one subtree costs.
    pub fn ticks(&self) -> usize {
        2 * (self.rules.literals().len() + self.rules.variables()) + LANES
    }
}

pub struct Conflict {
    /// A bit for the depth of each input that it follows from.
    pub inputs: u64,
    /// How many variables come before it. A checker assigns about as many to find it again.
    pub distance: u32,
    lane: usize,
}

/// The conflicts at the nodes of one subtree.
pub struct Subtree {
    conflicts: LaneSet,
    distances: [u32; LANES],
    /// By the depth of an input, the lanes whose conflict needs it.
    needs: Vec<LaneSet>,
    /// Which rules each conflict needs, if that is asked for. Bit `r` of word `w` of row `b` of block `k`
    /// is set if lane `64w + b` needs rule `64k + r`.
    uses: Vec<[LaneSet; 64]>,
}

impl Subtree {
    pub fn new() -> Self {
        Self { conflicts: LaneSet::NONE, distances: [0; LANES], needs: Vec::new(), uses: Vec::new() }
    }

    /// From the next evaluation on, conflicts know their [rules](Subtree::rules_of).
    pub fn record_rules(&mut self, rules: &Rules) {
        self.uses = vec![[LaneSet::NONE; 64]; rules.rules.len().div_ceil(64)];
    }

    /// The rules that lead to a conflict, in the order of propagation, as a bit for each.
    pub fn rules_of(&self, &Conflict { lane, .. }: &Conflict) -> impl Iterator<Item = u64> {
        self.uses.iter().map(move |block| block[lane % 64].0[lane / 64])
    }

    /// At the node that lies `depth` below the subtree's root, where the inputs have the low `bits`.
    pub fn conflict(&self, depth: usize, bits: u64) -> Option<Conflict> {
        let lane = 1 << depth | bits as usize & ((1 << depth) - 1);
        self.conflicts.has(lane).then(|| Conflict {
            inputs: self.needs.iter().rev().fold(0, |inputs, lanes| inputs << 1 | u64::from(lanes.has(lane))),
            distance: self.distances[lane],
            lane,
        })
    }
}

pub struct Propagator {
    /// The lanes in which each literal is true.
    truths: LitMap<LaneSet>,
    /// The lanes whose conflict needs the literal, and has no reason for it yet.
    needed: LitMap<LaneSet>,
    /// By depth within a subtree and by value, the lanes in which that input has the value.
    branches: [[LaneSet; 2]; HEIGHT],
}

impl Propagator {
    pub fn new(rules: &Rules) -> Self {
        let empty = LitMap::filled(rules.rules.variables(), LaneSet::NONE);
        let branch =
            |depth: usize, value| LaneSet::of((2 << depth..LANES).filter(|lane| lane >> depth & 1 == value));
        let branches = array::from_fn(|depth| [0, 1].map(|value| branch(depth, value)));
        Self { truths: empty.clone(), needed: empty, branches }
    }

    /// Fills in the subtree whose root lies at depth `root`, where the inputs have the low bits of `values`.
    pub fn evaluate(&mut self, rules: &Rules, root: usize, values: u64, subtree: &mut Subtree) {
        let depths = Var::range(rules.inputs.len().min(root + HEIGHT));
        self.truths.values_mut().fill(LaneSet::NONE);
        for given in depths.clone() {
            match given.index().checked_sub(root) {
                None => self.truths[given.lit(values >> given.index() & 1 == 1)] = LaneSet::ALL,
                Some(depth) => {
                    [self.truths[given.negative()], self.truths[given.positive()]] = self.branches[depth]
                }
            }
        }
        with_widest_vectors(
            #[inline(always)]
            || {
                self.propagate(rules);
                self.find_first_conflicts(subtree);
                self.analyse(rules, subtree.uses.as_flattened_mut());
                for block in &mut subtree.uses {
                    transpose(block);
                }
            },
        );
        subtree.needs.clear();
        subtree
            .needs
            .extend(depths.map(|given| self.needed[given.positive()].or(self.needed[given.negative()])));
    }

    #[inline(always)]
    fn propagate(&mut self, rules: &Rules) {
        for rule in rules.rules.clauses() {
            self.truths[rule[0]] = self.truths[rule[0]].or(self.where_all_hold(&rule[1..], LaneSet::ALL));
        }
    }

    /// A conflict is a variable with both values. Only a lane's first has reasons that agree.
    #[inline(always)]
    fn find_first_conflicts(&mut self, subtree: &mut Subtree) {
        let mut conflicts = LaneSet::NONE;
        for var in Var::range(self.truths.variables()) {
            let lanes = self.truths[var.positive()].and(self.truths[var.negative()]).without(conflicts);
            (self.needed[var.positive()], self.needed[var.negative()]) = (lanes, lanes);
            if !lanes.is_empty() {
                conflicts = conflicts.or(lanes);
                for (word, distances) in lanes.0.into_iter().zip(subtree.distances.chunks_mut(64)) {
                    ones(word).for_each(|bit| distances[bit] = var.index() as u32);
                }
            }
        }
        subtree.conflicts = conflicts;
    }

    /// Replaces each needed literal by the premises of one rule that made it true. Unless `uses` is
    /// empty, it gets the lanes that need each rule.
    #[inline(always)]
    fn analyse(&mut self, rules: &Rules, uses: &mut [LaneSet]) {
        if let Some(padding) = uses.get_mut(rules.rules.len()..) {
            padding.fill(LaneSet::NONE);
        }
        for index in (0..rules.rules.len()).rev() {
            let rule = rules.rules.clause(index);
            let lanes = self.where_all_hold(&rule[1..], self.needed[rule[0]]);
            self.needed[rule[0]] = self.needed[rule[0]].without(lanes);
            if let Some(used) = uses.get_mut(index) {
                *used = lanes;
            }
            for &premise in &rule[1..] {
                self.needed[premise] = self.needed[premise].or(lanes);
            }
        }
    }

    #[inline(always)]
    fn where_all_hold(&self, premises: &[Lit], mut lanes: LaneSet) -> LaneSet {
        for &premise in premises {
            lanes = lanes.and(self.truths[premise]);
        }
        lanes
    }
}

/// Transposes the square of bits in each column of words, by swapping ever smaller off-diagonal quarters.
#[inline(always)]
fn transpose(rows: &mut [LaneSet; 64]) {
    for size in [32, 16, 8, 4, 2, 1] {
        // The low half of every `2 * size` bits.
        let low = u64::MAX / ((1 << size) + 1);
        for square in rows.chunks_exact_mut(2 * size) {
            let (upper, lower) = square.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let changes = upper.combined(*lower, |upper, lower| (upper >> size ^ lower) & low);
                *upper = upper.combined(changes, |upper, changes| upper ^ changes << size);
                *lower = lower.combined(changes, |lower, changes| lower ^ changes);
            }
        }
    }
}
