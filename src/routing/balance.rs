//! Simulated annealing over routes, for an even load on the fibres.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::stack::{Item, Lane};
use crate::budget::{Budget, Spend};
use crate::math::exp;

const SWEEPS: usize = 400;

/// Moves items between their `lanes` to lower a high power of the loads, which stands in for the
/// highest load but also rewards progress on the others.
pub(super) fn balance(
    items: &[Item],
    fiber_count: usize,
    lanes: &mut [usize],
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend {
    let movable: Vec<usize> = (0..items.len())
        .filter(|&item| items[item].lanes.len() > 1 && items[item].pinned.is_none())
        .collect();
    let mut loads = vec![0.0; fiber_count];
    for (item, &lane) in items.iter().zip(lanes.iter()) {
        shift(&mut loads, &item.lanes[lane], 1.0, 1.0);
    }
    let mean_cells = items
        .iter()
        .map(|item| item.lanes[0].cells as f64)
        .sum::<f64>()
        / items.len() as f64;

    for sweep in 0..if movable.is_empty() { 0 } else { SWEEPS } {
        let highest = crate::math::max(loads.iter().copied());
        // In units of what one more channel costs on the fullest fibre.
        let cooling = 1.0 - sweep as f64 / SWEEPS as f64;
        let temperature = 0.3 * cooling * cooling * 8.0 * mean_cells / highest;
        for &item in &movable {
            let options = &items[item].lanes;
            let other = random.random_range(0..options.len() as u32) as usize;
            let (old, new) = (&options[lanes[item]], &options[other]);
            budget.spend(40 + 8 * (old.route.len() + new.route.len()))?;
            let rise = shift(&mut loads, old, -1.0, highest) + shift(&mut loads, new, 1.0, highest);
            if rise <= 0.0 || random.random::<f64>() < exp(-rise / temperature) {
                lanes[item] = other;
            } else {
                shift(&mut loads, new, -1.0, highest);
                shift(&mut loads, old, 1.0, highest);
            }
        }
    }
    Ok(())
}

/// Adds `sign` times a lane to the loads. Returns the change in the sum of (load / `scale`)⁸.
fn shift(loads: &mut [f64], lane: &Lane, sign: f64, scale: f64) -> f64 {
    let energy = |load: f64| (0..3).fold(load / scale, |power, _| power * power);
    let change = |&fiber: &usize| {
        let before = energy(loads[fiber]);
        loads[fiber] += sign * lane.cells as f64;
        energy(loads[fiber]) - before
    };
    lane.route.iter().map(change).sum()
}
