//! A valid scenario as a directed graph of fibres.

use std::collections::HashMap;

use super::fiber::FiberCoefficients;
use super::{FiberId, PerFiber, Route, RouteNoise};
use crate::error::Error;
use crate::math::min_by;
use crate::scenario::{Demand, Scenario};
use crate::units::Db;

pub(crate) struct Network<'a> {
    pub scenario: &'a Scenario,
    /// The fibres that leave each node.
    pub outgoing: Vec<Vec<FiberId>>,
    /// The fibres that reach each node.
    pub incoming: Vec<Vec<FiberId>>,
    transceiver_noise: f64,
    /// The node that each fibre starts at.
    tails: PerFiber<usize>,
    links: Vec<FiberCoefficients>,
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
        let coefficients = |link| FiberCoefficients::new(link, &scenario.fiber, &scenario.model);
        let transceiver_snr = scenario.model.transceiver_snr_db.map(Db);
        Ok(Self {
            scenario,
            outgoing,
            incoming,
            transceiver_noise: transceiver_snr.map_or(0.0, |snr| (-snr).ratio()),
            tails,
            links: scenario.links.iter().map(coefficients).collect(),
            nodes,
        })
    }

    pub fn node_count(&self) -> usize {
        self.outgoing.len()
    }

    /// Two for each link.
    pub fn fiber_count(&self) -> usize {
        self.tails.len()
    }

    pub fn per_fiber<T: Clone>(&self, value: T) -> PerFiber<T> {
        PerFiber::filled(self.links.len(), value)
    }

    pub fn max_psd(&self) -> f64 {
        self.scenario.limits.max_psd_uw_ghz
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

    /// The noise of a signal that is alone on `route`.
    pub(super) fn route_noise(&self, route: &[FiberId], symbol_rate_gbd: f64) -> RouteNoise {
        RouteNoise {
            ase_uw_ghz: route.iter().map(|&id| self.fiber(id).ase_uw_ghz).sum(),
            nonlinear: route.iter().map(|&id| self.sci(id, symbol_rate_gbd)).sum(),
            transceiver: self.transceiver_noise,
        }
    }
}
