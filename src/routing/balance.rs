//! Simulated annealing over routes, for an even load on the fibres.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::occupancy::{Candidate, Routable};
use crate::budget::{Budget, Spend};
use crate::math::{is_below_decay, max};
use crate::physics::{FiberId, Network, PerFiber};

/// Each lightpath gets this many proposals: enough to try each of its routes some fifty times.
const SWEEPS: usize = 400;
/// The energy is the sum of the loads to the power 2³ = 8. That stands in for the highest load, but
/// also rewards progress on the others.
const SQUARINGS: u32 = 3;
/// The first temperature, in units of what one more lightpath costs on the fullest fibre. It lets a
/// few such moves through, and none by the end.
const START_TEMPERATURE: f64 = 0.3;

/// Changes the candidate that each lightpath has `taken`.
pub(super) fn balance(
    network: &Network,
    lightpaths: &[Routable],
    taken: &mut [usize],
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend {
    let is_movable = |&index: &usize| {
        lightpaths[index].candidates.len() > 1 && lightpaths[index].pinned.is_none()
    };
    let movable: Vec<usize> = (0..lightpaths.len()).filter(is_movable).collect();
    if movable.is_empty() {
        return Ok(());
    }
    let mut loads = Loads {
        cells: network.per_fiber(0.0),
        scale: 1.0,
    };
    for (lightpath, &candidate) in lightpaths.iter().zip(taken.iter()) {
        loads.add(&lightpath.candidates[candidate]);
    }
    let first_cells = lightpaths
        .iter()
        .map(|lightpath| lightpath.candidates[0].cells as f64);
    let mean_cells = first_cells.sum::<f64>() / lightpaths.len() as f64;
    let exponent = f64::from(1 << SQUARINGS);

    for sweep in 0..SWEEPS {
        loads.scale = max(loads.cells.iter().copied());
        let cooling = 1.0 - sweep as f64 / SWEEPS as f64;
        let temperature =
            START_TEMPERATURE * cooling * cooling * exponent * mean_cells / loads.scale;
        for &index in &movable {
            let candidates = &lightpaths[index].candidates;
            let proposal = random.random_range(0..candidates.len() as u32) as usize;
            let (old, new) = (&candidates[taken[index]], &candidates[proposal]);
            budget.spend(40 + 8 * (old.route.len() + new.route.len()))?;
            let increase = loads.remove(old) + loads.add(new);
            if increase <= 0.0 || is_below_decay(random.random(), increase / temperature) {
                taken[index] = proposal;
            } else {
                loads.remove(new);
                loads.add(old);
            }
        }
    }
    Ok(())
}

/// Adding and removing return the change in energy.
struct Loads {
    cells: PerFiber<f64>,
    /// The load whose energy is 1.
    scale: f64,
}

impl Loads {
    fn add(&mut self, candidate: &Candidate) -> f64 {
        self.shift(&candidate.route, candidate.cells as f64)
    }

    fn remove(&mut self, candidate: &Candidate) -> f64 {
        self.shift(&candidate.route, -(candidate.cells as f64))
    }

    fn shift(&mut self, route: &[FiberId], cells: f64) -> f64 {
        let energy = |load: f64| (0..SQUARINGS).fold(load / self.scale, |power, _| power * power);
        let change = |&fiber: &FiberId| {
            let before = energy(self.cells[fiber]);
            self.cells[fiber] += cells;
            energy(self.cells[fiber]) - before
        };
        route.iter().map(change).sum()
    }
}
