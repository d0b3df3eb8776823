//! Legends, which are part of the scene so that a saved chart explains itself.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::lane::LIT_OPACITY;
use super::scene::{Font, Scene, TEXT_PX, fit_text, text_width};
use super::sheet::Rect;
use super::theme::{format_color, short_name};
use crate::plan::Channel;
use crate::{Plan, Scenario};

const ROW_HEIGHT: f64 = 19.0;
const KEY_WIDTH: f64 = 22.0;
/// One plan seldom uses more formats than this.
const MOST_EXPECTED_FORMATS: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Block,
    /// A lit channel's.
    PaleBlock,
    Line,
    Dashes,
    Dot,
    Ring,
}

pub(super) type Entry<'a> = (Key, RGBColor, &'a str);

/// Writes `entries` in rows from the top of `area`, and returns where they end.
pub(super) fn legend(scene: &mut Scene, area: Rect, entries: &[Entry]) -> f64 {
    for (&(key, color, label), (indent, row)) in entries.iter().zip(places(area.width(), entries)) {
        let label = fit_text(label, TEXT_PX, area.width() - KEY_WIDTH);
        let (x, y) = (
            area.left + indent,
            area.top + (row as f64 + 0.5) * ROW_HEIGHT,
        );
        match key {
            Key::Block => scene.fill(Rect::around((x + 10.0, y), 6.0), color),
            Key::PaleBlock => {
                scene.fill(Rect::around((x + 10.0, y), 5.5), color.mix(LIT_OPACITY));
                scene.outline(Rect::around((x + 10.0, y), 5.5), color, 1.5);
            }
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
    }
    area.top + legend_height(area.width(), entries)
}

pub(super) fn legend_height(width: f64, entries: &[Entry]) -> f64 {
    let last_row = places(width, entries).last().map_or(0, |&(_, row)| row);
    (last_row + 1) as f64 * ROW_HEIGHT
}

/// Room for a legend of `entries` that may gain any of the scenario's formats, so that a chart
/// holds still as plans come and go.
pub(super) fn steady_height(
    scenario: &Scenario,
    width: f64,
    entries: &[Entry],
    others: &[Entry],
) -> f64 {
    let formats = scenario
        .format_names()
        .into_iter()
        .take(MOST_EXPECTED_FORMATS);
    let formats = formats.map(|name| (Key::Block, RGBColor(0, 0, 0), short_name(name)));
    let fullest: Vec<Entry> = formats.chain(others.iter().copied()).collect();
    legend_height(width, entries).max(legend_height(width, &fullest))
}

/// How far in each entry starts, and its row.
fn places(width: f64, entries: &[Entry]) -> Vec<(f64, usize)> {
    let (mut x, mut row) = (0.0, 0);
    let place = |&(_, _, label): &Entry| {
        let own_width = KEY_WIDTH + text_width(label, TEXT_PX);
        if x > 0.0 && x + own_width > width {
            (x, row) = (0.0, row + 1);
        }
        let start = x;
        x += own_width + 8.0;
        (start, row)
    };
    entries.iter().map(place).collect()
}

/// An entry for each format that any of `plans` uses, and one for lit channels.
pub(super) fn formats_in<'a>(scenario: &'a Scenario, plans: &[&Plan]) -> Vec<Entry<'a>> {
    let channels = || plans.iter().flat_map(|plan| &plan.channels);
    let names = scenario.format_names().into_iter();
    let used = names.filter(|name| channels().any(|channel: &Channel| channel.format == *name));
    let lit = channels().find(|channel| channel.lit).map(|channel| {
        (
            Key::PaleBlock,
            format_color(scenario, &channel.format),
            "Already lit",
        )
    });
    used.map(|name| (Key::Block, format_color(scenario, name), short_name(name)))
        .chain(lit)
        .collect()
}
