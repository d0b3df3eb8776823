//! The transmission-reach method.

use gridless::{Method, Status};

use crate::oracle::{ASE, FORMATS, MU};
use crate::{assert_near, one_link, solve};

/// In spans, at the best PSD, in the middle of 4,800 GHz of equal channels that are summed one by one.
fn reach_in_spans(bandwidth: f64, threshold: f64) -> f64 {
    let neighbours = 1..=((2400.0 / bandwidth - 0.5).round() as usize);
    let factor: f64 = neighbours
        .map(|k| 2.0 * ((k as f64 + 0.5) / (k as f64 - 0.5)).ln())
        .sum();
    1.0 / (1.5 * threshold * (2.0 * ASE * ASE * MU * factor).cbrt())
}

#[test]
fn each_distance_takes_the_highest_format_that_reaches() {
    for spans in [1, 3, 6, 12, 25, 60] {
        let reaches = |(efficiency, threshold): &(f64, f64)| {
            reach_in_spans(200.0 / efficiency, *threshold) >= f64::from(spans)
        };
        let efficiency = FORMATS.into_iter().rfind(reaches).unwrap().0;
        let plan = solve(&one_link(spans, &[200.0; 4]), Method::Reach);
        assert!(plan.serves_all());
        assert_near(plan.spectrum_ghz, 4.0 * 200.0 / efficiency, 1e-9);
        assert!(
            plan.channels
                .iter()
                .all(|channel| channel.psd_uw_ghz == plan.channels[0].psd_uw_ghz)
        );
    }
}

#[test]
fn beyond_all_reach_is_blocked_but_not_called_impossible() {
    let scenario = one_link(100, &[200.0]);
    let plan = solve(&scenario, Method::Reach);
    assert_eq!(plan.status, Status::Unknown);
    assert!(
        plan.blocked[0]
            .reason
            .contains("beyond the reach of every format"),
        "{:?}",
        plan.blocked
    );
    assert!(solve(&scenario, Method::Flexible).serves_all());
}

#[test]
fn a_plan_wider_than_the_band_is_still_valid() {
    let mut scenario = one_link(5, &[200.0; 60]);
    scenario.limits.band_ghz = 50.0;
    let plan = solve(&scenario, Method::Reach);
    assert!(
        plan.serves_all() && plan.warnings[0].contains("the band only 50 GHz"),
        "{:?}",
        plan.warnings
    );
    assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
}
