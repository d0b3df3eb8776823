//! GNPy's files. Their network is a graph of devices, which becomes links of spans between sites.
//!
//! `topology` and `workbook` read a [`Plant`], and `equipment` a library. `network` then takes each
//! line through `placement`, `design` and `spans`.

mod brief;
mod design;
mod equipment;
mod frequency;
mod glass;
mod keys;
mod modes;
mod network;
mod noise_figure;
mod placement;
mod roadm;
mod selection;
mod services;
mod settings;
mod spans;
mod topology;
mod varieties;
mod workbook;

pub(super) use equipment::describe as describe_equipment;
pub(super) use modes::read as read_modes;
pub(super) use workbook::read as read_workbook;

use super::notes::Notes;
use super::parts::{Edge, Graph, Part};
use super::tree::Tree;
use crate::error::Error;

/// Sites, and the devices from one to the next.
#[derive(Default)]
struct Plant {
    graph: Graph,
    /// One for each of the graph's edges.
    lines: Vec<Line>,
    /// One for each of the graph's sites, and none for a transceiver alone.
    roadms: Vec<Option<roadm::Roadm>>,
}

#[derive(Default)]
struct Line {
    devices: Vec<Device>,
    /// The uid of the first of them.
    first_uid: String,
    /// Whether it starts, and whether it ends, at a transceiver and not at a ROADM.
    is_direct: [bool; 2],
}

#[derive(Clone)]
enum Device {
    Fiber(Box<Fiber>),
    Amplifier(Amplifier),
    /// A passive joint, after which no amplifier is added.
    Fused {
        loss_db: f64,
    },
}

#[derive(Clone, Default)]
struct Fiber {
    variety: Option<String>,
    length_km: f64,
    attenuation_db_km: f64,
    /// In place of that one number.
    attenuation_curve: Option<frequency::Curve>,
    attenuator_db: f64,
    /// At the input and at the output. Absent, the equipment's.
    connectors_db: [Option<f64>; 2],
    /// The position in km and the loss in dB of each lumped loss.
    lumps: Vec<(f64, f64)>,
    /// Where the fibre differs from its variety.
    glass: glass::Glass,
}

#[derive(Clone, Default)]
struct Amplifier {
    variety: Option<String>,
    /// What a design may pick where there is no variety.
    shortlist: varieties::Shortlist,
    gain_db: Option<f64>,
    /// Its output above the reference power, before the attenuator there.
    offset_db: Option<f64>,
    /// At its input.
    attenuator_db: f64,
    output_attenuator_db: Option<f64>,
    /// If it is multi-band, the parts that it lists.
    bands: Option<Vec<Amplifier>>,
}

/// GNPy's attenuation where a workbook leaves it out.
const ATTENUATION_DB_KM: f64 = 0.2;
/// GNPy's loss of a joint that states none.
const FUSED_LOSS_DB: f64 = 1.0;
/// Stands for no noise, in GNPy and in a scenario.
const NOISELESS_OSNR_DB: f64 = 100.0;

impl From<Vec<Device>> for Line {
    /// A line between two ROADMs.
    fn from(devices: Vec<Device>) -> Self {
        Self {
            devices,
            ..Self::default()
        }
    }
}

impl Plant {
    fn add_line(
        &mut self,
        place: String,
        ends: [usize; 2],
        line: impl Into<Line>,
    ) -> Result<(), Error> {
        self.lines.push(line.into());
        let mut edge = Edge::new(place, ends);
        edge.link.one_way = true;
        self.graph.add_edge(edge)
    }
}

/// What `file` holds, if it is one of GNPy's: plain, under a YANG module's key, or several in a bundle.
pub(super) fn read_json(file: &Tree, notes: &mut Notes) -> Result<Option<Vec<Part>>, Error> {
    let bundle = if file.has("api") {
        file.get("api")
    } else {
        file
    };
    let wrapped = ["topology", "equipment", "services"].map(|key| bundle.get(key));
    let mut parts = Vec::new();
    let mut is_gnpy = false;
    for content in [bundle].into_iter().chain(wrapped) {
        let has = |keys: &[&str]| content.first_key(keys).is_some();
        if has(&["elements"]) {
            parts.push(Part::Plant(Box::new(topology::read(content, notes)?)));
        }
        // A scenario has a `fiber` and a `roadm` too, but never as lists.
        let is_list = |key: &&str| matches!(content.get(key), Tree::List(_));
        if has(&["Edfa", "Transceiver", "SI"])
            || equipment::is_fit(content)
            || ["Fiber", "Roadm", "Span"].iter().any(is_list) && !has(&["nodes"])
        {
            parts.push(Part::Equipment(content.clone()));
        }
        if has(&["path-request"]) {
            parts.extend(services::read(content, notes)?.into_part());
        }
        is_gnpy |= has(&[
            "path-request",
            "spectrum",
            "sim-params",
            "raman_params",
            "nli_params",
        ]);
    }
    Ok((is_gnpy || !parts.is_empty()).then_some(parts))
}

/// A level or a loss without the last digits that arithmetic leaves.
fn to_places(db: f64) -> f64 {
    // Adding 0 turns −0 into 0.
    (db * 1e4).round() / 1e4 + 0.0
}
