//! Legends, which are part of the scene so that a saved chart explains itself.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::lane::{LIT_OPACITY, Lane, shade_waste};
use super::scene::{Font, Scene, TEXT_PX, fit_text, text_width};
use super::sheet::Rect;
use super::theme::{Theme, format_color, short_name};
use crate::Scenario;
use crate::plan::Channel;

const ROW_HEIGHT: f64 = 19.0;
const KEY_WIDTH: f64 = 22.0;
/// One plan seldom uses more formats than this.
const MOST_EXPECTED_FORMATS: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Block,
    /// A lit channel's.
    PaleBlock,
    /// A long channel's.
    CappedBlock,
    Waste,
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
            Key::CappedBlock => {
                let block = Rect::around((x + 10.0, y), 6.0);
                scene.fill(block, scene.theme.rule);
                scene.fill(
                    Rect {
                        bottom: block.top + 4.0,
                        ..block
                    },
                    color,
                );
            }
            Key::Waste => shade_waste(scene, Rect::around((x + 10.0, y), 6.0)),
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

/// An entry for each format that any of `lanes` uses, and for lit, failing and cut channels.
pub(super) fn blocks_in<'a>(
    scenario: &'a Scenario,
    lanes: &[Lane],
    theme: Theme,
) -> Vec<Entry<'a>> {
    let channels = || lanes.iter().flat_map(|lane| &lane.plan.channels);
    let red = |label, applies: &dyn Fn(&Lane, &Channel) -> bool| {
        let has_any = |lane: &Lane| lane.plan.channels.iter().any(|it| applies(lane, it));
        lanes
            .iter()
            .any(has_any)
            .then_some((Key::Block, theme.danger, label))
    };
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
        .chain(red("Fails", &|lane, it| lane.fails(it)))
        .chain(red("Cut", &|lane, it| lane.is_cut(it)))
        .collect()
}
