//! Saves transceivers once the plan's width is settled. Splits are chosen for the least spectrum,
//! which most fibres have to spare.

use std::rc::Rc;

use super::pricing::Pricing;
use super::refinement;
use super::rounds::Rounds;
use crate::allocation::{Choices, Configuration, Placed, Search};
use crate::budget::{Budget, Spend};
use crate::sort::Sort;

/// The annealer's share of the budget. The rest verifies its plan.
const ANNEALING_SHARE: f64 = 0.9;

/// Beside its cost, each transceiver counts for this much, so that of equally dear ones the fewer win.
const COUNT_SHARE: f64 = 0.05;
/// What an average configuration takes from others counts as so many transceivers. That leaves room
/// for others to save theirs.
const ROOM_SHARE: f64 = 0.5;

impl Rounds<'_, '_> {
    pub fn save_transceivers(&mut self, pricing: &Pricing, budget: &mut Budget) -> Spend {
        let mut best = self.incumbent();
        if !best.iter().any(|placed| self.could_take_fewer(placed)) {
            return Ok(());
        }
        let by_transceivers = TransceiverPricing::new(&self.demands);
        for Placed { configuration, .. } in &mut best {
            let members = configuration.members.clone();
            *configuration =
                by_transceivers.priced(&pricing.configuration(self.session.network, members));
        }
        let allocation = self.load(&best, self.height_ghz(), budget)?;
        let demands = by_transceivers.choices(&self.demands);
        let search = Search::new(allocation, &demands, &mut self.random);
        let persistence = self.session.options.persistence();
        budget.attempt(ANNEALING_SHARE, |budget| {
            search.lower_cost(persistence, &mut best, budget)
        })?;
        refinement::offer(self.session, &self.rules.obstacles, &best, budget).map(drop)
    }

    fn could_take_fewer(&self, Placed { configuration, .. }: &Placed) -> bool {
        let has_fewer =
            |other: &Rc<Configuration>| other.members.len() < configuration.members.len();
        self.choices_of(configuration.demand())
            .is_some_and(|choices| choices.configurations.iter().any(has_fewer))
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

    fn priced(&self, Configuration { members, cost }: &Configuration) -> Rc<Configuration> {
        let transceiver = |cost: f64| match self.mean_transceiver_cost {
            0.0 => 1.0 + cost,
            mean => COUNT_SHARE + cost / mean,
        };
        let transceivers: f64 = members
            .iter()
            .map(|member| transceiver(member.mode.cost))
            .sum();
        Rc::new(Configuration {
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
