use super::scene::Shape;
use super::*;
use crate::plan::Channel;
use crate::scenario::Format;
use crate::scenario::generate::tandem;
use crate::study::{Job, Kind, Point as StudyPoint, Study};
use crate::{Method, Plan, Scenario, Status};

const SHEET: Sheet = Sheet {
    width: 800.0,
    height: None,
    theme: Theme::LIGHT,
    window: None,
};

/// On A → B: 0 to 50 GHz at 10 µW/GHz, then 75 to 100 GHz at 20 µW/GHz.
fn two_blocks() -> Plan {
    let channel = |demand, format: &str, center_ghz, bandwidth_ghz, psd_uw_ghz| Channel {
        demand,
        route: vec!["A".into(), "B".into()],
        links: vec![0],
        format: format.into(),
        center_ghz,
        bandwidth_ghz,
        psd_uw_ghz,
        ..Channel::default()
    };
    let channels = vec![
        channel(0, "PM-QPSK", 25.0, 50.0, 10.0),
        channel(1, "PM-16QAM", 87.5, 25.0, 20.0),
    ];
    Plan {
        channels,
        spectrum_ghz: 100.0,
        ..Plan::empty(Method::Flexible)
    }
}

fn spectrum(scenario: &Scenario, plan: &Plan, title: &str, sheet: &Sheet) -> Scene {
    let lane = Lane {
        title: title.into(),
        ..Lane::new(scenario, plan)
    };
    Spectrum {
        lanes: vec![lane],
        fiber: 0,
        top_ghz: None,
        top_psd_uw_ghz: None,
        compares: true,
    }
    .scene(sheet)
}

fn block(scene: &Scene, scenario: &Scenario, format: &str) -> Rect {
    let wanted = format_color(scenario, format).into();
    let fill = |shape: &Shape| {
        if let Shape::Fill(area, color) = shape {
            (*color == wanted).then_some(*area)
        } else {
            None
        }
    };
    scene.shapes.iter().find_map(fill).unwrap()
}

#[test]
fn a_block_is_as_wide_as_its_bandwidth_and_as_tall_as_its_psd() {
    let scenario = tandem(6, 200.0, 1);
    let scene = spectrum(&scenario, &two_blocks(), "", &SHEET);
    let wide = block(&scene, &scenario, "PM-QPSK");
    let tall = block(&scene, &scenario, "PM-16QAM");
    assert!((wide.width() / tall.width() - 2.0).abs() < 0.02);
    assert!((tall.height() / wide.height() - 2.0).abs() < 1e-9);
    assert_eq!(
        scene.target_at(tall.center(), 0.0),
        Some(Target::Channel {
            lane: 0,
            index: 1,
            fiber: 0
        })
    );
    assert_eq!(
        scene.target_at(((wide.right + tall.left) / 2.0, tall.center().1), 4.0),
        None
    );
}

#[test]
fn zooming_keeps_the_pivot_in_place_and_cuts_blocks_at_the_edge() {
    let scenario = tandem(6, 200.0, 1);
    let plan = two_blocks();
    let whole = spectrum(&scenario, &plan, "", &SHEET).frames[0];
    let scene = spectrum(
        &scenario,
        &plan,
        "",
        &Sheet {
            window: whole.zoomed(4.0, 300.0),
            ..SHEET
        },
    );
    let close = scene.frames[0];
    assert!((close.value_at((300.0, 0.0)).0 - whole.value_at((300.0, 0.0)).0).abs() < 1e-9);
    assert!((whole.x_per_pixel() / close.x_per_pixel() - 4.0).abs() < 1e-9);
    assert!(block(&scene, &scenario, "PM-QPSK").left >= close.area.left);
    assert_eq!(close.zoomed(0.1, 300.0), None);
    assert_eq!(close.panned(1e6).map(|window| window.0), Some(0.0));
}

#[test]
fn names_stay_text_in_svg() {
    let svg = spectrum(
        &tandem(6, 200.0, 1),
        &two_blocks(),
        "<img src=x>&\u{1}",
        &SHEET,
    )
    .to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().all(|node| !node.has_tag_name("img")));
    assert!(document.descendants().any(|node| {
        node.text()
            .is_some_and(|text| text.trim() == "<img src=x>&")
    }));
    assert_eq!(document.root_element().attribute("width"), Some("800"));
}

#[test]
fn formats_keep_their_colours_and_new_ones_get_others() {
    let standard = Scenario::default();
    let mut custom = Scenario::default();
    custom.formats.drain(..2);
    custom.formats.insert(0, Format::new("Shaped", 7.0, 20.0));
    assert_eq!(
        format_color(&custom, "PM-16QAM"),
        format_color(&standard, "PM-16QAM")
    );
    assert!(
        custom.formats[1..]
            .iter()
            .all(|other| format_color(&custom, &other.name) != format_color(&custom, "Shaped"))
    );
}

#[test]
fn every_study_draws_its_panels_with_no_points_one_or_many() {
    for kind in [Kind::Orderings, Kind::Distance, Kind::Formats, Kind::Rings] {
        let study = Study::new(kind);
        let point = |(index, job)| StudyPoint {
            job,
            status: Status::Feasible,
            spectrum_ghz: Some(100.0 + index as f64),
            gap: None,
            worst_margin_db: None,
            seconds: 0.0,
            offered_gbps: 0.0,
            carried_gbps: None,
            carried_ceiling_gbps: None,
            format_counts: vec![1; 6],
        };
        let points: Vec<_> = study
            .jobs()
            .unwrap()
            .into_iter()
            .enumerate()
            .map(point)
            .collect();
        let sizes = [0, 1, points.len()].map(|count| {
            let panels = study.panels(&points[..count]);
            let svg = study_svg(&panels, &study.base);
            assert!(panels.iter().all(|panel| svg.contains(&panel.title)));
            roxmltree::Document::parse(&svg)
                .unwrap()
                .descendants()
                .count()
        });
        assert!(sizes[0] < sizes[2], "{kind:?}: {sizes:?}");
    }
}

fn texts(scene: &Scene) -> Vec<&str> {
    let shapes = scene.shapes.iter();
    shapes
        .filter_map(|shape| {
            if let Shape::Text(text, ..) = shape {
                Some(text.as_str())
            } else {
                None
            }
        })
        .collect()
}

#[test]
fn a_chart_fills_the_height_that_it_is_given() {
    let (scenario, plan) = (tandem(6, 200.0, 1), two_blocks());
    let study = Study::new(Kind::Distance);
    for (width, height) in [(360.0, 300.0), (1200.0, 700.0)] {
        let sheet = Sheet {
            width,
            height: Some(height),
            ..SHEET
        };
        for scene in [
            spectrum(&scenario, &plan, "", &sheet),
            fiber_map(
                &Lane::new(&scenario, &plan),
                Some(0),
                &MapRow::of_route(vec![0], String::new(), Some((0.0, 1.0, "Fits"))),
                0.0,
                &sheet,
            ),
            study_panel(&study.panels(&[])[0], &study.base, &sheet),
            search_history(&[], &sheet),
        ] {
            assert!(
                (scene.height - height).abs() < 1e-9,
                "{} for {height}",
                scene.height
            );
        }
    }
}

#[test]
fn a_failing_channel_keeps_its_label() {
    let mut plan = two_blocks();
    plan.channels[1].margin_db = -1.0;
    let scene = spectrum(&tandem(6, 200.0, 1), &plan, "", &SHEET);
    assert!(texts(&scene).contains(&"Fails") && texts(&scene).contains(&"16QAM"));
}

fn points_of(study: &Study, width_ghz: impl Fn(&Job) -> f64) -> Vec<StudyPoint> {
    let point = |job| StudyPoint {
        job,
        status: Status::Feasible,
        spectrum_ghz: Some(width_ghz(&job)),
        gap: None,
        worst_margin_db: None,
        seconds: 0.0,
        offered_gbps: 0.0,
        carried_gbps: None,
        carried_ceiling_gbps: None,
        format_counts: Vec::new(),
    };
    study.jobs().unwrap().into_iter().map(point).collect()
}

#[test]
fn lines_that_coincide_have_different_widths() {
    let study = Study::new(Kind::Distance);
    let panels = study.panels(&points_of(&study, |job| {
        if job.method == Method::Fixed {
            600.0
        } else {
            job.gbps
        }
    }));
    let width = |shape: &Shape| match shape {
        Shape::Line {
            points,
            width,
            dashed: true,
            ..
        } if points.len() > 2 => Some(*width),
        _ => None,
    };
    let widths: Vec<f64> = study_panel(&panels[0], &study.base, &SHEET)
        .shapes
        .iter()
        .filter_map(width)
        .collect();
    assert!(
        widths.len() == 3 && widths.is_sorted_by(|under, over| under > over),
        "{widths:?}"
    );
}

#[test]
fn a_constellation_has_the_error_rate_of_the_textbook() {
    for (efficiency, points, snr_db) in [(4.0, 4.0, 3.0), (8.0, 16.0, 10.0), (12.0, 64.0, 17.0)] {
        let snr = 10f64.powf(snr_db / 10.0);
        let per_axis =
            (1.0 - 1.0 / f64::sqrt(points)) * libm::erfc((1.5 * snr / (points - 1.0)).sqrt());
        let expected = 1.0 - (1.0 - per_axis).powi(2);
        let symbols = Constellation::new(efficiency, snr_db).unwrap().received();
        let wrong =
            symbols.iter().filter(|symbol| symbol.is_wrong).count() as f64 / symbols.len() as f64;
        // Three standard deviations of the sample.
        assert!(
            (wrong - expected).abs() < 0.037,
            "{wrong} against {expected}"
        );
    }
    assert_eq!(Constellation::new(6.0, 10.0), None);
}

#[test]
fn a_dashed_line_that_soars_leaves_the_chart_at_its_top() {
    let study = Study::new(Kind::Distance);
    let width = |job: &Job| {
        if job.method == Method::Fixed {
            100.0 * f64::from(job.spans)
        } else {
            200.0
        }
    };
    let scene = study_panel(
        &study.panels(&points_of(&study, width))[0],
        &study.base,
        &SHEET,
    );
    let frame = scene.frames[0];
    let dashed = scene.shapes.iter().flat_map(|shape| match shape {
        Shape::Line {
            points,
            dashed: true,
            ..
        } => points.as_slice(),
        _ => &[],
    });
    let highest = crate::math::min(dashed.map(|point| point.1));
    assert!(frame.y.1 < 400.0 && (highest - frame.area.top).abs() < 1e-9);
}

#[test]
fn the_waste_of_a_slot_is_what_its_channel_does_not_need() {
    let (scenario, plan) = (tandem(6, 200.0, 1), two_blocks());
    let lane = Lane {
        needed_ghz: vec![Some(20.0), None],
        ..Lane::new(&scenario, &plan)
    };
    let spectrum = Spectrum {
        lanes: vec![lane],
        fiber: 0,
        top_ghz: None,
        top_psd_uw_ghz: None,
        compares: false,
    };
    let scene = spectrum.scene(&SHEET);
    let (frame, veil) = (
        scene.frames[0],
        plotters::style::Color::mix(&SHEET.theme.paper, 0.8),
    );
    let ends_ghz = scene.shapes.iter().filter_map(|shape| match shape {
        Shape::Fill(area, color) if *color == veil && area.bottom <= frame.area.bottom => {
            Some([area.left, area.right].map(|x| frame.value_at((x, 0.0)).0.round()))
        }
        _ => None,
    });
    assert_eq!(ends_ghz.collect::<Vec<_>>(), [[0.0, 15.0], [35.0, 50.0]]);
}

#[test]
fn a_cut_channel_is_crossed_within_its_row_and_a_narrow_one_keeps_a_label() {
    let (scenario, mut plan) = (tandem(6, 200.0, 1), two_blocks());
    (plan.channels[1].bandwidth_ghz, plan.channels[1].center_ghz) = (3.0, 60.0);
    let lane = Lane {
        cut: Some(0),
        ..Lane::new(&scenario, &plan)
    };
    let scene = fiber_map(
        &lane,
        Some(0),
        &[0, 2].map(MapRow::Fiber),
        0.0,
        &Sheet {
            height: Some(90.0),
            ..SHEET
        },
    );
    let row = scene.frames[0].area;
    let slanted = scene.shapes.iter().filter_map(|shape| match shape {
        Shape::Line { points, .. } if points[0].0 != points[1].0 && points[0].1 != points[1].1 => {
            Some(points)
        }
        _ => None,
    });
    let heights: Vec<f64> = slanted.flatten().map(|point| point.1).collect();
    assert!(heights.len() == 8 && heights.iter().all(|y| (row.top..=row.bottom).contains(y)));
    let is_label = |shape: &Shape| matches!(shape, Shape::Text(text, at, _) if text.starts_with("16") && at.1 < row.bottom);
    assert!(scene.shapes.iter().any(is_label));
}
