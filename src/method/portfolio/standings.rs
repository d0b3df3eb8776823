//! Which searches a solve has, which of them leads, and how their plans are merged.

use serde::{Deserialize, Serialize};

use crate::budget::Stop;
use crate::math::max;
use crate::method::Options;
use crate::method::ranking::Ranking;
use crate::plan::{Method, Plan, Status};
use crate::scenario::{Ordering, Scenario};

/// A later search's plan must gain this share to replace one with a better bound.
const LEAST_GAIN: f64 = 1e-3;

/// One of the searches of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Search {
    /// The one that every solve has. It also proves the floor.
    Main,
    /// For the flexible method with a free order: routes, order and modes from the allocation search.
    Allocation,
}

impl Search {
    /// Those of one solve, in their order.
    pub(in crate::method) fn all(scenario: &Scenario, options: &Options) -> &'static [Self] {
        let is_free = scenario.ordering == Ordering::Optimize && scenario.demands.len() > 1;
        if options.method == Method::Flexible
            && is_free
            && scenario.weights.spectrum > 0.0
            && !scenario.is_constrained()
        {
            &[Self::Main, Self::Allocation]
        } else {
            &[Self::Main]
        }
    }
}

/// What is known of a solve's searches so far, wherever they run.
pub struct Standings {
    options: Options,
    searches: &'static [Search],
    /// For each search: the share of its budget that it has spent, and its final plan.
    spent: [f64; 2],
    ended: [Option<Plan>; 2],
    leader: Option<(Search, Plan)>,
}

impl Standings {
    /// Before any search has begun.
    pub fn new(scenario: &Scenario, options: &Options) -> Self {
        Self {
            options: *options,
            searches: Search::all(scenario, options),
            spent: [0.0; 2],
            ended: [None, None],
            leader: None,
        }
    }

    /// The searches to run, in their order.
    pub fn searches(&self) -> &'static [Search] {
        self.searches
    }

    /// The share of the whole budget that is spent.
    pub fn spent(&self) -> f64 {
        self.spent.iter().sum::<f64>() / self.searches.len() as f64
    }

    /// The best plan so far, and whose it is.
    pub fn leader(&self) -> Option<(Search, &Plan)> {
        self.leader.as_ref().map(|(search, plan)| (*search, plan))
    }

    /// Takes a search's report. Returns whether its `plan` beats all before it, so that whoever shows
    /// only those never steps back. The leader's own plan may come again, with better bounds.
    pub fn report(&mut self, search: Search, plan: Option<Plan>, spent: f64) -> bool {
        self.spent[search as usize] = spent;
        let Some(plan) = plan else {
            return false;
        };
        let is_best = self.leader().is_none_or(|(_, best)| is_better(&plan, best));
        let is_update = self
            .leader()
            .is_some_and(|(leader, best)| leader == search && !is_better(best, &plan));
        if is_best || is_update {
            self.leader = Some((search, plan));
        }
        is_best
    }

    /// Takes a search's final plan. Returns the solve's, once no other search can change it.
    pub fn end(&mut self, search: Search, plan: Plan) -> Option<Plan> {
        self.ended[search as usize] = Some(plan);
        let mut plan = match &self.ended {
            [Some(main), _] if self.searches.len() == 1 || is_decisive(main, &self.options) => {
                main.clone()
            }
            [Some(main), Some(later)] => merged(main, later),
            _ => return None,
        };
        plan.seconds = max(self.ended.iter().flatten().map(|plan| plan.seconds));
        Some(plan)
    }
}

/// Whether the main search's final `plan` leaves the others nothing to gain, so that they count for nothing.
pub(in crate::method) fn is_decisive(plan: &Plan, options: &Options) -> bool {
    plan.overall_gap.is_some_and(|gap| gap <= options.gap)
}

/// Whether `new` is a better plan than `old`, of the same solve.
fn is_better(new: &Plan, old: &Plan) -> bool {
    let width_counts_above_ghz = (new.method == Method::Fixed).then_some(0.0);
    Ranking {
        width_counts_above_ghz,
        ..Ranking::default()
    }
    .is_better(new, old)
}

/// Whether the `later` search's plan replaces the main one.
pub(in crate::method) fn replaces(later: &Plan, main: &Plan) -> bool {
    let gains_little = later.objective
        > main
            .objective
            .map(|objective| objective * (1.0 - LEAST_GAIN))
        && later.transceiver_count == main.transceiver_count
        && later.gap > main.gap;
    let is_valid = |plan: &Plan| !plan.channels.is_empty();
    is_valid(later) && (!is_valid(main) || !gains_little && is_better(later, main))
}

/// The better of two plans of one solve, with the better floor.
pub(in crate::method) fn merged(main: &Plan, later: &Plan) -> Plan {
    let (best, other) = if replaces(later, main) {
        (later, main)
    } else {
        (main, later)
    };
    let mut plan = best.clone();
    if other.blocked == best.blocked && other.any_routing_floor_ghz > best.any_routing_floor_ghz {
        plan.any_routing_floor_ghz = other
            .any_routing_floor_ghz
            .map(|floor_ghz| floor_ghz.min(plan.spectrum_ghz));
        plan.overall_gap = plan
            .any_routing_floor_ghz
            .map(|floor_ghz| 1.0 - floor_ghz / plan.spectrum_ghz);
    }
    if other.stop == Stop::Request
        || other.stop == Stop::TimeLimit && plan.status != Status::Optimal
    {
        plan.stop = other.stop;
    }
    plan
}
