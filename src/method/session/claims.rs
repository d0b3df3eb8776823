//! What a plan says of itself: its bounds, its status and its warnings.

use super::{Incumbent, Session, State, is_blocked};
use crate::budget::{Spend, Stop};
use crate::plan::{IfSplit, Plan, Status};
use crate::solver::{LEAST_GAP, checked_bound};

impl Session<'_> {
    /// Sets the incumbent's bounds, gaps, status and warnings.
    pub(super) fn conclude(&self, state: &mut State, bound: f64) {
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
        let carries_all = state
            .floor_demands
            .iter()
            .all(|&demand| !is_blocked(&plan.blocked, demand));
        let floor_ghz = state.floor_ghz.filter(|_| carries_all).map(|floor_ghz| {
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
        plan.carried_ceiling_gbps = state
            .ceiling_gbps
            .map(|ceiling_gbps| checked_ceiling(ceiling_gbps, plan));
        let is_over_ceiling = plan
            .carried_ceiling_gbps
            .is_some_and(|ceiling_gbps| ceiling_gbps < plan.offered_gbps * (1.0 - 1e-9));
        // Where the search chooses what to carry, a plan that carries more may exist.
        let leaves_out_more = !plan.blocked.is_empty()
            && (state.is_partial || self.network.scenario.is_constrained());
        plan.status = match *is_valid {
            _ if state.is_impossible || is_over_ceiling => Status::Infeasible,
            true if !leaves_out_more && gap <= self.options.gap.max(LEAST_GAP) => Status::Optimal,
            true => Status::Feasible,
            false if bound > 1.0 => Status::Infeasible,
            false => Status::Unknown,
        };
        plan.warnings = self.warnings(plan, *is_valid);
        plan.warnings
            .extend(state.obstacle.clone().filter(|_| state.is_partial));
    }

    fn warnings(&self, plan: &Plan, is_valid: bool) -> Vec<String> {
        let band_ghz = self.network.scenario.limits.band_ghz;
        let shortfall = self
            .ranking
            .shortfall
            .filter(|_| !is_valid)
            .map(|describe| describe(plan));
        let overflows = plan.spectrum_ghz > band_ghz * (1.0 + 1e-6)
            && !self.network.scenario.limits.enforce_band;
        let overflow = overflows.then(|| {
            format!(
                "The plan is {:.0} GHz wide, and the band only {band_ghz} GHz. \
                 With limits.enforce_band, it carries what fits.",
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
        plan.stop = Some(ended.err().unwrap_or(plan.stop))
            .filter(matters)
            .unwrap_or_default();
        plan.seconds = seconds;
        plan
    }

    fn without_channels(&self, state: State) -> Plan {
        let demands = self.network.scenario.demands.len();
        let mut plan = Plan {
            blocked: state.blocked,
            offered_gbps: self
                .network
                .scenario
                .demands
                .iter()
                .fold(0.0, |sum, demand| sum + demand.gbps),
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

/// `ceiling_gbps`, plus any rounding error that took it under what `plan` carries. One that is
/// further under is false: that fails every test, and for a user it proves nothing.
fn checked_ceiling(ceiling_gbps: f64, plan: &Plan) -> f64 {
    let carried_gbps = plan.carried_gbps.unwrap_or(0.0);
    let is_true = ceiling_gbps >= carried_gbps * (1.0 - 1e-9);
    debug_assert!(
        is_true,
        "the ceiling {ceiling_gbps} is under a plan of {carried_gbps}"
    );
    if is_true {
        ceiling_gbps.max(carried_gbps)
    } else {
        plan.offered_gbps
    }
}
