//! Where the fixed grid cannot serve every demand, a plan that lights them all and shows which fail.

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::pool::Pool;
use super::prepare::{ChoiceTable, Policy};
use super::prove::{highest_ghz, prove};
use super::shares;
use crate::allocation::{Allocation, AllocationSearch, Candidate, Checks, Choices, Configuration};
use crate::budget::{Budget, Spend};

/// The share of what is left for each packing, and for its powers.
const TRY_SHARE: f64 = 0.15;

/// Offers a first fit of all demands, if the pool needs such a plan.
pub(super) fn construct(pool: &mut Pool, budget: &mut Budget) -> Spend {
    let prepared = pool.prepared;
    if !pool.needs_shortfall() {
        return Ok(());
    }
    let packing = prepared.first_fit(&prepared.lightable(&prepared.first.demands), budget)?;
    let allowance = prepared.allowance(shares::FIRST_PROOF);
    budget
        .within(allowance, |budget| offer(pool, packing, budget))
        .map(drop)
}

/// Offers better ones: the incumbent with the other demands wherever they fit, that packed closer,
/// and then the narrowest of all spread out until only those fail that would even alone.
pub(super) fn improve(pool: &mut Pool, table: &ChoiceTable, budget: &mut Budget) -> Spend {
    let prepared = pool.prepared;
    let Some(incumbent) = pool
        .incumbent
        .clone()
        .filter(|_| pool.needs_shortfall() && !prepared.is_first_fit())
    else {
        return Ok(());
    };
    let demands = prepared.lightable(&table.demands);
    let first = prepared.first_fit(&prepared.lightable(&prepared.first.demands), budget)?;
    let mut allocation = Allocation::new(&prepared.constraints, Checks::Spectrum, f64::INFINITY);
    let unpriced = |members| Configuration { members, cost: 0.0 }.into();
    allocation.load(&incumbent.candidate, unpriced, budget)?;
    allocation.fit_all(&demands, &vec![0; demands.len()], || 0.0, budget)?;
    let is_whole = demands
        .iter()
        .all(|choices| allocation.carries(choices.demand));
    let filled = if is_whole {
        allocation.candidate()
    } else {
        first.clone()
    };

    let tries = |budget: &mut Budget| {
        let mut packings = vec![first, filled.clone()];
        if prepared.is_free() {
            let mut on_own_routes = demands.clone();
            for own in incumbent.candidate.by_demand() {
                let place =
                    on_own_routes.binary_search_by_key(&own[0].member.demand(), |it| it.demand);
                let members = own.iter().map(|it| it.member.clone()).collect();
                if let Ok(place) = place {
                    on_own_routes[place].configurations =
                        vec![table.pricing.configuration(prepared.network, members)];
                }
            }
            for demands in [&on_own_routes, &demands] {
                packings.push(budget.portion(TRY_SHARE, |budget| {
                    packed(pool, table, demands, &filled, budget)
                })??);
            }
        }
        for packing in &packings {
            budget.attempt(TRY_SHARE, |budget| offer(pool, packing.clone(), budget))?;
        }
        let least_failing = prepared
            .hopeless
            .iter()
            .map(|it| it.configurations[0].members.len())
            .sum();
        for packing in packings.iter().take(3) {
            spread(pool, packing, least_failing, budget)?;
        }
        Ok(())
    };
    budget
        .within(prepared.allowance(shares::SHORTFALL), tries)
        .map(drop)
}

fn offer(pool: &mut Pool, packing: Candidate, budget: &mut Budget) -> Spend {
    prove(
        pool,
        &packing.into(),
        0.0,
        Policy::FixedWithShortfall,
        budget,
    )
}

/// `start` as low as the annealer takes it, whatever the SNRs.
fn packed(
    pool: &Pool,
    table: &ChoiceTable,
    demands: &[Choices],
    start: &Candidate,
    budget: &mut Budget,
) -> Spend<Candidate> {
    let (prepared, mut best) = (pool.prepared, start.clone());
    let mut allocation = Allocation::new(&prepared.constraints, Checks::Spectrum, start.top_ghz());
    allocation.load(
        start,
        |members| table.pricing.configuration(prepared.network, members),
        budget,
    )?;
    let random = &mut Pcg64::seed_from_u64(prepared.network.scenario.seed);
    let (search, persistence) = (
        AllocationSearch::new(allocation, demands, random),
        prepared.options.persistence(),
    );
    budget.attempt(1.0, |budget| {
        search.lower_top(0.0, |_| persistence, &mut best, budget)
    })?;
    Ok(best)
}

/// Bisects for the fewest slots, within the band, over which `packing` gives a better plan.
fn spread(
    pool: &mut Pool,
    packing: &Candidate,
    least_failing: usize,
    budget: &mut Budget,
) -> Spend {
    let prepared = pool.prepared;
    let spacing_ghz = prepared.network.scenario.grid.fixed_spacing_ghz;
    let slots = |width_ghz: f64| (width_ghz / spacing_ghz).round() as usize;
    let is_pinned = |demand| prepared.constraints.pinned_ghz(demand).is_some();
    let own = slots(packing.top_ghz());
    let Some(shown) = pool
        .shown()
        .filter(|_| own > 1 && !packing.demands().into_iter().any(is_pinned))
    else {
        return Ok(());
    };
    let (mut too_few, mut enough) = (own, slots(shown.plan.spectrum_ghz));
    if shown.plan.failing_channels > least_failing {
        enough = slots(highest_ghz(prepared, 0.0)) + 1;
    }
    // The widest comes first, since no other is worth a try if it gains nothing.
    let mut count = enough.saturating_sub(1);
    while count > too_few {
        let (mut stretched, factor) = (packing.clone(), (count - 1) as f64 / (own - 1) as f64);
        for channel in &mut stretched.0 {
            let slot = (channel.center_ghz / spacing_ghz).floor();
            channel.center_ghz = ((slot * factor).round() + 0.5) * spacing_ghz;
        }
        budget.attempt(TRY_SHARE, |budget| offer(pool, stretched, budget))?;
        let has_won = pool
            .shown()
            .is_some_and(|it| slots(it.plan.spectrum_ghz) == count);
        *(if has_won { &mut enough } else { &mut too_few }) = count;
        count = (too_few + enough) / 2;
    }
    Ok(())
}
