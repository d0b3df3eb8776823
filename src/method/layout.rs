//! Turns requests into lightpaths in an order, the same way for every method.

use std::collections::HashMap;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::request::Request;
use super::session::Session;
use crate::budget::{Budget, Spend};
use crate::math::min;
use crate::physics::{Carrier, FiberId, Lightpath, Network, Range, Route};
use crate::routing::{self, Candidate, Goal, Placement, Routable};
use crate::sort::Sort;

/// The finest cell is the mean width over this. Finer ones slow the annealer more than they help it.
const CELLS_PER_MEAN_WIDTH: f64 = 12.0;

/// To the annealer, the most congested fibre counts as this many more.
const CONGESTION_WEIGHT: f64 = 2.0;

/// What a bound is proved for.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Layout {
    /// From the bottom of the band up.
    pub lightpaths: Vec<Lightpath>,
    /// Each lightpath's slot, where the method fixes that; else empty.
    pub slots: Vec<usize>,
    /// Some of those are kept apart by slots that are left empty on purpose.
    pub has_empty_slots: bool,
    /// The free range between obstacles that each lightpath lies in, where there may be any; else empty.
    pub windows: Vec<Range>,
}

impl Layout {
    pub fn ordered(lightpaths: Vec<Lightpath>) -> Self {
        Self {
            lightpaths,
            ..Self::default()
        }
    }

    /// One more than the highest slot.
    pub fn slot_count(&self) -> usize {
        self.slots.iter().max().map_or(0, |highest| highest + 1)
    }
}

/// The requests in routing's terms, with the width that each is expected to need on each of its routes.
pub(super) struct LayoutSearch<'a> {
    network: &'a Network<'a>,
    carriers: Vec<Carrier>,
    routables: Vec<Routable>,
    cells_are_slots: bool,
    goal: Goal,
}

impl<'a> LayoutSearch<'a> {
    /// `width_ghz` gives a carrier's width on a route, or nothing if the route is no use. The first
    /// route of each request must have one.
    pub fn by_widths(
        session: &Session<'a>,
        requests: &[Request],
        width_ghz: impl Fn(Carrier, &[FiberId]) -> Option<f64>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let network = session.network;
        let mut widths: Vec<Vec<Option<f64>>> = Vec::new();
        for Request {
            carrier, routes, ..
        } in requests
        {
            budget.spend(routes.iter().map(|route| 1000 + 200 * route.len()).sum())?;
            widths.push(
                routes
                    .iter()
                    .map(|route| width_ghz(*carrier, route))
                    .collect(),
            );
        }
        let all_widths: Vec<f64> = widths.iter().flatten().flatten().copied().collect();
        let cell_ghz = cell_ghz(&all_widths);
        let candidate = |(route, width_ghz): (&Route, Option<f64>)| {
            let cells = (width_ghz? / cell_ghz).round() as usize;
            let length = route
                .iter()
                .map(|&id| 1.0 + CONGESTION_WEIGHT * session.congestion(id))
                .sum();
            Some(Candidate {
                route: route.clone(),
                cells: cells.max(1),
                length,
            })
        };
        let mut groups = HashMap::new();
        let routable = |(request, widths): (&Request, Vec<Option<f64>>)| {
            let next_group = groups.len();
            let candidates: Vec<Candidate> = request
                .routes
                .iter()
                .zip(widths)
                .filter_map(candidate)
                .collect();
            let is_own = |candidate: &Candidate| {
                request
                    .guided
                    .first()
                    .is_some_and(|own| own.route == candidate.route)
            };
            Routable {
                preferred: candidates.iter().position(is_own).unwrap_or(0),
                candidates,
                group: *groups
                    .entry(network.ends(request.demand(network)))
                    .or_insert(next_group),
                pinned: None,
            }
        };
        Ok(Self {
            network,
            carriers: requests.iter().map(|request| request.carrier).collect(),
            routables: requests.iter().zip(widths).map(routable).collect(),
            cells_are_slots: false,
            goal: Goal::default(),
        })
    }

    /// Gives each request one slot, its pinned one if it has one, in the middle of its `empty_slots`.
    /// It may take the routes that are `usable`, and its first must be.
    pub fn by_slots(
        session: &Session<'a>,
        requests: &[Request],
        usable: impl Fn(Carrier, &[FiberId]) -> bool,
        empty_slots: impl Fn(Carrier) -> usize,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let one_slot = |carrier: Carrier, route: &[FiberId]| usable(carrier, route).then_some(1.0);
        let mut search = Self::by_widths(session, requests, one_slot, budget)?;
        for (routable, request) in search.routables.iter_mut().zip(requests) {
            routable.pinned = request.demand(session.network).slot;
            if routable.pinned.is_some() {
                routable.preferred = 0;
            }
            for candidate in &mut routable.candidates {
                candidate.cells += empty_slots(request.carrier);
            }
        }
        let floor_slots = session.floor_ghz() / session.network.scenario.grid.fixed_spacing_ghz;
        Ok(Self {
            cells_are_slots: true,
            goal: Goal {
                floor_cells: floor_slots.round() as usize,
                ..search.goal
            },
            ..search
        })
    }

    /// The search that gives up after this share of its usual tries.
    pub fn with_patience(mut self, share: f64) -> Self {
        self.goal.patience = share;
        self
    }

    /// The layout on the first routes, in the scenario's ordering or by first fit.
    pub fn arrange(&self, budget: &mut Budget) -> Spend<Layout> {
        Ok(self.layout(&routing::arrange(self.network, &self.routables, budget)?))
    }

    /// The best layout that the annealer finds in its `round`-th try.
    pub fn optimize(&self, round: u64, budget: &mut Budget) -> Spend<Layout> {
        let mut random = Pcg64::seed_from_u64(self.network.scenario.seed.wrapping_add(round << 32));
        Ok(self.layout(&routing::optimize(
            self.network,
            &self.routables,
            self.goal,
            &mut random,
            budget,
        )?))
    }

    fn layout(&self, placements: &[Placement]) -> Layout {
        let mut order: Vec<usize> = (0..placements.len()).collect();
        order.order_by_key(|&index| placements[index].bottom);
        let lightpath = |&index: &usize| Lightpath {
            carrier: self.carriers[index],
            route: self.routables[index].candidates[placements[index].candidate]
                .route
                .clone(),
        };
        let mut layout = Layout::ordered(order.iter().map(lightpath).collect());
        if self.cells_are_slots {
            let empty_slots = |index: usize| self.routables[index].candidates[0].cells - 1;
            let slot = |&index: &usize| placements[index].bottom + empty_slots(index) / 2;
            let has_pins = self
                .routables
                .iter()
                .any(|routable| routable.pinned.is_some());
            let lowest = if has_pins {
                0
            } else {
                order.iter().map(slot).min().unwrap_or(0)
            };
            layout.slots = order.iter().map(|index| slot(index) - lowest).collect();
            layout.has_empty_slots = order.iter().any(|&index| empty_slots(index) > 0);
        }
        layout
    }
}

/// The coarsest cell that measures every width exactly, or else one that does so roughly.
fn cell_ghz(widths_ghz: &[f64]) -> f64 {
    let finest_ghz =
        widths_ghz.iter().sum::<f64>() / widths_ghz.len() as f64 / CELLS_PER_MEAN_WIDTH;
    let narrowest_ghz = min(widths_ghz.iter().copied());
    let is_whole = |cells: f64| (cells - cells.round()).abs() < 1e-6;
    (1..)
        .map(|parts| narrowest_ghz / f64::from(parts))
        .take_while(|&cell_ghz| cell_ghz >= finest_ghz)
        .find(|cell_ghz| {
            widths_ghz
                .iter()
                .all(|width_ghz| is_whole(width_ghz / cell_ghz))
        })
        .unwrap_or(finest_ghz)
}
