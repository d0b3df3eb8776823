//! Which channels of a plan pass which fibre.

use std::collections::HashMap;

use crate::plan::Channel;
use crate::sort::Sort;
use crate::{Plan, Scenario};

/// Twice the link's index, plus one for the direction from `to` back to `from`.
pub type FiberId = usize;

/// The fibres that `channel` passes, in order.
pub fn of_channel<'a>(
    scenario: &'a Scenario,
    channel: &'a Channel,
) -> impl Iterator<Item = FiberId> + 'a {
    of_route(scenario, &channel.route, &channel.links)
}

/// The same for a route with these `nodes` and `links`.
pub fn of_route<'a>(
    scenario: &'a Scenario,
    nodes: &'a [String],
    links: &'a [usize],
) -> impl Iterator<Item = FiberId> + 'a {
    let hops = links.iter().zip(nodes);
    hops.filter_map(|(&link, tail)| {
        Some(2 * link + usize::from(scenario.links.get(link)?.from != *tail))
    })
}

/// The channels on `fiber`, from the bottom of the band up.
pub fn channels_on<'a>(scenario: &Scenario, plan: &'a Plan, fiber: FiberId) -> Vec<&'a Channel> {
    indices_on(scenario, plan, fiber)
        .into_iter()
        .map(|index| &plan.channels[index])
        .collect()
}

/// The places of those channels in the plan.
pub fn indices_on(scenario: &Scenario, plan: &Plan, fiber: FiberId) -> Vec<usize> {
    let channels = &plan.channels;
    let passes = |index: &usize| of_channel(scenario, &channels[*index]).any(|id| id == fiber);
    let mut indices: Vec<usize> = (0..channels.len()).filter(passes).collect();
    indices.order_by(|&a, &b| channels[a].center_ghz.total_cmp(&channels[b].center_ghz));
    indices
}

/// The fibres that carry a channel.
pub fn in_use(scenario: &Scenario, plan: &Plan) -> Vec<FiberId> {
    let loads_ghz = loads_ghz(scenario, plan);
    (0..loads_ghz.len())
        .filter(|&fiber| loads_ghz[fiber] > 0.0)
        .collect()
}

/// The fibre of `other` that joins the same nodes as `fiber` does in `scenario`.
pub fn counterpart(scenario: &Scenario, fiber: FiberId, other: &Scenario) -> Option<FiberId> {
    let wanted = ends(scenario, fiber)?;
    let mut candidates = std::iter::once(fiber).chain(0..2 * other.links.len());
    candidates.find(|&candidate| ends(other, candidate) == Some(wanted))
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

/// Such as `A → B`, or among parallel links `A → B (link 3)`.
pub fn label(scenario: &Scenario, fiber: FiberId) -> String {
    let Some((tail, head)) = ends(scenario, fiber) else {
        return String::new();
    };
    let is_twin = |other| other != fiber && ends(scenario, other) == Some((tail, head));
    named(
        tail,
        head,
        (0..2 * scenario.links.len()).any(is_twin).then_some(fiber),
    )
}

/// Every fibre with its [`label`].
pub fn labels(scenario: &Scenario) -> Vec<(FiberId, String)> {
    let all = || (0..2 * scenario.links.len()).filter_map(|id| Some((id, ends(scenario, id)?)));
    let mut counts: HashMap<(&str, &str), usize> = HashMap::new();
    all().for_each(|(_, ends)| *counts.entry(ends).or_default() += 1);
    let labelled = |(fiber, ends): (FiberId, (&str, &str))| {
        (
            fiber,
            named(ends.0, ends.1, (counts[&ends] > 1).then_some(fiber)),
        )
    };
    all().map(labelled).collect()
}

fn named(tail: &str, head: &str, twin: Option<FiberId>) -> String {
    let link = twin.map(|fiber| format!(" (link {})", fiber / 2));
    format!("{tail} → {head}{}", link.unwrap_or_default())
}
