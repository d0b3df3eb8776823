//! Keeps the incumbent, the best verified plan of a solve, and tells the caller about it.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::layout::Layout;
use super::{Options, Progress};
use crate::budget::{Budget, Spend, Stop};
use crate::physics::plain::Signal;
use crate::physics::{GridKind, Lightpath, Mode, Network};
use crate::plan::{Blocked, Channel, FaultKind, Plan, Status, judge};
use crate::solver::{LEAST_GAP, checked_bound};

pub(super) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// How a method compares and describes its plans. By default, the lower objective is better.
#[derive(Clone, Copy, Default)]
pub(super) struct Ranking {
    /// Of two valid plans, one that is wider than this and than the other loses, whatever its objective.
    pub width_counts_above_ghz: Option<f64>,
    /// Until there is a valid plan, one that only lacks SNR is kept, and this says so in a sentence.
    /// The method's objective must then be the worst inverse margin.
    pub shortfall: Option<fn(&Plan) -> String>,
    /// A warning that every plan carries.
    pub caveat: Option<&'static str>,
}

/// What is proved about a blocked demand.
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
    /// It is proved that some blocked demand cannot be served.
    is_impossible: bool,
}

/// The lower is the better.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    is_invalid: bool,
    counted_width_ghz: f64,
    objective: Option<f64>,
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

    /// Changes the figures that a plan carries over from the one before it.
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
        let is_beaten =
            |old: &Incumbent| self.rank(&plan, is_valid) < self.rank(&old.plan, old.is_valid);
        if !((is_valid || shows_shortfall) && state.incumbent.as_ref().is_none_or(is_beaten)) {
            return Ok(false);
        }
        if let Some(old) = state.incumbent.take() {
            plan.any_routing_floor_ghz = old.plan.any_routing_floor_ghz;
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
        lit.sort_by_key(|(lightpath, _)| lightpath.carrier.demand);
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
                route: network.node_names(route),
                format: network.scenario.formats[mode.format].name.clone(),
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

    fn rank(&self, plan: &Plan, is_valid: bool) -> Rank {
        let free_ghz = self.ranking.width_counts_above_ghz.filter(|_| is_valid);
        Rank {
            is_invalid: !is_valid,
            counted_width_ghz: free_ghz.map_or(0.0, |free_ghz| plan.spectrum_ghz.max(free_ghz)),
            objective: plan.objective,
        }
    }

    /// Sets the incumbent's bound, gap, status and warnings.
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
        let mut plan = match state.incumbent {
            Some(incumbent) => incumbent.plan,
            None => self.without_channels(state),
        };
        let matters = |stop: &Stop| *stop == Stop::Request || plan.status != Status::Optimal;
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
            plan.warnings
                .push("The search ended before it had a valid plan.".to_owned());
        }
        plan
    }
}
