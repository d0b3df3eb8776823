//! Real transceivers, whose modes replace the table of formats.

use std::fmt;

use schemars::JsonSchema;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::limit;
use crate::json::is_default;

/// The modes that a scenario's transceivers have.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Transceivers {
    /// Those of a built-in catalogue.
    Catalogue(Catalogue),
    /// Each mode, in any order.
    Modes(#[schemars(length(max = limit::FORMATS))] Vec<TransceiverMode>),
}

/// A built-in list of modes. Files name it, so its modes never change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum Catalogue {
    /// The OpenROADM MSA's optical specification 9.0, from 100 to 800 Gb/s.
    #[serde(rename = "openroadm")]
    OpenRoadm,
    /// The OpenZR+ MSA 3.0, from 100 to 400 Gb/s.
    #[serde(rename = "openzr+")]
    OpenZrPlus,
}

/// One way in which a transceiver can work. OSNRs are in 0.1 nm.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TransceiverMode {
    /// A name that no other mode has.
    pub name: String,
    /// The most traffic that one carrier takes.
    pub gbps: f64,
    /// The width of the signal, which sets its noise.
    pub symbol_rate_gbd: f64,
    /// The least spectrum that it holds.
    pub slot_ghz: f64,
    /// The least OSNR at which it works, before penalties.
    pub osnr_db: f64,
    /// The transmitter's own OSNR, in place of the model's `tx_osnr_db`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tx_osnr_db: Option<f64>,
    /// The price of one transceiver, in any unit. Absent, it is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The mode is barred on a route with more chromatic dispersion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_dispersion_ps_nm: Option<f64>,
    /// The OSNR that dispersion costs, linear between these points and from 0 to the first. The mode
    /// is barred beyond the last.
    #[serde(default, skip_serializing_if = "is_default")]
    pub dispersion_penalties: Vec<DispersionPenalty>,
}

/// A point on a mode's curve of OSNR penalty against chromatic dispersion.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DispersionPenalty {
    /// The dispersion of a whole route.
    pub dispersion_ps_nm: f64,
    /// How much more OSNR the mode needs there.
    pub penalty_db: f64,
}

impl DispersionPenalty {
    /// A point of the curve.
    pub fn new(dispersion_ps_nm: f64, penalty_db: f64) -> Self {
        Self {
            dispersion_ps_nm,
            penalty_db,
        }
    }
}

impl TransceiverMode {
    /// A mode without a transmitter noise, a cost or a dispersion limit of its own.
    pub fn new(
        name: impl Into<String>,
        gbps: f64,
        symbol_rate_gbd: f64,
        slot_ghz: f64,
        osnr_db: f64,
    ) -> Self {
        Self {
            name: name.into(),
            gbps,
            symbol_rate_gbd,
            slot_ghz,
            osnr_db,
            tx_osnr_db: None,
            cost: None,
            max_dispersion_ps_nm: None,
            dispersion_penalties: Vec::new(),
        }
    }
}

impl Transceivers {
    /// The modes, whether listed or from a catalogue.
    pub fn modes(&self) -> &[TransceiverMode] {
        match self {
            Self::Catalogue(catalogue) => catalogue.modes(),
            Self::Modes(modes) => modes,
        }
    }
}

// Derived untagged enums lose the place and cause of an error inside the list.
impl<'de> Deserialize<'de> for Transceivers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NameOrList;

        impl<'de> Visitor<'de> for NameOrList {
            type Value = Transceivers;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str(r#""openroadm", "openzr+", or a list of modes"#)
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Transceivers, E> {
                Catalogue::deserialize(de::value::StrDeserializer::new(name))
                    .map(Transceivers::Catalogue)
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Transceivers, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(items))
                    .map(Transceivers::Modes)
            }
        }

        deserializer.deserialize_any(NameOrList)
    }
}
