//! Warnings of what cannot be right in the scenario that an import has made, whatever its format.

use super::geography::{great_circle_km, on_earth};
use super::naming::title;
use crate::error::{Error, short};
use crate::import::Setting;
use crate::import::notes::Notes;
use crate::physics::Network;
use crate::routing::RouteTree;
use crate::scenario::{Scenario, doubts};

/// The longest cables under the Pacific are shorter.
const LONGEST_KM: f64 = 20_000.0;
/// No route is this many times the great circle, but a length in metres is.
const MOST_DETOUR: f64 = 100.0;
/// Positions are those of cities, and sites lie around them.
const SITE_SLACK_KM: f64 = 10.0;
const LEAST_SHARE: f64 = 0.95;

pub(super) fn check_traffic_and_links(scenario: &Scenario, is_generated: bool, notes: &mut Notes) {
    if let Some(cause) = doubts::narrow_channels(scenario) {
        let (setting, remedy) = if is_generated {
            (Setting::TrafficGbps, "generate larger demands")
        } else {
            (
                Setting::GbpsPerUnit,
                "check the unit of the traffic, or scale it up",
            )
        };
        notes.warn(setting, format!("{cause}; {remedy}"));
    }
    if let Some(warning) = doubts::mirrored_links(scenario) {
        notes.warn(None, warning);
    }
}

/// Holds the lengths against the nodes' positions.
pub(super) fn check_lengths(scenario: &Scenario, notes: &mut Notes) -> Result<(), Error> {
    let network = Network::new(scenario)?;
    let positions: Vec<Option<[f64; 2]>> = scenario.nodes.iter().map(on_earth).collect();
    let straight_km =
        |from: usize, to: usize| Some(great_circle_km(positions[from]?, positions[to]?));
    let is_too_short = |km: f64, straight_km: f64| km + SITE_SLACK_KM < LEAST_SHARE * straight_km;
    let both = |km: f64, straight_km: f64| {
        format!(
            "{} km for {straight_km:.0}",
            short((km * 10.0).round() / 10.0)
        )
    };
    let index: std::collections::HashMap<&str, usize> = scenario
        .nodes
        .iter()
        .map(|node| node.name.as_str())
        .zip(0..)
        .collect();

    let mut has_short_links = false;
    let mut borders_junction = vec![false; positions.len()];
    for link in &scenario.links {
        let (from, to) = (index[link.from.as_str()], index[link.to.as_str()]);
        let km = link.total_km(&scenario.fiber);
        match straight_km(from, to) {
            Some(straight_km) if is_too_short(km, straight_km) => {
                has_short_links = true;
                let message = "some links are shorter than the great circle between their ends; check the lengths, their unit and the positions";
                notes.warn(Setting::KmPerUnit, message).about(format!(
                    "{} ({})",
                    title(link),
                    both(km, straight_km)
                ));
            }
            straight_km
                if km
                    > straight_km.map_or(LONGEST_KM, |straight_km| {
                        LONGEST_KM.min(MOST_DETOUR * (straight_km + SITE_SLACK_KM))
                    }) =>
            {
                let message = "some links are longer than any real route; check whether the lengths are in metres";
                notes.warn(Setting::KmPerUnit, message).about(format!(
                    "{} ({} km)",
                    title(link),
                    short(km)
                ));
            }
            Some(_) => {}
            None => (borders_junction[from], borders_junction[to]) = (true, true),
        }
    }
    if has_short_links {
        return Ok(());
    }

    // With no short link, a short route must pass a node without a position.
    let gates: Vec<usize> = (0..positions.len())
        .filter(|&node| borders_junction[node] && positions[node].is_some())
        .collect();
    for (rank, &from) in gates.iter().enumerate() {
        let tree = RouteTree::shortest_from(&network, from);
        let short_route = gates[rank + 1..].iter().find_map(|&to| {
            let straight_km = straight_km(from, to)?;
            is_too_short(tree.cost[to], straight_km).then(|| (to, both(tree.cost[to], straight_km)))
        });
        if let Some((to, lengths)) = short_route {
            let [from, to] = [from, to].map(|node| &scenario.nodes[node].name);
            let message = "some routes are shorter than the great circle between their ends; check the lengths of the links at nodes without a position";
            notes
                .warn(None, message)
                .about(format!("{from} – {to} ({lengths})"));
        }
    }
    Ok(())
}
