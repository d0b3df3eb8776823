//! `gridless compare`.

use std::num::NonZero;

use gridless::compare::{Comparison, Saving, Step, StepKind, Variant};
use gridless::{Method, Scenario, Status};
use serde::Serialize;

use crate::input::ScenarioArg;
use crate::solve::SearchArgs;
use crate::{Outcome, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArg,
    #[command(flatten)]
    search: SearchArgs,
    /// How many cores to use; it never changes a plan [default: all]
    #[arg(long, value_name = "COUNT")]
    threads: Option<NonZero<usize>>,
    /// Print the steps as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct ComparisonJson {
    steps: Vec<StepJson>,
    saving: Option<f64>,
    saving_at_least: Option<f64>,
}

#[derive(Serialize)]
struct StepJson {
    name: StepKind,
    title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed_spacing_ghz: Option<f64>,
    status: Status,
    spectrum_ghz: f64,
    transceiver_count: usize,
    carried_gbps: f64,
    lost_demands: usize,
}

pub fn run(args: &Args) -> Outcome {
    let scenario = args.scenario.read()?;
    let mut comparison = Comparison::new(&scenario);
    while let Some(variant) = comparison.next() {
        let mut options = args.search.options(variant.method());
        options.threads = args.threads.map(NonZero::get);
        let changed = variant.changed(&scenario);
        let plan = match gridless::solve(changed.as_ref().unwrap_or(&scenario), &options) {
            Ok(plan) => plan,
            // Pinned slots and lit channels may rule out another spacing.
            Err(_) if changed.is_some() => gridless::Plan::default(),
            Err(error) => return Err(error.to_string()),
        };
        comparison.record(variant, plan.into());
    }
    output::print(&if args.json {
        let json = as_json(&comparison, &scenario);
        serde_json::to_string_pretty(&json).map_err(|error| error.to_string())?
    } else {
        as_text(&comparison)
    })?;
    Ok(comparison
        .plan(Variant::Flexible)
        .is_some_and(|plan| plan.serves_all()))
}

fn as_json(comparison: &Comparison, scenario: &Scenario) -> ComparisonJson {
    let step = |step: Step| {
        let plan = step.plan.as_ref()?;
        Some(StepJson {
            name: step.kind,
            title: step.title.clone(),
            fixed_spacing_ghz: match step.variant {
                Variant::Spacing(spacing_ghz) => Some(spacing_ghz),
                other => {
                    (other.method() == Method::Fixed).then_some(scenario.grid.fixed_spacing_ghz)
                }
            },
            status: plan.status,
            spectrum_ghz: plan.spectrum_ghz,
            transceiver_count: plan.transceiver_count,
            carried_gbps: plan.carried_gbps.unwrap_or(0.0),
            lost_demands: step.lost_demands(),
        })
    };
    let saving = comparison.saving();
    ComparisonJson {
        steps: comparison.steps().into_iter().filter_map(step).collect(),
        saving: saving.map(|saving| saving.found),
        saving_at_least: saving.and_then(|saving| saving.at_least),
    }
}

fn as_text(comparison: &Comparison) -> String {
    let steps = comparison.steps();
    let mut text = format!(
        "{:34}{:>9}{:>14}{:>14}\n",
        "Step", "GHz", "Transceivers", "Demands lost"
    );
    for (place, step) in steps.iter().enumerate() {
        let Some(plan) = &step.plan else { continue };
        let gain = steps[..place].last().and_then(|before| step.gain(before));
        let line = format!(
            "{:34}{:9.1}{:14}{:14}  {}",
            step.title,
            plan.spectrum_ghz,
            plan.transceiver_count,
            step.lost_demands(),
            gain.unwrap_or_default()
        );
        text += &format!("{}\n", line.trim_end());
    }
    let Some(Saving { found, at_least }) = comparison.saving() else {
        return text
            + "\nThe first and the last step do not carry the same traffic, so there is no saving to state.";
    };
    // Rounded down, so that it never claims more than was proved.
    let percent = |share: f64| (1e3 * share + 1e-3).floor() / 10.0;
    let proved = at_least.map(|share| {
        format!(
            ", and at least {:.1}% against any plan on that grid",
            percent(share)
        )
    });
    format!(
        "{text}\nSaving: {:.1}% against the first step{}.",
        percent(found),
        proved.unwrap_or_default()
    )
}
