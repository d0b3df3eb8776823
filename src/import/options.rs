//! The assumptions of an import that a user can change.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, value::StrDeserializer};
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Place};
use crate::scenario::{Roadm, limit};

/// What to assume where the files are silent. A [`Note`](super::Note) names each one that mattered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// A link without a length is this many times the great-circle distance between its ends.
    pub length_factor: f64,
    /// The length of a link that neither the file nor its ends' positions give one.
    pub default_length_km: f64,
    /// What the nodes' positions mean. Absent, it is told from the file.
    pub coordinates: Option<Coordinates>,
    /// The unit of lengths that state none, and of positions in a plane.
    /// Absent, such lengths are in km, and such positions give no lengths.
    pub km_per_unit: Option<f64>,
    /// The longest span where the file places no amplifiers. Absent, it is 100 km, or GNPy's rule for GNPy files.
    pub span_km: Option<f64>,
    /// The noise figure of amplifiers that state none.
    pub noise_figure_db: f64,
    /// The loss of ROADMs that no file describes, which a booster makes up for. 0 leaves them out.
    pub roadm_loss_db: f64,
    /// Plans with real modes in place of formats, and leaves it to the plan to split demands.
    pub transceivers: Option<TransceiverSource>,
    /// The unit of traffic, such as 0.001 for Mb/s. Absent, it is the unit that the file states, or else Gb/s.
    pub gbps_per_unit: Option<f64>,
    /// The most that one carrier takes. Larger traffic is split into several demands, unless there are `transceivers`.
    pub carrier_gbps: f64,
    /// Adds the reverse of each demand whose file lists none.
    pub both_ways: bool,
    /// Generates traffic, in place of any that the files hold.
    pub traffic: Option<Traffic>,
    /// The rate of each generated demand.
    pub traffic_gbps: f64,
    /// How many demands [`Traffic::Random`] draws. Absent, it is four for each node, and 200 at most.
    pub traffic_count: Option<usize>,
    /// Seeds [`Traffic::Random`].
    pub seed: u64,
    /// The encoding of text that is not Unicode, such as `windows-1251`. Absent, it is `windows-1252`.
    pub encoding: Option<String>,
    /// The decimal mark in tables. Absent, it is told from the file.
    pub decimal: Option<Decimal>,
    /// What columns of tables hold, where the files do not tell or mislead. A key is a heading, the
    /// number from 1 of a column that has none, or `matrix` for the values of a matrix. After the
    /// name of a file or sheet and a colon, it holds for that one alone, and may be any column's number.
    pub columns: BTreeMap<String, Meaning>,
    /// What a two-way link is that is also listed from its other end. Absent, it is told from the file.
    pub reverse_links: Option<ReverseLinks>,
    /// The number of the first node in a matrix of lengths that has no labels.
    /// Absent, it is 0, unless the other files count from 1.
    pub first_node: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            // The ratio in the CORONET CONUS network.
            length_factor: 1.2,
            default_length_km: 100.0,
            coordinates: None,
            km_per_unit: None,
            span_km: None,
            // The paper's n_sp of 1.58.
            noise_figure_db: 5.0,
            roadm_loss_db: Roadm::default().loss_db,
            transceivers: None,
            gbps_per_unit: None,
            carrier_gbps: 400.0,
            both_ways: false,
            traffic: None,
            traffic_gbps: 100.0,
            traffic_count: None,
            seed: 0,
            encoding: None,
            decimal: None,
            columns: BTreeMap::new(),
            reverse_links: None,
            first_node: None,
        }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let count = self.traffic_count.map(|count| count as f64);
        for (setting, value, low, high) in [
            (Setting::LengthFactor, Some(self.length_factor), 0.01, 100.0),
            (
                Setting::DefaultLengthKm,
                Some(self.default_length_km),
                1e-3,
                1e5,
            ),
            (Setting::KmPerUnit, self.km_per_unit, 1e-9, 1e6),
            (Setting::SpanKm, self.span_km, 1.0, 400.0),
            (
                Setting::NoiseFigureDb,
                Some(self.noise_figure_db),
                -10.0,
                30.0,
            ),
            (Setting::RoadmLossDb, Some(self.roadm_loss_db), 0.0, 50.0),
            (Setting::GbpsPerUnit, self.gbps_per_unit, 1e-12, 1e6),
            (Setting::CarrierGbps, Some(self.carrier_gbps), 1.0, 1e5),
            (Setting::TrafficGbps, Some(self.traffic_gbps), 0.01, 1e5),
            (
                Setting::FirstNode,
                self.first_node.map(|first| first as f64),
                0.0,
                1e6,
            ),
            (Setting::TrafficCount, count, 1.0, limit::DEMANDS as f64),
        ] {
            if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
                let error = Error::out_of_range(setting.to_string(), value, low, high, "");
                return Err(setting.remedies(error));
            }
        }
        Ok(())
    }
}

/// What the nodes' positions mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Coordinates {
    /// Longitude and latitude.
    Degrees,
    /// Points in a drawing, such as pixels.
    Plane,
}

/// Where a scenario's transceiver modes come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TransceiverSource {
    /// The GNPy equipment files of the import.
    #[serde(rename = "equipment")]
    Equipment,
    /// The built-in catalogue of the OpenROADM MSA.
    #[serde(rename = "openroadm")]
    OpenRoadm,
    /// The built-in catalogue of the OpenZR+ MSA.
    #[serde(rename = "openzr+")]
    OpenZrPlus,
}

/// Traffic to generate, between nodes that a lone channel can connect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Traffic {
    /// Demands between seeded random pairs, which suits a network of any size.
    Random,
    /// One demand from every node to every other.
    AllPairs,
}

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// What it means that a file lists a two-way link from B to A as well as from A to B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ReverseLinks {
    /// It is the other direction of the same fibre pair.
    Direction,
    /// It is a second fibre pair.
    Parallel,
}

/// What a column of a table holds. It prints as its name in flags and JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Meaning {
    /// The node that a link or demand starts at.
    From,
    /// The node that it ends at.
    To,
    /// A link's whole length.
    Length,
    /// The length of each of a link's spans.
    SpanLength,
    /// How many spans a link has.
    Spans,
    /// The fibre's loss in dB/km.
    Attenuation,
    /// A link's whole loss in dB.
    Loss,
    /// The loss of each of a link's spans in dB.
    SpanLoss,
    /// Whether a link has no fibre back.
    OneWay,
    /// Whether a link or demand runs both ways.
    BothWays,
    /// A demand's data rate.
    Rate,
    /// How many such demands or links there are.
    Count,
    /// The unit of the row's rate or length.
    Unit,
    /// The nodes that a demand passes.
    Route,
    /// The name of a node or demand.
    Name,
    /// The identifier of a node or demand.
    Id,
    /// A node's degrees north.
    Latitude,
    /// A node's degrees east.
    Longitude,
    /// A node's position in a drawing, rightwards.
    X,
    /// A node's position in a drawing, downwards.
    Y,
    /// Nothing that the scenario should hold.
    Ignore,
}

impl fmt::Display for Meaning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// The field of [`Options`] that has the same name. It prints as that field's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Setting {
    LengthFactor,
    DefaultLengthKm,
    Coordinates,
    KmPerUnit,
    SpanKm,
    NoiseFigureDb,
    GbpsPerUnit,
    CarrierGbps,
    BothWays,
    Traffic,
    TrafficGbps,
    TrafficCount,
    Seed,
    Encoding,
    Decimal,
    Columns,
    ReverseLinks,
    FirstNode,
    RoadmLossDb,
    Transceivers,
}

impl Setting {
    /// The option that remedies `error`, if one does.
    #[doc(hidden)]
    pub fn for_error(error: &Error) -> Option<Self> {
        let key = StrDeserializer::<de::value::Error>::new(&error.path);
        Self::deserialize(key)
            .ok()
            .filter(|_| error.kind == Some(ErrorKind::NeedsSetting))
    }

    /// An error that this option remedies.
    pub(super) fn error(self, place: impl Into<Place>, message: impl Into<String>) -> Error {
        self.remedies(Error::new(place, message))
    }

    pub(super) fn remedies(self, mut error: Error) -> Error {
        error.path = self.to_string();
        error.of_kind(ErrorKind::NeedsSetting)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}
