//! A hash table from a clause's key to its entry, with linear probing.
//!
//! Nearly every look-up misses the cache. Unlike the standard table, this one can be told which keys
//! are about to be asked for, so that the misses overlap. Keys are hashes already.
//!
//! Invariant: no vacant slot lies between a key's home and its slot, and some slot is vacant.

use super::database::Place;
use crate::platform::prefetch;
use crate::proof::numbers::Number;

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: u64,
    pub number: Number,
    pub place: Place,
    /// How many deletions it takes to remove the clause.
    pub holders: u32,
}

/// No clause has the number zero.
const VACANT: Entry = Entry { key: 0, number: Number(0), place: Place::FIRST, holders: 0 };

pub struct Table {
    slots: Vec<Entry>,
    len: usize,
}

impl Default for Table {
    fn default() -> Self {
        Self { slots: vec![VACANT], len: 0 }
    }
}

impl Table {
    /// Keeps a third of the slots vacant, so that probing is short.
    pub fn reserve(&mut self, more: usize) {
        let len = self.len + more;
        if 3 * len >= 2 * self.slots.len() {
            let old = std::mem::replace(&mut self.slots, vec![VACANT; 3 * len]);
            for entry in old.into_iter().filter(|entry| entry.number != VACANT.number) {
                let slot = self.slot_of(entry.key);
                self.slots[slot] = entry;
            }
        }
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        ((u128::from(key) * self.slots.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    #[inline(always)]
    fn is_vacant(&self, slot: usize) -> bool {
        self.slots[slot].number == VACANT.number
    }

    /// Where the key is, or would go.
    #[inline(always)]
    fn slot_of(&self, key: u64) -> usize {
        let is_passed = |slot: usize| (self.slots[slot].key != key) & !self.is_vacant(slot);
        // Too many keys are away from home for a branch on that to be predicted.
        let home = self.home(key);
        let mut slot = std::hint::select_unpredictable(is_passed(home), self.next(home), home);
        while is_passed(slot) {
            slot = self.next(slot);
        }
        slot
    }

    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        let home = self.slots.as_ptr().wrapping_add(self.home(key));
        prefetch(home);
        prefetch(home.wrapping_add(2));
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<&Entry> {
        Some(&self.slots[self.slot_of(key)]).filter(|entry| entry.number != VACANT.number)
    }

    #[inline]
    pub fn get_mut(&mut self, key: u64) -> Option<&mut Entry> {
        let slot = self.slot_of(key);
        Some(&mut self.slots[slot]).filter(|entry| entry.number != VACANT.number)
    }

    /// The key must be new.
    #[inline]
    pub fn insert(&mut self, entry: Entry) {
        self.reserve(1);
        let slot = self.slot_of(entry.key);
        debug_assert!(self.is_vacant(slot) && entry.number != VACANT.number);
        self.slots[slot] = entry;
        self.len += 1;
    }

    /// The key must be there. Later entries move up into the gap, unless that is before their home.
    pub fn remove(&mut self, key: u64) {
        let mut gap = self.slot_of(key);
        let mut slot = self.next(gap);
        while !self.is_vacant(slot) {
            let home = self.home(self.slots[slot].key);
            if slot.wrapping_sub(home) >= slot.wrapping_sub(gap) {
                self.slots[gap] = self.slots[slot];
                gap = slot;
            }
            slot = self.next(slot);
        }
        self.slots[gap] = VACANT;
        self.len -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn it_agrees_with_the_standard_table() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            // Keys at both ends of the range make runs that wrap around.
            let mut keys = Vec::from_iter((0..rng.usize(1..30)).map(|_| rng.u64(..)));
            keys.extend([0, 1, u64::MAX, u64::MAX - 1, u64::MAX - 2]);
            let (mut table, mut oracle) = (Table::default(), HashMap::new());
            for position in 1..200 {
                let (key, number) = (keys[rng.usize(..keys.len())], Number::input(position));
                if oracle.remove(&key).is_some() {
                    table.remove(key);
                } else {
                    oracle.insert(key, number);
                    table.insert(Entry { key, number, ..VACANT });
                }
                for key in &keys {
                    assert_eq!(table.get(*key).map(|entry| &entry.number), oracle.get(key), "seed {seed}");
                }
            }
        }
    }
}
