//! One channel from end to end: its power along the fibre, and its symbols at the receiver.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::curves::plot;
use super::frame::padded;
use super::legend::{Key, legend, legend_height};
use super::scene::{Font, Scene};
use super::sheet::{Point, Rect, Sheet};
use crate::plan::ProfilePoint;
use crate::sort::Sort;
use crate::units::Db;

/// Enough to fill the 64 clouds of PM-64QAM.
const SYMBOLS: usize = 1_280;
/// The picture reaches this far from its middle, where the mean symbol has an amplitude of 1.
const REACH: f64 = 1.6;
/// The power axis always reaches this far, so that it holds still and the line is seen to move.
const POWER_AXIS_DBM: [f64; 2] = [-42.0, 14.0];

/// A channel's power from its transmitter to its receiver, with a dot on each amplifier.
pub fn power_profile(profile: &[ProfilePoint], sheet: &Sheet) -> Scene {
    let theme = sheet.theme;
    let mut points: Vec<Point> = profile
        .iter()
        .map(|point| (point.distance_km, point.power_dbm))
        .collect();
    let (length_km, last_dbm) = points.last().copied().unwrap_or_default();
    let entries = [
        (Key::Line, theme.series(0), "Signal"),
        (Key::Dot, theme.series(1), "Amplifier"),
    ];
    let x = ((0.0, 1.06 * length_km), "Distance along the fibre (km)");
    let y = (
        padded(
            points.iter().map(|point| point.1).chain(POWER_AXIS_DBM),
            0.0,
            2.0,
        ),
        "Power (dBm)",
    );
    let (mut scene, frame) = plot(sheet, x, y, &entries);
    let rises = points
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0 && pair[1].1 > pair[0].1);
    let amplifiers: Vec<Point> = rises
        .filter_map(|pair| frame.pixel((pair[0].0, (pair[0].1 + pair[1].1) / 2.0)))
        .collect();
    points.push((frame.whole_x.1, last_dbm));
    scene.line(&frame.path(&points), theme.series(0), 2.5);
    let radius = (frame.area.width() / amplifiers.len() as f64 / 3.0).clamp(2.0, 7.0);
    for center in amplifiers {
        scene.dot(center, radius, theme.series(1));
    }
    let y = frame.pixel_y(last_dbm) - 11.0;
    scene.text(
        "Transmitter",
        (frame.area.left + 2.0, y),
        Font::new(theme.ink, HPos::Left),
    );
    scene.text(
        "Receiver",
        (frame.area.right, y),
        Font::new(theme.ink, HPos::Right),
    );
    scene
}

/// A square QAM in one polarisation, under Gaussian noise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constellation {
    /// Along each axis.
    levels: u32,
    snr_db: f64,
}

/// A symbol as it arrives.
#[derive(Clone, Copy, Debug)]
pub struct Received {
    pub at: Point,
    /// It lies nearer to another point than to the one that was sent.
    pub is_wrong: bool,
}

impl Constellation {
    /// Nothing unless `efficiency`, in bit/s/Hz over both polarisations, is that of a square QAM.
    pub fn new(efficiency: f64, snr_db: f64) -> Option<Self> {
        let bits = (1..=4).find(|&bits| f64::from(4 * bits) == efficiency)?;
        Some(Self {
            levels: 1 << bits,
            snr_db,
        })
    }

    /// Half the distance between neighbouring points, for a mean energy of 1.
    fn half_step(&self) -> f64 {
        (1.5 / f64::from(self.levels * self.levels - 1)).sqrt()
    }

    fn amplitude(&self, level: f64) -> f64 {
        (2.0 * level + 1.0 - f64::from(self.levels)) * self.half_step()
    }

    /// The noise is always the same draw, scaled, so that the clouds swell and do not flicker.
    pub fn received(&self) -> Vec<Received> {
        let mut random = Pcg64::seed_from_u64(0);
        let noise_power = Db(-self.snr_db).ratio();
        let top = f64::from(self.levels - 1);
        let decided = |value: f64| {
            ((value / self.half_step() + top) / 2.0)
                .round()
                .clamp(0.0, top)
        };
        let symbol = |number: u32| {
            let sent = [number % self.levels, number / self.levels % self.levels].map(f64::from);
            // Complex Gaussian noise has an exponential power and a uniform phase.
            let size = (-noise_power * libm::log(1.0 - random.random::<f64>())).sqrt();
            let (sin, cos) = libm::sincos(std::f64::consts::TAU * random.random::<f64>());
            let at = (
                self.amplitude(sent[0]) + size * cos,
                self.amplitude(sent[1]) + size * sin,
            );
            Received {
                at,
                is_wrong: [decided(at.0), decided(at.1)] != sent,
            }
        };
        (0..SYMBOLS as u32).map(symbol).collect()
    }

    pub fn scene(&self, sheet: &Sheet) -> Scene {
        let theme = sheet.theme;
        let mut scene = Scene::new(sheet);
        let entries = [
            (Key::Dot, theme.series(0), "Read correctly"),
            (Key::Dot, theme.danger, "Taken for another"),
        ];
        let rest = legend_height(sheet.width, &entries) + 14.0;
        let side = sheet.plot_height(rest, 360.0).min(sheet.width - 8.0);
        let center = (sheet.width / 2.0, 4.0 + side / 2.0);
        let area = Rect::around(center, side / 2.0);
        let pixel = |(x, y): Point| {
            (
                center.0 + x / REACH * side / 2.0,
                center.1 - y / REACH * side / 2.0,
            )
        };
        scene.fill(area, theme.rule.mix(0.25));
        for border in (1..self.levels).map(|level| self.amplitude(f64::from(level) - 0.5)) {
            let (x, y) = pixel((border, border));
            scene.line(
                &[(x, area.top), (x, area.bottom)],
                theme.muted.mix(0.5),
                0.75,
            );
            scene.line(
                &[(area.left, y), (area.right, y)],
                theme.muted.mix(0.5),
                0.75,
            );
        }
        let mut symbols = self.received();
        symbols.retain(|symbol| symbol.at.0.abs().max(symbol.at.1.abs()) < REACH);
        symbols.order_by_key(|symbol| symbol.is_wrong);
        for Received { at, is_wrong } in symbols {
            // The wrong ones are larger too, for those who cannot see red.
            let (radius, color) = if is_wrong {
                (2.25, theme.danger)
            } else {
                (1.25, theme.series(0))
            };
            scene.dot(pixel(at), radius, color);
        }
        let under = Rect {
            left: 0.0,
            right: sheet.width,
            top: area.bottom + 6.0,
            ..area
        };
        scene.height = legend(&mut scene, under, &entries) + 4.0;
        scene
    }
}
