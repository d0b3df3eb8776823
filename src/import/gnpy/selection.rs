//! Which variety GNPy's design picks for an amplifier that names none.

use super::varieties::Variety;
use crate::math::{max, min_by};
use crate::units::Db;

/// How far below its least gain an EDFA may be set, with an attenuator in front.
const MOST_PADDING_DB: f64 = 3.0;
/// Where none gives enough power, those this close to the strongest are compared by their noise.
const AS_STRONG_DB: f64 = 0.3;
/// OpenROADM's noise figures are compared as if so many channels shared 0 dBm at the input.
const COMPARED_CHANNELS: f64 = 88.0;

/// What an amplifier is asked for.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub gain_db: f64,
    /// Of all channels together.
    pub output_dbm: f64,
    /// How far past its flat gain it may be driven.
    pub extended_gain_db: f64,
    pub allows_raman: bool,
}

impl Need {
    /// How much more `variety` could give, within both its gain and its power.
    pub fn headroom_db(&self, variety: &Variety) -> f64 {
        let input_dbm = self.output_dbm - self.gain_db;
        let by_gain_dbm = input_dbm + variety.flat_gain_db + self.extended_gain_db;
        by_gain_dbm.min(variety.max_output_dbm) - self.output_dbm
    }

    /// The quietest of those that can be set so low and give enough, or else as much as any.
    pub fn best<'a>(&self, offered: &[&'a Variety]) -> Option<&'a Variety> {
        let (raman, erbium): (Vec<&Variety>, Vec<&Variety>) =
            offered.iter().partition(|variety| variety.is_raman);
        let low_erbium = erbium
            .iter()
            .filter(|variety| self.gain_db + MOST_PADDING_DB > variety.least_gain_db);
        let low_raman = raman
            .iter()
            .filter(|variety| self.allows_raman && self.gain_db > variety.least_gain_db);
        let mut left: Vec<&Variety> = low_erbium.chain(low_raman).copied().collect();
        if left.is_empty() {
            left = erbium;
        }
        let most_db = max(left.iter().map(|variety| self.headroom_db(variety)));
        let least_db = if most_db > 0.0 {
            0.0
        } else {
            most_db - AS_STRONG_DB
        };
        left.retain(|variety| self.headroom_db(variety) > least_db);
        let input_dbm = -Db::from_ratio(COMPARED_CHANNELS).0;
        min_by(left, |variety| {
            let figure_db = variety.figure_db(self.gain_db, input_dbm);
            figure_db.unwrap_or(f64::INFINITY)
        })
    }
}
