//! The one search, for every method and constraint.

use std::sync::Arc;

use super::claims::Bounds;
use super::crew::Crew;
use super::epochs::{Epochs, Goal};
use super::improve::Improver;
use super::order_problem::is_hemmed_in;
use super::pool::Pool;
use super::powers::{Depth, fill, light};
use super::prepare::{ChoiceTable, Policy, Prepared, list};
use super::prove::{is_proved, prove, traffic_top_ghz};
use super::verified::Verified;
use super::{bound, first_fit, shares, shortfall};
use crate::budget::{Allowance, Budget, Spend};

/// What a search leaves beside its pool.
pub(super) struct Searched {
    /// The configurations that it chose from.
    pub table: ChoiceTable,
    /// It fails if more work might have gained.
    pub ended: Spend,
}

/// Fills the empty `pool`. Fails if the whole solve must stop.
pub(super) async fn search(
    pool: &mut Pool<'_>,
    crew: &Crew<'_>,
    budget: &mut Budget<'_>,
) -> Spend<Searched> {
    let prepared = pool.prepared;
    let limits = &prepared.network.scenario.limits;

    if prepared.is_first_fit() {
        return construct_and_bound(pool, crew, budget).await;
    }

    // Construct a first plan, whatever the budget. In a set order, a short proof is often all it needs.
    construct(pool, budget)?;
    let first_proof = prove_leader(pool, prepared.allowance(shares::FIRST_PROOF), budget)?;
    let proved = pool.leader().cloned().filter(|_| first_proof.is_ok());

    // List the configurations, and bound the width beside the first fresh starts.
    let table = list(prepared, budget)?;
    let mut epochs = Epochs::new(prepared, &table, crew);
    let fresh = prepared
        .is_free()
        .then_some(Improver::Pack as fn(f64) -> Improver);
    epochs.bound(pool, Improver::Floor, fresh, budget).await?;

    // Seek the least width as if there were no hard band, unless the floor is above that.
    let mut ended = Ok(());
    let could_fit = !limits.enforce_band || pool.floor_ghz() <= limits.band_ghz * (1.0 + 1e-9);
    if could_fit && pool.is_complete() {
        if has_choice(pool, budget)? {
            ended = epochs
                .improve(pool, Goal::Width, shares::WIDTH, budget)
                .await?;
        }
        ended = ended.and(settle(pool, &mut epochs, proved, budget).await?);
    }

    // Where that leaves demands out, seek the most traffic, and then the least width for it.
    let is_done = pool.is_complete() && !pool.is_above_band();
    pool.keep_to_band();
    if !is_done {
        if limits.enforce_band {
            let master = epochs
                .bound(pool, Improver::Ceiling, Some(Improver::PackBand), budget)
                .await?;
            epochs.follow(master.guide, budget)?;
        }
        ended = epochs
            .improve(pool, Goal::Traffic, shares::TRAFFIC, budget)
            .await?;
        ended = ended.and(
            epochs
                .improve(pool, Goal::Width, shares::WIDTH_AFTER_TRAFFIC, budget)
                .await?,
        );
        ended = ended.and(settle(pool, &mut epochs, None, budget).await?);
    }
    Ok(Searched { table, ended })
}

/// The stages that first fit has: its plan is the one that is constructed, and nothing may improve it.
async fn construct_and_bound(
    pool: &mut Pool<'_>,
    crew: &Crew<'_>,
    budget: &mut Budget<'_>,
) -> Spend<Searched> {
    let prepared = pool.prepared;
    first_fit::construct(pool, budget)?;
    let table = list(prepared, budget)?;
    let is_full = prepared.network.scenario.limits.enforce_band && !pool.is_complete();
    note_offered(pool)?;
    let master = if is_full {
        Improver::Ceiling
    } else {
        Improver::Floor
    };
    Epochs::new(prepared, &table, crew)
        .bound(pool, master, None, budget)
        .await?;
    Ok(Searched {
        table,
        ended: Ok(()),
    })
}

/// In a hard band, no plan carries more than the demands that have a route.
fn note_offered(pool: &mut Pool) -> Spend {
    let prepared = pool.prepared;
    if !prepared.network.scenario.limits.enforce_band {
        return Ok(());
    }
    pool.note(&Bounds {
        ceiling_gbps: Some(bound::with_lit_gbps(prepared, &prepared.routed)),
        ..Bounds::default()
    })
}

/// Saves transceivers, and proves the leader unless it is `proved` already.
async fn settle(
    pool: &mut Pool<'_>,
    epochs: &mut Epochs<'_>,
    mut proved: Option<Verified>,
    budget: &mut Budget<'_>,
) -> Spend<Spend> {
    let (prepared, mut ended) = (pool.prepared, Ok(()));
    if prepared.network.scenario.limits.max_carriers > 1 {
        epochs
            .run(
                pool,
                &[Improver::SaveTransceivers; 2],
                shares::TRANSCEIVERS,
                budget,
            )
            .await?;
    }
    // Spectrum that a proof frees may take another demand, whose plan then needs its own proof.
    while pool
        .leader()
        .is_some_and(|leader| proved.as_ref().is_none_or(|proved| !proved.is(leader)))
    {
        let seconds = shares::LAST_PROOF_OF_TIME_LEFT * budget.seconds_to_deadline();
        ended = prove_leader(
            pool,
            Allowance {
                seconds,
                ..proof_allowance(prepared)
            },
            budget,
        )?;
        proved = pool.leader().cloned();
        add_what_fits(pool, epochs.table(), budget)?;
    }
    Ok(ended)
}

/// A first fit on the first routes, with powers.
fn construct(pool: &mut Pool, budget: &mut Budget) -> Spend {
    let prepared = pool.prepared;
    let packing = prepared.first_fit(&prepared.first.demands, budget)?;
    light(pool, &prepared.first, &packing, Depth::AnyPlan, budget)?;
    note_offered(pool)?;
    shortfall::construct(pool, budget)
}

pub(super) fn proof_allowance(prepared: &Prepared) -> Allowance {
    prepared.allowance(if prepared.is_free() {
        shares::PROOF_IF_FREE
    } else {
        shares::PROOF_IF_SET
    })
}

/// The inner result fails if the `allowance` ran out before the leader was within its gap.
pub(super) fn prove_leader(
    pool: &mut Pool,
    allowance: Allowance,
    budget: &mut Budget,
) -> Spend<Spend> {
    let prepared = pool.prepared;
    let Some((candidate, bound)) = pool
        .leader()
        .map(|it| (Arc::clone(&it.candidate), it.bound))
    else {
        return Ok(Ok(()));
    };
    let run = |budget: &mut Budget| prove(pool, &candidate, bound, prepared.policy, budget);
    let ended = budget.within(allowance, run)?;
    let is_proved = pool
        .leader()
        .is_some_and(|leader| is_proved(prepared, leader));
    Ok(if is_proved { Ok(()) } else { ended })
}

/// Whether there is more to choose than the solver does for the leader's routes and order.
fn has_choice(pool: &Pool, budget: &mut Budget) -> Spend<bool> {
    let prepared = pool.prepared;
    let Some(leader) = pool.leader().map(|leader| &leader.candidate) else {
        return Ok(true);
    };
    Ok(prepared.is_free()
        || prepared.network.scenario.limits.max_carriers > 1
        || prepared.chooses_common_psd()
        || is_hemmed_in(prepared, leader)
        || matches!(prepared.policy, Policy::Fixed) && !prepared.is_compact(leader, budget)?)
}

/// Offers the leader with any demands that still fit.
fn add_what_fits(pool: &mut Pool, table: &ChoiceTable, budget: &mut Budget) -> Spend {
    let prepared = pool.prepared;
    let Some(leader) = pool.leader().filter(|_| !pool.is_complete()).cloned() else {
        return Ok(());
    };
    let top_ghz = traffic_top_ghz(prepared, leader.plan.spectrum_ghz);
    let mut own = Pool::new(prepared, None);
    let run = |budget: &mut Budget| fill(&mut own, table, &leader.candidate, top_ghz, budget);
    _ = budget.within(prepared.allowance(shares::FILL), run)?;
    match own.incumbent {
        Some(more) if more.plan.carried_gbps > leader.plan.carried_gbps => pool.keep(&more),
        _ => Ok(()),
    }
}
