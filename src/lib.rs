//! An incremental SAT solver whose models are checked and whose refutations can be.
//!
//! Literals are `i32`s, as in DIMACS. Add clauses or [formulas](Solver::add_formula) to a [`Solver`],
//! solve with or without assumptions, read the result, and go on adding.
//!
//! ```
//! use tercel::{Answer, Solver};
//!
//! let mut solver = Solver::new();
//! solver.add_clause(&[1, 2])?;
//! solver.add_clause(&[-1, 3])?;
//!
//! assert_eq!(solver.solve_assuming(&[-2])?, Answer::Satisfiable);
//! assert!(solver.value(3)?);
//!
//! assert_eq!(solver.solve_assuming(&[-2, -3, 4])?, Answer::Unsatisfiable);
//! assert_eq!(solver.failed_assumptions()?, [-2, -3]);
//! # Ok::<(), tercel::Error>(())
//! ```
//!
//! The library never prints, exits or sets the allocator, it starts no thread unless it is
//! [asked to](Solver::set_threads), and misuse gives an
//! [`Error`]. With `default-features = false`, it leaves out the command and the crates that it needs.

#[cfg(all(test, feature = "cli"))]
mod campaign;
#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "cli")]
mod cli;
mod cnf;
mod common;
mod dimacs;
mod engine;
mod formula;
#[cfg(all(any(test, fuzzing), feature = "cli"))]
pub mod fuzz;
#[cfg(feature = "cli")]
mod generate;
mod input;
#[cfg(feature = "ipasir")]
mod ipasir;
mod peeling;
mod platform;
mod portfolio;
mod proof;
#[cfg(feature = "rustsat")]
pub mod rustsat;
mod solver;
mod structure;
#[cfg(feature = "cli")]
mod textbook;
mod xor;

pub use engine::{Propagator, Retention};
pub use solver::{Answer, Error, Finding, Interrupter, Models, ProofFormat, Solver, Statistics};

/// What `main.rs` and the Python package need. It is no part of the interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{Allocator, main as run_command, main_as as run_command_as};
