//! Draws a frame's axes, with their ticks and titles.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::style::text_anchor::HPos;

use super::frame::Frame;
use super::scene::{Font, Scene, TEXT_PX, text_width};
use super::sheet::Rect;

/// The room that a vertical axis needs beside its plot.
pub(super) const AXIS_WIDTH: f64 = 54.0;
/// The room that a horizontal axis needs under its plot.
pub(super) const AXIS_HEIGHT: f64 = 42.0;

impl Frame {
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

fn ticks((low, high): (f64, f64), most: f64) -> Vec<f64> {
    RangedCoordf64::from(low..high).key_points(most.max(2.0) as usize)
}

fn tick_label(value: f64) -> String {
    crate::export::csv::number(value, 6).replace('-', "−")
}
