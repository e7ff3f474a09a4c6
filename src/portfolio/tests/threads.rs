use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::cnf::Cnf;
use crate::engine::Statistics;
use crate::generate;
use crate::portfolio::Options;
use crate::portfolio::{self, Answer, Event, Job, SolveError};
use fastrand::Rng;

use super::one_shot::solve_checked;
use super::{formulas, settings};

fn case(seed: u64, deterministic: bool) -> (Cnf, Job) {
    let rng = &mut Rng::with_seed(seed);
    let size = rng.usize(10..36);
    let options = Options { counting: false, parity: false, symmetry: false, ..settings::random(rng) };
    let threads = [2, 2, 3, 4, 8, 16][rng.usize(..6)];
    (formulas::any(rng, size), Job { options, threads, deterministic, ..Job::default() })
}

#[test]
fn workers_share_clauses_and_write_one_valid_proof() {
    let mut total = Statistics::default();
    for seed in settings::cases(2000) {
        let (cnf, job) = case(seed, seed % 4 < 2);
        let (threads, statistics) = (job.threads, solve_checked(&cnf, job, seed).0.statistics);
        assert!(
            threads > 2 || statistics.adopted_phases == 0,
            "seed {seed}: two workers keep their phases apart"
        );
        total.absorb(&statistics);
    }
    assert!(total.exported > 1000 && total.imported > 1000 && total.adopted_phases > 0, "{total:?}");
    assert!(total.eliminated > 1000 && total.factored > 10, "{total:?}");
}

#[test]
fn deterministic_runs_repeat_their_model_and_proof() {
    for seed in settings::cases(200) {
        let [first, second] = [(); 2].map(|()| {
            let (cnf, job) = case(seed, true);
            let (report, proof) = solve_checked(&cnf, job, seed);
            (report.answer, proof)
        });
        assert!(first == second, "seed {seed}");
    }
}

#[test]
fn workers_split_the_lookahead_search() {
    let refutations = Arc::new(AtomicU64::new(0));
    let mut models = 0;
    for seed in settings::cases(80) {
        let family = ["random 3 60 255", "random 3 130 555", "random 4 45 445"][seed as usize % 3];
        let cnf = generate::cnf(&format!("{family} --seed {seed}")).unwrap();
        let counter = Arc::clone(&refutations);
        let observer = Arc::new(move |event| {
            if matches!(event, Event::Detail(text) if text.starts_with("lookahead refuted all")) {
                counter.fetch_add(1, Ordering::Relaxed);
            }
        });
        let mut options = Options { solo_effort: 0, share_interval: 2000, ..Options::default() };
        options.engine.seed = seed;
        (options.lookahead_effort, options.local_search_effort, options.backdoor_effort) = (1_000_000, 0, 0);
        let (threads, deterministic) = ([2, 3, 4, 8, 16][seed as usize % 5], seed % 4 < 2);
        let job = Job { options, threads, deterministic, observer: Some(observer), ..Job::default() };
        models += u64::from(solve_checked(&cnf, job, seed).0.answer != Answer::Unsatisfiable);
    }
    assert!(models > 10 && refutations.load(Ordering::Relaxed) > 10, "{models} models, {refutations:?}");
}

fn hard_formula() -> Cnf {
    let rng = &mut Rng::with_seed(1);
    let mut cnf = Cnf::default();
    (0..3000).for_each(|_| cnf.push(&formulas::clause(rng, 600, 3)));
    cnf
}

#[test]
fn a_panic_in_a_worker_is_reported() {
    for deterministic in [false, true] {
        // Progress is reported from the first worker's thread.
        let observer = Arc::new(|event| assert!(!matches!(event, Event::Progress(_)), "planted"));
        let options = Options { solo_effort: 0, ..Options::default() };
        let job = Job { options, threads: 3, deterministic, observer: Some(observer), ..Job::default() };
        let error = portfolio::solve(&hard_formula(), job).unwrap_err();
        assert!(
            matches!(error, SolveError::WorkerPanic { worker: 0, ref message } if message == "planted"),
            "{error}"
        );
    }
}

#[test]
fn little_memory_means_fewer_workers() {
    let notes = Arc::new(std::sync::Mutex::new(Vec::new()));
    let sink = Arc::clone(&notes);
    let observer = Arc::new(move |event| {
        if let Event::Note(note) = event {
            sink.lock().unwrap().push(note);
        }
    });
    let mut job = Job { threads: 8, memory: Some(70 << 20), observer: Some(observer), ..Job::default() };
    (job.options.solo_effort, job.limits.conflicts) = (0, Some(100));
    assert_eq!(portfolio::solve(&hard_formula(), job).unwrap().answer, Answer::Unknown);
    assert_eq!(*notes.lock().unwrap(), ["running 2 of 8 workers, to stay within the memory"]);
}
