//! Simulated annealing over routes and places, for a low top.
//!
//! The search sets a target height and lifts out the lightpaths that cross it. A move puts one of
//! them back below the target, on any of its routes, and lifts out whatever is in its way. The
//! energy is the weight of the lightpaths that are out. When none is, the target drops again.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::occupancy::{Candidate, Occupancy, Placement, Routable};
use crate::budget::{Budget, Spend};
use crate::math::{is_below_decay, min};

/// The unit of temperature, as a share of the mean weight: an equal swap is easy, and putting one
/// lightpath back at the cost of two is rare.
const TEMPERATURE_UNIT: f64 = 0.25;
/// A cycle cools from this plus 1 to this. It never freezes, since only an energy of 0 counts.
const LEAST_TEMPERATURE: f64 = 0.3;
/// The moves of one cooling cycle, for each lightpath. Starting warm again frees a stuck search.
const CYCLE_MOVES: usize = 20;
/// The moves at one target before the search gives up, for each pair of lightpaths, and their
/// least and most. Conflicts to resolve grow with the pairs.
const PATIENCE_PER_PAIR: usize = 5;
const LEAST_PATIENCE: usize = 500;
const MOST_PATIENCE: usize = 1_000_000;
/// The target drops by a cell, and by one more for each so many of the height, so that fine cells
/// do not make the descent slow.
const HEIGHT_PER_EXTRA_CELL: usize = 400;
/// What a move adds to its lightpath's weight, in temperatures. One that stays out for long gets
/// heavier, until lighter ones make way for it.
const WEIGHT_GROWTH: f64 = 0.5;
/// The cost of each extra cell that a detour takes. It takes that room from everyone else.
const DETOUR_COST: f64 = 0.3;
/// The noise on a place's cost, in temperatures, so that the same cheapest place is not tried forever.
const PLACE_NOISE: f64 = 2.0;

/// When the search has done enough.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// No valid plan has fewer.
    pub floor_cells: usize,
    /// The share of its usual moves that it makes at one target.
    pub patience: f64,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            floor_cells: 0,
            patience: 1.0,
        }
    }
}

/// Writes each lower arrangement to `best`, until the search reaches its floor, stalls or runs
/// out of budget.
pub(super) fn compress(
    occupancy: Occupancy,
    goal: Goal,
    best: &mut Vec<Placement>,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend {
    let count = occupancy.lightpaths.len();
    let least_height = least_height(&occupancy).max(goal.floor_cells);
    let least_area = |lightpath: &Routable| min(lightpath.candidates.iter().map(Candidate::area));
    let areas: Vec<f64> = occupancy.lightpaths.iter().map(least_area).collect();
    let temperature_unit = TEMPERATURE_UNIT * areas.iter().sum::<f64>() / count as f64;
    let usual = (PATIENCE_PER_PAIR * count * count).min(MOST_PATIENCE);
    let patience = ((goal.patience * usual as f64) as usize).max(LEAST_PATIENCE);
    let cycle = CYCLE_MOVES * count;
    let mut annealer = Annealer {
        occupancy,
        random,
        target: 0,
        temperature: 0.0,
        weights: Vec::new(),
        out: Vec::new(),
        weight_steps: Vec::new(),
        last_scan: vec![0; count],
        scans: 0,
    };

    while annealer.occupancy.height() > least_height {
        let height = annealer.occupancy.height();
        annealer.set_target((height - 1 - height / HEIGHT_PER_EXTRA_CELL).max(least_height));
        annealer.weights.clone_from(&areas);
        let mut moves = 0;
        while !annealer.out.is_empty() {
            if moves == patience {
                return Ok(());
            }
            let cooling = 1.0 - (moves % cycle) as f64 / cycle as f64;
            annealer.temperature = temperature_unit * (LEAST_TEMPERATURE + cooling);
            annealer.try_move(budget)?;
            moves += 1;
        }
        best.clone_from(&annealer.occupancy.placements);
    }
    Ok(())
}

/// No arrangement is lower than a pin, or than the lightpaths that cannot avoid a fibre.
fn least_height(occupancy: &Occupancy) -> usize {
    let mut loads = occupancy.blocks.map(|_| 0);
    let mut least = 0;
    for Routable {
        candidates, pinned, ..
    } in occupancy.lightpaths
    {
        let cells = candidates
            .iter()
            .map(|candidate| candidate.cells)
            .min()
            .unwrap_or(0);
        least = least.max(pinned.unwrap_or(0) + cells);
        for fiber in &candidates[0].route {
            if candidates[1..]
                .iter()
                .all(|other| other.route.contains(fiber))
            {
                loads[*fiber] += cells;
            }
        }
    }
    loads.iter().copied().fold(least, usize::max)
}

struct Annealer<'a> {
    occupancy: Occupancy<'a>,
    random: &'a mut Pcg64,
    target: usize,
    temperature: f64,
    weights: Vec<f64>,
    /// The lightpaths that are lifted out.
    out: Vec<usize>,
    /// How the weight in a lightpath's way changes from each bottom cell to the next.
    weight_steps: Vec<f64>,
    /// The number of the last scan that counted each lightpath.
    last_scan: Vec<u64>,
    scans: u64,
}

#[derive(Clone, Copy)]
struct Proposal {
    placement: Placement,
    /// The weight in the way, plus that of any detour.
    cost: f64,
    /// The cost with its noise.
    score: f64,
}

impl Annealer<'_> {
    fn set_target(&mut self, target: usize) {
        self.target = target;
        for lightpath in 0..self.occupancy.lightpaths.len() {
            if self.occupancy.top_of(lightpath) > target {
                self.lift_out(lightpath);
            }
        }
    }

    fn lift_out(&mut self, lightpath: usize) {
        self.occupancy.remove(lightpath);
        self.out.push(lightpath);
    }

    fn try_move(&mut self, budget: &mut Budget) -> Spend {
        let index = self.random.random_range(0..self.out.len() as u32) as usize;
        let lightpath = self.out[index];
        let mut best = None;
        for candidate in 0..self.occupancy.lightpaths[lightpath].candidates.len() {
            budget.spend(self.scan(lightpath, candidate, &mut best))?;
        }
        let Some(Proposal {
            placement, cost, ..
        }) = best
        else {
            return Ok(());
        };
        let increase = cost - self.weights[lightpath];
        if increase <= 0.0 || is_below_decay(self.random.random(), increase / self.temperature) {
            self.out.swap_remove(index);
            self.make_room(lightpath, placement);
            self.occupancy.put(lightpath, placement);
            budget.spend(100 * self.occupancy.taken(lightpath).route.len())?;
        }
        self.weights[lightpath] += WEIGHT_GROWTH * self.temperature;
        Ok(())
    }

    /// Keeps in `best` the place on one candidate with the lowest score. Returns the work done.
    fn scan(&mut self, lightpath: usize, candidate: usize, best: &mut Option<Proposal>) -> usize {
        let routable = &self.occupancy.lightpaths[lightpath];
        let scanned @ Candidate { route, cells, .. } = &routable.candidates[candidate];
        let Some(last) = self.target.checked_sub(*cells) else {
            return 10;
        };
        let steps = &mut self.weight_steps;
        steps.clear();
        steps.resize(self.target + 1, 0.0);
        self.scans += 1;
        let mut work = 50 + self.target;
        for &fiber in route {
            work += 5 * self.occupancy.blocks[fiber].len();
            for block in &self.occupancy.blocks[fiber] {
                if std::mem::replace(&mut self.last_scan[block.lightpath], self.scans) != self.scans
                {
                    steps[(block.bottom + 1).saturating_sub(*cells)] +=
                        self.weights[block.lightpath];
                    steps[block.top] -= self.weights[block.lightpath];
                }
            }
        }

        let detour = DETOUR_COST * (scanned.area() - self.occupancy.taken(lightpath).area());
        let noise = PLACE_NOISE * self.temperature;
        let mut in_way = 0.0;
        for bottom in 0..=last {
            in_way += steps[bottom];
            // Only a place that touches a neighbour, or an end of the band, leaves no sliver.
            let is_flush = bottom == 0
                || bottom == last
                || steps[bottom] < 0.0
                || steps[bottom + 1] > 0.0
                || *cells == 1;
            let is_allowed = routable.pinned.map_or(is_flush, |pinned| pinned == bottom);
            let cost = in_way + detour;
            if is_allowed && best.is_none_or(|best| cost < best.score) {
                let score = cost + noise * self.random.random::<f64>();
                if best.is_none_or(|best| score < best.score) {
                    *best = Some(Proposal {
                        placement: Placement { candidate, bottom },
                        cost,
                        score,
                    });
                }
            }
        }
        work
    }

    /// Lifts out whatever is in the way of `lightpath` at `placement`.
    fn make_room(&mut self, lightpath: usize, placement: Placement) {
        let Candidate { route, cells, .. } =
            &self.occupancy.lightpaths[lightpath].candidates[placement.candidate];
        for &fiber in route {
            let index =
                self.occupancy.blocks[fiber].partition_point(|block| block.top <= placement.bottom);
            while let Some(&block) = self.occupancy.blocks[fiber].get(index)
                && block.bottom < placement.bottom + cells
            {
                self.lift_out(block.lightpath);
            }
        }
    }
}
