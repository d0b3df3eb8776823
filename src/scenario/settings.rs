//! The parameters of a scenario. Defaults are those of Yan et al., section V.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Reserved;
use crate::json::is_default;
use crate::units::Db;

/// A fibre type with its amplifiers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Fiber {
    /// Power attenuation α.
    pub attenuation_db_km: f64,
    /// Nonlinear coefficient γ.
    pub gamma_per_w_km: f64,
    /// Group-velocity dispersion β₂. Only its size matters.
    pub beta2_ps2_km: f64,
    /// The distance between amplifiers, at most.
    pub span_km: f64,
    /// The amplifiers' spontaneous emission factor.
    pub n_sp: f64,
    /// Each amplifier's largest total output. Unlimited when absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_output_dbm: Option<f64>,
}

impl Default for Fiber {
    fn default() -> Self {
        Self {
            attenuation_db_km: 0.22,
            gamma_per_w_km: 1.3,
            beta2_ps2_km: -21.3,
            span_km: 100.0,
            n_sp: 1.58,
            max_output_dbm: None,
        }
    }
}

/// A ROADM's output toward one fibre, and the booster that makes up for its loss.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = r#"a ROADM such as {"loss_db": 20, "booster_noise_figure_db": 6}"#
)]
#[non_exhaustive]
pub struct Roadm {
    /// How far below its launch power a channel enters the booster.
    pub loss_db: f64,
    /// The booster's noise figure.
    pub booster_noise_figure_db: f64,
}

impl Default for Roadm {
    /// A typical one, which levels a channel of 0 dBm to −20 dBm.
    fn default() -> Self {
        Self {
            loss_db: 20.0,
            booster_noise_figure_db: 6.0,
        }
    }
}

/// Which effects the noise model includes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Model {
    /// Count self-channel interference, which the paper takes the receiver to remove.
    pub sci: bool,
    /// Scale γ by 8/9 for polarisation averaging, and by each span's effective length.
    pub manakov: bool,
    /// The optical frequency ν that sets the amplifier noise.
    pub frequency_thz: f64,
    /// The SNR of a transmitter wired straight to a receiver. Noiseless when absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transceiver_snr_db: Option<f64>,
    /// The transmitters' OSNR in 0.1 nm, so that their noise grows with the symbol rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tx_osnr_db: Option<f64>,
    /// The OSNR in 0.1 nm of an add port and a drop port together. Each has half of that noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub add_drop_osnr_db: Option<f64>,
    /// Each node levels signal plus noise to the set power, so that noise displaces signal.
    #[serde(skip_serializing_if = "is_default")]
    pub droop: bool,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            sci: false,
            manakov: false,
            frequency_thz: 193.55,
            transceiver_snr_db: None,
            tx_osnr_db: None,
            add_drop_osnr_db: None,
            droop: false,
        }
    }
}

/// What every plan must respect.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// The least empty spectrum between two channels on a fibre.
    pub guard_ghz: f64,
    /// SNR that every channel needs above its format's threshold.
    pub margin_db: f64,
    /// The highest power spectral density, per polarisation.
    pub max_psd_uw_ghz: f64,
    /// The amplifiers' band. A wider plan carries a warning, unless `enforce_band` rules it out.
    pub band_ghz: f64,
    /// No channel may lie above `band_ghz`. Traffic that does not fit is blocked.
    #[serde(skip_serializing_if = "is_default")]
    pub enforce_band: bool,
    /// Ranges that no channel may touch.
    #[serde(skip_serializing_if = "is_default")]
    pub reserved: Reserved,
    /// Into how many carriers one demand may be split.
    #[serde(skip_serializing_if = "is_one")]
    pub max_carriers: usize,
    /// All channels that are not lit have one PSD, which the planner chooses.
    #[serde(skip_serializing_if = "is_default")]
    pub common_psd: bool,
    /// With first fit: a demand takes whichever of so many shortest routes fits lowest.
    #[serde(skip_serializing_if = "is_one")]
    pub candidate_routes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            guard_ghz: 0.0,
            margin_db: 0.0,
            max_psd_uw_ghz: 200.0,
            band_ghz: 4800.0,
            enforce_band: false,
            reserved: Reserved::default(),
            max_carriers: 1,
            common_psd: false,
            candidate_routes: 1,
        }
    }
}

fn is_one(count: &usize) -> bool {
    *count == 1
}

/// Outweighs the margins' default weights, and no slot of spectrum.
const TRANSCEIVER_COST_WEIGHT: f64 = 1e-2;

fn is_default_cost_weight(weight: &f64) -> bool {
    *weight == TRANSCEIVER_COST_WEIGHT
}

/// The weights θ₁ to θ₄ of the objective, eq. 8. A channel's `t` is its required SNR over its SNR.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Weights {
    /// Per GHz of spectrum.
    pub spectrum: f64,
    /// Per mW of power in one polarisation, over all channels.
    pub power: f64,
    /// On the largest `t`.
    pub worst_margin: f64,
    /// On the sum of all `t`.
    pub total_margin: f64,
    /// On the cost of all transceivers, where the scenario has `transceivers`.
    #[serde(skip_serializing_if = "is_default_cost_weight")]
    pub transceiver_cost: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            spectrum: 1.0,
            power: 0.0,
            worst_margin: 1e-3,
            total_margin: 1e-3,
            transceiver_cost: TRANSCEIVER_COST_WEIGHT,
        }
    }
}

/// The slots of the flexible and the fixed grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Grid {
    /// The slot width of the flexible grid; 0 is gridless.
    pub slot_ghz: f64,
    /// The channel spacing of the fixed grid.
    pub fixed_spacing_ghz: f64,
    /// The optical frequency that a plan's 0 GHz stands for. The fixed grid starts with the first
    /// slot of ITU-T G.694.1 from here up.
    pub start_thz: f64,
}

impl Default for Grid {
    fn default() -> Self {
        Self {
            slot_ghz: 0.0,
            fixed_spacing_ghz: 50.0,
            start_thz: 191.3,
        }
    }
}

impl Grid {
    /// Where `start_thz` lies on the ITU-T G.694.1 grid, in steps of 6.25 GHz from 193.1 THz.
    pub(crate) fn itu_start(&self) -> Option<i64> {
        let steps = (self.start_thz - 193.1) * 1e3 / 6.25;
        ((steps - steps.round()).abs() < 1e-6).then_some(steps.round() as i64)
    }
}

/// A modulation format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Format {
    /// A name that no other format has.
    pub name: String,
    /// Spectral efficiency over both polarisations, in bit/s/Hz.
    pub efficiency: f64,
    /// The least SNR at which the format works, as a ratio (not in dB).
    pub snr_threshold: f64,
}

impl Format {
    /// A format with a linear SNR threshold.
    pub fn new(name: impl Into<String>, efficiency: f64, snr_threshold: f64) -> Self {
        Self {
            name: name.into(),
            efficiency,
            snr_threshold,
        }
    }

    /// Table I of the paper: thresholds for a bit error rate of 4·10⁻³ before error correction.
    pub fn standard() -> Vec<Self> {
        vec![
            Self::new("PM-BPSK", 2.0, 3.52),
            Self::new("PM-QPSK", 4.0, 7.03),
            Self::new("PM-8QAM", 6.0, 17.59),
            Self::new("PM-16QAM", 8.0, 32.60),
            Self::new("PM-32QAM", 10.0, 64.91),
            Self::new("PM-64QAM", 12.0, 127.51),
        ]
    }

    /// The width of a Nyquist-shaped channel that carries `gbps` in this format.
    pub fn bandwidth_ghz(&self, gbps: f64) -> f64 {
        gbps / self.efficiency
    }

    /// The threshold in dB.
    pub fn threshold_db(&self) -> f64 {
        Db::from_ratio(self.snr_threshold).0
    }
}

/// How channels are ordered in frequency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ordering {
    /// On every fibre, demands rise in frequency in list order.
    Given,
    /// Demands with equal end points lie side by side.
    Grouped,
    /// A search picks the order, and the routes that are not pinned.
    #[default]
    Optimize,
    /// In list order, each demand takes the lowest gap that is free on its whole route.
    #[serde(rename = "first-fit")]
    FirstFit,
}
