//! The ROADM that an import assumes where no file describes one.

use super::notes::Notes;
use super::{Options, Setting};
use crate::scenario::{Roadm, Scenario};

/// That of the default ROADM in GNPy's example library.
pub(super) const ADD_DROP_OSNR_DB: f64 = 38.0;

/// For a network whose file knows nothing of ROADMs.
pub(super) fn add(scenario: &mut Scenario, options: &Options, notes: &mut Notes) {
    if options.roadm_loss_db > 0.0 {
        scenario.roadm = Some(Roadm {
            loss_db: options.roadm_loss_db,
            ..Roadm::default()
        });
        scenario.model.add_drop_osnr_db = Some(ADD_DROP_OSNR_DB);
        scenario.model.droop = true;
    }
    note(options, notes);
}

pub(super) fn note(options: &Options, notes: &mut Notes) {
    let message = if options.roadm_loss_db > 0.0 {
        format!(
            "where no file says otherwise, a ROADM loses {} dB before a booster with a noise figure of {} dB, \
             and has an add/drop OSNR of {ADD_DROP_OSNR_DB} dB; a loss of 0 leaves it out",
            options.roadm_loss_db,
            Roadm::default().booster_noise_figure_db
        )
    } else {
        "a ROADM that no equipment file describes has no loss and no noise".to_owned()
    };
    notes.assumed(Setting::RoadmLossDb, message);
}
