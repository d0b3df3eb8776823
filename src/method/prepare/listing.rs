//! Every configuration that a search may choose from.

use super::choices::Lister;
use super::detours::add_detours;
use super::prepared::Prepared;
use super::pricing::{PriceSource, Pricing};
use super::table::ChoiceTable;
use super::{pairs, request};
use crate::budget::{Budget, Spend};
use crate::method::shares;
use crate::physics::FiberId;

/// The shares of what is left for detours, and then for the next cheapest routes. Only a huge network
/// uses them up.
const DETOURS_SHARE: f64 = 0.5;
const ALTERNATIVES_SHARE: f64 = 0.4;
/// Beside its detours, a demand gets so many routes by congestion, and by amplifier noise.
const CHEAPEST_ROUTES: usize = 6;
const QUIETEST_ROUTES: usize = 3;
/// For the first, a fibre of mean length costs this much beside its congestion. That keeps routes short
/// where nothing is congested.
const LENGTH_COST: f64 = 0.15;

/// It depends only on the scenario and the options. Demands that its share of the budget does not
/// reach keep their first configurations.
pub(in crate::method) fn list(prepared: &Prepared, budget: &mut Budget) -> Spend<ChoiceTable> {
    budget.within(prepared.allowance(shares::LIST), |budget| {
        list_within_share(prepared, budget)
    })?
}

fn list_within_share(prepared: &Prepared, budget: &mut Budget) -> Spend<ChoiceTable> {
    let Prepared {
        network,
        policy,
        first,
        constraints,
        ..
    } = prepared;
    let lister = |pricing| Lister {
        network,
        policy: *policy,
        pricing,
    };
    let mut requests = prepared.requests.clone();
    let share = if prepared.is_free() {
        DETOURS_SHARE
    } else {
        0.0
    };
    let prices = budget.portion(share, |budget| {
        add_detours(
            constraints,
            &lister(&first.pricing),
            &mut requests,
            &first.demands,
            budget,
        )
    })??;
    let congestion = prices.congestion();
    let by_congestion = request::congested_cost(network, &congestion, LENGTH_COST);
    let by_noise = |id: FiberId| network.fiber(id).ase_uw_ghz;
    let mut costs: Vec<&dyn Fn(FiberId) -> f64> = Vec::new();
    if prepared.is_free() {
        costs = vec![&by_noise, &by_congestion];
        budget.attempt(ALTERNATIVES_SHARE, |budget| {
            request::add_cheapest(
                network,
                &mut requests,
                CHEAPEST_ROUTES,
                &by_congestion,
                budget,
            )?;
            request::add_cheapest(network, &mut requests, QUIETEST_ROUTES, by_noise, budget)?;
            let mut splittable = requests.iter_mut().filter(|it| it.most_carriers > 1);
            splittable
                .try_for_each(|it| pairs::add_disjoint_routes(network, it, &by_congestion, budget))
        })?;
    }
    let pricing = Pricing::new(
        network,
        prices.width_ghz,
        PriceSource::Loads(prices),
        &first.demands,
    );
    let mut table = budget.regardless(|budget| first.repriced(network, pricing, budget))?;
    let lister = Lister {
        network,
        policy: *policy,
        pricing: &table.pricing,
    };
    budget.attempt(1.0, |budget| {
        for (request, choices) in requests.iter().zip(&mut table.demands) {
            if let Some(listed) = lister.choices(request, &costs, budget)? {
                *choices = listed;
            }
        }
        Ok(())
    })?;
    Ok(table)
}
