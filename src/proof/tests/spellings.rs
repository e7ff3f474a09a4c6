//! Small proofs, word for word.

use super::{TEXT_LRAT, clause, written};
use crate::cnf::{Cnf, Var};
use crate::common::fingerprint;
use crate::proof::{Format, Tracer, Witness};

fn text(format: Format, steps: impl FnOnce(&mut Tracer)) -> String {
    String::from_utf8(written(format, steps).unwrap()).unwrap()
}

/// The steps of a VeriPB proof, without its first line and its last three.
fn veripb(steps: impl FnOnce(&mut Tracer)) -> Vec<String> {
    let lines = Vec::from_iter(text(Format::Veripb, steps).lines().map(str::to_owned));
    lines[1..lines.len() - 3].to_vec()
}

fn square() -> Cnf {
    Cnf::from_dimacs([[1, 2], [1, -2], [-1, 2], [-1, -2]])
}

#[test]
fn lemmas_are_numbered_after_input_clauses_that_come_later() {
    let proof = text(TEXT_LRAT, |tracer| {
        square().clauses().take(2).for_each(|input| tracer.add_input(input));
        tracer.add(&clause(&[1]));
        tracer.delete(&clause(&[2, 1]));
        tracer.sync().unwrap();
        square().clauses().skip(2).for_each(|input| tracer.add_input(input));
        tracer.add(&[]);
        tracer.add_input(&clause(&[3]));
    });
    assert_eq!(proof, "6 1 0 1 2 0\n6 d 1 0\n7 2 0 6 3 0\n8 0 6 7 4 0\n");
}

#[test]
fn untidy_input_clauses_are_replaced_or_deleted() {
    let cnf = Cnf::from_dimacs([&[1, 1, 2][..], &[3, -3], &[2, 1], &[4, 5]]);
    assert_eq!(text(TEXT_LRAT, |tracer| tracer.set_input(&cnf)), "5 1 2 0 1 0\n5 d 1 2 3 0\n");
}

#[test]
fn a_clause_is_written_once_and_deleted_by_its_last_holder() {
    let lemma = clause(&[1, 3]);
    let deleted = |deletions| {
        text(TEXT_LRAT, |tracer| {
            tracer.set_input(&square());
            tracer.add(&lemma);
            tracer.hold(&lemma, 1);
            let mut other = tracer.fork();
            other.add(&lemma);
            (0..deletions).for_each(|_| other.delete(&lemma));
            other.flush();
        })
    };
    assert_eq!(deleted(2), "5 1 3 0 1 2 0\n");
    assert_eq!(deleted(3), "5 1 3 0 1 2 0\n5 d 5 0\n");
}

#[test]
fn a_chain_that_cites_a_missing_clause_is_found_anew() {
    let proof = text(TEXT_LRAT, |tracer| {
        tracer.set_input(&square());
        tracer.add_chain(&clause(&[1]), &[fingerprint(&clause(&[1, 7]))]);
    });
    assert_eq!(proof, "5 1 0 1 2 0\n");
}

#[test]
fn a_guess_gets_its_units_and_loses_its_satisfied_clauses_in_any_order() {
    let cnf = Cnf::from_dimacs([&[4][..], &[1, 2], &[-2, -4, 3], &[-2, -3], &[2, 5]]);
    let proof = |guess: &[usize]| {
        text(TEXT_LRAT, |tracer| {
            tracer.set_input(&cnf);
            let cited = guess.iter().map(|&number| fingerprint(cnf.clause(number - 1)));
            tracer.add_from(&clause(&[1]), &Vec::from_iter(cited));
            assert_eq!(tracer.unexplained_steps(), 0);
        })
    };
    assert_eq!(proof(&[2, 5, 3, 4]), "6 1 0 2 1 3 4 0\n");
    assert_eq!(proof(&[4, 3, 5, 2]), "6 1 0 1 2 3 4 0\n");
}

#[test]
fn only_lrat_gives_hints_to_an_unhinted_step() {
    let steps = |tracer: &mut Tracer| {
        tracer.set_input(&square());
        tracer.add_unhinted(&clause(&[1]));
    };
    assert_eq!(text(Format::TextDrat, steps), "1 0\n");
    assert_eq!(text(TEXT_LRAT, steps), "5 1 0 1 2 0\n");
    assert_eq!(veripb(steps), ["rup 1 x1 >= 1;"]);
}

#[test]
fn a_step_that_the_format_cannot_justify_is_an_error() {
    let outcome = |rat, lemma: &[i32]| {
        written(Format::Lrat { binary: true, rat }, |tracer| {
            tracer.set_input(&Cnf::from_dimacs([[1, 2]]));
            tracer.add_rat(&clause(lemma));
        })
    };
    assert!(outcome(true, &[3, 1]).is_ok());
    assert!(outcome(false, &[3, 1]).is_err());
    assert_eq!(
        outcome(true, &[-1]).unwrap_err().to_string(),
        "internal error: the lemma [-1] does not follow"
    );
}

#[test]
fn raw_veripb_lines_are_counted_and_cite_clauses() {
    let lines = veripb(|tracer| {
        tracer.set_input(&square());
        tracer.add(&clause(&[1, 3]));
        let cited = [clause(&[2, 1]), clause(&[1, 3]), clause(&[1, 4])];
        tracer.add_veripb_citing(
            "@a pol $ $ +;\ndel id @a;\n@b pol $ $ +;\n",
            cited.iter().chain(&cited[1..2]),
        );
        tracer.add_by_veripb(&clause(&[1, 5]), "@b");
        tracer.delete(&clause(&[1, 3]));
        tracer.delete(&clause(&[1, 2]));
    });
    let expected = [
        "rup 1 x1 1 x3 >= 1 : ~ 1 2;",
        "rup 1 x1 1 x4 >= 1 : ~ 1 2;",
        "@a pol 1 -2 +;",
        "del id @a;",
        "@b pol -2 -3 +;",
        "del id -3;",
        "rup 1 x1 1 x5 >= 1 : ~ @b;",
        "del id -5 1;",
    ];
    assert_eq!(lines, expected);
}

#[test]
fn a_renaming_reaches_every_format() {
    let steps = |tracer: &mut Tracer| {
        tracer.set_renaming([9, 19].map(Var::from_index).into(), 29);
        tracer.set_input(&square());
        let mut other = tracer.fork();
        other.add(&clause(&[1, -3]));
        if other.format().has_substitutions() {
            let lemma = clause(&[-4, 1]);
            other.add_redundant(
                &lemma,
                Witness { assigned: &lemma[..1], mapped: &[(lemma[1].var(), lemma[0])] },
            );
        }
        other.flush();
    };
    assert_eq!(text(Format::TextDrat, steps), "10 -30 0\n");
    assert_eq!(text(TEXT_LRAT, steps), "5 10 -30 0 1 2 0\n");
    assert_eq!(text(Format::Sr, steps), "10 -30 0\n-31 10 -31 -31 10 -31 0\n");
    let expected = ["rup 1 x10 1 ~x30 >= 1 : ~ 1 2;", "red 1 ~x31 1 x10 >= 1 : x31 -> 0 x10 -> ~x31;"];
    assert_eq!(veripb(steps), expected);
}
