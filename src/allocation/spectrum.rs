//! What holds the spectrum of each fibre.

use crate::physics::{FiberId, Obstacles, PerFiber, Range};

/// Ranges that share no more than this only touch.
pub(super) const TOUCHING_GHZ: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct HeldRange {
    pub range: Range,
    /// Nothing for an obstacle.
    pub channel: Option<usize>,
}

/// For each fibre, blocks without overlap from the bottom up.
#[derive(Clone)]
pub(super) struct Spectrum(pub PerFiber<Vec<HeldRange>>);

impl Spectrum {
    pub fn new(obstacles: &Obstacles) -> Self {
        let block = |&range: &Range| HeldRange {
            range,
            channel: None,
        };
        Self(
            obstacles
                .ranges
                .map(|ranges| ranges.iter().map(block).collect()),
        )
    }

    /// The place of the first block that reaches above `frequency_ghz`.
    pub fn first_above(&self, id: FiberId, frequency_ghz: f64) -> usize {
        self.0[id].partition_point(|block| block.range.high_ghz <= frequency_ghz + TOUCHING_GHZ)
    }

    pub fn insert(&mut self, route: &[FiberId], range: Range, channel: usize) {
        for &id in route {
            let place = self.first_above(id, range.center_ghz());
            self.0[id].insert(
                place,
                HeldRange {
                    range,
                    channel: Some(channel),
                },
            );
        }
    }

    pub fn remove(&mut self, route: &[FiberId], channel: usize) {
        for &id in route {
            self.0[id].retain(|block| block.channel != Some(channel));
        }
    }

    /// The work of one insertion or removal.
    pub fn edit_work(&self, route: &[FiberId]) -> usize {
        route.iter().map(|&id| 30 + self.0[id].len()).sum()
    }

    /// The blocks of one fibre that overlap `range`.
    pub fn within(&self, id: FiberId, range: Range) -> impl Iterator<Item = &HeldRange> {
        let above = self.0[id][self.first_above(id, range.low_ghz)..].iter();
        above.take_while(move |block| block.range.low_ghz + TOUCHING_GHZ < range.high_ghz)
    }

    /// The lowest range from `low_ghz` up that is free on all of `route` and takes `width_ghz`, and
    /// the work that it took to find.
    pub fn next_gap(&self, route: &[FiberId], mut low_ghz: f64, width_ghz: f64) -> (Range, usize) {
        let mut work = 0;
        loop {
            let (start_ghz, mut high_ghz) = (low_ghz, f64::INFINITY);
            for &id in route {
                work += 25;
                for block in &self.0[id][self.first_above(id, low_ghz)..] {
                    if block.range.low_ghz + TOUCHING_GHZ >= low_ghz + width_ghz {
                        high_ghz = high_ghz.min(block.range.low_ghz);
                        break;
                    }
                    low_ghz = block.range.high_ghz;
                    work += 2;
                }
            }
            if low_ghz == start_ghz {
                return (Range::new(low_ghz, high_ghz), work);
            }
        }
    }

    /// The free range around a channel that holds `range`.
    pub fn room_around(&self, route: &[FiberId], range: Range) -> Range {
        let mut room = Range::new(0.0, f64::INFINITY);
        for &id in route {
            let (below, from_own) = self.0[id].split_at(self.first_above(id, range.center_ghz()));
            room.low_ghz = below
                .last()
                .map_or(room.low_ghz, |block| block.range.high_ghz.max(room.low_ghz));
            room.high_ghz = from_own.get(1).map_or(room.high_ghz, |block| {
                block.range.low_ghz.min(room.high_ghz)
            });
        }
        room
    }
}
