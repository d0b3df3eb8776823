//! Gives a lit demand a lit backup, and moves nothing.

use super::options::Options;
use super::solve::solve;
use crate::budget::Budget;
use crate::error::{Error, Place};
use crate::math::max;
use crate::physics::{FiberId, Network, Route};
use crate::plan::{Plan, freeze};
use crate::routing::{Disjoint, length_km};
use crate::scenario::{Backup, Demand, Protection, Scenario};

/// One new channel on a set route needs little search.
const EFFORT: f64 = 0.1;
/// So many routes are tried. Each makes its fibres so many times as dear for the next.
const ROUTES: usize = 6;
const REUSE_COST: f64 = 4.0;

/// `scenario` in which the lit `demand` has `protection`, and the lowest backup that is found beside
/// the lit channels. Fails with the cause if there is none.
pub fn protect_lit(
    scenario: &Scenario,
    demand: usize,
    protection: Protection,
) -> Result<Scenario, Error> {
    let refuse = |cause: &str| {
        Error::new(
            Place::item("demands", demand),
            format!("no backup was found: {cause}"),
        )
    };
    let network = Network::new(scenario)?;
    let working = (network.lit.iter()).find(|lit| lit.carrier.demand == demand);
    let working = working.ok_or_else(|| refuse("it is not lit"))?;
    let own = &scenario.demands[demand];

    let mut best: Option<(f64, Demand)> = None;
    let mut cause = None;
    for route in backup_routes(&network, own, &working.signal.route, protection) {
        let mut trial = scenario.clone();
        trial.demands.retain(Demand::is_lit);
        trial.demands.push(Demand {
            links: Some(route.iter().map(|id| id.link()).collect()),
            ..Demand::new(&own.from, &own.to, own.gbps)
        });
        trial.limits.max_carriers = 1;
        let plan = solve(
            &trial,
            &Options {
                effort: Some(EFFORT),
                ..Options::default()
            },
        )?;
        if let Some(blocked) = plan.blocked.first() {
            cause.get_or_insert_with(|| blocked.reason.clone());
        } else if best
            .as_ref()
            .is_none_or(|(least_ghz, _)| top_ghz(&plan) < *least_ghz)
        {
            best = freeze(&trial, &plan)?
                .demands
                .pop()
                .map(|lit| (top_ghz(&plan), lit));
        }
    }
    let no_route = "every other route meets its lit one";
    let (_, lit) = best.ok_or_else(|| refuse(cause.as_deref().unwrap_or(no_route)))?;
    let mut protected = scenario.clone();
    protected.demands[demand].protection = Some(protection);
    protected.demands[demand].backup = Some(Box::new(Backup {
        route: lit.route,
        links: lit.links,
        format: lit.format.unwrap_or_default(),
        center_ghz: lit.center_ghz.unwrap_or_default(),
        psd_uw_ghz: lit.psd_uw_ghz.unwrap_or_default(),
    }));
    Ok(protected)
}

/// The top of the channel that is not lit.
fn top_ghz(plan: &Plan) -> f64 {
    let new = plan.channels.iter().filter(|channel| !channel.lit);
    max(new.map(|channel| channel.high_ghz()))
}

/// Routes that make a pair with `working`, the shortest first.
fn backup_routes(
    network: &Network,
    demand: &Demand,
    working: &[FiberId],
    protection: Protection,
) -> Vec<Route> {
    let (source, target) = network.ends(demand);
    let search = Disjoint {
        network,
        source,
        target,
        protection,
    };
    let budget = &mut Budget::unlimited();
    let (mut routes, mut factors) = (Vec::new(), network.per_fiber(1.0));
    for _ in 0..ROUTES {
        let cost = |id| factors[id] * length_km(network, id);
        let Ok(Some(route)) = search.cheapest_backup(working, &cost, budget) else {
            break;
        };
        route.iter().for_each(|&id| factors[id] *= REUSE_COST);
        routes.extend((!routes.contains(&route)).then_some(route));
    }
    routes
}
