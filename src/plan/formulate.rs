//! States a scenario in the solver's terms.

use super::traffic::workable;
use crate::budget::{Budget, Spend};
use crate::physics::Network;
use crate::routing::Path;
use crate::solver::{LoneBound, Problem, Terms};

/// The problem's terms. Without a weight on spectrum the optimum is infinitely wide, so then the
/// band is free and anything beyond it is dear.
pub(super) fn terms(network: &Network, slot_ghz: f64) -> Terms {
    let scenario = network.scenario;
    let (mut weights, limits) = (scenario.weights, scenario.limits);
    let mut free_ghz = if slot_ghz > 0.0 {
        0.0
    } else {
        limits.guard_ghz
    };
    if weights.spectrum == 0.0 {
        let demands = scenario.demands.len() as f64;
        weights.spectrum = 10.0
            * (weights.worst_margin + demands * (weights.total_margin + weights.power))
            / limits.band_ghz;
        free_ghz += limits.band_ghz;
    }
    Terms {
        weights,
        transceiver_noise: network.transceiver_noise,
        max_psd: limits.max_psd_uw_ghz,
        slot_ghz,
        free_ghz,
    }
}

/// A bound on the scenario's own objective for `problem`, from no search at all.
pub(super) fn lone_bound(network: &Network, problem: &Problem) -> f64 {
    LoneBound::new(problem).cost(&Terms {
        weights: network.scenario.weights,
        ..problem.terms
    })
}

/// Eq. 8 for `paths`, with every format that works alone.
pub(super) fn problem(network: &Network, paths: &[Path], budget: &mut Budget) -> Spend<Problem> {
    let terms = terms(network, network.scenario.grid.slot_ghz);
    Problem::new(
        network,
        paths,
        terms,
        |path| workable(network, path.demand, &path.route),
        budget,
    )
}
