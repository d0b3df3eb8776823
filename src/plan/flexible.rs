//! The flexible method: eq. 8, inside a search over routes and order.

use std::collections::HashMap;

use super::layout::{Layout, Sketch};
use super::loaded::Loaded;
use super::session::{Relay, Session};
use super::traffic::{Request, add_alternatives, workable};
use crate::budget::{Budget, Spend};
use crate::math::{ln, min_by};
use crate::physics::{FiberId, Network};
use crate::routing::Path;
use crate::scenario::Ordering;
use crate::solver::{self, Choice, LoneBound, Problem, Terms};

/// Layouts are compared at this gap; only the best is solved further.
const TRIAL_GAP: f64 = 0.04;

pub(super) fn plan(
    session: &Session,
    requests: &mut [Request],
    after_first: impl FnOnce(&mut Budget) -> Spend,
    budget: &mut Budget,
) -> Spend {
    let (network, scenario) = (session.network, session.network.scenario);
    let band_ghz = scenario.limits.band_ghz;
    let mut layout = Sketch::new(
        network,
        requests,
        false,
        |demand, route| expected_width(network, demand, route, band_ghz),
        budget,
    )?
    .arrange(budget)?;
    let _ = budget.portion(0.02, |budget| solve(session, &layout.paths, 0.5, budget))?;
    after_first(budget)?;

    if scenario.ordering == Ordering::Optimize {
        let _ = budget.portion(0.1, |budget| add_alternatives(network, requests, budget))?;
        let _ = budget.portion(0.6, |budget| search_layouts(session, requests, &mut layout, budget))?;
    }
    if scenario.grid.slot_ghz == 0.0 {
        return solve(session, &layout.paths, session.options.gap, budget);
    }
    let ended = budget.portion(0.6, |budget| solve(session, &layout.paths, session.options.gap, budget))?;
    ended.and(compare_with_gridless(session, budget))
}

/// Anneals, solves, and feeds the solved formats back. Leaves the best layout in `best`.
fn search_layouts(session: &Session, requests: &[Request], best: &mut Layout, budget: &mut Budget) -> Spend {
    let network = session.network;
    let rounds = 3;
    let mut tried = vec![best.paths.clone()];
    for round in 0..rounds {
        let Some((plan, paths)) = session.best() else { return Ok(()) };
        let mut solved = HashMap::new();
        for (path, channel) in paths.iter().filter(|_| round > 0).filter_map(|path| {
            Some((
                path,
                &plan.channels[plan.channels.binary_search_by_key(&path.demand, |channel| channel.demand).ok()?],
            ))
        }) {
            let is_taken = |choice: &Choice| network.scenario.formats[choice.format].name == channel.format;
            let taken = workable(network, path.demand, &path.route).into_iter().find(is_taken);
            solved.insert((path.demand, path.route.as_slice()), taken.map(|choice| choice.width_ghz));
        }
        let width_ghz = |demand: usize, route: &[FiberId]| {
            let expected_ghz = expected_width(network, demand, route, plan.spectrum_ghz)?;
            let solved_ghz = solved.get(&(demand, route)).copied().flatten().unwrap_or(expected_ghz);
            // A format wider than expected mostly just fills room that was spare.
            Some(if solved_ghz < expected_ghz {
                expected_ghz + 1.0 * (solved_ghz - expected_ghz)
            } else {
                expected_ghz + 0.0 * (solved_ghz - expected_ghz)
            })
        };
        let share = 1.0 / (rounds - round) as f64;
        let anneal =
            |budget: &mut Budget| Sketch::new(network, requests, false, width_ghz, budget)?.optimize(round, budget);
        let Ok(layout) = budget.portion(share * 0.4, anneal)? else { continue };
        if !tried.contains(&layout.paths) {
            let _ = budget
                .portion(share, |budget| solve(session, &layout.paths, TRIAL_GAP.max(session.options.gap), budget))?;
            tried.push(layout.paths.clone());
            if session.best().is_some_and(|(_, paths)| paths == layout.paths) {
                *best = layout;
            }
        }
    }
    Ok(())
}

/// The width that `demand` should need on `route` in a plan `band_ghz` wide; nothing if no format works there.
fn expected_width(network: &Network, demand: usize, route: &[FiberId], band_ghz: f64) -> Option<f64> {
    let choices = workable(network, demand, route);
    let strained =
        |choice: &Choice| (choice.width_ghz, Loaded::new(network, route, choice, band_ghz).least_strain() / 1.2);
    let (fits, fails): (Vec<_>, Vec<_>) = choices.iter().map(strained).partition(|&(_, strain)| strain <= 1.0);
    let Some((width_ghz, strain)) = min_by(fits, |&(width_ghz, _)| width_ghz) else {
        // It will need guard bands.
        return min_by(fails, |&(_, strain)| strain).map(|(width_ghz, strain)| width_ghz * strain * strain);
    };
    // The solver can lend a channel power, so the next format is partly within reach.
    let next = min_by(fails.into_iter().filter(|&(next_ghz, _)| next_ghz < width_ghz), |&(_, strain)| strain);
    Some(next.map_or(width_ghz, |(next_ghz, next_strain)| {
        width_ghz + 0.0 * (next_ghz - width_ghz) * ln(strain) / ln(strain / next_strain)
    }))
}

/// The problem's terms. Without a weight on spectrum the optimum is infinitely wide, so then the
/// band is free and anything beyond it is dear.
pub(super) fn terms(network: &Network, slot_ghz: f64) -> Terms {
    let scenario = network.scenario;
    let (mut weights, limits) = (scenario.weights, scenario.limits);
    let mut free_ghz = if slot_ghz > 0.0 { 0.0 } else { limits.guard_ghz };
    if weights.spectrum == 0.0 {
        let demands = scenario.demands.len() as f64;
        weights.spectrum =
            10.0 * (weights.worst_margin + demands * (weights.total_margin + weights.power)) / limits.band_ghz;
        free_ghz += limits.band_ghz;
    }
    Terms { weights, transceiver_noise: network.transceiver_noise, max_psd: limits.max_psd_uw_ghz, slot_ghz, free_ghz }
}

/// A bound on the scenario's own objective for `problem`, from no search at all.
pub(super) fn lone_bound(network: &Network, problem: &Problem) -> f64 {
    LoneBound::new(problem).cost(&Terms { weights: network.scenario.weights, ..problem.terms })
}

pub(super) fn problem(network: &Network, paths: &[Path], budget: &mut Budget) -> Spend<Problem> {
    let terms = terms(network, network.scenario.grid.slot_ghz);
    Problem::new(network, paths, terms, |path| workable(network, path.demand, &path.route), budget)
}

fn solve(session: &Session, paths: &[Path], gap: f64, budget: &mut Budget) -> Spend {
    let network = session.network;
    let problem = problem(network, paths, budget)?;
    let mut relay = Relay {
        session,
        paths,
        bound: lone_bound(network, &problem),
        trusts_bounds: network.scenario.weights.spectrum > 0.0,
    };
    solver::search(&problem, gap, network.scenario.seed, &mut relay, budget)
}

/// Solves the best plan's routes and order again without slots.
fn compare_with_gridless(session: &Session, budget: &mut Budget) -> Spend {
    let Some((plan, paths)) = session.best() else { return Ok(()) };
    let mut scenario = session.network.scenario.clone();
    scenario.grid.slot_ghz = 0.0;
    let Ok(network) = Network::new(&scenario) else { return Ok(()) };
    let mut silent = |_: &super::Progress| std::ops::ControlFlow::Continue(());
    let gridless = Session::new(&network, session.options, &mut silent);
    plan.blocked.iter().for_each(|blocked| gridless.block(blocked.demand, String::new(), false));
    let ended = solve(&gridless, &paths, session.options.gap, budget);
    // The plan with slots is a gridless plan too.
    let gridless_ghz = gridless.best().map(|(found, _)| found.spectrum_ghz.min(plan.edge_to_edge_ghz));
    session.annotate(|plan| plan.gridless_ghz = gridless_ghz);
    ended
}
