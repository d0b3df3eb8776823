use super::scene::Shape;
use super::*;
use crate::plan::Channel;
use crate::scenario::Format;
use crate::scenario::generate::tandem;
use crate::study::{Kind, Point as StudyPoint, Study};
use crate::{Method, Plan, Scenario, Status};

const SHEET: Sheet = Sheet {
    width: 800.0,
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
        scenario,
        plan,
        selected: None,
        faulty: &[],
    };
    Spectrum {
        lanes: vec![lane],
        fiber: 0,
        lane_height: 200.0,
        extent: None,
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
            demand: 1,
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
