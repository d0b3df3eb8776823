//! What a caller asks of a solve, and what it hears while the solve runs.

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::Error;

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

/// How to solve, and for how long.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The planning method.
    pub method: Method,
    /// Stop once the objective is proved to be within this fraction of the best.
    pub gap: f64,
    /// The budget of work, as a multiple of the default. Work is counted and not timed, so the
    /// plan is the same on every run. Absent, it is 1, or without end when there is a time limit.
    pub effort: Option<f64>,
    /// Stop after this long. The plan then depends on the machine.
    pub time_limit_seconds: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Flexible,
            gap: 0.01,
            effort: None,
            time_limit_seconds: None,
        }
    }
}

impl Options {
    /// The default options for `method`.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            ..Self::default()
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if !(0.0..1.0).contains(&self.gap) {
            return Err(Error::new(
                "gap",
                format!(
                    "is {}; enter a fraction from 0 up to 1, such as 0.01",
                    self.gap
                ),
            ));
        }
        for (place, value) in [
            ("effort", self.effort),
            ("time limit", self.time_limit_seconds),
        ] {
            if let Some(value) = value.filter(|value| !(value.is_finite() && *value > 0.0)) {
                return Err(Error::new(
                    place,
                    format!("is {value}; enter a number above 0"),
                ));
            }
        }
        Ok(())
    }
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best verified plan so far, with its current bound and gap.
    pub plan: Option<&'a Plan>,
    /// The plan's channels have changed since the last report, and not only its bound.
    pub improved: bool,
    /// The share of the budget or time limit that is spent, from 0 to 1.
    pub spent: f64,
    /// Time since the solve began.
    pub seconds: f64,
}

impl std::fmt::Display for Method {
    /// The method's name in files and flags.
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.serialize(formatter)
    }
}
