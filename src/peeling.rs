//! Guesses the direction of a circuit, by taking it apart from its outputs.
//!
//! Whatever values the other variables have, the clauses of an output that no gate reads force it to
//! exactly one value. This is tried on 64 random assignments, and the variable that fails in the fewest
//! is removed with its clauses. The inputs are left to the end.

use fastrand::Rng;

use crate::cnf::{Cnf, Lit, Var, VarMap};
use crate::common::{Budget, FlatLists};

/// A variable in more clauses than this is taken for no output, without a look. That keeps the work
/// linear, since a variable is rated again whenever it loses a clause.
const MAX_CLAUSES: u32 = 256;
const SAMPLES: usize = u64::BITS as usize;

struct Peeler<'a> {
    cnf: &'a Cnf,
    occurrences: &'a FlatLists<u32>,
    samples: VarMap<u64>,
    /// By clause, the samples in which at least one of its literals is true, and at least two. So a wide
    /// clause is read once, and not for each of its variables.
    satisfied: Vec<[u64; 2]>,
    gone: Vec<bool>,
    clauses_left: VarMap<u32>,
    /// In how many samples the variable does not look like an output; `None` once it has gone.
    flaws: VarMap<Option<u8>>,
    /// Variables by their flaws. An entry that is out of date is skipped.
    buckets: [Vec<Var>; SAMPLES + 1],
}

/// All variables, the likely inputs first. Unit clauses are ignored, as they hide the outputs. No clause may
/// have a variable twice.
pub fn inputs_first(
    cnf: &Cnf,
    occurrences: &FlatLists<u32>,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Option<Vec<Var>> {
    let variables = cnf.variables();
    let mut peeler = Peeler {
        cnf,
        occurrences,
        samples: VarMap::filled(variables, 0),
        satisfied: Vec::with_capacity(cnf.len()),
        gone: cnf.clauses().map(|clause| clause.len() == 1).collect(),
        clauses_left: VarMap::filled(variables, 0),
        flaws: VarMap::filled(variables, Some(u8::MAX)),
        buckets: std::array::from_fn(|_| Vec::new()),
    };
    peeler.samples.values_mut().fill_with(|| rng.u64(..));
    for clause in cnf.clauses() {
        let truths = clause.iter().map(|&lit| peeler.truth(lit));
        let satisfied = truths.fold([0; 2], |[once, twice], truth| [once | truth, twice | once & truth]);
        peeler.satisfied.push(satisfied);
        budget.spend(clause.len() / 8).then_some(())?;
    }
    let long = cnf.clauses().filter(|clause| clause.len() > 1);
    long.flatten().for_each(|lit| peeler.clauses_left[lit.var()] += 1);
    let mut changed: Vec<Var> = Var::range(variables).collect();
    rng.shuffle(&mut changed);
    let mut order = Vec::with_capacity(variables);
    loop {
        changed.drain(..).try_for_each(|var| peeler.rate(var, budget))?;
        let Some(var) = peeler.best() else { break };
        peeler.remove(var, &mut changed);
        order.push(var);
    }
    order.reverse();
    Some(order)
}

impl Peeler<'_> {
    fn best(&mut self) -> Option<Var> {
        self.buckets.iter_mut().zip(0..).find_map(|(bucket, flaws)| {
            std::iter::from_fn(|| bucket.pop()).find(|&var| self.flaws[var] == Some(flaws))
        })
    }

    fn rate(&mut self, var: Var, budget: &mut Budget) -> Option<()> {
        let Some(before) = self.flaws[var] else { return Some(()) };
        let mut ticks = 1;
        let flaws = match self.clauses_left[var] {
            1..=MAX_CLAUSES => (self.forced(var.positive(), &mut ticks)
                ^ self.forced(var.negative(), &mut ticks))
            .count_zeros(),
            _ => u64::BITS,
        } as u8;
        if flaws != before {
            self.flaws[var] = Some(flaws);
            self.buckets[flaws as usize].push(var);
        }
        budget.spend(ticks).then_some(())
    }

    /// The samples in which a remaining clause needs `lit`.
    fn forced(&self, lit: Lit, ticks: &mut usize) -> u64 {
        let clauses = self.occurrences.get(lit.index());
        *ticks += clauses.len() / 8;
        clauses.iter().filter(|&&index| !self.gone[index as usize]).fold(0, |forced, &index| {
            *ticks += 1;
            let [once, twice] = self.satisfied[index as usize];
            forced | !once | self.truth(lit) & !twice
        })
    }

    /// The samples in which `lit` is true.
    fn truth(&self, lit: Lit) -> u64 {
        if lit.is_positive() { self.samples[lit.var()] } else { !self.samples[lit.var()] }
    }

    fn remove(&mut self, var: Var, changed: &mut Vec<Var>) {
        self.flaws[var] = None;
        for &index in
            [var.positive(), var.negative()].iter().flat_map(|&lit| self.occurrences.get(lit.index()))
        {
            if !std::mem::replace(&mut self.gone[index as usize], true) {
                changed.extend(self.cnf.clause(index as usize).iter().map(|lit| lit.var()));
            }
        }
        changed.iter().for_each(|&var| self.clauses_left[var] -= 1);
        changed.sort_unstable();
        changed.dedup();
    }
}
