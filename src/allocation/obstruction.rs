//! What lies along one route, and what it is worth. Most of the annealer's time is spent here.
//!
//! It only ranks places, so single precision is enough, and twice as fast.

use crate::physics::Range;

/// Ranges are kept in groups of this many, whose sums run side by side.
const LANES: usize = 8;
/// A place may overlap a range by this share of its own width, which is far above the rounding error.
const TOUCHING: f64 = 1e-4;

#[derive(Clone, Copy, Default)]
struct Lanes {
    lows_ghz: [f32; LANES],
    highs_ghz: [f32; LANES],
    worths: [f32; LANES],
}

#[derive(Default)]
pub(super) struct Obstruction {
    pub ranges: Vec<Range>,
    /// The same from `origin_ghz`, with their worths.
    groups: Vec<Lanes>,
    origin_ghz: f64,
}

impl Obstruction {
    /// Empties it, for places near `origin_ghz`.
    pub fn reset(&mut self, origin_ghz: f64) {
        self.ranges.clear();
        self.groups.clear();
        self.origin_ghz = origin_ghz;
    }

    #[inline]
    pub fn push(&mut self, range: Range, worth: f64) {
        let lane = self.ranges.len() % LANES;
        if lane == 0 {
            self.groups.push(Lanes::default());
        }
        let (low_ghz, high_ghz) = self.rounded(range, 0.0);
        let group = &mut self.groups[self.ranges.len() / LANES];
        (group.lows_ghz[lane], group.highs_ghz[lane]) = (low_ghz, high_ghz);
        group.worths[lane] = worth as f32;
        self.ranges.push(range);
    }

    #[inline]
    fn rounded(&self, range: Range, inset_ghz: f64) -> (f32, f32) {
        (
            (range.low_ghz + inset_ghz - self.origin_ghz) as f32,
            (range.high_ghz - inset_ghz - self.origin_ghz) as f32,
        )
    }

    /// The worth of all that overlap `range`. No branch depends on the data.
    #[inline]
    pub fn worth_within(&self, range: Range) -> f64 {
        let (low_ghz, high_ghz) = self.rounded(range, TOUCHING * (range.high_ghz - range.low_ghz));
        let mut sums = [0.0; LANES];
        for group in &self.groups {
            for (lane, sum) in sums.iter_mut().enumerate() {
                let overlaps =
                    (group.lows_ghz[lane] < high_ghz) & (low_ghz < group.highs_ghz[lane]);
                *sum += f32::from_bits(
                    group.worths[lane].to_bits() & u32::from(overlaps).wrapping_neg(),
                );
            }
        }
        let halves: [f32; LANES / 2] =
            std::array::from_fn(|lane| sums[lane] + sums[lane + LANES / 2]);
        f64::from((halves[0] + halves[2]) + (halves[1] + halves[3]))
    }
}
