//! A clause of three or more literals, as it lies in the arena.

use crate::cnf::Lit;

pub const MAX_GLUE: u32 = 127;
/// The `used` count of a learned clause that has just been used. Each reduction takes one off.
pub const JUST_USED: u32 = 31;

const GLUE_BITS: u16 = 0x7f;
const USED_SHIFT: u32 = 7;
const USED_BITS: u16 = 0x1f << USED_SHIFT;
const LEARNED: u16 = 1 << 12;
const GARBAGE: u16 = 1 << 13;
const VIVIFIED: u16 = 1 << 14;

/// Whether the formula needs a clause, or the search may forget it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Irredundant,
    Learned { glue: u32 },
}

/// The first two literals are watched.
#[repr(C)]
pub struct Clause {
    flags: u16,
    /// Where the last search for a new watch ended (Gent, JAIR 2013). At least 2, and below `len`.
    /// In a clause too long for this field it counts in larger steps.
    resume: u16,
    len: u32,
    pub literals: [Lit],
}

impl Clause {
    pub(super) fn reset(&mut self, kind: Kind) {
        self.resume = 2;
        self.flags = match kind {
            Kind::Irredundant => 0,
            Kind::Learned { glue } => LEARNED | USED_BITS | glue.min(MAX_GLUE) as u16,
        };
    }

    pub(super) fn truncate(&mut self, len: usize) {
        debug_assert!((3..=self.literals.len()).contains(&len));
        (self.len, self.resume) = (len as u32, 2);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.literals.len()
    }

    pub fn kind(&self) -> Kind {
        if self.is_learned() { Kind::Learned { glue: self.glue() } } else { Kind::Irredundant }
    }

    #[inline(always)]
    pub fn is_learned(&self) -> bool {
        self.flags & LEARNED != 0
    }

    #[inline(always)]
    pub fn is_garbage(&self) -> bool {
        self.flags & GARBAGE != 0
    }

    pub(super) fn mark_garbage(&mut self) {
        self.flags |= GARBAGE;
    }

    /// Whether vivification has seen it in the present pass over its tier.
    pub fn is_vivified(&self) -> bool {
        self.flags & VIVIFIED != 0
    }

    pub fn set_vivified(&mut self, vivified: bool) {
        self.flags = self.flags & !VIVIFIED | if vivified { VIVIFIED } else { 0 };
    }

    /// The fewest decision levels, less one, that its literals have been seen on.
    #[inline(always)]
    pub fn glue(&self) -> u32 {
        (self.flags & GLUE_BITS).into()
    }

    pub fn set_glue(&mut self, glue: u32) {
        self.flags = self.flags & !GLUE_BITS | glue.min(MAX_GLUE) as u16;
    }

    pub fn used(&self) -> u32 {
        ((self.flags & USED_BITS) >> USED_SHIFT).into()
    }

    pub fn set_used(&mut self, used: u32) {
        self.flags = self.flags & !USED_BITS | (used as u16) << USED_SHIFT;
    }

    /// The watched literal that is not `watched`.
    #[inline(always)]
    pub fn other_watch(&self, watched: Lit) -> Lit {
        Lit::from_index(self.literals[0].index() ^ self.literals[1].index() ^ watched.index())
    }

    /// Finds an unwatched literal that is `usable`, and watches it with `other`.
    #[inline(always)]
    pub fn rewatch(&mut self, other: Lit, falsified: Lit, usable: impl Fn(Lit) -> bool) -> Option<Lit> {
        let index = if self.len() <= u16::MAX as usize {
            let index = self.find_from(self.resume as usize, usable)?;
            self.resume = index as u16;
            index
        } else {
            self.find_in_steps(&usable)?
        };
        debug_assert!(index < self.len());
        // SAFETY: both searches return the place of a literal.
        let replacement = std::mem::replace(unsafe { self.literals.get_unchecked_mut(index) }, falsified);
        (self.literals[0], self.literals[1]) = (other, replacement);
        Some(replacement)
    }

    /// Goes round the unwatched literals once.
    #[inline(always)]
    fn find_from(&self, start: usize, usable: impl Fn(Lit) -> bool) -> Option<usize> {
        let (len, mut index) = (self.len(), start);
        debug_assert!((2..len).contains(&start));
        // SAFETY: `start` is in range by the invariant of `resume`, and `index` wraps before it reaches `len`.
        while !usable(unsafe { *self.literals.get_unchecked(index) }) {
            index = if index + 1 == len { 2 } else { index + 1 };
            if index == start {
                return None;
            }
        }
        Some(index)
    }

    #[cold]
    #[inline(never)]
    fn find_in_steps(&mut self, usable: &impl Fn(Lit) -> bool) -> Option<usize> {
        let step_bits = usize::BITS - (self.len() >> u16::BITS).leading_zeros();
        let index = self.find_from((self.resume as usize) << step_bits, usable)?;
        self.resume = (index >> step_bits).max(2) as u16;
        Some(index)
    }
}
