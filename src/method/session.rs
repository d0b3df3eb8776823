//! Keeps the incumbent, the best verified plan of a solve, and tells the caller about it.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::layout::Layout;
use super::{Options, Progress};
use crate::budget::{Budget, Spend, Stop};
use crate::physics::plain::Signal;
use crate::physics::{FiberId, GridKind, Lightpath, Mode, Network, PerFiber};
use crate::plan::{Blocked, Channel, FaultKind, IfSplit, Plan, Status, judge};
use crate::solver::{LEAST_GAP, checked_bound};
use crate::sort::Sort;

pub(super) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// Widths that differ by less than this share count as equal where transceivers break the tie.
const SAME_WIDTH: f64 = 1e-6;

/// How a method compares and describes its plans. By default, the lower objective is better.
#[derive(Clone, Copy, Default)]
pub(super) struct Ranking {
    /// Of two plans, one that is wider than this and than the other loses, whatever its objective.
    pub width_counts_above_ghz: Option<f64>,
    /// Until there is a valid plan, the one with the fewest channels that lack SNR is kept, and this
    /// says so in words.
    /// The method's objective must then be the worst inverse margin.
    pub shortfall: Option<fn(&Plan) -> String>,
    /// A warning that every plan carries.
    pub caveat: Option<&'static str>,
}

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
    /// By the master, from 0 to 1.
    congestion: Option<PerFiber<f64>>,
    if_split: Option<IfSplit>,
    /// Why there is no plan, if the method knows.
    obstacle: Option<String>,
    /// It is proved that some blocked demand cannot be served.
    is_impossible: bool,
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
        let index = state
            .blocked
            .partition_point(|blocked| blocked.demand < demand);
        state.blocked.insert(index, Blocked { demand, reason });
        state.is_impossible |= proof == Proof::Impossible;
    }

    pub fn note_floor(&self, floor_ghz: f64) {
        let mut state = self.state.borrow_mut();
        state.floor_ghz = Some(floor_ghz);
        self.conclude(&mut state, 0.0);
    }

    pub fn floor_ghz(&self) -> f64 {
        self.state.borrow().floor_ghz.unwrap_or(0.0)
    }

    /// No other routes or order could gain more than the gap.
    pub fn is_at_floor(&self) -> bool {
        let overall_gap = self
            .state
            .borrow()
            .incumbent
            .as_ref()
            .and_then(|best| best.plan.overall_gap);
        overall_gap.is_some_and(|gap| gap <= self.options.gap)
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

    /// Gives the warning for a solve that ends without a plan.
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
        let plan = state.incumbent.as_mut().map(|incumbent| {
            incumbent.plan.seconds = seconds;
            &incumbent.plan
        });
        let progress = Progress {
            plan,
            improved: news == News::Plan,
            spent: budget.spent(),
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
        let shows_shortfall = self.ranking.shortfall.is_some()
            && faults.iter().all(|fault| fault.kind == FaultKind::Snr);

        let mut state = self.state.borrow_mut();
        let is_beaten = |old: &Incumbent| self.is_better(&plan, &old.plan);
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

    /// The channels in the scenario's order, not yet measured.
    fn draft(&self, lightpaths: &[Lightpath], assignments: &[Assignment]) -> (Plan, Vec<Signal>) {
        let network = self.network;
        let mut lit: Vec<(&Lightpath, &Assignment)> = lightpaths.iter().zip(assignments).collect();
        lit.order_by_key(|(lightpath, _)| lightpath.carrier.demand);
        let mut plan = Plan {
            blocked: self.state.borrow().blocked.clone(),
            ..Plan::empty(self.options.method)
        };
        let mut signals = Vec::new();
        for (
            Lightpath { carrier, route },
            &Assignment {
                mode,
                center_ghz,
                psd_uw_ghz,
            },
        ) in lit
        {
            plan.channels.push(Channel {
                demand: carrier.demand,
                gbps: carrier.gbps,
                route: network.node_names(route),
                format: network.format_names[mode.format].to_owned(),
                center_ghz,
                psd_uw_ghz,
                ..Channel::default()
            });
            // The verifier takes nothing from the method but its decisions.
            let mode = Mode::new(network, mode.format, carrier.gbps, route, self.grid);
            signals.push(Signal {
                route: route.clone(),
                mode,
                center_ghz,
                psd_uw_ghz,
            });
        }
        (plan, signals)
    }

    fn is_better(&self, new: &Plan, old: &Plan) -> bool {
        if new.failing_channels != old.failing_channels {
            return new.failing_channels < old.failing_channels;
        }
        let counted_ghz = |plan: &Plan| {
            self.ranking
                .width_counts_above_ghz
                .map_or(0.0, |free_ghz| plan.spectrum_ghz.max(free_ghz))
        };
        if counted_ghz(new) != counted_ghz(old) {
            return counted_ghz(new) < counted_ghz(old);
        }
        // The objective knows the cost of modes, but not their number.
        let is_as_wide =
            (new.spectrum_ghz - old.spectrum_ghz).abs() <= SAME_WIDTH * old.spectrum_ghz;
        if is_as_wide && new.transceiver_count != old.transceiver_count {
            return (new.transceiver_cost, new.transceiver_count)
                < (old.transceiver_cost, old.transceiver_count);
        }
        new.objective < old.objective
    }

    /// Sets the incumbent's bounds, gaps, status and warnings.
    fn conclude(&self, state: &mut State, bound: f64) {
        let Some(Incumbent { plan, is_valid, .. }) = &mut state.incumbent else {
            return;
        };
        let objective = plan.objective.unwrap_or(0.0);
        let bound = checked_bound(bound.max(plan.lower_bound.unwrap_or(0.0)), objective);
        let gap = if objective > 0.0 {
            1.0 - bound / objective
        } else {
            0.0
        };
        plan.lower_bound = Some(bound);
        plan.gap = Some(gap);
        // A plan that fails may be narrower than any that works.
        let width_ghz = plan.spectrum_ghz;
        let floor_ghz = state.floor_ghz.map(|floor_ghz| {
            if *is_valid {
                checked_bound(floor_ghz, width_ghz)
            } else {
                floor_ghz.min(width_ghz)
            }
        });
        plan.any_routing_floor_ghz = floor_ghz;
        plan.overall_gap = floor_ghz
            .filter(|_| *is_valid)
            .map(|floor_ghz| 1.0 - floor_ghz / width_ghz);
        plan.status = match *is_valid {
            _ if state.is_impossible => Status::Infeasible,
            true if gap <= self.options.gap.max(LEAST_GAP) => Status::Optimal,
            true => Status::Feasible,
            false if bound > 1.0 => Status::Infeasible,
            false => Status::Unknown,
        };
        plan.warnings = self.warnings(plan, *is_valid);
    }

    fn warnings(&self, plan: &Plan, is_valid: bool) -> Vec<String> {
        let band_ghz = self.network.scenario.limits.band_ghz;
        let shortfall = self
            .ranking
            .shortfall
            .filter(|_| !is_valid)
            .map(|describe| describe(plan));
        let overflow = (plan.spectrum_ghz > band_ghz * (1.0 + 1e-6)).then(|| {
            format!(
                "The plan is {:.0} GHz wide, and the band only {band_ghz} GHz.",
                plan.spectrum_ghz
            )
        });
        let caveat = self.ranking.caveat.map(str::to_owned);
        [shortfall, overflow, caveat]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The result of a solve that `ended` so.
    pub fn finish(&self, ended: Spend, seconds: f64) -> Plan {
        let state = self.state.take();
        let if_split = state.if_split;
        let mut plan = match state.incumbent {
            Some(incumbent) => incumbent.plan,
            None => self.without_channels(state),
        };
        plan.if_split = if_split;
        plan.warnings.extend(if_split.map(|IfSplit { max_carriers, spectrum_ghz }| {
            format!("With up to {max_carriers} carriers for each demand (limits.max_carriers), the fixed grid serves all in {spectrum_ghz} GHz.")
        }));
        let matters = |stop: &Stop| *stop == Stop::Request || plan.status != Status::Optimal;
        plan.warnings
            .extend(crate::scenario::doubts::warnings(self.network.scenario));
        plan.stop = ended.err().filter(matters).unwrap_or_default();
        plan.seconds = seconds;
        plan
    }

    fn without_channels(&self, state: State) -> Plan {
        let demands = self.network.scenario.demands.len();
        let mut plan = Plan {
            blocked: state.blocked,
            ..Plan::empty(self.options.method)
        };
        if demands == 0 {
            return Plan {
                status: Status::Optimal,
                objective: Some(0.0),
                lower_bound: Some(0.0),
                gap: Some(0.0),
                ..plan
            };
        }
        if state.is_impossible {
            plan.status = Status::Infeasible;
        }
        if plan.blocked.len() < demands {
            let unexplained = || "The search ended before it had a valid plan.".to_owned();
            plan.warnings
                .push(state.obstacle.unwrap_or_else(unexplained));
        }
        plan
    }
}
