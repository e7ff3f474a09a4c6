//! Local search on the input itself, from a random start.
//!
//! It is no use on circuits. Elsewhere it gets a short trial, and is dropped if it stays far from a
//! model. Where it gets close, as on random and combinatorial formulas, it often beats CDCL by
//! orders of magnitude, and so gets a large share of the effort, which falls as it keeps failing.

use std::borrow::Cow;

use fastrand::Rng;

use super::Boxed;
use crate::cnf::{Cnf, Model};
use crate::common::Stop;
use crate::engine::{Engine, Walker};
use crate::portfolio::problem::Problem;
use crate::portfolio::scheduler::{Share, Strategy, Turn};
use crate::portfolio::{Answer, Options};

/// During the trial, the complete search spends this many ticks for each of local search.
const TRIAL_RATIO: u64 = 16;
/// By then the number of false clauses has mostly stopped falling.
const TRIAL_FLIPS_PER_VARIABLE: u64 = 20;
/// The share is halved once local search has spent this many ticks.
const PATIENCE: f64 = 2e6;
/// The share falls to no less than this part of the first, since some models take long to find.
const GREATEST_DECLINE: f64 = 10.0;
/// Where local search succeeds on a structured formula, it soon has no more false clauses than this.
/// With more, its share shrinks in proportion.
const NEAR: usize = 8;
/// On larger formulas the walker would double the memory, and a flip takes too long.
const MAX_LITERALS: usize = 2_000_000;

enum Stage<'a> {
    Waiting,
    OnTrial(Walker<'a>),
    /// With the ticks at which it changes its algorithm.
    Promising(Walker<'a>, u64),
    Dropped,
}

pub struct LocalSearch<'a> {
    cnf: &'a Cnf,
    /// Whether all clauses are equally long, as in a random formula. There the number of false clauses grows
    /// with the size and still falls to zero, and CDCL has no chance.
    is_uniform: bool,
    stage: Stage<'a>,
}

impl<'a> LocalSearch<'a> {
    pub fn boxed(problem: &'a Problem) -> Option<Boxed<'a>> {
        let cnf = problem.cnf();
        (cnf.literals().len() <= MAX_LITERALS).then(|| Box::new(Self::new(cnf)) as _)
    }

    fn new(cnf: &'a Cnf) -> Self {
        let is_uniform = cnf.clauses().all(|clause| clause.len() == cnf.clause(0).len());
        Self { cnf, is_uniform, stage: Stage::Waiting }
    }

    /// Whether few enough clauses were false. The bar rises once both algorithms have had time.
    fn is_close(&self, walker: &Walker) -> bool {
        let (falsified, variables) = (walker.fewest_falsified, self.cnf.variables());
        if walker.ticks < 3 * PATIENCE as u64 {
            return falsified <= 50 + variables / 20;
        }
        falsified <= NEAR + variables / 100 && (self.is_uniform || distance(walker) < GREATEST_DECLINE)
    }
}

impl<'a> Strategy<'a> for LocalSearch<'a> {
    /// Scripts read this name in the profile, so it stays as it was released.
    fn activity(&self) -> Option<&'static str> {
        Some("wander")
    }

    fn share(&self, engine: &Engine, options: &Options) -> Share {
        // Flips cannot cross gates, and a fifth of the variables as outputs is enough to stop them.
        let is_circuit = || 5 * engine.statistics().gate_outputs > engine.progress().variables as u64;
        match &self.stage {
            _ if !options.engine.walk || options.local_search_effort == 0 => Share::NONE,
            Stage::Waiting if is_circuit() => Share::NONE,
            Stage::Waiting => Share::after(TRIAL_RATIO * (self.cnf.len() + self.cnf.variables()) as u64),
            Stage::OnTrial(_) => Share::ratio(1.0 / TRIAL_RATIO as f64),
            Stage::Promising(walker, _) => {
                let decline = (1.0 + (walker.ticks as f64 / PATIENCE).sqrt()).min(GREATEST_DECLINE);
                let distance = if self.is_uniform { 1.0 } else { distance(walker) };
                Share::ratio(1e-3 * options.local_search_effort as f64 / decline / distance)
            }
            Stage::Dropped => Share::NONE,
        }
    }

    fn take_turn(&mut self, turn: &mut Turn<'_, 'a>) -> Option<Answer> {
        let (mut walker, switch) = match std::mem::replace(&mut self.stage, Stage::Dropped) {
            Stage::Waiting => (random_walker(self.cnf, turn.options.engine.seed)?, None),
            Stage::OnTrial(walker) => (walker, None),
            Stage::Promising(mut walker, switch) if walker.ticks >= switch => {
                walker.switch_strategy();
                turn.statistics.walk_switches += 1;
                (walker, Some(switch + switch / 2))
            }
            Stage::Promising(walker, switch) => (walker, Some(switch)),
            Stage::Dropped => return None,
        };
        let (ticks, flips) = (walker.ticks, walker.flips);
        walker.walk(
            ticks + if switch.is_some() { turn.ticks } else { turn.ticks.div_ceil(TRIAL_RATIO) },
            turn.stop,
        );
        turn.charge(walker.ticks - ticks);
        turn.statistics.walk_ticks += walker.ticks - ticks;
        turn.statistics.flips += walker.flips - flips;
        if walker.fewest_falsified == 0 {
            return Some(Answer::Satisfiable(Model::from_values(walker.best().to_vec())));
        }
        log::trace!(
            "local search: {} clauses false at best, after {} flips",
            walker.fewest_falsified,
            walker.flips
        );
        if switch.is_none() && walker.flips < TRIAL_FLIPS_PER_VARIABLE * self.cnf.variables() as u64 {
            self.stage = Stage::OnTrial(walker);
        } else if self.is_close(&walker) {
            let switch = switch.unwrap_or(2 * walker.ticks);
            self.stage = Stage::Promising(walker, switch);
        }
        None
    }

    /// Each worker has a seed of its own.
    fn split(&mut self, workers: usize, _: &Options, _: &Stop) -> Vec<Boxed<'a>> {
        (1..workers).map(|_| Box::new(Self { stage: Stage::Waiting, ..*self }) as _).collect()
    }
}

/// How far local search is from a model, where one is near.
fn distance(walker: &Walker) -> f64 {
    walker.fewest_falsified.max(NEAR) as f64 / NEAR as f64
}

/// None if a clause is empty.
fn random_walker(cnf: &Cnf, seed: u64) -> Option<Walker<'_>> {
    let tidy = cnf.tidied()?;
    let clauses =
        if tidy.literals().len() == cnf.literals().len() { Cow::Borrowed(cnf) } else { Cow::Owned(tidy) };
    let mut rng = Rng::with_seed(seed);
    let start: Vec<bool> = (0..cnf.variables()).map(|_| rng.bool()).collect();
    Some(Walker::new(clauses, &start, rng))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    /// Whether local search goes on where at least `falsified` clauses are always false.
    fn goes_on(falsified: usize, is_uniform: bool) -> bool {
        let mut cnf = Cnf::new(20_000);
        for pair in 0..falsified {
            let [first, second] = [2 * pair, 2 * pair + 1].map(Var::from_index);
            (0..4).for_each(|signs| cnf.push(&[first.lit(signs & 1 == 0), second.lit(signs & 2 == 0)]));
        }
        if !is_uniform {
            cnf.push(&[Var::from_index(0).positive()]);
        }
        let mut walker = random_walker(&cnf, 0).unwrap();
        walker.walk(3 * PATIENCE as u64, &Stop::default());
        LocalSearch::new(&cnf).is_close(&walker)
    }

    #[test]
    fn far_from_a_model_it_goes_on_only_if_the_formula_looks_random() {
        assert_eq!([goes_on(5, false), goes_on(100, false), goes_on(100, true)], [true, false, true]);
    }
}
