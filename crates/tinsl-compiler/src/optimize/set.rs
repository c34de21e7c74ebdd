//! Sets of ids, as bits.

use std::fmt;
use std::marker::PhantomData;

use crate::arena::Id;

/// A set of ids from one arena.
pub(crate) struct IdSet<T>(Vec<u64>, PhantomData<fn() -> T>);

impl<T> IdSet<T> {
    pub fn contains(&self, id: Id<T>) -> bool {
        self.word(id.index() / 64) >> (id.index() % 64) & 1 == 1
    }

    pub fn insert(&mut self, id: Id<T>) {
        self.grow(id.index() / 64 + 1);
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
    }

    pub fn remove(&mut self, id: Id<T>) {
        if let Some(word) = self.0.get_mut(id.index() / 64) {
            *word &= !(1 << (id.index() % 64));
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        self.grow(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// The ids that are here and not in `other`, in order.
    pub fn without(&self, other: &Self) -> Vec<Id<T>> {
        let mut ids = Vec::new();
        for (index, word) in self.0.iter().enumerate() {
            let mut bits = word & !other.word(index);
            while bits != 0 {
                ids.push(Id::new(index * 64 + bits.trailing_zeros() as usize));
                bits &= bits - 1;
            }
        }
        ids
    }

    pub fn ids(&self) -> Vec<Id<T>> {
        self.without(&Self::default())
    }

    fn word(&self, index: usize) -> u64 {
        if index < self.0.len() { self.0[index] } else { 0 }
    }

    fn grow(&mut self, words: usize) {
        if self.0.len() < words {
            self.0.resize(words, 0);
        }
    }
}

impl<T> Default for IdSet<T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T> Clone for IdSet<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T> PartialEq for IdSet<T> {
    fn eq(&self, other: &Self) -> bool {
        (0..self.0.len().max(other.0.len())).all(|index| self.word(index) == other.word(index))
    }
}

impl<T> fmt::Debug for IdSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.ids()).finish()
    }
}
