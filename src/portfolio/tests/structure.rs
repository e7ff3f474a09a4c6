//! Counting and parity reasoning on the simplified formula.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::check::drat_forward;
use crate::cnf::{Cnf, Lit, Var};
use crate::common::Budget;
use crate::common::Stop;
use crate::engine::{Limits, Statistics};
use crate::generate;
use crate::portfolio::Options;
use crate::portfolio::{self, Answer, Job};
use crate::proof::{Format, MemoryStream, Tracer};
use crate::structure::{Findings, Task, counting, parity};
use fastrand::Rng;

use super::one_shot::solve_checked;
use super::{formulas, settings};

/// Far too few for resolution to refute the formulas here.
const LIMITS: Limits = Limits { conflicts: Some(20_000), decisions: None, propagations: None };

pub fn in_pieces(recipe: &str, seed: u64) -> Cnf {
    formulas::cut(&mut Rng::with_seed(seed), &generate::cnf(&format!("{recipe} --shuffle {seed}")).unwrap())
}

/// Nearly as many XORs as variables, so that some units and equivalences follow.
fn parities_among_clauses(rng: &mut Rng) -> Cnf {
    const VARIABLES: usize = 24;
    let mut cnf = Cnf::new(VARIABLES);
    for _ in 0..rng.usize(VARIABLES - 3..VARIABLES + 2) {
        let members = formulas::clause(rng, VARIABLES, 4);
        for signs in (0..16u32).filter(|signs| signs.count_ones() % 2 == 0) {
            let signed = (0..).zip(&members).map(|(bit, lit)| lit.negated_if(signs >> bit & 1 == 1));
            cnf.push(&signed.collect::<Vec<_>>());
        }
    }
    (0..rng.usize(..10)).for_each(|_| cnf.push(&formulas::clause(rng, VARIABLES, 3)));
    formulas::cut(rng, &cnf)
}

/// Adds clauses that make the workers add variables of their own.
fn beside_exclusions(mut cnf: Cnf) -> Cnf {
    let (offset, queens) = (cnf.variables(), generate::cnf("queens 9").unwrap());
    let shifted = |lit: &Lit| Var::from_index(offset + lit.var().index()).lit(lit.is_positive());
    queens.clauses().for_each(|clause| cnf.push(&clause.iter().map(shifted).collect::<Vec<_>>()));
    cnf
}

/// A job whose workers fork before the first round of structure inprocessing.
pub fn forking_at_once(threads: usize) -> Job {
    let options = Options { solo_effort: 0, symmetry: false, ..Options::default() };
    Job { options, threads, deterministic: true, limits: LIMITS, ..Job::default() }
}

#[test]
fn clauses_that_were_cut_into_pieces_are_refuted_after_simplification() {
    for recipe in ["php 15 14", "php 26 25", "tseitin 60 4"] {
        let cnf = in_pieces(recipe, 1);
        for threads in [1, 3] {
            let (report, _) = solve_checked(&cnf, forking_at_once(threads), 0);
            assert_eq!(report.statistics.structure_refutations, 1, "{recipe}, {threads} threads");
        }
        let mut job = forking_at_once(1);
        job.options.structure_effort = 0;
        assert_eq!(portfolio::solve(&cnf, job).unwrap().answer, Answer::Unknown, "{recipe}");
    }
}

/// A stream that notes its largest write.
#[derive(Clone, Default)]
struct Gauge {
    stream: MemoryStream,
    largest: Arc<AtomicUsize>,
}

impl Write for Gauge {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.largest.fetch_max(bytes.len(), Relaxed);
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

#[test]
fn deterministic_workers_do_not_hold_a_long_refutation_in_memory() {
    let cnf = in_pieces("tseitin 1100 4", 1);
    let [first, second] = [(); 2].map(|()| {
        let gauge = Gauge::default();
        let proof = Some(Tracer::new(Format::TextDrat, Box::new(gauge.clone())));
        let job = forking_at_once(3);
        let report = portfolio::solve(&cnf, Job { proof, options: job.options.with("gauss=false"), ..job });
        assert_eq!(report.unwrap().statistics.structure_refutations, 1);
        let (bytes, largest) = (gauge.stream.bytes(), gauge.largest.load(Relaxed));
        assert!(largest < 5 << 20 && bytes.len() > 15 << 20, "{largest} of {} bytes at once", bytes.len());
        bytes
    });
    assert!(first == second, "the proofs differ");
    assert!(drat_forward(&cnf, &first).unwrap().refuted);
}

#[test]
fn rounds_at_any_time_leave_a_proof_that_checks() {
    let mut total = Statistics::default();
    for seed in settings::cases(200) {
        let rng = &mut Rng::with_seed(seed);
        let cnf = match rng.u32(..4) {
            0 => beside_exclusions(in_pieces("tseitin 16 4", seed)),
            1 => in_pieces("php 7 6", seed),
            _ => parities_among_clauses(rng),
        };
        let options = settings::random(rng).with("lucky=false walk=false parity=true least-effort=10000");
        let options = options.with(&format!("round-spacing={}", rng.u32(..40)));
        let job = Job { options, threads: rng.usize(1..4), deterministic: true, ..Job::default() };
        total.absorb(&solve_checked(&cnf, job, seed).0.statistics);
    }
    let found = [total.structure_refutations, total.structure_clauses];
    assert!(found.iter().all(|&count| count > 10), "{found:?}");
}

#[test]
fn fresh_variables_keep_to_the_stride() {
    let techniques: [fn(&mut Task) -> Findings; 2] = [counting::run, parity::run];
    for (recipe, technique) in ["php 6 5", "tseitin 10 4"].into_iter().zip(techniques) {
        let (cnf, stream) = (generate::cnf(recipe).unwrap(), MemoryStream::default());
        let mut proof = Tracer::new(Format::TextDrat, Box::new(stream.clone()));
        let task = Task::new(&cnf, Some(&mut proof), Budget::new(1 << 30, &Stop::default()));
        let mut task = Task { variables: 100, stride: 3, ..task };
        assert!(technique(&mut task).refuted, "{recipe}");
        let next = task.variables;
        proof.finish(true).unwrap();
        let text = String::from_utf8(stream.bytes()).unwrap();
        let numbers = text.split_whitespace().filter_map(|word| word.trim_start_matches('-').parse().ok());
        let fresh: BTreeSet<usize> = numbers.filter(|&number| number > cnf.variables()).collect();
        assert!(fresh.len() > 10, "{recipe}");
        assert_eq!(fresh, (101..=next).step_by(3).collect(), "{recipe}");
    }
}
