//! Traffic, with what is pinned of it and how it is protected.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::json::is_default;

/// Traffic in one direction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = r#"a demand such as {"from": "A", "to": "B", "gbps": 200}"#
)]
#[non_exhaustive]
pub struct Demand {
    /// A label, such as the identifier of an imported request.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// The transmitting node.
    pub from: String,
    /// The receiving node.
    pub to: String,
    /// The data rate in Gb/s.
    pub gbps: f64,
    /// Pins the route: every node from `from` to `to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<Vec<String>>,
    /// Pins the route by the index of each link, which tells parallel links apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<usize>>,
    /// Pins the format or the transceivers' mode, by name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    /// Pins the slot on the fixed grid, counted from 0, where the demand then stays whole. Other
    /// methods ignore it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    /// With the route, the format and `psd_uw_ghz`: the carrier of a channel that is already lit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub center_ghz: Option<f64>,
    /// The lit channel's power spectral density, per polarisation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub psd_uw_ghz: Option<f64>,
    /// Asks for a backup that is always lit too (1+1). A pinned route is the working one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protection: Option<Protection>,
    /// The backup of a protected demand that is already lit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backup: Option<Box<Backup>>,
}

/// What a demand's working and backup routes may not share.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Protection {
    /// A link, in either direction.
    Link,
    /// A link, or a node other than their ends.
    Node,
}

/// A backup channel that is already lit. It needs `route` or `links`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Backup {
    /// Every node from its demand's `from` to its `to`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<Vec<String>>,
    /// The index of each link, which tells parallel links apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<usize>>,
    /// The name of its format, or of its transceivers' mode.
    pub format: String,
    /// Its carrier.
    pub center_ghz: f64,
    /// Its power spectral density, per polarisation.
    pub psd_uw_ghz: f64,
}

impl Demand {
    /// A demand with nothing pinned.
    pub fn new(from: impl Into<String>, to: impl Into<String>, gbps: f64) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            gbps,
            ..Self::default()
        }
    }

    /// Its channel is already lit, and stays as it is.
    pub fn is_lit(&self) -> bool {
        self.center_ghz.is_some()
    }

    /// The lit backup's pins, in the shape of the working channel's.
    pub(crate) fn backup_as_demand(&self) -> Option<Self> {
        let Backup {
            route,
            links,
            format,
            center_ghz,
            psd_uw_ghz,
        } = self.backup.as_deref()?.clone();
        Some(Self {
            route,
            links,
            format: Some(format),
            center_ghz: Some(center_ghz),
            psd_uw_ghz: Some(psd_uw_ghz),
            ..Self::new(&self.from, &self.to, self.gbps)
        })
    }

    pub(crate) fn pins_route(&self) -> bool {
        self.route.is_some() || self.links.is_some()
    }
}
