//! Steps in the syntax of VeriPB 3.
//!
//! The checker numbers constraints as they come, the input first. A lemma is cited by its distance
//! from the end, so the proof need not know how many input clauses there will be.

use super::Witness;
use super::numbers::{Cursor, Number, push_each};
use crate::cnf::Lit;

pub(super) const HEADER: &[u8] = b"pseudo-Boolean proof version 3.0\n";

pub(super) fn footer(refuted: bool) -> String {
    let conclusion = if refuted { "UNSAT" } else { "NONE" };
    format!("output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;\n")
}

/// Appends a `rup` step, after `lemmas` others. Without hints, the checker propagates by itself.
pub(super) fn push_implied(bytes: &mut Vec<u8>, clause: &[Lit], hints: &[Number], lemmas: u64) {
    bytes.extend_from_slice(b"rup");
    push_clause(bytes, clause);
    if !hints.is_empty() {
        bytes.extend_from_slice(b" : ~");
    }
    push_numbers(bytes, hints, lemmas);
}

/// Appends a `rup` step whose hints are spelt out already.
pub(super) fn push_implied_by(bytes: &mut Vec<u8>, clause: &[Lit], hints: &str) {
    bytes.extend_from_slice(b"rup");
    push_clause(bytes, clause);
    bytes.extend_from_slice(b" : ~ ");
    bytes.extend_from_slice(hints.as_bytes());
    bytes.extend_from_slice(b";\n");
}

pub(super) fn push_deletion(bytes: &mut Vec<u8>, numbers: &[Number], lemmas: u64) {
    bytes.extend_from_slice(b"del id");
    push_numbers(bytes, numbers, lemmas);
}

/// Appends `lines` with the next of `cited` in place of each `$`. Returns the new count of lemmas.
pub(super) fn push_lines(bytes: &mut Vec<u8>, lines: &[u8], cited: &[Number], mut lemmas: u64) -> u64 {
    let mut cited = cited.iter();
    for line in lines.split_inclusive(|&byte| byte == b'\n') {
        let mut start = 0;
        for gap in memchr::memchr_iter(b'$', line) {
            bytes.extend_from_slice(&line[start..gap]);
            let number = *cited.next().expect("each `$` has its clause");
            push_each(bytes, &[number], |cursor, number| spell_number(cursor, number, lemmas));
            start = gap + 1;
        }
        bytes.extend_from_slice(&line[start..]);
        let mut words = line.split(u8::is_ascii_whitespace);
        let rule = words.find(|word| word.first().is_some_and(|&first| first != b'@'));
        lemmas += u64::from(matches!(rule, Some(b"pol" | b"rup" | b"red" | b"ia" | b"ea" | b"pbc")));
    }
    lemmas
}

fn push_numbers(bytes: &mut Vec<u8>, numbers: &[Number], lemmas: u64) {
    push_each(bytes, numbers, |cursor, number| {
        cursor.text(b" ");
        spell_number(cursor, number, lemmas);
    });
    bytes.extend_from_slice(b";\n");
}

#[inline(always)]
fn spell_number(cursor: &mut Cursor, number: Number, lemmas: u64) {
    let distance = (lemmas + 1).wrapping_sub(number.position());
    cursor.byte_if(b'-', number.is_lemma());
    cursor.decimal(std::hint::select_unpredictable(number.is_lemma(), distance, number.position()));
}

pub(super) fn push_redundant(bytes: &mut Vec<u8>, clause: &[Lit], witness: Witness) {
    bytes.extend_from_slice(b"red");
    push_clause(bytes, clause);
    bytes.extend_from_slice(b" :");
    for lit in witness.assigned {
        push_literal(bytes, lit.var().positive());
        bytes.extend_from_slice(if lit.is_positive() { b" -> 1" } else { b" -> 0" });
    }
    for &(var, image) in witness.mapped {
        push_literal(bytes, var.positive());
        bytes.extend_from_slice(b" ->");
        push_literal(bytes, image);
    }
    bytes.extend_from_slice(b";\n");
}

fn push_clause(bytes: &mut Vec<u8>, clause: &[Lit]) {
    push_each(bytes, clause, |cursor, lit| spell_literal(cursor, b" 1 ", lit));
    bytes.extend_from_slice(b" >= 1");
}

fn push_literal(bytes: &mut Vec<u8>, lit: Lit) {
    push_each(bytes, &[lit], |cursor, lit| spell_literal(cursor, b" ", lit));
}

#[inline(always)]
fn spell_literal(cursor: &mut Cursor, prefix: &[u8], lit: Lit) {
    cursor.text(prefix);
    cursor.byte_if(b'~', !lit.is_positive());
    cursor.text(b"x");
    cursor.decimal(lit.var().index() as u64 + 1);
}
