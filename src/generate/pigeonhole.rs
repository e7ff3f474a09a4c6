//! The pigeonhole principle. A variable says that a pigeon sits in one of the holes open to it.

use fastrand::Rng;

use super::builder::{AtMostOne, Builder};
use super::{Result, random, require};

/// Each hole costs a list, even one that no pigeon can reach.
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
    /// How to say "at most one"
    #[arg(long, value_enum, default_value = "pairwise")]
    encoding: AtMostOne,
}

impl Pigeonhole {
    pub(super) fn build(&self, builder: &mut Builder, rng: &mut Rng) -> Result {
        let degree = self.sparse.unwrap_or(self.holes);
        require(degree <= self.holes, "--sparse cannot be more than HOLES")?;
        let sits = builder.grid(self.pigeons, degree)?;
        require(self.holes <= MAX_HOLES, &format!("HOLES may be at most {MAX_HOLES}"))?;
        builder.ensure_room_for_groups(
            self.holes,
            self.pigeons * degree / self.holes.max(1),
            self.encoding,
        )?;
        if self.functional {
            builder.ensure_room_for_groups(self.pigeons, degree, self.encoding)?;
        }
        let mut guests = vec![Vec::new(); self.holes];
        for pigeon in 0..self.pigeons {
            let choices = sits.row(pigeon);
            builder.clause(&choices)?;
            if self.functional {
                builder.at_most_one(&choices, self.encoding)?;
            }
            for (hole, choice) in random::subset(degree, self.holes, rng).into_iter().zip(choices) {
                guests[hole].push(choice);
            }
        }
        for guests in &guests {
            builder.at_most_one(guests, self.encoding)?;
            if self.onto {
                builder.clause(guests)?;
            }
        }
        Ok(())
    }
}
