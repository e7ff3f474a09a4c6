//! The added clauses never make a satisfiable formula unsatisfiable.

use crate::cnf::{Cnf, Lit, MAX_VARIABLES, Var};
use crate::common::Budget;
use crate::common::Stop;
use crate::proof::{Format, Tracer};
use crate::structure::{Findings, Task, symmetry};
use fastrand::Rng;

use super::oracle::is_satisfiable;
use super::{TICKS, break_symmetry, families, planted, strengthened};

/// Whether `cnf` is satisfiable, after checking that the findings agree.
fn check(cnf: &Cnf, findings: &Findings, seed: u64) -> bool {
    let satisfiable = is_satisfiable(cnf);
    assert_eq!(satisfiable, is_satisfiable(&strengthened(cnf, findings)), "seed {seed}");
    assert!(!(satisfiable && findings.refuted), "seed {seed}");
    satisfiable
}

#[test]
fn satisfiability_is_kept() {
    let mut longest_clauses = [0; 4];
    for seed in 0..6000 {
        let cnf = planted::sample(seed);
        let findings = break_symmetry(&cnf, None, TICKS);
        if check(&cnf, &findings, seed) {
            longest_clauses[findings.clauses.clauses().map(<[Lit]>::len).max().unwrap_or(0)] += 1;
        }
    }
    // Units, leaders and sorted rows must each have had their chance to go wrong.
    assert!(longest_clauses[1..].iter().all(|&formulas| formulas > 300), "{longest_clauses:?}");
}

#[test]
fn the_budget_may_end_anywhere() {
    let mut cut_short = 0;
    for seed in 6000..7200 {
        let cnf = planted::sample(seed);
        let complete = break_symmetry(&cnf, None, TICKS).clauses.len();
        for ticks in std::iter::successors(Some(500), |ticks| Some(ticks * 4 / 3)).take(14) {
            let mut proof = (seed % 2 == 0).then(|| Tracer::new(Format::Sr, Box::new(std::io::sink())));
            let findings = break_symmetry(&cnf, proof.as_mut(), ticks);
            if (1..complete).contains(&findings.clauses.len()) {
                check(&cnf, &findings, seed);
                cut_short += 1;
            }
        }
    }
    assert!(cut_short > 100, "{cut_short}");
}

/// Cycles of all lengths look alike to colour refinement. Here neighbours differ unless their cycle
/// is switched off, and one cycle must be on: only the even one can be.
#[test]
fn equal_colours_are_not_taken_for_symmetry() {
    let vertices = 3 + 4 + 5;
    let mut clauses = vec![(vertices + 1..=2 * vertices).collect()];
    for (start, length) in [(1, 3), (4, 4), (8, 5)] {
        for (one, other) in (0..length).map(|at| (start + at, start + (at + 1) % length)) {
            let is_on = vertices + one;
            clauses.extend([
                vec![-is_on, one, other],
                vec![-is_on, -one, -other],
                vec![-is_on, vertices + other],
            ]);
        }
    }
    for seed in 0..50 {
        let cnf = families::shuffled(clauses.clone(), &mut Rng::with_seed(seed));
        assert!(check(&cnf, &break_symmetry(&cnf, None, TICKS), seed));
    }
}

#[test]
fn degenerate_formulas_are_left_alone() {
    let mut sparse = Cnf::new(MAX_VARIABLES);
    sparse.push(&[Var::from_index(MAX_VARIABLES - 1).positive()]);
    for cnf in [Cnf::default(), Cnf::new(5), Cnf::from_dimacs([[1, -1]]), Cnf::from_dimacs([[1, 1]]), sparse]
    {
        let findings = break_symmetry(&cnf, None, TICKS);
        assert!(!findings.refuted && findings.clauses.is_empty() && findings.notes.is_empty());
    }
    assert!(break_symmetry(&Cnf::from_dimacs([[0; 0]]), None, TICKS).refuted);
}

#[test]
fn a_stop_request_ends_the_work() {
    let cnf = Cnf::from_dimacs(families::pigeonhole(9, 8));
    let stop = Stop::default();
    stop.raise();
    let findings = symmetry::run(&mut Task::new(&cnf, None, Budget::new(TICKS, &stop)));
    assert!(!findings.refuted && findings.clauses.is_empty());
}

fn exactly_one_groups(count: i32) -> families::Clauses {
    let shift = |clause: &Vec<i32>, by: i32| Vec::from_iter(clause.iter().map(|lit| lit + lit.signum() * by));
    let mut exactly_one = vec![vec![1, 2, 3, 4, 5]];
    exactly_one.extend(families::pairs(5).map(|(one, other)| vec![-1 - one as i32, -1 - other as i32]));
    (0..count).flat_map(|group| exactly_one.iter().map(move |clause| shift(clause, 5 * group))).collect()
}

/// The findings, and the ticks that they took for each literal.
fn run_with_cost(cnf: &Cnf) -> (Findings, u64) {
    let mut task = Task::new(cnf, None, Budget::new(TICKS, &Stop::default()));
    (symmetry::run(&mut task), task.budget.spent() / cnf.literals().len() as u64)
}

#[test]
fn a_formula_that_needs_no_search_gets_its_model_instead() {
    let cnf = Cnf::from_dimacs(exactly_one_groups(3000));
    let (findings, cost) = run_with_cost(&cnf);
    assert!(findings.clauses.is_empty() && cost < 12, "{cost}");
    assert_eq!(crate::check::model(&cnf, &findings.phases), Ok(()));
}

#[test]
fn sparse_formulas_earn_little() {
    let mut gate = vec![Vec::from_iter((1..=20_000).map(|input| -input).chain([20_001]))];
    gate.extend((1..=20_000).map(|input| vec![input, -20_001]));
    for clauses in [exactly_one_groups(4000), gate] {
        let (findings, cost) = run_with_cost(&Cnf::from_dimacs(families::needing_search(clauses)));
        assert!(!findings.clauses.is_empty() && cost < 120, "{cost}");
    }
}

#[test]
fn a_formula_of_choices_is_examined_however_small_the_first_budget_is_beside_it() {
    let cnf = Cnf::from_dimacs(families::pigeonhole(31, 30));
    assert!(break_symmetry(&cnf, None, 2 * cnf.literals().len() as u64).refuted);
}

/// Gates that each say whether two words of eight bits are equal, for all pairs of `words` words.
fn comparators(words: usize) -> families::Clauses {
    let bit = |word: usize, place: usize| (8 * word + place + 1) as i32;
    let (mut clauses, mut last) = (Vec::new(), 8 * words as i32);
    for (one, other) in families::pairs(words) {
        let equal = last + 9;
        for (place, same) in (last + 1..equal).enumerate() {
            let (left, right) = (bit(one, place), bit(other, place));
            clauses.extend([vec![same, left, right], vec![same, -left, -right], vec![-equal, same]]);
            clauses.extend([vec![-same, left, -right], vec![-same, -left, right]]);
        }
        clauses.push((last + 1..equal).map(|same| -same).chain([equal]).collect());
        last = equal;
    }
    clauses
}

#[test]
fn wide_gates_are_not_taken_for_choices() {
    let (findings, cost) = run_with_cost(&Cnf::from_dimacs(families::needing_search(comparators(40))));
    assert!(findings.clauses.is_empty() && cost < 3, "{cost}");
}

#[test]
fn a_wide_gate_whose_output_is_fixed_is_a_choice() {
    let mut clauses = comparators(40);
    let last_output = clauses.iter().flatten().copied().max().unwrap();
    clauses.push(vec![-last_output]);
    let (findings, _) = run_with_cost(&Cnf::from_dimacs(families::needing_search(clauses)));
    assert!(!findings.clauses.is_empty());
}
