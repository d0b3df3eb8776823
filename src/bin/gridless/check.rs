//! `gridless check`.

use std::path::{Path, PathBuf};

use gridless::hand::{self, Mark};
use gridless::{Plan, Scenario};

use crate::{Outcome, input, output};

#[derive(clap::Args)]
pub struct Args {
    /// The scenario file, or a link from the page; alone, a link that a student handed in
    scenario: PathBuf,
    /// The plan file, - for standard input, or a link that a student handed in
    plan: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let Some(path) = &args.plan else {
        let link = input::link(&args.scenario)?.ok_or_else(|| {
            input::about_file(&args.scenario, "it is no link; give a plan file after it")
        })?;
        let scenario = Scenario::from_link(&link).map_err(|error| error.to_string())?;
        return check_hand_in(&scenario, &link, args.json);
    };
    let scenario = input::scenario(&args.scenario)?;
    match input::link(path)? {
        Some(link) => check_hand_in(&scenario, &link, args.json),
        None => check_plan(&scenario, &input::plan(path)?, path, args.json),
    }
}

fn check_hand_in(scenario: &Scenario, link: &str, as_json: bool) -> Outcome {
    let mark = hand::mark(scenario, link).map_err(|error| error.to_string())?;
    output::print(&if as_json {
        format!("{:#}", serde_json::json!(mark))
    } else {
        output::printable(&describe(scenario, &mark))
    })?;
    Ok(mark.valid && mark.target_met != Some(false))
}

fn describe(scenario: &Scenario, mark: &Mark) -> String {
    let verdict = if mark.valid { "valid" } else { "not valid" };
    let targets = scenario
        .exercise
        .as_ref()
        .and_then(|exercise| exercise.targets());
    let outcome = if mark.target_met == Some(true) {
        "met"
    } else {
        "not met"
    };
    let text = |label, text: &String| {
        (!text.is_empty()).then(|| format!("{label}: {}", text.replace('\n', "\n  ")))
    };
    let lines = [
        mark.spectrum_ghz
            .map(|ghz| format!("{verdict}: {ghz:.2} GHz")),
        mark.carried_gbps.map(|gbps| format!("carries {gbps} Gb/s")),
        mark.transceiver_count
            .map(|count| format!("transceivers: {count}")),
        targets.map(|targets| format!("target of {targets}: {outcome}")),
        text("name", &mark.name),
        text("answer", &mark.answer),
        mark.remark.clone(),
    ];
    let faults = mark.faults.iter().map(ToString::to_string);
    lines
        .into_iter()
        .flatten()
        .chain(faults)
        .collect::<Vec<_>>()
        .join("\n")
}

fn check_plan(scenario: &Scenario, plan: &Plan, path: &Path, as_json: bool) -> Outcome {
    let faults = gridless::check(scenario, plan).map_err(|error| input::in_file(path, error))?;
    let text = if as_json {
        format!(
            "{:#}",
            serde_json::json!({ "valid": faults.is_empty(), "faults": faults, "blocked": plan.blocked })
        )
    } else if faults.is_empty() {
        let blocked = if plan.blocked.is_empty() {
            String::new()
        } else {
            format!(", with {} blocked", plan.blocked.len())
        };
        format!(
            "valid: {} channels in {:.2} GHz{blocked}",
            plan.channels.len(),
            plan.spectrum_ghz
        )
    } else {
        faults.iter().map(|fault| format!("{fault}\n")).collect()
    };
    output::print(&text)?;
    Ok(faults.is_empty() && plan.blocked.is_empty())
}
