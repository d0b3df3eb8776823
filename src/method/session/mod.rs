//! Keeps the incumbent, the best verified plan of a solve, and tells the caller about it.

mod claims;
mod draft;

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::layout::Layout;
use super::ranking::Ranking;
use super::{Options, Progress};
use crate::budget::{Budget, Spend, Stop};
use crate::physics::{FiberId, GridKind, Lightpath, Mode, Network, PerFiber};
use crate::plan::{Blocked, FaultKind, IfSplit, Plan, judge};
use crate::routing::Served;
use crate::scenario::Limits;
use crate::solver::{LoneBound, Objective, Rules};

pub(super) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// What is proved about traffic that is not served.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proof {
    None,
    Impossible,
}

impl Proof {
    pub fn when(is_impossible: bool) -> Self {
        if is_impossible {
            Self::Impossible
        } else {
            Self::None
        }
    }
}

/// What a method decides for one lightpath.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub mode: Mode,
    pub center_ghz: f64,
    pub psd_uw_ghz: f64,
}

#[derive(Clone)]
pub(super) struct Incumbent {
    pub plan: Plan,
    pub layout: Layout,
    /// For each lightpath of the layout.
    pub assignments: Vec<Assignment>,
    pub is_valid: bool,
}

pub(super) struct Session<'a> {
    pub network: &'a Network<'a>,
    pub options: Options,
    pub grid: GridKind,
    ranking: Ranking,
    observer: RefCell<&'a mut Observer<'a>>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    incumbent: Option<Incumbent>,
    blocked: Vec<Blocked>,
    /// No valid plan for the demands that are not blocked is narrower.
    floor_ghz: Option<f64>,
    /// Where a plan may leave more demands out: those that it must carry for the floor to hold.
    floor_demands: Vec<usize>,
    /// No valid plan carries more.
    ceiling_gbps: Option<f64>,
    /// The share of the budget that was last reported, which never falls.
    spent: f64,
    /// By the master, from 0 to 1.
    congestion: Option<PerFiber<f64>>,
    if_split: Option<IfSplit>,
    /// Why there is no plan for all demands, if the method knows.
    obstacle: Option<String>,
    /// It is proved that some blocked demand cannot be served.
    is_impossible: bool,
    /// Demands are blocked that could each be served alone.
    is_partial: bool,
}

/// What a report tells of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum News {
    Plan,
    Other,
}

impl<'a> Session<'a> {
    pub fn new(
        network: &'a Network<'a>,
        options: Options,
        ranking: Ranking,
        observer: &'a mut Observer<'a>,
    ) -> Self {
        Self {
            network,
            options,
            grid: options.method.grid(network.scenario),
            ranking,
            observer: RefCell::new(observer),
            state: RefCell::default(),
        }
    }

    pub fn unused_guard_ghz(&self) -> f64 {
        self.grid
            .unused_guard_ghz(self.network.scenario.limits.guard_ghz)
    }

    pub fn block(&self, demand: usize, reason: String, proof: Proof) {
        let mut state = self.state.borrow_mut();
        if let Err(index) = state
            .blocked
            .binary_search_by_key(&demand, |blocked| blocked.demand)
        {
            state.blocked.insert(index, Blocked { demand, reason });
        }
        state.is_impossible |= proof == Proof::Impossible;
    }

    /// Blocks demands for which the search has found no place beside the others.
    pub fn leave_out(&self, blocked: Vec<Blocked>) {
        for Blocked { demand, reason } in blocked {
            if !is_blocked(&self.state.borrow().blocked, demand) {
                self.block(demand, reason, Proof::None);
                let mut state = self.state.borrow_mut();
                (state.is_partial, state.floor_ghz) = (true, None);
            }
        }
    }

    pub fn note_floor(&self, floor_ghz: f64) {
        let mut state = self.state.borrow_mut();
        state.floor_ghz = Some(floor_ghz);
        self.conclude(&mut state, 0.0);
    }

    /// Forgets the floor. The next holds for the plans that carry all of `served`.
    pub fn limit_floor_to(&self, served: &[Served]) {
        let mut state = self.state.borrow_mut();
        state.floor_ghz = None;
        state.floor_demands = served.iter().map(|served| served.demand).collect();
    }

    pub fn note_ceiling(&self, ceiling_gbps: f64) {
        let mut state = self.state.borrow_mut();
        state.ceiling_gbps = Some(ceiling_gbps);
        self.conclude(&mut state, 0.0);
    }

    pub fn ceiling_gbps(&self) -> f64 {
        self.state.borrow().ceiling_gbps.unwrap_or(f64::INFINITY)
    }

    /// By the incumbent.
    pub fn carried_gbps(&self) -> f64 {
        let state = self.state.borrow();
        state
            .incumbent
            .as_ref()
            .and_then(|best| best.plan.carried_gbps)
            .unwrap_or(0.0)
    }

    /// Whether the incumbent has channels for `demand`.
    pub fn carries(&self, demand: usize) -> bool {
        let state = self.state.borrow();
        state
            .incumbent
            .as_ref()
            .is_some_and(|best| !is_blocked(&best.plan.blocked, demand))
    }

    /// Whether the solver's bounds hold for the plan's objective.
    pub fn searches_on_own_objective(&self) -> bool {
        matches!(self.grid, GridKind::Fixed { .. }) || self.network.scenario.weights.spectrum > 0.0
    }

    /// A bound for `layout` that takes no search, in a plan that reaches `least_top_ghz` anyway.
    pub fn lone_bound(
        &self,
        layout: &Layout,
        least_top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<f64> {
        let (network, grid) = (self.network, self.grid);
        if matches!(grid, GridKind::Fixed { .. }) {
            return Ok(0.0);
        }
        let modes = |lightpath: &Lightpath| {
            Mode::workable(network, lightpath.carrier, &lightpath.route, grid)
        };
        let lone = LoneBound::of_lightpaths(
            network,
            &layout.lightpaths,
            &layout.windows,
            &Rules::new(network, grid),
            modes,
            budget,
        )?;
        Ok(lone.cost(&Objective {
            least_top_ghz,
            ..Objective::stated(network.scenario, grid)
        }))
    }

    pub fn floor_ghz(&self) -> f64 {
        self.state.borrow().floor_ghz.unwrap_or(0.0)
    }

    /// A guess at the plan's width, before there is one. A band that only warns must not steer the
    /// search, or a plan might not be found again with its own width as the band.
    pub fn first_guess_ghz(&self) -> f64 {
        let scenario = self.network.scenario;
        if scenario.limits.enforce_band || scenario.weights.spectrum == 0.0 {
            scenario.limits.band_ghz
        } else {
            Limits::default().band_ghz
        }
    }

    /// No other routes or order could gain more than the gap.
    pub fn is_at_floor(&self) -> bool {
        self.overall_gap()
            .is_some_and(|gap| gap <= self.options.gap)
    }

    /// The factor on the tries of a search for a narrower plan than the incumbent.
    pub fn persistence(&self) -> f64 {
        self.options
            .persistence_at(self.overall_gap().unwrap_or(1.0))
    }

    fn overall_gap(&self) -> Option<f64> {
        self.state.borrow().incumbent.as_ref()?.plan.overall_gap
    }

    pub fn note_congestion(&self, congestion: PerFiber<f64>) {
        self.state.borrow_mut().congestion = Some(congestion);
    }

    pub fn congestion(&self, id: FiberId) -> f64 {
        self.state
            .borrow()
            .congestion
            .as_ref()
            .map_or(0.0, |congestion| congestion[id])
    }

    pub fn note_split(&self, if_split: IfSplit) {
        self.state.borrow_mut().if_split = Some(if_split);
    }

    /// Gives the warning for a solve that ends without a plan for all demands.
    pub fn note_obstacle(&self, sentence: String, proof: Proof) {
        let mut state = self.state.borrow_mut();
        state.obstacle = Some(sentence);
        state.is_impossible |= proof == Proof::Impossible;
    }

    /// Tells the caller that the search goes on.
    pub fn heartbeat(&self, budget: &Budget) -> ControlFlow<()> {
        self.report(News::Other, budget)
    }

    fn report(&self, news: News, budget: &Budget) -> ControlFlow<()> {
        let seconds = budget.seconds();
        let mut state = self.state.borrow_mut();
        state.spent = state.spent.max(budget.spent());
        let spent = state.spent;
        let plan = state.incumbent.as_mut().map(|incumbent| {
            incumbent.plan.seconds = seconds;
            &incumbent.plan
        });
        let progress = Progress {
            plan,
            improved: news == News::Plan,
            spent,
            seconds,
        };
        (self.observer.borrow_mut())(&progress)
    }

    fn announce(&self, news: News, budget: &Budget) -> Spend {
        if self.report(news, budget).is_break() {
            Err(Stop::Request)
        } else {
            Ok(())
        }
    }

    pub fn incumbent(&self) -> Option<Incumbent> {
        self.state.borrow().incumbent.clone()
    }

    /// Adds figures to the incumbent.
    pub fn annotate(&self, change: impl FnOnce(&mut Plan)) {
        if let Some(incumbent) = &mut self.state.borrow_mut().incumbent {
            change(&mut incumbent.plan);
        }
    }

    /// Verifies a plan, and makes it the incumbent if it is better. Returns whether it did.
    /// `bound` holds for every plan with this layout.
    pub fn offer(
        &self,
        layout: &Layout,
        assignments: Vec<Assignment>,
        bound: f64,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let (mut plan, signals) = self.draft(&layout.lightpaths, &assignments);
        let faults = judge(self.network, &signals, &mut plan, |pairs| {
            budget.spend(1500 + 12 * pairs)
        })?;
        let is_valid = faults.is_empty();
        // With lit channels alone there is no other plan.
        let bound = plan
            .objective
            .filter(|_| layout.lightpaths.is_empty())
            .unwrap_or(bound);
        let shows_shortfall = self.ranking.shortfall.is_some()
            && faults.iter().all(|fault| fault.kind == FaultKind::Snr);

        let mut state = self.state.borrow_mut();
        let is_beaten = |old: &Incumbent| self.ranking.is_better(&plan, &old.plan);
        if !((is_valid || shows_shortfall) && state.incumbent.as_ref().is_none_or(is_beaten)) {
            return Ok(false);
        }
        if let Some(old) = state.incumbent.take() {
            plan.lower_bound = old.plan.lower_bound.filter(|_| old.layout == *layout);
        }
        state.incumbent = Some(Incumbent {
            plan,
            layout: layout.clone(),
            assignments,
            is_valid,
        });
        self.conclude(&mut state, bound);
        drop(state);
        budget.note_plan();
        self.announce(News::Plan, budget)?;
        Ok(true)
    }

    /// Offers the incumbent of a variant, with its bound.
    pub fn adopt(&self, found: Incumbent, budget: &mut Budget) -> Spend<bool> {
        let bound = found.plan.lower_bound.unwrap_or(0.0);
        self.offer(&found.layout, found.assignments, bound, budget)
    }

    /// Takes a bound on the objective of every plan with `layout`.
    pub fn raise_bound(&self, layout: &Layout, bound: f64, budget: &mut Budget) -> Spend {
        let mut state = self.state.borrow_mut();
        if state
            .incumbent
            .as_ref()
            .is_none_or(|incumbent| incumbent.layout != *layout)
        {
            return Ok(());
        }
        self.conclude(&mut state, bound);
        drop(state);
        self.announce(News::Other, budget)
    }
}

fn is_blocked(blocked: &[Blocked], demand: usize) -> bool {
    blocked
        .binary_search_by_key(&demand, |blocked| blocked.demand)
        .is_ok()
}
