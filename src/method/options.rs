//! What a caller asks of a solve, and what it hears while the solve runs.

use serde::{Deserialize, Serialize};

use crate::budget::Allowance;
use crate::error::Error;
use crate::plan::{Method, Plan};
use crate::scenario::Scenario;

/// The work of `effort` 1, over all cores: about five seconds on two.
const DEFAULT_WORK: f64 = 1e10;
/// A fresh start needs work in proportion to the demands. So from this many on, the work grows with their number, up to the factor below.
const DEMANDS_FOR_DEFAULT_WORK: f64 = 2000.0;
const MOST_GROWTH: f64 = 3.0;
/// Where some demands are lit, the work is the new ones' share of it, and at least this.
const LEAST_SHARE_BESIDE_LIT: f64 = 0.1;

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
    /// How many cores to use at most; absent, all. Without a time limit it never changes the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Flexible,
            gap: 0.01,
            effort: None,
            time_limit_seconds: None,
            threads: None,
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

    pub(super) fn allowance(&self, scenario: &Scenario) -> Allowance {
        let demands = scenario.demands.len();
        let new = scenario
            .demands
            .iter()
            .filter(|demand| !demand.is_lit())
            .count();
        let share = if new < demands {
            (new as f64 / demands as f64).max(LEAST_SHARE_BESIDE_LIT)
        } else {
            1.0
        };
        let default_effort = if self.time_limit_seconds.is_some() {
            f64::INFINITY
        } else {
            1.0
        };
        let growth = (demands as f64 / DEMANDS_FOR_DEFAULT_WORK).clamp(1.0, MOST_GROWTH);
        Allowance {
            work: self.effort.unwrap_or(default_effort) * DEFAULT_WORK * growth * share,
            seconds: self.time_limit_seconds.unwrap_or(f64::INFINITY),
        }
    }

    /// The factor on how many tries a search makes. Each try gets the same factor more work.
    pub(super) fn persistence(&self) -> f64 {
        self.effort.unwrap_or(1.0).sqrt()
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
