//! Routes, and the order of lightpaths in frequency. Spectrum is counted in whole cells here, and
//! noise is the caller's concern.

mod balance;
mod compress;
mod floor;
mod occupancy;
mod order;
mod shortest;

pub(crate) use floor::{Load, floor};
pub(crate) use occupancy::{Candidate, Placement, Routable};
pub(crate) use order::{arrange, optimize};
pub(crate) use shortest::RouteTree;
