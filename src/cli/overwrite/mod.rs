//! Keeps an output from replacing a formula, as `tercel *.cnf` otherwise would.
//!
//! An output that a flag names may replace anything but a formula. A proof that is only the second
//! argument may replace nothing but an earlier proof.

mod earlier_proof;

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use crate::common::Stop;
use crate::dimacs;
use crate::formula::Graph;
use crate::input::Input;
use crate::platform::files::Identity;
use crate::platform::streams;
use anyhow::{Context, bail};
use earlier_proof::{Likeness, VERIPB_HEADER, is_number};

use super::{destination, file_names};

/// How far into a file a header is looked for.
const SAMPLE_BYTES: usize = 1 << 16;

/// A damaged formula is still the user's, and only its name may show what it is.
const FORMULA_EXTENSIONS: [&str; 10] =
    ["cnf", "dimacs", "icnf", "wcnf", "knf", "xnf", "opb", "aag", "aig", "logic"];
/// A text proof that neither deletes nor refutes is a CNF without a header, but for its name.
const PROOF_NAMES: [&str; 6] = ["proof", "drat", "drup", "lrat", "sr", "dsr"];

/// Fails if writing `what` to `path` would destroy an input or another formula. `-` among the
/// `inputs` is standard input.
pub fn protect(path: &Path, what: &str, inputs: &[&Path]) -> anyhow::Result<()> {
    protect_unless(path, what, inputs, |_| false)
}

/// As [`protect`], for an output that is a formula itself, and may replace an earlier one of its kind.
pub fn protect_unless(
    path: &Path,
    what: &str,
    inputs: &[&Path],
    is_earlier: fn(&Path) -> bool,
) -> anyhow::Result<()> {
    refuse_if(path, what, inputs, || if is_earlier(path) { None } else { sign_of_formula(path, inputs) })
}

/// As [`protect`], for a proof. `is_text` says that the flags ask for a format other than binary DRAT.
pub fn protect_from_proof(
    path: &Path,
    inputs: &[&Path],
    is_positional: bool,
    is_text: bool,
) -> anyhow::Result<()> {
    refuse_if(path, "proof", inputs, || {
        if is_earlier_proof(path, is_text) {
            return None;
        }
        let is_replaced = is_positional && !destination::is_standard_stream(path);
        sign_of_formula(path, inputs).or(is_replaced.then_some("is not empty and holds no proof"))
    })
}

/// Where the content leaves a doubt, the name decides, or that this very command could have written it.
fn is_earlier_proof(path: &Path, is_text: bool) -> bool {
    let is_named_as_formula = file_names::has_content_extension(path, &FORMULA_EXTENSIONS);
    match earlier_proof::likeness(path) {
        Likeness::Certain => true,
        Likeness::Likely => !is_named_as_formula,
        Likeness::Possible => !is_named_as_formula && (is_text || file_names::mentions(path, &PROOF_NAMES)),
        Likeness::None => false,
    }
}

/// Fails if `path` is an input, or has content and `objection` has something against losing that.
fn refuse_if(
    path: &Path,
    what: &str,
    inputs: &[&Path],
    objection: impl FnOnce() -> Option<&'static str>,
) -> anyhow::Result<()> {
    // Looking into a FIFO would block, and nothing is lost by writing to one.
    if !fs::metadata(path).is_ok_and(|target| target.is_file() && target.len() > 0) {
        return Ok(());
    }
    // After a mistyped subcommand, the missing input is the cause, and `--force` is no cure.
    let sources: Vec<Identity> = inputs.iter().map(|input| identity(input)).collect::<Result<_, _>>()?;
    let objection = if Identity::at(path).is_ok_and(|target| sources.contains(&target)) {
        Some("is the input")
    } else {
        objection()
    };
    let Some(objection) = objection else { return Ok(()) };
    bail!(
        "{} {objection}, and the {what} would overwrite it; name another file or pass --force \
         (to solve several files, use 'tercel batch')",
        path.display()
    )
}

fn identity(input: &Path) -> anyhow::Result<Identity> {
    let of_stdin = || Identity::of(&streams::duplicate(io::stdin())?);
    let identity = if input == "-" { of_stdin() } else { Identity::at(input) };
    identity.with_context(|| format!("cannot read {}", input.display()))
}

fn sign_of_formula(path: &Path, inputs: &[&Path]) -> Option<&'static str> {
    let mut sample = Vec::new();
    // Whatever could be read before an error is still worth a look.
    open(path).and_then(|input| input.take(SAMPLE_BYTES as u64).read_to_end(&mut sample)).ok();
    let is_output = is_proof_or_result(&sample);
    let extension = file_names::content_extension(path);
    if file_names::has_content_extension(path, &FORMULA_EXTENSIONS)
        || lines(&sample).any(is_header)
        || !is_output && is_formula_text(path, &sample)
        || !(is_output && file_names::mentions(path, &PROOF_NAMES)) && is_bare_clauses(path)
    {
        return Some("holds a formula");
    }
    let is_alike = |input: &&Path| extension.is_some() && file_names::content_extension(input) == extension;
    (!is_output && inputs.iter().any(is_alike)).then_some("is named like the input")
}

fn open(path: &Path) -> io::Result<Input<'static>> {
    Input::open(Some(path))?.decoded()
}

fn lines(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    sample.split(|byte| matches!(byte, b'\n' | b'\r'))
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn is_proof_or_result(sample: &[u8]) -> bool {
    matches!(sample, [b'a' | b'd', rest @ ..] if rest.contains(&0))
        || sample.starts_with(VERIPB_HEADER)
        || words(sample).all(|word| is_number(word) || matches!(word, b"d" | b"SAT" | b"UNSAT" | b"INDET"))
}

fn is_header(line: &[u8]) -> bool {
    let mut words = words(line);
    match (words.next(), words.next()) {
        (Some(b"p" | b"P"), Some(kind)) => {
            [&b"cnf"[..], b"knf", b"xnf", b"cnf+"].iter().any(|end| kind.to_ascii_lowercase().ends_with(end))
        }
        (Some(b"*"), Some(word)) => word.starts_with(b"#variable"),
        (Some(b"aag" | b"aig"), Some(count)) => count.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// A single word is a formula too, but more likely a note.
fn is_formula_text(path: &Path, sample: &[u8]) -> bool {
    let parses = |text: &str| {
        let mut graph = Graph::default();
        graph.parse(text).is_ok() && graph.atom_count() > 1
    };
    let is_cut = sample.len() == SAMPLE_BYTES;
    let end = memchr::memrchr(b'\n', sample).filter(|_| is_cut).unwrap_or(sample.len());
    // The sample may end inside a long formula.
    parses(&String::from_utf8_lossy(&sample[..end]))
        || is_cut && open(path).and_then(Input::into_string).is_ok_and(|text| parses(&text))
}

/// Without a header, a CNF differs from a text proof in that it neither deletes clauses nor ends in
/// the empty one.
fn is_bare_clauses(path: &Path) -> bool {
    let read = |input| dimacs::read(input, dimacs::Strictness::Relaxed, &Stop::default()).ok();
    let parsed = open(path).ok().and_then(read);
    parsed.is_some_and(|parsed| parsed.cnf.clauses().last().is_some_and(|clause| !clause.is_empty()))
}
