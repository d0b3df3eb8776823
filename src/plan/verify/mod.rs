//! Judges a plan with the plain model, which shares no search code with the solver.

mod channel;
mod demands;
mod neighbours;
use std::convert::Infallible;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::measure::{measure, resolve};
use super::{Plan, Status};
use crate::error::{Error, quote};
use crate::physics::plain::Signal;
use crate::physics::{Network, Sharing, power_mw};
use crate::scenario::Scenario;
use crate::units::Db;
use channel::{channel_faults, pin_faults, spectrum_faults};
use demands::demand_faults;
use neighbours::neighbour_faults;

const GHZ_TOLERANCE: f64 = 1e-6;
/// On limits of power.
const RELATIVE_TOLERANCE: f64 = 1e-9;
/// Stated figures may have been rounded for print.
const STATED_TOLERANCE: f64 = 1e-3;

/// A way in which a plan breaks its scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// The rule that is broken.
    pub kind: FaultKind,
    /// The demands involved: one, two, or none for the plan as a whole.
    pub demands: Vec<usize>,
    /// What is wrong, in words.
    pub message: String,
}

/// The rule that a [`Fault`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A demand is neither served whole nor blocked, or has too many carriers.
    Coverage,
    /// A route has the wrong ends or a loop.
    Route,
    /// A pinned route, format or slot was changed, or a lit channel.
    Pin,
    /// A PSD is above the limit, or a channel reaches below 0 GHz or above a hard band.
    Range,
    /// A channel is off its grid.
    Grid,
    /// Two channels on one fibre overlap, share a slot or lack their guard band.
    Overlap,
    /// Two channels break the given order.
    Order,
    /// A channel lacks SNR.
    Snr,
    /// A figure that the plan states is not what the model gives.
    Figure,
    /// A transceiver's mode does not take the channel's rate or its route's dispersion.
    Mode,
    /// The channels on a fibre need more power than an amplifier has.
    Power,
    /// A channel touches a reserved range.
    Reserved,
    /// A protected demand lacks its backup, or one cut could take both.
    Protection,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.demands[..] {
            [demand] => write!(formatter, "demand {demand}: {}", self.message),
            [first, second] if first == second => write!(
                formatter,
                "two carriers of demand {first}: {}",
                self.message
            ),
            [first, second] => write!(formatter, "demands {first} and {second}: {}", self.message),
            _ => formatter.write_str(&self.message),
        }
    }
}

fn fault(kind: FaultKind, demands: &[usize], message: impl Into<String>) -> Fault {
    Fault {
        kind,
        demands: demands.to_vec(),
        message: message.into(),
    }
}

/// Everything that is wrong with `plan`, its stated figures included; nothing if it is valid.
/// Fails if the plan names demands, formats or links that `scenario` lacks.
pub fn check(scenario: &Scenario, plan: &Plan) -> Result<Vec<Fault>, Error> {
    let (measured, mut faults) = evaluate(scenario, plan)?;
    faults.extend(misstated_figures(plan, &measured));
    Ok(faults)
}

/// Recomputes a plan whose formats, carriers or PSDs were edited, and lists its faults.
/// The result claims no bound: it is [`Status::Feasible`] without faults, else [`Status::Unknown`].
pub fn evaluate(scenario: &Scenario, plan: &Plan) -> Result<(Plan, Vec<Fault>), Error> {
    let network = Network::new(scenario)?;

    let mut plan = Plan {
        channels: plan.channels.clone(),
        blocked: plan.blocked.clone(),
        ..Plan::empty(plan.method)
    };
    let signals = resolve(&network, &mut plan)?;
    let Ok(faults) = judge::<Infallible>(&network, &signals, &mut plan, |_| Ok(()));
    Ok((plan, faults))
}

/// Measures `plan`, sets its status and lists its faults.
pub(crate) fn judge<E>(
    network: &Network,
    signals: &[Signal],
    plan: &mut Plan,
    pause: impl FnMut(usize) -> Result<(), E>,
) -> Result<Vec<Fault>, E> {
    measure(network, signals, plan, pause)?;
    let grid = plan.method.grid(network.scenario);
    let mut faults = demand_faults(network.scenario, plan);
    for (channel, signal) in plan.channels.iter().zip(signals) {
        faults.extend(pin_faults(network, grid, channel, signal));
        faults.extend(channel_faults(network.scenario, grid, channel, signal));
        faults.extend(spectrum_faults(network.scenario, grid, channel, signal));
    }
    let sharing = Sharing::new(network, signals.iter().map(|signal| &signal.route));
    faults.extend(power_faults(network, &sharing, signals));
    faults.extend(neighbour_faults(
        network.scenario,
        grid,
        &sharing,
        signals,
        &plan.channels,
    ));
    plan.status = if faults.is_empty() {
        Status::Feasible
    } else {
        Status::Unknown
    };
    Ok(faults)
}

fn power_faults(network: &Network, sharing: &Sharing, signals: &[Signal]) -> Vec<Fault> {
    let mut faults = Vec::new();
    for id in network.fibers() {
        let power = |&index: &usize| {
            power_mw(
                signals[index].psd_uw_ghz,
                signals[index].mode.symbol_rate_gbd,
            )
        };
        let usage =
            sharing.users[id].iter().map(power).sum::<f64>() / network.fiber(id).max_power_mw;
        if usage > 1.0 + RELATIVE_TOLERANCE {
            let ends = network.node_names(&[id]);
            let message = format!(
                "the channels from {} to {} need {:.3} dB more power than an amplifier has",
                quote(&ends[0]),
                quote(&ends[1]),
                Db::from_ratio(usage).0.max(1e-3)
            );
            faults.push(fault(FaultKind::Power, &[], message));
        }
    }
    faults
}

fn misstated_figures(stated: &Plan, measured: &Plan) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut compare = |demands: &[usize], key: &str, stated: f64, measured: f64| {
        if (stated - measured).abs() > STATED_TOLERANCE {
            faults.push(fault(
                FaultKind::Figure,
                demands,
                format!("{key} is stated as {stated:.4}, but is {measured:.4}"),
            ));
        }
    };
    // A plan may claim more room than it uses, but not less.
    compare(
        &[],
        "spectrum_ghz",
        stated.spectrum_ghz.min(measured.spectrum_ghz),
        measured.spectrum_ghz,
    );
    for (stated, measured) in stated.channels.iter().zip(&measured.channels) {
        compare(
            &[stated.demand],
            "bandwidth_ghz",
            stated.bandwidth_ghz,
            measured.bandwidth_ghz,
        );
        compare(&[stated.demand], "snr_db", stated.snr_db, measured.snr_db);
    }
    faults
}
