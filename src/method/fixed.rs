//! The fixed grid: one slot for each channel, as few slots as can be found, and the best worst margin.

use std::collections::HashMap;

use super::Planner;
use super::callback::SessionCallback;
use super::layout::{Layout, LayoutSearch};
use super::request::{Request, add_alternatives, widen_choice};
use super::session::{Proof, Ranking, Session};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{Carrier, FiberId, GridKind, Lightpath, Mode, Network, Route};
use crate::plan::Plan;
use crate::scenario::{Ordering, Scenario};
use crate::solver::{self, Problem, Rules};
use crate::units::Db;

/// The share of the budget for the first layout's powers, with and without a search to follow.
const FIRST_SHARE_BEFORE_SEARCH: f64 = 0.2;
const FIRST_SHARE_ALONE: f64 = 0.9;
/// The shares of what is left, in each round, for a layout and then for its powers.
const LAYOUT_SHARE: f64 = 0.4;
const POWER_SHARE: f64 = 0.5;
/// A layout whose detours fail is tried again, with the noise allowed on them cut by the factor below.
const ROUNDS: u64 = 3;
const DETOUR_TIGHTENING: f64 = 1.25;

pub(super) struct FixedGrid {
    tried: Vec<Layout>,
    /// How the search for the last layout's powers ended.
    ended: Spend,
}

impl Planner for FixedGrid {
    fn ranking(_: &Scenario) -> Ranking {
        Ranking {
            width_counts_above_ghz: Some(0.0),
            shortfall: Some(describe_shortfall),
            caveat: None,
        }
    }

    /// Blocks the requests that fit no slot, or whose pinned slot is taken.
    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self> {
        let network = session.network;
        let mut pins = Pins::default();
        for mut request in std::mem::take(requests) {
            let carrier = request.carrier;
            budget.spend(1000 + 300 * request.first_route().len())?;
            if fitting(network, carrier, request.first_route()).is_empty() {
                session.block(
                    carrier.demand,
                    too_wide(network, carrier),
                    Proof::Impossible,
                );
            } else if pins.take_slot(session, &mut request, budget)? {
                requests.push(request);
            }
        }
        Ok(Self {
            tried: Vec::new(),
            ended: Ok(()),
        })
    }

    fn first_plan(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let layout = LayoutSearch::by_slots(session.network, requests, |_, _| true, budget)?
            .arrange(budget)?;
        let share = if session.network.scenario.ordering == Ordering::Optimize {
            FIRST_SHARE_BEFORE_SEARCH
        } else {
            FIRST_SHARE_ALONE
        };
        self.try_layout(session, layout, share, budget)
    }

    fn least_width_ghz(session: &Session, _: &Request, _: &mut Budget) -> Spend<f64> {
        Ok(session.network.scenario.grid.fixed_spacing_ghz)
    }

    fn improve(
        mut self,
        session: &Session,
        requests: &mut [Request],
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let searches = network.scenario.ordering == Ordering::Optimize;
        let Some(first) = session.incumbent().filter(|_| searches) else {
            return self.ended;
        };
        widen_choice(network, requests, budget)?;

        let estimate = |carrier: Carrier, route: &[FiberId]| {
            // Channels narrower than their slots interfere less than a full band would.
            let loaded = |mode: Mode| mode.in_full_band(network, route, first.plan.spectrum_ghz);
            let modes = fitting(network, carrier, route).into_iter().map(loaded);
            min(modes.map(|mode| mode.least_inverse_margin(network.max_psd())))
        };
        // The estimate is scaled by what the first plan achieved. A detour is allowed if it should work,
        // or is no worse than the worst route that is needed anyway; if the plan then fails, fewer are.
        let worst = max(requests
            .iter()
            .map(|request| estimate(request.carrier, request.first_route())));
        let mut allowed = worst / first.plan.objective.unwrap_or(1.0).min(1.0);
        let first_routes: HashMap<usize, &Route> = requests
            .iter()
            .map(|request| (request.carrier.demand, request.first_route()))
            .collect();
        for round in 0..ROUNDS {
            let usable = |carrier: Carrier, route: &[FiberId]| {
                first_routes[&carrier.demand] == route || estimate(carrier, route) <= allowed
            };
            let anneal = |budget: &mut Budget| {
                LayoutSearch::by_slots(network, requests, usable, budget)?.optimize(round, budget)
            };
            let layout = budget.portion(LAYOUT_SHARE, anneal)??;
            if self.tried.contains(&layout) {
                break;
            }
            self.try_layout(session, layout.clone(), POWER_SHARE, budget)?;
            if session
                .incumbent()
                .is_some_and(|best| best.is_valid && best.layout.lightpaths == layout.lightpaths)
            {
                break;
            }
            allowed = allowed.min(worst * DETOUR_TIGHTENING) / DETOUR_TIGHTENING;
        }
        self.ended
    }
}

impl FixedGrid {
    /// Finds the best formats and powers for `layout`, on a `share` of the budget.
    fn try_layout(
        &mut self,
        session: &Session,
        layout: Layout,
        share: f64,
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let spacing_ghz = network.scenario.grid.fixed_spacing_ghz;
        let centers: Vec<f64> = layout
            .slots
            .iter()
            .map(|&slot| (slot as f64 + 0.5) * spacing_ghz)
            .collect();
        let mut rules = Rules::new(network, session.grid);
        rules.objective.weights.power = 0.0;
        let modes = |lightpath: &Lightpath| fitting(network, lightpath.carrier, &lightpath.route);
        self.ended = budget.portion(share, |budget| {
            let problem = Problem::new(network, &layout.lightpaths, rules, modes, budget)?;
            let mut callback = SessionCallback::new(session, &layout, 0.0);
            solver::balance_margins(
                &problem,
                &centers,
                session.options.gap,
                &mut callback,
                budget,
            )
        })?;
        self.tried.push(layout);
        Ok(())
    }
}

/// The demand that holds each pinned slot of each fibre.
#[derive(Default)]
struct Pins(HashMap<(FiberId, usize), usize>);

impl Pins {
    /// Gives `request` its pinned slot, if it has one, on another route if need be and allowed.
    /// Blocks it and returns false if that is taken.
    fn take_slot(
        &mut self,
        session: &Session,
        request: &mut Request,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let (network, demand) = (session.network, request.carrier.demand);
        let Some(slot) = request.demand(network).slot else {
            return Ok(true);
        };
        let holder = |route: &Route| {
            route
                .iter()
                .find_map(|&id| self.0.get(&(id, slot)).copied())
        };
        if let Some(other) = holder(request.first_route()) {
            let can_reroute = network.scenario.ordering == Ordering::Optimize;
            if can_reroute {
                add_alternatives(network, std::slice::from_mut(request), budget)?;
            }
            request.routes.retain(|route| holder(route).is_none());
            request.routes.truncate(1);
            if request.routes.is_empty() {
                let reason = format!(
                    "demand {other} holds slot {slot} on a fibre of its route; pin another slot"
                );
                session.block(demand, reason, Proof::when(!can_reroute));
                return Ok(false);
            }
        }
        self.0
            .extend(request.first_route().iter().map(|&id| ((id, slot), demand)));
        Ok(true)
    }
}

/// The modes in which `carrier` fits one slot.
fn fitting(network: &Network, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
    let scenario = network.scenario;
    let mut modes = Mode::all(network, carrier, route, GridKind::fixed(scenario));
    modes.retain(|mode| mode.occupied_ghz <= scenario.grid.fixed_spacing_ghz);
    modes
}

fn too_wide(network: &Network, carrier: Carrier) -> String {
    let modes = Mode::all(network, carrier, &[], GridKind::Gridless);
    format!(
        "{} Gb/s needs {:.1} GHz and a slot has {}; split the demand or widen the spacing",
        carrier.gbps,
        min(modes.iter().map(|mode| mode.occupied_ghz)),
        network.scenario.grid.fixed_spacing_ghz
    )
}

fn describe_shortfall(plan: &Plan) -> String {
    let Db(shortfall_db) = Db::from_ratio(plan.objective.unwrap_or(1.0));
    format!(
        "The fixed grid fails by {:.3} dB: on these routes and slots, the best formats and powers found leave the worst channel that short of its SNR.",
        shortfall_db.max(1e-3)
    )
}
