//! GNPy's files. Their network is a graph of devices, which becomes links of spans between sites.

mod equipment;
mod services;
mod spans;
mod topology;
mod workbook;

pub(super) use equipment::describe as describe_equipment;
pub(super) use workbook::read as read_workbook;

use super::notes::Notes;
use super::parts::{Edge, Graph, Part};
use super::tree::Tree;
use crate::error::Error;

/// Sites, and the devices from one to the next.
#[derive(Default)]
pub(super) struct Plant {
    pub graph: Graph,
    /// The devices along each of the graph's edges.
    lines: Vec<Vec<Device>>,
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
    attenuator_db: f64,
    /// At the input and at the output. Absent, the equipment's.
    connectors_db: [Option<f64>; 2],
    /// The position in km and the loss in dB of each lumped loss.
    lumps: Vec<(f64, f64)>,
    /// Where the fibre differs from its variety.
    glass: equipment::Glass,
}

#[derive(Clone, Default)]
struct Amplifier {
    variety: Option<String>,
    gain_db: Option<f64>,
    attenuator_db: f64,
}

/// GNPy's attenuation where a workbook leaves it out.
const ATTENUATION_DB_KM: f64 = 0.2;
/// GNPy's loss of a joint that states none.
const FUSED_LOSS_DB: f64 = 1.0;

impl Plant {
    fn add_line(
        &mut self,
        place: String,
        ends: [usize; 2],
        devices: Vec<Device>,
    ) -> Result<(), Error> {
        self.lines.push(devices);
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
            parts.push(Part::Plant(topology::read(content, notes)?));
        }
        // A scenario has a `fiber` too, but never as a list.
        if has(&["Edfa", "Transceiver", "SI"])
            || matches!(content.get("Fiber"), Tree::List(_)) && !has(&["nodes"])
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
            "nf_fit_coeff",
        ]);
    }
    Ok((is_gnpy || !parts.is_empty()).then_some(parts))
}

/// The value at the plan's frequency of a table in Hz, linear between its points and level beyond them.
fn at_carrier(mut table: Vec<(f64, f64)>) -> Option<f64> {
    let carrier_hz = crate::scenario::Model::default().frequency_thz * 1e12;
    table.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (below, above) = table.split_at(table.partition_point(|point| point.0 < carrier_hz));
    match (below.last(), above.first()) {
        (Some(low), Some(high)) => {
            Some(low.1 + (high.1 - low.1) * (carrier_hz - low.0) / (high.0 - low.0))
        }
        (low, high) => low.or(high).map(|point| point.1),
    }
}

/// A number, or a table over frequency in any of GNPy's three spellings.
fn tabulated(
    params: &Tree,
    key: &str,
    place: &str,
    notes: &mut Notes,
) -> Result<Option<f64>, Error> {
    let (table_key, value_key) = (format!("{key}_per_frequency"), format!("{key}_value"));
    let found = if params.has(&table_key) {
        params.get(&table_key)
    } else {
        params.get(key)
    };
    let value_key = |tree: &Tree| {
        tree.first_key(&[&value_key, "value", key])
            .unwrap_or("value")
            .to_owned()
    };
    let number = |tree: &Tree| {
        tree.as_number(key, place)?
            .ok_or_else(|| tree.no_number(key, place))
    };
    let point = |(frequency, value): (&Tree, &Tree)| Ok((number(frequency)?, number(value)?));
    let table: Result<Vec<_>, Error> = match found {
        Tree::List(rows) => rows
            .iter()
            .map(|row| point((row.get("frequency"), row.get(&value_key(row)))))
            .collect(),
        Tree::Map(_) => found
            .get("frequency")
            .items()
            .iter()
            .zip(found.get(&value_key(found)).items())
            .map(point)
            .collect(),
        _ => return found.as_number(key, place),
    };
    notes
        .assumed(
            None,
            "what varies with frequency has its value at 193.55 THz",
        )
        .about(key);
    at_carrier(table?)
        .map(Some)
        .ok_or_else(|| found.no_number(key, place))
}
