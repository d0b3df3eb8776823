//! The sweeps.

use gridless::Method;
use gridless::study::{Job, Kind, Point, Study};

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

fn capacity_study() -> Study {
    let mut study = Study::new(Kind::Capacity);
    (study.base.limits.band_ghz, study.loads) = (100.0, vec![1.0, 2.0, 3.0, 4.0]);
    study
}

#[test]
fn carried_traffic_never_falls_as_the_load_rises_whatever_the_solves_give() {
    let study = capacity_study();
    let (jobs, mut points) = (study.jobs().unwrap(), run(&study));
    // Points come in any order.
    points.reverse();
    // Every pattern of three levels over the four loads, and another one for each method.
    for levels in crate::oracle::combinations(3, 4) {
        let own_gbps = |job: &Job| {
            let place = jobs.iter().position(|it| it == job).unwrap();
            100.0 * ((levels[place / 3] + place % 3) % 3) as f64
        };
        let best_gbps = |job: &Job| {
            let within = |it: &&Job| it.method == job.method && it.demands <= job.demands;
            jobs.iter().filter(within).map(own_gbps).fold(0.0, f64::max)
        };
        for point in &mut points {
            point.carried_gbps = Some(own_gbps(&point.job));
        }
        for (row, point) in study.to_csv(&points).lines().skip(1).zip(&points) {
            let cells: Vec<&str> = row.split(',').collect();
            assert_eq!(cells[2].parse(), Ok(point.offered_gbps));
            assert_eq!(cells[3].parse(), Ok(best_gbps(&point.job)), "{levels:?}");
        }
        let series = &study.panels(&points)[0].series;
        for (line, method) in series
            .iter()
            .zip([Method::Flexible, Method::Fixed, Method::Reach])
        {
            assert_eq!(line.marks.len(), 4);
            for (mark, job) in line
                .marks
                .iter()
                .zip(jobs.iter().filter(|it| it.method == method))
            {
                assert_eq!(
                    [mark.x, mark.y],
                    [200.0 * job.demands as f64 / 1e3, best_gbps(job) / 1e3]
                );
                // It opens a job that gives its figure, and its own if that does.
                assert_eq!(
                    (mark.job.method, own_gbps(&mark.job)),
                    (method, best_gbps(job))
                );
                assert_eq!(mark.job == *job, own_gbps(job) == best_gbps(job));
            }
        }
    }
}

#[test]
fn a_plan_for_a_smaller_load_is_valid_for_every_larger_one() {
    let study = capacity_study();
    let jobs = study.jobs().unwrap();
    for small in &jobs {
        let plan = gridless::solve(&study.scenario(small), &study.options(small)).unwrap();
        assert!(!plan.channels.is_empty());
        for large in jobs
            .iter()
            .filter(|it| it.method == small.method && it.demands > small.demands)
        {
            let mut plan = plan.clone();
            let blocked =
                |demand| serde_json::from_value(serde_json::json!({"demand": demand})).unwrap();
            plan.blocked
                .extend::<Vec<_>>((small.demands..large.demands).map(blocked).collect());
            assert_eq!(gridless::check(&study.scenario(large), &plan).unwrap(), []);
        }
    }
}
