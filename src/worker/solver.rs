//! What the page asks of the solver's worker, and what it hears back.

use crate::chart::SearchPoint;
use crate::plan::{Explanation, Fault};
use crate::study::{Job, Point, Study};
use crate::{Error, Options, Plan, Scenario};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Request {
    Solve {
        scenario: Scenario,
        options: Options,
    },
    Evaluate {
        scenario: Scenario,
        plan: Plan,
    },
    Explain {
        scenario: Scenario,
        plan: Plan,
        index: usize,
    },
    BestPowers {
        scenario: Scenario,
        plan: Plan,
    },
    Run {
        study: Study,
        job: Job,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// `plan` is there when it has improved. `history` continues that of the last report.
    Progress {
        plan: Option<Plan>,
        history: Vec<SearchPoint>,
        spent: f64,
        seconds: f64,
    },
    Solved {
        plan: Plan,
        history: Vec<SearchPoint>,
    },
    Evaluated {
        plan: Plan,
        faults: Vec<Fault>,
    },
    Explained(Explanation),
    /// For each channel, in µW/GHz.
    Psds(Vec<f64>),
    Ran(Point),
    Refused(Error),
}
