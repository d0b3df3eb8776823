//! Chooses what to branch on: the relaxation's prices foretell each side's rise, and the rises seen so far correct them.

use super::problem::Problem;
use super::relaxation::{Domain, Relaxation};
use crate::math::ln;

/// One side of a split of a channel's choices.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    channel: usize,
    is_narrow: bool,
    /// What the parent's prices foretold for this side, up to a factor that the search learns.
    forecast: f64,
}

/// For each channel and side, the rise of the relaxation seen so far, and the rise foretold.
pub(super) struct History {
    rises: Vec<[(f64, f64); 2]>,
    all: (f64, f64),
}

impl History {
    pub fn new(problem: &Problem) -> Self {
        Self {
            rises: vec![[(0.0, 0.0); 2]; problem.len()],
            all: (0.0, 0.0),
        }
    }

    pub fn learn(&mut self, branch: Branch, rise: f64) {
        for (seen, foretold) in [
            &mut self.rises[branch.channel][usize::from(branch.is_narrow)],
            &mut self.all,
        ] {
            *seen += rise.max(0.0);
            *foretold += branch.forecast;
        }
    }

    fn expect(&self, branch: Branch) -> f64 {
        let (seen, foretold) = self.rises[branch.channel][usize::from(branch.is_narrow)];
        let usual = if self.all.0 > 0.0 {
            self.all.0 / self.all.1
        } else {
            1.0
        };
        let prior = branch.forecast + 1e-300;
        branch.forecast * (seen + usual * prior) / (foretold + prior)
    }

    /// Splits one channel's choices into the wider and the narrower, where both sides should rise most.
    pub fn split(
        &self,
        problem: &Problem,
        relaxation: &Relaxation,
        domain: &[u32],
    ) -> Vec<(Domain, Option<Branch>)> {
        let mut best: Option<(f64, u32, [Branch; 2])> = None;
        for (channel, &bits) in domain
            .iter()
            .enumerate()
            .filter(|(_, bits)| !bits.is_power_of_two())
        {
            let (choices, shares) = (
                &problem.channels[channel].choices,
                relaxation.shares(channel),
            );
            let picks = || (0..choices.len()).filter(|pick| bits >> pick & 1 == 1);
            let (total, mut wide_share) = (picks().map(|pick| shares[pick]).sum::<f64>(), 0.0);
            for (wide, narrow) in picks().zip(picks().skip(1)) {
                wide_share += shares[wide] / total.max(1e-300);
                let width_step = relaxation.width_price(channel)
                    * (choices[wide].width_ghz - choices[narrow].width_ghz);
                let need_step = relaxation.need_price(channel)
                    * ln(choices[narrow].need / choices[wide].need).abs();
                let scale = width_step + need_step;
                let branches = [(false, 1.0 - wide_share), (true, wide_share)]
                    .map(|(is_narrow, moved)| (is_narrow, moved.max(1e-9)))
                    .map(|(is_narrow, moved)| Branch {
                        channel,
                        is_narrow,
                        forecast: scale * moved * moved.sqrt(),
                    });
                let score = self.expect(branches[0]) * self.expect(branches[1]);
                if best.is_none_or(|(best_score, ..)| score > best_score) {
                    best = Some((score, (1 << narrow) - 1, branches));
                }
            }
        }
        let Some((_, wide_bits, mut branches)) = best else {
            return vec![(domain.to_vec(), None)];
        };
        // Depth first takes the last child first.
        branches.sort_by(|a, b| self.expect(*b).total_cmp(&self.expect(*a)));
        let child = |branch: Branch| {
            let mut domain = domain.to_vec();
            domain[branch.channel] &= if branch.is_narrow {
                !wide_bits
            } else {
                wide_bits
            };
            (domain, Some(branch))
        };
        branches.map(child).into()
    }
}
