//! Keeps each channel's interference up to date, and raises PSDs until all have their SNR.

use std::sync::Arc;

use super::state::{Allocation, Checks, LiveChannel, Undo};
use super::{Configuration, Member, Refusal};
use crate::physics::kernel::xci_factor_of_ratio;
use crate::physics::{FiberId, power_mw};

/// A PSD is raised until this share of the tolerable noise is spare, so that the next small change
/// does not raise it again.
const SPARE_NOISE: f64 = 0.01;
/// A change that is still spreading after so many raises, and one more for each few channels, is
/// taken to diverge.
const MOST_RAISES: usize = 24;
const CHANNELS_PER_RAISE: usize = 16;
/// Keeps rounding error from pushing a total power over its limit.
const POWER_CLEARANCE: f64 = 1e-10;
/// The work of a fibre of a route, of a channel on it, and of one term of the interference.
const FIBER_WORK: usize = 25;
const VISIT_WORK: usize = 2;
const TERM_WORK: usize = 11;

impl LiveChannel {
    fn lacks_snr(&self) -> bool {
        self.xci > self.most_xci
    }

    /// The PSD that leaves it a little to spare, or else just enough.
    fn needed_psd(&self, max_psd: f64) -> Option<f64> {
        let Member {
            mode, tolerable, ..
        } = &*self.member;
        let with_spare = |share: f64| {
            mode.noise
                .least_psd_within(tolerable * (1.0 - share) - self.xci)
                .filter(|&psd| psd <= max_psd)
        };
        with_spare(SPARE_NOISE).or_else(|| with_spare(1e-8))
    }
}

impl Allocation<'_> {
    fn users(&self, id: FiberId) -> impl Iterator<Item = usize> {
        let new = self.spectrum.0[id].iter().filter_map(|block| block.channel);
        new.chain(self.lit[id].iter().copied())
    }

    /// Lists the neighbours of channel `index`.
    fn find_neighbours(&mut self, index: usize) {
        self.neighbours.reset(self.channels.len());
        for &id in &self.channels[index].member.lightpath.route {
            let (mu, blocks) = (self.constraints.network.fiber(id).mu, &self.spectrum.0[id]);
            let new = blocks.iter().filter_map(|block| block.channel);
            self.neighbours.add(new, index, mu);
            self.neighbours.add(self.lit[id].iter().copied(), index, mu);
            self.work += FIBER_WORK + VISIT_WORK * (blocks.len() + self.lit[id].len());
        }
        self.work += 30 + TERM_WORK * self.neighbours.len();
    }

    /// The interference that all others cause in channel `index`.
    fn measure_xci(&mut self, index: usize) {
        self.find_neighbours(index);
        let center_ghz = self.channels[index].center_ghz;
        let term = |(other, mu): (usize, f64)| {
            let source = &self.channels[other];
            let ratio =
                source.member.mode.symbol_rate_gbd / 2.0 / (source.center_ghz - center_ghz).abs();
            mu * source.psd * source.psd * xci_factor_of_ratio(ratio)
        };
        self.channels[index].xci = self.neighbours.iter().map(term).sum();
    }

    /// For when channels have moved, and to clear rounding error. It cannot be undone.
    pub(super) fn recompute_interference(&mut self) {
        for index in (0..self.constraints.network.lit.len()).chain(self.new_channels()) {
            self.measure_xci(index);
        }
    }

    /// Changes a channel's PSD, and adds to `lacking` the channels that this leaves short of SNR.
    pub(super) fn set_psd(&mut self, index: usize, psd: f64, lacking: &mut Vec<usize>) {
        self.find_neighbours(index);
        let own = &mut self.channels[index];
        self.journal.push(Undo::Psd {
            channel: index,
            psd: own.psd,
            most_xci: own.most_xci,
            kept_xci: self.old_xci.len(),
        });
        let change = psd * psd - own.psd * own.psd;
        (own.psd, own.most_xci) = (psd, own.member.most_xci(psd));
        let (center_ghz, half_rate_gbd) = (own.center_ghz, own.member.mode.symbol_rate_gbd / 2.0);
        let channels = &mut self.channels[..];
        self.old_xci
            .extend(self.neighbours.iter().map(|(other, mu)| {
                let victim = &mut channels[other];
                let ratio = half_rate_gbd / (victim.center_ghz - center_ghz).abs();
                let old_xci = victim.xci;
                victim.xci += mu * change * xci_factor_of_ratio(ratio);
                if change > 0.0 && victim.lacks_snr() {
                    lacking.push(other);
                }
                (other, old_xci)
            }));
    }

    /// Adds a member of the demand that was begun, on spectrum that is free, at `psd` or else at
    /// what it needs. If that fails, the caller must roll back.
    pub(super) fn add(
        &mut self,
        member: &Arc<Member>,
        center_ghz: f64,
        psd: Option<f64>,
    ) -> Result<(), Refusal> {
        let index = self.occupy(LiveChannel::new(Arc::clone(member), center_ghz, 0.0));
        if self.checks == Checks::Spectrum {
            self.channels[index].psd = self.common_psd.unwrap_or(0.0);
            return Ok(());
        }
        self.measure_xci(index);
        let mut lacking = vec![index];
        if let Some(psd) = self.common_psd.or(psd) {
            self.set_psd(index, psd, &mut lacking);
            self.check_total_power(index)?;
        }
        self.raise(
            lacking,
            MOST_RAISES + self.channels.len() / CHANNELS_PER_RAISE,
        )
    }

    /// Power control on the channels that are `lacking`, and on those that then lack SNR in turn.
    pub(super) fn raise(
        &mut self,
        mut lacking: Vec<usize>,
        most_raises: usize,
    ) -> Result<(), Refusal> {
        let (mut next, mut raises) = (0, 0);
        while let Some(&index) = lacking.get(next) {
            next += 1;
            let channel = &self.channels[index];
            if channel.psd > 0.0 && !channel.lacks_snr() {
                continue;
            }
            let is_adjustable =
                !self.is_lit(index) && self.common_psd.is_none() && raises < most_raises;
            let psd = channel
                .needed_psd(self.constraints.network.max_psd())
                .filter(|&psd| is_adjustable && psd > channel.psd);
            self.set_psd(
                index,
                psd.ok_or(Refusal::Snr {
                    demand: channel.demand,
                })?,
                &mut lacking,
            );
            self.check_total_power(index)?;
            raises += 1;
        }
        Ok(())
    }

    /// A fibre whose amplifiers could not give `configuration` even the power that it needs alone.
    pub fn too_weak_for(&self, configuration: &Configuration) -> Option<FiberId> {
        let members = || configuration.members.iter();
        let is_too_weak = |id: &FiberId| {
            let least_mw = |member: &Arc<Member>| {
                let psd = self.common_psd.unwrap_or_else(|| member.mode.least_psd());
                power_mw(psd, member.mode.symbol_rate_gbd)
            };
            let own = members().filter(|member| member.lightpath.route.contains(id));
            self.total_mw(*id) + own.map(least_mw).sum::<f64>()
                > self.constraints.network.fiber(*id).max_power_mw
        };
        members()
            .flat_map(|member| member.lightpath.route.iter().copied())
            .find(is_too_weak)
    }

    fn total_mw(&self, id: FiberId) -> f64 {
        let channels = self.users(id).map(|user| &self.channels[user]);
        channels
            .map(|channel| power_mw(channel.psd, channel.member.mode.symbol_rate_gbd))
            .sum()
    }

    fn check_total_power(&mut self, index: usize) -> Result<(), Refusal> {
        for &id in &self.channels[index].member.lightpath.route {
            let max_mw = self.constraints.network.fiber(id).max_power_mw;
            if max_mw.is_finite() {
                self.work += 3 * self.spectrum.0[id].len();
                if self.total_mw(id) > max_mw * (1.0 - POWER_CLEARANCE) {
                    return Err(Refusal::Power(id));
                }
            }
        }
        Ok(())
    }

    /// Lowers each PSD to what its channel needs. That harms no other.
    pub fn relax(&mut self) {
        if self.common_psd.is_some() || self.checks == Checks::Spectrum {
            return;
        }
        for index in self.new_channels() {
            let channel = &self.channels[index];
            let needed = channel.needed_psd(self.constraints.network.max_psd());
            if let Some(psd) = needed.filter(|&psd| psd < channel.psd * (1.0 - SPARE_NOISE / 2.0)) {
                self.set_psd(index, psd, &mut Vec::new());
                self.commit();
            }
            self.work += 60;
        }
    }

    /// Whether all channels have their SNR after some were moved, with more power where need be.
    pub(super) fn mend_powers(&mut self) -> bool {
        let lit_before: Vec<f64> = self.channels[..self.constraints.network.lit.len()]
            .iter()
            .map(|lit| lit.xci)
            .collect();
        self.recompute_interference();
        // A lit channel may have been a rounding error short all along.
        let disturbed = (0..lit_before.len())
            .filter(|&index| self.channels[index].xci > lit_before[index] * (1.0 + 1e-9));
        let is_mended = self
            .raise(
                disturbed.chain(self.new_channels()).collect(),
                MOST_RAISES + 2 * self.channels.len(),
            )
            .is_ok();
        self.commit();
        is_mended
    }
}
