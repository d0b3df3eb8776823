//! Finds layouts from estimated widths, and feeds the solved widths back.

use std::collections::HashMap;

use super::{Depth, Flexible};
use crate::budget::{Budget, Spend};
use crate::method::layout::{Layout, LayoutSearch};
use crate::method::request::Request;
use crate::method::session::{Incumbent, Session};
use crate::physics::{Carrier, FiberId, Mode};

/// Guesses at how much more SNR the solver can give a channel that matters than one PSD for all
/// would. Each fresh round takes the next.
const SNR_GAINS: [f64; 6] = [1.2, 1.4, 1.05, 1.3, 1.6, 0.9];
/// Layouts are compared at this gap; only the best is solved further.
const TRIAL_GAP: f64 = 0.04;
/// The rounds at the default effort, and at most.
const ROUNDS: f64 = 8.0;
const MOST_ROUNDS: u64 = 16;
/// All rounds together take at most so many requests. A large network's budget is better spent on one
/// layout than on several rough ones.
const MOST_REQUESTS_OVER_ROUNDS: u64 = 1500;
/// The annealer's budget, relative to that for solving its layout.
const ANNEALING_SHARE: f64 = 0.4;
/// A solved width above its estimate counts with this share of the excess, since a wide mode may
/// just fill room that was spare.
const EXCESS_TRUST: f64 = 0.5;

/// The layout without a search.
pub(super) fn first(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend<Layout> {
    let estimate = WidthEstimate {
        session,
        band_ghz: session.network.scenario.limits.band_ghz,
        snr_gain: SNR_GAINS[0],
    };
    let width_ghz = |carrier: Carrier, route: &[FiberId]| estimate.width_ghz(carrier, route);
    LayoutSearch::by_widths(session.network, requests, width_ghz, budget)?.arrange(budget)
}

impl Flexible {
    /// Rounds take turns: one starts afresh from estimates, and the next refines the incumbent.
    pub(super) fn search_layouts(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let wanted = (ROUNDS * session.options.persistence()) as u64;
        let rounds = wanted
            .min(MOST_REQUESTS_OVER_ROUNDS / requests.len() as u64)
            .clamp(1, MOST_ROUNDS);
        let mut tried = Vec::new();
        let mut incumbent_gain = SNR_GAINS[0];
        for round in 0..rounds {
            let Some(incumbent) = session.incumbent() else {
                return Ok(());
            };
            let (snr_gain, solved) = match round % 2 {
                0 => (
                    SNR_GAINS[round as usize / 2 % SNR_GAINS.len()],
                    HashMap::new(),
                ),
                _ => (incumbent_gain, solved_widths(&incumbent)),
            };
            let estimate = WidthEstimate {
                session,
                band_ghz: incumbent.plan.spectrum_ghz,
                snr_gain,
            };
            let width_ghz = |carrier: Carrier, route: &[FiberId]| {
                let estimated_ghz = estimate.width_ghz(carrier, route)?;
                let solved_ghz = solved
                    .get(&(carrier.demand, route))
                    .copied()
                    .unwrap_or(estimated_ghz);
                Some(solved_ghz.min(estimated_ghz + EXCESS_TRUST * (solved_ghz - estimated_ghz)))
            };
            let anneal = |budget: &mut Budget| {
                LayoutSearch::by_widths(session.network, requests, width_ghz, budget)?
                    .optimize(round, budget)
            };
            let share = 1.0 / (rounds - round) as f64;
            let Ok(layout) = budget.portion(share * ANNEALING_SHARE, anneal)? else {
                continue;
            };
            if tried.contains(&layout) {
                continue;
            }
            let depth = Depth::ToGap(TRIAL_GAP.max(session.options.gap));
            budget.attempt(share, |budget| self.solve(session, &layout, depth, budget))?;
            if self.layout == layout {
                incumbent_gain = snr_gain;
            }
            tried.push(layout);
        }
        Ok(())
    }
}

/// The width that each demand holds in the incumbent, on the route it has there.
fn solved_widths(incumbent: &Incumbent) -> HashMap<(usize, &[FiberId]), f64> {
    let lit = incumbent
        .layout
        .lightpaths
        .iter()
        .zip(&incumbent.assignments);
    lit.map(|(lightpath, assignment)| {
        (
            (lightpath.carrier.demand, &lightpath.route[..]),
            assignment.mode.occupied_ghz,
        )
    })
    .collect()
}

struct WidthEstimate<'a, 's> {
    session: &'a Session<'s>,
    /// How wide the plan is expected to be.
    band_ghz: f64,
    snr_gain: f64,
}

impl WidthEstimate<'_, '_> {
    /// Nothing if no mode works on the route.
    fn width_ghz(&self, carrier: Carrier, route: &[FiberId]) -> Option<f64> {
        let network = self.session.network;
        // A mode that lacks SNR needs guard bands, and is only taken if all do.
        let with_guard_bands = |mode: Mode| {
            let loaded = mode.in_full_band(network, route, self.band_ghz);
            let lack = (loaded.least_inverse_margin(network.max_psd()) / self.snr_gain).max(1.0);
            (lack > 1.0, mode.occupied_ghz * lack * lack)
        };
        let widths = Mode::workable(network, carrier, route, self.session.grid)
            .into_iter()
            .map(with_guard_bands);
        let (_, width_ghz) = widths.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        Some(width_ghz)
    }
}
