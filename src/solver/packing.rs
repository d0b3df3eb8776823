//! Where channels can lie, given their widths and order: longest paths through the non-overlap
//! constraints. Widths are occupied widths.

use super::problem::{Precedence, Problem};
use super::window::TOLERANCE_GHZ;
use crate::math::{exp, max};

/// Chains within this share of the mean width of each other count as about equally long.
const SOFTNESS: f64 = 1.0 / 8.0;
/// With these, a parabola stands in for ln(1 + exp(−x)): its value at 0, and one over where it ends.
const SOFT_MAX_LIFT: f64 = 0.7;
const SOFT_MAX_DECAY: f64 = 0.35;
/// Past so many scales of spare room, a channel's criticality is under 0.001 and taken as 0.
const MOST_SPARE: f64 = 7.0;
/// The weight of the exact longest chains beside the soft ones, which may miss a lone long chain.
const EXACT_WEIGHT: f64 = 0.1;

/// The room that channels of given widths need below and above each one.
pub(super) struct Packing {
    pub below_ghz: Vec<f64>,
    pub above_ghz: Vec<f64>,
    /// The highest top edge that the windows allow each channel; empty without windows.
    ceilings_ghz: Vec<f64>,
    /// The least width of the whole plan.
    pub top_ghz: f64,
}

impl Packing {
    pub fn new(problem: &Problem, widths: &[f64]) -> Self {
        let (below_ghz, above_ghz) = sweep(problem, widths, larger);
        let top_ghz = max(below_ghz
            .iter()
            .zip(widths)
            .map(|(below, width)| below + width))
        .max(0.0);
        let mut ceilings_ghz: Vec<f64> = problem
            .windows
            .iter()
            .map(|window| window.range.high_ghz)
            .collect();
        if !ceilings_ghz.is_empty() {
            for &Precedence { below, above } in problem.order.iter().rev() {
                ceilings_ghz[below] = ceilings_ghz[below].min(ceilings_ghz[above] - widths[above]);
            }
        }
        Self {
            below_ghz,
            above_ghz,
            ceilings_ghz,
            top_ghz,
        }
    }

    /// What must stay between a channel and `top_ghz`, for other channels or for a window.
    pub fn clearance_ghz(&self, channel: usize, top_ghz: f64) -> f64 {
        let above_ghz = self.above_ghz[channel];
        self.ceilings_ghz
            .get(channel)
            .map_or(above_ghz, |ceiling_ghz| {
                above_ghz.max(top_ghz - ceiling_ghz)
            })
    }

    /// The channels of the chains that are too long for their windows.
    pub fn overflowing(&self, widths: &[f64]) -> impl Iterator<Item = usize> {
        (0..self.ceilings_ghz.len()).filter(move |&channel| {
            self.below_ghz[channel] + widths[channel] > self.ceilings_ghz[channel] + TOLERANCE_GHZ
        })
    }

    pub fn overflows(&self, widths: &[f64]) -> bool {
        self.overflowing(widths).next().is_some()
    }

    /// Carriers that fit below `top_ghz`, with the spare room spread between the channels.
    pub fn spread(&self, widths: &[f64], top_ghz: f64) -> Vec<f64> {
        // The share of a channel's longest chain that lies below it rises along every chain, and
        // so mixing the lowest and the highest position by that share keeps the order.
        let center = |(channel, width): (usize, &f64)| {
            let (below, above) = (self.below_ghz[channel], self.above_ghz[channel]);
            let share = if below + above > 0.0 {
                below / (below + above)
            } else {
                0.0
            };
            below
                + share * (top_ghz - below - width - self.clearance_ghz(channel, top_ghz))
                + width / 2.0
        };
        widths.iter().enumerate().map(center).collect()
    }

    /// Moves each carrier the least distance that fits all below `top_ghz`.
    pub fn clamp(&self, widths: &[f64], top_ghz: f64, centers: &mut [f64]) {
        for (channel, center) in centers.iter_mut().enumerate() {
            let half = widths[channel] / 2.0;
            *center = center
                .min(top_ghz - self.clearance_ghz(channel, top_ghz) - half)
                .max(self.below_ghz[channel] + half);
        }
    }
}

/// Raises carriers until each channel has `spare` of its width free below it. Returns the top edge.
pub(super) fn separate(problem: &Problem, widths: &[f64], spare: f64, centers: &mut [f64]) -> f64 {
    for (channel, (center, width)) in centers.iter_mut().zip(widths).enumerate() {
        *center = center.max(problem.low_ghz(channel) + (0.5 + spare) * width);
    }
    for &Precedence { below, above } in &problem.order {
        centers[above] = centers[above]
            .max(centers[below] + widths[below] / 2.0 + (0.5 + spare) * widths[above]);
    }
    top_edge(widths, centers)
}

pub(super) fn top_edge(widths: &[f64], centers: &[f64]) -> f64 {
    max(centers
        .iter()
        .zip(widths)
        .map(|(center, width)| center + width / 2.0))
}

/// How much the plan's width hangs on each channel, from 0 to about 1. It falls by a factor of e for
/// each `scale_ghz` that the channel has to spare, and is higher where many long chains pass.
pub(super) fn criticality(
    problem: &Problem,
    widths: &[f64],
    packing: &Packing,
    scale_ghz: f64,
) -> Vec<f64> {
    if packing.overflows(widths) {
        let mut critical = vec![0.0; widths.len()];
        packing
            .overflowing(widths)
            .for_each(|channel| critical[channel] = 1.0);
        return critical;
    }
    // Chains of similar length add up to a slightly longer one, as in a log-sum-exp. The true
    // one would take most of the heuristic's time.
    let softness_ghz = widths.iter().sum::<f64>() / widths.len() as f64 * SOFTNESS;
    let (decay, lift) = (SOFT_MAX_DECAY / softness_ghz, SOFT_MAX_LIFT * softness_ghz);
    let soft_max = |a: f64, b: f64| {
        let closeness = larger(1.0 - (a - b).abs() * decay, 0.0);
        larger(a, b) + lift * closeness * closeness
    };
    let (below, above) = sweep(problem, widths, soft_max);
    let longest = max(below.iter().zip(widths).map(|(below, width)| below + width));
    let fade = |spare_ghz: f64| {
        let spare = spare_ghz / scale_ghz.max(softness_ghz);
        if spare < MOST_SPARE { exp(-spare) } else { 0.0 }
    };
    let of_channel = |i: usize| {
        let spare_ghz = packing.top_ghz - packing.below_ghz[i] - widths[i] - packing.above_ghz[i];
        fade(longest - below[i] - widths[i] - above[i]) + EXACT_WEIGHT * fade(spare_ghz)
    };
    (0..widths.len()).map(of_channel).collect()
}

/// Faster than `f64::max`, which must look out for NaN.
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// For each channel, the `join` of the lengths of all chains below it, and of all above it.
fn sweep(
    problem: &Problem,
    widths: &[f64],
    join: impl Fn(f64, f64) -> f64,
) -> (Vec<f64>, Vec<f64>) {
    let (mut below_ghz, mut above_ghz) = (vec![0.0; widths.len()], vec![0.0; widths.len()]);
    for (below_ghz, window) in below_ghz.iter_mut().zip(&problem.windows) {
        *below_ghz = window.range.low_ghz;
    }
    for &Precedence { below, above } in &problem.order {
        below_ghz[above] = join(below_ghz[above], below_ghz[below] + widths[below]);
    }
    for &Precedence { below, above } in problem.order.iter().rev() {
        above_ghz[below] = join(above_ghz[below], above_ghz[above] + widths[above]);
    }
    (below_ghz, above_ghz)
}
