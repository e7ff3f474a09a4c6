//! Decides a formula whose variables all follow from a few of them, a *backdoor*, by trying every
//! assignment of those. Circuits of multipliers, ciphers and parities take CDCL thousands of cycles
//! for each assignment that it rules out; as bit-parallel code, they take far less than one.
//!
//! `inputs` finds the variables, `circuit` and `program` compile the rest of the formula to gates, the
//! [`Enumerator`] runs those, and if it finds no model, a [`Refutation`] writes the proof.
//!
//! Invariant: for every assignment of the inputs that is passed over, unit propagation on the formula
//! gives a conflict. So the refutation needs nothing but lemmas over the inputs.

mod antecedents;
mod circuit;
mod closure;
mod cover;
mod enumerator;
mod inputs;
mod lanes;
mod layout;
mod program;
mod propagation;
mod refutation;
mod residue;
#[cfg(all(test, feature = "cli"))]
mod tests;

use fastrand::Rng;

use crate::cnf::Cnf;
use crate::common::Budget;
use crate::peeling;
use circuit::Circuit;
use closure::Step;
pub use enumerator::Enumerator;
use layout::Layout;
use program::Program;
use propagation::Rules;
pub use refutation::Refutation;
use residue::Residue;

/// A set of inputs must fit the bits of a word, and no computer would get through more values.
const MAX_INPUTS: usize = 56;
/// Granted once few enough inputs are found, so that the search for them cannot leave too little for
/// compiling.
const COMPILING_TICKS_PER_LITERAL: u64 = 100;

#[derive(Debug)]
pub struct Backdoor {
    circuit: Circuit,
    program: Program,
    rules: Rules,
    /// An estimate of what trying all assignments costs.
    pub ticks: u64,
}

impl Backdoor {
    pub fn find(cnf: &Cnf, seed: u64, budget: &mut Budget) -> Option<Self> {
        let rng = &mut Rng::with_seed(seed);
        let whole = Residue::new(cnf, budget)?;
        let hint = peeling::inputs_first(&whole.cnf, &whole.occurrences, rng, budget)?;
        let residue = whole.propagated(budget)?;
        let steps = inputs::find(&residue, &hint, rng, budget)?;
        let inputs = steps.iter().filter(|step| matches!(step, Step::Input(_))).count();
        log::debug!("backdoor: {inputs} variables determine the rest");
        if inputs > MAX_INPUTS {
            return None;
        }
        budget.extend(COMPILING_TICKS_PER_LITERAL * (residue.cnf.literals().len() + steps.len()) as u64);
        let layout = Layout::new(&residue, &steps, budget)?;
        let circuit = Circuit::new(&layout, budget)?;
        let program = Program::new(&circuit, budget)?;
        // In the order of the loops, the refutation is pruned wherever the enumeration is.
        let order = program.order.iter().map(|&input| circuit.inputs[input]).collect();
        let rules = Rules::new(&layout, order, budget)?;
        let ticks = enumerator::estimate_ticks(&program, rng, budget)?;
        log::debug!("backdoor: trying all values takes about {ticks} ticks");
        Some(Self { circuit, program, rules, ticks })
    }

    pub fn inputs(&self) -> usize {
        self.circuit.inputs.len()
    }
}
