//! Where a channel may lie, if lit channels or reserved ranges hem it in.

use crate::physics::Range;

/// How far rounding error may take a channel out of its window.
pub(super) const TOLERANCE_GHZ: f64 = 2e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Window {
    /// It holds the channel's occupied width. A lit channel fills its own.
    pub range: Range,
    /// That of a lit channel.
    pub psd: Option<f64>,
}

impl Window {
    pub(super) fn holds(&self, occupied: Range) -> bool {
        occupied.low_ghz >= self.range.low_ghz - TOLERANCE_GHZ
            && occupied.high_ghz <= self.range.high_ghz + TOLERANCE_GHZ
    }
}
