//! A `tercel::Solver`, and what PySAT's conventions need beside it.
//!
//! A PySAT user numbers the variables, and may take the next one at any time. So the helper variables of
//! counts are put far above the user's. With a proof they are not, since checkers allocate by number.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::{PyKeyError, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use tercel::{Error, Solver};

const FIRST_HELPER: i32 = 1 << 30;
/// A model lists every number up to the highest, and Python takes 40 bytes for each.
const MOST_LISTED_VARIABLES: i32 = 1 << 28;

#[derive(Default)]
pub struct State {
    pub solver: Solver,
    pub status: Option<bool>,
    /// These outlive later clauses, as in MiniSat.
    pub model: Option<Vec<i32>>,
    pub core: Vec<i32>,
    pub conflict_budget: Option<u64>,
    pub decision_budget: Option<u64>,
    pub propagation_budget: Option<u64>,
    pub seconds: f64,
    pub total_seconds: f64,
    pub has_proof: bool,
    pub proof_text: Option<SharedText>,
    /// The user's highest variable, once helpers have been put above it.
    top: Option<i32>,
}

impl State {
    pub fn top(&self) -> i32 {
        self.top.unwrap_or_else(|| self.solver.variables())
    }

    /// To be told of all the user's literals.
    #[inline]
    pub fn note(&mut self, literals: &[i32]) {
        if let Some(top) = &mut self.top {
            let variables = literals.iter().map(|literal| literal.abs());
            *top = variables.filter(|&variable| variable < FIRST_HELPER).fold(*top, i32::max);
        }
    }

    pub fn new_variable(&mut self) -> PyResult<i32> {
        match self.top {
            Some(top) if top + 1 < FIRST_HELPER => Ok(*self.top.insert(top + 1)),
            _ => self.solver.new_variable().map_err(exception),
        }
    }

    pub fn note_all_clauses(&mut self) {
        if self.top.is_some() {
            self.note(&Vec::from_iter(self.solver.clauses().flatten()));
        }
    }

    /// The solver, ready for a constraint over `literals` that takes helper variables.
    pub fn for_constraint(&mut self, literals: &[i32]) -> &mut Solver {
        if !self.has_proof && self.solver.variables() < FIRST_HELPER {
            self.top = Some(self.solver.variables());
            self.solver.reserve_variables(FIRST_HELPER);
        }
        self.note(literals);
        &mut self.solver
    }

    /// A literal for each of 1 to the top. Unused variables and helpers are false.
    pub fn dense_model(&mut self) -> PyResult<&[i32]> {
        if self.model.is_none() {
            let top = self.top();
            if top > MOST_LISTED_VARIABLES {
                return Err(PyMemoryError::new_err(format!(
                    "cannot list {top} variables; ask for each with value()"
                )));
            }
            let mut model = Vec::from_iter((1..=top).map(|variable| -variable));
            for literal in self.solver.model().map_err(exception)? {
                if (1..=top).contains(&literal) {
                    model[literal as usize - 1] = literal;
                }
            }
            self.model = Some(model);
        }
        Ok(self.model.as_deref().unwrap_or_default())
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Proof(cause) => cause.into(),
        Error::UnknownName(name) => PyKeyError::new_err(name),
        Error::StorageFull | Error::TooLarge => PyMemoryError::new_err(message),
        Error::InvalidLiteral(_)
        | Error::ReservedVariable(_)
        | Error::Syntax { .. }
        | Error::Dimacs(_)
        | Error::UnfinishedClause
        | Error::InvalidOption(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// A proof in memory.
#[derive(Clone, Default)]
pub struct SharedText(Arc<Mutex<Vec<u8>>>);

impl SharedText {
    pub fn lines(&self) -> Vec<String> {
        let bytes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&bytes).lines().map(str::to_owned).collect()
    }
}

impl Write for SharedText {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
