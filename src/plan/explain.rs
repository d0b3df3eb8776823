//! Why one channel has the SNR it has.

use serde::{Deserialize, Serialize};

use super::measure::resolve;
use super::{Channel, Plan};
use crate::error::Error;
use crate::physics::plain::{Load, Signal};
use crate::physics::profile::Sample;
use crate::physics::working::WorkingSection;
use crate::physics::{Network, launch_power_dbm, osnr};
use crate::scenario::Scenario;
use crate::sort::Sort;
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
    /// The format's threshold plus any penalty and the required margin.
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
    /// The part of `ase_share` that the ROADMs' boosters add.
    #[serde(default)]
    pub booster_share: f64,
    /// The part of `transceiver_share` that the ROADMs' add and drop ports add.
    #[serde(default)]
    pub add_drop_share: f64,
    /// Every channel that shares a fibre with this one, worst first.
    pub interferers: Vec<Interferer>,
    /// SNR against launch power, 10 dB to each side of the operating point.
    pub curve: Vec<CurvePoint>,
    /// Power and SNR along the route: at the start and the end of each span and ROADM, and at the receiver.
    #[serde(default)]
    pub profile: Vec<ProfilePoint>,
}

/// A channel that disturbs another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interferer {
    /// Its demand's index in the scenario.
    pub demand: usize,
    /// Its index among the plan's channels.
    #[serde(default)]
    pub channel: usize,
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

/// A channel somewhere along its route.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProfilePoint {
    /// From the transmitter.
    pub distance_km: f64,
    /// Its power there.
    pub power_dbm: f64,
    /// The SNR that a receiver there would have.
    pub snr_db: f64,
}

/// Explains the first channel that carries `demand` in `plan`.
pub fn explain(scenario: &Scenario, plan: &Plan, demand: usize) -> Result<Explanation, Error> {
    match plan
        .channels
        .iter()
        .position(|channel| channel.demand == demand)
    {
        Some(index) => explain_channel(scenario, plan, index),
        None => Err(Error::new(
            "channels",
            format!("none carries demand {demand}; choose a served demand"),
        )),
    }
}

fn no_channel(index: usize) -> Error {
    Error::new(
        "channels",
        format!("there is no channel {index}; count from 0"),
    )
}

/// The SNR of the channel at `index` in `plan`, worked out line by line.
pub fn working(
    scenario: &Scenario,
    plan: &Plan,
    index: usize,
) -> Result<Vec<WorkingSection>, Error> {
    let network = Network::new(scenario)?;
    let signals = resolve(&network, &mut plan.clone())?;
    signals.get(index).ok_or_else(|| no_channel(index))?;
    // A demand's later carriers are told apart as in links.
    let mut carriers = vec![0; scenario.demands.len()];
    let name = |channel: &Channel| {
        carriers[channel.demand] += 1;
        match carriers[channel.demand] {
            1 => channel.demand.to_string(),
            count => format!("{}.{}", channel.demand, count - 1),
        }
    };
    let names: Vec<String> = plan.channels.iter().map(name).collect();
    Ok(Load::new(&network, &signals).working(index, &names))
}

/// Explains the channel at `index` in `plan`.
pub fn explain_channel(
    scenario: &Scenario,
    plan: &Plan,
    index: usize,
) -> Result<Explanation, Error> {
    let network = Network::new(scenario)?;
    let signals = resolve(&network, &mut plan.clone())?;
    let Signal {
        route,
        mode,
        psd_uw_ghz,
        ..
    } = signals.get(index).ok_or_else(|| no_channel(index))?;
    let mut load = Load::new(&network, &signals);
    let noise = load.noise(index);
    let snr = mode.noise.snr(noise);

    // Droop adds to each kind of line noise in proportion.
    let per_transceiver_noise = snr.ratio();
    let transceiver_share = mode.noise.transceiver * per_transceiver_noise;
    let share = |line_noise: f64| (1.0 - transceiver_share) * line_noise / noise.line();
    let booster_ase_uw_ghz: f64 = route
        .iter()
        .map(|&id| network.fiber(id).booster_ase_uw_ghz)
        .sum();

    let mut interferers = Vec::new();
    load.interferers(index, |channel, xci| {
        interferers.push(Interferer {
            demand: plan.channels[channel].demand,
            channel,
            share: share(xci),
        })
    });
    interferers.order_by(|a, b| b.share.total_cmp(&a.share));

    let curve_point = |step: i32| {
        let factor = Db(f64::from(step) / 4.0).ratio();
        CurvePoint {
            power_dbm: launch_power_dbm(psd_uw_ghz * factor, mode.symbol_rate_gbd),
            snr_alone_db: mode.noise.snr(noise.at_powers(factor, 1.0)).0,
            snr_together_db: mode.noise.snr(noise.at_powers(factor, factor)).0,
        }
    };
    let profile_point = |Sample {
                             distance_km,
                             power_dbm,
                             snr,
                         }| ProfilePoint {
        distance_km,
        power_dbm,
        snr_db: snr.0,
    };
    Ok(Explanation {
        length_km: network.length_km(route),
        snr_db: snr.0,
        exact_snr_db: mode.noise.snr(load.exact_noise(index)).0,
        needed_snr_db: Db::from_ratio(mode.required_snr).0,
        osnr_db: osnr(snr, mode.symbol_rate_gbd).0,
        ase_share: share(noise.ase),
        sci_share: share(noise.sci),
        xci_share: share(noise.xci),
        transceiver_share,
        booster_share: share(noise.ase) * booster_ase_uw_ghz / mode.noise.ase_uw_ghz,
        add_drop_share: network.route_sums(route, mode.symbol_rate_gbd).add_drop
            * per_transceiver_noise,
        interferers,
        curve: (-CURVE_STEPS..=CURVE_STEPS).map(curve_point).collect(),
        profile: load.profile(index).into_iter().map(profile_point).collect(),
    })
}
