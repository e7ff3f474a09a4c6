//! Rewrites a command line in the style of Kissat or CaDiCaL into one that clap can parse.
//!
//! Those solvers take every switch as `--NAME`, `--no-NAME` or `--NAME=VALUE`, and every option as a flag of
//! its own. Declared to clap, the hundreds of spellings would bury the help and slow every start.
//!
//! Invariant: only flags are rewritten. The value of a flag, a path, whatever follows `--` and whatever is
//! not understood all reach clap as they are, so its errors quote what the user wrote.

mod peers;
mod tips;

use std::ffi::OsString;

use clap::{Arg, Command};
pub use tips::with_honest_tip;

use crate::common::options::OptionError;
use crate::portfolio::Options;

/// Flags whose number may be written as `1e3` or `2^10`.
const COUNTS: [&str; 3] = ["conflicts", "decisions", "seed"];

pub struct Translation<'a> {
    pub words: Vec<OsString>,
    /// The peers' flags that have no counterpart, and were left out.
    pub ignored: Vec<String>,
    /// The subcommand that the flags belong to.
    pub command: &'a Command,
}

/// `command` must have been built, and `words` starts with the name of the program.
pub fn translate(command: &Command, words: Vec<OsString>) -> Translation<'_> {
    let mut words = words.into_iter().peekable();
    let mut translator = Translator { command, groups: Vec::new(), ignored: Vec::new() };
    translator.keep(words.next());
    while let Some(inner) = words.peek().and_then(|word| translator.command.find_subcommand(word)) {
        translator.command = inner;
        translator.keep(words.next());
    }
    while let Some(word) = words.next() {
        match word.to_str().unwrap_or_default() {
            "--" => translator.keep([word].into_iter().chain(words.by_ref())),
            flag if flag.starts_with("--") => translator.long(&flag[2..], &mut words),
            flag if flag.starts_with('-') && flag != "-" => translator.shorts(&flag[1..], &mut words),
            _ => translator.keep([word]),
        }
    }
    let Translator { command, groups, ignored } = translator;
    Translation { words: groups.into_iter().flat_map(|group| group.words).collect(), ignored, command }
}

struct Translator<'a> {
    command: &'a Command,
    groups: Vec<Group<'a>>,
    ignored: Vec<String>,
}

struct Group<'a> {
    /// The switch that the words turn on, by which a later `--no-NAME` finds them.
    switch: Option<&'a Arg>,
    words: Vec<OsString>,
}

type Rest<'r> = &'r mut dyn Iterator<Item = OsString>;

impl<'a> Translator<'a> {
    fn keep<W: Into<OsString>>(&mut self, words: impl IntoIterator<Item = W>) {
        self.groups.push(Group { switch: None, words: words.into_iter().map(Into::into).collect() });
    }

    /// Takes `NAME` or `NAME=VALUE`, which stood behind `--`.
    fn long(&mut self, flag: &str, rest: Rest) {
        let (name, value) = flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value)));
        let is_understood = if find(self.command, name).is_some_and(takes_value) {
            self.flag_with_value(name, value, rest);
            true
        } else {
            self.switch(name, value) || solves(self.command) && self.option(name, value, rest)
        };
        if !is_understood {
            self.keep([format!("--{flag}")]);
        }
    }

    fn flag_with_value(&mut self, name: &str, attached: Option<&str>, rest: Rest) {
        let value = attached.map(OsString::from).or_else(|| rest.next());
        let count = value.as_ref().filter(|_| COUNTS.contains(&name)).and_then(|text| number(text.to_str()?));
        match (count, attached) {
            (Some(count), _) => self.keep([format!("--{name}={count}")]),
            (None, Some(value)) => self.keep([format!("--{name}={value}")]),
            (None, None) => self.keep([format!("--{name}").into()].into_iter().chain(value)),
        }
    }

    /// Says whether `name` is a switch or its opposite, with a value that fits.
    fn switch(&mut self, name: &str, value: Option<&str>) -> bool {
        let opposite = name.strip_prefix("no-").map_or_else(|| format!("no-{name}"), str::to_owned);
        let switch_named = |name| find(self.command, name).filter(|&flag| !takes_value(flag));
        let Some(level) = value.map_or(Some(1), number) else { return false };
        match (switch_named(name), switch_named(&opposite)) {
            // The peers have several levels of verbosity.
            _ if level > 1 && name != "verbose" => return false,
            (Some(switch), _) => self.turn(switch, level > 0),
            (None, Some(switch)) => self.turn(switch, level == 0),
            (None, None) => return false,
        }
        true
    }

    fn turn(&mut self, switch: &'a Arg, on: bool) {
        if on {
            let short = || format!("-{}", switch.get_short().unwrap_or_default());
            let word = switch.get_long().map_or_else(short, |long| format!("--{long}"));
            self.groups.push(Group { switch: Some(switch), words: vec![word.into()] });
        } else {
            self.groups.retain(|group| group.switch.is_none_or(|other| other.get_id() != switch.get_id()));
        }
    }

    /// Says whether `name` is an option of a peer or of `--set`. Where both have it, the peer's meaning holds.
    fn option(&mut self, written: &str, value: Option<&str>, rest: Rest) -> bool {
        let (name, value) = match (written.strip_prefix("no-"), value) {
            (Some(name), None) => (name, Some("false")),
            _ => (written, value),
        };
        let level = value.map_or(Some(1), signed_number);
        if let Some(flags) = level.and_then(|level| peers::long(name, level)) {
            self.take(flags, format!("--{written}"));
            return true;
        }
        let set = |value| Options::default().set(name, value);
        if matches!(set(""), Err(OptionError::Unknown(_))) {
            return false;
        }
        let is_switch = set("true").is_ok();
        let next = || rest.next().map(|word| word.to_string_lossy().into_owned()).unwrap_or_default();
        let value = value.or(is_switch.then_some("true")).map_or_else(next, str::to_owned);
        // `false` is 0 for an effort or an interval, but names none of several choices.
        let is_numeric = Options::find(name).is_some_and(|info| info.choices.is_empty());
        let value = number(&value).filter(|_| is_numeric).map_or(value, |number| number.to_string());
        self.keep([format!("--set={name}={value}")]);
        true
    }

    /// Takes one or more letters, which stood behind `-`.
    fn shorts(&mut self, mut letters: &str, rest: Rest) {
        while let Some(letter) = letters.chars().next() {
            let tail = &letters[letter.len_utf8()..];
            match self.command.get_arguments().find(|flag| flag.get_short() == Some(letter)) {
                // It is not spelt out like the other switches, since `--help` prints more than `-h`.
                Some(_) if letter == 'h' => self.keep(["-h"]),
                Some(switch) if !takes_value(switch) => self.turn(switch, true),
                Some(_) => {
                    let value = tail.is_empty().then(|| rest.next()).flatten();
                    return self.keep([format!("-{letters}").into()].into_iter().chain(value));
                }
                None if solves(self.command) && self.peer_short(letter, tail, rest) => return,
                None => return self.keep([format!("-{letters}")]),
            }
            letters = tail;
        }
    }

    /// Says whether the letter is one of CaDiCaL's, all of which take a number.
    fn peer_short(&mut self, letter: char, tail: &str, rest: Rest) -> bool {
        let attached = Some(tail).filter(|tail| !tail.is_empty());
        match (letter, number(tail).and_then(|level| peers::short(letter, level))) {
            ('c', _) => self.flag_with_value("conflicts", attached, rest),
            ('d', _) => self.flag_with_value("decisions", attached, rest),
            (_, Some(flags)) => self.take(flags, format!("-{letter}{tail}")),
            (_, None) => return false,
        }
        true
    }

    fn take(&mut self, counterpart: peers::Counterpart, written: String) {
        match counterpart {
            peers::Counterpart::Flags(flags) => self.keep(flags),
            peers::Counterpart::None => self.ignored.push(written),
        }
    }
}

fn find<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    let has_alias = |flag: &Arg| flag.get_all_aliases().is_some_and(|aliases| aliases.contains(&name));
    command.get_arguments().find(|flag| flag.get_long() == Some(name) || has_alias(flag))
}

fn takes_value(flag: &Arg) -> bool {
    flag.get_action().takes_values()
}

/// Whether the command runs the solver, and so has options.
fn solves(command: &Command) -> bool {
    find(command, "set").is_some()
}

/// A value as the peers write it: `true`, `false`, `1000`, `1e3` or `2^10`.
fn number(text: &str) -> Option<u64> {
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    match (text, text.split_once('e'), text.split_once('^')) {
        ("true", ..) => Some(1),
        ("false", ..) => Some(0),
        (_, Some((factor, exponent)), _) => power(10, exponent)?.checked_mul(factor.parse().ok()?),
        (_, _, Some((base, exponent))) => power(base.parse().ok()?, exponent),
        _ => text.parse().ok(),
    }
}

/// A few of CaDiCaL's options go down to -1, and none of Tercel's below 0.
fn signed_number(text: &str) -> Option<u64> {
    text.strip_prefix('-').map_or_else(|| number(text), |magnitude| number(magnitude).map(|_| 0))
}
