//! Two small line charts: a channel's SNR against its power, and a search against time.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::axes::{AXIS_HEIGHT, AXIS_WIDTH};
use super::frame::{Frame, padded};
use super::legend::{Entry, Key, legend, legend_height};
use super::scene::Scene;
use super::sheet::{Rect, Sheet};
use crate::plan::{Channel, CurvePoint, Explanation};

const PLOT_HEIGHT: f64 = 170.0;

/// The state of a search at one time.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SearchPoint {
    pub seconds: f64,
    pub objective: f64,
    pub lower_bound: Option<f64>,
}

/// SNR against launch power, with the point at which `channel` works.
pub fn power_curve(channel: &Channel, explanation: &Explanation, sheet: &Sheet) -> Scene {
    let theme = sheet.theme;
    let needed_db = explanation.needed_snr_db;
    let curve = |snr_db: fn(&CurvePoint) -> f64| -> Vec<(f64, f64)> {
        explanation
            .curve
            .iter()
            .map(|point| (point.power_dbm, snr_db(point)))
            .collect()
    };
    let alone = curve(|point| point.snr_alone_db);
    let together = curve(|point| point.snr_together_db);
    let x = padded(alone.iter().map(|point| point.0), 0.0, 0.0);
    let y = padded(
        alone
            .iter()
            .chain(&together)
            .map(|point| point.1)
            .chain([needed_db]),
        0.05,
        0.5,
    );
    let entries = [
        (Key::Line, theme.series(0), "All channels change"),
        (Key::Dashes, theme.series(1), "This one alone"),
        (Key::Line, theme.muted, "Needed"),
        (Key::Dot, theme.ink, "Now"),
    ];
    let (mut scene, frame) = plot(sheet, (x, "Launch power (dBm)"), (y, "SNR (dB)"), &entries);
    if let Some(failing) = frame.rect(frame.x, (frame.y.0, needed_db)) {
        scene.fill(failing, theme.danger.mix(0.06));
        scene.line(
            &[(failing.left, failing.top), (failing.right, failing.top)],
            theme.muted,
            1.5,
        );
    }
    scene.dashes(&frame.path(&alone), theme.series(1), 2.0);
    scene.line(&frame.path(&together), theme.series(0), 2.5);
    if let Some(center) = frame.pixel((channel.power_dbm, explanation.snr_db)) {
        scene.dot(center, 7.0, theme.paper);
        scene.dot(center, 5.0, theme.ink);
    }
    scene
}

/// The best objective and the lower bound closing in on each other. `points` are in order of time.
pub fn search_history(points: &[SearchPoint], sheet: &Sheet) -> Scene {
    let theme = sheet.theme;
    let end_seconds = points.last().map_or(0.0, |point| point.seconds).max(1e-3);
    let (per_second, unit) = if end_seconds < 2.0 {
        (1e3, "Time (ms)")
    } else {
        (1.0, "Time (s)")
    };
    let end = 1.04 * end_seconds * per_second;
    let steps = |value: fn(&SearchPoint) -> Option<f64>| {
        let known: Vec<_> = points
            .iter()
            .filter_map(|point| Some((point.seconds * per_second, value(point)?)))
            .collect();
        let ends = known.iter().skip(1).map(|point| point.0).chain([end]);
        known
            .iter()
            .zip(ends)
            .flat_map(|(&(x, y), until)| [(x, y), (until, y)])
            .collect::<Vec<_>>()
    };
    let best = steps(|point| Some(point.objective));
    let bound = steps(|point| point.lower_bound);
    // A first plan may be several times the best, and would flatten the part that matters.
    let last = |line: &[(f64, f64)]| line.last().map(|point| point.1);
    let high = last(&best).unwrap_or(1.0);
    let low = last(&bound).or(last(&best)).unwrap_or(0.0);
    let reach = (2.0 * (high - low)).max(0.08 * high);
    let near = best
        .iter()
        .chain(&bound)
        .map(|point| point.1.min(high + reach).max(low - reach));
    let y = padded(near, 0.08, 0.005 * high);
    let entries = [
        (Key::Line, theme.series(0), "Best plan"),
        (Key::Line, theme.series(1), "Lower bound"),
    ];
    let (mut scene, frame) = plot(sheet, ((0.0, end), unit), (y, "Objective"), &entries);
    for (line, color) in [(bound, theme.series(1)), (best, theme.series(0))] {
        let inside: Vec<_> = line
            .iter()
            .map(|&(x, value)| (x, value.min(y.1).max(y.0)))
            .collect();
        // A step that is off the chart is left out, not drawn along its edge.
        for run in inside.chunk_by(|a, b| a.1 != b.1 || (y.0 < a.1 && a.1 < y.1)) {
            scene.line(&frame.path(run), color, 2.0);
        }
    }
    scene
}

type Axis<'a> = ((f64, f64), &'a str);

pub(super) fn plot(
    sheet: &Sheet,
    (x, x_title): Axis,
    (y, y_title): Axis,
    entries: &[Entry],
) -> (Scene, Frame) {
    let mut scene = Scene::new(sheet);
    let rest = 14.0 + AXIS_HEIGHT + legend_height(sheet.width - 14.0, entries);
    let area = Rect {
        left: AXIS_WIDTH,
        top: 8.0,
        right: sheet.width - 14.0,
        bottom: 8.0 + sheet.plot_height(rest, PLOT_HEIGHT),
    };
    let frame = Frame::new(sheet, area, x, y);
    frame.y_axis(&mut scene, y_title, HPos::Left);
    frame.x_axis(&mut scene, x_title, false);
    scene.height = legend(
        &mut scene,
        Rect {
            left: 0.0,
            top: area.bottom + AXIS_HEIGHT + 2.0,
            ..area
        },
        entries,
    ) + 4.0;
    scene.frames.push(frame);
    (scene, frame)
}
