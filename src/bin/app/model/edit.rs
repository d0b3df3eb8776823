//! Edits that touch more than one place in a scenario. They change it in place, so that keys the
//! editors do not show are kept.

use std::collections::HashSet;

use gridless::Scenario;
use gridless::chart::Point;
pub use gridless::hand::{problem, walk};

use gridless::scenario::generate::letters;
use gridless::scenario::{Demand, Format, Link, Node, Spans};

use super::number::rounded;
use super::service;

/// Gives `scenario` the nodes, links and demands of `network`, and keeps its parameters.
pub fn replace_network(scenario: &mut Scenario, network: Scenario) {
    scenario.name = network.name;
    scenario.source = network.source;
    scenario.ordering = network.ordering;
    scenario.nodes = network.nodes;
    scenario.links = network.links;
    scenario.demands = network.demands;
    scenario
        .limits
        .reserved
        .retain_mut(|range| range.link.is_none());
}

pub fn place_nodes(scenario: &mut Scenario, positions: &[Point]) {
    for (node, (x, y)) in scenario.nodes.iter_mut().zip(positions) {
        node.x = Some(rounded(*x, 4));
        node.y = Some(rounded(*y, 4));
    }
}

pub fn add_node(scenario: &mut Scenario) {
    let name = (0..)
        .map(letters)
        .find(|name| scenario.nodes.iter().all(|node| node.name != *name));
    scenario.nodes.extend(name.map(Node::new));
}

pub fn rename_node(scenario: &mut Scenario, index: usize, name: &str) {
    let Some(node) = scenario.nodes.get_mut(index) else {
        return;
    };
    let old = std::mem::replace(&mut node.name, name.to_owned());
    let in_links = scenario
        .links
        .iter_mut()
        .flat_map(|link| [&mut link.from, &mut link.to]);
    let in_demands = scenario.demands.iter_mut().flat_map(|demand| {
        [&mut demand.from, &mut demand.to]
            .into_iter()
            .chain(demand.route.iter_mut().flatten())
            .chain(
                demand
                    .backup
                    .iter_mut()
                    .flat_map(|backup| backup.route.iter_mut().flatten()),
            )
    });
    in_links
        .chain(in_demands)
        .filter(|used| **used == old)
        .for_each(|used| name.clone_into(used));
}

/// Removes the node with its links and demands.
pub fn remove_node(scenario: &mut Scenario, index: usize) {
    if index < scenario.nodes.len() {
        let name = scenario.nodes.remove(index).name;
        scenario
            .demands
            .retain(|demand| demand.from != name && demand.to != name);
        retain_links(scenario, |_, link| link.from != name && link.to != name);
    }
}

/// The new link is as long as the last one, which is the best guess there is.
pub fn add_link(scenario: &mut Scenario, from: &str, to: &str) {
    let spans = scenario
        .links
        .last()
        .map_or(4, |link| link.span_count(&scenario.fiber));
    scenario
        .links
        .push(Link::with_spans(from, to, spans as u32));
}

pub fn add_demand(scenario: &mut Scenario, from: &str, to: &str) {
    let gbps = scenario.demands.last().map_or(200.0, |demand| demand.gbps);
    scenario.demands.push(Demand::new(from, to, gbps));
}

/// Keeps the links that `keep` accepts. Routes that were pinned to the others become free.
pub fn retain_links(scenario: &mut Scenario, keep: impl Fn(usize, &Link) -> bool) {
    let mut new_index = Vec::new();
    for (index, link) in std::mem::take(&mut scenario.links).into_iter().enumerate() {
        new_index.push(keep(index, &link).then_some(scenario.links.len()));
        scenario.links.extend(new_index[index].map(|_| link));
    }
    let renumber = |links: &mut Option<Vec<usize>>| {
        *links = links
            .take()
            .and_then(|links| links.iter().map(|&link| *new_index.get(link)?).collect());
    };
    for demand in &mut scenario.demands {
        renumber(&mut demand.links);
        demand
            .backup
            .iter_mut()
            .for_each(|backup| renumber(&mut backup.links));
    }
    scenario.limits.reserved.retain_mut(|range| {
        let is_on_all = range.link.is_none();
        range.link = range.link.and_then(|link| *new_index.get(link)?);
        is_on_all || range.link.is_some()
    });
    free_broken_routes(scenario);
}

/// Frees each pinned route that no longer leads from its demand's start to its end.
pub fn free_broken_routes(scenario: &mut Scenario) {
    let forwards = scenario.links.iter().map(|link| (&link.from, &link.to));
    let backwards = scenario
        .links
        .iter()
        .filter(|link| !link.one_way)
        .map(|link| (&link.to, &link.from));
    let hops: HashSet<_> = forwards.chain(backwards).collect();
    for demand in &mut scenario.demands {
        let joins = |route: &Vec<String>| {
            (route.first(), route.last()) == (Some(&demand.from), Some(&demand.to))
                && route
                    .windows(2)
                    .all(|hop| hops.contains(&(&hop[0], &hop[1])))
        };
        let free = |route: &mut Option<Vec<String>>, links: &mut Option<Vec<usize>>| {
            route.take_if(|route| !joins(route));
            links.take_if(|links| {
                !walk(&scenario.links, &demand.from, links).is_some_and(|nodes| joins(&nodes))
            });
        };
        free(&mut demand.route, &mut demand.links);
        demand
            .backup
            .iter_mut()
            .for_each(|backup| free(&mut backup.route, &mut backup.links));
    }
    service::unlight_incomplete(scenario);
}

/// Sets one `end` of a link or demand. Choosing its `other` end turns it around.
pub fn set_end(end: &mut String, other: &mut String, name: &str) {
    if other == name {
        std::mem::swap(end, other)
    } else {
        name.clone_into(end)
    }
}

/// Listed spans are stretched alike; equal ones are cut afresh.
pub fn set_length(link: &mut Link, length_km: f64) {
    if let Some(Spans::List(spans)) = &mut link.spans {
        let factor = length_km / spans.iter().map(|span| span.length_km).sum::<f64>();
        for span in spans {
            span.length_km *= factor;
            span.loss_db = span.loss_db.map(|loss_db| loss_db * factor);
        }
        link.length_km = None;
    } else {
        link.spans = None;
        link.length_km = Some(length_km);
    }
}

/// Adds a format one step denser than the last: two more bits for twice the SNR.
pub fn add_format(scenario: &mut Scenario) {
    let formats = &mut scenario.formats;
    let name = (1..)
        .map(|n| format!("Format {n}"))
        .find(|name| formats.iter().all(|format| format.name != *name));
    let (efficiency, threshold) = formats
        .last()
        .map_or((0.0, 1.0), |last| (last.efficiency, last.snr_threshold));
    formats.extend(name.map(|name| Format::new(name, efficiency + 2.0, 2.0 * threshold)));
}

/// Pins the format `new`, or none, wherever `old` is pinned.
pub fn repin_format(scenario: &mut Scenario, old: &str, new: Option<&str>) {
    for demand in &mut scenario.demands {
        if demand.format.as_deref() == Some(old) {
            demand.format = new.map(str::to_owned);
        }
        if let Some(mut backup) = demand.backup.take_if(|backup| backup.format == old)
            && let Some(new) = new
        {
            new.clone_into(&mut backup.format);
            demand.backup = Some(backup);
        }
    }
    service::unlight_incomplete(scenario);
}

/// Renames the format, or without a `name` removes it and frees the demands that pinned it.
pub fn rename_format(scenario: &mut Scenario, index: usize, name: Option<&str>) {
    let Some(old) = scenario
        .formats
        .get(index)
        .map(|format| format.name.clone())
    else {
        return;
    };
    repin_format(scenario, &old, name);
    match name {
        Some(name) => name.clone_into(&mut scenario.formats[index].name),
        None => drop(scenario.formats.remove(index)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rich() -> Scenario {
        let json = r#"{"nodes": [{"name": "A", "latitude": 57.7, "longitude": 12}, {"name": "B"}, {"name": "C"}],
            "links": [{"from": "A", "to": "B", "spans": 1}, {"from": "A", "to": "B", "spans": 2, "one_way": true},
                      {"from": "B", "to": "C", "spans": [{"length_km": 50, "loss_db": 12}, {"length_km": 30}]}],
            "demands": [{"from": "A", "to": "C", "gbps": 100, "links": [1, 2], "format": "PM-QPSK"},
                        {"from": "C", "to": "A", "gbps": 100, "route": ["C", "B", "A"]}]}"#;
        Scenario::from_json(json).unwrap()
    }

    #[test]
    fn removing_a_link_renumbers_pins_and_frees_the_broken_ones() {
        let mut scenario = rich();
        retain_links(&mut scenario, |index, _| index != 0);
        assert_eq!(
            (&scenario.demands[0].links, &scenario.demands[1].route),
            (&Some(vec![0, 1]), &None)
        );
        assert_eq!(scenario.validate(), Ok(()));
    }

    #[test]
    fn renaming_and_removing_follow_every_mention() {
        let mut scenario = rich();
        rename_node(&mut scenario, 1, "Oslo");
        rename_format(&mut scenario, 1, Some("QPSK"));
        assert_eq!(
            scenario.demands[1].route.as_deref().unwrap(),
            ["C", "Oslo", "A"]
        );
        assert_eq!(scenario.validate(), Ok(()));
        remove_node(&mut scenario, 1);
        rename_format(&mut scenario, 1, None);
        assert_eq!(
            (scenario.links.len(), &scenario.demands[0]),
            (0, &Demand::new("A", "C", 100.0))
        );
        add_node(&mut scenario);
        assert_eq!(scenario.nodes[2].name, "B");
    }

    #[test]
    fn moving_and_stretching_keep_the_richer_keys() {
        let mut scenario = rich();
        place_nodes(&mut scenario, &[(1.0, 2.0); 3]);
        assert_eq!(
            (scenario.nodes[0].latitude, problem(&scenario)),
            (Some(57.7), problem(&rich()))
        );
        set_length(&mut scenario.links[2], 160.0);
        let Some(Spans::List(spans)) = &scenario.links[2].spans else {
            panic!("the list of spans is gone")
        };
        assert_eq!(
            (spans[0].length_km, spans[0].loss_db, spans[1].length_km),
            (100.0, Some(24.0), 60.0)
        );
    }
}
