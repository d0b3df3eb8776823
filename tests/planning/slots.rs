//! The flexible grid with slots.

use gridless::{Method, Options};

use crate::oracle::{Carrier, FORMATS, combinations, works};
use crate::{assert_near, one_link, options, reference, solve};

/// The fewest 12.5 GHz slots for three 100 Gb/s channels, over all formats and all gaps of up to two slots.
fn fewest_slots(spans: u32) -> usize {
    let mut fewest = usize::MAX;
    for picks in combinations(FORMATS.len(), 3) {
        for gaps in combinations(3, 2) {
            let (mut top, mut carriers) = (0, Vec::new());
            for (&pick, gap) in picks.iter().zip([0, gaps[0], gaps[1]]) {
                let (bandwidth, threshold) = (100.0 / FORMATS[pick].0, FORMATS[pick].1);
                let count = (bandwidth / 12.5).ceil() as usize;
                carriers.push(Carrier {
                    center: 12.5 * ((top + gap) as f64 + count as f64 / 2.0),
                    bandwidth,
                    threshold,
                });
                top += gap + count;
            }
            if top < fewest && works(f64::from(spans), &carriers, 1.0) {
                fewest = top;
            }
        }
    }
    fewest
}

#[test]
fn three_channels_take_as_few_slots_as_enumeration_finds() {
    for spans in [8, 16, 22, 30, 45, 70, 100] {
        let mut scenario = one_link(spans, &[100.0; 3]);
        scenario.grid.slot_ghz = 12.5;
        let plan = gridless::solve(&scenario, &options(Method::Flexible, 1e-3, 1.0)).unwrap();
        let least_ghz = 12.5 * fewest_slots(spans) as f64;
        assert_eq!(plan.spectrum_ghz, least_ghz, "{spans} spans");
        assert!(
            plan.lower_bound.unwrap() <= least_ghz + 0.004,
            "{spans} spans"
        );
    }
}

#[test]
fn channels_hold_whole_slots_of_their_own() {
    for slot_ghz in [3.125, 6.25, 12.5] {
        let mut scenario = reference("chain-6");
        (scenario.grid.slot_ghz, scenario.limits.guard_ghz) = (slot_ghz, 2.0);
        let plan = solve(&scenario, Method::Flexible);
        assert!(plan.serves_all());
        let mut top = 0;
        for channel in plan
            .channels
            .iter()
            .filter(|channel| channel.route[0] == "A")
        {
            let (first, count) = (channel.slot.unwrap(), channel.slot_count.unwrap());
            assert!(first >= top && count as f64 * slot_ghz >= channel.bandwidth_ghz + 2.0 - 1e-9);
            assert_near(
                channel.center_ghz,
                (first as f64 + count as f64 / 2.0) * slot_ghz,
                1e-9,
            );
            assert_eq!(channel.itu_n.is_some(), slot_ghz == 12.5);
            top = first + count;
        }
        assert!(top as f64 * slot_ghz <= plan.spectrum_ghz);
    }
}

#[test]
fn itu_numbers_give_the_carrier_and_the_width() {
    let mut scenario = reference("chain-20");
    scenario.grid.slot_ghz = 12.5;
    for channel in solve(&scenario, Method::Flexible).channels {
        assert_near(
            193_100.0 + 6.25 * channel.itu_n.unwrap() as f64,
            191_300.0 + channel.center_ghz,
            1e-6,
        );
        assert_eq!(
            channel.itu_m,
            Some((channel.bandwidth_ghz / 12.5).ceil() as usize)
        );
    }
}

#[test]
fn the_gridless_width_is_that_of_the_same_scenario_without_slots() {
    // BONMIN's best plans. Slots cost both more than the gap, so the slotted width cannot pass for them.
    for (name, best_ghz) in [("chain-6", 292.97), ("chain-43", 825.48)] {
        let mut scenario = reference(name);
        scenario.grid.slot_ghz = 12.5;
        let plan = gridless::solve(&scenario, &Options::default()).unwrap();
        assert!(
            plan.edge_to_edge_ghz > best_ghz / 0.99,
            "{name}: {}",
            plan.edge_to_edge_ghz
        );
        let gridless_ghz = plan.gridless_ghz.unwrap();
        assert!(
            (best_ghz - 0.02..=best_ghz / 0.99).contains(&gridless_ghz),
            "{name}: {gridless_ghz}"
        );
    }
}
