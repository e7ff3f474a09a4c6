//! Circuits that count, and the choice of the smallest.
//!
//! "At least k of n" can be written as a clause for each subset, a sequential counter, a sorting network
//! or a binary adder. Their sizes are estimated beforehand, and the count is taken over the negated
//! inputs if that gives the smaller bound. Each is an ordinary circuit, so polarity and
//! renaming treat it like any other formula.

use std::collections::VecDeque;

use super::circuit::{Circuit, FALSE, Signal, TRUE};
use crate::formula::Polarity;

// What each part costs, roughly in literals.
const COUNTER_CELL: f64 = 5.0;
const COMPARATOR: f64 = 8.0;
const FULL_ADDER: f64 = 40.0;

/// An adder propagates poorly, so it is used only if every other circuit costs more literals than this,
/// and several times as many as the adder.
const ADDER_THRESHOLD: f64 = 500_000.0;

type Builder = fn(&mut Circuit, usize, &[Signal]) -> Signal;

/// A signal that is true exactly if at least `bound` inputs are. `polarity` is the one it will have.
pub fn at_least(circuit: &mut Circuit, bound: usize, inputs: &[Signal], polarity: Polarity) -> Signal {
    if bound == 0 || bound > inputs.len() {
        return if bound == 0 { TRUE } else { FALSE };
    }
    // Fewer than `bound` are true exactly if at least `dual_bound` are false.
    let dual_bound = inputs.len() - bound + 1;
    let (size, smaller) = (inputs.len() as f64, bound.min(dual_bound));
    let depth = (2.0 * smaller as f64).log2();
    let counter = COUNTER_CELL * bound as f64 * dual_bound as f64;
    let network = COMPARATOR * size * (depth * depth / 4.0 + depth / 2.0);
    let best = counter.min(network);
    let subset = if polarity == Polarity::Negative { bound } else { dual_bound };

    let (build, use_dual): (Builder, bool) = if smaller == 1 {
        (by_subsets, dual_bound == 1)
    } else if polarity != Polarity::Both && binomial(inputs.len(), subset) * subset as f64 <= best {
        (by_subsets, polarity == Polarity::Negative)
    } else if best > ADDER_THRESHOLD.max(4.0 * FULL_ADDER * size) {
        (by_adder, false)
    } else {
        (if counter <= network { by_counter } else { by_network }, dual_bound < bound)
    };
    if use_dual {
        !build(circuit, dual_bound, &inputs.iter().map(|&input| !input).collect::<Vec<_>>())
    } else {
        build(circuit, bound, inputs)
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).map(|index| (n - index) as f64 / (index + 1) as f64).product()
}

/// Every subset that leaves out `bound - 1` inputs holds a true one.
fn by_subsets(circuit: &mut Circuit, bound: usize, inputs: &[Signal]) -> Signal {
    let mut subset: Vec<usize> = (0..=inputs.len() - bound).collect();
    let mut clauses = Vec::new();
    loop {
        clauses.push(circuit.or(subset.iter().map(|&index| inputs[index])));
        let Some(place) = (0..subset.len()).rfind(|&place| subset[place] < place + bound - 1) else {
            return circuit.and(clauses);
        };
        let start = subset[place] + 1;
        subset[place..].iter_mut().zip(start..).for_each(|(member, index)| *member = index);
    }
}

/// A sequential counter: `reached[k]` says that at least `k` of the inputs so far are true.
fn by_counter(circuit: &mut Circuit, bound: usize, inputs: &[Signal]) -> Signal {
    let mut reached = vec![FALSE; bound + 1];
    reached[0] = TRUE;
    for &input in inputs {
        for k in (1..=bound).rev() {
            let now = circuit.and([reached[k - 1], input]);
            reached[k] = circuit.or([reached[k], now]);
        }
    }
    reached[bound]
}

/// A merge sort, true values first, that keeps only the first `bound` of each run.
fn by_network(circuit: &mut Circuit, bound: usize, inputs: &[Signal]) -> Signal {
    let mut runs: VecDeque<Vec<Signal>> = inputs.iter().map(|&input| vec![input]).collect();
    while let [Some(first), second] = [runs.pop_front(), runs.pop_front()] {
        let Some(second) = second else { return first[bound - 1] };
        let mut merged = merge(circuit, &first, &second);
        merged.truncate(bound);
        runs.push_back(merged);
    }
    FALSE
}

/// The odd-even merge. Each call halves both runs, so the depth is logarithmic.
fn merge(circuit: &mut Circuit, first: &[Signal], second: &[Signal]) -> Vec<Signal> {
    let compare = |circuit: &mut Circuit, pair: [Signal; 2]| [circuit.or(pair), circuit.and(pair)];
    match (first, second) {
        ([], run) | (run, []) => run.to_vec(),
        (&[left], &[right]) => compare(circuit, [left, right]).to_vec(),
        _ => {
            let half = |run: &[Signal], start| run.iter().copied().skip(start).step_by(2).collect::<Vec<_>>();
            let [evens, odds] = [0, 1].map(|start| merge(circuit, &half(first, start), &half(second, start)));
            let mut merged = vec![evens[0]];
            for index in 0..evens.len() {
                match (odds.get(index), evens.get(index + 1)) {
                    (Some(&odd), Some(&even)) => merged.extend(compare(circuit, [odd, even])),
                    (odd, even) => merged.extend(odd.or(even)),
                }
            }
            merged
        }
    }
}

/// Adds the inputs up in binary, and compares the sum with `bound` from the lowest bit up.
fn by_adder(circuit: &mut Circuit, mut bound: usize, inputs: &[Signal]) -> Signal {
    let mut column: VecDeque<Signal> = inputs.iter().copied().collect();
    let mut enough = TRUE;
    while !column.is_empty() {
        let mut carries = VecDeque::new();
        while column.len() > 1 {
            let [first, second, third] = [(); 3].map(|()| column.pop_front().unwrap_or(FALSE));
            let differ = circuit.xor(first, second);
            column.push_back(circuit.xor(differ, third));
            carries.push_back(circuit.if_then_else(differ, third, first));
        }
        enough =
            if bound % 2 == 1 { circuit.and([column[0], enough]) } else { circuit.or([column[0], enough]) };
        (column, bound) = (carries, bound / 2);
    }
    enough
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On constant inputs a circuit folds to its value.
    #[test]
    fn every_circuit_counts_right() {
        for size in 1..=9usize {
            for row in 0..1usize << size {
                let inputs: Vec<Signal> =
                    (0..size).map(|bit| FALSE.negated_if(row >> bit & 1 == 1)).collect();
                for bound in 1..=size {
                    let expected = FALSE.negated_if(row.count_ones() as usize >= bound);
                    for build in [by_subsets, by_counter, by_network, by_adder] {
                        assert_eq!(
                            build(&mut Circuit::new(), bound, &inputs),
                            expected,
                            "{bound} of {row:b}"
                        );
                    }
                }
            }
        }
    }
}
