//! Fibres by number, and routes over them.

use std::ops::{Deref, Index, IndexMut};

use serde::{Deserialize, Serialize};

/// One direction of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct FiberId(usize);

/// The fibres that a lightpath passes, in order.
pub(crate) type Route = Vec<FiberId>;

impl FiberId {
    /// The fibre of a link that runs from its `from` to its `to`.
    pub fn forward(link: usize) -> Self {
        Self(2 * link)
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The link's index in the scenario.
    pub fn link(self) -> usize {
        self.0 / 2
    }
}

/// A value for each direction of each link, whether or not a fibre runs that way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PerFiber<T>(Vec<T>);

impl<T> PerFiber<T> {
    pub fn filled(link_count: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; 2 * link_count])
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> PerFiber<U> {
        PerFiber(self.0.iter().map(convert).collect())
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }
}

impl<T> Deref for PerFiber<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> Index<FiberId> for PerFiber<T> {
    type Output = T;

    fn index(&self, id: FiberId) -> &T {
        &self.0[id.0]
    }
}

impl<T> IndexMut<FiberId> for PerFiber<T> {
    fn index_mut(&mut self, id: FiberId) -> &mut T {
        &mut self.0[id.0]
    }
}
