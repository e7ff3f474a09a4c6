//! Every counter, declared once, and the time profile.

use std::time::Duration;

use crate::platform::Instant;

macro_rules! statistics {
    ($($name:ident $(= $label:literal)?)*) => {
        #[derive(Clone, Debug, Default)]
        pub struct Statistics {
            $(pub $name: u64,)*
            pub profile: Profile,
        }

        impl Statistics {
            /// Each counter with its name in the output, which scripts may rely on.
            pub fn rows(&self) -> Vec<(&'static str, u64)> {
                vec![$(([$($label,)? stringify!($name)][0], self.$name)),*]
            }

            /// Takes off the counts that were there at an earlier time.
            pub fn since(mut self, earlier: &Statistics) -> Self {
                $(self.$name -= earlier.$name;)*
                self
            }

            /// Adds the counts and times of another worker.
            pub fn absorb(&mut self, other: &Statistics) {
                $(self.$name += other.$name;)*
                for (activity, time) in other.profile.rows() {
                    self.profile.add(activity, time);
                }
            }
        }
    };
}

statistics! {
    conflicts decisions propagations search_ticks simplify_ticks walk_ticks pass_ticks
    restarts reused_levels mode_switches chronological random_decisions chb_restarts
    learned_literals minimized_literals shrunken_literals strengthened_on_the_fly subsumed_on_the_fly
    reductions reduced_clauses collections compactions reorderings
    rephasings walks walk_switches flips lucky lookahead_nodes backdoor_ticks backdoor_models backdoor_refutations
    structure_rounds = "reviews" structure_clauses = "review_clauses" structure_refutations = "review_refutations"
    units pure_literals subsumed strengthened duplicate_binaries
    elimination_rounds eliminated and_gates xor_gates ite_gates definitions backward_subsumed backward_strengthened
    probing_rounds vivify_checks vivified vivify_removed vivify_instantiated
    substituted backbone_units failed_literals transitive_binaries
    gate_outputs congruent_ands congruent_xors congruent_ites
    fraig_merges fraig_counterexamples sweep_environments sweep_equivalences sweep_units
    gauss_matrices gauss_dropped gauss_helpers gauss_propagations gauss_reasons gauss_decisions
    factored restored_variables exported imported adopted_phases
}

impl Statistics {
    /// All the effort so far.
    pub fn ticks(&self) -> u64 {
        self.search_ticks + self.simplify_ticks + self.walk_ticks + self.pass_ticks
    }
}

/// Time spent by activity. It is only reported: no decision depends on it.
#[derive(Clone, Debug, Default)]
pub struct Profile(Vec<(&'static str, Duration)>);

impl Profile {
    pub fn add(&mut self, activity: &'static str, time: Duration) {
        match self.0.iter_mut().find(|(name, _)| *name == activity) {
            Some((_, total)) => *total += time,
            None => self.0.push((activity, time)),
        }
    }

    pub fn add_since(&mut self, activity: &'static str, start: Instant) {
        self.add(activity, start.elapsed());
    }

    pub fn total(&self) -> Duration {
        self.0.iter().map(|&(_, time)| time).sum()
    }

    /// The activities, which do not overlap, longest first.
    pub fn rows(&self) -> Vec<(&'static str, Duration)> {
        let mut rows = self.0.clone();
        rows.sort_by_key(|&(_, time)| std::cmp::Reverse(time));
        rows
    }
}

/// The state of a search, for a progress table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub conflicts: u64,
    pub restarts: u64,
    pub stable: bool,
    /// Variables that are neither fixed nor eliminated.
    pub variables: usize,
    /// Binary clauses, learned or not.
    pub binary: usize,
    /// Longer clauses of the formula.
    pub irredundant: usize,
    /// Longer learned clauses.
    pub learned: usize,
    pub average_glue: f64,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { conflicts, restarts, stable, variables, learned, average_glue, .. } = self;
        let mode = if *stable { "stable" } else { "focused" };
        write!(formatter, "{mode}: {conflicts} conflicts, {restarts} restarts, {variables} variables, ")?;
        write!(formatter, "{learned} learned clauses, glue {average_glue:.1}")
    }
}
