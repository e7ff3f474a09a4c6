//! What preprocessing must get done before the first conflict, with its proof checked.

use fastrand::Rng;

use super::one_shot::solve_checked;
use crate::cnf::{Cnf, Lit, Var};
use crate::common::Stop;
use crate::engine::{Limits, Statistics};
use crate::portfolio::{self, Answer, Job, Options};

fn engine_only(changes: &str) -> Options {
    Options::default()
        .with("counting=false parity=false symmetry=false gauss=false lucky=false")
        .with(changes)
}

fn before_the_search(cnf: &Cnf, changes: &str) -> Statistics {
    let limits = Limits { decisions: Some(1), ..Limits::default() };
    portfolio::solve(cnf, Job { options: engine_only(changes), limits, ..Job::default() }).unwrap().statistics
}

/// A new variable, with a clause for each row of its truth table.
fn table(cnf: &mut Cnf, inputs: &[Lit], rows: u8) -> Lit {
    let output = Var::from_index(cnf.variables()).positive();
    for row in 0..1 << inputs.len() {
        let others = inputs.iter().enumerate().map(|(bit, input)| input.negated_if(row >> bit & 1 == 1));
        cnf.push(&Vec::from_iter(others.chain([output.negated_if(rows >> row & 1 == 0)])));
    }
    output
}

/// No pattern of clauses shows a majority gate, so simulation can only come from its definition.
#[test]
fn circuit_sweeping_alone_refutes_a_shuffled_miter_of_majority_gates() {
    const MAJORITY: u8 = 0b1110_1000;
    for seed in 0..10 {
        let (rng, inputs) = (&mut Rng::with_seed(seed), 60);
        let mut cnf = Cnf::new(inputs);
        let mut wires = Vec::from_iter(Var::range(inputs).map(|var| [var.positive(); 2]));
        let mut unread = Vec::new();
        for _ in 0..300 {
            let picks: Vec<usize> = rng.choose_multiple(0..wires.len(), 3);
            let signs = [rng.bool(), rng.bool(), rng.bool()];
            let operands =
                |copy: usize| Vec::from_iter((0..3).map(|i| wires[picks[i]][copy].negated_if(signs[i])));
            let pair = [0, 1].map(|copy| table(&mut cnf, &operands(copy), MAJORITY));
            unread.retain(|wire| !picks.contains(wire));
            unread.push(wires.len());
            wires.push(pair);
        }
        let differences = Vec::from_iter(unread.iter().map(|&wire| table(&mut cnf, &wires[wire], 0b0110)));
        cnf.push(&differences);
        let mut names = Vec::from_iter(Var::range(cnf.variables()));
        rng.shuffle(&mut names);
        let cnf = cnf.renamed(|lit| names[lit.var().index()].lit(lit.is_positive()));

        let options = engine_only("sweep=false congruence=false eliminate=false");
        let (report, _) = solve_checked(&cnf, Job { options, ..Job::default() }, seed);
        assert_eq!((report.answer, report.statistics.conflicts), (Answer::Unsatisfiable, 0), "seed {seed}");
        assert!(report.statistics.fraig_merges >= 300, "seed {seed}");
    }
}

/// A balanced tree of NOR gates, whose root is false.
fn tree_of_gates(gates: i32) -> Cnf {
    let clauses = (1..=gates).flat_map(|gate| {
        let (left, right) = (-2 * gate, -2 * gate - 1);
        [vec![-gate, left], vec![-gate, right], vec![gate, -left, -right]]
    });
    Cnf::from_dimacs(clauses.chain([vec![-1]]))
}

#[test]
fn elimination_that_keeps_succeeding_outlasts_its_budget() {
    let statistics = before_the_search(&tree_of_gates(20_000), "least-effort=10 head-start=0 fraig=false");
    assert!(statistics.eliminated + statistics.pure_literals > 39_000, "{statistics:?}");
}

#[test]
fn a_large_easy_formula_is_solved_without_preprocessing() {
    let cnf = tree_of_gates(20_000);
    let (report, _) =
        solve_checked(&cnf, Job { options: engine_only("least-effort=10"), ..Job::default() }, 0);
    assert!(matches!(report.answer, Answer::Satisfiable(_)));
    assert_eq!(report.statistics.eliminated + report.statistics.pure_literals, 0);
}

#[test]
fn only_large_products_are_factored_before_the_search() {
    for (literals, is_factored) in [(12, false), (200, true)] {
        let pairs = (1..=literals).flat_map(|first| (1..first).map(move |second| vec![-first, -second]));
        let cnf = Cnf::from_dimacs(pairs.chain([Vec::from_iter(1..=literals)]));
        let statistics = before_the_search(&cnf, "fraig=false sweep=false");
        assert_eq!(statistics.factored > 0, is_factored, "{literals} literals");
        let (simplified, _) = portfolio::simplify(&cnf, &Options::default(), &Stop::default());
        assert_eq!(simplified.variables(), cnf.variables());
    }
}
