//! A candidate's routes and order as a problem for the solver, and its solutions as candidates.

use std::sync::Arc;

use super::prepare::{Policy, Prepared};
use crate::allocation::{Assignment, Candidate, Member};
use crate::budget::{Budget, Spend};
use crate::physics::plain::{Load, Signal};
use crate::physics::{GridKind, Lightpath, Mode, Range};
use crate::scenario::Weights;
use crate::solver::{self, LoneBound, Objective, Problem, Rules, Solution, Window};
use crate::sort::Sort;

/// The solver takes a lit channel as this much narrower, since two may overlap by a rounding error.
const LIT_OVERLAP_GHZ: f64 = 2e-6;

pub(super) struct OrderProblem {
    pub problem: Problem,
    /// The problem's channels: the candidate's, and the lit ones that share a fibre with them. Their
    /// carriers are the middles of their held ranges, as the solver counts.
    channels: Vec<Assignment>,
    shift_ghz: f64,
}

/// Whether each channel stays between the obstacles that it lies between.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Surroundings {
    Kept,
    Ignored,
}

impl OrderProblem {
    /// Eq. 8 for `candidate`, which has a channel. On the fixed grid too it asks for the least width.
    pub fn new(
        prepared: &Prepared,
        candidate: &Candidate,
        policy: Policy,
        surroundings: Surroundings,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let (network, constraints) = (prepared.network, &prepared.constraints);
        let shift_ghz = constraints.shift_ghz();
        let mut channels = candidate.0.clone();
        if surroundings == Surroundings::Kept {
            channels.extend(lit_neighbours(prepared, candidate, budget)?);
        }
        channels
            .iter_mut()
            .for_each(|it| it.center_ghz += shift_ghz);
        channels.order_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));

        let is_lit = |it: &Assignment| network.scenario.demands[it.member.demand()].is_lit();
        let common_psd = constraints.common_psd_of(candidate);
        let mut next = channels.iter();
        let modes = |Lightpath { carrier, route }: &Lightpath| match next.next() {
            Some(channel) if is_lit(channel) => vec![channel.member.mode],
            _ => working_at(policy.modes(network, *carrier, route), common_psd),
        };
        let lightpaths = lightpaths(channels.iter());
        let rules = Rules {
            common_psd,
            ..rules(prepared)
        };
        let mut problem = Problem::new(network, &lightpaths, rules, modes, budget)?;
        let window = |it: &Assignment| Window {
            range: match is_lit(it) || constraints.pinned_ghz(it.member.demand()).is_some() {
                true => it.range(),
                false => {
                    (constraints.obstacles).gap_around(&it.member.lightpath.route, it.center_ghz)
                }
            },
            psd: is_lit(it).then_some(it.psd),
        };
        if surroundings == Surroundings::Kept && is_hemmed_in(prepared, candidate) {
            problem.windows = channels.iter().map(window).collect();
        }
        Ok(Self {
            problem,
            channels,
            shift_ghz,
        })
    }

    pub fn centers(&self) -> Vec<f64> {
        self.channels.iter().map(|it| it.center_ghz).collect()
    }

    /// The candidate as a solution, with new PSDs if need be. Nothing if none work.
    pub fn start(&self, budget: &mut Budget) -> Spend<Option<Solution>> {
        let modes: Vec<Mode> = self.channels.iter().map(|it| it.member.mode).collect();
        let psds = self.channels.iter().map(|it| it.psd).collect();
        solver::adopt(&self.problem, &modes, &self.centers(), psds, budget)
    }

    pub fn candidate(&self, solution: &Solution) -> Candidate {
        let is_new =
            |&index: &usize| (self.problem.windows.get(index)).is_none_or(|it| it.psd.is_none());
        let assignment = |index: usize| Assignment {
            member: Arc::new(Member::new(
                self.channels[index].member.lightpath.clone(),
                *self.problem.mode(index, &solution.picks),
            )),
            center_ghz: solution.centers[index] - self.shift_ghz,
            psd: solution.psds[index],
        };
        Candidate(
            (0..self.channels.len())
                .filter(is_new)
                .map(assignment)
                .collect(),
        )
    }
}

/// Those of `modes` that work alone at a set `psd`. If none does they all stay, and the solver finds nothing.
fn working_at(mut modes: Vec<Mode>, psd: Option<f64>) -> Vec<Mode> {
    let works = |mode: &Mode| psd.is_none_or(|psd| mode.inverse_margin(psd, 0.0) < 1.0);
    if modes.iter().any(works) {
        modes.retain(works);
    }
    modes
}

/// Whether an obstacle or a pinned slot limits where some channel of `candidate` may lie.
pub(super) fn is_hemmed_in(prepared: &Prepared, candidate: &Candidate) -> bool {
    let constraints = &prepared.constraints;
    candidate.0.iter().any(|Assignment { member, .. }| {
        constraints.obstacles.touch(&member.lightpath.route)
            || constraints.pinned_ghz(member.demand()).is_some()
    })
}

/// A bound for the routes and order of `candidate` that takes no search.
pub(super) fn lone_bound(
    prepared: &Prepared,
    candidate: &Candidate,
    budget: &mut Budget,
) -> Spend<f64> {
    let (network, constraints) = (prepared.network, &prepared.constraints);
    if matches!(constraints.grid, GridKind::Fixed { .. }) {
        return Ok(0.0);
    }
    let rising = candidate.rising();
    let window = |it: &&Assignment| {
        let center_ghz = it.center_ghz + constraints.shift_ghz();
        (constraints.obstacles).gap_around(&it.member.lightpath.route, center_ghz)
    };
    let windows: Vec<Range> = rising.iter().map(window).collect();
    let modes = |it: &Lightpath| Policy::Flexible.modes(network, it.carrier, &it.route);
    let lightpaths = lightpaths(rising.into_iter());
    let lone = LoneBound::of_lightpaths(
        network,
        &lightpaths,
        &windows,
        &rules(prepared),
        modes,
        budget,
    )?;
    Ok(lone.cost(&Objective {
        least_top_ghz: constraints.obstacles.lit_top_ghz,
        ..Objective::stated(network.scenario, constraints.grid)
    }))
}

fn lightpaths<'a>(channels: impl Iterator<Item = &'a Assignment>) -> Vec<Lightpath> {
    channels.map(|it| it.member.lightpath.clone()).collect()
}

fn rules(prepared: &Prepared) -> Rules {
    let constraints = &prepared.constraints;
    let mut rules = Rules::new(prepared.network, constraints.grid);
    rules.objective.least_top_ghz = constraints.obstacles.lit_top_ghz;
    // The scenario's weights are for the flexible grid.
    if matches!(constraints.grid, GridKind::Fixed { .. }) {
        rules.objective.weights = Weights::default();
        (
            rules.objective.weights.transceiver_cost,
            rules.objective.free_ghz,
        ) = (0.0, 0.0);
    }
    rules
}

/// The lit channels that share a fibre with `candidate`. What the other lit ones do to them never
/// changes, and is counted with their amplifiers' noise.
fn lit_neighbours(
    prepared: &Prepared,
    candidate: &Candidate,
    budget: &mut Budget,
) -> Spend<Vec<Assignment>> {
    let network = prepared.network;
    let mut is_used = network.per_fiber(false);
    let routes = candidate.0.iter().map(|it| &it.member.lightpath.route);
    routes.flatten().for_each(|&id| is_used[id] = true);
    let signals: Vec<Signal> = network.lit.iter().map(|lit| lit.signal.clone()).collect();
    let is_near = |signal: &Signal| signal.route.iter().any(|&id| is_used[id]);
    let is_neighbour: Vec<bool> = signals.iter().map(is_near).collect();
    let (mut load, mut channels) = (Load::new(network, &signals), Vec::new());
    for (index, lit) in network
        .lit
        .iter()
        .enumerate()
        .filter(|(index, _)| is_neighbour[*index])
    {
        let Signal {
            route,
            mut mode,
            center_ghz,
            psd_uw_ghz: psd,
        } = lit.signal.clone();
        budget.spend(500 + 20 * load.sharing.visits(&route))?;
        load.interferers(index, |other, noise| {
            if !is_neighbour[other] {
                mode.noise.ase_uw_ghz += psd * noise;
            }
        });
        mode.occupied_ghz = (mode.occupied_ghz - LIT_OVERLAP_GHZ).max(0.0);
        let carrier = lit.carrier;
        let member = Arc::new(Member::new(Lightpath { carrier, route }, mode));
        channels.push(Assignment {
            member,
            center_ghz,
            psd,
        });
    }
    Ok(channels)
}
