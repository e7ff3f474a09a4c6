//! Finds a clause by its number.
//!
//! Solvers number their clauses one after the other, so a look-up is an index into a page of slots. A
//! page is used again once all its clauses are deleted. Numbers far ahead of the rest go into a hash map.
//!
//! Invariant: page 0 is empty, and stands for every page that has no clause.

use rustc_hash::FxHashMap;

use super::clauses::Span;

/// Pages are small, since one clause that lives long keeps its whole page in memory.
const PAGE_SLOTS: usize = 64;
/// The directory may have one entry for each clause so far, and this many to start with. So one huge
/// number cannot fill the memory.
const SPARE_PAGES: usize = 1 << 10;

pub(super) struct Numbers {
    /// For each run of [`PAGE_SLOTS`] numbers, its page.
    directory: Vec<u32>,
    pages: Vec<[Option<Span>; PAGE_SLOTS]>,
    /// How many clauses each page has.
    counts: Vec<u8>,
    free_pages: Vec<u32>,
    far: FxHashMap<i64, Span>,
    insertions: usize,
}

/// The place in the directory, and in the page. A negative number is beyond any directory.
#[inline(always)]
fn split(number: i64) -> (usize, usize) {
    let number = usize::try_from(number as u64).unwrap_or(usize::MAX);
    (number / PAGE_SLOTS, number % PAGE_SLOTS)
}

impl Numbers {
    pub fn new() -> Self {
        let (directory, free_pages, far, insertions) = Default::default();
        Self { directory, pages: vec![[None; PAGE_SLOTS]], counts: vec![0], free_pages, far, insertions }
    }

    #[inline(always)]
    pub fn get(&self, number: i64) -> Option<Span> {
        let (run, slot) = split(number);
        let near = self.directory.get(run).and_then(|&page| self.pages[page as usize][slot]);
        near.or_else(|| if self.far.is_empty() { None } else { self.get_far(number) })
    }

    #[cold]
    fn get_far(&self, number: i64) -> Option<Span> {
        self.far.get(&number).copied()
    }

    /// The number must not be in use.
    pub fn insert(&mut self, number: i64, span: Span) {
        self.insertions += 1;
        let (run, slot) = split(number);
        if run >= self.insertions + SPARE_PAGES {
            self.far.insert(number, span);
            return;
        } else if run >= self.directory.len() {
            self.directory.resize(run + 1, 0);
        }
        if self.directory[run] == 0 {
            self.directory[run] = self.free_pages.pop().unwrap_or_else(|| {
                self.pages.push([None; PAGE_SLOTS]);
                self.counts.push(0);
                self.pages.len() as u32 - 1
            });
        }
        let page = self.directory[run] as usize;
        self.pages[page][slot] = Some(span);
        self.counts[page] += 1;
    }

    pub fn remove(&mut self, number: i64) -> Option<Span> {
        let (run, slot) = split(number);
        let page = self.directory.get(run).map_or(0, |&page| page as usize);
        let Some(span) = self.pages[page][slot].take() else { return self.far.remove(&number) };
        self.counts[page] -= 1;
        if self.counts[page] == 0 {
            self.free_pages.push(std::mem::take(&mut self.directory[run]));
        }
        Some(span)
    }

    /// Calls `visit` for each clause.
    pub fn for_each(&mut self, mut visit: impl FnMut(i64, &mut Span)) {
        for (run, &page) in self.directory.iter().enumerate().filter(|(_, page)| **page != 0) {
            for (slot, span) in self.pages[page as usize].iter_mut().enumerate() {
                span.iter_mut().for_each(|span| visit((run * PAGE_SLOTS + slot) as i64, span));
            }
        }
        self.far.iter_mut().for_each(|(&number, span)| visit(number, span));
    }

    /// About how many steps [`Numbers::for_each`] takes.
    pub fn extent(&self) -> usize {
        self.directory.len() + PAGE_SLOTS * (self.pages.len() - self.free_pages.len()) + self.far.capacity()
    }
}
