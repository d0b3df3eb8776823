//! Computes every figure of a plan from its routes, formats, carriers and PSDs, with the plain model.

use super::{Channel, Plan, Role};
use crate::error::{Error, Place, quote, suggest};
use crate::math::{max, min};
use crate::physics::plain::{Load, Signal};
use crate::physics::{GridKind, Mode, Network, SlotRange, launch_power_dbm, osnr, power_mw};
use crate::scenario::{Scenario, limit};
use crate::units::Db;

/// Looks up each channel's demand, format and route, and sets its `gbps`: a demand's only channel
/// carries all of it. Symbol rates come from the scenario.
pub(crate) fn resolve(network: &Network, plan: &mut Plan) -> Result<Vec<Signal>, Error> {
    let Scenario {
        demands, limits, ..
    } = network.scenario;
    if plan.channels.len()
        > (network.scenario.lightpath_count() * limits.max_carriers).min(limit::CHANNELS)
    {
        let (channels, demands) = (plan.channels.len(), demands.len());
        let message =
            format!("there are {channels} for {demands} demands; is this the plan's scenario?");
        return Err(Error::new("channels", message));
    }
    let refuse =
        |index: usize, message: String| Error::new(Place::item("channels", index), message);
    let mut carriers = vec![[0; 2]; demands.len()];
    for (index, channel) in plan.channels.iter().enumerate() {
        let missing = || {
            refuse(
                index,
                format!(
                    "the scenario has no demand {}; count from 0",
                    channel.demand
                ),
            )
        };
        carriers.get_mut(channel.demand).ok_or_else(missing)?[usize::from(channel.is_backup())] +=
            1;
    }
    let grid = plan.method.grid(network.scenario);
    let resolve_one = |(index, channel): (usize, &mut Channel)| {
        let count = carriers[channel.demand][usize::from(channel.is_backup())];
        if count == 1 || channel.gbps == 0.0 {
            channel.gbps = demands[channel.demand].gbps / f64::from(count);
        }
        signal(network, grid, channel).map_err(|message| refuse(index, message))
    };
    plan.channels
        .iter_mut()
        .enumerate()
        .map(resolve_one)
        .collect()
}

fn signal(network: &Network, grid: GridKind, channel: &Channel) -> Result<Signal, String> {
    let Some(format) = network
        .format_names
        .iter()
        .position(|name| *name == channel.format)
    else {
        let remedy = suggest(&channel.format, network.format_names.iter().copied());
        return Err(format!(
            "no format named {}; {remedy}",
            quote(&channel.format)
        ));
    };
    let links = Some(channel.links.as_slice()).filter(|links| !links.is_empty());
    let route = network.route_through(&channel.route, links);
    let Some(route) = route.filter(|route| route.len() < network.node_count()) else {
        return Err("the route is no path in the scenario; list linked nodes in order".to_owned());
    };
    if !(1e-12..=1e12).contains(&channel.psd_uw_ghz)
        || !(-1e15..=1e15).contains(&channel.center_ghz)
    {
        return Err(
            "the PSD or carrier is out of all range; enter a PSD above 0 and a carrier in GHz"
                .to_owned(),
        );
    } else if !(1e-6..=1e6).contains(&channel.gbps) {
        return Err("gbps is out of all range; enter the channel's share of its demand".to_owned());
    }
    Ok(Signal {
        mode: Mode::new(network, format, channel.gbps, &route, grid),
        route,
        center_ghz: channel.center_ghz,
        psd_uw_ghz: channel.psd_uw_ghz,
    })
}

/// The slots that a signal touches, with half a guard band on each side.
pub(super) fn slots_held(
    scenario: &Scenario,
    grid: GridKind,
    signal: &Signal,
) -> Option<SlotRange> {
    let half_guard_ghz = scenario.limits.guard_ghz / 2.0;
    grid.slots_touched(
        signal.low_ghz() - half_guard_ghz,
        signal.high_ghz() + half_guard_ghz,
    )
}

/// Rewrites the derived figures of `plan`. `pause` hears after each channel how many
/// neighbours were visited, and may give up.
pub(super) fn measure<E>(
    network: &Network,
    signals: &[Signal],
    plan: &mut Plan,
    mut pause: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    let scenario = network.scenario;
    let grid = plan.method.grid(scenario);
    let origin_ghz = grid.origin_ghz(scenario);
    let mut load = Load::new(network, signals);
    let mut top_ghz: f64 = 0.0;

    for (index, (channel, signal)) in plan.channels.iter_mut().zip(signals).enumerate() {
        let mode = &signal.mode;
        let snr = mode.noise.snr(load.noise(index));
        channel.links = signal.route.iter().map(|id| id.link()).collect();
        let demand = &scenario.demands[channel.demand];
        channel.lit = demand.is_lit();
        channel.role = channel.role.or(demand.protection.and(Some(Role::Working)));
        channel.bandwidth_ghz = mode.symbol_rate_gbd;
        channel.frequency_thz = (origin_ghz + signal.center_ghz) / 1e3;
        channel.power_dbm = launch_power_dbm(signal.psd_uw_ghz, mode.symbol_rate_gbd);
        channel.snr_db = snr.0;
        channel.osnr_db = osnr(snr, mode.symbol_rate_gbd).0;
        channel.tx_osnr_db = network.tx_osnr(mode.format).map(|osnr| osnr.0);
        channel.margin_db = (snr - Db::from_ratio(mode.required_snr)).0;

        let slots = slots_held(scenario, grid, signal);
        // A lit channel may lie off the middle of the slots that it touches.
        let is_centered = |slots: &SlotRange| {
            !channel.lit || (slots.center_ghz() - signal.center_ghz).abs() < 1e-6
        };
        let itu_numbers = slots
            .filter(is_centered)
            .and_then(|slots| slots.itu_numbers(origin_ghz));
        channel.occupied_ghz =
            slots.map_or(mode.width_ghz, |slots| slots.count as f64 * slots.slot_ghz);
        channel.slot = slots.and_then(|slots| usize::try_from(slots.first).ok());
        channel.slot_count = slots.map(|slots| slots.count);
        (channel.itu_n, channel.itu_m) = itu_numbers.unzip();
        top_ghz = top_ghz.max(slots.map_or(signal.high_ghz(), SlotRange::high_ghz));
        pause(load.sharing.visits(&signal.route))?;
    }

    let highest_ghz = max(plan.channels.iter().map(Channel::high_ghz));
    let lowest_ghz = min(plan.channels.iter().map(Channel::low_ghz));
    let total_cost = || signals.iter().map(|signal| signal.mode.cost).sum();
    plan.spectrum_ghz = top_ghz;
    plan.edge_to_edge_ghz = (highest_ghz - lowest_ghz).max(0.0);
    plan.worst_margin_db = plan
        .channels
        .iter()
        .map(|channel| channel.margin_db)
        .reduce(f64::min);
    plan.failing_channels = plan
        .channels
        .iter()
        .filter(|channel| channel.fails())
        .count();
    plan.offered_gbps = scenario.demands.iter().map(|demand| demand.gbps).sum();
    plan.carried_gbps = Some(carried_gbps(scenario, &plan.channels));
    plan.transceiver_count = plan.channels.len();
    plan.transceiver_cost = scenario.transceivers.is_some().then(total_cost);
    plan.objective = Some(objective(scenario, grid, plan));
    Ok(())
}

fn carried_gbps(scenario: &Scenario, channels: &[Channel]) -> f64 {
    let mut works = vec![None; scenario.demands.len()];
    for channel in channels {
        *works[channel.demand].get_or_insert(true) &= !channel.fails();
    }
    let carried = scenario
        .demands
        .iter()
        .zip(works)
        .filter(|(_, works)| *works == Some(true));
    carried.fold(0.0, |sum, (demand, _)| sum + demand.gbps)
}

/// Eq. 8. The fixed grid has the weights of the paper's benchmark: the worst margin alone.
fn objective(scenario: &Scenario, grid: GridKind, plan: &Plan) -> f64 {
    let inverse_margin = |margin_db: f64| (-Db(margin_db)).ratio();
    let worst = plan.worst_margin_db.map_or(0.0, inverse_margin);
    if let GridKind::Fixed { .. } = grid {
        return worst;
    }
    let weights = &scenario.weights;
    let channel_cost = |channel: &Channel| {
        weights.power * power_mw(channel.psd_uw_ghz, channel.bandwidth_ghz)
            + weights.total_margin * inverse_margin(channel.margin_db)
    };
    weights.spectrum * plan.spectrum_ghz
        + weights.worst_margin * worst
        + plan.channels.iter().map(channel_cost).sum::<f64>()
        + weights.transceiver_cost * plan.transceiver_cost.unwrap_or(0.0)
}
