//! The built-in scenarios.

mod backbones;

use super::generate::{all_pairs, ring, tandem};
use super::{Demand, Ordering, Scenario};
use crate::error::{Error, quote, suggest};

/// A built-in scenario.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// Its name in links and on the command line.
    pub name: &'static str,
    /// Its name for people.
    pub title: &'static str,
    build: fn() -> Scenario,
}

const PRESETS: &[Preset] = &[
    Preset {
        name: "chain-6",
        title: "Chain, 6 spans (Fig. 4)",
        build: chain_6,
    },
    Preset {
        name: "chain-6-fixed",
        title: "Chain, 6 spans, pinned formats (Fig. 3)",
        build: chain_6_pinned,
    },
    Preset {
        name: "chain-6-sci",
        title: "Chain, 6 spans, with SCI",
        build: chain_6_sci,
    },
    Preset {
        name: "chain-20",
        title: "Chain, 20 spans",
        build: || tandem(20, 400.0, 6),
    },
    Preset {
        name: "chain-38",
        title: "Chain, 38 spans (Fig. 7a)",
        build: || tandem(38, 400.0, 6),
    },
    Preset {
        name: "chain-43",
        title: "Chain, 43 spans (Fig. 7b)",
        build: || tandem(43, 200.0, 6),
    },
    Preset {
        name: "ring-5",
        title: "Ring of 5",
        build: || paper_ring(5),
    },
    Preset {
        name: "ring-7",
        title: "Ring of 7",
        build: || paper_ring(7),
    },
    Preset {
        name: "ring-11",
        title: "Ring of 11",
        build: || paper_ring(11),
    },
    Preset {
        name: "ring-20",
        title: "Ring of 20",
        build: || paper_ring(20),
    },
    Preset {
        name: "cost239",
        title: "COST239, 11 European cities",
        build: backbones::cost239,
    },
    Preset {
        name: "nsfnet",
        title: "NSFNET, 14 nodes",
        build: backbones::nsfnet,
    },
    Preset {
        name: "coronet-conus",
        title: "CORONET CONUS, 75 US cities",
        build: backbones::coronet_conus,
    },
    Preset {
        name: "nsfnet-openroadm",
        title: "NSFNET with ROADMs and OpenROADM modes",
        build: backbones::nsfnet_openroadm,
    },
    Preset {
        name: "coronet-conus-openzr",
        title: "CORONET CONUS with ROADMs and OpenZR+ modes",
        build: backbones::coronet_conus_openzr,
    },
    Preset {
        name: "germany-800g",
        title: "German backbone, 100 to 800 Gb/s",
        build: backbones::germany,
    },
    Preset {
        name: "metro-800g",
        title: "Metro ring, 100 to 800 Gb/s",
        build: backbones::metro_ring,
    },
];

impl Preset {
    /// Every preset, simplest first.
    pub fn all() -> &'static [Self] {
        PRESETS
    }

    /// The preset called `name`.
    pub fn named(name: &str) -> Result<Self, Error> {
        PRESETS
            .iter()
            .copied()
            .find(|preset| preset.name == name)
            .ok_or_else(|| {
                let remedy = suggest(name, PRESETS.iter().map(|preset| preset.name));
                Error::new("preset", format!("none is named {}; {remedy}", quote(name)))
            })
    }

    /// Builds the scenario.
    pub fn scenario(&self) -> Scenario {
        Scenario {
            name: self.title.to_owned(),
            ..(self.build)()
        }
    }
}

/// The traffic of Figs. 3 and 4.
fn chain_6() -> Scenario {
    let groups = [
        ("A", "C", 200.0, 6),
        ("A", "B", 250.0, 5),
        ("B", "C", 250.0, 5),
    ];
    let demands = groups
        .iter()
        .flat_map(|&(from, to, gbps, count)| vec![Demand::new(from, to, gbps); count]);
    Scenario {
        demands: demands.collect(),
        ..tandem(6, 0.0, 0)
    }
}

fn chain_6_pinned() -> Scenario {
    let mut scenario = chain_6();
    for demand in &mut scenario.demands {
        let is_long = (demand.from.as_str(), demand.to.as_str()) == ("A", "C");
        demand.format = Some(if is_long { "PM-16QAM" } else { "PM-32QAM" }.to_owned());
    }
    scenario
}

fn chain_6_sci() -> Scenario {
    let mut scenario = chain_6();
    scenario.model.sci = true;
    scenario
}

/// Section V-B: two spans a link, and 100 Gb/s between all pairs.
fn paper_ring(count: usize) -> Scenario {
    let ring = ring(count, 2);
    Scenario {
        demands: all_pairs(&ring.nodes, 100.0),
        ordering: Ordering::Optimize,
        ..ring
    }
}
