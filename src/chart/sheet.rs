//! What a chart is drawn on, and places on it in CSS pixels.

use super::theme::Theme;

const LEAST_PLOT_HEIGHT: f64 = 40.0;

/// Rightwards and downwards from the top left corner.
pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub(super) fn around((x, y): Point, radius: f64) -> Self {
        Self {
            left: x - radius,
            top: y - radius,
            right: x + radius,
            bottom: y + radius,
        }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn center(&self) -> Point {
        (
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        )
    }

    /// 0 inside.
    pub(super) fn distance(&self, (x, y): Point) -> f64 {
        (self.left - x)
            .max(x - self.right)
            .max(0.0)
            .hypot((self.top - y).max(y - self.bottom).max(0.0))
    }
}

/// What a chart is drawn on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sheet {
    pub width: f64,
    /// The height to fill. Without one, the chart picks its own.
    pub height: Option<f64>,
    pub theme: Theme,
    /// The part of the horizontal axis to show, when zoomed in.
    pub window: Option<(f64, f64)>,
}

impl Sheet {
    /// The height left for a plot by the `rest` of its chart, or the `usual` one if there is no limit.
    pub(super) fn plot_height(&self, rest: f64, usual: f64) -> f64 {
        self.height
            .map_or(usual, |height| (height - rest).max(LEAST_PLOT_HEIGHT))
    }
}
