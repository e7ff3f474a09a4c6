//! Literals and models in the user's terms: by number or by name, as lines or as JSON.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::cnf::{Lit, Var};
use crate::dimacs::{self, Annotations};
use crate::formula::{Graph, written_name};

/// The signs with which `--assume` negates a variable.
pub const NEGATIONS: [char; 4] = ['-', '!', '~', '¬'];

#[derive(Clone, Copy)]
pub enum Spelling<'a> {
    Numbers,
    Atoms(&'a Graph),
    /// The names in the comments of a DIMACS file. A variable without one keeps its number.
    Comments(&'a Annotations),
}

impl<'a> Spelling<'a> {
    pub fn name(self, var: Var) -> Cow<'a, str> {
        let number = || var.positive().to_string().into();
        match self {
            Self::Numbers => number(),
            Self::Atoms(graph) => graph.name(var).into(),
            Self::Comments(annotations) => annotations.name(var).map_or_else(number, Cow::from),
        }
    }

    /// `literals` and a final 0, as `--assume` reads them.
    pub fn list(self, literals: &[Lit]) -> String {
        let word = |&lit: &Lit| {
            let name = self.name(lit.var());
            let needs_quotes = name.starts_with(NEGATIONS)
                || name.contains(char::is_whitespace)
                || name.contains([',', '"']);
            format!("{}{} ", sign(lit), if needs_quotes { written_name(&name) } else { Cow::from(&*name) })
        };
        literals.iter().map(word).chain(["0".to_owned()]).collect()
    }

    /// The one model of an answer: `v` lines, or `name = 0` and `name = 1`, a line each.
    pub fn write_model(self, mut out: impl Write, mut model: impl Iterator<Item = Lit>) -> io::Result<()> {
        match self {
            Self::Numbers => dimacs::write_values(out, model),
            _ => model.try_for_each(|lit| {
                writeln!(out, "{} = {}", self.name(lit.var()), u8::from(lit.is_positive()))
            }),
        }
    }

    /// A model among others, which ends in 0 with names too.
    pub fn write_listed(self, mut out: impl Write, model: &[Lit]) -> io::Result<()> {
        match self {
            Self::Numbers => dimacs::write_values(out, model.iter().copied()),
            _ => writeln!(out, "v {}", self.list(model)),
        }
    }

    /// An array of numbers, or an object from names to Booleans.
    pub fn json_model(self, model: impl Iterator<Item = Lit>) -> impl Serialize {
        JsonModel(self, model.collect())
    }

    /// Numbers, or names such as `"-sun"`.
    pub fn json_list(self, literals: &[Lit]) -> Vec<serde_json::Value> {
        let value = |&lit: &Lit| match self {
            Self::Numbers => lit.to_dimacs().into(),
            _ => format!("{}{}", sign(lit), self.name(lit.var())).into(),
        };
        literals.iter().map(value).collect()
    }
}

fn sign(lit: Lit) -> &'static str {
    if lit.is_positive() { "" } else { "-" }
}

struct JsonModel<'a>(Spelling<'a>, Vec<Lit>);

impl Serialize for JsonModel<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(spelling, literals) = self;
        match spelling {
            Spelling::Numbers => serializer.collect_seq(literals.iter().map(|lit| lit.to_dimacs())),
            _ => serializer
                .collect_map(literals.iter().map(|lit| (spelling.name(lit.var()), lit.is_positive()))),
        }
    }
}
