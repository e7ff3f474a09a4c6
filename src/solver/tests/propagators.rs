//! A propagator that holds back a random part of a formula's clauses, against brute force.

use fastrand::Rng;

use super::oracle::{self, Row, holds};
use super::{counter, settings, solver_of, with_random_options};
use crate::check::drat_forward;
use crate::cnf::Cnf;
use crate::proof::MemoryStream;
use crate::{Answer, Error, ProofFormat, Propagator, Retention, Solver};

/// It enforces its clauses in every way that the interface has, and often late.
struct HeldBack {
    rng: Rng,
    clauses: Vec<Vec<i32>>,
    /// How many turns in ten it looks at its clauses.
    diligence: usize,
    levels: Vec<Vec<i32>>,
    /// By variable, the clause that has last implied it.
    reasons: Vec<usize>,
    refused: Option<Vec<i32>>,
    explained: usize,
}

impl HeldBack {
    fn value(&self, literal: i32) -> Option<bool> {
        self.levels.iter().flatten().find(|other| other.abs() == literal.abs()).map(|&other| other == literal)
    }

    /// A clause with no true literal and at most one open one, and that literal or a false one.
    fn pressing(&mut self) -> Option<(usize, i32)> {
        let start = self.rng.usize(..=self.clauses.len());
        let turn = (start..self.clauses.len())
            .chain(0..start)
            .filter(|_| self.rng.clone().usize(..10) < self.diligence);
        turn.into_iter().find_map(|index| {
            let clause = &self.clauses[index];
            let mut open = clause.iter().filter(|&&literal| self.value(literal) != Some(false));
            let literal = *open.next().or(clause.first())?;
            (self.value(literal) != Some(true) && open.all(|&other| other == literal))
                .then_some((index, literal))
        })
    }
}

impl Propagator for HeldBack {
    fn on_assignment(&mut self, literals: &[i32]) {
        for &literal in literals {
            assert_eq!(self.value(literal), None, "{literal} is told twice");
            self.levels.last_mut().unwrap().push(literal);
        }
    }

    fn on_new_level(&mut self) {
        self.levels.push(Vec::new());
    }

    fn on_decision(&mut self, literal: i32) {
        assert!(self.levels.len() > 1 && self.levels.last().unwrap().is_empty());
        assert_eq!(self.value(literal), None);
    }

    fn on_backtrack(&mut self, levels: usize) {
        assert!(levels + 1 < self.levels.len());
        self.levels.truncate(levels + 1);
    }

    fn propagate(&mut self) -> Option<i32> {
        let (index, literal) = self.pressing()?;
        // A false literal may have a reason of its own that is still to be asked for.
        self.reasons[2 * literal.unsigned_abs() as usize + usize::from(literal > 0)] = index;
        Some(literal)
    }

    fn reason(&mut self, literal: i32, clause: &mut Vec<i32>) {
        self.explained += 1;
        clause.extend(
            &self.clauses[self.reasons[2 * literal.unsigned_abs() as usize + usize::from(literal > 0)]],
        );
    }

    fn next_clause(&mut self, clause: &mut Vec<i32>) -> Option<Retention> {
        let at_random =
            (self.rng.usize(..30) == 0).then(|| self.rng.choice(&self.clauses).cloned()).flatten();
        *clause = self.refused.take().or(at_random)?;
        Some(if self.rng.usize(..4) == 0 { Retention::Permanent } else { Retention::Forgettable })
    }

    fn decide(&mut self) -> Option<i32> {
        let literal = *self.rng.choice(&self.clauses)?.first()?;
        (self.rng.usize(..4) == 0).then_some(-literal)
    }

    fn check_model(&mut self, model: &[i32]) -> bool {
        assert!(model.iter().all(|&literal| self.value(literal) == Some(true)));
        assert_eq!(model.len(), self.levels.iter().flatten().count());
        let violated =
            self.clauses.iter().find(|clause| !clause.iter().any(|literal| model.contains(literal)));
        self.refused = violated.filter(|_| self.rng.usize(..5) > 0).cloned();
        violated.is_none()
    }
}

fn allows(rows: &[Row], literals: &[i32]) -> bool {
    rows.iter().any(|&row| literals.iter().all(|&literal| holds(row, literal)))
}

fn row_of(solver: &mut Solver, variables: usize) -> Row {
    (0..variables).map(|bit| Row::from(solver.value(bit as i32 + 1).unwrap()) << bit).sum()
}

/// Asks one question of any kind, and holds the result against `rows`.
fn ask(solver: &mut Solver, rows: &[Row], variables: usize, rng: &mut Rng) {
    let [assumptions, clause] = [(); 2].map(|()| {
        let count = rng.usize(..4);
        oracle::literals(rng, variables, count)
    });
    let under_assumptions = || rows.iter().copied().filter(|&row| allows(&[row], &assumptions));
    match rng.usize(..8) {
        0 => {
            let projection: Vec<i32> = (1..=variables as i32).collect();
            assert_eq!(
                solver.models(&projection, &assumptions).unwrap().count(),
                under_assumptions().count()
            );
        }
        1 => match solver.propagate(&assumptions).unwrap() {
            Some(implied) => {
                assert!(assumptions.iter().all(|literal| implied.contains(literal)));
                assert!(under_assumptions().all(|row| allows(&[row], &implied)));
            }
            None => assert!(!allows(rows, &solver.failed_assumptions().unwrap())),
        },
        2 => {
            let core = solver.minimal_core(&assumptions).unwrap().literals;
            assert_eq!(allows(rows, &core), allows(rows, &assumptions));
            assert!(
                (0..core.len()).all(|place| allows(rows, &[&core[..place], &core[place + 1..]].concat()))
            );
        }
        3 => solver.decide_first(&clause).unwrap(),
        kind => {
            let is_constrained = kind == 4;
            let rows: Vec<Row> = rows
                .iter()
                .copied()
                .filter(|&row| !is_constrained || oracle::satisfies(row, &clause))
                .collect();
            let answer = match is_constrained {
                true => solver.solve_constrained(&assumptions, &clause),
                false => solver.solve_assuming(&assumptions),
            };
            if answer.unwrap() == Answer::Satisfiable {
                let row = row_of(solver, variables);
                assert!(rows.contains(&row) && allows(&[row], &assumptions));
            } else {
                let failed = solver.failed_assumptions().unwrap();
                assert!(
                    failed.iter().all(|literal| assumptions.contains(literal)) && !allows(&rows, &failed)
                );
            }
        }
    }
}

#[test]
fn clauses_that_are_held_back_count_like_the_others() {
    let (mut explained, mut eliminated) = (0, 0);
    for seed in settings::cases(1500) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let (variables, proof) = (rng.usize(3..13), (seed % 3 == 0).then(MemoryStream::default));
        let mut solver = with_random_options(Solver::new(), rng);
        proof.iter().for_each(|stream| solver.attach_proof(stream.clone(), ProofFormat::Drat).unwrap());
        let (levels, reasons, diligence) =
            (vec![Vec::new()], vec![0; 2 * variables + 2], [0, 3, 10][rng.usize(..3)]);
        let propagator = HeldBack {
            rng: rng.fork(),
            clauses: Vec::new(),
            diligence,
            levels,
            reasons,
            refused: None,
            explained: 0,
        };
        let is_connected = seed % 8 > 0;
        if is_connected {
            solver.connect(propagator).unwrap();
        }
        let mut rows = oracle::models(variables, []);
        for _ in 0..6 {
            for _ in 0..rng.usize(..3 * variables / 2) {
                let clause = oracle::clause(rng, variables);
                rows.retain(|&row| oracle::satisfies(row, &clause));
                if is_connected && rng.u64(..[2, 2, 12][seed as usize / 8 % 3]) == 0 {
                    solver.observe(&clause).unwrap();
                    solver.propagator::<HeldBack>().unwrap().clauses.push(clause);
                } else {
                    solver.add_clause(&clause).unwrap();
                }
            }
            (0..3).for_each(|_| ask(&mut solver, &rows, variables, rng));
        }
        // A copy has no propagator, and so at least these models.
        assert!(solver.clone().solve().unwrap() == Answer::Satisfiable || rows.is_empty());
        assert_eq!(solver.solve_last().unwrap() == Answer::Unsatisfiable, rows.is_empty());
        if let Some(stream) = proof {
            let summary = drat_forward(&Cnf::from_dimacs(solver.clauses()), &stream.bytes()).unwrap();
            assert_eq!(summary.refuted, rows.is_empty());
        }
        explained += solver.propagator::<HeldBack>().map_or(0, |propagator| propagator.explained);
        eliminated += counter(&solver, "eliminated");
    }
    assert!(explained > 1000 && eliminated > 20, "{explained} reasons, {eliminated} eliminated");
}

/// Implies `implied` once 1 is true, and gives `reason` for it.
struct Scripted {
    implied: i32,
    reason: Vec<i32>,
    is_due: bool,
}

impl Propagator for Scripted {
    fn on_assignment(&mut self, literals: &[i32]) {
        self.is_due |= literals.contains(&1);
    }

    fn propagate(&mut self) -> Option<i32> {
        std::mem::take(&mut self.is_due).then_some(self.implied)
    }

    fn reason(&mut self, _: i32, clause: &mut Vec<i32>) {
        clause.extend(&self.reason);
    }
}

#[test]
fn a_broken_contract_is_an_error_that_the_solver_outlives() {
    let cases = [
        (0, vec![], "0 is not a literal"),
        (9, vec![], "9, whose variable is not observed"),
        (2, vec![-1], "lacks that literal"),
        (2, vec![2, 1], "has 1, which was not false"),
        (2, vec![2, -2], "has -2, which was not false"),
        (2, vec![2, -3], "has -3, which was not false"),
        (2, vec![2, i32::MIN], "is not a literal"),
    ];
    for (implied, reason, cause) in cases {
        let mut solver = solver_of(&[vec![-2, 3], vec![-1, -2, -3]]);
        solver.connect(Scripted { implied, reason, is_due: false }).unwrap();
        solver.observe(&[1, 2, 3]).unwrap();
        solver.set_option("preprocess", "false").unwrap();
        let error = solver.solve_assuming(&[1]).unwrap_err();
        assert!(matches!(&error, Error::Propagator(text) if text.contains(cause)), "{error} for {cause}");
        assert!(solver.disconnect().unwrap().is_some());
        assert_eq!(solver.solve_assuming(&[1]).unwrap(), Answer::Satisfiable);
        assert!(matches!(solver.observe(&[1]), Err(Error::NoPropagator)));
    }
}

/// Adds the clause `(next)`, for ever higher variables, until it is told to stop.
struct Endless {
    next: i32,
}

impl Propagator for Endless {
    fn next_clause(&mut self, clause: &mut Vec<i32>) -> Option<Retention> {
        self.next += 1;
        clause.push(self.next);
        Some(Retention::Permanent)
    }
}

#[test]
fn a_propagator_that_never_falls_silent_can_be_stopped_and_its_variables_are_in_use() {
    let (mut solver, mut polls) = (Solver::new(), 0);
    solver.connect(Endless { next: 0 }).unwrap();
    solver.terminate_when(move || {
        polls += 1;
        polls > 4
    });
    assert_eq!(solver.solve().unwrap(), Answer::Unknown);
    let highest = solver.propagator::<Endless>().unwrap().next;
    assert_eq!(solver.clauses().len(), highest as usize);
    assert_eq!(solver.new_variable().unwrap(), highest + 1);
}

#[test]
fn the_first_decisions_give_the_first_model_in_their_order() {
    for seed in settings::cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let clauses: Vec<Vec<i32>> = (0..25).map(|_| oracle::clause(rng, 9)).collect();
        let mut order: Vec<i32> =
            (1..=9).map(|variable| if rng.bool() { variable } else { -variable }).collect();
        rng.shuffle(&mut order);
        let rank = |&row: &Row| order.iter().map(|&literal| holds(row, literal)).collect::<Vec<_>>();
        let mut solver = solver_of(&clauses);
        solver.decide_first(&order).unwrap();
        let found = (solver.solve().unwrap() == Answer::Satisfiable).then(|| row_of(&mut solver, 9));
        assert_eq!(found, oracle::models(9, &clauses).into_iter().max_by_key(rank), "seed {seed}");
    }
}
