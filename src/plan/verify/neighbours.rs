//! The rules between channels on one fibre.

use std::collections::BTreeSet;

use super::GHZ_TOLERANCE;
use super::channel::pinned_slot;
use super::fault::{Fault, FaultKind, fault};
use crate::physics::plain::Signal;
use crate::physics::{GridKind, Range, Sharing};
use crate::plan::Channel;
use crate::scenario::{Ordering, Scenario};
use crate::sort::Sort;

/// A channel, and the spectrum that it keeps from others.
type Held<'a> = (&'a Channel, Range);

pub(super) fn neighbour_faults(
    scenario: &Scenario,
    grid: GridKind,
    sharing: &Sharing,
    signals: &[Signal],
    channels: &[Channel],
) -> Vec<Fault> {
    let guard_ghz = scenario.limits.guard_ghz;
    let rising = |users: &[usize], grid: GridKind, only_lit: bool| {
        let chosen = users
            .iter()
            .filter(|&&index| channels[index].lit || !only_lit);
        let held = |&index: &usize| {
            (
                &channels[index],
                grid.held(signals[index].range(), guard_ghz),
            )
        };
        let mut on_fiber: Vec<Held> = chosen.map(held).collect();
        on_fiber.order_by(|a, b| a.1.low_ghz.total_cmp(&b.1.low_ghz));
        on_fiber
    };

    let (mut overlaps, mut misordered) = (BTreeSet::new(), BTreeSet::new());
    for users in sharing.users.iter() {
        let mut on_fiber = rising(users, grid, false);
        // Lit channels need not lie on the grid, so two may touch one slot.
        let with_new = overlapping(&on_fiber)
            .into_iter()
            .filter(|[below, above]| !(below.lit && above.lit));
        for [below, above] in with_new.chain(overlapping(&rising(users, GridKind::Gridless, true)))
        {
            overlaps.insert([
                below.demand.min(above.demand),
                below.demand.max(above.demand),
            ]);
        }
        if scenario.ordering == Ordering::Given {
            // A pin overrides the demand's place in the list.
            on_fiber.retain(|(channel, _)| {
                !channel.lit && pinned_slot(scenario, grid, channel).is_none()
            });
            for pair in on_fiber.windows(2) {
                let (below, above) = (pair[0].0.demand, pair[1].0.demand);
                misordered.extend((below > above).then_some([above, below]));
            }
        }
    }
    let overlap = if guard_ghz > 0.0 {
        "overlap, or lack the guard band between them"
    } else {
        "overlap"
    };
    let overlaps = overlaps
        .iter()
        .map(|pair| fault(FaultKind::Overlap, pair, overlap));
    let misordered = misordered
        .iter()
        .map(|pair| fault(FaultKind::Order, pair, "break the given order"));
    overlaps.chain(misordered).collect()
}

/// Comparing each channel with the one that reaches highest finds every channel that overlaps.
fn overlapping<'a>(rising: &[Held<'a>]) -> Vec<[&'a Channel; 2]> {
    let mut pairs = Vec::new();
    let mut highest: Option<Held> = None;
    for &(channel, range) in rising {
        let below = highest.filter(|(_, below)| below.high_ghz > range.low_ghz + GHZ_TOLERANCE);
        pairs.extend(below.map(|(below, _)| [below, channel]));
        highest = highest
            .filter(|(_, below)| below.high_ghz > range.high_ghz)
            .or(Some((channel, range)));
    }
    pairs
}
