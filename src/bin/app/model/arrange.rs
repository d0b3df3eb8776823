//! Placing, removing, splitting and routing the channels of a by-hand plan.

use gridless::Scenario;
use gridless::hand::{first_channels, fits_limit, walk};

use super::hand::{Placement, fibers_of};
use super::sketch::Part;

/// Ranges that share no more than this only touch.
const TOUCHING_GHZ: f64 = 1e-7;
/// A link holds no smaller share of a demand.
const LEAST_SHARE: f64 = 1e-3;

/// The demands without a channel.
pub fn unplaced(scenario: &Scenario, placements: &[Placement]) -> Vec<usize> {
    let is_missing = |demand: &usize| {
        placements
            .binary_search_by_key(demand, |it| it.demand)
            .is_err()
    };
    (0..scenario.demands.len()).filter(is_missing).collect()
}

/// Moves the channel at `index` to the lowest gap that is free on its whole route.
pub fn lower(scenario: &Scenario, placements: &mut [Placement], index: usize) {
    let moved = &placements[index];
    let (fibers, half_ghz) = (fibers_of(scenario, moved), moved.held_ghz(scenario) / 2.0);
    let is_neighbour = |(place, other): &(usize, &Placement)| {
        *place != index
            && fibers_of(scenario, other)
                .iter()
                .any(|it| fibers.contains(it))
    };
    let held = |(_, other): (usize, &Placement)| {
        let half_ghz = other.held_ghz(scenario) / 2.0;
        (other.center_ghz - half_ghz, other.center_ghz + half_ghz)
    };
    let reserved = scenario
        .limits
        .reserved
        .iter()
        .filter(|range| moved.links.iter().any(|&link| range.is_on(link)));
    let mut taken: Vec<_> = placements
        .iter()
        .enumerate()
        .filter(is_neighbour)
        .map(held)
        .collect();
    taken.extend(reserved.map(|range| (range.low_ghz, range.high_ghz)));
    taken.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (slot_ghz, mut center_ghz) = (scenario.grid.slot_ghz, moved.lowest_center_ghz(scenario));
    for (low_ghz, high_ghz) in taken {
        if center_ghz + half_ghz > low_ghz + TOUCHING_GHZ
            && center_ghz - half_ghz < high_ghz - TOUCHING_GHZ
        {
            let edge_ghz = if slot_ghz > 0.0 {
                slot_ghz * (high_ghz / slot_ghz - TOUCHING_GHZ).ceil()
            } else {
                high_ghz
            };
            center_ghz = edge_ghz + half_ghz;
        }
    }
    placements[index].center_ghz = center_ghz;
}

/// Gives an unplaced `demand` its first channels, each in its lowest gap. Fails with the cause.
pub fn place(
    scenario: &Scenario,
    placements: &mut Vec<Placement>,
    demand: usize,
) -> Result<(), String> {
    let channels = first_channels(scenario, demand)
        .map_err(|cause| format!("Demand {demand} cannot be placed: {cause}."))?;
    for channel in channels {
        let index = placements.partition_point(|it| it.demand <= demand);
        placements.insert(index, channel);
        lower(scenario, placements, index);
    }
    Ok(())
}

/// Another carrier of the same demand and role as the one at `index`.
pub fn sibling(placements: &[Placement], index: usize) -> Option<usize> {
    let role = |it: &Placement| (it.demand, it.is_backup);
    let own = role(placements.get(index)?);
    (index + 1..placements.len())
        .chain((0..index).rev())
        .find(|&other| role(&placements[other]) == own)
}

/// The channel keeps its lower edge, so that it stays on its slots and leaves no sliver below.
fn set_share(scenario: &Scenario, placement: &mut Placement, share: f64) {
    let low_ghz = placement.center_ghz - placement.held_ghz(scenario) / 2.0;
    placement.share = share;
    placement.center_ghz = low_ghz + placement.held_ghz(scenario) / 2.0;
    placement.confine(scenario);
}

/// Another carrier takes over its traffic. Without one, its demand goes whole.
pub fn remove(scenario: &Scenario, placements: &mut Vec<Placement>, index: usize) {
    let Placement { demand, share, .. } = placements[index];
    match sibling(placements, index) {
        Some(other) => {
            let sum = placements[other].share + share;
            let whole = if sum > 1.0 - 1e-9 { 1.0 } else { sum };
            set_share(scenario, &mut placements[other], whole);
            placements.remove(index);
        }
        None => placements.retain(|it| it.demand != demand),
    }
}

pub fn can_split(scenario: &Scenario, placements: &[Placement], own: &Placement) -> bool {
    let carriers = placements
        .iter()
        .filter(|it| it.demand == own.demand)
        .chain([own]);
    own.share >= 2.0 * LEAST_SHARE && fits_limit(scenario, &carriers.cloned().collect::<Vec<_>>())
}

/// Gives half of a channel's traffic to a new one, in its lowest gap.
pub fn split(scenario: &Scenario, placements: &mut Vec<Placement>, index: usize) {
    let half = placements[index].share / 2.0;
    set_share(scenario, &mut placements[index], half);
    placements.insert(index + 1, placements[index].clone());
    lower(scenario, placements, index + 1);
}

/// Sets one carrier's rate. Its [`sibling`] makes up the difference.
pub fn set_rate(
    scenario: &Scenario,
    placements: &mut [Placement],
    index: usize,
    gbps: f64,
) -> Result<(), String> {
    let other = sibling(placements, index).ok_or("Split the channel first.")?;
    let whole_gbps = scenario.demands[placements[index].demand].gbps;
    let (share, both) = (
        gbps / whole_gbps,
        placements[index].share + placements[other].share,
    );
    if !(LEAST_SHARE..=both - LEAST_SHARE).contains(&share) {
        return Err(format!(
            "Enter a rate between 0 and {:.0} Gb/s, which leaves the next carrier some.",
            both * whole_gbps
        ));
    }
    set_share(scenario, &mut placements[index], share);
    set_share(scenario, &mut placements[other], both - share);
    Ok(())
}

/// The route from `start` over `links`, taken on to a `part` of the map, or back to a node that it has
/// passed. Nothing if that part lies elsewhere.
pub fn drawn_to(
    scenario: &Scenario,
    start: &str,
    links: &[usize],
    part: Part,
) -> Option<Vec<usize>> {
    let passed = walk(&scenario.links, start, links)?;
    let beyond = |link: usize| walk(&scenario.links, passed.last()?, &[link])?.pop();
    let link = match part {
        Part::Link(link) => link,
        Part::Node(node) => {
            let name = &scenario.nodes.get(node)?.name;
            if let Some(place) = passed.iter().position(|it| it == name) {
                return Some(links[..place].to_vec());
            }
            let km = |link: &usize| scenario.links[*link].total_km(&scenario.fiber);
            let straight =
                (0..scenario.links.len()).filter(|&link| beyond(link).as_ref() == Some(name));
            straight.min_by(|a, b| km(a).total_cmp(&km(b)))?
        }
    };
    (!passed.contains(&beyond(link)?)).then(|| [links, &[link]].concat())
}

/// Such as `A → B → C, 600 km`.
pub fn route_text(scenario: &Scenario, start: &str, links: &[usize]) -> String {
    let nodes = walk(&scenario.links, start, links).unwrap_or_default();
    let km: f64 = links
        .iter()
        .filter_map(|&link| scenario.links.get(link))
        .map(|link| link.total_km(&scenario.fiber))
        .sum();
    format!("{}, {km:.0} km", nodes.join(" → "))
}

#[cfg(test)]
mod tests {
    use gridless::hand::{channels, draft};
    use gridless::plan::{FaultKind, evaluate};
    use gridless::scenario::generate::{random_traffic, ring};
    use gridless::scenario::{Protection, ReservedRange};

    use super::*;

    #[test]
    fn placing_splitting_and_removing_keep_a_plan_free_of_clashes() {
        for seed in 0..24 {
            let mut scenario = ring(5, 1);
            scenario.demands = random_traffic(&scenario.nodes, 9, &[100.0, 250.0, 400.0], seed);
            scenario.demands[0].protection = Some(Protection::Link);
            scenario.grid.slot_ghz = [0.0, 12.5][seed as usize % 2];
            (scenario.limits.guard_ghz, scenario.limits.max_carriers) =
                ([0.0, 3.0, 7.0][seed as usize % 3], 2);
            scenario
                .limits
                .reserved
                .push(ReservedRange::new(20.0, 41.0))
                .unwrap();
            let mut all = Vec::new();
            for demand in (0..9).rev() {
                place(&scenario, &mut all, demand).unwrap();
            }
            split(&scenario, &mut all, 3);
            assert!(!can_split(&scenario, &all, &all[3]) && can_split(&scenario, &all, &all[2]));
            remove(&scenario, &mut all, 6);
            assert_eq!((all.len(), unplaced(&scenario, &all)), (10, vec![4]));
            let (_, faults) = evaluate(
                &scenario,
                &draft(&scenario, channels(&scenario, &all).unwrap()),
            )
            .unwrap();
            assert!(
                faults.iter().all(|fault| fault.kind == FaultKind::Snr),
                "seed {seed}: {faults:?}"
            );
            remove(&scenario, &mut all, 4);
            remove(&scenario, &mut all, 1);
            assert_eq!((all[1].share, unplaced(&scenario, &all)), (1.0, vec![0, 4]));
        }
    }

    #[test]
    fn a_channel_that_changes_its_rate_stays_on_its_slots() {
        // Four slots of 100 Gb/s each.
        let mut link = super::super::routing_lessons::slotted("AB 1", "AB 4");
        link.limits.max_carriers = 2;
        let centers = |all: &[Placement]| all.iter().map(|it| it.center_ghz).collect::<Vec<_>>();
        let mut all = Vec::new();
        place(&link, &mut all, 0).unwrap();
        split(&link, &mut all, 0);
        assert_eq!(centers(&all), [12.5, 37.5]);
        set_rate(&link, &mut all, 0, 100.0).unwrap();
        assert_eq!(centers(&all), [6.25, 43.75]);
        remove(&link, &mut all, 1);
        assert_eq!(centers(&all), [25.0]);
    }

    #[test]
    fn a_drawn_route_goes_only_to_neighbours_and_never_in_a_loop() {
        let square = ring(4, 1);
        let to = |links: &[usize], part| drawn_to(&square, "A", links, part);
        assert_eq!(
            (to(&[], Part::Node(3)), to(&[], Part::Node(2))),
            (Some(vec![3]), None)
        );
        assert_eq!(
            (to(&[0], Part::Link(1)), to(&[0], Part::Link(2))),
            (Some(vec![0, 1]), None)
        );
        assert_eq!(
            (to(&[0, 1, 2], Part::Link(3)), to(&[0, 1, 2], Part::Node(1))),
            (None, Some(vec![0]))
        );
    }
}
