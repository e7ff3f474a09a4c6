//! Tells the formats of proofs apart by their content.

use std::io;

use super::scanner::{Action, LratStep, Scanner};
use super::{Rejection, drat};
use crate::cnf::Cnf;
use crate::input::Input;

/// A binary proof is read this far as DRAT. LRAT passes for that only if the hints of every step so far
/// happen to open with the byte `a` or `d`.
const PROBED_STEPS: usize = 1000;
/// A sample of a proof is at least this long, and has at least so many ends of lines or of binary lists.
/// So it holds whole steps even if they are very long, or follow many comments.
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ENDS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Also SR, and whatever is not recognised, so that the DRAT reader says what is wrong with it.
    Drat,
    Lrat,
    Frat,
    Veripb,
    /// A formula, given where its proof belongs.
    Formula,
    /// A solver's model, given where a proof belongs.
    Model,
}

impl Kind {
    /// Looks only at the start of `proof`, and consumes nothing.
    pub fn of_input(proof: &mut Input, cnf: &Cnf) -> io::Result<Self> {
        let mut wanted = SAMPLE_BYTES;
        loop {
            let sample = proof.peek(wanted)?;
            if sample.len() < wanted {
                return Ok(Self::of(sample, cnf));
            }
            // Binary numbers have bytes that look like ends of lines.
            let end = if let [b'a' | b'd', ..] = sample { 0 } else { b'\n' };
            let has_steps = Scanner::new(sample).first_line().is_none_or(|line| !line.is_empty());
            if has_steps && memchr::memchr_iter(end, sample).nth(SAMPLE_ENDS).is_some() {
                return Ok(Self::of_sample(sample, false, cnf));
            }
            wanted = 2 * sample.len();
        }
    }

    pub fn of(proof: &[u8], cnf: &Cnf) -> Self {
        Self::of_sample(proof, true, cnf)
    }

    fn of_sample(sample: &[u8], is_whole: bool, cnf: &Cnf) -> Self {
        let scanner = Scanner::new(sample);
        let is_lrat = match scanner.clone().first_line() {
            None => !reads_as_drat(scanner.clone(), is_whole) && reads_as_lrat(scanner),
            Some(line) => {
                let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
                match words.next().unwrap_or_default() {
                    b"pseudo-Boolean" => return Kind::Veripb,
                    b"o" => return Kind::Frat,
                    [b'o', ..] if sample.contains(&0) => return Kind::Frat,
                    b"p" => return Kind::Formula,
                    b"v" | b"SAT" => return Kind::Model,
                    first => opens_lrat_line(first, words, cnf),
                }
            }
        };
        if is_lrat { Kind::Lrat } else { Kind::Drat }
    }
}

/// Whether a lemma repeats its first literal, which in SR opens a witness.
pub fn has_witnesses(proof: &[u8]) -> bool {
    let (mut scanner, mut clause) = (Scanner::new(proof), Vec::new());
    while let Ok(Some(action)) = scanner.drat_step(&mut clause) {
        if action == Action::Add && !drat::split_witness(&clause).1.is_empty() {
            return true;
        }
    }
    false
}

/// An LRAT line is a number and `d`, or a new clause's number and two lists that end in zero.
fn opens_lrat_line<'a>(first: &[u8], rest: impl Iterator<Item = &'a [u8]> + Clone, cnf: &Cnf) -> bool {
    let Some(number) = str::from_utf8(first).ok().and_then(|word| word.parse::<usize>().ok()) else {
        return false;
    };
    rest.clone().next() == Some(b"d") || number > cnf.len() && rest.filter(|word| word == b"0").count() == 2
}

fn reads_as_drat(mut scanner: Scanner, is_whole: bool) -> bool {
    let mut clause = Vec::new();
    let flaw = (0..PROBED_STEPS).find_map(|_| scanner.drat_step(&mut clause).err());
    flaw.is_none_or(|flaw| !is_whole && matches!(flaw, Rejection::Truncated { .. }))
}

/// Two steps, since a DRAT proof that is damaged after its first could pass for one step of LRAT.
fn reads_as_lrat(mut scanner: Scanner) -> bool {
    let mut step = LratStep::default();
    (0..2).all(|_| scanner.lrat_step(&mut step).is_ok())
}
