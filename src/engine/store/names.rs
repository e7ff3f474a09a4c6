//! The one map between the user's variables and the engine's.
//!
//! A variable has three numbers. The *public* one is the user's and the proof's, and may be sparse.
//! The *stable* one is dense and never changes, so workers and the reconstruction stack use it. The
//! *inner* one indexes the search's arrays and changes at each compaction.

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, Var, VarMap};

/// What has become of a stable variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Inner(Var),
    Fixed(bool),
    /// Its clauses are this group of the reconstruction stack.
    Eliminated(u32),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    public: Var,
    place: Place,
}

const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Names {
    entries: Vec<Entry>,
    stable_of_inner: VarMap<Var>,
    public_of_inner: VarMap<Var>,
    /// Stable numbers by the user's numbers; those that would leave this mostly empty are in `far`.
    near: Vec<u32>,
    far: FxHashMap<Var, u32>,
    next_added: usize,
    added_stride: usize,
}

impl Names {
    pub fn stable_variables(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn find_user(&self, user: Var) -> Option<Var> {
        let near = self.near.get(user.index()).filter(|&&stable| stable != UNKNOWN);
        near.or_else(|| self.far.get(&user)).map(|&stable| Var::from_index(stable as usize))
    }

    /// Names the next inner variable after one of the user's.
    pub(super) fn push_user(&mut self, user: Var) -> Var {
        let stable = self.push(user);
        if user.index() < 8 * self.entries.len() + (1 << 16) {
            self.near.resize(self.near.len().max(user.index() + 1), UNKNOWN);
            self.near[user.index()] = stable.index() as u32;
        } else {
            self.far.insert(user, stable.index() as u32);
        }
        stable
    }

    /// Names the next inner variable as one of the engine's own.
    pub(super) fn push_added(&mut self) {
        self.push(Var::from_index(self.next_added));
        self.next_added += self.added_stride;
    }

    fn push(&mut self, public: Var) -> Var {
        let stable = Var::from_index(self.entries.len());
        self.entries.push(Entry { public, place: Place::Fixed(false) });
        self.revive(stable);
        stable
    }

    /// Gives a stable variable the next inner number.
    pub(super) fn revive(&mut self, stable: Var) {
        let inner = self.stable_of_inner.variables();
        let entry = &mut self.entries[stable.index()];
        entry.place = Place::Inner(Var::from_index(inner));
        self.stable_of_inner.resize(inner + 1, stable);
        self.public_of_inner.resize(inner + 1, entry.public);
    }

    /// Added variables get the public numbers `first`, `first + stride` and so on.
    pub fn number_added_variables(&mut self, first: usize, stride: usize) {
        (self.next_added, self.added_stride) = (first, stride);
    }

    pub fn next_added(&self) -> usize {
        self.next_added
    }

    pub fn added_stride(&self) -> usize {
        self.added_stride
    }

    #[inline]
    pub fn place(&self, stable: Var) -> Place {
        self.entries[stable.index()].place
    }

    pub(super) fn set_place(&mut self, inner: Var, place: Place) {
        self.entries[self.stable_of_inner[inner].index()].place = place;
    }

    #[inline]
    pub fn stable(&self, inner: Lit) -> Lit {
        self.stable_of_inner[inner.var()].lit(inner.is_positive())
    }

    #[inline]
    pub fn public(&self, inner: Lit) -> Lit {
        self.public_of_inner[inner.var()].lit(inner.is_positive())
    }

    pub fn public_of_stable(&self, stable: Lit) -> Lit {
        self.entries[stable.var().index()].public.lit(stable.is_positive())
    }

    /// The user's literal, unless the engine added this variable.
    pub fn user_of_stable(&self, stable: Lit) -> Option<Lit> {
        let public = self.public_of_stable(stable);
        (self.find_user(public.var()) == Some(stable.var())).then_some(public)
    }

    pub(super) fn renumber(&mut self, survivors: &[Var]) {
        self.stable_of_inner.renumber(survivors);
        self.public_of_inner.renumber(survivors);
        Var::range(survivors.len()).for_each(|inner| self.set_place(inner, Place::Inner(inner)));
    }
}
