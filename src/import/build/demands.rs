//! Flows of traffic into demands of one carrier each.

use std::collections::HashSet;

use super::generate;
use super::nodes::Directory;
use crate::error::{Error, Place, quote, short, suggest};
use crate::import::notes::{Notes, counted};
use crate::import::number::rounded;
use crate::import::parts::{Flow, Flows, Stray};
use crate::import::{NoteKind, Options, Setting, line_system};
use crate::math::steps_to_cover;
use crate::scenario::{Demand, Scenario, limit};

/// The least rate that a scenario takes.
const LEAST_GBPS: f64 = 0.01;

/// Sets the demands: generated ones if asked for, else those of other files, else those of the `network` file.
pub(super) fn set(
    scenario: &mut Scenario,
    directory: &Directory,
    network: &str,
    mut files: Vec<(&str, Flows)>,
    options: &Options,
    notes: &mut Notes,
) -> Result<(), Error> {
    drop_strays(&mut files, directory, notes)?;
    let most_gbps = line_system::most_gbps_to_split(scenario, options);
    let has_own = !scenario.demands.is_empty() || files.iter().any(|(name, _)| *name == network);
    if let Some(traffic) = options.traffic {
        if has_own || !files.is_empty() {
            notes.add(
                NoteKind::Ignored,
                Some(Setting::Traffic),
                "the files' traffic, for generated traffic".to_owned(),
            );
        }
        scenario.demands.clear();
        let wanted = generate::traffic(scenario, traffic, options, notes)?;
        scenario.demands = split(wanted, Setting::TrafficGbps, most_gbps, options, notes)?;
        return Ok(());
    }
    // A scenario's file holds no flows, so any are another's, even under the same name.
    let is_other = |name: &str| name != network || !scenario.demands.is_empty();
    if has_own && files.iter().any(|(name, _)| is_other(name)) {
        notes.ignored(format!(
            "the traffic in {network}, for that in the other files"
        ));
        files.retain(|(name, _)| is_other(name));
    }
    if !files.is_empty() {
        let hops = scenario.links.iter().flat_map(|link| {
            let ends = [link.from.as_str(), link.to.as_str()];
            [ends, [ends[1], ends[0]]]
                .into_iter()
                .take(if link.one_way { 1 } else { 2 })
        });
        let reader = Reader {
            directory,
            scenario,
            hops: hops.collect(),
            options,
        };
        let mut wanted = Vec::new();
        for (name, flows) in &files {
            let own = reader
                .demands(flows, notes)
                .map_err(|error| error.in_file(name))?;
            if repeats_pairs(&own, &wanted) {
                let message = "several tables of traffic list the same pairs of nodes, and are added up; \
                               if they are alternatives, such as two years, leave all but one out";
                notes.warn(None, message).about(*name);
            }
            wanted.extend(own);
        }
        scenario.demands = split(wanted, Setting::GbpsPerUnit, most_gbps, options, notes)?;
    }
    if scenario.demands.is_empty() {
        notes.add(
            NoteKind::Read,
            Some(Setting::Traffic),
            "there is no traffic; add a file of it, or generate some".to_owned(),
        );
    }
    Ok(())
}

/// Whether most of the `new` demands join nodes that `earlier` ones do.
fn repeats_pairs(new: &[Demand], earlier: &[Demand]) -> bool {
    let pairs: HashSet<_> = earlier
        .iter()
        .map(|demand| (&demand.from, &demand.to))
        .collect();
    let repeated = new
        .iter()
        .filter(|demand| pairs.contains(&(&demand.from, &demand.to)));
    2 * repeated.count() > new.len()
}

/// Leaves out the matrices of a workbook that name no node.
fn drop_strays(
    files: &mut Vec<(&str, Flows)>,
    directory: &Directory,
    notes: &mut Notes,
) -> Result<(), Error> {
    for (name, flows) in std::mem::take(files) {
        match &flows.stray {
            Some(stray)
                if stray
                    .labels
                    .iter()
                    .all(|label| directory.find(label, false).is_none()) =>
            {
                notes.ignored("sheets").about(quote(&stray.sheet));
            }
            Some(Stray {
                error: Some(error), ..
            }) => return Err(error.clone().in_file(name)),
            _ => files.push((name, flows)),
        }
    }
    Ok(())
}

struct Reader<'a> {
    directory: &'a Directory,
    scenario: &'a Scenario,
    hops: HashSet<[&'a str; 2]>,
    options: &'a Options,
}

impl Reader<'_> {
    fn demands(&self, flows: &Flows, notes: &mut Notes) -> Result<Vec<Demand>, Error> {
        if flows.count > limit::DEMANDS {
            let cause = format!(
                "there are {} demands, over the limit of {}",
                flows.count,
                limit::DEMANDS
            );
            return Err(Setting::Traffic.error(
                Place::File,
                format!("{cause}; remove some, or generate traffic instead"),
            ));
        }
        if flows.list.len() < flows.count {
            return Err(Error::over_limit(
                Place::File,
                limit::FILE_BYTES,
                "bytes in the copies of its rows",
            ));
        }
        let in_order = self.directory.in_order();
        if let Some(size) = flows.numbered_nodes {
            if size != in_order.len() {
                let cause = format!(
                    "its traffic is between {}, and the network has {}",
                    counted(size, "node"),
                    in_order.len()
                );
                return Err(Error::new(
                    Place::File,
                    format!("{cause}; label its rows and columns with nodes' names"),
                ));
            }
            let note = "traffic without names is between the nodes in this order";
            in_order
                .iter()
                .for_each(|name| notes.assumed(None, note).about(quote(name)));
        }
        if flows.is_matrix {
            let [from, to] = if flows.is_transposed {
                ["column", "row"]
            } else {
                ["row", "column"]
            };
            let message = format!(
                "the matrix holds traffic, from the node of each {from} to the node of each {to}"
            );
            notes.assumed(Setting::Columns, message);
        }
        if flows.zeros > 0 {
            notes.ignored(format!("{} of no traffic", counted(flows.zeros, "demand")));
        }
        let mut found = Vec::new();
        for flow in &flows.list {
            let end = |end: usize| {
                let key = &flow.ends[end];
                let by_place = flows
                    .numbered_nodes
                    .and_then(|_| in_order.get(key.parse::<usize>().ok()?));
                by_place.map_or_else(
                    || self.directory.needed(key, flows.by_id, &flow.place),
                    |name| Ok(*name),
                )
            };
            let (from, to) = (end(0)?, end(1)?);
            if from == to {
                notes
                    .ignored("traffic from a node to itself")
                    .about(quote(from));
                continue;
            }
            let route = self.route(flow, [from, to], flows.by_id, notes);
            let mut gbps = self.gbps(flow, notes)?;
            if flows.rates_are_bandwidths {
                // The file's bandwidths are rounded.
                gbps = rounded(gbps * self.efficiency(flow)?, 6);
            }
            found.push((
                Demand {
                    name: flow.name.clone(),
                    route,
                    format: self.format(flow, notes),
                    ..Demand::new(from, to, gbps)
                },
                flow.both_ways,
            ));
        }
        Ok(self.with_reverses(&found, notes))
    }

    /// The format or mode that the flow was planned with, if the scenario has it.
    fn format(&self, flow: &Flow, notes: &mut Notes) -> Option<String> {
        let name = flow.format.as_ref()?;
        let is_known = self.scenario.format_names().contains(&name.as_str());
        if !is_known {
            notes
                .ignored("formats that the network does not have")
                .about(quote(name));
        }
        is_known.then(|| name.clone())
    }

    fn efficiency(&self, flow: &Flow) -> Result<f64, Error> {
        let (formats, name) = (
            &self.scenario.formats,
            flow.format.as_deref().unwrap_or_default(),
        );
        let format = formats.iter().find(|format| format.name == name);
        format.map(|format| format.efficiency).ok_or_else(|| {
            let remedy = suggest(name, formats.iter().map(|format| format.name.as_str()));
            Error::new(
                &flow.place,
                format!("no format named {}; {remedy}", quote(name)),
            )
        })
    }

    fn gbps(&self, flow: &Flow, notes: &mut Notes) -> Result<f64, Error> {
        if flow.rate.value < 0.0 {
            return Err(Error::new(
                &flow.place,
                format!("the rate is {}; enter 0 or more", short(flow.rate.value)),
            ));
        }
        if let Some(unit) = self.options.gbps_per_unit {
            notes.assumed(
                Setting::GbpsPerUnit,
                format!("traffic is in units of {} Gb/s", short(unit)),
            );
        } else if flow.rate.unit.is_none() {
            notes.assumed(
                Setting::GbpsPerUnit,
                "traffic that states no unit is in Gb/s",
            );
        }
        let gbps = rounded(
            flow.rate.value * self.options.gbps_per_unit.or(flow.rate.unit).unwrap_or(1.0),
            12,
        );
        if gbps < LEAST_GBPS {
            let message = format!("smaller demands are raised to {LEAST_GBPS} Gb/s");
            notes
                .assumed(Setting::GbpsPerUnit, message)
                .about(&flow.place);
        }
        Ok(gbps.max(LEAST_GBPS))
    }

    /// The flow's route, if it names every node of one.
    fn route(
        &self,
        flow: &Flow,
        [from, to]: [&str; 2],
        by_id: bool,
        notes: &mut Notes,
    ) -> Option<Vec<String>> {
        if flow.via.is_empty() {
            return None;
        }
        let whole = flow
            .via
            .iter()
            .map(|node| self.directory.find(node, by_id))
            .collect::<Option<Vec<_>>>();
        let whole = whole.and_then(|via| {
            let mut route = [&[from], &via[..], &[to]].concat();
            route.dedup();
            // Naming one end alone does not ask for the direct link.
            let says_enough = route.len() > 2 || via.contains(&from) && via.contains(&to);
            let is_simple = route.iter().collect::<HashSet<_>>().len() == route.len();
            let is_linked = route
                .windows(2)
                .all(|hop| self.hops.contains(&[hop[0], hop[1]]));
            (says_enough && is_simple && is_linked)
                .then(|| route.into_iter().map(str::to_owned).collect())
        });
        if whole.is_none() {
            notes
                .ignored("routes that are no whole path of linked nodes")
                .about(&flow.place);
        }
        whole
    }

    /// The demands, each followed by its reverse if it asks for one or the options do.
    fn with_reverses(&self, found: &[(Demand, bool)], notes: &mut Notes) -> Vec<Demand> {
        let listed: HashSet<[&str; 2]> = found
            .iter()
            .map(|(demand, _)| [&*demand.from, &*demand.to])
            .collect();
        let lacks_reverse = |demand: &Demand| !listed.contains(&[&*demand.to, &*demand.from]);
        if self.options.both_ways {
            notes.assumed(
                Setting::BothWays,
                "a demand whose reverse is not listed runs both ways",
            );
        } else if found
            .iter()
            .any(|(demand, both_ways)| !both_ways && lacks_reverse(demand))
        {
            notes.assumed(
                Setting::BothWays,
                "a demand runs one way, even if its reverse is not listed",
            );
        }
        let mut demands = Vec::new();
        for (demand, both_ways) in found {
            demands.push(demand.clone());
            if *both_ways || self.options.both_ways && lacks_reverse(demand) {
                let route = demand
                    .route
                    .as_ref()
                    .map(|route| route.iter().rev().cloned().collect::<Vec<_>>());
                let route = route.filter(|route| {
                    route
                        .windows(2)
                        .all(|hop| self.hops.contains(&[&*hop[0], &*hop[1]]))
                });
                demands.push(Demand {
                    from: demand.to.clone(),
                    to: demand.from.clone(),
                    route,
                    ..demand.clone()
                });
            }
        }
        demands
    }
}

/// Cuts each demand into full carriers and one for the rest. `remedy` is the option that lowers the traffic.
/// Where the plan does the splitting, demands are only cut to the `most_to_split_gbps` that it can take.
fn split(
    wanted: Vec<Demand>,
    remedy: Setting,
    most_to_split_gbps: Option<f64>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Demand>, Error> {
    let (carrier_gbps, unit, setting) = match most_to_split_gbps {
        Some(gbps) => (gbps, "demand", Setting::Transceivers),
        None => (options.carrier_gbps, "carrier", Setting::CarrierGbps),
    };
    // A channel of an earlier plan is one carrier, whatever its rate.
    let most_gbps = |demand: &Demand| {
        if demand.format.is_some() {
            demand.gbps
        } else {
            carrier_gbps
        }
    };
    let carriers = |demand: &Demand| steps_to_cover(demand.gbps, most_gbps(demand));
    let count: f64 = wanted.iter().map(carriers).sum();
    if count > limit::DEMANDS as f64 {
        let total_gbps = short(rounded(wanted.iter().map(|demand| demand.gbps).sum(), 3));
        let cause = format!(
            "{total_gbps} Gb/s in all needs {} {unit}s of {carrier_gbps} Gb/s",
            short(count)
        );
        let advice = if wanted.len() > limit::DEMANDS {
            "remove some demands"
        } else {
            "check its unit, or scale it down"
        };
        return Err(remedy.error(
            "traffic",
            format!("{cause}, over the limit of {}; {advice}", limit::DEMANDS),
        ));
    }
    let hops: f64 = wanted
        .iter()
        .map(|demand| carriers(demand) * demand.route.as_ref().map_or(0, Vec::len) as f64)
        .sum();
    if hops > (limit::VALUES / 4) as f64 {
        let error = Error::over_limit("traffic", limit::VALUES / 4, "nodes in all pinned routes");
        return Err(Setting::Traffic.remedies(error));
    }
    if count > wanted.len() as f64 {
        let outcome = format!("there are {count} demands in place of {}", wanted.len());
        notes.assumed(
            setting,
            format!("a {unit} takes at most {carrier_gbps} Gb/s, so {outcome}"),
        );
    }
    let parts = |demand: Demand| {
        let (count, carrier_gbps) = (carriers(&demand) as usize, most_gbps(&demand));
        (0..count).map(move |part| Demand {
            gbps: rounded(demand.gbps - part as f64 * carrier_gbps, 10)
                .min(carrier_gbps)
                .max(LEAST_GBPS),
            name: match &demand.name {
                name if count > 1 && !name.is_empty() => format!("{name} ({}/{count})", part + 1),
                name => name.clone(),
            },
            ..demand.clone()
        })
    };
    Ok(wanted.into_iter().flat_map(parts).collect())
}
