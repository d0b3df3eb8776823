//! A plan as a chart shows it, and the block that stands for each of its channels.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBColor};

use super::scene::{Font, Scene, text_width};
use super::sheet::Rect;
use super::theme::{format_color, short_name, text_on};
use crate::plan::Channel;
use crate::{Plan, Scenario};

const LABEL_PX: f64 = 11.0;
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
        }
    }

    pub(super) fn fails(&self, channel: &Channel) -> bool {
        channel.fails()
            || self.faulty.contains(&channel.demand)
            || self.cut.is_some_and(|link| channel.links.contains(&link))
    }

    /// Draws a channel's block. One that fails is red, and crossed for those who cannot see red.
    /// One that is already lit is pale, inside a frame of its colour.
    pub(super) fn block(&self, scene: &mut Scene, channel: &Channel, area: Rect) {
        let theme = scene.theme;
        let fails = self.fails(channel);
        let gap = (area.width() / 8.0).min(0.6);
        let area = Rect {
            left: area.left + gap,
            right: area.right - gap,
            ..area
        };
        let color = if fails {
            theme.danger
        } else {
            format_color(self.scenario, &channel.format)
        };
        let is_pale = channel.lit && !fails;
        scene.fill(
            area,
            color.mix(if fails {
                0.85
            } else if is_pale {
                LIT_OPACITY
            } else {
                1.0
            }),
        );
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
        let is_long = channel.links.len() > 1;
        if self.tells_length && is_long {
            scene.fill(
                Rect {
                    bottom: area.top + (area.height() / 4.0).min(6.0),
                    ..area
                },
                theme.ink,
            );
        }
        let name = match (self.tells_length, is_long) {
            (true, true) => "long",
            (true, false) => "short",
            (false, _) => short_name(&channel.format),
        };
        let ink = if is_pale { theme.ink } else { text_on(color) };
        let as_backup = channel
            .is_backup()
            .then(|| label(scene, &format!("{name} backup"), area, ink));
        let label_top = as_backup
            .flatten()
            .or_else(|| label(scene, name, area, ink));
        if fails && area.width() > 5.0 {
            let Rect {
                left, top, right, ..
            } = area;
            // Over a low block, the cross stands above it and leaves the label readable.
            let (top, bottom, ink) = match label_top.unwrap_or(area.bottom) {
                bottom if bottom - top >= 8.0 || label_top.is_none() => {
                    (top, bottom, theme.paper.mix(0.7))
                }
                _ => (top - 9.0, top - 1.0, theme.danger.mix(1.0)),
            };
            scene.line(&[(left, top), (right, bottom)], ink, 1.0);
            scene.line(&[(left, bottom), (right, top)], ink, 1.0);
        }
    }
}

/// Writes `name` at the foot of a block if there is room, and returns how high it reaches.
fn label(scene: &mut Scene, name: &str, area: Rect, color: RGBColor) -> Option<f64> {
    let font = Font {
        px: LABEL_PX,
        ..Font::new(color, HPos::Center)
    };
    let length = text_width(name, LABEL_PX);
    let (x, middle) = area.center();
    if area.width() > length + 4.0 && area.height() > 13.0 {
        let y = middle.max(area.bottom - 12.0);
        scene.text(name, (x, y), font);
        Some(y - 8.0)
    } else if area.width() > 12.0 && area.height() > length + 4.0 {
        let upright = Font {
            upright: true,
            align: HPos::Left,
            ..font
        };
        scene.text(name, (x, area.bottom - 3.0), upright);
        Some(area.bottom - length - 5.0)
    } else {
        None
    }
}
