//! Whole runs against brute force and the proof checker, with every technique forced to fire.

mod backdoor;
mod large_shapes;
mod one_shot;
mod outside_checkers;
mod preprocessing;
mod structure;
mod symmetry;
mod threads;

use crate::engine::tests::{formulas, settings};
