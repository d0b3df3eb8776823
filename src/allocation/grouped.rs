//! The ordering `grouped`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Choices;
use super::spectrum::Spectrum;
use crate::budget::{Budget, Spend};
use crate::physics::{Network, Range, Route};
use crate::sort::Sort;

/// Demands with equal end points, as one block.
#[derive(Default)]
struct EndGroup {
    demands: Vec<usize>,
    fibers: Route,
    width_ghz: f64,
}

/// Each of the scenario's demands' place in the order. Demands with equal end points lie side by
/// side, and their groups lie as a first fit puts them, long and then wide ones first. Each demand
/// counts in its cheapest configuration.
pub(crate) fn grouped_ranks(
    network: &Network,
    demands: &[Choices],
    budget: &mut Budget,
) -> Spend<Vec<usize>> {
    let mut by_ends: BTreeMap<_, EndGroup> = BTreeMap::new();
    for choices in demands {
        let ends = network.ends(&network.scenario.demands[choices.demand]);
        let (group, cheapest) = (by_ends.entry(ends).or_default(), &choices.configurations[0]);
        group.demands.push(choices.demand);
        group.fibers.extend(cheapest.fibers());
        group.fibers.sort_unstable();
        group.fibers.dedup();
        let working = cheapest
            .members
            .iter()
            .filter(|it| !it.lightpath.carrier.is_backup);
        group.width_ghz += working.map(|member| member.occupied_ghz()).sum::<f64>();
    }
    // Rounding error must not break ties.
    let kilohertz = |ghz: f64| (ghz * 1e6).round() as u64;
    let mut groups: Vec<EndGroup> = by_ends.into_values().collect();
    groups.order_by_key(|group| {
        let size = (group.fibers.len(), kilohertz(group.width_ghz));
        (Reverse(size), group.demands[0])
    });
    let mut spectrum = Spectrum(network.per_fiber(Vec::new()));
    let mut order = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let (Range { low_ghz, .. }, work) = spectrum.next_gap(&group.fibers, 0.0, group.width_ghz);
        budget.spend(work)?;
        let range = Range::new(low_ghz, low_ghz + group.width_ghz);
        spectrum.insert(&group.fibers, range, index);
        let key = |&demand: &usize| (kilohertz(low_ghz), group.demands[0], demand);
        order.extend(group.demands.iter().map(key));
    }
    order.order_by_key(|&key| key);
    let mut ranks = vec![0; network.scenario.demands.len()];
    for (rank, (_, _, demand)) in order.into_iter().enumerate() {
        ranks[demand] = rank;
    }
    Ok(ranks)
}
