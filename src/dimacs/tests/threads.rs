//! A large file reads the same on any number of threads.

use std::fmt::Write;

use crate::common::Stop;
use crate::dimacs::{self, Strictness};
use crate::input::Input;

fn read(text: &str, threads: usize) -> Result<(crate::cnf::Cnf, String), String> {
    let input = Input::from_bytes("large", text.as_bytes()).unwrap();
    let parsed = dimacs::read_extended(
        input,
        Strictness::Relaxed,
        dimacs::ReadOptions { threads, annotations: false },
        &Stop::default(),
    );
    parsed
        .map(|parsed| (parsed.system.clauses, format!("{:?}", parsed.warnings)))
        .map_err(|error| error.to_string())
}

#[test]
fn clauses_warnings_and_errors_are_those_of_one_thread() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut plain = String::from("p cnf 90000 400000\n");
    for _ in 0..400_000 {
        (0..rng.usize(1..7))
            .for_each(|_| write!(plain, "{} ", rng.i32(1..=90_000) * [-1, 1][rng.usize(..2)]).unwrap());
        plain.push_str(["0\n", "0\r\n", "0 ", "\n0 \n"][rng.usize(..4)]);
    }
    assert!(plain.len() > 9 << 20);
    assert_eq!(read(&plain, 3).unwrap().0.len(), 400_000);
    for oddity in ["", "c a comment that ends in 0\n", "0\n", "90001 0\n", "1 x 0\n", "+1 2\n"] {
        for _ in 0..2 {
            let somewhere = rng.usize(..plain.len() - 1000);
            let mut text = plain.clone();
            text.insert_str(somewhere + plain[somewhere..].find('\n').unwrap() + 1, oddity);
            assert!(read(&text, rng.usize(2..6)) == read(&text, 1), "{oddity:?} near byte {somewhere}");
        }
    }
}
