//! The lines that are no clauses. Each function reads what follows the word that shows its kind.

use super::{ExtendedProblem, Query};
use crate::cnf::Lit;
use crate::dimacs::blocks::Clauses;
use crate::dimacs::problem::{Error, Problem};
use crate::dimacs::scanner::{Number, Scanner, Word};
use crate::formula::{Comparison, Constraint, Sum};

/// Stands for a number that is too large. No [`Sum`] takes it, so it ends as an overflow error.
const OUT_OF_RANGE: i64 = i64::MIN;

/// `a 1 -2 0` of iCNF asks about the clauses above it.
pub(super) fn query(scanner: &mut Scanner, clauses: &Clauses) -> Result<Query, Error> {
    if clauses.is_open() {
        return Err(scanner.error(ExtendedProblem::QueryInClause.into()));
    }
    let mut assumptions = Vec::new();
    while let Some(word) = scanner.word_in_line()? {
        match literal(&word, scanner)? {
            Some(lit) => assumptions.push(lit),
            None => return Ok(Query { clauses: clauses.ends.len(), assumptions }),
        }
    }
    Err(scanner.error(ExtendedProblem::OpenQuery.into()))
}

/// `x1 -2 3 0` of CryptoMiniSat, whose first number may be `glued` to the `x`.
pub(super) fn xor(glued: &[u8], scanner: &mut Scanner) -> Result<Constraint, Error> {
    let first = (!glued.is_empty()).then(|| Word::at_start_of(glued));
    literals_up_to_zero(first, scanner).map(Constraint::Xor)
}

/// `k 2 1 -2 3 0` of KNF: at least 2 of the literals.
pub(super) fn klause(scanner: &mut Scanner) -> Result<Constraint, Error> {
    let word = scanner.word_in_line()?;
    let bound = bound(word, scanner)?;
    let terms = literals_up_to_zero(None, scanner)?.into_iter().map(|lit| (1, lit));
    sum(terms.collect(), Comparison::AtLeast, bound, scanner)
}

/// `1 -2 3 <= 2` of MiniCard, whose literals have been read as an open clause.
pub(super) fn count(
    relation: &Word,
    scanner: &mut Scanner,
    clauses: &mut Clauses,
) -> Result<Constraint, Error> {
    let start = clauses.ends.last().map_or(0, |&end| end as usize);
    compared(clauses.literals.drain(start..).map(|lit| (1, lit)).collect(), relation, scanner)
}

/// `w 2*1 3*-2 <= 4` of PySAT.
pub(super) fn weighted_sum(scanner: &mut Scanner) -> Result<Constraint, Error> {
    let mut terms = Vec::new();
    loop {
        let word = scanner.word_in_line()?;
        if let Some(relation) = word.filter(|word| matches!(word.bytes(), [b'<' | b'>' | b'=', ..])) {
            return compared(terms, &relation, scanner);
        }
        let mut parts = word.iter().flat_map(|word| word.bytes().splitn(2, |&byte| byte == b'*'));
        let weight = parts.next().and_then(integer);
        let lit = parts.next().map(|part| literal(&Word::at_start_of(part), scanner)).transpose()?.flatten();
        terms.push(
            weight.zip(lit).ok_or_else(|| expected("a term such as 3*-7, or a relation", word, scanner))?,
        );
    }
}

/// Reads the bound, which may be glued to the `relation`.
fn compared(terms: Vec<(i64, Lit)>, relation: &Word, scanner: &mut Scanner) -> Result<Constraint, Error> {
    let length = relation.bytes().iter().take_while(|byte| b"<>=".contains(byte)).count();
    let (symbol, glued) = relation.bytes().split_at(length);
    let (comparison, offset) = match symbol {
        b"<=" => (Comparison::AtMost, 0),
        b"<" => (Comparison::AtMost, -1),
        b">=" => (Comparison::AtLeast, 0),
        b">" => (Comparison::AtLeast, 1),
        b"=" => (Comparison::Exactly, 0),
        _ => return Err(expected("one of <=, >=, =, < and >", Some(*relation), scanner)),
    };
    let word = if glued.is_empty() { scanner.word_in_line()? } else { Some(Word::at_start_of(glued)) };
    let written = bound(word, scanner)?;
    let inclusive = if written == OUT_OF_RANGE { written } else { written + offset };
    let constraint = sum(terms, comparison, inclusive, scanner)?;
    // A 0 after the bound is a habit, and must not become an empty clause.
    let mut next = scanner.word_in_line()?;
    if next.is_some_and(|word| word.is("0")) {
        next = scanner.word_in_line()?;
    }
    match next {
        Some(word) if !word.is_comment() => Err(expected("the end of the line", next, scanner)),
        _ => scanner.skip_line().map(|()| constraint),
    }
}

pub(super) fn sum(
    terms: Vec<(i64, Lit)>,
    comparison: Comparison,
    bound: i64,
    scanner: &Scanner,
) -> Result<Constraint, Error> {
    let sum =
        Sum::new(terms, comparison, bound).ok_or_else(|| scanner.error(ExtendedProblem::Overflow.into()));
    sum.map(Constraint::Sum)
}

fn bound(word: Option<Word>, scanner: &Scanner) -> Result<i64, Error> {
    word.and_then(|word| integer(word.bytes()))
        .ok_or_else(|| expected("a whole number as the bound", word, scanner))
}

/// A magnitude of `i64::MAX` or more gives [`OUT_OF_RANGE`].
pub(super) fn integer(bytes: &[u8]) -> Option<i64> {
    let digits = bytes.strip_prefix(b"-").or(bytes.strip_prefix(b"+")).unwrap_or(bytes);
    let magnitude =
        i64::try_from(Word::at_start_of(digits).count()?).ok().filter(|&magnitude| magnitude < i64::MAX);
    Some(magnitude.map_or(OUT_OF_RANGE, |magnitude| if bytes[0] == b'-' { -magnitude } else { magnitude }))
}

/// As in a clause, the end of a line means nothing.
fn literals_up_to_zero(mut first: Option<Word>, scanner: &mut Scanner) -> Result<Vec<Lit>, Error> {
    let (mut literals, line) = (Vec::new(), scanner.line());
    while let Some(word) = if first.is_some() { first.take() } else { scanner.word()? } {
        if word.split_at_comment().is_some_and(|(zero, comment)| zero.is("0") && comment.is_comment()) {
            return scanner.skip_line().map(|()| literals);
        }
        match literal(&word, scanner)? {
            Some(lit) => literals.push(lit),
            None => return Ok(literals),
        }
    }
    Err(scanner.error_at(line, ExtendedProblem::OpenConstraint("0").into()))
}

/// `None` for a zero.
fn literal(word: &Word, scanner: &Scanner) -> Result<Option<Lit>, Error> {
    match word.number() {
        Some(Number::Literal(lit)) => Ok(Some(lit)),
        Some(Number::Zero) => Ok(None),
        Some(Number::PastLimit) => Err(scanner.error(Problem::VariablePastLimit(word.to_string()))),
        None => Err(scanner.error(Problem::BadLiteral(word.to_string()))),
    }
}

pub(super) fn expected(expected: &'static str, found: Option<Word>, scanner: &Scanner) -> Error {
    let found = found.map_or_else(|| "the end of the line".to_owned(), |word| format!("'{word}'"));
    scanner.error(ExtendedProblem::Expected { expected, found }.into())
}
