//! What an edit does to the lit channels, so that none moves or goes without the user's word.

use gridless::Scenario;
use gridless::scenario::Demand;

use super::edit::walk;
use super::number::count;

/// A lit channel, in terms that the same edit gives before and after it, whatever it renames or renumbers.
#[derive(PartialEq)]
struct LitChannel {
    center_ghz: f64,
    psd_uw_ghz: Option<f64>,
    gbps: f64,
    width_ghz: Option<f64>,
    /// Its name, or its place in the list if the edit has only renamed one.
    format: Result<usize, String>,
    /// Likewise for each node.
    route: Vec<Result<usize, String>>,
    /// Among parallel links, the length of each that it takes, or its place if the edit has kept them all.
    links: Option<Vec<Result<usize, u64>>>,
}

/// The pins of a demand's working channel, and of its backup.
fn pins(demand: &Demand) -> impl Iterator<Item = Demand> {
    let backup = demand.backup.as_deref().map(|backup| {
        let mut pins = Demand::new(&demand.from, &demand.to, demand.gbps);
        (pins.route, pins.links) = (backup.route.clone(), backup.links.clone());
        (pins.center_ghz, pins.psd_uw_ghz) = (Some(backup.center_ghz), Some(backup.psd_uw_ghz));
        pins.format = Some(backup.format.clone());
        pins
    });
    demand
        .is_lit()
        .then(|| demand.clone())
        .into_iter()
        .chain(backup)
}

/// The links that lead from `from` to `to`.
fn links_between<'a>(
    scenario: &'a Scenario,
    from: &'a str,
    to: &'a str,
) -> impl Iterator<Item = usize> + 'a {
    (0..scenario.links.len()).filter(move |&index| {
        let link = &scenario.links[index];
        link.from == from && link.to == to || !link.one_way && link.from == to && link.to == from
    })
}

/// Those of `scenario`, which an edit turns into `other` or has made from it.
fn lit_channels(scenario: &Scenario, other: &Scenario) -> Vec<LitChannel> {
    let (formats, other_formats) = (scenario.format_names(), other.format_names());
    let is_renamed =
        |name: &str| formats.len() == other_formats.len() && !other_formats.contains(&name);
    let node = |name: String| match scenario.nodes.len() == other.nodes.len() {
        true => scenario
            .nodes
            .iter()
            .position(|node| node.name == name)
            .ok_or(name),
        false => Err(name),
    };
    let link = |&index: &usize| match scenario.links.len() == other.links.len() {
        true => Ok(index),
        false => Err(scenario.links[index].total_km(&scenario.fiber).to_bits()),
    };
    let channel = |pins: Demand| {
        let name = pins.format.unwrap_or_default();
        let place = formats.iter().position(|it| *it == name);
        let width_ghz = place.map(|place| match &scenario.transceivers {
            Some(transceivers) => transceivers.modes()[place].slot_ghz,
            None => scenario.formats[place].bandwidth_ghz(pins.gbps),
        });
        let by_links = || walk(&scenario.links, &pins.from, pins.links.as_ref()?);
        let route = pins.route.clone().or_else(by_links).unwrap_or_default();
        let links = pins.links.clone().or_else(|| only_links(scenario, &route));
        LitChannel {
            center_ghz: pins.center_ghz.unwrap_or_default(),
            psd_uw_ghz: pins.psd_uw_ghz,
            gbps: pins.gbps,
            width_ghz,
            format: place.filter(|_| is_renamed(&name)).ok_or(name),
            links: links.map(|links| links.iter().map(link).collect()),
            route: route.into_iter().map(node).collect(),
        }
    };
    scenario
        .demands
        .iter()
        .flat_map(pins)
        .map(channel)
        .collect()
}

/// The links of `route`, unless some of them have parallel ones.
fn only_links(scenario: &Scenario, route: &[String]) -> Option<Vec<usize>> {
    let only = |hop: &[String]| {
        let mut links = links_between(scenario, &hop[0], &hop[1]);
        links.next().filter(|_| links.next().is_none())
    };
    route.windows(2).map(only).collect()
}

/// Where an edit has put a parallel link beside a lit channel, pins that to the links which it had `before`.
pub fn hold_links(before: &Scenario, after: &mut Scenario) {
    if after.links == before.links {
        return;
    }
    let mut demands = std::mem::take(&mut after.demands);
    for demand in demands.iter_mut().filter(|demand| demand.is_lit()) {
        let hold = |route: &Option<Vec<String>>, links: &mut Option<Vec<usize>>| {
            if let Some(route) = route
                .as_ref()
                .filter(|route| links.is_none() && only_links(after, route).is_none())
            {
                let still_lead = |links: &Vec<usize>| {
                    walk(&after.links, &route[0], links).as_ref() == Some(route)
                };
                *links = only_links(before, route).filter(still_lead);
            }
        };
        hold(&demand.route, &mut demand.links);
        demand
            .backup
            .iter_mut()
            .for_each(|backup| hold(&backup.route, &mut backup.links));
    }
    after.demands = demands;
}

/// A warning, if the valid scenario `after` an edit lacks some lit channel just as it was `before`.
pub fn disturbance(before: &Scenario, after: &Scenario) -> Option<String> {
    let mut kept = lit_channels(after, before);
    let mut lost = 0;
    // Most edits keep the order, so each channel is found at once from the end.
    for channel in lit_channels(before, after).iter().rev() {
        match kept.iter().rposition(|it| it == channel) {
            Some(place) => drop(kept.remove(place)),
            None => lost += 1,
        }
    }
    let outcome = match kept.len() {
        0 if after.demands.len() < before.demands.len() => "remove",
        0 => "turn off",
        changed if changed == lost => "change",
        _ => "change or turn off",
    };
    (lost > 0).then(|| {
        format!(
            "This edit would {outcome} {}, and interrupt the traffic there.",
            count(lost, "lit channel")
        )
    })
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::ring;
    use gridless::scenario::{Catalogue, Link, Protection, Transceivers};
    use gridless::{Options, solve};

    use super::super::dials::Dial;
    use super::super::{edit, line, service};
    use super::*;

    /// A to B twice, once protected, and C to D, all lit.
    fn frozen() -> Scenario {
        let mut scenario = ring(4, 2);
        scenario.demands = [("A", "B"), ("A", "B"), ("C", "D")]
            .map(|(from, to)| Demand::new(from, to, 100.0))
            .into();
        scenario.demands[0].protection = Some(Protection::Link);
        scenario.ordering = gridless::scenario::Ordering::Given;
        gridless::plan::freeze(&scenario, &solve(&scenario, &Options::default()).unwrap()).unwrap()
    }

    fn said(before: &Scenario, change: fn(&mut Scenario)) -> String {
        let mut after = before.clone();
        change(&mut after);
        hold_links(before, &mut after);
        after.validate().unwrap();
        disturbance(before, &after).unwrap_or_default()
    }

    #[test]
    fn an_edit_that_keeps_the_lit_channels_needs_no_word() {
        let edits: [fn(&mut Scenario); 8] = [
            |it| edit::rename_node(it, 2, "Oslo"),
            |it| edit::rename_format(it, 5, Some("Densest")),
            |it| edit::rename_format(it, 0, None),
            |it| Dial::Distance.set(it, 9.0),
            |it| Dial::Channels.set(it, 5.0),
            |it| it.demands.reverse(),
            edit::add_node,
            |it| it.links.push(Link::with_spans("B", "A", 1)),
        ];
        for (number, edit) in edits.into_iter().enumerate() {
            assert_eq!(said(&frozen(), edit), "", "edit {number}");
        }
    }

    #[test]
    fn every_other_edit_counts_the_channels_that_it_costs() {
        type Case = (fn(&mut Scenario), &'static str);
        let edits: [Case; 7] = [
            (|it| Dial::Channels.set(it, 1.0), "remove 1 lit channel,"),
            (|it| edit::remove_node(it, 0), "remove 3 lit channels"),
            (
                |it| edit::retain_links(it, |index, _| index != 1),
                "turn off 2 lit channels",
            ),
            (
                |it| {
                    line::set_transceivers(it, Some(Transceivers::Catalogue(Catalogue::OpenRoadm)))
                },
                "turn off 4",
            ),
            (
                |it| it.demands[1].route = Some(["A", "D", "C", "B"].map(String::from).into()),
                "change 1 lit channel,",
            ),
            (|it| it.demands[2].gbps = 200.0, "change 1 lit channel,"),
            (
                |it| {
                    it.demands[0].protection = None;
                    service::unlight_incomplete(it);
                },
                "turn off 1 lit channel,",
            ),
        ];
        for (edit, words) in edits {
            assert!(
                said(&frozen(), edit).contains(words),
                "{words}: {}",
                said(&frozen(), edit)
            );
        }
    }

    #[test]
    fn a_lit_channel_does_not_slip_onto_a_parallel_link() {
        let mut twinned = frozen();
        twinned.links.push(Link::with_spans("A", "B", 1));
        hold_links(&frozen(), &mut twinned);
        assert_eq!(twinned.demands[1].links, Some(vec![0]));
        assert!(
            said(&twinned, |it| edit::retain_links(it, |index, _| index != 0)).contains("change 2")
        );
    }

    #[test]
    fn a_lower_count_drops_the_demands_that_are_not_lit() {
        let mut scenario = frozen();
        scenario.demands.insert(0, Demand::new("A", "B", 100.0));
        assert_eq!(said(&scenario, |it| Dial::Channels.set(it, 2.0)), "");
    }
}
