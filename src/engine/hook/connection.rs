//! The link to a user's propagator: it keeps the propagator's view of the trail up to date, and holds it to
//! its contract.
//!
//! The view goes by position on the trail. After chronological backtracking a literal can stand behind the
//! decision of a higher level than its own, and is then shown as part of that level.

use std::any::Any;
use std::sync::{Mutex, PoisonError};

use super::{Propagator, Retention};
use crate::cnf::{Cnf, Lit, Var};
use crate::engine::store::{Kept, Place, Reason, Store};

/// How a propagator has broken its contract.
pub type Breach = String;

pub struct Connection {
    /// Never locked. The mutex only keeps the solver `Sync`.
    propagator: Mutex<Box<dyn Propagator>>,
    /// The user's variables that are to be observed from the next call on.
    pub wanted: Vec<Var>,
    /// External variables, in the order in which they came, and as a set.
    observed: Vec<Var>,
    is_observed: Vec<bool>,
    /// The levels that the propagator has open, and the part of the trail that it knows.
    told: Kept,
    /// The part of that which the search has not undone.
    pub valid: Kept,
    /// How many of the store's facts have been looked at, and those of them that are yet to be told.
    facts_seen: usize,
    untold_facts: Vec<i32>,
    /// Its permanent clauses, in external numbers, until the caller takes them.
    pub permanent: Cnf,
    numbers: Vec<i32>,
}

fn unwrapped(propagator: &mut Mutex<Box<dyn Propagator>>) -> &mut dyn Propagator {
    &mut **propagator.get_mut().unwrap_or_else(PoisonError::into_inner)
}

fn checked(number: i32) -> Result<Lit, Breach> {
    let is_literal = number != 0 && number != i32::MIN;
    is_literal.then(|| Lit::from_dimacs(number)).ok_or_else(|| format!("{number} is not a literal"))
}

impl Connection {
    pub fn new(propagator: Box<dyn Propagator>) -> Self {
        Self {
            propagator: Mutex::new(propagator),
            wanted: Vec::new(),
            observed: Vec::new(),
            is_observed: Vec::new(),
            told: Kept::default(),
            valid: Kept::default(),
            facts_seen: 0,
            untold_facts: Vec::new(),
            permanent: Cnf::default(),
            numbers: Vec::new(),
        }
    }

    pub fn propagator(&mut self) -> &mut dyn Any {
        unwrapped(&mut self.propagator)
    }

    pub fn into_propagator(self) -> Box<dyn Propagator> {
        self.propagator.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn observed(&self) -> &[Var] {
        &self.observed
    }

    #[inline]
    pub fn observes(&self, external: Var) -> bool {
        self.is_observed.get(external.index()) == Some(&true)
    }

    /// The variable must be new to it. If it has a value, the trail must be at level zero.
    pub fn observe(&mut self, external: Var, store: &Store) {
        self.gather_facts(store);
        self.is_observed.resize(self.is_observed.len().max(external.index() + 1), false);
        self.is_observed[external.index()] = true;
        self.observed.push(external);
        if let Place::Fixed(value) = store.names.place(external) {
            self.untold_facts.push(store.names.public_of_external(external.lit(value)).to_dimacs());
        }
    }

    fn gather_facts(&mut self, store: &Store) {
        for &fact in &store.facts[std::mem::replace(&mut self.facts_seen, store.facts.len())..] {
            if self.observes(fact.var()) {
                self.untold_facts.push(store.names.public_of_external(fact).to_dimacs());
            }
        }
    }

    /// Tells the propagator what has happened since the last time.
    pub fn update(&mut self, store: &Store) {
        let Store { trail, names, .. } = store;
        self.gather_facts(store);
        if self.valid.levels < self.told.levels {
            unwrapped(&mut self.propagator).on_backtrack(self.valid.levels as usize);
        }
        self.told.lower_to(self.valid);
        debug_assert!(self.untold_facts.is_empty() || self.told.levels == 0);
        self.numbers.clear();
        self.numbers.append(&mut self.untold_facts);
        loop {
            let is_last = self.told.levels == trail.level();
            let end = if is_last { trail.len() } else { trail.level_start(self.told.levels + 1) };
            for &lit in &trail.literals()[self.told.literals..end] {
                if self.observes(names.external(lit).var()) {
                    self.numbers.push(names.public(lit).to_dimacs());
                }
            }
            self.told.literals = end;
            let propagator = unwrapped(&mut self.propagator);
            if !self.numbers.is_empty() {
                propagator.on_assignment(&self.numbers);
                self.numbers.clear();
            }
            if is_last {
                break;
            }
            propagator.on_new_level();
            self.told.levels += 1;
            // The level of an assumption that was true already has no decision.
            if let Some(&first) = trail.literals().get(end)
                && trail.level_of(first) == self.told.levels
                && trail.assignment(first).reason() == Reason::Given
                && self.observes(names.external(first).var())
            {
                unwrapped(&mut self.propagator).on_decision(names.public(first).to_dimacs());
            }
        }
        self.valid = self.told;
    }

    /// The external literal for a number that must be observed.
    #[inline]
    fn external(&self, number: i32, store: &Store) -> Result<Lit, Breach> {
        let lit = checked(number)?;
        let external = store.names.find_user(lit.var()).filter(|&external| self.observes(external));
        external
            .map(|var| var.lit(lit.is_positive()))
            .ok_or_else(|| format!("it gave {number}, whose variable is not observed"))
    }

    pub fn propagate(&mut self, store: &Store) -> Result<Option<Lit>, Breach> {
        unwrapped(&mut self.propagator).propagate().map(|number| self.external(number, store)).transpose()
    }

    pub fn decide(&mut self, store: &Store) -> Result<Option<Lit>, Breach> {
        unwrapped(&mut self.propagator).decide().map(|number| self.external(number, store)).transpose()
    }

    /// Replaces `clause` by the reason of `implied`, both external. Its other literals must be false, and
    /// stand on the trail before `position`.
    pub fn reason(
        &mut self,
        implied: Lit,
        position: usize,
        store: &Store,
        clause: &mut Vec<Lit>,
    ) -> Result<(), Breach> {
        let number = store.names.public_of_external(implied).to_dimacs();
        self.numbers.clear();
        unwrapped(&mut self.propagator).reason(number, &mut self.numbers);
        if !self.numbers.contains(&number) {
            return Err(format!("its reason for {number} lacks that literal"));
        }
        clause.clear();
        for &other in &self.numbers {
            let lit = self.external(other, store)?;
            let is_early = |lit| (store.trail.assignment(lit).position as usize) < position;
            if lit != implied
                && !(store.external_value(lit) == Some(false) && store.internal(lit).is_none_or(is_early))
            {
                return Err(format!("its reason for {number} has {other}, which was not false at the time"));
            }
            clause.push(lit);
        }
        Ok(())
    }

    /// Replaces `clause` by the next one, in the user's literals.
    pub fn next_clause(&mut self, clause: &mut Vec<Lit>) -> Result<Option<Retention>, Breach> {
        self.numbers.clear();
        let retention = unwrapped(&mut self.propagator).next_clause(&mut self.numbers);
        clause.clear();
        for &number in self.numbers.iter().filter(|_| retention.is_some()) {
            clause.push(checked(number)?);
        }
        Ok(retention)
    }

    /// The true literal of each observed variable, as an external literal.
    pub fn model(&self, store: &Store) -> Vec<Lit> {
        self.observed.iter().map(|var| var.lit(store.external_value(var.positive()) == Some(true))).collect()
    }

    pub fn accepts(&mut self, model: &[Lit], store: &Store) -> bool {
        self.numbers.clear();
        self.numbers.extend(model.iter().map(|&lit| store.names.public_of_external(lit).to_dimacs()));
        unwrapped(&mut self.propagator).check_model(&self.numbers)
    }
}
