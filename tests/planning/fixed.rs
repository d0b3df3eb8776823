//! The fixed grid.

use gridless::scenario::{Format, Ordering, Preset};
use gridless::{Method, Status};

use crate::oracle::{Carrier, combinations, least_strain};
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
fn a_grid_that_fails_says_by_how_much() {
    // Only PM-16QAM and above fit 400 Gb/s into 50 GHz.
    let shortfall_db = 10.0 * least_strain(40.0, &on_slots([(50.0, 32.60); 3])).log10();
    let plan = solve(&one_link(40, &[400.0; 3]), Method::Fixed);
    assert_eq!(plan.status, Status::Infeasible);
    assert_near(plan.worst_margin_db.unwrap(), -shortfall_db, 0.002);
    assert!(
        plan.warnings[0].contains(&format!("fails by {shortfall_db:.1}")),
        "{shortfall_db} {:?}",
        plan.warnings
    );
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
    let strains = combinations(2, 3)
        .map(|picks| least_strain(30.0, &on_slots(picks.into_iter().map(|pick| table[pick]))));
    let least = strains.fold(f64::INFINITY, f64::min);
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
