//! The amplifiers that an equipment library offers.

use std::collections::{HashMap, HashSet};

use super::frequency::{Band, MOST_BANDS};
use super::keys;
use super::noise_figure::{DEFAULT_BAND, Fit, Stage};
use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::parts::check_name;
use crate::import::tree::Tree;
use crate::units::Db;

/// A design weighs every variety for every amplifier.
const MOST_VARIETIES: usize = 500;
const USED_KEYS: &str = "type_variety other_name type_def gain_flatmax gain_min p_max nf0 nf_min \
    nf_max nf_coef f_min f_max out_voa_auto allowed_for_design raman preamp_variety booster_variety \
    amplifiers advanced_config_from_json";

/// The varieties that a design may pick from. Empty, it has those that are `allowed_for_design`.
pub(super) type Shortlist = HashSet<String>;

/// An amplifier for one band.
#[derive(Clone)]
pub(super) struct Variety {
    pub name: String,
    /// One, or two in a row. None if its noise is unknown.
    stages: Vec<Stage>,
    pub least_gain_db: f64,
    pub flat_gain_db: f64,
    /// Infinite if it states none.
    pub max_output_dbm: f64,
    pub band: Band,
    pub is_raman: bool,
    /// It takes all the gain that it can, and attenuates its output.
    pub sets_own_attenuator: bool,
    is_for_design: bool,
}

impl Variety {
    /// The noise figure without ripple, with `input_dbm` in each 50 GHz.
    pub fn figure_db(&self, gain_db: f64, input_dbm: f64) -> Option<f64> {
        match self.stages[..] {
            [only] => Some(only.figure_db(gain_db, input_dbm)),
            [first, second] => {
                let first_db = first.flat_gain_db;
                let factor = Db(first.figure_db(first_db, input_dbm)).ratio()
                    + Db(second.figure_db(gain_db - first_db, input_dbm) - first_db).ratio();
                Some(Db::from_ratio(factor).0)
            }
            _ => None,
        }
    }

    pub fn ripple_db(&self) -> Option<f64> {
        self.stages.first()?.ripple_db()
    }

    pub fn follows_input(&self) -> bool {
        self.stages.iter().any(Stage::follows_input)
    }
}

/// Amplifiers side by side, one for each band.
struct Multiband {
    name: String,
    parts: Vec<String>,
    is_for_design: bool,
}

/// In the order of their files, which breaks a design's ties.
#[derive(Default)]
pub(super) struct Varieties {
    single: Vec<Variety>,
    multiband: Vec<Multiband>,
    index_of_single: HashMap<String, usize>,
}

impl Varieties {
    /// Adds those of `file` whose names are new. `fits` are by the names of their files.
    pub fn add(
        &mut self,
        file: &Tree,
        fits: &HashMap<&str, Fit>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let mut dual = Vec::new();
        for (place, entry) in keys::entries(file, "Edfa") {
            keys::note_unused(entry, USED_KEYS, "equipment", notes);
            let variety = read(entry, &place, fits)?;
            let halves = ["preamp_variety", "booster_variety"].map(|key| entry.text(key));
            let others = keys::names(entry.get("other_name"));
            for name in [variety.name.clone()].into_iter().chain(others) {
                for name in halves.iter().flatten().chain([&name]) {
                    check_name(name, &place)?;
                }
                if self.single.len() + self.multiband.len() == MOST_VARIETIES {
                    return Err(Error::over_limit(place, MOST_VARIETIES, "amplifier types"));
                } else if entry.has("amplifiers") {
                    self.multiband.push(Multiband {
                        name,
                        parts: keys::names(entry.get("amplifiers"))
                            .take(MOST_BANDS)
                            .collect(),
                        is_for_design: variety.is_for_design,
                    });
                } else if self.named(&name).is_none() {
                    if let [Some(first), Some(second)] = halves.clone() {
                        dual.push((self.single.len(), first, second));
                    }
                    self.index_of_single.insert(name.clone(), self.single.len());
                    self.single.push(Variety {
                        name,
                        ..variety.clone()
                    });
                }
            }
        }
        // A dual stage may name varieties that come after it.
        for (index, first, second) in dual {
            if let Some((first, second)) = self.named(&first).zip(self.named(&second)) {
                self.single[index] = Variety {
                    stages: match (&first.stages[..], &second.stages[..]) {
                        (&[first], &[second]) => vec![first, second],
                        _ => Vec::new(),
                    },
                    flat_gain_db: first.flat_gain_db + second.flat_gain_db,
                    max_output_dbm: second.max_output_dbm,
                    ..self.single[index].clone()
                };
            }
        }
        for variety in &mut self.single {
            if variety.is_for_design && variety.stages.is_empty() {
                variety.is_for_design = false;
                let message = "as choices of a design, amplifier types that lack their noise figure or a stage";
                notes.ignored(message).about(quote(&variety.name));
            }
        }
        Ok(())
    }

    pub fn named(&self, name: &str) -> Option<&Variety> {
        Some(&self.single[*self.index_of_single.get(name)?])
    }

    /// The varieties on `shortlist`, or the parts of the multi-band ones on it.
    pub fn offered(&self, shortlist: &Shortlist, is_multiband: bool) -> Vec<&Variety> {
        let is_listed = |name: &String, is_for_design: bool| {
            shortlist.contains(name) || shortlist.is_empty() && is_for_design
        };
        let parts: HashSet<&String> = (self.multiband.iter())
            .filter(|it| is_multiband && is_listed(&it.name, it.is_for_design))
            .flat_map(|it| &it.parts)
            .collect();
        let is_offered = |variety: &&Variety| {
            if is_multiband {
                parts.contains(&variety.name)
            } else {
                is_listed(&variety.name, variety.is_for_design)
            }
        };
        self.single.iter().filter(is_offered).collect()
    }
}

fn read(entry: &Tree, place: &str, fits: &HashMap<&str, Fit>) -> Result<Variety, Error> {
    let decibels = |key| keys::decibels(entry, key, place);
    let fit = entry
        .text("advanced_config_from_json")
        .and_then(|name| fits.get(&*name).copied().or(Fit::built_in(&name)));
    Ok(Variety {
        name: keys::variety(entry),
        stages: Stage::read(entry, place, fit)?.into_iter().collect(),
        least_gain_db: decibels("gain_min")?.unwrap_or(0.0),
        flat_gain_db: decibels("gain_flatmax")?.unwrap_or(0.0),
        max_output_dbm: decibels("p_max")?.unwrap_or(f64::INFINITY),
        band: Band::read(entry, place, fit.map_or(DEFAULT_BAND, |fit| fit.band))?,
        is_raman: entry.is_true("raman"),
        sets_own_attenuator: entry.is_true("out_voa_auto"),
        is_for_design: entry.is_true("allowed_for_design"),
    })
}
