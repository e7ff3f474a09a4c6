//! Reasoning that resolution cannot do in reasonable time: counting, parity, symmetry, and the
//! enumeration of a backdoor.
//!
//! Each of the first three takes a [`Task`] and returns [`Findings`]. It sees only the clauses, logs whatever
//! it claims, and stays off where the proof's format could not express its reasoning.

pub mod backdoor;
pub mod counting;
pub mod parity;
mod partition;
mod passes;
pub mod symmetry;
mod task;

pub use task::{Findings, Task};
