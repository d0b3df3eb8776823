//! The paper's benchmark: carriers are fixed, and modes and PSDs minimise the worst inverse margin.

use std::ops::Range;

use super::objective::Totals;
use super::packing::top_edge;
use super::power::Coupling;
use super::problem::Problem;
use super::solution::Solution;
use super::{Callback, LEAST_GAP};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::Mode;
use crate::physics::kernel::xci_factor_of_ratio;

/// Margins are worth 0.0004 dB of precision, whatever gap is asked for.
const LOOSEST_TOLERANCE: f64 = 1e-4;
/// The share of its part of the budget that a component gets. The rest verifies the plan.
const SEARCH_SHARE: f64 = 0.8;

/// Reports solutions whose worst inverse margin may be above 1, and bounds on it.
pub(crate) fn balance_margins(
    problem: &Problem,
    centers: &[f64],
    gap: f64,
    callback: &mut dyn Callback,
    budget: &mut Budget,
) -> Spend {
    let mut whole = first_guess(problem, centers, budget)?;
    callback.solution(problem, &whole, budget)?;

    let tolerance = (gap / 2.0).clamp(LEAST_GAP, LOOSEST_TOLERANCE);
    let components = problem.components();
    let mut channels_left = problem.len();
    let (mut bound, mut ended) = (0.0, Ok(()));
    for members in &components {
        let of_members = |values: &[f64]| members.iter().map(|&channel| values[channel]).collect();
        let mut search = MarginSearch {
            picks: vec![0; members.len()],
            psds: of_members(&whole.psds),
            centers: of_members(centers),
            bound,
            tolerance,
        };
        let run = |budget: &mut Budget| match components.len() {
            1 => search.run(problem, budget),
            _ => search.run(&problem.restrict(members, budget)?, budget),
        };
        let share = members.len() as f64 / channels_left as f64;
        ended = ended.and(budget.portion(SEARCH_SHARE * share, run)?);
        channels_left -= members.len();
        for (local, &channel) in members.iter().enumerate() {
            whole.picks[channel] = search.picks[local];
            whole.psds[channel] = search.psds[local];
        }
        bound = search.bound;
    }
    callback.bound(bound, budget)?;
    callback.solution(problem, &whole, budget)?;
    ended
}

fn first_guess(problem: &Problem, centers: &[f64], budget: &mut Budget) -> Spend<Solution> {
    // Modes of equal width are sorted by required SNR, and in most tables the first dominates the rest.
    let picks = vec![0; problem.len()];
    let coupling = Coupling::new(problem, &picks, centers, budget)?;
    let psds = coupling.local_psds(budget)?;
    let totals = Totals {
        top_ghz: top_edge(&problem.widths(&picks), centers),
        worst_inverse_margin: max(coupling.inverse_margins(&psds, budget)?),
        channel_costs: 0.0,
    };
    Ok(Solution {
        picks,
        centers: centers.to_vec(),
        psds,
        totals,
    })
}

/// The best modes and PSDs so far for one component.
struct MarginSearch {
    picks: Vec<u8>,
    psds: Vec<f64>,
    centers: Vec<f64>,
    bound: f64,
    tolerance: f64,
}

impl MarginSearch {
    fn run(&mut self, problem: &Problem, budget: &mut Budget) -> Spend {
        let has_choice = problem.modes.iter().any(|modes| modes.len() > 1);
        let coupling = Coupling::new(problem, &self.picks, &self.centers, budget)?;
        coupling.balance(&self.psds.clone(), self.tolerance, budget, |psds, bound| {
            self.psds.copy_from_slice(psds);
            if !has_choice {
                self.bound = self.bound.max(bound);
            }
        })?;
        if has_choice {
            let ideal = self.ideal(problem, budget)?;
            ideal.balance(&self.psds, self.tolerance, budget, |_, bound| {
                self.bound = self.bound.max(bound)
            })?;
            let worst = max(coupling.inverse_margins(&self.psds, budget)?);
            self.try_other_modes(problem, worst, budget)?;
        }
        Ok(())
    }

    /// A mode for each channel that is at least as good as any it may take. Scaling each mode's
    /// PSD by its required SNR over the lowest makes the modes comparable term by term.
    fn ideal<'a>(&self, problem: &'a Problem, budget: &mut Budget) -> Spend<Coupling<'a>> {
        let least = |channel: usize, term: &dyn Fn(&Mode, f64) -> f64| {
            let modes = &problem.modes[channel];
            min(modes
                .iter()
                .map(|mode| term(mode, mode.required_snr / modes[0].required_snr)))
        };
        let ideal_mode = |channel: usize| {
            let mut ideal = problem.modes[channel][0];
            ideal.noise.nonlinear = least(channel, &|mode, scale| {
                scale * scale * scale * mode.noise.nonlinear
            });
            ideal
        };
        let factor = |source: usize, distance_ghz: f64| {
            least(source, &|mode, scale| {
                scale * scale * xci_factor_of_ratio(mode.symbol_rate_gbd / 2.0 / distance_ghz)
            })
        };
        let modes = (0..problem.len()).map(ideal_mode).collect();
        Coupling::with(problem, modes, &self.centers, factor, budget)
    }

    /// Changes the modes of all channels or of one, for as long as that lowers the `worst` inverse margin.
    fn try_other_modes(&mut self, problem: &Problem, mut worst: f64, budget: &mut Budget) -> Spend {
        let mode_count = |channel: usize| problem.modes[channel].len() as u8;
        let singles = (0..problem.len()).map(|channel| channel..channel + 1);
        let mut changes: Vec<(Range<usize>, u8)> = Vec::new();
        for group in std::iter::once(0..problem.len()).chain(singles) {
            let most_modes = group.clone().map(mode_count).max().unwrap_or(0);
            changes.extend((0..most_modes).map(|pick| (group.clone(), pick)));
        }
        let mut untried = changes.len();
        for (group, pick) in changes.iter().cycle() {
            if untried == 0 {
                break;
            }
            untried -= 1;
            let mut picks = self.picks.clone();
            group
                .clone()
                .for_each(|channel| picks[channel] = (*pick).min(mode_count(channel) - 1));
            if picks == self.picks {
                continue;
            }
            let mut psds = self.psds.clone();
            let coupling = Coupling::new(problem, &picks, &self.centers, budget)?;
            coupling.balance(&self.psds, self.tolerance, budget, |better, _| {
                psds.copy_from_slice(better)
            })?;
            let reached = max(coupling.inverse_margins(&psds, budget)?);
            if reached < worst * (1.0 - self.tolerance) {
                self.picks = picks;
                self.psds = psds;
                worst = reached;
                untried = changes.len();
            }
        }
        Ok(())
    }
}
