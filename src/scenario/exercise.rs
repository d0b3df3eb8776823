//! A task that goes with a scenario.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::limit;
use crate::json::is_default;

/// A task for students, who plan the scenario by hand. The solver takes no notice of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Exercise {
    /// What to do, in plain text.
    #[schemars(length(max = limit::TEXT_CHARS))]
    pub text: String,
    /// The width that a valid plan should not exceed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_ghz: Option<f64>,
    /// The traffic that a plan should carry. With it, a valid plan may leave demands out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_gbps: Option<f64>,
    /// The number of transceivers that a valid plan should not exceed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_transceivers: Option<usize>,
    /// The by-hand plan that students start from, in the text of a link's `hand`. An empty one is an empty spectrum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// The page leaves out the solver's plan. Anyone who has the scenario can still solve it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hide_solution: bool,
}
