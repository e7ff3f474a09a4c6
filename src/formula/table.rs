//! A map from small numbers, such as those of formulas, that keeps neighbours close in memory.
//!
//! A hash map would miss the cache at every node of a large formula, and a plain vector would make
//! a small formula pay for the whole graph. So only the pages in use exist.

/// Entries in a page: few enough that a small formula wastes little, and enough to keep the list of pages short.
const PAGE: usize = 128;

pub(super) struct Table<Value> {
    pages: Vec<Option<Box<[Option<Value>; PAGE]>>>,
}

impl<Value> Default for Table<Value> {
    fn default() -> Self {
        Self { pages: Vec::new() }
    }
}

impl<Value: Copy> Table<Value> {
    #[inline]
    pub fn get(&self, key: usize) -> Option<Value> {
        self.pages.get(key / PAGE)?.as_ref()?[key % PAGE]
    }

    #[inline]
    pub fn entry(&mut self, key: usize) -> &mut Option<Value> {
        if self.pages.len() <= key / PAGE {
            self.pages.resize(key / PAGE + 1, None);
        }
        &mut self.pages[key / PAGE].get_or_insert_with(|| Box::new([None; PAGE]))[key % PAGE]
    }
}
