//! What lies along one route, and what it is worth. Most of the annealer's time is spent here.

use super::spectrum::TOUCHING_GHZ;
use crate::physics::Range;

/// Ranges are kept in groups of this many, whose sums run side by side.
const LANES: usize = 4;

#[derive(Clone, Copy, Default)]
struct Group {
    lows_ghz: [f64; LANES],
    highs_ghz: [f64; LANES],
    worths: [f64; LANES],
}

#[derive(Default)]
pub(super) struct Obstruction {
    groups: Vec<Group>,
    len: usize,
}

impl Obstruction {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.groups.clear();
        self.len = 0;
    }

    #[inline]
    pub fn push(&mut self, range: Range, worth: f64) {
        let lane = self.len % LANES;
        if lane == 0 {
            self.groups.push(Group::default());
        }
        let group = &mut self.groups[self.len / LANES];
        (group.lows_ghz[lane], group.highs_ghz[lane]) = (range.low_ghz, range.high_ghz);
        group.worths[lane] = worth;
        self.len += 1;
    }

    #[inline]
    pub fn range(&self, index: usize) -> Option<Range> {
        let group = self
            .groups
            .get(index / LANES)
            .filter(|_| index < self.len)?;
        Some(Range::new(
            group.lows_ghz[index % LANES],
            group.highs_ghz[index % LANES],
        ))
    }

    /// The worth of all that overlap `range`. No branch depends on the data.
    #[inline]
    pub fn worth_within(&self, range: Range) -> f64 {
        let (low_ghz, high_ghz) = (range.low_ghz + TOUCHING_GHZ, range.high_ghz - TOUCHING_GHZ);
        let mut sums = [0.0; LANES];
        for group in &self.groups {
            for (lane, sum) in sums.iter_mut().enumerate() {
                let overlaps =
                    (group.lows_ghz[lane] < high_ghz) & (low_ghz < group.highs_ghz[lane]);
                *sum += f64::from_bits(
                    group.worths[lane].to_bits() & u64::from(overlaps).wrapping_neg(),
                );
            }
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}
