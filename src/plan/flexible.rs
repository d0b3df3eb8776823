//! The flexible method: eq. 8, inside a search over routes and order.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::Plan;
use super::formulate::{lone_bound, problem};
use super::layout::{Layout, Sketch};
use super::loaded::Loaded;
use super::relay::Relay;
use super::session::Session;
use super::traffic::{Request, add_alternatives, workable};
use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network};
use crate::routing::Path;
use crate::scenario::Ordering;
use crate::solver::{self, Brief, Choice, Solution};

/// Layouts are compared at this gap; only the best is solved further.
const TRIAL_GAP: f64 = 0.04;

/// Moves in a row that gain nothing, before the search for an order ends.
const PATIENCE: f64 = 20.0;

/// Guesses at how much more SNR the solver can give a channel that matters than one PSD for all would.
const BOOSTS: [f64; 6] = [1.2, 1.4, 1.05, 1.3, 1.6, 0.9];

/// The routes and order of the session's best plan, and that plan in the solver's terms.
struct Lead {
    paths: Vec<Path>,
    solution: Option<Solution>,
}

pub(super) fn plan(
    session: &Session,
    requests: &mut [Request],
    after_first: impl FnOnce(&mut Budget) -> Spend,
    budget: &mut Budget,
) -> Spend {
    let (network, scenario) = (session.network, session.network.scenario);
    let width_ghz = |demand: usize, route: &[FiberId]| {
        expected_width(network, demand, route, scenario.limits.band_ghz, BOOSTS[0])
    };
    let paths = Sketch::new(network, requests, false, width_ghz, budget)?
        .arrange(budget)?
        .paths;
    let mut lead = Lead {
        paths: paths.clone(),
        solution: None,
    };
    lead.solve(session, &paths, None, budget)?;
    after_first(budget)?;

    if scenario.ordering == Ordering::Optimize {
        let _ = budget.portion(0.1, |budget| add_alternatives(network, requests, budget))?;
        let _ = budget.portion(0.6, |budget| lead.search_layouts(session, requests, budget))?;
    }
    if scenario.grid.slot_ghz == 0.0 {
        return lead.finish(session, budget);
    }
    let ended = budget.portion(0.6, |budget| lead.finish(session, budget))?;
    ended.and(compare_with_gridless(session, budget))
}

impl Lead {
    /// Solves for `paths` to a `gap`, or just for any plan. They take the lead if their plan is the best.
    fn solve(
        &mut self,
        session: &Session,
        paths: &[Path],
        gap: Option<f64>,
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let problem = problem(network, paths, budget)?;
        let mut relay = Relay::new(session, paths, lone_bound(network, &problem));
        let start = self.solution.as_ref().filter(|_| self.paths == paths);
        // Other paths are only worth proving if they could gain more than the gap.
        let rival = self.solution.as_ref().filter(|_| start.is_none());
        let rival_cost = rival.map_or(f64::INFINITY, |lead| {
            lead.cost(&problem) * (1.0 - session.options.gap)
        });
        let ended = match gap {
            Some(gap) => solver::search(
                &problem,
                Brief {
                    start,
                    gap,
                    rival_cost,
                    seed: network.scenario.seed,
                },
                &mut relay,
                budget,
            ),
            None => solver::begin(&problem, &mut relay, budget),
        };
        if relay.kept.is_some() {
            *self = Self {
                paths: paths.to_vec(),
                solution: relay.kept,
            };
        }
        ended
    }

    /// Solves the lead to the gap. If the order is free and work is left, some goes to other orders.
    fn finish(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        let (paths, gap) = (self.paths.clone(), Some(session.options.gap));
        self.solve(session, &paths, gap, budget)?;
        if session.network.scenario.ordering == Ordering::Optimize {
            let was_cut_short = budget
                .portion(0.05, |budget| self.reorder(session, budget))?
                .is_err();
            if was_cut_short && session.best().is_some_and(|(plan, _)| plan.gap > gap) {
                self.solve(session, &self.paths.clone(), gap, budget)?;
            }
        }
        Ok(())
    }

    /// Moves a slice of the band to another place, again and again, and keeps what the solver finds
    /// better. The annealer sees only widths, but who neighbours whom can be worth a tenth.
    fn reorder(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        let mut random = Pcg64::seed_from_u64(session.network.scenario.seed);
        let patience = (PATIENCE * session.options.effort.unwrap_or(1.0).sqrt()) as usize;
        let mut misses = 0;
        while let (
            Some((plan, _)),
            Some(Solution {
                centers, top_ghz, ..
            }),
        ) = (session.best(), &self.solution)
        {
            let is_at_floor =
                plan.any_routing_floor_ghz >= Some(plan.spectrum_ghz * (1.0 - session.options.gap));
            if is_at_floor || misses >= patience {
                break;
            }
            let middle = random.random_range(0..centers.len() as u32) as usize;
            let reach_ghz = plan
                .channel_for(self.paths[middle].demand)
                .map_or(0.0, |channel| channel.bandwidth_ghz / 2.0);
            let (goal_ghz, is_moved) = (random.random_range(0.0..*top_ghz), |center: f64| {
                (center - centers[middle]).abs() < reach_ghz
            });
            let mut order: Vec<(f64, &Path)> = centers.iter().copied().zip(&self.paths).collect();
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let before: Vec<&Path> = order.iter().map(|(_, path)| *path).collect();
            let moved = |center: f64| if is_moved(center) { goal_ghz } else { center };
            order.sort_by(|a, b| moved(a.0).total_cmp(&moved(b.0)));

            misses += 1;
            // A move among channels with equal routes changes nothing.
            if order
                .iter()
                .zip(before)
                .any(|((_, now), before)| now.route != before.route)
            {
                let paths: Vec<Path> = order.into_iter().map(|(_, path)| path.clone()).collect();
                self.solve(session, &paths, Some(session.options.gap), budget)?;
                let gains = session.best().is_some_and(|(new, _)| {
                    new.objective < plan.objective.map(|old| old * (1.0 - session.options.gap))
                });
                misses = if gains { 0 } else { misses };
            }
        }
        Ok(())
    }

    /// Anneals, solves, and feeds the solved formats back.
    fn search_layouts(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        // A large network's budget is better spent on one layout than on several rough ones.
        let rounds = ((8.0 * session.options.effort.unwrap_or(1.0).sqrt()) as u64)
            .min(1500 / requests.len() as u64)
            .clamp(1, 16);
        let (mut tried, mut lead_boost) = (Vec::new(), BOOSTS[0]);
        for round in 0..rounds {
            let Some((plan, _)) = session.best() else {
                return Ok(());
            };
            // Rounds take turns: one starts afresh from estimates, and the next refines the best so far.
            let refines = round % 2 == 1;
            let boost = if refines {
                lead_boost
            } else {
                BOOSTS[round as usize / 2 % BOOSTS.len()]
            };
            let solved = if refines {
                solved_widths(network, &plan, &self.paths)
            } else {
                HashMap::new()
            };
            let width_ghz = |demand: usize, route: &[FiberId]| {
                let expected_ghz =
                    expected_width(network, demand, route, plan.spectrum_ghz, boost)?;
                let solved_ghz = solved
                    .get(&(demand, route))
                    .copied()
                    .unwrap_or(expected_ghz);
                // A format wider than expected may just fill room that was spare.
                Some(solved_ghz.min(expected_ghz + 0.5 * (solved_ghz - expected_ghz)))
            };
            let share = 1.0 / (rounds - round) as f64;
            let anneal = |budget: &mut Budget| {
                Sketch::new(network, requests, false, width_ghz, budget)?.optimize(round, budget)
            };
            let Ok(Layout { paths, .. }) = budget.portion(share * 0.4, anneal)? else {
                continue;
            };
            if !tried.contains(&paths) {
                let gap = TRIAL_GAP.max(session.options.gap);
                let _ = budget.portion(share, |budget| {
                    self.solve(session, &paths, Some(gap), budget)
                })?;
                lead_boost = if self.paths == paths {
                    boost
                } else {
                    lead_boost
                };
                tried.push(paths);
            }
        }
        Ok(())
    }
}

/// The width that each demand holds in `plan`, on the route it has in `paths`.
fn solved_widths<'a>(
    network: &Network,
    plan: &Plan,
    paths: &'a [Path],
) -> HashMap<(usize, &'a [FiberId]), f64> {
    let entry = |Path { demand, route }: &'a Path| {
        let channel = plan.channel_for(*demand)?;
        let is_taken =
            |choice: &Choice| network.scenario.formats[choice.format].name == channel.format;
        Some((
            (*demand, route.as_slice()),
            workable(network, *demand, route)
                .into_iter()
                .find(is_taken)?
                .width_ghz,
        ))
    };
    paths.iter().filter_map(entry).collect()
}

/// The width that `demand` should need on `route` in a plan `band_ghz` wide; nothing if no format works there.
fn expected_width(
    network: &Network,
    demand: usize,
    route: &[FiberId],
    band_ghz: f64,
    boost: f64,
) -> Option<f64> {
    let width_ghz = |choice: &Choice| {
        // A format that lacks SNR needs guard bands.
        let strain =
            (Loaded::new(network, route, choice, band_ghz).least_strain() / boost).max(1.0);
        (strain > 1.0, choice.width_ghz * strain * strain)
    };
    workable(network, demand, route)
        .iter()
        .map(width_ghz)
        .min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
        .map(|(_, width_ghz)| width_ghz)
}

/// Solves the best plan's routes and order again without slots.
fn compare_with_gridless(session: &Session, budget: &mut Budget) -> Spend {
    let Some((plan, paths)) = session.best() else {
        return Ok(());
    };
    let mut scenario = session.network.scenario.clone();
    scenario.grid.slot_ghz = 0.0;
    let Ok(network) = Network::new(&scenario) else {
        return Ok(());
    };
    let mut silent = |_: &super::Progress| std::ops::ControlFlow::Continue(());
    let gridless = Session::new(&network, session.options, &mut silent);
    plan.blocked
        .iter()
        .for_each(|blocked| gridless.block(blocked.demand, String::new(), false));
    let ended = Lead {
        paths: Vec::new(),
        solution: None,
    }
    .solve(&gridless, &paths, Some(session.options.gap), budget);
    // The plan with slots is a gridless plan too.
    let gridless_ghz = gridless
        .best()
        .map(|(found, _)| found.spectrum_ghz.min(plan.edge_to_edge_ghz));
    session.annotate(|plan| plan.gridless_ghz = gridless_ghz);
    ended
}
