//! The work of a procedure as data, in four shapes: table, tree, derivation and graph.
//!
//! Invariant: formulas are held as formula text, and no string is escaped: that is a renderer's job.

use rustc_hash::FxHashSet;
use serde::{Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use super::Rule;
use crate::formula::{Polarity, written_name};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Explanation {
    /// The set of formulas, or the premises if there is a goal.
    pub input: Vec<String>,
    /// The formula whose validity is asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<String>,
    pub sections: Vec<Section>,
    pub notes: Vec<String>,
    /// The formula that a rewriting ends with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<String>,
    #[serde(rename = "status", skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// A model or a counterexample: a value for each atom, in order of first appearance.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "serialize_model")]
    pub model: Option<Vec<(String, bool)>>,
    /// In decimal digits, since it can be of any size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model_count: Option<String>,
    /// All names of atoms, so that LaTeX can tell them from words.
    #[serde(skip)]
    pub atoms: FxHashSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
pub enum Verdict {
    Satisfiable,
    Unsatisfiable,
    Valid,
    NotValid,
    /// The value under an assignment.
    Value(bool),
    /// Every step of a derivation follows by its rule.
    Verified,
}

impl From<Verdict> for &str {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Satisfiable => "SATISFIABLE",
            Verdict::Unsatisfiable => "UNSATISFIABLE",
            Verdict::Valid => "VALID",
            Verdict::NotValid => "NOT VALID",
            Verdict::Value(true) => "TRUE",
            Verdict::Value(false) => "FALSE",
            Verdict::Verified => "VERIFIED",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Section {
    pub title: String,
    #[serde(flatten)]
    pub shape: Shape,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Shape {
    Table(Table),
    /// Parents first, then left to right.
    Tree(Vec<Node>),
    /// A DAG. The numbers of its steps increase.
    Derivation(Vec<Step>),
    Graph(Digraph),
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Table {
    pub header: Vec<String>,
    /// Each as long as the header.
    pub rows: Vec<Vec<String>>,
    /// Whether 0 and 1 are numbers here. Otherwise a column of them holds truth values, and is centred.
    #[serde(skip)]
    pub holds_numbers: bool,
}

impl Table {
    pub(super) fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), ..Self::default() }
    }

    pub(super) fn of_numbers(header: &[&str]) -> Self {
        Self { holds_numbers: true, ..Self::new(header) }
    }

    pub(super) fn column_widths(&self) -> Vec<usize> {
        let width = |(column, name): (usize, &String)| {
            self.rows.iter().map(|row| row[column].width()).fold(name.width(), usize::max)
        };
        self.header.iter().enumerate().map(width).collect()
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Node {
    /// An index into the tree.
    pub parent: Option<usize>,
    /// What led here from the parent.
    pub step: Option<String>,
    pub lines: Vec<String>,
    pub note: Option<String>,
    pub ending: Option<Ending>,
    /// In a parse tree, it colours the edge from the parent.
    #[serde(skip)]
    pub polarity: Option<Polarity>,
}

/// How a branch ends: in a contradiction, or in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    Closed,
    Open,
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    pub number: usize,
    pub formula: String,
    pub rule: Rule,
    /// The numbers of earlier steps.
    pub premises: Vec<usize>,
    /// The atom resolved or split on.
    pub atom: Option<String>,
    pub note: Option<String>,
}

impl Step {
    /// Such as `resolution 1, 2 on p`.
    pub(super) fn justification(&self) -> String {
        let premises: Vec<String> = self.premises.iter().map(|number| format!(" {number}")).collect();
        let atom = self.atom.as_ref().map(|atom| format!(" on {}", written_name(atom))).unwrap_or_default();
        format!("{}{}{atom}", self.rule.name(), premises.join(","))
    }
}

/// An implication graph or a decision diagram.
#[derive(Clone, Debug, Serialize)]
pub struct Digraph {
    pub nodes: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// What text shows in place of the picture.
    #[serde(skip)]
    pub table: Table,
}

impl Digraph {
    pub(super) fn new(header: &[&str]) -> Self {
        Self { nodes: Vec::new(), edges: Vec::new(), table: Table::of_numbers(header) }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Vertex {
    pub label: String,
    pub note: Option<String>,
    pub kind: VertexKind,
    /// A vertex is drawn below all those of lower rank. No edge leads to a lower rank.
    pub rank: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum VertexKind {
    Decision,
    Implied,
    FirstUip,
    /// An inner node of a decision diagram.
    Test,
    True,
    /// A leaf, or the conflict.
    False,
}

/// From one index into the nodes to a higher one.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    Implication,
    /// An implication that leads from the reason side of the cut to the conflict side.
    Cut,
    /// Followed if the atom is 0.
    Low,
    High,
}

fn serialize_model<S: Serializer>(model: &Option<Vec<(String, bool)>>, out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(model.iter().flatten().map(|(name, value)| (name, value)))
}
