//! Proves the rows that the search uses as reasons.
//!
//! A row is a sum of its matrix's equations, and each of those a sum of XORs that the clauses spell out.
//! The equations are proved when the matrix is made, since those clauses may go. A row is proved only
//! when a conflict needs it.
//!
//! Invariant: the proof holds the equation of each [`Certificate`] that a matrix has.

use rustc_hash::FxHashMap;

use super::join::{Equation, Row};
use super::matrix::Matrix;
use crate::cnf::{Lit, Var};
use crate::common::Budget;
use crate::engine::store::{Names, Store};
use crate::xor::{Forest, Labels, NodeId, Writer};

/// What stands for an equation in the proof.
#[derive(Clone, Copy, Debug)]
pub enum Certificate {
    /// A node, and the value that a unit clause gives it.
    Node(NodeId, bool),
    /// The number of its labels. It is that of a fresh variable, so no other worker has it.
    Labelled(usize),
}

/// Proved equations that span a matrix's rows, in the order of its origins.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub certificates: Vec<Certificate>,
    /// By certificate, the count of proved rows at which it came in.
    ages: Vec<u64>,
}

impl Basis {
    pub fn new(certificates: Vec<Certificate>) -> Self {
        Self { ages: vec![0; certificates.len()], certificates }
    }
}

#[derive(Clone, Default)]
pub struct Prover {
    forest: Forest,
    /// By public variable.
    leaves: FxHashMap<Var, NodeId>,
    proved_rows: u64,
}

fn labels(number: usize) -> Labels {
    Labels { family: "row", number }
}

/// Lends `work` the store's proof and its fresh variables.
fn write<T>(store: &mut Store, budget: &mut Budget, work: impl FnOnce(&mut Writer, &Names) -> T) -> T {
    let (mut next, stride) = (store.names.next_added(), store.names.added_stride());
    let proof = store.trace.proof.as_mut().expect("a prover has a proof");
    let result = work(&mut Writer::new(proof, budget, &mut next, stride), &store.names);
    store.names.number_added_variables(next, stride);
    result
}

impl Prover {
    /// Proves the `rows`, which are sums of `xors`. `None` if it is stopped.
    pub fn prove_equations(
        &mut self,
        rows: &[&Row],
        xors: &[Equation],
        store: &mut Store,
        budget: &mut Budget,
    ) -> Option<Vec<Certificate>> {
        write(store, budget, |writer, names| {
            let public = |var: &Var| names.public_of_external(var.positive()).var();
            if !writer.has_cutting_planes() {
                // Neighbouring keys make the rows' tries shallow, so the helpers get theirs afterwards.
                rows.iter()
                    .flat_map(|row| &row.equation.variables)
                    .for_each(|var| _ = self.leaf(public(var)));
            }
            let mut pieces = FxHashMap::default();
            let mut prove = |row: &&Row| {
                let mut summands = Vec::new();
                for &index in &row.pieces {
                    writer.may_go_on().then_some(())?;
                    summands.push(*pieces.entry(index).or_insert_with(|| {
                        let variables: Vec<Var> = xors[index].variables.iter().map(public).collect();
                        self.translate(&variables, xors[index].parity, writer)
                    }));
                }
                Some(self.add_up(&summands, writer))
            };
            let certificates = rows.iter().map(&mut prove).collect::<Option<_>>()?;
            numbers(pieces.into_values())
                .into_iter()
                .for_each(|number| writer.delete_equation(labels(number)));
            Some(certificates)
        })
    }

    fn leaf(&mut self, var: Var) -> NodeId {
        let key = self.leaves.len() as u32;
        *self.leaves.entry(var).or_insert_with(|| self.forest.leaf(key, var))
    }

    /// Proves an XOR from its clauses.
    fn translate(&mut self, variables: &[Var], parity: bool, writer: &mut Writer) -> Certificate {
        if writer.has_cutting_planes() {
            let number = writer.fresh_variable().index();
            writer.translate(labels(number), variables, parity, &[]);
            return Certificate::Labelled(number);
        }
        let mut leaves: Vec<NodeId> = variables.iter().map(|&var| self.leaf(var)).collect();
        Certificate::Node(self.forest.translate(&mut leaves, parity, &[], writer), parity)
    }

    fn add_up(&mut self, summands: &[Certificate], writer: &mut Writer) -> Certificate {
        if writer.has_cutting_planes() {
            let number = writer.fresh_variable().index();
            writer.add_up(labels(number), &numbers(summands.iter().copied()));
            return Certificate::Labelled(number);
        }
        let (node, value) = self.add_nodes(summands, writer);
        Certificate::Node(node, value)
    }

    /// In a balanced tree, so that each summand takes part in only logarithmically many additions.
    fn add_nodes(&mut self, summands: &[Certificate], writer: &mut Writer) -> (NodeId, bool) {
        if let [Certificate::Node(node, value)] = *summands {
            return (node, value);
        }
        let (left, right) = summands.split_at(summands.len() / 2);
        let operands = [left, right].map(|half| self.add_nodes(half, writer));
        self.forest.add_asserted(operands, writer)
    }

    /// Adds `clause`, which is a clause of `row` in public numbers.
    pub fn prove_clause(
        &mut self,
        clause: &[Lit],
        (matrix, row): (&mut Matrix, usize),
        basis: &mut Basis,
        store: &mut Store,
    ) {
        let summands: Vec<Certificate> = matrix.origins(row).map(|index| basis.certificates[index]).collect();
        let worker = store.names.next_added() % store.names.added_stride();
        let budget = &mut Budget::new(u64::MAX, &store.stop);
        write(store, budget, |writer, _| {
            if writer.has_cutting_planes() {
                return writer.conclude(labels(worker), &numbers(summands.into_iter()), clause);
            }
            let (node, value) = self.add_nodes(&summands, writer);
            self.forest.cite_asserted(node, value, writer);
            writer.derive_by_cases(&mut clause.to_vec(), &[]);
            // Each addition takes many clauses. The next rows will differ from the recent ones by only a
            // few pivots, so this one takes the place of its oldest summand.
            let oldest =
                matrix.origins(row).min_by_key(|&index| basis.ages[index]).expect("a row has origins");
            self.proved_rows += 1;
            (basis.certificates[oldest], basis.ages[oldest]) =
                (Certificate::Node(node, value), self.proved_rows);
            matrix.exchange(oldest, row);
        });
        // This can be most of the engine's work, and other strategies wait for its ticks.
        store.statistics.simplify_ticks += budget.spent();
    }

    pub fn is_collection_due(&self) -> bool {
        self.forest.is_collection_due()
    }

    /// Deletes from the proof the partial sums that no `live` certificate needs.
    pub fn collect(&mut self, live: impl Iterator<Item = Certificate>, store: &mut Store) {
        let roots = live.filter_map(|certificate| match certificate {
            Certificate::Node(node, _) => Some(node),
            Certificate::Labelled(_) => None,
        });
        write(store, &mut Budget::new(u64::MAX, &store.stop), |writer, _| {
            self.forest.collect(roots.collect(), writer)
        });
    }

    /// Must come before a copy goes to another worker.
    pub fn share(&mut self) {
        self.forest.keep_for_good();
    }
}

fn numbers(certificates: impl Iterator<Item = Certificate>) -> Vec<usize> {
    let number =
        |certificate| if let Certificate::Labelled(number) = certificate { Some(number) } else { None };
    certificates.filter_map(number).collect()
}
