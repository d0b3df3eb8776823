//! The panels of a study.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::frame::{AXIS_HEIGHT, AXIS_WIDTH, Frame, padded};
use super::legend::{Entry, Key, legend};
use super::scene::{Font, Rect, Scene, Sheet, Target, fit_text};
use super::theme::{Theme, format_color};
use crate::Scenario;
use crate::math::{max, min};
use crate::study::figure::{Color, Mark, Panel, Series, Style};

const FILE_PANEL_WIDTH: f64 = 620.0;
const FILE_MARGIN: f64 = 16.0;
/// A line with more marks than this would be hidden by their dots.
const MOST_DOTS: usize = 100;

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
    let height = if is_stacked {
        170.0
    } else {
        (0.45 * sheet.width).clamp(230.0, 400.0)
    };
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
    for series in &panel.series {
        let color = match series.color {
            Color::Series(index) => theme.series(index),
            Color::Format(index) => format_color(
                scenario,
                scenario
                    .formats
                    .get(index)
                    .map_or("", |format| &format.name),
            ),
        };
        let key = match series.style {
            Style::Stacked => bars(scene, &frame, series, color, &mut stack),
            _ => curve(scene, &frame, series, color, panel.log_y),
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
        (min(values.clone()).min(0.0), 1.06 * max(values))
    }
}

fn curve(scene: &mut Scene, frame: &Frame, series: &Series, color: RGBColor, log_y: bool) -> Key {
    let value = |mark: &Mark| (mark.x, if log_y { mark.y.log10() } else { mark.y });
    let path = frame.path(&series.marks.iter().map(value).collect::<Vec<_>>());
    let in_view: Vec<_> = series
        .marks
        .iter()
        .filter_map(|mark| Some((frame.pixel(value(mark))?, *mark)))
        .collect();
    let key = match series.style {
        Style::Rings => Key::Ring,
        Style::Dashed => Key::Dashes,
        _ => Key::Line,
    };
    match key {
        Key::Line => scene.line(&path, color, 2.0),
        Key::Dashes => scene.dashes(&path, color, 2.0),
        _ => {}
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
