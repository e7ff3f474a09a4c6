//! Written derivations: each step that is accepted must follow, and each verdict must be true.
//!
//! An input is a derivation, and may go on with `@` and the formulas that it is about.

use super::oracles;
use crate::formula::{Form, Formula, Graph, Renaming};
use crate::textbook::{self, Error, Exercise, Explanation, Output, Rule, Shape, Verdict};

/// In symbols of work. It is low, so that no input stalls the fuzzer.
const LIMIT: usize = 50_000;
/// Of the truth table, which is tried in full up to this size.
const MOST_ROWS: u64 = 64;

pub fn check(bytes: &[u8]) {
    let (text, exercise) = match oracles::split(bytes, b'@') {
        Some((text, about)) => (text, exercise(&String::from_utf8_lossy(about))),
        None => (bytes, None),
    };
    let form = if bytes.ends_with(b" ") { Form::Cnf } else { Form::AdvancedCnf(Some(Renaming::Obvious)) };
    let check = |text| textbook::check_derivation(text, exercise.clone().map(|it| (it, form)), LIMIT);
    let explanation = match check(text) {
        Ok(explanation) => explanation,
        Err(Error::Internal(cause)) => panic!("{cause}"),
        Err(Error::Limit | Error::Rejected(_)) => return,
    };
    check_steps(&explanation);
    if let Some(exercise) = &exercise {
        check_verdict(exercise, explanation.verdict.unwrap());
    }
    for output in [Output::Dot, Output::Svg, Output::Latex, Output::Json] {
        assert!(!matches!(textbook::render(&explanation, output), Err(Error::Internal(_))));
    }
    let printed = textbook::render(&explanation, Output::Text).unwrap();
    match check(printed.as_bytes()) {
        Ok(again) => assert_eq!(again.verdict, explanation.verdict),
        Err(error) => assert_eq!(error, Error::Limit, "{printed}"),
    }
}

fn exercise(text: &str) -> Option<Exercise> {
    let mut graph = Graph::default();
    let document = graph.parse(text).ok()?;
    let mut formulas = document.formulas();
    formulas.extend(document.goal.map(|goal| graph.not(goal.formula)));
    Some(Exercise { graph, formulas, negates_goal: document.goal.is_some() })
}

/// The value of `formula` in the first rows of its truth table.
fn column(graph: &Graph, formula: Formula) -> impl Iterator<Item = bool> {
    let rows = 0..MOST_ROWS.min(1 << graph.atom_count().min(63));
    rows.map(move |row| graph.evaluate(formula, oracles::assignment(row)))
}

fn check_steps(explanation: &Explanation) {
    let Shape::Derivation(steps) = &explanation.sections[0].shape else { panic!("it is no derivation") };
    let mut graph = Graph::default();
    let formulas: Vec<Formula> =
        steps.iter().map(|step| graph.parse_formula(&step.formula).unwrap()).collect();
    let mut claims = Vec::new();
    for (step, &formula) in steps.iter().zip(&formulas).filter(|(step, _)| step.rule != Rule::Assumption) {
        let cited = steps.iter().zip(&formulas).filter(|(other, _)| step.premises.contains(&other.number));
        let premises = graph.and(&cited.map(|(_, &premise)| premise).collect::<Vec<_>>());
        claims.push(graph.implies(premises, formula));
    }
    let all = graph.and(&claims);
    assert!(column(&graph, all).all(|holds| holds));
}

fn check_verdict(exercise: &Exercise, verdict: Verdict) {
    assert!(matches!(verdict, Verdict::Valid | Verdict::Unsatisfiable));
    let mut graph = exercise.graph.clone();
    let all = graph.and(&exercise.formulas);
    let expected = verdict == Verdict::Valid && !exercise.negates_goal;
    assert!(column(&graph, all).all(|value| value == expected));
}
