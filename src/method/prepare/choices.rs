//! Lists the configurations of one demand.

use std::cmp::Reverse;
use std::sync::Arc;

use super::pairs;
use super::policy::Policy;
use super::pricing::Pricing;
use super::request::Request;
use super::split::{self, Split};
use crate::allocation::{Choices, Configuration, Member};
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};
use crate::physics::{Carrier, FiberId, Lightpath, Mode, Network, Route};
use crate::sort::Sort;

/// For each of these, a lightpath takes the narrowest mode whose inverse margin in a full band is
/// no higher, or else its sturdiest.
const INVERSE_MARGINS: [f64; 6] = [0.0, 0.6, 1.0, 1.3, 1.8, f64::INFINITY];
/// A demand keeps its cheapest configurations of so many widths on each route, and so many in all
/// beside the cheapest of each route.
const MOST_WIDTHS_PER_ROUTE: usize = 5;
const MOST: usize = 14;
/// And so many more that are split finely.
const MOST_FINE: usize = 6;
/// Carriers are spread over so many sets of two routes, and as many of three.
const SPREAD_SETS: usize = 3;
const SPREADS_PER_SET: usize = 5;
/// Widths closer than this count as equal.
const SAME_GHZ: f64 = 1e-6;

type Configurations = Vec<Arc<Configuration>>;

fn by_cost(configurations: &mut Configurations) {
    configurations.order_by(|a, b| a.cost.total_cmp(&b.cost));
}

/// Of `configurations` from the cheapest up, those of the first few widths. Each width keeps its
/// cheapest and any with no more carriers, so that many splits of one mode cannot crowd out a sturdier one.
fn varied(configurations: &[Arc<Configuration>]) -> Configurations {
    // Each width, with the fewest carriers so far.
    let mut widths: Vec<(f64, usize)> = Vec::new();
    let is_new = |configuration: &&Arc<Configuration>| {
        let (width_ghz, count) = (configuration.occupied_ghz(), configuration.members.len());
        let is_same = |(known_ghz, _): &&mut (f64, usize)| (known_ghz - width_ghz).abs() < SAME_GHZ;
        if let Some((_, fewest)) = widths.iter_mut().find(is_same) {
            return std::mem::replace(fewest, count.min(*fewest)) >= count;
        }
        let has_room = widths.len() < MOST_WIDTHS_PER_ROUTE;
        widths.extend(has_room.then_some((width_ghz, count)));
        has_room
    };
    configurations.iter().filter(is_new).cloned().collect()
}

/// The cheapest of `all` that is as wide as `own` in the most carriers, which fit smaller gaps.
fn finest_like(own: &Configuration, all: &[Arc<Configuration>]) -> Option<Arc<Configuration>> {
    let is_finer = |other: &&Arc<Configuration>| {
        (other.occupied_ghz() - own.occupied_ghz()).abs() < SAME_GHZ
            && other.members.len() > own.members.len()
    };
    let finer = all.iter().filter(is_finer);
    finer.min_by_key(|it| Reverse(it.members.len())).cloned()
}

/// Sets of two and three `routes` that share few fibres. Earlier routes are cheaper.
fn far_apart<'r>(routes: &[&'r Route]) -> Vec<Vec<&'r Route>> {
    let shared =
        |&(a, b): &(usize, usize)| routes[a].iter().filter(|id| routes[b].contains(id)).count();
    let mut pairs: Vec<(usize, usize)> = (0..routes.len())
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .collect();
    pairs.order_by_key(|pair| (shared(pair), pair.0 + pair.1));
    let mut sets = Vec::new();
    for &(a, b) in pairs.iter().take(SPREAD_SETS) {
        let others = (0..routes.len()).filter(|c| ![a, b].contains(c));
        let third = others.min_by_key(|&c| shared(&(a, c)) + shared(&(b, c)));
        for mut set in [Some(vec![a, b]), third.map(|c| vec![a, b, c])]
            .into_iter()
            .flatten()
        {
            set.sort_unstable();
            sets.extend((!sets.contains(&set)).then_some(set));
        }
    }
    let of_places = |set: Vec<usize>| set.into_iter().map(|place| routes[place]).collect();
    sets.into_iter().map(of_places).collect()
}

/// The carriers of `split` on a route, and again on the backup's if there is a second.
fn on_routes(split: Split, routes: &[Route]) -> Vec<(Carrier, &Route)> {
    let on_route = |(route, is_backup)| {
        split.carriers().map(move |carrier| {
            (
                Carrier {
                    is_backup,
                    ..carrier
                },
                route,
            )
        })
    };
    routes
        .iter()
        .zip([false, true])
        .flat_map(on_route)
        .collect()
}

pub(super) struct Lister<'a> {
    pub network: &'a Network<'a>,
    pub policy: Policy,
    pub pricing: &'a Pricing,
}

impl Lister<'_> {
    /// Nothing if no mode works on its routes. With `costs`, a protected demand gets a pair of routes
    /// for each.
    pub fn choices(
        &self,
        request: &Request,
        costs: &[&dyn Fn(FiberId) -> f64],
        budget: &mut Budget,
    ) -> Spend<Option<Choices>> {
        let splits = split::worth_trying(self.network, request);
        let mut by_routes: Vec<Configurations> = Vec::new();
        for routes in pairs::routes(self.network, request, costs, budget)? {
            let mut own = Vec::new();
            for split in &splits {
                own.extend(self.with_lightpaths(
                    on_routes(*split, &routes),
                    &INVERSE_MARGINS,
                    budget,
                )?);
            }
            by_cost(&mut own);
            by_routes.extend((!own.is_empty()).then_some(own));
        }
        let Some(on_first) = by_routes.first() else {
            return Ok(None);
        };
        let worst = |configuration: &&Arc<Configuration>| {
            let members = configuration.members.iter();
            max(members.map(|it| it.mode.least_inverse_margin(self.network.max_psd())))
        };
        let sturdiest = min_by(on_first, worst).cloned();
        by_routes.order_by(|a, b| a[0].cost.total_cmp(&b[0].cost));

        let (mut all, mut fine) = (Vec::new(), Vec::new());
        for own in &by_routes {
            let kept = varied(own);
            fine.extend(kept.iter().filter_map(|it| finest_like(it, own)));
            all.extend(kept);
        }
        by_cost(&mut all);
        all.truncate(MOST);
        fine.truncate(MOST_FINE);
        let spread = self.spread(request, &by_routes, &splits, budget)?;
        let cheapest = by_routes.iter().map(|own| Arc::clone(&own[0]));
        for more in cheapest.chain(fine).chain(spread).chain(sturdiest) {
            if all.iter().all(|kept| !Arc::ptr_eq(kept, &more)) {
                all.push(more);
            }
        }
        by_cost(&mut all);
        Ok(Some(Choices {
            demand: request.carrier.demand,
            gbps: request.carrier.gbps,
            configurations: all,
        }))
    }

    /// For first fit, one configuration on each of the request's routes, in their order. It has the fewest
    /// carriers, and then the narrowest modes, whose inverse margin in a full band is within `limit`, or
    /// else the sturdiest.
    pub fn one_for_each_route(
        &self,
        request: &Request,
        limit: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Choices>> {
        let mut splits = split::worth_trying(self.network, request);
        splits.order_by_key(|split| split.count());
        let worst = |configuration: &Arc<Configuration>| {
            let members = configuration.members.iter();
            max(members.map(|it| {
                self.pricing
                    .inverse_margin(self.network, &it.lightpath.route, &it.mode)
            }))
        };
        let mut configurations = Vec::new();
        for routes in pairs::routes(self.network, request, &[], budget)? {
            let mut own = Vec::new();
            for split in &splits {
                own.extend(self.with_lightpaths(on_routes(*split, &routes), &[limit], budget)?);
                if own.last().is_some_and(|last| worst(last) <= limit) {
                    break;
                }
            }
            configurations.extend(min_by(own, worst));
        }
        let Carrier { demand, gbps, .. } = request.carrier;
        Ok((!configurations.is_empty()).then_some(Choices {
            demand,
            gbps,
            configurations,
        }))
    }

    /// The cheapest configurations whose carriers take turns on several routes.
    fn spread(
        &self,
        request: &Request,
        by_routes: &[Configurations],
        splits: &[Split],
        budget: &mut Budget,
    ) -> Spend<Configurations> {
        let mut all = Vec::new();
        if request.demand(self.network).protection.is_some() || splits.len() < 2 {
            return Ok(all);
        }
        let routes: Vec<&Route> = by_routes
            .iter()
            .map(|own| &own[0].members[0].lightpath.route)
            .collect();
        for routes in far_apart(&routes) {
            let mut own = Vec::new();
            for split in splits.iter().filter(|split| split.count() >= routes.len()) {
                let route = |index: usize| routes[index * routes.len() / split.count()];
                let lightpaths = split.carriers().zip((0..).map(route));
                own.extend(self.with_lightpaths(lightpaths.collect(), &INVERSE_MARGINS, budget)?);
            }
            by_cost(&mut own);
            all.extend(varied(&own).into_iter().take(SPREADS_PER_SET));
        }
        Ok(all)
    }

    /// A configuration for each of the `limits` on the inverse margin that differs.
    fn with_lightpaths(
        &self,
        lightpaths: Vec<(Carrier, &Route)>,
        limits: &[f64],
        budget: &mut Budget,
    ) -> Spend<Configurations> {
        let network = self.network;
        // For each run of equal lightpaths: their number, and their members from the narrowest up.
        let mut ranked = Vec::new();
        for equal in lightpaths.chunk_by(|a, b| a == b) {
            let (carrier, route) = equal[0];
            budget.spend(3000 + 500 * route.len() + 60 * equal.len())?;
            let member = |mode: Mode| {
                let inverse_margin = self.pricing.inverse_margin(network, route, &mode);
                let route = route.clone();
                (
                    inverse_margin,
                    Arc::new(Member::new(Lightpath { carrier, route }, mode)),
                )
            };
            let modes = self.policy.modes(network, carrier, route);
            let mut members: Vec<_> = modes.into_iter().map(member).collect();
            if members.is_empty() {
                return Ok(Vec::new());
            }
            members.order_by(|(a_margin, a), (b_margin, b)| {
                (a.occupied_ghz().total_cmp(&b.occupied_ghz()))
                    .then(a.mode.cost.total_cmp(&b.mode.cost))
                    .then(a_margin.total_cmp(b_margin))
            });
            ranked.push((equal.len(), members));
        }
        let mut configurations = Configurations::new();
        for &limit in limits {
            let mut members = Vec::new();
            for (count, own) in &ranked {
                let narrowest = own
                    .iter()
                    .find(|(inverse_margin, _)| *inverse_margin <= limit);
                if let Some((_, member)) = narrowest.or(min_by(own, |it| it.0)) {
                    members.extend(std::iter::repeat_n(Arc::clone(member), *count));
                }
            }
            configurations.push(self.pricing.configuration(network, members));
            configurations.dedup_by(|a, b| a.has_members_of(b));
        }
        Ok(configurations)
    }
}
