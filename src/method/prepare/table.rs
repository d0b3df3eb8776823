//! The configurations of all admitted demands, at their prices.

use std::sync::Arc;

use super::pricing::{PriceSource, Pricing};
use crate::allocation::{Choices, Configuration, Loads};
use crate::budget::{Budget, Spend};
use crate::physics::Network;
use crate::routing::Guide;
use crate::sort::Sort;

pub(in crate::method) struct ChoiceTable {
    /// Ascending by demand.
    pub demands: Vec<Choices>,
    pub pricing: Pricing,
}

impl ChoiceTable {
    /// The same configurations at the master's prices for a hard band.
    pub fn guided_by(&self, network: &Network, guide: Guide, budget: &mut Budget) -> Spend<Self> {
        let width_ghz = network.scenario.limits.band_ghz;
        self.repriced(
            network,
            Pricing::new(
                network,
                width_ghz,
                PriceSource::Master(guide),
                &self.demands,
            ),
            budget,
        )
    }

    /// The same configurations under another `pricing`.
    pub(super) fn repriced(
        &self,
        network: &Network,
        pricing: Pricing,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let priced = |old: &Arc<Configuration>| pricing.configuration(network, old.members.clone());
        let mut demands = Vec::new();
        for choices in &self.demands {
            budget.spend(300 * choices.configurations.len())?;
            let mut configurations: Vec<_> = choices.configurations.iter().map(priced).collect();
            configurations.order_by(|a, b| a.cost.total_cmp(&b.cost));
            demands.push(Choices {
                configurations,
                ..*choices
            });
        }
        Ok(Self { demands, pricing })
    }

    /// Nothing unless `demand` is admitted.
    pub fn choices_of(&self, demand: usize) -> Option<&Choices> {
        let place = self.demands.binary_search_by_key(&demand, |it| it.demand);
        Some(&self.demands[place.ok()?])
    }

    /// The choices for a search that does not see SNR, and so must not choose between modes. Each demand
    /// has the configuration that `loads` has taken, and for its other routes the cheapest at those
    /// prices. Also returns the place of the taken one.
    pub fn by_route(
        &self,
        network: &Network,
        loads: &Loads,
        budget: &mut Budget,
    ) -> Spend<(Vec<Choices>, Vec<usize>)> {
        let source = PriceSource::Loads(loads.prices.clone());
        let pricing = Pricing::new(network, loads.prices.width_ghz, source, &self.demands);
        let (mut demands, mut taken) =
            (self.repriced(network, pricing, budget)?.demands, Vec::new());
        for ((choices, old), &place) in demands.iter_mut().zip(&self.demands).zip(&loads.taken) {
            let own = &old.configurations[place];
            let is_own = |it: &Arc<Configuration>| it.has_members_of(own);
            for configuration in std::mem::take(&mut choices.configurations) {
                let is_like = |kept: &Arc<Configuration>| kept.is_routed_like(&configuration);
                if is_own(&configuration)
                    || !is_like(own) && !choices.configurations.iter().any(is_like)
                {
                    choices.configurations.push(configuration);
                }
            }
            taken.push(choices.configurations.iter().position(is_own).unwrap_or(0));
        }
        Ok((demands, taken))
    }
}
