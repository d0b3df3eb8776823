//! The transceivers that an import adds to a network.

use super::notes::{Notes, counted};
use super::tree::Tree;
use super::{Options, Setting, TransceiverSource, gnpy};
use crate::error::Error;
use crate::math::{max, min, steps_to_cover};
use crate::scenario::{Catalogue, Scenario, Transceivers, limit};

/// The slot of ITU-T G.694.1.
const SLOT_GHZ: f64 = 12.5;
/// A demand of this rate can be split as it needs, even if it is added after the import.
const USUAL_GBPS: f64 = 400.0;

/// Gives the scenario the modes that the options ask for, on the ITU's slots.
pub(super) fn set_transceivers(
    scenario: &mut Scenario,
    equipment: &[(&str, Tree)],
    options: &Options,
    notes: &mut Notes,
) -> Result<(), Error> {
    let has_own = equipment.iter().any(|(_, file)| file.has("Transceiver"));
    if has_own && options.transceivers != Some(TransceiverSource::Equipment) {
        let message = "the equipment's transceiver modes".to_owned();
        let setting = Some(Setting::Transceivers);
        notes.add(super::NoteKind::Ignored, setting, message);
    }
    let (transceivers, origin) = match options.transceivers {
        None if scenario.transceivers.is_none() => {
            let message =
                "channels have formats of any symbol rate, and no real transceiver's modes";
            notes.assumed(Setting::Transceivers, message);
            return Ok(());
        }
        None => return Ok(()),
        Some(TransceiverSource::Equipment) => (
            Transceivers::Modes(gnpy::read_modes(equipment, notes)?),
            "the equipment",
        ),
        Some(TransceiverSource::OpenRoadm) => {
            (Transceivers::Catalogue(Catalogue::OpenRoadm), "OpenROADM")
        }
        Some(TransceiverSource::OpenZrPlus) => {
            (Transceivers::Catalogue(Catalogue::OpenZrPlus), "OpenZR+")
        }
    };
    let modes = transceivers.modes();
    if modes.is_empty() {
        let message = "no file lists transceiver modes; add a GNPy equipment file that does, or choose openroadm or openzr+";
        return Err(Setting::Transceivers.error("transceivers", message));
    }
    let message = format!(
        "channels have the {} of {origin}, in slots of {SLOT_GHZ} GHz",
        counted(modes.len(), "transceiver mode")
    );
    notes.assumed(Setting::Transceivers, message);
    scenario.grid.slot_ghz = SLOT_GHZ;
    let narrowest_ghz = min(modes.iter().map(|mode| mode.slot_ghz));
    if scenario.grid.fixed_spacing_ghz < narrowest_ghz {
        let spacing_ghz = SLOT_GHZ * steps_to_cover(narrowest_ghz, SLOT_GHZ);
        scenario.grid.fixed_spacing_ghz = spacing_ghz;
        let message = format!("the fixed grid's spacing is {spacing_ghz} GHz, to hold a mode");
        notes.assumed(None, message);
    }
    for demand in &mut scenario.demands {
        let is_gone = |name: &mut String| modes.iter().all(|mode| mode.name != *name);
        if demand.format.take_if(is_gone).is_some() {
            notes.ignored("the formats that demands pin, which the modes replace");
        }
    }
    scenario.transceivers = Some(transceivers);
    Ok(())
}

/// The rate of the slowest mode, if the options ask for transceivers.
fn slowest_gbps(scenario: &Scenario, options: &Options) -> Option<f64> {
    let modes = options
        .transceivers
        .and(scenario.transceivers.as_ref())?
        .modes();
    Some(min(modes.iter().map(|mode| mode.gbps)))
}

/// The largest demand that the plan can split over any mode, if the options leave splitting to it.
pub(super) fn most_gbps_to_split(scenario: &Scenario, options: &Options) -> Option<f64> {
    Some(slowest_gbps(scenario, options)? * limit::CARRIERS_PER_DEMAND as f64)
}

/// Allows as many carriers as the largest demand needs of the slowest mode.
pub(super) fn allow_carriers(scenario: &mut Scenario, options: &Options, notes: &mut Notes) {
    let Some(slowest_gbps) = slowest_gbps(scenario, options) else {
        return;
    };
    let largest_gbps = max(scenario.demands.iter().map(|demand| demand.gbps)).max(USUAL_GBPS);
    let needed = steps_to_cover(largest_gbps, slowest_gbps) as usize;
    let most = &mut scenario.limits.max_carriers;
    *most = needed.clamp(*most, limit::CARRIERS_PER_DEMAND);
    if *most > 1 {
        let message = format!("a plan may split each demand over up to {most} carriers");
        notes.assumed(Setting::Transceivers, message);
    }
}
