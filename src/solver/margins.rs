//! The paper's benchmark: carriers are fixed, and modes and PSDs minimise the worst inverse margin.

use std::ops::Range;

use super::objective::Totals;
use super::packing::top_edge;
use super::power::{Coupling, PowerControl};
use super::presolve::DROOP_DOMINANCE_LIMIT;
use super::problem::Problem;
use super::solution::Solution;
use super::triage::save_most;
use super::{Callback, LEAST_GAP};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::kernel::xci_factor_of_ratio;
use crate::physics::{Mode, RouteNoise};

/// Margins are worth 0.0004 dB of precision, whatever gap is asked for.
const LOOSEST_TOLERANCE: f64 = 1e-4;
/// The share of its part of the budget that a component gets. The rest verifies the plan.
const SEARCH_SHARE: f64 = 0.8;
/// The share of that for trying other modes, which leaves work for saving channels if it fails.
const OTHER_MODES_SHARE: f64 = 0.3;

/// Reports solutions whose worst inverse margin may be above 1, and bounds on it. Where not all
/// channels can work, the last solution has as many working as it can.
pub(crate) fn balance_margins(
    problem: &Problem,
    centers: &[f64],
    gap: f64,
    callback: &mut dyn Callback,
    budget: &mut Budget,
) -> Spend {
    let mut whole = budget.regardless(|budget| first_guess(problem, centers, budget))?;
    callback.solution(problem, &whole, budget)?;

    let tolerance = (gap / 2.0).clamp(LEAST_GAP, LOOSEST_TOLERANCE);
    let components = problem.components();
    let mut channels_left = problem.len();
    let (mut bound, mut ended) = (0.0_f64, Ok(()));
    for members in &components {
        let of_members = |values: &[f64]| members.iter().map(|&channel| values[channel]).collect();
        let mut search = MarginSearch {
            picks: vec![0; members.len()],
            psds: of_members(&whole.psds),
            centers: of_members(centers),
            bound: 0.0,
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
        bound = bound.max(search.bound);
    }
    if problem.modes[0][0].noise.droop_steps.is_some() {
        bound = bound.min(DROOP_DOMINANCE_LIMIT);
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
    let inverse_margins = coupling.inverse_margins(&psds, budget)?;
    let totals = Totals {
        top_ghz: top_edge(&problem.widths(&picks), centers),
        worst_inverse_margin: max(inverse_margins.iter().copied()),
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
        let mut coupling = Coupling::new(problem, &self.picks, &self.centers, budget)?;
        coupling.balance(&self.psds.clone(), self.tolerance, budget, |psds, bound| {
            self.psds.copy_from_slice(psds);
            if !has_choice {
                self.bound = bound;
            }
        })?;
        let mut ended = Ok(());
        if has_choice {
            let worst = max(coupling.inverse_margins(&self.psds, budget)?);
            self.bound_over_modes(problem, worst, budget)?;
            let could_matter =
                self.bound <= 1.0 && worst > self.bound * (1.0 + 2.0 * self.tolerance);
            if could_matter {
                ended = budget.portion(OTHER_MODES_SHARE, |budget| {
                    self.try_other_modes(problem, worst, budget)
                })?;
                coupling = Coupling::new(problem, &self.picks, &self.centers, budget)?;
            }
        }
        if max(coupling.inverse_margins(&self.psds, budget)?) > 1.0 {
            save_most(&coupling, &mut self.psds, budget)?;
        }
        ended
    }

    /// Raises the bound by an ideal mode for each channel, which is at least as good as any that
    /// could beat `worst`. Its "inverse margin" is its line noise over what it tolerates at `worst`.
    /// Scaling each mode's PSD by how much less it tolerates makes the modes comparable term by term.
    fn bound_over_modes(&mut self, problem: &Problem, worst: f64, budget: &mut Budget) -> Spend {
        let scaled = |modes: &Vec<Mode>| -> Vec<(Mode, f64)> {
            let most = max(modes.iter().map(|mode| mode.tolerable_line_noise(worst)));
            let with_scale = modes
                .iter()
                .map(|mode| (*mode, most / mode.tolerable_line_noise(worst)));
            with_scale
                .filter(|(_, scale)| *scale >= 1.0 && scale.is_finite())
                .collect()
        };
        let scaled: Vec<Vec<(Mode, f64)>> = problem.modes.iter().map(scaled).collect();
        if scaled.iter().any(Vec::is_empty) {
            return Ok(());
        }
        let least = |channel: usize, term: &dyn Fn(&Mode, f64) -> f64| {
            min(scaled[channel]
                .iter()
                .map(|(mode, scale)| term(mode, *scale)))
        };
        let ideal_mode = |channel: usize| Mode {
            required_snr: least(channel, &|mode, _| 1.0 / mode.tolerable_line_noise(worst)),
            symbol_rate_gbd: least(channel, &|mode, scale| scale * mode.symbol_rate_gbd),
            noise: RouteNoise {
                ase_uw_ghz: problem.modes[channel][0].noise.ase_uw_ghz,
                nonlinear: least(channel, &|mode, scale| {
                    scale * scale * scale * mode.noise.nonlinear
                }),
                ..RouteNoise::default()
            },
            ..problem.modes[channel][0]
        };
        let factor = |source: usize, distance_ghz: f64| {
            least(source, &|mode, scale| {
                scale * scale * xci_factor_of_ratio(mode.symbol_rate_gbd / 2.0 / distance_ghz)
            })
        };
        let ideal = Coupling::with(
            problem,
            (0..problem.len()).map(ideal_mode).collect(),
            &self.centers,
            factor,
            budget,
        )?;
        let mut start = self.psds.clone();
        ideal.keep_power_limits(&mut start);
        ideal.balance(&start, self.tolerance, budget, |_, share| {
            // Some channel has at least this share of the line noise that its mode tolerates.
            let reached = |(mode, _): &(Mode, f64)| {
                mode.inverse_margin_with(share * mode.tolerable_line_noise(worst))
            };
            self.bound = min(scaled.iter().flatten().map(reached)).min(worst);
        })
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
            // One power control tells whether the change is worth a bisection.
            let coupling = Coupling::new(problem, &picks, &self.centers, budget)?;
            let mut psds = vec![0.0; problem.len()];
            if coupling.control_power(
                &mut psds,
                worst * (1.0 - self.tolerance),
                self.tolerance,
                budget,
            )? == PowerControl::Converged
            {
                coupling.balance(&psds.clone(), self.tolerance, budget, |better, _| {
                    psds.copy_from_slice(better)
                })?;
                worst = max(coupling.inverse_margins(&psds, budget)?);
                self.picks = picks;
                self.psds = psds;
                untried = changes.len();
            }
        }
        Ok(())
    }
}
