//! What can go wrong with a formula: its syntax, or the size of what is made from it.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// A result that would pass a size limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the result would take more than {limit} {unit}")]
pub struct TooLarge {
    pub limit: usize,
    pub unit: &'static str,
}

impl TooLarge {
    pub fn check(size: usize, limit: usize, unit: &'static str) -> Result<(), Self> {
        if size <= limit { Ok(()) } else { Err(Self { limit, unit }) }
    }
}

/// A mistake in formula text. It prints with its line, and a caret below the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
    pub message: String,
    before: String,
    after: String,
}

/// How many characters are shown on each side of the place, since a line can be megabytes long.
const EXCERPT: usize = 60;

impl SyntaxError {
    pub(super) fn new(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let (head, tail) = text.split_at(offset);
        let before = head.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = tail.split(['\n', '\r']).next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let skipped = column.saturating_sub(EXCERPT + 1);
        let dots = |cut: bool| if cut { "..." } else { "" };
        Self {
            line: head.matches(['\n', '\r']).count() - head.matches("\r\n").count() + 1,
            column,
            message: message.into(),
            before: dots(skipped > 0).to_owned() + &printable(before.chars().skip(skipped)),
            after: printable(after.chars().take(EXCERPT)) + dots(after.chars().nth(EXCERPT).is_some()),
        }
    }
}

/// Keeps a tab from shifting the caret, and an escape sequence from reaching the terminal.
fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.map(|character| if character.is_control() { ' ' } else { character }).collect()
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, column, message, before, after } = self;
        let indent = " ".repeat(before.width());
        write!(formatter, "line {line}, column {column}: {message}\n  {before}{after}\n  {indent}^")
    }
}

impl std::error::Error for SyntaxError {}
