use std::fs;
use std::process::Command;
use std::sync::{Arc, Mutex};

use fastrand::Rng;

use super::{Hashed, Xor, clause};
use crate::cnf::Cnf;
use crate::common::Stop;
use crate::engine::tests::settings;
use crate::engine::{Engine, Limits, Statistics};
use crate::portfolio::{self, Answer, Event, Job, Options, Report};
use crate::proof::{Format, MemoryStream, Tracer};
use crate::{check, dimacs};

/// With nothing outside the engine that could get there first.
fn engine_alone(options: Options) -> Options {
    options.with("gauss=true parity=false counting=false symmetry=false backdoor-effort=0 lookahead-effort=0")
}

fn prove(cnf: &Cnf, format: Format, job: Job) -> (Report, Vec<u8>) {
    let stream = MemoryStream::default();
    let proof = Tracer::new(format, Box::new(stream.clone()));
    (portfolio::solve(cnf, Job { proof: Some(proof), ..job }).unwrap(), stream.bytes())
}

fn random_job(rng: &mut Rng) -> Job {
    let options = engine_alone(settings::random(rng)).with("least-effort=10000 local-search-effort=0");
    Job { options, threads: [1, 1, 2, 3][rng.usize(..4)], deterministic: rng.bool(), ..Job::default() }
}

#[test]
fn answers_agree_with_brute_force_and_every_step_checks() {
    let (mut total, mut counts) = (Statistics::default(), [0; 2]);
    for seed in settings::cases(40) {
        let rng = &mut Rng::with_seed(seed);
        let (hashed, format) =
            (Hashed::random(rng), [Format::BinaryDrat, Format::Lrat { binary: true, rat: true }]);
        let (cnf, format) = (hashed.cnf(), format[seed as usize % 2]);
        let (report, proof) = prove(&cnf, format, random_job(rng));
        let is_refuted = report.answer == Answer::Unsatisfiable;
        assert!(report.answer != Answer::Unknown && is_refuted == hashed.models().is_empty(), "seed {seed}");
        if format == Format::BinaryDrat {
            let summary =
                check::drat_forward(&cnf, &proof).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
            assert_eq!((summary.refuted, summary.absent_deletions), (is_refuted, 0), "seed {seed}");
        } else if is_refuted {
            check::lrat(&cnf, &proof, &Stop::default()).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        }
        total.absorb(&report.statistics);
        counts[usize::from(is_refuted)] += 1;
    }
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
    assert!(total.gauss_helpers > 100 && total.gauss_reasons > 100, "{total:?}");
}

/// Few enough variables for the search alone, and XORs that get a matrix in every format.
fn small_and_dense() -> Cnf {
    let rng = &mut Rng::with_seed(1);
    let clauses = (0..30).map(|_| clause(rng, 32)).collect();
    Hashed { variables: 32, clauses, xors: (0..12).map(|_| Xor::random(rng, 32, 2)).collect() }.cnf()
}

#[test]
fn a_run_says_when_its_proof_costs_it_a_matrix() {
    let limits = |cnf: &Cnf, rat| {
        let told = Arc::new(Mutex::new(Vec::new()));
        let list = Arc::clone(&told);
        let observer = Arc::new(move |event| match event {
            Event::ProofLimit(limit) => list.lock().unwrap().push(limit),
            Event::Progress(_) | Event::Note(_) | Event::Detail(_) => (),
        });
        let options = engine_alone(Options::default()).with("lucky=false local-search-effort=0");
        let job = Job { options, observer: Some(observer), ..Job::default() };
        let matrices = prove(cnf, Format::Lrat { binary: true, rat }, job).0.statistics.gauss_matrices;
        let told = told.lock().unwrap();
        (matrices > 0, told.iter().filter(|limit| limit.starts_with("gauss")).count())
    };
    assert_eq!(limits(&small_and_dense(), true), (true, 0));
    assert_eq!(limits(&small_and_dense(), false), (false, 1));
    assert_eq!(limits(&crate::generate::cnf("php 6 5").unwrap(), false), (false, 0));
}

#[test]
fn an_incremental_engine_says_so_too() {
    for is_proving in [false, true] {
        let mut engine = Engine::incremental(Options::default().with("lucky=false").engine, Stop::default());
        *engine.proof() = is_proving.then(|| Tracer::new(Format::BinaryDrat, Box::new(std::io::sink())));
        small_and_dense().clauses().for_each(|clause| engine.add_clause(clause));
        engine.begin(&[], Limits::default());
        engine.run(1 << 20);
        assert_eq!(engine.statistics().gauss_matrices == 0, is_proving);
        assert_eq!(engine.take_proof_limit().is_some_and(|limit| limit.contains("incremental")), is_proving);
        assert_eq!(engine.take_proof_limit(), None);
    }
}

#[test]
fn proving_reasons_is_charged() {
    let rng = &mut Rng::with_seed(1);
    let clauses = (0..80).map(|_| clause(rng, 40)).collect();
    let cnf =
        Hashed { variables: 40, clauses, xors: (0..30).map(|_| Xor::random(rng, 40, 2)).collect() }.cnf();
    let ticks = |proof| {
        let options = engine_alone(Options::default())
            .with("lucky=false local-search-effort=0 preprocess=false inprocess=false");
        let statistics = portfolio::solve(&cnf, Job { options, proof, ..Job::default() }).unwrap().statistics;
        (statistics.ticks(), statistics.gauss_reasons)
    };
    let (without, _) = ticks(None);
    let (with, reasons) = ticks(Some(Tracer::new(Format::BinaryDrat, Box::new(std::io::sink()))));
    assert!(reasons > 10 && with > without + 100 * reasons, "{with} {without} {reasons}");
}

#[test]
fn dense_xors_take_few_conflicts() {
    let rng = &mut Rng::with_seed(1);
    let clauses = (0..150).map(|_| clause(rng, 100)).collect();
    let hashed =
        Hashed { variables: 100, clauses, xors: (0..88).map(|_| Xor::random(rng, 100, 2)).collect() };
    let report = portfolio::solve(&hashed.cnf(), Job::default()).unwrap();
    assert_eq!(report.answer == Answer::Unsatisfiable, hashed.models().is_empty());
    assert!(report.statistics.conflicts < 1 << 12, "{:?}", report.statistics);
}

#[test]
fn steering_makes_the_tree_smaller() {
    let rng = &mut Rng::with_seed(1);
    let clauses = (0..150).map(|_| clause(rng, 70)).collect();
    let hashed = Hashed { variables: 70, clauses, xors: (0..48).map(|_| Xor::random(rng, 70, 2)).collect() };
    let [steered, plain] = ["gauss-steering=true", "gauss-steering=false"].map(|change| {
        let options = engine_alone(Options::default()).with("gauss-interval=100").with(change);
        let report = portfolio::solve(&hashed.cnf(), Job { options, ..Job::default() }).unwrap();
        assert_eq!(report.answer, Answer::Unsatisfiable);
        report.statistics.conflicts
    });
    assert!(6 * steered < 5 * plain, "{steered} against {plain}");
}

/// The XORs are over variables of their own, so no conflict of the pigeons has to do with them.
#[test]
fn a_matrix_that_no_conflict_needs_is_dropped() {
    let mut cnf = crate::generate::cnf("php 8 7").unwrap();
    let (xors, offset) = (crate::generate::cnf("tseitin 20 4 --satisfiable").unwrap(), cnf.variables());
    let shifted =
        xors.renamed(|lit| crate::cnf::Var::from_index(offset + lit.var().index()).lit(lit.is_positive()));
    shifted.clauses().for_each(|clause| cnf.push(clause));
    // With these, the XORs' variables are no helpers.
    cnf.push(&Vec::from_iter(
        (offset..cnf.variables()).map(|var| crate::cnf::Var::from_index(var).positive()),
    ));
    let changes = "preprocess=false inprocess=false gauss-interval=100 reduce-interval=50 round-spacing=0";
    let options = engine_alone(Options::default()).with(changes);
    let statistics = portfolio::solve(&cnf, Job { options, ..Job::default() }).unwrap().statistics;
    assert!(statistics.gauss_matrices > 0 && statistics.gauss_dropped > 0, "{statistics:?}");
}

fn assert_accepted(format: Format, checker: &str, flags: &[&str], cases: u64) {
    let (folder, mut reasons) = (tempfile::tempdir().unwrap(), 0);
    for seed in settings::cases(cases) {
        let rng = &mut Rng::with_seed(seed);
        let hashed = Hashed::random(rng);
        if hashed.models().is_empty() {
            let (report, proof) = prove(&hashed.cnf(), format, random_job(rng));
            dimacs::write(fs::File::create(folder.path().join("in.cnf")).unwrap(), &hashed.cnf()).unwrap();
            fs::write(folder.path().join("proof"), proof).unwrap();
            let mut command = Command::new(checker);
            let output =
                command.current_dir(folder.path()).args(flags).args(["in.cnf", "proof"]).output().unwrap();
            assert!(
                String::from_utf8_lossy(&output.stdout).contains("s VERIFIED"),
                "seed {seed}: {output:?}"
            );
            reasons += report.statistics.gauss_reasons;
        }
    }
    assert!(reasons > 20, "{reasons}");
}

#[test]
#[ignore = "needs rate on PATH"]
fn rate_accepts_the_proofs() {
    assert_accepted(Format::BinaryDrat, "rate", &["--skip-unit-deletions"], 20);
}

#[test]
#[ignore = "needs veripb on PATH"]
fn veripb_accepts_the_proofs() {
    assert_accepted(Format::Veripb, "veripb", &[], 40);
}
