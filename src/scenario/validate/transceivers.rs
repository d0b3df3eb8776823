//! Checks a scenario's own list of transceiver modes.

use super::Checker;
use crate::error::{Error, Place};
use crate::scenario::ranges::Range;
use crate::scenario::{TransceiverMode, Transceivers, limit};

impl Checker<'_> {
    pub(super) fn transceivers(&mut self) {
        let Some(Transceivers::Modes(modes)) = &self.scenario.transceivers else {
            return;
        };
        if modes.is_empty() {
            let message =
                r#"the list is empty; add a mode, or name the catalogue "openroadm" or "openzr+""#;
            self.report(|| Error::new("transceivers", message));
        } else if modes.len() > limit::FORMATS {
            return self.report(|| Error::over_limit("transceivers", limit::FORMATS, "modes"));
        }
        self.names("transceivers", modes.iter().map(|mode| mode.name.as_str()));
        for (index, mode) in modes.iter().enumerate() {
            self.mode(&Place::item("transceivers", index), mode);
        }
    }

    fn mode(&mut self, place: &Place, mode: &TransceiverMode) {
        self.number(place, "gbps", mode.gbps);
        self.number(place, "symbol_rate_gbd", mode.symbol_rate_gbd);
        let holds_the_signal = Range(
            mode.symbol_rate_gbd.clamp(0.1, 1e3),
            1e4,
            " GHz, at least the symbol rate",
        );
        self.within(place, "slot_ghz", mode.slot_ghz, holds_the_signal);
        self.number(place, "osnr_db", mode.osnr_db);
        self.number(place, "tx_osnr_db", mode.tx_osnr_db);
        self.number(place, "cost", mode.cost);
        self.number(place, "max_dispersion_ps_nm", mode.max_dispersion_ps_nm);

        let points = &mode.dispersion_penalties;
        if points.len() > limit::PENALTIES {
            return self.report(|| {
                Error::over_limit(
                    place.clone().key("dispersion_penalties"),
                    limit::PENALTIES,
                    "points",
                )
            });
        }
        for (index, point) in points.iter().enumerate() {
            let place = place.clone().key(&format!("dispersion_penalties[{index}]"));
            self.number(&place, "dispersion_ps_nm", point.dispersion_ps_nm);
            self.number(&place, "penalty_db", point.penalty_db);
            // Bounds take the route with the least dispersion to be the best.
            let rises = points[..index].last().is_none_or(|before| {
                before.dispersion_ps_nm < point.dispersion_ps_nm
                    && before.penalty_db <= point.penalty_db
            });
            if !rises {
                let message = "is out of order; list the points by rising dispersion, with penalties that do not fall";
                self.report(|| Error::new(place, message));
            }
        }
    }
}
