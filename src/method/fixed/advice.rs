//! Where the fixed grid fails or needs empty slots, finds out whether splitting demands would help.

use super::FixedGrid;
use super::treatment::{allowed_carriers, alone};
use crate::budget::{Budget, Spend};
use crate::method::request::{Request, on_first_routes};
use crate::method::session::{Incumbent, Session};
use crate::method::{Planner, constrained, search, variant};
use crate::plan::IfSplit;
use crate::scenario::Scenario;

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
    if session.network.scenario.is_constrained() && !has_unfit_demand(session, budget)? {
        return Ok(());
    }
    let present = session.network.scenario.limits.max_carriers;
    for max_carriers in TRIAL_CARRIERS.into_iter().filter(|&count| count > present) {
        let allow = |scenario: &mut Scenario| scenario.limits.max_carriers = max_carriers;
        let (found, _) =
            variant::solve::<FixedGrid>(session, allow, TRIAL_SHARE, budget, plan_if_hopeful)?;
        let Some(Incumbent { plan, .. }) = found else {
            continue;
        };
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

/// Whether some demand could not work even alone. Others are blocked for lack of room, which more
/// carriers would only take more of.
fn has_unfit_demand(session: &Session, budget: &mut Budget) -> Spend<bool> {
    let network = session.network;
    let is_unfit = |request: &Request| {
        let smallest = request.carrier.part(allowed_carriers(network, request));
        !session.carries(smallest.demand) && alone(network, smallest, request.first_route()) >= 1.0
    };
    Ok(on_first_routes(session, budget)?.iter().any(is_unfit))
}

/// Plans on the fixed grid, unless some demand is blocked or could not work even alone.
fn plan_if_hopeful(trial: &Session, budget: &mut Budget) -> Spend {
    let network = trial.network;
    if network.scenario.is_constrained() {
        return constrained::allocate::<FixedGrid>(trial, budget);
    }
    let mut requests = on_first_routes(trial, budget)?;
    let grid = FixedGrid::admit(trial, &mut requests, budget)?;
    let is_complete = !requests.is_empty() && requests.len() == network.scenario.demands.len();
    if !is_complete
        || requests
            .iter()
            .any(|request| grid.is_hopeless(network, request))
    {
        return Ok(());
    }
    search(trial, grid, requests, budget)
}
