//! What a problem shares with its components.

use super::objective::Objective;
use crate::physics::{GridKind, Network};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub objective: Objective,
    pub grid: GridKind,
    pub max_psd: f64,
    /// That of every channel which is not lit, if they must have one.
    pub common_psd: Option<f64>,
    /// Some fibre's total power is limited.
    pub limits_power: bool,
}

impl Rules {
    pub fn new(network: &Network, grid: GridKind) -> Self {
        Self {
            objective: Objective::bounded(network.scenario, grid),
            grid,
            max_psd: network.max_psd(),
            common_psd: None,
            limits_power: network
                .fibers()
                .any(|id| network.fiber(id).max_power_mw.is_finite()),
        }
    }
}
