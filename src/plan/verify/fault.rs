//! What can be wrong with a plan.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A way in which a plan breaks its scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// The rule that is broken.
    pub kind: FaultKind,
    /// The demands involved: one, two, or none for the plan as a whole.
    pub demands: Vec<usize>,
    /// What is wrong, in words.
    pub message: String,
}

/// The rule that a [`Fault`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A demand is neither served whole nor blocked, or has too many carriers.
    Coverage,
    /// A route has the wrong ends or a loop.
    Route,
    /// A pinned route, format or slot was changed, or a lit channel, or a PSD is not the common one.
    Pin,
    /// A PSD is above the limit, or a channel reaches below 0 GHz or above a hard band.
    Range,
    /// A channel is off its grid.
    Grid,
    /// Two channels on one fibre overlap, share a slot or lack their guard band.
    Overlap,
    /// Two channels break the given order.
    Order,
    /// A channel lacks SNR.
    Snr,
    /// A figure that the plan states is not what the model gives.
    Figure,
    /// A transceiver's mode does not take the channel's rate or its route's dispersion.
    Mode,
    /// The channels on a fibre need more power than an amplifier has.
    Power,
    /// A channel touches a reserved range.
    Reserved,
    /// A protected demand lacks its backup, or one cut could take both.
    Protection,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.demands[..] {
            [demand] => write!(formatter, "demand {demand}: {}", self.message),
            [first, second] if first == second => write!(
                formatter,
                "two carriers of demand {first}: {}",
                self.message
            ),
            [first, second] => write!(formatter, "demands {first} and {second}: {}", self.message),
            _ => formatter.write_str(&self.message),
        }
    }
}

pub(super) fn fault(kind: FaultKind, demands: &[usize], message: impl Into<String>) -> Fault {
    Fault {
        kind,
        demands: demands.to_vec(),
        message: message.into(),
    }
}
