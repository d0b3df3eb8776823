//! Where no channel may lie: reserved ranges, and beyond a hard band.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::fibers::FiberId;
use super::frame::Frame;
use super::scene::{Font, Scene, TEXT_PX, text_width};
use super::sheet::Rect;
use crate::Scenario;

/// Shades those parts of `fiber` over the height of `row`.
pub(super) fn shade(
    scene: &mut Scene,
    scenario: &Scenario,
    fiber: FiberId,
    frame: &Frame,
    row: Rect,
) {
    let limits = &scenario.limits;
    let reserved = limits
        .reserved
        .iter()
        .filter(|range| range.is_on(fiber / 2));
    let reserved = reserved.map(|range| ("Reserved", range.low_ghz, range.high_ghz));
    let beyond = limits
        .enforce_band
        .then_some(("Out of band", limits.band_ghz, f64::INFINITY));
    for (label, low_ghz, high_ghz) in reserved.chain(beyond) {
        let Some(Rect { left, right, .. }) = frame.rect((low_ghz, high_ghz), frame.y) else {
            continue;
        };
        let (area, muted) = (Rect { left, right, ..row }, scene.theme.muted);
        scene.fill(area, muted.mix(0.22));
        let (length, font) = (
            text_width(label, TEXT_PX) + 6.0,
            Font::new(muted, HPos::Center),
        );
        let upright = area.width() < length;
        if area.width().min(area.height()) > TEXT_PX + 2.0 && (!upright || area.height() > length) {
            scene.text(
                label,
                area.center(),
                Font {
                    upright,
                    color: scene.theme.ink,
                    ..font
                },
            );
        }
    }
}
