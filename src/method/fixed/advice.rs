//! Where the fixed grid fails or needs empty slots, finds out whether splitting demands would help.

use std::ops::ControlFlow;

use super::FixedGrid;
use super::treatment::alone;
use crate::budget::{Budget, Spend};
use crate::method::request::{Request, on_first_routes};
use crate::method::session::Session;
use crate::method::{Planner, Progress};
use crate::physics::Network;
use crate::plan::IfSplit;

/// The limits on carriers to try, each on the share of the budget below.
const TRIAL_CARRIERS: [usize; 4] = [2, 3, 4, 8];
const TRIAL_SHARE: f64 = 0.5;

pub(super) fn try_splitting(session: &Session, budget: &mut Budget) -> Spend {
    let working = session.incumbent().filter(|best| best.plan.serves_all());
    if working
        .as_ref()
        .is_some_and(|best| !best.layout.has_empty_slots)
    {
        return Ok(());
    }
    let mut scenario = session.network.scenario.clone();
    let present = scenario.limits.max_carriers;
    for max_carriers in TRIAL_CARRIERS.into_iter().filter(|&count| count > present) {
        scenario.limits.max_carriers = max_carriers;
        let Ok(network) = Network::new(&scenario) else {
            break;
        };
        let mut silent = |_: &Progress| ControlFlow::Continue(());
        let trial = Session::new(
            &network,
            session.options,
            FixedGrid::ranking(&scenario),
            &mut silent,
        );
        let ended = budget.portion(TRIAL_SHARE, |budget| plan_if_hopeful(&trial, budget))?;
        let plan = trial.finish(ended, 0.0);
        let is_narrower = working
            .as_ref()
            .is_none_or(|best| plan.spectrum_ghz < best.plan.spectrum_ghz);
        if plan.serves_all() && is_narrower {
            session.note_split(IfSplit {
                max_carriers,
                spectrum_ghz: plan.spectrum_ghz,
            });
            break;
        }
    }
    Ok(())
}

/// Plans on the fixed grid, unless some demand is blocked or could not work even alone.
fn plan_if_hopeful(trial: &Session, budget: &mut Budget) -> Spend {
    let network = trial.network;
    let mut requests = on_first_routes(trial, budget)?;
    let mut grid = FixedGrid::admit(trial, &mut requests, budget)?;
    let has_hope = |request: &Request| alone(network, request.carrier, request.first_route()) < 1.0;
    let is_complete = !requests.is_empty() && requests.len() == network.scenario.demands.len();
    if !(is_complete && grid.carriers(&requests).iter().all(has_hope)) {
        return Ok(());
    }
    grid.first_plan(trial, &requests, budget)?;
    grid.improve(trial, &mut requests, budget)
}
