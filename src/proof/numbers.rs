//! The numbers of clauses, and the two ways to spell a number.
//!
//! A proof with antecedents is mostly numbers of unpredictable length and sign, so the spellings
//! have no branch on either: they append a whole word, and cut off what is too much.

use std::mem::MaybeUninit;

/// How a step cites a clause: by its position among the input clauses or among the lemmas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number(pub u64);

const CANDIDATE: u64 = 1;
const LEMMA: u64 = 2;

impl Number {
    /// Positions count from one.
    pub fn input(position: u64) -> Self {
        Self(position << 2)
    }

    pub fn lemma(position: u64) -> Self {
        Self(position << 2 | LEMMA)
    }

    /// Cites the clause as the one that a RAT step resolves with next.
    pub fn as_candidate(self) -> Self {
        Self(self.0 | CANDIDATE)
    }

    pub fn position(self) -> u64 {
        self.0 >> 2
    }

    pub fn is_lemma(self) -> bool {
        self.0 & LEMMA != 0
    }

    pub fn is_candidate(self) -> bool {
        self.0 & CANDIDATE != 0
    }
}

/// Room for a number of any size, the few bytes around it, and the unused part of the last word.
const ITEM_BYTES: usize = 40;
const EIGHT_DIGITS: u64 = 100_000_000;
const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Appends what `spell` writes for each item: one number, and a few bytes besides.
#[inline(always)]
pub fn push_each<T: Copy>(bytes: &mut Vec<u8>, items: &[T], spell: impl Fn(&mut Cursor, T)) {
    bytes.reserve(ITEM_BYTES * items.len());
    let mut cursor = Cursor { room: bytes.spare_capacity_mut(), len: 0 };
    items.iter().for_each(|&item| spell(&mut cursor, item));
    let written = cursor.len;
    debug_assert!(written <= bytes.capacity() - bytes.len());
    // SAFETY: by the invariant of `Cursor`, that much of the spare capacity is initialised.
    unsafe { bytes.set_len(bytes.len() + written) };
}

pub fn push_decimal(bytes: &mut Vec<u8>, number: u64) {
    push_each(bytes, &[number], |cursor, number| cursor.decimal(number));
}

/// Writes into the spare capacity of a vector. Unlike the vector's length, its own stays in a register.
///
/// Invariant: the first `len` bytes of `room` are initialised.
pub struct Cursor<'a> {
    room: &'a mut [MaybeUninit<u8>],
    len: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    pub fn text(&mut self, text: &[u8]) {
        self.text_without(text, 0);
    }

    #[inline(always)]
    pub fn byte_if(&mut self, byte: u8, wanted: bool) {
        self.text_without(&[byte], usize::from(!wanted));
    }

    #[inline(always)]
    fn word(&mut self, word: u64, unused_bytes: u32) {
        self.text_without(&word.to_le_bytes(), unused_bytes as usize);
    }

    #[inline(always)]
    fn text_without(&mut self, text: &[u8], unused_bytes: usize) {
        self.room[self.len..self.len + text.len()].write_copy_of_slice(text);
        self.len += text.len().saturating_sub(unused_bytes);
    }

    #[inline(always)]
    pub fn decimal(&mut self, number: u64) {
        if number >= EIGHT_DIGITS {
            self.len += write_long_decimal(&mut self.room[self.len..], number);
            return;
        }
        let digits = eight_digits(number);
        let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
        self.word((digits | ASCII_ZEROS) >> (8 * leading_zeros), leading_zeros);
    }

    /// Seven bits to a byte, the lowest first. All bytes but the last have their top bit set.
    #[inline(always)]
    pub fn base_128(&mut self, mut number: u64) {
        let spread = |bits: u64| {
            bits & 0x7f | (bits & 0x7f << 7) << 1 | (bits & 0x7f << 14) << 2 | (bits & 0x7f << 21) << 3
        };
        while number >= 1 << 28 {
            self.word(spread(number) | 0x8080_8080, 4);
            number >>= 28;
        }
        let word = spread(number);
        let last = (word | 1).ilog2() / 8;
        self.word(word | 0x80_8080 >> (24 - 8 * last), 7 - last);
    }
}

/// Returns how many bytes it has written.
#[inline(never)]
fn write_long_decimal(room: &mut [MaybeUninit<u8>], number: u64) -> usize {
    let mut cursor = Cursor { room, len: 0 };
    cursor.decimal(number / EIGHT_DIGITS);
    cursor.word(eight_digits(number % EIGHT_DIGITS) | ASCII_ZEROS, 0);
    cursor.len
}

/// One digit in each byte, the first in the lowest. Each round divides all parts of the word at once,
/// by multiplying with a reciprocal: of 100 (10486 / 2^20), and then of 10 (103 / 2^10).
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

/// Takes a number that [`Cursor::base_128`] has written off the front of `bytes`.
pub fn take_base_128(bytes: &mut &[u8]) -> u64 {
    let last = bytes.iter().take_while(|&&byte| byte >= 0x80).count();
    let (digits, rest) = bytes.split_at(last + 1);
    *bytes = rest;
    digits.iter().rfold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_spelt_right() {
        let mut rng = fastrand::Rng::with_seed(1);
        let powers = (0..20).map(|exponent| 10u64.pow(exponent)).chain((0..64).map(|exponent| 1 << exponent));
        let edges = powers.flat_map(|power| [power - 1, power, power + 1]);
        let random = (0..20_000).map(|_| rng.u64(..) >> rng.u32(..64));
        for number in (0..20_000).chain(edges).chain(random) {
            let mut bytes = Vec::new();
            push_decimal(&mut bytes, number);
            assert_eq!(bytes, number.to_string().as_bytes());
            bytes.clear();
            push_each(&mut bytes, &[number], |cursor, number| cursor.base_128(number));
            assert_eq!(bytes.len() as u32, (number | 1).ilog2() / 7 + 1);
            assert_eq!(take_base_128(&mut &bytes[..]), number);
        }
    }
}
