//! How the noise figure of one amplifier stage depends on its gain and its input.

use super::frequency::Band;
use super::keys;
use crate::error::Error;
use crate::import::text::squash;
use crate::import::tree::{Tree, unprefixed};
use crate::math::max;
use crate::units::Db;

/// OSNR in 0.1 nm is 58 dB + input power in dBm − noise figure.
const OSNR_OFFSET_DB: f64 = 58.0;

/// What GNPy's amplifiers pass unless they say otherwise.
pub(super) const DEFAULT_BAND: Band = Band::new(191.275e12, 196.125e12);

/// The highest power first.
type Cubic = [f64; 4];

/// The noise of an `advanced_model`, which is in a file of its own.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// In the gain less the flat gain.
    cubic: Cubic,
    /// The most that ripple adds anywhere in the amplifier's band.
    ripple_db: f64,
    pub band: Band,
}

impl Fit {
    pub fn read(file: &Tree) -> Result<Self, Error> {
        let ripple = |item: &Tree| Ok(item.as_number("nf_ripple", "nf_ripple")?.unwrap_or(0.0));
        let ripples: Result<Vec<f64>, Error> =
            file.get("nf_ripple").items().iter().map(ripple).collect();
        Ok(Self {
            cubic: cubic(file, "nf_fit_coeff", "the amplifier")?,
            ripple_db: max(ripples?).max(0.0),
            band: Band::read(file, "the amplifier", DEFAULT_BAND)?,
        })
    }

    /// The two files that GNPy knows without being given them.
    pub fn built_in(file_name: &str) -> Option<Self> {
        match file_name {
            "std_medium_gain_advanced_config.json" => Some(Self {
                cubic: [1.68241e-4, 0.046_996_1, 0.035_954_9, 5.82851],
                ripple_db: 0.4373,
                band: DEFAULT_BAND,
            }),
            "Juniper-BoosterHG.json" => Some(Self {
                cubic: [8e-4, 0.0272, -0.2249, 6.4902],
                ripple_db: 0.0,
                band: Band::new(191.4e12, 196.1e12),
            }),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
enum Law {
    Fixed {
        figure_db: f64,
    },
    /// Two coils with an attenuator between them, known by the figures at both ends of the gain range.
    TwoCoils {
        at_least_gain_db: f64,
        at_flat_gain_db: f64,
    },
    Fitted(Fit),
    /// OpenROADM's OSNR in the input power.
    Osnr(Cubic),
    /// OpenROADM's mask for preamplifiers.
    PreampMask,
    /// OpenROADM counts a booster's noise in the preamplifier's.
    Noiseless,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    law: Law,
    least_gain_db: f64,
    pub flat_gain_db: f64,
}

impl Stage {
    /// None if the entry does not give the noise of a single stage. `fit` is that of the file it names.
    pub fn read(entry: &Tree, place: &str, fit: Option<Fit>) -> Result<Option<Self>, Error> {
        let figure_db = |key| {
            keys::bounded(entry, key, place, -10.0..=50.0, " dB")?
                .map_or_else(|| entry.needed_number(key, place), Ok)
        };
        let kind = squash(unprefixed(&entry.text("type_def").unwrap_or_default()));
        let law = match (kind.as_str(), fit) {
            ("fixedgain", _) => Law::Fixed {
                figure_db: figure_db("nf0")?,
            },
            ("variablegain" | "", _) if entry.has("nf_min") => Law::TwoCoils {
                at_least_gain_db: figure_db("nf_max")?,
                at_flat_gain_db: figure_db("nf_min")?,
            },
            ("advancedmodel", Some(fit)) => Law::Fitted(fit),
            ("openroadm", _) => Law::Osnr(cubic(entry, "nf_coef", place)?),
            ("openroadmpreamp", _) => Law::PreampMask,
            ("openroadmbooster", _) => Law::Noiseless,
            _ => return Ok(None),
        };
        let gain_db = |key| Ok::<_, Error>(keys::decibels(entry, key, place)?.unwrap_or(0.0));
        Ok(Some(Self {
            law,
            least_gain_db: gain_db("gain_min")?,
            flat_gain_db: gain_db("gain_flatmax")?,
        }))
    }

    pub fn follows_input(&self) -> bool {
        matches!(self.law, Law::Osnr(_) | Law::PreampMask)
    }

    /// What ripple may add to [`Self::figure_db`], if the stage has any of gain or noise.
    pub fn ripple_db(&self) -> Option<f64> {
        match self.law {
            Law::Fitted(fit) => Some(fit.ripple_db),
            _ => None,
        }
    }

    /// The figure with `input_dbm` in each 50 GHz.
    pub fn figure_db(&self, gain_db: f64, input_dbm: f64) -> f64 {
        // Too little gain is made up by an attenuator in front.
        let padding_db = (self.least_gain_db - gain_db).max(0.0);
        let below_flat_db = self.flat_gain_db - gain_db - padding_db;
        let range_db = self.flat_gain_db - self.least_gain_db;
        let from_osnr = |osnr_db: f64| OSNR_OFFSET_DB + input_dbm - osnr_db;
        let unpadded_db = match self.law {
            Law::Fixed { figure_db } => figure_db,
            Law::TwoCoils {
                at_flat_gain_db, ..
            } if range_db <= 0.0 => at_flat_gain_db,
            Law::TwoCoils {
                at_least_gain_db,
                at_flat_gain_db,
            } => {
                // Friis: each dB below the flat gain costs the second coil 2 dB, and each above it gains 1.
                let share = |below_db: f64| Db(below_db + below_db.max(0.0)).ratio() - 1.0;
                let along = share(below_flat_db) / share(range_db);
                let [at_flat, at_least] = [at_flat_gain_db, at_least_gain_db].map(Db);
                Db::from_ratio(at_flat.ratio() * (1.0 - along) + at_least.ratio() * along).0
            }
            Law::Fitted(fit) => value(fit.cubic, -below_flat_db.max(0.0)),
            Law::Osnr(cubic) => from_osnr(value(cubic, input_dbm)),
            Law::PreampMask => from_osnr(((4.0 * input_dbm + 275.0) / 7.0).min(33.0)),
            Law::Noiseless => f64::NEG_INFINITY,
        };
        padding_db + unpadded_db
    }
}

fn value(cubic: Cubic, x: f64) -> f64 {
    cubic.iter().fold(0.0, |sum, factor| sum * x + factor)
}

fn cubic(tree: &Tree, key: &str, place: &str) -> Result<Cubic, Error> {
    // The YANG form wraps each coefficient with its place in the list.
    let factor = |item: &Tree| match item {
        Tree::Map(_) => Ok((
            item.number("coef_order", place)?.unwrap_or(0.0),
            item.number("nf_coef", place)?,
        )),
        _ => Ok((0.0, item.as_number(key, place)?)),
    };
    let factors: Result<Vec<_>, Error> = tree.get(key).items().iter().map(factor).collect();
    let mut factors = factors?;
    factors.sort_by(|a, b| a.0.total_cmp(&b.0));
    let factors: Option<Vec<f64>> = factors.into_iter().map(|(_, factor)| factor).collect();
    factors
        .and_then(|factors| factors.try_into().ok())
        .ok_or_else(|| Error::new(place, format!("give {key} four numbers")))
}
