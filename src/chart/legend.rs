//! Legends, which are part of the scene so that a saved chart explains itself.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::scene::{Font, Rect, Scene, TEXT_PX, fit_text, text_width};
use super::theme::format_color;
use crate::plan::Channel;
use crate::{Plan, Scenario};

const ROW_HEIGHT: f64 = 19.0;
const KEY_WIDTH: f64 = 22.0;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Block,
    Line,
    Dashes,
    Dot,
    Ring,
}

pub(super) type Entry<'a> = (Key, RGBColor, &'a str);

/// Writes `entries` in rows from the top of `area`, and returns where they end.
pub(super) fn legend(scene: &mut Scene, area: Rect, entries: &[Entry]) -> f64 {
    let mut x = area.left;
    let mut y = area.top + ROW_HEIGHT / 2.0;
    for &(key, color, label) in entries {
        let label = fit_text(label, TEXT_PX, area.width() - KEY_WIDTH);
        let width = KEY_WIDTH + text_width(&label, TEXT_PX);
        if x > area.left && x + width > area.right {
            (x, y) = (area.left, y + ROW_HEIGHT);
        }
        match key {
            Key::Block => scene.fill(Rect::around((x + 10.0, y), 6.0), color),
            Key::Line => scene.line(&[(x + 2.0, y), (x + 16.0, y)], color, 2.0),
            Key::Dashes => scene.dashes(&[(x + 2.0, y), (x + 16.0, y)], color, 2.0),
            Key::Dot => scene.dot((x + 12.0, y), 3.5, color),
            Key::Ring => scene.ring((x + 11.0, y), 5.0, color),
        }
        scene.text(
            &label,
            (x + KEY_WIDTH, y),
            Font::new(scene.theme.ink, HPos::Left),
        );
        x += width + 12.0;
    }
    y + ROW_HEIGHT / 2.0
}

/// An entry for each format that any of `plans` uses.
pub(super) fn formats_in<'a>(scenario: &'a Scenario, plans: &[&Plan]) -> Vec<Entry<'a>> {
    let channels = || plans.iter().flat_map(|plan| &plan.channels);
    let names = scenario.format_names().into_iter();
    let used = names.filter(|name| channels().any(|channel: &Channel| channel.format == *name));
    used.map(|name| (Key::Block, format_color(scenario, name), name))
        .collect()
}
