//! Chooses what to branch on. The relaxation's duals predict each side's gain in bound, and
//! pseudocosts correct them by the gains seen so far.

use super::domain::{Domain, PickSet, open_channels};
use super::problem::Problem;
use super::relaxation::Relaxation;
use crate::math::ln;
use crate::sort::Sort;

/// A side that moves less weight counts as moving this, so that the other still decides the score.
const LEAST_MOVED_WEIGHT: f64 = 1e-9;
/// A side's own record counts once it covers so many branches like the one at hand. Single gains are noisy.
const PRIOR_BRANCHES: f64 = 10.0;
/// A side counts as gaining at most this multiple of the other. A split that leaves one side as it
/// was is no progress, however dear the other looks.
const MOST_IMBALANCE: f64 = 1e5;
/// Keeps a divisor above 0.
const TINY: f64 = 1e-300;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Wide,
    Narrow,
}

/// One side of a split of a channel's modes.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    channel: usize,
    side: Side,
    /// What the parent's duals predict, up to a factor that the search learns.
    predicted_gain: f64,
}

/// Sums over the branches that were solved.
#[derive(Clone, Copy, Default)]
struct Gains {
    seen: f64,
    predicted: f64,
}

pub(super) struct Pseudocosts {
    /// For each channel and side.
    gains: Vec<[Gains; 2]>,
    overall: Gains,
}

/// A way to split a node.
struct ModeSplit {
    score: f64,
    first_narrow_pick: usize,
    branches: [Branch; 2],
}

impl Pseudocosts {
    pub fn new(problem: &Problem) -> Self {
        Self {
            gains: vec![Default::default(); problem.len()],
            overall: Gains::default(),
        }
    }

    pub fn observe(&mut self, branch: Branch, gain: f64) {
        for gains in [
            &mut self.gains[branch.channel][branch.side as usize],
            &mut self.overall,
        ] {
            gains.seen += gain.max(0.0);
            gains.predicted += branch.predicted_gain;
        }
    }

    /// The prediction times its own side's record, with the overall record as a prior.
    fn expected_gain(&self, branch: Branch) -> f64 {
        let own = self.gains[branch.channel][branch.side as usize];
        let usual = if self.overall.seen > 0.0 {
            self.overall.seen / self.overall.predicted
        } else {
            1.0
        };
        let prior = PRIOR_BRANCHES * branch.predicted_gain + TINY;
        branch.predicted_gain * (own.seen + usual * prior) / (own.predicted + prior)
    }

    /// The split whose sides' expected gains promise the smallest tree.
    fn best_split(
        &self,
        problem: &Problem,
        relaxation: &Relaxation,
        domain: &[PickSet],
    ) -> Option<ModeSplit> {
        let mut best: Option<ModeSplit> = None;
        for (channel, picks) in open_channels(domain) {
            let (modes, weights) = (&problem.modes[channel], relaxation.weights(channel));
            let total: f64 = picks.iter().map(|pick| weights[pick]).sum();
            let mut wide_weight = 0.0;
            for (wide, narrow) in picks.iter().zip(picks.iter().skip(1)) {
                wide_weight += weights[wide] / total.max(TINY);
                let width_step_ghz = modes[wide].occupied_ghz - modes[narrow].occupied_ghz;
                let log_snr_step = ln(modes[narrow].required_snr / modes[wide].required_snr).abs();
                let scale = relaxation.width_dual(channel) * width_step_ghz
                    + relaxation.snr_dual(channel) * log_snr_step;
                // The relaxation is smooth, so the gain is quadratic in the weight that must move.
                let branch = |side: Side, moved: f64| {
                    let moved = moved.max(LEAST_MOVED_WEIGHT);
                    Branch {
                        channel,
                        side,
                        predicted_gain: scale * moved * moved,
                    }
                };
                let branches = [
                    branch(Side::Wide, 1.0 - wide_weight),
                    branch(Side::Narrow, wide_weight),
                ];
                let score = gain_per_doubling(branches.map(|branch| self.expected_gain(branch)));
                if best.as_ref().is_none_or(|best| score > best.score) {
                    best = Some(ModeSplit {
                        score,
                        first_narrow_pick: narrow,
                        branches,
                    });
                }
            }
        }
        best
    }

    /// The children of a node: one channel's modes split into the wider and the narrower.
    pub fn children(
        &self,
        problem: &Problem,
        relaxation: &Relaxation,
        domain: &[PickSet],
    ) -> Vec<(Domain, Option<Branch>)> {
        let Some(mut split) = self.best_split(problem, relaxation, domain) else {
            return vec![(domain.to_vec(), None)];
        };
        // Depth first takes the last child first.
        split
            .branches
            .order_by(|a, b| self.expected_gain(*b).total_cmp(&self.expected_gain(*a)));
        let child = |branch: Branch| {
            let mut domain = domain.to_vec();
            let (wide, narrow) = domain[branch.channel].split_at(split.first_narrow_pick);
            domain[branch.channel] = if branch.side == Side::Wide {
                wide
            } else {
                narrow
            };
            (domain, Some(branch))
        };
        split.branches.map(child).into()
    }
}

/// How far the bound rises while a tree of such splits doubles: about the logarithmic mean of the gains.
///
/// The exact figure is ln 2 / x, with e^(−xl) + e^(−xr) = 1 (Le Bodic and Nemhauser, "An abstract
/// model for branching and its application to mixed integer programming", 2017). It ranks a lopsided
/// split far higher than the usual product does, since the dear side's subtree stays small.
fn gain_per_doubling([first, second]: [f64; 2]) -> f64 {
    let low = first.min(second);
    let high = first.max(second).min(MOST_IMBALANCE * low);
    if high > low * (1.0 + 1e-9) {
        (high - low) / ln(high / low)
    } else {
        low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The nodes of a tree that always splits with `gains`, until every leaf has gained `target`.
    fn nodes(gains: [usize; 2], target: usize) -> f64 {
        let mut counts = vec![1.0];
        for gain in 1..=target {
            counts.push(
                1.0 + gains
                    .iter()
                    .map(|side| counts[gain.saturating_sub(*side)])
                    .sum::<f64>(),
            );
        }
        counts[target]
    }

    #[test]
    fn a_splits_score_is_what_its_tree_gains_by_doubling() {
        for gains in [[5, 5], [4, 7], [30, 3], [1, 100]] {
            let doublings = (nodes(gains, 4000) / nodes(gains, 2000)).log2();
            let score = gain_per_doubling(gains.map(|gain| gain as f64));
            assert!((score * doublings / 2000.0 - 1.0).abs() < 0.06, "{gains:?}");
        }
        assert_eq!(gain_per_doubling([0.0, 3.0]), 0.0);
    }
}
