//! Eq. 8 for given routes and order, in the solver's terms.
//!
//! Channels are numbered from the bottom of the band up. Each holds a `width` of spectrum, which
//! includes its guard band and fills whole slots, so that neighbours may touch.

use std::ops::Range;

use crate::budget::{Budget, Spend};
use crate::math::{self, ln, steps_to_cover};
use crate::physics::gn::{Sharing, best_psd, xci_factor};
use crate::physics::{FiberId, Network};
use crate::routing::Path;
use crate::scenario::{Weights, limit};

/// A format that a channel may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    /// The format's index in the scenario.
    pub format: usize,
    pub bandwidth_ghz: f64,
    pub width_ghz: f64,
    /// The linear SNR it needs.
    pub need: f64,
    /// Self-channel interference over signal, per squared PSD.
    pub sci: f64,
}

impl Choice {
    /// Every format that `demand` may take on `route`.
    pub fn all(network: &Network, demand: usize, route: &[FiberId], slot_ghz: f64) -> Vec<Self> {
        let (scenario, demand) = (network.scenario, &network.scenario.demands[demand]);
        let formats = scenario.formats.iter().enumerate();
        let allowed = formats.filter(|(_, format)| {
            demand
                .format
                .as_ref()
                .is_none_or(|pinned| *pinned == format.name)
        });
        let choices = allowed.map(|(index, format)| {
            let bandwidth_ghz = format.bandwidth_ghz(demand.gbps);
            let guarded_ghz = bandwidth_ghz + scenario.limits.guard_ghz;
            let width_ghz = if slot_ghz > 0.0 {
                slot_ghz * steps_to_cover(guarded_ghz, slot_ghz)
            } else {
                guarded_ghz
            };
            let (need, sci) = (
                network.needed_snr(format),
                network.sci(route, bandwidth_ghz),
            );
            Self {
                format: index,
                bandwidth_ghz,
                width_ghz,
                need,
                sci,
            }
        });
        choices.collect()
    }

    /// Needed SNR over SNR, for the channel alone on its fibres at its best power.
    pub fn lone_strain(&self, ase_uw_ghz: f64, transceiver_noise: f64, max_psd: f64) -> f64 {
        let psd = best_psd(ase_uw_ghz, self.sci, max_psd);
        self.need * (ase_uw_ghz / psd + self.sci * psd * psd + transceiver_noise)
    }

    /// Any plan with `other` stays valid, and gets no worse, with this in its place.
    /// No neighbour holds less than `narrowest_ghz`.
    fn dominates(&self, other: &Self, narrowest_ghz: f64, power_counts: bool) -> bool {
        if self.width_ghz > other.width_ghz || self.need > other.need {
            return false;
        }
        // A wider signal must make up for it by lowering its PSD in step with its need. Its
        // interference compares worst at the nearest neighbour.
        let ratio = self.need / other.need;
        let nearest_ghz = (other.width_ghz + narrowest_ghz) / 2.0;
        self.bandwidth_ghz <= other.bandwidth_ghz
            || ratio * ratio * xci_factor(self.bandwidth_ghz, nearest_ghz)
                <= xci_factor(other.bandwidth_ghz, nearest_ghz)
                && ratio * ratio * ratio * self.sci <= other.sci
                && (!power_counts || ratio * self.bandwidth_ghz <= other.bandwidth_ghz)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub ase_uw_ghz: f64,
    /// From the widest to the narrowest. Never empty.
    pub choices: Vec<Choice>,
}

/// What a problem shares with its parts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub weights: Weights,
    pub transceiver_noise: f64,
    pub max_psd: f64,
    /// 0 when gridless.
    pub slot_ghz: f64,
    /// The top of the highest channel's width costs nothing up to here.
    pub free_ghz: f64,
}

impl Terms {
    /// The first term of eq. 8.
    pub fn spectrum_cost(&self, top_ghz: f64) -> f64 {
        self.weights.spectrum * (top_ghz - self.free_ghz).max(0.0)
    }

    /// The second and fourth terms of eq. 8, for one channel with needed SNR over SNR `strain`.
    pub fn own_cost(&self, choice: &Choice, psd: f64, strain: f64) -> f64 {
        self.weights.power * 1e-3 * choice.bandwidth_ghz * psd + self.weights.total_margin * strain
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub channels: Vec<Channel>,
    pub terms: Terms,
    /// Pairs (below, above) that must not overlap, sorted by `above`, without those that others imply.
    pub order: Vec<(usize, usize)>,
    /// For each channel, a range in `neighbour` and `shared_mu`.
    first_pair: Vec<usize>,
    /// The channels that share a fibre with it, ascending.
    pub neighbour: Vec<u16>,
    pub shared_mu: Vec<f64>,
}

const _: () = assert!(limit::DEMANDS <= u16::MAX as usize && limit::FORMATS <= u32::BITS as usize);

impl Problem {
    /// The problem for `paths` in their order. `choices` gives the formats open to each, at least one.
    pub fn new(
        network: &Network,
        paths: &[Path],
        terms: Terms,
        choices: impl Fn(&Path) -> Vec<Choice>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut channels = Vec::with_capacity(paths.len());
        for path in paths {
            channels.push(Channel {
                ase_uw_ghz: network.ase_uw_ghz(&path.route),
                choices: choices(path),
            });
            budget.spend(300 * path.route.len())?;
        }
        let narrowest_ghz = math::min(
            channels
                .iter()
                .flat_map(|channel| &channel.choices)
                .map(|choice| choice.width_ghz),
        );
        for Channel { choices, .. } in &mut channels {
            let dominates =
                |a: &Choice, b: &Choice| a.dominates(b, narrowest_ghz, terms.weights.power > 0.0);
            for choice in std::mem::take(choices) {
                if !choices.iter().any(|kept| dominates(kept, &choice)) {
                    choices.retain(|kept| !dominates(&choice, kept));
                    choices.push(choice);
                }
            }
            choices.sort_by(|a, b| {
                b.width_ghz
                    .total_cmp(&a.width_ghz)
                    .then(a.need.total_cmp(&b.need))
            });
        }

        let mut problem = Self::unlinked(channels, terms);
        let mut sharing = Sharing::new(network, paths.iter().map(|path| &path.route));
        let mut row = vec![0.0; paths.len()];
        for (index, path) in paths.iter().enumerate() {
            sharing.neighbours(index, &path.route, |other, mu| row[other] = mu);
            problem.push_neighbours(
                row.iter_mut()
                    .map(std::mem::take)
                    .enumerate()
                    .filter(|(_, mu)| *mu > 0.0),
            );
            budget.spend(2 * row.len() + 3 * sharing.visits(&path.route))?;
        }
        problem.find_order(budget)?;
        Ok(problem)
    }

    /// The problem of the ascending `members` alone.
    pub fn restrict(&self, members: &[usize], budget: &mut Budget) -> Spend<Self> {
        let mut problem = Self::unlinked(
            members.iter().map(|&i| self.channels[i].clone()).collect(),
            self.terms,
        );
        budget.spend(2 * self.len())?;
        let mut renumbered = vec![None; self.len()];
        members
            .iter()
            .enumerate()
            .for_each(|(new, &old)| renumbered[old] = Some(new));
        for &member in members {
            problem.push_neighbours(
                self.neighbours(member)
                    .filter_map(|(other, mu)| Some((renumbered[other]?, mu))),
            );
            budget.spend(4 * self.pairs(member).len())?;
        }
        problem.find_order(budget)?;
        Ok(problem)
    }

    fn unlinked(channels: Vec<Channel>, terms: Terms) -> Self {
        Self {
            channels,
            terms,
            order: Vec::new(),
            first_pair: vec![0],
            neighbour: Vec::new(),
            shared_mu: Vec::new(),
        }
    }

    fn push_neighbours(&mut self, neighbours: impl Iterator<Item = (usize, f64)>) {
        for (other, mu) in neighbours {
            self.neighbour.push(other as u16);
            self.shared_mu.push(mu);
        }
        self.first_pair.push(self.neighbour.len());
    }

    /// The transitive reduction of eq. 9's pairs.
    fn find_order(&mut self, budget: &mut Budget) -> Spend {
        let words = self.len().div_ceil(64);
        let mut beneath = vec![0u64; self.len() * words];
        for above in 0..self.len() {
            let (done, rest) = beneath.split_at_mut(above * words);
            let known = &mut rest[..words];
            for below in self
                .pairs(above)
                .rev()
                .map(|pair| usize::from(self.neighbour[pair]))
            {
                if below < above && known[below / 64] >> (below % 64) & 1 == 0 {
                    self.order.push((below, above));
                    known
                        .iter_mut()
                        .zip(&done[below * words..])
                        .for_each(|(word, more)| *word |= more);
                }
            }
            budget.spend(2 * self.pairs(above).len())?;
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.channels.len()
    }

    pub fn pairs(&self, channel: usize) -> Range<usize> {
        self.first_pair[channel]..self.first_pair[channel + 1]
    }

    /// The channels that share a fibre with `channel`, and the μ they share.
    pub fn neighbours(&self, channel: usize) -> impl Iterator<Item = (usize, f64)> {
        let pairs = self.pairs(channel);
        self.neighbour[pairs.clone()]
            .iter()
            .map(|&other| usize::from(other))
            .zip(self.shared_mu[pairs].iter().copied())
    }

    /// The groups of channels that share no fibre with each other, directly or through others.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (mut components, mut is_new) = (Vec::new(), vec![true; self.len()]);
        let mut linked = vec![Vec::new(); self.len()];
        for &(below, above) in &self.order {
            linked[below].push(above);
            linked[above].push(below);
        }
        for first in 0..self.len() {
            let (mut members, mut pending) = (Vec::new(), vec![first]);
            while let Some(channel) = pending.pop() {
                if std::mem::take(&mut is_new[channel]) {
                    members.push(channel);
                    pending.extend(&linked[channel]);
                }
            }
            members.sort_unstable();
            components.extend((!members.is_empty()).then_some(members));
        }
        components
    }

    /// For each channel, a bit for each of its choices.
    pub fn whole_domain(&self) -> Vec<u32> {
        self.channels
            .iter()
            .map(|channel| u32::MAX >> (32 - channel.choices.len()))
            .collect()
    }

    pub fn choice(&self, channel: usize, picks: &[u8]) -> &Choice {
        &self.channels[channel].choices[usize::from(picks[channel])]
    }

    pub fn widths(&self, picks: &[u8]) -> Vec<f64> {
        (0..self.len())
            .map(|channel| self.choice(channel, picks).width_ghz)
            .collect()
    }

    pub fn lone_strain(&self, channel: &Channel, choice: &Choice) -> f64 {
        choice.lone_strain(
            channel.ase_uw_ghz,
            self.terms.transceiver_noise,
            self.terms.max_psd,
        )
    }

    /// No valid plan gives `choice` a lower PSD.
    pub fn least_psd(&self, channel: &Channel, choice: &Choice) -> f64 {
        channel.ase_uw_ghz / (1.0 / choice.need - self.terms.transceiver_noise)
    }
}

/// The logarithm of eq. 4 as 2·artanh(ratio), where `ratio` is half the interferer's bandwidth over
/// the distance. Most neighbours are far, and there a short series is exact to 13 digits and faster.
#[inline]
pub(super) fn xci_of_ratio(ratio: f64) -> f64 {
    if ratio > 0.2 {
        return ln((1.0 + ratio) / (1.0 - ratio));
    }
    let r2 = ratio * ratio;
    let r4 = r2 * r2;
    let low = (2.0 + r2 * (2.0 / 3.0)) + r4 * (2.0 / 5.0 + r2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + r2 * (2.0 / 11.0)) + r4 * (2.0 / 13.0 + r2 * (2.0 / 15.0));
    ratio * (low + r4 * r4 * (high + r4 * r4 * (2.0 / 17.0)))
}
