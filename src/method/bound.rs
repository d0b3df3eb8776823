//! Runs the master, for the floor or for the ceiling and its prices.

use serde::{Deserialize, Serialize};

use super::claims::{Bounds, Floor};
use super::prepare::Prepared;
use super::shares;
use crate::budget::{Budget, Spend};
use crate::routing::{Guide, Master, Served};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct MasterResult {
    pub bounds: Bounds,
    pub guide: Option<Guide>,
}

/// The floor for the `served` demands, which some plan carries in `known_ghz`.
pub(super) fn floor(
    prepared: &Prepared,
    served: &[Served],
    known_ghz: f64,
    budget: &mut Budget,
) -> Spend<MasterResult> {
    let constraints = &prepared.constraints;
    let mut result = MasterResult::default();
    let mut width_ghz = constraints.obstacles.lit_top_ghz - 2.0 * constraints.shift_ghz();
    if !served.is_empty() {
        let mut master = budget.regardless(|budget| {
            Master::new(
                prepared.network,
                constraints.grid,
                served,
                known_ghz,
                budget,
            )
        })?;
        if budget
            .portion(1.0, |budget| master.solve_root(budget))?
            .is_err()
        {
            _ = master.price_root(prepared.allowance(shares::LAST_PRICING).work, budget);
        } else {
            let enough_ghz = known_ghz * (1.0 - prepared.options.gap);
            let allowance = prepared.allowance(shares::BRANCHING);
            _ = budget.within(allowance, |budget| master.branch(enough_ghz, budget));
        }
        width_ghz = master.floor_ghz();
    } else if prepared.network.lit.is_empty() {
        return Ok(result);
    }
    let demands = served.iter().map(|served| served.demand).collect();
    result.bounds.floors.push(Floor { demands, width_ghz });
    Ok(result)
}

/// The traffic of the lit demands and of `others`.
pub(super) fn with_lit_gbps(prepared: &Prepared, others: &[Served]) -> f64 {
    let demands = &prepared.network.scenario.demands;
    let lit = demands.iter().filter(|demand| demand.is_lit());
    let all = lit.chain(others.iter().map(|served| &demands[served.demand]));
    all.fold(0.0, |sum, demand| sum + demand.gbps)
}

/// The most traffic that fits the hard band.
pub(super) fn ceiling(prepared: &Prepared, budget: &mut Budget) -> Spend<MasterResult> {
    let (network, grid) = (prepared.network, prepared.constraints.grid);
    let band_ghz = grid.round_down(network.scenario.limits.band_ghz);
    let mut result = MasterResult::default();
    let mut new_gbps = Some(0.0);
    if band_ghz > 0.0 {
        let mut master = Master::new(network, grid, &prepared.routed, band_ghz, budget)?;
        budget.attempt(1.0, |budget| {
            master.aim_at_band(band_ghz, budget)?;
            master.solve_root(budget)
        })?;
        (new_gbps, result.guide) = (master.ceiling_gbps(), master.guide());
    }
    result.bounds.ceiling_gbps = new_gbps.map(|gbps| with_lit_gbps(prepared, &[]) + gbps);
    Ok(result)
}
