//! A channel's power and SNR along its route.

use plotters::style::text_anchor::HPos;

use super::axes::{AXIS_HEIGHT, AXIS_WIDTH};
use super::frame::{Frame, padded};
use super::scene::Scene;
use super::sheet::{Rect, Sheet};
use crate::plan::{Explanation, ProfilePoint};

const PLOTS_HEIGHT: f64 = 180.0;
const GAP: f64 = 16.0;
/// Near the transmitter the SNR may be without limit, which would flatten the rest.
const SNR_RANGE_DB: f64 = 20.0;

/// Power above, and below it the SNR with the level that the channel needs. Each has a frame.
pub fn route_profile(explanation: &Explanation, sheet: &Sheet) -> Scene {
    let theme = sheet.theme;
    let mut scene = Scene::new(sheet);
    let height = sheet.plot_height(8.0 + GAP + AXIS_HEIGHT, PLOTS_HEIGHT) / 2.0;
    let line = |value: &dyn Fn(&ProfilePoint) -> f64| -> Vec<(f64, f64)> {
        explanation
            .profile
            .iter()
            .map(|point| (point.distance_km, value(point)))
            .collect()
    };
    let frame = |top: f64, y: (f64, f64)| {
        let area = Rect {
            left: AXIS_WIDTH,
            top,
            right: sheet.width - 14.0,
            bottom: top + height,
        };
        Frame::new(sheet, area, (0.0, explanation.length_km), y)
    };

    let powers = line(&|point| point.power_dbm);
    let upper = frame(8.0, padded(powers.iter().map(|point| point.1), 0.05, 0.5));
    upper.y_axis(&mut scene, "Power (dBm)", HPos::Left);
    upper.baseline(&mut scene);
    scene.line(&upper.path(&powers), theme.series(1), 1.5);

    let needed_db = explanation.needed_snr_db;
    let snrs = line(&|point| point.snr_db);
    let is_near = |point: &(f64, f64)| point.1 <= explanation.snr_db + SNR_RANGE_DB;
    let snrs: Vec<_> = snrs.into_iter().filter(is_near).collect();
    let levels = snrs.iter().map(|point| point.1).chain([needed_db]);
    let lower = frame(upper.area.bottom + GAP, padded(levels, 0.08, 0.5));
    lower.y_axis(&mut scene, "SNR (dB)", HPos::Left);
    lower.x_axis(&mut scene, "Distance (km); dashed: the SNR needed", false);
    scene.dashes(
        &lower.path(&[(0.0, needed_db), (explanation.length_km, needed_db)]),
        theme.muted,
        1.5,
    );
    scene.line(&lower.path(&snrs), theme.series(0), 2.5);

    scene.height = lower.area.bottom + AXIS_HEIGHT;
    scene.frames.extend([upper, lower]);
    scene
}
