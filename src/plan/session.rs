//! Keeps the best verified plan of a solve, and tells the caller about it.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::measure::Resolved;
use super::verify::judge;
use super::{Blocked, Channel, FaultKind, Method, Options, Plan, Progress, Status, Stop};
use crate::budget::{Budget, Spend};
use crate::math::to_db;
use crate::physics::Network;
use crate::physics::gn::Signal;
use crate::routing::Path;
use crate::solver::LEAST_GAP;

type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

pub(super) struct Session<'a> {
    pub network: &'a Network<'a>,
    pub options: Options,
    observer: RefCell<&'a mut Observer<'a>>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    best: Option<Best>,
    blocked: Vec<Blocked>,
    /// It is proved that some blocked demand cannot be served.
    is_impossible: bool,
}

struct Best {
    plan: Plan,
    /// Its routes and order, which its bound is for.
    paths: Vec<Path>,
    /// Only a plan of the fixed grid is kept although it lacks SNR, to show by how much.
    is_valid: bool,
}

impl<'a> Session<'a> {
    pub fn new(network: &'a Network<'a>, options: Options, observer: &'a mut Observer<'a>) -> Self {
        Self {
            network,
            options,
            observer: RefCell::new(observer),
            state: RefCell::default(),
        }
    }

    pub fn block(&self, demand: usize, reason: String, is_impossible: bool) {
        let mut state = self.state.borrow_mut();
        let index = state
            .blocked
            .partition_point(|blocked| blocked.demand < demand);
        state.blocked.insert(index, Blocked { demand, reason });
        state.is_impossible |= is_impossible;
    }

    pub fn report(&self, improved: bool, budget: &Budget) -> ControlFlow<()> {
        let seconds = budget.seconds();
        let mut state = self.state.borrow_mut();
        let plan = state.best.as_mut().map(|best| {
            best.plan.seconds = seconds;
            &best.plan
        });
        (self.observer.borrow_mut())(&Progress {
            plan,
            improved,
            spent: budget.spent(),
            seconds,
        })
    }

    fn announce(&self, improved: bool, budget: &Budget) -> Spend {
        if self.report(improved, budget).is_break() {
            Err(Stop::Request)
        } else {
            Ok(())
        }
    }

    /// The best plan, and its routes and order.
    pub fn best(&self) -> Option<(Plan, Vec<Path>)> {
        self.state
            .borrow()
            .best
            .as_ref()
            .map(|best| (best.plan.clone(), best.paths.clone()))
    }

    /// Changes the figures that a plan carries over from the one before it.
    pub fn annotate(&self, change: impl FnOnce(&mut Plan)) {
        if let Some(best) = &mut self.state.borrow_mut().best {
            change(&mut best.plan);
        }
    }

    /// Verifies a plan with `paths`, and keeps it if it is the best. Returns whether it did.
    pub fn offer(
        &self,
        paths: &[Path],
        settings: impl Fn(usize) -> Setting,
        bound: f64,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let (mut plan, resolved) = self.draft(paths, settings);
        let faults = judge(self.network, &resolved, &mut plan, |pairs| {
            budget.spend(1500 + 12 * pairs)
        })?;
        let is_valid = faults.is_empty();
        let shows_shortfall = self.options.method == Method::Fixed
            && faults.iter().all(|fault| fault.kind == FaultKind::Snr);
        let mut state = self.state.borrow_mut();
        let is_better = state
            .best
            .as_ref()
            .is_none_or(|best| self.rank(&plan, is_valid) < self.rank(&best.plan, best.is_valid));
        let keeps = (is_valid || shows_shortfall) && is_better;
        if keeps {
            let earlier = state.best.take();
            plan.any_routing_floor_ghz = earlier
                .as_ref()
                .and_then(|best| best.plan.any_routing_floor_ghz);
            plan.lower_bound = earlier
                .filter(|best| best.paths == paths)
                .and_then(|best| best.plan.lower_bound);
            state.best = Some(Best {
                plan,
                paths: paths.to_vec(),
                is_valid,
            });
            self.conclude(&mut state, bound);
            drop(state);
            budget.note_plan();
            self.announce(true, budget)?;
        }
        Ok(keeps)
    }

    /// Takes a bound on the objective of every plan with `paths`.
    pub fn raise_bound(&self, paths: &[Path], bound: f64, budget: &mut Budget) -> Spend {
        let mut state = self.state.borrow_mut();
        if state.best.as_ref().is_none_or(|best| best.paths != paths) {
            return Ok(());
        }
        self.conclude(&mut state, bound);
        drop(state);
        self.announce(false, budget)
    }

    /// The channels in the scenario's order, not yet measured.
    fn draft(&self, paths: &[Path], settings: impl Fn(usize) -> Setting) -> (Plan, Resolved<'a>) {
        let scenario = self.network.scenario;
        let mut order: Vec<usize> = (0..paths.len()).collect();
        order.sort_unstable_by_key(|&index| paths[index].demand);
        let mut plan = Plan {
            blocked: self.state.borrow().blocked.clone(),
            ..Plan::empty(self.options.method)
        };
        let mut resolved = Resolved {
            formats: Vec::new(),
            signals: Vec::new(),
        };
        for index in order {
            let (
                Path { demand, route },
                Setting {
                    format,
                    center_ghz,
                    psd_uw_ghz,
                },
            ) = (&paths[index], settings(index));
            let format = &scenario.formats[format];
            let bandwidth_ghz = format.bandwidth_ghz(scenario.demands[*demand].gbps);
            let (demand, names) = (*demand, self.network.node_names(route));
            plan.channels.push(Channel {
                demand,
                route: names,
                format: format.name.clone(),
                center_ghz,
                psd_uw_ghz,
                ..Channel::default()
            });
            resolved.formats.push(format);
            resolved.signals.push(Signal {
                route: route.clone(),
                center_ghz,
                bandwidth_ghz,
                psd_uw_ghz,
            });
        }
        (plan, resolved)
    }

    /// Lower is better.
    fn rank(&self, plan: &Plan, is_valid: bool) -> (bool, f64, Option<f64>) {
        let scenario = self.network.scenario;
        let width_ghz = match plan.method {
            Method::Fixed if is_valid => plan.spectrum_ghz,
            Method::Flexible if scenario.weights.spectrum == 0.0 => {
                plan.spectrum_ghz.max(1.001 * scenario.limits.band_ghz)
            }
            _ => 0.0,
        };
        (!is_valid, width_ghz, plan.objective)
    }

    /// Sets the best plan's bound, gap, status and warnings.
    fn conclude(&self, state: &mut State, bound: f64) {
        let Some(Best { plan, is_valid, .. }) = &mut state.best else {
            return;
        };
        let objective = plan.objective.unwrap_or(0.0);
        let bound = bound.max(plan.lower_bound.unwrap_or(0.0)).min(objective);
        let gap = if objective > 0.0 {
            1.0 - bound / objective
        } else {
            0.0
        };
        (plan.lower_bound, plan.gap) = (Some(bound), Some(gap));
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
        let (scenario, mut warnings) = (self.network.scenario, Vec::new());
        let band_ghz = scenario.limits.band_ghz;
        if !is_valid {
            let shortfall_db = to_db(plan.objective.unwrap_or(1.0)).max(1e-3);
            warnings.push(format!(
                "The fixed grid fails by {shortfall_db:.3} dB: on these routes and slots, the best formats and powers found leave the worst channel that short of its SNR."
            ));
        }
        if plan.spectrum_ghz > band_ghz * (1.0 + 1e-6) {
            warnings.push(format!(
                "The plan is {:.0} GHz wide, and the band only {band_ghz} GHz.",
                plan.spectrum_ghz
            ));
        }
        if plan.method == Method::Flexible && scenario.weights.spectrum == 0.0 {
            warnings.push("Spectrum has no weight, so the search spreads over the band. The bound also covers wider plans, and may be far off.".to_owned());
        }
        warnings
    }

    /// The result of a solve that `ended` so.
    pub fn finish(&self, ended: Spend, seconds: f64) -> Plan {
        let State {
            best,
            blocked,
            is_impossible,
        } = self.state.take();
        let mut plan = best.map(|best| best.plan).unwrap_or_else(|| {
            let demands = self.network.scenario.demands.len();
            let mut plan = Plan {
                blocked,
                ..Plan::empty(self.options.method)
            };
            if demands == 0 {
                (plan.status, plan.objective, plan.lower_bound, plan.gap) =
                    (Status::Optimal, Some(0.0), Some(0.0), Some(0.0));
            } else if is_impossible {
                plan.status = Status::Infeasible;
            }
            if plan.blocked.len() < demands {
                plan.warnings
                    .push("The search ended before it had a valid plan.".to_owned());
            }
            plan
        });
        plan.stop = ended
            .err()
            .filter(|&stop| stop == Stop::Request || plan.status != Status::Optimal)
            .unwrap_or_default();
        plan.seconds = seconds;
        plan
    }
}

/// What a method decides for one channel.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    /// The format's index in the scenario.
    pub format: usize,
    pub center_ghz: f64,
    pub psd_uw_ghz: f64,
}
