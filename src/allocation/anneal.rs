//! The moves of a simulated annealing over valid allocations.
//!
//! A move gives one demand a configuration and a place, and lifts out the demands that are in its
//! way or that lose their SNR to it. Each carried demand is worth its weight, less a share of what
//! its configuration costs.

use std::sync::Arc;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::obstruction::Obstruction;
use super::spectrum::TOUCHING_GHZ;
use super::state::Allocation;
use super::{Choices, Configuration, Member, Refusal};
use crate::budget::{Budget, Spend};
use crate::math::ln;
use crate::physics::Range;

/// How many configurations one move looks at.
const SAMPLES: usize = 3;
/// It looks at a part of the band that is so many times as wide as its channel.
const WINDOW_WIDTHS: f64 = 24.0;
/// So many demands that lose their SNR may be lifted out for one channel.
const MOST_VICTIMS: usize = 2;
/// After so many moves for each demand, PSDs are lowered and the free spectrum is gathered.
const UPKEEP_SWEEPS: usize = 8;
/// The worth of an obstacle, which is beyond any credit.
const IMMOVABLE: f64 = 1e100;
/// A search on the allocation of some demands.
pub(crate) struct AllocationSearch<'a, 's> {
    pub(super) allocation: Allocation<'a>,
    pub(super) demands: &'s [Choices],
    pub(super) random: &'s mut Pcg64,
    /// By the scenario's demand.
    pub(super) weights: Vec<f64>,
    /// By the scenario's demand: a dearer configuration counts as this dear.
    pub(super) most_costs: Vec<f64>,
    /// The places among `demands` of those that are wanted and not carried.
    pub(super) out: Vec<usize>,
    /// By the scenario's demand.
    pub(super) places: Vec<usize>,
    pub(super) temperature: f64,
    pub(super) moves: usize,
    in_way: Obstruction,
    /// The number of the last scan that counted each channel.
    last_scan: Vec<u64>,
    scans: u64,
    /// How much of its configuration's cost a demand's worth loses.
    pub(super) cost_share: f64,
}

#[derive(Clone, Copy)]
struct Place {
    center_ghz: f64,
    /// The worth of what is in the way, with noise.
    score: f64,
}

impl<'a, 's> AllocationSearch<'a, 's> {
    /// `start` carries only demands from among `demands`.
    pub fn new(start: Allocation<'a>, demands: &'s [Choices], random: &'s mut Pcg64) -> Self {
        let mut places = vec![0; start.services.len()];
        demands
            .iter()
            .enumerate()
            .for_each(|(place, choices)| places[choices.demand] = place);
        Self {
            weights: vec![0.0; places.len()],
            most_costs: vec![f64::INFINITY; places.len()],
            allocation: start,
            demands,
            random,
            out: Vec::new(),
            places,
            temperature: 0.0,
            moves: 0,
            in_way: Obstruction::default(),
            last_scan: Vec::new(),
            scans: 0,
            cost_share: 0.0,
        }
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.random.random_range(0..count as u32) as usize
    }

    pub(super) fn any_out(&mut self) -> usize {
        let index = self.below(self.out.len());
        self.out[index]
    }

    /// One move, and now and then some upkeep. Returns the traffic gained.
    pub(super) fn step(&mut self, place: usize, budget: &mut Budget) -> Spend<f64> {
        self.moves += 1;
        if self
            .moves
            .is_multiple_of(UPKEEP_SWEEPS * self.demands.len())
        {
            self.allocation.relax();
            let frequency_ghz = self.random.random::<f64>() * self.allocation.top_ghz;
            self.allocation.gather(frequency_ghz);
        }
        let choices = &self.demands[place];
        let was_out = !self.allocation.carries(choices.demand);
        let mut gained_gbps = 0.0;
        match self.try_move(choices) {
            Some(lifted) => {
                if was_out {
                    self.out.retain(|&other| other != place);
                    gained_gbps += choices.gbps;
                }
                for demand in lifted {
                    self.out.push(self.places[demand]);
                    gained_gbps -= self.demands[self.places[demand]].gbps;
                }
                self.allocation.commit();
            }
            None => self.allocation.roll_back(0),
        }
        budget.spend(200 + self.allocation.take_work())?;
        Ok(gained_gbps)
    }

    fn worth_in(&self, configuration: &Configuration) -> f64 {
        self.worth_at(configuration.demand(), configuration.cost)
    }

    fn worth_at(&self, demand: usize, cost: f64) -> f64 {
        self.weights[demand] - self.cost_share * cost.min(self.most_costs[demand])
    }

    fn worth(&self, demand: usize) -> f64 {
        self.allocation.services[demand]
            .as_ref()
            .map_or(0.0, |service| self.worth_at(demand, service.cost))
    }

    /// Returns the other demands that it lifted out, or nothing if the move is refused.
    fn try_move(&mut self, choices: &Choices) -> Option<Vec<usize>> {
        let mut best: Option<(&Arc<Configuration>, Place, f64)> = None;
        for _ in 0..SAMPLES.min(choices.configurations.len()) {
            // The cheaper of two, so that cheap ones come up more often.
            let count = choices.configurations.len();
            let configuration = &choices.configurations[self.below(count).min(self.below(count))];
            let Some(place) = self.best_place(&configuration.members[0], false) else {
                continue;
            };
            let score =
                place.score * configuration.members.len() as f64 - self.worth_in(configuration);
            if best.is_none_or(|(_, _, least)| score < least) {
                best = Some((configuration, place, score));
            }
        }
        let (configuration, first_place, _) = best?;

        // Metropolis's rule, drawn in advance as the loss that this move may make.
        let allowance = -self.temperature * ln(1.0 - self.random.random::<f64>());
        let mut credit = allowance + self.worth_in(configuration) - self.worth(choices.demand);
        if first_place.score - self.temperature > credit {
            return None;
        }
        let mut lifted = Vec::new();
        self.allocation.remove(choices.demand);
        self.allocation.begin(configuration);
        for (index, member) in configuration.members.iter().enumerate() {
            let place = if index == 0 {
                first_place
            } else {
                self.best_place(member, true)?
            };
            self.force_in(member, place.center_ghz, &mut credit, &mut lifted)?;
        }
        (credit >= 0.0).then_some(lifted)
    }

    /// Adds `member` at `center_ghz`, lifting out others for as long as the `credit` lasts.
    fn force_in(
        &mut self,
        member: &Arc<Member>,
        center_ghz: f64,
        credit: &mut f64,
        lifted: &mut Vec<usize>,
    ) -> Option<()> {
        let (own, range) = (
            member.lightpath.carrier.demand,
            Range::around(center_ghz, member.occupied_ghz()),
        );
        let mut victims: Vec<usize> = Vec::new();
        for &id in &member.lightpath.route {
            for block in self.allocation.spectrum.within(id, self.reach(own, range)) {
                let demand = block
                    .channel
                    .map(|other| self.allocation.channels[other].demand);
                if self
                    .barred(own, demand, block.range)
                    .overlaps(range, TOUCHING_GHZ)
                {
                    victims.push(demand.filter(|&demand| demand != own)?);
                }
            }
        }
        for _ in 0..=MOST_VICTIMS {
            for demand in victims.drain(..) {
                if self.allocation.carries(demand) {
                    *credit -= self.worth(demand);
                    (*credit >= 0.0).then_some(())?;
                    self.allocation.remove(demand);
                    lifted.push(demand);
                }
            }
            let kept = self.allocation.journal.len();
            match self.allocation.add(member, center_ghz, None) {
                Ok(()) => return Some(()),
                Err(Refusal::Snr { demand })
                    if demand != own && self.allocation.carries(demand) =>
                {
                    victims.push(demand)
                }
                Err(_) => victims.push(self.any_neighbour(member)?),
            }
            self.allocation.roll_back(kept);
        }
        None
    }

    /// The demand of a random block on a random fibre of `member`, if that can be lifted out.
    fn any_neighbour(&mut self, member: &Member) -> Option<usize> {
        let route = &member.lightpath.route;
        let id = route[self.below(route.len())];
        let place = self.below(self.allocation.spectrum.0[id].len());
        let channel = self.allocation.spectrum.0[id][place].channel?;
        Some(self.allocation.channels[channel].demand)
            .filter(|&demand| demand != member.lightpath.carrier.demand)
    }

    /// Where blocks may lie that bar a channel of `demand` from `range`.
    fn reach(&self, demand: usize, range: Range) -> Range {
        match self.allocation.constraints.rank(demand) {
            Some(_) => Range::new(f64::NEG_INFINITY, f64::INFINITY),
            None => range,
        }
    }

    /// What a block of the demand `other` keeps from demand `own`. In an order, that is one whole side.
    fn barred(&self, own: usize, other: Option<usize>, held: Range) -> Range {
        let constraints = self.allocation.constraints;
        match constraints
            .rank(own)
            .zip(other.and_then(|other| constraints.rank(other)))
        {
            Some((own, other)) if other < own => Range::new(f64::NEG_INFINITY, held.high_ghz),
            Some((own, other)) if other > own => Range::new(held.low_ghz, f64::INFINITY),
            _ => held,
        }
    }

    /// The place in a random part of the band that has the least in its way. Only places that touch
    /// a neighbour or an end of the band leave no sliver. The demand's own channels are in the way
    /// if they `stay`.
    fn best_place(&mut self, member: &Member, stay: bool) -> Option<Place> {
        let (own, width_ghz) = (member.lightpath.carrier.demand, member.occupied_ghz());
        let top_ghz = self.allocation.top_ghz;
        let pinned_ghz = self.allocation.constraints.pinned_ghz(own);
        let mut window = Range::new(0.0, top_ghz);
        if top_ghz > WINDOW_WIDTHS * width_ghz && pinned_ghz.is_none() {
            let around = Range::around(
                self.random.random::<f64>() * top_ghz,
                WINDOW_WIDTHS * width_ghz,
            );
            window = Range::new(around.low_ghz.max(0.0), around.high_ghz.min(top_ghz));
        }

        let mut in_way = std::mem::take(&mut self.in_way);
        in_way.reset(pinned_ghz.unwrap_or(window.low_ghz));
        self.scans += 1;
        self.last_scan.resize(self.allocation.channels.len(), 0);
        for &id in &member.lightpath.route {
            for block in self.allocation.spectrum.within(id, self.reach(own, window)) {
                if block.channel.is_some_and(|other| {
                    std::mem::replace(&mut self.last_scan[other], self.scans) == self.scans
                }) {
                    continue;
                }
                let demand = block
                    .channel
                    .map(|other| self.allocation.channels[other].demand);
                let worth = match demand {
                    Some(demand) if demand != own => self.worth(demand).max(0.0),
                    Some(_) if !stay => continue,
                    _ => IMMOVABLE,
                };
                in_way.push(self.barred(own, demand, block.range), worth);
            }
        }

        // Each move leans one way, which halves the places to try.
        let mut best: Option<Place> = None;
        let count = in_way.ranges.len();
        let mut work = 100 * member.lightpath.route.len() + 20 * count;
        let leans_down = self.random.random::<bool>();
        let end_ghz = pinned_ghz.unwrap_or(if leans_down { 0.0 } else { top_ghz - width_ghz });
        let beside = |range: &Range| {
            if leans_down {
                range.high_ghz
            } else {
                range.low_ghz - width_ghz
            }
        };
        let neighbours = if pinned_ghz.is_some() {
            &[][..]
        } else {
            &in_way.ranges
        };
        for low_ghz in neighbours.iter().map(beside).chain([end_ghz]) {
            let range = Range::new(low_ghz, low_ghz + width_ghz);
            if low_ghz + TOUCHING_GHZ < window.low_ghz
                || range.high_ghz > window.high_ghz + TOUCHING_GHZ
            {
                continue;
            }
            work += 10 + count / 2;
            let (worth, limit) = (
                in_way.worth_within(range),
                best.map_or(IMMOVABLE, |best| best.score),
            );
            if worth < limit {
                let score = worth + self.temperature * self.random.random::<f64>();
                best = Some(Place {
                    center_ghz: range.center_ghz(),
                    score,
                })
                .filter(|_| score < limit)
                .or(best);
            }
        }
        self.allocation.work += work;
        self.in_way = in_way;
        best
    }
}
