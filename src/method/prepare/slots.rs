//! Which requests the fixed grid can take: those that fit a slot, and whose pinned slot is free.

use std::collections::HashMap;

use super::admission::{add_quieter_routes, why_impossible};
use super::refusals::{Proof, Refusals};
use super::request::{Request, add_alternatives};
use crate::budget::{Budget, Spend};
use crate::math::{min, min_by};
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network, Route};
use crate::scenario::Ordering;

/// The demand that holds each pinned slot of each fibre.
type Pins = HashMap<(FiberId, usize), usize>;

/// The modes in which `carrier` fits one slot, whether or not they have the SNR.
pub(super) fn fitting(network: &Network, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
    let scenario = network.scenario;
    let mut modes = Mode::all(network, carrier, route, GridKind::fixed(scenario));
    modes.retain(|mode| mode.occupied_ghz <= scenario.grid.fixed_spacing_ghz);
    modes
}

/// Blocks the other requests. A demand with a pinned slot stays whole.
pub(super) fn block_unfit(
    network: &Network,
    requests: &mut Vec<Request>,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend {
    let mut pins = Pins::new();
    for mut request in std::mem::take(requests) {
        if request.demand(network).slot.is_some() {
            request.most_carriers = 1;
        }
        let smallest = request.carrier.part(request.most_carriers);
        // Infinite where it fits no slot.
        let inverse_margin = |route: &Route| {
            let modes = fitting(network, smallest, route).into_iter();
            min(modes.map(|mode| mode.least_inverse_margin(network.max_psd())))
        };
        budget.spend(2000 + 600 * request.first_route().len())?;
        request.prefer(|route| inverse_margin(route).is_finite());
        request.prefer(|route| inverse_margin(route) < 1.0);
        if network.scenario.ordering == Ordering::Optimize
            && inverse_margin(request.first_route()) >= 1.0
        {
            add_quieter_routes(network, &mut request, budget)?;
            let routes = &mut request.routes;
            let best = min_by(0..routes.len(), |&index| inverse_margin(&routes[index]));
            routes.swap(0, best.unwrap_or(0));
        }
        let fits = |route: &Route| inverse_margin(route).is_finite();
        if !fits(request.first_route()) {
            // Its routes include the one with the least dispersion.
            let reason = why_unfit(network, &request, smallest);
            refusals.block(smallest.demand, reason, Proof::Impossible);
        } else if take_slot(network, &mut request, fits, &mut pins, refusals, budget)? {
            requests.push(request);
        }
    }
    Ok(())
}

fn why_unfit(network: &Network, request: &Request, carrier: Carrier) -> String {
    let on_route = |route: &Route| Mode::all(network, carrier, route, GridKind::Gridless);
    let modes = request.routes.iter().flat_map(on_route);
    let needed_ghz = min(modes.map(|mode| mode.occupied_ghz));
    if needed_ghz.is_infinite() {
        return why_impossible(network, request, carrier);
    }
    let (gbps, spacing_ghz) = (carrier.gbps, network.scenario.grid.fixed_spacing_ghz);
    format!(
        "{gbps} Gb/s needs {needed_ghz:.1} GHz and a slot has {spacing_ghz}; split the demand or widen the spacing"
    )
}

/// Gives `request` its pinned slot, if it has one, on another `usable` route if need be and allowed.
/// Blocks it and returns false if that is taken.
fn take_slot(
    network: &Network,
    request: &mut Request,
    usable: impl Fn(&Route) -> bool,
    pins: &mut Pins,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend<bool> {
    let demand = request.carrier.demand;
    let Some(slot) = request.demand(network).slot else {
        return Ok(true);
    };
    let holder = |route: &Route| route.iter().find_map(|&id| pins.get(&(id, slot)).copied());
    if let Some(other) = holder(request.first_route()) {
        let can_reroute = network.scenario.ordering == Ordering::Optimize;
        if can_reroute {
            add_alternatives(network, std::slice::from_mut(request), budget)?;
        }
        request
            .routes
            .retain(|route| holder(route).is_none() && usable(route));
        if request.routes.is_empty() {
            let reason = format!(
                "demand {other} holds slot {slot} on a fibre of its route; pin another slot"
            );
            refusals.block(demand, reason, Proof::when(!can_reroute));
            return Ok(false);
        }
    }
    request.routes.truncate(1);
    pins.extend(request.first_route().iter().map(|&id| ((id, slot), demand)));
    Ok(true)
}
