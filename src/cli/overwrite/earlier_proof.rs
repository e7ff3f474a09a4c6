//! Tells whether a file holds a proof, whole or cut short: DRAT, LRAT or FRAT as text or binary, SR or
//! VeriPB, compressed or not.
//!
//! Invariant: one step that fits no format makes the file something else, within the part that is read.

use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::formula::Aiger;
use crate::input::Input;

/// This much is always read. A text is read further only while it could still be a list of clauses.
const SAMPLE_BYTES: usize = 1 << 16;
/// A longer line is judged as if the file were cut short there.
const MAX_LINE_BYTES: u64 = 1 << 24;
/// Seven bits of a 64-bit number go in a byte.
const MAX_NUMBER_BYTES: usize = 10;
pub const VERIPB_HEADER: &[u8] = b"pseudo-Boolean proof";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    /// The start of a proof, which could as well be clauses without a header, or a word.
    Possible,
    /// The same, but with a sign that is rare in anything else.
    Likely,
    Certain,
}

pub fn likeness(path: &Path) -> Likeness {
    let mut sample = Vec::new();
    let read = Input::open(Some(path)).and_then(|mut input| {
        input.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut sample).map(|_| input)
    });
    match (read, &sample[..]) {
        (Err(error), _) if error.kind() != io::ErrorKind::UnexpectedEof => Likeness::None,
        // A compressed proof without a step, or one whose writer was killed within the first block.
        (_, []) => Likeness::Likely,
        (_, start) if start.starts_with(VERIPB_HEADER) => Likeness::Certain,
        (_, start) if VERIPB_HEADER.starts_with(start) => Likeness::Possible,
        (_, start) if is_binary_proof(start) => {
            if start.contains(&0) {
                Likeness::Certain
            } else {
                Likeness::Possible
            }
        }
        (Ok(rest), start) => of_text(start.chain(rest)),
        (Err(_), start) => of_text(start),
    }
}

fn is_binary_proof(sample: &[u8]) -> bool {
    // Each format as the letters that open its steps, and how many lists an addition has.
    let formats: [(&[u8], usize); 3] = [(b"ad", 1), (b"ad", 2), (b"oadfrlt", 1)];
    let has_control = sample.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let is_wide_text = sample.len() > 3 && sample[1] == 0 && sample[3] == 0;
    has_control
        && !is_wide_text
        && !Aiger::has_header(sample)
        && formats
            .iter()
            .any(|&(letters, lists)| letters[..2].contains(&sample[0]) && has_steps(sample, letters, lists))
}

fn has_steps(sample: &[u8], letters: &[u8], lists_in_addition: usize) -> bool {
    let has_short_numbers =
        |list: &[u8]| list.split(|byte| byte & 0x80 == 0).all(|number| number.len() < MAX_NUMBER_BYTES);
    let mut lists = sample.split(|&byte| byte == 0).peekable();
    while let Some(list) = lists.next() {
        let Some(letter) = list.first() else { return lists.peek().is_none() };
        let hints = if *letter == b'a' && lists_in_addition == 2 { lists.next() } else { None };
        if !letters.contains(letter) || !has_short_numbers(list) || !hints.is_none_or(has_short_numbers) {
            return false;
        }
    }
    true
}

fn of_text(mut text: impl BufRead) -> Likeness {
    let (mut likeness, mut line, mut length) = (Likeness::None, Vec::new(), 0);
    while likeness != Likeness::Certain || length < SAMPLE_BYTES {
        line.clear();
        // What a damaged end leaves of the line is judged like any torn line.
        text.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).ok();
        length += line.len();
        let is_last = !line.ends_with(b"\n");
        let words: Vec<&[u8]> = super::words(&line).collect();
        let of_line = match words[..] {
            // A proof on standard output has the solver's other lines around it.
            [] | [b"c", ..] | [b"s", _] => likeness,
            _ if let Some(step) = of_step(&words) => step,
            _ if is_last && is_torn_step(&words) && likeness == Likeness::None => Likeness::Possible,
            _ if is_last && is_torn_step(&words) => Likeness::Likely,
            _ => return Likeness::None,
        };
        likeness = likeness.max(of_line);
        if is_last {
            break;
        }
    }
    likeness
}

/// How much a whole line of a text proof says, or `None` if it is no such line.
fn of_step(words: &[&[u8]]) -> Option<Likeness> {
    let numbers = |words: &[&[u8]]| -> Option<Vec<i64>> {
        let (&last, words) = words.split_last()?;
        let numbers = words.iter().map(|word| str::from_utf8(word).ok()?.parse().ok());
        numbers.collect::<Option<_>>().filter(|_| last == b"0")
    };
    match words {
        [b"o", b"proof", _] => Some(Likeness::Certain),
        [b"d" | b"o" | b"f" | b"r" | b"t", rest @ ..] => numbers(rest).map(|_| Likeness::Certain),
        [b"a", rest @ ..] => rest
            .split(|&word| word == b"l")
            .try_fold(Likeness::Possible, |likeness, list| numbers(list).map(|_| likeness)),
        [number, b"d", rest @ ..] => numbers(&[number, b"0"]).and(numbers(rest)).map(|_| Likeness::Certain),
        _ => of_addition(&numbers(words)?),
    }
}

/// `numbers` is a line without its final zero.
fn of_addition(numbers: &[i64]) -> Option<Likeness> {
    let Some(&first) = numbers.first() else { return Some(Likeness::Likely) };
    match numbers.iter().position(|&number| number == 0) {
        // In SR, the first literal also opens each of the two parts of the witness.
        None if numbers.iter().filter(|&&number| number == first).count() >= 3 => Some(Likeness::Likely),
        None => Some(Likeness::Possible),
        // In LRAT, the first number is the clause's own, and its hints are earlier ones.
        Some(end) => {
            let hints = &numbers[end + 1..];
            let is_lrat =
                first > 0 && hints.iter().all(|&hint| hint != 0 && hint.unsigned_abs() < first as u64);
            is_lrat.then_some(if hints.is_empty() { Likeness::Possible } else { Likeness::Certain })
        }
    }
}

fn is_torn_step(words: &[&[u8]]) -> bool {
    words.iter().all(|word| is_number(word) || matches!(word, [b'a' | b'd' | b'o' | b'f' | b'r' | b'l']))
}

/// A lone minus sign counts, since a file may be cut short after it.
pub fn is_number(word: &[u8]) -> bool {
    word.strip_prefix(b"-").unwrap_or(word).iter().all(u8::is_ascii_digit)
}
