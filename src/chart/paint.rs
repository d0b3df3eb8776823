//! Paints a scene with plotters.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{Pos, VPos};

use super::scene::{Scene, Shape};
use super::sheet::Point;

const FONT_FAMILY: &str =
    "Inter, system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif";
/// plotters draws on whole pixels, so an SVG is drawn this much larger than it is shown.
const SVG_SCALE: f64 = 4.0;
/// plotters' SVG backend divides every font size by this.
const SVG_FONT_FACTOR: f64 = 1.24;

type Painted<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

impl Scene {
    /// The size that a backend needs in order to show the scene at `scale`.
    pub fn pixels(&self, scale: f64) -> (u32, u32) {
        (
            (self.width * scale).round() as u32,
            (self.height * scale).round() as u32,
        )
    }

    /// Paints some of the scene's `shapes`, on a fresh background if they are the first, with `scale`
    /// of the backend's pixels to each of the scene's.
    pub fn paint<B: DrawingBackend>(
        &self,
        backend: B,
        scale: f64,
        shapes: Range<usize>,
    ) -> Painted<B> {
        self.paint_on(&backend.into_drawing_area(), scale, scale, shapes)
    }

    /// The scene as a file.
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        let drawn = self.pixels(SVG_SCALE);
        let shown = self.pixels(1.0);
        let area = SVGBackend::with_string(&mut svg, drawn).into_drawing_area();
        self.paint_on(
            &area,
            SVG_SCALE,
            SVG_SCALE * SVG_FONT_FACTOR,
            0..self.shapes.len(),
        )
        .expect("writing to a string cannot fail");
        drop(area);
        let size = |(width, height): (u32, u32)| format!(r#"width="{width}" height="{height}""#);
        svg.replacen(&size(drawn), &size(shown), 1)
    }

    fn paint_on<B: DrawingBackend>(
        &self,
        area: &DrawingArea<B, Shift>,
        scale: f64,
        font_scale: f64,
        shapes: Range<usize>,
    ) -> Painted<B> {
        let pixel = |&(x, y): &Point| ((x * scale).round() as i32, (y * scale).round() as i32);
        let length = |length: f64| (length * scale).round().max(1.0) as u32;
        if shapes.start == 0 {
            area.fill(&self.theme.paper)?;
        }
        for shape in &self.shapes[shapes] {
            match shape {
                Shape::Fill(rect, color) => {
                    let from = pixel(&(rect.left, rect.top));
                    let to = pixel(&(rect.right, rect.bottom));
                    area.draw(&Rectangle::new(
                        [from, (to.0.max(from.0 + 1), to.1.max(from.1 + 1))],
                        color.filled(),
                    ))?;
                }
                Shape::Line {
                    points,
                    color,
                    width,
                    dashed,
                } => {
                    let points: Vec<_> = points.iter().map(pixel).collect();
                    let style = color.stroke_width(length(*width));
                    if *dashed {
                        area.draw(&DashedPathElement::new(
                            points,
                            length(5.0),
                            length(4.0),
                            style,
                        ))?;
                    } else {
                        area.draw(&PathElement::new(points, style))?;
                    }
                }
                Shape::Dot {
                    center,
                    radius,
                    color,
                    hollow,
                } => {
                    let style = if *hollow {
                        color.stroke_width(length(1.75))
                    } else {
                        color.filled()
                    };
                    area.draw(&Circle::new(pixel(center), length(*radius), style))?;
                }
                Shape::Text(text, at, font) => {
                    let weight = if font.bold {
                        FontStyle::Bold
                    } else {
                        FontStyle::Normal
                    };
                    let turn = if font.upright {
                        FontTransform::Rotate270
                    } else {
                        FontTransform::None
                    };
                    let face =
                        FontDesc::new(FontFamily::Name(FONT_FAMILY), font.px * font_scale, weight);
                    let style = face
                        .transform(turn)
                        .color(&font.color)
                        .pos(Pos::new(font.align, VPos::Center));
                    area.draw_text(text, &style, pixel(at))?;
                }
            }
        }
        area.present()
    }
}
