//! Refutations, judged by the proof checker.

use std::sync::Arc;

use fastrand::Rng;

use super::{Backdoor, Enumerator, Refutation};
use crate::check;
use crate::cnf::{Cnf, Lit, Var};
use crate::common::{Budget, Stop};
use crate::engine::tests::formulas;
use crate::generate;
use crate::proof::{Format, MemoryStream, Tracer};

fn budget(ticks: u64) -> Budget {
    Budget::new(ticks, &Stop::default())
}

/// A backdoor that has no model, if one is found.
fn exhausted(cnf: &Cnf, seed: u64) -> Option<Arc<Backdoor>> {
    let backdoor = Arc::new(Backdoor::find(cnf, seed, &mut budget(1_000_000))?);
    Enumerator::new(Arc::clone(&backdoor), 0, 1).search(1 << 40).is_none().then_some(backdoor)
}

/// Writes the refutation in turns of `ticks`, and checks every lemma. Returns how many there are.
fn refute(cnf: &Cnf, backdoor: Arc<Backdoor>, ticks: u64) -> u64 {
    let stream = MemoryStream::default();
    let mut proof = Tracer::new(Format::BinaryDrat, Box::new(stream.clone()));
    let (inputs, mut refutation) = (backdoor.inputs() as u64, Refutation::new(backdoor));
    while !refutation.advance(&mut proof, &mut budget(ticks)) {}
    proof.finish(true).unwrap();
    let summary = check::drat_forward(cnf, &stream.bytes()).unwrap_or_else(|why| panic!("{why}\n{cnf:?}"));
    assert_eq!((summary.refuted, summary.absent_deletions), (true, 0), "{cnf:?}");
    // The checker may see the conflict before the last lemmas. It never holds more than a path's.
    let (lemmas, deletions) = (summary.lemmas as u64, summary.deletions as u64);
    assert!(lemmas <= refutation.lemmas() && lemmas <= deletions + 1 + inputs * inputs, "{summary:?}");
    refutation.lemmas()
}

/// Writes the refutation as LRAT, whose checker takes nothing but exact antecedents.
fn refute_with_antecedents(cnf: &Cnf, backdoor: Arc<Backdoor>, ticks: u64) {
    let stream = MemoryStream::default();
    let mut proof = Tracer::new(Format::Lrat { binary: true, rat: false }, Box::new(stream.clone()));
    proof.set_input(cnf);
    let mut refutation = Refutation::new(backdoor);
    assert!(!refutation.advance(&mut proof, &mut budget(u64::MAX)));
    // This turn only adds the clauses that units shorten, for which the tracer does search.
    assert!(!refutation.advance(&mut proof, &mut budget(1)));
    let unexplained = proof.unexplained_steps();
    while !refutation.advance(&mut proof, &mut budget(ticks)) {}
    assert_eq!(proof.unexplained_steps(), unexplained, "{cnf:?}");
    proof.finish(true).unwrap();
    check::lrat(cnf, &stream.bytes(), &Stop::default()).unwrap_or_else(|why| panic!("{why}\n{cnf:?}"));
}

#[test]
fn refutations_are_accepted_however_short_the_turns() {
    // By how many subtrees lie on a path.
    let mut counts = [0; 3];
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..40);
        let cnf = formulas::any(rng, size);
        let small =
            Backdoor::find(&cnf, seed, &mut budget(1_000_000)).is_some_and(|found| found.inputs() <= 24);
        let Some(backdoor) = small.then(|| exhausted(&cnf, seed)).flatten() else { continue };
        counts[backdoor.inputs().saturating_sub(1) / 8] += 1;
        refute(&cnf, Arc::clone(&backdoor), 1 << rng.u32(..20));
        refute_with_antecedents(&cnf, backdoor, 1 << rng.u32(..20));
    }
    assert!(counts.iter().all(|&count| count >= 3), "{counts:?}");
}

#[test]
fn antecedents_are_exact_in_circuits_and_in_deep_trees() {
    for recipe in ["multiplier 5 --shuffle 1", "random 3 50 400 --seed 1"] {
        let cnf = generate::cnf(recipe).unwrap();
        refute_with_antecedents(&cnf, exhausted(&cnf, 0).unwrap(), 1000);
    }
}

#[test]
fn veripb_gets_no_antecedents() {
    let (cnf, stream) = (generate::cnf("multiplier 4").unwrap(), MemoryStream::default());
    let mut proof = Tracer::new(Format::Veripb, Box::new(stream.clone()));
    proof.set_input(&cnf);
    let mut refutation = Refutation::new(exhausted(&cnf, 0).unwrap());
    while !refutation.advance(&mut proof, &mut budget(u64::MAX)) {}
    proof.finish(true).unwrap();
    let text = String::from_utf8(stream.bytes()).unwrap();
    assert!(text.contains("\nrup >= 1;\n") && !text.contains(':'), "{text}");
}

#[test]
fn a_miter_takes_no_more_lemmas_than_it_has_values() {
    let cnf = generate::cnf("multiplier 6 --shuffle 1").unwrap();
    assert!(refute(&cnf, exhausted(&cnf, 0).unwrap(), u64::MAX) <= 1 << 12);
}

#[test]
fn a_pruned_subtree_takes_one_lemma() {
    let cnf = generate::cnf("random 3 50 400 --seed 1").unwrap();
    let backdoor = exhausted(&cnf, 0).unwrap();
    assert!(backdoor.inputs() > 30, "{}", backdoor.inputs());
    assert!(refute(&cnf, backdoor, u64::MAX) < 100_000);
}

/// The inputs in the most gates are split on first, and here no conflict needs them.
#[test]
fn inputs_that_no_conflict_needs_add_no_lemmas() {
    let mut cnf = generate::cnf("multiplier 3").unwrap();
    let idle: Vec<Lit> = (0..20).map(|index| Var::from_index(cnf.variables() + index).positive()).collect();
    cnf.declare(cnf.variables() + idle.len());
    let mut wire = idle[0];
    for &input in idle.iter().cycle().skip(1).take(400) {
        let sum = Var::from_index(cnf.variables()).positive();
        [[!sum, wire, input], [!sum, !wire, !input], [sum, !wire, input], [sum, wire, !input]]
            .iter()
            .for_each(|clause| cnf.push(clause));
        wire = sum;
    }
    let backdoor = exhausted(&cnf, 0).unwrap();
    assert!(backdoor.inputs() >= 20, "{}", backdoor.inputs());
    assert!(refute(&cnf, backdoor, u64::MAX) <= 1 << 6);
}

#[test]
fn nothing_is_written_before_the_size_is_known() {
    let cnf = generate::cnf("multiplier 6").unwrap();
    let stream = MemoryStream::default();
    let mut proof = Tracer::new(Format::BinaryDrat, Box::new(stream.clone()));
    let mut refutation = Refutation::new(exhausted(&cnf, 0).unwrap());
    assert!(!refutation.advance(&mut proof, &mut budget(u64::MAX)));
    proof.sync().unwrap();
    assert!(stream.bytes().is_empty());
    let measured = refutation.projected_assignments();
    assert!(refutation.advance(&mut proof, &mut budget(u64::MAX)));
    assert_eq!(refutation.projected_assignments(), measured);
}

/// Wide clauses whose last variable comes last in every order.
#[test]
fn wide_gates_are_compiled_in_linear_time() {
    let (inputs, gates) = (8, 20_000);
    let mut clauses: Vec<Vec<i32>> = Vec::new();
    for gate in inputs + 1..=inputs + gates {
        let (left, right) = (1 - gate, 1 + gate % inputs);
        clauses.extend([vec![-gate, left], vec![-gate, right], vec![gate, -left, -right]]);
    }
    clauses.push((inputs + 1..=inputs + gates).collect());
    let cnf = Cnf::from_dimacs(clauses);
    let mut budget = budget(25 * cnf.literals().len() as u64);
    let found = Backdoor::find(&cnf, 0, &mut budget);
    assert!(found.is_some() && budget.spent() < 100 * cnf.literals().len() as u64, "{budget:?}");
}
