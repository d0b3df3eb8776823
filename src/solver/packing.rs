//! Where channels can lie, given their widths and order: longest paths through eq. 9.

use super::problem::Problem;
use crate::math::{exp, ln, max};

/// The room that channels of given widths need below and above each one.
pub(super) struct Packing {
    pub below_ghz: Vec<f64>,
    pub above_ghz: Vec<f64>,
    /// The least width of the whole plan.
    pub top_ghz: f64,
}

impl Packing {
    pub fn new(problem: &Problem, widths: &[f64]) -> Self {
        let (below_ghz, above_ghz) = sweep(problem, widths, f64::max);
        let top_ghz = max(below_ghz.iter().zip(widths).map(|(below, width)| below + width)).max(0.0);
        Self { below_ghz, above_ghz, top_ghz }
    }

    /// Carriers that fit below `top_ghz`, with the spare room spread between the channels.
    pub fn spread(&self, widths: &[f64], top_ghz: f64) -> Vec<f64> {
        // The share of a channel's longest chain that lies below it rises along every chain, and
        // so mixing the lowest and the highest position by that share keeps the order.
        let center = |((below, above), width): ((&f64, &f64), &f64)| {
            let share = if below + above > 0.0 { below / (below + above) } else { 0.0 };
            below + share * (top_ghz - below - width - above) + width / 2.0
        };
        self.below_ghz.iter().zip(&self.above_ghz).zip(widths).map(center).collect()
    }

    /// Moves each carrier the least distance that fits all below `top_ghz`.
    pub fn clamp(&self, widths: &[f64], top_ghz: f64, centers: &mut [f64]) {
        for (channel, center) in centers.iter_mut().enumerate() {
            let half = widths[channel] / 2.0;
            *center = center.min(top_ghz - self.above_ghz[channel] - half).max(self.below_ghz[channel] + half);
        }
    }
}

/// Raises carriers until each channel has `gap` of its width free below it. Returns the top edge.
pub(super) fn separate(problem: &Problem, widths: &[f64], gap: f64, centers: &mut [f64]) -> f64 {
    for (center, width) in centers.iter_mut().zip(widths) {
        *center = center.max((0.5 + gap) * width);
    }
    for &(below, above) in &problem.order {
        centers[above] = centers[above].max(centers[below] + widths[below] / 2.0 + (0.5 + gap) * widths[above]);
    }
    top_edge(widths, centers)
}

pub(super) fn top_edge(widths: &[f64], centers: &[f64]) -> f64 {
    max(centers.iter().zip(widths).map(|(center, width)| center + width / 2.0))
}

/// How much the plan's width hangs on each channel, from 0 to 1: the share of the chains through
/// it, where a chain that is `softness_ghz` shorter counts e times less.
pub(super) fn criticality(problem: &Problem, widths: &[f64], softness_ghz: f64) -> Vec<f64> {
    let soft_max = |a: f64, b: f64| {
        let apart = (a - b).abs() / softness_ghz;
        a.max(b) + if apart > 12.0 { 0.0 } else { softness_ghz * ln(1.0 + exp(-apart)) }
    };
    let (below, above) = sweep(problem, widths, soft_max);
    let through: Vec<f64> =
        (0..widths.len()).map(|channel| below[channel] + widths[channel] + above[channel]).collect();
    let longest = max(through.iter().copied());
    through.iter().map(|length| exp((length - longest) / softness_ghz)).collect()
}

fn sweep(problem: &Problem, widths: &[f64], join: impl Fn(f64, f64) -> f64) -> (Vec<f64>, Vec<f64>) {
    let (mut below_ghz, mut above_ghz) = (vec![0.0; widths.len()], vec![0.0; widths.len()]);
    let extend = |room: f64, more: f64| if room == 0.0 { more } else { join(room, more) };
    for &(below, above) in &problem.order {
        below_ghz[above] = extend(below_ghz[above], below_ghz[below] + widths[below]);
    }
    for &(below, above) in problem.order.iter().rev() {
        above_ghz[below] = extend(above_ghz[below], above_ghz[above] + widths[above]);
    }
    (below_ghz, above_ghz)
}
