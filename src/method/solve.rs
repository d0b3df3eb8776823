//! A whole solve: the scenario's own search, those of its rivals, and the explanation.

use std::ops::ControlFlow;
use std::task::{Context, Poll, Waker};

use super::crew::Crew;
use super::epochs::Epochs;
use super::improve::Improver;
use super::options::{Options, Progress};
use super::pipeline::{Searched, proof_allowance, prove_leader, search};
use super::pool::Pool;
use super::prepare::{ChoiceTable, Prepared};
use super::remote::Workers;
use super::reporter::{Observer, Reporter};
use super::rivals::Rival;
use super::{bound, reasons, reports, shares, shortfall};
use crate::budget::{Budget, Spend, Stop};
use crate::error::Error;
use crate::physics::Network;
use crate::plan::{Blocked, IfSplit, Plan, Status, check_lit};
use crate::scenario::{Scenario, doubts};

/// Plans `scenario`. Fails only on bad input: how the search ended is the plan's [`Status`](crate::Status).
pub fn solve(scenario: &Scenario, options: &Options) -> Result<Plan, Error> {
    solve_with(scenario, options, |_| ControlFlow::Continue(()))
}

/// Like [`solve`], and tells `observe` of each better plan and bound, and regularly in between.
/// When `observe` breaks, the search stops and returns its best plan.
pub fn solve_with(
    scenario: &Scenario,
    options: &Options,
    mut observe: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Plan, Error> {
    let solving = std::pin::pin!(solve_on(scenario, options, None, &mut observe));
    match solving.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a solve waits only for workers"),
    }
}

/// Like [`solve_with`], for a caller that has `workers` in place of threads.
pub async fn solve_on(
    scenario: &Scenario,
    options: &Options,
    workers: Option<&dyn Workers>,
    observer: &mut Observer<'_>,
) -> Result<Plan, Error> {
    options.validate()?;
    let network = Network::new(scenario)?;
    check_lit(&network, options.method)?;
    let whole = options.allowance(scenario);
    let reporter = Reporter::new(observer, whole);
    let heartbeat = |work| reporter.heartbeat(work);
    let publish =
        |new: Option<&Plan>, restated: &dyn Fn(&mut Plan)| reporter.publish(new, restated);
    let (budget, crew) = (
        &mut Budget::new(whole.seconds, &heartbeat),
        Crew::new(options.threads, workers),
    );

    let mut notes = Notes::default();
    let (plan, ended) = match Prepared::new(&network, *options, budget) {
        Ok(prepared) => {
            let mut pool = Pool::new(&prepared, Some(&publish));
            let ended = run(&mut pool, &crew, &mut notes, budget).await;
            (pool.plan(), ended.and_then(|ended| ended))
        }
        Err(stop) => (None, Err(stop)),
    };
    let mut plan = plan.unwrap_or_else(|| Plan {
        offered_gbps: scenario.demands.iter().fold(0.0, |sum, it| sum + it.gbps),
        warnings: vec!["The search ended before it had a valid plan.".to_owned()],
        ..Plan::empty(options.method)
    });
    notes.add_to(&mut plan);
    plan.warnings.extend(doubts::warnings(scenario));
    let matters = |stop: &Stop| *stop == Stop::Request || plan.status != Status::Optimal;
    plan.stop = ended.err().filter(matters).unwrap_or_default();
    plan.seconds = reporter.seconds();
    Ok(plan)
}

/// The outer result fails if the solve was stopped, and the inner one if more work might have gained.
async fn run(
    pool: &mut Pool<'_>,
    crew: &Crew<'_>,
    notes: &mut Notes,
    budget: &mut Budget<'_>,
) -> Spend<Spend> {
    let prepared = pool.prepared;
    let Searched { table, mut ended } = search(pool, crew, budget).await?;
    ended = ended.and(try_rivals(pool, &table, crew, budget).await?);
    shortfall::improve(pool, &table, budget)?;
    notes.reasons = reasons::explain(pool, &table, budget)?;
    // In a hard band the ceiling says more than a floor for the demands that are carried.
    if let Some(shown) = pool.shown().cloned()
        && pool.bounds().floor_for(&shown).is_none()
        && !prepared.network.scenario.limits.enforce_band
    {
        let mut carried = prepared.routed.clone();
        carried.retain(|served| shown.carries(served.demand));
        let floor =
            |budget: &mut Budget| bound::floor(prepared, &carried, shown.plan.spectrum_ghz, budget);
        pool.note(
            &budget
                .within(prepared.allowance(shares::BOUND), floor)?
                .unwrap_or_default()
                .bounds,
        )?;
    }
    notes.gridless_ghz = reports::gridless_ghz(pool, budget)?;
    notes.if_split = reports::if_split(pool, crew, budget).await?;
    Ok(ended)
}

/// Searches each rival that no bound rules out. A plan that one of them improves may rule out more.
async fn try_rivals(
    pool: &mut Pool<'_>,
    table: &ChoiceTable,
    crew: &Crew<'_>,
    budget: &mut Budget<'_>,
) -> Spend<Spend> {
    let figures = |pool: &Pool| {
        pool.leader()
            .map(|it| (it.plan.carried_gbps, it.plan.spectrum_ghz))
    };
    let (mut rivals, mut ended) = (Rival::all(pool), Ok(()));
    while !rivals.is_empty() {
        let checks: Vec<Improver> = rivals.iter().copied().map(Improver::RuleOut).collect();
        let mut epochs = Epochs::new(pool.prepared, table, crew);
        let mut outcomes = epochs
            .run(pool, &checks, shares::RULE_OUT, budget)
            .await?
            .into_iter();
        rivals.retain(|_| outcomes.next().is_none_or(|it| !it.is_ruled_out));
        let checked = figures(pool);
        while !rivals.is_empty() && figures(pool) == checked {
            ended = ended.and(try_rival(pool, rivals.remove(0), crew, budget).await?);
        }
    }
    Ok(ended)
}

/// Searches `rival` just as its own solve would, and offers its plan. The inner result is that of
/// any proof that this then takes.
async fn try_rival(
    pool: &mut Pool<'_>,
    rival: Rival,
    crew: &Crew<'_>,
    budget: &mut Budget<'_>,
) -> Spend<Spend> {
    let own = pool.prepared;
    let scenario = rival.scenario(own.network.scenario);
    let Ok(network) = Network::new(&scenario) else {
        return Ok(Ok(()));
    };
    let prepared = Prepared::new(&network, rival.options(own.options), budget)?;
    let mut theirs = Pool::new(&prepared, None);
    let searched = search(&mut theirs, crew, budget).await;
    let Some(found) = theirs.incumbent else {
        return searched.map(|_| Ok(()));
    };
    // Another method's bound is for another problem.
    let is_own_method = rival.method == own.options.method;
    let bound = if is_own_method { found.bound } else { 0.0 };
    let offered = pool.offer(own.regridded(&found.candidate), bound, budget)?;
    searched?;
    if pool.holds(&offered.candidate) && !is_own_method {
        return prove_leader(pool, proof_allowance(own), budget);
    }
    Ok(Ok(()))
}

/// What the last stage adds to the plan.
#[derive(Default)]
struct Notes {
    reasons: Vec<Blocked>,
    gridless_ghz: Option<f64>,
    if_split: Option<IfSplit>,
}

impl Notes {
    fn add_to(self, plan: &mut Plan) {
        for reason in self.reasons {
            if let Ok(place) = plan
                .blocked
                .binary_search_by_key(&reason.demand, |it| it.demand)
            {
                plan.blocked[place] = reason;
            }
        }
        (plan.gridless_ghz, plan.if_split) = (self.gridless_ghz, self.if_split);
        plan.warnings.extend(self.if_split.map(|IfSplit { max_carriers, spectrum_ghz }| {
            format!("With up to {max_carriers} carriers for each demand (limits.max_carriers), the fixed grid serves all in {spectrum_ghz} GHz.")
        }));
    }
}
