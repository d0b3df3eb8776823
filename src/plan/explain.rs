//! Why one channel has the SNR it has.

use serde::{Deserialize, Serialize};

use super::Plan;
use super::measure::resolve;
use crate::error::Error;
use crate::physics::plain::Load;
use crate::physics::{Network, launch_power_dbm, osnr};
use crate::scenario::Scenario;
use crate::units::Db;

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
    let signals = resolve(&network, plan)?;
    let Some(index) = plan
        .channels
        .iter()
        .position(|channel| channel.demand == demand)
    else {
        return Err(Error::new(
            "channels",
            format!("none carries demand {demand}; choose a served demand"),
        ));
    };
    let signal = &signals[index];
    let symbol_rate_gbd = signal.mode.symbol_rate_gbd;
    let mut load = Load::new(&network, &signals);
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
        let factor = Db(f64::from(step) / 4.0).ratio();
        CurvePoint {
            power_dbm: launch_power_dbm(signal.psd_uw_ghz * factor, symbol_rate_gbd),
            snr_alone_db: noise.at_powers(factor, 1.0).snr().0,
            snr_together_db: noise.at_powers(factor, factor).snr().0,
        }
    };
    Ok(Explanation {
        length_km: network.length_km(&signal.route),
        snr_db: noise.snr().0,
        exact_snr_db: load.exact_noise(index).snr().0,
        needed_snr_db: Db::from_ratio(signal.mode.required_snr).0,
        osnr_db: osnr(noise.snr(), symbol_rate_gbd).0,
        ase_share: noise.ase / total,
        sci_share: noise.sci / total,
        xci_share: noise.xci / total,
        transceiver_share: noise.transceiver / total,
        interferers,
        curve: (-CURVE_STEPS..=CURVE_STEPS).map(point).collect(),
    })
}
