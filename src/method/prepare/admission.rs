//! Which requests could work if they were alone in the network.
//!
//! A demand can if and only if its smallest equal part can: every split has a carrier at least that
//! large, and a smaller carrier is never harder.

use super::refusals::{Proof, Refusals};
use super::request::{Request, add_alternatives};
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::math::{max, min, min_by};
use crate::physics::{
    Bar, Carrier, FiberId, GridKind, Lightpath, Mode, Network, Route, RouteSums,
    dispersion_limit_ps_nm, power_mw,
};
use crate::routing::RouteTree;
use crate::scenario::Ordering;
use crate::units::Db;

/// Blocks the requests that would lack SNR even alone, after a try on quieter routes where allowed.
pub(super) fn block_impossible(
    network: &Network,
    requests: &mut Vec<Request>,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend {
    let grid = GridKind::flexible(network.scenario);
    for mut request in std::mem::take(requests) {
        let part = request.carrier.part(request.most_carriers);
        let works = |route: &Route| !Mode::workable(network, part, route, grid).is_empty();
        budget.spend(2000 + 300 * request.first_route().len())?;
        request.prefer(works);
        if works(request.first_route()) {
            requests.push(request);
            continue;
        }
        let mut is_proved = true;
        if network.scenario.ordering == Ordering::Optimize {
            add_quieter_routes(network, &mut request, budget)?;
            is_proved = best_case(network, &request, part, grid, budget)?.is_empty();
        }
        match request.routes.iter().find(|route| works(route)).cloned() {
            Some(route) => requests.push(request.on(route)),
            None => {
                let reason = why_impossible(network, &request, part)
                    + &other_routes_hint(network, &request, works, budget)?;
                refusals.block(part.demand, reason, Proof::when(is_proved));
            }
        }
    }
    Ok(())
}

/// Adds the next shortest routes, and those with the least amplifier noise and the least dispersion.
pub(super) fn add_quieter_routes(
    network: &Network,
    request: &mut Request,
    budget: &mut Budget,
) -> Spend {
    add_alternatives(network, std::slice::from_mut(request), budget)?;
    let (_, quietest) = cheapest(network, request, |id| network.fiber(id).ase_uw_ghz, budget)?;
    let (_, sharpest) = cheapest(
        network,
        request,
        |id| network.fiber(id).dispersion_ps_nm,
        budget,
    )?;
    quietest
        .iter()
        .chain(&sharpest)
        .for_each(|route| _ = request.add_route(route));
    Ok(())
}

/// Where the ordering kept a request on its shortest route and another `works`, words that say so.
pub(super) fn other_routes_hint(
    network: &Network,
    request: &Request,
    works: impl Fn(&Route) -> bool,
    budget: &mut Budget,
) -> Spend<String> {
    if network.scenario.ordering == Ordering::Optimize {
        return Ok(String::new());
    }
    let mut freed = request.clone();
    add_quieter_routes(network, &mut freed, budget)?;
    let hint = r#". Only its shortest route was tried, and another would work: the ordering "optimize" frees the routes"#;
    let hint = if request.routes.len() > 1 {
        &hint.replace("route was", "routes were")
    } else {
        hint
    };
    Ok(if freed.routes.iter().any(works) {
        hint.to_owned()
    } else {
        String::new()
    })
}

/// Why no mode works for `carrier` on any of the request's routes, and the remedy.
pub(super) fn why_impossible(network: &Network, request: &Request, carrier: Carrier) -> String {
    let demand = request.demand(network);
    let ends = format!("{} to {}", demand.from, demand.to);
    let on_route = |route: &Route| {
        let mode = |format| Mode::new(network, format, carrier.gbps, route, GridKind::Gridless);
        network.formats_of(carrier).map(mode).collect::<Vec<_>>()
    };
    let modes: Vec<Mode> = request.routes.iter().flat_map(on_route).collect();
    let inverse_margin = |mode: &&Mode| mode.least_inverse_margin(network.max_psd());
    let could_split = network.scenario.transceivers.is_some()
        && min(modes.iter().map(|mode| mode.gbps)) < carrier.gbps;
    let or_split = if could_split {
        ", or raise limits.max_carriers"
    } else {
        ""
    };

    if let Some(nearest) = min_by(
        modes.iter().filter(|mode| mode.bar.is_none()),
        inverse_margin,
    ) {
        return format!(
            "{ends} lacks {:.2} dB of SNR, even alone at its best power in {}; shorten its route or spans, or allow a more robust format{or_split}",
            Db::from_ratio(inverse_margin(&nearest)).0.max(0.01),
            quote(network.format_names[nearest.format])
        );
    }
    let fast_enough = modes
        .iter()
        .filter(|mode| mode.bar == Some(Bar::Dispersion));
    let limit_ps_nm = max(fast_enough
        .filter_map(|mode| network.transceiver(mode.format))
        .map(dispersion_limit_ps_nm));
    if limit_ps_nm.is_finite() {
        let dispersions = request
            .routes
            .iter()
            .map(|route| network.route_sums(route, 0.0).dispersion_ps_nm);
        return format!(
            "{ends} has {:.1} ns/nm of dispersion, and no mode for {:.0} Gb/s takes over {:.1}; shorten its route{or_split}",
            min(dispersions) / 1e3,
            carrier.gbps,
            limit_ps_nm / 1e3
        );
    }
    let fastest_gbps = max(modes.iter().map(|mode| mode.gbps));
    format!(
        "{ends} has {} Gb/s, and no mode carries over {fastest_gbps}; raise limits.max_carriers to {}",
        demand.gbps,
        (demand.gbps / fastest_gbps).ceil()
    )
}

/// Notes a fibre whose amplifiers are too weak for `lightpaths` even without interference.
pub(super) fn note_lack_of_power<'l>(
    network: &Network,
    grid: GridKind,
    lightpaths: impl Iterator<Item = &'l Lightpath>,
    refusals: &mut Refusals,
) {
    let mut totals_mw = network.per_fiber(0.0);
    for Lightpath { carrier, route } in lightpaths {
        let modes = Mode::workable(network, *carrier, route, grid);
        let least_mw = min(modes
            .iter()
            .map(|mode| power_mw(mode.least_psd(), mode.symbol_rate_gbd)));
        route.iter().for_each(|&id| totals_mw[id] += least_mw);
    }
    let usage = |&id: &FiberId| totals_mw[id] / network.fiber(id).max_power_mw;
    let fullest = min_by(network.fibers(), |id| -usage(id));
    if let Some(id) = fullest.filter(|id| usage(id) > 1.0) {
        let ends = network.node_names(&[id]);
        let has_other_ways = network.scenario.ordering == Ordering::Optimize
            || network.scenario.limits.candidate_routes > 1
            || network.scenario.limits.max_carriers > 1
            || network.lightpath_count > network.scenario.demands.len();
        refusals.note_obstacle(format!(
            "On their first routes, the channels from {} to {} need {:.1} dB more power than an amplifier has. Raise max_output_dbm, or carry less traffic.",
            quote(&ends[0]),
            quote(&ends[1]),
            Db::from_ratio(usage(&id)).0.max(0.1)), Proof::when(!has_other_ways));
    }
}

/// The modes of `carrier` that are not ruled out by the least amplifier noise, SCI, dispersion and
/// number of links of any route that `request` may take.
fn best_case(
    network: &Network,
    request: &Request,
    carrier: Carrier,
    grid: GridKind,
    budget: &mut Budget,
) -> Spend<Vec<Mode>> {
    let (ase_uw_ghz, _) = cheapest(network, request, |id| network.fiber(id).ase_uw_ghz, budget)?;
    let mut dispersion_ps_nm = 0.0;
    if network.scenario.transceivers.is_some() {
        (dispersion_ps_nm, _) = cheapest(
            network,
            request,
            |id| network.fiber(id).dispersion_ps_nm,
            budget,
        )?;
    }
    let mut links = 0.0;
    if network.scenario.model.droop {
        (links, _) = cheapest(network, request, |_| 1.0, budget)?;
    }
    let mut modes = Vec::new();
    for format in network.formats_of(carrier) {
        let symbol_rate_gbd = Mode::symbol_rate_gbd(network, format, carrier.gbps);
        let on_first = network.route_sums(request.first_route(), symbol_rate_gbd);
        let working_with = |sci: f64| {
            let sums = RouteSums {
                ase_uw_ghz,
                dispersion_ps_nm,
                sci,
                links,
                ..on_first
            };
            Some(Mode::with_sums(network, format, carrier.gbps, sums, grid))
                .filter(|mode| mode.can_work(network.max_psd()))
        };
        // The least SCI takes a search, and seldom decides.
        let mut mode = working_with(on_first.sci);
        if mode.is_none() && working_with(0.0).is_some() {
            let (sci, _) = cheapest(
                network,
                request,
                |id| network.sci(id, symbol_rate_gbd),
                budget,
            )?;
            mode = working_with(sci);
        }
        modes.extend(mode);
    }
    Ok(modes)
}

/// The least cost of any route that `request` may take, and that route.
fn cheapest(
    network: &Network,
    request: &Request,
    cost_of: impl Fn(FiberId) -> f64,
    budget: &mut Budget,
) -> Spend<(f64, Option<Route>)> {
    let demand = request.demand(network);
    if let Some(route) = request.cheapest_pinned(network, &cost_of) {
        return Ok((route.iter().map(|&id| cost_of(id)).sum(), Some(route)));
    }
    let (source, target) = network.ends(demand);
    let tree = RouteTree::cheapest_to(network, target, cost_of, budget)?;
    Ok((tree.cost[source], tree.route(source)))
}
