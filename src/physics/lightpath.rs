//! A demand is traffic, and a lightpath is one carrier of it on one route.

use super::Route;

/// The traffic that one pair of transceivers carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Carrier {
    /// The demand's index in the scenario.
    pub demand: usize,
    pub gbps: f64,
}

/// A carrier on its route. Once it has a mode, a frequency and a PSD, it is a channel of a plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lightpath {
    pub carrier: Carrier,
    pub route: Route,
}
