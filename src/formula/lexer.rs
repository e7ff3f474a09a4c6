//! Splits formula text into tokens, in all their spellings.

use std::borrow::Cow;

use unicode_width::UnicodeWidthChar;

use super::{Comparison, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Name,
    Number,
    Constant(bool),
    Not,
    Infix(Kind),
    /// `<-`
    ImpliedBy,
    Count(Comparison),
    Open(Bracket),
    Close(Bracket),
    /// `{`, which starts a set of clauses or one of its clauses.
    OpenSet,
    CloseSet,
    /// `□`
    EmptyClause,
    Comma,
    Semicolon,
    /// `:=`
    Define,
    /// `|=`
    Entails,
    Unknown,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
}

impl Bracket {
    pub fn closer(self) -> char {
        if self == Self::Round { ')' } else { ']' }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub symbol: Symbol,
    pub text: &'a str,
    pub offset: usize,
    pub line: usize,
}

impl<'a> Token<'a> {
    /// The name that a [`Symbol::Name`] stands for: without its quotes, or the blanks in a subscript.
    pub fn name(self) -> Cow<'a, str> {
        match self.text.strip_prefix('"') {
            Some(quoted) => quoted[..quoted.len() - 1].replace("\"\"", "\"").into(),
            None if self.text.contains(' ') => self.text.replace(' ', "").into(),
            None => self.text.into(),
        }
    }
}

/// `name` as formula text: in quotes, unless it reads as that name without them.
#[cfg(feature = "cli")]
pub fn written_name(name: &str) -> Cow<'_, str> {
    if leading_name(name).is_some_and(|(read, length)| read == name && length == name.len()) {
        name.into()
    } else {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    }
}

/// The name with which formula text starts, if it does, and the length of its spelling.
#[cfg(feature = "cli")]
pub fn leading_name(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let token = Lexer::new(text).next_token();
    (token.symbol == Symbol::Name && token.offset == 0).then(|| (token.name(), token.text.len()))
}

const KEYWORDS: [(&str, Symbol); 11] = [
    ("not", Symbol::Not),
    ("and", Symbol::Infix(Kind::And)),
    ("or", Symbol::Infix(Kind::Or)),
    ("xor", Symbol::Infix(Kind::Xor)),
    ("true", Symbol::Constant(true)),
    ("false", Symbol::Constant(false)),
    ("$true", Symbol::Constant(true)),
    ("$false", Symbol::Constant(false)),
    ("atmost", Symbol::Count(Comparison::AtMost)),
    ("atleast", Symbol::Count(Comparison::AtLeast)),
    ("exactly", Symbol::Count(Comparison::Exactly)),
];

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn next_token(&mut self) -> Token<'a> {
        let previous_end = self.offset;
        self.skip_blanks_and_comments();
        let rest = &self.text[self.offset..];
        let Some(first) = rest.chars().next() else {
            // An error at the end points just behind the last token, not at a later empty line.
            return Token { symbol: Symbol::End, text: "", offset: previous_end, line: self.line };
        };
        let (symbol, length) = match first {
            '"' => quoted_name(rest),
            '[' if opens_name(rest) => word(rest),
            _ if is_name_character(first) => word(rest),
            _ => punctuation(first, rest),
        };
        let token = Token { symbol, text: &rest[..length], offset: self.offset, line: self.line };
        self.offset += length;
        token
    }

    fn skip_blanks_and_comments(&mut self) {
        while let Some(character) = self.text[self.offset..].chars().next() {
            let rest = &self.text.as_bytes()[self.offset..];
            if character.is_whitespace() || character == '\u{feff}' {
                self.line += usize::from(ends_line(rest));
                self.offset += character.len_utf8();
            } else if matches!(rest, [b'%' | b'#', ..] | [b'/', b'/', ..]) {
                self.offset += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            } else {
                break;
            }
        }
    }
}

fn ends_line(rest: &[u8]) -> bool {
    matches!(rest, [b'\n' | b'\r', ..]) && !rest.starts_with(b"\r\n")
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '$' | '@' | '\'')
}

/// Accents and vowel signs belong to their letter, but invisible formatting characters do not.
fn is_combining_mark(character: char) -> bool {
    character.width() == Some(0) && !matches!(character, '\u{ad}' | '\u{2000}'..='\u{206f}' | '\u{feff}')
}

fn keyword(word: &str) -> Option<Symbol> {
    KEYWORDS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word)).map(|&(_, symbol)| symbol)
}

/// The length of the run of name characters, inner hyphens and subscripts that starts `text`.
fn run_length(text: &str) -> usize {
    let mut end = plain_run_length(text);
    while let Some(length) = text[..end].ends_with('_').then(|| subscript_length(&text[end..])).flatten() {
        end += length;
        end += plain_run_length(&text[end..]);
    }
    end
}

/// The length of the `{i+1, j}` in `p_{i+1, j}`, if `text` starts with such a subscript.
fn subscript_length(text: &str) -> Option<usize> {
    let is_allowed = |character| is_name_character(character) || matches!(character, ',' | '+' | '-' | ' ');
    let rest = text.strip_prefix('{')?.trim_start_matches(is_allowed).strip_prefix('}')?;
    Some(text.len() - rest.len())
}

fn plain_run_length(text: &str) -> usize {
    let continues = |&(offset, character): &(usize, char)| match character {
        '-' => text[offset + 1..].starts_with(is_name_character),
        _ => is_name_character(character) || (!character.is_ascii() && is_combining_mark(character)),
    };
    let plain = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let mut tail = text[plain..].char_indices().map(|(offset, character)| (plain + offset, character));
    tail.find(|place| !continues(place)).map_or(text.len(), |(offset, _)| offset)
}

fn starts_with_index(text: &str) -> bool {
    let Some(inner) = text.strip_prefix('[') else { return false };
    let digits = inner.bytes().take_while(u8::is_ascii_digit).count();
    digits > 0 && inner[digits..].starts_with(']')
}

/// Whether the `[` that starts `text` begins a name. It does only if it cannot open a group, as in `[12]`
/// and `[a]b`.
fn opens_name(text: &str) -> bool {
    let after = text[1 + run_length(&text[1..])..].strip_prefix(']').unwrap_or_default();
    let follower = &after[..run_length(after)];
    starts_with_index(text) || !follower.is_empty() && keyword(follower).is_none()
}

/// A name ends before the first square bracket that has no partner within it.
fn name_length(text: &str) -> usize {
    let (mut end, mut length, mut depth) = (0, 0, 0usize);
    loop {
        end += run_length(&text[end..]);
        if depth == 0 {
            length = end;
        }
        match text.as_bytes().get(end) {
            Some(b'[') => depth += 1,
            Some(b']') if depth > 0 => depth -= 1,
            Some(b',') if depth > 0 => {}
            _ => return length,
        }
        end += 1;
    }
}

fn word(rest: &str) -> (Symbol, usize) {
    let stem = run_length(rest);
    // In `not[p]` the brackets group, and in `or[3]` they are an index.
    if let Some(symbol) = keyword(&rest[..stem]).filter(|_| !starts_with_index(&rest[stem..])) {
        return (symbol, stem);
    }
    match stem + name_length(&rest[stem..]) {
        0 => (Symbol::Open(Bracket::Square), 1),
        length if rest[..length].bytes().all(|byte| byte.is_ascii_digit()) => (Symbol::Number, length),
        length => (Symbol::Name, length),
    }
}

/// Any text on one line between two `"`, in which `""` stands for one.
fn quoted_name(rest: &str) -> (Symbol, usize) {
    let mut end = 0;
    while rest[end..].starts_with('"') {
        match rest[end + 1..].find(|character: char| character == '"' || character.is_control()) {
            Some(length) if rest[end + 1 + length..].starts_with('"') => end += length + 2,
            _ => return (Symbol::Unknown, 1),
        }
    }
    (Symbol::Name, end)
}

fn punctuation(first: char, rest: &str) -> (Symbol, usize) {
    match rest.as_bytes() {
        [b'<', b'-' | b'=', b'>', ..] => (Symbol::Infix(Kind::Iff), 3),
        [b'-' | b'=', b'>', ..] => (Symbol::Infix(Kind::Implies), 2),
        [b'<', b'-', ..] => (Symbol::ImpliedBy, 2),
        [b'&', b'&', ..] | [b'/', b'\\', ..] => (Symbol::Infix(Kind::And), 2),
        [b'|', b'|', ..] | [b'\\', b'/', ..] => (Symbol::Infix(Kind::Or), 2),
        [b'|', b'=', ..] => (Symbol::Entails, 2),
        [b':', b'=', ..] => (Symbol::Define, 2),
        _ => (single_character(first), first.len_utf8()),
    }
}

fn single_character(character: char) -> Symbol {
    match character {
        '!' | '~' | '-' | '¬' => Symbol::Not,
        '&' | '∧' => Symbol::Infix(Kind::And),
        '|' | '∨' => Symbol::Infix(Kind::Or),
        '^' | '⊕' => Symbol::Infix(Kind::Xor),
        '→' => Symbol::Infix(Kind::Implies),
        '←' => Symbol::ImpliedBy,
        '↔' | '≡' => Symbol::Infix(Kind::Iff),
        '⊤' => Symbol::Constant(true),
        '⊥' => Symbol::Constant(false),
        '⊨' => Symbol::Entails,
        '(' => Symbol::Open(Bracket::Round),
        ')' => Symbol::Close(Bracket::Round),
        '[' => Symbol::Open(Bracket::Square),
        ']' => Symbol::Close(Bracket::Square),
        '{' => Symbol::OpenSet,
        '}' => Symbol::CloseSet,
        '□' => Symbol::EmptyClause,
        ',' => Symbol::Comma,
        ';' => Symbol::Semicolon,
        _ => Symbol::Unknown,
    }
}
