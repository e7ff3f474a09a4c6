//! Reads formula text into the graph, exactly as written.
//!
//! An operator-precedence parser whose stacks are on the heap, so that nesting has no limit.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Bracket, Lexer, Symbol, Token};
use super::{Formula, Graph, Kind, SyntaxError};
use crate::cnf::Var;

/// With no more text than this, offsets and the numbers of nodes fit 32 bits.
pub const MAX_TEXT_BYTES: usize = 1 << 28;

/// A top-level formula and the line, from 1, on which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement {
    pub formula: Formula,
    pub line: usize,
}

/// A set of formulas, and the goal that follows them after `|=`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    pub statements: Vec<Statement>,
    pub goal: Option<Statement>,
}

impl Document {
    /// The top-level formulas, without the goal.
    pub fn formulas(&self) -> Vec<Formula> {
        self.statements.iter().map(|statement| statement.formula).collect()
    }
}

impl Graph {
    /// Reads a file's text. Atoms are shared with earlier calls; names given by `:=` are not.
    pub fn parse(&mut self, text: &str) -> Result<Document, SyntaxError> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(SyntaxError::new(text, 0, "formula text is limited to 256 MiB"));
        }
        let mut lexer = Lexer::new(text);
        let token = lexer.next_token();
        let earlier_atoms = self.atom_count();
        let (pending, operands, definitions, reused_atoms) = Default::default();
        Parser {
            graph: self,
            text,
            lexer,
            token,
            previous_line: 0,
            pending,
            operands,
            definitions,
            earlier_atoms,
            reused_atoms,
        }
        .document()
    }

    /// Reads text without a goal as one formula: the conjunction of its set.
    pub fn parse_formula(&mut self, text: &str) -> Result<Formula, SyntaxError> {
        let document = self.parse(text)?;
        if document.goal.is_some() || document.statements.is_empty() {
            return Err(SyntaxError::new(text, 0, "expected a formula, and no `|=`"));
        }
        Ok(self.and(&document.formulas()))
    }
}

/// An operator or an open bracket whose last operand is still to be read.
#[derive(Clone, Copy)]
enum Pending {
    /// Its operands start at `first` on the operand stack.
    Operator { kind: Kind, first: u32, reversed: bool },
    /// A plain bracket, or that of a count.
    Bracket { shape: Bracket, count: Option<Kind>, first: u32, offset: u32 },
}

struct Parser<'a> {
    graph: &'a mut Graph,
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token<'a>,
    previous_line: usize,
    pending: Vec<Pending>,
    operands: Vec<Formula>,
    definitions: FxHashMap<Cow<'a, str>, Formula>,
    /// How many atoms the graph had before this text, and which of those this text uses.
    earlier_atoms: usize,
    reused_atoms: FxHashSet<Var>,
}

impl<'a> Parser<'a> {
    fn document(mut self) -> Result<Document, SyntaxError> {
        let (mut document, mut first_comma) = (Document::default(), None);
        loop {
            match self.token.symbol {
                Symbol::End => break,
                Symbol::Semicolon => drop(self.advance()),
                _ if document.goal.is_some() => return Err(self.expected("nothing more after the goal")),
                Symbol::Entails => {
                    self.advance();
                    document.goal = Some(self.statement()?);
                }
                Symbol::Name if self.lexer.clone().next_token().symbol == Symbol::Define => {
                    self.definition()?
                }
                _ => loop {
                    if self.token.symbol == Symbol::OpenSet {
                        self.clause_set(&mut document.statements)?;
                    } else {
                        document.statements.push(self.statement()?);
                    }
                    if self.token.symbol != Symbol::Comma {
                        break;
                    }
                    first_comma = first_comma.or(Some(self.advance().offset));
                },
            }
        }
        match first_comma.filter(|_| self.is_table(&document.statements)) {
            Some(offset) => Err(SyntaxError::new(
                self.text,
                offset,
                "this looks like a table of values, since it has commas and no connective; \
                 if it is a list of atoms, separate them with `;`",
            )),
            None => Ok(document),
        }
    }

    /// Lines of names and numbers with commas between them are more likely a CSV file than formulas.
    fn is_table(&self, statements: &[Statement]) -> bool {
        let fits_table = |token: Token| match token.symbol {
            // A subscript is a sign of mathematics.
            Symbol::Name => !token.text.contains('{'),
            Symbol::Number | Symbol::Constant(_) | Symbol::Comma | Symbol::Semicolon => true,
            _ => token.text == "-",
        };
        let mut lexer = Lexer::new(self.text);
        let tokens = std::iter::repeat_with(|| lexer.next_token());
        let spans_lines = statements.iter().any(|statement| statement.line != statements[0].line);
        spans_lines && tokens.take_while(|token| token.symbol != Symbol::End).all(fits_table)
    }

    /// Reads `{{a}, {!a, b}}`, and makes a statement of each clause.
    fn clause_set(&mut self, statements: &mut Vec<Statement>) -> Result<(), SyntaxError> {
        let line = self.token.line;
        let clauses =
            self.set(|parser| Ok(Statement { line: parser.token.line, formula: parser.clause()? }))?;
        statements.extend(clauses.is_empty().then_some(Statement { formula: Formula::TRUE, line }));
        statements.extend(clauses);
        if matches!(self.token.symbol, Symbol::Infix(_) | Symbol::ImpliedBy) {
            return Err(self.expected("`;` or the end of the line after a set of clauses"));
        }
        self.end_of_statement()
    }

    fn clause(&mut self) -> Result<Formula, SyntaxError> {
        let literals = match self.token.symbol {
            Symbol::OpenSet => self.set(Self::literal)?,
            Symbol::EmptyClause | Symbol::Constant(false) => {
                self.advance();
                Vec::new()
            }
            // `{a, b}` alone could be one clause or two premises.
            _ => return Err(self.expected("a clause in braces of its own, as in `{{a}, {!a, b}}`")),
        };
        Ok(self.graph.or(&literals))
    }

    fn literal(&mut self) -> Result<Formula, SyntaxError> {
        let is_negated = self.token.symbol == Symbol::Not;
        if is_negated {
            self.advance();
        }
        if self.token.symbol != Symbol::Name {
            return Err(self.expected("a name or a negated name"));
        }
        let name = self.advance().name();
        let formula = self.resolve(&name);
        Ok(if is_negated { self.graph.not(formula) } else { formula })
    }

    /// Reads `{`, members with commas between them, and `}`.
    fn set<T>(&mut self, member: fn(&mut Self) -> Result<T, SyntaxError>) -> Result<Vec<T>, SyntaxError> {
        self.advance();
        let mut members = Vec::new();
        while self.token.symbol != Symbol::CloseSet {
            if !members.is_empty() {
                if self.token.symbol != Symbol::Comma {
                    return Err(self.expected("`,` or `}`"));
                }
                self.advance();
            }
            members.push(member(self)?);
        }
        self.advance();
        Ok(members)
    }

    fn definition(&mut self) -> Result<(), SyntaxError> {
        let name = self.advance();
        self.advance();
        let formula = self.statement()?.formula;
        let is_used = |atom: Var| atom.index() >= self.earlier_atoms || self.reused_atoms.contains(&atom);
        let problem = if self.graph.find_atom(&name.name()).is_some_and(is_used) {
            "is already in use as an atom; a definition must come before every use of its name"
        } else if self.definitions.insert(name.name(), formula).is_some() {
            "is defined twice"
        } else {
            return Ok(());
        };
        Err(SyntaxError::new(self.text, name.offset, format!("{} {problem}", describe(name))))
    }

    fn statement(&mut self) -> Result<Statement, SyntaxError> {
        let line = self.token.line;
        if self.token.symbol == Symbol::OpenSet {
            let mut clauses = Document::default();
            self.clause_set(&mut clauses.statements)?;
            return Ok(Statement { formula: self.graph.and(&clauses.formulas()), line });
        }
        loop {
            self.operand()?;
            if let Some(formula) = self.after_operand()? {
                return Ok(Statement { formula, line });
            }
        }
    }

    /// Reads negations and opening brackets, up to and including an atom or constant.
    fn operand(&mut self) -> Result<(), SyntaxError> {
        let operand = loop {
            let (Token { symbol, text, offset, .. }, first) = (self.token, self.operands.len() as u32);
            let offset = offset as u32;
            match symbol {
                Symbol::Not => {
                    self.pending.push(Pending::Operator { kind: Kind::Not, first, reversed: false })
                }
                Symbol::Open(shape) => {
                    self.pending.push(Pending::Bracket { shape, count: None, first, offset })
                }
                Symbol::Count(comparison) => {
                    let count = Kind::Count(comparison, self.bound()?);
                    match self.token.symbol {
                        Symbol::Close(Bracket::Round) => break self.graph.node(count, &[]),
                        Symbol::Comma => self.pending.push(Pending::Bracket {
                            shape: Bracket::Round,
                            count: Some(count),
                            first,
                            offset,
                        }),
                        _ => return Err(self.expected("`,` after the bound")),
                    }
                }
                Symbol::Constant(value) => break Formula::constant(value),
                Symbol::Number if text == "0" || text == "1" => break Formula::constant(text == "1"),
                Symbol::Number => return Err(self.expected("a formula (a bare number is no name)")),
                Symbol::Name => break self.resolve(&self.token.name()),
                _ => return Err(self.expected("a name, a constant, `!` or `(`")),
            }
            self.advance();
        };
        self.operands.push(operand);
        self.advance();
        Ok(())
    }

    fn resolve(&mut self, name: &str) -> Formula {
        self.definitions.get(name).copied().unwrap_or_else(|| {
            let atom = self.graph.declare(name);
            if atom.index() < self.earlier_atoms {
                self.reused_atoms.insert(atom);
            }
            self.graph.atom(atom)
        })
    }

    /// Reads `atmost(k` or the like.
    fn bound(&mut self) -> Result<u32, SyntaxError> {
        let keyword = self.advance();
        if self.token.symbol != Symbol::Open(Bracket::Round) {
            return Err(self.expected(&format!("`(` after `{}`", keyword.text)));
        }
        self.advance();
        match self.token.text.parse() {
            Ok(bound) if bound < u32::MAX => {
                self.advance();
                Ok(bound)
            }
            _ => Err(self.expected(&format!("a bound from 0 to {}", u32::MAX - 1))),
        }
    }

    /// Reads closing brackets. Returns the formula if it is complete, and `None` after an operator or a
    /// comma, which needs another operand.
    fn after_operand(&mut self) -> Result<Option<Formula>, SyntaxError> {
        loop {
            let symbol = self.token.symbol;
            if let Symbol::Infix(_) | Symbol::ImpliedBy = symbol {
                self.infix();
                return Ok(None);
            }
            self.reduce_while(|_| true);
            let Some(&Pending::Bracket { shape, count, first, offset }) = self.pending.last() else {
                return self.end_of_statement().map(|()| self.operands.pop());
            };
            match (symbol, count) {
                (Symbol::Close(closed), _) if closed == shape => {
                    self.pending.pop();
                    count.into_iter().for_each(|kind| self.combine(kind, first));
                    self.advance();
                }
                (Symbol::Comma, Some(_)) => {
                    self.advance();
                    return Ok(None);
                }
                (Symbol::End, _) => {
                    return Err(SyntaxError::new(
                        self.text,
                        offset as usize,
                        format!("expected a `{}` to close this bracket", shape.closer()),
                    ));
                }
                (_, Some(_)) => return Err(self.expected("an operator, `,` or `)`")),
                (_, None) => return Err(self.expected(&format!("an operator or `{}`", shape.closer()))),
            }
        }
    }

    fn end_of_statement(&self) -> Result<(), SyntaxError> {
        match self.token.symbol {
            Symbol::End | Symbol::Semicolon | Symbol::Comma | Symbol::Entails => Ok(()),
            _ if self.token.line > self.previous_line => Ok(()),
            _ => Err(self.expected("an operator, `;` or the end of the line")),
        }
    }

    fn infix(&mut self) {
        let (kind, reversed) = match self.advance().symbol {
            Symbol::Infix(kind) => (kind, false),
            _ => (Kind::Implies, true),
        };
        let groups_left = matches!(kind, Kind::Xor | Kind::Iff);
        self.reduce_while(|earlier| earlier.binding() > kind.binding() || (groups_left && earlier == kind));
        let continues_list = matches!(kind, Kind::And | Kind::Or)
            && matches!(self.pending.last(), Some(&Pending::Operator { kind: earlier, .. }) if earlier == kind);
        if !continues_list {
            self.pending.push(Pending::Operator { kind, first: self.operands.len() as u32 - 1, reversed });
        }
    }

    fn reduce_while(&mut self, is_complete: impl Fn(Kind) -> bool) {
        while let Some(&Pending::Operator { kind, first, reversed }) = self.pending.last()
            && is_complete(kind)
        {
            self.pending.pop();
            if reversed {
                self.operands[first as usize..].reverse();
            }
            self.combine(kind, first);
        }
    }

    fn combine(&mut self, kind: Kind, first: u32) {
        let formula = self.graph.node(kind, &self.operands[first as usize..]);
        self.operands.truncate(first as usize);
        self.operands.push(formula);
    }

    /// Moves on, and returns the token that was current.
    fn advance(&mut self) -> Token<'a> {
        self.previous_line = self.token.line;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }

    fn expected(&self, what: &str) -> SyntaxError {
        SyntaxError::new(
            self.text,
            self.token.offset,
            format!("expected {what}, found {}", describe(self.token)),
        )
    }
}

fn describe(token: Token<'_>) -> String {
    match token.symbol {
        Symbol::End => "the end of the input".to_owned(),
        Symbol::Unknown if !token.text.is_ascii() || token.text.contains(char::is_control) => {
            token.text.chars().map(|character| format!("the character U+{:04X}", character as u32)).collect()
        }
        _ => format!("`{}`", token.text.chars().take(40).collect::<String>()),
    }
}

impl Kind {
    /// Higher binds tighter.
    pub(super) fn binding(self) -> u8 {
        match self {
            Self::Iff => 1,
            Self::Implies => 2,
            Self::Xor => 3,
            Self::Or => 4,
            Self::And => 5,
            Self::Not | Self::Constant(_) | Self::Atom(_) | Self::Count(..) => 6,
        }
    }
}
