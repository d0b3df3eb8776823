//! What a plan says of itself: its bounds, its status and its warnings.

use serde::{Deserialize, Serialize};

use super::prepare::Prepared;
use super::verified::{Verdict, Verified};
use crate::plan::{Method, Plan, Status};
use crate::solver::{LEAST_GAP, checked_bound};
use crate::units::Db;

/// No valid plan that carries all of these demands is narrower.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Floor {
    pub demands: Vec<usize>,
    pub width_ghz: f64,
}

/// What holds for every routing and order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Bounds {
    pub floors: Vec<Floor>,
    /// In a hard band: no valid plan carries more.
    pub ceiling_gbps: Option<f64>,
}

impl Bounds {
    pub fn is_known(&self) -> bool {
        !self.floors.is_empty() || self.ceiling_gbps.is_some()
    }

    pub fn merge(&mut self, other: &Self) {
        self.floors.extend_from_slice(&other.floors);
        let ceilings = [self.ceiling_gbps, other.ceiling_gbps];
        self.ceiling_gbps = ceilings.into_iter().flatten().reduce(f64::min);
    }

    /// The highest floor that holds for the demands of `verified`.
    pub fn floor_for(&self, verified: &Verified) -> Option<f64> {
        let holds = |floor: &&Floor| floor.demands.iter().all(|&demand| verified.carries(demand));
        let floors = self.floors.iter().filter(holds);
        floors.map(|floor| floor.width_ghz).reduce(f64::max)
    }
}

/// Sets the bounds, gaps, status and warnings of `plan`, which is that of `shown`.
pub(super) fn state(prepared: &Prepared, shown: &Verified, bounds: &Bounds, plan: &mut Plan) {
    let is_valid = shown.verdict == Verdict::Valid;
    let objective = plan.objective.unwrap_or(0.0);
    let bound = checked_bound(shown.bound, objective);
    let gap = if objective > 0.0 {
        1.0 - bound / objective
    } else {
        0.0
    };
    (plan.lower_bound, plan.gap) = (Some(bound), Some(gap));
    // A plan that fails may be narrower than any that works.
    let width_ghz = plan.spectrum_ghz;
    let checked = if is_valid { checked_bound } else { f64::min };
    let floor_ghz = bounds.floor_for(shown).map(|ghz| checked(ghz, width_ghz));
    plan.any_routing_floor_ghz = floor_ghz;
    plan.overall_gap = floor_ghz
        .filter(|_| is_valid)
        .map(|ghz| 1.0 - ghz / width_ghz);
    plan.carried_ceiling_gbps = bounds.ceiling_gbps.map(|gbps| checked_ceiling(gbps, plan));

    let is_over_ceiling =
        (plan.carried_ceiling_gbps).is_some_and(|gbps| gbps < plan.offered_gbps * (1.0 - 1e-9));
    let is_proved = gap <= prepared.options.gap.max(LEAST_GAP);
    // A network in service is a plan even if nothing can be added to it.
    let has_plan = !plan.channels.is_empty()
        || plan.blocked.is_empty()
        || prepared.network.scenario.is_constrained();
    plan.status = match is_valid {
        _ if prepared.refusals.is_impossible || is_over_ceiling => Status::Infeasible,
        true if plan.blocked.is_empty() && is_proved => Status::Optimal,
        true if has_plan => Status::Feasible,
        false if bound > 1.0 => Status::Infeasible,
        _ => Status::Unknown,
    };
    if !has_plan {
        (plan.objective, plan.lower_bound, plan.gap) = (None, None, None);
    }
    plan.warnings = warnings(prepared, plan, is_valid);
}

fn warnings(prepared: &Prepared, plan: &Plan, is_valid: bool) -> Vec<String> {
    let scenario = prepared.network.scenario;
    let band_ghz = scenario.limits.band_ghz;
    let overflows = plan.spectrum_ghz > band_ghz * (1.0 + 1e-6) && !scenario.limits.enforce_band;
    let overflow = overflows.then(|| {
        format!(
            "The plan is {:.0} GHz wide, and the band only {band_ghz} GHz. \
             With limits.enforce_band, it carries what fits.",
            plan.spectrum_ghz
        )
    });
    let spreads = plan.method == Method::Flexible && scenario.weights.spectrum == 0.0;
    let caveat = "Spectrum has no weight, so the search spreads over the band. The bound also covers wider plans, and may be far off.";
    let all = [
        (!is_valid).then(|| describe_shortfall(plan)),
        overflow,
        spreads.then(|| caveat.to_owned()),
        (prepared.refusals.obstacle.clone()).filter(|_| !plan.blocked.is_empty()),
    ];
    all.into_iter().flatten().collect()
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
