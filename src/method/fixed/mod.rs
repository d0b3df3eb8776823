//! The fixed grid: one slot for each channel, as few slots as can be found, and the best worst margin.

mod advice;
mod pins;
mod remedies;
mod treatment;

use std::collections::{BTreeSet, HashMap};

use super::Planner;
use super::admission::{add_quieter_routes, why_impossible};
use super::callback::SessionCallback;
use super::constrained::{Allocator, Refinement};
use super::layout::{Layout, LayoutSearch};
use super::ranking::Ranking;
use super::request::Request;
use super::session::{Proof, Session};
use crate::allocation::Placed;
use crate::budget::{Budget, Spend};
use crate::math::{max, min, min_by};
use crate::physics::{Carrier, FiberId, GridKind, Lightpath, Mode, Network, Route};
use crate::plan::Plan;
use crate::scenario::{Ordering, Scenario};
use crate::solver::{self, Margins, Problem, Rules};
use crate::units::Db;
use pins::Pins;
use treatment::{Treatment, allowed_carriers, alone, fitting};

/// The share of the budget for the first layout's powers, with and without a search to follow.
const FIRST_SHARE_BEFORE_SEARCH: f64 = 0.2;
const FIRST_SHARE_ALONE: f64 = 0.7;
/// The shares of what is left, in each round, for a layout and then for its powers.
const LAYOUT_SHARE: f64 = 0.7;
const POWER_SHARE: f64 = 0.5;
/// A layout whose detours fail is tried again, with the noise allowed on them cut by the factor below.
const ROUNDS: u64 = 3;
const DETOUR_TIGHTENING: f64 = 1.25;

pub(super) struct FixedGrid {
    /// By demand.
    treatments: HashMap<usize, Treatment>,
    tried: Vec<Layout>,
    /// The last incumbent without empty slots.
    compact: Option<Layout>,
    /// The demands that fail in the last layout.
    failing: BTreeSet<usize>,
    /// How the search for its powers ended.
    ended: Spend,
}

impl Planner for FixedGrid {
    fn ranking(scenario: &Scenario) -> Ranking {
        Ranking {
            width_counts_above_ghz: Some(0.0),
            // Under constraints, a demand that would fail is blocked.
            shortfall: (!scenario.is_constrained()).then_some(describe_shortfall),
            caveat: None,
        }
    }

    /// Blocks the requests that fit no slot, or whose pinned slot is taken.
    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self> {
        let network = session.network;
        let mut pins = Pins::default();
        let mut treatments = HashMap::new();
        for mut request in std::mem::take(requests) {
            let allowed = allowed_carriers(network, &request);
            let smallest = request.carrier.part(allowed);
            budget.spend(allowed * (1000 + 300 * request.first_route().len()))?;
            if network.scenario.ordering == Ordering::Optimize
                && alone(network, smallest, request.first_route()) >= 1.0
            {
                add_quieter_routes(network, &mut request, budget)?;
                let best = min_by(0..request.routes.len(), |&index| {
                    alone(network, smallest, &request.routes[index])
                });
                request.routes.swap(0, best.unwrap_or(0));
            }
            let Some(treatment) = Treatment::first(network, &request) else {
                block_unfit(session, &request, smallest);
                continue;
            };
            let fits = |route: &Route| !fitting(network, smallest, route).is_empty();
            if pins.take_slot(session, &mut request, fits, budget)? {
                treatments.insert(smallest.demand, treatment);
                requests.push(request);
            }
        }
        Ok(Self {
            treatments,
            tried: Vec::new(),
            compact: None,
            failing: BTreeSet::new(),
            ended: Ok(()),
        })
    }

    fn cannot_beat(
        &self,
        session: &Session,
        requests: &[Request],
        rival: &Plan,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let slots = self.arrange(session, requests, budget)?.slot_count() as f64;
        Ok((slots - 0.5) * session.network.scenario.grid.fixed_spacing_ghz > rival.spectrum_ghz)
    }

    fn first_plan(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let layout = self.arrange(session, requests, budget)?;
        let share = if session.network.scenario.ordering == Ordering::Optimize {
            FIRST_SHARE_BEFORE_SEARCH
        } else {
            FIRST_SHARE_ALONE
        };
        self.try_layout(session, layout, share, budget)
    }

    fn is_hopeless(&self, network: &Network, request: &Request) -> bool {
        let carrier = request
            .carrier
            .part(self.treatments[&request.carrier.demand].carriers);
        alone(network, carrier, request.first_route()) >= 1.0
    }

    fn improve(
        mut self,
        session: &Session,
        requests: &mut [Request],
        budget: &mut Budget,
    ) -> Spend {
        let searches = session.network.scenario.ordering == Ordering::Optimize;
        let failing_at_first = self.failing.clone();
        if searches {
            self.search_layouts(session, requests, budget)?;
        }
        if session.incumbent().is_some_and(|best| !best.is_valid) {
            self.failing.clone_from(&failing_at_first);
            if self.apply_remedies(session, requests, budget)? && searches {
                self.search_layouts(session, requests, budget)?;
            }
            self.stretch(session, budget)?;
        }
        // In a given order it gains a slot at most, and takes many times as long as all the above.
        let is_split = self.carriers(requests).len() > requests.len();
        if searches && (!failing_at_first.is_empty() || is_split) {
            self.reallocate(session, requests, budget)?;
        }
        self.ended
    }

    fn advise(session: &Session, budget: &mut Budget) -> Spend {
        advice::try_splitting(session, budget)
    }
}

impl Allocator for FixedGrid {
    fn modes(&self, session: &Session, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
        let mut modes = fitting(session.network, carrier, route);
        modes.retain(|mode| mode.can_work(session.network.max_psd()));
        modes
    }

    fn refine(
        &self,
        session: &Session,
        placed: &mut Vec<Placed>,
        gap: f64,
        budget: &mut Budget,
    ) -> Spend {
        let mut refinement = Refinement::new(session, placed, budget)?;
        let modes =
            |lightpath: &Lightpath| self.modes(session, lightpath.carrier, &lightpath.route);
        let problem = refinement.problem(margin_rules(session), &modes, budget)?;
        solver::balance_margins(
            &problem,
            &refinement.centers(),
            gap,
            &mut refinement,
            budget,
        )?
        .ended
    }
}

/// On the fixed grid, only margins count.
fn margin_rules(session: &Session) -> Rules {
    let mut rules = Rules::new(session.network, session.grid);
    rules.objective.weights.power = 0.0;
    rules.objective.weights.transceiver_cost = 0.0;
    rules
}

impl FixedGrid {
    fn carriers(&self, requests: &[Request]) -> Vec<Request> {
        requests
            .iter()
            .flat_map(|request| {
                let treatment = &self.treatments[&request.carrier.demand];
                treatment.split(request).requests(request)
            })
            .collect()
    }

    fn layout_search<'a>(
        &self,
        session: &Session<'a>,
        carriers: &[Request],
        usable: impl Fn(Carrier, &[FiberId]) -> bool,
        budget: &mut Budget,
    ) -> Spend<LayoutSearch<'a>> {
        let empty_slots = |carrier: Carrier| self.treatments[&carrier.demand].empty_slots;
        LayoutSearch::by_slots(session, carriers, usable, empty_slots, budget)
    }

    fn arrange(
        &self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend<Layout> {
        self.layout_search(session, &self.carriers(requests), |_, _| true, budget)?
            .arrange(budget)
    }

    /// Anneals routes and slots, with ever quieter detours until no more demands fail than had to.
    fn search_layouts(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let Some(start) = session.incumbent() else {
            return Ok(());
        };
        let carriers = self.carriers(requests);
        let estimate = |carrier: Carrier, route: &[FiberId]| {
            in_full_band(network, carrier, route, start.plan.spectrum_ghz)
        };
        // The estimate is scaled by what the incumbent achieved. A detour is allowed if it should work,
        // or is no worse than the worst route that works anyway; if the plan then fails, fewer are.
        let working = carriers
            .iter()
            .filter(|request| start.is_valid || !self.failing.contains(&request.carrier.demand));
        let worst = max(working.map(|request| estimate(request.carrier, request.first_route())));
        let mut allowed = worst / start.plan.objective.unwrap_or(1.0).min(1.0);
        let first_routes: HashMap<usize, &Route> = requests
            .iter()
            .map(|request| (request.carrier.demand, request.first_route()))
            .collect();
        for round in 0..ROUNDS {
            let usable = |carrier: Carrier, route: &[FiberId]| {
                first_routes[&carrier.demand] == route || estimate(carrier, route) <= allowed
            };
            let anneal = |budget: &mut Budget| {
                self.layout_search(session, &carriers, usable, budget)?
                    .optimize(round, budget)
            };
            let layout = budget.portion(LAYOUT_SHARE, anneal)??;
            if self.tried.contains(&layout) {
                break;
            }
            self.try_layout(session, layout.clone(), POWER_SHARE, budget)?;
            if session
                .incumbent()
                .is_some_and(|best| best.layout.lightpaths == layout.lightpaths)
            {
                break;
            }
            allowed = allowed.min(worst * DETOUR_TIGHTENING) / DETOUR_TIGHTENING;
        }
        Ok(())
    }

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
        let rules = margin_rules(session);
        let modes = |lightpath: &Lightpath| fitting(network, lightpath.carrier, &lightpath.route);
        let margins = budget.portion(share, |budget| {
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
        self.ended = margins.and_then(|Margins { is_failing, ended }| {
            let failing = layout
                .lightpaths
                .iter()
                .zip(is_failing)
                .filter(|(_, is_failing)| *is_failing);
            self.failing = failing
                .map(|(lightpath, _)| lightpath.carrier.demand)
                .collect();
            ended
        });
        if !layout.has_empty_slots
            && session
                .incumbent()
                .is_some_and(|best| best.layout == layout)
        {
            self.compact = Some(layout.clone());
        }
        self.tried.push(layout);
        Ok(())
    }
}

/// The least inverse margin of `carrier` among neighbours that fill `band_ghz`. Channels narrower
/// than their slots do better.
fn in_full_band(network: &Network, carrier: Carrier, route: &[FiberId], band_ghz: f64) -> f64 {
    let modes = fitting(network, carrier, route)
        .into_iter()
        .map(|mode| mode.in_full_band(network, route, band_ghz));
    min(modes.map(|mode| mode.least_inverse_margin(network.max_psd())))
}

fn block_unfit(session: &Session, request: &Request, carrier: Carrier) {
    let network = session.network;
    let on_route = |route: &Route| Mode::all(network, carrier, route, GridKind::Gridless);
    let needed_ghz = min(request
        .routes
        .iter()
        .flat_map(on_route)
        .map(|mode| mode.occupied_ghz));
    let reason = if needed_ghz.is_finite() {
        let (gbps, spacing_ghz) = (carrier.gbps, network.scenario.grid.fixed_spacing_ghz);
        format!(
            "{gbps} Gb/s needs {needed_ghz:.1} GHz and a slot has {spacing_ghz}; split the demand or widen the spacing"
        )
    } else {
        why_impossible(network, request, carrier)
    };
    // Its routes include the one with the least dispersion, but the limit on channels may have kept it whole.
    let smallest = request
        .carrier
        .part(if request.demand(network).slot.is_some() {
            1
        } else {
            network.scenario.limits.max_carriers
        });
    let is_proved = request
        .routes
        .iter()
        .all(|route| fitting(network, smallest, route).is_empty());
    session.block(carrier.demand, reason, Proof::when(is_proved));
}

fn describe_shortfall(plan: &Plan) -> String {
    let (failing, all) = (plan.failing_channels, plan.channels.len());
    let count = match (failing, all) {
        (1, 1) => "The only channel lacks".to_owned(),
        (1, _) => format!("1 of {all} channels lacks"),
        _ => format!("{failing} of {all} channels lack"),
    };
    let Db(proved_db) = Db::from_ratio(plan.lower_bound.unwrap_or(0.0));
    let proof = if proved_db > 0.0 {
        format!(
            " On these routes and slots it fails by {:.3} dB or more, whatever the formats and powers.",
            proved_db.max(1e-3)
        )
    } else {
        String::new()
    };
    let dimmed = if failing < all {
        " Failing channels are turned down, so that the others work."
    } else {
        ""
    };
    format!("{count} SNR on the fixed grid.{proof}{dimmed}")
}
