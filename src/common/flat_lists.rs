//! Many short lists in one array.

use crate::cnf::Cnf;
use crate::common::Budget;

pub struct FlatLists<T> {
    starts: Vec<u32>,
    entries: Vec<T>,
}

impl FlatLists<u32> {
    /// Under the index of each literal, the indices of the clauses that have it.
    pub fn occurrences(cnf: &Cnf, budget: &mut Budget) -> Option<Self> {
        let entries = (cnf.clauses().zip(0..))
            .flat_map(|(clause, index)| clause.iter().map(move |lit| (lit.index(), index)));
        Self::build(2 * cnf.variables(), entries, budget)
    }
}

impl<T: Copy + Default> FlatLists<T> {
    /// Files each entry under its key, which is below `keys`, and keeps their order.
    pub fn build(
        keys: usize,
        keyed: impl Iterator<Item = (usize, T)> + Clone,
        budget: &mut Budget,
    ) -> Option<Self> {
        // Shifted by one place, so that filling a list turns its start into that of the next.
        let mut starts = vec![0u32; keys + 2];
        keyed.clone().try_for_each(|(key, _)| {
            starts[key + 2] += 1;
            (!budget.is_spent()).then_some(())
        })?;
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        budget.spend(total as usize);
        let mut entries = vec![T::default(); total as usize];
        keyed.into_iter().try_for_each(|(key, entry)| {
            entries[starts[key + 1] as usize] = entry;
            starts[key + 1] += 1;
            (!budget.is_spent()).then_some(())
        })?;
        Some(Self { starts, entries })
    }

    /// Each list followed by the one that `other` has for the same key.
    pub fn joined(&self, other: &Self) -> Self {
        let starts = self.starts.iter().zip(&other.starts).map(|(own, other)| own + other).collect();
        let mut entries = Vec::with_capacity(self.entries.len() + other.entries.len());
        for key in 0..self.starts.len() - 1 {
            entries.extend(self.get(key).iter().chain(other.get(key)));
        }
        Self { starts, entries }
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        &self.entries[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
