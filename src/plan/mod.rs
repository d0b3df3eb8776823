//! The planning methods, their result and its verification.

mod explain;
mod fixed;
mod flexible;
mod formulate;
mod layout;
mod loaded;
mod measure;
mod options;
mod reach;
mod relay;
mod result;
mod session;
mod traffic;
mod verify;

use std::ops::ControlFlow;

use crate::budget::{Budget, Spend};
use crate::math::{min, steps_to_cover};
use crate::physics::Network;
use crate::{Error, Scenario, routing};
pub use explain::{CurvePoint, Explanation, Interferer, explain};
pub use options::{Method, Options, Progress};
pub use result::{Blocked, Channel, Plan, Status, Stop};
use session::Session;
use traffic::{Ideal, Request};
pub use verify::{Fault, FaultKind, check, evaluate};

/// Plans `scenario`. Fails only on bad input: how the search ended is the plan's [`Status`].
pub fn solve(scenario: &Scenario, options: &Options) -> Result<Plan, Error> {
    solve_with(scenario, options, |_| ControlFlow::Continue(()))
}

/// Like [`solve`], and tells `observe` of each better plan and bound, and regularly in between.
/// When `observe` breaks, the search stops and returns its best plan.
pub fn solve_with(
    scenario: &Scenario,
    options: &Options,
    mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Plan, Error> {
    options.validate()?;
    let network = Network::new(scenario)?;
    let session = Session::new(&network, *options, &mut observe);
    let heartbeat = |budget: &Budget| session.report(false, budget);
    let mut budget = Budget::new(options, scenario.demands.len(), &heartbeat);
    let ended = run(&session, &mut budget);
    Ok(session.finish(ended, budget.seconds()))
}

fn run(session: &Session, budget: &mut Budget) -> Spend {
    let method = session.options.method;
    let mut requests = traffic::route(session, budget)?;
    match method {
        Method::Fixed => fixed::block_unfit(session, &mut requests, budget)?,
        Method::Flexible | Method::Reach => {
            traffic::block_impossible(session, &mut requests, budget)?
        }
    }
    let table = (method == Method::Reach)
        .then(|| reach::Table::new(session.network, &requests, budget))
        .transpose()?;
    table
        .iter()
        .for_each(|table| table.block_too_long(session, &mut requests));
    if requests.is_empty() {
        return Ok(());
    }
    let served = requests.clone();
    let after_first = |budget: &mut Budget| note_floor(session, &served, budget);
    match table {
        Some(table) => table.plan(session, &mut requests, after_first, budget),
        None if method == Method::Fixed => fixed::plan(session, &mut requests, after_first, budget),
        None => flexible::plan(session, &mut requests, after_first, budget),
    }
}

/// Gives the plan its floor for any routing, with each demand at a width that no route could beat.
fn note_floor(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend {
    let (network, method) = (session.network, session.options.method);
    let mut floor_ghz = 0.0;
    let _ = budget.portion(0.08, |budget| {
        let mut widths = Vec::new();
        for request in requests {
            widths.push((
                request.demand,
                match method {
                    Method::Fixed => network.scenario.grid.fixed_spacing_ghz,
                    _ => min(Ideal::new(network, request, budget)?
                        .choices
                        .iter()
                        .map(|choice| choice.width_ghz)),
                },
            ));
        }
        routing::floor(network, &widths, &mut floor_ghz, budget)
    })?;
    let floor_ghz = (floor_ghz > 0.0).then(|| match measure::slot_ghz(network.scenario, method) {
        Some(slot_ghz) => slot_ghz * steps_to_cover(floor_ghz, slot_ghz),
        None => (floor_ghz - network.scenario.limits.guard_ghz) * (1.0 - 1e-12),
    });
    session.annotate(|plan| plan.any_routing_floor_ghz = floor_ghz);
    Ok(())
}
