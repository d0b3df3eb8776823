//! Judges a plan with the plain model, which shares no search code with the solver.

mod channel;
mod demands;
mod fault;
mod neighbours;

use std::convert::Infallible;

use super::measure::{measure, resolve};
use super::{Channel, Plan, Status};
use crate::error::{Error, quote};
use crate::physics::plain::Signal;
use crate::physics::{Network, Sharing, power_mw};
use crate::scenario::Scenario;
use crate::units::Db;
use channel::{channel_faults, pin_faults, spectrum_faults};
use demands::demand_faults;
use fault::fault;
pub use fault::{Fault, FaultKind};
use neighbours::neighbour_faults;

const GHZ_TOLERANCE: f64 = 1e-6;
/// On limits of power.
const RELATIVE_TOLERANCE: f64 = 1e-9;
/// A PSD that must equal another may have been rounded for print by this share.
const PSD_TOLERANCE: f64 = 1e-6;
/// Stated figures may have been rounded for print.
const STATED_TOLERANCE: f64 = 1e-3;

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
    faults.extend(common_psd_fault(network.scenario, &plan.channels));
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

fn common_psd_fault(scenario: &Scenario, channels: &[Channel]) -> Option<Fault> {
    let mut new = channels.iter().filter(|channel| !channel.lit);
    let first = new.next().filter(|_| scenario.limits.common_psd)?;
    let other = new.find(|it| (it.psd_uw_ghz / first.psd_uw_ghz - 1.0).abs() > PSD_TOLERANCE)?;
    let message = "their PSDs differ, and limits.common_psd asks for one";
    Some(fault(
        FaultKind::Pin,
        &[first.demand, other.demand],
        message,
    ))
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
