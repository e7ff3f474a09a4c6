//! How many cases of each kind there were, so that a campaign shows what it has covered.

use std::collections::BTreeMap;
use std::fmt;

use super::case::Case;
use super::judge::Outcome;

/// The statistics that show that a technique has had a part. Each must be positive in some case.
const COUNTERS: [&str; 11] = [
    "conflicts",
    "eliminated",
    "exported",
    "imported",
    "flips",
    "lookahead_nodes",
    "backdoor_refutations",
    "factored",
    "gauss_reasons",
    "review_clauses",
    "review_refutations",
];
/// The same for the techniques that show by a note.
const TECHNIQUES: [&str; 3] = ["counting", "parity", "symmetry"];

/// For each heading and row, the satisfiable cases and the unsatisfiable ones.
#[derive(Default)]
pub struct Tally(BTreeMap<(&'static str, String), [u64; 2]>);

impl Tally {
    pub fn add(&mut self, case: &Case, outcome: &Outcome) {
        let mut count = |heading, row: &str| {
            self.0.entry((heading, row.to_owned())).or_default()[usize::from(outcome.refuted)] += 1;
        };
        count("all", "");
        count("family", case.family);
        count("threads", &format!("{:2}", case.threads));
        count("format", &case.format.map_or("none".to_owned(), |format| format!("{format:?}")));
        if case.threads > 1 {
            count("workers", if case.deterministic { "deterministic" } else { "free" });
        }
        outcome.checks.iter().for_each(|check| count("checked", check));
        let counters = outcome.statistics.rows().into_iter();
        for (name, _) in counters.filter(|(name, value)| *value > 0 && COUNTERS.contains(name)) {
            count("with", name);
        }
        let has_spoken = |name: &&str| outcome.notes.iter().any(|note| note.starts_with(name));
        TECHNIQUES.into_iter().filter(has_spoken).for_each(|name| count("with", name));
    }

    pub fn assert_variety(&self) {
        let [satisfiable, unsatisfiable] = self.0[&("all", String::new())];
        assert!(satisfiable < 4 * unsatisfiable && unsatisfiable < 4 * satisfiable);
        for name in COUNTERS.into_iter().chain(TECHNIQUES) {
            assert!(self.0.contains_key(&("with", name.to_owned())), "no case had {name}");
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{:37}{:>10}{:>10}{:>10}", "", "cases", "SAT", "UNSAT")?;
        self.0.iter().try_for_each(|((heading, row), [satisfiable, unsatisfiable])| {
            let all = satisfiable + unsatisfiable;
            writeln!(formatter, "{heading:9}{row:28}{all:10}{satisfiable:10}{unsatisfiable:10}")
        })
    }
}
