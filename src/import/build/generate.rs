//! Traffic for a network that has none, between nodes that a carrier can connect.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::error::Error;
use crate::import::notes::{Notes, counted};
use crate::import::{Options, Setting, Traffic, line_system};
use crate::physics::{GridKind, Mode, Network};
use crate::routing::RouteTree;
use crate::scenario::{Demand, Scenario, limit};

const DEMANDS_PER_NODE: usize = 4;
/// Few enough to plan within seconds, and within the band.
const MOST_BY_DEFAULT: usize = 200;

pub(super) fn traffic(
    scenario: &Scenario,
    kind: Traffic,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Demand>, Error> {
    let network = Network::new(scenario)?;
    let mut reach = Reach {
        network: &network,
        carrier_gbps: least_carrier_gbps(scenario, options),
        is_partial: false,
    };
    let (pairs, how) = match kind {
        Traffic::AllPairs => (all_pairs(&mut reach)?, "from every node to every other"),
        Traffic::Random => (random_pairs(&mut reach, options), "between random nodes"),
    };
    if pairs.is_empty() {
        let message =
            "no carrier reaches from any node to another; check the links' lengths and their unit";
        return Err(Setting::KmPerUnit.error("traffic", message));
    }
    notes.assumed(Setting::Traffic, format!("generated traffic runs {how}"));
    notes.assumed(
        Setting::TrafficGbps,
        format!("each generated demand is of {} Gb/s", options.traffic_gbps),
    );
    if kind == Traffic::Random {
        notes.assumed(
            Setting::TrafficCount,
            format!("the traffic is {}", counted(pairs.len(), "demand")),
        );
        notes.assumed(
            Setting::Seed,
            format!("the traffic's seed is {}", options.seed),
        );
    }
    if reach.is_partial {
        notes.assumed(
            None,
            "no traffic runs between nodes that have no route, or too long a route for any format or mode",
        );
    }
    let name = |node: usize| &scenario.nodes[node].name;
    Ok(pairs
        .into_iter()
        .map(|[from, to]| Demand::new(name(from), name(to), options.traffic_gbps))
        .collect())
}

/// The rate that a format or a mode must take to carry a generated demand, or its share of one.
fn least_carrier_gbps(scenario: &Scenario, options: &Options) -> f64 {
    let (most_gbps, carriers) = match line_system::most_gbps_to_split(scenario, options) {
        Some(most_gbps) => (most_gbps, limit::CARRIERS_PER_DEMAND),
        None => (options.carrier_gbps, scenario.limits.max_carriers),
    };
    options.traffic_gbps.min(most_gbps) / carriers as f64
}

fn all_pairs(reach: &mut Reach) -> Result<Vec<[usize; 2]>, Error> {
    let mut pairs = Vec::new();
    for from in 0..reach.network.node_count() {
        pairs.extend(reach.targets(from).into_iter().map(|to| [from, to]));
        if pairs.len() > limit::DEMANDS {
            let message = format!(
                "all pairs make over the limit of {} demands; generate random traffic",
                limit::DEMANDS
            );
            return Err(Setting::Traffic.error("traffic", message));
        }
    }
    Ok(pairs)
}

/// The nodes take turns to send to a random other. No pair repeats before its sender has been through all.
fn random_pairs(reach: &mut Reach, options: &Options) -> Vec<[usize; 2]> {
    let node_count = reach.network.node_count();
    let by_default =
        (DEMANDS_PER_NODE.min(node_count.saturating_sub(1)) * node_count).min(MOST_BY_DEFAULT);
    let count = options.traffic_count.unwrap_or(by_default);
    let mut random = Pcg64::seed_from_u64(options.seed);
    let mut senders: Vec<usize> = (0..node_count).collect();
    senders.shuffle(&mut random);
    let with_targets = senders.into_iter().map(|from| {
        let mut targets = reach.targets(from);
        targets.shuffle(&mut random);
        (from, targets)
    });
    let senders: Vec<_> = with_targets
        .filter(|(_, targets)| !targets.is_empty())
        .take(count)
        .collect();
    let turns = senders.iter().cycle().take(count).enumerate();
    let mut pairs: Vec<_> = turns
        .map(|(turn, (from, to))| [*from, to[turn / senders.len() % to.len()]])
        .collect();
    pairs.sort_unstable();
    pairs
}

struct Reach<'a> {
    network: &'a Network<'a>,
    carrier_gbps: f64,
    /// Some node was found that cannot reach all others.
    is_partial: bool,
}

impl Reach<'_> {
    /// The nodes whose shortest route from `from` carries some format or mode through a fully loaded band.
    fn targets(&mut self, from: usize) -> Vec<usize> {
        let network = self.network;
        let tree = RouteTree::shortest_from(network, from);
        let is_served = |&node: &usize| {
            tree.route(node).is_some_and(|route| {
                (0..network.format_names.len()).any(|format| {
                    let grid = GridKind::Gridless;
                    Mode::new(network, format, self.carrier_gbps, &route, grid)
                        .in_full_band(network, &route, network.scenario.limits.band_ghz)
                        .can_work(network.max_psd())
                })
            })
        };
        let targets: Vec<usize> = (0..network.node_count()).filter(is_served).collect();
        self.is_partial |= targets.len() + 1 < network.node_count();
        targets
    }
}
