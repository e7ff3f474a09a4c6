//! Dense numbers for the variables of a proof, whose own numbers may be far apart.

use rustc_hash::FxHashMap;

use crate::cnf::{Cnf, Lit, Var};

/// The direct table may have this many places for each variable, and for some to start with.
const PLACES_PER_VARIABLE: usize = 8;
const SPARE_VARIABLES: usize = 1 << 14;

#[derive(Default)]
pub struct Variables {
    /// This many keep their numbers, which saves a look-up for nearly every literal. The tables are for
    /// the others, and count from there.
    kept: usize,
    near: Vec<Option<Var>>,
    far: FxHashMap<Var, Var>,
    public_of_inner: Vec<Var>,
}

impl Variables {
    /// For a proof of `cnf`.
    pub fn of(cnf: &Cnf) -> Self {
        let is_dense = cnf.variables() <= cnf.literals().len();
        Self { kept: if is_dense { cnf.variables() } else { 0 }, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.kept + self.public_of_inner.len()
    }

    /// Makes `inner` the clause in dense numbers. A new variable gets the next one.
    #[inline]
    pub fn translate(&mut self, clause: &[Lit], inner: &mut Vec<Lit>) {
        let (kept, mut has_others) = (self.kept, false);
        inner.clear();
        inner.extend(clause.iter().inspect(|lit| has_others |= lit.var().index() >= kept));
        if has_others {
            inner.iter_mut().for_each(|lit| *lit = self.inner(lit.var()).lit(lit.is_positive()));
        }
    }

    #[inline]
    fn inner(&mut self, public: Var) -> Var {
        let Some(place) = public.index().checked_sub(self.kept) else { return public };
        self.near.get(place).copied().flatten().unwrap_or_else(|| self.find_or_add(public, place))
    }

    fn find_or_add(&mut self, public: Var, place: usize) -> Var {
        let known = self.far.get(&public).copied();
        let inner = known.unwrap_or_else(|| {
            self.public_of_inner.push(public);
            Var::from_index(self.len() - 1)
        });
        if place < PLACES_PER_VARIABLE * (self.len() + SPARE_VARIABLES) {
            self.near.resize(self.near.len().max(place + 1), None);
            self.near[place] = Some(inner);
        } else if known.is_none() {
            self.far.insert(public, inner);
        }
        inner
    }

    pub fn public(&self, inner: Lit) -> Lit {
        let place = inner.var().index().checked_sub(self.kept);
        place.map_or(inner, |place| self.public_of_inner[place].lit(inner.is_positive()))
    }
}
