//! Every tunable value, declared once with its range and help.

use thiserror::Error;

/// The description of one option.
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    pub name: &'static str,
    pub default: u32,
    pub min: u32,
    pub max: u32,
    /// Names for the values from zero upwards; empty for a plain number.
    pub choices: &'static [&'static str],
    pub help: &'static str,
}

impl OptionInfo {
    /// The name as users write it.
    pub fn spelling(&self) -> String {
        self.name.replace('_', "-")
    }

    pub fn show(&self, value: u32) -> String {
        self.choices.get(value as usize).map_or_else(|| value.to_string(), |name| name.to_string())
    }

    /// The allowed values, such as `0..100` or `false|true`.
    pub fn range(&self) -> String {
        if self.choices.is_empty() { format!("{}..{}", self.min, self.max) } else { self.choices.join("|") }
    }

    fn parse(&self, text: &str) -> Option<u32> {
        let named = self.choices.iter().position(|choice| choice.eq_ignore_ascii_case(text));
        let value = named.map(|index| index as u32).or_else(|| text.parse().ok())?;
        (self.min..=self.max).contains(&value).then_some(value)
    }
}

#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum OptionError {
    #[error("there is no option named `{0}`")]
    Unknown(String),
    #[error("option `{name}` takes {range}, not `{value}`")]
    Value { name: String, value: String, range: String },
}

/// A type that an option can have.
trait Setting: Copy {
    const CHOICES: &'static [&'static str];
    fn from_number(number: u32) -> Self;
}

impl Setting for u32 {
    const CHOICES: &'static [&'static str] = &[];
    fn from_number(number: u32) -> Self {
        number
    }
}

impl Setting for bool {
    const CHOICES: &'static [&'static str] = &["false", "true"];
    fn from_number(number: u32) -> Self {
        number != 0
    }
}

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident = $text:literal),* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl Setting for $name {
            const CHOICES: &'static [&'static str] = &[$($text),*];
            fn from_number(number: u32) -> Self {
                [$(Self::$variant),*][number as usize]
            }
        }
    )*};
}

choices! {
    /// Which of the two search modes run.
    Modes { Alternate = "alternate", Focused = "focused", Stable = "stable" }
    /// How stable mode picks its decisions. Focused mode always uses VMTF.
    Branching { Vsids = "vsids", Chb = "chb", Bandit = "bandit" }
    /// A static rule that ranks variables and picks phases.
    StaticRule { Index = "index", JeroslowWang = "jeroslow-wang", Moms = "moms", Dlis = "dlis" }
    /// In which modes decisions follow the target phases.
    Targets { Never = "never", Stable = "stable", Always = "always" }
}

macro_rules! options {
    ($($name:ident: $type:ty = $default:expr $(, $min:literal ..= $max:literal)?; $help:literal)*) => {
        #[derive(Clone, Debug)]
        pub struct Options {
            pub seed: u64,
            $(#[doc = $help] pub $name: $type,)*
        }

        impl Default for Options {
            fn default() -> Self {
                Self { seed: 0, $($name: $default,)* }
            }
        }

        impl Options {
            pub const TABLE: &'static [OptionInfo] = &[$({
                let choices = <$type as Setting>::CHOICES;
                let (min, max) = [$(($min, $max),)? (0, (choices.len() as u32).saturating_sub(1))][0];
                OptionInfo { name: stringify!($name), default: $default as u32, min, max, choices, help: $help }
            }),*];

            fn values(&self) -> Vec<u32> {
                vec![$(self.$name as u32),*]
            }

            fn store(&mut self, name: &str, value: u32) {
                $(if name == stringify!($name) { self.$name = Setting::from_number(value); })*
            }
        }
    };
}

options! {
    modes: Modes = Modes::Alternate; "search modes: focused uses VMTF, stable uses scores"
    mode_interval: u32 = 1000, 1..=100_000_000; "conflicts in the first focused phase"
    branching: Branching = Branching::Vsids; "branching heuristic of stable mode"
    decay: u32 = 50, 1..=500; "VSIDS decay, per mille"
    order: StaticRule = StaticRule::Index; "rule for the initial variable order"
    phases: StaticRule = StaticRule::Index; "rule for the initial phases; index gives each the value of `phase`"
    phase: bool = true; "initial value of a decision variable"
    reorder_interval: u32 = 10_000, 0..=100_000_000; "conflicts until variables are ranked by their clauses again; 0 is never"
    targets: Targets = Targets::Stable; "modes that follow the longest conflict-free assignment"
    random_interval: u32 = 500, 0..=100_000_000; "conflicts between bursts of random decisions; 0 is never"
    bump_reasons: bool = true; "also bump the reasons of learned literals"
    chrono_levels: u32 = 100, 0..=1_000_000_000; "backtrack one level rather than jump over more than this many"
    minimize: bool = true; "drop implied literals from learned clauses"
    shrink: bool = true; "replace each level of a learned clause by its implication point"
    strengthen: bool = true; "strengthen reasons during conflict analysis"
    restart_interval: u32 = 1, 1..=1_000_000; "least conflicts between focused restarts"
    restart_margin: u32 = 10, 0..=100; "percent by which recent glue must exceed the average for a restart"
    reluctant_interval: u32 = 1024, 1..=1_000_000; "conflicts in a unit of the stable restart sequence"
    reduce_interval: u32 = 1000, 1..=1_000_000; "conflicts until the first reduction of learned clauses"
    rephase_interval: u32 = 1000, 1..=100_000_000; "conflicts until the first reset of the phases"
    lucky: bool = true; "try simple assignments before the search"
    walk: bool = true; "improve the phases by local search"
    walk_effort: u32 = 50, 0..=10_000; "ticks for local search, per mille of the search's"
    wander_effort: u32 = 1000, 0..=10_000; "first ticks for local search on the input where that gets close, per mille of the engine's"
    lookahead_effort: u32 = 10_000, 0..=1_000_000; "ticks for lookahead search on a small random formula, per mille of the engine's"
    backdoor_effort: u32 = 6000, 0..=1_000_000; "ticks for trying all values of a few variables that determine the rest, per mille of the search's"
    preprocess: bool = true; "simplify before the search"
    inprocess: bool = true; "simplify during the search"
    least_effort: u32 = 10_000, 0..=1_000_000; "thousands of search ticks assumed when a technique's share is worked out"
    round_spacing: u32 = 80, 0..=100_000; "least search ticks between two rounds of a kind, for each clause"
    probe_interval: u32 = 3000, 1..=100_000_000; "conflicts until the first probing round"
    eliminate_interval: u32 = 4000, 1..=100_000_000; "conflicts until the first elimination round"
    pure: bool = true; "eliminate pure literals"
    subsume: bool = true; "subsumption and self-subsuming resolution"
    subsume_effort: u32 = 100, 0..=100_000; "ticks for subsumption, per mille of the search's"
    eliminate: bool = true; "bounded variable elimination"
    eliminate_early: bool = true; "a cheap pass of elimination before the search"
    eliminate_effort: u32 = 200, 0..=100_000; "ticks for elimination, per mille of the search's"
    eliminate_bound: u32 = 16, 0..=8192; "most clauses that eliminating a variable may add"
    gates: bool = true; "use AND, XOR and if-then-else gates in elimination"
    definitions: bool = true; "use definitions found by the sub-solver in elimination"
    vivify: bool = true; "shorten clauses by propagation"
    vivify_effort: u32 = 150, 0..=100_000; "ticks for vivification, per mille of the search's"
    substitute: bool = true; "substitute equivalent literals"
    backbone: bool = true; "find units by propagating binary clauses"
    probe: bool = true; "find failed literals"
    transitive: bool = true; "remove binary clauses that others imply"
    probe_effort: u32 = 20, 0..=100_000; "ticks for each of backbone, probe and transitive, per mille of the search's"
    congruence: bool = true; "merge gates that have the same inputs"
    fraig: bool = true; "merge nodes that simulating the gates suggests and the sub-solver proves"
    fraig_effort: u32 = 50, 0..=100_000; "ticks for it, per mille of the search's; each success earns more"
    sweep: bool = true; "find equivalences and units with the sub-solver"
    sweep_effort: u32 = 50, 0..=100_000; "ticks for sweeping, per mille of the search's"
    factor: bool = true; "bounded variable addition"
    factor_effort: u32 = 50, 0..=100_000; "ticks for variable addition, per mille of the search's"
    compact: u32 = 10, 0..=100; "renumber variables once this percentage of them is gone"
    counting: bool = true; "refute by counting: matchings and modular equations"
    parity: bool = true; "Gaussian elimination over XOR constraints"
    review_effort: u32 = 30, 0..=10_000; "ticks for counting and parity on the simplified formula, per mille of the engine's"
    symmetry: bool = true; "break symmetries"
    solo_effort: u32 = 2000, 0..=1_000_000; "thousands of ticks of search before symmetry breaking and further threads"
    share_glue: u32 = 6, 0..=100; "highest glue of a clause that workers exchange"
    share_phases: bool = true; "workers exchange their best phases"
    share_interval: u32 = 200_000, 100..=1_000_000_000; "ticks between exchanges of clauses"
}

/// A group of settings with one flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    /// For formulas expected to be satisfiable.
    Sat,
    /// For formulas expected to be unsatisfiable.
    Unsat,
    /// The search alone: no simplification and no structural reasoning.
    Plain,
}

impl Options {
    /// Sets an option from text. `-` and `_` are the same in a name.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let key = name.replace('-', "_");
        let info = Self::TABLE.iter().find(|info| info.name == key);
        let info = info.ok_or_else(|| OptionError::Unknown(name.into()))?;
        let invalid = || OptionError::Value { name: name.into(), value: value.into(), range: info.range() };
        self.store(info.name, info.parse(value).ok_or_else(invalid)?);
        Ok(())
    }

    fn departures(&self) -> impl Iterator<Item = (&'static OptionInfo, u32)> {
        Self::TABLE.iter().zip(self.values()).filter(|(info, value)| *value != info.default)
    }

    pub fn is_default(&self, name: &str) -> bool {
        self.departures().all(|(info, _)| info.spelling() != name)
    }

    /// `name=value` for each option that is not at its default.
    pub fn changes(&self) -> Vec<String> {
        self.departures().map(|(info, value)| format!("{}={}", info.spelling(), info.show(value))).collect()
    }

    pub fn apply(&mut self, preset: Preset) {
        match preset {
            Preset::Sat => (self.targets, self.restart_interval) = (Targets::Always, 50),
            Preset::Unsat => (self.modes, self.walk) = (Modes::Focused, false),
            Preset::Plain => {
                (self.preprocess, self.inprocess) = (false, false);
                (self.counting, self.parity, self.symmetry) = (false, false, false);
                (self.wander_effort, self.lookahead_effort, self.backdoor_effort) = (0, 0, 0);
            }
        }
    }
}
