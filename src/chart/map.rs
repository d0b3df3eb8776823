//! Fibres above one another, against frequency.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::axes::AXIS_HEIGHT;
use super::fibers::{self, FiberId};
use super::frame::Frame;
use super::gaps::{free_ranges, slot_ghz};
use super::lane::{Lane, Marks};
use super::legend::{blocks_in, legend, steady_height};
use super::scene::{Font, Scene, Target, fit_text, text_width};
use super::sheet::{Rect, Sheet};
use crate::math::max;

/// Rows get thinner until the map is this tall, and lose their labels when those no longer fit.
const MOST_HEIGHT: f64 = 640.0;
const LABEL_PX: f64 = 11.0;
/// Narrower slots get no lines between them.
const LEAST_SLOT_PIXELS: f64 = 5.0;
/// The most rows that a map can label.
pub const LABELLED_ROWS: usize = 48;

#[derive(Clone, Debug, PartialEq)]
pub enum MapRow {
    Fiber(FiberId),
    /// What is free on all fibres of a route.
    Free {
        label: String,
        route: Vec<FiberId>,
        /// A range to point out, with a word for it.
        mark: Option<(f64, f64, &'static str)>,
    },
}

impl MapRow {
    /// The fibres of `route`, and under them what is free on all.
    pub fn of_route(
        route: Vec<FiberId>,
        label: String,
        mark: Option<(f64, f64, &'static str)>,
    ) -> Vec<Self> {
        let fibers: Vec<Self> = route.iter().copied().map(Self::Fiber).collect();
        fibers
            .into_iter()
            .chain([Self::Free { label, route, mark }])
            .collect()
    }

    fn label(&self, lane: &Lane) -> String {
        match self {
            Self::Fiber(fiber) => fibers::label(lane.scenario, *fiber),
            Self::Free { label, .. } => label.clone(),
        }
    }
}

/// `rows` from the top down, with those of `shown` marked. The frequency axis reaches at least `least_top_ghz`.
pub fn fiber_map(
    lane: &Lane,
    shown: Option<FiberId>,
    rows: &[MapRow],
    least_top_ghz: f64,
    sheet: &Sheet,
) -> Scene {
    let (theme, mut scene, count) = (sheet.theme, Scene::new(sheet), rows.len().max(1) as f64);
    let entries = blocks_in(lane.scenario, std::slice::from_ref(lane), theme);
    let legend_height = steady_height(lane.scenario, sheet.width - 14.0, &entries, &[]);
    let usual = MOST_HEIGHT.min(count * if count <= 4.0 { 56.0 } else { 24.0 });
    let row_height = sheet.plot_height(10.0 + AXIS_HEIGHT + legend_height, usual) / count;

    let labels: Vec<String> = rows
        .iter()
        .filter(|_| row_height >= LABEL_PX)
        .map(|row| row.label(lane))
        .collect();
    let widest_label = max(labels.iter().map(|label| 1.1 * text_width(label, LABEL_PX)));
    let left = 12.0 + widest_label.max(0.0).min(0.3 * sheet.width);
    let area = Rect {
        left,
        top: 4.0,
        right: sheet.width - 14.0,
        bottom: 4.0 + count * row_height,
    };
    let frame = Frame::new(
        sheet,
        area,
        (0.0, lane.plan.spectrum_ghz.max(least_top_ghz)),
        (0.0, count),
    );
    let pad = (row_height / 8.0).min(4.0);
    let place = |index: usize| {
        let top = area.top + index as f64 * row_height;
        Rect {
            top: top + pad / 2.0,
            bottom: top + row_height - pad / 2.0,
            ..area
        }
    };

    let has_routes = rows.iter().any(|row| matches!(row, MapRow::Free { .. }));
    let mut rows_of = vec![Vec::new(); 2 * lane.scenario.links.len()];
    for (index, row) in rows.iter().enumerate() {
        let (area, is_shown) = (
            place(index),
            shown.is_some_and(|fiber| *row == MapRow::Fiber(fiber)),
        );
        match row {
            &MapRow::Fiber(fiber) => {
                scene.fill(
                    area,
                    if is_shown {
                        theme.accent.mix(0.2)
                    } else {
                        theme.rule.mix(0.45)
                    },
                );
                super::limits::shade(&mut scene, lane.scenario, fiber, &frame, area);
                scene
                    .spots
                    .push((Rect { left: 0.0, ..area }, Target::Fiber(fiber)));
                rows_of
                    .get_mut(fiber)
                    .into_iter()
                    .for_each(|own| own.push(area));
            }
            MapRow::Free { route, mark, .. } => {
                free_row(&mut scene, lane, route, *mark, &frame, area)
            }
        }
        if has_routes {
            slot_lines(&mut scene, lane, &frame, area);
        }
        if let Some(label) = labels.get(index) {
            let stands_out = is_shown || matches!(row, MapRow::Free { .. });
            let font = Font::new(
                if stands_out {
                    theme.accent
                } else {
                    theme.muted
                },
                HPos::Right,
            );
            let label = fit_text(label, LABEL_PX, left - 11.0);
            scene.text(
                &label,
                (left - 7.0, area.center().1),
                Font {
                    px: LABEL_PX,
                    bold: stands_out,
                    ..font
                },
            );
        }
    }
    blocks(&mut scene, lane, &frame, &rows_of);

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

/// Each channel, in the rows of each of its fibres.
fn blocks(scene: &mut Scene, lane: &Lane, frame: &Frame, rows_of: &[Vec<Rect>]) {
    let mut marked = Vec::new();
    for (index, channel) in lane.plan.channels.iter().enumerate() {
        let Some(Rect { left, right, .. }) =
            frame.rect((channel.low_ghz(), channel.high_ghz()), frame.y)
        else {
            continue;
        };
        for fiber in fibers::of_channel(lane.scenario, channel) {
            for &row in &rows_of[fiber] {
                let block = Rect { left, right, ..row };
                lane.block(
                    scene,
                    channel,
                    block,
                    Marks {
                        tells_long: lane.tells_length,
                        ..Marks::default()
                    },
                );
                scene.spots.push((
                    block,
                    Target::Channel {
                        lane: 0,
                        index,
                        fiber,
                    },
                ));
                marked.extend(lane.selected.contains(&index).then_some(block));
            }
        }
    }
    marked
        .into_iter()
        .for_each(|block| scene.outline(block, scene.theme.ink, 2.0));
}

fn free_row(
    scene: &mut Scene,
    lane: &Lane,
    route: &[FiberId],
    mark: Option<(f64, f64, &str)>,
    frame: &Frame,
    row: Rect,
) {
    let theme = scene.theme;
    let in_row = |range| {
        frame
            .rect(range, frame.y)
            .map(|Rect { left, right, .. }| Rect { left, right, ..row })
    };
    for gap in free_ranges(lane.scenario, lane.plan, route)
        .into_iter()
        .filter_map(in_row)
    {
        scene.fill(gap, theme.accent.mix(0.25));
    }
    if let Some((area, word)) =
        mark.and_then(|(low_ghz, high_ghz, word)| Some((in_row((low_ghz, high_ghz))?, word)))
    {
        scene.outline(area, theme.ink, 2.0);
        let fits = area.width() > text_width(word, LABEL_PX) + 4.0;
        let (x, align) = if fits {
            (area.center().0, HPos::Center)
        } else {
            (area.right + 4.0, HPos::Left)
        };
        if area.height() >= LABEL_PX && (fits || x + text_width(word, LABEL_PX) < row.right) {
            scene.text(
                word,
                (x, area.center().1),
                Font {
                    px: LABEL_PX,
                    ..Font::new(theme.ink, align)
                },
            );
        }
    }
}

fn slot_lines(scene: &mut Scene, lane: &Lane, frame: &Frame, row: Rect) {
    let is_wide = |slot_ghz: &f64| slot_ghz / frame.x_per_pixel() >= LEAST_SLOT_PIXELS;
    let Some(slot_ghz) = slot_ghz(lane.scenario, lane.plan).filter(is_wide) else {
        return;
    };
    for slot in (frame.x.0 / slot_ghz).ceil() as usize..=(frame.x.1 / slot_ghz) as usize {
        let x = frame.pixel_x(slot as f64 * slot_ghz);
        scene.line(
            &[(x, row.top), (x, row.bottom)],
            scene.theme.muted.mix(0.35),
            0.75,
        );
    }
}
