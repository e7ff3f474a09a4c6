use crate::check::drat_forward;
use crate::cnf::Cnf;
use crate::common::Stop;
use crate::engine::{Limits, Statistics};
use crate::portfolio::Options;
use crate::portfolio::{self, Answer, Job, Report};
use crate::proof::{Format, MemoryStream, Tracer};
use fastrand::Rng;

use super::{formulas, settings};

/// Solves with a proof, checks every step of it or the model, and returns the report and the proof.
pub fn solve_checked(cnf: &Cnf, job: Job, seed: u64) -> (Report, Vec<u8>) {
    let stream = MemoryStream::default();
    let format = [Format::BinaryDrat, Format::TextDrat][seed as usize % 2];
    let proof = Some(Tracer::new(format, Box::new(stream.clone())));
    let report =
        portfolio::solve(cnf, Job { proof, ..job }).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    let summary = drat_forward(cnf, &stream.bytes()).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!(summary.absent_deletions, 0, "seed {seed}");
    match &report.answer {
        Answer::Satisfiable(model) => assert_eq!(model.falsified_clause(cnf), None, "seed {seed}"),
        Answer::Unsatisfiable => assert!(summary.refuted, "seed {seed}"),
        Answer::Unknown => panic!("seed {seed}: no answer"),
    }
    (report, stream.bytes())
}

fn search_only(rng: &mut Rng) -> Options {
    Options { counting: false, parity: false, symmetry: false, ..settings::random(rng) }
}

#[test]
fn small_formulas_agree_with_exhaustive_search() {
    for seed in settings::cases(3000) {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..12);
        let cnf = formulas::any(rng, size);
        let (report, _) = solve_checked(&cnf, Job { options: settings::random(rng), ..Job::default() }, seed);
        assert_eq!(report.answer != Answer::Unsatisfiable, formulas::is_satisfiable(&cnf), "seed {seed}");
    }
}

#[test]
fn every_technique_fires_and_every_proof_step_checks() {
    let mut total = Statistics::default();
    for seed in settings::cases(2500) {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(10..36);
        let cnf = formulas::any(rng, size);
        total.absorb(
            &solve_checked(&cnf, Job { options: search_only(rng), ..Job::default() }, seed).0.statistics,
        );
    }
    let elsewhere = ["restored_variables", "exported", "imported", "adopted_phases"];
    let belongs_here =
        |name: &str| !elsewhere.contains(&name) && !name.starts_with("review") && !name.starts_with("gauss");
    let idle: Vec<_> =
        total.rows().into_iter().filter(|(name, count)| *count < 3 && belongs_here(name)).collect();
    assert_eq!(idle, []);
}

#[test]
fn simplification_keeps_satisfiability() {
    for seed in settings::cases(500) {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..10);
        let cnf = formulas::any(rng, size);
        let (simplified, _) = portfolio::simplify(&cnf, &settings::random(rng), &Stop::default());
        assert_eq!(formulas::is_satisfiable(&simplified), formulas::is_satisfiable(&cnf), "seed {seed}");
        assert_eq!(simplified.variables(), cnf.variables());
    }
}

#[test]
fn limits_and_the_stop_flag_give_no_answer() {
    let rng = &mut Rng::with_seed(1);
    let mut cnf = Cnf::default();
    (0..1400).for_each(|_| cnf.push(&formulas::clause(rng, 300, 3)));
    let limited = |limits| portfolio::solve(&cnf, Job { limits, ..Job::default() }).unwrap();

    let report = limited(Limits { conflicts: Some(100), ..Limits::default() });
    assert_eq!(report.answer, Answer::Unknown);
    assert!((100..110).contains(&report.statistics.conflicts));
    let report = limited(Limits { decisions: Some(100), ..Limits::default() });
    assert_eq!((report.answer, report.statistics.decisions), (Answer::Unknown, 100));
    let report = limited(Limits { propagations: Some(5000), ..Limits::default() });
    assert_eq!(report.answer, Answer::Unknown);
    assert!((5000..6000).contains(&report.statistics.propagations));

    let stop = Stop::default();
    stop.raise();
    assert_eq!(portfolio::solve(&cnf, Job { stop, ..Job::default() }).unwrap().answer, Answer::Unknown);
}
