//! The rewriting stages that lead to negation normal form, and on to CNF and DNF.
//!
//! Invariant: every stage but renaming gives an equivalent formula.

use super::distribute::Distribution;
use super::rewrite::Pass;
use super::{Comparison, Definition, Formula, Graph, Kind, Polarity, Renaming, TooLarge};
use crate::cnf::Cnf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The basic CNF.
    Cnf,
    /// The basic DNF.
    Dnf,
    /// The advanced CNF, which expands ↔ by polarity. Without a renaming it is equivalent.
    AdvancedCnf(Option<Renaming>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    RemoveConstants,
    ExpandCounts,
    Rename(Renaming),
    ExpandEquivalences,
    RemoveImplications,
    PushNegations,
}

/// One rewriting of the whole formula. `after` equals `before` if there was nothing to do.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub action: Action,
    pub before: Formula,
    pub after: Formula,
}

/// A negation normal form, with the stages that led to it.
#[derive(Clone, Debug)]
pub struct Nnf {
    pub form: Form,
    pub stages: Vec<Stage>,
    pub definitions: Vec<Definition>,
    pub formula: Formula,
}

impl Nnf {
    /// The clauses, or for a DNF the terms, as distribution gives them. Variables are atoms.
    pub fn distribute(&self, graph: &Graph, limit: usize) -> Result<Cnf, TooLarge> {
        Distribution::new(graph, self.form, false, limit).run(self.formula)
    }

    /// The same after clean-up: no tautology, repeated literal or subsumed clause. It cleans up as
    /// it goes, so it can stay within a limit that [`Nnf::distribute`] passes.
    pub fn distribute_and_clean_up(&self, graph: &Graph, limit: usize) -> Result<Cnf, TooLarge> {
        Distribution::new(graph, self.form, true, limit).run(self.formula)
    }
}

impl Graph {
    /// Rewrites `root` until it is ready for distribution into `form`. Only counts can make that
    /// more than linear: `limit` bounds the connectives that they expand to.
    pub fn nnf(&mut self, root: Formula, form: Form, limit: usize) -> Result<Nnf, TooLarge> {
        use Action::*;
        let actions = match form {
            Form::Cnf | Form::Dnf => {
                vec![ExpandCounts, ExpandEquivalences, RemoveImplications, RemoveConstants]
            }
            Form::AdvancedCnf(renaming) => {
                Action::up_to(renaming).chain([ExpandEquivalences, RemoveImplications]).collect()
            }
        };
        self.run_stages(root, form, actions.into_iter().chain([PushNegations]), limit)
    }

    /// The clauses of the advanced CNF, cleaned up. Unlike [`Graph::nnf`], this writes out no stage
    /// after the renaming, since those take many nodes for each ↔.
    pub(super) fn advanced_cnf(
        &mut self,
        root: Formula,
        renaming: Option<Renaming>,
        limit: usize,
    ) -> Result<Cnf, TooLarge> {
        let renamed = self.run_stages(root, Form::AdvancedCnf(renaming), Action::up_to(renaming), limit)?;
        renamed.distribute_and_clean_up(self, limit)
    }

    fn run_stages(
        &mut self,
        root: Formula,
        form: Form,
        actions: impl Iterator<Item = Action>,
        limit: usize,
    ) -> Result<Nnf, TooLarge> {
        use Action::*;
        let polarity = if form == Form::Dnf { Polarity::Negative } else { Polarity::Positive };
        let mut nnf = Nnf { form, stages: Vec::new(), definitions: Vec::new(), formula: root };
        let mut parts = Vec::new();
        for action in actions {
            let before = nnf.formula;
            if parts.last() != Some(&before) {
                parts = self.subformulas(&[before]);
            }
            nnf.formula = match action {
                _ if !parts.iter().any(|&part| action.concerns(self.kind(part))) => before,
                RemoveConstants => self.simplify(before),
                ExpandCounts => self.expand_counts(before, polarity, limit)?,
                Rename(renaming) => {
                    let renamed = self.rename(before, renaming);
                    nnf.definitions = renamed.definitions;
                    renamed.formula
                }
                ExpandEquivalences => {
                    let by_polarity = matches!(form, Form::AdvancedCnf(_));
                    self.rewrite(before, Polarity::Positive, &mut Equivalences { by_polarity })
                }
                RemoveImplications => self.remove_implications(before),
                PushNegations => self.rewrite(before, false, &mut Negations),
            };
            nnf.stages.push(Stage { action, before, after: nnf.formula });
        }
        Ok(nnf)
    }

    /// Writes counts with ∧, ∨ and ¬, in at most `limit` steps. The result distributes best into a
    /// CNF if `polarity` is positive, and into a DNF if it is negative.
    pub fn expand_counts(
        &mut self,
        root: Formula,
        polarity: Polarity,
        limit: usize,
    ) -> Result<Formula, TooLarge> {
        let mut pass = Counts { steps: 0, limit };
        let result = self.rewrite(root, polarity, &mut pass);
        TooLarge::check(pass.steps, limit, "steps to expand its counts").map(|()| result)
    }

    fn remove_implications(&mut self, root: Formula) -> Formula {
        self.rebuild(root, |graph, kind, children| match (kind, children) {
            (Kind::Implies, &[premise, conclusion]) => {
                let negated = graph.not(premise);
                graph.or(&[negated, conclusion])
            }
            _ => graph.node(kind, children),
        })
    }
}

impl Action {
    /// The first stages of the advanced CNF.
    fn up_to(renaming: Option<Renaming>) -> impl Iterator<Item = Self> {
        [Self::RemoveConstants, Self::ExpandCounts].into_iter().chain(renaming.map(Self::Rename))
    }

    fn concerns(self, kind: Kind) -> bool {
        match self {
            Self::RemoveConstants => matches!(kind, Kind::Constant(_) | Kind::Count(..)),
            Self::ExpandCounts => matches!(kind, Kind::Count(..)),
            Self::Rename(_) => true,
            Self::ExpandEquivalences => matches!(kind, Kind::Iff | Kind::Xor),
            Self::RemoveImplications => kind == Kind::Implies,
            Self::PushNegations => kind == Kind::Not,
        }
    }
}

/// Expands counts.
struct Counts {
    steps: usize,
    limit: usize,
}

impl Counts {
    /// A sequential counter: `row[k]` says that at least `k` of the children seen so far are true. Past
    /// the limit the result is wrong, and `expand_counts` discards it.
    fn at_least(
        &mut self,
        graph: &mut Graph,
        bound: usize,
        children: &[Formula],
        polarity: Polarity,
    ) -> Formula {
        let Some(slack) = children.len().checked_sub(bound) else { return Formula::FALSE };
        self.steps = self.steps.saturating_add(bound * (slack + 1));
        if self.steps > self.limit {
            return Formula::FALSE;
        }
        let (inner, outer) =
            if polarity == Polarity::Negative { (Kind::And, Kind::Or) } else { (Kind::Or, Kind::And) };
        let mut row = vec![Formula::FALSE; bound + 1];
        row[0] = Formula::TRUE;
        for (seen, &child) in (1usize..).zip(children) {
            for k in (seen.saturating_sub(slack).max(1)..=seen.min(bound)).rev() {
                let (with_child, alone) = if inner == Kind::And { (k - 1, k) } else { (k, k - 1) };
                let part = graph.simplified_node(inner, &[row[with_child], child]);
                row[k] = graph.simplified_node(outer, &[row[alone], part]);
            }
        }
        row[bound]
    }
}

impl Pass for Counts {
    type Context = Polarity;

    fn child_context(&self, polarity: Polarity, parent: Kind, child: usize) -> Polarity {
        polarity.of_child(parent, child)
    }

    fn leave(&mut self, graph: &mut Graph, kind: Kind, children: &[Formula], polarity: Polarity) -> Formula {
        let Kind::Count(comparison, bound) = kind else { return graph.node(kind, children) };
        let mut parts = Vec::new();
        if comparison != Comparison::AtMost {
            parts.push(self.at_least(graph, bound as usize, children, polarity));
        }
        if comparison != Comparison::AtLeast {
            let too_many = self.at_least(graph, bound as usize + 1, children, !polarity);
            parts.push(graph.simplified_node(Kind::Not, &[too_many]));
        }
        graph.simplified_node(Kind::And, &parts)
    }
}

/// Expands ↔ and ⊕. The outer ones go first, so each inner one has polarity +1 or -1 when its turn comes.
struct Equivalences {
    by_polarity: bool,
}

impl Pass for Equivalences {
    type Context = Polarity;

    fn enter(&mut self, graph: &mut Graph, formula: Formula, polarity: Polarity) -> Formula {
        let (kind @ (Kind::Iff | Kind::Xor), &[left, right]) = (graph.kind(formula), graph.children(formula))
        else {
            return formula;
        };
        let right = if kind == Kind::Xor { graph.not(right) } else { right };
        if polarity == Polarity::Negative {
            let negations = [graph.not(left), graph.not(right)];
            let cases = [graph.and(&[left, right]), graph.and(&negations)];
            graph.or(&cases)
        } else {
            let directions = [graph.implies(left, right), graph.implies(right, left)];
            graph.and(&directions)
        }
    }

    fn child_context(&self, polarity: Polarity, parent: Kind, child: usize) -> Polarity {
        if self.by_polarity { polarity.of_child(parent, child) } else { polarity }
    }
}

/// Pushes negations down to the atoms. The context says whether a subformula is to be negated.
struct Negations;

impl Pass for Negations {
    type Context = bool;

    fn child_context(&self, negated: bool, parent: Kind, _: usize) -> bool {
        negated != (parent == Kind::Not)
    }

    fn leave(&mut self, graph: &mut Graph, kind: Kind, children: &[Formula], negated: bool) -> Formula {
        match kind {
            Kind::Not => children[0],
            Kind::Constant(value) => Formula::constant(value != negated),
            Kind::Atom(atom) => graph.literal(atom.lit(!negated)),
            Kind::And if negated => graph.or(children),
            Kind::Or if negated => graph.and(children),
            _ => graph.node(kind, children),
        }
    }
}
