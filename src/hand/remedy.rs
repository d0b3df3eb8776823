//! What a channel that lacks SNR needs.

use crate::Scenario;
use crate::math::min_by;
use crate::plan::{Channel, CurvePoint, Explanation};
use crate::units::Db;

/// Up to this much more power is advised even where neighbours make most of the noise.
const SMALL_STEP_DB: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remedy {
    /// This change of its own power gives it its SNR.
    Power { db: f64 },
    /// Its power is over 10 dB from anything useful, and this way lies the better one.
    MuchPower { more: bool },
    /// With less interference from other channels, some power would do.
    Room,
    /// No allowed power would do, even with the fibres to itself.
    Format,
}

/// Nothing if the channel has its SNR.
pub fn remedy(scenario: &Scenario, channel: &Channel, explanation: &Explanation) -> Option<Remedy> {
    let needed_db = explanation.needed_snr_db;
    if explanation.snr_db >= needed_db - 1e-6 {
        return None;
    }
    let headroom_db = Db::from_ratio(scenario.limits.max_psd_uw_ghz / channel.psd_uw_ghz).0;
    let step_db = |point: &CurvePoint| point.power_dbm - channel.power_dbm;
    let allowed = || {
        explanation
            .curve
            .iter()
            .filter(|point| step_db(point) <= headroom_db + 1e-9)
    };

    let enough = allowed().filter(|point| point.snr_alone_db >= needed_db);
    // Outshouting the neighbours would only pass the trouble on to them.
    let is_crowded = explanation.xci_share > explanation.ase_share;
    let nearest_db = min_by(enough.map(step_db), |db| db.abs());
    if let Some(db) = nearest_db.filter(|&db| db <= SMALL_STEP_DB || !is_crowded) {
        return Some(Remedy::Power { db });
    }
    // Its own power does not change the noise that others make, over its signal.
    let xci = explanation.xci_share * Db(-explanation.snr_db).ratio();
    let best = min_by(allowed(), |point| -point.snr_alone_db)?;
    if Db(-best.snr_alone_db).ratio() - xci <= Db(-needed_db).ratio() {
        return Some(Remedy::Room);
    }
    let ends = [explanation.curve.first(), explanation.curve.last()];
    Some(if ends.contains(&Some(best)) {
        Remedy::MuchPower {
            more: step_db(best) > 0.0,
        }
    } else {
        Remedy::Format
    })
}
