//! Propositional formulas: one shared graph, its readers and printer, normal forms, and encodings.
//!
//! Nothing here recurses over a formula, so depth is limited by memory alone. The library only parses and encodes;
//! the rest serves the command.

#[cfg(feature = "cli")]
mod aiger;
mod constraint;
mod counts;
#[cfg(feature = "cli")]
mod distribute;
mod encode;
mod error;
#[cfg(feature = "cli")]
mod evaluate;
mod graph;
mod lexer;
#[cfg(feature = "cli")]
mod listing;
#[cfg(feature = "cli")]
mod miter;
#[cfg(feature = "cli")]
mod normal;
mod parse;
mod polarity;
#[cfg(feature = "cli")]
mod position;
#[cfg(feature = "cli")]
mod print;
#[cfg(feature = "cli")]
mod rename;
#[cfg(feature = "cli")]
mod rewrite;
#[cfg(feature = "cli")]
mod signed;
#[cfg(feature = "cli")]
mod simplify;
mod store;
#[cfg(feature = "cli")]
mod subsume;
#[cfg(feature = "cli")]
mod table;
#[cfg(all(test, feature = "cli"))]
pub mod tests;

pub use constraint::{Sum, encode_xor};
pub use encode::Encoding;
#[cfg(all(test, feature = "cli"))]
pub use encode::{Assertion, Sink};
pub use error::{SyntaxError, TooLarge};
pub use graph::{Comparison, Formula, Graph, Kind};
pub use polarity::Polarity;
#[cfg(feature = "cli")]
pub use {
    aiger::{Aiger, Signals},
    constraint::{Constraint, Member, System},
    lexer::{leading_name, written_name},
    miter::{Miter, Operand},
    normal::{Action, Form, Nnf},
    parse::{Document, MAX_TEXT_BYTES, Statement},
    position::Position,
    print::Notation,
    rename::{Definition, Renaming},
    subsume::clean_up,
};
