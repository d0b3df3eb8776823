//! Lists the configurations of each demand.

use std::cmp::Reverse;
use std::rc::Rc;

use super::pricing::{AREA_SHARE, Pricing};
use super::{Allocator, pairs};
use crate::allocation::{Choices, Configuration, Member};
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};
use crate::method::request::Request;
use crate::method::session::{Proof, Session};
use crate::method::split::{self, SAME_GHZ, Split};
use crate::physics::{Carrier, FiberId, GridKind, Lightpath, Mode, Network, Route};
use crate::routing::length_km;
use crate::scenario::Ordering;
use crate::sort::Sort;

/// For each of these, a lightpath takes the narrowest mode whose inverse margin in a full band is
/// no higher, or else its sturdiest.
const INVERSE_MARGINS: [f64; 6] = [0.0, 0.6, 1.0, 1.3, 1.8, f64::INFINITY];
/// A demand keeps its cheapest configurations of so many widths on each route, and so many in all.
const MOST_WIDTHS_PER_ROUTE: usize = 5;
const MOST: usize = 16;
/// And so many more that are split finely, and that are spread over two routes.
const MOST_FINEST: usize = 8;
const MOST_SPREAD: usize = 3;
/// With more demands, fine splits cost the search more moves than they gain, unless obstacles leave gaps.
const MOST_DEMANDS_TO_SPLIT_FINELY: usize = 30;

/// Each demand's place in the order, unless that is free. Groups rise from the longest route on.
pub(super) fn ranks(network: &Network, requests: &[Request]) -> Option<Vec<usize>> {
    let mut ranks: Vec<usize> = (0..network.scenario.demands.len()).collect();
    match network.scenario.ordering {
        Ordering::Optimize => return None,
        Ordering::Given => {}
        Ordering::Grouped => {
            let mut order: Vec<&Request> = requests.iter().collect();
            order.order_by_key(|request| {
                (
                    Reverse(request.first_route().len()),
                    network.ends(request.demand(network)),
                )
            });
            order
                .iter()
                .enumerate()
                .for_each(|(rank, request)| ranks[request.carrier.demand] = rank);
        }
    }
    Some(ranks)
}

/// The choices of each of `requests`. Blocks and drops those that have none.
pub(super) fn of_all(
    session: &Session,
    allocator: &dyn Allocator,
    requests: &mut Vec<Request>,
    pricing: &Pricing,
    budget: &mut Budget,
) -> Spend<Vec<Choices>> {
    let network = session.network;
    let is_free = network.scenario.ordering == Ordering::Optimize;
    let mean_km = network
        .fibers()
        .map(|id| length_km(network, id))
        .sum::<f64>()
        / network.fibers().count() as f64;
    let by_noise = |id: FiberId| network.fiber(id).ase_uw_ghz;
    let by_congestion = |id: FiberId| {
        pricing
            .guide
            .as_ref()
            .map_or(1.0, |guide| guide.congestion[id])
            + AREA_SHARE * length_km(network, id) / mean_km
    };
    let other_costs: [&dyn Fn(FiberId) -> f64; 2] = [&by_noise, &by_congestion];
    let lister = Lister {
        session,
        allocator,
        pricing,
    };

    let mut all = Vec::new();
    for request in requests.iter() {
        let has_routes = request.routes.len() > 1 || pricing.guide.is_some();
        let costs = if is_free && has_routes {
            &other_costs[..]
        } else {
            &[]
        };
        let mut configurations = lister.list(request, costs, budget)?;
        if configurations.is_empty() && is_free {
            let mut freed = request.clone();
            crate::method::admission::add_quieter_routes(network, &mut freed, budget)?;
            configurations = lister.list(&freed, &other_costs, budget)?;
        }
        let Carrier { demand, gbps, .. } = request.carrier;
        if configurations.is_empty() {
            session.block(demand, why_none(network, request, is_free), Proof::None);
        } else {
            all.push(Choices {
                demand,
                gbps,
                configurations,
            });
        }
    }
    requests.retain(|request| {
        all.binary_search_by_key(&request.carrier.demand, |choices| choices.demand)
            .is_ok()
    });
    Ok(all)
}

fn why_none(network: &Network, request: &Request, is_free: bool) -> String {
    let demand = request.demand(network);
    let routes = if demand.protection.is_some() {
        "on both routes of any pair"
    } else {
        "on any route"
    };
    let remedy = if is_free {
        ""
    } else {
        r#"; the ordering "optimize" tries more"#
    };
    format!(
        "no SNR: {} to {} has no format that works {routes} that was tried{remedy}",
        demand.from, demand.to
    )
}

/// Of `configurations` from the cheapest up, those of the first few widths. Each width keeps its
/// cheapest and any with no more carriers, so that many splits of one mode cannot crowd out a sturdier one.
fn varied(configurations: &[Rc<Configuration>]) -> Vec<Rc<Configuration>> {
    // Each width, with the fewest carriers so far.
    let mut widths: Vec<(f64, usize)> = Vec::new();
    let is_new = |configuration: &&Rc<Configuration>| {
        let (width_ghz, count) = (configuration.occupied_ghz(), configuration.members.len());
        match widths
            .iter()
            .position(|(known_ghz, _)| (known_ghz - width_ghz).abs() < SAME_GHZ)
        {
            Some(place) => {
                let fewest = &mut widths[place].1;
                std::mem::replace(fewest, count.min(*fewest)) >= count
            }
            None => {
                let has_room = widths.len() < MOST_WIDTHS_PER_ROUTE;
                widths.extend(has_room.then_some((width_ghz, count)));
                has_room
            }
        }
    };
    configurations.iter().filter(is_new).cloned().collect()
}

/// The cheapest of `all` that is as wide as `own` in the most carriers, which fit smaller gaps.
fn finest_like(own: &Configuration, all: &[Rc<Configuration>]) -> Option<Rc<Configuration>> {
    let is_finer = |other: &&Rc<Configuration>| {
        (other.occupied_ghz() - own.occupied_ghz()).abs() < SAME_GHZ
            && other.members.len() > own.members.len()
    };
    all.iter()
        .filter(is_finer)
        .min_by_key(|other| Reverse(other.members.len()))
        .cloned()
}

fn push_if_new(all: &mut Vec<Rc<Configuration>>, configuration: Rc<Configuration>) {
    if all.iter().all(|kept| !Rc::ptr_eq(kept, &configuration)) {
        all.push(configuration);
    }
}

/// Each carrier of `split` on each of `routes`, of which the second is the backup's.
fn on_each(split: Split, routes: &[Route]) -> Vec<(Carrier, &Route)> {
    let on_route = |(place, route)| {
        split.carriers().map(move |carrier| {
            (
                Carrier {
                    is_backup: place > 0,
                    ..carrier
                },
                route,
            )
        })
    };
    routes.iter().enumerate().flat_map(on_route).collect()
}

struct Lister<'a, 's> {
    session: &'a Session<'s>,
    allocator: &'a dyn Allocator,
    pricing: &'a Pricing,
}

impl Lister<'_, '_> {
    /// The cheapest configurations, and the sturdiest on the first route.
    fn list(
        &self,
        request: &Request,
        costs: &[&dyn Fn(FiberId) -> f64],
        budget: &mut Budget,
    ) -> Spend<Vec<Rc<Configuration>>> {
        let network = self.session.network;
        let is_pinned = matches!(self.session.grid, GridKind::Fixed { .. })
            && request.demand(network).slot.is_some();
        let splits = if is_pinned {
            vec![Split::evenly(request.carrier, 1)]
        } else {
            split::candidates(network, request.carrier)
        };
        let scenario = network.scenario;
        let has_obstacles = !network.lit.is_empty() || !scenario.limits.reserved.is_empty();
        let splits_finely = has_obstacles || scenario.demands.len() <= MOST_DEMANDS_TO_SPLIT_FINELY;
        let (mut all, mut finest, mut sturdiest) = (Vec::new(), Vec::new(), None);
        for routes in pairs::routes(network, request, costs, budget)? {
            let mut on_routes = Vec::new();
            for &split in &splits {
                let hops: usize = routes.iter().map(Vec::len).sum();
                budget.spend(split.count() * (4000 + 800 * hops))?;
                on_routes.extend(self.with_lightpaths(&on_each(split, &routes)));
            }
            on_routes.order_by(|a, b| a.cost.total_cmp(&b.cost));
            let worst = |configuration: &&Rc<Configuration>| {
                max(configuration
                    .members
                    .iter()
                    .map(|member| member.mode.least_inverse_margin(network.max_psd())))
            };
            sturdiest = sturdiest.or(min_by(&on_routes, worst).cloned());
            let kept = varied(&on_routes);
            if splits_finely {
                finest.extend(kept.iter().filter_map(|own| finest_like(own, &on_routes)));
            }
            all.extend(kept);
        }
        all.order_by(|a, b| a.cost.total_cmp(&b.cost));
        all.truncate(MOST);
        for finer in finest.into_iter().take(MOST_FINEST) {
            push_if_new(&mut all, finer);
        }
        all.extend(self.spread(request, &splits, budget)?);
        all.order_by(|a, b| a.cost.total_cmp(&b.cost));
        if let Some(sturdiest) = sturdiest {
            push_if_new(&mut all, sturdiest);
        }
        Ok(all)
    }

    /// The cheapest configurations whose carriers take turns on the first two routes.
    fn spread(
        &self,
        request: &Request,
        splits: &[Split],
        budget: &mut Budget,
    ) -> Spend<Vec<Rc<Configuration>>> {
        let is_protected = request.demand(self.session.network).protection.is_some();
        let Some(routes) = request.routes.first_chunk::<2>().filter(|_| !is_protected) else {
            return Ok(Vec::new());
        };
        let mut all = Vec::new();
        for split in splits.iter().filter(|split| split.count() > 1) {
            budget.spend(split.count() * (4000 + 800 * routes[1].len()))?;
            let lightpaths: Vec<_> = split.carriers().zip(routes.iter().cycle()).collect();
            all.extend(self.with_lightpaths(&lightpaths));
        }
        all.order_by(|a, b| a.cost.total_cmp(&b.cost));
        all.truncate(MOST_SPREAD);
        Ok(all)
    }

    /// A configuration for each of [`INVERSE_MARGINS`] that differs.
    fn with_lightpaths(&self, lightpaths: &[(Carrier, &Route)]) -> Vec<Rc<Configuration>> {
        let network = self.session.network;
        let mut ranked: Vec<Vec<(f64, Rc<Member>)>> = Vec::new();
        for &(carrier, route) in lightpaths {
            let member = |mode: Mode| {
                let lightpath = Lightpath {
                    carrier,
                    route: route.clone(),
                };
                (
                    self.pricing.inverse_margin(network, route, &mode),
                    Rc::new(Member::new(lightpath, mode)),
                )
            };
            let mut members: Vec<_> = self
                .allocator
                .modes(self.session, carrier, route)
                .into_iter()
                .map(member)
                .collect();
            if members.is_empty() {
                return Vec::new();
            }
            members.order_by(|(a_margin, a), (b_margin, b)| {
                a.occupied_ghz()
                    .total_cmp(&b.occupied_ghz())
                    .then(a.mode.cost.total_cmp(&b.mode.cost))
                    .then(a_margin.total_cmp(b_margin))
            });
            ranked.push(members);
        }
        let mut configurations: Vec<Rc<Configuration>> = Vec::new();
        for limit in INVERSE_MARGINS {
            let chosen = |members: &Vec<(f64, Rc<Member>)>| {
                let narrowest = members
                    .iter()
                    .find(|(inverse_margin, _)| *inverse_margin <= limit);
                narrowest
                    .or(min_by(members, |(inverse_margin, _)| *inverse_margin))
                    .map(|(_, member)| Rc::clone(member))
            };
            let members: Vec<Rc<Member>> = ranked.iter().filter_map(chosen).collect();
            let is_same = |last: &Rc<Configuration>| {
                last.members
                    .iter()
                    .zip(&members)
                    .all(|(a, b)| Rc::ptr_eq(a, b))
            };
            if !configurations.last().is_some_and(is_same) {
                configurations.push(self.pricing.configuration(network, members));
            }
        }
        configurations
    }
}
