//! What one seed stands for: a formula, the way to solve it, and who checks the proof.

use std::fs::File;
use std::path::Path;

use crate::cnf::Cnf;
use crate::portfolio::Options;
use crate::proof::Format;
use crate::{dimacs, generate};
use fastrand::Rng;

use super::judge::Checker;
use crate::engine::gauss;
use crate::engine::tests::{formulas, settings};
use crate::structure::counting::tests::families as counting;
use crate::structure::parity::tests::circuits;
use crate::structure::symmetry::tests::planted;

pub struct Case {
    pub seed: u64,
    pub family: &'static str,
    pub cnf: Cnf,
    pub options: Options,
    pub threads: usize,
    pub deterministic: bool,
    pub format: Option<Format>,
    /// DRAT and LRAT are checked in process too.
    pub outside: Option<Checker>,
}

impl Case {
    /// A case whose checker is not among `checkers` writes DRAT in place of its format.
    pub fn draw(seed: u64, checkers: &[Checker]) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let threads = match rng.u32(..100) {
            0..60 => 1,
            60..85 => 2,
            85..97 => rng.usize(3..=4),
            _ => rng.usize(5..=16),
        };
        let (family, mut cnf) = formula(rng, threads);
        let options = options(rng, threads);
        // Outside checkers are drawn seldom: starting one takes as long as several cases, and `rate` as dozens.
        let drat = Some(if rng.bool() { Format::BinaryDrat } else { Format::TextDrat });
        let lrat = Some(Format::Lrat { binary: rng.bool(), rat: rng.u32(..4) > 0 });
        let (format, outside) = match rng.u32(..1000) {
            0..3 => (drat, Some(Checker::Rate)),
            3..103 => (Some(Format::Veripb), Some(Checker::Veripb)),
            103..133 => (Some(Format::Sr), Some(Checker::DsrTrim)),
            133..143 => (lrat, Some(Checker::CakeLpr)),
            143..480 => (lrat, None),
            480..540 => (Some(Format::Sr), None),
            540..740 => (None, None),
            _ => (drat, None),
        };
        let mut is_checkable = outside.is_none_or(|checker| checkers.contains(&checker));
        if outside == Some(Checker::DsrTrim) {
            // dsr-trim fails on tautologies and on fewer than two clauses, whatever the proof.
            cnf = without_tautologies(&cnf);
            is_checkable &= cnf.len() >= 2;
        } else if outside == Some(Checker::Rate) {
            // rate can fail an assertion of its own on a formula with an empty clause, whatever the proof.
            is_checkable &= cnf.clauses().all(|clause| !clause.is_empty());
        }
        let (format, outside) = if is_checkable { (format, outside) } else { (drat, None) };
        Self { seed, family, cnf, options, threads, deterministic: rng.bool(), format, outside }
    }

    pub fn write_formula(&self, path: &Path) {
        dimacs::write(File::create(path).unwrap(), &self.cnf).unwrap();
    }

    /// Writes the formula to a file that stays, and returns the command that solves it the same way.
    pub fn save(&self) -> String {
        let path = format!("{}/tercel-campaign-{}", std::env::temp_dir().display(), self.seed);
        self.write_formula(Path::new(&format!("{path}.cnf")));
        let mut words =
            vec![format!("tercel {path}.cnf -j {} --seed {}", self.threads, self.options.engine.seed)];
        words.extend(self.deterministic.then(|| "--deterministic".to_owned()));
        words.extend(self.format.map(|format| {
            let flags = match format {
                Format::BinaryDrat => "drat",
                Format::TextDrat => "drat --no-binary",
                Format::Lrat { binary: true, rat: true } => "lrat",
                Format::Lrat { binary: false, rat: true } => "lrat --no-binary",
                Format::Lrat { binary: true, rat: false } => "lrat --rup-only",
                Format::Lrat { binary: false, rat: false } => "lrat --rup-only --no-binary",
                Format::Sr => "sr",
                Format::Veripb => "veripb",
            };
            format!("--force --proof {path}.proof --proof-format {flags}")
        }));
        words.extend(self.options.changes().iter().map(|change| format!("--set {change}")));
        words.join(" ")
    }
}

fn options(rng: &mut Rng, threads: usize) -> Options {
    let mut options = settings::random(rng);
    // Local search on an unsatisfiable formula uses all that it is given, which can be the time of ten cases.
    options.engine.walk_effort = options.engine.walk_effort.min(20_000 / options.engine.least_effort.max(1));
    if rng.u32(..6) > 0 {
        options.local_search_effort = 0;
    }
    // Otherwise most of these formulas are decided before the workers have shared a clause.
    if threads > 1 && rng.u32(..4) > 0 {
        (options.solo_effort, options.engine.lucky, options.engine.preprocess) = (0, false, false);
        (options.counting, options.parity) = (options.counting && rng.bool(), options.parity && rng.bool());
    }
    options
}

fn formula(rng: &mut Rng, threads: usize) -> (&'static str, Cnf) {
    match rng.u32(..100) {
        0..10 => ("counting", Cnf::from_dimacs(counting::near_miss(0, rng).clauses)),
        10..20 => ("symmetric", planted::sample(rng.u64(..))),
        20..28 => ("parity", parity(rng)),
        28..34 => ("random", random(rng)),
        34..39 => ("disguised", disguised(rng)),
        39 => ("hashed", gauss::tests::hashed(rng)),
        kind => {
            let least = if threads > 1 { 10 } else { 3 };
            let size = if kind < 97 { rng.usize(least..18) } else { rng.usize(18..32) };
            ("engine", formulas::any(rng, size))
        }
    }
}

/// A Tseitin formula, often with a few mutations.
fn parity(rng: &mut Rng) -> Cnf {
    let (vertices, degree, seed) = (2 * rng.u32(3..=5), rng.u32(3..=4), rng.u32(..));
    let charges = if rng.u32(..4) == 0 { "--satisfiable" } else { "" };
    let cnf = generate::cnf(&format!("tseitin {vertices} {degree} {charges} --seed {seed}")).unwrap();
    let clauses = cnf.clauses().map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect()).collect();
    mutated(counting::Formula { variables: cnf.variables() as i32, clauses }, rng)
}

/// Structure that shows only in windows, or after simplification.
fn disguised(rng: &mut Rng) -> Cnf {
    let whole = match rng.u32(..3) {
        0 => Cnf::from_dimacs(counting::near_miss(0, rng).clauses),
        1 => parity(rng),
        _ => {
            let clauses = circuits::linear_miter(rng.i32(3..12), rng.usize(1..3), rng);
            let variables = Cnf::from_dimacs(clauses.clone()).variables() as i32;
            mutated(counting::Formula { variables, clauses }, rng)
        }
    };
    formulas::cut(rng, &whole)
}

fn mutated(mut formula: counting::Formula, rng: &mut Rng) -> Cnf {
    (0..rng.usize(..3)).for_each(|_| formula.mutate(rng));
    Cnf::from_dimacs(formula.shuffled(rng).clauses)
}

/// Uniform 3-SAT at the threshold, which is what lookahead and local search on the input wait for.
fn random(rng: &mut Rng) -> Cnf {
    let variables = rng.u32(20..50);
    generate::cnf(&format!("random 3 {variables} {} --seed {}", variables * 9 / 2, rng.u32(..))).unwrap()
}

fn without_tautologies(cnf: &Cnf) -> Cnf {
    let mut rest = Cnf::new(cnf.variables());
    let kept = cnf.clauses().filter(|clause| clause.iter().all(|&lit| !clause.contains(&!lit)));
    kept.for_each(|clause| rest.push(clause));
    rest
}
