//! What a ROADM, or its variety in the equipment library, states.

use std::collections::BTreeMap;

use super::frequency::{Band, MOST_BANDS};
use super::varieties::Shortlist;
use super::{NOISELESS_OSNR_DB, keys};
use crate::error::Error;
use crate::import::tree::Tree;
use crate::units::Db;

/// Those that an element's `params` and a variety have in common.
pub(super) const USED_KEYS: &str = "target_pch_out_db target_psd_out_mWperGHz \
    target_out_mWperSlotWidth add_drop_osnr restrictions";
pub(super) const USED_DEGREE_KEYS: &str = "per_degree_pch_out_db per_degree_psd_out_mWperGHz \
    per_degree_psd_out_mWperSlotWidth per_degree_power_targets design_bands \
    per_degree_design_bands per_degree_design_bands_targets";

/// What a ROADM makes equal among its channels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Equalisation {
    Power,
    Psd,
    PowerPerSlotWidth,
}

/// Each kind with its key for a whole ROADM, and for one degree.
const KINDS: [(Equalisation, &str, &str); 3] = [
    (
        Equalisation::Power,
        "target_pch_out_db",
        "per_degree_pch_out_db",
    ),
    (
        Equalisation::Psd,
        "target_psd_out_mWperGHz",
        "per_degree_psd_out_mWperGHz",
    ),
    (
        Equalisation::PowerPerSlotWidth,
        "target_out_mWperSlotWidth",
        "per_degree_psd_out_mWperSlotWidth",
    ),
];

#[derive(Clone, Copy)]
pub(super) struct Target {
    pub kind: Equalisation,
    /// In dBm, or in mW/GHz.
    value: f64,
}

impl Target {
    fn read(
        kind: Equalisation,
        tree: &Tree,
        key: &str,
        place: &str,
    ) -> Result<Option<Self>, Error> {
        let value = match kind {
            Equalisation::Power => keys::decibels(tree, key, place)?,
            _ => keys::bounded(tree, key, place, 1e-10..=1e3, " mW/GHz")?,
        };
        Ok(value.map(|value| Self { kind, value }))
    }

    pub fn power_dbm(self, symbol_rate_gbd: f64, slot_ghz: f64) -> f64 {
        match self.kind {
            Equalisation::Power => self.value,
            Equalisation::Psd => Db::from_ratio(self.value * symbol_rate_gbd).0,
            Equalisation::PowerPerSlotWidth => Db::from_ratio(self.value * slot_ghz).0,
        }
    }
}

/// What is absent comes from the variety. A degree is named by the element that it feeds.
#[derive(Default)]
pub(super) struct Roadm {
    pub variety: Option<String>,
    pub target: Option<Target>,
    pub degree_targets: BTreeMap<String, Target>,
    pub add_drop_osnr_db: Option<f64>,
    pub boosters: Option<Shortlist>,
    pub preamps: Option<Shortlist>,
    pub design_bands: Vec<Band>,
    pub degree_bands: BTreeMap<String, Vec<Band>>,
    /// The noise over signal in 0.1 nm of the add and the drop path, where they are described.
    pub port_noises: [Option<f64>; 2],
    pub express_loss_db: f64,
}

impl Roadm {
    pub fn read(params: &Tree, place: &str) -> Result<Self, Error> {
        let shortlist = |key| {
            let lists = params.get("restrictions");
            lists
                .has(key)
                .then(|| keys::names(lists.get(key)).collect())
        };
        let mut roadm = Self {
            add_drop_osnr_db: keys::osnr_db(params, "add_drop_osnr", place)?,
            boosters: shortlist("booster_variety_list"),
            preamps: shortlist("preamp_variety_list"),
            design_bands: bands(params.get("design_bands"), place)?,
            ..Self::default()
        };
        for (kind, key, _) in KINDS {
            let target = Target::read(kind, params, key, place)?;
            if target.is_some() && roadm.target.is_some() {
                let message = "it has two kinds of target power; keep one";
                return Err(Error::new(place, message));
            }
            roadm.target = roadm.target.or(target);
        }
        roadm.read_degrees(params, place)?;
        Ok(roadm)
    }

    /// With the lists of a workbook's node, whose names stand between bars.
    pub fn restricted(boosters: Option<&str>, preamps: Option<&str>) -> Self {
        let shortlist = |list: Option<&str>| {
            let names = list.into_iter().flat_map(|list| list.split('|'));
            let names = names.map(|name| name.trim().to_owned()).collect();
            // Either list replaces both of the variety's.
            boosters.or(preamps).map(|_| names)
        };
        Self {
            boosters: shortlist(boosters),
            preamps: shortlist(preamps),
            ..Self::default()
        }
    }

    /// The plain form has a map by degree for each key, and the YANG form a list of degrees.
    fn read_degrees(&mut self, params: &Tree, place: &str) -> Result<(), Error> {
        for (kind, _, key) in KINDS.into_iter().rev() {
            for (degree, value) in params.get(key).entries() {
                let alone = Tree::Map(vec![(key.to_owned(), value.clone())]);
                let target = Target::read(kind, &alone, key, place)?;
                self.degree_targets
                    .extend(target.map(|target| (degree.clone(), target)));
            }
            for degree in params.get("per_degree_power_targets").items() {
                let target = Target::read(kind, degree, key, place)?;
                self.degree_targets
                    .extend(degree.text("degree_uid").zip(target));
            }
        }
        for (degree, list) in params.get("per_degree_design_bands").entries() {
            self.degree_bands
                .insert(degree.clone(), bands(list, place)?);
        }
        for degree in params.get("per_degree_design_bands_targets").items() {
            let bands = bands(degree.get("design_bands"), place)?;
            self.degree_bands
                .extend(degree.text("degree_uid").zip(Some(bands)));
        }
        Ok(())
    }

    /// A variety, with the first add, drop and express path that it describes, in `band`.
    pub fn read_variety(entry: &Tree, place: &str, band: Band) -> Result<Self, Error> {
        let path = |kind| {
            let paths = entry.get("roadm-path-impairments").items();
            let ranges = paths.iter().find(|path| path.has(kind))?.get(kind).items();
            let holds_band = |range: &&Tree| {
                let end = |key| range.get("frequency-range").number(key, place).ok()?;
                let ends = end("lower-frequency").zip(end("upper-frequency"));
                ends.is_none_or(|(low, high)| Band::new(low, high).holds_middle_of(band))
            };
            ranges.iter().find(holds_band)
        };
        let noise = |kind| {
            let osnr_db = path(kind).map(|path| keys::osnr_db(path, "roadm-osnr", place));
            let noise = |stated: Option<f64>| Db(-stated.unwrap_or(NOISELESS_OSNR_DB)).ratio();
            Ok::<_, Error>(osnr_db.transpose()?.map(noise))
        };
        let express = path("roadm-express-path").unwrap_or(&Tree::Null);
        Ok(Self {
            port_noises: [noise("roadm-add-path")?, noise("roadm-drop-path")?],
            express_loss_db: keys::decibels(express, "roadm-maxloss", place)?.unwrap_or(0.0),
            ..Self::read(entry, place)?
        })
    }
}

fn bands(list: &Tree, place: &str) -> Result<Vec<Band>, Error> {
    if list.items().len() > MOST_BANDS {
        return Err(Error::over_limit(place, MOST_BANDS, "design bands"));
    }
    let band = |item: &Tree| {
        let (low_hz, high_hz) = (
            item.needed_number("f_min", place)?,
            item.needed_number("f_max", place)?,
        );
        Band::read(item, place, Band::new(low_hz, high_hz))
    };
    list.items().iter().map(band).collect()
}

/// A ROADM of the topology with its variety.
#[derive(Clone, Copy)]
pub(super) struct Installed<'a> {
    pub own: &'a Roadm,
    pub variety: Option<&'a Roadm>,
}

impl<'a> Installed<'a> {
    pub fn stated<T>(&self, key: impl Fn(&'a Roadm) -> Option<T>) -> Option<T> {
        key(self.own).or_else(|| key(self.variety?))
    }

    pub fn target(&self, degree: Option<&str>) -> Option<Target> {
        let own = degree.and_then(|uid| self.own.degree_targets.get(uid).copied());
        own.or(self.stated(|roadm| roadm.target))
    }

    /// Of an add and a drop port together. `default_db` stands in if neither states one.
    pub fn add_drop_osnr_db(&self, default_db: f64) -> f64 {
        let both_db = self.stated(|roadm| roadm.add_drop_osnr_db);
        let each = Db(-both_db.unwrap_or(default_db)).ratio() / 2.0;
        let noises = self.variety.map_or([None; 2], |it| it.port_noises);
        let noise: f64 = noises.iter().map(|noise| noise.unwrap_or(each)).sum();
        (-Db::from_ratio(noise).0).clamp(0.0, NOISELESS_OSNR_DB)
    }
}
