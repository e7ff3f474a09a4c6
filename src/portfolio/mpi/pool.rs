//! The clauses that wait at one rank for their way up the tree (Schreiber and Sanders, "MallobSat:
//! Scalable SAT Solving by Clause Sharing", JAIR 2024).
//!
//! Invariant: the pool holds no clause twice, and gives out the shortest first.
//!
//! In a buffer, a clause is one word for its length, glue and author's rank, and one for each literal.

use std::collections::BTreeMap;

use crate::cnf::Lit;
use crate::engine::Packet;

/// No buffer reaches this size, however many ranks fill it. It bounds what a worker has to import.
const CEILING_WORDS: usize = 8192;
/// So many ranks get half of the ceiling.
const HALFWAY_RANKS: usize = 3;
/// What does not fit may wait for later rounds, so that a burst of units is not lost.
const BACKLOG_WORDS: usize = 8 * CEILING_WORDS;

/// The width of the length and of the glue in a clause's first word. Longer clauses are not sent.
const FIELD_BITS: u32 = 6;
const FIELD_MASK: u32 = (1 << FIELD_BITS) - 1;
const AUTHOR_SHIFT: u32 = 2 * FIELD_BITS;

/// The size of the buffer for the clauses of so many ranks.
pub fn buffer_words(ranks: usize) -> usize {
    CEILING_WORDS * ranks / (ranks + HALFWAY_RANKS)
}

#[derive(Default)]
pub struct Pool {
    /// Each clause's first word, by its length and sorted literals.
    clauses: BTreeMap<(usize, Vec<u32>), u32>,
    words: usize,
}

impl Pool {
    pub fn add_own(&mut self, packet: &Packet, rank: usize) {
        for (clause, glue) in packet.iter().filter(|(clause, _)| clause.len() <= FIELD_MASK as usize) {
            let mut literals: Vec<u32> = clause.iter().map(|lit| lit.index() as u32).collect();
            literals.sort_unstable();
            let glue = u32::from(glue).min(FIELD_MASK);
            self.insert((rank as u32) << AUTHOR_SHIFT | glue << FIELD_BITS | clause.len() as u32, literals);
        }
    }

    pub fn add_buffer(&mut self, buffer: &[u32]) {
        entries(buffer).for_each(|(head, literals)| self.insert(head, literals.to_vec()));
    }

    fn insert(&mut self, head: u32, literals: Vec<u32>) {
        let len = literals.len();
        if self.clauses.insert((len, literals), head).is_none() {
            self.words += 1 + len;
        }
        while self.words > BACKLOG_WORDS
            && let Some(((longest, _), _)) = self.clauses.pop_last()
        {
            self.words -= 1 + longest;
        }
    }

    /// Takes out as many clauses as fit in `words`.
    pub fn take_buffer(&mut self, words: usize) -> Vec<u32> {
        let mut buffer = Vec::new();
        while let Some(shortest) = self.clauses.first_entry()
            && buffer.len() + 1 + shortest.key().0 <= words
        {
            let ((_, literals), head) = shortest.remove_entry();
            buffer.push(head);
            buffer.extend(literals);
        }
        self.words -= buffer.len();
        buffer
    }
}

/// Adds the clauses of `buffer` to `packet`, except those that came from `rank` itself.
pub fn unpack(buffer: &[u32], rank: usize, packet: &mut Packet) {
    let mut clause = Vec::new();
    for (head, literals) in entries(buffer).filter(|&(head, _)| (head >> AUTHOR_SHIFT) as usize != rank) {
        clause.clear();
        clause.extend(literals.iter().map(|&word| Lit::from_index(word as usize)));
        packet.push(&clause, (head >> FIELD_BITS & FIELD_MASK) as u8);
    }
}

fn entries(mut buffer: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    std::iter::from_fn(move || {
        let head = *buffer.split_off_first()?;
        Some((head, buffer.split_off(..(head & FIELD_MASK) as usize)?))
    })
}
