//! Loads DIMACS and its relatives, formula text or AIGER, from a path, standard input or `-e`.
//!
//! Invariant: `solve`, `prove`, `equiv` and `cnf` get their clauses from here alone, so the CNF that
//! `cnf` writes is the one that the others' proofs refer to.

mod detect;
mod members;
mod names;
mod problem;
mod question;
mod spelling;

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::cnf::Cnf;
use crate::common::Stop;
use crate::dimacs::{self, Extended, Query};
use crate::formula::{Aiger, Encoding, Formula, Graph, TooLarge};
use crate::input::Input;
use anyhow::{Context, anyhow, bail, ensure};
pub use names::Names;
use problem::Origin;
pub use problem::Problem;
pub use question::{Claim, miter};
pub use spelling::{NEGATIONS, Spelling};

use super::output;
use super::strictness::StrictnessArgs;

/// Enough for a header that is padded with blanks.
const AIGER_SAMPLE_BYTES: usize = 32;

#[derive(clap::Args)]
pub struct SourceArgs {
    /// Take formula text from the command line, in place of a file
    #[arg(short, long = "expr", value_name = "TEXT", allow_hyphen_values = true, help_heading = "Input")]
    expressions: Vec<String>,
    /// Read the input as this format [default: what its content shows]
    #[arg(long, help_heading = "Input")]
    format: Option<Format>,
    /// How formula text and circuits become clauses
    #[arg(long, default_value = "auto", help_heading = "Input")]
    encoding: EncodingName,
    #[command(flatten)]
    strictness: StrictnessArgs,
    #[arg(skip)]
    size_cap: Option<usize>,
    #[arg(skip)]
    threads: usize,
    #[arg(skip)]
    reads_comments: bool,
    #[arg(skip)]
    prints_comment_names: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("the input is longer than {bytes} bytes")]
pub struct TooLong {
    bytes: usize,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Dimacs,
    Formula,
    Aiger,
    Opb,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EncodingName {
    Auto,
    #[value(alias = "tseitin")]
    Tseytin,
    PlaistedGreenbaum,
    Obvious,
    Distribute,
}

/// One input, read but not yet turned into clauses.
pub struct Source {
    /// What messages call it.
    name: String,
    content: Content,
}

enum Content {
    /// DIMACS or one of its relatives.
    Numbered(Box<Extended>),
    Text(String),
    Circuit(Aiger),
}

impl SourceArgs {
    /// Whether `-e` stands in for a file.
    pub fn has_expression(&self) -> bool {
        !self.expressions.is_empty()
    }

    pub fn encoding(&self) -> Encoding {
        match self.encoding {
            EncodingName::Auto => Encoding::Auto,
            EncodingName::Tseytin => Encoding::Tseytin,
            EncodingName::PlaistedGreenbaum => Encoding::PlaistedGreenbaum,
            EncodingName::Obvious => Encoding::Obvious,
            EncodingName::Distribute => Encoding::Distribute,
        }
    }

    /// Makes an input of more than `bytes`, once unpacked, fail with [`TooLong`] before it is parsed.
    pub fn cap_size(&mut self, bytes: usize) {
        self.size_cap = Some(bytes);
    }

    /// Lets a large DIMACS file be read on several threads.
    pub fn allow_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    /// Keeps what the comments of a DIMACS file declare. With `by_name`, answers use their names.
    pub fn read_comments(&mut self, by_name: bool) {
        (self.reads_comments, self.prints_comment_names) = (true, by_name);
    }

    /// Opens a file, or standard input for `-`, within the size cap.
    pub fn open(&self, path: &Path) -> anyhow::Result<Input<'static>> {
        let mut input = Input::open(Some(path))?;
        if let Some(bytes) = self.size_cap {
            ensure!(input.peek(bytes + 1)?.len() <= bytes, TooLong { bytes });
        }
        Ok(input)
    }

    /// The clauses whose models are those of the input, and the queries of an iCNF file.
    /// `None` is standard input, unless `-e` is given.
    /// If `stop` ends the reading, the error is a [`dimacs::Error::Stopped`].
    pub fn load(&self, path: Option<&Path>, stop: &Stop) -> anyhow::Result<(Problem, Vec<Query>)> {
        let mut source = self.read_one(path, stop)?;
        let queries = match &mut source.content {
            Content::Numbered(read) => std::mem::take(&mut read.queries),
            _ => Vec::new(),
        };
        Ok((self.problem(source, false)?, queries))
    }

    /// With `refute_goal`, a text that has a goal gives the clauses that `prove` refutes.
    pub fn problem(&self, source: Source, refute_goal: bool) -> anyhow::Result<Problem> {
        source.refuse_queries()?;
        if let Content::Numbered(read) = source.content {
            return self.numbered_problem(*read);
        }
        let mut graph = Graph::default();
        let question = source.question(&mut graph)?;
        let formulas = match question.document.goal {
            None => question.document.formulas(),
            Some(_) if refute_goal => question.claim(&mut graph).negation,
            Some(goal) => bail!(
                "{}: line {}: `|=` states a goal; use 'tercel prove' to decide it",
                source.name,
                goal.line
            ),
        };
        let lines = question.document.statements.iter().map(|statement| statement.line).collect();
        let cnf = self.encode(&graph, &formulas)?;
        let names = Names::new(graph, formulas, question.properties);
        Ok(Problem::new(cnf, Origin::Formulas(Box::new(names), lines)))
    }

    /// The clauses of formulas that no user wrote, such as a miter.
    pub fn problem_of(&self, graph: Graph, formulas: Vec<Formula>) -> anyhow::Result<Problem> {
        let cnf = self.encode(&graph, &formulas)?;
        let places = (1..=formulas.len()).collect();
        Ok(Problem::new(cnf, Origin::Formulas(Box::new(Names::new(graph, formulas, Vec::new())), places)))
    }

    fn numbered_problem(
        &self,
        Extended { dialect, system, annotations, .. }: Extended,
    ) -> anyhow::Result<Problem> {
        if self.prints_comment_names && !annotations.has_names() {
            output::warn("--names: no comment of the input names a variable, as 'c 12 Radio' would");
        }
        let prints_comment_names = self.prints_comment_names && annotations.has_names();
        let problem = if system.constraints.is_empty() {
            Problem::new(system.clauses, Origin::Clauses)
        } else {
            let cnf = system.encode(self.encoding()).map_err(|error| self.encoding_failure(error))?;
            Problem::new(cnf, Origin::Constraints(system, dialect))
        };
        Ok(Problem { annotations, prints_comment_names, ..problem })
    }

    pub fn encode(&self, graph: &Graph, formulas: &[Formula]) -> anyhow::Result<Cnf> {
        graph.encode(formulas, self.encoding()).map_err(|error| self.encoding_failure(error))
    }

    fn encoding_failure(&self, error: TooLarge) -> anyhow::Error {
        let cure = if self.encoding() == Encoding::Auto { "" } else { "; '--encoding auto' stays linear" };
        anyhow!("cannot encode the formula: {error}{cure}")
    }

    pub fn read_one(&self, path: Option<&Path>, stop: &Stop) -> anyhow::Result<Source> {
        let inputs = usize::from(path.is_some()) + self.expressions.len();
        ensure!(inputs <= 1, "give one input, a file or one -e; in formula text, `;` separates formulas");
        Ok(self.read_all(path.as_slice(), stop)?.remove(0))
    }

    /// The files and then the expressions, or standard input if there is neither.
    pub fn read_all(&self, paths: &[&Path], stop: &Stop) -> anyhow::Result<Vec<Source>> {
        ensure!(
            paths.iter().filter(|&&path| path == "-").count() <= 1,
            "standard input can be read only once"
        );
        let has_no_input = paths.is_empty() && !self.has_expression();
        if has_no_input && io::stdin().is_terminal() {
            output::warn("reading the formula from the terminal; end it with Ctrl-D, or see 'tercel --help'");
        }
        let paths = if has_no_input { &[Path::new("-")] } else { paths };
        let files = paths.iter().map(|&path| self.read(self.open(path)?, self.format, stop));
        let expressions = self.expressions.iter().map(|text| {
            let input = Input::from_bytes("<expression>", text.as_bytes())?;
            self.read(input, self.format.or(Some(Format::Formula)), stop)
        });
        files.chain(expressions).collect()
    }

    fn read(&self, mut input: Input, format: Option<Format>, stop: &Stop) -> anyhow::Result<Source> {
        let name = input.name().to_owned();
        // The gates of a binary circuit could pass for UTF-16.
        if !Aiger::has_header(input.peek(AIGER_SAMPLE_BYTES)?) {
            input = input.decoded()?;
        }
        let format = match format {
            Some(format) => format,
            None if Aiger::has_header(input.peek(AIGER_SAMPLE_BYTES)?) => Format::Aiger,
            None if detect::is_opb(&mut input)? => Format::Opb,
            None if detect::is_dimacs(&mut input)? => Format::Dimacs,
            None if detect::is_remnant_of_aiger(&mut input)? => Format::Aiger,
            None => Format::Formula,
        };
        let strictness = self.strictness.strictness();
        let options = dimacs::ReadOptions { threads: self.threads, annotations: self.reads_comments };
        let numbered = |read: Extended| {
            read.warnings.iter().for_each(output::warn);
            Content::Numbered(Box::new(read))
        };
        let content = match format {
            Format::Dimacs => numbered(dimacs::read_extended(input, strictness, options, stop)?),
            Format::Opb => numbered(dimacs::read_opb(input, strictness, stop)?),
            Format::Formula => Content::Text(input.into_string()?),
            Format::Aiger => Content::Circuit(Aiger::parse(&input.into_bytes()?).context(name.clone())?),
        };
        Ok(Source { name, content })
    }
}
