//! A channel in the middle of a full band, where all channels have one PSD.

use crate::math::ln;
use crate::physics::gn::best_psd;
use crate::physics::{FiberId, Network};
use crate::solver::Choice;

/// The noise of a channel among neighbours that fill a band. No channel of a plan with one PSD that
/// is no wider has more.
pub(super) struct Loaded {
    pub ase_uw_ghz: f64,
    /// Interference over signal, per squared PSD.
    pub nonlinear: f64,
    need: f64,
    transceiver_noise: f64,
    max_psd: f64,
}

impl Loaded {
    pub fn new(network: &Network, route: &[FiberId], choice: &Choice, band_ghz: f64) -> Self {
        // Over touching neighbours, the logarithms of eq. 4 telescope to ln(band / bandwidth) a side.
        let xci = network.mu(route) * 2.0 * ln((band_ghz / choice.bandwidth_ghz).max(1.0));
        Self {
            ase_uw_ghz: network.ase_uw_ghz(route),
            nonlinear: choice.sci + xci,
            need: choice.need,
            transceiver_noise: network.transceiver_noise,
            max_psd: network.scenario.limits.max_psd_uw_ghz,
        }
    }

    /// Needed SNR over SNR.
    pub fn strain(&self, psd: f64) -> f64 {
        self.need * (self.ase_uw_ghz / psd + self.nonlinear * psd * psd + self.transceiver_noise)
    }

    pub fn least_strain(&self) -> f64 {
        self.strain(best_psd(self.ase_uw_ghz, self.nonlinear, self.max_psd))
    }
}
