//! The noise sum of eq. 6, and the powers and ratios that go with it.

use serde::{Deserialize, Serialize};

use crate::math::{cbrt, exp_m1, ln_1p};
use crate::units::Db;

/// 0.1 nm at 1550 nm, the bandwidth in which OSNR is quoted.
const OSNR_BANDWIDTH_GHZ: f64 = 12.5;

/// What a channel's noise on its route is made of, as far as it follows from its own PSD.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RouteNoise {
    /// The PSD of the amplifiers' noise: eq. 5.
    pub ase_uw_ghz: f64,
    /// Interference per squared PSD: the channel's own, and that of any neighbours with its PSD.
    pub nonlinear: f64,
    /// What no PSD changes: the noise of the transceivers and of the add and drop ports.
    pub transceiver: f64,
    /// With droop, the number of steps in which noise displaces signal.
    pub droop_steps: Option<f64>,
}

/// Each kind of line noise at one PSD, before droop. Their sum is the x of `docs/line-system.md`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LineNoise {
    pub ase: f64,
    pub sci: f64,
    pub xci: f64,
}

impl RouteNoise {
    /// The line noise at `psd`, before any other channel's interference.
    #[inline]
    pub fn at(&self, psd: f64) -> LineNoise {
        LineNoise {
            ase: self.ase_uw_ghz / psd,
            sci: self.nonlinear * psd * psd,
            xci: 0.0,
        }
    }

    /// 1/SNR, where the line adds `line_noise`: eq. 6, or (1 + x/n)ⁿ − 1 in place of x with droop.
    #[inline]
    pub fn total_with(&self, line_noise: f64) -> f64 {
        self.transceiver
            + self.droop_steps.map_or(line_noise, |steps| {
                exp_m1(steps * ln_1p(line_noise / steps))
            })
    }

    /// The derivative of [`Self::total_with`] at `line_noise`, where it is `total`.
    #[inline]
    pub fn total_derivative(&self, line_noise: f64, total: f64) -> f64 {
        self.droop_steps.map_or(1.0, |steps| {
            (1.0 + total - self.transceiver) / (1.0 + line_noise / steps)
        })
    }

    /// The inverse of [`Self::total_with`].
    #[inline]
    pub fn line_noise_for(&self, total: f64) -> f64 {
        let rest = total - self.transceiver;
        self.droop_steps
            .filter(|_| rest > 0.0)
            .map_or(rest, |steps| steps * exp_m1(ln_1p(rest) / steps))
    }

    pub fn snr(&self, line: LineNoise) -> Db {
        // Droop overflows at an absurd PSD, and a transmitter may be noiseless. Files hold no infinity.
        -Db::from_ratio(self.total_with(line.line()).clamp(1e-30, 1e300))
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

    /// The least PSD at which amplifier noise and the channel's own interference are within `room`.
    /// Their sum is convex, so Newton's method rises to it from below.
    pub fn least_psd_within(&self, room: f64) -> Option<f64> {
        const MOST_STEPS: usize = 12;
        let mut psd = self.ase_uw_ghz / room;
        for _ in 0..MOST_STEPS {
            let line = self.at(psd);
            let (excess, derivative) = (line.line() - room, line.log_psd_derivative());
            if room <= 0.0 || derivative >= 0.0 {
                break;
            } else if excess <= 1e-9 * room {
                return Some(psd);
            }
            psd *= 1.0 - excess / derivative;
        }
        None
    }

    /// 1/SNR at the best PSD.
    pub fn least(&self, max_psd: f64) -> f64 {
        self.total_with(self.at(self.best_psd(max_psd)).line())
    }
}

impl LineNoise {
    #[inline]
    pub fn line(&self) -> f64 {
        self.ase + self.sci + self.xci
    }

    /// The derivative of the line's noise in the log of the channel's own PSD.
    #[inline]
    pub fn log_psd_derivative(&self) -> f64 {
        2.0 * self.sci - self.ase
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

/// The inverse of [`osnr`].
pub(super) fn in_signal_bandwidth(osnr: Db, symbol_rate_gbd: f64) -> Db {
    osnr - Db::from_ratio(symbol_rate_gbd / OSNR_BANDWIDTH_GHZ)
}

/// The noise that a device with `osnr` adds to a signal.
pub(super) fn noise_of_osnr(osnr: Db, symbol_rate_gbd: f64) -> f64 {
    (-osnr).ratio() * symbol_rate_gbd / OSNR_BANDWIDTH_GHZ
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
            droop_steps: Some(3.0),
        };
        let scanned =
            (1..4000).map(|step| noise.total_with(noise.at(f64::from(step) / 100.0).line()));
        let least = scanned.fold(f64::INFINITY, f64::min);
        assert!((least * (1.0 - 1e-6)..=least).contains(&noise.least(200.0)));
        assert_eq!(noise.best_psd(5.0), 5.0);
    }
}
