//! Routes, and the order of channels in frequency.

mod anneal;
mod balance;
mod floor;
mod order;
mod paths;
mod stack;

use crate::physics::Route;
pub(crate) use floor::floor;
pub(crate) use order::{arrange, optimize};
pub(crate) use paths::Paths;
pub(crate) use stack::{Item, Lane, Place};

/// A demand on its route. A list of paths runs from the bottom of the band up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Path {
    /// The demand's index in the scenario.
    pub demand: usize,
    pub route: Route,
}
