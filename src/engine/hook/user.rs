//! The search's side of the exchange with a user's propagator.
//!
//! Nothing derives the propagator's clauses, so a proof takes each of them as a further input clause. They
//! are then all permanent, since the proof is checked against the permanent ones.

use super::{Breach, Connection, Propagator, Retention};
use crate::cnf::Lit;
use crate::engine::Engine;
use crate::engine::store::{Kind, Lifetime, Reason, Source};

/// What a round of callbacks is taken to cost. So even a propagator that always has more to give can be stopped.
const TICKS_PER_TURN: u64 = 10;

impl Engine {
    /// Replaces the user's propagator, and returns the one before.
    pub fn connect(&mut self, propagator: Option<Box<dyn Propagator>>) -> Option<Box<dyn Propagator>> {
        let connection = propagator.map(|propagator| Box::new(Connection::new(propagator)));
        let previous = std::mem::replace(&mut self.hook.user, connection)?;
        self.hook.has_orphans = true;
        Some(previous.into_propagator())
    }

    /// Takes over the propagator of an engine that has had no call.
    pub fn take_connection_of(&mut self, other: &mut Self) {
        self.hook.user = other.hook.user.take();
    }

    #[inline]
    pub fn connection(&mut self) -> Option<&mut Connection> {
        self.hook.user.as_deref_mut()
    }

    #[inline(always)]
    pub fn has_user_propagator(&self) -> bool {
        self.hook.user.is_some()
    }

    /// Why the call has stopped, if the propagator is to blame.
    #[inline]
    pub fn take_breach(&mut self) -> Option<Breach> {
        self.hook.breach.take()
    }

    /// Observes the variable of one of the user's literals, and returns the external literal.
    pub(super) fn observe(&mut self, lit: Lit) -> Lit {
        let external = self.admit(lit);
        if let Some(user) = self.hook.user.as_mut().filter(|user| !user.observes(external.var())) {
            if self.store.external_value(external).is_some() {
                self.search.backtrack(&mut self.store.trail, 0);
            }
            user.observe(external.var(), &self.store);
            self.freeze(external.var());
        }
        external
    }

    /// Runs `exchange`, if there is a propagator. A breach ends the call, with nothing left on the trail.
    fn with_user<T>(
        &mut self,
        exchange: impl FnOnce(&mut Self, &mut Vec<Lit>) -> Result<T, Breach>,
    ) -> Option<T> {
        self.hook.user.as_ref()?;
        self.store.statistics.search_ticks += TICKS_PER_TURN;
        let mut clause = std::mem::take(&mut self.hook.clause);
        let result = exchange(self, &mut clause);
        self.hook.clause = clause;
        result
            .map_err(|breach| {
                self.search.backtrack(&mut self.store.trail, 0);
                self.hook.breach = Some(breach);
            })
            .ok()
    }

    /// The connection, with the propagator told of all values, and the store.
    fn informed_user(&mut self) -> (&mut Connection, &crate::engine::Store) {
        self.note_backtracking();
        let user = self.hook.user.as_mut().expect("it is connected");
        user.update(&self.store);
        (user, &self.store)
    }

    /// Takes one literal or clause from the propagator. Says whether it had one.
    pub(super) fn consult_user(&mut self) -> bool {
        let has_news = self.with_user(|engine, clause| {
            let (user, store) = engine.informed_user();
            if let Some(implied) = user.propagate(store)? {
                match (store.external_value(implied), store.internal(implied)) {
                    (Some(true), _) => (),
                    (None, Some(lit)) if store.trail.level() > 0 => {
                        let trail = &mut engine.store.trail;
                        trail.assign(lit, trail.level(), Reason::Lazy(Source::User));
                    }
                    _ => {
                        user.reason(implied, usize::MAX, store, clause)?;
                        engine.add_from_user(clause, Retention::Forgettable);
                    }
                }
                return Ok(true);
            }
            let Some(retention) = user.next_clause(clause)? else { return Ok(false) };
            clause.iter_mut().for_each(|lit| *lit = engine.observe(*lit));
            engine.add_from_user(clause, retention);
            Ok(true)
        });
        has_news.unwrap_or(self.hook.is_breached())
    }

    /// Replaces the lazy reason of `lit`. Says whether the trail has stayed as it was.
    pub(super) fn explain_for_user(&mut self, lit: Lit) -> bool {
        let is_intact = self.with_user(|engine, clause| {
            let Engine { hook, store, .. } = engine;
            let (implied, position) = (store.names.external(lit), store.trail.assignment(lit).position);
            hook.user.as_mut().expect("it is connected").reason(implied, position as usize, store, clause)?;
            let kind = engine
                .enter(clause, Retention::Forgettable)
                .expect("it has an open literal, and no other true one");
            let Engine { store, search, scratch, options, .. } = engine;
            if scratch.len() == 1 {
                search.insert(scratch, kind, store);
                return Ok(false);
            }
            let is_kept = kind == Kind::Irredundant || scratch.len() <= options.keep_reasons as usize;
            store.give_reason(scratch, if is_kept { Lifetime::Watched(kind) } else { Lifetime::Temporary });
            Ok(true)
        });
        is_intact == Some(true)
    }

    /// The propagator's choice of the next decision, if it has one that is open.
    pub(in crate::engine) fn ask_for_decision(&mut self) -> Option<Lit> {
        let decision = self.with_user(|engine, _| {
            let (user, store) = engine.informed_user();
            Ok(user
                .decide(store)?
                .and_then(|lit| store.internal(lit))
                .filter(|&lit| store.trail.is_free(lit)))
        });
        decision.flatten()
    }

    /// Whether the propagator accepts the complete assignment. If not, the search has something to go on with.
    pub(in crate::engine) fn ask_for_approval(&mut self) -> bool {
        if self.hook.user.is_none() {
            return true;
        }
        let (user, store) = self.informed_user();
        let mut model = user.model(store);
        if user.accepts(&model, store) {
            return true;
        }
        self.store.statistics.search_ticks += model.len() as u64;
        if !self.consult_user() {
            model.iter_mut().for_each(|lit| *lit = !*lit);
            self.add_from_user(&mut model, Retention::Permanent);
        }
        false
    }

    /// Adds a clause of external literals, whatever their values.
    fn add_from_user(&mut self, clause: &mut Vec<Lit>, retention: Retention) {
        let Some(kind) = self.enter(clause, retention) else { return };
        let Self { store, search, scratch, .. } = self;
        if scratch.len() > 1 && scratch.iter().all(|&lit| store.trail.is_false(lit)) {
            let conflict = store.give_conflict(scratch, Lifetime::Watched(kind));
            self.resolve(conflict);
        } else {
            search.insert(scratch, kind, store);
        }
    }

    /// Records a clause of external literals, and leaves those that are not fixed to false in `scratch`, as
    /// internal ones. `None` if it always holds.
    fn enter(&mut self, clause: &mut Vec<Lit>, retention: Retention) -> Option<Kind> {
        let Self { store, scratch, hook, .. } = self;
        clause.sort_unstable();
        clause.dedup();
        store.statistics.search_ticks += clause.len() as u64;
        let is_permanent = retention == Retention::Permanent || store.trace.is_proving();
        if is_permanent {
            hook.user.iter_mut().for_each(|user| user.permanent.push(clause));
            store.trace.log_public(
                clause.iter().map(|&lit| store.names.public_of_external(lit)),
                |proof, clause| {
                    proof.add_input(clause);
                    proof.hold(clause, 1);
                },
            );
        }
        if clause.windows(2).any(|pair| pair[0] == !pair[1])
            || store.is_refuted()
            || !store.translate(clause, scratch)
        {
            return None;
        }
        if scratch.len() < clause.len() && !scratch.is_empty() {
            store.log_derived(scratch);
        }
        if is_permanent {
            return Some(Kind::Irredundant);
        }
        let level = |&lit: &Lit| {
            if store.trail.is_free(lit) { u32::MAX - lit.index() as u32 } else { store.trail.level_of(lit) }
        };
        let mut levels: Vec<u32> = scratch.iter().map(level).collect();
        levels.sort_unstable();
        levels.dedup();
        Some(Kind::Learned { glue: levels.len().saturating_sub(1).max(1) as u32 })
    }
}
