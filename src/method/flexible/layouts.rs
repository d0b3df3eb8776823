//! Finds splits and layouts from estimated widths, and feeds the solved widths back.

use std::collections::HashMap;

use super::{Depth, Flexible};
use crate::budget::{Budget, Spend};
use crate::math::min;
use crate::method::layout::{Layout, LayoutSearch};
use crate::method::request::Request;
use crate::method::session::{Incumbent, Session};
use crate::method::split::{self, Estimate};
use crate::physics::{Carrier, FiberId, Lightpath, Mode};
use crate::scenario::Ordering;

/// Guesses at how much more SNR the solver can give a channel that matters than one PSD for all
/// would. Each fresh round takes the next.
const SNR_GAINS: [f64; 6] = [1.2, 1.4, 1.05, 1.3, 1.6, 0.9];
/// Layouts are compared at this gap; only the best is solved further.
const TRIAL_GAP: f64 = 0.04;
/// The rounds at the default effort, and at most.
const ROUNDS: f64 = 8.0;
const MOST_ROUNDS: u64 = 16;
/// A round needs about so much work for each request, so a large network gets fewer.
const ROUND_WORK_PER_REQUEST: f64 = 5e5;
/// The annealer's budget, relative to that for solving its layout.
const ANNEALING_SHARE: f64 = 0.4;
/// The share of its usual moves that it makes at one width. Its widths are only estimates.
const ANNEALING_PATIENCE: f64 = 0.4;
/// A solved width above its estimate counts with this share of the excess, since a wide mode may
/// just fill room that was spare.
const EXCESS_TRUST: f64 = 0.5;
/// A channel with no sturdier mode to fall back on spreads all its neighbours out. So a detour that
/// lacks a tenth of its SNR counts as several channels.
const AVOIDABLE_LACK_COST: f64 = 30.0;
const MOST_EXTRA_WIDTHS: f64 = 4.0;

/// The layout without a search.
pub(super) fn first(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend<Layout> {
    let estimate = WidthEstimate {
        session,
        band_ghz: session.first_guess_ghz(),
        snr_gain: SNR_GAINS[0],
    };
    estimate
        .layout_search(requests, &HashMap::new(), budget)?
        .arrange(budget)
}

impl Flexible {
    /// Rounds take turns: one starts afresh, from the master's widths or from estimates, and the
    /// next refines the incumbent.
    pub(super) fn search_layouts(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let scenario = session.network.scenario;
        let wanted = (ROUNDS * session.options.persistence()) as u64;
        let rounds = wanted
            .min((budget.work_left() / (ROUND_WORK_PER_REQUEST * requests.len() as f64)) as u64)
            .clamp(1, MOST_ROUNDS);
        let mut tried = Vec::new();
        let mut incumbent_gain = SNR_GAINS[0];
        for round in 0..rounds {
            if session.is_at_floor() {
                break;
            }
            let incumbent = session.incumbent();
            let fresh_gain = SNR_GAINS[round as usize / 2 % SNR_GAINS.len()];
            let (snr_gain, solved) = match round % 4 {
                0 => (fresh_gain, guided_widths(requests)),
                2 => (fresh_gain, HashMap::new()),
                _ => (
                    incumbent_gain,
                    incumbent.as_ref().map(solved_widths).unwrap_or_default(),
                ),
            };
            let band_ghz = incumbent
                .as_ref()
                .map_or(session.first_guess_ghz(), |best| best.plan.spectrum_ghz);
            let estimate = WidthEstimate {
                session,
                band_ghz,
                snr_gain,
            };
            let anneal = |budget: &mut Budget| {
                let search = estimate.layout_search(requests, &solved, budget)?;
                if scenario.ordering == Ordering::Optimize {
                    let patience = ANNEALING_PATIENCE * session.persistence();
                    search.with_patience(patience).optimize(round, budget)
                } else {
                    search.arrange(budget)
                }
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

/// Widths by demand, the bits of the carrier's rate, and route.
type SolvedWidths<'a> = HashMap<(usize, u64, &'a [FiberId]), f64>;

/// The width that each whole demand has on the master's routes.
fn guided_widths(requests: &[Request]) -> SolvedWidths<'_> {
    let mut widths = HashMap::new();
    for Request {
        carrier, guided, ..
    } in requests
    {
        for guided in guided {
            widths.insert(
                (carrier.demand, carrier.gbps.to_bits(), &guided.route[..]),
                guided.occupied_ghz,
            );
        }
    }
    widths
}

/// The width that each lightpath holds in the incumbent.
fn solved_widths(incumbent: &Incumbent) -> SolvedWidths<'_> {
    let mut widths = HashMap::new();
    for (Lightpath { carrier, route }, assignment) in incumbent
        .layout
        .lightpaths
        .iter()
        .zip(&incumbent.assignments)
    {
        widths.insert(
            (carrier.demand, carrier.gbps.to_bits(), &route[..]),
            assignment.mode.occupied_ghz,
        );
    }
    widths
}

struct WidthEstimate<'a, 's> {
    session: &'a Session<'s>,
    /// How wide the plan is expected to be.
    band_ghz: f64,
    snr_gain: f64,
}

impl<'s> WidthEstimate<'_, 's> {
    /// The search for `requests`, split and sized by this estimate and by what was `solved`.
    fn layout_search(
        &self,
        requests: &[Request],
        solved: &SolvedWidths,
        budget: &mut Budget,
    ) -> Spend<LayoutSearch<'s>> {
        let network = self.session.network;
        let carriers = split::into_carriers(
            network,
            requests,
            |carrier, route| self.estimate(carrier, route),
            budget,
        )?;
        let mut least_lacks = vec![f64::INFINITY; network.scenario.demands.len()];
        for Request {
            carrier, routes, ..
        } in &carriers
        {
            let lacks = routes.iter().map(|route| self.lack(*carrier, route));
            least_lacks[carrier.demand] = least_lacks[carrier.demand].min(min(lacks));
        }
        let width_ghz = |carrier: Carrier, route: &[FiberId]| {
            let estimated_ghz = self.estimate(carrier, route)?.width_ghz;
            let solved_ghz = solved
                .get(&(carrier.demand, carrier.gbps.to_bits(), route))
                .copied()
                .unwrap_or(estimated_ghz);
            let width_ghz =
                solved_ghz.min(estimated_ghz + EXCESS_TRUST * (solved_ghz - estimated_ghz));
            let avoidable_lack = self.lack(carrier, route) / least_lacks[carrier.demand];
            // Whole multiples keep the annealer's cells exact.
            let extra = (AVOIDABLE_LACK_COST * (avoidable_lack - 1.0)).floor();
            Some(width_ghz * (1.0 + extra.clamp(0.0, MOST_EXTRA_WIDTHS)))
        };
        LayoutSearch::by_widths(self.session, &carriers, width_ghz, budget)
    }

    /// The factor by which even the sturdiest mode lacks SNR in a full band, from 1 up.
    fn lack(&self, carrier: Carrier, route: &[FiberId]) -> f64 {
        let network = self.session.network;
        let modes = Mode::workable(network, carrier, route, self.session.grid).into_iter();
        let crowded = modes.map(|mode| mode.in_full_band(network, route, self.band_ghz));
        min(crowded.map(|mode| mode.least_inverse_margin(network.max_psd()))).max(1.0)
    }

    /// Nothing if no mode works on the route.
    fn estimate(&self, carrier: Carrier, route: &[FiberId]) -> Option<Estimate> {
        let network = self.session.network;
        // A mode that lacks SNR needs guard bands, and is only taken if all do.
        let with_guard_bands = |mode: Mode| {
            let inverse_margin = mode
                .in_full_band(network, route, self.band_ghz)
                .least_inverse_margin(network.max_psd());
            let lack = (inverse_margin / self.snr_gain).max(1.0);
            Estimate {
                lacks_snr: lack > 1.0,
                width_ghz: mode.occupied_ghz * lack * lack,
                ..Estimate::of(&mode, inverse_margin)
            }
        };
        let estimates = Mode::workable(network, carrier, route, self.session.grid)
            .into_iter()
            .map(with_guard_bands);
        estimates.min_by(|a, b| {
            a.lacks_snr
                .cmp(&b.lacks_snr)
                .then(a.width_ghz.total_cmp(&b.width_ghz))
                .then(a.cost.total_cmp(&b.cost))
        })
    }
}
