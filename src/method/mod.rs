//! The planning methods: the only place where routing and solver meet.

mod admission;
mod callback;
mod fixed;
mod flexible;
mod layout;
mod options;
mod reach;
mod request;
mod session;
mod split;

use std::ops::ControlFlow;

use crate::budget::{Budget, Spend};
use crate::error::Error;
use crate::physics::Network;
use crate::plan::{Method, Plan};
use crate::routing::{self, Load};
use crate::scenario::Scenario;
pub use options::{Options, Progress};
use request::Request;
use session::{Observer, Ranking, Session};

/// The share of the budget for the floor, which is soon as high as it gets.
const FLOOR_SHARE: f64 = 0.08;

/// A way to plan. Its steps run in the order in which they stand here. Each request is a whole demand.
trait Planner: Sized {
    fn ranking(scenario: &Scenario) -> Ranking;

    /// Blocks the requests that the method cannot serve.
    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self>;

    /// Offers the session a plan soon.
    fn first_plan(&mut self, session: &Session, requests: &[Request], budget: &mut Budget)
    -> Spend;

    /// Spectrum that `request` needs in every plan of the method, whatever its routes.
    fn least_load(session: &Session, request: &Request, budget: &mut Budget) -> Spend<Load>;

    /// Offers better plans and bounds, for as long as it can.
    fn improve(self, session: &Session, requests: &mut [Request], budget: &mut Budget) -> Spend;

    /// Tells the session what a change to the scenario would gain.
    fn advise(_: &Session, _: &mut Budget) -> Spend {
        Ok(())
    }
}

/// Plans `scenario`. Fails only on bad input: how the search ended is the plan's [`Status`](crate::Status).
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
    Ok(match options.method {
        Method::Flexible => plan::<flexible::Flexible>(&network, *options, &mut observe),
        Method::Fixed => plan::<fixed::FixedGrid>(&network, *options, &mut observe),
        Method::Reach => plan::<reach::ReachTable>(&network, *options, &mut observe),
    })
}

fn plan<'a, P: Planner>(
    network: &'a Network<'a>,
    options: Options,
    observer: &'a mut Observer<'a>,
) -> Plan {
    let scenario = network.scenario;
    let session = Session::new(network, options, P::ranking(scenario), observer);
    let heartbeat = |budget: &Budget| session.heartbeat(budget);
    let mut budget = Budget::new(options.allowance(scenario.demands.len()), &heartbeat);
    let ended = run::<P>(&session, &mut budget);
    session.finish(ended, budget.seconds())
}

fn run<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    let mut requests = request::on_first_routes(session, budget)?;
    let mut planner = P::admit(session, &mut requests, budget)?;
    if requests.is_empty() {
        return P::advise(session, budget);
    }
    planner.first_plan(session, &requests, budget)?;
    note_floor::<P>(session, &requests, budget)?;
    planner.improve(session, &mut requests, budget)?;
    P::advise(session, budget)
}

/// Gives the plan its floor for any routing.
fn note_floor<P: Planner>(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend {
    let mut load_ghz = 0.0;
    budget.attempt(FLOOR_SHARE, |budget| {
        let mut loads = Vec::new();
        for request in requests {
            loads.push(P::least_load(session, request, budget)?);
        }
        routing::floor(session.network, &loads, &mut load_ghz, budget)
    })?;
    let floor_ghz = match session.grid.slot_ghz() {
        Some(_) => session.grid.round_up(load_ghz),
        None => (load_ghz - session.network.scenario.limits.guard_ghz) * (1.0 - 1e-12),
    };
    session.annotate(|plan| plan.any_routing_floor_ghz = (load_ghz > 0.0).then_some(floor_ghz));
    Ok(())
}
