//! Checks reserved ranges, and what lit and protected demands state.

use super::Checker;
use crate::error::{Error, Place, short};
use crate::scenario::{Demand, limit};

impl Checker<'_> {
    pub(super) fn reserved(&mut self) {
        let scenario = self.scenario;
        for (index, range) in scenario.limits.reserved.iter().enumerate() {
            let place = Place::item("limits.reserved", index);
            self.number(&place, "low_ghz", range.low_ghz);
            self.number(&place, "high_ghz", range.high_ghz);
            if range.high_ghz <= range.low_ghz {
                let message = format!("is {}; enter more than low_ghz", short(range.high_ghz));
                self.refuse(&place, "high_ghz", message);
            }
            if let Some(link) = range.link.filter(|&link| link >= scenario.links.len()) {
                let message = format!(
                    "there is no links[{link}]; count from 0, or leave it out for all links"
                );
                self.refuse(&place, "link", message);
            }
        }
    }

    pub(super) fn lightpath_count(&mut self) {
        if self.scenario.lightpath_count() > limit::CHANNELS {
            self.report(|| Error::over_limit("demands", limit::CHANNELS, "with their backups"));
        }
    }

    pub(super) fn lit(&mut self, place: &Place, demand: &Demand) {
        self.number(place, "center_ghz", demand.center_ghz);
        self.number(place, "psd_uw_ghz", demand.psd_uw_ghz);
        if demand.center_ghz.is_some() || demand.psd_uw_ghz.is_some() {
            let parts = [
                ("route", demand.pins_route()),
                ("format", demand.format.is_some()),
                ("center_ghz", demand.center_ghz.is_some()),
                ("psd_uw_ghz", demand.psd_uw_ghz.is_some()),
            ];
            if let Some((key, _)) = parts.into_iter().find(|(_, is_there)| !is_there) {
                let message =
                    "is missing; a lit channel needs its route, format, center_ghz and psd_uw_ghz";
                self.refuse(place, key, message.to_owned());
            }
        }
        let needs_backup = demand.is_lit() && demand.protection.is_some();
        let message = match (demand.backup_as_demand(), needs_backup) {
            (None, false) => return,
            (Some(backup), true) => return self.demand(&place.clone().key("backup"), &backup),
            (None, true) => {
                r#"is missing; a lit demand with "protection" needs its lit backup too"#
            }
            (Some(_), false) => {
                r#"is only for a lit demand with "protection"; add that, or remove this"#
            }
        };
        self.refuse(place, "backup", message.to_owned());
    }
}
