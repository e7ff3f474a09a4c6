//! Finds the tree in which an encoding adds up its inputs.
//!
//! Each input starts as a block of its own. An added variable joins a block once all that it is computed
//! from is there, and the blocks that hold those are merged for it. The smallest merge always goes first,
//! so a block is complete before it meets the next. A sequential counter gives a chain, and a totalizer or
//! a sorting network its own tree.
//!
//! Most encodings force their variables in one direction only. Such a literal is a *wire*. A *carry* is a wire
//! that shares its clauses with others, so that either it or they must be true.
//!
//! Invariant: the variables of a clause have joined at or below its node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::encoding::Encoding;
use super::tree::{NOWHERE, Node, Tree};
use crate::cnf::{Cnf, Lit, Var};
use crate::common::{Budget, FlatLists};
use crate::structure::partition::Partition;
use crate::structure::passes::occurrences;

/// The carry of a modulo totalizer is in at least this many clauses, unless units have removed some.
const MIN_CARRY_CLAUSES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Variable(Var),
    /// Its variables have all joined, but different blocks.
    Clause(u32),
}

/// How a variable is computed from those that have joined.
#[derive(Clone, Copy)]
enum Role {
    /// Clauses force it both ways.
    Gate,
    Wire(Lit),
    Carry(Lit),
    /// Other gates look like this when they are read backwards, so it waits until nothing else can be done.
    DoubtfulCarry(Lit),
}

/// How a task can be done now.
struct Plan {
    role: Role,
    /// The nodes that must be merged for it.
    blocks: Vec<usize>,
}

struct Scheduler<'a> {
    cnf: &'a Cnf,
    occurrences: FlatLists<u32>,
    tree: Tree,
    /// By node, the number of inputs below it.
    sizes: Vec<usize>,
    /// The nodes, by the block that they are in. Its largest node is its root.
    blocks: Partition,
    /// By clause, how many of its variables have not joined.
    unplaced: Vec<u32>,
    agenda: BinaryHeap<Reverse<((bool, usize), Task)>>,
}

pub fn tree_of(encoding: &Encoding, budget: &mut Budget) -> Option<Tree> {
    let (cnf, leaves) = (&encoding.cnf, encoding.inputs.len());
    let mut scheduler = Scheduler {
        cnf,
        occurrences: occurrences(cnf, budget)?,
        tree: Tree {
            nodes: vec![Node { children: None, parent: None, first: 0 }; leaves],
            variable_homes: vec![NOWHERE; cnf.variables()],
            clause_homes: vec![NOWHERE; cnf.len()],
            wires: Vec::new(),
            carries: Vec::new(),
        },
        sizes: vec![1; leaves],
        blocks: Partition::new(2 * leaves),
        unplaced: cnf.clauses().map(|clause| clause.len() as u32).collect(),
        agenda: BinaryHeap::new(),
    };
    let mut touched = Vec::new();
    encoding.inputs.iter().enumerate().for_each(|(leaf, &var)| scheduler.place(var, leaf, &mut touched));
    scheduler.run(touched, budget)?;
    let mut tree = scheduler.tree;
    tree.put_in_post_order();
    tree.return_strays(cnf, &scheduler.occurrences, budget)?;
    Some(tree)
}

impl Scheduler<'_> {
    /// `touched` holds the tasks that may have become possible.
    fn run(&mut self, mut touched: Vec<Task>, budget: &mut Budget) -> Option<()> {
        loop {
            touched.sort_unstable();
            touched.dedup();
            for task in touched.drain(..) {
                if let Some(plan) = self.plan(task, budget) {
                    self.agenda.push(Reverse((self.priority(&plan), task)));
                }
                (!budget.is_spent()).then_some(())?;
            }
            let Some(Reverse((priority, task))) = self.agenda.pop() else { return Some(()) };
            let Some(plan) = self.plan(task, budget) else { continue };
            if self.priority(&plan) > priority {
                touched.push(task);
                continue;
            }
            if let Role::Wire(wire) | Role::Carry(wire) | Role::DoubtfulCarry(wire) = plan.role {
                self.tree.wires.push(wire);
                self.tree.carries.extend((!matches!(plan.role, Role::Wire(_))).then_some(wire));
            }
            let node = self.merge(plan.blocks);
            match task {
                Task::Variable(var) => self.place(var, node, &mut touched),
                Task::Clause(index) => self.tree.clause_homes[index as usize] = node,
            }
        }
    }

    fn priority(&self, plan: &Plan) -> (bool, usize) {
        (
            matches!(plan.role, Role::DoubtfulCarry(_)),
            plan.blocks.iter().map(|&block| self.sizes[block]).sum(),
        )
    }

    fn merge(&mut self, mut blocks: Vec<usize>) -> usize {
        blocks.sort_by_key(|&block| self.sizes[block]);
        blocks[1..].iter().fold(blocks[0], |left, &right| {
            let parent = self.tree.nodes.len();
            for child in [left, right] {
                self.blocks.join(child, parent);
                self.tree.nodes[child].parent = Some(parent);
            }
            self.tree.nodes.push(Node { children: Some([left, right]), parent: None, first: 0 });
            self.sizes.push(self.sizes[left] + self.sizes[right]);
            parent
        })
    }

    fn home(&self, var: Var) -> usize {
        self.tree.variable_homes[var.index()]
    }

    fn place(&mut self, var: Var, node: usize, touched: &mut Vec<Task>) {
        self.tree.variable_homes[var.index()] = node;
        let homes = &self.tree.variable_homes;
        for &index in
            [var.positive(), var.negative()].iter().flat_map(|lit| self.occurrences.get(lit.index()))
        {
            let variables = self.cnf.clause(index as usize).iter().map(|lit| lit.var());
            self.unplaced[index as usize] -= 1;
            match self.unplaced[index as usize] {
                0 if variables.clone().all(|var| self.blocks.find(homes[var.index()]) == node) => {
                    self.tree.clause_homes[index as usize] = node;
                }
                0 => touched.push(Task::Clause(index)),
                1 | 2 => {
                    touched.extend(variables.filter(|var| homes[var.index()] == NOWHERE).map(Task::Variable))
                }
                _ => {}
            }
        }
    }

    fn plan(&mut self, task: Task, budget: &mut Budget) -> Option<Plan> {
        budget.spend(4);
        let (clauses, role) = match task {
            Task::Clause(index) => (vec![index], Role::Gate),
            Task::Variable(var) if self.home(var) != NOWHERE => return None,
            Task::Variable(var) => self.definition(var, budget)?,
        };
        budget.spend(2 * clauses.len());
        let literals = clauses.into_iter().flat_map(|index| self.cnf.clause(index as usize));
        let homes =
            literals.map(|lit| self.tree.variable_homes[lit.var().index()]).filter(|&home| home != NOWHERE);
        let mut blocks: Vec<usize> = homes.map(|home| self.blocks.find(home)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        (!blocks.is_empty()).then_some(Plan { role, blocks })
    }

    /// The clauses that compute `var` from variables that have joined.
    fn definition(&self, var: Var, budget: &mut Budget) -> Option<(Vec<u32>, Role)> {
        let lits = [var.positive(), var.negative()];
        let containing = |lit: Lit| self.occurrences.get(lit.index());
        let is_ready = |&index: &u32| self.unplaced[index as usize] == 1;
        budget.spend((containing(lits[0]).len() + containing(lits[1]).len()) / 4);
        if let Some(wire) = lits.into_iter().find(|&lit| containing(lit).iter().all(is_ready)) {
            return Some((containing(wire).to_vec(), Role::Wire(wire)));
        }
        if lits.iter().all(|&lit| containing(lit).iter().any(is_ready)) {
            let ready: Vec<u32> = lits.into_iter().flat_map(containing).copied().filter(is_ready).collect();
            if self.force_a_value(var, &ready, budget) {
                return Some((ready, Role::Gate));
            }
        }
        let is_fed =
            |&index: &u32| (self.unplaced[index as usize] as usize) < self.cnf.clause(index as usize).len();
        let is_typical =
            |lit: Lit| containing(lit).len() >= MIN_CARRY_CLAUSES && containing(lit).iter().all(is_fed);
        let carries =
            lits.into_iter().filter(|&lit| containing(lit).iter().any(is_fed) && self.is_carry(lit, budget));
        let carry = carries.max_by_key(|&lit| is_typical(lit))?;
        Some((
            containing(carry).to_vec(),
            if is_typical(carry) { Role::Carry(carry) } else { Role::DoubtfulCarry(carry) },
        ))
    }

    /// Whether unit propagation shows that, whatever their other literals are, one of `clauses` forces `var`.
    fn force_a_value(&self, var: Var, clauses: &[u32], budget: &mut Budget) -> bool {
        let mut implied: Vec<Lit> = Vec::new();
        loop {
            let before = implied.len();
            for &index in clauses {
                let others = self.cnf.clause(index as usize).iter().filter(|lit| lit.var() != var);
                let mut open = others.filter(|&&lit| !implied.contains(&!lit));
                match (open.next(), open.next()) {
                    (None, _) => return true,
                    (Some(&unit), None) if !implied.contains(&unit) => implied.push(unit),
                    _ => {}
                }
            }
            if implied.len() == before || !budget.spend(clauses.len() * (1 + implied.len() / 8)) {
                return false;
            }
        }
    }

    /// Whether each clause with `carry` lacks at most one other variable, a digit, and those lack only it.
    fn is_carry(&self, carry: Lit, budget: &mut Budget) -> bool {
        let containing = |lit: Lit| self.occurrences.get(lit.index());
        let lacking = |index: u32, known: Lit| {
            let is_lacking = move |&&lit: &&Lit| lit != known && self.home(lit.var()) == NOWHERE;
            self.cnf.clause(index as usize).iter().filter(is_lacking).copied()
        };
        containing(carry).iter().all(|&index| self.unplaced[index as usize] <= 2)
            && containing(carry).iter().flat_map(|&index| lacking(index, carry)).all(|digit| {
                containing(digit)
                    .iter()
                    .all(|&index| budget.spend(1) && lacking(index, digit).all(|lit| lit == carry))
            })
    }
}
