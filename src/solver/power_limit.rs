//! The amplifiers' limits on the total power in a fibre.

use crate::math::max;
use crate::physics::{Mode, Network, Sharing, power_mw};
use crate::sort::Sort;

/// A limit on the sum of some channels' launch powers in one polarisation.
#[derive(Clone, Debug)]
pub(super) struct PowerLimit {
    /// Ascending, and never empty.
    pub channels: Vec<usize>,
    pub max_mw: f64,
}

impl PowerLimit {
    /// One for each fibre that has a limit and a channel.
    pub fn of_fibers(network: &Network, sharing: &Sharing) -> Vec<Self> {
        let limit = |id| {
            let (channels, max_mw) = (&sharing.users[id], network.fiber(id).max_power_mw);
            (max_mw.is_finite() && !channels.is_empty()).then(|| Self {
                channels: channels.clone(),
                max_mw,
            })
        };
        network.fibers().filter_map(limit).collect()
    }

    /// The limit on those of its channels that have a new number.
    pub fn restrict(&self, renumbered: &[Option<usize>]) -> Option<Self> {
        let channels: Vec<usize> = self
            .channels
            .iter()
            .filter_map(|&channel| renumbered[channel])
            .collect();
        (!channels.is_empty()).then_some(Self {
            channels,
            max_mw: self.max_mw,
        })
    }

    /// The total power over the limit.
    pub fn usage(&self, modes: &[Mode], psds: &[f64]) -> f64 {
        let powers = self
            .channels
            .iter()
            .map(|&channel| power_mw(psds[channel], modes[channel].symbol_rate_gbd));
        powers.sum::<f64>() / self.max_mw
    }

    /// No optimum has a channel above the PSD that is best for it alone, since more harms all. A
    /// limit that holds even then plays no part in it.
    fn can_bind(&self, modes: &[Vec<Mode>], max_psd: f64) -> bool {
        let most_mw = |mode: &Mode| power_mw(mode.noise.best_psd(max_psd), mode.symbol_rate_gbd);
        let powers = self
            .channels
            .iter()
            .map(|&channel| max(modes[channel].iter().map(most_mw)));
        powers.sum::<f64>() > self.max_mw
    }

    fn implies(&self, other: &Self) -> bool {
        self.max_mw <= other.max_mw
            && other
                .channels
                .iter()
                .all(|channel| self.channels.binary_search(channel).is_ok())
    }
}

/// The limits that an optimum can meet, without those that others imply. At most `most` of them,
/// the fullest first: leaving one out only weakens a bound.
pub(super) fn binding<'a>(
    limits: &'a [PowerLimit],
    modes: &[Vec<Mode>],
    max_psd: f64,
    most: usize,
) -> Vec<&'a PowerLimit> {
    let mut candidates: Vec<&PowerLimit> = limits
        .iter()
        .filter(|limit| limit.can_bind(modes, max_psd))
        .collect();
    let crowding = |limit: &PowerLimit| limit.channels.len() as f64 / limit.max_mw;
    candidates.order_by(|a, b| crowding(b).total_cmp(&crowding(a)));
    let mut kept: Vec<&PowerLimit> = Vec::new();
    for limit in candidates {
        if kept.len() < most && !kept.iter().any(|stricter| stricter.implies(limit)) {
            kept.push(limit);
        }
    }
    kept
}
