//! All clauses of three or more literals, end to end in one array.
//!
//! Invariant: a [`ClauseRef`] points at a header of two words, followed by as many literals as the
//! second word says. The first word is never zero; zeros fill the gap behind a shortened clause.
//! References stay valid until [`Arena::compact`].

use std::ops::{Index, IndexMut};

use super::clause::{Clause, Kind};
use crate::cnf::Lit;

const HEADER_WORDS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub(super) u32);

impl ClauseRef {
    pub const FIRST: Self = Self(0);
    /// Refers to no clause.
    pub const NONE: Self = Self(u32::MAX);

    pub fn offset(self) -> u32 {
        self.0
    }

    /// A number that no other clause has, and is small enough to index an array.
    #[inline]
    pub fn slot(self) -> usize {
        self.0 as usize / (HEADER_WORDS + 3)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Arena {
    words: Vec<u32>,
    /// The clauses before this are irredundant and alive, so compaction can leave them alone.
    settled: ClauseRef,
    irredundant: usize,
    learned: usize,
}

impl Arena {
    pub fn reserve(&mut self, clauses: usize, literals: usize) {
        self.words.reserve(clauses * HEADER_WORDS + literals);
    }

    /// Removes all clauses, and keeps their memory for the next.
    pub fn reset(&mut self) {
        self.words.clear();
        (self.settled, self.irredundant, self.learned) = (ClauseRef::FIRST, 0, 0);
    }

    pub fn push(&mut self, literals: &[Lit], kind: Kind) -> ClauseRef {
        assert!(literals.len() >= 3);
        assert!(self.words.len() + literals.len() < 1 << 31, "the clauses fit in 8 GiB");
        let reference = self.end();
        self.words.extend([0, literals.len() as u32]);
        self.words.extend(literals.iter().map(|lit| lit.index() as u32));
        self[reference].reset(kind);
        *self.count_mut(kind) += 1;
        reference
    }

    pub fn mark_garbage(&mut self, reference: ClauseRef) {
        debug_assert!(!self[reference].is_garbage());
        self[reference].mark_garbage();
        *self.count_mut(self[reference].kind()) -= 1;
        self.settled = self.settled.min(reference);
    }

    /// Overwrites an unwatched clause with one that is no longer.
    pub fn shorten(&mut self, reference: ClauseRef, literals: &[Lit]) {
        let old_len = self[reference].len();
        self[reference].literals[..literals.len()].copy_from_slice(literals);
        self[reference].truncate(literals.len());
        self.words[reference.0 as usize + HEADER_WORDS..][literals.len()..old_len].fill(0);
        self.settled = self.settled.min(reference);
    }

    fn count_mut(&mut self, kind: Kind) -> &mut usize {
        if kind == Kind::Irredundant { &mut self.irredundant } else { &mut self.learned }
    }

    pub fn irredundant(&self) -> usize {
        self.irredundant
    }

    pub fn learned(&self) -> usize {
        self.learned
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    pub fn settled(&self) -> ClauseRef {
        self.settled
    }

    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The first live clause from `cursor` on. Advances the cursor past it.
    #[inline]
    pub fn next(&self, cursor: &mut ClauseRef) -> Option<ClauseRef> {
        loop {
            let reference = *cursor;
            if *self.words.get(reference.0 as usize)? == 0 {
                cursor.0 += 1;
                continue;
            }
            cursor.0 += (HEADER_WORDS + self[reference].len()) as u32;
            if !self[reference].is_garbage() {
                return Some(reference);
            }
        }
    }

    /// The live clauses from `cursor` on.
    pub fn clauses_from(&self, mut cursor: ClauseRef) -> impl Iterator<Item = (ClauseRef, &Clause)> + Clone {
        std::iter::from_fn(move || self.next(&mut cursor).map(|reference| (reference, &self[reference])))
    }

    pub fn clauses(&self) -> impl Iterator<Item = (ClauseRef, &Clause)> + Clone {
        self.clauses_from(ClauseRef::FIRST)
    }

    pub fn irredundant_clauses(&self) -> impl Iterator<Item = (ClauseRef, &Clause)> + Clone {
        self.clauses().filter(|(_, clause)| !clause.is_learned())
    }

    /// Drops the garbage and moves the learned clauses behind the others. References from
    /// [`Arena::settled`] on become invalid.
    pub fn compact(&mut self) {
        let (mut irredundant_words, mut learned_words) = (0, 0);
        for (_, clause) in self.clauses_from(self.settled) {
            *if clause.is_learned() { &mut learned_words } else { &mut irredundant_words } +=
                HEADER_WORDS + clause.len();
        }
        // One kind waits in a copy while the other closes up. The copy adds to the peak memory, so it takes the smaller.
        let copies_learned = learned_words <= irredundant_words;
        let mut copy = Vec::with_capacity(learned_words.min(irredundant_words));
        let start = self.settled.0 as usize;
        let (mut cursor, mut end) = (self.settled, start);
        while let Some(reference) = self.next(&mut cursor) {
            let words = reference.0 as usize..cursor.0 as usize;
            if self[reference].is_learned() == copies_learned {
                copy.extend_from_slice(&self.words[words]);
            } else {
                self.words.copy_within(words.clone(), end);
                end += words.len();
            }
        }
        self.words.truncate(end);
        let place = if copies_learned { end } else { start };
        self.words.splice(place..place, copy);
        self.settled = ClauseRef((start + irredundant_words) as u32);
    }

    #[inline(always)]
    pub fn prefetch(&self, reference: ClauseRef) {
        crate::platform::prefetch(self.words.as_ptr().wrapping_add(reference.0 as usize));
    }

    #[inline(always)]
    fn len_at(&self, reference: ClauseRef) -> usize {
        let start = reference.0 as usize;
        debug_assert!(start + HEADER_WORDS + self.words[start + 1] as usize <= self.words.len());
        // SAFETY: by the module's invariant a header is there, and every clause has three literals.
        unsafe {
            let len = *self.words.get_unchecked(start + 1) as usize;
            std::hint::assert_unchecked(len >= 3);
            len
        }
    }
}

impl Index<ClauseRef> for Arena {
    type Output = Clause;

    #[inline(always)]
    fn index(&self, reference: ClauseRef) -> &Clause {
        let start = self.words.as_ptr().wrapping_add(reference.0 as usize);
        // SAFETY: `Clause` is `repr(C)` with the layout that the module's invariant describes.
        unsafe { &*(std::ptr::slice_from_raw_parts(start, self.len_at(reference)) as *const Clause) }
    }
}

impl IndexMut<ClauseRef> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, reference: ClauseRef) -> &mut Clause {
        let len = self.len_at(reference);
        let start = self.words.as_mut_ptr().wrapping_add(reference.0 as usize);
        // SAFETY: as for `index`.
        unsafe { &mut *(std::ptr::slice_from_raw_parts_mut(start, len) as *mut Clause) }
    }
}
