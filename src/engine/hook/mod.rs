//! The hook for propagators: constraints that are not clauses, and imply literals during the search.
//!
//! A propagator has its turn whenever the clauses imply nothing more. What it implies gets a *lazy* reason,
//! and the clause behind that is asked for only if a conflict or a failed assumption rests on it. Conflict
//! analysis itself knows nothing of this: a walk before it fetches the reasons that it will resolve. So a
//! search without a propagator pays one branch for each conflict and each decision.
//!
//! Invariants: no literal of level zero has a lazy reason, and a propagator's variables are frozen.

mod connection;
mod gauss;
mod propagator;
mod reasons;
mod user;

pub use connection::{Breach, Connection};
pub use propagator::{Propagator, Retention};

use super::Engine;
use super::gauss::Gauss;
use crate::cnf::{Lit, VarMap};

#[derive(Default)]
pub struct Hook {
    pub(super) gauss: Gauss,
    user: Option<Box<Connection>>,
    /// Whether the trail may have lazy reasons of a propagator that is no longer connected.
    has_orphans: bool,
    breach: Option<Breach>,
    /// All false between walks.
    is_needed: VarMap<bool>,
    clause: Vec<Lit>,
}

/// A copy lacks the user's propagator.
impl Clone for Hook {
    fn clone(&self) -> Self {
        Self {
            gauss: self.gauss.clone(),
            has_orphans: self.has_orphans || self.user.is_some(),
            ..Self::default()
        }
    }
}

impl Hook {
    #[inline(always)]
    pub fn is_attached(&self) -> bool {
        self.user.is_some() || self.gauss.is_active()
    }

    #[inline(always)]
    pub fn is_breached(&self) -> bool {
        self.breach.is_some()
    }
}

impl Engine {
    /// Gives the propagators a turn, once the clauses have propagated. Says whether there is more to do.
    #[inline(never)]
    pub(super) fn consult(&mut self) -> bool {
        if self.store.is_cluttered() {
            self.search.backtrack(&mut self.store.trail, 0);
            self.store.collect();
            return true;
        }
        self.consult_gauss() || self.consult_user()
    }

    /// Passes on to each propagator how much of the trail that it knows is still there.
    fn note_backtracking(&mut self) {
        let kept = self.store.trail.take_kept();
        self.hook.gauss.unwind(kept.literals);
        self.hook.user.iter_mut().for_each(|user| user.valid.lower_to(kept));
    }

    /// The part of [`Engine::begin`] that concerns propagators.
    pub(super) fn prepare_hook(&mut self) {
        if std::mem::take(&mut self.hook.has_orphans) {
            self.search.backtrack(&mut self.store.trail, 0);
        }
        let wanted = self.hook.user.as_mut().map(|user| std::mem::take(&mut user.wanted));
        wanted.into_iter().flatten().for_each(|var| _ = self.observe(var.positive()));
    }
}
