//! A valid scenario as a directed graph of fibres.

use std::collections::HashMap;

use super::fiber::FiberCoefficients;
use super::kernel::sci_factor;
use super::noise::noise_of_osnr;
use super::{Carrier, FiberId, LitChannel, PerFiber, Route};
use crate::error::Error;
use crate::math::{min, min_by};
use crate::scenario::{Demand, Scenario, TransceiverMode};
use crate::units::Db;

/// What a route adds to a signal of one symbol rate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RouteSums {
    pub ase_uw_ghz: f64,
    /// Per squared PSD.
    pub sci: f64,
    pub dispersion_ps_nm: f64,
    /// How many it passes.
    pub links: f64,
    /// The noise of the ports at its ends.
    pub add_drop: f64,
}

pub(crate) struct Network<'a> {
    pub scenario: &'a Scenario,
    /// The fibres that leave each node.
    pub outgoing: Vec<Vec<FiberId>>,
    /// The fibres that reach each node.
    pub incoming: Vec<Vec<FiberId>>,
    /// The names of the formats, or of the transceivers' modes.
    pub format_names: Vec<&'a str>,
    pub lit: Vec<LitChannel>,
    /// Before any demand is split.
    pub lightpath_count: usize,
    /// `model.transceiver_snr_db`, as noise.
    pub(super) back_to_back_noise: f64,
    /// `limits.margin_db`, as a ratio.
    pub(super) required_margin: f64,
    /// The node that each fibre starts at.
    tails: PerFiber<usize>,
    links: Vec<FiberCoefficients>,
    least_kappa: f64,
    nodes: HashMap<&'a str, usize>,
}

impl<'a> Network<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        let names = scenario.nodes.iter().map(|node| node.name.as_str());
        let nodes: HashMap<&str, usize> = names.zip(0..).collect();
        let mut outgoing = vec![Vec::new(); nodes.len()];
        let mut tails = PerFiber::filled(scenario.links.len(), 0);
        for (index, link) in scenario.links.iter().enumerate() {
            let (from, to) = (nodes[link.from.as_str()], nodes[link.to.as_str()]);
            let forward = FiberId::forward(index);
            tails[forward] = from;
            tails[forward.reversed()] = to;
            outgoing[from].push(forward);
            if !link.one_way {
                outgoing[to].push(forward.reversed());
            }
        }
        let mut incoming = vec![Vec::new(); nodes.len()];
        for &id in outgoing.iter().flatten() {
            incoming[tails[id.reversed()]].push(id);
        }
        let coefficients = |link| FiberCoefficients::new(link, scenario);
        let links: Vec<FiberCoefficients> = scenario.links.iter().map(coefficients).collect();
        let transceiver_snr = scenario.model.transceiver_snr_db.map(Db);
        let mut network = Self {
            scenario,
            lit: Vec::new(),
            lightpath_count: scenario.lightpath_count(),
            outgoing,
            incoming,
            format_names: scenario.format_names(),
            required_margin: Db(scenario.limits.margin_db).ratio(),
            back_to_back_noise: transceiver_snr.map_or(0.0, |snr| (-snr).ratio()),
            tails,
            least_kappa: min(links
                .iter()
                .flat_map(|link| &link.kerr)
                .map(|kerr| kerr.kappa)),
            links,
            nodes,
        };
        network.lit = LitChannel::all(&network);
        Ok(network)
    }

    pub fn node_count(&self) -> usize {
        self.outgoing.len()
    }

    /// Two for each link.
    pub fn fiber_count(&self) -> usize {
        self.tails.len()
    }

    /// Every fibre that exists.
    pub fn fibers(&self) -> impl Iterator<Item = FiberId> {
        self.outgoing.iter().flatten().copied()
    }

    pub fn per_fiber<T: Clone>(&self, value: T) -> PerFiber<T> {
        PerFiber::filled(self.links.len(), value)
    }

    pub fn max_psd(&self) -> f64 {
        self.scenario.limits.max_psd_uw_ghz
    }

    /// The transceivers' mode that `format` stands for, if the scenario has transceivers.
    pub fn transceiver(&self, format: usize) -> Option<&'a TransceiverMode> {
        Some(&self.scenario.transceivers.as_ref()?.modes()[format])
    }

    pub fn tx_osnr(&self, format: usize) -> Option<Db> {
        let own_db = self
            .transceiver(format)
            .and_then(|transceiver| transceiver.tx_osnr_db);
        own_db.or(self.scenario.model.tx_osnr_db).map(Db)
    }

    /// The formats that a carrier's demand allows.
    pub fn formats_of(&self, carrier: Carrier) -> impl Iterator<Item = usize> {
        let pinned = self.scenario.demands[carrier.demand].format.as_deref();
        (0..self.format_names.len())
            .filter(move |&format| pinned.is_none_or(|name| name == self.format_names[format]))
    }

    pub fn fiber(&self, id: FiberId) -> &FiberCoefficients {
        &self.links[id.link()]
    }

    pub fn tail(&self, id: FiberId) -> usize {
        self.tails[id]
    }

    pub fn head(&self, id: FiberId) -> usize {
        self.tails[id.reversed()]
    }

    /// The fibres that lead straight from node `from` to node `to`.
    pub fn fibers_between(&self, from: usize, to: usize) -> impl Iterator<Item = FiberId> {
        self.outgoing[from]
            .iter()
            .copied()
            .filter(move |&id| self.head(id) == to)
    }

    /// The fibres that `demand` may take for the hop of its pinned route that `id` makes. A route
    /// of node names leaves the choice between parallel links open.
    pub fn pinned_hop(&self, demand: &Demand, id: FiberId) -> impl Iterator<Item = FiberId> {
        let is_open = demand.links.is_none();
        self.fibers_between(self.tail(id), self.head(id))
            .filter(move |&other| is_open || other == id)
    }

    /// The nodes at which one of the scenario's demands starts and ends.
    pub fn ends(&self, demand: &Demand) -> (usize, usize) {
        (
            self.nodes[demand.from.as_str()],
            self.nodes[demand.to.as_str()],
        )
    }

    /// The route through the named nodes: over `links` if given, else over the shortest of parallel links.
    pub fn route_through(&self, names: &[String], links: Option<&[usize]>) -> Option<Route> {
        let hop = |(index, pair): (usize, &[String])| {
            let from = *self.nodes.get(pair[0].as_str())?;
            let to = *self.nodes.get(pair[1].as_str())?;
            let is_named = |id: &FiberId| links.is_none_or(|links| links[index] == id.link());
            min_by(self.fibers_between(from, to).filter(is_named), |&id| {
                self.fiber(id).length_km
            })
        };
        let well_formed =
            names.len() >= 2 && links.is_none_or(|links| links.len() + 1 == names.len());
        well_formed.then(|| names.windows(2).enumerate().map(hop).collect())?
    }

    /// The route that one of the scenario's demands pins.
    pub fn pinned_route(&self, demand: &Demand) -> Option<Route> {
        let Some(links) = &demand.links else {
            return self.route_through(demand.route.as_ref()?, None);
        };
        let (mut here, _) = self.ends(demand);
        let step = |&link: &usize| {
            let forward = FiberId::forward(link);
            let id = if self.tail(forward) == here {
                forward
            } else {
                forward.reversed()
            };
            here = self.head(id);
            id
        };
        Some(links.iter().map(step).collect())
    }

    pub fn node_names(&self, route: &[FiberId]) -> Vec<String> {
        let first = route.first().map(|&id| self.tail(id));
        let nodes = first
            .into_iter()
            .chain(route.iter().map(|&id| self.head(id)));
        nodes
            .map(|node| self.scenario.nodes[node].name.clone())
            .collect()
    }

    pub fn length_km(&self, route: &[FiberId]) -> f64 {
        route.iter().map(|&id| self.fiber(id).length_km).sum()
    }

    pub(super) fn mu(&self, route: &[FiberId]) -> f64 {
        route.iter().map(|&id| self.fiber(id).mu).sum()
    }

    /// Self-channel interference on one fibre, per squared PSD; 0 when the model leaves it out.
    pub fn sci(&self, id: FiberId, symbol_rate_gbd: f64) -> f64 {
        if self.scenario.model.sci {
            self.fiber(id).sci(symbol_rate_gbd)
        } else {
            0.0
        }
    }

    /// No route has less self-channel interference per unit of its μ.
    pub fn least_sci_per_mu(&self, symbol_rate_gbd: f64) -> f64 {
        if self.scenario.model.sci {
            sci_factor(self.least_kappa, symbol_rate_gbd)
        } else {
            0.0
        }
    }

    /// The nodes at which `route` starts and ends.
    pub fn route_ends(&self, route: &[FiberId]) -> Option<[usize; 2]> {
        Some([self.tail(*route.first()?), self.head(*route.last()?)])
    }

    /// The noise of the add port and the drop port at a lightpath's `ends`.
    pub fn add_drop_noise(&self, ends: [usize; 2], symbol_rate_gbd: f64) -> f64 {
        let port = |node: usize| {
            let both_ports_db = self.scenario.nodes[node]
                .add_drop_osnr_db
                .or(self.scenario.model.add_drop_osnr_db);
            both_ports_db.map_or(0.0, |osnr_db| {
                noise_of_osnr(Db(osnr_db), symbol_rate_gbd) / 2.0
            })
        };
        ends.into_iter().map(port).sum()
    }

    pub fn route_sums(&self, route: &[FiberId], symbol_rate_gbd: f64) -> RouteSums {
        RouteSums {
            ase_uw_ghz: route.iter().map(|&id| self.fiber(id).ase_uw_ghz).sum(),
            sci: route.iter().map(|&id| self.sci(id, symbol_rate_gbd)).sum(),
            dispersion_ps_nm: route
                .iter()
                .map(|&id| self.fiber(id).dispersion_ps_nm)
                .sum(),
            links: route.len() as f64,
            add_drop: self
                .route_ends(route)
                .map_or(0.0, |ends| self.add_drop_noise(ends, symbol_rate_gbd)),
        }
    }
}
