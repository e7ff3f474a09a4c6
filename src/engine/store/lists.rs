//! A growable list for each literal, all in one array.
//!
//! Invariant: each list owns `capacity` slots from `start`, inside the pool, and `len <= capacity`.
//! A full list moves to the end of the pool; [`Lists::repack`] closes the holes that this leaves.

use std::ops::{Index, IndexMut};

use crate::cnf::{Lit, LitMap, Var};

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Lists<T> {
    spans: LitMap<Span>,
    pool: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Empty lists with room for the given numbers of items.
    pub fn with_room(counts: &LitMap<u32>) -> Self {
        let mut spans = LitMap::filled(counts.variables(), Span::default());
        let mut end = 0;
        for (span, &capacity) in spans.values_mut().iter_mut().zip(counts.values()) {
            *span = Span { start: offset(end), len: 0, capacity };
            end += capacity as usize;
        }
        // Spare capacity is untouched, so it costs no memory and saves a copy of the whole pool.
        let mut pool = Vec::with_capacity(end * 3);
        pool.resize(offset(end) as usize, T::default());
        Self { spans, pool }
    }

    pub fn resize(&mut self, variables: usize) {
        self.spans.resize(variables, Span::default());
    }

    /// Removes all lists, and keeps their memory for the next.
    pub fn reset(&mut self) {
        self.resize(0);
        self.pool.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.spans.values()) + size_of_val(&self.pool[..])
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        if self.spans[lit].len == self.spans[lit].capacity {
            self.enlarge(lit);
        }
        let span = &mut self.spans[lit];
        let slot = (span.start + span.len) as usize;
        span.len += 1;
        debug_assert!(slot < self.pool.len());
        // SAFETY: the list had room, and its slots lie inside the pool.
        unsafe { *self.pool.get_unchecked_mut(slot) = item };
    }

    #[cold]
    fn enlarge(&mut self, lit: Lit) {
        let Span { start, len, .. } = self.spans[lit];
        let capacity = len + (len / 2).max(4);
        let end = self.pool.len();
        self.pool.extend_from_within(start as usize..(start + len) as usize);
        self.pool.resize(offset(end + capacity as usize) as usize, T::default());
        self.spans[lit] = Span { start: end as u32, len, capacity };
    }

    pub fn clear(&mut self, lit: Lit) {
        self.spans[lit].len = 0;
    }

    pub fn retain(&mut self, lit: Lit, mut keep: impl FnMut(T) -> bool) {
        let list = &mut self[lit];
        let mut kept = 0;
        for index in 0..list.len() {
            list[kept] = list[index];
            kept += keep(list[index]) as usize;
        }
        self.spans[lit].len = kept as u32;
    }

    /// Moves the items that fail `keep` into `others`, with no branch that depends on an item.
    #[inline(always)]
    pub fn split_off(&mut self, lit: Lit, others: &mut Vec<T>, keep: impl Fn(T) -> bool) {
        let list = &mut self[lit];
        let len = list.len();
        others.clear();
        others.reserve(len);
        let (items, moved) = (list.as_mut_ptr(), others.as_mut_ptr());
        let mut kept = 0;
        for index in 0..len {
            debug_assert!(kept <= index);
            // SAFETY: `kept <= index < len`, and both arrays have room for `len` items.
            unsafe {
                let item = items.add(index).read();
                items.add(kept).write(item);
                moved.add(index - kept).write(item);
                kept += keep(item) as usize;
            }
        }
        // SAFETY: the loop wrote that many items.
        unsafe { others.set_len(len - kept) };
        self.spans[lit].len = kept as u32;
    }

    /// Removes one copy of `item`, which must be there.
    pub fn remove(&mut self, lit: Lit, item: T)
    where
        T: PartialEq,
    {
        let list = &mut self[lit];
        let index = list.iter().position(|&other| other == item).expect("the item is listed");
        list.copy_within(index + 1.., index);
        self.spans[lit].len -= 1;
    }

    /// Lays the lists out afresh, in order, if most of the pool is holes.
    pub fn repack(&mut self) {
        let used: usize = self.spans.values().iter().map(|span| span.len as usize).sum();
        if self.pool.len() > 3 * used + 2 * self.spans.variables() {
            self.renumber(&Var::range(self.spans.variables()).collect::<Vec<_>>(), |item| item);
        }
    }

    /// Keeps the lists of `survivors`, which become the variables from zero upwards.
    pub fn renumber(&mut self, survivors: &[Var], rename: impl Fn(T) -> T) {
        self.spans.renumber(survivors);
        let mut counts = LitMap::filled(survivors.len(), 0);
        for (count, span) in counts.values_mut().iter_mut().zip(self.spans.values()) {
            *count = span.len + span.len / 4;
        }
        let mut packed = Self::with_room(&counts);
        for lit in Lit::range(survivors.len()) {
            self[lit].iter().for_each(|&item| packed.push(lit, rename(item)));
        }
        *self = packed;
    }

    /// Starts loading what [`Lists::prefetch`] must read.
    #[inline(always)]
    pub fn prefetch_span(&self, lit: Lit) {
        crate::platform::prefetch(&self.spans[lit]);
    }

    /// Starts loading the list into the cache.
    #[inline(always)]
    pub fn prefetch(&self, lit: Lit) {
        crate::platform::prefetch(self.pool.as_ptr().wrapping_add(self.spans[lit].start as usize));
    }
}

fn offset(index: usize) -> u32 {
    u32::try_from(index).expect("the lists fit in 2^32 slots")
}

impl<T> Index<Lit> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, lit: Lit) -> &[T] {
        let (start, len) = (self.spans[lit].start as usize, self.spans[lit].len as usize);
        debug_assert!(start + len <= self.pool.len());
        // SAFETY: the module's invariant.
        unsafe { self.pool.get_unchecked(start..start + len) }
    }
}

impl<T> IndexMut<Lit> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut [T] {
        let (start, len) = (self.spans[lit].start as usize, self.spans[lit].len as usize);
        debug_assert!(start + len <= self.pool.len());
        // SAFETY: the module's invariant.
        unsafe { self.pool.get_unchecked_mut(start..start + len) }
    }
}
