//! A designed line as the booster and the spans of a link, with the noise that GNPy gives it.
//!
//! A level is the power of a channel in dB above its launch power.

use super::design::Tuned;
use super::equipment::Library;
use super::placement::{Passive, Piece, Placed};
use super::to_places;
use crate::error::quote;
use crate::import::notes::Notes;
use crate::import::number::rounded;
use crate::import::{Options, Setting};
use crate::scenario::{Roadm, Span};
use crate::units::Db;

/// The least noise figure of a scenario, which stands for no amplifier at all.
const QUIETEST_FIGURE_DB: f64 = -10.0;

/// One direction of a link. Its spans state all of their fibre.
pub(super) struct Fibers {
    pub booster: Option<Roadm>,
    pub spans: Vec<Span>,
    /// The most that the launch powers may add up to, for the last amplifier's sake.
    pub max_output_dbm: Option<f64>,
    /// The level that reaches the far end.
    pub arriving_db: f64,
}

/// The amplifiers at one site, between two spans or at an end. There may be none.
#[derive(Clone, Copy)]
struct Station {
    count: usize,
    /// The level that reaches the first.
    input_db: f64,
    /// The level that leaves the last.
    output_db: f64,
    /// The sum of their noise factors, each over the level at its input.
    noise: f64,
    is_assumed: bool,
    /// The most that the launch powers may add up to.
    max_launch_dbm: f64,
}

impl Station {
    fn empty(level_db: f64) -> Self {
        Self {
            count: 0,
            input_db: level_db,
            output_db: level_db,
            noise: 0.0,
            is_assumed: false,
            max_launch_dbm: f64::INFINITY,
        }
    }

    /// The figure of one amplifier that is as noisy when it is fed `level_db`.
    fn figure_db(&self, level_db: f64) -> f64 {
        to_places((Db::from_ratio(self.noise).0 + level_db).max(QUIETEST_FIGURE_DB))
    }

    /// The most that all channels may have together where they are at `level_db`.
    fn max_dbm(&self, level_db: f64) -> Option<f64> {
        let max_dbm = self.max_launch_dbm + level_db;
        // A scenario takes no higher limit, and no plan comes near it.
        (max_dbm <= 60.0).then(|| to_places(max_dbm))
    }
}

/// A fibre, and the level that enters its glass.
type Lit<'a> = (&'a Piece<'a>, f64);

pub(super) struct Builder<'a> {
    pub library: &'a Library,
    pub options: &'a Options,
    /// Where the fibres' figures are taken.
    pub frequency_hz: f64,
    pub notes: &'a mut Notes,
}

impl Builder<'_> {
    /// Follows a channel from `level_db` at the start of the line.
    pub fn fibers(
        &mut self,
        line: &Placed,
        amplifiers: &[Tuned],
        mut level_db: f64,
        place: &str,
    ) -> Fibers {
        let mut stations = vec![Station::empty(level_db)];
        let mut stretches = Vec::new();
        for (index, section) in line.sections.iter().enumerate() {
            let lit = self.pass(&section.passives, &mut level_db);
            if !lit.is_empty() {
                stretches.push(lit);
                stations.push(Station::empty(level_db));
            }
            if let Some(amplifier) = amplifiers.get(index) {
                let is_booster = stretches.is_empty();
                let station = &mut stations[stretches.len()];
                self.amplify(station, amplifier, is_booster, &mut level_db);
            }
        }
        let (first, last) = (stations[0], stations[stretches.len()]);
        let span = |(lit, ends): (&Vec<Lit>, &[Station])| self.span(lit, ends[0], ends[1], place);
        let loss_db = (-first.input_db).max(0.0);
        Fibers {
            booster: (first.noise > 0.0).then(|| Roadm {
                loss_db: to_places(loss_db),
                booster_noise_figure_db: first.figure_db(-loss_db),
            }),
            spans: stretches
                .iter()
                .zip(stations.windows(2))
                .map(span)
                .collect(),
            max_output_dbm: last.max_dbm(0.0),
            arriving_db: level_db,
        }
    }

    /// The fibres among `passives` that have a length.
    fn pass<'a>(&mut self, passives: &'a [Passive<'a>], level_db: &mut f64) -> Vec<Lit<'a>> {
        let mut lit = Vec::new();
        for passive in passives {
            match passive {
                Passive::Joint { loss_db } => *level_db -= loss_db,
                Passive::Fiber(piece) => {
                    *level_db -= piece.input_loss_db();
                    lit.extend((piece.length_km > 0.0).then_some((piece, *level_db)));
                    *level_db -= self.fiber_loss_db(piece) + piece.output_loss_db();
                    if piece.attenuation_varies() {
                        let at_thz = self.frequency_hz / 1e12;
                        let message = format!(
                            "attenuation that varies with frequency has its value at {at_thz} THz"
                        );
                        self.notes.assumed(None, message);
                    }
                }
            }
        }
        lit
    }

    fn fiber_loss_db(&self, piece: &Piece) -> f64 {
        piece.length_km * piece.attenuation_db_km(self.frequency_hz)
    }

    fn amplify(
        &mut self,
        station: &mut Station,
        amplifier: &Tuned,
        is_booster: bool,
        level_db: &mut f64,
    ) {
        let input_db = *level_db - amplifier.attenuators_db[0];
        let known_db = self.figure_db(amplifier, input_db);
        let figure_db = known_db.unwrap_or_else(|| self.assumed_figure_db(amplifier, is_booster));
        if station.count == 0 {
            station.input_db = input_db;
        }
        station.count += 1;
        station.is_assumed = station.count == 1 && known_db.is_none();
        station.noise += Db(figure_db - input_db).ratio();
        station.output_db = input_db + amplifier.gain_db;
        if let Some(variety) = amplifier.variety {
            let own_dbm = variety.max_output_dbm - station.output_db;
            station.max_launch_dbm = station.max_launch_dbm.min(own_dbm);
        }
        *level_db = station.output_db - amplifier.attenuators_db[1];
    }

    fn figure_db(&mut self, amplifier: &Tuned, input_db: f64) -> Option<f64> {
        let (variety, signal) = (amplifier.variety?, &self.library.signal);
        let input_dbm = signal.power_dbm + input_db + Db::from_ratio(50.0 / signal.spacing_ghz).0;
        if variety.follows_input() {
            let message = "noise figures that depend on the input power have their value at the design's power";
            self.notes
                .assumed(None, message)
                .about(quote(&variety.name));
        }
        if variety.ripple_db().is_some() {
            let message =
                "amplifiers with ripple have a flat gain, and the worst noise figure of their band";
            self.notes
                .assumed(None, message)
                .about(quote(&variety.name));
        }
        Some(variety.figure_db(amplifier.gain_db, input_dbm)? + variety.ripple_db().unwrap_or(0.0))
    }

    fn assumed_figure_db(&mut self, amplifier: &Tuned, is_booster: bool) -> f64 {
        let name = amplifier.variety.map(|variety| variety.name.as_str());
        if let Some(name) = name.or(amplifier.stated_variety) {
            let message =
                "these amplifiers state no noise figure, or their equipment file is missing";
            self.notes
                .assumed(Setting::NoiseFigureDb, message)
                .about(quote(name));
        }
        if !is_booster {
            return self.options.noise_figure_db;
        }
        let figure_db = Roadm::default().booster_noise_figure_db;
        if self.library.is_given {
            let message = format!("boosters that state no noise figure have {figure_db} dB");
            self.notes.assumed(None, message);
        }
        figure_db
    }

    /// The span of the fibres `lit`, from the station that feeds them to the one after them.
    fn span(&mut self, lit: &[Lit], feed: Station, end: Station, place: &str) -> Span {
        let entry_db = lit[0].1;
        if entry_db > feed.output_db + 1e-9 {
            let message =
                "a negative att_in or connector loss raises the power in the fibre, as in GNPy";
            self.notes.assumed(None, message).about(place);
        }
        if end.count == 0 && self.library.is_given {
            let message = format!(
                "a link's last span has a noise figure of {QUIETEST_FIGURE_DB} dB where no amplifier follows it"
            );
            self.notes.assumed(None, message).about(place);
        }
        let offset_db = feed.output_db.max(entry_db);
        let length_km: f64 = lit.iter().map(|(piece, _)| piece.length_km).sum();
        let loss_db: f64 = lit.iter().map(|(piece, _)| self.fiber_loss_db(piece)).sum();
        let output_loss_db = (entry_db - loss_db - end.input_db).max(0.0);
        let is_assumed = end.is_assumed || end.count == 0 && !self.library.is_given;
        let (beta2_ps2_km, gamma_per_w_km) = self.as_one_fiber(lit, length_km, loss_db);
        Span {
            attenuation_db_km: Some(rounded(loss_db / length_km, 7)),
            input_loss_db: to_places(offset_db - entry_db),
            output_loss_db: to_places(output_loss_db),
            noise_figure_db: (!is_assumed)
                .then(|| end.figure_db(entry_db - loss_db - output_loss_db)),
            beta2_ps2_km: Some(rounded(beta2_ps2_km, 4)),
            gamma_per_w_km: Some(rounded(gamma_per_w_km, 4)),
            power_offset_db: to_places(offset_db),
            max_output_dbm: feed.max_dbm(offset_db),
            ..Span::new(rounded(length_km, 12))
        }
    }

    /// β₂ and γ of one fibre with the dispersion of all `lit`, and the sum of their interference.
    fn as_one_fiber(&mut self, lit: &[Lit], length_km: f64, loss_db: f64) -> (f64, f64) {
        let frequency_hz = self.frequency_hz;
        let beta2 = |piece: &Piece| piece.glass.beta2_ps2_km(frequency_hz);
        let gamma = |piece: &Piece| piece.glass.gamma_per_w_km(frequency_hz);
        if let [(only, _)] = lit {
            return (beta2(only), gamma(only));
        }
        let message = "fibres without an amplifier between them are one span, whose γ gives it the interference of them all";
        self.notes.assumed(None, message);
        // μ over γ², but for a constant factor.
        let strength = |length_km: f64, loss_db: f64, beta2: f64| {
            let absorbed = 1.0 - Db(-loss_db).ratio();
            absorbed * absorbed * length_km / (loss_db * beta2.abs())
        };
        let mu = |&(piece, level_db): &Lit| {
            let kerr = gamma(piece) * Db(level_db - lit[0].1).ratio();
            kerr * kerr * strength(piece.length_km, self.fiber_loss_db(piece), beta2(piece))
        };
        let dispersion = |(piece, _): &Lit| piece.length_km * beta2(piece).abs();
        let mean_beta2 = -lit.iter().map(dispersion).sum::<f64>() / length_km;
        let gamma2 = lit.iter().map(mu).sum::<f64>() / strength(length_km, loss_db, mean_beta2);
        (mean_beta2, gamma2.sqrt())
    }
}
