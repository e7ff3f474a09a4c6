//! Turns a weighted sum into a formula.
//!
//! A sum with equal weights is a count. Any other becomes a reduced decision diagram if that stays small,
//! since unit propagation then finds all that the constraint implies. Each node stands for an interval
//! of bounds that mean the same for the terms below it, so equal nodes are found before they are built.
//! A sum whose diagram would be large is added up in binary.
//!
//! Invariant: the formula is equivalent to the sum, and its size is linear in the digits of the weights.

use std::collections::{BTreeMap, VecDeque};

use super::Sum;
use crate::cnf::{Linear, Lit};
use crate::formula::{Comparison, Formula, Graph, Kind};

/// A diagram may have this many nodes for each term. An adder needs only some tens of clauses for each
/// term, so beyond this the better propagation is not worth the size.
const NODES_PER_TERM: usize = 200;
/// Once the graph has this many nodes, memory matters more than propagation, and the rest get adders.
const MAX_GRAPH_FOR_DIAGRAMS: usize = 1 << 23;

impl Sum {
    /// The one or two lower bounds that say the same. In each, a variable occurs once, the weights
    /// descend, none is zero or above the bound, and they have no common divisor.
    pub fn lower_bounds(&self) -> impl Iterator<Item = Linear> {
        let signs = [(1, Comparison::AtMost), (-1, Comparison::AtLeast)];
        signs
            .into_iter()
            .filter(|&(_, opposite)| self.comparison != opposite)
            .map(|(sign, _)| self.lower_bound(sign))
    }

    fn lower_bound(&self, sign: i64) -> Linear {
        // A term w * !x is w - w * x, which moves w to the other side.
        let mut bound = sign * self.bound;
        let mut weights = BTreeMap::new();
        for &(weight, lit) in &self.terms {
            let weight = sign * weight;
            *weights.entry(lit.var()).or_insert(0) += if lit.is_positive() { weight } else { -weight };
            bound -= if lit.is_positive() { 0 } else { weight };
        }
        bound -= weights.values().filter(|&&weight| weight < 0).sum::<i64>();
        let bound = bound.max(0) as u64;
        let saturated = weights
            .into_iter()
            .map(|(var, weight): (_, i64)| (weight.unsigned_abs().min(bound), var.lit(weight > 0)));
        let mut terms: Vec<(u64, Lit)> = saturated.filter(|&(weight, _)| weight > 0).collect();
        let divisor = terms.iter().fold(0, |divisor, &(weight, _)| gcd(divisor, weight)).max(1);
        terms.iter_mut().for_each(|(weight, _)| *weight /= divisor);
        terms.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight));
        Linear { terms, bound: bound.div_ceil(divisor) }
    }
}

fn gcd(first: u64, second: u64) -> u64 {
    if second == 0 { first } else { gcd(second, first % second) }
}

impl Graph {
    /// A formula that says that the weights of the true `terms` add up to at least `bound`. The weights
    /// must descend.
    pub fn at_least(&mut self, terms: &[(u64, Formula)], bound: u64) -> Formula {
        if bound == 0 || bound > terms.iter().map(|&(weight, _)| weight).sum() {
            return Formula::constant(bound == 0);
        } else if terms[0].0 == 1 {
            let children: Vec<Formula> = terms.iter().map(|&(_, child)| child).collect();
            return self.node(Kind::Count(Comparison::AtLeast, bound as u32), &children);
        }
        let limit = if self.node_count() < MAX_GRAPH_FOR_DIAGRAMS { NODES_PER_TERM * terms.len() } else { 0 };
        let weights: Vec<u64> = terms.iter().map(|&(weight, _)| weight).collect();
        let Some((nodes, root)) = diagram(&weights, bound, limit) else { return self.by_adder(terms, bound) };
        let mut formulas = vec![Formula::FALSE, Formula::TRUE];
        for Node { term, if_false, if_true } in nodes {
            // The false branch implies the true one, so the if-then-else needs only two clauses.
            let either = self.or(&[terms[term].1, formulas[if_false]]);
            formulas.push(self.and(&[formulas[if_true], either]));
        }
        formulas[root]
    }

    /// Adds the weights in binary: full adders reduce each column to one bit, and pass their carries to
    /// the next. The sum is compared with `bound` from the lowest bit up.
    fn by_adder(&mut self, terms: &[(u64, Formula)], bound: u64) -> Formula {
        let (mut enough, mut carries) = (Formula::TRUE, VecDeque::new());
        // The sum fits 63 bits, so any later carry is false.
        for bit in 0..u64::BITS {
            let mut column = std::mem::take(&mut carries);
            column.extend(terms.iter().filter(|&&(weight, _)| weight >> bit & 1 == 1).map(|term| term.1));
            while column.len() > 1 {
                let [first, second, third] = [(); 3].map(|()| column.pop_front().unwrap_or(Formula::FALSE));
                let differ = self.node(Kind::Xor, &[first, second]);
                column.push_back(self.node(Kind::Xor, &[differ, third]));
                carries.push_back(self.node(Kind::Count(Comparison::AtLeast, 2), &[first, second, third]));
            }
            enough = match (column.pop_front(), bound >> bit & 1 == 1) {
                (Some(digit), true) => self.and(&[digit, enough]),
                (Some(digit), false) => self.or(&[digit, enough]),
                (None, true) => Formula::FALSE,
                (None, false) => enough,
            };
        }
        enough
    }
}

/// Nodes are numbered from 2, after false and true, and each after its branches.
struct Node {
    term: usize,
    if_false: usize,
    if_true: usize,
}

/// A node, and the bounds from `lowest` to `highest` for which it is right.
#[derive(Clone, Copy)]
struct Interval {
    node: usize,
    lowest: i128,
    highest: i128,
}

/// The nodes and the root, unless that takes more than `limit` intervals.
fn diagram(weights: &[u64], bound: u64, limit: usize) -> Option<(Vec<Node>, usize)> {
    // Far beyond any sum of weights, and far from overflow.
    const UNBOUNDED: i128 = 1 << 100;
    let mut rest = vec![0i128; weights.len() + 1];
    (0..weights.len()).rev().for_each(|term| rest[term] = rest[term + 1] + i128::from(weights[term]));
    // For each term, its intervals so far, with their highest bound as the key.
    let mut known: Vec<BTreeMap<i128, Interval>> = vec![BTreeMap::new(); weights.len()];
    let find = |known: &[BTreeMap<i128, Interval>], term: usize, bound: i128| match bound {
        ..=0 => Some(Interval { node: 1, lowest: -UNBOUNDED, highest: 0 }),
        _ if bound > rest[term] => Some(Interval { node: 0, lowest: rest[term] + 1, highest: UNBOUNDED }),
        _ => known[term].range(bound..).next().map(|(_, &found)| found).filter(|found| found.lowest <= bound),
    };
    let (mut nodes, mut intervals, mut stack) = (Vec::new(), 0, vec![i128::from(bound)]);
    while let Some(&wanted) = stack.last() {
        let term = stack.len() - 1;
        let weight = i128::from(weights[term]);
        match (find(&known, term + 1, wanted), find(&known, term + 1, wanted - weight)) {
            (None, _) => stack.push(wanted),
            (_, None) => stack.push(wanted - weight),
            _ if intervals == limit => return None,
            (Some(if_false), Some(if_true)) => {
                let mut node = if_false.node;
                if node != if_true.node {
                    node = nodes.len() + 2;
                    nodes.push(Node { term, if_false: if_false.node, if_true: if_true.node });
                }
                let lowest = if_false.lowest.max(if_true.lowest + weight);
                let highest = if_false.highest.min(if_true.highest + weight);
                known[term].insert(highest, Interval { node, lowest, highest });
                intervals += 1;
                stack.pop();
            }
        }
    }
    Some((nodes, find(&known, 0, bound.into())?.node))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn diagrams_and_adders_agree_with_arithmetic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (mut graph, largest) = (Graph::default(), 1 << rng.u32(1..60));
            let mut terms: Vec<_> =
                (0..6).map(|atom| (rng.u64(1..=largest), graph.named(&format!("x{atom}")))).collect();
            terms.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight));
            let total = |graph: &Graph, row: u32| -> u64 {
                let is_true = |atom| row >> graph.as_literal(atom).unwrap().var().index() & 1 == 1;
                terms.iter().filter(|&&(_, atom)| is_true(atom)).map(|term| term.0).sum()
            };
            let bound = total(&graph, rng.u32(..64)) + rng.u64(..2);
            for formula in [graph.at_least(&terms, bound), graph.by_adder(&terms, bound)] {
                for row in 0..64 {
                    let holds = graph.evaluate(formula, |atom| row >> atom.index() & 1 == 1);
                    assert_eq!(holds, total(&graph, row) >= bound, "{terms:?} >= {bound}");
                }
            }
        }
    }
}
