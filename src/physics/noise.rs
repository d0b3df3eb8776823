//! The noise sum of eq. 6, and the powers and ratios that go with it.

use crate::math::cbrt;
use crate::units::Db;

/// 0.1 nm at 1550 nm, the bandwidth in which OSNR is quoted.
const OSNR_BANDWIDTH_GHZ: f64 = 12.5;

/// What a channel's noise on its route is made of, as far as it follows from its own PSD.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RouteNoise {
    /// The PSD of the amplifiers' noise: eq. 5.
    pub ase_uw_ghz: f64,
    /// Interference per squared PSD: the channel's own, and that of any neighbours with its PSD.
    pub nonlinear: f64,
    pub transceiver: f64,
}

/// Each kind of noise at one PSD.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    pub ase: f64,
    pub sci: f64,
    pub xci: f64,
    pub transceiver: f64,
}

impl RouteNoise {
    /// The noise at `psd`, before any other channel's interference.
    #[inline]
    pub fn at(&self, psd: f64) -> Noise {
        Noise {
            ase: self.ase_uw_ghz / psd,
            sci: self.nonlinear * psd * psd,
            xci: 0.0,
            transceiver: self.transceiver,
        }
    }

    /// The same with `more` interference per squared PSD.
    pub fn with_more_interference(self, more: f64) -> Self {
        Self {
            nonlinear: self.nonlinear + more,
            ..self
        }
    }

    /// The PSD up to `max_psd` with the least noise, where interference is half the amplifier noise.
    pub fn best_psd(&self, max_psd: f64) -> f64 {
        cbrt(self.ase_uw_ghz / (2.0 * self.nonlinear)).min(max_psd)
    }

    /// 1/SNR at the best PSD.
    pub fn least(&self, max_psd: f64) -> f64 {
        self.at(self.best_psd(max_psd)).total()
    }
}

impl Noise {
    /// 1/SNR: eq. 6.
    #[inline]
    pub fn total(&self) -> f64 {
        self.line() + self.transceiver
    }

    /// What amplifiers and fibres add.
    #[inline]
    pub fn line(&self) -> f64 {
        self.ase + self.sci + self.xci
    }

    /// The derivative of the line's noise in the log of the channel's own PSD.
    #[inline]
    pub fn log_psd_derivative(&self) -> f64 {
        2.0 * self.sci - self.ase
    }

    pub fn snr(&self) -> Db {
        -Db::from_ratio(self.total())
    }

    #[inline]
    pub fn with_xci(self, xci: f64) -> Self {
        Self { xci, ..self }
    }

    /// The noise if this channel changed its power by the factor `own`, and all others by `others`.
    pub fn at_powers(&self, own: f64, others: f64) -> Self {
        Self {
            ase: self.ase / own,
            sci: self.sci * own * own,
            xci: self.xci * (others * others),
            ..*self
        }
    }
}

/// The power in one polarisation.
#[inline]
pub(crate) fn power_mw(psd_uw_ghz: f64, symbol_rate_gbd: f64) -> f64 {
    psd_uw_ghz * symbol_rate_gbd * 1e-3
}

/// The power over both polarisations.
pub(crate) fn launch_power_dbm(psd_uw_ghz: f64, symbol_rate_gbd: f64) -> f64 {
    Db::from_ratio(2.0 * power_mw(psd_uw_ghz, symbol_rate_gbd)).0
}

/// An SNR in the signal's own bandwidth, restated in 0.1 nm.
pub(crate) fn osnr(snr: Db, symbol_rate_gbd: f64) -> Db {
    snr + Db::from_ratio(symbol_rate_gbd / OSNR_BANDWIDTH_GHZ)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_psd_has_less_noise_than_the_best() {
        let noise = RouteNoise {
            ase_uw_ghz: 0.3,
            nonlinear: 2e-5,
            transceiver: 1e-3,
        };
        let scanned = (1..4000).map(|step| noise.at(f64::from(step) / 100.0).total());
        let least = scanned.fold(f64::INFINITY, f64::min);
        assert!((least * (1.0 - 1e-6)..=least).contains(&noise.least(200.0)));
        assert_eq!(noise.best_psd(5.0), 5.0);
    }
}
