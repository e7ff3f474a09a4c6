//! The clean-up of clauses: no tautology, no repeated literal, no subsumed clause.
//!
//! The clauses go into a trie, shortest first. One is subsumed if some path from a root to a leaf has only
//! literals of that clause.

use rustc_hash::FxHashMap;

use super::table::Table;
use crate::cnf::{Cnf, Lit, normalize};

/// Subsumption is quadratic at worst, so its search has a budget: this many steps, which is ample for small
/// sets, and some more for each literal, which keeps large ones linear.
const FIRST_STEPS: usize = 1 << 25;
const STEPS_PER_LITERAL: usize = 32;

/// Drops tautologies, repeated literals and subsumed clauses. The others keep their order.
/// Among very many long clauses over few variables, some that are subsumed may stay.
pub fn clean_up(cnf: &Cnf) -> Cnf {
    clean_up_clauses(cnf.clauses())
}

pub(super) fn clean_up_clauses<'a>(clauses: impl Iterator<Item = &'a [Lit]>) -> Cnf {
    let mut normalized = Cnf::default();
    let mut buffer = Vec::new();
    for clause in clauses {
        clause.clone_into(&mut buffer);
        if normalize(&mut buffer) {
            normalized.push(&buffer);
        }
    }
    let mut order: Vec<(u32, u32)> =
        normalized.clauses().map(|clause| clause.len() as u32).zip(0..).collect();
    order.sort_by_key(|&(length, _)| length);
    let mut trie = Trie { steps_left: FIRST_STEPS, ..Trie::default() };
    let mut is_kept = vec![false; normalized.len()];
    for (_, index) in order {
        is_kept[index as usize] = trie.insert_unless_subsumed(normalized.clause(index as usize));
    }
    if !is_kept.contains(&false) {
        return normalized;
    }
    let mut result = Cnf::default();
    normalized.clauses().zip(is_kept).filter(|&(_, kept)| kept).for_each(|(clause, _)| result.push(clause));
    result
}

/// Sorted clauses, read from the highest literal down. That literal is usually an atom from renaming, which
/// few clauses have, so most nodes have few edges.
#[derive(Default)]
struct Trie {
    has_empty_clause: bool,
    /// By highest literal.
    roots: Table<u32>,
    nodes: Vec<Node>,
    further_edges: FxHashMap<(u32, Lit), u32>,
    /// Nodes to search, each with how many of the clause's literals are left to match.
    stack: Vec<(u32, usize)>,
    steps_left: usize,
}

/// A node without edges ends a clause.
#[derive(Clone, Copy, Default)]
struct Node {
    edges: u32,
    first_edges: [(Lit, u32); Node::ROOM],
}

impl Node {
    /// The edges that a node holds itself. Further ones are rare, and go into a hash map.
    const ROOM: usize = 2;

    fn own_edges(&self) -> &[(Lit, u32)] {
        &self.first_edges[..Self::ROOM.min(self.edges as usize)]
    }
}

impl Trie {
    /// Clauses must come shortest first.
    fn insert_unless_subsumed(&mut self, clause: &[Lit]) -> bool {
        if self.has_empty_clause || self.subsumes(clause) {
            return false;
        }
        if let Some((highest, rest)) = clause.split_last() {
            let root = *self.roots.entry(highest.index()).get_or_insert(self.nodes.len() as u32);
            self.add_if_new(root);
            rest.iter().rfold(root, |node, &lit| self.child(node, lit));
        } else {
            self.has_empty_clause = true;
        }
        true
    }

    /// Follows the edge, which is added if it is new.
    fn child(&mut self, parent: u32, lit: Lit) -> u32 {
        let fresh = self.nodes.len() as u32;
        let node = &mut self.nodes[parent as usize];
        let child = if let Some(&(_, child)) = node.own_edges().iter().find(|edge| edge.0 == lit) {
            child
        } else if let Some(edge) = node.first_edges.get_mut(node.edges as usize) {
            *edge = (lit, fresh);
            fresh
        } else {
            *self.further_edges.entry((parent, lit)).or_insert(fresh)
        };
        node.edges += u32::from(child == fresh);
        self.add_if_new(child);
        child
    }

    fn add_if_new(&mut self, node: u32) {
        if node as usize == self.nodes.len() {
            self.nodes.push(Node::default());
        }
    }

    /// Whether a clause of the trie subsumes `clause`. If the budget runs out, the answer is no.
    fn subsumes(&mut self, clause: &[Lit]) -> bool {
        self.steps_left += STEPS_PER_LITERAL * clause.len();
        self.stack.clear();
        let root = |(left, lit): (usize, &Lit)| Some((self.roots.get(lit.index())?, left));
        self.stack.extend(clause.iter().enumerate().filter_map(root));
        while let Some((parent, left)) = self.stack.pop() {
            let (node, rest) = (&self.nodes[parent as usize], &clause[..left]);
            if node.edges == 0 {
                return true;
            }
            let count = (node.edges as usize).saturating_sub(Node::ROOM);
            let Some(steps_left) = self.steps_left.checked_sub(if count == 0 { 1 } else { 1 + left }) else {
                return false;
            };
            self.steps_left = steps_left;
            // Binary search keeps two long, similar clauses linear.
            let own = |&(lit, child): &(Lit, u32)| Some((child, rest.binary_search(&lit).ok()?));
            self.stack.extend(node.own_edges().iter().filter_map(own));
            let further = |(left, &lit)| Some((*self.further_edges.get(&(parent, lit))?, left));
            self.stack.extend(rest.iter().enumerate().rev().filter_map(further).take(count));
        }
        false
    }
}
