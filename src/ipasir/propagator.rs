//! A propagator that is made of a C client's functions.

use std::ffi::{c_int, c_void};

use super::handle::Data;
use crate::cnf::MAX_VARIABLES;
use crate::{Propagator, Retention};

/// The `tercel_propagator` of `include/tercel.h`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Callbacks {
    data: Data,
    on_assignment: Option<extern "C" fn(*mut c_void, *const i32, usize)>,
    on_new_level: Option<extern "C" fn(*mut c_void)>,
    on_backtrack: Option<extern "C" fn(*mut c_void, usize)>,
    propagate: Option<extern "C" fn(*mut c_void) -> i32>,
    reason_literal: Option<extern "C" fn(*mut c_void, i32) -> i32>,
    has_clause: Option<extern "C" fn(*mut c_void, *mut c_int) -> c_int>,
    clause_literal: Option<extern "C" fn(*mut c_void) -> i32>,
    decide: Option<extern "C" fn(*mut c_void) -> i32>,
    check_model: Option<extern "C" fn(*mut c_void, *const i32, usize) -> c_int>,
}

/// Reads literals up to a 0. An endless clause is replaced by `[0]`, which the solver refuses as no literal.
fn read_clause(mut next: impl FnMut() -> Option<i32>, clause: &mut Vec<i32>) {
    while let Some(literal) = next().filter(|&literal| literal != 0) {
        if clause.len() == MAX_VARIABLES {
            return *clause = vec![0];
        }
        clause.push(literal);
    }
}

impl Propagator for Callbacks {
    fn on_assignment(&mut self, literals: &[i32]) {
        self.on_assignment.inspect(|notify| notify(self.data.get(), literals.as_ptr(), literals.len()));
    }

    fn on_new_level(&mut self) {
        self.on_new_level.inspect(|notify| notify(self.data.get()));
    }

    fn on_backtrack(&mut self, levels: usize) {
        self.on_backtrack.inspect(|notify| notify(self.data.get(), levels));
    }

    fn propagate(&mut self) -> Option<i32> {
        Some(self.propagate?(self.data.get())).filter(|&literal| literal != 0)
    }

    fn reason(&mut self, literal: i32, clause: &mut Vec<i32>) {
        read_clause(|| Some(self.reason_literal?(self.data.get(), literal)), clause);
    }

    fn next_clause(&mut self, clause: &mut Vec<i32>) -> Option<Retention> {
        let mut is_forgettable = 0;
        if self.has_clause?(self.data.get(), &raw mut is_forgettable) == 0 {
            return None;
        }
        // Without that function the clause would pass for the empty one.
        clause.extend(self.clause_literal.is_none().then_some(0));
        read_clause(|| Some(self.clause_literal?(self.data.get())), clause);
        Some(if is_forgettable == 0 { Retention::Permanent } else { Retention::Forgettable })
    }

    fn decide(&mut self) -> Option<i32> {
        Some(self.decide?(self.data.get())).filter(|&literal| literal != 0)
    }

    fn check_model(&mut self, model: &[i32]) -> bool {
        self.check_model.is_none_or(|check| check(self.data.get(), model.as_ptr(), model.len()) != 0)
    }
}
