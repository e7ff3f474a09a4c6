//! Answers questions about the circuit, looking only at as much of it as the answer needs.
//!
//! A node's clauses enter the sub-solver when the node first gets a value. Decisions only *justify* such
//! values: they satisfy a clause of an assigned node. Once all are justified, any values for the remaining
//! inputs complete the model, however large the circuit is. Clauses stay from one question to the next,
//! learned ones too, until they slow propagation down.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::circuit::Circuit;
use crate::cnf::{Lit, Var};
use crate::engine::simplify::environment::Environment;
use crate::engine::simplify::subsolver::SubsolverAnswer;
use crate::engine::store::Store;

/// A sub-solver with more variables starts afresh, once it has answered enough to pay for loading them.
const MAX_VARIABLES: usize = 1000;
const LEAST_QUESTIONS: u64 = 100;

pub struct Prover {
    pub environment: Environment,
    /// By the sub-solver's variable, which of its clauses define it. `None` until they are loaded.
    loaded: Vec<Option<Range<u32>>>,
    /// How much of the sub-solver's trail has been looked at.
    examined: usize,
    /// Assigned nodes that may not be justified, by [`Prover::rank`].
    frontier: BinaryHeap<(u64, Var)>,
    /// Those that have left the frontier, each with the decision level at the time.
    justified: Vec<(u32, u64, Var)>,
    questions: u64,
    clause: Vec<Lit>,
}

impl Prover {
    pub fn new(store: &Store, seed: u64) -> Self {
        Self {
            environment: Environment::new(store, seed),
            loaded: Vec::new(),
            examined: 0,
            frontier: BinaryHeap::new(),
            justified: Vec::new(),
            questions: 0,
            clause: Vec::new(),
        }
    }

    /// Starts afresh if the sub-solver is full of what earlier questions needed.
    pub fn make_room(&mut self, store: &mut Store) {
        self.questions += 1;
        if self.questions > LEAST_QUESTIONS && self.environment.solver.variables().len() > MAX_VARIABLES {
            self.environment.clear(store);
            self.loaded.clear();
            self.questions = 0;
        }
    }

    /// Can these literals of the formula be true together?
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        ticks: u64,
        circuit: &Circuit,
        store: &mut Store,
    ) -> SubsolverAnswer {
        let limit = store.statistics.simplify_ticks + ticks;
        self.environment.solver.begin(assumptions);
        self.frontier.clear();
        self.justified.clear();
        // What holds at level zero follows from the definitions, and needs no justification.
        self.examined = self.environment.solver.trail().len();
        loop {
            let names = store.trace.wants_antecedents().then_some(&store.names);
            let (solver, spent) = (&mut self.environment.solver, &mut store.statistics.simplify_ticks);
            let has_learned = solver.propagate(spent, names);
            if solver.is_refuted() {
                return solver.fail(assumptions, names);
            } else if has_learned {
                if *spent >= limit {
                    return SubsolverAnswer::OutOfTicks;
                }
                self.follow_backtrack();
            } else if self.examined < solver.trail().len() {
                self.examine(circuit, store);
            } else {
                match solver.assume(assumptions) {
                    Some(true) => (),
                    Some(false) => return solver.fail(assumptions, names),
                    None if self.justify(circuit, store) => (),
                    None => return SubsolverAnswer::Satisfiable,
                }
            }
        }
    }

    fn follow_backtrack(&mut self) {
        let kept = self.environment.solver.take_kept();
        self.examined = self.examined.min(kept.literals);
        while let Some((_, rank, node)) = self.justified.pop_if(|entry| entry.0 > kept.levels) {
            self.frontier.push((rank, node));
        }
    }

    /// Takes in the newly assigned nodes, up to the first whose clauses had to be loaded.
    fn examine(&mut self, circuit: &Circuit, store: &mut Store) {
        self.loaded.resize(self.environment.solver.variables().len(), None);
        while let Some(lit) = self.environment.solver.trail().literals().get(self.examined) {
            let node = lit.var();
            if self.loaded[node.index()].is_none() {
                return self.load(node, circuit, store);
            }
            self.examined += 1;
            store.statistics.simplify_ticks += 1;
            if let Some((rank, _)) = self.best_choice(node, circuit) {
                self.frontier.push((rank, node));
            }
        }
    }

    fn load(&mut self, node: Var, circuit: &Circuit, store: &mut Store) {
        let wire = circuit.wires[self.environment.solver.variables()[node.index()]];
        let start = self.environment.solver.clause_count() as u32;
        for output in [wire.positive(), wire.negative()] {
            for others in circuit.definitions.side(output) {
                self.clause.clear();
                self.clause.extend([&output].into_iter().chain(others).map(|&lit| circuit.literal(lit)));
                self.environment.load(&self.clause, store);
            }
        }
        let end = self.environment.solver.clause_count() as u32;
        store.charge(2 + 2 * (end - start) as usize);
        self.loaded[node.index()] = Some(start..end);
    }

    /// Variables of recent conflicts come first, and then those nearest to the outputs.
    fn rank(&self, var: Var, circuit: &Circuit) -> u64 {
        let solver = &self.environment.solver;
        u64::from(solver.last_conflict(var)) << 32
            | circuit.wires[solver.variables()[var.index()]].index() as u64
    }

    /// The free literal of the highest rank in a clause of `node` that is not satisfied.
    fn best_choice(&self, node: Var, circuit: &Circuit) -> Option<(u64, Lit)> {
        let (solver, trail) = (&self.environment.solver, self.environment.solver.trail());
        let clauses = self.loaded[node.index()].clone()?.map(|index| solver.clause(index as usize));
        let open =
            clauses.filter(|clause| !trail.satisfies(clause)).flatten().filter(|&&lit| trail.is_free(lit));
        open.map(|&lit| (self.rank(lit.var(), circuit), lit)).max()
    }

    /// Makes a decision. Returns false if all nodes are justified.
    fn justify(&mut self, circuit: &Circuit, store: &mut Store) -> bool {
        while let Some(&(rank, node)) = self.frontier.peek() {
            store.charge(2);
            let trail = self.environment.solver.trail();
            if !trail.is_free(node.positive()) {
                if let Some((_, lit)) = self.best_choice(node, circuit) {
                    self.environment.solver.decide(lit);
                    return true;
                }
                self.justified.push((trail.level(), rank, node));
            }
            self.frontier.pop();
        }
        false
    }

    /// The values that the model just found gives to inputs, over wires.
    pub fn inputs(&self, circuit: &Circuit) -> Vec<Lit> {
        let solver = &self.environment.solver;
        let wire = |lit: &Lit| circuit.wires[solver.variables()[lit.var().index()]].lit(lit.is_positive());
        solver
            .trail()
            .literals()
            .iter()
            .map(wire)
            .filter(|lit| !circuit.definitions.defines(lit.var()))
            .collect()
    }
}
