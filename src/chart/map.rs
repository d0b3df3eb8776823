//! Every fibre in use, against frequency.

use std::ops::Range;

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::axes::AXIS_HEIGHT;
use super::fibers::{self, FiberId};
use super::frame::Frame;
use super::lane::Lane;
use super::legend::{formats_in, legend, steady_height};
use super::scene::{Font, Scene, Target, fit_text, text_width};
use super::sheet::{Rect, Sheet};
use crate::math::max;

/// Rows get thinner until the map is this tall, and lose their labels when those no longer fit.
const MOST_HEIGHT: f64 = 640.0;
const LABEL_PX: f64 = 11.0;

/// The most rows that a map can label.
pub const LABELLED_ROWS: usize = 48;

/// A row for each fibre that carries a channel, or for those of them in `rows`, with the row of
/// `shown` marked. The frequency axis reaches at least `least_top_ghz`.
pub fn fiber_map(
    lane: &Lane,
    shown: FiberId,
    rows: Option<Range<usize>>,
    least_top_ghz: f64,
    sheet: &Sheet,
) -> Scene {
    let Lane { scenario, plan, .. } = lane;
    let theme = sheet.theme;
    let mut scene = Scene::new(sheet);
    let used = fibers::in_use(scenario, plan);
    let used = rows.and_then(|rows| used.get(rows)).unwrap_or(&used);
    let rows = used.len().max(1) as f64;
    let entries = formats_in(scenario, &[plan]);
    let legend_height = steady_height(scenario, sheet.width - 14.0, &entries, &[]);
    let usual = MOST_HEIGHT.min(rows * if rows <= 4.0 { 56.0 } else { 24.0 });
    let row_height = sheet.plot_height(10.0 + AXIS_HEIGHT + legend_height, usual) / rows;
    let has_labels = row_height >= LABEL_PX;
    let widest_label = max(used
        .iter()
        .map(|&fiber| text_width(&fibers::label(scenario, fiber), LABEL_PX)));
    let left = 12.0
        + if has_labels {
            widest_label.max(0.0).min(0.3 * sheet.width)
        } else {
            0.0
        };
    let area = Rect {
        left,
        top: 4.0,
        right: sheet.width - 14.0,
        bottom: 4.0 + rows * row_height,
    };
    let frame = Frame::new(
        sheet,
        area,
        (0.0, plan.spectrum_ghz.max(least_top_ghz)),
        (0.0, rows),
    );
    let pad = (row_height / 8.0).min(4.0);
    let row = |index: usize| {
        let top = area.top + index as f64 * row_height;
        Rect {
            top: top + pad / 2.0,
            bottom: top + row_height - pad / 2.0,
            ..area
        }
    };

    for (index, &fiber) in used.iter().enumerate() {
        let is_shown = fiber == shown;
        scene.fill(
            row(index),
            if is_shown {
                theme.accent.mix(0.2)
            } else {
                theme.rule.mix(0.45)
            },
        );
        super::limits::shade(&mut scene, scenario, fiber, &frame, row(index));
        if has_labels {
            let font = Font::new(
                if is_shown { theme.accent } else { theme.muted },
                HPos::Right,
            );
            let label = fit_text(&fibers::label(scenario, fiber), LABEL_PX, left - 11.0);
            scene.text(
                &label,
                (left - 7.0, row(index).center().1),
                Font {
                    px: LABEL_PX,
                    bold: is_shown,
                    ..font
                },
            );
        }
        scene.spots.push((
            Rect {
                left: 0.0,
                ..row(index)
            },
            Target::Fiber(fiber),
        ));
    }
    let mut marked = Vec::new();
    for (place, channel) in plan.channels.iter().enumerate() {
        let Some(band) = frame.rect((channel.low_ghz(), channel.high_ghz()), frame.y) else {
            continue;
        };
        for fiber in fibers::of_channel(scenario, channel) {
            let Ok(index) = used.binary_search(&fiber) else {
                continue;
            };
            let block = Rect {
                left: band.left,
                right: band.right,
                ..row(index)
            };
            lane.block(&mut scene, channel, block);
            scene.spots.push((
                block,
                Target::Channel {
                    lane: 0,
                    index: place,
                    fiber,
                },
            ));
            marked.extend(lane.selected.contains(&place).then_some(block));
        }
    }
    marked
        .into_iter()
        .for_each(|block| scene.outline(block, theme.ink, 2.0));

    frame.x_axis(&mut scene, "Frequency (GHz)", false);
    let under = Rect {
        left: 0.0,
        top: area.bottom + AXIS_HEIGHT + 2.0,
        ..area
    };
    legend(&mut scene, under, &entries);
    scene.height = under.top + legend_height + 4.0;
    scene.frames.push(frame);
    scene
}
