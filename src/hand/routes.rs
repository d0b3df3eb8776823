//! The routes that a channel may take by hand, and a demand's first channels.

use super::Placement;
use crate::budget::Budget;
use crate::math::min_by;
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network, Route};
use crate::routing::{Disjoint, length_km, shortest_routes};
use crate::scenario::{Demand, Scenario};

fn links_of(route: &[FiberId]) -> Vec<usize> {
    route.iter().map(|id| id.link()).collect()
}

fn open_to(network: &Network, demand: &Demand, count: usize) -> Vec<Route> {
    let shortest = || {
        shortest_routes(
            network,
            network.ends(demand),
            count,
            &mut Budget::unlimited(),
        )
    };
    network
        .pinned_route(demand)
        .map_or_else(|| shortest().unwrap_or_default(), |pinned| vec![pinned])
}

/// The links of up to `count` routes for a channel of `demand`, the shortest first. A pinned route is the
/// only one, but for a backup.
pub fn routes(
    scenario: &Scenario,
    demand: usize,
    is_backup: bool,
    count: usize,
) -> Vec<Vec<usize>> {
    let (Ok(network), Some(demand)) = (Network::new(scenario), scenario.demands.get(demand)) else {
        return Vec::new();
    };
    let unpinned = Demand::new(&demand.from, &demand.to, demand.gbps);
    let routes = open_to(&network, if is_backup { &unpinned } else { demand }, count);
    routes.iter().map(|route| links_of(route)).collect()
}

/// Channels for `demand` on its shortest route, or on its shortest pair if it is protected. They are as few
/// as its modes allow, each in the narrowest format that would work in a full band, or else in the sturdiest.
/// All lie at the bottom of the band. Fails with the cause.
pub fn first_channels(scenario: &Scenario, index: usize) -> Result<Vec<Placement>, &'static str> {
    let network = Network::new(scenario).map_err(|_| "the scenario is not valid")?;
    let demand = scenario
        .demands
        .get(index)
        .ok_or("there is no such demand")?;
    let mut routes = open_to(&network, demand, 1);
    let working = routes.first().ok_or("it has no route")?.clone();
    if let Some(protection) = demand.protection {
        let ((source, target), budget) = (network.ends(demand), &mut Budget::unlimited());
        let (search, cost_of) = (
            Disjoint {
                network: &network,
                source,
                target,
                protection,
            },
            |id| length_km(&network, id),
        );
        let pair = match demand.pins_route() {
            true => search
                .cheapest_backup(&working, &cost_of, budget)
                .map(|backup| backup.map(|backup| [working, backup])),
            false => search.cheapest_pair(&cost_of, budget),
        };
        routes = pair
            .ok()
            .flatten()
            .ok_or("it has no second route for its backup")?
            .into();
    }
    let mut placements = Vec::new();
    for (route, is_backup) in routes.iter().zip([false, true]) {
        let in_parts = |count| {
            Some((
                count,
                safe_mode(
                    &network,
                    Carrier::whole(index, demand.gbps).part(count),
                    route,
                )?,
            ))
        };
        let (count, mode) = (1..=scenario.limits.max_carriers)
            .find_map(in_parts)
            .ok_or("no mode takes its rate on its shortest route")?;
        let mut placement = Placement {
            demand: index,
            share: 1.0 / count as f64,
            is_backup,
            format: mode.format,
            center_ghz: 0.0,
            psd_uw_ghz: (1e2 * mode.noise.best_psd(network.max_psd())).round() / 1e2,
            links: links_of(route),
        };
        placement.confine(scenario);
        placements.extend(std::iter::repeat_n(placement, count));
    }
    Ok(placements)
}

/// As it is in a full band.
fn safe_mode(network: &Network, carrier: Carrier, route: &[FiberId]) -> Option<Mode> {
    let modes = Mode::all(
        network,
        carrier,
        route,
        GridKind::flexible(network.scenario),
    );
    let loaded = modes
        .into_iter()
        .map(|mode| mode.in_full_band(network, route, network.scenario.limits.band_ghz));
    min_by(loaded, |mode| {
        match mode.least_inverse_margin(network.max_psd()) {
            ..=1.0 => -1.0 / mode.occupied_ghz,
            inverse_margin => inverse_margin,
        }
    })
}
