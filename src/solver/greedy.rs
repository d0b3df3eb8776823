//! A heuristic that takes time in proportion to the number of interfering pairs.
//!
//! From the widest modes on, it narrows the channels that the plan's width hangs on, cheapest in
//! interference first, and then bisects that sequence for the last step that is still valid. Each
//! round learns what interference costs from the round before.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::narrowing::Narrowing;
use super::packing::Packing;
use super::power::Coupling;
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::physics::Mode;

/// The least share of a channel's allowed noise that is expected to be left for its amplifiers.
const LEAST_ROOM: f64 = 0.2;
/// Iterations for a mode's expected PSD, which converges quickly since SCI is a small part.
const PSD_ITERATIONS: usize = 6;
/// Keeps the cost of a hopeless mode finite.
const MOST_EXCESS: f64 = 1e6;
/// From the third round on, sensitivities vary at random by up to this share, so that rounds differ.
const SENSITIVITY_SPREAD: f64 = 0.5;
/// How many knock-on effects a sensitivity includes. Later ones barely change its ranking.
const SENSITIVITY_DEPTH: usize = 8;
/// Over how many rounds it is averaged, so that rounds do not swing between two plans.
const MEMORY_ROUNDS: usize = 8;
/// A prefix of the steps is only tried if it is this much narrower than the one before.
const LEAST_NARROWING: f64 = 1e-3;
/// Widths this close to the incumbent's count as no better.
const SAME_WIDTH: f64 = 1e-6;
/// The search gallops away from the incumbent's width, near which the answer usually lies.
const GALLOP: usize = 3;
/// Guard bands are tried from this factor below the incumbent's width, and bisected to within the next.
const GUARD_LEAST_GAIN: f64 = 1.003;
const GUARD_PRECISION: f64 = 1.002;

pub(super) struct Greedy {
    /// The cross-channel interference that each channel should expect.
    xci: Vec<f64>,
    /// What each channel's symbol rate times squared PSD costs the others.
    sensitivity: Vec<f64>,
    rounds: usize,
    /// The solution of the last round.
    pub last: Solution,
}

/// So many of the narrowing steps, and the plan's width after them.
struct Prefix {
    steps: usize,
    top_ghz: f64,
}

impl Greedy {
    pub fn new(problem: &Problem, start: Solution) -> Self {
        Self {
            xci: vec![0.0; problem.len()],
            sensitivity: vec![0.0; problem.len()],
            rounds: 0,
            last: start,
        }
    }

    /// Learns from the last solution, and replaces it: again and again, in case the budget ends.
    pub fn round(
        &mut self,
        problem: &Problem,
        incumbent_ghz: f64,
        random: &mut Pcg64,
        budget: &mut Budget,
    ) -> Spend {
        self.learn(problem, budget)?;
        // The first solution's width says nothing about where good ones lie.
        let aim_ghz = (self.rounds > 1).then_some(incumbent_ghz);
        let narrowing = Narrowing::new(problem, self.mode_costs(problem, random), aim_ghz, budget)?;
        if let Some(picks) = self.bisect(problem, &narrowing, aim_ghz, budget)? {
            self.try_guard_bands(problem, &picks, incumbent_ghz, budget)?;
        }
        Ok(())
    }

    fn learn(&mut self, problem: &Problem, budget: &mut Budget) -> Spend {
        let last = &self.last;
        let coupling = Coupling::new(problem, &last.picks, &last.centers, budget)?;
        let xci = coupling.interference(&last.psds, budget)?;
        let sensitivities = coupling.sensitivities(&last.psds, SENSITIVITY_DEPTH, budget)?;
        let total: f64 = sensitivities
            .iter()
            .zip(&last.psds)
            .map(|(sensitivity, psd)| sensitivity * psd * psd)
            .sum();
        // The first solution is far from the limit, so the second replaces what it taught.
        let weight = 1.0 / self.rounds.clamp(1, MEMORY_ROUNDS) as f64;
        self.rounds += 1;
        for channel in 0..problem.len() {
            let symbol_rate_gbd = problem.mode(channel, &last.picks).symbol_rate_gbd;
            let sensitivity = sensitivities[channel] / total.max(1e-300) / symbol_rate_gbd;
            self.xci[channel] += weight * (xci[channel] - self.xci[channel]);
            self.sensitivity[channel] += weight * (sensitivity - self.sensitivity[channel]);
        }
        Ok(())
    }

    /// What each mode of each channel should cost the others.
    fn mode_costs(&self, problem: &Problem, random: &mut Pcg64) -> Vec<Vec<f64>> {
        let spread = if self.rounds > 2 {
            SENSITIVITY_SPREAD
        } else {
            0.0
        };
        let costs = |(channel, modes): (usize, &Vec<Mode>)| {
            let sensitivity =
                self.sensitivity[channel] * (1.0 + spread * random.random_range(-1.0..1.0));
            let cost = |mode| {
                sensitivity * source_strength(mode, self.xci[channel], problem.rules.max_psd)
            };
            modes.iter().map(cost).collect()
        };
        problem.modes.iter().enumerate().map(costs).collect()
    }

    /// Finds the longest valid prefix of the steps. Returns the picks of the first that fails.
    fn bisect(
        &mut self,
        problem: &Problem,
        narrowing: &Narrowing,
        aim_ghz: Option<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Vec<u8>>> {
        let mut prefixes: Vec<Prefix> = Vec::new();
        for (steps, top_ghz) in narrowing.widths_before_steps().chain([0.0]).enumerate() {
            if top_ghz
                < prefixes
                    .last()
                    .map_or(f64::INFINITY, |last| last.top_ghz * (1.0 - LEAST_NARROWING))
            {
                prefixes.push(Prefix { steps, top_ghz });
            }
        }
        // Those before `valid` work, and those from `invalid` on do not.
        let (mut valid, mut invalid) = (0, prefixes.len());
        let just_below = |aim_ghz: f64| {
            prefixes.partition_point(|prefix| prefix.top_ghz >= aim_ghz * (1.0 - SAME_WIDTH))
        };
        let mut guess = aim_ghz.map(just_below);
        let mut stride = 1;
        while valid < invalid {
            let index = guess
                .filter(|guess| (valid..invalid).contains(guess))
                .unwrap_or((valid + invalid) / 2);
            let picks = narrowing.picks_after(prefixes[index].steps, budget)?;
            let next = if let Some(solution) = Solution::packed(problem, &picks, budget)? {
                self.last = solution;
                valid = index + 1;
                Some(index + stride)
            } else {
                invalid = index;
                index.checked_sub(stride)
            };
            guess = aim_ghz.and(next);
            stride = (GALLOP * stride).min(prefixes.len());
        }
        prefixes
            .get(invalid)
            .map(|prefix| narrowing.picks_after(prefix.steps, budget))
            .transpose()
    }

    /// Modes that fail when packed may still pay with some room between them.
    fn try_guard_bands(
        &mut self,
        problem: &Problem,
        picks: &[u8],
        incumbent_ghz: f64,
        budget: &mut Budget,
    ) -> Spend {
        let mut failing_ghz = Packing::new(problem, &problem.widths(picks)).top_ghz;
        let mut top_ghz = incumbent_ghz.min(self.last.totals.top_ghz) / GUARD_LEAST_GAIN;
        while top_ghz > failing_ghz * GUARD_PRECISION {
            match Solution::spread(problem, picks, top_ghz, budget)? {
                Some(solution) if solution.totals.top_ghz < self.last.totals.top_ghz => {
                    self.last = solution
                }
                _ => failing_ghz = top_ghz,
            }
            top_ghz = (failing_ghz * incumbent_ghz.min(self.last.totals.top_ghz)).sqrt();
        }
        Ok(())
    }
}

/// The symbol rate times squared PSD that a mode should need under `xci`.
fn source_strength(mode: &Mode, xci: f64, max_psd: f64) -> f64 {
    let tolerable = mode.tolerable_line_noise(1.0);
    // `taken` is the share of the allowed noise that is not left for the amplifiers.
    let (mut psd, mut taken) = (0.0, 0.0);
    for _ in 0..PSD_ITERATIONS {
        taken = (xci + mode.noise.at(psd).sci) / tolerable;
        psd = mode.least_psd() / (1.0 - taken).max(LEAST_ROOM);
    }
    // Where the expected interference leaves no room, the strength goes on rising steeply.
    let excess = max([1.0, taken / (1.0 - LEAST_ROOM), psd / max_psd]).min(MOST_EXCESS);
    let inflated_psd = psd * excess * excess;
    mode.symbol_rate_gbd * inflated_psd * inflated_psd
}
