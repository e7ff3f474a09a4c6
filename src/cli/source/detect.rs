//! Tells formula text from DIMACS and OPB.
//!
//! Invariant: one line that only DIMACS could have is enough, wherever it stands, so a broken DIMACS
//! file gets a DIMACS error. No formula has such a line.

use std::io;
use std::path::Path;

use crate::formula::MAX_TEXT_BYTES;
use crate::input::Input;
use memchr::{memchr2_iter, memrchr2};

use crate::cli::file_names;

/// Most files show their format within this much. The sample grows for those that do not.
const FIRST_SAMPLE_BYTES: usize = 1 << 12;

/// How files begin that the DIMACS reader can name, and that no formula begins with.
const FOREIGN_OPENINGS: [&[u8]; 3] = [b"version https://git-lfs", b"* #variable", b"{\\rtf"];

/// The extensions of DIMACS and its relatives, besides those that any command takes for DIMACS.
const RELATED_EXTENSIONS: [&str; 7] = ["icnf", "wcnf", "gcnf", "xcnf", "knf", "xnf", "qdimacs"];

/// Looks ahead in decoded input, and consumes nothing.
pub fn is_dimacs(input: &mut Input) -> io::Result<bool> {
    let name = Path::new(input.name());
    let has_dimacs_name =
        file_names::suggests_dimacs(name) || file_names::has_content_extension(name, &RELATED_EXTENSIONS);
    let (mut length, mut searched) = (FIRST_SAMPLE_BYTES, 0);
    if is_foreign(sample(input, length)?) {
        return Ok(true);
    }
    loop {
        let sample = sample(input, length)?;
        let is_all = sample.len() < length;
        // A line that the sample cuts off could look like what it is not.
        let whole_lines = if is_all { sample.len() } else { memrchr2(b'\n', b'\r', sample).unwrap_or(0) };
        if lines(&sample[searched..whole_lines]).any(is_dimacs_line) {
            return Ok(true);
        } else if is_all {
            return Ok(starts_like_dimacs(sample) || (has_dimacs_name && is_remnant(sample)));
        } else if length > MAX_TEXT_BYTES {
            // Too long for a formula, so any comment will do.
            return Ok(starts_like_dimacs(sample) || matches!(sample.trim_ascii_start(), [b'c' | b'C', ..]));
        }
        (length, searched) = ((4 * length).min(MAX_TEXT_BYTES + 1), whole_lines);
    }
}

/// By the name, the header or the first statement. A pipe with a header is left to the DIMACS reader,
/// which asks for `--format opb`: a program that pipes DIMACS in counts on status 2 for anything else.
pub fn is_opb(input: &mut Input) -> io::Result<bool> {
    if file_names::has_content_extension(Path::new(input.name()), &["opb", "wbo"]) {
        return Ok(true);
    }
    let is_piped = input.name() == "<stdin>";
    let sample = sample(input, FIRST_SAMPLE_BYTES)?.trim_ascii_start();
    if sample.starts_with(b"* #variable") {
        return Ok(!is_piped);
    }
    let statement = lines(sample).map(<[u8]>::trim_ascii).find(|line| !matches!(line, [] | [b'*', ..]));
    Ok(match first_words(statement.unwrap_or_default()) {
        [Some(b"min:" | b"max:"), ..] => true,
        [Some(weight), Some([b'x', number @ ..] | [b'~', b'x', number @ ..]), Some(_)] => {
            let has_end = !statement.unwrap_or_default().ends_with(b" 0");
            is_integer(weight.strip_prefix(b"+").unwrap_or(weight)) && is_integer(number) && has_end
        }
        _ => false,
    })
}

/// Whether a file that is named as a circuit, and has no header, is no formula either.
pub fn is_remnant_of_aiger(input: &mut Input) -> io::Result<bool> {
    let has_name = file_names::has_content_extension(Path::new(input.name()), &["aag", "aig"]);
    Ok(has_name && is_remnant(sample(input, FIRST_SAMPLE_BYTES)?))
}

fn sample<'a>(input: &'a mut Input, length: usize) -> io::Result<&'a [u8]> {
    input.peek(length).map(|ahead| &ahead[..length.min(ahead.len())])
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let ends = memchr2_iter(b'\n', b'\r', text).chain([text.len()]);
    ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end]))
}

/// A web page, a binary file or another format: the DIMACS reader knows how to name those.
fn is_foreign(sample: &[u8]) -> bool {
    let start = sample.trim_ascii_start();
    let is_markup = matches!(start, [b'<', next, ..] if !b"-=".contains(next));
    let is_smt_lib = matches!(first_words(lines(start).next().unwrap_or_default()), [Some(command), Some(word), _]
        if (command.starts_with(b"(set-") || command.starts_with(b"(declare-"))
            && (word.starts_with(b":") || is_plain_word(word)));
    is_markup
        || is_smt_lib
        || sample.contains(&0)
        || FOREIGN_OPENINGS.iter().any(|text| start.starts_with(text))
}

/// A failed download may hold `Not Found`, and a file that is cut short `c`, `p` or `-1`, all of which are
/// formulas. So a file that is named as another format must have a connective outside its comments.
fn is_remnant(sample: &[u8]) -> bool {
    let text = sample.trim_ascii();
    let is_phrase = text.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b' ');
    let is_one_line = lines(text).count() == 1;
    let is_comment = |line: &[u8]| match first_words(line) {
        [Some(b"c" | b"C"), ..] => !is_one_line,
        [Some([b'%' | b'#', ..] | [b'/', b'/', ..]), ..] => true,
        _ => false,
    };
    let is_connective = |word: &[u8]| {
        word.iter().any(|byte| !byte.is_ascii() || b"&|^!~()<>\\;".contains(byte))
            || ["and", "or", "xor", "not"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()))
    };
    let mut words =
        lines(text).filter(|line| !is_comment(line)).flat_map(|line| line.split(u8::is_ascii_whitespace));
    is_phrase || !words.any(is_connective)
}

/// A header, the start of a clause, or such a line of a related format: `p edge 5 4`, `h 1 2 0`.
fn is_dimacs_line(line: &[u8]) -> bool {
    match first_words(line) {
        [Some(b"p" | b"P"), Some(kind), count] => {
            let is_cnf =
                kind.iter().all(u8::is_ascii_alphabetic) && kind.to_ascii_lowercase().ends_with(b"cnf");
            is_cnf || (is_plain_word(kind) && count.is_some_and(is_integer))
        }
        [Some([letter]), Some(first), Some(second)] if letter.is_ascii_alphabetic() => {
            is_integer(first) && is_integer(second)
        }
        [Some(first), Some(second), _] => is_integer(first) && is_integer(second),
        _ => false,
    }
}

/// With neither a header nor a clause in sight: nothing at all, comments, or one endless line of clauses.
fn starts_like_dimacs(sample: &[u8]) -> bool {
    let mut lines = lines(sample).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let is_empty_comment = |line: &[u8]| line.eq_ignore_ascii_case(b"c");
    let Some(line) = lines.find(|line| !is_empty_comment(line)) else {
        // One `c` is a formula. Several are what is left of a file that was cut short.
        return !is_empty_comment(sample.trim_ascii());
    };
    is_dimacs_line(line)
        || matches!(first_words(line), [Some(b"c" | b"C"), Some(word), _] if is_plain_word(word))
}

/// Whether it begins with a name or number, which in a formula cannot follow a name.
fn is_plain_word(word: &[u8]) -> bool {
    let word = word.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
    !word.is_empty()
        && !["and", "or", "xor"].iter().any(|operator| word.eq_ignore_ascii_case(operator.as_bytes()))
}

fn first_words(line: &[u8]) -> [Option<&[u8]>; 3] {
    let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    [words.next(), words.next(), words.next()]
}

fn is_integer(word: &[u8]) -> bool {
    let digits = word.strip_prefix(b"-").unwrap_or(word);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}
