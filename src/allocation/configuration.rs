//! The ways to carry one demand.

use std::rc::Rc;

use crate::physics::{Lightpath, Mode};

/// A lightpath in one mode.
#[derive(Clone)]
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
    pub members: Vec<Rc<Member>>,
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
        self.members[0].lightpath.carrier.demand
    }
}

/// A demand's configurations, from the cheapest up. Never empty.
pub(crate) struct Choices {
    pub demand: usize,
    pub gbps: f64,
    pub configurations: Vec<Rc<Configuration>>,
}
