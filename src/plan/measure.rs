//! Computes every figure of a plan from its routes, formats, carriers and PSDs, with the plain model.

use super::{Channel, Method, Plan};
use crate::error::{Error, quote, suggest};
use crate::math::{from_db, max, min, steps_to_cover, to_db};
use crate::physics::Network;
use crate::physics::gn::{Load, Signal, power_dbm};
use crate::scenario::{Format, Scenario};

/// The channels of a plan, with their names looked up in the scenario.
pub(super) struct Resolved<'a> {
    pub formats: Vec<&'a Format>,
    pub signals: Vec<Signal>,
}

/// Looks up each channel's demand, format and route. Bandwidths come from the scenario.
pub(super) fn resolve<'a>(
    network: &Network<'a>,
    channels: &[Channel],
) -> Result<Resolved<'a>, Error> {
    let Scenario {
        demands, formats, ..
    } = network.scenario;
    if channels.len() > demands.len() {
        let message = format!(
            "there are {} for {} demands; is this the plan's scenario?",
            channels.len(),
            demands.len()
        );
        return Err(Error::new("channels", message));
    }
    let resolve_one = |(index, channel): (usize, &Channel)| {
        let refuse = |message: String| Error::new(format!("channels[{index}]"), message);
        let demand = demands.get(channel.demand).ok_or_else(|| {
            refuse(format!(
                "the scenario has no demand {}; count from 0",
                channel.demand
            ))
        })?;
        let format = formats
            .iter()
            .find(|format| format.name == channel.format)
            .ok_or_else(|| {
                let remedy = suggest(
                    &channel.format,
                    formats.iter().map(|format| format.name.as_str()),
                );
                refuse(format!(
                    "no format named {}; {remedy}",
                    quote(&channel.format)
                ))
            })?;
        let links = Some(channel.links.as_slice()).filter(|links| !links.is_empty());
        let route = network
            .route_through(&channel.route, links)
            .filter(|route| route.len() < network.outgoing.len())
            .ok_or_else(|| {
                refuse(
                    "the route is no path in the scenario; list linked nodes in order".to_owned(),
                )
            })?;
        if !(1e-12..=1e12).contains(&channel.psd_uw_ghz)
            || !(-1e15..=1e15).contains(&channel.center_ghz)
        {
            return Err(refuse(
                "the PSD or carrier is out of all range; enter a PSD above 0 and a carrier in GHz"
                    .to_owned(),
            ));
        }
        let bandwidth_ghz = format.bandwidth_ghz(demand.gbps);
        Ok((
            format,
            Signal {
                route,
                center_ghz: channel.center_ghz,
                bandwidth_ghz,
                psd_uw_ghz: channel.psd_uw_ghz,
            },
        ))
    };
    let (formats, signals) = channels
        .iter()
        .enumerate()
        .map(resolve_one)
        .collect::<Result<_, _>>()?;
    Ok(Resolved { formats, signals })
}

/// The width of one slot in a plan of `method`, if it has slots.
pub(super) fn slot_ghz(scenario: &Scenario, method: Method) -> Option<f64> {
    match method {
        Method::Fixed => Some(scenario.grid.fixed_spacing_ghz),
        Method::Flexible | Method::Reach => {
            Some(scenario.grid.slot_ghz).filter(|&slot_ghz| slot_ghz > 0.0)
        }
    }
}

/// The first slot that a channel touches, with half a guard band on each side, and how many it touches.
pub(super) fn slots_held(channel: &Channel, guard_ghz: f64, slot_ghz: f64) -> (i64, usize) {
    let first = ((channel.low_ghz() - guard_ghz / 2.0) / slot_ghz + 1e-7).floor();
    let above_first_ghz = channel.high_ghz() + guard_ghz / 2.0 - first * slot_ghz;
    (
        first as i64,
        steps_to_cover(above_first_ghz - 1e-7 * slot_ghz, slot_ghz) as usize,
    )
}

/// Rewrites the derived figures of `plan`. `pause` hears after each channel how many
/// neighbours were visited, and may give up.
pub(super) fn measure<E>(
    network: &Network,
    resolved: &Resolved,
    plan: &mut Plan,
    mut pause: impl FnMut(usize) -> Result<(), E>,
) -> Result<(), E> {
    let scenario = network.scenario;
    let slot_ghz = slot_ghz(scenario, plan.method);
    let itu_start = scenario.grid.itu_start().filter(|_| slot_ghz == Some(12.5));
    let mut load = Load::new(network, &resolved.signals);
    let mut top_ghz: f64 = 0.0;

    for (index, (channel, signal)) in plan.channels.iter_mut().zip(&resolved.signals).enumerate() {
        channel.links = signal.route.iter().map(|id| id / 2).collect();
        channel.bandwidth_ghz = signal.bandwidth_ghz;
        channel.power_dbm = power_dbm(signal.psd_uw_ghz, signal.bandwidth_ghz);
        channel.snr_db = load.noise(index).snr_db();
        channel.margin_db = channel.snr_db - to_db(network.needed_snr(resolved.formats[index]));

        let slots =
            slot_ghz.map(|slot_ghz| slots_held(channel, scenario.limits.guard_ghz, slot_ghz));
        channel.slot = slots.and_then(|(first, _)| usize::try_from(first).ok());
        channel.slot_count = slots.map(|(_, count)| count);
        channel.itu_n = itu_start
            .zip(slots)
            .map(|(start, (first, count))| start + 2 * first + count as i64);
        channel.itu_m = itu_start.and(channel.slot_count);
        top_ghz = top_ghz.max(match slots.zip(slot_ghz) {
            Some(((first, count), slot_ghz)) => (first + count as i64) as f64 * slot_ghz,
            None => channel.high_ghz(),
        });
        pause(load.sharing.visits(&signal.route))?;
    }

    let channels = &plan.channels;
    plan.spectrum_ghz = top_ghz;
    plan.edge_to_edge_ghz = (max(channels.iter().map(Channel::high_ghz))
        - min(channels.iter().map(Channel::low_ghz)))
    .max(0.0);
    plan.worst_margin_db = channels
        .iter()
        .map(|channel| channel.margin_db)
        .reduce(f64::min);
    plan.objective = Some(objective(scenario, plan));
    Ok(())
}

/// Eq. 8. The fixed grid has the weights of the paper's benchmark: the worst margin alone.
fn objective(scenario: &Scenario, plan: &Plan) -> f64 {
    let worst = plan
        .worst_margin_db
        .map_or(0.0, |margin_db| from_db(-margin_db));
    if plan.method == Method::Fixed {
        return worst;
    }
    let weights = &scenario.weights;
    let own_terms = |channel: &Channel| {
        weights.power * 1e-3 * channel.bandwidth_ghz * channel.psd_uw_ghz
            + weights.total_margin * from_db(-channel.margin_db)
    };
    weights.spectrum * plan.spectrum_ghz
        + weights.worst_margin * worst
        + plan.channels.iter().map(own_terms).sum::<f64>()
}
