//! Scans a long stretch of plain clauses on several threads.
//!
//! Invariant: the result is that of one scan from the front. A piece is kept only if all pieces
//! before it were read to their ends, which are ends of clauses.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::blocks::{Clauses, LOOKAHEAD_BYTES};

/// What one thread scans at a time: far more work than handing it over, and soon enough to see a stop.
const PIECE_BYTES: usize = 1 << 20;
/// On a smaller file, starting the threads takes as long as they save.
const LEAST_FILE_BYTES: usize = 8 * PIECE_BYTES;
/// Beyond this, joining the pieces is most of the work.
const MAX_THREADS: usize = 4;
/// If none of a piece's last lines ends a clause, the file is laid out otherwise, and one thread reads it.
const MAX_LINES_SEARCHED: usize = 64;

pub(super) struct ParallelParser {
    pool: ThreadPool,
    /// The clauses of each piece but the first, whose clauses go straight into the formula.
    spares: Vec<Clauses>,
}

impl ParallelParser {
    pub fn for_file(bytes: usize, threads: usize) -> Option<Self> {
        let threads =
            Some(threads.min(MAX_THREADS)).filter(|&threads| threads > 1 && bytes >= LEAST_FILE_BYTES)?;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
        Some(Self { pool, spares: (1..threads).map(|_| Clauses::default()).collect() })
    }

    pub fn bytes_per_scan(&self) -> usize {
        (self.spares.len() + 1) * PIECE_BYTES
    }

    /// Returns how many bytes it read, and whether it met nothing but plain clauses.
    pub fn scan(&mut self, clauses: &mut Clauses, mut text: &[u8], highest: u32) -> (usize, bool) {
        let mut pieces = Vec::new();
        for target in std::iter::once(&mut *clauses).chain(&mut self.spares) {
            let Some(length) = whole_clauses(&text[..text.len().min(PIECE_BYTES)]) else { break };
            pieces.push((target, &text[..length]));
            text = &text[length..];
        }
        let scan = |(target, piece): (&mut Clauses, &[u8])| (scan_whole(target, piece, highest), piece.len());
        let lengths: Vec<(usize, usize)> = self.pool.install(|| pieces.into_par_iter().map(scan).collect());
        let plain = lengths.iter().take_while(|(read, whole)| read == whole).count();
        let kept = lengths.len().min(plain + 1);
        for (index, spare) in self.spares.iter_mut().enumerate() {
            if index + 1 < kept {
                let offset = clauses.literals.len() as u32;
                clauses.literals.extend_from_slice(&spare.literals);
                clauses.ends.extend(spare.ends.iter().map(|end| end + offset));
            }
            spare.literals.clear();
            spare.ends.clear();
        }
        (lengths[..kept].iter().map(|(read, _)| read).sum(), plain == self.spares.len() + 1)
    }
}

/// The length up to the last line that ends in a zero of its own.
fn whole_clauses(text: &[u8]) -> Option<usize> {
    let ends_clause = |&end: &usize| text[..end].trim_ascii_end().ends_with(b" 0");
    memchr::memrchr_iter(b'\n', text).take(MAX_LINES_SEARCHED).find(ends_clause).map(|end| end + 1)
}

/// A scan needs bytes ahead, so the end of the piece is read from a copy with blanks after it.
fn scan_whole(clauses: &mut Clauses, piece: &[u8], highest: u32) -> usize {
    let read = clauses.scan(piece, highest);
    let rest = &piece[read..];
    if rest.len() >= LOOKAHEAD_BYTES {
        return read;
    }
    let mut padded = [b' '; 3 * LOOKAHEAD_BYTES];
    padded[..rest.len()].copy_from_slice(rest);
    read + clauses.scan(&padded, highest).min(rest.len())
}
