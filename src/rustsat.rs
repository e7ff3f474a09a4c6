//! Tercel behind the traits of [RustSAT](https://docs.rs/rustsat), in place of `rustsat_cadical::CaDiCaL`.
//!
//! ```
//! use rustsat::lit;
//! use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
//!
//! let mut solver = tercel::rustsat::Solver::default();
//! solver.add_binary(lit![0], lit![1])?;
//! assert_eq!(solver.solve_assumps(&[!lit![0], !lit![1]])?, SolverResult::Unsat);
//! assert_eq!(solver.core()?, [lit![0], lit![1]]);
//! # Ok::<(), anyhow::Error>(())
//! ```

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use rustc_hash::FxHashMap;
use rustsat::solvers::{
    FreezeVar, GetInternalStats, Interrupt, InterruptSolver, LimitConflicts, LimitDecisions,
    LimitPropagations, PhaseLit, Solve, SolveIncremental, SolveStats, SolverResult, SolverState, SolverStats,
    StateError,
};
use rustsat::types::{Cl, Lit, TernaryVal, Var};
use rustsat::utils::Timer;

use crate::{Answer, Error, Interrupter};

/// A [`tercel::Solver`](crate::Solver) with RustSAT's methods. It is a type of its own, since the other's
/// `solve` and `add_clause` would hide those of the traits.
///
/// As with CaDiCaL, a limit holds for the next call only, and a phase until it is taken back. To set options,
/// threads or a proof, prepare a `tercel::Solver` and convert it with [`From`].
#[derive(Debug)]
pub struct Solver {
    /// RustSAT reads a model through `&self`, and the first reading completes and checks it.
    inner: Mutex<crate::Solver>,
    state: SolverState,
    stats: SolverStats,
    literals_added: usize,
    phases: BTreeMap<Var, i32>,
    freezes: FxHashMap<Var, usize>,
    numbers: Vec<i32>,
}

impl Default for Solver {
    fn default() -> Self {
        crate::Solver::new().into()
    }
}

/// [`SolveStats`] counts only what is added afterwards.
impl From<crate::Solver> for Solver {
    fn from(solver: crate::Solver) -> Self {
        Self {
            inner: Mutex::new(solver),
            state: SolverState::Input,
            stats: SolverStats::default(),
            literals_added: 0,
            phases: BTreeMap::new(),
            freezes: FxHashMap::default(),
            numbers: Vec::new(),
        }
    }
}

/// The solver refuses calls after a panic by itself, so a poisoned lock adds nothing.
fn unlocked(inner: &mut Mutex<crate::Solver>) -> &mut crate::Solver {
    inner.get_mut().unwrap_or_else(PoisonError::into_inner)
}

fn number(lit: Lit) -> Result<i32, Error> {
    let variable = i32::try_from(lit.vidx() + 1).map_err(|_| Error::TooLarge)?;
    Ok(if lit.is_pos() { variable } else { -variable })
}

impl Solver {
    fn locked(&self) -> MutexGuard<'_, crate::Solver> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn require(&self, required_state: SolverState) -> Result<(), StateError> {
        if self.state == required_state {
            Ok(())
        } else {
            Err(StateError { required_state, actual_state: self.state })
        }
    }

    /// Puts the numbers of `literals` into the buffer, and leaves the last answer behind.
    fn admit(&mut self, literals: &[Lit]) -> Result<(), Error> {
        self.numbers.clear();
        for &lit in literals {
            self.numbers.push(number(lit)?);
        }
        self.stats.max_var = self.stats.max_var.max(literals.iter().map(|lit| lit.var()).max());
        self.state = SolverState::Input;
        Ok(())
    }
}

impl Solve for Solver {
    fn signature(&self) -> &'static str {
        concat!("tercel-", env!("CARGO_PKG_VERSION"))
    }

    fn reserve(&mut self, max_var: Var) -> Result<()> {
        self.stats.max_var = self.stats.max_var.max(Some(max_var));
        Ok(())
    }

    fn solve(&mut self) -> Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: Lit) -> Result<TernaryVal> {
        self.require(SolverState::Sat)?;
        Ok(self.locked().value(number(lit)?)?.into())
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
        self.admit(clause.as_ref().as_ref())?;
        unlocked(&mut self.inner).add_clause(&self.numbers)?;
        self.stats.n_clauses += 1;
        self.literals_added += self.numbers.len();
        Ok(())
    }
}

impl SolveIncremental for Solver {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> Result<SolverResult> {
        self.admit(assumptions)?;
        let (solver, timer) = (unlocked(&mut self.inner), Timer::now());
        self.phases.values().try_for_each(|&literal| solver.prefer(literal))?;
        let answer = solver.solve_assuming(&self.numbers);
        solver.limit_conflicts(None);
        solver.limit_decisions(None);
        solver.limit_propagations(None);
        self.stats.cpu_solve_time += timer.elapsed();
        let (state, count, result) = match answer? {
            Answer::Satisfiable => (SolverState::Sat, &mut self.stats.n_sat, SolverResult::Sat),
            Answer::Unsatisfiable => (SolverState::Unsat, &mut self.stats.n_unsat, SolverResult::Unsat),
            Answer::Unknown => {
                (SolverState::Unknown, &mut self.stats.n_terminated, SolverResult::Interrupted)
            }
        };
        self.state = state;
        *count += 1;
        Ok(result)
    }

    fn core(&mut self) -> Result<Vec<Lit>> {
        self.require(SolverState::Unsat)?;
        let failed = unlocked(&mut self.inner).failed_assumptions()?;
        failed.into_iter().map(|literal| Ok(!Lit::from_ipasir(literal)?)).collect()
    }
}

/// Panics if a clause cannot be added, as RustSAT specifies.
impl<C: AsRef<Cl>> Extend<C> for Solver {
    fn extend<T: IntoIterator<Item = C>>(&mut self, clauses: T) {
        clauses.into_iter().try_for_each(|clause| self.add_clause_ref(&clause)).expect("cannot add a clause");
    }
}

impl Interrupt for Solver {
    type Interrupter = Interrupter;

    fn interrupter(&mut self) -> Interrupter {
        unlocked(&mut self.inner).interrupter()
    }
}

impl InterruptSolver for Interrupter {
    fn interrupt(&self) {
        Interrupter::interrupt(self);
    }
}

impl LimitConflicts for Solver {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
        unlocked(&mut self.inner).limit_conflicts(limit.map(u64::from));
        Ok(())
    }
}

impl LimitDecisions for Solver {
    fn limit_decisions(&mut self, limit: Option<u32>) -> Result<()> {
        unlocked(&mut self.inner).limit_decisions(limit.map(u64::from));
        Ok(())
    }
}

impl LimitPropagations for Solver {
    fn limit_propagations(&mut self, limit: Option<u32>) -> Result<()> {
        unlocked(&mut self.inner).limit_propagations(limit.map(u64::from));
        Ok(())
    }
}

/// Each call starts from these phases.
impl PhaseLit for Solver {
    fn phase_lit(&mut self, lit: Lit) -> Result<()> {
        self.phases.insert(lit.var(), number(lit)?);
        Ok(())
    }

    fn unphase_var(&mut self, var: Var) -> Result<()> {
        self.phases.remove(&var);
        Ok(())
    }
}

/// Tercel brings an eliminated variable back when it is used, so this only keeps count.
impl FreezeVar for Solver {
    fn freeze_var(&mut self, var: Var) -> Result<()> {
        *self.freezes.entry(var).or_default() += 1;
        Ok(())
    }

    fn melt_var(&mut self, var: Var) -> Result<()> {
        self.freezes.entry(var).and_modify(|count| *count = count.saturating_sub(1));
        Ok(())
    }

    fn is_frozen(&mut self, var: Var) -> Result<bool> {
        Ok(self.freezes.get(&var).is_some_and(|&count| count > 0))
    }
}

impl SolveStats for Solver {
    fn stats(&self) -> SolverStats {
        let avg_clause_len = self.literals_added as f32 / self.stats.n_clauses.max(1) as f32;
        SolverStats { avg_clause_len, ..self.stats.clone() }
    }
}

impl GetInternalStats for Solver {
    fn propagations(&self) -> usize {
        self.locked().statistics().propagations() as usize
    }

    fn decisions(&self) -> usize {
        self.locked().statistics().decisions() as usize
    }

    fn conflicts(&self) -> usize {
        self.locked().statistics().conflicts() as usize
    }
}
