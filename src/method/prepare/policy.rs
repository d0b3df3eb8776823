//! What makes a method flexible, fixed or reach: the modes and PSDs that it may give a lightpath.

use super::reach_table::ReachTable;
use super::slots::fitting;
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network};

#[derive(Clone, Copy)]
pub(in crate::method) enum Policy {
    /// Any mode that works alone, at any PSD.
    Flexible,
    /// The same of the modes that fit one slot.
    Fixed,
    /// Any mode that fits one slot, for the plan that shows what fails.
    FixedWithShortfall,
    /// The table's mode, at its PSD.
    Reach(ReachTable),
}

impl Policy {
    pub fn modes(&self, network: &Network, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
        match self {
            Self::Flexible => Mode::workable(
                network,
                carrier,
                route,
                GridKind::flexible(network.scenario),
            ),
            Self::Fixed => {
                let mut modes = fitting(network, carrier, route);
                modes.retain(|mode| mode.can_work(network.max_psd()));
                modes
            }
            Self::FixedWithShortfall => fitting(network, carrier, route),
            Self::Reach(table) => table.look_up(network, carrier, route).into_iter().collect(),
        }
    }

    pub fn common_psd(&self) -> Option<f64> {
        match self {
            Self::Reach(table) => Some(table.psd_uw_ghz),
            _ => None,
        }
    }
}
