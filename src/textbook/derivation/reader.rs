//! Reads the lines of a derivation: `NUMBER. FORMULA by RULE PREMISES on ATOM`.
//!
//! Invariant: a line is passed over only if it is blank, a comment, or part of a printed verdict.

use std::borrow::Cow;

use super::Rule;
use crate::formula::leading_name;

/// A step whose formula is not yet parsed.
pub(super) struct Line<'a> {
    pub number: usize,
    /// The whole line up to the end of the formula, with blanks in place of the number.
    pub formula: String,
    pub rule: Rule,
    pub premises: Vec<usize>,
    pub atom: Option<Cow<'a, str>>,
}

/// Each step or the cause of its rejection, with its line in the file.
pub(super) fn read(text: &str) -> impl Iterator<Item = (usize, Result<Line<'_>, String>)> {
    let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
    let mut has_verdict = false;
    (1..).zip(lines).filter_map(move |(at, whole)| {
        let line = without_comment(whole);
        has_verdict |= is_verdict(line);
        let is_skipped = is_filler(line) || (has_verdict && is_model_line(whole));
        (!is_skipped).then(|| (at, step(line)))
    })
}

fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |&(offset, character): &(usize, char)| {
        is_quoted ^= character == '"';
        !is_quoted && (matches!(character, '%' | '#') || line[offset..].starts_with("//"))
    };
    let start = line.char_indices().find(starts_comment).map_or(line.len(), |(offset, _)| offset);
    line[..start].trim_end()
}

fn is_filler(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    is_verdict(line) || matches!(words[..], [] | [_, "=", "0" | "1"])
}

fn is_verdict(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().take(4).collect();
    matches!(words[..], ["s", "SATISFIABLE" | "UNSATISFIABLE" | "VALID" | "VERIFIED"] | ["s", "NOT", "VALID"])
}

/// A model's names are printed without quotes, so they may hold blanks and the signs that start a comment.
/// A line that starts with a digit could be a step, and is not skipped.
fn is_model_line(line: &str) -> bool {
    let line = line.trim_end();
    (line.ends_with(" = 0") || line.ends_with(" = 1"))
        && !line.trim_start().starts_with(|first: char| first.is_ascii_digit())
}

fn step(line: &str) -> Result<Line<'_>, String> {
    let start = line.trim_start();
    let (digits, rest) = start.split_at(start.find(|it: char| !it.is_ascii_digit()).unwrap_or(start.len()));
    let (Ok(number), Some(rest)) = (digits.parse(), rest.strip_prefix(['.', ')', ':'])) else {
        return Err("expected a step, such as `3. q by modus ponens 1, 2`".to_owned());
    };
    let rejected = |cause: &str| format!("step {number}: {cause}");
    let (formula, justification) =
        split_at_by(rest).ok_or_else(|| rejected("expected `by` and a rule after the formula"))?;
    let (rule, premises, atom) = parse_justification(justification).map_err(|cause| rejected(&cause))?;
    let formula = " ".repeat(line[..line.len() - rest.len()].chars().count()) + formula;
    Ok(Line { number, formula, rule, premises, atom: atom.map(atom_name) })
}

/// The name that `text` spells in formula text. Any other text is taken as a name that lacks its quotes.
fn atom_name(text: &str) -> Cow<'_, str> {
    leading_name(text)
        .filter(|(_, length)| *length == text.len())
        .map_or(Cow::Borrowed(text), |(name, _)| name)
}

/// At the last word `by` that is not quoted and that something follows, since an atom may have that name too.
fn split_at_by(text: &str) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let is_by = |&(start, _): &(usize, &str)| {
        let rest = &text.as_bytes()[start..];
        is_quoted ^= rest[0] == b'"';
        !is_quoted
            && rest.get(..2).is_some_and(|word| word.eq_ignore_ascii_case(b"by"))
            && text[..start].ends_with(char::is_whitespace)
            && text[start + 2..].starts_with(char::is_whitespace)
    };
    let (start, _) = text.rmatch_indices(['b', 'B', '"']).find(is_by)?;
    Some((&text[..start], &text[start + 2..]))
}

fn parse_justification(text: &str) -> Result<(Rule, Vec<usize>, Option<&str>), String> {
    // The atom is all that follows `on`, since a name may hold commas and blanks.
    let end_of_on = text.to_ascii_lowercase().find(" on ").map_or(text.len(), |start| start + " on ".len());
    let (head, atom) = text.split_at(end_of_on);
    let words = head.split(|it: char| it.is_whitespace() || it == ',').chain([atom.trim()]);
    let words: Vec<&str> = words.filter(|it| !it.is_empty()).collect();
    let after_name = |(rule, name): (Rule, &str)| {
        let name: Vec<&str> = name.split(' ').collect();
        let (start, rest) = words.split_at_checked(name.len())?;
        start.iter().zip(name).all(|(word, part)| word.eq_ignore_ascii_case(part)).then_some((rule, rest))
    };
    let (rule, rest) = Rule::ALL
        .into_iter()
        .flat_map(|rule| rule.spellings().map(move |name| (rule, name)))
        .find_map(after_name)
        .ok_or_else(|| format!("expected one of the rules {}", Rule::ALL.map(Rule::name).join(", ")))?;
    let (numbers, atom) = match (rule, rest) {
        (Rule::Resolution | Rule::Factoring | Rule::Cases, [numbers @ .., on, atom])
            if on.eq_ignore_ascii_case("on") =>
        {
            (numbers, Some(*atom))
        }
        (Rule::Cases, _) => return Err("expected the atom, as in `cases 1, 2 on p`".to_owned()),
        _ => (rest, None),
    };
    let premises: Option<Vec<usize>> = numbers.iter().map(|word| word.parse().ok()).collect();
    let expected = ["nothing", "the number of one step", "the numbers of two steps"][rule.premise_count()];
    let premises = premises.filter(|premises| premises.len() == rule.premise_count());
    Ok((rule, premises.ok_or_else(|| format!("expected {expected} after `{}`", rule.name()))?, atom))
}
