//! The transceiver modes of GNPy's equipment files.

use super::keys;
use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::parts::check_name;
use crate::import::tree::Tree;
use crate::scenario::{DispersionPenalty, TransceiverMode, limit};

const TRANSCEIVER_KEYS: &str = "type_variety other_name mode";
const MODE_KEYS: &str =
    "format other_name baud_rate bit_rate min_spacing OSNR tx_osnr cost penalties";

/// Every mode that differs from the others by more than its name. `files` are by their names.
pub(in crate::import) fn read(
    files: &[(&str, Tree)],
    notes: &mut Notes,
) -> Result<Vec<TransceiverMode>, Error> {
    let mut modes = Vec::new();
    for (name, file) in files {
        add(file, &mut modes, notes).map_err(|error| error.in_file(name))?;
    }
    Ok(modes)
}

fn add(file: &Tree, modes: &mut Vec<TransceiverMode>, notes: &mut Notes) -> Result<(), Error> {
    for (place, transceiver) in keys::entries(file, "Transceiver") {
        keys::note_unused(transceiver, TRANSCEIVER_KEYS, "transceivers", notes);
        let variety = keys::variety(transceiver);
        check_name(&variety, &place)?;
        for (own_place, entry) in keys::entries(transceiver, "mode") {
            keys::note_unused(entry, MODE_KEYS, "transceivers", notes);
            let place = format!("{place}.{own_place}");
            let label = entry.text("format").unwrap_or(own_place);
            let name = format!("{variety} {label}");
            let name = name.chars().take(limit::NAME_CHARS).collect();
            let mode = mode(name, entry, &place, notes)?;
            let is_known = |known: &TransceiverMode| {
                let renamed = TransceiverMode {
                    name: mode.name.clone(),
                    ..known.clone()
                };
                known.name == mode.name || renamed == mode
            };
            if modes.iter().any(is_known) {
                notes
                    .ignored("modes that repeat an earlier one's name or figures")
                    .about(quote(&mode.name));
            } else if modes.len() == limit::FORMATS {
                return Err(Error::over_limit(place, limit::FORMATS, "different modes"));
            } else {
                modes.push(mode);
            }
        }
    }
    Ok(())
}

fn mode(
    name: String,
    entry: &Tree,
    place: &str,
    notes: &mut Notes,
) -> Result<TransceiverMode, Error> {
    let needed = |key, range, unit| {
        keys::bounded(entry, key, place, range, unit)?
            .map_or_else(|| entry.needed_number(key, place), Ok)
    };
    let baud = needed("baud_rate", 1e8..=1e12, " Bd")?;
    let slot_hz = needed("min_spacing", baud..=1e13, " Hz, at least the baud_rate")?;
    let gbps = needed("bit_rate", 1e7..=1e14, " bit/s")? / 1e9;
    let osnr_db = needed("OSNR", 0.0..=100.0, " dB")?;
    Ok(TransceiverMode {
        tx_osnr_db: keys::osnr_db(entry, "tx_osnr", place)?,
        cost: keys::bounded(entry, "cost", place, 0.0..=1e6, "")?,
        dispersion_penalties: dispersion_penalties(entry, place, notes)?,
        ..TransceiverMode::new(name, gbps, baud / 1e9, slot_hz / 1e9, osnr_db)
    })
}

/// The curve from no dispersion up. It never falls, as a scenario's must not.
fn dispersion_penalties(
    entry: &Tree,
    place: &str,
    notes: &mut Notes,
) -> Result<Vec<DispersionPenalty>, Error> {
    let mut points = Vec::new();
    for point in entry.get("penalties").items() {
        let key = "chromatic_dispersion";
        keys::note_unused(point, &format!("{key} penalty_value"), "penalties", notes);
        if let Some(ps_nm) = keys::bounded(point, key, place, -1e8..=1e8, " ps/nm")? {
            let penalty_db = keys::bounded(point, "penalty_value", place, -50.0..=50.0, " dB")?;
            points.push((ps_nm.max(0.0), ps_nm, penalty_db.unwrap_or(0.0)));
        }
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    // Of the points up to 0, the nearest stands for 0.
    points.dedup_by_key(|point| point.0);
    if points.len() > limit::PENALTIES {
        return Err(Error::over_limit(place, limit::PENALTIES, "penalties"));
    }
    let mut most_db = 0.0_f64;
    let rising = points.into_iter().map(|(ps_nm, _, penalty_db)| {
        most_db = most_db.max(penalty_db);
        DispersionPenalty::new(ps_nm, most_db)
    });
    Ok(rising.collect())
}
