//! Formula text from the graph.
//!
//! Invariant: parsing what is printed gives the same node back.

use std::fmt;

use super::lexer::written_name;
use super::{Comparison, Formula, Graph, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ascii,
    Unicode,
}

impl Kind {
    /// How the constant, connective or count is written. An atom has no symbol, but a name.
    pub fn symbol(self, notation: Notation) -> &'static str {
        let (ascii, unicode) = match self {
            Self::Atom(_) => ("", ""),
            Self::Constant(true) => ("true", "⊤"),
            Self::Constant(false) => ("false", "⊥"),
            Self::Not => ("!", "¬"),
            Self::And => ("&", "∧"),
            Self::Or => ("|", "∨"),
            Self::Xor => ("^", "⊕"),
            Self::Implies => ("->", "→"),
            Self::Iff => ("<->", "↔"),
            Self::Count(Comparison::AtMost, _) => ("atmost", "atmost"),
            Self::Count(Comparison::AtLeast, _) => ("atleast", "atleast"),
            Self::Count(Comparison::Exactly, _) => ("exactly", "exactly"),
        };
        if notation == Notation::Ascii { ascii } else { unicode }
    }

    /// Whether `child` is printed in brackets. People expect more of them than the grammar needs, so of the
    /// binary connectives only ∧ and ∨ below → go without.
    fn brackets(self, child: Kind) -> bool {
        match self {
            Self::Count(..) => false,
            Self::Implies => child.binding() < Self::Or.binding(),
            _ => child.binding() < Self::Not.binding(),
        }
    }
}

enum Piece {
    Formula(Formula),
    Infix(Kind),
    Text(&'static str),
}

impl Graph {
    /// The text of `root`, with shared subformulas written out: see [`Graph::tree_size`].
    pub fn display(&self, root: Formula, notation: Notation) -> impl fmt::Display {
        self.display_abbreviated(root, notation, |_| None::<&str>)
    }

    /// As [`Graph::display`], but a proper subformula that has an `abbreviation` is shown by that.
    pub(super) fn display_abbreviated<Name: fmt::Display>(
        &self,
        root: Formula,
        notation: Notation,
        abbreviation: impl Fn(Formula) -> Option<Name>,
    ) -> impl fmt::Display {
        let abbreviation = move |formula| abbreviation(formula).filter(|_| formula != root);
        fmt::from_fn(move |formatter| {
            let mut stack = vec![Piece::Formula(root)];
            while let Some(piece) = stack.pop() {
                match piece {
                    Piece::Text(text) => formatter.write_str(text)?,
                    Piece::Infix(kind) => write!(formatter, " {} ", kind.symbol(notation))?,
                    Piece::Formula(formula) if let Some(name) = abbreviation(formula) => {
                        name.fmt(formatter)?
                    }
                    Piece::Formula(formula) => {
                        match self.kind(formula) {
                            Kind::Atom(atom) => formatter.write_str(&written_name(self.name(atom)))?,
                            kind @ (Kind::Constant(_) | Kind::Not) => {
                                formatter.write_str(kind.symbol(notation))?
                            }
                            kind @ Kind::Count(_, bound) => {
                                write!(formatter, "{}({bound}", kind.symbol(notation))?;
                                stack.push(Piece::Text(")"));
                            }
                            _ => {}
                        }
                        self.push_children(formula, |child| abbreviation(child).is_some(), &mut stack);
                    }
                }
            }
            Ok(())
        })
    }

    fn push_children(
        &self,
        formula: Formula,
        is_abbreviated: impl Fn(Formula) -> bool,
        stack: &mut Vec<Piece>,
    ) {
        let kind = self.kind(formula);
        for (index, &child) in self.children(formula).iter().enumerate().rev() {
            if kind.brackets(self.kind(child)) && !is_abbreviated(child) {
                stack.extend([Piece::Text(")"), Piece::Formula(child), Piece::Text("(")]);
            } else {
                stack.push(Piece::Formula(child));
            }
            if matches!(kind, Kind::Count(..)) {
                stack.push(Piece::Text(", "));
            } else if index > 0 {
                stack.push(Piece::Infix(kind));
            }
        }
    }
}
