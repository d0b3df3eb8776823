//! Puts demands into spectrum that is free, and gathers free spectrum.

use std::cmp::Reverse;
use std::sync::Arc;

use super::spectrum::TOUCHING_GHZ;
use super::state::{Allocation, Checks};
use super::{Assignment, Candidate, Choices, Configuration, Member};
use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Range};
use crate::sort::Sort;

/// A lightpath that lacks SNR in so many gaps is not tried in more, but for the last.
const MOST_GAPS: usize = 6;
/// Above all others it is tried ever further away, by this factor.
const DISTANCE_GROWTH: f64 = 2.0;
/// A newcomer first tries to stay within so many of its own widths above all others.
const NEAR_WIDTHS: f64 = 2.0;

/// Why a demand could not be placed.
#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    /// No gap takes the member with this index.
    Room { member: usize },
    /// A channel of this demand, which may be its own, would lack SNR.
    Snr { demand: usize },
    /// This fibre's amplifiers would lack the power.
    Power(FiberId),
}

/// Whether a set order limits where a demand may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Kept,
    Ignored,
}

impl Allocation<'_> {
    /// Adds each demand of `candidate` just where it is there, if that is valid here. `priced` makes
    /// its configuration.
    pub fn load(
        &mut self,
        candidate: &Candidate,
        priced: impl Fn(Vec<Arc<Member>>) -> Arc<Configuration>,
        budget: &mut Budget,
    ) -> Spend {
        self.common_psd = self.constraints.common_psd_of(candidate);
        for own in candidate.by_demand() {
            let members = own.iter().map(|it| Arc::clone(&it.member)).collect();
            self.restore(&priced(members), &own);
            budget.spend(800 + self.take_work())?;
        }
        Ok(())
    }

    fn restore(&mut self, configuration: &Arc<Configuration>, assignments: &[&Assignment]) {
        self.begin(configuration);
        for Assignment {
            member,
            center_ghz,
            psd,
        } in assignments
        {
            let (center_ghz, psd) = (
                center_ghz + self.constraints.shift_ghz(),
                Some(*psd).filter(|&psd| psd > 0.0),
            );
            let (range, allowed) = (
                Range::around(center_ghz, member.occupied_ghz()),
                self.allowed_range(member, Order::Kept),
            );
            let is_free = |&id: &FiberId| self.spectrum.within(id, range).next().is_none();
            let fits = range.low_ghz + TOUCHING_GHZ >= allowed.low_ghz
                && range.high_ghz <= allowed.high_ghz + TOUCHING_GHZ
                && member.lightpath.route.iter().all(is_free);
            if !fits || self.add(member, center_ghz, psd).is_err() {
                return self.roll_back(0);
            }
        }
        self.commit();
    }

    /// Adds each of `demands` that is not carried, in the configuration that it has `taken` or else
    /// in any. Pinned slots go first, and then the order if there is one, or else long and wide ones,
    /// each counted with `more_fibers`.
    pub fn fit_all(
        &mut self,
        demands: &[Choices],
        taken: &[usize],
        mut more_fibers: impl FnMut() -> f64,
        budget: &mut Budget,
    ) -> Spend {
        let (constraints, network) = (self.constraints, self.constraints.network);
        let key = |(choices, &taken): (&Choices, &usize)| {
            let configuration = &choices.configurations[taken];
            let length = configuration.fibers().count() as f64 + more_fibers();
            // Floats from 0 up sort as their bits do.
            let size = (length.to_bits(), configuration.occupied_ghz().to_bits());
            let ends = network.ends(&network.scenario.demands[choices.demand]);
            (constraints.turn(choices.demand), Reverse(size), ends)
        };
        let keys: Vec<_> = demands.iter().zip(taken).map(key).collect();
        let mut order: Vec<usize> = (0..demands.len()).collect();
        order.order_by_key(|&place| keys[place]);
        for place in order {
            let choices = &demands[place];
            let all = [&choices.configurations[taken[place]]].into_iter();
            self.fit_any(all.chain(&choices.configurations), budget)?;
        }
        Ok(())
    }

    /// Adds the `demands` that fit and are not carried: pinned slots first, and then the order if there
    /// is one, or else the cheapest traffic. Each raises the plan as little as it can.
    pub fn fill(&mut self, demands: &[Choices], budget: &mut Budget) -> Spend {
        let (constraints, top_ghz) = (self.constraints, self.top_ghz);
        let mut missing: Vec<&Choices> = demands.iter().collect();
        missing.retain(|choices| !self.carries(choices.demand));
        // Costs from 0 up sort as their bits do.
        missing.order_by_key(|choices| {
            let cost_per_gbps = choices.configurations[0].cost / choices.gbps;
            (constraints.turn(choices.demand), cost_per_gbps.to_bits())
        });
        if !missing.is_empty() {
            self.relax();
        }
        for choices in missing {
            let height_ghz = self.height_ghz().max(0.0);
            let near_ghz = height_ghz + NEAR_WIDTHS * choices.configurations[0].occupied_ghz();
            budget.spend(3 * demands.len())?;
            for limit_ghz in [height_ghz, near_ghz, top_ghz] {
                self.top_ghz = constraints.grid.round_up(limit_ghz).min(top_ghz);
                let is_last = self.top_ghz >= top_ghz - TOUCHING_GHZ;
                let ended = self.fit_any(choices.configurations.iter(), budget);
                self.top_ghz = top_ghz;
                ended?;
                if is_last {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Unless it is carried, adds a demand in the first of its `configurations` that fits.
    fn fit_any<'c>(
        &mut self,
        configurations: impl Iterator<Item = &'c Arc<Configuration>>,
        budget: &mut Budget,
    ) -> Spend {
        for configuration in configurations {
            if self.carries(configuration.demand()) {
                break;
            }
            self.fit(configuration);
            budget.spend(300 + self.take_work())?;
        }
        Ok(())
    }

    /// Adds a demand in `configuration`, each member as low as it works.
    fn fit(&mut self, configuration: &Arc<Configuration>) {
        if self.fit_members(configuration, Order::Kept).is_err() {
            self.roll_back(0);
        }
        self.commit();
    }

    /// Why a demand cannot be added in `configuration`, if it cannot. Changes nothing.
    pub fn refusal(&mut self, configuration: &Arc<Configuration>, order: Order) -> Option<Refusal> {
        let refusal = self.fit_members(configuration, order).err();
        self.roll_back(0);
        refusal
    }

    fn fit_members(
        &mut self,
        configuration: &Arc<Configuration>,
        order: Order,
    ) -> Result<(), Refusal> {
        self.begin(configuration);
        let mut members = configuration.members.iter().enumerate();
        members.try_for_each(|(index, member)| self.fit_member(index, member, order))
    }

    fn fit_member(
        &mut self,
        index: usize,
        member: &Arc<Member>,
        order: Order,
    ) -> Result<(), Refusal> {
        let (allowed, width_ghz) = (self.allowed_range(member, order), member.occupied_ghz());
        let mut refusal = Refusal::Room { member: index };
        let mut from_ghz = allowed.low_ghz;
        for tried in 0.. {
            let (gap, work) = self
                .spectrum
                .next_gap(&member.lightpath.route, from_ghz, width_ghz);
            self.work += work;
            let spare_ghz = gap.high_ghz.min(allowed.high_ghz) - gap.low_ghz - width_ghz;
            if spare_ghz < -TOUCHING_GHZ {
                break;
            }
            from_ghz = gap.high_ghz;
            let is_last = gap.high_ghz >= allowed.high_ghz;
            if tried >= MOST_GAPS && !is_last {
                continue;
            }
            for offset_ghz in self.offsets_ghz(spare_ghz, width_ghz, is_last) {
                let kept = self.journal.len();
                match self.add(member, gap.low_ghz + offset_ghz + width_ghz / 2.0, None) {
                    Ok(()) => return Ok(()),
                    Err(cause) => refusal = cause,
                }
                self.roll_back(kept);
            }
            if is_last {
                break;
            }
        }
        Err(refusal)
    }

    /// How far above the bottom of a gap to try a channel.
    fn offsets_ghz(&self, spare_ghz: f64, width_ghz: f64, is_last: bool) -> Vec<f64> {
        let mut offsets_ghz = vec![0.0];
        if self.checks == Checks::Spectrum {
            return offsets_ghz;
        } else if is_last {
            let distances = std::iter::successors(Some(width_ghz / 4.0), |distance_ghz| {
                Some(DISTANCE_GROWTH * distance_ghz)
            });
            offsets_ghz.extend(distances.take_while(|&distance_ghz| distance_ghz < spare_ghz));
            offsets_ghz.push(spare_ghz);
        } else {
            offsets_ghz.extend([spare_ghz / 2.0, spare_ghz]);
        }
        offsets_ghz.iter_mut().for_each(|offset_ghz| {
            *offset_ghz = self.constraints.grid.round_down(offset_ghz.max(0.0))
        });
        offsets_ghz.dedup_by(|a, b| *a - *b < TOUCHING_GHZ);
        offsets_ghz
    }

    /// Where the top, a pinned slot and the order let `member` lie.
    pub(super) fn allowed_range(&mut self, member: &Member, order: Order) -> Range {
        let demand = member.lightpath.carrier.demand;
        if let Some(low_ghz) = self.constraints.pinned_ghz(demand) {
            return Range::new(low_ghz, self.top_ghz.min(low_ghz + member.occupied_ghz()));
        }
        let mut allowed = Range::new(0.0, self.top_ghz);
        let Some(rank) = self
            .constraints
            .rank(demand)
            .filter(|_| order == Order::Kept)
        else {
            return allowed;
        };
        for block in member
            .lightpath
            .route
            .iter()
            .flat_map(|&id| &self.spectrum.0[id])
        {
            self.work += 4;
            match block
                .channel
                .and_then(|other| self.constraints.rank(self.channels[other].demand))
            {
                Some(other) if other < rank => {
                    allowed.low_ghz = allowed.low_ghz.max(block.range.high_ghz)
                }
                Some(other) if other > rank => {
                    allowed.high_ghz = allowed.high_ghz.min(block.range.low_ghz)
                }
                _ => {}
            }
        }
        allowed
    }

    /// What is free of a fibre below the top: in all, and in its largest piece.
    pub fn free_ghz(&self, id: FiberId) -> (f64, f64) {
        let (mut total_ghz, mut largest_ghz, mut from_ghz) = (0.0, 0.0_f64, 0.0);
        let held = self.spectrum.0[id].iter().map(|block| block.range);
        for range in held.chain([Range::new(self.top_ghz, self.top_ghz)]) {
            let piece_ghz = (range.low_ghz.min(self.top_ghz) - from_ghz).max(0.0);
            total_ghz += piece_ghz;
            largest_ghz = largest_ghz.max(piece_ghz);
            from_ghz = range.high_ghz.max(0.0);
        }
        (total_ghz, largest_ghz)
    }

    /// Pushes the channels below `frequency_ghz` down and the others up, as far as they go, so that
    /// all free spectrum gathers there. Changes nothing if some channel would then lack SNR.
    pub(super) fn gather(&mut self, frequency_ghz: f64) {
        let before = (self.checks == Checks::SpectrumAndSnr).then(|| self.clone());
        let mut movable = self.new_channels();
        movable.retain(|&index| {
            self.constraints
                .pinned_ghz(self.channels[index].demand)
                .is_none()
        });
        movable.order_by(|&a, &b| {
            self.channels[a]
                .center_ghz
                .total_cmp(&self.channels[b].center_ghz)
        });
        let below =
            movable.partition_point(|&index| self.channels[index].center_ghz < frequency_ghz);
        movable[below..].reverse();
        for (place, index) in movable.into_iter().enumerate() {
            let channel = &mut self.channels[index];
            let (route, half_ghz) = (
                &channel.member.lightpath.route,
                channel.member.occupied_ghz() / 2.0,
            );
            let room = self.spectrum.room_around(route, channel.range());
            channel.center_ghz = if place < below {
                room.low_ghz + half_ghz
            } else {
                room.high_ghz.min(self.top_ghz) - half_ghz
            };
            self.spectrum.remove(route, index);
            self.spectrum.insert(route, channel.range(), index);
            self.work += 300 + 100 * route.len();
        }
        if let Some(before) = before.filter(|_| !self.mend_powers()) {
            *self = Self {
                work: self.work,
                ..before
            };
        }
    }
}
