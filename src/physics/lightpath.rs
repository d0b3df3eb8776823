//! A demand is traffic, and a lightpath is one carrier of it on one route.

use serde::{Deserialize, Serialize};

use super::Route;

/// The traffic that one pair of transceivers carries.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Carrier {
    /// The demand's index in the scenario.
    pub demand: usize,
    pub is_backup: bool,
    pub gbps: f64,
}

impl Carrier {
    /// The one carrier of a demand that is not split.
    pub fn whole(demand: usize, gbps: f64) -> Self {
        Self {
            demand,
            is_backup: false,
            gbps,
        }
    }

    pub fn as_backup(self) -> Self {
        Self {
            is_backup: true,
            ..self
        }
    }

    /// One of `count` equal parts of it.
    pub fn part(self, count: usize) -> Self {
        Self {
            gbps: self.gbps / count as f64,
            ..self
        }
    }
}

/// A carrier on its route. Once it has a mode, a frequency and a PSD, it is a channel of a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lightpath {
    pub carrier: Carrier,
    pub route: Route,
}
