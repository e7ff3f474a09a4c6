//! What the fuzz targets share: slow, plain ways to know the right answer.

use std::collections::BTreeSet;

use crate::cnf::{Cnf, Lit, Var};
use crate::formula::{Encoding, Formula, Graph};

/// [`is_satisfiable`] is exponential, and would stall the fuzzer on more.
pub const MOST_CLAUSES_SEARCHED: usize = 300;

/// The bytes before the first `separator`, and those after it.
pub fn split(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    bytes.iter().position(|&byte| byte == separator).map(|at| (&bytes[..at], &bytes[at + 1..]))
}

/// Arbitrary bits that depend on every byte.
pub fn hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |hash, &byte| crate::common::mix(hash ^ u64::from(byte)))
}

/// The assignment that the bits of `row` spell, over and over.
pub fn assignment(row: u64) -> impl Fn(Var) -> bool + Copy {
    move |atom| row >> (atom.index() % 63) & 1 == 1
}

/// Whether `cnf` has a model with these literals, by unit propagation and splitting.
pub fn is_satisfiable(cnf: &Cnf, mut chosen: BTreeSet<Lit>) -> bool {
    loop {
        let (before, mut undecided) = (chosen.len(), None);
        for clause in cnf.clauses() {
            if clause.iter().any(|lit| chosen.contains(lit)) {
                continue;
            }
            let mut open = clause.iter().copied().filter(|&lit| !chosen.contains(&!lit));
            let Some(first) = open.next() else { return false };
            if open.all(|lit| lit == first) {
                chosen.insert(first);
            } else {
                undecided = Some(first);
            }
        }
        if chosen.len() == before {
            let with = |lit| is_satisfiable(cnf, chosen.iter().copied().chain([lit]).collect());
            return undecided.is_none_or(|lit| with(lit) || with(!lit));
        }
    }
}

/// The clauses must allow an assignment of the atoms exactly if it makes all `formulas` true.
pub fn check_encoding(graph: &Graph, formulas: &[Formula], encoding: Encoding, row: u64) {
    let Ok(cnf) = graph.encode(formulas, encoding) else { return };
    if cnf.len() <= MOST_CLAUSES_SEARCHED {
        let value = assignment(row);
        let holds = formulas.iter().all(|&formula| graph.evaluate(formula, value));
        let atoms = Var::range(graph.atom_count()).map(|atom| atom.lit(value(atom)));
        assert_eq!(is_satisfiable(&cnf, atoms.collect()), holds, "{encoding:?}");
    }
}
