//! Judges a plan with the plain model, which shares no search code with the solver.

use std::collections::{BTreeSet, HashSet};
use std::convert::Infallible;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::measure::{measure, resolve, slots_held};
use super::{Channel, Plan, Status};
use crate::error::{Error, quote};
use crate::physics::plain::Signal;
use crate::physics::{Bar, GridKind, Network, Sharing, power_mw};
use crate::scenario::{Ordering, Scenario};
use crate::sort::Sort;
use crate::units::Db;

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
    /// A pinned route, format or slot was changed.
    Pin,
    /// A PSD is above the limit, or a channel reaches below 0 GHz.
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
    let mut faults = coverage_faults(network.scenario, plan);
    for (channel, signal) in plan.channels.iter().zip(signals) {
        faults.extend(channel_faults(network.scenario, grid, channel, signal));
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

/// The slot that a channel must keep. Only the fixed grid has pinned slots.
fn pinned_slot(scenario: &Scenario, grid: GridKind, channel: &Channel) -> Option<usize> {
    scenario.demands[channel.demand]
        .slot
        .filter(|_| matches!(grid, GridKind::Fixed { .. }))
}

/// What a plan has for one demand.
#[derive(Clone, Default)]
struct Service {
    channels: usize,
    gbps: f64,
    times_blocked: usize,
}

fn coverage_faults(scenario: &Scenario, plan: &Plan) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut services = vec![Service::default(); scenario.demands.len()];
    for channel in &plan.channels {
        services[channel.demand].channels += 1;
        services[channel.demand].gbps += channel.gbps;
    }
    for blocked in &plan.blocked {
        match services.get_mut(blocked.demand) {
            Some(service) => service.times_blocked += 1,
            None => faults.push(fault(
                FaultKind::Coverage,
                &[blocked.demand],
                "is not in the scenario",
            )),
        }
    }
    let most = scenario.limits.max_carriers;
    for (
        index,
        (
            Service {
                channels,
                gbps,
                times_blocked,
            },
            demand,
        ),
    ) in services.into_iter().zip(&scenario.demands).enumerate()
    {
        let message = match (channels, times_blocked) {
            (0, 0) => "is neither served nor blocked".to_owned(),
            (0, 1) => continue,
            (_, 1..) => "is listed more than once".to_owned(),
            (2.., _) if most == 1 => "is listed more than once".to_owned(),
            _ if channels > most => {
                format!("has {channels} carriers, and limits.max_carriers is {most}")
            }
            _ if gbps < demand.gbps * (1.0 - STATED_TOLERANCE / demand.gbps.max(1.0)) => {
                format!("has {} Gb/s, and its channels carry {gbps}", demand.gbps)
            }
            _ => continue,
        };
        faults.push(fault(FaultKind::Coverage, &[index], message));
    }
    faults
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

fn channel_faults(
    scenario: &Scenario,
    grid: GridKind,
    channel: &Channel,
    signal: &Signal,
) -> Vec<Fault> {
    let (demand, limits) = (&scenario.demands[channel.demand], &scenario.limits);
    let mut faults = Vec::new();
    let mut report = |kind, message: &str| faults.push(fault(kind, &[channel.demand], message));

    let route = &channel.route;
    let is_simple = route.iter().collect::<HashSet<_>>().len() == route.len();
    if !is_simple || route.first() != Some(&demand.from) || route.last() != Some(&demand.to) {
        report(
            FaultKind::Route,
            "the route is no simple path between the demand's ends",
        );
    }
    if demand.route.as_ref().is_some_and(|pinned| pinned != route)
        || demand
            .links
            .as_ref()
            .is_some_and(|pinned| *pinned != channel.links)
    {
        report(FaultKind::Pin, "the pinned route was changed");
    }
    if demand
        .format
        .as_ref()
        .is_some_and(|pinned| *pinned != channel.format)
    {
        report(FaultKind::Pin, "the pinned format was changed");
    }
    if pinned_slot(scenario, grid, channel).is_some_and(|pinned| channel.slot != Some(pinned)) {
        report(FaultKind::Pin, "the pinned slot was changed");
    }
    if channel.psd_uw_ghz > limits.max_psd_uw_ghz * (1.0 + RELATIVE_TOLERANCE) {
        report(
            FaultKind::Range,
            &format!(
                "the PSD is above the limit of {} µW/GHz",
                limits.max_psd_uw_ghz
            ),
        );
    }
    match signal.mode.bar {
        Some(Bar::Rate) => report(
            FaultKind::Mode,
            &format!("its mode carries only {} Gb/s", signal.mode.gbps),
        ),
        Some(Bar::Dispersion) => report(
            FaultKind::Mode,
            "its route has more dispersion than its mode takes",
        ),
        None => {}
    }
    if signal.low_ghz() < -GHZ_TOLERANCE || channel.slot.is_none() && channel.slot_count.is_some() {
        report(FaultKind::Range, "reaches below 0 GHz");
    }
    if let Some(slots) = slots_held(scenario, grid, signal) {
        let slot_ghz = slots.slot_ghz;
        if (channel.center_ghz - slots.center_ghz()).abs() > GHZ_TOLERANCE {
            report(
                FaultKind::Grid,
                &format!("the carrier is not in the middle of its {slot_ghz} GHz slots"),
            );
        } else if matches!(grid, GridKind::Fixed { .. }) && slots.count > 1 {
            report(
                FaultKind::Grid,
                &format!("does not fit one slot of {slot_ghz} GHz"),
            );
        }
    }
    if channel.fails() {
        report(
            FaultKind::Snr,
            &format!("the SNR is {:.3} dB short", (-channel.margin_db).max(1e-3)),
        );
    }
    faults
}

/// The spectrum that a channel keeps from others.
#[derive(Clone, Copy)]
struct Held<'a> {
    channel: &'a Channel,
    low_ghz: f64,
    high_ghz: f64,
}

fn neighbour_faults(
    scenario: &Scenario,
    grid: GridKind,
    sharing: &Sharing,
    signals: &[Signal],
    channels: &[Channel],
) -> Vec<Fault> {
    let guard_ghz = scenario.limits.guard_ghz;
    let held = |&index: &usize| {
        let (channel, signal) = (&channels[index], &signals[index]);
        match slots_held(scenario, grid, signal) {
            Some(slots) => Held {
                channel,
                low_ghz: slots.low_ghz(),
                high_ghz: slots.high_ghz(),
            },
            None => Held {
                channel,
                low_ghz: signal.low_ghz(),
                high_ghz: signal.high_ghz() + guard_ghz,
            },
        }
    };

    let (mut overlaps, mut misordered) = (BTreeSet::new(), BTreeSet::new());
    for users in sharing.users.iter() {
        let mut on_fiber: Vec<Held> = users.iter().map(held).collect();
        on_fiber.order_by(|a, b| a.low_ghz.total_cmp(&b.low_ghz));
        // Comparing each channel with the one that reaches highest finds every channel that overlaps.
        let mut highest: Option<Held> = None;
        for &above in &on_fiber {
            if let Some(below) =
                highest.filter(|below| below.high_ghz > above.low_ghz + GHZ_TOLERANCE)
            {
                let (first, second) = (below.channel.demand, above.channel.demand);
                overlaps.insert([first.min(second), first.max(second)]);
            }
            highest = highest
                .filter(|below| below.high_ghz > above.high_ghz)
                .or(Some(above));
        }
        if scenario.ordering == Ordering::Given {
            // A pinned slot overrides the demand's place in the list.
            on_fiber.retain(|held| pinned_slot(scenario, grid, held.channel).is_none());
            for pair in on_fiber.windows(2) {
                let (below, above) = (pair[0].channel.demand, pair[1].channel.demand);
                misordered.extend((below > above).then_some([above, below]));
            }
        }
    }
    let overlap = if guard_ghz > 0.0 {
        "overlap, or lack the guard band between them"
    } else {
        "overlap"
    };
    let overlaps = overlaps
        .iter()
        .map(|pair| fault(FaultKind::Overlap, pair, overlap));
    let misordered = misordered
        .iter()
        .map(|pair| fault(FaultKind::Order, pair, "break the given order"));
    overlaps.chain(misordered).collect()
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
