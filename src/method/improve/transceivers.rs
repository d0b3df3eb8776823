//! Saves transceivers once the plan's width is settled. Splits are chosen for the least spectrum,
//! which most fibres have to spare.

use std::sync::Arc;

use super::workspace::Workspace;
use crate::allocation::{Allocation, AllocationSearch, Assignment, Checks, Choices, Configuration};
use crate::budget::{Budget, Spend};
use crate::sort::Sort;

/// Beside its cost, each transceiver counts for this much, so that of equally dear ones the fewer win.
const COUNT_SHARE: f64 = 0.05;
/// What an average configuration takes from others counts as so many transceivers. That leaves room
/// for others to save theirs.
const ROOM_SHARE: f64 = 0.5;

impl Workspace<'_> {
    pub fn save_transceivers(&mut self, budget: &mut Budget) -> Spend {
        let (prepared, table, mut best) = (self.prepared, self.table, self.candidate());
        if !best
            .by_demand()
            .iter()
            .any(|own| self.could_take_fewer(own))
        {
            return Ok(());
        }
        let pricing = TransceiverPricing::new(&table.demands);
        let priced =
            |members| pricing.priced(&table.pricing.configuration(prepared.network, members));
        let mut allocation = Allocation::new(
            &prepared.constraints,
            Checks::SpectrumAndSnr,
            self.height_ghz(),
        );
        allocation.load(&best, priced, budget)?;
        let demands = pricing.choices(&table.demands);
        let persistence = prepared.options.persistence();
        let search = AllocationSearch::new(allocation, &demands, &mut self.random);
        budget.attempt(1.0, |budget| {
            search.lower_cost(persistence, &mut best, budget)
        })?;
        self.pool.offer(best, 0.0, budget).map(drop)
    }

    fn could_take_fewer(&self, own: &[&Assignment]) -> bool {
        let has_fewer = |other: &Arc<Configuration>| other.members.len() < own.len();
        let choices = self.table.choices_of(own[0].member.demand());
        choices.is_some_and(|choices| choices.configurations.iter().any(has_fewer))
    }
}

/// Its unit is the average transceiver.
struct TransceiverPricing {
    mean_transceiver_cost: f64,
    mean_configuration_cost: f64,
}

impl TransceiverPricing {
    fn new(demands: &[Choices]) -> Self {
        let cheapest = || demands.iter().map(|choices| &choices.configurations[0]);
        let members = || cheapest().flat_map(|configuration| &configuration.members);
        Self {
            mean_transceiver_cost: members().map(|member| member.mode.cost).sum::<f64>()
                / members().count() as f64,
            mean_configuration_cost: cheapest().map(|cheapest| cheapest.cost).sum::<f64>()
                / demands.len() as f64,
        }
    }

    fn priced(&self, Configuration { members, cost }: &Configuration) -> Arc<Configuration> {
        let transceiver = |cost: f64| match self.mean_transceiver_cost {
            0.0 => 1.0 + cost,
            mean => COUNT_SHARE + cost / mean,
        };
        let transceivers: f64 = members
            .iter()
            .map(|member| transceiver(member.mode.cost))
            .sum();
        Arc::new(Configuration {
            members: members.clone(),
            cost: transceivers + ROOM_SHARE * cost / self.mean_configuration_cost,
        })
    }

    fn choices(&self, demands: &[Choices]) -> Vec<Choices> {
        let repriced = |choices: &Choices| {
            let own = choices.configurations.iter();
            let mut configurations: Vec<_> = own.map(|own| self.priced(own)).collect();
            configurations.order_by(|a, b| a.cost.total_cmp(&b.cost));
            Choices {
                configurations,
                ..*choices
            }
        };
        demands.iter().map(repriced).collect()
    }
}
