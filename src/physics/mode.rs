//! What a lightpath may be. A format of the scenario gives a mode once it has a carrier and a route.

use super::kernel::full_band_xci_factor;
use super::{Carrier, FiberId, GridKind, Network, RouteNoise};
use crate::units::Db;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    /// The format's index in the scenario.
    pub format: usize,
    /// The width of the signal, which sets the noise.
    pub symbol_rate_gbd: f64,
    /// The spectrum that it holds, which sets the spacing. It includes the guard band and fills
    /// whole slots, so that neighbours may touch.
    pub occupied_ghz: f64,
    /// The format's threshold with the required margin, as a ratio.
    pub required_snr: f64,
    /// The noise of the lightpath alone on its fibres.
    pub noise: RouteNoise,
}

impl Mode {
    pub fn new(
        network: &Network,
        format: usize,
        gbps: f64,
        route: &[FiberId],
        grid: GridKind,
    ) -> Self {
        let (limits, entry) = (&network.scenario.limits, &network.scenario.formats[format]);
        let symbol_rate_gbd = entry.bandwidth_ghz(gbps);
        Self {
            format,
            symbol_rate_gbd,
            occupied_ghz: grid.round_up(symbol_rate_gbd + limits.guard_ghz),
            required_snr: entry.snr_threshold * Db(limits.margin_db).ratio(),
            noise: network.route_noise(route, symbol_rate_gbd),
        }
    }

    /// Every mode that `carrier` may take on `route`, whether or not it works there.
    pub fn all(
        network: &Network,
        carrier: Carrier,
        route: &[FiberId],
        grid: GridKind,
    ) -> Vec<Self> {
        let scenario = network.scenario;
        let pinned = scenario.demands[carrier.demand].format.as_ref();
        (0..scenario.formats.len())
            .filter(|&format| pinned.is_none_or(|name| *name == scenario.formats[format].name))
            .map(|format| Self::new(network, format, carrier.gbps, route, grid))
            .collect()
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

    /// The mode in the middle of a full band where all channels have its PSD. No channel of a plan
    /// with one PSD that is no wider has more noise.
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
        self.required_snr * self.noise.at(psd).with_xci(xci).total()
    }

    /// The inverse margin at the best PSD, without other channels.
    pub fn least_inverse_margin(&self, max_psd: f64) -> f64 {
        self.required_snr * self.noise.least(max_psd)
    }

    /// The most amplifier noise and interference that keep the inverse margin within `limit`.
    #[inline]
    pub fn tolerable_line_noise(&self, limit: f64) -> f64 {
        limit / self.required_snr - self.noise.transceiver
    }

    /// No valid plan gives the mode a lower PSD.
    pub fn least_psd(&self) -> f64 {
        self.noise.ase_uw_ghz / self.tolerable_line_noise(1.0)
    }

    pub fn can_work(&self, max_psd: f64) -> bool {
        // With less to spare, it would need its neighbours infinitely far away.
        self.least_inverse_margin(max_psd) < 1.0 - 1e-9
    }
}
