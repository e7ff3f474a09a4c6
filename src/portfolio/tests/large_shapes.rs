//! Formulas on which a careless step is quadratic. Effort is judged in ticks, not seconds.

use crate::cnf::Cnf;
use crate::engine::Statistics;
use crate::portfolio::Options;
use crate::portfolio::{self, Answer, Job};

fn solve(clauses: Vec<Vec<i32>>, options: Options) -> Statistics {
    let cnf = Cnf::from_dimacs(clauses);
    let options = Options { counting: false, parity: false, symmetry: false, ..options };
    let report = portfolio::solve(&cnf, Job { options, ..Job::default() }).unwrap();
    assert!(matches!(report.answer, Answer::Satisfiable(_)));
    assert!(
        report.statistics.simplify_ticks + report.statistics.pass_ticks < 200 * cnf.literals().len() as u64,
        "{:?}",
        report.statistics
    );
    report.statistics
}

fn unlucky() -> Options {
    Options::default().with("lucky=false head-start=0")
}

#[test]
fn many_lucky_decisions_that_fail_at_the_end_of_one_chain() {
    let n = 10_000;
    let mut clauses: Vec<Vec<i32>> =
        (1..=n).flat_map(|i| [vec![-i, n + 1], vec![-(n + i), n + i + 1]]).collect();
    clauses.extend([vec![-(2 * n + 1), -(n + 1), 2 * n + 2], vec![-(2 * n + 1), -(n + 1), -(2 * n + 2)]]);
    clauses.push(vec![2 * n + 3, 2 * n + 4]);
    solve(clauses, Options::default());
}

#[test]
fn a_long_clause_whose_variables_cannot_be_eliminated() {
    let n = 20_000;
    let mut clauses = vec![(1..=n).collect::<Vec<i32>>()];
    clauses.extend((1..=n).map(|i| vec![-i, n + 1 + i % 4, n + 5 + i % 3]));
    clauses.extend((1..=7).map(|i| vec![-(n + i), -(n + i % 7 + 1)]));
    solve(clauses, unlucky().with("sweep=false"));
}

#[test]
fn a_wide_gate_over_two_copies_of_a_deep_chain() {
    let n = 5000;
    let (input, wire, output) = (|i| i, |copy, i| if i == 0 { 1 } else { copy * n + i }, 3 * n + 1);
    let mut clauses = vec![vec![output]];
    for (copy, i) in (1..n).rev().flat_map(|i| [(1, i), (2, i)]) {
        let (gate, left, right) = (wire(copy, i), -wire(copy, i - 1), input(i + 1));
        clauses.extend([
            vec![-gate, left],
            vec![-gate, right],
            vec![gate, -left, -right],
            vec![-output, -gate],
        ]);
        clauses[0].push(gate);
    }
    assert!(solve(clauses, unlucky()).congruent_ands >= n as u64 - 1);
}

#[test]
fn clauses_too_long_for_an_exact_saved_position() {
    let n = 300_000;
    solve(vec![(1..=n).collect(), (1..=n).map(|i| -i).collect()], unlucky().with("preprocess=false"));
}
