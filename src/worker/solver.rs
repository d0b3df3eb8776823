//! What the page asks of the solver's worker, and what it hears back.

use crate::chart::SearchPoint;
use crate::method::Turn;
use crate::plan::{Explanation, Fault};
use crate::scenario::{Demand, Protection};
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
    Turns {
        scenario: Scenario,
        options: Options,
    },
    BestPowers {
        scenario: Scenario,
        plan: Plan,
    },
    Protect {
        scenario: Scenario,
        demand: usize,
        protection: Protection,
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
    /// Also the reply to a solve whose lit channels have faults.
    Evaluated {
        plan: Plan,
        faults: Vec<Fault>,
    },
    Explained(Explanation),
    Turns(Vec<Turn>),
    /// For each channel, in µW/GHz.
    Psds(Vec<f64>),
    /// The demand with its lit backup.
    Protected(Demand),
    Ran(Point),
    Refused(Error),
}
