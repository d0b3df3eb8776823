//! Turns a packing, which knows only widths, into a valid candidate.

use super::order_problem::{OrderProblem, Surroundings, is_hemmed_in};
use super::pool::Pool;
use super::prepare::{ChoiceTable, Policy, Prepared};
use super::prove::{has_limit, highest_ghz};
use super::verified::Verdict;
use crate::allocation::{Allocation, Assignment, Candidate, Checks};
use crate::budget::{Budget, Spend};
use crate::physics::Range;
use crate::solver::{self, Callback, Problem, SearchOptions, Solution};

/// Where the solver finds no powers, a first fit that sees SNR may take this many times the packing's width.
const ROOM_FOR_SNR: f64 = 2.0;
/// The solver's share of the budget, which leaves some for that first fit.
const SOLVER_SHARE: f64 = 0.9;

/// How far the solver goes on an order that may not be the last.
#[derive(Clone, Copy)]
pub(super) enum Depth {
    AnyPlan,
    /// It gives up once it proves that no plan costs less than `cutoff`.
    ToGap {
        gap: f64,
        cutoff: f64,
        seed: u64,
    },
}

/// Keeps the solver's last solution.
struct LastSolution(Option<Solution>);

impl Callback for LastSolution {
    fn solution(&mut self, _: &Problem, solution: &Solution, _: &mut Budget) -> Spend {
        self.0 = Some(solution.clone());
        Ok(())
    }

    fn bound(&mut self, _: f64, _: &mut Budget) -> Spend {
        Ok(())
    }
}

/// The narrowest that the solver makes the routes and order of `candidate` within the running
/// portion. The reach table leaves it no choice.
pub(super) fn refined(
    prepared: &Prepared,
    candidate: &Candidate,
    surroundings: Surroundings,
    depth: Depth,
    budget: &mut Budget,
) -> Spend<Option<Candidate>> {
    if candidate.0.is_empty() || matches!(prepared.policy, Policy::Reach(_)) {
        return Ok(None);
    }
    let (mut found, mut last) = (None, LastSolution(None));
    budget.attempt(1.0, |budget| {
        let order = OrderProblem::new(prepared, candidate, prepared.policy, surroundings, budget)?;
        let order = found.insert(order);
        match depth {
            Depth::AnyPlan => {
                // The fixed grid keeps its slots if they work. The solver guesses the flexible modes better.
                last.0 = order.start(budget)?;
                match prepared.policy {
                    Policy::Fixed if last.0.is_some() => Ok(()),
                    _ => solver::begin(&order.problem, &mut last, budget),
                }
            }
            Depth::ToGap { gap, cutoff, seed } => {
                let start = order.start(budget)?;
                last.0.clone_from(&start);
                let options = SearchOptions {
                    start: start.as_ref(),
                    gap,
                    cutoff,
                    seed,
                };
                solver::search(&order.problem, options, &mut last, budget)
            }
        }
    })?;
    Ok(found
        .zip(last.0)
        .map(|(order, solution)| order.candidate(&solution)))
}

/// Offers the pool a valid candidate like `packing`: on its routes and in its order if the solver
/// finds powers for those, and else with as much of it as has its SNR and whatever else then fits.
pub(super) fn light(
    pool: &mut Pool,
    table: &ChoiceTable,
    packing: &Candidate,
    depth: Depth,
    budget: &mut Budget,
) -> Spend {
    let prepared = pool.prepared;
    let is_flexible = matches!(prepared.policy, Policy::Flexible);
    let mut solved = None;
    budget.attempt(SOLVER_SHARE, |budget| {
        solved = refined(prepared, packing, Surroundings::Kept, depth, budget)?;
        // Where the gaps between reserved ranges are too narrow, channels can go round them.
        if solved.is_none() && is_flexible && is_hemmed_in(prepared, packing) {
            let free = refined(prepared, packing, Surroundings::Ignored, depth, budget)?;
            solved = free.map(|free| raised_past_obstacles(prepared, &free));
        }
        Ok(())
    })?;
    if matches!(prepared.policy, Policy::Reach(_)) {
        solved = Some(packing.clone());
    }
    let has_limit = has_limit(prepared);
    let room = if has_limit { 1.0 } else { ROOM_FOR_SNR };
    let top_ghz = highest_ghz(prepared, room * packing.top_ghz());
    if let Some(solved) = solved.filter(|it| !has_limit || it.top_ghz() <= top_ghz + 1e-6) {
        let verdict = pool.offer(solved, 0.0, budget)?.verdict;
        if matches!(verdict, Verdict::Valid | Verdict::AboveBand) {
            return Ok(());
        }
    }
    fill(pool, table, packing, top_ghz, budget).map(drop)
}

/// As much of `candidate` as is valid below `top_ghz`, at the table's prices.
pub(super) fn load<'a>(
    prepared: &'a Prepared,
    table: &ChoiceTable,
    candidate: &Candidate,
    top_ghz: f64,
    budget: &mut Budget,
) -> Spend<Allocation<'a>> {
    let mut allocation = Allocation::new(&prepared.constraints, Checks::SpectrumAndSnr, top_ghz);
    let priced = |members| table.pricing.configuration(prepared.network, members);
    allocation.load(candidate, priced, budget)?;
    Ok(allocation)
}

/// Offers the same with every demand that can be added within the running portion, and returns it.
pub(super) fn fill<'a>(
    pool: &mut Pool<'a>,
    table: &ChoiceTable,
    candidate: &Candidate,
    top_ghz: f64,
    budget: &mut Budget,
) -> Spend<Allocation<'a>> {
    let mut allocation = load(pool.prepared, table, candidate, top_ghz, budget)?;
    budget.attempt(1.0, |budget| allocation.fill(&table.demands, budget))?;
    pool.offer(allocation.candidate(), 0.0, budget)?;
    Ok(allocation)
}

/// The lowest carrier from `center_ghz` up at which `channel` touches no obstacle.
pub(super) fn clear_of_obstacles(
    prepared: &Prepared,
    channel: &Assignment,
    mut center_ghz: f64,
) -> f64 {
    let (constraints, width_ghz) = (&prepared.constraints, channel.member.occupied_ghz());
    let route = &channel.member.lightpath.route;
    loop {
        let held = Range::around(center_ghz + constraints.shift_ghz(), width_ghz);
        let mut obstacles = route
            .iter()
            .flat_map(|&id| &constraints.obstacles.ranges[id]);
        match obstacles.find(|obstacle| obstacle.overlaps(held, 1e-7)) {
            Some(obstacle) => center_ghz += obstacle.high_ghz - held.low_ghz,
            None => return center_ghz,
        }
    }
}

/// Each channel is raised at least as far as any below it, so no two come closer and none loses SNR.
fn raised_past_obstacles(prepared: &Prepared, candidate: &Candidate) -> Candidate {
    let mut raised_ghz = 0.0;
    let raised = |channel: &Assignment| {
        let center_ghz = clear_of_obstacles(prepared, channel, channel.center_ghz + raised_ghz);
        raised_ghz = center_ghz - channel.center_ghz;
        Assignment {
            center_ghz,
            ..channel.clone()
        }
    };
    Candidate(candidate.rising().into_iter().map(raised).collect())
}
