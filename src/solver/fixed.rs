//! The paper's benchmark: carriers are fixed, and formats and PSDs minimise the worst strain.

use std::ops::Range;

use super::packing::top_edge;
use super::power::Coupling;
use super::problem::{Choice, Problem, xci_of_ratio};
use super::solution::Solution;
use super::{LEAST_GAP, Listener};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};

/// Margins are worth 0.0004 dB of precision, whatever gap is asked for.
const LOOSEST_TOLERANCE: f64 = 1e-4;

/// Reports solutions whose worst strain may be above 1, and bounds on the worst strain.
pub(crate) fn balance_margins(
    problem: &Problem,
    centers: &[f64],
    gap: f64,
    listener: &mut dyn Listener,
    budget: &mut Budget,
) -> Spend {
    // Choices of equal width are sorted by need, and in most tables the first dominates the rest.
    let picks = vec![0; problem.len()];
    let coupling = Coupling::new(problem, &picks, centers, budget)?;
    let psds = coupling.local_psds(budget)?;
    let worst_strain = max(coupling.strains(&psds, budget)?);
    drop(coupling);
    let top_ghz = top_edge(&problem.widths(&picks), centers);
    let mut whole = Solution {
        picks,
        centers: centers.to_vec(),
        psds,
        top_ghz,
        worst_strain,
        own_cost: 0.0,
    };
    listener.solution(problem, &whole, budget)?;

    let tolerance = (gap / 2.0).clamp(LEAST_GAP, LOOSEST_TOLERANCE);
    let (components, mut bound, mut ended) = (problem.components(), 0.0, Ok(()));
    for (index, members) in components.iter().enumerate() {
        let share =
            members.len() as f64 / components[index..].iter().map(Vec::len).sum::<usize>() as f64;
        let of_members = |values: &[f64]| -> Vec<f64> {
            members.iter().map(|&channel| values[channel]).collect()
        };
        let mut part = Part {
            picks: vec![0; members.len()],
            psds: of_members(&whole.psds),
            centers: of_members(centers),
            bound,
            tolerance,
        };
        let search = |budget: &mut Budget| match components.len() {
            1 => part.search(problem, budget),
            _ => part.search(&problem.restrict(members, budget)?, budget),
        };
        ended = ended.and(budget.portion(0.8 * share, search)?);
        for (local, &channel) in members.iter().enumerate() {
            (whole.picks[channel], whole.psds[channel]) = (part.picks[local], part.psds[local]);
        }
        bound = part.bound;
    }
    listener.bound(bound, budget)?;
    listener.solution(problem, &whole, budget)?;
    ended
}

/// The best formats and PSDs so far for channels that share fibres.
struct Part {
    picks: Vec<u8>,
    psds: Vec<f64>,
    centers: Vec<f64>,
    bound: f64,
    tolerance: f64,
}

impl Part {
    fn search(&mut self, problem: &Problem, budget: &mut Budget) -> Spend {
        let has_choice = problem
            .channels
            .iter()
            .any(|channel| channel.choices.len() > 1);
        let coupling = Coupling::new(problem, &self.picks, &self.centers, budget)?;
        coupling.balance(&self.psds.clone(), self.tolerance, budget, |psds, bound| {
            self.psds.copy_from_slice(psds);
            self.bound = if has_choice {
                self.bound
            } else {
                self.bound.max(bound)
            };
        })?;
        if has_choice {
            let ideal = self.ideal(problem, budget)?;
            ideal.balance(&self.psds, self.tolerance, budget, |_, bound| {
                self.bound = self.bound.max(bound)
            })?;
            self.try_other_formats(problem, max(coupling.strains(&self.psds, budget)?), budget)?;
        }
        Ok(())
    }

    /// A format for each channel that is at least as good as any it may take. Scaling each format's
    /// PSD by its need over the lowest need makes the formats comparable term by term.
    fn ideal<'a>(&self, problem: &'a Problem, budget: &mut Budget) -> Spend<Coupling<'a>> {
        let least = |channel: usize, term: &dyn Fn(&Choice, f64) -> f64| {
            let choices = &problem.channels[channel].choices;
            min(choices
                .iter()
                .map(|choice| term(choice, choice.need / choices[0].need)))
        };
        let need = problem
            .channels
            .iter()
            .map(|channel| channel.choices[0].need)
            .collect();
        let sci = (0..problem.len())
            .map(|channel| least(channel, &|choice, ratio| ratio * ratio * ratio * choice.sci))
            .collect();
        let factor = |source: usize, distance_ghz: f64| {
            least(source, &|choice, ratio| {
                ratio * ratio * xci_of_ratio(choice.bandwidth_ghz / 2.0 / distance_ghz)
            })
        };
        Coupling::with(problem, need, sci, &self.centers, factor, budget)
    }

    /// Changes the formats of all channels or of one, for as long as that lowers the worst strain.
    fn try_other_formats(
        &mut self,
        problem: &Problem,
        mut worst: f64,
        budget: &mut Budget,
    ) -> Spend {
        let count = |channel: usize| problem.channels[channel].choices.len() as u8;
        let groups = std::iter::once(0..problem.len())
            .chain((0..problem.len()).map(|channel| channel..channel + 1));
        let picks_of = |group: Range<usize>| {
            (0..group.clone().map(count).max().unwrap_or(0)).map(move |pick| (group.clone(), pick))
        };
        let moves: Vec<(Range<usize>, u8)> = groups.flat_map(picks_of).collect();
        let mut untried = moves.len();
        for (group, pick) in moves.iter().cycle() {
            if untried == 0 {
                break;
            }
            untried -= 1;
            let (mut picks, mut psds) = (self.picks.clone(), self.psds.clone());
            group
                .clone()
                .for_each(|channel| picks[channel] = (*pick).min(count(channel) - 1));
            if picks != self.picks {
                let coupling = Coupling::new(problem, &picks, &self.centers, budget)?;
                coupling.balance(&self.psds, self.tolerance, budget, |better, _| {
                    psds.copy_from_slice(better)
                })?;
                let strain = max(coupling.strains(&psds, budget)?);
                if strain < worst * (1.0 - self.tolerance) {
                    (self.picks, self.psds, worst, untried) = (picks, psds, strain, moves.len());
                }
            }
        }
        Ok(())
    }
}
