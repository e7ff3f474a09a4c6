//! The relatives of DIMACS that the command reads: the queries of iCNF, XOR lines, the cardinality
//! constraints of KNF and MiniCard, and OPB.

mod annotations;
mod lines;
mod opb;
mod problem;
mod writer;

pub use annotations::Annotations;
pub use opb::read_opb;
pub use problem::ExtendedProblem;
pub use writer::write_members;

use super::blocks::Clauses;
use super::problem::{Diagnostic, Error};
use super::reader::{Extension, Header, Reader};
use super::scanner::{Scanner, Word};
use super::{Parsed, Strictness};
use crate::cnf::Lit;
use crate::common::Stop;
use crate::formula::{Constraint, System};
use crate::input::Input;

/// The format of a file. Those whose `p` line has counts take XOR lines too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Cnf,
    Incremental,
    Knf,
    CnfPlus,
    Opb,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Extended {
    pub dialect: Dialect,
    pub system: System,
    pub queries: Vec<Query>,
    /// Empty unless they were asked for.
    pub annotations: Annotations,
    /// At most one of each kind.
    pub warnings: Vec<Diagnostic>,
}

/// An `a` line of an iCNF file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// How many clauses stand above it.
    pub clauses: usize,
    pub assumptions: Vec<Lit>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// A large mapped file is scanned by up to this many threads.
    pub threads: usize,
    /// Keep what the comments declare.
    pub annotations: bool,
}

/// As [`read`](super::read), but takes every dialect that has a `p` line.
pub fn read_extended(
    input: Input,
    strictness: Strictness,
    options: ReadOptions,
    stop: &Stop,
) -> Result<Extended, Error> {
    let mut collector = Collector { keeps_annotations: options.annotations, ..Collector::default() };
    let reader = Reader::new(Scanner::new(input, stop)?, strictness, &mut collector, options.threads);
    let Parsed { cnf, warnings } = reader.read()?;
    let Collector { dialect, mut constraints, queries, annotations, .. } = collector;
    // The reader may have dropped stray zeros that were counted as clauses above a constraint.
    constraints.iter_mut().for_each(|(clauses_above, _)| *clauses_above = cnf.len().min(*clauses_above));
    let annotations = annotations.finish(cnf.variables());
    Ok(Extended { dialect, system: System { clauses: cnf, constraints }, queries, annotations, warnings })
}

#[derive(Default)]
struct Collector {
    dialect: Dialect,
    constraints: Vec<(usize, Constraint)>,
    queries: Vec<Query>,
    keeps_annotations: bool,
    annotations: Annotations,
}

impl Extension for Collector {
    fn header(&mut self, kind: &Word) -> Option<Header> {
        self.dialect = match kind.bytes().to_ascii_lowercase().as_slice() {
            b"xcnf" | b"xnf" => Dialect::Cnf,
            b"inccnf" => Dialect::Incremental,
            b"knf" => Dialect::Knf,
            b"cnf+" => Dialect::CnfPlus,
            _ => return None,
        };
        Some(if self.dialect == Dialect::Incremental { Header::Bare } else { Header::Counted })
    }

    fn read_comment(&mut self, scanner: &mut Scanner) -> Result<(), Error> {
        if self.keeps_annotations { self.annotations.read_comment(scanner) } else { Ok(()) }
    }

    fn read_line(
        &mut self,
        word: &Word,
        scanner: &mut Scanner,
        clauses: &mut Clauses,
    ) -> Result<Option<usize>, Error> {
        let constraint = match (self.dialect, word.bytes()) {
            (Dialect::Incremental, b"a" | b"A") => {
                let query = lines::query(scanner, clauses)?;
                let highest = highest_variable(query.assumptions.iter().copied());
                self.queries.push(query);
                return Ok(Some(highest));
            }
            (Dialect::CnfPlus, [b'<' | b'>' | b'=', ..]) => lines::count(word, scanner, clauses)?,
            (dialect, _) if dialect == Dialect::Incremental || clauses.is_open() => return Ok(None),
            (Dialect::CnfPlus, b"w") => lines::weighted_sum(scanner)?,
            (Dialect::Knf, b"k" | b"K") => lines::klause(scanner)?,
            (_, [b'x' | b'X', glued @ ..])
                if glued.is_empty() || Word::at_start_of(glued).number().is_some() =>
            {
                lines::xor(glued, scanner)?
            }
            _ => return Ok(None),
        };
        let highest = highest_variable(constraint.literals());
        self.constraints.push((clauses.ends.len(), constraint));
        Ok(Some(highest))
    }

    fn counts_in_header(&self) -> [usize; 2] {
        // Some tools count their XOR lines, and some do not.
        let xors = self.constraints.iter().filter(|(_, constraint)| matches!(constraint, Constraint::Xor(_)));
        [self.constraints.len() - xors.count(), self.constraints.len()]
    }

    fn finish(&self, scanner: &Scanner, clauses: &Clauses) -> Result<Option<Diagnostic>, Error> {
        if self.dialect == Dialect::CnfPlus && clauses.is_open() {
            return Err(scanner.error(ExtendedProblem::OpenCount.into()));
        }
        let begun = clauses.ends.len() + usize::from(clauses.is_open());
        let is_idle = self.queries.last().is_some_and(|last| last.clauses < begun);
        Ok(is_idle.then(|| scanner.diagnose(scanner.line(), ExtendedProblem::ClausesAfterQueries.into())))
    }
}

fn highest_variable(literals: impl Iterator<Item = Lit>) -> usize {
    literals.map(|lit| lit.var().index() + 1).max().unwrap_or(0)
}
