//! Plans scenarios with a hard band, reserved ranges, lit channels or protection, for every method.
//!
//! The allocation search decides what is carried, on which routes and in which order. The method
//! says which modes there are, and may refine the result.

mod choices;
mod pairs;
mod pricing;
mod reasons;
mod refinement;
mod rounds;
mod transceivers;
mod unconstrained;

use super::floor::{self, Floor};
use super::request::{self, Request};
use super::session::Session;
use super::{Planner, variant};
use crate::allocation::{Placed, Rules};
use crate::budget::{Budget, Spend};
use crate::physics::{Carrier, FiberId, Mode, Obstacles};
use crate::routing::{Guide, Master, Served};
use crate::scenario::Ordering;
use pricing::Pricing;
pub(super) use refinement::Refinement;
use rounds::Rounds;

/// The shares of the budget for the ceiling, and of the rest for the search. What is left proves
/// the floor and explains what is blocked.
const CEILING_SHARE: f64 = 0.2;
const SEARCH_SHARE: f64 = 0.88;
/// The share of that for the given and the grouped order, which a free one must not lose to. With
/// more demands they are far behind, and the search has left them no budget.
const PLAIN_ORDERS_SHARE: f64 = 0.7;
const MOST_DEMANDS_FOR_PLAIN_ORDERS: usize = 60;
/// Channels are expected to have neighbours over this share of the first plan's width.
const EXPECTED_WIDTH: f64 = 0.7;

/// What a method adds to the allocation search.
pub(super) trait Allocator {
    /// The modes that it may give `carrier` on `route`.
    fn modes(&self, session: &Session, carrier: Carrier, route: &[FiberId]) -> Vec<Mode>;

    /// The PSD of all its channels, if it has one.
    fn common_psd(&self) -> Option<f64> {
        None
    }

    /// Offers the session a plan for the allocation search to start from.
    fn seed(&self, _: &Session, _: &mut Budget) -> Spend {
        Ok(())
    }

    /// Improves an allocation without changing its routes and order, and bounds it.
    fn refine(&self, _: &Session, _: &mut Vec<Placed>, _gap: f64, _: &mut Budget) -> Spend {
        Ok(())
    }
}

pub(super) fn run<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    let plain = |budget: &mut Budget| variant::without_constraints::<P>(session, budget);
    let ended = budget.portion(1.0, |budget| admit_and_plan::<P>(session, &plain, budget))?;
    ended.and(P::advise(session, budget))
}

/// Plans by the allocation search alone, even where the constraints might not bind.
pub(super) fn allocate<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    admit_and_plan::<P>(session, &|_| Ok(None), budget)
}

fn admit_and_plan<P: Planner>(
    session: &Session,
    plain: &unconstrained::Solve,
    budget: &mut Budget,
) -> Spend {
    let network = session.network;
    let mut requests = request::on_first_routes(session, budget)?;
    requests.retain(|request| !request.demand(network).is_lit());
    pairs::block_unprotectable(session, &mut requests, budget)?;
    let routed = floor::served(&requests, |_| false);
    let planner = P::admit(session, &mut requests, budget)?;
    planner.seed(session, budget)?;
    plan(
        session,
        &planner,
        requests,
        &routed,
        plain,
        variant::allocate_in_plain_orders::<P>,
        budget,
    )
}

/// `routed` has every demand that some plan could carry, `plain` plans without constraints, and
/// `in_plain_orders` plans in the given and the grouped order.
fn plan(
    session: &Session,
    allocator: &dyn Allocator,
    mut requests: Vec<Request>,
    routed: &[Served],
    plain: &unconstrained::Solve,
    in_plain_orders: fn(&Session, &mut Budget) -> Spend,
    budget: &mut Budget,
) -> Spend {
    let (network, limits) = (session.network, &session.network.scenario.limits);
    let rules = rules(session, allocator, &requests);

    // A first plan, on the shortest routes.
    let mut pricing = Pricing::by_area(limits.band_ghz);
    let demands = choices::of_all(session, allocator, &mut requests, &pricing, budget)?;
    let mut rounds = Rounds::new(session, allocator, &rules, demands);
    rounds.fill(budget)?;

    // The master's bound, its routes and its prices.
    let mut floor = Floor::default();
    let served = floor::served(&requests, |_| false);
    let mut guide = None;
    if limits.enforce_band {
        guide = prove_ceiling(session, routed, rounds.carries_all(), budget)?;
    }
    if unconstrained::try_plain(&mut rounds, plain, budget)? {
        return Ok(());
    }
    let proves_floor = guide.is_none() && !served.is_empty();
    if proves_floor {
        session.limit_floor_to(&served);
        guide = floor.guide(session, &served, budget)?;
    }
    if network.scenario.ordering == Ordering::Optimize {
        request::widen_choice(network, &mut requests, guide.as_ref(), budget)?;
    }
    let width_ghz = if rounds.carries_all() {
        EXPECTED_WIDTH * rounds.height_ghz()
    } else {
        limits.band_ghz
    };
    pricing = Pricing::new(
        network,
        guide,
        width_ghz.max(rules.obstacles.lit_top_ghz),
        &rounds.demands,
    );

    let ended = budget.portion(SEARCH_SHARE, |budget| {
        rounds.demands = choices::of_all(session, allocator, &mut requests, &pricing, budget)?;
        rounds.improve(&pricing, budget)
    })?;
    let is_small = requests.len() <= MOST_DEMANDS_FOR_PLAIN_ORDERS;
    let is_settled = rounds.carries_all() && session.is_at_floor();
    if network.scenario.ordering == Ordering::Optimize && is_small && !is_settled {
        budget.attempt(PLAIN_ORDERS_SHARE, |budget| {
            in_plain_orders(session, budget)
        })?;
    }
    budget.attempt(1.0, |budget| reasons::explain(&mut rounds, budget))?;

    // The floor holds for the demands that the plan carries. In a full band, the ceiling says more.
    if limits.enforce_band && !rounds.carries_all() {
        return ended;
    }
    let carried = rounds.carried(routed);
    if !(proves_floor && carried.len() == served.len()) {
        floor = Floor::default();
        session.limit_floor_to(&carried);
    }
    if !carried.is_empty() {
        floor.finish(session, &carried, budget)?;
    } else if !network.lit.is_empty() {
        session.note_floor(rules.obstacles.lit_top_ghz - 2.0 * rules.shift_ghz());
    }
    ended
}

/// Narrows the incumbent of a scenario without constraints, which carries all of `requests`.
pub(super) fn narrow(
    session: &Session,
    allocator: &dyn Allocator,
    requests: &mut Vec<Request>,
    guide: Option<Guide>,
    budget: &mut Budget,
) -> Spend {
    let network = session.network;
    let rules = rules(session, allocator, requests);
    let demands = choices::of_all(
        session,
        allocator,
        requests,
        &Pricing::by_area(session.first_guess_ghz()),
        budget,
    )?;
    let mut rounds = Rounds::new(session, allocator, &rules, demands);
    request::widen_choice(network, requests, guide.as_ref(), budget)?;
    let pricing = Pricing::new(
        network,
        guide,
        EXPECTED_WIDTH * rounds.height_ghz(),
        &rounds.demands,
    );
    rounds.demands = choices::of_all(session, allocator, requests, &pricing, budget)?;
    rounds.lower_top(&pricing, budget)
}

/// Gives the incumbent of a scenario without constraints fewer transceivers, in no more spectrum.
pub(super) fn save_transceivers(
    session: &Session,
    allocator: &dyn Allocator,
    mut requests: Vec<Request>,
    width_ghz: f64,
    budget: &mut Budget,
) -> Spend {
    let (rules, pricing) = (
        rules(session, allocator, &requests),
        Pricing::by_area(width_ghz),
    );
    let demands = choices::of_all(session, allocator, &mut requests, &pricing, budget)?;
    Rounds::new(session, allocator, &rules, demands).save_transceivers(&pricing, budget)
}

fn rules<'a>(session: &Session<'a>, allocator: &dyn Allocator, requests: &[Request]) -> Rules<'a> {
    Rules {
        network: session.network,
        grid: session.grid,
        obstacles: Obstacles::new(session.network, session.grid),
        common_psd: allocator.common_psd(),
        ranks: choices::ranks(session.network, requests),
    }
}

/// Tells the session the most traffic that fits, and returns the guide to it if that took a search.
fn prove_ceiling(
    session: &Session,
    routed: &[Served],
    all_fit: bool,
    budget: &mut Budget,
) -> Spend<Option<Guide>> {
    let (network, scenario) = (session.network, session.network.scenario);
    let lit = scenario.demands.iter().filter(|demand| demand.is_lit());
    let lit_gbps = lit.fold(0.0, |sum, demand| sum + demand.gbps);
    let routed_gbps = routed.iter().fold(lit_gbps, |sum, served| {
        sum + scenario.demands[served.demand].gbps
    });
    session.note_ceiling(routed_gbps);
    if routed.is_empty() || all_fit && session.carried_gbps() >= routed_gbps * (1.0 - 1e-12) {
        return Ok(None);
    }
    let band_ghz = session.grid.round_down(scenario.limits.band_ghz);
    if band_ghz == 0.0 {
        session.note_ceiling(lit_gbps);
        return Ok(None);
    }
    let mut master = Master::new(network, session.grid, routed, band_ghz, budget)?;
    budget.attempt(CEILING_SHARE, |budget| {
        master.aim_at_band(band_ghz, budget)?;
        master.solve_root(budget)
    })?;
    if let Some(ceiling_gbps) = master.ceiling_gbps() {
        session.note_ceiling(lit_gbps + ceiling_gbps);
    }
    if all_fit {
        Ok(None)
    } else {
        master.guide(budget)
    }
}
