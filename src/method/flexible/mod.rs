//! The flexible method: eq. 8, inside a search over routes and order.

mod allocation;
mod layouts;
mod merge;
mod reorder;

use super::callback::SessionCallback;
use super::layout::Layout;
use super::ranking::Ranking;
use super::request::Request;
use super::session::{Proof, Session};
use super::split::most_carriers;
use super::{Planner, admission, variant};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{GridKind, Lightpath, Mode};
use crate::plan::Plan;
use crate::scenario::{Ordering, Scenario};
use crate::solver::{self, LoneBound, Objective, Problem, Rules, SearchOptions, Solution};

pub(super) use allocation::allocate;

/// The share of the budget for comparing layouts. The rest solves the best to the gap.
const LAYOUTS_SHARE: f64 = 0.6;
/// With slots, the share of that rest for the plan itself. What is left finds the gridless width.
const SLOTTED_SHARE: f64 = 0.6;
/// With a free order, the gap for the plan's own order gets this share of the work that is left. It
/// says less than the overall gap, and two searches side by side each run slower than one.
const OWN_GAP_SHARE: f64 = 0.7;
/// The share of what is left after the gap is closed, for other orders. They seldom gain much.
const REORDER_SHARE: f64 = 0.05;
/// Where demands are split, the shares for a first try at the gap, then for other splits, and then
/// for merging carriers.
const BEFORE_MERGE_SHARE: f64 = 0.4;
const RESPLIT_SHARE: f64 = 0.5;
const MERGE_SHARE: f64 = 0.4;
/// Without a weight on spectrum, a plan up to this multiple of the band counts as inside it.
const BAND_TOLERANCE: f64 = 1.001;

/// The incumbent's layout, and the incumbent in the solver's terms.
#[derive(Default)]
pub(super) struct Flexible {
    layout: Layout,
    solution: Option<Solution>,
}

/// How far a layout is solved.
#[derive(Clone, Copy)]
enum Depth {
    AnyPlan,
    ToGap(f64),
}

impl Planner for Flexible {
    fn ranking(scenario: &Scenario) -> Ranking {
        if scenario.weights.spectrum > 0.0 {
            return Ranking::default();
        }
        Ranking {
            width_counts_above_ghz: Some(BAND_TOLERANCE * scenario.limits.band_ghz),
            shortfall: None,
            caveat: Some(
                "Spectrum has no weight, so the search spreads over the band. The bound also covers wider plans, and may be far off.",
            ),
        }
    }

    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self> {
        admission::block_impossible(session, requests, budget)?;
        Ok(Self::default())
    }

    fn cannot_beat(
        &self,
        session: &Session,
        requests: &[Request],
        rival: &Plan,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let Some(cost) = rival
            .objective
            .filter(|_| session.network.scenario.weights.spectrum > 0.0)
        else {
            return Ok(false);
        };
        let (problem, _) = problem(session, &layouts::first(session, requests, budget)?, budget)?;
        solver::cannot_beat(&problem, cost, budget)
    }

    fn first_plan(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        self.layout = layouts::first(session, requests, budget)?;
        self.solve(session, &self.layout.clone(), Depth::AnyPlan, budget)?;
        if self.solution.is_none() {
            admission::note_lack_of_power(session, &self.layout.lightpaths);
        }
        Ok(())
    }

    fn improve(
        mut self,
        session: &Session,
        requests: &mut [Request],
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let searches = network.scenario.ordering == Ordering::Optimize;

        if searches || most_carriers(network) > 1 {
            budget.attempt(LAYOUTS_SHARE, |budget| {
                self.search_layouts(session, requests, budget)
            })?;
        }
        self.settle(session, requests, budget)
    }
}

impl Flexible {
    /// Solves the best layout to the gap, with fewer carriers if it can.
    fn settle(mut self, session: &Session, requests: &[Request], budget: &mut Budget) -> Spend {
        if self.layout.lightpaths.len() > requests.len() {
            budget.attempt(BEFORE_MERGE_SHARE, |budget| self.close_gap(session, budget))?;
            budget.attempt(RESPLIT_SHARE, |budget| {
                self.resplit(session, requests, budget)
            })?;
            budget.attempt(MERGE_SHARE, |budget| self.merge_carriers(session, budget))?;
        }
        if session.grid == GridKind::Gridless {
            return self.finish(session, budget);
        }
        let ended = budget.portion(SLOTTED_SHARE, |budget| self.finish(session, budget))?;
        ended.and(compare_with_gridless(session, budget))
    }
}

impl Flexible {
    /// Solves `layout`, and adopts it if that gives the incumbent.
    fn solve(
        &mut self,
        session: &Session,
        layout: &Layout,
        depth: Depth,
        budget: &mut Budget,
    ) -> Spend {
        let scenario = session.network.scenario;
        let (problem, lone_bound) = problem(session, layout, budget)?;
        let mut callback = SessionCallback::new(session, layout, lone_bound);
        if scenario.weights.spectrum == 0.0 {
            callback.ignore_bounds();
        }

        let (start, cutoff) = match &self.solution {
            Some(incumbent) if self.layout == *layout => (Some(incumbent), f64::INFINITY),
            // Another layout is only worth proving if it could gain more than the gap.
            Some(incumbent) => (None, incumbent.cost(&problem) * (1.0 - session.options.gap)),
            None => (None, f64::INFINITY),
        };
        let ended = match depth {
            Depth::AnyPlan => solver::begin(&problem, &mut callback, budget),
            Depth::ToGap(gap) => {
                let options = SearchOptions {
                    start,
                    gap,
                    cutoff,
                    seed: scenario.seed,
                };
                solver::search(&problem, options, &mut callback, budget)
            }
        };
        if callback.accepted.is_some() {
            *self = Self {
                layout: layout.clone(),
                solution: callback.accepted,
            };
        }
        ended
    }

    fn close_gap(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        self.solve(
            session,
            &self.layout.clone(),
            Depth::ToGap(session.options.gap),
            budget,
        )
    }

    /// Closes the gap. If the order is free and work is left, some goes to other orders.
    fn finish(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        if session.network.scenario.ordering != Ordering::Optimize {
            return self.close_gap(session, budget);
        }
        let has_time_limit = budget.seconds_left().is_finite();
        let share = if has_time_limit { 1.0 } else { OWN_GAP_SHARE };
        budget.portion(share, |budget| self.close_gap(session, budget))??;
        let was_cut_short = budget
            .portion(REORDER_SHARE, |budget| self.reorder(session, budget))?
            .is_err();
        let is_open = session
            .incumbent()
            .is_some_and(|best| best.plan.gap > Some(session.options.gap));
        if was_cut_short && is_open {
            self.close_gap(session, budget)?;
        }
        Ok(())
    }
}

/// Eq. 8 for `layout`, and a bound on the scenario's own objective that takes no search.
fn problem(session: &Session, layout: &Layout, budget: &mut Budget) -> Spend<(Problem, f64)> {
    let (network, grid) = (session.network, session.grid);
    let modes =
        |lightpath: &Lightpath| Mode::workable(network, lightpath.carrier, &lightpath.route, grid);
    let problem = Problem::new(
        network,
        &layout.lightpaths,
        Rules::new(network, grid),
        modes,
        budget,
    )?;
    let bound = LoneBound::new(&problem).cost(&Objective::stated(network.scenario, grid));
    Ok((problem, bound))
}

/// Solves the incumbent's layout again without slots.
fn compare_with_gridless(session: &Session, budget: &mut Budget) -> Spend {
    let Some(slotted) = session.incumbent() else {
        return Ok(());
    };
    let solve = |gridless: &Session, budget: &mut Budget| {
        for blocked in &slotted.plan.blocked {
            gridless.block(blocked.demand, String::new(), Proof::None);
        }
        Flexible {
            layout: slotted.layout,
            solution: None,
        }
        .close_gap(gridless, budget)
    };
    let (found, ended) = variant::solve::<Flexible>(
        session,
        |scenario| scenario.grid.slot_ghz = 0.0,
        1.0,
        budget,
        solve,
    )?;
    // The plan with slots is a gridless plan too, without the empty ends of its outer slots.
    let edges = |side: f64| {
        slotted
            .assignments
            .iter()
            .map(move |lit| lit.center_ghz + side * lit.mode.width_ghz / 2.0)
    };
    let trimmed_ghz = max(edges(1.0)) - min(edges(-1.0));
    let gridless_ghz = found.map(|found| found.plan.spectrum_ghz.min(trimmed_ghz));
    session.annotate(|plan| plan.gridless_ghz = gridless_ghz);
    ended
}
