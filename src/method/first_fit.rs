//! The plan of the ordering `first-fit`, and how it came about.
//!
//! Routes and places follow from spectrum alone, and powers are found afterwards. Only where none
//! work does SNR turn a demand away.

use serde::{Deserialize, Serialize};

use super::options::Options;
use super::order_problem::{OrderProblem, Surroundings, lone_bound};
use super::pool::Pool;
use super::prepare::{Policy, Prepared};
use super::prove::prove;
use super::shares;
use super::verified::Verified;
use crate::allocation::{Allocation, Candidate, Checks, Choices, Configuration, Tried};
use crate::budget::{Budget, Spend};
use crate::error::Error;
use crate::physics::Network;
use crate::scenario::Scenario;

/// First fit runs once for each of these limits on a mode's inverse margin in a full band, and the best
/// plan counts. Few channels have a full band beside them, so higher limits may work too.
const LIMITS: [f64; 13] = [
    1.0,
    1.1,
    1.2,
    1.3,
    1.4,
    1.55,
    1.7,
    1.9,
    2.2,
    f64::INFINITY,
    0.85,
    0.7,
    0.0,
];

/// What first fit did with one demand.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Turn {
    pub demand: usize,
    /// One for each route that it compared, the shortest first.
    pub fits: Vec<Fit>,
    /// The place of the one that it took.
    pub taken: Option<usize>,
}

/// A demand on one route. Of a split or protected one, it describes the first carrier.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub route: Vec<String>,
    pub links: Vec<usize>,
    pub length_km: f64,
    pub format: String,
    /// With its guard band, in whole slots.
    pub needed_ghz: f64,
    pub channel_count: usize,
    /// The bottom of the lowest gap that takes its highest channel. Nothing if there is none.
    pub low_ghz: Option<f64>,
}

/// The turns behind the plan that `options` give for `scenario`, whose ordering is first fit.
pub fn first_fit_turns(scenario: &Scenario, options: &Options) -> Result<Vec<Turn>, Error> {
    options.validate()?;
    let network = Network::new(scenario)?;
    let budget = &mut Budget::unlimited();
    let tried = Prepared::new(&network, *options, budget)
        .and_then(|prepared| construct(&mut Pool::new(&prepared, None), budget));
    let fit = |configuration: &Configuration, low_ghz| {
        let (route, mode) = (
            &configuration.members[0].lightpath.route,
            configuration.members[0].mode,
        );
        Fit {
            route: network.node_names(route),
            links: route.iter().map(|id| id.link()).collect(),
            length_km: network.length_km(route),
            format: network.format_names[mode.format].to_owned(),
            needed_ghz: mode.occupied_ghz,
            channel_count: configuration.members.len(),
            low_ghz,
        }
    };
    let turn = |Tried { fits, taken }: Tried| Turn {
        demand: fits[0].0.demand(),
        fits: fits
            .iter()
            .map(|(configuration, low_ghz)| fit(configuration, *low_ghz))
            .collect(),
        taken,
    };
    Ok(tried.unwrap_or_default().into_iter().map(turn).collect())
}

/// Fills the empty `pool`, and returns what was tried for the plan that it shows.
pub(super) fn construct(pool: &mut Pool, budget: &mut Budget) -> Spend<Vec<Tried>> {
    let (prepared, mut behind_shown) = (pool.prepared, Vec::new());
    pool.keep_to_band();
    for checks in [Checks::Spectrum, Checks::SpectrumAndSnr] {
        let mut last: Option<Vec<Choices>> = None;
        let mut run = |limit: f64, budget: &mut Budget| {
            let demands = prepared.in_turn(limit, budget)?;
            if last
                .replace(demands.clone())
                .is_none_or(|last| !are_alike(&last, &demands))
            {
                let before = pool.shown().cloned();
                let tried = offer(pool, demands, checks, budget)?;
                if pool
                    .shown()
                    .is_some_and(|shown| before.is_none_or(|before| !before.is(shown)))
                {
                    behind_shown = tried;
                }
            }
            Ok(())
        };
        // The first has no limit on work, so that there is a plan whatever the budget.
        run(LIMITS[0], budget)?;
        _ = budget.within(prepared.allowance(shares::WIDTH), |budget| {
            LIMITS[1..].iter().try_for_each(|&limit| run(limit, budget))
        })?;
        if pool.shown().is_some() {
            break;
        }
    }
    let has_own_bound = !matches!(prepared.policy, Policy::Fixed);
    if let Some(Verified { candidate, .. }) = pool
        .shown()
        .filter(|it| has_own_bound && !it.candidate.0.is_empty())
        .cloned()
    {
        pool.raise_bound(&candidate, lone_bound(prepared, &candidate, budget)?)?;
    }
    Ok(behind_shown)
}

/// Whether they have the same routes, splits and modes.
fn are_alike(some: &[Choices], others: &[Choices]) -> bool {
    let modes = |demands: &[Choices]| -> Vec<usize> {
        let members = demands
            .iter()
            .flat_map(|it| &it.configurations)
            .flat_map(|it| &it.members);
        members.map(|member| member.mode.format).collect()
    };
    modes(some) == modes(others)
}

/// Offers the pool one first fit of `demands`.
fn offer(
    pool: &mut Pool,
    demands: Vec<Choices>,
    checks: Checks,
    budget: &mut Budget,
) -> Spend<Vec<Tried>> {
    let prepared = pool.prepared;
    let top_ghz = prepared.constraints.obstacles.band_top_ghz;
    let mut allocation = Allocation::new(&prepared.constraints, checks, top_ghz);
    let tried = allocation.fit_in_turn(&prepared.lightable(&demands), budget)?;
    let packing = allocation.candidate();
    match prepared.policy {
        _ if checks == Checks::SpectrumAndSnr || packing.0.is_empty() => {
            _ = pool.offer(packing, 0.0, budget)?
        }
        // Each channel has its slot whatever its format, so the solver may choose the formats too.
        Policy::Fixed => {
            let balance = |budget: &mut Budget| {
                prove(
                    pool,
                    &packing.into(),
                    0.0,
                    Policy::FixedWithShortfall,
                    budget,
                )
            };
            _ = budget.within(prepared.allowance(shares::PROOF_IF_FREE), balance)?;
        }
        Policy::Reach(_) => _ = pool.offer(packing, 0.0, budget)?,
        _ => {
            if let Some(powered) = with_least_power(prepared, &packing, budget)? {
                pool.offer(powered, 0.0, budget)?;
            }
        }
    }
    Ok(tried)
}

fn with_least_power(
    prepared: &Prepared,
    packing: &Candidate,
    budget: &mut Budget,
) -> Spend<Option<Candidate>> {
    let order = OrderProblem::new(
        prepared,
        packing,
        prepared.policy,
        Surroundings::Kept,
        budget,
    )?;
    Ok(order
        .start(budget)?
        .map(|solution| order.candidate(&solution)))
}
