//! Arranging a plan by hand. What that does to the SNRs is the worker's to say.

use gridless::Scenario;
use gridless::chart::fibers::{self, FiberId};
pub use gridless::hand::{Placement, channels, from_plan, from_text, to_text};

use super::number::rounded;

pub fn fibers_of(scenario: &Scenario, placement: &Placement) -> Vec<FiberId> {
    let channel = placement.channel(scenario);
    channel
        .map(|channel| fibers::of_channel(scenario, &channel).collect())
        .unwrap_or_default()
}

/// `placements`, and above them the channels that `donor` has for the demands that they lack.
pub fn completed(
    scenario: &Scenario,
    placements: &[Placement],
    donor: &[Placement],
) -> Vec<Placement> {
    let mut stack = Stack::new(scenario);
    placements
        .iter()
        .for_each(|placement| stack.hold(placement));
    let mut all = placements.to_vec();
    let is_missing = |new: &&Placement| {
        placements
            .binary_search_by_key(&new.demand, |placement| placement.demand)
            .is_err()
    };
    for mut placement in donor.iter().filter(is_missing).cloned() {
        stack.put_on_top(&mut placement);
        placement.confine(scenario);
        all.push(placement);
    }
    all.sort_by_key(|placement| placement.demand);
    all
}

/// How high the channels so far reach on each fibre.
struct Stack<'a> {
    scenario: &'a Scenario,
    tops_ghz: Vec<f64>,
}

impl<'a> Stack<'a> {
    fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            tops_ghz: vec![f64::NEG_INFINITY; 2 * scenario.links.len()],
        }
    }

    fn hold(&mut self, placement: &Placement) {
        let top_ghz = placement.center_ghz + placement.held_ghz(self.scenario) / 2.0;
        for fiber in fibers_of(self.scenario, placement) {
            self.tops_ghz[fiber] = self.tops_ghz[fiber].max(top_ghz);
        }
    }

    /// A lit channel stays where it is.
    fn put_on_top(&mut self, placement: &mut Placement) {
        if placement.as_lit(self.scenario).is_some() {
            return self.hold(placement);
        }
        let half_ghz = placement.held_ghz(self.scenario) / 2.0;
        let fibers = fibers_of(self.scenario, placement).into_iter();
        let clear_ghz = fibers.map(|fiber| self.tops_ghz[fiber] + half_ghz);
        placement.center_ghz = clear_ghz.fold(placement.lowest_center_ghz(self.scenario), f64::max);
        self.hold(placement);
    }
}

/// As much of a move by `step_ghz` as keeps all of `moved` in the band, and so in formation.
pub fn room_to_move(scenario: &Scenario, moved: &[Placement], step_ghz: f64) -> f64 {
    let floors = moved
        .iter()
        .map(|placement| placement.lowest_center_ghz(scenario) - placement.center_ghz);
    floors.fold(step_ghz, f64::max)
}

/// The carriers at which `moved` would just touch a channel that it shares a fibre with.
pub fn touching_centers_ghz(
    scenario: &Scenario,
    placements: &[Placement],
    moved: &Placement,
) -> Vec<f64> {
    let own = fibers_of(scenario, moved);
    let is_neighbour = |other: &&Placement| {
        *other != moved
            && fibers_of(scenario, other)
                .iter()
                .any(|fiber| own.contains(fiber))
    };
    let sides = |other: &Placement| {
        let apart_ghz = (other.held_ghz(scenario) + moved.held_ghz(scenario)) / 2.0;
        [other.center_ghz - apart_ghz, other.center_ghz + apart_ghz]
    };
    placements
        .iter()
        .filter(is_neighbour)
        .flat_map(sides)
        .collect()
}

/// The nearest of `stops` within `reach` of `value`, or else `value` to two places.
pub fn snapped(value: f64, stops: &[f64], reach: f64) -> f64 {
    let near = stops
        .iter()
        .copied()
        .filter(|stop| (stop - value).abs() <= reach);
    near.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()))
        .unwrap_or(rounded(value, 2))
}

/// Slides every channel as far down as it goes, in its present order.
pub fn close_gaps(scenario: &Scenario, placements: &mut [Placement]) {
    let mut rising: Vec<&mut Placement> = placements.iter_mut().collect();
    rising.sort_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
    let mut stack = Stack::new(scenario);
    rising
        .into_iter()
        .for_each(|placement| stack.put_on_top(placement));
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    /// A–C in PM-QPSK (50 GHz wide) under A–B and B–C in PM-16QAM (25 GHz).
    fn loose() -> Vec<Placement> {
        from_text(
            &tandem(6, 200.0, 1),
            "0,1,100,10,0,1;1,3,200,10,0;2,3,300,10,1",
        )
        .unwrap()
    }

    #[test]
    fn closing_gaps_respects_guard_bands_and_slots() {
        for (guard_ghz, slot_ghz, expected) in [
            (0.0, 0.0, [25.0, 62.5, 62.5]),
            (5.0, 0.0, [25.0, 67.5, 67.5]),
            (5.0, 12.5, [31.25, 81.25, 81.25]),
        ] {
            let mut scenario = tandem(6, 200.0, 1);
            let mut placements = loose();
            scenario.limits.guard_ghz = guard_ghz;
            scenario.grid.slot_ghz = slot_ghz;
            close_gaps(&scenario, &mut placements);
            assert_eq!(
                placements
                    .iter()
                    .map(|placement| placement.center_ghz)
                    .collect::<Vec<_>>(),
                expected
            );
        }
    }

    #[test]
    fn new_channels_go_above_those_on_their_fibres() {
        let all = completed(&tandem(6, 200.0, 1), &loose()[..2], &loose());
        // B–C shares a fibre only with A–C, which ends at 125 GHz.
        assert_eq!((&all[..2], all[2].center_ghz), (&loose()[..2], 137.5));
    }

    #[test]
    fn a_dragged_channel_snaps_only_to_those_on_its_fibres() {
        let scenario = tandem(6, 200.0, 1);
        let placements = loose();
        let stops = touching_centers_ghz(&scenario, &placements, &placements[1]);
        assert_eq!(stops, [62.5, 137.5]);
        assert_eq!(
            [snapped(139.0, &stops, 2.0), snapped(140.004, &stops, 2.0)],
            [137.5, 140.0]
        );
    }
}
