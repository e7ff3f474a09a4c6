//! Reads what a solver or a checker has printed.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use anyhow::{Result, bail};

use super::row::Answer;
use super::supervisor::{ERRORS, End, OUTPUT};

/// In characters, so that a cause fits a cell of the table.
const LONGEST_MESSAGE: usize = 300;

pub struct Claim {
    pub answer: Answer,
    pub has_model: bool,
    pub conflicts: Option<u64>,
}

/// The answer goes by the `s` line and the exit status, either of which is enough.
pub fn read_claim(output: &Path, status: i32) -> Result<Claim> {
    let (mut satisfiable, mut unsatisfiable) = (status == 10, status == 20);
    let (mut has_model, mut conflicts) = (false, None);
    for line in lines(output)? {
        match line?.as_slice() {
            b"s SATISFIABLE" => satisfiable = true,
            b"s UNSATISFIABLE" => unsatisfiable = true,
            [b'v', b' ', ..] => has_model = true,
            line => conflicts = conflicts.or_else(|| conflict_count(line)),
        }
    }
    let answer = match (satisfiable, unsatisfiable) {
        (true, true) => bail!("the solver said both SAT and UNSAT (exit status {status})"),
        (true, false) => Answer::Sat,
        (false, true) => Answer::Unsat,
        (false, false) => Answer::Unknown,
    };
    Ok(Claim { answer, has_model, conflicts })
}

/// Reads `c conflicts: 12 ...`, as the statistics of Tercel, Kissat, CaDiCaL and MiniSat's kin have it.
fn conflict_count(line: &[u8]) -> Option<u64> {
    let rest = line.strip_prefix(b"c ").unwrap_or(line).strip_prefix(b"conflicts")?;
    str::from_utf8(rest).ok()?.trim_start().strip_prefix(':')?.split_whitespace().next()?.parse().ok()
}

/// Whether an outside checker has accepted or rejected a refutation, or has done neither.
///
/// The exit status is not enough: cake_lpr ends with 0 whatever it finds, and VeriPB and dsr-trim do for a
/// sound proof that refutes nothing.
pub fn read_verdict(folder: &Path, end: End) -> Result<Option<bool>> {
    let End::Exited(status) = end else { return Ok(None) };
    let (mut accepted, mut rejected) = (false, status == 1);
    for line in lines(&folder.join(OUTPUT))?.chain(lines(&folder.join(ERRORS))?) {
        match line?.as_slice() {
            b"s VERIFIED" | b"s VERIFIED UNSAT" | b"s VERIFIED UNSATISFIABLE" => accepted = true,
            b"s NOT VERIFIED" | b"c empty clause not derived at end of proof" => rejected = true,
            line => rejected |= line.starts_with(b"c Checking failed") && !contains(line, b"failed to parse"),
        }
    }
    Ok(if rejected { Some(false) } else { (accepted && matches!(status, 0 | 20)).then_some(true) })
}

/// How the latest command in `folder` ended, and why.
pub fn explain(folder: &Path, end: End) -> String {
    let how = match end {
        End::Exited(status) => format!("exit status {status}"),
        End::Signalled(signal) => signal_hook::low_level::signal_name(signal)
            .map_or_else(|| format!("signal {signal}"), str::to_owned),
        _ => "out of time".to_owned(),
    };
    last_words(folder).map_or_else(|| how.clone(), |words| format!("{how}: {words}"))
}

/// The line of the latest command's output that is most likely to give the cause of its failure.
pub fn last_words(folder: &Path) -> Option<String> {
    let line = [ERRORS, OUTPUT].into_iter().find_map(|name| {
        let telling = |line: &Vec<u8>| !matches!(line.as_slice(), [] | [b's' | b'v', b' ', ..]);
        // A backtrace may follow the message, and mention errors too.
        let before_trace = |line: &Vec<u8>| !line.eq_ignore_ascii_case(b"stack backtrace:");
        let lines = lines(&folder.join(name)).ok()?.map_while(Result::ok).take_while(before_trace);
        lines.filter(telling).max_by_key(|line| contains(line, b"error"))
    })?;
    let line = line.strip_prefix(b"c ").unwrap_or(&line);
    Some(String::from_utf8_lossy(line).chars().take(LONGEST_MESSAGE).collect())
}

/// In either letter case.
fn contains(line: &[u8], words: &[u8]) -> bool {
    line.windows(words.len()).any(|window| window.eq_ignore_ascii_case(words))
}

fn lines(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Vec<u8>>> + use<>> {
    Ok(BufReader::new(File::open(path)?).split(b'\n').map(|line| Ok(line?.trim_ascii().to_vec())))
}
