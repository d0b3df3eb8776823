//! Where a plot's values fall on the sheet.

use super::sheet::{Point, Rect, Sheet};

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
