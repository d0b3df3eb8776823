//! The fixed grid.

use gridless::plan::Channel;
use gridless::scenario::{Demand, Format, Link, Ordering, Preset, generate};
use gridless::{Method, Status};

use crate::oracle::{Carrier, combinations, least_inverse_margin, works};
use crate::{assert_near, one_link, reference, solve};

fn on_slots(formats: impl IntoIterator<Item = (f64, f64)>) -> Vec<Carrier> {
    let carrier = |(slot, (bandwidth, threshold))| Carrier {
        center: 50.0 * slot as f64,
        bandwidth,
        threshold,
    };
    formats.into_iter().enumerate().map(carrier).collect()
}

#[test]
fn the_papers_benchmark_has_its_reference_margins() {
    for (name, margin_db) in [("chain-6", 0.627), ("chain-6-sci", 0.028)] {
        let mut scenario = reference(name);
        for demand in &mut scenario.demands {
            demand.format = Some(
                if demand.gbps == 200.0 {
                    "PM-16QAM"
                } else {
                    "PM-32QAM"
                }
                .to_owned(),
            );
        }
        let plan = solve(&scenario, Method::Fixed);
        assert_eq!(
            (plan.status, plan.spectrum_ghz, plan.edge_to_edge_ghz),
            (Status::Optimal, 550.0, 525.0)
        );
        assert_near(plan.worst_margin_db.unwrap(), margin_db, 0.005);
    }
    let preset = Preset::named("chain-6-fixed").unwrap().scenario();
    assert_near(
        solve(&preset, Method::Fixed).worst_margin_db.unwrap(),
        0.627,
        0.005,
    );
}

#[test]
fn a_grid_that_fails_says_by_how_much_and_saves_the_channels_that_it_can() {
    // Only PM-16QAM and above fit 400 Gb/s into 50 GHz.
    let three = on_slots([(50.0, 32.60); 3]);
    let spans = (1.05 / least_inverse_margin(1.0, &three)).ceil();
    let shortfall = least_inverse_margin(spans, &three);
    let outer_pair = [0.0, 100.0].map(|center| Carrier {
        center,
        bandwidth: 50.0,
        threshold: 32.60,
    });
    assert!(least_inverse_margin(spans, &outer_pair) < 0.95 && shortfall > 1.0);

    let mut scenario = one_link(spans as u32, &[400.0; 3]);
    scenario.limits.band_ghz = 150.0;
    let plan = solve(&scenario, Method::Fixed);
    let shortfall_db = 10.0 * shortfall.log10();
    assert_eq!(
        (plan.status, plan.failing_channels),
        (Status::Infeasible, 1)
    );
    assert!(plan.channels[1].fails());
    assert_near(
        10.0 * plan.lower_bound.unwrap().log10(),
        shortfall_db,
        0.002,
    );
    assert!(
        plan.warnings[0].starts_with("1 of 3 channels lacks SNR"),
        "{:?}",
        plan.warnings
    );
    assert!(plan.warnings[0].contains(&format!(
        "fails by {:.1}",
        (shortfall_db * 10.0).floor() / 10.0
    )));
}

#[test]
fn a_hopeless_channel_drags_no_other_down() {
    let mut scenario = generate::chain(3, 2);
    scenario.links[1] = Link::with_spans("B", "C", 300);
    scenario.demands = ["B", "C", "B", "B"]
        .map(|to| Demand::new("A", to, 400.0))
        .into();
    scenario.limits.max_psd_uw_ghz = 50.0;
    let plan = solve(&scenario, Method::Fixed);
    let failing: Vec<bool> = plan.channels.iter().map(Channel::fails).collect();
    assert_eq!(
        (failing, plan.spectrum_ghz),
        (vec![false, true, false, false], 200.0)
    );
}

#[test]
fn empty_slots_are_tried_before_the_grid_is_said_to_fail() {
    // The fewest slots for six channels of PM-QPSK, over all gaps of up to two slots.
    let slots_if_working = |gaps: Vec<usize>| {
        let slots: Vec<usize> = (0..6)
            .map(|channel| channel + gaps[..channel].iter().sum::<usize>())
            .collect();
        let carrier = |&slot: &usize| Carrier {
            center: 50.0 * slot as f64,
            bandwidth: 50.0,
            threshold: 7.03,
        };
        works(60.0, &slots.iter().map(carrier).collect::<Vec<_>>(), 1.0).then_some(slots[5] + 1)
    };
    let fewest = combinations(3, 5)
        .filter_map(slots_if_working)
        .min()
        .unwrap();
    assert!(fewest > 6);
    for ordering in [Ordering::Given, Ordering::Grouped, Ordering::Optimize] {
        let mut scenario = one_link(60, &[200.0; 6]);
        scenario.ordering = ordering;
        let plan = solve(&scenario, Method::Fixed);
        assert!(
            plan.serves_all() && gridless::check(&scenario, &plan).unwrap().is_empty(),
            "{ordering:?}"
        );
        assert_eq!(plan.spectrum_ghz, 50.0 * fewest as f64, "{ordering:?}");
    }
}

#[test]
fn a_quieter_route_is_tried_before_the_grid_is_said_to_fail() {
    let mut scenario = generate::ring(3, 2);
    scenario.links[0].fiber.attenuation_db_km = Some(0.6);
    scenario.demands = vec![Demand::new("A", "B", 100.0)];
    let plan = solve(&scenario, Method::Fixed);
    assert!(plan.serves_all());
    assert_eq!(plan.channels[0].route, ["A", "C", "B"]);
}

#[test]
fn a_grid_that_splitting_would_rescue_says_so_and_is_right() {
    // 900 Gb/s fits no slot whole, and 400 Gb/s lacks the SNR for PM-16QAM among neighbours.
    for (spans, gbps) in [(4, 900.0), (40, 400.0)] {
        let mut scenario = one_link(spans, &[gbps; 3]);
        scenario.limits.band_ghz = 300.0;
        let whole = solve(&scenario, Method::Fixed);
        let if_split = whole.if_split.unwrap();
        assert!(!whole.serves_all() && whole.warnings.last().unwrap().contains("300 GHz"));
        assert_eq!((if_split.max_carriers, if_split.spectrum_ghz), (2, 300.0));

        scenario.limits.max_carriers = 2;
        let split = solve(&scenario, Method::Fixed);
        assert!(split.serves_all() && split.if_split.is_none());
        assert!(split.spectrum_ghz == 300.0 && split.transceiver_count <= 6);
    }
}

#[test]
fn carriers_lie_on_the_itu_grid() {
    for (spacing_ghz, first_thz) in [
        (50.0, 191.35),
        (75.0, 191.375),
        (100.0, 191.4),
        (150.0, 191.45),
    ] {
        let mut scenario = one_link(4, &[100.0; 2]);
        scenario.grid.fixed_spacing_ghz = spacing_ghz;
        for (slot, channel) in solve(&scenario, Method::Fixed).channels.iter().enumerate() {
            assert_near(
                channel.frequency_thz,
                first_thz + slot as f64 * spacing_ghz / 1e3,
                1e-9,
            );
            assert_near(
                193.1 + 0.00625 * channel.itu_n.unwrap() as f64,
                channel.frequency_thz,
                1e-9,
            );
            assert_eq!(channel.itu_m.unwrap() as f64 * 12.5, spacing_ghz);
        }
    }
}

#[test]
fn formats_of_which_none_dominates_are_compared() {
    // The wide format has the lower threshold, but interferes so much more that it can lose.
    let table = [(50.0, 10.0), (12.5, 10.5)];
    let mut scenario = one_link(30, &[100.0; 3]);
    scenario.formats = vec![
        Format::new("wide", 2.0, 10.0),
        Format::new("narrow", 8.0, 10.5),
    ];
    let inverse_margins = combinations(2, 3).map(|picks| {
        least_inverse_margin(30.0, &on_slots(picks.into_iter().map(|pick| table[pick])))
    });
    let least = inverse_margins.fold(f64::INFINITY, f64::min);
    let plan = solve(&scenario, Method::Fixed);
    assert_near(plan.objective.unwrap(), least, 1e-3 * least);
    assert!(plan.lower_bound.unwrap() <= least);
}

#[test]
fn pinned_slots_are_kept_under_every_ordering() {
    for ordering in [Ordering::Given, Ordering::Grouped, Ordering::Optimize] {
        let mut scenario = one_link(4, &[100.0; 4]);
        scenario.ordering = ordering;
        (scenario.demands[1].slot, scenario.demands[3].slot) = (Some(1), Some(5));
        let plan = solve(&scenario, Method::Fixed);
        let slots: Vec<_> = plan
            .channels
            .iter()
            .map(|channel| channel.slot.unwrap())
            .collect();
        assert_eq!((slots, plan.spectrum_ghz), (vec![0, 1, 2, 5], 300.0));
    }
}

#[test]
fn a_taken_slot_and_a_rate_that_fits_none_are_blocked() {
    let mut scenario = one_link(4, &[100.0, 100.0, 900.0]);
    (scenario.demands[0].slot, scenario.demands[1].slot) = (Some(2), Some(2));
    let plan = solve(&scenario, Method::Fixed);
    assert_eq!((plan.status, plan.channels.len()), (Status::Infeasible, 1));
    assert!(
        plan.blocked[0].reason.starts_with("demand 0 holds slot 2"),
        "{:?}",
        plan.blocked
    );
    assert!(
        plan.blocked[1]
            .reason
            .starts_with("900 Gb/s needs 75.0 GHz and a slot has 50"),
        "{:?}",
        plan.blocked
    );
}

#[test]
fn the_guard_band_must_fit_the_slot_too() {
    let mut scenario = one_link(2, &[200.0; 2]);
    scenario.limits.guard_ghz = 10.0;
    assert!(
        solve(&scenario, Method::Fixed)
            .channels
            .iter()
            .all(|channel| channel.format == "PM-8QAM")
    );
}
