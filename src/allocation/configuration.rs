//! The ways to carry one demand.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::physics::{FiberId, Lightpath, Mode, Route};

/// A lightpath in one mode.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Member {
    pub lightpath: Lightpath,
    pub mode: Mode,
    /// The most line noise that leaves it its SNR.
    pub(super) tolerable: f64,
}

impl Member {
    pub fn new(lightpath: Lightpath, mode: Mode) -> Self {
        Self {
            lightpath,
            mode,
            tolerable: mode.tolerable_line_noise(1.0),
        }
    }

    pub fn demand(&self) -> usize {
        self.lightpath.carrier.demand
    }

    pub fn occupied_ghz(&self) -> f64 {
        self.mode.occupied_ghz
    }

    /// The most interference that leaves it its SNR at `psd`.
    pub(super) fn most_xci(&self, psd: f64) -> f64 {
        self.tolerable - self.mode.noise.at(psd).line()
    }
}

/// All the lightpaths of one demand, with their routes and modes.
pub(crate) struct Configuration {
    pub members: Vec<Arc<Member>>,
    /// What it is expected to take from other demands, as the Gb/s that could be carried with that.
    pub cost: f64,
}

impl Configuration {
    /// The sum over its members.
    pub fn occupied_ghz(&self) -> f64 {
        self.members
            .iter()
            .map(|member| member.occupied_ghz())
            .sum()
    }

    pub fn demand(&self) -> usize {
        self.members[0].demand()
    }

    /// The fibres that its members pass, each as often as it is passed.
    pub fn fibers(&self) -> impl Iterator<Item = FiberId> {
        let members = self.members.iter();
        members.flat_map(|member| member.lightpath.route.iter().copied())
    }

    /// Whether it is `other`, whatever its cost.
    pub fn has_members_of(&self, other: &Self) -> bool {
        let mut pairs = self.members.iter().zip(&other.members);
        self.members.len() == other.members.len() && pairs.all(|(a, b)| Arc::ptr_eq(a, b))
    }

    /// Whether it takes the same routes as `other`, however it is split over them.
    pub fn is_routed_like(&self, other: &Self) -> bool {
        let is_within = |some: &Self, all: &Self| {
            let takes = |route: &Route| all.members.iter().any(|it| it.lightpath.route == *route);
            some.members.iter().all(|it| takes(&it.lightpath.route))
        };
        is_within(self, other) && is_within(other, self)
    }
}

/// A demand's configurations, from the cheapest up. Never empty.
#[derive(Clone)]
pub(crate) struct Choices {
    pub demand: usize,
    pub gbps: f64,
    pub configurations: Vec<Arc<Configuration>>,
}
