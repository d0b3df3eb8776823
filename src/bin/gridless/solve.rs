//! `gridless solve`.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use gridless::{Method, Options};

use crate::input::ScenarioArg;
use crate::{Outcome, output, report};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArg,
    /// How to plan
    #[arg(long, value_enum, default_value_t = MethodArg::Flexible)]
    method: MethodArg,
    #[command(flatten)]
    search: SearchArgs,
    /// How many cores to use; it never changes the plan [default: all]
    #[arg(long, value_name = "COUNT")]
    threads: Option<NonZero<usize>>,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodArg {
    /// Choose formats, carriers and powers together
    Flexible,
    /// Give each channel one slot of the fixed grid
    Fixed,
    /// Take formats from a table of reach, and pack the channels
    Reach,
}

/// When a search stops.
#[derive(clap::Args)]
pub struct SearchArgs {
    /// Stop once the plan is proved to be within this fraction of the best
    #[arg(long, default_value_t = Options::default().gap, allow_negative_numbers = true)]
    gap: f64,
    /// Stop after this long, and not when the default budget is spent
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// The budget of work, as a multiple of the default; the same effort always gives the same plan
    #[arg(long, value_name = "TIMES", allow_negative_numbers = true)]
    effort: Option<f64>,
}

impl SearchArgs {
    pub fn options(&self, method: Method) -> Options {
        let mut options = Options::new(method);
        (options.gap, options.time_limit_seconds, options.effort) =
            (self.gap, self.time_limit, self.effort);
        options
    }
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn run(args: &Args) -> Outcome {
    let scenario = args.scenario.read()?;
    let mut options = args.search.options(match args.method {
        MethodArg::Flexible => Method::Flexible,
        MethodArg::Fixed => Method::Fixed,
        MethodArg::Reach => Method::Reach,
    });
    options.threads = args.threads.map(NonZero::get);
    // Ctrl-C returns the best plan so far. Where no handler can be set, it ends the program as usual.
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)).ok();

    let bar = output::progress_bar(1000);
    let plan = gridless::solve_with(&scenario, &options, |progress| {
        if !bar.is_hidden() {
            bar.set_position((progress.spent * 1000.0) as u64);
            bar.set_message(
                progress
                    .plan
                    .map_or_else(|| "looking for a first plan".to_owned(), report::one_line),
            );
        }
        if INTERRUPTED.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    bar.finish_and_clear();

    let plan = plan.map_err(|error| error.to_string())?;
    output::print(&if args.json {
        plan.to_json()
    } else {
        output::printable(&report::whole(&plan, &options))
    })?;
    Ok(plan.serves_all())
}
