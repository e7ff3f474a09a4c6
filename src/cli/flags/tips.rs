//! The tip that goes with an unknown flag.
//!
//! Invariant: a flag is suggested only if the unknown one is its beginning or a slip of the fingers away.
//! Clap's own measure is far looser: it offers `--format` for `--lrat`.

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};
use clap::{Arg, Command};

use super::{peers, solves};
use crate::portfolio::Options;

/// One slip is allowed, and another for each time that the name has this many letters.
const LETTERS_PER_SLIP: usize = 8;
/// A shorter name is one slip away from too many unrelated words.
const SHORTEST_NAME: usize = 4;

pub fn with_honest_tip(mut error: Error, command: &Command) -> Error {
    let unknown = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let Some(name) = unknown.strip_prefix("--").filter(|_| error.kind() == ErrorKind::UnknownArgument) else {
        return error;
    };
    error.remove(ContextKind::Suggested);
    error.remove(ContextKind::SuggestedArg);
    // Clap has worked its suggestion into the usage line too.
    error.insert(ContextKind::Usage, ContextValue::StyledStr(command.clone().render_usage()));
    if solves(command) && peers::names().any(|known| known == name) {
        let tip = format!("'--{name}' takes true, false or a whole number");
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    } else if let Some(flag) = nearest(name, command) {
        error.insert(ContextKind::SuggestedArg, ContextValue::String(format!("--{flag}")));
    }
    error
}

fn nearest(name: &str, command: &Command) -> Option<String> {
    let shown = command.get_arguments().filter(|flag| !flag.is_hide_set());
    let mut known = Vec::from_iter(shown.filter_map(Arg::get_long).map(str::to_owned));
    let completion = known.iter().find(|flag| name.len() >= SHORTEST_NAME && flag.starts_with(name)).cloned();
    if solves(command) {
        known.extend(Options::table().map(|info| info.spelling()));
        known.extend(peers::names().map(str::to_owned));
    }
    let slips = known.into_iter().map(|flag| (strsim::osa_distance(name, &flag), flag));
    let allowed = 1..=1 + name.len() / LETTERS_PER_SLIP;
    let near = slips.filter(|(slips, flag)| allowed.contains(slips) && flag.len() >= SHORTEST_NAME);
    near.min_by_key(|(slips, _)| *slips).map(|(_, flag)| flag).or(completion)
}
