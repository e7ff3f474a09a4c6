//! The two spellings of an LRAT step, and the draft that stands in for them while input clauses may
//! still come.
//!
//! Lemmas are numbered without gaps from the last input clause on, as Lean's checker demands.

use super::drat::{push_binary_clause, push_literals};
use super::numbers::{Number, push_each, take_base_128};
use crate::cnf::Lit;

#[derive(Clone, Copy)]
pub struct Lrat {
    pub binary: bool,
    /// How many input clauses there are. Until that is known, steps are written as a draft: binary
    /// LRAT with each [`Number`] as it is.
    pub inputs: Option<u64>,
}

impl Lrat {
    pub fn push_lemma(self, bytes: &mut Vec<u8>, number: Number, clause: &[Lit], hints: &[Number]) {
        if self.is_text() {
            self.push_numbers(bytes, &[number]);
            push_literals(bytes, clause);
            bytes.extend_from_slice(b"0 ");
        } else {
            bytes.push(b'a');
            self.push_numbers(bytes, &[number]);
            push_binary_clause(bytes, clause);
        }
        self.push_list(bytes, hints);
    }

    /// Appends the deletion of some clauses, after `lemmas` lemmas.
    pub fn push_deletion(self, bytes: &mut Vec<u8>, numbers: &[Number], lemmas: u64) {
        if self.is_text() {
            self.push_numbers(bytes, &[Number::lemma(lemmas)]);
            bytes.extend_from_slice(b"d ");
        } else {
            bytes.push(b'd');
        }
        self.push_list(bytes, numbers);
    }

    /// Takes one step off the front of a draft, and appends it. `lemmas` counts the lemmas so far.
    pub fn transcribe_step(self, draft: &mut &[u8], bytes: &mut Vec<u8>, lemmas: &mut u64) {
        fn list(draft: &mut &[u8]) -> impl Iterator<Item = u64> {
            std::iter::repeat_with(|| take_base_128(draft)).take_while(|&code| code != 0)
        }
        if take_base_128(draft) == u64::from(b'd') {
            return self.push_deletion(bytes, &Vec::from_iter(list(draft).map(Number)), *lemmas);
        }
        let number = Number(take_base_128(draft));
        let clause = Vec::from_iter(list(draft).map(|code| Lit::from_index(code as usize - 2)));
        self.push_lemma(bytes, number, &clause, &Vec::from_iter(list(draft).map(Number)));
        *lemmas += 1;
    }

    fn is_text(self) -> bool {
        !self.binary && self.inputs.is_some()
    }

    fn push_list(self, bytes: &mut Vec<u8>, numbers: &[Number]) {
        self.push_numbers(bytes, numbers);
        bytes.extend_from_slice(if self.is_text() { b"0\n" } else { b"\0" });
    }

    fn push_numbers(self, bytes: &mut Vec<u8>, numbers: &[Number]) {
        let Some(inputs) = self.inputs else {
            return push_each(bytes, numbers, |cursor, number| cursor.base_128(number.0));
        };
        let absolute = |number: Number| number.position() + inputs * u64::from(number.is_lemma());
        if self.binary {
            return push_each(bytes, numbers, |cursor, number| {
                cursor.base_128(2 * absolute(number) + u64::from(number.is_candidate()));
            });
        }
        push_each(bytes, numbers, |cursor, number| {
            cursor.byte_if(b'-', number.is_candidate());
            cursor.decimal(absolute(number));
            cursor.text(b" ");
        });
    }
}
