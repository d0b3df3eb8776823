//! The command line: a thin shell around the library.

mod check;
mod compare;
mod convert;
mod freeze;
mod input;
mod output;
mod report;
mod solve;
mod study;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use gridless::scenario::Preset;

use input::ScenarioArg;

/// Plans the spectrum of optical networks, and proves how close to optimal each plan is.
///
/// Exit codes: 0 if all went well; 1 if there is no valid plan or demands are blocked; 2 for bad input.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plan a scenario
    Solve(solve::Args),
    /// Show where the saving comes from, in steps from the fixed grid to the flexible plan
    Compare(compare::Args),
    /// Check a plan against its scenario, or mark a link that a student handed in
    Check(check::Args),
    /// Print the scenario with every channel of a plan lit, so that later solves add to it
    Freeze(freeze::Args),
    /// Run a study, and write its table and chart
    Study(study::Args),
    /// Print a link that opens a scenario on the page
    Link {
        #[command(flatten)]
        scenario: ScenarioArg,
        /// The address of the page
        #[arg(long, default_value = "http://127.0.0.1:8080/")]
        page: String,
    },
    /// List the built-in scenarios, or print one
    Preset {
        /// The one to print
        name: Option<String>,
    },
    #[command(flatten)]
    Convert(convert::Command),
}

/// Whether a command's result is a good one (exit 0) or not (exit 1), or why it could not run (exit 2).
type Outcome = Result<bool, String>;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Freeze(args) => freeze::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Link { scenario, page } => link(&scenario, &page),
        Command::Preset { name } => preset(name.as_deref()),
        Command::Convert(command) => convert::run(&command),
    };
    match outcome {
        Ok(good) => ExitCode::from(u8::from(!good)),
        Err(message) => {
            eprintln!("error: {}", output::printable(&message));
            ExitCode::from(2)
        }
    }
}

fn link(scenario: &ScenarioArg, page: &str) -> Outcome {
    output::print(&format!("{page}{}", scenario.read()?.to_link()))?;
    Ok(true)
}

fn preset(name: Option<&str>) -> Outcome {
    let text = match name {
        Some(name) => Preset::named(name)
            .map_err(|error| error.to_string())?
            .scenario()
            .to_json(),
        None => Preset::all()
            .iter()
            .map(|preset| format!("{:22}{}", preset.name, preset.title))
            .collect::<Vec<_>>()
            .join("\n"),
    };
    output::print(&text)?;
    Ok(true)
}
