//! Why a proof was not accepted.

use std::{fmt, io};

use crate::common::Stop;

/// A rejection shows at most this many literals of a clause, which may have millions.
const SHOWN_LITERALS: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    /// `step` counts additions and deletions from one, and `clause` is in DIMACS numbers.
    #[error("{place}: step {step}, which adds `{}`, {fault}", spell(clause))]
    Step { place: Place, step: usize, clause: Vec<i32>, fault: Fault },
    #[error("the proof ends without a refutation")]
    NoRefutation,
    #[error("{place}: the proof breaks off in the middle of a step")]
    Truncated { place: Place },
    #[error("{place}: {cause}")]
    Malformed { place: Place, cause: String },
    #[error("the proof has more literals than the checker can hold, which is 2^32")]
    TooLarge,
    #[error("the check was stopped")]
    Stopped,
    #[error("{0}")]
    Unreadable(String),
}

impl Rejection {
    #[inline]
    pub(super) fn unless_running(stop: &Stop) -> Result<(), Self> {
        if stop.is_raised() { Err(Rejection::Stopped) } else { Ok(()) }
    }
}

impl From<io::Error> for Rejection {
    fn from(error: io::Error) -> Self {
        Rejection::Unreadable(error.to_string())
    }
}

/// What is wrong with a step that adds a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("is neither implied by unit propagation nor a resolution asymmetric tautology")]
    NotRedundant,
    #[error("is neither implied by unit propagation nor made redundant by its witness")]
    FailedWitness,
    #[error("does not follow by unit propagation")]
    NoConflict,
    #[error("takes the number {0}, which a clause already has")]
    NumberTaken(i64),
    #[error("cites clause {0}, which is not there")]
    AbsentHint(i64),
    #[error("cites clause {0}, which is neither unit nor false at that point")]
    IdleHint(i64),
    #[error("has hints that reach no conflict, and none for its resolvent with clause {0}")]
    UncoveredResolvent(i64),
    #[error("has hints that reach no conflict for its resolvent with clause {0}")]
    FailedResolvent(i64),
}

/// A line of a text proof, counted from one, or an offset into a binary proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(usize),
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Line(line) => write!(formatter, "line {line}"),
            Place::Byte(offset) => write!(formatter, "byte {offset}"),
        }
    }
}

/// The clause as DIMACS writes it, cut short if it is long.
pub(super) fn spell(clause: &[i32]) -> String {
    let shown: String = clause.iter().take(SHOWN_LITERALS).map(|number| format!("{number} ")).collect();
    shown + if clause.len() > SHOWN_LITERALS { "... 0" } else { "0" }
}
