//! The command line.
#![cfg(feature = "cli")]

use std::fs;
use std::path::Path;
use std::process::Command;

use gridless::scenario::Demand;
use gridless::{Plan, Scenario, Status};

use crate::{one_link, project_file};

/// The exit code, standard output and standard error.
pub fn gridless(folder: &Path, args: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_gridless"))
        .current_dir(folder)
        .args(args.split(' '))
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn a_solved_plan_passes_the_check_until_it_is_spoiled() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(
        project_file("tests/scenarios/chain-20.json"),
        folder.path().join("s.json"),
    )
    .unwrap();
    let (code, json, errors) = gridless(folder.path(), "solve s.json --json");
    assert_eq!((code, errors.as_str()), (0, ""));
    let mut plan = Plan::from_json(&json).unwrap();
    assert_eq!((plan.status, plan.channels.len()), (Status::Optimal, 18));

    fs::write(folder.path().join("p.json"), json).unwrap();
    let (code, verdict, _) = gridless(folder.path(), "check s.json p.json");
    assert!(
        code == 0 && verdict.starts_with("valid: 18 channels"),
        "{verdict}"
    );

    plan.channels[2].psd_uw_ghz /= 2.0;
    fs::write(folder.path().join("p.json"), plan.to_json()).unwrap();
    let (code, verdict, _) = gridless(folder.path(), "check s.json p.json");
    assert!(
        code == 1 && verdict.contains("demand 2: the SNR is"),
        "{verdict}"
    );
    let (_, json, _) = gridless(folder.path(), "check s.json p.json --json");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["faults"][0]["kind"],
        "snr"
    );
}

#[test]
fn a_frozen_network_grows_if_it_was_planned_with_snr_to_spare() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::copy(project_file("tests/scenarios/chain-6.json"), path("s.json")).unwrap();
    fs::write(
        path("p.json"),
        gridless(folder.path(), "solve s.json --json").1,
    )
    .unwrap();
    let grown = |frozen: &str| {
        let mut scenario = Scenario::from_json(frozen).unwrap();
        scenario.demands.push(Demand::new("A", "C", 100.0));
        fs::write(path("more.json"), scenario.to_json()).unwrap();
        Plan::from_json(&gridless(folder.path(), "solve more.json --json").1).unwrap()
    };

    let (code, frozen, notes) = gridless(folder.path(), "freeze s.json p.json");
    assert!(code == 0 && notes.contains("can spare no SNR"), "{notes}");
    assert_eq!(grown(&frozen).blocked.len(), 1);

    let (code, frozen, notes) = gridless(folder.path(), "freeze s.json --spare-db 0.3");
    assert_eq!((code, notes.as_str()), (0, ""));
    assert!(grown(&frozen).serves_all());

    let (code, _, error) = gridless(folder.path(), "freeze more.json");
    assert!(code == 2 && error.contains("demands[0] is lit"), "{error}");
}

#[test]
fn the_default_output_is_a_table_and_a_summary() {
    let (code, text, _) = gridless(
        &project_file(""),
        "solve --preset chain-6-fixed --method fixed",
    );
    assert_eq!(code, 0);
    assert_eq!(
        text.lines()
            .filter(|line| line.ends_with("A > B > C") && line.contains("PM-16QAM"))
            .count(),
        6
    );
    assert!(
        text.contains("550.00 GHz for 16 channels") && text.contains("Worst margin  0.62"),
        "{text}"
    );
}

#[test]
fn a_link_solves_like_its_file() {
    let (_, link, _) = gridless(
        &project_file(""),
        "link tests/scenarios/ring-5.json --page https://example.org/gridless/",
    );
    assert!(
        link.starts_with("https://example.org/gridless/#v1."),
        "{link}"
    );
    let channels = |source: &str| {
        Plan::from_json(&gridless(&project_file(""), &format!("solve {source} --json")).1)
            .unwrap()
            .channels
    };
    assert_eq!(
        channels(link.trim()),
        channels("tests/scenarios/ring-5.json")
    );
}

#[test]
fn exit_codes_tell_no_plan_from_bad_input() {
    let folder = tempfile::tempdir().unwrap();
    let mut scenario = one_link(900, &[100.0]);
    scenario.limits.margin_db = 10.0;
    fs::write(folder.path().join("far.json"), scenario.to_json()).unwrap();
    let (code, text, _) = gridless(folder.path(), "solve far.json");
    assert!(
        code == 1 && text.contains("blocked: demand 0: A to B lacks"),
        "{text}"
    );

    fs::write(
        folder.path().join("typo.json"),
        scenario
            .to_json()
            .replace(r#""to": "B", "spans""#, r#""to": "b", "spans""#),
    )
    .unwrap();
    let (code, text, error) = gridless(folder.path(), "solve typo.json");
    assert_eq!((code, text.as_str()), (2, ""));
    assert_eq!(
        error,
        "error: typo.json: links[0]: no node named \"b\"; did you mean \"B\"?\n"
    );
    for args in [
        "solve missing.json",
        "solve far.json --gap -1",
        "solve --preset chain",
        "study distance --spans 9-1",
    ] {
        assert_eq!(gridless(folder.path(), args).0, 2, "{args}");
    }
}

#[test]
fn a_study_writes_its_table_and_its_chart() {
    let folder = tempfile::tempdir().unwrap();
    let (code, _, error) = gridless(
        folder.path(),
        "study distance --rates 120 --spans 1-2 --channels 1 --out results",
    );
    assert_eq!(code, 0, "{error}");
    let csv = fs::read_to_string(folder.path().join("results/distance.csv")).unwrap();
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let column = |name: &str| {
        rows[1..]
            .iter()
            .map(|row| row[rows[0].iter().position(|cell| *cell == name).unwrap()])
            .collect::<Vec<_>>()
    };
    assert_eq!(column("method"), ["flexible", "fixed", "flexible", "fixed"]);
    assert_eq!(column("spectrum_ghz"), ["20", "100", "20", "100"]);
    let svg = fs::read_to_string(folder.path().join("results/distance.svg")).unwrap();
    assert!(roxmltree::Document::parse(&svg).is_ok() && svg.contains("120 Gb/s, flexible"));
}
