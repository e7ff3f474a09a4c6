//! AIGER, ASCII and binary: a circuit that is accepted must compute what its file says.

#![no_main]

use std::collections::HashMap;

use tercel::internal::cnf::Var;
use tercel::internal::formula::{Aiger, Encoding, Graph};

/// A binary header declares millions of inputs in a few bytes.
const MOST_INPUTS_BUILT: usize = 256;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(aiger) = Aiger::parse(bytes) else { return };
    if aiger.input_names.len() > MOST_INPUTS_BUILT {
        return;
    }
    let mut graph = Graph::default();
    let inputs: Vec<_> =
        (0..aiger.input_names.len()).map(|input| graph.named(&format!("i{input}"))).collect();
    let outputs = aiger.build(&mut graph, &inputs);
    assert_eq!(outputs.len(), aiger.output_names.len());

    let row = oracles::hash(bytes);
    let value = oracles::assignment(row);
    let values = graph.values(&outputs, |atom| Some(value(atom)));
    assert_eq!(outputs.iter().map(|output| values[output]).collect::<Vec<_>>(), simulate(bytes, value));
    let any = graph.or(&outputs);
    oracles::check_encoding(&graph, &[any], Encoding::Auto, row);
});

/// The outputs of a well-formed file, by sweeping over its gates until none changes.
fn simulate(mut bytes: &[u8], input: impl Fn(Var) -> bool) -> Vec<Option<bool>> {
    let is_binary = bytes.trim_ascii_start().starts_with(b"aig");
    let header = line(&mut bytes);
    let (inputs, outputs, gates) = (header[1], header[3] + header.get(5).unwrap_or(&0), header[4]);
    let mut values = HashMap::from([(0, false)]);
    for index in 0..inputs {
        let variable = if is_binary { index + 1 } else { line(&mut bytes)[0] / 2 };
        values.insert(variable, input(Var::from_index(index)));
    }
    let outputs: Vec<usize> = (0..outputs).map(|_| line(&mut bytes)[0]).collect();
    let gate = |number| if is_binary { binary_gate(&mut bytes, 2 * number) } else { line(&mut bytes) };
    let mut waiting: Vec<Vec<usize>> = (inputs + 1..=inputs + gates).map(gate).collect();

    let value = |values: &HashMap<usize, bool>, literal: usize| {
        values.get(&(literal / 2)).map(|&value| value != (literal % 2 == 1))
    };
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|gate| {
            let operands = value(&values, gate[1]).zip(value(&values, gate[2]));
            values.extend(operands.map(|(left, right)| (gate[0] / 2, left && right)));
            operands.is_none()
        });
        assert!(waiting.len() < before, "a cycle or an undefined literal was accepted");
    }
    outputs.into_iter().map(|output| value(&values, output)).collect()
}

fn line(bytes: &mut &[u8]) -> Vec<usize> {
    let (line, rest) = oracles::split(bytes, b'\n').unwrap_or((bytes, &[]));
    *bytes = rest;
    String::from_utf8_lossy(line).split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

fn binary_gate(bytes: &mut &[u8], output: usize) -> Vec<usize> {
    let mut delta = || {
        let (mut delta, mut shift) = (0, 0);
        while let Some(&byte) = bytes.split_off_first() {
            (delta, shift) = (delta | usize::from(byte & 0x7f) << shift, shift + 7);
            if byte < 0x80 {
                break;
            }
        }
        delta
    };
    let first = output - delta();
    vec![output, first, first - delta()]
}
