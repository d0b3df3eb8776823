//! Routes: the shortest, disjoint pairs, and the master, which chooses routes and modes without an order.

mod disjoint;
mod master;
mod shortest;

pub(crate) use disjoint::{Bottleneck, Disjoint};
pub(crate) use master::{Guide, Master, Served};
pub(crate) use shortest::{RouteTree, length_km, shortest_routes};
