//! The solver through RustSAT's traits alone.

use fastrand::Rng;
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::solvers::SolverResult::{Interrupted, Sat, Unsat};
use rustsat::solvers::{
    FreezeVar, GetInternalStats, Interrupt, InterruptSolver, LimitConflicts, LimitDecisions,
    LimitPropagations, PhaseLit, Solve, SolveIncremental, SolveStats, StateError,
};
use rustsat::types::{Clause, Lit, TernaryVal};
use rustsat::{lit, var};
use tercel::rustsat::Solver;

fn random_literals(count: usize, variables: u32, rng: &mut Rng) -> Vec<Lit> {
    (0..count).map(|_| Lit::new(rng.u32(..variables), rng.bool())).collect()
}

#[test]
fn models_and_cores_agree_with_brute_force() {
    const VARIABLES: u32 = 8;
    let holds = |lit: &Lit, row: u32| (row >> lit.vidx() & 1 == 1) == lit.is_pos();
    let mut rng = Rng::with_seed(1);
    for _ in 0..50 {
        let (mut solver, mut rows) = (Solver::default(), Vec::from_iter(0..1 << VARIABLES));
        for _ in 0..40 {
            let clause = random_literals(3, VARIABLES, &mut rng);
            solver.add_clause_ref(&clause[..]).unwrap();
            rows.retain(|&row| clause.iter().any(|lit| holds(lit, row)));
            let assumptions = random_literals(rng.usize(..4), VARIABLES, &mut rng);
            if solver.solve_assumps(&assumptions).unwrap() == Sat {
                let model = solver.solution(var![VARIABLES - 1]).unwrap();
                let row = model.iter().filter(|lit| lit.is_pos()).map(|lit| 1 << lit.vidx()).sum();
                assert!(rows.contains(&row) && assumptions.iter().all(|lit| holds(lit, row)));
            } else {
                let core = solver.core().unwrap();
                assert!(core.iter().all(|&lit| assumptions.contains(&!lit)));
                assert!(rows.iter().all(|&row| core.iter().any(|lit| holds(lit, row))));
            }
        }
    }
}

#[test]
fn an_encoding_writes_into_the_solver() {
    let (mut solver, mut variables) = (Solver::default(), BasicVarManager::default());
    let literals = Vec::from_iter((0..6).map(|_| variables.new_lit()));
    solver.extend(literals.chunks(2).map(Clause::from));
    assert_eq!((solver.n_clauses(), solver.max_var(), solver.avg_clause_len()), (3, Some(var![5]), 2.0));
    let mut count = Totalizer::from_iter(literals);
    count.encode_ub(2..=3, &mut solver, &mut variables).unwrap();
    assert_eq!(solver.solve_assumps(&count.enforce_ub(3).unwrap()).unwrap(), Sat);
    assert_eq!(solver.solve_assumps(&count.enforce_ub(2).unwrap()).unwrap(), Unsat);
    assert_eq!((solver.n_sat_solves(), solver.n_unsat_solves(), solver.n_terminated()), (1, 1, 0));
}

#[test]
fn a_limit_or_an_interruption_ends_one_call() {
    let (mut solver, mut rng) = (Solver::default(), Rng::with_seed(1));
    solver.extend((0..900).map(|_| Clause::from(&random_literals(3, 180, &mut rng)[..])));
    solver.limit_conflicts(Some(5)).unwrap();
    assert_eq!(solver.solve().unwrap(), Interrupted);
    assert!((5..50).contains(&solver.conflicts()));
    solver.limit_decisions(Some(5)).unwrap();
    assert_eq!(solver.solve().unwrap(), Interrupted);
    solver.limit_propagations(Some(5)).unwrap();
    assert_eq!(solver.solve().unwrap(), Interrupted);
    InterruptSolver::interrupt(&solver.interrupter());
    assert_eq!(solver.solve().unwrap(), Interrupted);
    assert_eq!(solver.solve().unwrap(), Unsat);
    assert!(solver.n_terminated() == 4 && solver.decisions() > 5 && solver.propagations() > 5);
}

#[test]
fn a_phase_holds_for_later_calls_too() {
    let mut solver = Solver::default();
    solver.add_ternary(lit![0], lit![1], lit![2]).unwrap();
    let phases = [!lit![0], lit![1], !lit![2]];
    phases.into_iter().try_for_each(|lit| solver.phase_lit(lit)).unwrap();
    assert_eq!(solver.solve_assumps(&phases.map(|lit| !lit)).unwrap(), Sat);
    assert_eq!(solver.solve().unwrap(), Sat);
    assert_eq!(phases.map(|lit| solver.lit_val(lit).unwrap()), [TernaryVal::True; 3]);
}

#[test]
fn misuse_is_a_state_error() {
    let mut solver = Solver::default();
    assert!(solver.lit_val(lit![0]).unwrap_err().is::<StateError>());
    assert_eq!(solver.solve().unwrap(), Sat);
    assert!(solver.core().unwrap_err().is::<StateError>());
    solver.add_unit(lit![0]).unwrap();
    assert!(solver.full_solution().unwrap_err().is::<StateError>());
    solver.melt_var(var![0]).unwrap();
    solver.freeze_var(var![0]).unwrap();
    assert!(solver.is_frozen(var![0]).unwrap());
}
