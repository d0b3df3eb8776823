//! What an equipment library and its design mean for a whole scenario.

use std::collections::BTreeSet;

use super::equipment::{Library, Signal};
use super::frequency::Band;
use super::roadm::Equalisation;
use super::varieties::Variety;
use crate::error::quote;
use crate::import::notes::Notes;
use crate::import::number::rounded;
use crate::scenario::Scenario;

/// How far up the band the model's one frequency lies. GNPy's noise grows with frequency, by about
/// 0.05 dB a THz. From above the middle, the top of a full band stays within 0.1 dB of its plan.
const FREQUENCY_IN_BAND: f64 = 2.0 / 3.0;
/// Slots of ITU-T G.694.1 start at multiples of this.
const ITU_STEP_HZ: f64 = 6.25e9;

/// Sets the band, the frequency, the margin and the transmitters' noise. `varieties` are those in use.
pub(super) fn set_signal<'a>(
    scenario: &mut Scenario,
    library: &Library,
    varieties: impl Iterator<Item = &'a Variety>,
    notes: &mut Notes,
) {
    if library.band_count == 0 {
        return;
    }
    let signal = &library.signal;
    let mut band = passed_band(signal, varieties, notes);
    band.low_hz = (band.low_hz / ITU_STEP_HZ).ceil() * ITU_STEP_HZ;
    // GNPy's ends are carriers, so that a band of one channel has no width.
    band.high_hz = band.high_hz.max(band.low_hz + signal.spacing_ghz * 1e9);
    scenario.grid.start_thz = band.low_hz / 1e12;
    scenario.grid.fixed_spacing_ghz = signal.spacing_ghz;
    scenario.limits.band_ghz = (band.high_hz - band.low_hz) / 1e9;
    scenario.limits.margin_db = signal.margin_db.max(0.0);
    scenario.model.tx_osnr_db = Some(signal.tx_osnr_db);
    scenario.model.frequency_thz = rounded(band.at_hz(FREQUENCY_IN_BAND) / 1e12, 4);
    notes.read(format!(
        "the equipment gives a band of {} to {} THz, a fixed grid of {} GHz, a margin of {} dB and a transmitter OSNR of {} dB",
        scenario.grid.start_thz,
        band.high_hz / 1e12,
        signal.spacing_ghz,
        scenario.limits.margin_db,
        signal.tx_osnr_db
    ));
    notes.assumed(
        None,
        format!(
            "fibres and amplifiers are at every frequency as they are at {} THz",
            scenario.model.frequency_thz
        ),
    );
    if signal.margin_db < 0.0 {
        notes.ignored("a negative sys_margins");
    }
}

/// The part of the signal's band that every amplifier passes.
fn passed_band<'a>(
    signal: &Signal,
    varieties: impl Iterator<Item = &'a Variety>,
    notes: &mut Notes,
) -> Band {
    let mut band = signal.band;
    for variety in varieties {
        if !variety.band.holds_middle_of(signal.band) {
            notes
                .assumed(None, "amplifiers for another band pass this one too")
                .about(quote(&variety.name));
        } else if !variety.band.covers(signal.band) {
            band = band.within(variety.band);
            notes
                .read("the band is narrowed to what these amplifiers pass")
                .about(quote(&variety.name));
        }
    }
    band
}

/// With one kind, any channel can be given its planned power on every link. With several, only
/// channels like the reference carrier can.
pub(super) fn note_equalisation(
    kinds: &BTreeSet<Equalisation>,
    signal: &Signal,
    notes: &mut Notes,
) {
    let words = |kind: &Equalisation| match kind {
        Equalisation::Power => "power",
        Equalisation::Psd => "PSD",
        Equalisation::PowerPerSlotWidth => "power per slot width",
    };
    let carrier = format!(
        "{} GBd in {} GHz",
        signal.symbol_rate_gbd, signal.spacing_ghz
    );
    let kinds: Vec<&str> = kinds.iter().map(words).collect();
    match kinds[..] {
        [] => {}
        [kind] => {
            notes.read(format!(
                "ROADMs level the channels' {kind}; to get its planned power, each needs an offset from the reference of {} dBm for {carrier}",
                signal.power_dbm
            ));
        }
        _ => {
            let message = format!(
                "ROADMs level the channels by different measures ({}), so the plan's powers and SNRs hold only for channels of {carrier}",
                kinds.join(", ")
            );
            notes.warn(None, message);
        }
    }
}
