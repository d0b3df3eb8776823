//! Lets the allocation search and the method take turns: first for more traffic, then for less spectrum.

use std::rc::Rc;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::pricing::Pricing;
use super::{Allocator, refinement};
use crate::allocation::{
    Allocation, Choices, Configuration, Member, Placed, Rules, Search, Setting,
};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::method::session::{Incumbent, Session};
use crate::physics::GridKind;
use crate::routing::Served;
use crate::sort::Sort;

/// The shares of what is left for more traffic, and then for less spectrum, each in so many rounds.
const TRAFFIC_SHARE: f64 = 0.85;
const TRAFFIC_ROUNDS: usize = 4;
const WIDTH_SHARE: f64 = 0.7;
const WIDTH_ROUNDS: usize = 3;
/// The factor on the search's usual moves at one width of a flexible grid.
const WIDTH_PATIENCE: f64 = 1.5;
/// A smaller share of the width is not worth another round.
const LEAST_GAIN: f64 = 1e-3;
/// The share of what is left after that for fewer transceivers.
const TRANSCEIVERS_SHARE: f64 = 0.4;
/// The share for adding what fits. The rest verifies as much as was added.
const FILL_SHARE: f64 = 0.8;
/// The annealer's share of a round. The method has the rest.
const ANNEALING_SHARE: f64 = 0.75;
/// The shares of what is left for each turn at refining the best allocation to the gap.
const LAST_SHARES: [f64; 3] = [0.5, 0.7, 1.0];
/// Without a band, more traffic is sought in this multiple of the width, so that modes can get sturdier.
const ROOM_WITHOUT_BAND: f64 = 2.0;
/// A plan that is far above the floor is first sought in this multiple of it, on the share below.
const LOW_START_FLOORS: f64 = 3.0;
const LOW_START_SHARE: f64 = 0.2;
/// Allocations are compared at this gap; only the last is refined further.
const TRIAL_GAP: f64 = 0.03;
/// One that is within that of fitting the band is refined to this gap.
const NEAR_MISS_GAP: f64 = 1e-3;
/// A first fit tries to stay within so many of a demand's own widths above all others.
const NEAR_WIDTHS: f64 = 2.0;
/// Without lit channels, distance mends any interference, so a first fit may go this many times as high.
const FAR: f64 = 1e3;

pub(super) struct Rounds<'a, 's> {
    pub session: &'a Session<'s>,
    allocator: &'a dyn Allocator,
    pub rules: &'a Rules<'a>,
    /// Those that are admitted.
    pub demands: Vec<Choices>,
    pub random: Pcg64,
}

impl<'a, 's> Rounds<'a, 's> {
    pub fn new(
        session: &'a Session<'s>,
        allocator: &'a dyn Allocator,
        rules: &'a Rules<'a>,
        demands: Vec<Choices>,
    ) -> Self {
        let random = Pcg64::seed_from_u64(session.network.scenario.seed);
        Self {
            session,
            allocator,
            rules,
            demands,
            random,
        }
    }

    /// Those of `routed` that the incumbent carries.
    pub fn carried(&self, routed: &[Served]) -> Vec<Served> {
        routed
            .iter()
            .filter(|served| self.session.carries(served.demand))
            .cloned()
            .collect()
    }

    /// Nothing unless `demand` is admitted.
    pub fn choices_of(&self, demand: usize) -> Option<&Choices> {
        let place = self
            .demands
            .binary_search_by_key(&demand, |choices| choices.demand);
        Some(&self.demands[place.ok()?])
    }

    pub fn carries_all(&self) -> bool {
        self.demands
            .iter()
            .all(|choices| self.session.carries(choices.demand))
    }

    /// Of the incumbent.
    pub fn height_ghz(&self) -> f64 {
        self.session
            .incumbent()
            .map_or(0.0, |best| best.plan.spectrum_ghz)
            + 2.0 * self.rules.shift_ghz()
    }

    /// The admitted demands of `incumbent`, not yet priced.
    pub fn placed_in(&self, incumbent: &Incumbent) -> Vec<Placed> {
        let mut channels: Vec<_> = incumbent
            .layout
            .lightpaths
            .iter()
            .zip(&incumbent.assignments)
            .collect();
        channels.order_by_key(|(lightpath, _)| {
            (
                lightpath.carrier.demand,
                lightpath.carrier.is_backup,
                lightpath.carrier.number,
            )
        });
        let mut all = Vec::new();
        for own in channels.chunk_by(|a, b| a.0.carrier.demand == b.0.carrier.demand) {
            let (mut members, mut settings) = (Vec::new(), Vec::new());
            for &(lightpath, assignment) in own {
                members.push(Rc::new(Member::new(lightpath.clone(), assignment.mode)));
                settings.push(Setting {
                    center_ghz: assignment.center_ghz + self.rules.shift_ghz(),
                    psd: assignment.psd_uw_ghz,
                });
            }
            all.push(Placed {
                configuration: Rc::new(Configuration { members, cost: 0.0 }),
                settings,
            });
        }
        all
    }

    pub fn incumbent(&self) -> Vec<Placed> {
        self.session
            .incumbent()
            .map_or_else(Vec::new, |best| self.placed_in(&best))
    }

    /// As much of `placed` as is valid below `top_ghz`.
    pub fn load(
        &self,
        placed: &[Placed],
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Allocation<'a>> {
        let mut allocation = Allocation::new(self.rules, top_ghz);
        for placed in placed {
            allocation.restore(placed);
            budget.spend(500 + allocation.take_work())?;
        }
        Ok(allocation)
    }

    /// Like [`Self::load`], with each configuration at its price.
    fn load_priced(
        &self,
        placed: &[Placed],
        pricing: &Pricing,
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Allocation<'a>> {
        let priced = |placed: &Placed| Placed {
            configuration: pricing
                .configuration(self.session.network, placed.configuration.members.clone()),
            settings: placed.settings.clone(),
        };
        self.load(
            &placed.iter().map(priced).collect::<Vec<_>>(),
            top_ghz,
            budget,
        )
    }

    /// Offers the incumbent with every demand that can be added to it, and returns that allocation.
    pub fn fill(&self, budget: &mut Budget) -> Spend<Allocation<'a>> {
        self.fill_from(&self.incumbent(), budget)
    }

    /// The same for what is valid of `placed`.
    pub fn fill_from(&self, placed: &[Placed], budget: &mut Budget) -> Spend<Allocation<'a>> {
        self.fill_below(placed, self.rules.obstacles.band_top_ghz, budget)
    }

    fn fill_below(
        &self,
        placed: &[Placed],
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Allocation<'a>> {
        let mut allocation = self.load(placed, top_ghz, budget)?;
        budget.attempt(FILL_SHARE, |budget| {
            self.add_what_fits(&mut allocation, top_ghz, budget)
        })?;
        refinement::offer(
            self.session,
            &self.rules.obstacles,
            &allocation.placed(),
            budget,
        )?;
        Ok(allocation)
    }

    /// In a band, the cheapest traffic goes first. Without one, the dearest does, while there is room.
    fn add_what_fits(
        &self,
        allocation: &mut Allocation,
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend {
        let network = self.session.network;
        let mut missing: Vec<&Choices> = self
            .demands
            .iter()
            .filter(|choices| !allocation.carries(choices.demand))
            .collect();
        let key = |choices: &Choices| match self.rules.rank(choices.demand) {
            _ if self.rules.pinned_ghz(choices.demand).is_some() => f64::NEG_INFINITY,
            Some(rank) => rank as f64,
            None if top_ghz.is_finite() => choices.configurations[0].cost / choices.gbps,
            None => -choices.configurations[0].cost,
        };
        missing.order_by(|a, b| key(a).total_cmp(&key(b)));
        let obstacles = self
            .rules
            .obstacles
            .ranges
            .iter()
            .filter_map(|ranges| ranges.last());
        let obstacles_top_ghz = max(obstacles.map(|range| range.high_ghz));
        if !missing.is_empty() {
            allocation.relax();
        }
        for choices in missing {
            if top_ghz.is_finite() {
                allocation.fit_any(choices, top_ghz, budget)?;
                continue;
            }
            let own_ghz = choices.configurations[0].occupied_ghz();
            let pinned_ghz = self.rules.pinned_ghz(choices.demand).unwrap_or(0.0);
            let height_ghz = allocation.height_ghz();
            let near_ghz = height_ghz.max(pinned_ghz) + NEAR_WIDTHS * own_ghz;
            let above_all_ghz = max([
                near_ghz,
                obstacles_top_ghz + NEAR_WIDTHS * own_ghz,
                network.scenario.limits.band_ghz,
            ]);
            budget.spend(3 * self.demands.len())?;
            for top_ghz in [
                height_ghz,
                near_ghz,
                above_all_ghz * if network.lit.is_empty() { FAR } else { 1.0 },
            ] {
                allocation.fit_any(choices, self.rules.grid.round_up(top_ghz), budget)?;
            }
        }
        Ok(())
    }

    pub fn improve(&mut self, pricing: &Pricing, budget: &mut Budget) -> Spend {
        self.fill(budget)?;
        if !self.carries_all() {
            budget.attempt(TRAFFIC_SHARE, |budget| self.raise_traffic(pricing, budget))?;
        }
        budget.attempt(WIDTH_SHARE, |budget| self.lower_top(pricing, budget))?;
        budget.attempt(TRANSCEIVERS_SHARE, |budget| {
            self.save_transceivers(pricing, budget)
        })?;
        // What the method frees may take more traffic, whose layout then needs its own bound.
        for share in LAST_SHARES {
            let ended = budget.portion(share, |budget| {
                self.refine(&mut self.incumbent(), self.session.options.gap, budget)
            })?;
            let carried_gbps = self.session.carried_gbps();
            if !self.carries_all() && share < 1.0 {
                self.fill(budget)?;
            }
            if ended.is_ok() && self.session.carried_gbps() == carried_gbps || share == 1.0 {
                return ended;
            }
        }
        Ok(())
    }

    fn refine(&self, placed: &mut Vec<Placed>, gap: f64, budget: &mut Budget) -> Spend {
        if placed.is_empty() {
            return Ok(());
        }
        self.allocator.refine(self.session, placed, gap, budget)
    }

    /// `placed`, as the method refines it on a share of the budget.
    fn roughly_refined(
        &self,
        mut placed: Vec<Placed>,
        share: f64,
        budget: &mut Budget,
    ) -> Spend<Vec<Placed>> {
        let gap = TRIAL_GAP.max(self.session.options.gap);
        budget.attempt(share, |budget| self.refine(&mut placed, gap, budget))?;
        Ok(placed)
    }

    /// The method may fit an allocation into less spectrum than the search needed for it. So each
    /// round searches in a band that is wider by what the method saved in the last.
    fn raise_traffic(&mut self, pricing: &Pricing, budget: &mut Budget) -> Spend {
        let highest_ghz = refinement::highest_ghz(self.session, &self.rules.obstacles);
        let aim_ghz = if self.rules.obstacles.band_top_ghz.is_finite() {
            highest_ghz
        } else {
            let room_ghz = self
                .rules
                .grid
                .round_up(ROOM_WITHOUT_BAND * self.height_ghz());
            room_ghz.min(highest_ghz)
        };
        let lit_gbps = self.session.carried_gbps() - self.carried_gbps(&self.incumbent());
        let enough_gbps = self.session.ceiling_gbps() - lit_gbps;
        let (mut start, mut top_ghz) = (self.incumbent(), aim_ghz);
        for round in 0..TRAFFIC_ROUNDS {
            if self.carries_all()
                || self.session.carried_gbps() >= self.session.ceiling_gbps() * (1.0 - 1e-9)
            {
                break;
            }
            let share = 1.0 / (TRAFFIC_ROUNDS - round) as f64;
            let mut allocation = self.load_priced(&start, pricing, top_ghz, budget)?;
            self.add_what_fits(&mut allocation, top_ghz, budget)?;
            let mut best = allocation.placed();
            let (search, persistence) = (
                Search::new(allocation, &self.demands, &mut self.random),
                self.session.options.persistence(),
            );
            budget.attempt(share * ANNEALING_SHARE, |budget| match round {
                0 => search.trade(enough_gbps, persistence, &mut best, budget),
                _ => search.squeeze_in(enough_gbps, persistence, &mut best, budget),
            })?;
            self.fill_below(&best, highest_ghz, budget)?;

            start = self.roughly_refined(best, share * (1.0 - ANNEALING_SHARE), budget)?;
            if (aim_ghz..aim_ghz * (1.0 + TRIAL_GAP)).contains(&(height_ghz(&start) - 1e-7)) {
                budget.attempt(share * (1.0 - ANNEALING_SHARE), |budget| {
                    self.refine(&mut start, NEAR_MISS_GAP, budget)
                })?;
            }
            self.fill_below(&start, highest_ghz, budget)?;

            let wider_ghz = top_ghz * aim_ghz / height_ghz(&start).max(aim_ghz / 2.0);
            top_ghz = self.rules.grid.round_down(wider_ghz).max(aim_ghz);
        }
        Ok(())
    }

    fn carried_gbps(&self, placed: &[Placed]) -> f64 {
        let demands = &self.session.network.scenario.demands;
        placed
            .iter()
            .map(|placed| demands[placed.configuration.demand()].gbps)
            .sum()
    }

    /// A first fit mends a lack of SNR by distance, however great, and the top cannot come down from
    /// there step by step. So this tries to fit all into a few times the floor.
    fn start_lower(&mut self, pricing: &Pricing, budget: &mut Budget) -> Spend {
        let mut top_ghz = LOW_START_FLOORS * self.session.floor_ghz();
        while top_ghz > 0.0 && 2.0 * top_ghz < self.height_ghz() {
            let (start, aim_ghz) = (self.incumbent(), self.rules.grid.round_up(top_ghz));
            let mut allocation = self.load_priced(&start, pricing, aim_ghz, budget)?;
            self.add_what_fits(&mut allocation, aim_ghz, budget)?;
            let (mut best, enough_gbps) = (allocation.placed(), self.carried_gbps(&start));
            let persistence = self.session.options.persistence();
            Search::new(allocation, &self.demands, &mut self.random).trade(
                enough_gbps,
                persistence,
                &mut best,
                budget,
            )?;
            refinement::offer(self.session, &self.rules.obstacles, &best, budget)?;
            top_ghz *= 2.0;
        }
        Ok(())
    }

    pub fn lower_top(&mut self, pricing: &Pricing, budget: &mut Budget) -> Spend {
        budget.attempt(LOW_START_SHARE, |budget| self.start_lower(pricing, budget))?;
        for round in 0..WIDTH_ROUNDS {
            let (share, before_ghz) = (1.0 / (WIDTH_ROUNDS - round) as f64, self.height_ghz());
            let mut best = self.incumbent();
            if best.is_empty()
                || self.session.is_at_floor()
                || before_ghz <= self.rules.obstacles.lit_top_ghz
            {
                break;
            }
            let allocation = self.load_priced(&best, pricing, before_ghz, budget)?;

            let floor_ghz = if self.carries_all() {
                self.session.floor_ghz() + 2.0 * self.rules.shift_ghz()
            } else {
                0.0
            };
            let search = Search::new(allocation, &self.demands, &mut self.random);
            let options = &self.session.options;
            let persistence = |height_ghz: f64| match self.rules.grid {
                // Its floor is often met, and that ends the search.
                GridKind::Fixed { .. } => options.persistence(),
                _ => WIDTH_PATIENCE * options.persistence_at(1.0 - floor_ghz / height_ghz),
            };
            let annealed = budget.portion(share * ANNEALING_SHARE, |budget| {
                search.lower_top(floor_ghz, persistence, &mut best, budget)
            })?;
            refinement::offer(self.session, &self.rules.obstacles, &best, budget)?;
            // A search that has stalled only goes on from what the method has narrowed.
            let to_beat_ghz = if annealed.is_ok() {
                self.height_ghz() * (1.0 - LEAST_GAIN)
            } else {
                before_ghz
            };
            self.roughly_refined(best, share * (1.0 - ANNEALING_SHARE), budget)?;
            if self.height_ghz() >= to_beat_ghz {
                break;
            }
        }
        Ok(())
    }
}

fn height_ghz(placed: &[Placed]) -> f64 {
    let top_ghz = |(member, setting): (&Rc<Member>, &Setting)| {
        setting.center_ghz + member.occupied_ghz() / 2.0
    };
    max(placed
        .iter()
        .flat_map(|placed| placed.configuration.members.iter().zip(&placed.settings))
        .map(top_ghz))
}
