//! The order in which the greedy heuristic narrows channels, one mode at a time.

use super::packing::{Packing, criticality};
use super::problem::Problem;
use crate::budget::{Budget, Spend};
use crate::sort::Sort;

/// A step between modes of equal width counts as saving this share of it, so that it is taken in the end.
const LEAST_SAVING: f64 = 1e-3;
/// Above this multiple of the aim, the order of the steps matters little. Batches are then larger
/// and less choosy, by the factor below.
const FAR_FROM_AIM: f64 = 1.3;
const FAR_COARSENESS: f64 = 4.0;
/// Below this multiple of the aim, no plan is likely to be valid.
const BEYOND_HOPE: f64 = 0.85;
/// A channel's criticality falls by e for each such share of the plan's width that it has to spare.
const CRITICAL_SPARE: f64 = 2e-3;
/// A batch has at most one in so many channels, since criticality is only computed between batches.
const CHANNELS_PER_STEP: f64 = 40.0;
/// It leaves out the channels whose score is less than the best by this factor.
const SCORE_RANGE: f64 = 8.0;
/// One sweep widens the dearest of so many parts of the channels that have room.
const WIDENING_SWEEPS: usize = 4;

pub(super) struct Narrowing<'a> {
    problem: &'a Problem,
    /// What each mode of each channel costs the others.
    costs: Vec<Vec<f64>>,
    steps: Vec<Step>,
}

struct Step {
    channel: usize,
    /// The plan's width before this step's batch; infinite while some window overflows.
    top_ghz: f64,
}

impl<'a> Narrowing<'a> {
    /// The steps from the widest modes to well below `aim_ghz`, or to the narrowest.
    pub fn new(
        problem: &'a Problem,
        costs: Vec<Vec<f64>>,
        aim_ghz: Option<f64>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let aim_ghz = aim_ghz.unwrap_or(0.0);
        let mut narrowing = Self {
            problem,
            costs,
            steps: Vec::new(),
        };
        let mut picks = vec![0; problem.len()];
        let mut widths = problem.widths(&picks);
        let mut gains: Vec<f64> = (0..problem.len())
            .map(|channel| narrowing.gain(channel, 0))
            .collect();
        loop {
            budget.spend(14 * problem.order.len() + 20 * problem.len())?;
            let packing = Packing::new(problem, &widths);
            let top_ghz = if packing.overflows(&widths) {
                f64::INFINITY
            } else {
                packing.top_ghz
            };
            let coarseness = if packing.top_ghz > aim_ghz * FAR_FROM_AIM {
                FAR_COARSENESS
            } else {
                1.0
            };
            let critical = criticality(
                problem,
                &widths,
                &packing,
                coarseness * top_ghz * CRITICAL_SPARE,
            );
            let scores =
                (0..problem.len()).map(|channel| (gains[channel] * critical[channel], channel));
            let mut scored: Vec<(f64, usize)> = scores.filter(|&(score, _)| score > 0.0).collect();
            if scored.is_empty() || top_ghz < aim_ghz * BEYOND_HOPE {
                return Ok(narrowing);
            }
            scored.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let batch = (coarseness * problem.len() as f64 / CHANNELS_PER_STEP).ceil() as usize;
            let least_score = scored[0].0 / coarseness / SCORE_RANGE;
            for &(_, channel) in scored
                .iter()
                .take(batch)
                .filter(|(score, _)| *score > least_score)
            {
                picks[channel] += 1;
                widths[channel] = problem.mode(channel, &picks).occupied_ghz;
                gains[channel] = narrowing.gain(channel, picks[channel].into());
                narrowing.steps.push(Step { channel, top_ghz });
            }
        }
    }

    pub fn widths_before_steps(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.top_ghz)
    }

    /// The picks after `count` steps, without those steps that later ones made needless.
    pub fn picks_after(&self, count: usize, budget: &mut Budget) -> Spend<Vec<u8>> {
        let mut picks = vec![0; self.problem.len()];
        self.steps[..count]
            .iter()
            .for_each(|step| picks[step.channel] += 1);
        self.widen_where_free(&mut picks, budget)?;
        Ok(picks)
    }

    /// The width saved by a channel's step from `pick` to the next, per cost added; 0 if there is no step.
    fn gain(&self, channel: usize, pick: usize) -> f64 {
        let [wide, narrow, ..] = &self.problem.modes[channel][pick..] else {
            return 0.0;
        };
        let saved_ghz = wide.occupied_ghz - narrow.occupied_ghz + LEAST_SAVING * wide.occupied_ghz;
        saved_ghz / (self.costs[channel][pick + 1] - self.costs[channel][pick]).max(1e-100)
    }

    /// Undoes steps, dearest first, without widening the plan.
    fn widen_where_free(&self, picks: &mut [u8], budget: &mut Budget) -> Spend {
        let problem = self.problem;
        let mut widths = problem.widths(picks);
        let top_ghz = Packing::new(problem, &widths).top_ghz * (1.0 + 1e-12);
        loop {
            budget.spend(200 + 10 * problem.order.len() + 30 * problem.len())?;
            let packing = Packing::new(problem, &widths);
            // The gain of a channel's last step, if there is room to undo it.
            let undoable = |channel: usize, pick: u8, below_ghz: f64| {
                let wider = usize::from(pick.checked_sub(1)?);
                let needed_ghz = below_ghz
                    + problem.modes[channel][wider].occupied_ghz
                    + packing.clearance_ghz(channel, top_ghz);
                (needed_ghz <= top_ghz).then(|| self.gain(channel, wider))
            };
            let as_packed =
                |channel: usize| undoable(channel, picks[channel], packing.below_ghz[channel]);
            let mut gains: Vec<f64> = (0..problem.len()).filter_map(as_packed).collect();
            if gains.is_empty() {
                return Ok(());
            }
            let dearest = gains.len() / WIDENING_SWEEPS;
            let threshold = *gains.select_nth_unstable_by(dearest, f64::total_cmp).1;

            let mut tops = vec![0.0; problem.len()];
            let mut order = problem.order.iter().peekable();
            for channel in 0..problem.len() {
                let beneath = std::iter::from_fn(|| order.next_if(|pair| pair.above == channel));
                let below_ghz = beneath
                    .map(|pair| tops[pair.below])
                    .fold(problem.low_ghz(channel), f64::max);
                if undoable(channel, picks[channel], below_ghz)
                    .is_some_and(|gain| gain <= threshold)
                {
                    picks[channel] -= 1;
                    widths[channel] = problem.mode(channel, picks).occupied_ghz;
                }
                tops[channel] = below_ghz + widths[channel];
            }
        }
    }
}
