//! `gridless freeze`.

use std::path::{Path, PathBuf};

use gridless::scenario::Demand;
use gridless::{Options, Plan, Scenario};

use crate::{Outcome, input, output};

#[derive(clap::Args)]
pub struct Args {
    /// The scenario file, or a link from the page
    scenario: PathBuf,
    /// The plan file, or - for standard input [default: a new flexible plan, with SNR to spare]
    plan: Option<PathBuf>,
    /// The SNR that a new plan leaves for later neighbours, above the scenario's margin
    #[arg(
        long,
        value_name = "DB",
        default_value_t = 0.5,
        conflicts_with = "plan",
        allow_negative_numbers = true
    )]
    spare_db: f64,
}

pub fn run(args: &Args) -> Outcome {
    let scenario = input::scenario(&args.scenario)?;
    let plan = match &args.plan {
        Some(path) => input::plan(path)?,
        None => plan_with_spare_snr(&scenario, &args.scenario, args.spare_db)?,
    };
    let in_plan = |error| input::in_file(args.plan.as_ref().unwrap_or(&args.scenario), error);
    let frozen = gridless::plan::freeze(&scenario, &plan).map_err(in_plan)?;
    let (measured, _) = gridless::plan::evaluate(&scenario, &plan).map_err(in_plan)?;
    let tight = measured
        .channels
        .iter()
        .filter(|channel| channel.has_no_spare_snr())
        .count();
    if tight > 0 {
        eprintln!(
            "note: {tight} of {} channels can spare no SNR for a new neighbour; freeze without a plan file to get a plan that leaves some",
            measured.channels.len()
        );
    }
    if !plan.blocked.is_empty() {
        eprintln!(
            "note: {} of {} demands have no channel, and stay as they are",
            plan.blocked.len(),
            scenario.demands.len()
        );
    }
    output::print(&frozen.to_json())?;
    Ok(plan.blocked.is_empty())
}

fn plan_with_spare_snr(scenario: &Scenario, path: &Path, spare_db: f64) -> Result<Plan, String> {
    if !(0.0..=10.0).contains(&spare_db) {
        return Err(format!(
            "--spare-db is {spare_db}; enter a number from 0 to 10"
        ));
    }
    if let Some(index) = scenario.demands.iter().position(Demand::is_lit) {
        return Err(format!(
            "{}: demands[{index}] is lit, so its SNR cannot be raised; solve the scenario, and give the plan too",
            path.display()
        ));
    }
    let mut stricter = scenario.clone();
    stricter.limits.margin_db += spare_db;
    gridless::solve(&stricter, &Options::default()).map_err(|error| input::in_file(path, error))
}
