//! The steps from the fixed grid to the flexible plan, as bars of spectrum.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::scene::{Font, Scene, TEXT_PX, Target, fit_text, text_width};
use super::sheet::{Rect, Sheet};
use crate::math::max;

/// From this width on, a bar has its title on its left and its gain on its right. Else both are above it.
const WIDE_SHEET: f64 = 760.0;
const TITLE_WIDTH: f64 = 250.0;
const GAIN_WIDTH: f64 = 200.0;
const BAR_HEIGHT: f64 = 22.0;
const TEXT_HEIGHT: f64 = 17.0;
const PAD: f64 = 5.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StepBar {
    pub title: String,
    /// 0 while it has no plan.
    pub spectrum_ghz: f64,
    /// Its width or its failure, in words.
    pub outcome: String,
    /// What it gains over the bar before, in words.
    pub gain: String,
    /// The spectrum that it saves against that bar.
    pub saved_ghz: f64,
    pub is_fixed: bool,
    pub loses_traffic: bool,
    /// Its plan is on the screen.
    pub is_shown: bool,
}

pub fn step_bars(bars: &[StepBar], sheet: &Sheet) -> Scene {
    let (mut scene, theme) = (Scene::new(sheet), sheet.theme);
    let is_wide = sheet.width >= WIDE_SHEET;
    let (left, right, above) = match is_wide {
        true => (TITLE_WIDTH, sheet.width - GAIN_WIDTH, 0.0),
        false => (PAD, sheet.width - PAD, 2.0 * TEXT_HEIGHT),
    };
    let row_height = above + BAR_HEIGHT + 2.0 * PAD;
    let per_ghz = (right - left) / max(bars.iter().map(|bar| bar.spectrum_ghz)).max(1e-9);
    for (place, bar) in bars.iter().enumerate() {
        let top = place as f64 * row_height;
        let row = Rect {
            left: 0.0,
            top,
            right: sheet.width,
            bottom: top + row_height,
        };
        if bar.is_shown {
            scene.fill(row, theme.accent.mix(0.08));
        }
        let lane = Rect {
            left,
            top: top + PAD + above,
            right,
            bottom: row.bottom - PAD,
        };
        draw_bar(&mut scene, bar, lane, per_ghz);

        let (title_at, gain_at, room) = match is_wide {
            true => (
                (PAD, row.center().1),
                (right + 12.0, row.center().1),
                left - 2.0 * PAD,
            ),
            false => (
                (PAD, top + PAD + 7.0),
                (PAD, top + PAD + 7.0 + TEXT_HEIGHT),
                lane.width(),
            ),
        };
        let font = Font {
            px: 13.0,
            ..Font::new(theme.ink, HPos::Left)
        };
        scene.text(&fit_text(&bar.title, font.px, room), title_at, font);
        let has_gain = bar.saved_ghz > 0.0;
        let color = if has_gain { theme.accent } else { theme.muted };
        scene.text(
            &bar.gain,
            gain_at,
            Font {
                bold: has_gain,
                ..Font::new(color, HPos::Left)
            },
        );
        scene.spots.push((row, Target::Step(place)));
    }
    scene.height = bars.len() as f64 * row_height + 2.0;
    scene
}

/// The bar within its `lane`, an outline for what it saves, and its outcome inside it or after it.
fn draw_bar(scene: &mut Scene, bar: &StepBar, lane: Rect, per_ghz: f64) {
    let theme = scene.theme;
    let area = Rect {
        right: lane.left + per_ghz * bar.spectrum_ghz,
        ..lane
    };
    let color = match (bar.loses_traffic, bar.is_fixed) {
        (true, _) => theme.danger,
        (false, true) => theme.muted,
        (false, false) => theme.accent,
    };
    scene.fill(area, color);
    if bar.saved_ghz > 0.0 {
        let saved = Rect {
            left: area.right,
            right: area.right + per_ghz * bar.saved_ghz,
            ..area
        };
        scene.fill(saved, theme.accent.mix(0.2));
    }
    let is_inside = text_width(&bar.outcome, TEXT_PX) + 16.0 < area.width()
        || area.width() > lane.width() / 2.0;
    let (x, room, ink) = match is_inside {
        true => (area.left, area.width(), theme.paper),
        false => (area.right, lane.right - area.right, theme.ink),
    };
    let outcome = fit_text(&bar.outcome, TEXT_PX, room - 10.0);
    scene.text(
        &outcome,
        (x + 7.0, area.center().1),
        Font::new(ink, HPos::Left),
    );
}
