//! `--core`: shrinks an unsatisfiable input, and writes what is left in the input's own language.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::cnf::Lit;

use super::outcome::{Claimed, Core, Outcome};

const TITLE: &str = "an unsatisfiable subset,";
/// Enough for an OPB header and the title.
const SAMPLE_BYTES: u64 = 200;
/// The memory that minimising takes for each variable and literal, the input included. It is allocated
/// faster than the watchdog could stop it, so it is estimated beforehand.
const BYTES_PER_VARIABLE: usize = 200;
const BYTES_PER_LITERAL: usize = 32;

/// The core is taken under the failed assumptions alone, so that the two are unsatisfiable together.
fn assumptions(outcome: &Outcome) -> &[Lit] {
    outcome.failed.as_deref().unwrap_or_default()
}

/// `outcome` must be unsatisfiable.
pub fn minimise(claimed: &Claimed, outcome: &mut Outcome) -> anyhow::Result<()> {
    let (mut guarded, selectors) = outcome.problem().with_selectors()?;
    assumptions(outcome).chunks(1).for_each(|unit| guarded.push(unit));
    if !claimed.has_room_for(
        BYTES_PER_VARIABLE * guarded.variables().min(guarded.literals().len())
            + BYTES_PER_LITERAL * guarded.literals().len(),
    ) {
        outcome.core = Some(Core { groups: (0..selectors.len()).collect(), is_minimal: false });
        return Ok(());
    }
    let mut solver = claimed.solver();
    solver.add_cnf(Cow::Owned(guarded))?;
    let core = solver.shrink_core(selectors.iter().map(|var| var.positive()).collect())?;
    let group = |&selector: &i32| selectors.binary_search(&Lit::from_dimacs(selector).var()).ok();
    outcome.core =
        Some(Core { groups: core.literals.iter().filter_map(group).collect(), is_minimal: core.is_complete });
    outcome.statistics.absorb(&solver.statistics().0);
    Ok(())
}

/// Whether [`write`] wrote this file.
pub fn is_core(path: &Path) -> bool {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(SAMPLE_BYTES).read_to_end(&mut start)).ok();
    // In OPB, the header comes first.
    String::from_utf8_lossy(&start)
        .lines()
        .take(2)
        .any(|line| line.get("c ".len()..).is_some_and(|text| text.starts_with(TITLE)))
}

/// Writes nothing if there is no core.
pub fn write(out: impl Write, outcome: &Outcome) -> io::Result<()> {
    let Some(core) = &outcome.core else { return Ok(()) };
    let quality = core.quality();
    outcome.problem().write_members(out, &format!("{TITLE} {quality}"), &core.groups, assumptions(outcome))
}
