//! Decides which gates get a variable, and in which directions each is defined.
//!
//! A pass from the roots down finds the polarities in which each gate is used, and a variable is defined
//! only for those. A pass from the leaves up then *inlines* the gates whose variable saves nothing: their
//! clauses are distributed into the clauses that use them.
//!
//! Invariant: a gate goes without a variable only if that adds no clause and fewer than [`SLACK`]
//! literals. So the plan never costs more clauses than naming every gate, and it stays linear.

use super::circuit::{Circuit, Gate, Signal};
use crate::cnf::Var;

/// Inlining a gate must add fewer literals than this. A few are a fair price for one variable less, and
/// the bound keeps the total linear.
const SLACK: u32 = 13;

/// A shared gate is still inlined if it is one clause of at most this length: its copies add no clause,
/// and few literals.
const SHORT_CLAUSE: u32 = 4;

/// The size of a set of clauses. Sums and products saturate, which only keeps a huge gate from being inlined.
#[derive(Clone, Copy)]
struct Size {
    clauses: u32,
    literals: u32,
}

impl Size {
    const NOTHING: Self = Self { clauses: 0, literals: 0 };

    fn plus(self, other: Self) -> Self {
        Self {
            clauses: self.clauses.saturating_add(other.clauses),
            literals: self.literals.saturating_add(other.literals),
        }
    }

    /// The size of a disjunction after `part` is distributed in place of one of its literals.
    fn with_literal_replaced(self, part: Self) -> Self {
        let others = (self.literals - self.clauses).saturating_mul(part.clauses);
        Self {
            clauses: self.clauses.saturating_mul(part.clauses),
            literals: others.saturating_add(part.literals.saturating_mul(self.clauses)),
        }
    }
}

pub struct Plan {
    /// By signal: some clause has it as a member.
    wanted: Vec<bool>,
    /// By signal: it is a root, whose clauses stand unconditionally.
    asserted: Vec<bool>,
    /// By gate: how often it is an input of another. Only 0, 1 and more are told apart.
    uses: Vec<u8>,
    /// By gate: it has no variable, although it is used.
    inlined: Vec<bool>,
}

impl Plan {
    /// Names every gate below the roots, by polarity or in `both_directions`.
    pub fn new(circuit: &Circuit, roots: &[Signal], both_directions: bool) -> Self {
        let gates = circuit.len();
        let (wanted, asserted) = (vec![false; 2 * gates], vec![false; 2 * gates]);
        let mut plan = Self { wanted, asserted, uses: vec![0; gates], inlined: vec![false; gates] };
        let mut assertions = vec![0u8; gates];
        for root in roots {
            plan.asserted[root.index()] = true;
            assertions[root.var().index()] = (assertions[root.var().index()] + 1).min(2);
        }
        for gate in Var::range(gates).rev() {
            let is_used = plan.uses[gate.index()] > 0;
            if is_used && both_directions {
                plan.wanted[gate.positive().index()..=gate.negative().index()].fill(true);
            }
            for input in circuit.inputs(gate) {
                let uses = &mut plan.uses[input.var().index()];
                *uses = uses.saturating_add(assertions[gate.index()] + u8::from(is_used));
            }
            for signal in plan.encoded_signals(gate) {
                for clause in 0..circuit.clause_count(signal) {
                    circuit.visit_clause(signal, clause, |member| plan.wanted[member.index()] = true);
                }
            }
        }
        plan
    }

    pub fn has_variable(&self, gate: Var) -> bool {
        self.uses[gate.index()] > 0 && !self.inlined[gate.index()]
    }

    /// The signals of `gate` that need a definition: clauses that say that its literal implies the signal.
    pub fn wanted_signals(&self, gate: Var) -> impl Iterator<Item = Signal> + use<> {
        signals(gate, [self.wanted[gate.positive().index()], self.wanted[gate.negative().index()]])
    }

    fn encoded_signals(&self, gate: Var) -> impl Iterator<Item = Signal> + use<> {
        let is_encoded = |signal: Signal| self.wanted[signal.index()] || self.asserted[signal.index()];
        signals(gate, [is_encoded(gate.positive()), is_encoded(gate.negative())])
    }

    /// Whether `input` may be inlined into `gate`. One that is defined in both directions keeps its variable,
    /// so that the solver's gate extraction finds it, which miters depend on. The exceptions are an ∧ within
    /// an ∧, and a gate that is only tied to atoms, as a ∧ b is in x ↔ a ∧ b.
    fn may_absorb(&self, circuit: &Circuit, gate: Var, input: Var) -> bool {
        let inputs = circuit.inputs(gate);
        if self.wanted_signals(input).count() < 2 {
            true
        } else if circuit.gate(gate) == Gate::And {
            circuit.gate(input) == Gate::And && inputs.binary_search(&input.positive()).is_ok()
        } else {
            self.wanted_signals(gate).count() < 2
                && inputs.iter().all(|other| other.var() == input || circuit.inputs(other.var()).is_empty())
        }
    }

    /// Takes the variable from each gate that saves no clause by it, greedily from the leaves up.
    pub fn drop_needless_variables(&mut self, circuit: &Circuit) {
        let mut costs = Costs { sizes: vec![Size::NOTHING; 2 * circuit.len()], clauses: vec![] };
        let mut members = Vec::new();
        for gate in Var::range(circuit.len()).filter(|&gate| !circuit.inputs(gate).is_empty()) {
            costs.start(self, circuit, gate, &mut members);
            for places in members.chunk_by(|a, b| a.0.var() == b.0.var()) {
                let input = places[0].0.var();
                self.inlined[input.index()] = self.may_absorb(circuit, gate, input)
                    && costs.try_inline(places, self.wanted_signals(input));
            }
            costs.finish(self, circuit, gate);
            let definition = costs.definition(self.wanted_signals(gate));
            self.inlined[gate.index()] =
                self.uses[gate.index()] > 1 && definition.clauses == 1 && definition.literals <= SHORT_CLAUSE;
        }
    }
}

fn signals(gate: Var, [positive, negative]: [bool; 2]) -> impl Iterator<Item = Signal> {
    let first = gate.positive().index();
    (first + usize::from(!positive)..first + 1 + usize::from(negative)).map(Signal::from_index)
}

struct Costs {
    /// By signal: the size of its clauses.
    sizes: Vec<Size>,
    /// For each clause of the current gate, its size with the inputs that are inlined so far.
    clauses: Vec<Size>,
}

impl Costs {
    /// Lists the `members` of the gate's clauses that could lose their variable, each with its clause.
    fn start(&mut self, plan: &Plan, circuit: &Circuit, gate: Var, members: &mut Vec<(Signal, usize)>) {
        members.clear();
        self.clauses.clear();
        for signal in plan.encoded_signals(gate) {
            for clause in 0..circuit.clause_count(signal) {
                let mut literals = 0;
                circuit.visit_clause(signal, clause, |member| {
                    if plan.inlined[member.var().index()] {
                        literals += self.sizes[member.index()].literals;
                    } else {
                        literals += 1;
                        if plan.uses[member.var().index()] == 1 && !circuit.inputs(member.var()).is_empty() {
                            members.push((member, self.clauses.len()));
                        }
                    }
                });
                self.clauses.push(Size { clauses: 1, literals });
            }
        }
        members.sort_unstable();
    }

    /// Inlines an input in all its `places`, if that is no worse than defining a variable.
    fn try_inline(&mut self, places: &[(Signal, usize)], wanted: impl Iterator<Item = Signal>) -> bool {
        let (mut named, mut inlined) = (self.definition(wanted), Size::NOTHING);
        for &(member, clause) in places {
            named = named.plus(self.clauses[clause]);
            inlined = inlined.plus(self.clauses[clause].with_literal_replaced(self.sizes[member.index()]));
        }
        let pays =
            inlined.clauses <= named.clauses && inlined.literals < named.literals.saturating_add(SLACK);
        for &(member, clause) in places.iter().filter(|_| pays) {
            self.clauses[clause] = self.clauses[clause].with_literal_replaced(self.sizes[member.index()]);
        }
        pays
    }

    fn finish(&mut self, plan: &Plan, circuit: &Circuit, gate: Var) {
        let mut clauses = self.clauses.iter().copied();
        for signal in plan.encoded_signals(gate) {
            let own = clauses.by_ref().take(circuit.clause_count(signal));
            self.sizes[signal.index()] = own.fold(Size::NOTHING, Size::plus);
        }
    }

    /// The size of the clauses that define a variable for these signals, without that variable's literals.
    /// Counting them would make inlining look cheap at every level of a deep formula, and its clauses
    /// would grow with the depth.
    fn definition(&self, signals: impl Iterator<Item = Signal>) -> Size {
        signals.map(|signal| self.sizes[signal.index()]).fold(Size::NOTHING, Size::plus)
    }
}
