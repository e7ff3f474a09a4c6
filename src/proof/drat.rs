//! The two spellings of a DRAT step.

use super::numbers::push_each;
use crate::cnf::Lit;

/// Appends `tag` (`a` or `d`), each literal as a base-128 number, and a zero.
pub(super) fn push_binary(bytes: &mut Vec<u8>, tag: u8, clause: &[Lit]) {
    bytes.push(tag);
    push_binary_clause(bytes, clause);
}

pub(super) fn push_binary_clause(bytes: &mut Vec<u8>, clause: &[Lit]) {
    push_each(bytes, clause, |cursor, lit| cursor.base_128(lit.index() as u64 + 2));
    bytes.push(0);
}

pub(super) fn push_text(bytes: &mut Vec<u8>, prefix: &[u8], clause: &[Lit]) {
    bytes.extend_from_slice(prefix);
    push_literals(bytes, clause);
    bytes.extend_from_slice(b"0\n");
}

/// Appends each literal and a space.
pub(super) fn push_literals(bytes: &mut Vec<u8>, literals: &[Lit]) {
    push_each(bytes, literals, |cursor, lit| {
        cursor.byte_if(b'-', !lit.is_positive());
        cursor.decimal(lit.var().index() as u64 + 1);
        cursor.text(b" ");
    });
}
