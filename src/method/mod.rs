//! The planning methods: the only place where routing and solver meet.

mod admission;
mod callback;
mod constrained;
mod fixed;
mod flexible;
mod floor;
mod layout;
mod options;
pub mod portfolio;
mod ranking;
mod reach;
mod request;
mod session;
mod split;
mod variant;

use std::ops::ControlFlow;

use crate::budget::{Budget, Spend};
use crate::error::Error;
use crate::physics::Network;
use crate::plan::{Method, Plan};
use crate::scenario::{Ordering, Scenario};
use constrained::Allocator;
use floor::Floor;
pub use options::{Options, Progress};
use portfolio::Search;
use ranking::Ranking;
use request::Request;
use session::{Observer, Session};

/// The share of the budget that a free search leaves for the given and the grouped order, which a
/// bound mostly rules out.
const PLAIN_ORDERINGS_SHARE: f64 = 0.04;

/// The share of the time that is left for a plan that carries what it can. The rest verifies it.
const RESCUE_TIME_SHARE: f64 = 0.8;

/// A way to plan. Its steps run in the order in which they stand here. Each request is a whole demand.
trait Planner: Allocator + Sized {
    fn ranking(scenario: &Scenario) -> Ranking;

    /// Blocks the requests that the method cannot serve.
    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self>;

    /// Whether a quick bound shows that the plan without a search cannot beat the valid `rival`.
    fn cannot_beat(
        &self,
        _: &Session,
        _: &[Request],
        _rival: &Plan,
        _: &mut Budget,
    ) -> Spend<bool> {
        Ok(false)
    }

    /// Offers the session a plan soon.
    fn first_plan(&mut self, session: &Session, requests: &[Request], budget: &mut Budget)
    -> Spend;

    /// Whether the method lights `request` although it cannot have its SNR.
    fn is_hopeless(&self, _: &Network, _: &Request) -> bool {
        false
    }

    /// Offers better plans and bounds, for as long as it can. Where the ordering is `optimize`, the
    /// requests now have other routes too.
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
    Ok(portfolio::solve(
        &checked_network(scenario, options)?,
        options,
        &mut observe,
    ))
}

/// One search of a solve, for callers that have workers and no threads.
pub fn search_with(
    scenario: &Scenario,
    options: &Options,
    search: Search,
    observe: &mut Observer,
) -> Result<Plan, Error> {
    Ok(run_search(
        &checked_network(scenario, options)?,
        *options,
        search,
        observe,
    ))
}

fn checked_network<'a>(scenario: &'a Scenario, options: &Options) -> Result<Network<'a>, Error> {
    options.validate()?;
    let network = Network::new(scenario)?;
    crate::plan::check_lit(&network, options.method)?;
    Ok(network)
}

fn run_search(
    network: &Network,
    options: Options,
    search: Search,
    observer: &mut Observer,
) -> Plan {
    let observe = &mut |progress: &Progress| observer(progress);
    match options.method {
        Method::Flexible => plan::<flexible::Flexible>(network, options, search, observe),
        Method::Fixed => plan::<fixed::FixedGrid>(network, options, search, observe),
        Method::Reach => plan::<reach::ReachTable>(network, options, search, observe),
    }
}

fn plan<'a, P: Planner>(
    network: &'a Network<'a>,
    options: Options,
    search: Search,
    observer: &'a mut Observer<'a>,
) -> Plan {
    let scenario = network.scenario;
    let session = Session::new(network, options, P::ranking(scenario), observer);
    let heartbeat = |budget: &Budget| session.heartbeat(budget);
    let mut budget = Budget::new(options.allowance(scenario), &heartbeat);
    let ended = match search {
        Search::Allocation => flexible::allocate(&session, &mut budget),
        Search::Main if scenario.is_constrained() => constrained::run::<P>(&session, &mut budget),
        Search::Main => run::<P>(&session, &mut budget),
    };
    session.finish(ended, budget.seconds())
}

fn run<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    let mut requests = request::on_first_routes(session, budget)?;
    let planner = P::admit(session, &mut requests, budget)?;
    let (mut ended, is_empty) = (Ok(()), requests.is_empty());
    if !is_empty {
        ended = budget.portion(1.0, |budget| search(session, planner, requests, budget))?;
    }
    if session.incumbent().is_none() && !is_empty {
        carry_what_works::<P>(session, budget)?;
    }
    ended.and(P::advise(session, budget))
}

/// Where the amplifiers lack the power for all demands on their first routes, carries what it can.
fn carry_what_works<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    let Some(found) = variant::allocated_aside::<P>(session, 1.0, RESCUE_TIME_SHARE, budget)?
    else {
        return Ok(());
    };
    session.leave_out(found.plan.blocked.clone());
    if found.assignments.is_empty() {
        return Ok(());
    }
    session.adopt(found, budget).map(drop)
}

/// Plans the admitted `requests`, of which there is at least one.
fn search<P: Planner>(
    session: &Session,
    mut planner: P,
    mut requests: Vec<Request>,
    budget: &mut Budget,
) -> Spend {
    planner.first_plan(session, &requests, budget)?;

    let network = session.network;
    let served = floor::served(&requests, |request| planner.is_hopeless(network, request));
    let mut floor = Floor::default();
    let is_free = network.scenario.ordering == Ordering::Optimize;
    if is_free {
        let guide = floor.guide(session, &served, budget)?;
        request::widen_choice(network, &mut requests, guide.as_ref(), budget)?;
        guide
            .into_iter()
            .for_each(|guide| session.note_congestion(guide.congestion));
    } else {
        floor.begin(session, &served, budget)?;
    }
    let reserve = floor.reserve() + if is_free { PLAIN_ORDERINGS_SHARE } else { 0.0 };
    let ended = budget.portion(1.0 - reserve, |budget| {
        planner.improve(session, &mut requests, budget)
    })?;
    if is_free {
        budget.attempt(PLAIN_ORDERINGS_SHARE / reserve, |budget| {
            variant::try_plain_orderings::<P>(session, budget)
        })?;
    }
    floor.finish(session, &served, budget)?;
    ended
}
