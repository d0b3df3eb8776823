//! Which requests could work if they were alone in the network.

use super::request::{Request, add_alternatives};
use super::session::{Proof, Session};
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::math::{min, min_by};
use crate::physics::{FiberId, GridKind, Mode, Network, Route};
use crate::routing::RouteTree;
use crate::scenario::Ordering;
use crate::units::Db;

/// Blocks the requests that would lack SNR even alone, after a try on quieter routes where allowed.
pub(super) fn block_impossible(
    session: &Session,
    requests: &mut Vec<Request>,
    budget: &mut Budget,
) -> Spend {
    let network = session.network;
    for mut request in std::mem::take(requests) {
        let carrier = request.carrier;
        let works =
            |route: &Route| !Mode::workable(network, carrier, route, session.grid).is_empty();
        budget.spend(2000 + 300 * request.first_route().len())?;
        if works(request.first_route()) {
            requests.push(request);
            continue;
        }
        let mut proof = Proof::Impossible;
        if network.scenario.ordering == Ordering::Optimize {
            add_alternatives(network, std::slice::from_mut(&mut request), budget)?;
            let best_case = BestCase::new(network, &request, session.grid, budget)?;
            request.routes.extend(best_case.quietest);
            proof = Proof::when(best_case.modes.is_empty());
        }
        match request.routes.iter().find(|route| works(route)) {
            Some(route) => requests.push(Request {
                carrier,
                routes: vec![route.clone()],
            }),
            None => session.block(carrier.demand, shortfall(network, &request), proof),
        }
    }
    Ok(())
}

fn shortfall(network: &Network, request: &Request) -> String {
    let modes = request
        .routes
        .iter()
        .flat_map(|route| Mode::all(network, request.carrier, route, GridKind::Gridless));
    let inverse_margins =
        modes.map(|mode| (mode.least_inverse_margin(network.max_psd()), mode.format));
    let (inverse_margin, format) =
        min_by(inverse_margins, |(inverse_margin, _)| *inverse_margin).unwrap_or_default();
    let demand = request.demand(network);
    format!(
        "{} to {} lacks {:.2} dB of SNR, even alone at its best power in {}; shorten its route or spans, or allow a more robust format",
        demand.from,
        demand.to,
        Db::from_ratio(inverse_margin).0.max(0.01),
        quote(&network.scenario.formats[format].name)
    )
}

/// The width of the narrowest mode that `request` could use on any route.
pub(super) fn least_width_ghz(
    session: &Session,
    request: &Request,
    budget: &mut Budget,
) -> Spend<f64> {
    let best_case = BestCase::new(session.network, request, session.grid, budget)?;
    Ok(min(best_case.modes.iter().map(|mode| mode.occupied_ghz)))
}

/// What a request could do at best, on any route it may take.
struct BestCase {
    /// The modes that are not ruled out by the least amplifier noise and the least SCI of any route.
    modes: Vec<Mode>,
    /// The route with the least amplifier noise, if the request is free to take it.
    quietest: Option<Route>,
}

impl BestCase {
    fn new(
        network: &Network,
        request: &Request,
        grid: GridKind,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let (ase_uw_ghz, quietest) =
            cheapest(network, request, |id| network.fiber(id).ase_uw_ghz, budget)?;
        let can_work = |mode: &Mode| mode.can_work(network.max_psd());
        let mut modes = Vec::new();
        for mut mode in Mode::all(network, request.carrier, request.first_route(), grid) {
            mode.noise.ase_uw_ghz = ase_uw_ghz;
            let mut without_sci = mode;
            without_sci.noise.nonlinear = 0.0;
            if !can_work(&mode) && can_work(&without_sci) {
                let symbol_rate_gbd = mode.symbol_rate_gbd;
                (mode.noise.nonlinear, _) = cheapest(
                    network,
                    request,
                    |id| network.sci(id, symbol_rate_gbd),
                    budget,
                )?;
            }
            modes.extend(can_work(&mode).then_some(mode));
        }
        Ok(Self { modes, quietest })
    }
}

/// The least cost of any route that `request` may take, and that route if none is pinned.
fn cheapest(
    network: &Network,
    request: &Request,
    cost_of: impl Fn(FiberId) -> f64,
    budget: &mut Budget,
) -> Spend<(f64, Option<Route>)> {
    let demand = request.demand(network);
    if demand.pins_route() {
        let hop_cost = |&id: &FiberId| min(network.pinned_hop(demand, id).map(&cost_of));
        return Ok((request.first_route().iter().map(hop_cost).sum(), None));
    }
    let (source, target) = network.ends(demand);
    let tree = RouteTree::cheapest_to(network, target, cost_of, budget)?;
    Ok((tree.cost[source], tree.route(source)))
}
