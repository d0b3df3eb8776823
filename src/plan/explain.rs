//! Why one channel has the SNR it has.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::measure::resolve;
use crate::math::{from_db, to_db};
use crate::physics::Network;
use crate::physics::gn::{Load, power_dbm};
use crate::{Error, Scenario};

/// 0.1 nm at 1550 nm, the bandwidth in which OSNR is quoted.
const OSNR_BANDWIDTH_GHZ: f64 = 12.5;
/// The curves run this far to each side of the operating point, in quarters of a dB.
const CURVE_STEPS: i32 = 40;

/// One channel's noise, taken apart. The four shares sum to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The route's length.
    pub length_km: f64,
    /// The SNR by eqs. 4 and 6, which plans are made with.
    pub snr_db: f64,
    /// The SNR by the dilogarithm of eq. 2.
    pub exact_snr_db: f64,
    /// The format's threshold plus the required margin.
    pub needed_snr_db: f64,
    /// Signal over all noise in 0.1 nm: the generalised OSNR.
    pub osnr_db: f64,
    /// The share of amplifier noise.
    pub ase_share: f64,
    /// The share of self-channel interference.
    pub sci_share: f64,
    /// The share of cross-channel interference.
    pub xci_share: f64,
    /// The share of transceiver noise.
    pub transceiver_share: f64,
    /// Every channel that shares a fibre with this one, worst first.
    pub interferers: Vec<Interferer>,
    /// SNR against launch power, 10 dB to each side of the operating point.
    pub curve: Vec<CurvePoint>,
}

/// A channel that disturbs another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interferer {
    /// Its demand's index in the scenario.
    pub demand: usize,
    /// Its share of all the disturbed channel's noise.
    pub share: f64,
}

/// A channel's SNR at another launch power.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The channel's launch power.
    pub power_dbm: f64,
    /// Its SNR if it alone changes power.
    pub snr_alone_db: f64,
    /// Its SNR if every channel changes by the same number of dB.
    pub snr_together_db: f64,
}

/// Explains the channel that carries `demand` in `plan`.
pub fn explain(scenario: &Scenario, plan: &Plan, demand: usize) -> Result<Explanation, Error> {
    let network = Network::new(scenario)?;
    let resolved = resolve(&network, &plan.channels)?;
    let index = plan
        .channels
        .iter()
        .position(|channel| channel.demand == demand);
    let index = index.ok_or_else(|| {
        Error::new(
            "channels",
            format!("none carries demand {demand}; choose a served demand"),
        )
    })?;
    let signal = &resolved.signals[index];
    let mut load = Load::new(&network, &resolved.signals);
    let noise = load.noise(index);
    let total = noise.total();

    let mut interferers = Vec::new();
    load.interferers(index, |other, xci| {
        interferers.push(Interferer {
            demand: plan.channels[other].demand,
            share: xci / total,
        })
    });
    interferers.sort_by(|a, b| b.share.total_cmp(&a.share));

    let point = |step: i32| {
        let factor = from_db(f64::from(step) / 4.0);
        let alone = noise.at_power(factor);
        let mut together = alone;
        together.xci *= factor * factor;
        CurvePoint {
            power_dbm: power_dbm(signal.psd_uw_ghz * factor, signal.bandwidth_ghz),
            snr_alone_db: alone.snr_db(),
            snr_together_db: together.snr_db(),
        }
    };
    Ok(Explanation {
        length_km: network.length_km(&signal.route),
        snr_db: noise.snr_db(),
        exact_snr_db: load.exact_noise(index).snr_db(),
        needed_snr_db: to_db(network.needed_snr(resolved.formats[index])),
        osnr_db: noise.snr_db() + to_db(signal.bandwidth_ghz / OSNR_BANDWIDTH_GHZ),
        ase_share: noise.ase / total,
        sci_share: noise.sci / total,
        xci_share: noise.xci / total,
        transceiver_share: noise.transceiver / total,
        interferers,
        curve: (-CURVE_STEPS..=CURVE_STEPS).map(point).collect(),
    })
}
