//! Writes proof steps as DRAT, SR, LRAT or VeriPB.
//!
//! Callers name clauses by their literals. DRAT and SR do so too, and are spelt out at once. LRAT and
//! VeriPB number their clauses and list each step's antecedents, so their steps go through the
//! [elaborator], which all the workers of a proof share.
//!
//! Invariant: a [`Tracer`] buffers whole steps, and a flush appends them to the output at once, so
//! that the steps of several workers interleave but never tear.

mod drat;
mod elaborator;
mod lrat;
#[cfg(test)]
mod memory;
mod numbers;
mod output;
mod renaming;
mod sr;
mod steps;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tracer;
mod veripb;
mod withheld;

#[cfg(test)]
pub use memory::MemoryStream;
pub use output::Batch;
pub use tracer::{FlushGate, Tracer};

use crate::cnf::{Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    BinaryDrat,
    TextDrat,
    /// Substitution redundancy, as text.
    Sr,
    Veripb,
    /// Without `rat`, every step follows by unit propagation and no variable is added.
    Lrat {
        binary: bool,
        rat: bool,
    },
}

impl Format {
    /// Whether a step may carry a [`Witness`].
    pub fn has_substitutions(self) -> bool {
        matches!(self, Format::Sr | Format::Veripb)
    }

    /// Whether the proof may hold linear constraints, through [`Tracer::add_veripb`].
    pub fn has_cutting_planes(self) -> bool {
        self == Format::Veripb
    }

    /// Whether the proof may add variables, and use [`Tracer::add_rat`].
    pub fn has_rat(self) -> bool {
        !matches!(self, Format::Lrat { rat: false, .. })
    }

    /// Whether a step may list the clauses that it follows from.
    pub fn has_antecedents(self) -> bool {
        matches!(self, Format::Veripb | Format::Lrat { .. })
    }

    /// Whether each step must list them.
    pub fn needs_antecedents(self) -> bool {
        matches!(self, Format::Lrat { .. })
    }
}

/// Why a clause is redundant: the change that repairs any model which falsifies it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Witness<'a> {
    /// Literals made true. The clause's first literal comes first.
    pub assigned: &'a [Lit],
    /// Variables that take the value of a literal.
    pub mapped: &'a [(Var, Lit)],
}
