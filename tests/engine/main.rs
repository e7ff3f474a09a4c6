//! The engine against brute force and the proof checker, with every technique forced to fire.

mod backdoor;
mod formulas;
mod incremental;
mod large_shapes;
mod one_shot;
mod outside_checkers;
mod review;
mod settings;
mod threads;
