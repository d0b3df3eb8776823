//! Solves a variant of the scenario within a solve, out of the caller's sight.

use std::ops::ControlFlow;

use super::portfolio::{self, Search};
use super::session::{Incumbent, Session};
use super::{Planner, Progress, constrained, request};
use crate::budget::{Budget, Spend};
use crate::physics::Network;
use crate::plan::Plan;
use crate::scenario::{Ordering, Reserved, Scenario};

/// The share of the time that is left for each search of the plan without constraints.
const PLAIN_TIME_SHARE: f64 = 0.4;

/// The share of what is left that each plain ordering may take.
const ORDERING_SHARE: f64 = 0.6;

/// Runs `task` on `share` of the budget, in a session for the scenario after `change`. Returns its
/// incumbent, and how it ended.
pub(super) fn solve<P: Planner>(
    session: &Session,
    change: impl FnOnce(&mut Scenario),
    share: f64,
    budget: &mut Budget,
    task: impl FnOnce(&Session, &mut Budget) -> Spend,
) -> Spend<(Option<Incumbent>, Spend)> {
    let mut scenario = session.network.scenario.clone();
    change(&mut scenario);
    let Ok(network) = Network::new(&scenario) else {
        return Ok((None, Ok(())));
    };
    let mut silent = |_: &Progress| ControlFlow::Continue(());
    let variant = Session::new(
        &network,
        session.options,
        P::ranking(&scenario),
        &mut silent,
    );
    let ended = budget.portion(share, |budget| task(&variant, budget))?;
    Ok((variant.incumbent(), ended))
}

/// The plan that the scenario would get without its hard band and its reserved ranges, from a
/// budget of its own.
pub(super) fn without_constraints<P: Planner>(
    session: &Session,
    budget: &mut Budget,
) -> Spend<Option<Incumbent>> {
    let free = |scenario: &mut Scenario| {
        scenario.limits.enforce_band = false;
        scenario.limits.reserved = Reserved::default();
    };
    let mut scenario = session.network.scenario.clone();
    free(&mut scenario);
    let mut best: Option<Incumbent> = None;
    let mut main_plan = None;
    for &search in Search::all(&scenario, &session.options) {
        let task = |variant: &Session, budget: &mut Budget| match search {
            Search::Main => super::run::<P>(variant, budget),
            Search::Allocation => super::flexible::allocate(variant, budget),
        };
        budget.aside(PLAIN_TIME_SHARE, |budget| {
            let (Some(mut found), ended) = solve::<P>(session, free, 1.0, budget, task)? else {
                return Ok(());
            };
            found.plan.stop = ended.err().unwrap_or_default();
            let main: &Plan = main_plan.get_or_insert_with(|| found.plan.clone());
            let plan = portfolio::merged(main, &found.plan);
            let kept = best
                .take()
                .filter(|_| !portfolio::replaces(&found.plan, main));
            best = Some(Incumbent {
                plan,
                ..kept.unwrap_or(found)
            });
            Ok(())
        })?;
        if best
            .as_ref()
            .is_some_and(|best| portfolio::is_decisive(&best.plan, &session.options))
        {
            break;
        }
    }
    Ok(best)
}

/// The plan of the allocation search within the band, on a `share` of the budget. It sees the SNR
/// and the power of each channel as it places it, so it finds plans that a search by widths misses.
pub(super) fn allocated<P: Planner>(
    session: &Session,
    share: f64,
    budget: &mut Budget,
) -> Spend<Option<Incumbent>> {
    let enforce = |scenario: &mut Scenario| scenario.limits.enforce_band = true;
    let (found, _) = solve::<P>(session, enforce, share, budget, constrained::allocate::<P>)?;
    Ok(found)
}

/// The same on a `share` of a budget of its own, in `time_share` of the time that is left.
pub(super) fn allocated_aside<P: Planner>(
    session: &Session,
    share: f64,
    time_share: f64,
    budget: &mut Budget,
) -> Spend<Option<Incumbent>> {
    let mut found = None;
    budget.aside(time_share, |budget| {
        found = allocated::<P>(session, share, budget)?;
        Ok(())
    })?;
    Ok(found)
}

/// What [`try_plain_orderings`] does, for a scenario with constraints.
pub(super) fn allocate_in_plain_orders<P: Planner>(
    session: &Session,
    budget: &mut Budget,
) -> Spend {
    for ordering in [Ordering::Given, Ordering::Grouped] {
        let change = |scenario: &mut Scenario| scenario.ordering = ordering;
        let (found, _) = solve::<P>(
            session,
            change,
            ORDERING_SHARE,
            budget,
            constrained::allocate::<P>,
        )?;
        if let Some(found) = found {
            session.adopt(found, budget)?;
        }
    }
    Ok(())
}

/// A free order must do no worse than the given or the grouped one. Each that could win is solved
/// just as it would be on its own, but for its floor.
pub(super) fn try_plain_orderings<P: Planner>(session: &Session, budget: &mut Budget) -> Spend {
    for ordering in [Ordering::Given, Ordering::Grouped] {
        let rival = session.incumbent();
        let task = |variant: &Session, budget: &mut Budget| {
            let mut requests = request::on_first_routes(variant, budget)?;
            let mut planner = P::admit(variant, &mut requests, budget)?;
            let is_ruled_out = match &rival {
                _ if requests.is_empty() => true,
                Some(rival) if rival.is_valid => {
                    planner.cannot_beat(variant, &requests, &rival.plan, budget)?
                }
                _ => false,
            };
            if is_ruled_out {
                return Ok(());
            }
            planner.first_plan(variant, &requests, budget)?;
            planner.improve(variant, &mut requests, budget)
        };
        let (found, _) = solve::<P>(
            session,
            |scenario| scenario.ordering = ordering,
            ORDERING_SHARE,
            budget,
            task,
        )?;
        let Some(found) = found else {
            continue;
        };
        // The verifier refuses a plan that serves other demands than the session's.
        let gridless_ghz = found.plan.gridless_ghz;
        if session.adopt(found, budget)? {
            session.annotate(|own| own.gridless_ghz = gridless_ghz);
        }
    }
    Ok(())
}
