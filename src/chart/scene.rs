//! A finished layout: shapes in CSS pixels, and what each part of it stands for.

use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBAColor, RGBColor};

use super::fibers::FiberId;
use super::frame::Frame;
use super::sheet::{Point, Rect, Sheet};
use super::theme::Theme;
use crate::math::min_by;
use crate::study::figure::Mark;

pub(super) const TEXT_PX: f64 = 12.0;

/// What a part of a chart stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Channel {
        lane: usize,
        /// Its place among the plan's channels.
        index: usize,
        fiber: FiberId,
    },
    Fiber(FiberId),
    Mark(Mark),
    /// A bar of the steps, by its place.
    Step(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Font {
    pub color: RGBColor,
    pub px: f64,
    pub bold: bool,
    pub align: HPos,
    /// Reads from the bottom up.
    pub upright: bool,
}

impl Font {
    pub fn new(color: RGBColor, align: HPos) -> Self {
        Self {
            color,
            px: TEXT_PX,
            bold: false,
            align,
            upright: false,
        }
    }

    pub fn heading(color: RGBColor, align: HPos) -> Self {
        Self {
            px: 14.0,
            bold: true,
            ..Self::new(color, align)
        }
    }
}

pub(super) enum Shape {
    Fill(Rect, RGBAColor),
    Line {
        points: Vec<Point>,
        color: RGBAColor,
        width: f64,
        dashed: bool,
    },
    Dot {
        center: Point,
        radius: f64,
        color: RGBColor,
        hollow: bool,
    },
    Text(String, Point, Font),
}

/// One chart, ready to paint.
pub struct Scene {
    pub width: f64,
    pub height: f64,
    /// Its plots, top first. They share their horizontal axis.
    pub frames: Vec<Frame>,
    pub(super) theme: Theme,
    pub(super) shapes: Vec<Shape>,
    pub(super) spots: Vec<(Rect, Target)>,
}

impl Scene {
    pub(super) fn new(sheet: &Sheet) -> Self {
        let width = sheet.width;
        let theme = sheet.theme;
        Self {
            width,
            height: 0.0,
            frames: Vec::new(),
            theme,
            shapes: Vec::new(),
            spots: Vec::new(),
        }
    }

    /// How many shapes there are to paint.
    pub fn shape_count(&self) -> usize {
        self.shapes.len()
    }

    /// What lies at `point`, or within `reach` of it. Of equals, the one drawn last.
    pub fn target_at(&self, point: Point, reach: f64) -> Option<Target> {
        let near = self
            .spots
            .iter()
            .rev()
            .filter(|(area, _)| area.distance(point) <= reach);
        min_by(near, |(area, _)| area.distance(point)).map(|(_, target)| *target)
    }

    pub(super) fn fill(&mut self, area: Rect, color: impl Color) {
        self.shapes.push(Shape::Fill(area, color.to_rgba()));
    }

    pub(super) fn line(&mut self, points: &[Point], color: impl Color, width: f64) {
        self.shapes.push(Shape::Line {
            points: points.to_vec(),
            color: color.to_rgba(),
            width,
            dashed: false,
        });
    }

    pub(super) fn dashes(&mut self, points: &[Point], color: impl Color, width: f64) {
        self.shapes.push(Shape::Line {
            points: points.to_vec(),
            color: color.to_rgba(),
            width,
            dashed: true,
        });
    }

    pub(super) fn outline(
        &mut self,
        Rect {
            left,
            top,
            right,
            bottom,
        }: Rect,
        color: RGBColor,
        width: f64,
    ) {
        let middle = ((left + right) / 2.0, top);
        self.line(
            &[
                middle,
                (right, top),
                (right, bottom),
                (left, bottom),
                (left, top),
                middle,
            ],
            color,
            width,
        );
    }

    pub(super) fn dot(&mut self, center: Point, radius: f64, color: RGBColor) {
        self.shapes.push(Shape::Dot {
            center,
            radius,
            color,
            hollow: false,
        });
    }

    pub(super) fn ring(&mut self, center: Point, radius: f64, color: RGBColor) {
        self.shapes.push(Shape::Dot {
            center,
            radius,
            color,
            hollow: true,
        });
    }

    /// `at` is level with the middle of the text.
    pub(super) fn text(&mut self, text: &str, at: Point, font: Font) {
        // XML cannot hold these, even escaped.
        let text = text.replace(
            |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'),
            " ",
        );
        self.shapes.push(Shape::Text(text, at, font));
    }
}

/// An estimate that needs no font, so that a layout is the same everywhere.
pub fn text_width(text: &str, px: f64) -> f64 {
    let em = |c: char| match c {
        ' ' | '.' | ',' | ':' | '(' | ')' | 'i' | 'l' | 'I' | 'f' | 't' | 'r' => 0.34,
        'M' | 'W' | 'm' | 'w' | '%' => 0.9,
        'A'..='Z' => 0.7,
        '\u{2000}'.. => 1.0,
        _ => 0.6,
    };
    px * text.chars().map(em).sum::<f64>()
}

/// `text`, cut short if it is wider than `room`.
pub(super) fn fit_text(text: &str, px: f64, room: f64) -> String {
    if text_width(text, px) <= room {
        return text.to_owned();
    }
    let ends = text.char_indices().map(|(end, _)| end);
    let end = ends
        .take_while(|&end| text_width(&text[..end], px) + px <= room)
        .last()
        .unwrap_or(0);
    format!("{}…", &text[..end])
}
