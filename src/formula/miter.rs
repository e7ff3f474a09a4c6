//! Joins two formulas or circuits into one formula that is true where they differ.
//!
//! Both are built in one graph over shared inputs, so the parts that they have in common are one.

use rustc_hash::FxHashMap;

use super::{Aiger, Formula, Graph, Kind, Signals};
use crate::cnf::Var;

/// The ports of the two sides cannot be matched.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Mismatch(String);

/// One side of a miter. A formula is in the graph already.
#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Formula(Formula),
    Circuit(&'a Aiger),
}

pub struct Miter {
    pub formula: Formula,
    /// For circuits, each output's name and the formula that says that it differs.
    pub differences: Vec<(String, Formula)>,
    /// What a user should know about how the two were matched.
    pub notes: Vec<String>,
}

/// What is compared of a formula or circuit. Bad-state properties count as further outputs.
struct Side {
    outputs: Vec<Formula>,
    output_names: Vec<Option<String>>,
    constraints: Vec<Formula>,
}

impl Side {
    fn of_formula(formula: Formula) -> Self {
        Self { outputs: vec![formula], output_names: vec![None], constraints: Vec::new() }
    }

    fn of_circuit(graph: &mut Graph, circuit: &Aiger, known: impl Fn(usize) -> Option<Formula>) -> Self {
        let Signals { outputs, bad_states, constraints } = circuit.import(graph, known);
        let output_names = [&circuit.output_names[..], &circuit.bad_state_names].concat();
        Self { outputs: [outputs, bad_states].concat(), output_names, constraints }
    }
}

impl Miter {
    /// Each operand comes with what messages call it. The graph's atoms are those of the formulas.
    pub fn new(graph: &mut Graph, [first, second]: [(&str, Operand); 2]) -> Result<Self, Mismatch> {
        // A formula is in the graph already, so it is the base to which the circuit's inputs are matched.
        let (base, circuit, sources) = match (first.1, second.1) {
            (Operand::Formula(left), Operand::Formula(right)) => {
                let formula = graph.node(Kind::Xor, &[left, right]);
                return Ok(Self { formula, differences: Vec::new(), notes: Vec::new() });
            }
            (base, Operand::Circuit(circuit)) => (base, circuit, [first.0, second.0]),
            (Operand::Circuit(circuit), base) => (base, circuit, [second.0, first.0]),
        };
        let (base, input_names) = match base {
            Operand::Circuit(base) => (Side::of_circuit(graph, base, |_| None), base.input_names.clone()),
            Operand::Formula(formula) => {
                let names = Var::range(graph.atom_count()).map(|atom| Some(graph.name(atom).to_owned()));
                (Side::of_formula(formula), names.collect())
            }
        };
        let mut notes = Vec::new();
        let inputs = pair_up("inputs", [&input_names, &circuit.input_names], sources, &mut notes)?;
        let atoms: Vec<_> =
            inputs.iter().map(|input| input.map(|index| graph.atom(Var::from_index(index)))).collect();
        let other = Side::of_circuit(graph, circuit, |index| atoms[index]);
        let differences = compare_outputs(graph, [&base, &other], sources, &mut notes)?;

        let mut conditions = [base.constraints, other.constraints].concat();
        if !conditions.is_empty() {
            notes.push("compared only on the inputs that meet the constraints of both sides".to_owned());
        }
        conditions.push(graph.or(&differences.iter().map(|&(_, differs)| differs).collect::<Vec<_>>()));
        Ok(Self { formula: graph.and(&conditions), differences, notes })
    }
}

fn compare_outputs(
    graph: &mut Graph,
    [base, other]: [&Side; 2],
    sources: [&str; 2],
    notes: &mut Vec<String>,
) -> Result<Vec<(String, Formula)>, Mismatch> {
    let ([first, second], own, others) = (sources, base.outputs.len(), other.outputs.len());
    if own != others {
        return Err(Mismatch(format!(
            "the numbers of outputs differ: {own} in {first}, {others} in {second}"
        )));
    } else if own == 0 {
        return Err(Mismatch(format!("{first} and {second} have no outputs to compare")));
    }
    let partners = pair_up("outputs", [&base.output_names, &other.output_names], sources, notes)?;
    let compare = |(index, partner): (usize, usize)| {
        let name = base.output_names[partner].as_ref().or(other.output_names[index].as_ref());
        let differs = graph.node(Kind::Xor, &[base.outputs[partner], other.outputs[index]]);
        (name.cloned().unwrap_or_else(|| format!("o{partner}")), differs)
    };
    Ok(partners.into_iter().flatten().enumerate().map(compare).collect())
}

/// For each port of the second list, its partner in the first: by name, and the rest in order.
fn pair_up(
    ports: &str,
    [first, second]: [&[Option<String>]; 2],
    sources: [&str; 2],
    notes: &mut Vec<String>,
) -> Result<Vec<Option<usize>>, Mismatch> {
    let mut places: FxHashMap<&str, usize> =
        first.iter().enumerate().rev().filter_map(|(index, name)| Some((name.as_deref()?, index))).collect();
    let mut partners: Vec<Option<usize>> =
        second.iter().map(|name| places.remove(name.as_deref()?)).collect();
    let mut is_taken = vec![false; first.len()];
    partners.iter().flatten().for_each(|&partner| is_taken[partner] = true);
    let left: Vec<usize> = (0..first.len()).filter(|&index| !is_taken[index]).collect();
    let right: Vec<&mut Option<usize>> = partners.iter_mut().filter(|partner| partner.is_none()).collect();
    match (left.len(), right.len()) {
        (0, 0) => {}
        (extra, 0) => notes.push(format!("{ports} that only {} has: {extra}", sources[0])),
        (0, extra) => notes.push(format!("{ports} that only {} has: {extra}", sources[1])),
        (count, other) if count != other => {
            return Err(Mismatch(format!(
                "cannot match the {ports}: {count} of {} and {other} of {} have no namesake in the other, \
                 and matching by position needs equally many",
                sources[0], sources[1]
            )));
        }
        (1, 1) if first.len() == 1 && second.len() == 1 => {}
        (count, _) => notes.push(format!("{ports} matched by position, not by name: {count}")),
    }
    right.into_iter().zip(left).for_each(|(partner, index)| *partner = Some(index));
    Ok(partners)
}
