//! The one gate between a candidate and a plan: the plain model's verdict.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::prepare::Prepared;
use crate::allocation::{Assignment, Candidate};
use crate::budget::{Budget, Spend};
use crate::physics::plain::Signal;
use crate::physics::{Carrier, Lightpath, Mode};
use crate::plan::{Fault, FaultKind, Plan, judge, unmeasured};
use crate::sort::Sort;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Verdict {
    Valid,
    /// It would be valid in a wider band.
    AboveBand,
    /// It would be valid if some channels had more SNR.
    LacksSnr,
    Invalid,
}

/// A candidate with its measured plan.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Verified {
    pub candidate: Arc<Candidate>,
    pub plan: Arc<Plan>,
    pub verdict: Verdict,
    /// No plan with its routes and order has a lower objective.
    pub bound: f64,
}

impl Verified {
    /// It runs to its end even if the running portion of the budget has.
    pub fn new(
        prepared: &Prepared,
        candidate: Candidate,
        bound: f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let (mut plan, signals) = draft(prepared, &candidate);
        let faults = judge(prepared.network, &signals, &mut plan, |pairs| {
            budget.count(1500 + 12 * pairs as u64)
        })?;
        let are_all = |kind| faults.iter().all(|fault: &Fault| fault.kind == kind);
        let limits = &prepared.network.scenario.limits;
        let verdict = if faults.is_empty() {
            Verdict::Valid
        } else if are_all(FaultKind::Range)
            && limits.enforce_band
            && plan.spectrum_ghz > limits.band_ghz
        {
            Verdict::AboveBand
        } else if are_all(FaultKind::Snr) {
            Verdict::LacksSnr
        } else {
            Verdict::Invalid
        };
        Ok(Self {
            // With lit channels alone there is no other plan.
            bound: plan
                .objective
                .filter(|_| candidate.0.is_empty())
                .unwrap_or(bound),
            candidate: Arc::new(candidate),
            plan: Arc::new(plan),
            verdict,
        })
    }

    /// Whether both are of one candidate.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.candidate, &other.candidate)
    }

    /// Whether it has channels for `demand`.
    pub fn carries(&self, demand: usize) -> bool {
        let blocked = &self.plan.blocked;
        blocked
            .binary_search_by_key(&demand, |it| it.demand)
            .is_err()
    }
}

/// The channels in the scenario's order, with the lit ones, not yet measured.
fn draft(prepared: &Prepared, candidate: &Candidate) -> (Plan, Vec<Signal>) {
    let (network, grid) = (prepared.network, prepared.constraints.grid);
    let signal = |assignment: &Assignment| {
        let Lightpath { carrier, route } = &assignment.member.lightpath;
        let signal = Signal {
            route: route.clone(),
            // The verifier takes nothing from the search but its decisions.
            mode: Mode::new(
                network,
                assignment.member.mode.format,
                carrier.gbps,
                route,
                grid,
            ),
            center_ghz: assignment.center_ghz,
            psd_uw_ghz: assignment.psd,
        };
        (*carrier, signal)
    };
    let lit = network
        .lit
        .iter()
        .map(|lit| (lit.carrier, lit.signal.clone()));
    let new = candidate.rising().into_iter().map(signal);
    let mut signals: Vec<(Carrier, Signal)> = new.chain(lit).collect();
    signals.order_by_key(|(carrier, _)| (carrier.demand, carrier.is_backup));
    let is_left_out = |demand: &usize| {
        (signals.binary_search_by_key(demand, |(carrier, _)| carrier.demand)).is_err()
    };
    let left_out = (0..network.scenario.demands.len()).filter(is_left_out);
    let channel = |(carrier, signal): &(Carrier, Signal)| unmeasured(network, *carrier, signal);
    let plan = Plan {
        channels: signals.iter().map(channel).collect(),
        blocked: left_out
            .map(|demand| prepared.refusals.entry(demand))
            .collect(),
        ..Plan::empty(prepared.options.method)
    };
    (
        plan,
        signals.into_iter().map(|(_, signal)| signal).collect(),
    )
}
