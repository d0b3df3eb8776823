//! The second step of GNPy's design: each amplifier of a line gets its variety and its gain.
//!
//! A level is the power of a channel in dB above the library's reference power.

use super::Amplifier;
use super::equipment::{Library, Rules};
use super::frequency::Band;
use super::placement::Placed;
use super::roadm::Installed;
use super::selection::Need;
use super::varieties::{Shortlist, Variety};
use crate::units::Db;

/// An amplifier as it is set.
pub(super) struct Tuned<'a> {
    /// What the topology calls its variety.
    pub stated_variety: Option<&'a str>,
    /// None if the library has nothing for it.
    pub variety: Option<&'a Variety>,
    pub gain_db: f64,
    /// Before it and after it.
    pub attenuators_db: [f64; 2],
}

pub(super) struct Designer<'a, 'b> {
    library: &'a Library,
    line: &'b Placed<'a>,
    /// At the line's start and end. None for a transceiver.
    roadms: [Option<Installed<'a>>; 2],
    is_multiband: bool,
    /// What the line is designed to carry, full of channels.
    band: Band,
    /// The power of all those channels at level 0.
    load_dbm: f64,
}

impl<'a, 'b> Designer<'a, 'b> {
    pub fn new(
        library: &'a Library,
        line: &'b Placed<'a>,
        roadms: [Option<Installed<'a>>; 2],
    ) -> Self {
        let mut stated = line.amplifiers.iter().flatten().peekable();
        let is_multiband = match stated.peek() {
            Some(_) => stated.any(|amplifier| amplifier.bands.is_some()),
            None => roadms[0].is_some_and(|roadm| roadm.own.design_bands.len() > 1),
        };
        let signal = &library.signal;
        let band = design_band(library, line, roadms[0], is_multiband);
        let filled = if signal.sets_channel_count {
            signal.band
        } else {
            band
        };
        let spacing_hz = filled.spacing_ghz.unwrap_or(signal.spacing_ghz) * 1e9;
        let channels = ((filled.high_hz - filled.low_hz) / spacing_hz).floor() + 1.0;
        Self {
            library,
            line,
            roadms,
            is_multiband,
            band,
            load_dbm: signal.power_dbm + Db::from_ratio(channels.max(1.0)).0,
        }
    }

    /// The line's amplifiers in order, where its start gives out `level_db`.
    pub fn amplifiers(&self, mut level_db: f64) -> Vec<Tuned<'a>> {
        let tune = |index: usize| {
            let arriving_db = level_db - self.line.sections[index].loss_behind_db();
            let (tuned, leaving_db) = self.tune(index, arriving_db);
            level_db = leaving_db;
            tuned
        };
        (0..self.line.amplifiers.len()).map(tune).collect()
    }

    /// One amplifier, and the level after it and its attenuators.
    fn tune(&self, index: usize, arriving_db: f64) -> (Tuned<'a>, f64) {
        let rules = &self.library.rules;
        let stated = self.line.amplifiers[index].map(|it| in_band(it, self.library));
        let input_attenuator_db = stated.map_or(0.0, |it| it.attenuator_db);
        let output_attenuator_db = stated.and_then(|it| it.output_attenuator_db);
        let input_db = arriving_db - input_attenuator_db;
        let stated_gain_db = stated.and_then(|it| it.gain_db);
        let output_db = match stated_gain_db.filter(|_| !rules.is_power_mode) {
            Some(gain_db) => input_db + gain_db,
            None => stated.and_then(|it| it.offset_db).unwrap_or_else(|| {
                self.wanted_level_db(index + 1) + output_attenuator_db.unwrap_or(0.0)
            }),
        };
        let need = self.need(index, output_db - input_db, output_db);

        let stated_variety = stated.and_then(|it| it.variety.as_deref());
        let named = stated_variety.and_then(|name| self.library.amplifiers.named(name));
        let variety = named.or_else(|| need.best(&self.offered(index, stated)));
        let headroom_db = match (named, variety) {
            // A variety that the file names is held to its power, but not to its gain.
            (Some(named), _) if rules.is_power_mode => named.max_output_dbm - need.output_dbm,
            (Some(named), _) => named.max_output_dbm - need.output_dbm - input_attenuator_db,
            (None, Some(picked)) => need.headroom_db(picked),
            (None, None) => 0.0,
        };
        let gain_db = need.gain_db + headroom_db.min(0.0);
        let surplus_db = variety
            .filter(|_| output_attenuator_db.is_none())
            .map_or(0.0, |variety| surplus_db(variety, &need, gain_db, rules));
        let tuned = Tuned {
            stated_variety,
            variety,
            gain_db: gain_db + surplus_db,
            attenuators_db: [
                input_attenuator_db,
                output_attenuator_db.unwrap_or(surplus_db),
            ],
        };
        let leaving_db = output_db + headroom_db.min(0.0) - output_attenuator_db.unwrap_or(0.0);
        (tuned, leaving_db)
    }

    /// The ROADM that lies straight before amplifier `index`, or straight after it.
    fn adjacent_roadms(&self, index: usize) -> [Option<Installed<'a>>; 2] {
        let last = self.line.amplifiers.len();
        let is_bare = |section: usize| self.line.sections[section].passives.is_empty();
        [
            self.roadms[0].filter(|_| index == 0 && is_bare(0)),
            self.roadms[1].filter(|_| index + 1 == last && is_bare(last)),
        ]
    }

    /// A lossier section is fed more, and a ROADM the reference power.
    fn wanted_level_db(&self, section: usize) -> f64 {
        if self.adjacent_roadms(section - 1)[1].is_some() {
            return 0.0;
        }
        let rules = &self.library.rules;
        let [least_db, most_db, step_db] = rules.offsets_db;
        let excess_db = self.line.sections[section].loss_ahead_db() - rules.reference_loss_db;
        let level_db = in_steps(excess_db * rules.power_slope, step_db);
        level_db.max(least_db).min(most_db)
    }

    fn need(&self, index: usize, gain_db: f64, output_db: f64) -> Need {
        let rules = &self.library.rules;
        let fiber = self.line.sections[index].last_fiber();
        Need {
            gain_db,
            output_dbm: self.load_dbm + output_db,
            extended_gain_db: rules.extended_gain_db,
            allows_raman: fiber.is_some_and(|fiber| {
                fiber.attenuation_db_km(fiber.glass.reference_hz()) < rules.raman_below_db_km
            }),
        }
    }

    /// What amplifier `index` may be, if it names no variety for one band.
    fn offered(&self, index: usize, stated: Option<&Amplifier>) -> Vec<&'a Variety> {
        let [before, after] = self.adjacent_roadms(index);
        let named: Shortlist = stated
            .and_then(|it| it.variety.clone())
            .into_iter()
            .collect();
        let shortlists = [
            Some(&named),
            stated.map(|it| &it.shortlist),
            before.and_then(|roadm| roadm.stated(|it| it.boosters.as_ref())),
            after.and_then(|roadm| roadm.stated(|it| it.preamps.as_ref())),
        ];
        let shortlist = shortlists.into_iter().flatten().find(|it| !it.is_empty());
        let varieties = &self.library.amplifiers;
        let mut offered = varieties.offered(shortlist.unwrap_or(&named), self.is_multiband);
        // GNPy stops if none covers the band. Here the band is narrowed to theirs.
        if offered.iter().any(|it| it.band.covers(self.band)) {
            offered.retain(|it| it.band.covers(self.band));
        }
        offered.retain(|it| it.band.holds_middle_of(self.band));
        offered
    }
}

/// The gain that a variety adds, only to take it off again at its output, since more gain is quieter.
fn surplus_db(variety: &Variety, need: &Need, gain_db: f64, rules: &Rules) -> f64 {
    if !(variety.sets_own_attenuator && rules.is_power_mode) {
        return 0.0;
    }
    let room_db = (variety.max_output_dbm - need.output_dbm).min(variety.flat_gain_db - gain_db);
    (in_steps(room_db, rules.attenuator_step_db) - rules.attenuator_margin_db).max(0.0)
}

/// The nearest whole number of steps, a tie going to the even one. Steps are whole tenths, and
/// without one the value is kept to hundredths.
fn in_steps(value_db: f64, step_db: f64) -> f64 {
    let tenths = (step_db * 10.0).round_ties_even();
    if tenths < 1.0 {
        return (value_db * 100.0).round_ties_even() / 100.0;
    }
    (value_db / (tenths / 10.0)).round_ties_even() * tenths / 10.0
}

/// Of a multi-band amplifier, the part for the library's band.
fn in_band<'a>(amplifier: &'a Amplifier, library: &Library) -> &'a Amplifier {
    let serves = |part: &&Amplifier| {
        band_of(part, library).is_some_and(|band| band.holds_middle_of(library.signal.band))
    };
    let parts = amplifier.bands.as_deref().unwrap_or_default();
    let part = parts.iter().find(serves).or(parts.first());
    part.unwrap_or(amplifier)
}

fn band_of(amplifier: &Amplifier, library: &Library) -> Option<Band> {
    Some(library.amplifiers.named(amplifier.variety.as_ref()?)?.band)
}

/// The degree's own band, or else what the ROADM's or the library's has in common with the amplifiers'.
fn design_band(
    library: &Library,
    line: &Placed,
    start: Option<Installed>,
    is_multiband: bool,
) -> Band {
    let signal = library.signal.band;
    let ours = |bands: &[Band]| {
        let holding = bands.iter().find(|band| band.holds_middle_of(signal));
        holding.or(bands.first()).copied()
    };
    let of_degree = start.and_then(|roadm| ours(roadm.own.degree_bands.get(line.degree?)?));
    if let Some(band) = of_degree {
        return band;
    }
    let of_roadm = start.map_or(&[][..], |roadm| &roadm.own.design_bands);
    let (wanted, count) = match ours(of_roadm) {
        Some(band) => (band, of_roadm.len()),
        None => (signal, library.band_count),
    };
    let amplifiers = line.amplifiers.iter().flatten();
    let common = amplifiers
        .filter_map(|amplifier| band_of(in_band(amplifier, library), library))
        .reduce(Band::within);
    match common {
        None => wanted,
        Some(common) if is_multiband == (count > 1) => wanted.within(common),
        // Bands that are meant for another kind of line say nothing of this one.
        Some(common) => Band {
            spacing_ghz: wanted.spacing_ghz,
            ..common
        },
    }
}
