//! Simulated annealing over routes and places, for a low top.
//!
//! The search lowers a ceiling and lifts out the items that cross it. A move puts one of them back
//! under the ceiling, on any of its routes, and lifts out whatever is in its way. The energy is the
//! weight of the items that are out. When none is, the ceiling drops again.

use rand::RngExt;
use rand_pcg::Pcg64;

use super::stack::{Place, Stack};
use crate::budget::{Budget, Spend};
use crate::math::exp;

/// Writes each lower arrangement to `best`, until the search stalls or the budget ends.
pub(super) fn compress(
    stack: Stack,
    best: &mut Vec<Place>,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend {
    let (count, floor) = (stack.items.len(), least_height(&stack));
    let area = |item: &super::Item| {
        item.lanes
            .iter()
            .map(|lane| lane.cells * lane.route.len())
            .min()
            .unwrap_or(1) as f64
    };
    let areas: Vec<f64> = stack.items.iter().map(area).collect();
    let warmth = 0.25 * areas.iter().sum::<f64>() / count as f64;
    let mut search = Search {
        stack,
        weights: Vec::new(),
        out: Vec::new(),
        steps: Vec::new(),
        seen: vec![0; count],
        stamp: 0,
    };
    let patience = (5 * count * count).clamp(500, 1_000_000);

    while search.stack.height() > floor {
        let ceiling = (search.stack.height() - 1 - search.stack.height() / 400).max(floor);
        search.lift_above(ceiling);
        search.weights.clone_from(&areas);
        for moves in 0.. {
            if search.out.is_empty() {
                break;
            } else if moves == patience {
                return Ok(());
            }
            // Cools over each cycle, and then starts warm again.
            let cooling = 1.0 - (moves % (20 * count)) as f64 / (20 * count) as f64;
            search.try_move(ceiling, warmth * (0.3 + cooling), random, budget)?;
        }
        best.clone_from(&search.stack.places);
    }
    Ok(())
}

/// No arrangement is lower than a pin, or than the items that cannot avoid a fibre.
fn least_height(stack: &Stack) -> usize {
    let (mut loads, mut least) = (vec![0; stack.blocks.len()], 0);
    for item in stack.items {
        let cells = item.lanes.iter().map(|lane| lane.cells).min().unwrap_or(0);
        least = least.max(item.pinned.unwrap_or(0) + cells);
        let unavoidable = item.lanes[0].route.iter().filter(|fiber| {
            item.lanes[1..]
                .iter()
                .all(|lane| lane.route.contains(fiber))
        });
        unavoidable.for_each(|&fiber| loads[fiber] += cells);
    }
    loads.into_iter().fold(least, usize::max)
}

struct Search<'a> {
    stack: Stack<'a>,
    weights: Vec<f64>,
    out: Vec<usize>,
    /// How the weight in an item's way changes from each bottom cell to the next.
    steps: Vec<f64>,
    /// The stamp of the last scan that counted each item.
    seen: Vec<u64>,
    stamp: u64,
}

impl Search<'_> {
    fn lift_above(&mut self, ceiling: usize) {
        for item in 0..self.stack.items.len() {
            if self.stack.top_of(item) > ceiling {
                self.stack.remove(item);
                self.out.push(item);
            }
        }
    }

    fn try_move(
        &mut self,
        ceiling: usize,
        temperature: f64,
        random: &mut Pcg64,
        budget: &mut Budget,
    ) -> Spend {
        let index = random.random_range(0..self.out.len() as u32) as usize;
        let item = self.out[index];
        let mut best: Option<(f64, f64, Place)> = None;
        for lane in 0..self.stack.items[item].lanes.len() {
            budget.spend(self.scan(item, lane, ceiling, temperature, random, &mut best))?;
        }
        let Some((_, cost, place)) = best else {
            return Ok(());
        };
        let rise = cost - self.weights[item];
        if rise <= 0.0 || random.random::<f64>() < exp(-rise / temperature) {
            self.out.swap_remove(index);
            self.clear(item, place);
            self.stack.put(item, place);
            budget.spend(100 * self.stack.lane(item).route.len())?;
        }
        // An item that stays out for long gets heavier, until lighter ones make way for it.
        self.weights[item] += 0.5 * temperature;
        Ok(())
    }

    /// Finds the places on one lane with little in the way. Keeps in `best` the lowest score, with
    /// its cost and place. Returns the work done.
    fn scan(
        &mut self,
        item: usize,
        lane: usize,
        ceiling: usize,
        temperature: f64,
        random: &mut Pcg64,
        best: &mut Option<(f64, f64, Place)>,
    ) -> usize {
        let entry = &self.stack.items[item];
        let (route, cells) = (&entry.lanes[lane].route, entry.lanes[lane].cells);
        let Some(last) = ceiling.checked_sub(cells) else {
            return 10;
        };
        self.steps.clear();
        self.steps.resize(ceiling + 1, 0.0);
        self.stamp += 1;
        let mut work = 50 + ceiling;
        for &fiber in route {
            work += 5 * self.stack.blocks[fiber].len();
            for block in &self.stack.blocks[fiber] {
                if std::mem::replace(&mut self.seen[block.item], self.stamp) != self.stamp {
                    self.steps[(block.bottom + 1).saturating_sub(cells)] +=
                        self.weights[block.item];
                    self.steps[block.top] -= self.weights[block.item];
                }
            }
        }
        // A detour takes room from everyone else.
        let now = self.stack.lane(item);
        let detour = 0.3 * ((cells * route.len()) as f64 - (now.cells * now.route.len()) as f64);
        let noise = 2.0 * temperature;
        let mut in_way = 0.0;
        for bottom in 0..=last {
            in_way += self.steps[bottom];
            // Only a place that touches a neighbour, or an end of the band, leaves no sliver.
            let is_flush = bottom == 0
                || bottom == last
                || self.steps[bottom] < 0.0
                || self.steps[bottom + 1] > 0.0
                || cells == 1;
            let cost = in_way + detour;
            if entry.pinned.map_or(is_flush, |pinned| pinned == bottom)
                && best.is_none_or(|(score, ..)| cost < score)
            {
                let score = cost + noise * random.random::<f64>();
                if best.is_none_or(|(best_score, ..)| score < best_score) {
                    *best = Some((score, cost, Place { lane, bottom }));
                }
            }
        }
        work
    }

    /// Lifts out whatever is in the way of `item` at `place`.
    fn clear(&mut self, item: usize, place: Place) {
        let lane = &self.stack.items[item].lanes[place.lane];
        for &fiber in &lane.route {
            let index = self.stack.blocks[fiber].partition_point(|block| block.top <= place.bottom);
            while let Some(block) = self.stack.blocks[fiber]
                .get(index)
                .copied()
                .filter(|block| block.bottom < place.bottom + lane.cells)
            {
                self.stack.remove(block.item);
                self.out.push(block.item);
            }
        }
    }
}
