//! Counting: what it finds, that it is never wrong, and that its proofs are accepted.

mod families;
mod finds;
mod harness;
#[path = "../symmetry/oracle.rs"]
mod oracle;
mod outside;
mod soundness;
