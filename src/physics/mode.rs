//! What a lightpath may be. A format of the scenario, or a mode of its transceivers, gives a mode
//! here once it has a carrier and a route.

use serde::{Deserialize, Serialize};

use super::kernel::full_band_xci_factor;
use super::noise::{in_signal_bandwidth, noise_of_osnr};
use super::{Carrier, FiberId, GridKind, Network, RouteNoise, RouteSums};
use crate::scenario::{DispersionPenalty, Scenario, TransceiverMode};
use crate::units::Db;

/// Noise displaces signal at each ROADM, and interference within a link too. Where interference is a
/// third of the noise, as at the best power, this many steps give the same second-order term.
const DROOP_STEPS_PER_LINK: f64 = 1.5;

/// Rates that were divided and added again may be off by this share.
pub(crate) const RATE_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Mode {
    /// Its index among the scenario's format names.
    pub format: usize,
    /// The most traffic that it takes.
    pub gbps: f64,
    /// The width of the signal, which sets the noise.
    pub symbol_rate_gbd: f64,
    /// The least spectrum that it needs: a format's symbol rate, or a transceiver's slot.
    pub width_ghz: f64,
    /// The spectrum that it holds, which sets the spacing. It includes the guard band and fills
    /// whole slots, so that neighbours may touch.
    pub occupied_ghz: f64,
    /// Its threshold with penalties and the required margin, as a ratio.
    pub required_snr: f64,
    /// The noise of the lightpath alone on its fibres.
    pub noise: RouteNoise,
    /// The price of its transceiver. A format has none.
    pub cost: f64,
    /// Why the lightpath may not take it, whatever its SNR.
    pub bar: Option<Bar>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Bar {
    Rate,
    Dispersion,
}

impl Mode {
    pub fn new(
        network: &Network,
        format: usize,
        gbps: f64,
        route: &[FiberId],
        grid: GridKind,
    ) -> Self {
        let sums = network.route_sums(route, Self::symbol_rate_gbd(network, format, gbps));
        Self::with_sums(network, format, gbps, sums, grid)
    }

    pub fn symbol_rate_gbd(network: &Network, format: usize, gbps: f64) -> f64 {
        match network.transceiver(format) {
            Some(transceiver) => transceiver.symbol_rate_gbd,
            None => network.scenario.formats[format].bandwidth_ghz(gbps),
        }
    }

    /// The mode on a route with these `sums`. Smaller sums never make it worse.
    pub fn with_sums(
        network: &Network,
        format: usize,
        gbps: f64,
        sums: RouteSums,
        grid: GridKind,
    ) -> Self {
        let Scenario { limits, model, .. } = network.scenario;
        let transceiver = network.transceiver(format);
        let symbol_rate_gbd = Self::symbol_rate_gbd(network, format, gbps);
        let width_ghz = transceiver.map_or(symbol_rate_gbd, |transceiver| transceiver.slot_ghz);
        let (threshold, bar) = match transceiver {
            Some(transceiver) => {
                let osnr = Db(transceiver.osnr_db)
                    + dispersion_penalty(transceiver, sums.dispersion_ps_nm);
                (
                    in_signal_bandwidth(osnr, symbol_rate_gbd).ratio(),
                    bar(transceiver, gbps, sums.dispersion_ps_nm),
                )
            }
            None => (network.scenario.formats[format].snr_threshold, None),
        };
        let transmitter = network
            .tx_osnr(format)
            .map_or(0.0, |osnr| noise_of_osnr(osnr, symbol_rate_gbd));
        Self {
            format,
            gbps: transceiver.map_or(gbps, |transceiver| transceiver.gbps),
            symbol_rate_gbd,
            width_ghz,
            occupied_ghz: grid.round_up(width_ghz + limits.guard_ghz),
            required_snr: threshold * network.required_margin,
            noise: RouteNoise {
                ase_uw_ghz: sums.ase_uw_ghz,
                nonlinear: sums.sci,
                transceiver: network.back_to_back_noise + transmitter + sums.add_drop,
                droop_steps: model
                    .droop
                    .then_some(DROOP_STEPS_PER_LINK * sums.links.max(1.0)),
            },
            cost: transceiver.map_or(0.0, |transceiver| transceiver.cost.unwrap_or(1.0)),
            bar,
        }
    }

    /// Every mode that `carrier` may take on `route`, whether or not it has the SNR there.
    pub fn all(
        network: &Network,
        carrier: Carrier,
        route: &[FiberId],
        grid: GridKind,
    ) -> Vec<Self> {
        let modes = network
            .formats_of(carrier)
            .map(|format| Self::new(network, format, carrier.gbps, route, grid));
        modes.filter(|mode| mode.bar.is_none()).collect()
    }

    /// The modes that would work on `route` if nothing else were lit.
    pub fn workable(
        network: &Network,
        carrier: Carrier,
        route: &[FiberId],
        grid: GridKind,
    ) -> Vec<Self> {
        let mut modes = Self::all(network, carrier, route, grid);
        modes.retain(|mode| mode.can_work(network.max_psd()));
        modes
    }

    /// The mode in the middle of a band that is full of its like, all at its PSD. Of formats, no
    /// channel of a plan with one PSD that is no wider has more noise.
    pub fn in_full_band(self, network: &Network, route: &[FiberId], band_ghz: f64) -> Self {
        let xci = network.mu(route) * full_band_xci_factor(self.symbol_rate_gbd, band_ghz);
        Self {
            noise: self.noise.with_more_interference(xci),
            ..self
        }
    }

    /// Required SNR over SNR, the t of eq. 8, with `xci` from other channels. Up to 1 works.
    #[inline]
    pub fn inverse_margin(&self, psd: f64, xci: f64) -> f64 {
        self.inverse_margin_with(self.noise.at(psd).with_xci(xci).line())
    }

    /// The inverse margin where amplifiers and fibres add `line_noise`.
    #[inline]
    pub fn inverse_margin_with(&self, line_noise: f64) -> f64 {
        self.required_snr * self.noise.total_with(line_noise)
    }

    /// The inverse margin at the best PSD, without other channels.
    pub fn least_inverse_margin(&self, max_psd: f64) -> f64 {
        self.required_snr * self.noise.least(max_psd)
    }

    /// The most amplifier noise and interference that keep the inverse margin within `limit`.
    /// Below 0 if the transceivers alone have too much.
    #[inline]
    pub fn tolerable_line_noise(&self, limit: f64) -> f64 {
        self.noise.line_noise_for(limit / self.required_snr)
    }

    /// No valid plan gives the mode a lower PSD.
    pub fn least_psd(&self) -> f64 {
        self.noise.ase_uw_ghz / self.tolerable_line_noise(1.0)
    }

    /// The most cross-channel interference per squared PSD of its own that it tolerates, at any PSD.
    /// With x the tolerable line noise, (x − ASE/G)/G² − SCI peaks at G = 1.5 ASE/x.
    pub fn tolerable_xci(&self, max_psd: f64) -> f64 {
        let psd = (1.5 * self.least_psd()).min(max_psd);
        (self.tolerable_line_noise(1.0) - self.noise.at(psd).line()) / (psd * psd)
    }

    pub fn can_work(&self, max_psd: f64) -> bool {
        // With less to spare, it would need its neighbours infinitely far away.
        self.bar.is_none() && self.least_inverse_margin(max_psd) < 1.0 - 1e-9
    }
}

/// The most dispersion that a transceiver's mode takes.
pub(crate) fn dispersion_limit_ps_nm(transceiver: &TransceiverMode) -> f64 {
    let of_curve = transceiver
        .dispersion_penalties
        .last()
        .map(|point| point.dispersion_ps_nm);
    crate::math::min(
        [transceiver.max_dispersion_ps_nm, of_curve]
            .into_iter()
            .flatten(),
    )
}

fn bar(transceiver: &TransceiverMode, gbps: f64, dispersion_ps_nm: f64) -> Option<Bar> {
    if gbps > transceiver.gbps * (1.0 + RATE_TOLERANCE) {
        Some(Bar::Rate)
    } else {
        (dispersion_ps_nm > dispersion_limit_ps_nm(transceiver)).then_some(Bar::Dispersion)
    }
}

/// Linear between the curve's points, and level beyond the last.
fn dispersion_penalty(transceiver: &TransceiverMode, dispersion_ps_nm: f64) -> Db {
    let mut below = DispersionPenalty::new(0.0, 0.0);
    for &above in &transceiver.dispersion_penalties {
        if dispersion_ps_nm < above.dispersion_ps_nm {
            let along = (dispersion_ps_nm - below.dispersion_ps_nm)
                / (above.dispersion_ps_nm - below.dispersion_ps_nm);
            return Db(below.penalty_db + along * (above.penalty_db - below.penalty_db));
        }
        below = above;
    }
    Db(below.penalty_db)
}
