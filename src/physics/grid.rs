//! How channels hold spectrum.

use crate::math::steps_to_cover;
use crate::scenario::{Demand, ReservedRange, Scenario};

/// An edge this close to a slot's boundary, in slots, counts as on it.
const SLOT_TOLERANCE: f64 = 1e-7;

/// ITU-T G.694.1 counts its carriers from here, in steps of half its slot.
const ITU_ANCHOR_GHZ: f64 = 193_100.0;
const ITU_SLOT_GHZ: f64 = 12.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GridKind {
    /// A channel may lie anywhere.
    Gridless,
    /// A channel holds as many whole slots as it needs.
    Slotted { slot_ghz: f64 },
    /// A channel holds exactly one slot.
    Fixed { spacing_ghz: f64 },
}

/// A range of frequencies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Range {
    pub low_ghz: f64,
    pub high_ghz: f64,
}

impl Range {
    pub fn new(low_ghz: f64, high_ghz: f64) -> Self {
        Self { low_ghz, high_ghz }
    }

    pub fn around(center_ghz: f64, width_ghz: f64) -> Self {
        Self::new(center_ghz - width_ghz / 2.0, center_ghz + width_ghz / 2.0)
    }

    pub fn center_ghz(self) -> f64 {
        (self.low_ghz + self.high_ghz) / 2.0
    }

    /// Whether it shares more than `tolerance_ghz` with `other`.
    #[inline]
    pub fn overlaps(self, other: Self, tolerance_ghz: f64) -> bool {
        self.low_ghz + tolerance_ghz < other.high_ghz
            && other.low_ghz + tolerance_ghz < self.high_ghz
    }
}

/// Slots side by side, counted from 0 GHz.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlotRange {
    pub first: i64,
    pub count: usize,
    pub slot_ghz: f64,
}

impl GridKind {
    pub fn flexible(scenario: &Scenario) -> Self {
        match scenario.grid.slot_ghz {
            slot_ghz if slot_ghz > 0.0 => Self::Slotted { slot_ghz },
            _ => Self::Gridless,
        }
    }

    pub fn fixed(scenario: &Scenario) -> Self {
        Self::Fixed {
            spacing_ghz: scenario.grid.fixed_spacing_ghz,
        }
    }

    pub fn slot_ghz(self) -> Option<f64> {
        match self {
            Self::Gridless => None,
            Self::Slotted { slot_ghz } => Some(slot_ghz),
            Self::Fixed { spacing_ghz } => Some(spacing_ghz),
        }
    }

    /// The spectrum that it takes to hold `width_ghz`.
    pub fn round_up(self, width_ghz: f64) -> f64 {
        self.slot_ghz().map_or(width_ghz, |slot_ghz| {
            slot_ghz * steps_to_cover(width_ghz, slot_ghz)
        })
    }

    /// The most of `width_ghz` that channels can fill.
    pub fn round_down(self, width_ghz: f64) -> f64 {
        self.slot_ghz().map_or(width_ghz, |slot_ghz| {
            slot_ghz * (width_ghz / slot_ghz + SLOT_TOLERANCE).floor()
        })
    }

    /// The spectrum that a `signal` keeps from others: the slots that it touches with half a guard
    /// band on each side, or without slots, itself and a whole guard band above.
    pub fn held(self, signal: Range, guard_ghz: f64) -> Range {
        let slots = self.slots_touched(
            signal.low_ghz - guard_ghz / 2.0,
            signal.high_ghz + guard_ghz / 2.0,
        );
        slots.map_or(
            Range::new(signal.low_ghz, signal.high_ghz + guard_ghz),
            |slots| Range::new(slots.low_ghz(), slots.high_ghz()),
        )
    }

    /// The same for a reserved range, from which a channel keeps its own half of a guard band.
    pub fn held_by_reserved(self, range: &ReservedRange, guard_ghz: f64) -> Range {
        let shift_ghz = self.unused_guard_ghz(guard_ghz) / 2.0;
        self.held(
            Range::new(range.low_ghz + shift_ghz, range.high_ghz + shift_ghz),
            0.0,
        )
    }

    /// How much of their guard bands the lowest and the highest channel do without, together.
    /// Only between whole slots does a guard band count toward the plan's width.
    pub fn unused_guard_ghz(self, guard_ghz: f64) -> f64 {
        if self == Self::Gridless {
            guard_ghz
        } else {
            0.0
        }
    }

    /// The optical frequency that a plan's 0 GHz stands for. The fixed grid's carriers lie whole
    /// spacings from the ITU's anchor, so it starts with the first such slot from `start_thz` up.
    /// Lit channels and reserved ranges count from `start_thz` on every grid, so with them it starts there.
    pub fn origin_ghz(self, scenario: &Scenario) -> f64 {
        let start_ghz = scenario.grid.start_thz * 1e3;
        let Self::Fixed { spacing_ghz } = self else {
            return start_ghz;
        };
        if !scenario.limits.reserved.is_empty() || scenario.demands.iter().any(Demand::is_lit) {
            return start_ghz;
        }
        let first_carrier =
            ((start_ghz - ITU_ANCHOR_GHZ) / spacing_ghz + 0.5 - SLOT_TOLERANCE).ceil();
        ITU_ANCHOR_GHZ + (first_carrier - 0.5) * spacing_ghz
    }

    /// The slots that the range from `low_ghz` to `high_ghz` touches, if there are slots.
    pub fn slots_touched(self, low_ghz: f64, high_ghz: f64) -> Option<SlotRange> {
        let slot_ghz = self.slot_ghz()?;
        let first = (low_ghz / slot_ghz + SLOT_TOLERANCE).floor();
        let above_first_ghz = high_ghz - first * slot_ghz;
        let count = steps_to_cover(above_first_ghz - SLOT_TOLERANCE * slot_ghz, slot_ghz);
        Some(SlotRange {
            first: first as i64,
            count: count as usize,
            slot_ghz,
        })
    }
}

impl SlotRange {
    /// The n and m of ITU-T G.694.1, if these slots are among its own: the carrier is 193.1 THz +
    /// n × 6.25 GHz, and the width m × 12.5 GHz.
    pub fn itu_numbers(self, origin_ghz: f64) -> Option<(i64, usize)> {
        let whole = |steps: f64| ((steps - steps.round()).abs() < 1e-6).then_some(steps.round());
        let n = whole((origin_ghz + self.center_ghz() - ITU_ANCHOR_GHZ) / (ITU_SLOT_GHZ / 2.0))?;
        let m = whole(self.slot_ghz / ITU_SLOT_GHZ)? * self.count as f64;
        Some((n as i64, m as usize))
    }

    pub fn low_ghz(self) -> f64 {
        self.first as f64 * self.slot_ghz
    }

    pub fn center_ghz(self) -> f64 {
        (self.first as f64 + self.count as f64 / 2.0) * self.slot_ghz
    }

    pub fn high_ghz(self) -> f64 {
        (self.first + self.count as i64) as f64 * self.slot_ghz
    }
}
