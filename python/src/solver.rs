//! The methods of `tercel.Solver` that reach the solver. Their comments are Python's docstrings.
//!
//! Invariant: one call at a time holds the state. A second gets an exception and never waits, since it may
//! come from a callback of the first.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use tercel::{Answer, Error, Finding, ProofFormat, Solver};

use crate::literals;
use crate::propagator::Adapter;
use crate::state::{SharedText, State, exception};
use crate::watch::Watch;

/// Reading a list runs no bytecode, so Python would not see Ctrl-C. This many clauses take about a millisecond.
const CLAUSES_BETWEEN_SIGNAL_CHECKS: usize = 1 << 13;

type Literals<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

#[pyclass(frozen, subclass, module = "tercel._native")]
pub struct Base {
    /// Empty once the solver has been deleted.
    state: Mutex<Option<State>>,
    watch: Arc<Watch>,
}

impl Base {
    fn lock(&self) -> PyResult<MutexGuard<'_, Option<State>>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            // The solver itself refuses further calls after a panic.
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(
                "the solver is busy with another call; only interrupt() may overlap one",
            )),
        }
    }

    fn with<T>(&self, work: impl FnOnce(&mut State) -> PyResult<T>) -> PyResult<T> {
        work(self.lock()?.as_mut().ok_or_else(|| PyValueError::new_err("the solver has been deleted"))?)
    }

    fn change(&self, change: impl FnOnce(&mut State)) -> PyResult<()> {
        self.with(|state| {
            change(state);
            Ok(())
        })
    }

    /// Runs a search without the GIL. Only a limited one heeds budgets and `interrupt()`.
    fn search<T: Send>(
        &self,
        py: Python,
        state: &mut State,
        is_limited: bool,
        work: impl FnOnce(&mut Solver) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        (state.status, state.model) = (None, None);
        self.watch.is_limited.store(is_limited, Ordering::Relaxed);
        let (solver, start) = (&mut state.solver, Instant::now());
        solver.limit_conflicts(state.conflict_budget.filter(|_| is_limited));
        solver.limit_decisions(state.decision_budget.filter(|_| is_limited));
        solver.limit_propagations(state.propagation_budget.filter(|_| is_limited));
        let result = Adapter::refresh(solver).and_then(|()| py.detach(|| work(solver)));
        state.seconds = start.elapsed().as_secs_f64();
        state.total_seconds += state.seconds;
        if let Err(raised) = self.watch.take_exception() {
            state.solver.propagator::<Adapter>().into_iter().for_each(|adapter| adapter.is_stale = true);
            return Err(raised);
        }
        result.map_err(exception)
    }

    fn decide(
        &self,
        py: Python,
        assumptions: Literals,
        is_limited: bool,
        work: impl FnOnce(&mut Solver, &[i32]) -> Result<Answer, Error> + Send,
    ) -> PyResult<Option<bool>> {
        let assumptions = literals::optional(assumptions)?;
        self.with(|state| {
            state.note(&assumptions);
            let answer = self.search(py, state, is_limited, |solver| work(solver, &assumptions))?;
            if answer == Answer::Unsatisfiable {
                state.core = state.solver.failed_assumptions().map_err(exception)?;
            }
            state.status = (answer != Answer::Unknown).then_some(answer == Answer::Satisfiable);
            Ok(state.status)
        })
    }

    /// The literals that `query` finds, if the answer is the `wanted` one.
    fn find(
        &self,
        py: Python,
        assumptions: Literals,
        wanted: Answer,
        query: fn(&mut Solver, &[i32]) -> Result<Finding, Error>,
    ) -> PyResult<Option<Vec<i32>>> {
        let assumptions = literals::optional(assumptions)?;
        let finding = self.with(|state| {
            state.note(&assumptions);
            self.search(py, state, false, |solver| query(solver, &assumptions))
        })?;
        if finding.is_complete {
            Ok((finding.answer == wanted).then_some(finding.literals))
        } else {
            Err(timeout())
        }
    }

    fn add_clauses(&self, py: Python, clauses: &[i32]) -> PyResult<()> {
        self.with(|State { solver, .. }| py.detach(|| solver.add_clauses(clauses)).map_err(exception))?;
        self.change(|state| state.note(clauses))
    }

    /// What PySAT's `add_clause` returns.
    fn consistency(&self, py: Python, no_return: bool) -> PyResult<Option<bool>> {
        if no_return { Ok(None) } else { Ok(Some(self.propagate(py, None, 0)?.0)) }
    }
}

/// `None` would be falsy, and so pass for "unsatisfiable".
fn timeout() -> PyErr {
    PyTimeoutError::new_err("the solver's time limit came before the answer")
}

fn adapter(state: &mut State) -> PyResult<&mut Adapter> {
    state.solver.propagator().ok_or_else(|| exception(Error::NoPropagator))
}

fn budget(count: i64) -> Option<u64> {
    u64::try_from(count).ok().filter(|&count| count > 0)
}

#[pymethods]
impl Base {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<PyTuple>, _keywords: Option<&Bound<PyDict>>) -> Self {
        let (mut state, watch) = (State::default(), Arc::<Watch>::default());
        state.solver.terminate_when(Arc::clone(&watch).condition());
        Self { state: Mutex::new(Some(state)), watch }
    }

    /// Frees the solver and completes its proof. A `with` block does this at its end.
    fn delete(&self) -> PyResult<()> {
        match self.lock()?.take().map(|mut state| state.solver.finish_proof()) {
            Some(Err(error @ Error::Proof(_))) => Err(exception(error)),
            _ => Ok(()),
        }
    }

    /// Adds a clause. With `no_return=False`, says whether unit propagation still finds no conflict.
    #[pyo3(signature = (clause, no_return = true))]
    fn add_clause(&self, py: Python, clause: &Bound<PyAny>, no_return: bool) -> PyResult<Option<bool>> {
        let clause = literals::list(clause)?;
        self.with(|state| state.solver.add_clause(&clause).map_err(exception).map(|()| state.note(&clause)))?;
        self.consistency(py, no_return)
    }

    /// Adds clauses in bulk: an iterable of clauses such as PySAT's `CNF` or `CNFPlus`, or a buffer of integers.
    ///
    /// A flat buffer ends each clause with 0, as DIMACS does. One of two dimensions has a clause in each
    /// row, padded with zeros. If a clause is faulty, none is added.
    #[pyo3(signature = (formula, no_return = true))]
    fn append_formula(&self, py: Python, formula: &Bound<PyAny>, no_return: bool) -> PyResult<Option<bool>> {
        if let Some(clauses) = literals::of_buffer(formula)? {
            self.add_clauses(py, &clauses)?;
            return self.consistency(py, no_return);
        }
        let (mut clauses, mut counts) = (Vec::new(), Vec::new());
        for (index, item) in formula.try_iter()?.enumerate() {
            if index.is_multiple_of(CLAUSES_BETWEEN_SIGNAL_CHECKS) {
                py.check_signals()?;
            }
            let (item, start) = (item?, clauses.len());
            match literals::append(&item, &mut clauses) {
                Ok(()) => clauses.push(0),
                // A CNFPlus also yields [literals, bound] and [literals, bound, weights].
                Err(_) if clauses.len() == start && is_count(&item) => counts.push(item),
                Err(error) => return Err(error),
            }
        }
        self.add_clauses(py, &clauses)?;
        for count in counts {
            let weights = count.get_item(2).ok();
            self.add_atmost(py, &count.get_item(0)?, count.get_item(1)?.extract()?, weights.as_ref(), true)?;
        }
        self.consistency(py, no_return)
    }

    /// Requires that at most `k` of `lits` are true, or that the `weights` of the true ones sum to at most `k`.
    ///
    /// The weights are a list beside `lits`, or a dictionary by literal.
    #[pyo3(signature = (lits, k, weights = None, no_return = true))]
    fn add_atmost(
        &self,
        py: Python,
        lits: &Bound<PyAny>,
        k: i64,
        weights: Literals,
        no_return: bool,
    ) -> PyResult<Option<bool>> {
        let lits = literals::list(lits)?;
        let weights: Vec<i64> = match weights {
            None => Vec::new(),
            Some(table) if table.is_instance_of::<PyDict>() && table.len()? > 0 => {
                lits.iter().map(|lit| table.get_item(lit)?.extract()).collect::<PyResult<_>>()?
            }
            Some(list) => list.try_iter()?.map(|weight| weight?.extract()).collect::<PyResult<_>>()?,
        };
        if !weights.is_empty() && weights.len() != lits.len() {
            return Err(PyValueError::new_err(format!(
                "{} literals have {} weights",
                lits.len(),
                weights.len()
            )));
        }
        let terms = Vec::from_iter(weights.into_iter().zip(lits.iter().copied()));
        self.with(|state| {
            let solver = state.for_constraint(&lits);
            match usize::try_from(k) {
                _ if !terms.is_empty() => solver.add_weighted_at_most(&terms, k),
                Ok(bound) => solver.add_at_most(&lits, bound),
                Err(_) => solver.add_clause(&[]),
            }
            .map_err(exception)
        })?;
        self.consistency(py, no_return)
    }

    /// Requires that an odd number of `lits` is true, or with `value=False` an even number.
    #[pyo3(signature = (lits, value = true))]
    fn add_xor_clause(&self, lits: &Bound<PyAny>, value: bool) -> PyResult<()> {
        let mut lits = literals::list(lits)?;
        match lits.first_mut() {
            Some(first) if !value => *first = -*first,
            None if !value => return Ok(()),
            _ => {}
        }
        self.with(|state| state.solver.add_xor(&lits).map_err(exception).map(|()| state.note(&lits)))
    }

    /// Adds formula text, such as `"rain -> wet; !(wet & picnic)"`.
    ///
    /// A name is the same variable in every call. New names and the encoding's helpers take the numbers
    /// after the highest in use, so get further variables from `new_variable`.
    fn add_formula(&self, py: Python, text: &str) -> PyResult<()> {
        self.with(|State { solver, .. }| py.detach(|| solver.add_formula(text)).map_err(exception))
    }

    fn _read_dimacs(&self, py: Python, text: &[u8]) -> PyResult<()> {
        self.with(|State { solver, .. }| py.detach(|| solver.read_dimacs(text)).map_err(exception))?;
        self.change(|state| state.note_all_clauses())
    }

    /// The variable that `name` stands for in formula text. A new name gets a new variable.
    fn variable(&self, name: &str) -> PyResult<i32> {
        self.with(|state| state.solver.variable(name).map_err(exception))
    }

    /// A variable that is not in use.
    fn new_variable(&self) -> PyResult<i32> {
        self.with(|state| state.new_variable())
    }

    /// Whether the clauses have a model in which the `assumptions` hold.
    ///
    /// Other threads run meanwhile. Raises `TimeoutError` at the time limit.
    #[pyo3(signature = (assumptions = None))]
    fn solve(&self, py: Python, assumptions: Literals) -> PyResult<bool> {
        self.decide(py, assumptions, false, Solver::solve_assuming)?.ok_or_else(timeout)
    }

    /// As `solve`, but `None` once a budget or the time is spent, or `interrupt` has been called.
    #[pyo3(signature = (assumptions = None, expect_interrupt = false))]
    fn solve_limited(
        &self,
        py: Python,
        assumptions: Literals,
        expect_interrupt: bool,
    ) -> PyResult<Option<bool>> {
        // PySAT needs to be told to release the GIL, which this always does.
        _ = expect_interrupt;
        self.decide(py, assumptions, true, Solver::solve_assuming)
    }

    /// As `solve`, with the promise that no clause and no call will follow, so that it may break symmetries.
    fn solve_last(&self, py: Python) -> PyResult<bool> {
        self.decide(py, None, false, |solver, _| solver.solve_last())?.ok_or_else(timeout)
    }

    /// Whether unit propagation of the `assumptions` is free of conflict, and if so, the literals that it has set.
    ///
    /// Those that hold without assumptions are left out, and so are variables that a search has eliminated.
    #[pyo3(signature = (assumptions = None, phase_saving = 0))]
    fn propagate(&self, py: Python, assumptions: Literals, phase_saving: i32) -> PyResult<(bool, Vec<i32>)> {
        // A hint of MiniSat's. Tercel always saves phases.
        _ = phase_saving;
        let assumptions = literals::optional(assumptions)?;
        self.with(|state| {
            state.note(&assumptions);
            let (status, model) = (state.status, state.model.take());
            let implied = self.search(py, state, false, |solver| {
                let Some(facts) = solver.propagate(&[])? else { return Ok(None) };
                Ok(solver
                    .propagate(&assumptions)?
                    .map(|all| all.get(facts.len()..).unwrap_or_default().to_vec()))
            })?;
            (state.status, state.model) = (status, model);
            Ok((implied.is_some(), implied.unwrap_or_default()))
        })
    }

    /// Assumptions that cannot hold together, though any fewer can. `None` if all can.
    fn minimal_core(&self, py: Python, assumptions: &Bound<PyAny>) -> PyResult<Option<Vec<i32>>> {
        self.find(py, Some(assumptions), Answer::Unsatisfiable, Solver::minimal_core)
    }

    /// The literals that are true in every model under the `assumptions`. `None` if there is no model.
    #[pyo3(signature = (assumptions = None))]
    fn backbone(&self, py: Python, assumptions: Literals) -> PyResult<Option<Vec<i32>>> {
        self.find(py, assumptions, Answer::Satisfiable, Solver::backbone)
    }

    /// The models under the `assumptions`, up to `limit` of them, told apart by the variables of `projection` alone.
    ///
    /// Unlike `enum_models`, this adds no clause. The time limit holds for each model.
    #[pyo3(signature = (projection, assumptions = None, limit = None))]
    fn projected_models(
        &self,
        py: Python,
        projection: &Bound<PyAny>,
        assumptions: Literals,
        limit: Option<usize>,
    ) -> PyResult<Vec<Vec<i32>>> {
        let (projection, assumptions) = (literals::list(projection)?, literals::optional(assumptions)?);
        let listed = self.with(|state| {
            state.note(&[&projection[..], &assumptions].concat());
            self.search(py, state, false, |solver| {
                let mut models = solver.models(&projection, &assumptions)?;
                let found: Vec<_> =
                    models.by_ref().take(limit.unwrap_or(usize::MAX)).collect::<Result<_, _>>()?;
                Ok((models.is_complete() || Some(found.len()) == limit).then_some(found))
            })
        });
        listed?.ok_or_else(timeout)
    }

    /// What the last search has answered.
    fn get_status(&self) -> PyResult<Option<bool>> {
        self.with(|state| Ok(state.status))
    }

    /// The true literal of each variable from 1 up, checked against the clauses. `None` unless the last search found a model.
    ///
    /// Read it before you add a clause.
    fn get_model<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        self.with(|state| {
            (state.status == Some(true)).then(|| PyList::new(py, state.dense_model()?)).transpose()
        })
    }

    /// The value of each name of the formula text. `None` unless the last search found a model.
    fn get_named_model(&self) -> PyResult<Option<BTreeMap<String, bool>>> {
        self.with(|State { solver, status, .. }| {
            let names = Vec::from_iter(solver.names().map(|(name, variable)| (name.to_owned(), variable)));
            let values = names.into_iter().map(|(name, variable)| Ok((name, solver.value(variable)?)));
            (*status == Some(true)).then(|| values.collect::<Result<_, _>>()).transpose().map_err(exception)
        })
    }

    /// Whether `literal` is true in the model of the last search.
    fn value(&self, literal: i32) -> PyResult<bool> {
        self.with(|state| state.solver.value(literal).map_err(exception))
    }

    /// Assumptions of the last search that cannot hold together. `None` if it has blamed none.
    fn get_core(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| {
            Ok((state.status == Some(false) && !state.core.is_empty()).then(|| state.core.clone()))
        })
    }

    /// The lines of the DRAT proof so far, if the solver was made `with_proof`.
    fn get_proof(&self) -> PyResult<Option<Vec<String>>> {
        self.with(|state| Ok(state.proof_text.as_ref().map(SharedText::lines)))
    }

    /// The clauses as they were added, with those that encode constraints. A proof refers to these.
    fn get_clauses(&self) -> PyResult<Vec<Vec<i32>>> {
        self.with(|state| Ok(state.solver.clauses().collect()))
    }

    /// Without a path, the proof is kept for `get_proof`.
    fn _attach_proof(&self, path: Option<PathBuf>, format: &str) -> PyResult<()> {
        let format = match format {
            "drat" => ProofFormat::Drat,
            "binary-drat" => ProofFormat::BinaryDrat,
            "lrat" => ProofFormat::Lrat,
            "binary-lrat" => ProofFormat::BinaryLrat,
            "veripb" => ProofFormat::Veripb,
            _ => {
                let known = "drat, binary-drat, lrat, binary-lrat or veripb";
                return Err(PyValueError::new_err(format!("the proof format is {known}, not '{format}'")));
            }
        };
        self.with(|state| {
            state.has_proof = true;
            match path {
                Some(path) => state.solver.attach_proof(File::create(path)?, format),
                None => {
                    state.solver.attach_proof(state.proof_text.insert(SharedText::default()).clone(), format)
                }
            }
            .map_err(exception)
        })
    }

    /// Lets an object with the methods of `pysat.engines.Propagator` take part in all later searches.
    fn connect_propagator(&self, propagator: &Bound<PyAny>) -> PyResult<()> {
        let adapter = Adapter::new(propagator, Arc::clone(&self.watch))?;
        self.with(|state| state.solver.connect(adapter).map_err(exception))
    }

    /// Ends the propagator's part. What the solver has learned from it stays.
    fn disconnect_propagator(&self) -> PyResult<()> {
        self.with(|state| state.solver.disconnect().map(drop).map_err(exception))
    }

    /// Has the propagator told of this variable's values, from the next search on.
    fn observe(&self, var: i32) -> PyResult<()> {
        self.with(|state| {
            state.solver.observe(&[var]).map_err(exception)?;
            state.note(&[var]);
            adapter(state).map(|adapter| adapter.observe(var.abs()))
        })
    }

    /// Undoes `observe`. The propagator is told no more of this variable, and its models lack it.
    fn ignore(&self, var: i64) -> PyResult<()> {
        let variable = literals::checked(var)?.abs();
        self.with(|state| adapter(state).map(|adapter| adapter.ignore(variable)))
    }

    /// Calls `ignore` for all variables.
    fn reset_observed(&self) -> PyResult<()> {
        self.with(|state| adapter(state).map(Adapter::ignore_all))
    }

    /// Whether the variable of `lit` is observed and has its value from a decision or an assumption.
    ///
    /// A callback may call this.
    fn is_decision(&self, lit: i64) -> PyResult<bool> {
        let variable = literals::checked(lit)?.abs();
        Ok(self.watch.decisions().contains(&variable))
    }

    /// Stops asking the propagator for anything but its check of models. A callback may call this.
    fn disable_propagator(&self) {
        self.watch.is_propagator_paused.store(true, Ordering::Relaxed);
    }

    /// Undoes `disable_propagator`.
    fn enable_propagator(&self) {
        self.watch.is_propagator_paused.store(false, Ordering::Relaxed);
    }

    /// False after `disable_propagator`.
    fn propagator_active(&self) -> bool {
        !self.watch.is_propagator_paused.load(Ordering::Relaxed)
    }

    /// Has the next search try these literals before their negations.
    #[pyo3(signature = (literals = None))]
    fn set_phases(&self, literals: Literals) -> PyResult<()> {
        let literals = literals::optional(literals)?;
        self.with(|state| {
            state.note(&literals);
            literals.iter().try_for_each(|&literal| state.solver.prefer(literal)).map_err(exception)
        })
    }

    /// Bounds the conflicts of each `solve_limited`. 0 or -1 lifts the bound.
    #[pyo3(signature = (budget = -1), text_signature = "($self, budget=-1)")]
    fn conf_budget(&self, budget: i64) -> PyResult<()> {
        self.change(|state| state.conflict_budget = self::budget(budget))
    }

    /// Bounds the decisions of each `solve_limited`. 0 or -1 lifts the bound.
    #[pyo3(signature = (budget = -1), text_signature = "($self, budget=-1)")]
    fn dec_budget(&self, budget: i64) -> PyResult<()> {
        self.change(|state| state.decision_budget = self::budget(budget))
    }

    /// Bounds the propagations of each `solve_limited`. 0 or -1 lifts the bound.
    #[pyo3(signature = (budget = -1), text_signature = "($self, budget=-1)")]
    fn prop_budget(&self, budget: i64) -> PyResult<()> {
        self.change(|state| state.propagation_budget = self::budget(budget))
    }

    /// Ends a running `solve_limited` from any thread, and all later ones until `clear_interrupt`.
    fn interrupt(&self) {
        self.watch.is_interrupted.store(true, Ordering::Relaxed);
    }

    /// Undoes `interrupt`.
    fn clear_interrupt(&self) {
        self.watch.is_interrupted.store(false, Ordering::Relaxed);
    }

    /// Bounds the wall-clock time of each search. `None` lifts the bound.
    fn set_time_limit(&self, seconds: Option<f64>) -> PyResult<()> {
        let limit =
            seconds.filter(|&seconds| seconds != f64::INFINITY).map(Duration::try_from_secs_f64).transpose();
        let limit = limit
            .map_err(|_| PyValueError::new_err("a time limit is a number of seconds from 0 up, or None"))?;
        self.change(|state| state.solver.limit_time(limit))
    }

    /// Lets a search that is not over quickly run on up to this many threads.
    fn set_threads(&self, threads: usize) -> PyResult<()> {
        self.change(|state| state.solver.set_threads(threads))
    }

    fn _set_option(&self, name: &str, value: &str) -> PyResult<()> {
        self.with(|state| state.solver.set_option(name, value).map_err(exception))
    }

    /// The highest variable in use.
    fn nof_vars(&self) -> PyResult<i32> {
        self.with(|state| Ok(state.top()))
    }

    /// How many clauses have been added, with those that encode constraints.
    fn nof_clauses(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.solver.clauses().len()))
    }

    /// The restarts, conflicts, decisions and propagations of all searches so far.
    fn accum_stats(&self) -> PyResult<BTreeMap<&'static str, u64>> {
        let is_wanted =
            |(name, _): &(&str, u64)| ["restarts", "conflicts", "decisions", "propagations"].contains(name);
        self.with(|state| Ok(state.solver.statistics().counters().filter(is_wanted).collect()))
    }

    /// The wall-clock seconds of the last search.
    fn time(&self) -> PyResult<f64> {
        self.with(|state| Ok(state.seconds))
    }

    /// The wall-clock seconds of all searches.
    fn time_accum(&self) -> PyResult<f64> {
        self.with(|state| Ok(state.total_seconds))
    }
}

fn is_count(item: &Bound<PyAny>) -> bool {
    let is_iterable = |index: usize| item.get_item(index).is_ok_and(|part| part.try_iter().is_ok());
    matches!(item.len(), Ok(2 | 3)) && is_iterable(0) && !is_iterable(1)
}
