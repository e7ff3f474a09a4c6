//! Structural hashing: numbers each distinct pair of a head and a list of items.
//!
//! Invariant: numbers are dense, given in order of first appearance, and never change.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    hash: u32,
    /// One more than the entry's number, or 0 in a free slot.
    occupant: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Store<Head, Item> {
    /// Each entry's head, and where its items end.
    entries: Vec<(Head, u32)>,
    items: Vec<Item>,
    /// Open addressing with linear probing; at most half full.
    slots: Vec<Slot>,
    occupied: usize,
    /// By entry: the first node that has it as its highest child. See [`Store::intern_over`].
    first_parents: Vec<Slot>,
}

impl<Head, Item> Default for Store<Head, Item> {
    fn default() -> Self {
        let (entries, items, first_parents) = Default::default();
        Self { entries, items, slots: vec![Slot::default(); 16], occupied: 0, first_parents }
    }
}

impl<Head: Copy + Eq + Hash, Item: Copy + Eq + Hash> Store<Head, Item> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn head(&self, number: usize) -> Head {
        self.entries[number].0
    }

    #[inline]
    pub fn items(&self, number: usize) -> &[Item] {
        let start = if number == 0 { 0 } else { self.entries[number - 1].1 };
        &self.items[start as usize..self.entries[number].1 as usize]
    }

    pub fn find(&self, head: Head, items: &[Item]) -> Option<usize> {
        let slot = self.slots[self.probe(hash(head, items), head, items)];
        (slot.occupant as usize).checked_sub(1)
    }

    /// The number of the entry, which is added if it is new.
    pub fn intern(&mut self, head: Head, items: &[Item]) -> usize {
        self.intern_hashed(hash(head, items), head, items)
    }

    fn intern_hashed(&mut self, hash: u32, head: Head, items: &[Item]) -> usize {
        let place = self.probe(hash, head, items);
        if let Some(number) = (self.slots[place].occupant as usize).checked_sub(1) {
            return number;
        }
        let number = self.append(head, items);
        self.slots[place] = Slot { hash, occupant: number as u32 + 1 };
        self.occupied += 1;
        if 2 * self.occupied > self.slots.len() {
            self.grow();
        }
        number
    }

    /// Like [`Store::intern`], for a node whose highest child is the entry `anchor`. The first such node is
    /// noted beside that child, and only later ones in the hash table. In a tree the child is new and has
    /// one parent, so building a tree causes no cache miss. [`Store::find`] does not see these nodes.
    pub fn intern_over(&mut self, anchor: usize, head: Head, items: &[Item]) -> usize {
        if self.first_parents.len() <= anchor {
            self.first_parents.resize(self.len(), Slot::default());
        }
        let (hash, first) = (hash(head, items), self.first_parents[anchor]);
        if first.occupant == 0 {
            self.first_parents[anchor] = Slot { hash, occupant: self.len() as u32 + 1 };
            self.append(head, items)
        } else if self.holds(first, hash, head, items) {
            first.occupant as usize - 1
        } else {
            self.intern_hashed(hash, head, items)
        }
    }

    /// Adds an entry that will never be looked up.
    pub fn append(&mut self, head: Head, items: &[Item]) -> usize {
        self.items.extend_from_slice(items);
        self.entries.push((head, u32::try_from(self.items.len()).expect("readers limit their input")));
        self.len() - 1
    }

    /// The slot that holds the entry, or else the free one where it belongs.
    fn probe(&self, hash: u32, head: Head, items: &[Item]) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        while self.slots[place].occupant != 0 && !self.holds(self.slots[place], hash, head, items) {
            place = (place + 1) & mask;
        }
        place
    }

    /// Whether `slot` holds this entry. The hashes are compared first, since the entry is seldom in the cache.
    #[inline]
    fn holds(&self, slot: Slot, hash: u32, head: Head, items: &[Item]) -> bool {
        let number = slot.occupant as usize - 1;
        slot.hash == hash && self.head(number) == head && self.items(number).iter().eq(items)
    }

    fn grow(&mut self) {
        let mut slots = vec![Slot::default(); 2 * self.slots.len()];
        let mask = slots.len() - 1;
        for slot in self.slots.iter().filter(|slot| slot.occupant != 0) {
            let mut place = slot.hash as usize & mask;
            while slots[place].occupant != 0 {
                place = (place + 1) & mask;
            }
            slots[place] = *slot;
        }
        self.slots = slots;
    }
}

/// Mixed once more, since linear probing suffers from the regular hashes of regular circuits.
fn hash(head: impl Hash, items: impl Hash) -> u32 {
    let hash = FxBuildHasher.hash_one((head, items));
    (crate::common::mix(hash) >> 32) as u32
}
