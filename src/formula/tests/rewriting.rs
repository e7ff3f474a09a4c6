//! Simplification, normal forms and renaming keep a formula's meaning.

use crate::cnf::normalize;
use crate::cnf::{Cnf, Lit, Var};
use crate::formula::{Encoding, Form, Formula, Kind, Polarity, Renaming, clean_up};
use fastrand::Rng;

use super::random::{projected_table, samples, table_of};
use super::table;

const LIMIT: usize = 100_000;

#[test]
fn single_steps_end_where_simplification_does() {
    for sample in samples(4, 1000, 8) {
        let (mut graph, formula) = sample.parse();
        let value = |atom: Var| (atom.index() >= 3).then_some(atom.index() == 3);
        let mut current = graph.substitute(formula, |atom| value(atom).map(Formula::constant));
        let meaning = table(&graph, current);
        while let Some(step) = graph.simplification_step(current) {
            assert!(graph.at(current, &step.position).is_some());
            assert_eq!(table(&graph, step.result), meaning, "{} in {}", step.rule, sample.text);
            current = step.result;
        }
        assert_eq!(current, graph.restrict(formula, value), "{}", sample.text);
        assert_eq!(current.as_constant(), graph.values(&[formula], value)[&formula]);
        assert!(
            graph.subformulas(&[current]).iter().all(|&part| part == current || part.as_constant().is_none())
        );
    }
}

#[test]
fn a_formula_is_monotonic_in_its_pure_atoms() {
    let mut pure_atoms = 0;
    for sample in samples(5, 500, 6) {
        let (mut graph, formula) = sample.parse();
        for (pure, polarity) in graph.atom_polarities(&[formula]) {
            if polarity != Polarity::Both {
                let best =
                    graph.restrict(formula, |atom| (atom == pure).then_some(polarity == Polarity::Positive));
                assert_eq!(sample.table & !table(&graph, best), 0, "{}", sample.text);
                pure_atoms += 1;
            }
        }
    }
    assert!(pure_atoms > 300, "{pure_atoms}");
}

#[test]
fn every_stage_of_a_basic_form_is_equivalent() {
    for sample in samples(6, 500, 5) {
        for form in [Form::Cnf, Form::Dnf, Form::AdvancedCnf(None)] {
            let (mut graph, formula) = sample.parse();
            let nnf = graph.nnf(formula, form, LIMIT).unwrap();
            assert!(
                nnf.stages.iter().all(|stage| table(&graph, stage.after) == sample.table),
                "{}",
                sample.text
            );
            assert!(graph.subformulas(&[nnf.formula]).into_iter().all(|part| {
                graph.as_literal(part).is_some()
                    || matches!(graph.kind(part), Kind::And | Kind::Or | Kind::Constant(_))
            }));
            let clauses = nnf.distribute_and_clean_up(&graph, LIMIT).unwrap();
            let found = table_of(|row| {
                let is_true = |lit: &Lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive();
                match form {
                    Form::Dnf => clauses.clauses().any(|term| term.iter().all(is_true)),
                    _ => clauses.clauses().all(|clause| clause.iter().any(is_true)),
                }
            });
            assert_eq!(found, sample.table, "{form:?} of {}", sample.text);
        }
    }
}

#[test]
fn renaming_keeps_the_models() {
    for sample in samples(7, 300, 5) {
        for renaming in [Renaming::Tseytin, Renaming::PlaistedGreenbaum, Renaming::Obvious] {
            let (mut graph, formula) = sample.parse();
            let nnf = graph.nnf(formula, Form::AdvancedCnf(Some(renaming)), LIMIT).unwrap();
            let clauses = nnf.distribute(&graph, LIMIT).unwrap();
            assert_eq!(projected_table(&clauses, &[]), sample.table, "{renaming:?} of {}", sample.text);
        }
    }
}

#[test]
fn encoding_gives_the_clauses_that_the_stages_give() {
    // The encoder numbers fresh names as it meets them, so only the atoms can be compared.
    let outline = |cnf: Cnf, atoms: usize| {
        let blurred = |lit: &Lit| (lit.var().index().min(atoms), lit.is_positive());
        let mut clauses: Vec<Vec<_>> =
            cnf.clauses().map(|clause| clause.iter().map(blurred).collect()).collect();
        clauses.iter_mut().for_each(|clause| clause.sort_unstable());
        clauses.sort_unstable();
        clauses
    };
    for sample in samples(9, 500, 6) {
        for (encoding, renaming) in
            [(Encoding::Distribute, None), (Encoding::Obvious, Some(Renaming::Obvious))]
        {
            let (mut graph, formula) = sample.parse();
            let (atoms, direct) = (graph.atom_count(), graph.encode(&[formula], encoding).unwrap());
            let nnf = graph.nnf(formula, Form::AdvancedCnf(renaming), LIMIT).unwrap();
            let staged = nnf.distribute_and_clean_up(&graph, LIMIT).unwrap();
            assert_eq!(outline(direct, atoms), outline(staged, atoms), "{encoding:?} of {}", sample.text);
        }
    }
}

#[test]
fn clean_up_keeps_exactly_the_minimal_clauses() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..500 {
        let clause =
            |_| (0..rng.usize(1..5)).map(|_| rng.i32(1..7) * (2 * rng.i32(0..2) - 1)).collect::<Vec<_>>();
        let cnf = Cnf::from_dimacs((0..20).map(clause));
        let mut all: Vec<Vec<Lit>> = cnf.clauses().map(<[Lit]>::to_vec).collect();
        all.retain_mut(normalize);
        let is_subsumed = |index: usize| {
            let is_subset = |other: usize| all[other].iter().all(|lit| all[index].contains(lit));
            (0..all.len())
                .any(|other| is_subset(other) && (all[other].len(), other) < (all[index].len(), index))
        };
        let expected = (0..all.len()).filter(|&index| !is_subsumed(index)).map(|index| &all[index][..]);
        assert_eq!(clean_up(&cnf).clauses().collect::<Vec<_>>(), expected.collect::<Vec<_>>());
    }
}

#[test]
fn clean_up_gives_way_before_it_turns_quadratic() {
    let mut rng = Rng::with_seed(15);
    let minimal: Vec<Vec<i32>> = (0..30_000).map(|_| rng.choose_multiple(1..=60, 30)).collect();
    let subsumed: Vec<Vec<i32>> = minimal[..500].iter().map(|clause| [&clause[..], &[61]].concat()).collect();
    let cleaned = clean_up(&Cnf::from_dimacs(minimal.iter().chain(&subsumed)));
    let lengths: Vec<usize> = cleaned.clauses().map(<[Lit]>::len).collect();
    let (kept, rest) = lengths.split_at(minimal.len());
    assert!(kept.iter().all(|&length| length == 30) && !rest.is_empty());
}
