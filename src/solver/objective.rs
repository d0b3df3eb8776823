//! The objective of eq. 8, as the solver minimises it.

use crate::physics::{GridKind, Mode, power_mw};
use crate::scenario::{Scenario, Weights};

/// Where spectrum has no weight, a second band costs this many times all other terms together.
const BEYOND_BAND_COST: f64 = 10.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Objective {
    pub weights: Weights,
    /// The top of the highest channel's occupied width costs nothing up to here.
    pub free_ghz: f64,
    /// The plan reaches this high anyway, for channels that the problem leaves out.
    pub least_top_ghz: f64,
}

impl Objective {
    /// The scenario's own objective.
    pub fn stated(scenario: &Scenario, grid: GridKind) -> Self {
        Self {
            weights: scenario.weights,
            least_top_ghz: 0.0,
            free_ghz: grid.unused_guard_ghz(scenario.limits.guard_ghz),
        }
    }

    /// The one to search with. Without a weight on spectrum the optimum is infinitely wide, so then
    /// the band is free and anything beyond it is dear.
    pub fn bounded(scenario: &Scenario, grid: GridKind) -> Self {
        let Self {
            mut weights,
            mut free_ghz,
            least_top_ghz,
        } = Self::stated(scenario, grid);
        if weights.spectrum == 0.0 {
            let per_channel = weights.total_margin + weights.power;
            let other_terms = weights.worst_margin + scenario.demands.len() as f64 * per_channel;
            weights.spectrum = BEYOND_BAND_COST * other_terms / scenario.limits.band_ghz;
            free_ghz += scenario.limits.band_ghz;
        }
        Self {
            weights,
            free_ghz,
            least_top_ghz,
        }
    }

    /// The first term.
    pub(super) fn spectrum_cost(&self, top_ghz: f64) -> f64 {
        self.weights.spectrum * (top_ghz.max(self.least_top_ghz) - self.free_ghz).max(0.0)
    }

    /// One channel's share of the second and fourth terms, and the cost of its transceiver.
    pub(super) fn channel_cost(&self, mode: &Mode, psd: f64, inverse_margin: f64) -> f64 {
        self.weights.power * power_mw(psd, mode.symbol_rate_gbd)
            + self.weights.total_margin * inverse_margin
            + self.weights.transceiver_cost * mode.cost
    }

    pub(super) fn cost(&self, totals: Totals) -> f64 {
        self.spectrum_cost(totals.top_ghz)
            + self.weights.worst_margin * totals.worst_inverse_margin
            + totals.channel_costs
    }
}

/// The figures that the objective depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Totals {
    pub top_ghz: f64,
    pub worst_inverse_margin: f64,
    /// The sum of each channel's [`Objective::channel_cost`].
    pub channel_costs: f64,
}
