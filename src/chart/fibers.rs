//! Which channels of a plan pass which fibre.

use crate::plan::Channel;
use crate::{Plan, Scenario};

/// Twice the link's index, plus one for the direction from `to` back to `from`.
pub type FiberId = usize;

/// The fibres that `channel` passes, in order.
pub fn of_channel<'a>(
    scenario: &'a Scenario,
    channel: &'a Channel,
) -> impl Iterator<Item = FiberId> + 'a {
    let hops = channel.links.iter().zip(&channel.route);
    hops.filter_map(|(&link, tail)| {
        Some(2 * link + usize::from(scenario.links.get(link)?.from != *tail))
    })
}

/// The channels on `fiber`, from the bottom of the band up.
pub fn channels_on<'a>(scenario: &Scenario, plan: &'a Plan, fiber: FiberId) -> Vec<&'a Channel> {
    let passes = |channel: &&Channel| of_channel(scenario, channel).any(|id| id == fiber);
    let mut channels: Vec<&Channel> = plan.channels.iter().filter(passes).collect();
    channels.sort_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
    channels
}

/// The bandwidth that channels fill on each fibre.
pub fn loads_ghz(scenario: &Scenario, plan: &Plan) -> Vec<f64> {
    let mut loads = vec![0.0; 2 * scenario.links.len()];
    for channel in &plan.channels {
        of_channel(scenario, channel).for_each(|fiber| loads[fiber] += channel.bandwidth_ghz);
    }
    loads
}

/// The names of the nodes at which `fiber` starts and ends, if there is such a fibre.
pub fn ends(scenario: &Scenario, fiber: FiberId) -> Option<(&str, &str)> {
    let link = scenario.links.get(fiber / 2)?;
    if fiber.is_multiple_of(2) {
        Some((&link.from, &link.to))
    } else {
        (!link.one_way).then_some((&link.to, &link.from))
    }
}

/// Such as `A → B`.
pub fn label(scenario: &Scenario, fiber: FiberId) -> String {
    ends(scenario, fiber)
        .map(|(tail, head)| format!("{tail} → {head}"))
        .unwrap_or_default()
}

/// The channel's SNR is under what its format needs, by more than rounding.
pub fn lacks_snr(channel: &Channel) -> bool {
    channel.margin_db < -1e-6
}
