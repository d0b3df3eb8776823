//! Computes every figure of a plan from its routes, formats, carriers and PSDs, with the plain model.

use super::{Channel, Plan};
use crate::error::{Error, quote, suggest};
use crate::math::{max, min};
use crate::physics::plain::{Load, Signal};
use crate::physics::{GridKind, Mode, Network, SlotRange, launch_power_dbm, power_mw};
use crate::scenario::Scenario;
use crate::units::Db;

/// The slot of ITU-T G.694.1's flexible grid.
const ITU_SLOT_GHZ: f64 = 12.5;

/// Looks up each channel's demand, format and route. Symbol rates come from the scenario.
pub(super) fn resolve(network: &Network, plan: &Plan) -> Result<Vec<Signal>, Error> {
    let (channels, demands) = (plan.channels.len(), network.scenario.demands.len());
    if channels > demands {
        let message =
            format!("there are {channels} for {demands} demands; is this the plan's scenario?");
        return Err(Error::new("channels", message));
    }
    let grid = plan.method.grid(network.scenario);
    let resolve_one = |(index, channel): (usize, &Channel)| {
        signal(network, grid, channel)
            .map_err(|message| Error::new(format!("channels[{index}]"), message))
    };
    plan.channels.iter().enumerate().map(resolve_one).collect()
}

fn signal(network: &Network, grid: GridKind, channel: &Channel) -> Result<Signal, String> {
    let Scenario {
        demands, formats, ..
    } = network.scenario;
    let Some(demand) = demands.get(channel.demand) else {
        return Err(format!(
            "the scenario has no demand {}; count from 0",
            channel.demand
        ));
    };
    let Some(format) = formats
        .iter()
        .position(|format| format.name == channel.format)
    else {
        let remedy = suggest(
            &channel.format,
            formats.iter().map(|format| format.name.as_str()),
        );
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
    }
    Ok(Signal {
        mode: Mode::new(network, format, demand.gbps, &route, grid),
        route,
        center_ghz: channel.center_ghz,
        psd_uw_ghz: channel.psd_uw_ghz,
    })
}

/// The slots that a channel touches, with half a guard band on each side.
pub(super) fn slots_held(
    scenario: &Scenario,
    grid: GridKind,
    channel: &Channel,
) -> Option<SlotRange> {
    let half_guard_ghz = scenario.limits.guard_ghz / 2.0;
    grid.slots_touched(
        channel.low_ghz() - half_guard_ghz,
        channel.high_ghz() + half_guard_ghz,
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
    let itu_start = scenario
        .grid
        .itu_start()
        .filter(|_| grid.slot_ghz() == Some(ITU_SLOT_GHZ));
    let mut load = Load::new(network, signals);
    let mut top_ghz: f64 = 0.0;

    for (index, (channel, signal)) in plan.channels.iter_mut().zip(signals).enumerate() {
        let snr = load.noise(index).snr();
        channel.links = signal.route.iter().map(|id| id.link()).collect();
        channel.bandwidth_ghz = signal.mode.symbol_rate_gbd;
        channel.power_dbm = launch_power_dbm(signal.psd_uw_ghz, signal.mode.symbol_rate_gbd);
        channel.snr_db = snr.0;
        channel.margin_db = (snr - Db::from_ratio(signal.mode.required_snr)).0;

        let slots = slots_held(scenario, grid, channel);
        channel.slot = slots.and_then(|slots| usize::try_from(slots.first).ok());
        channel.slot_count = slots.map(|slots| slots.count);
        channel.itu_n = itu_start
            .zip(slots)
            .map(|(start, slots)| start + 2 * slots.first + slots.count as i64);
        channel.itu_m = itu_start.and(channel.slot_count);
        top_ghz = top_ghz.max(slots.map_or(channel.high_ghz(), SlotRange::high_ghz));
        pause(load.sharing.visits(&signal.route))?;
    }

    let highest_ghz = max(plan.channels.iter().map(Channel::high_ghz));
    let lowest_ghz = min(plan.channels.iter().map(Channel::low_ghz));
    plan.spectrum_ghz = top_ghz;
    plan.edge_to_edge_ghz = (highest_ghz - lowest_ghz).max(0.0);
    plan.worst_margin_db = plan
        .channels
        .iter()
        .map(|channel| channel.margin_db)
        .reduce(f64::min);
    plan.objective = Some(objective(scenario, grid, plan));
    Ok(())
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
}
