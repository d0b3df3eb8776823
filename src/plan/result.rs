//! A plan, as it is returned and saved.

use serde::{Deserialize, Serialize};

use crate::budget::Stop;
use crate::error::Error;
use crate::json;
use crate::physics::GridKind;
use crate::scenario::Scenario;

/// A way to plan a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Formats, carriers and PSDs chosen together: eq. 8.
    #[default]
    Flexible,
    /// One slot of a fixed grid for each channel, with the best worst margin.
    Fixed,
    /// Formats from a table of reach against distance, at one PSD.
    Reach,
}

impl Method {
    /// The grid that the method's plans lie on.
    pub(crate) fn grid(self, scenario: &Scenario) -> GridKind {
        match self {
            Self::Fixed => GridKind::fixed(scenario),
            Self::Flexible | Self::Reach => GridKind::flexible(scenario),
        }
    }
}

/// What is known about a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Valid, and proved to be within the requested gap of the best for its routes and order.
    Optimal,
    /// Valid.
    Feasible,
    /// Proved: the traffic cannot all be served; on the fixed grid, not on the plan's routes and
    /// slots. `blocked` and `warnings` say why.
    Infeasible,
    /// No valid plan was found, and none was ruled out.
    #[default]
    #[serde(other)]
    Unknown,
}

/// A format, carrier and power for each demand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The file format's version.
    #[serde(default = "current_version")]
    pub version: u32,
    /// The method that made it.
    #[serde(default)]
    pub method: Method,
    /// What is known about it.
    #[serde(default)]
    pub status: Status,
    /// From 0 to the top edge of the highest channel, or of the highest slot when there are slots.
    pub spectrum_ghz: f64,
    /// From the bottom edge of the lowest channel to the top edge of the highest.
    #[serde(default)]
    pub edge_to_edge_ghz: f64,
    /// The value of eq. 8. On the fixed grid, the largest ratio of needed SNR to SNR.
    pub objective: Option<f64>,
    /// No plan with these routes and this order has a lower objective.
    pub lower_bound: Option<f64>,
    /// `(objective - lower_bound) / objective`.
    pub gap: Option<f64>,
    /// No valid plan on this grid for the same demands is narrower, whatever its order, its unpinned
    /// routes and its splits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub any_routing_floor_ghz: Option<f64>,
    /// `1 - any_routing_floor_ghz / spectrum_ghz`: the most that any other plan could save.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overall_gap: Option<f64>,
    /// The traffic of all demands.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub offered_gbps: f64,
    /// That of the demands whose channels all have their SNR.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carried_gbps: Option<f64>,
    /// With `limits.enforce_band`: no valid plan on this grid carries more, whatever its order, its
    /// unpinned routes and its splits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carried_ceiling_gbps: Option<f64>,
    /// With slots: the width of the best plan found without them, for the same routes and order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gridless_ghz: Option<f64>,
    /// The smallest `margin_db` of any channel.
    pub worst_margin_db: Option<f64>,
    /// How many channels lack their SNR. Of a solve's plans, only the fixed grid's may have any.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub failing_channels: usize,
    /// How many transceivers it takes: a transmitter and a receiver for each channel.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub transceiver_count: usize,
    /// With `transceivers` in the scenario: their total cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transceiver_cost: Option<f64>,
    /// Where the fixed grid fails or needs empty slots, and split demands would do better.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub if_split: Option<IfSplit>,
    /// How long the solve took.
    #[serde(default)]
    pub seconds: f64,
    /// Why the search ended.
    #[serde(default)]
    pub stop: Stop,
    /// What the reader should know, in sentences.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// In the order of the scenario's demands. A split or protected demand has several, side by side.
    pub channels: Vec<Channel>,
    /// The demands without a channel.
    #[serde(default)]
    pub blocked: Vec<Blocked>,
}

/// A verified plan that would serve every demand if demands could be split.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IfSplit {
    /// The `limits.max_carriers` that it takes.
    pub max_carriers: usize,
    /// Its width.
    pub spectrum_ghz: f64,
}

/// One carrier of a demand.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Channel {
    /// The demand's index in the scenario.
    pub demand: usize,
    /// The traffic that it carries. A demand's only channel carries all, and channels that state
    /// none have equal shares.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub gbps: f64,
    /// What it is to a protected demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// The scenario states it as already lit.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub lit: bool,
    /// The nodes it passes, ends included.
    pub route: Vec<String>,
    /// The index of each link it passes. A file may leave it out unless links are parallel.
    #[serde(default)]
    pub links: Vec<usize>,
    /// The name of its modulation format, or of its transceiver's mode.
    pub format: String,
    /// The carrier, above the bottom of the band.
    pub center_ghz: f64,
    /// The same carrier as an optical frequency.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub frequency_thz: f64,
    /// The symbol rate: a mode's own, or the data rate over the format's efficiency.
    pub bandwidth_ghz: f64,
    /// The width that it holds: its slots, or else its mode's slot or its symbol rate.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub occupied_ghz: f64,
    /// Power spectral density per polarisation.
    pub psd_uw_ghz: f64,
    /// Launch power over both polarisations.
    #[serde(default)]
    pub power_dbm: f64,
    /// The SNR at the receiver, eq. 6.
    pub snr_db: f64,
    /// Signal over all noise in 0.1 nm.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub osnr_db: f64,
    /// Its transmitter's OSNR in 0.1 nm, if the scenario gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tx_osnr_db: Option<f64>,
    /// The SNR above the format's threshold, any penalty and the required margin. Negative fails.
    #[serde(default)]
    pub margin_db: f64,
    /// On a grid: the first slot that the channel holds, counted from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    /// On a grid: how many slots it holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot_count: Option<usize>,
    /// With slots of the ITU: the carrier is 193.1 THz + n × 6.25 GHz (ITU-T G.694.1).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub itu_n: Option<i64>,
    /// With slots of the ITU: the channel holds m × 12.5 GHz.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub itu_m: Option<usize>,
}

/// Which of a protected demand's two routes a channel takes. Both carry all its traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// The first.
    Working,
    /// The one that shares no link or node with it.
    Backup,
}

/// A demand without a channel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Blocked {
    /// The demand's index in the scenario.
    pub demand: usize,
    /// Why it has none.
    #[serde(default)]
    pub reason: String,
}

impl Default for Plan {
    /// A flexible plan without channels.
    fn default() -> Self {
        Self::empty(Method::Flexible)
    }
}

impl Plan {
    pub(crate) fn empty(method: Method) -> Self {
        Self {
            version: json::VERSION,
            method,
            status: Status::Unknown,
            spectrum_ghz: 0.0,
            edge_to_edge_ghz: 0.0,
            objective: None,
            lower_bound: None,
            gap: None,
            any_routing_floor_ghz: None,
            overall_gap: None,
            offered_gbps: 0.0,
            carried_gbps: None,
            carried_ceiling_gbps: None,
            gridless_ghz: None,
            worst_margin_db: None,
            failing_channels: 0,
            transceiver_count: 0,
            transceiver_cost: None,
            if_split: None,
            seconds: 0.0,
            stop: Stop::Finished,
            warnings: Vec::new(),
            channels: Vec::new(),
            blocked: Vec::new(),
        }
    }

    /// Reads a plan file. [`check`](super::check) tells whether the plan is valid.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        json::read("plan", text)
    }

    /// The plan as a file.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// The plan is valid and no demand is blocked.
    pub fn serves_all(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible) && self.blocked.is_empty()
    }

    /// No new channel lies above the lit ones, so the width says nothing of the method.
    #[doc(hidden)]
    pub fn is_topped_by_lit(&self) -> bool {
        let top_ghz = |is_lit: bool| {
            let channels = self.channels.iter().filter(|channel| channel.lit == is_lit);
            crate::math::max(channels.map(Channel::high_ghz))
        };
        self.channels.iter().any(|channel| channel.lit) && top_ghz(true) >= top_ghz(false)
    }
}

impl Channel {
    /// Its role is [`Role::Backup`].
    pub fn is_backup(&self) -> bool {
        self.role == Some(Role::Backup)
    }

    /// It lacks SNR by more than rounding error.
    pub fn fails(&self) -> bool {
        self.margin_db < -1e-6
    }

    /// Its margin is too small for the interference of one more neighbour.
    #[doc(hidden)]
    pub fn has_no_spare_snr(&self) -> bool {
        self.margin_db < 0.01
    }

    /// The frequency of the signal's bottom edge.
    pub fn low_ghz(&self) -> f64 {
        self.center_ghz - self.bandwidth_ghz / 2.0
    }

    /// The frequency of the signal's top edge.
    pub fn high_ghz(&self) -> f64 {
        self.center_ghz + self.bandwidth_ghz / 2.0
    }
}

/// A file that did not state a figure is not written back with a false one.
fn is_zero<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn current_version() -> u32 {
    json::VERSION
}

impl std::fmt::Display for Status {
    /// The status as it is written in files.
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

impl std::fmt::Display for Method {
    /// The method's name in files and flags.
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(formatter)
    }
}
