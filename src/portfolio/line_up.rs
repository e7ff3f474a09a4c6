//! What each worker runs.

use super::Options;

/// Each role's departures from the defaults. A run with `n` workers fills the first `n` roles, and
/// further workers repeat them with other seeds.
///
/// The first two both alternate modes, so that two threads double the time of each mode. The second keeps its
/// phases to itself, since two searches for a model are worth twice one only while they are independent.
/// Focused mode finds no best phases, so it would only send back stale ones.
const ROLES: [&[(&str, &str)]; 8] = [
    &[],
    &[("phase", "false"), ("order", "jeroslow-wang"), ("share-phases", "false")],
    &[("modes", "focused"), ("share-phases", "false"), ("local-search-effort", "0")],
    &[
        ("modes", "stable"),
        ("branching", "bandit"),
        ("phases", "jeroslow-wang"),
        ("local-search-effort", "0"),
    ],
    &[("branching", "chb"), ("order", "dlis"), ("phases", "dlis"), ("local-search-effort", "0")],
    &[("targets", "always"), ("restart-interval", "50"), ("phase", "false")],
    &[
        ("modes", "focused"),
        ("share-phases", "false"),
        ("order", "moms"),
        ("eliminate", "false"),
        ("local-search-effort", "0"),
    ],
    &[("branching", "bandit"), ("vivify-effort", "400"), ("factor", "false"), ("local-search-effort", "0")],
];

/// The options of worker number `worker`, and a line that describes them. A role changes only the
/// options that the user has left at their defaults.
pub fn role(worker: usize, chosen: &Options) -> (Options, String) {
    let mut options = chosen.clone();
    options.engine.seed = chosen.engine.seed.wrapping_add(worker as u64);
    for &(name, value) in ROLES[worker % ROLES.len()] {
        if chosen.is_default(name) {
            options.set(name, value).expect("the roles name real options");
        }
    }
    let changes = options.changes();
    (options, if changes.is_empty() { "the defaults".into() } else { changes.join(" ") })
}
