//! The sweeps.

use gridless::Method;
use gridless::study::{Kind, Point, Study};

use crate::assert_near;

fn run(study: &Study) -> Vec<Point> {
    study
        .jobs()
        .unwrap()
        .iter()
        .map(|job| study.run(job).unwrap())
        .collect()
}

#[test]
fn the_papers_chain_has_924_orderings_of_which_20_are_their_own_mirror_image() {
    let study = Study::new(Kind::Orderings);
    assert_eq!(
        study.jobs().unwrap().len(),
        study.spans.len() * (924 + 20) / 2
    );
}

#[test]
fn every_ordering_is_drawn_sorted_with_the_grouped_ones_marked() {
    let mut study = Study::new(Kind::Orderings);
    (study.channels, study.spans) = (2, vec![20]);
    let [all, grouped] = &study.panels(&run(&study))[0].series[..] else {
        panic!("two series were expected")
    };
    assert!(
        all.marks.len() == 6 && all.marks[0].y == 0.0 && all.marks.is_sorted_by_key(|mark| mark.y)
    );
    let mut orderings: Vec<_> = grouped
        .marks
        .iter()
        .map(|mark| mark.job.ordering.unwrap())
        .collect();
    orderings.sort_unstable();
    assert_eq!(orderings, [0b0011, 0b1100]);
    // A mirror image is not solved, but must open as a scenario of the same width.
    let widths: Vec<f64> = grouped
        .marks
        .iter()
        .map(|mark| study.run(&mark.job).unwrap().spectrum_ghz.unwrap())
        .collect();
    assert_near(widths[0], widths[1], 0.011 * widths[0]);
}

#[test]
fn the_fixed_grid_is_drawn_only_where_it_works() {
    let mut study = Study::new(Kind::Distance);
    (study.rates_gbps, study.spans, study.channels) = (vec![400.0], vec![2, 40], 2);
    let points = run(&study);
    let series = &study.panels(&points)[0].series;
    assert_eq!(series[0].marks.len(), 2);
    assert_eq!(
        series[1]
            .marks
            .iter()
            .map(|mark| (mark.x, mark.y))
            .collect::<Vec<_>>(),
        [(2.0, 200.0)]
    );
    assert!(points[3].job.method == Method::Fixed && points[3].worst_margin_db.unwrap() < 0.0);
}

#[test]
fn format_shares_sum_to_the_whole_and_follow_the_users_parameters() {
    let mut study = Study::new(Kind::Formats);
    (study.rates_gbps, study.spans, study.channels) = (vec![200.0], vec![10], 2);
    study.base.formats.truncate(3);
    for panel in study.panels(&run(&study)) {
        assert_eq!(panel.series.len(), 3);
        assert_near(
            panel.series.iter().map(|series| series.marks[0].y).sum(),
            100.0,
            1e-9,
        );
    }
}

#[test]
fn a_ring_of_three_needs_one_channels_width() {
    let mut study = Study::new(Kind::Rings);
    study.ring_sizes = vec![3];
    for (point, expected_ghz) in run(&study).iter().zip([100.0 / 12.0, 50.0, 3.0 * 3.125]) {
        assert_near(point.spectrum_ghz.unwrap(), expected_ghz, 1e-6);
    }
}

#[test]
fn a_study_that_is_too_large_is_refused() {
    let mut study = Study::new(Kind::Orderings);
    study.channels = 40;
    assert_eq!(
        study.jobs().unwrap_err().to_string(),
        "channels: enter values from 1 to 8"
    );
}
