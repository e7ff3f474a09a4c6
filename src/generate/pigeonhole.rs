//! The pigeonhole principle. A variable says that a pigeon sits in one of the holes open to it.

use fastrand::Rng;

use super::at_most::AtMost;
use super::builder::Builder;
use super::{Result, random, require};

/// Each hole takes memory even if no pigeon can reach it, so the limit on variables does not bound that.
const MAX_HOLES: usize = 50_000_000;

#[derive(Clone, Debug, clap::Args)]
pub struct Pigeonhole {
    pigeons: usize,
    holes: usize,
    /// No pigeon sits in two holes
    #[arg(long)]
    functional: bool,
    /// No hole stays empty
    #[arg(long)]
    onto: bool,
    /// Open only this many random holes to each pigeon
    #[arg(long, value_name = "DEGREE")]
    sparse: Option<usize>,
    /// How many pigeons fit in a hole
    #[arg(long, value_name = "K", default_value_t = 1)]
    capacity: usize,
    /// How to say "at most" [default: pairwise, but sequential for a capacity above 1]
    #[arg(long, value_enum)]
    encoding: Option<AtMost>,
}

impl Pigeonhole {
    pub(super) fn build(&self, builder: &mut Builder, rng: &mut Rng) -> Result {
        let degree = self.sparse.unwrap_or(self.holes);
        require(degree <= self.holes, "--sparse cannot be more than HOLES")?;
        let encoding =
            self.encoding.unwrap_or(if self.capacity > 1 { AtMost::Sequential } else { AtMost::Pairwise });
        require(
            self.capacity <= 1 || encoding != AtMost::Binary,
            "--encoding binary cannot count above a capacity of 1",
        )?;
        let sits = builder.grid(self.pigeons, degree)?;
        require(self.holes <= MAX_HOLES, &format!("HOLES may be at most {MAX_HOLES}"))?;
        builder.ensure_room_for_groups(
            self.holes,
            self.pigeons * degree / self.holes.max(1),
            self.capacity,
            encoding,
        )?;
        if self.functional {
            builder.ensure_room_for_groups(self.pigeons, degree, 1, encoding)?;
        }
        let mut guests = vec![Vec::new(); self.holes];
        for pigeon in 0..self.pigeons {
            let choices = sits.row(pigeon);
            builder.clause(&choices)?;
            if self.functional {
                builder.at_most(1, &choices, encoding)?;
            }
            for (hole, choice) in random::subset(degree, self.holes, rng).into_iter().zip(choices) {
                guests[hole].push(choice);
            }
        }
        for guests in &guests {
            builder.at_most(self.capacity, guests, encoding)?;
            if self.onto {
                builder.clause(guests)?;
            }
        }
        Ok(())
    }
}
