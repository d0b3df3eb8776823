//! Routes, and the order of lightpaths in frequency. The master chooses routes without an order. The
//! annealers find an order, counting spectrum in whole cells and leaving noise to their caller.

mod balance;
mod compress;
mod disjoint;
mod master;
mod occupancy;
mod order;
mod shortest;

pub(crate) use compress::Goal;
pub(crate) use disjoint::{Bottleneck, Disjoint};
pub(crate) use master::{Guide, GuidedRoute, Master, Served};
pub(crate) use occupancy::{Candidate, Placement, Routable};
pub(crate) use order::{arrange, optimize};
pub(crate) use shortest::{RouteTree, length_km};
