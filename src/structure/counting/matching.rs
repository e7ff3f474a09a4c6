//! Matches pigeons to holes, by the algorithm of Hopcroft and Karp.
//!
//! If a pigeon stays unmatched, those that alternating paths reach from it outnumber their holes. That is
//! the set which Hall's theorem promises.
//!
//! Invariant: `seats` and `occupants` describe the same matching.

use super::pigeonhole::Pigeonhole;
use crate::common::Budget;

const UNREACHED: usize = usize::MAX;

pub enum Outcome {
    /// The hole of each pigeon.
    Seated(Vec<usize>),
    /// Some of the pigeons, which together want one hole fewer than their number.
    Overcrowded(Pigeonhole),
}

/// `None` only if the work is stopped. A matching costs less than finding the problem did, so it may overdraw.
pub fn solve(problem: &Pigeonhole, budget: &mut Budget) -> Option<Outcome> {
    let pigeons = problem.pigeons.len();
    let items = problem.size();
    let mut matching = Matching {
        problem,
        seats: vec![None; pigeons],
        occupants: vec![None; problem.holes],
        depths: vec![UNREACHED; pigeons],
    };
    loop {
        let unseated: Vec<usize> = (0..pigeons).filter(|&pigeon| matching.seats[pigeon].is_none()).collect();
        if unseated.is_empty() {
            return Some(Outcome::Seated(matching.seats.into_iter().flatten().collect()));
        }
        if !matching.layer(&unseated).finds_empty_hole {
            let crowd = matching.layer(&unseated[..1]).pigeons;
            return Some(Outcome::Overcrowded(problem.restricted_to(&crowd)));
        }
        unseated.into_iter().for_each(|pigeon| matching.augment(pigeon));
        budget.spend(items / 4);
        (!budget.is_stopped()).then_some(())?;
    }
}

struct Matching<'a> {
    problem: &'a Pigeonhole,
    seats: Vec<Option<usize>>,
    occupants: Vec<Option<usize>>,
    depths: Vec<usize>,
}

/// What alternating paths reach.
struct Reached {
    pigeons: Vec<usize>,
    finds_empty_hole: bool,
}

impl Matching<'_> {
    /// Sets each pigeon's depth to its distance from `roots`.
    fn layer(&mut self, roots: &[usize]) -> Reached {
        self.depths.fill(UNREACHED);
        roots.iter().for_each(|&root| self.depths[root] = 0);
        let mut reached = Reached { pigeons: roots.to_vec(), finds_empty_hole: false };
        let mut next = 0;
        while let Some(&pigeon) = reached.pigeons.get(next) {
            next += 1;
            for item in &self.problem.pigeons[pigeon] {
                match self.occupants[item.hole] {
                    None => reached.finds_empty_hole = true,
                    Some(occupant) if self.depths[occupant] == UNREACHED => {
                        self.depths[occupant] = self.depths[pigeon] + 1;
                        reached.pigeons.push(occupant);
                    }
                    Some(_) => {}
                }
            }
        }
        reached
    }

    /// Seats `root` if a path down the layers ends in an empty hole. Visits each pigeon once a round.
    fn augment(&mut self, root: usize) {
        // Each pigeon on the path, with the number of its holes that have been tried.
        let mut path = vec![(root, 0)];
        while let Some((pigeon, tried)) = path.last_mut() {
            let Some(item) = self.problem.pigeons[*pigeon].get(*tried) else {
                path.pop();
                continue;
            };
            *tried += 1;
            match self.occupants[item.hole] {
                None => break,
                Some(occupant) if self.depths[occupant] == path.len() => {
                    self.depths[occupant] = UNREACHED;
                    path.push((occupant, 0));
                }
                Some(_) => {}
            }
        }
        for (pigeon, tried) in path {
            let hole = self.problem.pigeons[pigeon][tried - 1].hole;
            self.seats[pigeon] = Some(hole);
            self.occupants[hole] = Some(pigeon);
        }
    }
}
