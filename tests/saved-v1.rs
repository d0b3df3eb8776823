//! The files and links in `saved/`, which version 1 read or wrote. They stand for what users have
//! saved, so neither they nor this file are ever edited. A later solver may find other plans.

// Neither a new lint nor a deprecation may force an edit.
#![allow(clippy::all, deprecated)]

use gridless::plan::{FaultKind, evaluate, freeze};
use gridless::{Plan, Scenario};
use serde_json::Value;

const VALID_PLANS: [(&str, &str); 5] = [
    ("in-service", "flexible"),
    ("in-service", "fixed"),
    ("in-service", "reach"),
    ("openroadm", "flexible"),
    ("openzr", "flexible"),
];

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/saved/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Every value of `saved` is in `written`, which may have more keys.
fn assert_kept(saved: &Value, written: &Value, place: &str) {
    match saved {
        Value::Object(entries) => {
            for (key, value) in entries {
                assert_kept(value, &written[key], &format!("{place}.{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(
                Some(items.len()),
                written.as_array().map(Vec::len),
                "{place}"
            );
            for (index, item) in items.iter().enumerate() {
                assert_kept(item, &written[index], &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(saved, written, "{place}"),
    }
}

/// Opens a scenario and its plan, and asserts that saving them again loses nothing.
fn open_whole(name: &str, method: &str) -> (Scenario, Plan) {
    let names = [
        format!("{name}-v1.json"),
        format!("{name}-{method}-v1.json"),
    ];
    let scenario = Scenario::from_json(&read(&names[0])).unwrap();
    let plan = Plan::from_json(&read(&names[1])).unwrap();
    for (name, written) in names.iter().zip([scenario.to_json(), plan.to_json()]) {
        let [mut saved, written] =
            [read(name), written].map(|text| serde_json::from_str::<Value>(&text).unwrap());
        // A later release may write a later version.
        saved.as_object_mut().unwrap().remove("version");
        assert_kept(&saved, &written, name);
    }
    (scenario, plan)
}

#[test]
fn saved_plans_open_whole_and_are_valid_with_the_same_figures() {
    for (name, method) in VALID_PLANS {
        let (scenario, plan) = open_whole(name, method);
        assert_eq!(
            gridless::check(&scenario, &plan).unwrap(),
            [],
            "{name}, {method}"
        );
        let (measured, _) = evaluate(&scenario, &plan).unwrap();
        let totals = |it: &Plan| (it.carried_gbps, it.transceiver_count, it.transceiver_cost);
        assert_eq!(totals(&measured), totals(&plan), "{name}, {method}");
        for (now, saved) in measured.channels.iter().zip(&plan.channels) {
            let errors = [
                now.frequency_thz - saved.frequency_thz,
                now.occupied_ghz - saved.occupied_ghz,
                now.power_dbm - saved.power_dbm,
                now.osnr_db - saved.osnr_db,
                now.margin_db - saved.margin_db,
            ];
            assert!(
                errors.iter().all(|error| error.abs() < 1e-3),
                "{now:?} was {saved:?}"
            );
        }
    }
}

#[test]
fn saved_plans_freeze() {
    for (name, method) in VALID_PLANS {
        let (scenario, plan) = open_whole(name, method);
        let frozen = freeze(&scenario, &plan).unwrap();
        let lit = frozen.demands.iter().filter(|demand| demand.is_lit());
        let working = plan.channels.iter().filter(|channel| !channel.is_backup());
        assert_eq!(lit.count(), working.count(), "{name}, {method}");
    }
}

#[test]
fn a_saved_plan_that_lacks_snr_opens_whole_and_still_lacks_it() {
    let (scenario, plan) = open_whole("too-far", "fixed");
    let faults = gridless::check(&scenario, &plan).unwrap();
    let kinds: Vec<FaultKind> = faults.iter().map(|fault| fault.kind).collect();
    assert_eq!((kinds, plan.failing_channels), (vec![FaultKind::Snr], 1));
    assert!(plan.if_split.is_some());
}

#[test]
fn saved_links_hold_their_scenario() {
    let scenario = Scenario::from_json(&read("in-service-v1.json")).unwrap();
    for name in ["in-service-v1.link", "hand-in-v1.link"] {
        assert_eq!(Scenario::from_link(read(name).trim()).unwrap(), scenario);
    }
}
