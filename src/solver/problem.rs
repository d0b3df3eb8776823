//! Eq. 8 for given lightpaths and order.

use std::ops::Range;

use super::domain::{Domain, PickSet};
use super::power_limit::PowerLimit;
use super::presolve::drop_dominated;
use super::rules::Rules;
use super::window::Window;
use crate::budget::{Budget, Spend};
use crate::physics::{Lightpath, Mode, Network, Sharing};
use crate::scenario::limit;

const _: () = assert!(limit::CHANNELS <= u16::MAX as usize);

/// A non-overlap constraint (eq. 9): the top edge of `below` is not above the bottom edge of `above`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precedence {
    pub below: usize,
    pub above: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    /// For each channel, from the widest to the narrowest. Never empty.
    pub modes: Vec<Vec<Mode>>,
    pub rules: Rules,
    /// For each channel, or empty if the band is free.
    pub windows: Vec<Window>,
    /// The non-overlap constraints, sorted by `above`, without those that others imply.
    pub(super) order: Vec<Precedence>,
    pub(super) power_limits: Vec<PowerLimit>,
    /// For each channel, where its range of `neighbour` and `shared_mu` starts.
    first_pair: Vec<usize>,
    /// The channels that share a fibre with it, ascending.
    pub(super) neighbour: Vec<u16>,
    shared_mu: Vec<f64>,
}

/// The modes worth taking for each of `lightpaths`, from those that `modes_of` allows: at least one.
pub(super) fn useful_modes(
    lightpaths: &[Lightpath],
    rules: &Rules,
    mut modes_of: impl FnMut(&Lightpath) -> Vec<Mode>,
    budget: &mut Budget,
) -> Spend<Vec<Vec<Mode>>> {
    let mut modes = Vec::with_capacity(lightpaths.len());
    for lightpath in lightpaths {
        modes.push(modes_of(lightpath));
        budget.spend(300 * lightpath.route.len())?;
    }
    drop_dominated(&mut modes, rules);
    Ok(modes)
}

impl Problem {
    /// The problem for `lightpaths` in their order. `modes_of` gives each in turn at least one mode.
    pub fn new(
        network: &Network,
        lightpaths: &[Lightpath],
        rules: Rules,
        modes_of: impl FnMut(&Lightpath) -> Vec<Mode>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut problem =
            Self::unlinked(useful_modes(lightpaths, &rules, modes_of, budget)?, rules);
        let mut sharing =
            Sharing::new(network, lightpaths.iter().map(|lightpath| &lightpath.route));
        problem.power_limits = PowerLimit::of_fibers(network, &sharing);
        let mut row = vec![0.0; lightpaths.len()];
        for (index, Lightpath { route, .. }) in lightpaths.iter().enumerate() {
            sharing.neighbours(index, route, |other, mu| row[other] = mu);
            let shared = row.iter_mut().map(std::mem::take).enumerate();
            problem.push_neighbours(shared.filter(|(_, mu)| *mu > 0.0));
            budget.spend(2 * row.len() + 3 * sharing.visits(route))?;
        }
        problem.find_order(budget)?;
        Ok(problem)
    }

    /// The problem of the ascending `members` alone.
    pub(super) fn restrict(&self, members: &[usize], budget: &mut Budget) -> Spend<Self> {
        let modes = members.iter().map(|&channel| self.modes[channel].clone());
        let mut problem = Self::unlinked(modes.collect(), self.rules);
        problem.windows = members
            .iter()
            .filter_map(|&channel| self.windows.get(channel).copied())
            .collect();
        budget.spend(2 * self.len())?;
        let mut renumbered = vec![None; self.len()];
        for (new, &old) in members.iter().enumerate() {
            renumbered[old] = Some(new);
        }
        budget.spend(
            self.power_limits
                .iter()
                .map(|limit| limit.channels.len())
                .sum(),
        )?;
        problem.power_limits = self
            .power_limits
            .iter()
            .filter_map(|limit| limit.restrict(&renumbered))
            .collect();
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

    fn unlinked(modes: Vec<Vec<Mode>>, rules: Rules) -> Self {
        Self {
            modes,
            rules,
            windows: Vec::new(),
            order: Vec::new(),
            power_limits: Vec::new(),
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

    /// The transitive reduction of the pairs that share a fibre.
    fn find_order(&mut self, budget: &mut Budget) -> Spend {
        let words = self.len().div_ceil(64);
        // For each channel, a bit for each that is known to lie below it.
        let mut beneath = vec![0u64; self.len() * words];
        for above in 0..self.len() {
            let (done, rest) = beneath.split_at_mut(above * words);
            let implied = &mut rest[..words];
            for pair in self.pairs(above).rev() {
                let below = usize::from(self.neighbour[pair]);
                if below < above && implied[below / 64] >> (below % 64) & 1 == 0 {
                    self.order.push(Precedence { below, above });
                    implied[below / 64] |= 1 << (below % 64);
                    implied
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
        self.modes.len()
    }

    pub(super) fn pairs(&self, channel: usize) -> Range<usize> {
        self.first_pair[channel]..self.first_pair[channel + 1]
    }

    /// The index of `channel`'s pair with a `neighbour`.
    pub(super) fn pair(&self, channel: usize, neighbour: usize) -> usize {
        let pairs = self.pairs(channel);
        pairs.start + self.neighbour[pairs].partition_point(|&other| usize::from(other) < neighbour)
    }

    /// The channels that share a fibre with `channel`.
    pub(super) fn others(&self, channel: usize) -> impl Iterator<Item = usize> {
        self.neighbour[self.pairs(channel)]
            .iter()
            .map(|&other| usize::from(other))
    }

    /// The same, each with the μ they share.
    pub(super) fn neighbours(&self, channel: usize) -> impl Iterator<Item = (usize, f64)> {
        let shared_mu = self.shared_mu[self.pairs(channel)].iter().copied();
        self.others(channel).zip(shared_mu)
    }

    /// The groups of channels that share no fibre with each other, directly or through others.
    pub(super) fn components(&self) -> Vec<Vec<usize>> {
        let mut linked = vec![Vec::new(); self.len()];
        for &Precedence { below, above } in &self.order {
            linked[below].push(above);
            linked[above].push(below);
        }
        let mut components = Vec::new();
        let mut is_new = vec![true; self.len()];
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

    pub(super) fn whole_domain(&self) -> Domain {
        self.modes
            .iter()
            .map(|modes| PickSet::all(modes.len()))
            .collect()
    }

    pub fn mode(&self, channel: usize, picks: &[u8]) -> &Mode {
        &self.modes[channel][usize::from(picks[channel])]
    }

    /// The pick of each of `modes`, or of one that dominates it.
    pub(super) fn picks_for(&self, modes: &[Mode]) -> Vec<u8> {
        let pick = |(kept, wanted): (&Vec<Mode>, &Mode)| {
            let same = kept.iter().position(|mode| mode.format == wanted.format);
            let dominant = || {
                kept.iter()
                    .position(|mode| mode.occupied_ghz <= wanted.occupied_ghz)
            };
            same.or_else(dominant).unwrap_or(0) as u8
        };
        self.modes.iter().zip(modes).map(pick).collect()
    }

    /// The bottom of a channel's window.
    pub(super) fn low_ghz(&self, channel: usize) -> f64 {
        self.windows
            .get(channel)
            .map_or(0.0, |window| window.range.low_ghz)
    }

    /// The PSD of a channel that is lit, or else the common one.
    pub(super) fn pinned_psd(&self, channel: usize) -> Option<f64> {
        let lit = self.windows.get(channel).and_then(|window| window.psd);
        lit.or(self.rules.common_psd)
    }

    /// Each channel's occupied width.
    pub(super) fn widths(&self, picks: &[u8]) -> Vec<f64> {
        (0..self.len())
            .map(|channel| self.mode(channel, picks).occupied_ghz)
            .collect()
    }
}
