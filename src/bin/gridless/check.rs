//! `gridless check`.

use std::path::PathBuf;

use crate::{Outcome, input, output};

#[derive(clap::Args)]
pub struct Args {
    /// The scenario file, or a link from the page
    scenario: PathBuf,
    /// The plan file, or - for standard input
    plan: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let (scenario, plan) = (input::scenario(&args.scenario)?, input::plan(&args.plan)?);
    let faults =
        gridless::check(&scenario, &plan).map_err(|error| input::in_file(&args.plan, error))?;
    let text = if args.json {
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
