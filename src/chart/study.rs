//! The panels of a study.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axes::{AXIS_HEIGHT, AXIS_WIDTH};
use super::frame::{Frame, padded};
use super::legend::{Entry, Key, legend, legend_height};
use super::scene::{Font, Scene, Target, fit_text};
use super::sheet::{Point, Rect, Sheet};
use super::theme::{Theme, format_color};
use crate::Scenario;
use crate::math::{max, min};
use crate::study::figure::{Color, Mark, Panel, Series, Style};

const FILE_PANEL_WIDTH: f64 = 620.0;
const FILE_MARGIN: f64 = 16.0;
/// A line with more marks than this would be hidden by their dots.
const MOST_DOTS: usize = 100;
const LINE_WIDTH: f64 = 2.0;
/// A line is this much wider for each that lies on top of it, so that all of them show.
const COVERED_EXTRA_WIDTH: f64 = 5.0;
const MOST_COVERS: usize = 3;
/// How far the axis reaches for a dashed line, over what the other lines need.
const MOST_HEADROOM: f64 = 1.3;

/// One panel. `scenario` is the study's base, whose formats give their colours.
pub fn study_panel(panel: &Panel, scenario: &Scenario, sheet: &Sheet) -> Scene {
    let mut scene = Scene::new(sheet);
    scene.height = draw(&mut scene, panel, scenario, sheet, (0.0, 0.0));
    scene
}

/// All `panels` in one SVG file, two to a row.
pub fn study_svg(panels: &[Panel], scenario: &Scenario) -> String {
    let sheet = Sheet {
        width: FILE_PANEL_WIDTH,
        height: None,
        theme: Theme::LIGHT,
        window: None,
    };
    let left = |column: usize| FILE_MARGIN + column as f64 * (FILE_PANEL_WIDTH + FILE_MARGIN);
    let mut scene = Scene::new(&Sheet {
        width: left(panels.len().clamp(1, 2)),
        ..sheet
    });
    scene.height = FILE_MARGIN;
    for row in panels.chunks(2) {
        let top = scene.height;
        let bottoms = row
            .iter()
            .enumerate()
            .map(|(column, panel)| draw(&mut scene, panel, scenario, &sheet, (left(column), top)));
        scene.height = max(bottoms) + FILE_MARGIN;
    }
    scene.to_svg()
}

/// Draws `panel` with its corner at (`left`, `top`), and returns where it ends.
fn draw(
    scene: &mut Scene,
    panel: &Panel,
    scenario: &Scenario,
    sheet: &Sheet,
    (left, top): (f64, f64),
) -> f64 {
    let theme = sheet.theme;
    let is_stacked = panel
        .series
        .iter()
        .any(|series| series.style == Style::Stacked);
    let usual = if is_stacked {
        170.0
    } else {
        (0.45 * sheet.width).clamp(230.0, 400.0)
    };
    let labels: Vec<Entry> = panel
        .series
        .iter()
        .map(|series| (Key::Line, theme.ink, series.label.as_str()))
        .collect();
    let rest = 42.0 + AXIS_HEIGHT + legend_height(sheet.width - 14.0, &labels);
    let height = sheet.plot_height(rest, usual);
    let area = Rect {
        left: left + AXIS_WIDTH,
        top: top + 36.0,
        right: left + sheet.width - 14.0,
        bottom: top + 36.0 + height,
    };
    let x = padded([panel.x_range.0, panel.x_range.1].into_iter(), 0.012, 0.5);
    let frame = Frame::new(
        sheet,
        area,
        x,
        if is_stacked {
            (0.0, 100.0)
        } else {
            y_range(panel)
        },
    );

    let title = fit_text(&panel.title, 14.5, sheet.width);
    scene.text(
        &title,
        (left + 2.0, top + 14.0),
        Font::heading(theme.ink, HPos::Left),
    );
    if panel.log_y {
        frame.decade_y_axis(scene, panel.y_label);
    } else {
        frame.y_axis(scene, panel.y_label, HPos::Left);
    }
    let mut entries: Vec<Entry> = Vec::new();
    let mut stack = Vec::new();
    for (index, series) in panel.series.iter().enumerate() {
        let color = match series.color {
            Color::Series(index) => theme.series(index),
            Color::Format(index) => {
                format_color(scenario, scenario.format_names().get(index).unwrap_or(&""))
            }
        };
        let key = match series.style {
            Style::Stacked => bars(scene, &frame, series, color, &mut stack),
            _ => curve(
                scene,
                &frame,
                series,
                &panel.series[index + 1..],
                color,
                panel.log_y,
            ),
        };
        entries.push((key, color, &series.label));
    }
    frame.x_axis(scene, panel.x_label, true);
    scene.frames.push(frame);
    legend(
        scene,
        Rect {
            left,
            top: area.bottom + AXIS_HEIGHT + 2.0,
            ..area
        },
        &entries,
    ) + 4.0
}

fn y_range(panel: &Panel) -> (f64, f64) {
    let values = panel
        .series
        .iter()
        .flat_map(|series| &series.marks)
        .map(|mark| mark.y);
    if panel.log_y {
        let (low, high) = padded(values.map(f64::log10), 0.0, 0.01);
        (low.floor(), high.ceil())
    } else {
        // A dashed line is there for comparison. One that soars leaves the chart, and does not flatten the rest.
        let shown = |series: &Series| match series.style {
            Style::Dashed => series.marks.len().min(1),
            _ => series.marks.len(),
        };
        let essential = panel
            .series
            .iter()
            .flat_map(|series| &series.marks[..shown(series)]);
        let top = max(values.clone()).min(MOST_HEADROOM * max(essential.map(|mark| mark.y)));
        (min(values).min(0.0), 1.06 * top)
    }
}

/// The width of a line between two neighbouring marks, where the `later` lines are drawn over it.
fn width_between(pair: &[Mark], later: &[Series]) -> f64 {
    let is_same = |a: &Mark, b: &Mark| (a.x, a.y) == (b.x, b.y);
    let covers = |series: &&Series| {
        let mut pairs = series.marks.windows(2);
        series.style != Style::Rings
            && pairs.any(|other| is_same(&other[0], &pair[0]) && is_same(&other[1], &pair[1]))
    };
    LINE_WIDTH + later.iter().filter(covers).take(MOST_COVERS).count() as f64 * COVERED_EXTRA_WIDTH
}

/// The line through `marks`, in pieces of one width.
fn pieces<'a>(marks: &'a [Mark], later: &[Series]) -> Vec<(&'a [Mark], f64)> {
    // Comparing every pair of two long lines would take too long.
    if marks.len() > MOST_DOTS {
        return vec![(marks, LINE_WIDTH)];
    }
    let widths: Vec<f64> = marks
        .windows(2)
        .map(|pair| width_between(pair, later))
        .collect();
    let mut start = 0;
    let piece = |run: &[f64]| {
        let piece = &marks[start..=start + run.len()];
        start += run.len();
        (piece, run[0])
    };
    widths.chunk_by(|a, b| a == b).map(piece).collect()
}

/// The stretches of a line that lie under `top`.
fn below(points: &[Point], top: f64) -> Vec<Vec<Point>> {
    let mut cut: Vec<Point> = points.first().copied().into_iter().collect();
    for pair in points.windows(2) {
        let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
        if (y0 > top) != (y1 > top) {
            cut.push((x0 + (x1 - x0) * (top - y0) / (y1 - y0), top));
        }
        cut.push((x1, y1));
    }
    let runs = cut.split(|point| point.1 > top).filter(|run| run.len() > 1);
    runs.map(<[Point]>::to_vec).collect()
}

fn curve(
    scene: &mut Scene,
    frame: &Frame,
    series: &Series,
    later: &[Series],
    color: RGBColor,
    log_y: bool,
) -> Key {
    let value = |mark: &Mark| (mark.x, if log_y { mark.y.log10() } else { mark.y });
    let in_view: Vec<_> = series
        .marks
        .iter()
        .filter(|mark| value(mark).1 <= frame.y.1)
        .filter_map(|mark| Some((frame.pixel(value(mark))?, *mark)))
        .collect();
    let key = match series.style {
        Style::Rings => Key::Ring,
        Style::Dashed => Key::Dashes,
        _ => Key::Line,
    };
    for (marks, width) in pieces(&series.marks, later) {
        for run in below(&marks.iter().map(value).collect::<Vec<_>>(), frame.y.1) {
            match key {
                Key::Line => scene.line(&frame.path(&run), color, width),
                Key::Dashes => scene.dashes(&frame.path(&run), color, width),
                _ => {}
            }
        }
    }
    for &(center, mark) in &in_view {
        match key {
            Key::Ring => scene.ring(center, 6.0, color),
            _ if in_view.len() <= MOST_DOTS => {
                scene.dot(center, (frame.area.width() / 250.0).clamp(1.75, 3.0), color)
            }
            _ => {}
        }
        scene
            .spots
            .push((Rect::around(center, 1.0), Target::Mark(mark)));
    }
    key
}

/// `stack` holds how high the earlier series reach at each mark.
fn bars(
    scene: &mut Scene,
    frame: &Frame,
    series: &Series,
    color: RGBColor,
    stack: &mut Vec<f64>,
) -> Key {
    let step = min(series
        .marks
        .windows(2)
        .map(|pair| pair[1].x - pair[0].x)
        .filter(|step| *step > 0.0));
    let half = 0.47 * if step.is_finite() { step } else { 1.0 };
    stack.resize(series.marks.len(), 0.0);
    for (mark, below) in series
        .marks
        .iter()
        .zip(stack)
        .filter(|(mark, _)| mark.y > 0.0)
    {
        if let Some(bar) = frame.rect((mark.x - half, mark.x + half), (*below, *below + mark.y)) {
            scene.fill(bar, color);
            scene.spots.push((bar, Target::Mark(*mark)));
        }
        *below += mark.y;
    }
    Key::Block
}
