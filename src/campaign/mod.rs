//! Whole runs over random formulas, options, thread counts and proof formats. Every answer must come
//! with a model or a proof that holds.
//!
//! `TERCEL_CAMPAIGN_FIRST` and `TERCEL_CAMPAIGN_COUNT` choose the seeds.

mod case;
mod judge;
mod tally;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use case::Case;
use judge::Checker;
use tally::Tally;

/// One bug can fail many seeds, and each failure leaves a file.
const MOST_FAILURES: usize = 10;
/// Only a long campaign reports its progress.
const CASES_BETWEEN_REPORTS: u64 = 50_000;
/// A case that takes this long counts as a hang, and fails with its seed. It is no test of speed.
const PATIENCE: Duration = Duration::from_secs(300);
/// With fewer cases, a technique may have no part by chance.
const LEAST_REPRESENTATIVE_COUNT: u64 = 1000;

#[test]
fn in_process() {
    campaign(Vec::new());
}

/// No registry has dsr-trim or cake_lpr, so they take part only if `TERCEL_CAMPAIGN_SR` or
/// `TERCEL_CAMPAIGN_CAKE` is set.
#[test]
#[ignore = "needs rate and veripb on PATH"]
fn with_outside_checkers() {
    let mut checkers = vec![Checker::Rate, Checker::Veripb];
    checkers.extend(std::env::var_os("TERCEL_CAMPAIGN_SR").map(|_| Checker::DsrTrim));
    checkers.extend(std::env::var_os("TERCEL_CAMPAIGN_CAKE").map(|_| Checker::CakeLpr));
    campaign(checkers);
}

fn number(variable: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|error| panic!("{variable}={text}: {error}"));
    std::env::var(variable).map_or(default, parse)
}

fn campaign(checkers: Vec<Checker>) {
    let (first, count) = (number("TERCEL_CAMPAIGN_FIRST", 0), number("TERCEL_CAMPAIGN_COUNT", 2000));
    let (tally, failures) = watched(move |current| {
        let (mut tally, mut failures) = (Tally::default(), Vec::new());
        for seed in first..first + count {
            current.store(seed, Ordering::Relaxed);
            let case = Case::draw(seed, &checkers);
            if catch_unwind(AssertUnwindSafe(|| tally.add(&case, &judge::judge(&case)))).is_err() {
                failures.push(seed);
                println!("seed {seed} fails: {}", case.save());
            }
            if failures.len() == MOST_FAILURES {
                break;
            } else if (seed + 1 - first).is_multiple_of(CASES_BETWEEN_REPORTS) {
                println!("up to seed {seed}: {} failures", failures.len());
            }
        }
        (tally, failures)
    });
    println!("{tally}");
    assert!(failures.is_empty(), "the seeds {failures:?} fail");
    if count >= LEAST_REPRESENTATIVE_COUNT {
        tally.assert_variety();
    }
}

/// Runs `work`, which says what seed it is at, and fails if it stays at one.
fn watched<T: Send + 'static>(work: impl FnOnce(&AtomicU64) -> T + Send + 'static) -> T {
    let current = Arc::new(AtomicU64::default());
    let shared = Arc::clone(&current);
    let worker = thread::spawn(move || work(&shared));
    let (mut seen, mut since) = (0, Instant::now());
    while !worker.is_finished() {
        thread::sleep(Duration::from_millis(50));
        let seed = current.load(Ordering::Relaxed);
        if seed != seen {
            (seen, since) = (seed, Instant::now());
        }
        assert!(since.elapsed() < PATIENCE, "seed {seed} does not end");
    }
    worker.join().unwrap()
}
