//! The tunable values of the search and its simplification.

use crate::common::options::{choices, options};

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

options! {
    seed: u64;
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
    keep_reasons: u32 = 100, 0..=1_000_000; "longest reason of a library user's propagator that is kept as a learned clause"
    restart_interval: u32 = 1, 1..=1_000_000; "least conflicts between focused restarts"
    restart_margin: u32 = 10, 0..=100; "percent by which recent glue must exceed the average for a restart"
    reluctant_interval: u32 = 1024, 1..=1_000_000; "conflicts in a unit of the stable restart sequence"
    reduce_interval: u32 = 1000, 1..=1_000_000; "conflicts until the first reduction of learned clauses"
    rephase_interval: u32 = 1000, 1..=100_000_000; "conflicts until the first reset of the phases"
    lucky: bool = true; "try simple assignments before the search"
    walk: bool = true; "improve the phases by local search"
    walk_effort: u32 = 50, 0..=10_000; "ticks for local search, per mille of the search's"
    preprocess: bool = true; "simplify before the search"
    head_start: u32 = 10, 0..=100_000; "search ticks for each clause before a large formula is preprocessed"
    inprocess: bool = true; "simplify during the search"
    least_effort: u32 = 10_000, 0..=1_000_000; "thousands of search ticks assumed when a technique's share is worked out"
    round_spacing: u32 = 80, 0..=100_000; "least search ticks between two rounds of a kind, for each clause"
    probe_interval: u32 = 3000, 1..=100_000_000; "conflicts until the first probing round"
    eliminate_interval: u32 = 12_000, 1..=100_000_000; "conflicts until the first elimination round"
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
    gauss: bool = true; "Gauss-Jordan propagation over XOR constraints"
    gauss_steering: bool = true; "decide by the open clauses while a dense matrix causes most conflicts"
    gauss_interval: u32 = 2000, 1..=100_000_000; "conflicts until sparse XORs first get a matrix on trial; a trial takes half as many"
    compact: u32 = 10, 0..=100; "renumber variables once this percentage of them is gone"
}
