//! The three methods, judged by enumeration, closed forms and a checker written apart from them.

mod ceiling;
mod command;
mod common_psd;
mod compare;
mod constraints;
mod cores;
mod enumeration;
mod families;
mod faults;
mod first_fit;
mod fixed;
mod floor;
mod hand_in;
mod line_system;
mod lit;
mod loosening;
mod oracle;
mod orderings;
mod protection;
mod quality;
mod reach;
mod reference;
mod routing;
mod search;
mod slots;
mod studies;
mod transceivers;
mod verification;
mod working;

use std::path::PathBuf;

use gridless::scenario::{Demand, Link, Ordering, generate};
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

/// A network of nodes named by letters. `"AB 3"` is a link of three spans, or a demand of 3 Gb/s.
fn lettered(links: &str, demands: &str) -> Scenario {
    let items = |list: &str| -> Vec<(String, String, u32)> {
        let item = |text: &str| {
            (
                text[..1].to_owned(),
                text[1..2].to_owned(),
                text[3..].parse().unwrap(),
            )
        };
        list.split(", ").map(item).collect()
    };
    let last = links.bytes().filter(u8::is_ascii_uppercase).max().unwrap();
    let mut scenario = generate::chain(usize::from(last - b'A') + 1, 1);
    scenario.links = items(links)
        .iter()
        .map(|(from, to, spans)| Link::with_spans(from, to, *spans))
        .collect();
    scenario.demands = items(demands)
        .iter()
        .map(|(from, to, gbps)| Demand::new(from, to, f64::from(*gbps)))
        .collect();
    scenario.ordering = Ordering::Optimize;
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
