//! A spectrum's frequency axis, which holds still from one plan to the next.

use gridless::chart::{Reference, Spectrum};
use gridless::compare::Variant;

use crate::model::axis::steady_top_ghz;

/// What an axis lasts for: one opened scenario, against one rival.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Occasion {
    pub opening: u32,
    pub rival: Variant,
    pub is_pinned: bool,
    pub lane_count: usize,
}

#[derive(Clone)]
pub(super) struct Axis {
    since: Occasion,
    top_ghz: f64,
    first_top_ghz: f64,
    /// Of each lane's plan, when the axis was first drawn.
    first_widths_ghz: Vec<f64>,
}

/// Gives `spectrum` an axis that follows on from the `last`. Once that has had to change, each lane
/// shows how wide its plan was at first.
pub(super) fn steady(
    spectrum: &mut Spectrum,
    last: Option<Axis>,
    since: Occasion,
    least_top_ghz: f64,
) -> Axis {
    let needed_ghz = spectrum.snug_top_ghz().max(least_top_ghz);
    let last = last.filter(|last| last.since == since && last.top_ghz > 0.0);
    let mut axis = last.unwrap_or_else(|| Axis {
        since,
        top_ghz: needed_ghz,
        first_top_ghz: needed_ghz,
        first_widths_ghz: spectrum
            .lanes
            .iter()
            .map(|lane| lane.plan.spectrum_ghz)
            .collect(),
    });
    axis.top_ghz = spectrum
        .top_ghz
        .unwrap_or_else(|| steady_top_ghz(axis.top_ghz, needed_ghz));
    spectrum.top_ghz = Some(axis.top_ghz);
    for (lane, &ghz) in spectrum.lanes.iter_mut().zip(&axis.first_widths_ghz) {
        if axis.top_ghz != axis.first_top_ghz && (ghz - lane.plan.spectrum_ghz).abs() > 0.5 {
            lane.reference.get_or_insert_with(|| Reference {
                ghz,
                label: format!("was {ghz:.0}"),
            });
        }
    }
    axis
}
