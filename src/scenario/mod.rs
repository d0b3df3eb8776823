//! What the user states: the network, its traffic and the model's parameters.

mod catalogues;
mod demand;
pub(crate) mod doubts;
mod exercise;
pub mod generate;
mod network;
mod presets;
mod ranges;
mod reserved;
mod schema;
mod settings;
mod transceivers;
mod validate;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::json::{self, is_default};
pub use demand::{Backup, Demand, Protection};
pub use exercise::Exercise;
pub use network::{Link, LinkFiber, Node, Span, Spans};
pub use presets::Preset;
pub use reserved::{Reserved, ReservedRange};
pub use settings::{Fiber, Format, Grid, Limits, Model, Ordering, Roadm, Weights};
pub use transceivers::{Catalogue, DispersionPenalty, TransceiverMode, Transceivers};

/// The largest input that is accepted.
pub mod limit {
    pub use crate::limits::*;
}

/// A network with its traffic and the parameters to plan it under.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// Where an editor finds the JSON Schema. Gridless only keeps it.
    #[serde(rename = "$schema", default, skip_serializing_if = "is_default")]
    pub schema: String,
    /// The file format's version.
    #[serde(default = "current_version")]
    pub version: u32,
    /// A title.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    /// Where the network's facts come from, and who to credit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: String,
    /// A task for students.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exercise: Option<Exercise>,
    /// The fibre of every link that does not state its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fiber: Fiber,
    /// The ROADM and booster at the start of every fibre whose link does not state its own. Absent,
    /// nodes lose nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roadm: Option<Roadm>,
    /// Which effects the noise model includes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub model: Model,
    /// What every plan must respect.
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: Limits,
    /// What a plan is judged by.
    #[serde(default, skip_serializing_if = "is_default")]
    pub weights: Weights,
    /// The slots of the flexible and the fixed grid.
    #[serde(default, skip_serializing_if = "is_default")]
    pub grid: Grid,
    /// The modulation formats to choose from, in any order.
    #[serde(default = "Format::standard", skip_serializing_if = "is_standard")]
    #[schemars(length(max = limit::FORMATS))]
    pub formats: Vec<Format>,
    /// Real transceivers, whose modes replace `formats`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transceivers: Option<Transceivers>,
    /// How channels are ordered in frequency.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordering: Ordering,
    /// Seeds every random choice of the search.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seed: u64,
    /// The sites.
    #[schemars(length(max = limit::NODES))]
    pub nodes: Vec<Node>,
    /// The fibre pairs between sites.
    #[schemars(length(max = limit::LINKS))]
    pub links: Vec<Link>,
    /// The traffic.
    #[schemars(length(max = limit::DEMANDS))]
    pub demands: Vec<Demand>,
}

impl Default for Scenario {
    /// An empty network with the paper's parameters.
    fn default() -> Self {
        Self {
            schema: String::new(),
            version: json::VERSION,
            name: String::new(),
            source: String::new(),
            exercise: None,
            fiber: Fiber::default(),
            roadm: None,
            model: Model::default(),
            limits: Limits::default(),
            weights: Weights::default(),
            grid: Grid::default(),
            formats: Format::standard(),
            transceivers: None,
            ordering: Ordering::default(),
            seed: 0,
            nodes: Vec::new(),
            links: Vec::new(),
            demands: Vec::new(),
        }
    }
}

impl Scenario {
    /// Reads and validates a scenario file.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let scenario: Self = json::read_checked("scenario", text, validate::check_lists)?;
        scenario.validate()?;
        Ok(scenario)
    }

    /// The scenario as a file, without the settings that are at their defaults.
    pub fn to_json(&self) -> String {
        json::write(self)
    }

    /// The names of what a channel may be: the transceivers' modes if there are any, else the formats.
    pub fn format_names(&self) -> Vec<&str> {
        match &self.transceivers {
            Some(transceivers) => transceivers
                .modes()
                .iter()
                .map(|mode| mode.name.as_str())
                .collect(),
            None => self
                .formats
                .iter()
                .map(|format| format.name.as_str())
                .collect(),
        }
    }

    /// One for each demand, and one more for each backup.
    pub(crate) fn lightpath_count(&self) -> usize {
        let protected = self
            .demands
            .iter()
            .filter(|demand| demand.protection.is_some());
        self.demands.len() + protected.count()
    }

    /// It has a hard band, a reserved range, a lit channel or a protected demand.
    #[doc(hidden)]
    pub fn is_constrained(&self) -> bool {
        let is_special = |demand: &Demand| demand.is_lit() || demand.protection.is_some();
        self.limits.enforce_band
            || !self.limits.reserved.is_empty()
            || self.demands.iter().any(is_special)
    }

    /// The first thing that is wrong with the scenario, if any.
    pub fn validate(&self) -> Result<(), Error> {
        validate::errors(self, 1).pop().map_or(Ok(()), Err)
    }

    /// What is wrong with the scenario, so that a form can mark several fields. A long list is cut.
    pub fn errors(&self) -> Vec<Error> {
        // Enough to fill a form with marks; each suggestion costs a pass over all names.
        validate::errors(self, 20)
    }
}

fn current_version() -> u32 {
    json::VERSION
}

fn is_standard(formats: &[Format]) -> bool {
    formats == Format::standard()
}
