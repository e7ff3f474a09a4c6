//! XOR constraints as clauses: finding them in a formula, and proving their sums.

mod cutting_planes;
mod forest;
mod hints;
mod recogniser;
mod steps;

pub use cutting_planes::Labels;
pub use forest::{Forest, NodeId};
pub use recogniser::{Recogniser, Xor, is_in_sample, set_key};
pub use steps::{Counter, Sink, Writer};

use crate::cnf::{Lit, Var};

/// An XOR of this many variables has 2048 clauses. Encoders cut longer ones into pieces.
pub const MAX_LENGTH: usize = 12;

/// Most large formulas have no XOR. So one with more clauses than this is searched in full only if a
/// sample of its sets of variables, one in `SAMPLING_RATE`, has one.
pub const SAMPLING_THRESHOLD: usize = 1 << 19;
pub const SAMPLING_RATE: u64 = 16;

/// The assignments that an XOR forbids. Bit `i` is the value of its variable `i`.
pub fn wrong_patterns(length: usize, parity: bool) -> impl Iterator<Item = usize> + Clone {
    (0..1usize << length).filter(move |pattern| (pattern.count_ones() % 2 == 1) != parity)
}

/// The clause that forbids one assignment.
pub fn excluding(variables: &[Var], pattern: usize) -> impl Iterator<Item = Lit> {
    variables.iter().enumerate().map(move |(index, var)| var.lit(pattern >> index & 1 == 0))
}
