//! A heuristic that takes time in proportion to the number of interfering pairs.
//!
//! From the widest formats on, it narrows the channels that the plan's width hangs on, cheapest in
//! interference first, and then bisects that sequence for the last step that is still valid. Each
//! round prices interference from the round before.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::packing::{Packing, criticality};
use super::power::Coupling;
use super::problem::{Choice, Problem};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{max, min};

/// The least share of a channel's allowed noise that is expected to be left for its amplifiers.
const LEAST_ROOM: f64 = 0.2;
/// From the third round on, prices vary at random by up to this share, so that rounds differ.
const PRICE_SPREAD: f64 = 0.5;
/// How many knock-on effects a price includes, and over how many rounds it is averaged.
const PRICE_DEPTH: usize = 8;
const PRICE_MEMORY: usize = 8;

pub(super) struct Greedy {
    /// The cross-channel interference over signal that each channel should expect.
    xci: Vec<f64>,
    /// What each channel's bandwidth times squared PSD costs the others.
    price: Vec<f64>,
    rounds: usize,
    /// The solution of the last round.
    pub last: Solution,
}

impl Greedy {
    pub fn new(problem: &Problem, start: Solution) -> Self {
        Self {
            xci: vec![0.0; problem.len()],
            price: vec![0.0; problem.len()],
            rounds: 0,
            last: start,
        }
    }

    /// Learns from the last solution, and replaces it: again and again, in case the budget ends.
    pub fn round(
        &mut self,
        problem: &Problem,
        best_ghz: f64,
        random: &mut Pcg64,
        budget: &mut Budget,
    ) -> Spend {
        self.learn(problem, budget)?;
        let spread = if self.rounds > 2 { PRICE_SPREAD } else { 0.0 };
        let mut costs_of = |channel: usize| {
            let price = self.price[channel] * (1.0 + spread * random.random_range(-1.0..1.0));
            problem.channels[channel]
                .choices
                .iter()
                .map(|choice| price * self.burden(problem, channel, choice))
                .collect()
        };
        let costs: Vec<Vec<f64>> = (0..problem.len()).map(&mut costs_of).collect();
        let steps = narrowing_steps(
            problem,
            &costs,
            if self.rounds > 1 { best_ghz } else { 0.0 },
            budget,
        )?;
        let picks_after = |count: usize, budget: &mut Budget| {
            let mut picks = vec![0; problem.len()];
            steps[..count]
                .iter()
                .for_each(|&(channel, _)| picks[channel] += 1);
            relieve(problem, &costs, &mut picks, budget).map(|()| picks)
        };

        // Only the first step to reach each width is worth a try. The first try aims just below the best plan.
        let mut stops: Vec<(usize, f64)> = Vec::new();
        for (count, &(_, top_ghz)) in steps.iter().enumerate().chain([(steps.len(), &(0, 0.0))]) {
            if stops
                .last()
                .is_none_or(|&(_, last_ghz)| top_ghz < last_ghz * (1.0 - 1e-3))
            {
                stops.push((count, top_ghz));
            }
        }
        let (mut valid, mut invalid) = (0, stops.len());
        let (mut next, mut stride) = (
            stops.partition_point(|&(_, top_ghz)| top_ghz >= best_ghz * (1.0 - 1e-6)),
            1,
        );
        while valid < invalid {
            let index = if self.rounds > 1 && (valid..invalid).contains(&next) {
                next
            } else {
                (valid + invalid) / 2
            };
            match Solution::spread(problem, &picks_after(stops[index].0, budget)?, 0.0, budget)? {
                Some(solution) => (self.last, valid, next) = (solution, index + 1, index + stride),
                None => (invalid, next) = (index, index.wrapping_sub(stride)),
            }
            stride = (3 * stride).min(stops.len());
        }
        // A step that fails may still pay with some guard band.
        if let Some(&(count, _)) = stops.get(invalid) {
            let picks = picks_after(count, budget)?;
            let mut low_ghz = Packing::new(problem, &problem.widths(&picks)).top_ghz;
            let mut top_ghz = best_ghz.min(self.last.top_ghz) / 1.003;
            while top_ghz > low_ghz * 1.002 {
                match Solution::spread(problem, &picks, top_ghz, budget)? {
                    Some(solution) if solution.top_ghz < self.last.top_ghz => self.last = solution,
                    _ => low_ghz = top_ghz,
                }
                top_ghz = (low_ghz * best_ghz.min(self.last.top_ghz)).sqrt();
            }
        }
        Ok(())
    }

    fn learn(&mut self, problem: &Problem, budget: &mut Budget) -> Spend {
        let last = &self.last;
        let coupling = Coupling::new(problem, &last.picks, &last.centers, budget)?;
        let xci = coupling.interference(&last.psds, budget)?;
        let harm = coupling.harm(&last.psds, PRICE_DEPTH, budget)?;
        let total: f64 = harm
            .iter()
            .zip(&last.psds)
            .map(|(harm, psd)| harm * psd * psd)
            .sum();
        // The first solution is far from the limit, so the second replaces what it taught.
        let weight = 1.0 / self.rounds.clamp(1, PRICE_MEMORY) as f64;
        self.rounds += 1;
        for channel in 0..problem.len() {
            let price = harm[channel]
                / total.max(1e-300)
                / problem.choice(channel, &last.picks).bandwidth_ghz;
            self.xci[channel] += weight * (xci[channel] - self.xci[channel]);
            self.price[channel] += weight * (price - self.price[channel]);
        }
        Ok(())
    }

    /// The bandwidth times squared PSD that a channel should need in a format.
    fn burden(&self, problem: &Problem, channel: usize, choice: &Choice) -> f64 {
        let others = choice.need * (self.xci[channel] + problem.terms.transceiver_noise);
        let least_psd = choice.need * problem.channels[channel].ase_uw_ghz;
        let (mut psd, mut taken) = (0.0, 0.0);
        for _ in 0..6 {
            taken = others + choice.need * choice.sci * psd * psd;
            psd = least_psd / (1.0 - taken).max(LEAST_ROOM);
        }
        // Where the expected interference leaves no room, the burden goes on rising steeply.
        let excess = min([
            1e6,
            max([1.0, taken / (1.0 - LEAST_ROOM), psd / problem.terms.max_psd]),
        ]);
        choice.bandwidth_ghz * (psd * excess * excess) * (psd * excess * excess)
    }
}

/// The width saved by a channel's step from `pick` to the next, per cost added; 0 if there is no step.
fn gain(problem: &Problem, costs: &[Vec<f64>], channel: usize, pick: usize) -> f64 {
    let [wide, narrow, ..] = &problem.channels[channel].choices[pick..] else {
        return 0.0;
    };
    (wide.width_ghz - narrow.width_ghz + 1e-3 * wide.width_ghz)
        / (costs[channel][pick + 1] - costs[channel][pick]).max(1e-100)
}

/// The channels to narrow by one format, in turn, each with the plan's width before its batch.
fn narrowing_steps(
    problem: &Problem,
    costs: &[Vec<f64>],
    best_ghz: f64,
    budget: &mut Budget,
) -> Spend<Vec<(usize, f64)>> {
    let mut picks = vec![0; problem.len()];
    let mut widths = problem.widths(&picks);
    let mut gains: Vec<f64> = (0..problem.len())
        .map(|channel| gain(problem, costs, channel, 0))
        .collect();
    let mut steps = Vec::new();
    loop {
        budget.spend(14 * problem.order.len() + 20 * problem.len())?;
        // Far from the best plan, the order of the steps matters little, and they go in larger batches.
        let packing = Packing::new(problem, &widths);
        let top_ghz = packing.top_ghz;
        let haste = if top_ghz > best_ghz * 1.3 { 4.0 } else { 1.0 };
        let critical = criticality(problem, &widths, &packing, haste * top_ghz * 2e-3);
        let mut scored: Vec<(f64, usize)> = (0..problem.len())
            .map(|channel| (gains[channel] * critical[channel], channel))
            .collect();
        scored.retain(|&(score, _)| score > 0.0);
        if scored.is_empty() || top_ghz < best_ghz * 0.85 {
            return Ok(steps);
        }
        scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let batch = (haste * problem.len() as f64 / 40.0).ceil() as usize;
        for &(_, channel) in scored
            .iter()
            .take(batch)
            .filter(|(score, _)| *score > scored[0].0 / haste / 8.0)
        {
            picks[channel] += 1;
            widths[channel] = problem.choice(channel, &picks).width_ghz;
            gains[channel] = gain(problem, costs, channel, picks[channel].into());
            steps.push((channel, top_ghz));
        }
    }
}

/// Undoes the steps that later ones made needless, dearest first, without widening the plan.
fn relieve(problem: &Problem, costs: &[Vec<f64>], picks: &mut [u8], budget: &mut Budget) -> Spend {
    let mut widths = problem.widths(picks);
    let top_ghz = Packing::new(problem, &widths).top_ghz * (1.0 + 1e-12);
    loop {
        budget.spend(200 + 10 * problem.order.len() + 30 * problem.len())?;
        let packing = Packing::new(problem, &widths);
        let wider_ghz = |channel: usize, below_ghz: f64, picks: &[u8]| {
            let width_ghz = problem.channels[channel].choices
                [usize::from(picks[channel].checked_sub(1)?)]
            .width_ghz;
            (below_ghz + width_ghz + packing.above_ghz[channel] <= top_ghz).then_some(width_ghz)
        };
        let last_gain = |channel: usize, picks: &[u8]| {
            gain(problem, costs, channel, usize::from(picks[channel]) - 1)
        };
        let fitting = (0..problem.len())
            .filter(|&channel| wider_ghz(channel, packing.below_ghz[channel], picks).is_some());
        let mut gains: Vec<f64> = fitting.map(|channel| last_gain(channel, picks)).collect();
        if gains.is_empty() {
            return Ok(());
        }
        // One sweep from the bottom up serves the dearest quarter.
        let quarter = gains.len() / 4;
        let threshold = *gains.select_nth_unstable_by(quarter, f64::total_cmp).1;
        let (mut tops, mut order) = (vec![0.0; problem.len()], problem.order.iter().peekable());
        for channel in 0..problem.len() {
            let beneath = std::iter::from_fn(|| order.next_if(|(_, above)| *above == channel));
            let below_ghz = beneath.map(|&(below, _)| tops[below]).fold(0.0, f64::max);
            if let Some(width_ghz) = wider_ghz(channel, below_ghz, picks)
                .filter(|_| last_gain(channel, picks) <= threshold)
            {
                picks[channel] -= 1;
                widths[channel] = width_ghz;
            }
            tops[channel] = below_ghz + widths[channel];
        }
    }
}
