//! Lets a propagator that was written for PySAT take part in the search.
//!
//! Invariant: an exception in a callback ends the call and is raised there, and no callback follows it. It never
//! costs a model, since the answers that stand in for the callbacks' add no clause.

use std::any::Any;
use std::collections::{HashSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use pyo3::intern;
use pyo3::prelude::*;
use tercel::{Error, Propagator, Retention, Solver};

use crate::literals;
use crate::watch::Watch;

pub struct Adapter {
    object: Py<PyAny>,
    watch: Arc<Watch>,
    /// The solver also observes the variables of added clauses, of which the object expects no news.
    observed: HashSet<i32>,
    /// Whether the object knows other values than the solver believes, because of an exception or a change
    /// of the observed variables.
    pub is_stale: bool,
    /// The variables whose values the object has been told hold for good.
    fixed: HashSet<i32>,
    /// The levels and variables of the decisions that the object knows.
    decisions: Vec<(usize, i32)>,
    /// Whether the object only checks models.
    is_lazy: bool,
    announces_clauses: bool,
    /// As in PySAT, a request to pause or go on takes effect at level zero.
    is_paused: bool,
    has_refused: bool,
    level: usize,
    /// The object gives a list, and the solver takes one at a time.
    implied: VecDeque<i32>,
}

impl Adapter {
    pub fn new(object: &Bound<PyAny>, watch: Arc<Watch>) -> PyResult<Self> {
        // What is no propagator at all should fail here, not within a search.
        object.getattr("check_model")?;
        watch.is_propagator_paused.store(false, Ordering::Relaxed);
        Ok(Self {
            is_lazy: object.getattr_opt("is_lazy")?.map_or(Ok(false), |flag| flag.is_truthy())?,
            announces_clauses: object.hasattr("has_clause")?,
            object: object.clone().unbind(),
            watch,
            observed: HashSet::new(),
            is_stale: false,
            fixed: HashSet::new(),
            decisions: Vec::new(),
            is_paused: false,
            has_refused: false,
            level: 0,
            implied: VecDeque::new(),
        })
    }

    pub fn observe(&mut self, variable: i32) {
        self.is_stale |= self.observed.insert(variable);
    }

    pub fn ignore(&mut self, variable: i32) {
        self.is_stale |= self.observed.remove(&variable);
        self.fixed.remove(&variable);
        self.watch.decisions().remove(&variable);
    }

    pub fn ignore_all(&mut self) {
        self.is_stale = true;
        self.observed.clear();
        self.fixed.clear();
        self.undo_decisions(0);
    }

    /// Connects a stale propagator anew, so that the solver begins at level zero and tells it all values.
    pub fn refresh(solver: &mut Solver) -> Result<(), Error> {
        if !solver.propagator::<Self>().is_some_and(|adapter| adapter.is_stale) {
            return Ok(());
        }
        let connected: Box<dyn Any> = solver.disconnect()?.expect("it is connected");
        let mut adapter = *connected.downcast::<Self>().expect("it has this type");
        if adapter.level > 0 {
            adapter.on_backtrack(0);
        }
        adapter.implied.clear();
        adapter.is_stale = false;
        let mut observed = Vec::from_iter(adapter.observed.iter().copied());
        // The order of a hash set would make runs differ.
        observed.sort_unstable();
        solver.connect(adapter)?;
        solver.observe(&observed)
    }

    fn undo_decisions(&mut self, levels: usize) {
        let kept = self.decisions.partition_point(|&(level, _)| level <= levels);
        let mut shared = self.watch.decisions();
        self.decisions.drain(kept..).for_each(|(_, variable)| _ = shared.remove(&variable));
    }

    fn call<T>(
        &self,
        call: impl for<'py> FnOnce(Python<'py>, &Bound<'py, PyAny>) -> PyResult<T>,
    ) -> Option<T> {
        if self.watch.has_exception() {
            return None;
        }
        Python::attach(|py| {
            call(py, self.object.bind(py)).map_err(|exception| self.watch.raise(exception)).ok()
        })
    }

    /// Gives news of the trail, unless the object is lazy. False after an exception.
    fn tell(
        &self,
        call: impl for<'py> FnOnce(Python<'py>, &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>,
    ) -> bool {
        self.is_lazy || self.call(|py, object| call(py, object).map(drop)).is_some()
    }

    fn observes(&self, literal: i32) -> bool {
        self.observed.contains(&literal.abs())
    }

    fn is_active(&mut self) -> bool {
        if self.level == 0 {
            self.is_paused = self.watch.is_propagator_paused.load(Ordering::Relaxed);
        }
        !self.is_lazy && !self.is_paused
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        self.undo_decisions(0);
    }
}

/// A method that does nothing returns `None`.
fn returned_literals(result: Bound<PyAny>) -> PyResult<Vec<i32>> {
    literals::optional(Some(&result).filter(|result| !result.is_none()))
}

impl Propagator for Adapter {
    fn on_assignment(&mut self, literals: &[i32]) {
        if self.is_lazy {
            return;
        }
        let is_fixed = self.level == 0;
        // Taking the GIL once for all of them spares waiting for other threads each time.
        Python::attach(|_| {
            for &literal in literals {
                if self.observes(literal)
                    && !self.fixed.contains(&literal.abs())
                    && self.tell(|py, object| {
                        object.call_method1(intern!(py, "on_assignment"), (literal, is_fixed))
                    })
                    && is_fixed
                {
                    self.fixed.insert(literal.abs());
                }
            }
        });
    }

    fn on_new_level(&mut self) {
        if self.tell(|py, object| object.call_method0(intern!(py, "on_new_level"))) {
            self.level += 1;
        }
    }

    fn on_decision(&mut self, literal: i32) {
        if self.observes(literal) && !self.watch.has_exception() {
            self.decisions.push((self.level, literal.abs()));
            self.watch.decisions().insert(literal.abs());
        }
    }

    fn on_backtrack(&mut self, levels: usize) {
        self.implied.clear();
        self.undo_decisions(levels);
        if self.tell(|py, object| object.call_method1(intern!(py, "on_backtrack"), (levels,))) {
            self.level = levels;
        }
    }

    fn propagate(&mut self) -> Option<i32> {
        if self.implied.is_empty() && self.is_active() {
            self.implied = self
                .call(|py, object| returned_literals(object.call_method0(intern!(py, "propagate"))?))?
                .into();
        }
        self.implied.pop_front()
    }

    fn reason(&mut self, literal: i32, clause: &mut Vec<i32>) {
        let reason = self.call(|py, object| {
            returned_literals(object.call_method1(intern!(py, "provide_reason"), (literal,))?)
        });
        clause.extend(reason.into_iter().flatten());
    }

    fn next_clause(&mut self, clause: &mut Vec<i32>) -> Option<Retention> {
        if !self.has_refused && !self.is_active() {
            return None;
        }
        let next = self.call(|py, object| {
            if self.announces_clauses && !object.call_method0(intern!(py, "has_clause"))?.is_truthy()? {
                return Ok(None);
            }
            let next = returned_literals(object.call_method0(intern!(py, "add_clause"))?)?;
            // Without `has_clause`, the empty list means that there is no clause.
            Ok((self.announces_clauses || !next.is_empty()).then_some(next))
        });
        let next = next.flatten();
        self.has_refused &= next.is_some();
        clause.extend(next?);
        Some(Retention::Permanent)
    }

    fn decide(&mut self) -> Option<i32> {
        if !self.is_active() {
            return None;
        }
        let choice =
            self.call(|py, object| object.call_method0(intern!(py, "decide"))?.extract::<Option<i32>>());
        choice?.filter(|&literal| literal != 0)
    }

    fn check_model(&mut self, model: &[i32]) -> bool {
        let mut model = Vec::from_iter(model.iter().copied().filter(|&literal| self.observes(literal)));
        model.sort_unstable_by_key(|literal| literal.abs());
        let accepts =
            self.call(|py, object| object.call_method1(intern!(py, "check_model"), (model,))?.is_truthy());
        self.has_refused = accepts == Some(false);
        !self.has_refused
    }
}
