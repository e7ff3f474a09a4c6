//! The clauses that are alive in the proof, each once, found by fingerprint.
//!
//! Invariant: every clause has a *key* of its own, which is its fingerprint unless another clause had
//! that first. A fingerprint that two clauses have shared finds nothing from then on, so a collision
//! costs time and never gives a wrong number.

use std::io;

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Entry, Table};
use crate::cnf::Lit;
use crate::platform::prefetch;
use crate::proof::numbers::Number;

/// Where a clause lies. It holds until [`Database::compact`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place(u32);

impl Place {
    pub const FIRST: Self = Self(0);
}

/// Before its literals, a clause has its length with [`DELETED`], and the two halves of its key.
const HEADER_WORDS: usize = 3;
const DELETED: u32 = 1 << 31;
/// This many look-ups are announced early, which is enough to hide a cache miss.
pub const LOOKAHEAD: usize = 16;

#[derive(Default)]
pub struct Database {
    entries: Table,
    words: Vec<u32>,
    deleted_words: usize,
    /// For the fingerprint of a clause that came with a repeated literal, that of the clause without.
    aliases: FxHashMap<u64, u64>,
    collided: FxHashSet<u64>,
}

impl Database {
    pub fn reserve(&mut self, clauses: usize, literals: usize) {
        self.entries.reserve(clauses);
        self.words.reserve(HEADER_WORDS * clauses + literals);
    }

    /// Gives the clause one more holder if it is there. Otherwise returns the key to insert it with.
    #[inline]
    pub fn hold_or_make_key(&mut self, fingerprint: u64, clause: &[Lit]) -> Option<u64> {
        let mut key = fingerprint;
        while let Some(&Entry { place, .. }) = self.entries.get(key) {
            if self.is_same(place, clause) {
                self.add_holders(key, 1);
                return None;
            }
            self.collided.insert(key);
            key = key.wrapping_add(1);
        }
        Some(key)
    }

    fn is_same(&self, place: Place, clause: &[Lit]) -> bool {
        const QUADRATIC_UP_TO: usize = 32;
        if self.len(place) != clause.len() {
            return false;
        } else if clause.len() <= QUADRATIC_UP_TO {
            return self.literals(place).all(|lit| clause.contains(&lit));
        }
        let clause = FxHashSet::from_iter(clause);
        self.literals(place).all(|lit| clause.contains(&lit))
    }

    pub fn insert(&mut self, key: u64, number: Number, clause: &[Lit]) -> io::Result<()> {
        if u32::try_from(self.words.len() + HEADER_WORDS + clause.len()).is_err() {
            return Err(io::Error::other("its clauses take more than 16 GiB at one time"));
        }
        self.entries.insert(Entry { key, number, place: Place(self.words.len() as u32), holders: 1 });
        self.words.extend([clause.len() as u32, key as u32, (key >> 32) as u32]);
        self.words.extend(clause.iter().map(|lit| lit.index() as u32));
        Ok(())
    }

    pub fn add_alias(&mut self, alias: u64, fingerprint: u64) {
        self.aliases.insert(alias, fingerprint);
    }

    /// Announces a look-up.
    #[inline(always)]
    pub fn prefetch(&self, fingerprint: u64) {
        self.entries.prefetch(fingerprint);
    }

    #[inline(always)]
    pub fn prefetch_clause(&self, place: Place) {
        prefetch(self.words.as_ptr().wrapping_add(place.0 as usize));
    }

    #[inline(always)]
    pub fn find(&self, fingerprint: u64) -> Option<&Entry> {
        self.entries.get(self.key_for(fingerprint)?)
    }

    #[inline(always)]
    fn key_for(&self, mut fingerprint: u64) -> Option<u64> {
        if !self.aliases.is_empty() && self.entries.get(fingerprint).is_none() {
            fingerprint = *self.aliases.get(&fingerprint)?;
        }
        (self.collided.is_empty() || !self.collided.contains(&fingerprint)).then_some(fingerprint)
    }

    /// The number of the clause with this key.
    pub fn number(&self, key: u64) -> Number {
        self.entries.get(key).expect("the clause is alive").number
    }

    pub fn hold(&mut self, fingerprint: u64, holders: u32) {
        self.key_for(fingerprint).into_iter().for_each(|key| self.add_holders(key, holders));
    }

    fn add_holders(&mut self, key: u64, holders: u32) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.holders = entry.holders.saturating_add(holders);
        }
    }

    /// Takes a holder from the clause, and returns its number if that removed it. Units stay.
    pub fn release(&mut self, fingerprint: u64) -> Option<Number> {
        let key = self.key_for(fingerprint)?;
        let entry = self.entries.get_mut(key)?;
        let header = &mut self.words[entry.place.0 as usize];
        if entry.holders > 1 || *header == 1 {
            entry.holders = entry.holders.saturating_sub(1);
            return None;
        }
        self.deleted_words += HEADER_WORDS + *header as usize;
        *header |= DELETED;
        let number = entry.number;
        self.entries.remove(key);
        Some(number)
    }

    #[inline(always)]
    pub fn is_deleted(&self, place: Place) -> bool {
        self.words[place.0 as usize] & DELETED != 0
    }

    #[inline(always)]
    fn len(&self, place: Place) -> usize {
        (self.words[place.0 as usize] & !DELETED) as usize
    }

    pub fn key(&self, place: Place) -> u64 {
        u64::from(self.words[place.0 as usize + 1]) | u64::from(self.words[place.0 as usize + 2]) << 32
    }

    #[inline(always)]
    pub fn literals(&self, place: Place) -> impl Iterator<Item = Lit> + Clone {
        let words = &self.words[place.0 as usize + HEADER_WORDS..][..self.len(place)];
        words.iter().map(|&index| Lit::from_index(index as usize))
    }

    /// The indices of the clause's literals, to be reordered.
    #[inline(always)]
    pub fn indices_mut(&mut self, place: Place) -> &mut [u32] {
        let len = self.len(place);
        &mut self.words[place.0 as usize + HEADER_WORDS..][..len]
    }

    /// The first live clause from `cursor` on. Advances the cursor past it.
    pub fn next(&self, cursor: &mut Place) -> Option<Place> {
        while (cursor.0 as usize) < self.words.len() {
            let place = *cursor;
            cursor.0 += (HEADER_WORDS + self.len(place)) as u32;
            if !self.is_deleted(place) {
                return Some(place);
            }
        }
        None
    }

    /// Whether deleted clauses take more room than the others, and `overhead` words more.
    pub fn is_wasteful(&self, overhead: usize) -> bool {
        2 * self.deleted_words > self.words.len() + overhead
    }

    pub fn compact(&mut self) {
        let (mut cursor, mut ahead, mut end) = (Place::FIRST, Place::FIRST, 0);
        for _ in 0..LOOKAHEAD {
            self.next(&mut ahead);
        }
        while let Some(place) = self.next(&mut cursor) {
            self.next(&mut ahead).inspect(|&later| self.prefetch(self.key(later)));
            if place.0 != end {
                self.entries.get_mut(self.key(place)).expect("the clause is alive").place = Place(end);
                self.words.copy_within(place.0 as usize..cursor.0 as usize, end as usize);
            }
            end += cursor.0 - place.0;
        }
        self.words.truncate(end as usize);
        self.deleted_words = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_fingerprint_finds_neither_clause() {
        let [first, second] = [[1, 2], [3, 4]].map(|clause| clause.map(Lit::from_dimacs));
        let mut database = Database::default();
        database.insert(7, Number::input(1), &first).unwrap();
        assert_eq!(database.hold_or_make_key(7, &[first[1], first[0]]), None);
        assert!(database.find(7).is_some());

        let key = database.hold_or_make_key(7, &second).unwrap();
        database.insert(key, Number::lemma(1), &second).unwrap();
        assert_eq!(database.hold_or_make_key(7, &second), None);
        assert_eq!([database.number(7), database.number(key)], [Number::input(1), Number::lemma(1)]);
        assert!(database.find(7).is_none());
        assert_eq!([database.release(7), database.release(7)], [None, None]);
    }
}
