//! Counts through two mappings: pigeons go to places, and the places in use go to holes.
//!
//! Relativised pigeonhole is of this kind, and so is a clique in a graph that has to be coloured. No
//! clause keeps two places out of one hole unless both are in use. So new variables say "this place is
//! in use" and "it is in use and goes to this hole". Each place then becomes a pigeon, which sits in one
//! of the holes or else, while it is not in use, in itself. That is an ordinary pigeonhole problem.
//!
//! Invariant: the second mapping is only guessed from the clauses, and every lemma that
//! [`Definitions::define`] writes about it has been confirmed by unit propagation.

use rustc_hash::FxHashSet;

use super::pigeonhole::{Item, Pigeonhole};
use super::propagator::Propagator;
use super::tracer::{Definitions, TaskTracer};
use crate::cnf::{Cnf, Lit, Var};
use crate::common::Budget;

/// Each step that succeeds earns this multiple of its cost, since the next has more places to compare with.
const REWARD: u64 = 2;

pub struct Composition {
    /// Its holes are the places.
    pub first: Pigeonhole,
    places: Vec<Place>,
}

struct Place {
    /// The pigeons that want it, with their literals.
    items: Vec<(usize, Lit)>,
    /// Each item implies one of these, and the place counts as in use if one is true.
    witnesses: Vec<Lit>,
    /// By hole, the literal that sends the place there.
    targets: Vec<Lit>,
}

impl Composition {
    /// A second mapping from the holes of `first` into fewer holes than it has pigeons.
    pub fn find(
        first: Pigeonhole,
        cnf: &Cnf,
        propagator: &mut Propagator,
        budget: &mut Budget,
    ) -> Option<Self> {
        let items = first.by_hole();
        (items.len() >= 3).then_some(())?;
        let mut places: Vec<Place> = Vec::new();
        for (index, own) in items.iter().enumerate() {
            let start = budget.spent();
            let mut others = (0..).filter(|&other| other != index).map(|other| &items[other]);
            let mut pairs = exclusions(own, others.next()?, propagator, budget)?;
            // The first place sets the order of the holes.
            if let Some(pattern) = places.first() {
                let targets: FxHashSet<Lit> = pattern.targets.iter().copied().collect();
                pairs.retain(|pair| targets.contains(&pair.1));
            }
            let further = exclusions(own, others.next()?, propagator, budget)?;
            let mut place = Place::guess(own, [&pairs, &further], cnf, propagator, budget)?;
            (place.targets.len() < first.pigeons.len()).then_some(())?;
            if let Some(pattern) = places.first() {
                let partner =
                    |&target: &Lit| place.targets.iter().copied().find(|&own| pairs.contains(&(own, target)));
                budget.spend(place.targets.len() * pattern.targets.len());
                place.targets = pattern.targets.iter().map(partner).collect::<Option<_>>()?;
            }
            budget.earn(REWARD * (budget.spent() - start));
            places.push(place);
        }
        let composition = Self { first, places };
        composition.is_confirmed(propagator, budget).then_some(composition)
    }

    fn is_confirmed(&self, propagator: &mut Propagator, budget: &mut Budget) -> bool {
        self.places.iter().enumerate().all(|(index, place)| {
            let earlier = &self.places[..index];
            let start = budget.spent();
            let is_witnessed = |&(_, item): &(usize, Lit)| match place.witnesses[..] {
                [guard] if guard != item => propagator.proves_exclusion(item, &[!guard], budget),
                _ => true,
            };
            let is_confirmed = place.items.iter().all(is_witnessed)
                && place.witnesses.iter().all(|&witness| {
                    propagator.proves([witness], budget, |propagator, budget| {
                        propagator.proves_clause(&place.targets, budget)
                            && place.excludes(earlier, propagator, budget)
                    })
                });
            budget.earn(if is_confirmed { REWARD * (budget.spent() - start) } else { 0 });
            is_confirmed
        })
    }

    /// Its variables are the items of the first mapping, then for each place its use and its targets.
    pub fn problem(&self) -> Pigeonhole {
        let mut lits = (0..).map(|index| Var::from_index(index).positive());
        let mut item =
            |hole, is_negated| Item { lit: lits.next().unwrap_or_default().negated_if(is_negated), hole };
        let mut pigeons: Vec<Vec<Item>> = Vec::new();
        for items in &self.first.pigeons {
            pigeons.push(items.iter().map(|own| item(own.hole, false)).collect());
        }
        let holes = self.places.len()..self.places.len() + self.places[0].targets.len();
        for place in 0..self.places.len() {
            pigeons.push(
                [place].into_iter().chain(holes.clone()).map(|hole| item(hole, hole == place)).collect(),
            );
        }
        Pigeonhole { pigeons, holes: holes.end }
    }
}

impl Place {
    /// The targets are a clause of literals that other places compete for, once this one is in use.
    fn guess(
        items: &[(usize, Lit)],
        pairs: [&Exclusions; 2],
        cnf: &Cnf,
        propagator: &mut Propagator,
        budget: &mut Budget,
    ) -> Option<Self> {
        let [these, those] = pairs.map(|pairs| pairs.iter().map(|pair| pair.0).collect::<FxHashSet<Lit>>());
        let length = propagator.trail().len();
        propagator.assume([items[0].1], budget);
        let is_target = |lit: &Lit| these.contains(lit) && those.contains(lit);
        let clauses = these.iter().filter(|lit| is_target(lit)).flat_map(|&lit| propagator.containing(lit));
        let clause = clauses
            .map(|&index| cnf.clause(index as usize))
            .take_while(|_| budget.spend(2))
            .find(|clause| clause.iter().all(|lit| is_target(lit) || propagator.is_true(!*lit)));
        propagator.undo(length);
        let (targets, guards): (Vec<Lit>, Vec<Lit>) = clause?.iter().partition(|lit| is_target(lit));
        let mut is_implied_by_all = |guard: Lit| {
            items.iter().all(|&(_, item)| propagator.proves([item], budget, |this, _| this.is_true(guard)))
        };
        // One witness makes the check, and the proof, shorter by the number of pigeons.
        let witnesses = match guards[..] {
            [guard] if is_implied_by_all(!guard) => vec![!guard],
            _ => items.iter().map(|&(_, item)| item).collect(),
        };
        Some(Self { items: items.to_vec(), witnesses, targets })
    }

    /// Given one of its witnesses, whether sharing a hole with this place puts any of `others` out of use.
    fn excludes(&self, others: &[Place], propagator: &mut Propagator, budget: &mut Budget) -> bool {
        self.targets.iter().enumerate().all(|(hole, &target)| {
            propagator.proves([target], budget, |propagator, budget| {
                others.iter().all(|other| {
                    let target = other.targets[hole];
                    !budget.is_spent()
                        && !other.witnesses.contains(&target)
                        && propagator.proves_exclusion(target, &other.witnesses, budget)
                })
            })
        })
    }
}

/// Ordered pairs of literals, each in both orders.
type Exclusions = FxHashSet<(Lit, Lit)>;

/// The literals that come to exclude each other when two pigeons take these places, and not when one does.
fn exclusions(
    own: &[(usize, Lit)],
    other: &[(usize, Lit)],
    propagator: &mut Propagator,
    budget: &mut Budget,
) -> Option<Exclusions> {
    let (length, mut pairs) = (propagator.trail().len(), Exclusions::default());
    // Other clauses may hide an exclusion from one choice of pigeons, so two choices are tried.
    for &(pigeon, first) in [own.first()?, own.last()?] {
        let &(_, second) =
            other.iter().cycle().skip(pigeon).take(other.len()).find(|item| item.0 != pigeon)?;
        let mut shortened = Vec::new();
        if propagator.assume([first, second], budget) {
            let indices = propagator.trail()[length..].iter().flat_map(|&lit| propagator.containing(!lit));
            shortened.extend(indices.filter_map(|&index| Some((index, propagator.as_binary(index)?))));
        }
        for alone in [first, second] {
            propagator.undo(length);
            propagator.assume([alone], budget);
            shortened.retain(|&(index, _)| propagator.as_binary(index).is_none());
        }
        propagator.undo(length);
        pairs.extend(shortened.into_iter().flat_map(|(_, [left, right])| [(!left, !right), (!right, !left)]));
    }
    (budget.spend(pairs.len()) && !pairs.is_empty()).then_some(pairs)
}

impl Definitions for Composition {
    fn define(&self, tracer: &mut TaskTracer) -> Option<Vec<Lit>> {
        let mut names: Vec<Lit> = self.first.pigeons.iter().flatten().map(|item| item.lit).collect();
        let mut holes: Vec<Vec<Lit>> = vec![Vec::new(); self.places[0].targets.len()];
        for place in &self.places {
            let unused =
                tracer.define_and(&Vec::from_iter(place.witnesses.iter().map(|&witness| !witness)))?;
            names.push(!unused);
            place.items.iter().try_for_each(|&(_, item)| tracer.add(&[!item, !unused]))?;
            for &witness in &place.witnesses {
                tracer.add(&[&[!witness], &place.targets[..]].concat())?;
            }
            let mut pigeon = vec![unused];
            for (&target, hole) in place.targets.iter().zip(&mut holes) {
                let sits = tracer.define_and(&[!unused, target])?;
                for &other in hole.iter() {
                    let cases = place.witnesses.iter().map(|&witness| [!witness, !target, !other]);
                    cases.clone().try_for_each(|case| tracer.add(&case))?;
                    tracer.add(&[!sits, !other])?;
                    cases.for_each(|case| tracer.proof.delete(&case));
                }
                hole.push(sits);
                pigeon.push(sits);
            }
            tracer.add(&pigeon)?;
            names.extend(&pigeon[1..]);
        }
        Some(names)
    }
}
