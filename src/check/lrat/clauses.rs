//! The clauses that are alive, end to end in one array.
//!
//! Each is padded with a literal that is always false to a whole number of blocks. The checker then
//! reads a block without a branch, and most clauses take the same number of turns of its loop.

use std::num::NonZeroU32;

use super::numbers::Numbers;
use crate::check::Rejection;
use crate::cnf::Lit;

/// Sixteen bytes, so that no block lies in two cache lines.
pub(super) type Block = [Lit; 4];

/// Compaction waits for this many deleted blocks, 256 KB, so that a small formula is not copied again
/// and again.
const MIN_GARBAGE: usize = 1 << 14;
/// For compaction, passing this many slots of the table of numbers costs about as much as moving a block.
const SLOTS_PER_BLOCK: usize = 4;

/// The blocks of a clause. It holds until the next deletion.
#[derive(Clone, Copy)]
pub(super) struct Span {
    start: NonZeroU32,
    end: u32,
}

pub(super) struct Clauses {
    padding: Lit,
    /// The first belongs to no clause.
    blocks: Vec<Block>,
    garbage: usize,
    numbers: Numbers,
    occurrences: Occurrences,
}

/// By literal, the numbers of the clauses that have or had it. Only RAT steps need them, and they come in
/// bursts, so the lists are brought up to date on demand and dropped at each compaction.
#[derive(Default)]
struct Occurrences {
    /// The index of the literal that the first list belongs to. `None` while there are no lists.
    first: Option<usize>,
    lists: Vec<Vec<i64>>,
    unlisted: Vec<i64>,
}

impl Clauses {
    /// `padding` must lie between the variables of the formula and those that the proof adds.
    pub fn new(padding: Lit) -> Self {
        let (garbage, occurrences) = Default::default();
        Self { padding, blocks: vec![[padding; 4]], garbage, numbers: Numbers::new(), occurrences }
    }

    #[inline(always)]
    pub fn find(&self, number: i64) -> Option<Span> {
        self.numbers.get(number)
    }

    #[inline(always)]
    pub fn blocks(&self, span: Span) -> &[Block] {
        &self.blocks[span.start.get() as usize..span.end as usize]
    }

    #[inline(always)]
    pub fn prefetch(&self, span: Span) {
        crate::platform::prefetch(self.blocks.as_ptr().wrapping_add(span.start.get() as usize));
    }

    /// The literals of a clause, with its padding.
    pub fn literals(&self, number: i64) -> Option<&[Lit]> {
        Some(self.blocks(self.find(number)?).as_flattened())
    }

    /// The number must not be in use.
    pub fn insert(&mut self, number: i64, clause: &[Lit]) -> Result<(), Rejection> {
        let (start, (whole, rest)) = (self.blocks.len(), clause.as_chunks());
        self.blocks.extend_from_slice(whole);
        if !rest.is_empty() {
            self.blocks.push(std::array::from_fn(|index| rest.get(index).copied().unwrap_or(self.padding)));
        }
        u32::try_from(self.blocks.len()).map_err(|_| Rejection::TooLarge)?;
        self.numbers.insert(number, Span::new(start, self.blocks.len()));
        if self.occurrences.first.is_some() {
            self.occurrences.unlisted.push(number);
        }
        Ok(())
    }

    /// Says whether the clause was there.
    pub fn delete(&mut self, number: i64) -> bool {
        let Some(span) = self.numbers.remove(number) else { return false };
        self.garbage += (span.end - span.start.get()) as usize;
        if 2 * self.garbage > self.blocks.len() + MIN_GARBAGE + self.numbers.extent() / SLOTS_PER_BLOCK {
            self.compact();
        }
        true
    }

    #[cold]
    fn compact(&mut self) {
        let mut kept = Vec::with_capacity(self.blocks.len());
        kept.push(self.blocks[0]);
        self.numbers.for_each(|_, span| {
            let start = kept.len();
            kept.extend_from_slice(&self.blocks[span.start.get() as usize..span.end as usize]);
            *span = Span::new(start, kept.len());
        });
        (self.blocks, self.garbage, self.occurrences) = (kept, 0, Occurrences::default());
    }

    /// Puts the numbers of the clauses that have `lit` into `found`. One may come twice.
    pub fn gather_occurrences(&mut self, lit: Lit, found: &mut Vec<i64>) {
        let first = self.list_occurrences(lit);
        found.clear();
        if let Some(list) = self.occurrences.lists.get_mut(lit.index() - first) {
            found.append(list);
            found.retain(|&number| self.literals(number).is_some_and(|clause| clause.contains(&lit)));
            self.occurrences.lists[lit.index() - first].extend_from_slice(found);
        }
    }

    /// A pivot is nearly always a variable that the proof has added, so those of the formula get lists
    /// only once one is `wanted`. Returns the index of the first literal that has a list.
    fn list_occurrences(&mut self, wanted: Lit) -> usize {
        let first = self.occurrences.first.filter(|&first| first <= wanted.index()).unwrap_or_else(|| {
            let first = if wanted > self.padding { self.padding.index() } else { 0 };
            self.occurrences = Occurrences { first: Some(first), ..Occurrences::default() };
            self.numbers.for_each(|number, _| self.occurrences.unlisted.push(number));
            first
        });
        let mut occurrences = std::mem::take(&mut self.occurrences);
        for number in occurrences.unlisted.drain(..) {
            let literals = self.literals(number).unwrap_or_default().iter();
            for lit in literals.filter(|&&lit| lit.index() >= first && lit != self.padding) {
                if occurrences.lists.len() <= lit.index() - first {
                    occurrences.lists.resize_with(lit.index() - first + 1, Vec::new);
                }
                occurrences.lists[lit.index() - first].push(number);
            }
        }
        self.occurrences = occurrences;
        first
    }
}

impl Span {
    fn new(start: usize, end: usize) -> Self {
        Self { start: NonZeroU32::new(start as u32).expect("the first block is taken"), end: end as u32 }
    }
}
