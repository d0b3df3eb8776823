//! A valid scenario as a directed graph of fibres.

use std::collections::HashMap;

use super::fiber::Fiber;
use crate::math::{from_db, min_by};
use crate::scenario::{Demand, Format, Scenario};

/// Twice the link's index, plus one for the direction from `to` back to `from`.
pub(crate) type FiberId = usize;
/// The fibres that a channel passes, in order.
pub(crate) type Route = Vec<FiberId>;

pub(crate) struct Network<'a> {
    pub scenario: &'a Scenario,
    /// The fibres that leave each node.
    pub outgoing: Vec<Vec<FiberId>>,
    /// Transceiver noise over signal.
    pub transceiver_noise: f64,
    /// The node that each fibre starts at.
    tails: Vec<usize>,
    links: Vec<Fiber>,
    nodes: HashMap<&'a str, usize>,
}

impl<'a> Network<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self, crate::Error> {
        scenario.validate()?;
        let nodes: HashMap<_, _> = scenario
            .nodes
            .iter()
            .enumerate()
            .map(|(i, node)| (node.name.as_str(), i))
            .collect();
        let mut outgoing = vec![Vec::new(); nodes.len()];
        let mut tails = Vec::new();
        for (index, link) in scenario.links.iter().enumerate() {
            let (from, to) = (nodes[link.from.as_str()], nodes[link.to.as_str()]);
            tails.extend([from, to]);
            outgoing[from].push(2 * index);
            if !link.one_way {
                outgoing[to].push(2 * index + 1);
            }
        }
        let links = scenario
            .links
            .iter()
            .map(|link| Fiber::new(link, &scenario.fiber, &scenario.model))
            .collect();
        let transceiver_noise = scenario
            .model
            .transceiver_snr_db
            .map_or(0.0, |snr_db| from_db(-snr_db));
        Ok(Self {
            scenario,
            outgoing,
            transceiver_noise,
            tails,
            links,
            nodes,
        })
    }

    /// One more than the highest [`FiberId`].
    pub fn fiber_count(&self) -> usize {
        self.tails.len()
    }

    pub fn fiber(&self, id: FiberId) -> &Fiber {
        &self.links[id / 2]
    }

    pub fn tail(&self, id: FiberId) -> usize {
        self.tails[id]
    }

    pub fn head(&self, id: FiberId) -> usize {
        self.tails[id ^ 1]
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
            let (from, to) = (
                *self.nodes.get(pair[0].as_str())?,
                *self.nodes.get(pair[1].as_str())?,
            );
            let fits = |id: &FiberId| {
                self.head(*id) == to && links.is_none_or(|links| links[index] == id / 2)
            };
            min_by(self.outgoing[from].iter().copied().filter(fits), |&id| {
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
        let mut here = self.ends(demand).0;
        let step = |link: &usize| {
            let id = 2 * link + usize::from(self.tail(2 * link) != here);
            here = self.head(id);
            id
        };
        Some(links.iter().map(step).collect())
    }

    pub fn node_names(&self, route: &[FiberId]) -> Vec<String> {
        let nodes = route
            .first()
            .map(|&id| self.tail(id))
            .into_iter()
            .chain(route.iter().map(|&id| self.head(id)));
        nodes
            .map(|node| self.scenario.nodes[node].name.clone())
            .collect()
    }

    pub fn length_km(&self, route: &[FiberId]) -> f64 {
        route.iter().map(|&id| self.fiber(id).length_km).sum()
    }

    pub fn ase_uw_ghz(&self, route: &[FiberId]) -> f64 {
        route.iter().map(|&id| self.fiber(id).ase_uw_ghz).sum()
    }

    pub fn mu(&self, route: &[FiberId]) -> f64 {
        route.iter().map(|&id| self.fiber(id).mu).sum()
    }

    /// Self-channel interference over signal, per squared PSD; 0 when the model leaves it out.
    pub fn sci(&self, route: &[FiberId], bandwidth_ghz: f64) -> f64 {
        if self.scenario.model.sci {
            route
                .iter()
                .map(|&id| self.fiber(id).sci(bandwidth_ghz))
                .sum()
        } else {
            0.0
        }
    }

    /// The linear SNR that a format needs, with the required margin.
    pub fn needed_snr(&self, format: &Format) -> f64 {
        format.snr_threshold * from_db(self.scenario.limits.margin_db)
    }
}
