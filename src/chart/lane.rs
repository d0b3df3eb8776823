//! A plan as a chart shows it, and the block that stands for each of its channels.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::scene::{Font, Scene, text_width};
use super::sheet::Rect;
use super::theme::{format_color, short_name, text_on};
use crate::plan::Channel;
use crate::{Plan, Scenario};

/// A label takes the smaller size where the larger does not fit.
const LABEL_PX: [f64; 2] = [11.0, 9.0];
pub(super) const LIT_OPACITY: f64 = 0.25;

/// A plan, with the scenario that it belongs to.
#[derive(Clone, Debug)]
pub struct Lane<'a> {
    pub title: String,
    pub scenario: &'a Scenario,
    pub plan: &'a Plan,
    /// The places in the plan of the channels that are marked.
    pub selected: Vec<usize>,
    /// Demands that break a rule other than the SNR's.
    pub faulty: Vec<usize>,
    /// A link that is cut, so that the channels on it fail.
    pub cut: Option<usize>,
    /// A width to compare the plan's with.
    pub reference: Option<Reference>,
    /// Blocks say whether their route is long or short, in place of their format.
    pub tells_length: bool,
    /// On the fixed grid, for each channel: the part of its slot that it would need. It may be empty.
    pub needed_ghz: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub ghz: f64,
    pub label: String,
}

impl<'a> Lane<'a> {
    /// With no title, and nothing marked.
    pub fn new(scenario: &'a Scenario, plan: &'a Plan) -> Self {
        Self {
            title: String::new(),
            scenario,
            plan,
            selected: Vec::new(),
            faulty: Vec::new(),
            cut: None,
            reference: None,
            tells_length: false,
            needed_ghz: Vec::new(),
        }
    }

    /// It would fail even if no link were cut.
    pub(super) fn fails(&self, channel: &Channel) -> bool {
        channel.fails() || self.faulty.contains(&channel.demand)
    }

    pub(super) fn is_cut(&self, channel: &Channel) -> bool {
        self.cut.is_some_and(|link| channel.links.contains(&link))
    }

    /// Draws a channel's block. One that fails or is cut is red, and crossed for those who cannot see
    /// red. One that is already lit is pale, inside a frame of its colour.
    pub(super) fn block(&self, scene: &mut Scene, channel: &Channel, area: Rect, marks: Marks) {
        let theme = scene.theme;
        let is_red = self.fails(channel) || self.is_cut(channel);
        let gap = (area.width() / 8.0).min(0.6);
        let mut area = Rect {
            left: area.left + gap,
            right: area.right - gap,
            ..area
        };
        let (color, opacity) = match (is_red, channel.lit) {
            (true, _) => (theme.danger, 0.85),
            (false, is_lit) => (
                format_color(self.scenario, &channel.format),
                if is_lit { LIT_OPACITY } else { 1.0 },
            ),
        };
        let is_pale = opacity == LIT_OPACITY;
        scene.fill(area, color.mix(opacity));
        if is_pale && area.width().min(area.height()) > 4.0 {
            scene.outline(
                Rect {
                    left: area.left + 0.75,
                    right: area.right - 0.75,
                    ..area
                },
                color,
                1.5,
            );
        }
        for waste in marks.waste.into_iter().flatten().filter(|_| !is_red) {
            shade_waste(scene, waste);
            if waste.center().0 < area.center().0 {
                area.left = area.left.max(waste.right).min(area.right);
            } else {
                area.right = area.right.min(waste.left).max(area.left);
            }
        }
        if marks.tells_long && is_long(channel) {
            scene.fill(
                Rect {
                    bottom: area.top + (area.height() / 4.0).min(5.0),
                    ..area
                },
                theme.ink,
            );
        }
        if is_red && area.width() > 5.0 {
            let Rect {
                left,
                top,
                right,
                bottom,
            } = area;
            scene.line(&[(left, top), (right, bottom)], theme.paper.mix(0.55), 1.0);
            scene.line(&[(left, bottom), (right, top)], theme.paper.mix(0.55), 1.0);
        }
        let ink = if is_pale { theme.ink } else { text_on(color) };
        label(scene, &self.names(channel), area, ink);
    }

    /// What a block may say, from the longest down.
    fn names(&self, channel: &Channel) -> Vec<String> {
        // With only one format, its name would tell nothing.
        if let ([_], [from, .., to]) = (&self.scenario.format_names()[..], &channel.route[..]) {
            let (role, number) = (if channel.is_backup() { "b" } else { "" }, channel.demand);
            return vec![
                format!("{role}{number}: {from}→{to}"),
                format!("{role}{number}"),
            ];
        }
        let name = match (self.tells_length, is_long(channel)) {
            (true, true) => "long",
            (true, false) => "short",
            (false, _) => short_name(&channel.format),
        };
        let first_word = name.split(' ').next().unwrap_or(name);
        let digits = name.chars().take_while(char::is_ascii_digit).count();
        let as_backup = channel.is_backup().then(|| format!("{name} backup"));
        let shorter = [
            name.to_owned(),
            first_word.to_owned(),
            name.chars().take(digits.max(1)).collect(),
        ];
        as_backup.into_iter().chain(shorter).collect()
    }
}

/// What only some charts add to a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// A channel that passes several links has a dark top edge.
    pub tells_long: bool,
    /// The parts of its slot, below and above the middle, that it would not need.
    pub waste: [Option<Rect>; 2],
}

pub(super) fn is_long(channel: &Channel) -> bool {
    channel.links.len() > 1
}

pub(super) fn shade_waste(scene: &mut Scene, area: Rect) {
    scene.fill(area, scene.theme.paper.mix(0.8));
    scene.fill(area, scene.theme.muted.mix(0.3));
}

/// Writes the first of `names` that fits at the foot of a block, level or upright.
fn label(scene: &mut Scene, names: &[String], area: Rect, color: RGBColor) {
    let (x, middle) = area.center();
    for (name, px) in names.iter().flat_map(|name| LABEL_PX.map(|px| (name, px))) {
        let font = Font {
            px,
            ..Font::new(color, HPos::Center)
        };
        let length = text_width(name, px) + 3.0;
        if area.width() > length && area.height() > px + 1.0 {
            return scene.text(name, (x, middle.max(area.bottom - 12.0)), font);
        } else if area.width() > px + 1.0 && area.height() > length {
            let upright = Font {
                upright: true,
                align: HPos::Left,
                ..font
            };
            return scene.text(name, (x, area.bottom - 2.0), upright);
        }
    }
}
