//! DIMACS, its relatives and solution lines: every way to read the same bytes must give the same result.

use std::io::{self, Read};

use super::constraints;
use crate::common::Stop;
use crate::dimacs::{self, Extended, ReadOptions, Solution, Strictness};
use crate::input::Input;

pub fn check(bytes: &[u8]) {
    if !may_be_compressed(bytes) {
        check_formula(bytes);
        check_solution(bytes);
        check_extension(bytes);
    }
}

/// The decompressors are not ours, and may rightly ask for gigabytes.
pub(super) fn may_be_compressed(bytes: &[u8]) -> bool {
    matches!(bytes, [0x1f | 0x28 | 0x5d | 0xfd, ..] | [b'B', b'Z', ..] | [_, 0x2a, ..])
}

fn read(input: Input, strictness: Strictness) -> Result<Extended, String> {
    let options = ReadOptions { threads: 1, annotations: true };
    dimacs::read_extended(input, strictness, options, &Stop::default()).map_err(|error| error.to_string())
}

fn file(bytes: &[u8]) -> Input<'_> {
    Input::from_bytes("input", bytes).unwrap()
}

/// A pipe that delivers a few bytes at a time.
pub(super) struct Trickle<'a>(pub &'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1 + self.0.len() % 13);
        self.0.read(&mut buffer[..length])
    }
}

fn check_formula(bytes: &[u8]) {
    let [strict, normal, relaxed] =
        [Strictness::Strict, Strictness::Normal, Strictness::Relaxed].map(|mode| read(file(bytes), mode));
    assert_eq!(strict.is_ok(), normal.as_ref().is_ok_and(|read| read.warnings.is_empty()));
    assert!(strict.is_err() || strict == normal);
    assert!(normal.is_err() || normal == relaxed);

    let Ok(whole @ Extended { system, queries, .. }) = &relaxed else { return };
    let cnf = &system.clauses;
    constraints::check_system(whole, bytes);
    assert_eq!(read(Input::from_reader("input", Trickle(bytes)).unwrap(), Strictness::Relaxed), relaxed);
    assert!(queries.iter().all(|query| query.clauses <= cnf.len()));
    let mut written = Vec::new();
    dimacs::write(&mut written, cnf).unwrap();
    assert_eq!(&dimacs::read(file(&written), Strictness::Strict, &Stop::default()).unwrap().cnf, cnf);

    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\0', '\u{feff}'])) else {
        return;
    };
    let wide: Vec<u8> =
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect();
    assert_eq!(read(file(&wide), Strictness::Relaxed), relaxed);
    if strict.is_ok()
        && system.constraints.is_empty()
        && let Some(numbers) = plain_numbers(text)
    {
        let found = cnf.clauses().flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0]));
        assert_eq!(found.collect::<Vec<_>>(), numbers);
    }
}

/// The numbers of a file that has nothing else but a header and comments, read the obvious way.
fn plain_numbers(text: &str) -> Option<Vec<i32>> {
    let lines = text.split(['\n', '\r']).filter(|line| !line.starts_with(['c', 'p']));
    lines.flat_map(str::split_ascii_whitespace).map(|word| word.parse().ok()).collect()
}

fn check_solution(bytes: &[u8]) {
    let Ok(solution) = dimacs::read_solution(file(bytes)).map_err(|error| error.to_string()) else { return };
    let mut written = Vec::new();
    if let Some(status) = solution.status {
        dimacs::write_status(&mut written, status).unwrap();
    }
    dimacs::write_values(&mut written, solution.literals.iter().copied()).unwrap();
    assert_eq!(dimacs::read_solution(file(&written)).unwrap(), Solution { terminated: true, ..solution });
}

fn check_extension(bytes: &[u8]) {
    let Ok(stack) = dimacs::read_extension(file(bytes)).map_err(|error| error.to_string()) else { return };
    let mut written = Vec::new();
    dimacs::write_extension(&mut written, &stack).unwrap();
    assert_eq!(dimacs::read_extension(file(&written)).unwrap(), stack);
}
