//! The three methods, judged by enumeration, closed forms and a checker written apart from them.

mod ceiling;
mod command;
mod constraints;
mod cores;
mod enumeration;
mod fixed;
mod floor;
mod hand_in;
mod line_system;
mod lit;
mod oracle;
mod protection;
mod reach;
mod reference;
mod routing;
mod search;
mod slots;
mod studies;
mod transceivers;
mod verification;

use std::path::PathBuf;

use gridless::scenario::{Demand, Ordering, generate};
use gridless::{Method, Options, Plan, Scenario};

fn project_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn reference(name: &str) -> Scenario {
    let text =
        std::fs::read_to_string(project_file(&format!("tests/scenarios/{name}.json"))).unwrap();
    Scenario::from_json(&text).unwrap()
}

/// Demands of the given rates on one link, in list order.
fn one_link(spans: u32, rates_gbps: &[f64]) -> Scenario {
    let mut scenario = generate::chain(2, spans);
    scenario.demands = rates_gbps
        .iter()
        .map(|&gbps| Demand::new("A", "B", gbps))
        .collect();
    scenario.ordering = Ordering::Given;
    scenario
}

fn options(method: Method, gap: f64, effort: f64) -> Options {
    let mut options = Options::new(method);
    (options.gap, options.effort) = (gap, Some(effort));
    options
}

fn solve(scenario: &Scenario, method: Method) -> Plan {
    gridless::solve(scenario, &options(method, 0.01, 0.05)).unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}
