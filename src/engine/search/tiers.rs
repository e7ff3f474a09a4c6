//! The three tiers of learned clauses, by glue.
//!
//! What counts as low glue differs widely between formulas. So the limits between the tiers are not constants,
//! but follow the glue of the clauses that conflicts really use.
//!
//! Stable mode learns and uses clauses of higher glue than focused mode, so each mode's uses are counted apart.
//! The first tier, which is kept longest, takes the lower of the two limits. The second takes the higher, so
//! that neither mode loses the clauses that it is working with.

use crate::engine::store::{Clause, JUST_USED, MAX_GLUE, Trail};

/// The first tier holds the glues of this share of all uses, and the first two of the second share.
const SHARES: [f64; 2] = [0.5, 0.9];
/// The second limit is at most this many times the lower mode's. Beyond that, one mode's very long clauses
/// would slow down both.
const MAX_SPREAD: u32 = 3;

#[derive(Clone, Debug)]
pub struct Tiers {
    /// The highest glue of the first and of the second tier.
    pub limits: [u32; 2],
    pub stable: bool,
    /// Of focused and of stable mode, by glue.
    uses: [[u64; MAX_GLUE as usize + 1]; 2],
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Default for Tiers {
    fn default() -> Self {
        Self { limits: [2, 6], stable: false, uses: [[0; _]; 2], level_stamps: Vec::new(), stamp: 0 }
    }
}

impl Tiers {
    /// Renews a learned clause that takes part in a conflict, and lowers its glue if that has fallen.
    #[inline]
    pub fn note_use(&mut self, clause: &mut Clause, trail: &Trail) {
        if !clause.is_learned() {
            return;
        }
        clause.set_used(JUST_USED);
        if clause.glue() > 1 {
            if self.level_stamps.len() <= trail.level() as usize {
                self.level_stamps.resize(trail.level() as usize + 1, 0);
            }
            self.stamp += 1;
            let stamp = self.stamp;
            let mut levels = 0;
            for &lit in &clause.literals {
                let slot = &mut self.level_stamps[trail.level_of(lit) as usize];
                levels += (std::mem::replace(slot, stamp) != stamp) as u32;
            }
            clause.set_glue(clause.glue().min(levels - 1).max(1));
        }
        self.uses[self.stable as usize][clause.glue() as usize] += 1;
    }

    pub fn update_limits(&mut self) {
        let [first, second] =
            SHARES.map(|share| self.uses.iter().filter_map(move |uses| glue_covering(share, uses)));
        if let (Some(first), Some(lower), Some(higher)) = (first.min(), second.clone().min(), second.max()) {
            self.limits = [first, higher.min(MAX_SPREAD * lower)];
        }
    }

    /// Zero for the best clauses, up to two.
    pub fn tier(&self, glue: u32) -> usize {
        self.limits.iter().filter(|&&limit| glue > limit).count()
    }
}

/// The lowest glue up to which clauses have had this share of the uses. `None` if there were none.
fn glue_covering(share: f64, uses: &[u64]) -> Option<u32> {
    let (total, mut covered) = (uses.iter().sum::<u64>(), 0);
    let glue = uses.iter().position(|&uses| {
        covered += uses;
        covered > 0 && covered as f64 >= share * total as f64
    });
    glue.map(|glue| glue.max(1) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_span_both_modes_and_pass_over_one_that_has_not_run() {
        let mut tiers = Tiers::default();
        tiers.update_limits();
        assert_eq!(tiers.limits, Tiers::default().limits);
        (tiers.uses[1][4], tiers.uses[1][12]) = (6, 4);
        tiers.update_limits();
        assert_eq!(tiers.limits, [4, 12]);
        (tiers.uses[0][1], tiers.uses[0][5]) = (6, 4);
        tiers.update_limits();
        assert_eq!(tiers.limits, [1, 12]);
        tiers.uses[1][100] = 10;
        tiers.update_limits();
        assert_eq!(tiers.limits, [1, 5 * MAX_SPREAD]);
    }
}
