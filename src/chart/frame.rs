//! A pair of axes: where values fall on the sheet, and the ticks that say so.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::style::text_anchor::HPos;

use super::scene::{Font, Point, Rect, Scene, Sheet, TEXT_PX, text_width};

/// The room that a vertical axis needs beside its plot.
pub(super) const AXIS_WIDTH: f64 = 54.0;
/// The room that a horizontal axis needs under its plot.
pub(super) const AXIS_HEIGHT: f64 = 42.0;

/// A plot's place and ranges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub area: Rect,
    /// The horizontal range that is shown.
    pub x: (f64, f64),
    /// The horizontal range before zooming.
    pub whole_x: (f64, f64),
    pub y: (f64, f64),
}

impl Frame {
    pub(super) fn new(sheet: &Sheet, area: Rect, whole_x: (f64, f64), y: (f64, f64)) -> Self {
        let whole_x = usable(whole_x);
        let whole = Self {
            area,
            x: whole_x,
            whole_x,
            y: usable(y),
        };
        Self {
            x: sheet
                .window
                .and_then(|window| whole.confine(window))
                .unwrap_or(whole_x),
            ..whole
        }
    }

    /// `window` moved inside the whole range, or nothing if it shows all of it.
    pub fn confine(&self, (low, high): (f64, f64)) -> Option<(f64, f64)> {
        let (start, end) = self.whole_x;
        let span = (high - low).max((end - start) / 2_000.0);
        let low = low.min(end - span).max(start);
        (span < (end - start) * 0.999).then_some((low, low + span))
    }

    /// The window that is `factor` times closer, with the value at `pixel_x` staying in place.
    pub fn zoomed(&self, factor: f64, pixel_x: f64) -> Option<(f64, f64)> {
        let (pivot, _) = self.value_at((pixel_x.max(self.area.left).min(self.area.right), 0.0));
        self.confine((
            pivot - (pivot - self.x.0) / factor,
            pivot + (self.x.1 - pivot) / factor,
        ))
    }

    /// The window after the plot is pulled rightwards by `pixels`.
    pub fn panned(&self, pixels: f64) -> Option<(f64, f64)> {
        let shift = pixels * self.x_per_pixel();
        self.confine((self.x.0 - shift, self.x.1 - shift))
    }

    pub fn x_per_pixel(&self) -> f64 {
        (self.x.1 - self.x.0) / self.area.width()
    }

    pub fn value_at(&self, (x, y): Point) -> (f64, f64) {
        let up = (self.area.bottom - y) / self.area.height();
        (
            self.x.0 + (x - self.area.left) * self.x_per_pixel(),
            self.y.0 + up * (self.y.1 - self.y.0),
        )
    }

    pub(super) fn pixel_x(&self, x: f64) -> f64 {
        self.area.left + (x - self.x.0) / self.x_per_pixel()
    }

    pub(super) fn pixel_y(&self, y: f64) -> f64 {
        self.area.bottom - (y - self.y.0) / (self.y.1 - self.y.0) * self.area.height()
    }

    /// Where a point falls, unless it is out of the window.
    pub(super) fn pixel(&self, (x, y): (f64, f64)) -> Option<Point> {
        (self.x.0..=self.x.1)
            .contains(&x)
            .then(|| (self.pixel_x(x), self.pixel_y(y)))
    }

    /// The part of a box of values that is in view.
    pub(super) fn rect(&self, (x0, x1): (f64, f64), (y0, y1): (f64, f64)) -> Option<Rect> {
        (x1 > self.x.0 && x0 < self.x.1).then(|| Rect {
            left: self.pixel_x(x0.max(self.x.0)),
            right: self.pixel_x(x1.min(self.x.1)),
            top: self.pixel_y(y1.min(self.y.1)),
            bottom: self.pixel_y(y0.max(self.y.0)),
        })
    }

    /// The part in view of a line whose points run from left to right.
    pub(super) fn path(&self, points: &[(f64, f64)]) -> Vec<Point> {
        let mut path = Vec::new();
        for pair in points
            .windows(2)
            .filter(|pair| pair[1].0 >= self.x.0 && pair[0].0 <= self.x.1)
        {
            let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
            let cut = |x: f64| (x, y0 + (y1 - y0) * (x - x0) / (x1 - x0));
            if path.is_empty() {
                path.push(if x0 < self.x.0 {
                    cut(self.x.0)
                } else {
                    (x0, y0)
                });
            }
            path.push(if x1 > self.x.1 {
                cut(self.x.1)
            } else {
                (x1, y1)
            });
        }
        path.into_iter()
            .map(|(x, y)| (self.pixel_x(x), self.pixel_y(y)))
            .collect()
    }

    pub(super) fn baseline(&self, scene: &mut Scene) {
        let Rect {
            left,
            right,
            bottom,
            ..
        } = self.area;
        scene.line(&[(left, bottom), (right, bottom)], scene.theme.muted, 1.0);
    }

    pub(super) fn x_axis(&self, scene: &mut Scene, title: &str, only_whole_numbers: bool) {
        let bottom = self.area.bottom;
        let font = Font::new(scene.theme.muted, HPos::Center);
        self.baseline(scene);
        for tick in ticks(self.x, self.area.width() / 52.0) {
            if !only_whole_numbers || (tick - tick.round()).abs() < 1e-9 {
                let x = self.pixel_x(tick);
                scene.line(&[(x, bottom), (x, bottom + 4.0)], font.color, 1.0);
                scene.text(&tick_label(tick), (x, bottom + 14.0), font);
            }
        }
        scene.text(title, (self.area.center().0, bottom + 32.0), font);
    }

    pub(super) fn y_axis(&self, scene: &mut Scene, title: &str, side: HPos) {
        let most = (self.area.height() / 20.0).clamp(3.0, 8.0);
        let ticks = ticks(self.y, most.min(self.area.height() / 11.0));
        self.labelled_y_axis(
            scene,
            title,
            side,
            ticks.into_iter().map(|tick| (tick, tick_label(tick))),
        );
    }

    /// For a frame whose vertical values are logarithms to base 10.
    pub(super) fn decade_y_axis(&self, scene: &mut Scene, title: &str) {
        let decades = self.y.0.ceil() as i32..=self.y.1.floor() as i32;
        let ticks = decades.map(|decade| (f64::from(decade), tick_label(10f64.powi(decade))));
        self.labelled_y_axis(scene, title, HPos::Left, ticks);
    }

    fn labelled_y_axis(
        &self,
        scene: &mut Scene,
        title: &str,
        side: HPos,
        ticks: impl Iterator<Item = (f64, String)>,
    ) {
        let Rect { left, right, .. } = self.area;
        let muted = scene.theme.muted;
        let (label_x, align, title_x) = match side {
            HPos::Right => (right + 6.0, HPos::Left, right + AXIS_WIDTH - 14.0),
            _ => (left - 6.0, HPos::Right, left - AXIS_WIDTH + 8.0),
        };
        for (value, label) in ticks {
            let y = self.pixel_y(value);
            scene.line(&[(left, y), (right, y)], scene.theme.rule, 0.75);
            scene.text(
                &label,
                (label_x, y),
                Font {
                    px: 11.0,
                    ..Font::new(muted, align)
                },
            );
        }
        // A short axis has no room for the unit.
        let fits = text_width(title, TEXT_PX) <= self.area.height() + 20.0;
        let title = title.split(" (").next().filter(|_| !fits).unwrap_or(title);
        scene.text(
            title,
            (title_x, self.area.center().1),
            Font {
                upright: true,
                ..Font::new(muted, HPos::Center)
            },
        );
    }
}

/// The range of `values`, with a `share` of it and at least `least` to spare at each end.
pub(super) fn padded(values: impl Iterator<Item = f64>, share: f64, least: f64) -> (f64, f64) {
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
        (low.min(x), high.max(x))
    });
    let spare = ((high - low) * share).max(least);
    (low - spare, high + spare)
}

/// plotters cannot find ticks on a range that is empty or not finite.
fn usable((low, high): (f64, f64)) -> (f64, f64) {
    match high - low {
        span if !span.is_finite() => (0.0, 1.0),
        span if span <= 1e-9 * high.abs().max(1e-3) => (low, low + low.abs().max(1.0)),
        _ => (low, high),
    }
}

fn ticks((low, high): (f64, f64), most: f64) -> Vec<f64> {
    RangedCoordf64::from(low..high).key_points(most.max(2.0) as usize)
}

fn tick_label(value: f64) -> String {
    crate::export::csv::number(value, 6).replace('-', "−")
}
