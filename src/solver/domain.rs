//! The modes that each channel may still take.

use crate::scenario::limit;

const _: () = assert!(limit::FORMATS <= u32::BITS as usize);

/// Picks of one channel. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PickSet(u32);

/// A set for each channel.
pub(super) type Domain = Vec<PickSet>;

impl PickSet {
    /// Every pick below `count`.
    pub fn all(count: usize) -> Self {
        Self(u32::MAX >> (u32::BITS as usize - count))
    }

    pub fn only(pick: usize) -> Self {
        Self(1 << pick)
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_fixed(self) -> bool {
        self.0.is_power_of_two()
    }

    pub fn contains(self, pick: usize) -> bool {
        self.0 >> pick & 1 == 1
    }

    pub fn remove(&mut self, pick: usize) {
        self.0 &= !(1 << pick);
    }

    /// Modes are sorted from the widest to the narrowest.
    pub fn narrowest(self) -> usize {
        self.0.ilog2() as usize
    }

    /// The picks before `pick`, and those from it on.
    pub fn split_at(self, pick: usize) -> (Self, Self) {
        let wider = (1 << pick) - 1;
        (Self(self.0 & wider), Self(self.0 & !wider))
    }

    /// From the widest mode on.
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let mut bits = self.0;
        std::iter::from_fn(move || {
            let pick = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(pick)
        })
    }
}

/// The domain that leaves no choice but `picks`.
pub(super) fn fixed_to(picks: &[u8]) -> Domain {
    picks
        .iter()
        .map(|&pick| PickSet::only(pick.into()))
        .collect()
}

/// The picks, if the domain leaves no choice.
pub(super) fn only_picks(domain: &[PickSet]) -> Option<Vec<u8>> {
    domain
        .iter()
        .map(|set| set.is_fixed().then(|| set.narrowest() as u8))
        .collect()
}

/// The channels that still have a choice.
pub(super) fn open_channels(domain: &[PickSet]) -> impl Iterator<Item = (usize, PickSet)> {
    domain
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, set)| !set.is_fixed())
}
