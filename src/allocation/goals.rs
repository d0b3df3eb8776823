//! What the annealer is run for: more traffic, a lower top, or a lower cost. Each writes what it
//! finds to `best`, in case the budget ends.

use rand::RngExt;

use super::spectrum::TOUCHING_GHZ;
use super::{AllocationSearch, Candidate, Choices};
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// The moves of one search: so many however few the demands, and more for each and for each pair.
const LEAST_MOVES: f64 = 3000.0;
const MOVES_PER_DEMAND: f64 = 100.0;
const MOVES_PER_PAIR: f64 = 10.0;

/// Where each demand weighs its rate, the search cools between these shares of the mean rate.
const HOT: f64 = 0.2;
const COLD: f64 = 0.03;
/// Cost then counts with this share. More would keep dear demands out of room that is spare.
const TRAFFIC_COST_SHARE: f64 = 0.25;
/// This share of its moves go to any demand, and not to one that is out, to find them cheaper routes.
const RELOCATIONS: f64 = 0.5;
/// The moves between looks at the clock.
const COOLING_MOVES: usize = 16;

/// Where every demand must be placed, the temperature is this share of their mean cost, and a
/// demand's base weight exceeds its cost by the next share of that mean, so evicting it always has a price.
const PLACING_TEMPERATURE: f64 = 0.12;
const BASE_WEIGHT: f64 = 0.25;
/// What a move adds to its demand's weight, in temperatures. One that stays out for long gets
/// heavier, until lighter ones make way for it.
const WEIGHT_GROWTH: f64 = 0.3;
/// After a move for each demand, weights lose this share of what they have gained. Else they would
/// soon outgrow the costs, and dear configurations would spread unchecked.
const WEIGHT_DECAY: f64 = 0.05;
/// No configuration counts for more than twice its demand's cheapest, and so many mean costs.
const MOST_EXTRA_COST: f64 = 1.5;
/// The moves for each demand of the scenario that one newcomer gets. Then another has its turn.
const NEWCOMER_SWEEPS: usize = 100;
/// Newcomers go by their cost per Gb/s, raised at random by up to this share.
const NEWCOMER_SPREAD: f64 = 0.15;
/// The target drops by a share within this range. That grows by half after a target that took fewer
/// moves for each demand than below, and is halved after any other.
const TARGET_STEPS: (f64, f64) = (0.005, 0.05);
const EASY_SWEEPS: usize = 6;
/// A top that leaves over half of the missing demands out after a move for each demand, and so many
/// more, rises by the share below.
const LEAST_PLACING_MOVES: usize = 50;
const RAISING_STEP: f64 = 0.01;
/// A target gets at least so many moves for each demand.
const LEAST_SWEEPS: usize = 10;

/// Where only cost counts, the search cools between these, in transceivers.
const COST_HOT: f64 = 0.3;
const COST_COLD: f64 = 0.03;
/// Each demand then weighs so many transceivers, which no move gains.
const STAYING_WEIGHT: f64 = 1e6;
/// It makes so many moves for each demand.
const COST_SWEEPS: f64 = 300.0;

/// The most traffic so far.
struct TrafficRecord<'b> {
    carried_gbps: f64,
    best_gbps: f64,
    best: &'b mut Candidate,
}

impl TrafficRecord<'_> {
    fn is_under(&self, gbps: f64) -> bool {
        self.best_gbps < gbps * (1.0 - 1e-9)
    }

    fn add(&mut self, gained_gbps: f64, search: &AllocationSearch, budget: &mut Budget) -> Spend {
        self.carried_gbps += gained_gbps;
        if self.is_under(self.carried_gbps) {
            (self.best_gbps, *self.best) = (self.carried_gbps, search.allocation.candidate());
            budget.spend(60 * self.best.0.len())?;
        }
        Ok(())
    }
}

fn least_cost(choices: &Choices) -> f64 {
    choices.configurations[0].cost
}

impl AllocationSearch<'_, '_> {
    fn usual_moves(&self, persistence: f64) -> usize {
        let count = self.demands.len() as f64;
        (persistence * LEAST_MOVES.max(count * (MOVES_PER_DEMAND + MOVES_PER_PAIR * count)))
            .clamp(1.0, f64::from(u32::MAX / 2)) as usize
    }

    fn missing(&self) -> Vec<usize> {
        (0..self.demands.len())
            .filter(|&place| !self.allocation.carries(self.demands[place].demand))
            .collect()
    }

    fn record<'b>(&self, best: &'b mut Candidate) -> TrafficRecord<'b> {
        let carried = self
            .demands
            .iter()
            .filter(|choices| self.allocation.carries(choices.demand));
        let carried_gbps = carried.map(|choices| choices.gbps).sum();
        TrafficRecord {
            carried_gbps,
            best_gbps: carried_gbps,
            best,
        }
    }

    /// Trades demands freely for more traffic, until it has `enough_gbps` or has cooled.
    pub fn trade(
        mut self,
        enough_gbps: f64,
        persistence: f64,
        best: &mut Candidate,
        budget: &mut Budget,
    ) -> Spend {
        let (demands, mark) = (self.demands, budget.mark());
        demands
            .iter()
            .for_each(|choices| self.weights[choices.demand] = choices.gbps);
        (self.out, self.cost_share) = (self.missing(), TRAFFIC_COST_SHARE);
        let mean_gbps =
            demands.iter().map(|choices| choices.gbps).sum::<f64>() / demands.len() as f64;
        let (mut record, most_moves) = (self.record(best), self.usual_moves(persistence));
        while record.is_under(enough_gbps) && !self.out.is_empty() {
            if self.moves.is_multiple_of(COOLING_MOVES) {
                let progress = budget
                    .progress_since(mark)
                    .max(self.moves as f64 / most_moves as f64);
                if progress >= 1.0 {
                    break;
                }
                self.temperature = mean_gbps * (HOT + (COLD - HOT) * progress);
            }
            let relocates = self.random.random::<f64>() < RELOCATIONS;
            let place = if relocates {
                self.below(demands.len())
            } else {
                self.any_out()
            };
            record.add(self.step(place, budget)?, &self, budget)?;
        }
        Ok(())
    }

    /// Forces one more demand in at a time, until it has `enough_gbps` or has made its moves.
    pub fn squeeze_in(
        mut self,
        enough_gbps: f64,
        persistence: f64,
        best: &mut Candidate,
        budget: &mut Budget,
    ) -> Spend {
        let (demands, mut record) = (self.demands, self.record(best));
        while record.is_under(enough_gbps) && self.moves < self.usual_moves(persistence) {
            let missing = self.missing();
            let price = |&place: &usize| {
                least_cost(&demands[place]) / demands[place].gbps
                    * (1.0 + NEWCOMER_SPREAD * self.random.random::<f64>())
            };
            self.out = min_by(missing, price).into_iter().collect();
            if self.out.is_empty() {
                break;
            }
            budget.spend(30 * demands.len())?;
            self.weigh_by_cost();
            let last_move = self.moves + NEWCOMER_SWEEPS * demands.len();
            while !self.out.is_empty() && self.moves < last_move {
                record.add(self.place_one(budget)?, &self, budget)?;
            }
        }
        Ok(())
    }

    /// Lowers a target for the demands of `best`, and puts back those that cross it, until it
    /// reaches `floor_ghz` or stalls. Its `persistence` may depend on the height that it has reached.
    pub fn lower_top(
        mut self,
        floor_ghz: f64,
        persistence: impl Fn(f64) -> f64,
        best: &mut Candidate,
        budget: &mut Budget,
    ) -> Spend {
        let constraints = self.allocation.constraints;
        self.out = (best.demands().into_iter())
            .filter(|&demand| !self.allocation.carries(demand))
            .map(|demand| self.places[demand])
            .collect();
        let floor_ghz = floor_ghz.max(constraints.obstacles.lit_top_ghz);
        let mut step = TARGET_STEPS.0;
        loop {
            let (height_ghz, first_move) = (self.allocation.height_ghz(), self.moves);
            if height_ghz <= floor_ghz + TOUCHING_GHZ {
                return Ok(());
            }
            self.set_target(
                constraints
                    .grid
                    .round_down(height_ghz * (1.0 - step))
                    .max(floor_ghz),
            );
            if !self.put_back(self.usual_moves(persistence(height_ghz)), budget)? {
                return Ok(());
            }
            self.allocation.gather(f64::INFINITY);
            *best = self.allocation.candidate();
            let is_easy = self.moves - first_move < EASY_SWEEPS * self.demands.len();
            step = (step * if is_easy { 1.5 } else { 0.5 }).clamp(TARGET_STEPS.0, TARGET_STEPS.1);
        }
    }

    /// Places every demand that is missing, and raises the top up to `highest_ghz` while that is
    /// slow: the faster, the less of the running portion is left. Nothing if some stay out.
    pub fn place_all(mut self, highest_ghz: f64, budget: &mut Budget) -> Spend<Option<Candidate>> {
        let (grid, mark) = (self.allocation.constraints.grid, budget.mark());
        self.out = self.missing();
        self.weigh_by_cost();
        let first_ghz = self.allocation.top_ghz;
        let (mut before, mut moves) = (self.out.len(), 0);
        while !self.out.is_empty() {
            self.place_one(budget)?;
            moves += 1;
            if moves % COOLING_MOVES == 0 {
                let haste = (2.0 * budget.progress_since(mark) - 1.0).max(0.0);
                let hasty_ghz = first_ghz + haste * haste * (highest_ghz - first_ghz);
                self.allocation.top_ghz = self.allocation.top_ghz.max(grid.round_down(hasty_ghz));
            }
            if moves > self.demands.len() + LEAST_PLACING_MOVES {
                let top_ghz = self.allocation.top_ghz;
                if 2 * self.out.len() > before && top_ghz >= highest_ghz {
                    return Ok(None);
                } else if 2 * self.out.len() > before {
                    self.allocation.top_ghz = grid
                        .round_up(top_ghz * (1.0 + RAISING_STEP))
                        .min(highest_ghz);
                }
                (before, moves) = (self.out.len(), 0);
            }
        }
        Ok(Some(self.allocation.candidate()))
    }

    /// Returns whether it could put back all that are out. It has `most_moves` if it comes within one
    /// demand of that, and fewer the further it stays.
    fn put_back(&mut self, most_moves: usize, budget: &mut Budget) -> Spend<bool> {
        self.weigh_by_cost();
        let (least_moves, mut fewest_out) = (LEAST_SWEEPS * self.demands.len(), self.out.len());
        let mut moves = 0;
        while !self.out.is_empty() {
            if moves > least_moves && moves as f64 * (fewest_out as f64).sqrt() > most_moves as f64
            {
                return Ok(false);
            }
            self.place_one(budget)?;
            (moves, fewest_out) = (moves + 1, fewest_out.min(self.out.len()));
        }
        Ok(true)
    }

    /// Moves the demands of `best` to cheaper configurations, without lifting any out. Costs are in
    /// transceivers.
    pub fn lower_cost(
        mut self,
        persistence: f64,
        best: &mut Candidate,
        budget: &mut Budget,
    ) -> Spend {
        let carried: Vec<usize> = (0..self.demands.len())
            .filter(|&place| self.allocation.carries(self.demands[place].demand))
            .collect();
        self.weights.fill(STAYING_WEIGHT);
        self.cost_share = 1.0;
        let (mark, sweeps) = (budget.mark(), (persistence * COST_SWEEPS).ceil());
        let mut least_cost = self.allocation.cost();
        for sweep in 0..sweeps as u32 {
            let progress = budget.progress_since(mark).max(f64::from(sweep) / sweeps);
            self.temperature = COST_HOT + (COST_COLD - COST_HOT) * progress.min(1.0);
            for &place in &carried {
                self.step(place, budget)?;
            }
            if self.allocation.cost() < least_cost {
                (least_cost, *best) = (self.allocation.cost(), self.allocation.candidate());
            }
        }
        Ok(())
    }

    /// Makes each demand worth about its least cost, and less by what its configuration costs more.
    fn weigh_by_cost(&mut self) {
        let mean_cost =
            self.demands.iter().map(least_cost).sum::<f64>() / self.demands.len() as f64;
        (self.cost_share, self.temperature) = (1.0, PLACING_TEMPERATURE * mean_cost);
        self.limit_costs(mean_cost);
        self.reset_weights(1.0);
    }

    /// Prices are estimates, and must not rule out the only configuration that fits.
    fn limit_costs(&mut self, mean_cost: f64) {
        for choices in self.demands {
            self.most_costs[choices.demand] =
                2.0 * least_cost(choices) + MOST_EXTRA_COST * mean_cost;
        }
    }

    /// Moves each weight the `share` of the way to its first value.
    fn reset_weights(&mut self, share: f64) {
        let mean_cost = self.temperature / PLACING_TEMPERATURE;
        for choices in self.demands {
            let weight = &mut self.weights[choices.demand];
            *weight += share * (2.0 * least_cost(choices) + BASE_WEIGHT * mean_cost - *weight);
        }
    }

    /// One move for a demand that is out. Returns the traffic gained.
    fn place_one(&mut self, budget: &mut Budget) -> Spend<f64> {
        let place = self.any_out();
        let gained_gbps = self.step(place, budget)?;
        self.weights[self.demands[place].demand] += WEIGHT_GROWTH * self.temperature;
        if self.moves.is_multiple_of(self.demands.len()) {
            self.reset_weights(WEIGHT_DECAY);
        }
        Ok(gained_gbps)
    }

    fn set_target(&mut self, top_ghz: f64) {
        self.allocation.top_ghz = top_ghz;
        for index in self.allocation.new_channels() {
            let channel = &self.allocation.channels[index];
            let demand = channel.demand;
            if channel.range().high_ghz > top_ghz + TOUCHING_GHZ && self.allocation.carries(demand)
            {
                self.allocation.remove(demand);
                self.allocation.commit();
                self.out.push(self.places[demand]);
            }
        }
    }
}
