//! The grammar of a DIMACS file, and the judgement of its slips.
//!
//! Invariant: memory grows with the bytes that are really there, never with the header's counts.

use std::mem::discriminant;

use super::blocks::{Clauses, LOOKAHEAD_BYTES};
use super::parallel::ParallelParser;
use super::problem::{Diagnostic, Error, Problem};
use super::scanner::{Number, Scanner, Word};
use super::{Parsed, Strictness, foreign};
use crate::cnf::{Cnf, Lit, MAX_LITERALS, MAX_VARIABLES};

/// A file with more lines of text than this above its header is something else.
const MAX_TITLE_LINES: usize = 50;

/// How much of a line is enough to tell what format it belongs to.
const SAMPLE_BYTES: usize = 512;

/// After this many literals, the file so far is a fair guide to the size of the rest.
const SAMPLE_LITERALS: usize = 1 << 15;

#[derive(Clone, Copy)]
struct Counts {
    line: u64,
    variables: usize,
    clauses: usize,
}

/// What follows the `p` and its word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Header {
    /// The numbers of variables and of clauses.
    Counted,
    Bare,
}

/// What a relative of DIMACS adds to it. Each default is that of plain DIMACS.
pub(super) trait Extension {
    /// The header that has `kind` after its `p`, if this extension reads such files.
    fn header(&mut self, _kind: &Word) -> Option<Header> {
        None
    }

    /// May read what follows a `c`, within its line.
    fn read_comment(&mut self, _: &mut Scanner) -> Result<(), Error> {
        Ok(())
    }

    /// If `word` belongs to a line of this extension, reads the rest and returns its highest variable.
    fn read_line(&mut self, _word: &Word, _: &mut Scanner, _: &mut Clauses) -> Result<Option<usize>, Error> {
        Ok(None)
    }

    /// How many of those lines the header counts as clauses, at least and at most.
    fn counts_in_header(&self) -> [usize; 2] {
        [0, 0]
    }

    /// Judges the end of the file, and may return a warning.
    fn finish(&self, _: &Scanner, _: &Clauses) -> Result<Option<Diagnostic>, Error> {
        Ok(None)
    }
}

pub(super) struct Plain;

impl Extension for Plain {}

pub(super) struct Reader<'a> {
    scanner: Scanner<'a>,
    strictness: Strictness,
    warnings: Vec<Diagnostic>,
    header: Option<Counts>,
    has_bare_header: bool,
    clauses: Clauses,
    /// Variables above this one need a warning.
    highest_expected: usize,
    /// The line of the first zero that ends no literals.
    empty_clause_line: Option<u64>,
    /// The line of the last literal that the word-by-word path read, which includes the very last.
    literal_line: u64,
    /// The length of the file, until the arrays have been sized for it.
    unreserved_bytes: Option<usize>,
    threads: usize,
    extension: &'a mut dyn Extension,
    /// The highest variable in the extension's lines.
    highest_elsewhere: usize,
}

impl<'a> Reader<'a> {
    pub fn new(
        scanner: Scanner<'a>,
        strictness: Strictness,
        extension: &'a mut dyn Extension,
        threads: usize,
    ) -> Self {
        Self {
            scanner,
            strictness,
            warnings: Vec::new(),
            header: None,
            has_bare_header: false,
            clauses: Clauses::default(),
            highest_expected: MAX_VARIABLES,
            empty_clause_line: None,
            literal_line: 1,
            unreserved_bytes: None,
            threads,
            extension,
            highest_elsewhere: 0,
        }
    }

    pub fn read(mut self) -> Result<Parsed, Error> {
        self.read_preamble()?;
        self.unreserved_bytes = self.scanner.remaining();
        self.read_clauses()?;
        if let Some(warning) = self.extension.finish(&self.scanner, &self.clauses)? {
            self.warn(warning.line, warning.problem)?;
        }
        self.close_last_clause()?;
        self.check_clause_count()?;
        let declared = self.header.map_or(0, |header| header.variables).max(self.highest_elsewhere);
        let cnf = Cnf::from_parts(declared, self.clauses.literals, self.clauses.ends);
        Ok(Parsed { cnf, warnings: self.warnings })
    }

    /// Reads comments and titles up to the header, or up to the first clause if there is none.
    fn read_preamble(&mut self) -> Result<(), Error> {
        if !self.scanner.skip_space()? {
            return Err(self.scanner.error_at(1, Problem::Empty));
        }
        // What each line of text means if no header follows it.
        let mut titles: Vec<Diagnostic> = Vec::new();
        while titles.len() <= MAX_TITLE_LINES && self.scanner.skip_space()? {
            let line = self.scanner.line();
            let sample = self.scanner.peek(SAMPLE_BYTES)?;
            let sample = &sample[..sample.len().min(SAMPLE_BYTES)];
            let first_line = &sample[..memchr::memchr2(b'\n', b'\r', sample).unwrap_or(sample.len())];
            let (format, is_binary) = (foreign::by_start(sample), first_line.contains(&0));
            let Some(word) = self.scanner.word()? else { break };
            if word.is("p") {
                self.read_header()?;
                return titles.first().map_or(Ok(()), |title| self.warn(title.line, Problem::Title));
            } else if is_binary
                && !word.is("c")
                && let Some(format) = format
            {
                titles.push(self.scanner.diagnose(line, Problem::Foreign(format)));
                break;
            } else if word.is_comment() || word.is_foreign_comment() && format.is_none() {
                self.skip_comment(&word)?;
            } else if word.number().is_none() {
                let problem = format.map_or_else(|| Problem::NotDimacs(word.to_string()), Problem::Foreign);
                titles.push(self.scanner.diagnose(line, problem));
                self.scanner.skip_line()?;
            } else if let Some(text) = self.read_numbers_in_line(word)? {
                titles.push(self.scanner.diagnose(line, Problem::BadLiteral(text.to_string())));
                (self.clauses, self.empty_clause_line) = (Clauses::default(), None);
                self.scanner.skip_line()?;
            } else if titles.is_empty() {
                return match foreign::by_name(self.scanner.name()) {
                    Some(format) => Err(self.scanner.error_at(line, Problem::Foreign(format))),
                    None => self.warn(line, Problem::NoHeader),
                };
            } else {
                break;
            }
        }
        let first_title = titles.into_iter().next();
        Err(Box::new(first_title.unwrap_or_else(|| self.scanner.diagnose(1, Problem::OnlyComments))).into())
    }

    /// Reads the line that starts with `first` as clauses, or returns the word that shows it is text.
    fn read_numbers_in_line(&mut self, first: Word) -> Result<Option<Word>, Error> {
        let mut next = Some(first);
        while let Some(word) = next {
            match word.number() {
                Some(number) => self.push_number(number, &word)?,
                None if word.is("c") => self.skip_comment(&word)?,
                None if let Some((zero, comment)) =
                    word.split_at_comment().filter(|(zero, _)| zero.is("0")) =>
                {
                    self.push_number(Number::Zero, &zero)?;
                    self.skip_comment(&comment)?;
                }
                None => return Ok(Some(word)),
            }
            next = self.scanner.word_in_line()?;
        }
        Ok(None)
    }

    fn read_header(&mut self) -> Result<(), Error> {
        let kind = self.header_word()?;
        let header = if kind.is("cnf") { Some(Header::Counted) } else { self.extension.header(&kind) };
        if header == Some(Header::Bare) {
            // Without counts, an empty clause is no sign of a slip.
            self.has_bare_header = true;
            return self.end_header();
        } else if header.is_none() {
            let problem =
                foreign::by_header(kind.bytes()).map_or_else(|| bad_header(&kind), Problem::Foreign);
            return Err(self.scanner.error(problem));
        }
        let word = self.header_word()?;
        let variables = self.header_count(&word, "variables", MAX_VARIABLES)?;
        let word = self.header_word()?;
        let glued = word.split_at_comment();
        let clauses = self.header_count(&glued.map_or(word, |(count, _)| count), "clauses", MAX_LITERALS)?;
        self.header = Some(Counts { line: self.scanner.line(), variables, clauses });
        self.highest_expected = variables;
        match glued {
            Some((_, comment)) => self.skip_comment(&comment),
            None => self.end_header(),
        }
    }

    fn end_header(&mut self) -> Result<(), Error> {
        match self.scanner.word_in_line()? {
            Some(word) if word.is_comment() || word.is_foreign_comment() => self.skip_comment(&word),
            Some(word) => Err(self.scanner.error(bad_header(&word))),
            None => Ok(()),
        }
    }

    fn header_word(&mut self) -> Result<Word, Error> {
        let word = self.scanner.word_in_line()?;
        word.ok_or_else(|| self.scanner.error(Problem::BadHeader("the end of the line".to_owned())))
    }

    fn header_count(&self, word: &Word, what: &'static str, limit: usize) -> Result<usize, Error> {
        match word.count() {
            Some(count) if count <= limit => Ok(count),
            Some(_) => {
                Err(self.scanner.error(Problem::HeaderPastLimit { what, found: word.to_string(), limit }))
            }
            None => Err(self.scanner.error(bad_header(word))),
        }
    }

    fn read_clauses(&mut self) -> Result<(), Error> {
        loop {
            if self.reserve_for_file() {
                self.read_in_parallel()?;
            }
            let length = self.clauses.scan(self.scanner.peek(LOOKAHEAD_BYTES)?, self.highest_expected as u32);
            self.pass_scanned(length)?;
            let Some(word) = self.scanner.word()? else { return Ok(()) };
            match word.number() {
                Some(number) => self.push_number(number, &word)?,
                None if let Some(highest) =
                    self.extension.read_line(&word, &mut self.scanner, &mut self.clauses)? =>
                {
                    self.highest_elsewhere = self.highest_elsewhere.max(highest);
                    self.check_variable(highest)?;
                }
                None if self.is_end_mark(&word)? => return self.read_trailer(),
                None if self.is_comment(&word) => self.skip_comment(&word)?,
                None if let Some((number, comment)) = self.glued_comment(&word) => {
                    self.push_number(number, &word)?;
                    self.skip_comment(&comment)?;
                }
                None => return Err(self.scanner.error(self.problem_with(&word))),
            }
        }
    }

    /// Moves past the bytes that a scan has read.
    fn pass_scanned(&mut self, length: usize) -> Result<(), Error> {
        self.scanner.advance(length)?;
        if length > 0 && self.clauses.is_open() {
            self.literal_line = self.scanner.line();
        }
        self.check_size()
    }

    /// Reads on until something is not a plain clause, or the file is nearly over.
    fn read_in_parallel(&mut self) -> Result<(), Error> {
        let mut parallel =
            self.scanner.remaining().and_then(|bytes| ParallelParser::for_file(bytes, self.threads));
        while let Some(working) = &mut parallel {
            let text = self.scanner.peek(working.bytes_per_scan())?;
            let (length, plain) = working.scan(&mut self.clauses, text, self.highest_expected as u32);
            self.pass_scanned(length)?;
            parallel = parallel.filter(|_| plain);
        }
        Ok(())
    }

    /// Sizes the arrays once for the whole file, since growing them would copy them. Says whether
    /// it did so now.
    fn reserve_for_file(&mut self) -> bool {
        if self.clauses.literals.len() >= SAMPLE_LITERALS
            && let (Some(total), Some(left)) = (self.unreserved_bytes.take(), self.scanner.remaining())
        {
            // Pages that are reserved and never written cost nothing, so err on the high side.
            let growth = 1.25 * left as f64 / (total - left + LOOKAHEAD_BYTES) as f64;
            let further = |so_far: usize| ((so_far as f64 * growth) as usize).min(left / 2).min(MAX_LITERALS);
            self.clauses.literals.reserve(further(self.clauses.literals.len()));
            self.clauses.ends.reserve(further(self.clauses.ends.len()));
            return true;
        }
        false
    }

    fn check_size(&self) -> Result<(), Error> {
        let fits = self.clauses.literals.len().max(self.clauses.ends.len()) <= MAX_LITERALS;
        if fits { Ok(()) } else { Err(self.scanner.error(Problem::FormulaPastLimit)) }
    }

    fn push_number(&mut self, number: Number, word: &Word) -> Result<(), Error> {
        match number {
            Number::Literal(lit) => self.push_literal(lit)?,
            Number::Zero => {
                if !self.clauses.is_open() {
                    self.empty_clause_line.get_or_insert(self.scanner.line());
                }
                self.clauses.close();
            }
            Number::PastLimit => {
                return Err(self.scanner.error(Problem::VariablePastLimit(word.to_string())));
            }
        }
        self.check_size()
    }

    fn push_literal(&mut self, lit: Lit) -> Result<(), Error> {
        self.literal_line = self.scanner.line();
        self.clauses.literals.push(lit);
        self.check_variable(lit.var().index() + 1)
    }

    fn check_variable(&mut self, found: usize) -> Result<(), Error> {
        if found > self.highest_expected {
            let declared = std::mem::replace(&mut self.highest_expected, MAX_VARIABLES);
            self.warn(self.scanner.line(), Problem::MoreVariables { declared, found })?;
        }
        Ok(())
    }

    /// Inside a clause, a word such as `c3` is more likely a mistyped literal than a comment.
    fn is_comment(&self, word: &Word) -> bool {
        let is_typo = self.clauses.is_open() && matches!(word.bytes(), [_, b'0'..=b'9', ..]);
        (word.is_comment() || word.is_foreign_comment()) && !is_typo
    }

    /// After a literal, the comment may be a typo that hides the clause's zero. Only a header's count
    /// would show that.
    fn glued_comment(&self, word: &Word) -> Option<(Number, Word)> {
        let (number, comment) = word.split_at_comment()?;
        let is_safe =
            number.is("0") || self.header.is_some() && comment.is_comment() && self.is_comment(&comment);
        Some((number.number()?, comment)).filter(|_| is_safe)
    }

    fn skip_comment(&mut self, first: &Word) -> Result<(), Error> {
        if !first.is_comment() {
            self.warn(self.scanner.line(), Problem::ForeignComment)?;
        } else if first.is("c") {
            self.extension.read_comment(&mut self.scanner)?;
        }
        self.scanner.skip_line()
    }

    /// SATLIB ends a file with `%` on a line of its own, and DOS with Control-Z.
    fn is_end_mark(&mut self, word: &Word) -> Result<bool, Error> {
        Ok(word.is("\x1a") || word.is("%") && self.scanner.word_in_line()?.is_none())
    }

    fn read_trailer(&mut self) -> Result<(), Error> {
        while let Some(word) = self.scanner.word()? {
            if word.is_comment() {
                self.skip_comment(&word)?;
            } else if !(word.is("0") || word.is("\x1a")) {
                return Err(self.scanner.error(Problem::AfterEnd(word.to_string())));
            }
        }
        Ok(())
    }

    fn problem_with(&self, word: &Word) -> Problem {
        if word.is("p") {
            return self.header.map_or(Problem::LateHeader, |header| Problem::SecondHeader(header.line));
        }
        let extension = foreign::by_prefix(word.bytes())
            .filter(|_| !self.clauses.is_open() || word.bytes().ends_with(b"="));
        extension.map_or_else(|| Problem::BadLiteral(word.to_string()), Problem::Foreign)
    }

    /// A last clause without its zero is whole only if the header counts exactly up to it.
    fn close_last_clause(&mut self) -> Result<(), Error> {
        if !self.clauses.is_open() {
            return Ok(());
        }
        self.clauses.close();
        let (found, line) = (self.clauses.ends.len(), self.literal_line);
        if self.header.is_some_and(|header| header.clauses == found + self.extension.counts_in_header()[1]) {
            self.warn(line, Problem::NoFinalZero)
        } else if found == 1 {
            Err(self.scanner.error_at(line, Problem::NoZeros))
        } else {
            self.warn_if_relaxed(line, Problem::OpenClause)
        }
    }

    fn check_clause_count(&mut self) -> Result<(), Error> {
        if self.has_bare_header {
            return Ok(());
        }
        let Some(Counts { line, clauses: declared, .. }) = self.header else {
            return self
                .empty_clause_line
                .map_or(Ok(()), |line| self.warn(line, Problem::UncountedEmptyClause));
        };
        let [fewest, others] = self.extension.counts_in_header();
        // An empty clause may be a stray zero, which would make the lower count come out by chance.
        if declared == self.clauses.ends.len() + fewest && self.empty_clause_line.is_none() {
            return Ok(());
        }
        let (found, declared_clauses) = (self.clauses.ends.len() + others, declared.saturating_sub(others));
        if found <= declared {
            let short = Problem::FewerClauses { declared, found };
            return if found == declared { Ok(()) } else { self.warn_if_relaxed(line, short) };
        }
        let declared_literals = self.clauses.ends[..declared_clauses].last().map_or(0, |&end| end as usize);
        match self.empty_clause_line {
            None => self.warn(line, Problem::MoreClauses { declared, found }),
            Some(zero_line) if others <= declared && declared_literals == self.clauses.literals.len() => {
                self.clauses.ends.truncate(declared_clauses);
                self.warn(zero_line, Problem::StrayZero { declared })
            }
            Some(zero_line) => self.warn_if_relaxed(zero_line, Problem::AmbiguousZero { declared, found }),
        }
    }

    fn warn(&mut self, line: u64, problem: Problem) -> Result<(), Error> {
        if self.strictness == Strictness::Strict {
            return Err(self.scanner.error_at(line, problem));
        }
        if self.warnings.iter().all(|warning| discriminant(&warning.problem) != discriminant(&problem)) {
            self.warnings.push(self.scanner.diagnose(line, problem));
        }
        Ok(())
    }

    fn warn_if_relaxed(&mut self, line: u64, problem: Problem) -> Result<(), Error> {
        if self.strictness == Strictness::Relaxed {
            self.warn(line, problem)
        } else {
            Err(self.scanner.error_at(line, problem))
        }
    }
}

fn bad_header(word: &Word) -> Problem {
    Problem::BadHeader(format!("'{word}'"))
}
