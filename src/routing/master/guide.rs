//! The master's prices in a hard band, for the search for more traffic.

use serde::{Deserialize, Serialize};

use super::Master;
use super::duals::{Duals, Footprint, Price};
use crate::physics::{FiberId, Mode};

/// The guide comes from the duals of this sharpness. Sharper ones hang on the LP's ties.
pub(super) const SQUARINGS: u32 = 6;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Guide {
    duals: Duals,
    /// The price at which a Gb/s is just worth carrying.
    pub blocking_price: f64,
}

impl Guide {
    /// What a lightpath takes from all others, in spectrum and by interference.
    pub fn price(&self, route: &[FiberId], mode: &Mode, max_psd: f64) -> f64 {
        let tolerance = mode.tolerable_xci(max_psd).max(f64::MIN_POSITIVE) / mode.symbol_rate_gbd;
        let footprint = Footprint {
            occupied_ghz: mode.occupied_ghz,
            tolerance,
        };
        Price::new(&self.duals, route, footprint).total()
    }
}

impl Master<'_> {
    /// Nothing without a band, or if the budget ended before the first ascent.
    pub fn guide(&self) -> Option<Guide> {
        Some(Guide {
            duals: self.guide_duals.clone()?,
            blocking_price: self.band?.blocking_price,
        })
    }
}
