//! GNPy's equipment library: the varieties of devices, and the rules of a design.

use std::collections::{HashMap, HashSet};

use super::frequency::Band;
use super::glass::{Example, Glass, Layers};
use super::noise_figure::Fit;
use super::roadm::{self, Installed, Roadm};
use super::varieties::Varieties;
use super::{Fiber, keys};
use crate::error::{Error, quote};
use crate::import::notes::{Notes, counted};
use crate::import::tree::Tree;

const FILE_KEYS: &str = "Edfa Fiber RamanFiber Span Roadm SI Transceiver library-information";
const FIBER_KEYS: &str =
    "type_variety dispersion dispersion_per_frequency effective_area gamma loss_coef_ripple";
const SPAN_KEYS: &str = "type_variety power_mode delta_power_range_db delta_power_range_dict_db \
    max_fiber_lineic_loss_for_raman target_extended_gain max_length length_units padding EOL \
    con_in con_out span_loss_ref power_slope voa_margin voa_step";
const SI_KEYS: &str = "type_variety f_min f_max baud_rate spacing power_dbm tx_power_dbm tx_osnr \
    sys_margins use_si_channel_count_for_design";

/// Whether `file` is the noise of one `advanced_model` amplifier, and no library.
pub(super) fn is_fit(file: &Tree) -> bool {
    file.has("nf_fit_coeff")
}

pub(in crate::import) fn describe(file: &Tree) -> String {
    if is_fit(file) {
        return "an amplifier's noise figures".to_owned();
    }
    let count = |key, thing| counted(file.get(key).items().len(), thing);
    let types = [
        count("Fiber", "fibre type"),
        count("Edfa", "amplifier type"),
        count("Roadm", "ROADM type"),
    ];
    let transceivers = file.get("Transceiver").items().iter();
    let modes = transceivers.map(|transceiver| transceiver.get("mode").items().len());
    format!(
        "{} and {}",
        types.join(", "),
        counted(modes.sum(), "transceiver mode")
    )
}

/// The `Span` block: how a design cuts, pads and drives the fibres.
pub(super) struct Rules {
    /// Amplifiers are set by their output power, and a stated gain counts for nothing.
    pub is_power_mode: bool,
    pub longest_km: f64,
    pub padding_db: f64,
    pub connectors_db: [f64; 2],
    pub ageing_db: f64,
    /// A span of this loss is fed the reference power.
    pub reference_loss_db: f64,
    /// The dB of power for each further dB of loss.
    pub power_slope: f64,
    /// The least offset of a span's power, the most, and their step.
    pub offsets_db: [f64; 3],
    /// How far past its flat gain an amplifier may be driven.
    pub extended_gain_db: f64,
    /// Raman amplifiers follow only fibre that loses less.
    pub raman_below_db_km: f64,
    pub attenuator_margin_db: f64,
    pub attenuator_step_db: f64,
}

impl Rules {
    /// With GNPy's defaults for what `block` leaves out.
    fn read(block: &Tree, place: &str) -> Result<Self, Error> {
        let or =
            |key, default| Ok::<_, Error>(keys::decibels(block, key, place)?.unwrap_or(default));
        let in_metres = block.text("length_units").is_some_and(|unit| unit == "m");
        let longest = block.number("max_length", place)?;
        Ok(Self {
            is_power_mode: !block.has("power_mode") || block.is_true("power_mode"),
            longest_km: longest
                .map_or(150.0, |length| length / if in_metres { 1e3 } else { 1.0 })
                .max(1.0),
            padding_db: or("padding", 10.0)?,
            connectors_db: [or("con_in", 0.0)?, or("con_out", 0.0)?],
            ageing_db: or("EOL", 0.0)?,
            reference_loss_db: or("span_loss_ref", 20.0)?,
            power_slope: or("power_slope", 0.3)?,
            offsets_db: offsets_db(block, place)?,
            extended_gain_db: or("target_extended_gain", 2.5)?,
            raman_below_db_km: or("max_fiber_lineic_loss_for_raman", 0.25)?,
            attenuator_margin_db: or("voa_margin", 1.0)?,
            attenuator_step_db: or("voa_step", 0.5)?,
        })
    }
}

fn offsets_db(block: &Tree, place: &str) -> Result<[f64; 3], Error> {
    const KEY: &str = "delta_power_range_db";
    let in_yang = block.get("delta_power_range_dict_db");
    let items = match block.get(KEY) {
        Tree::Null => ["min_value", "max_value", "step"].map(|key| in_yang.get(key)),
        Tree::List(items) if items.len() >= 3 => [0, 1, 2].map(|index| &items[index]),
        _ => {
            let message = format!("give {KEY} three numbers: the least, the most and the step");
            return Err(Error::new(place, message));
        }
    };
    let [least, most, step] = items.map(|item| item.as_number(KEY, place));
    Ok([least?, most?, step?].map(|value| value.unwrap_or(0.0)))
}

/// The `SI` block: the channels that a design is made for.
pub(super) struct Signal {
    pub band: Band,
    pub symbol_rate_gbd: f64,
    pub spacing_ghz: f64,
    /// The reference power of each channel.
    pub power_dbm: f64,
    pub tx_power_dbm: f64,
    pub tx_osnr_db: f64,
    pub margin_db: f64,
    /// Every line is designed for as many channels as this band holds, and not as its own does.
    pub sets_channel_count: bool,
}

impl Signal {
    /// With GNPy's defaults for what `block` leaves out.
    fn read(block: &Tree, place: &str) -> Result<Self, Error> {
        let band = Band::read(block, place, Band::new(191.35e12, 196.1e12))?;
        let power_dbm = keys::decibels(block, "power_dbm", place)?.unwrap_or(0.0);
        let margin_db = keys::bounded(block, "sys_margins", place, -50.0..=50.0, " dB")?;
        Ok(Self {
            band,
            symbol_rate_gbd: keys::width_ghz(block, "baud_rate", place)?.unwrap_or(32.0),
            spacing_ghz: band.spacing_ghz.unwrap_or(50.0),
            power_dbm,
            tx_power_dbm: keys::decibels(block, "tx_power_dbm", place)?.unwrap_or(power_dbm),
            tx_osnr_db: keys::osnr_db(block, "tx_osnr", place)?.unwrap_or(45.0),
            margin_db: margin_db.unwrap_or(0.0),
            sets_channel_count: block.is_true("use_si_channel_count_for_design"),
        })
    }
}

pub(super) struct Library {
    /// Without an equipment file, all of this is assumed.
    pub is_given: bool,
    pub rules: Rules,
    pub signal: Signal,
    /// How many `SI` blocks there are, one for each band.
    pub band_count: usize,
    pub amplifiers: Varieties,
    fibers: HashMap<String, Glass>,
    roadms: HashMap<String, Roadm>,
}

impl Library {
    /// `files` pairs each equipment file's name with its content.
    pub fn read(files: &[(&str, Tree)], notes: &mut Notes) -> Result<Self, Error> {
        let (fit_files, mut files): (Vec<_>, Vec<_>) =
            files.iter().partition(|(_, file)| is_fit(file));
        let amplifiers = files.iter().flat_map(|(_, file)| file.get("Edfa").items());
        let wanted: HashSet<String> = amplifiers
            .filter_map(|entry| entry.text("advanced_config_from_json"))
            .collect();
        let mut fits = HashMap::new();
        for (name, file) in fit_files {
            let fit = Fit::read(file).map_err(|error| error.in_file(name))?;
            let without_folder = name.rsplit(['/', '\\']).next().unwrap_or(name);
            if !wanted.contains(without_folder) {
                let message = "noise figures in files that no advanced_config_from_json names";
                notes.ignored(message).about(name);
            }
            fits.insert(without_folder, fit);
        }
        // As in GNPy, the main file counts first, and further ones add only what it lacks.
        files.sort_by_key(|(_, file)| file.first_key(&["Span", "SI"]).is_none());
        let rules = block(&files, "Span", SPAN_KEYS, Rules::read, notes)?;
        let signal = block(&files, "SI", SI_KEYS, Signal::read, notes)?;
        let with_signal = files.iter().find(|(_, file)| file.has("SI"));
        let mut library = Self {
            is_given: !files.is_empty(),
            rules,
            signal,
            band_count: with_signal.map_or(0, |(_, file)| file.get("SI").items().len()),
            amplifiers: Varieties::default(),
            fibers: HashMap::new(),
            roadms: HashMap::new(),
        };
        if !library.is_given {
            // Padding keeps real amplifiers in their range, and assumed ones have none.
            library.rules.padding_db = 0.0;
        }
        for (name, file) in files {
            library
                .add_varieties(file, &fits, notes)
                .map_err(|error| error.in_file(name))?;
        }
        Ok(library)
    }

    fn add_varieties(
        &mut self,
        file: &Tree,
        fits: &HashMap<&str, Fit>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        keys::note_unused(file, FILE_KEYS, "equipment", notes);
        for (place, entry) in keys::entries(file, "Fiber").chain(keys::entries(file, "RamanFiber"))
        {
            keys::note_unused(entry, FIBER_KEYS, "equipment", notes);
            let glass = Glass::read(entry, &place)?;
            self.fibers.entry(keys::variety(entry)).or_insert(glass);
        }
        let used = format!("type_variety roadm-path-impairments {}", roadm::USED_KEYS);
        for (place, entry) in keys::entries(file, "Roadm") {
            keys::note_unused(entry, &used, "equipment", notes);
            if !entry.get("roadm-path-impairments").items().is_empty() {
                notes.ignored("the impairments of ROADM paths, other than OSNR and largest loss");
            }
            let roadm = Roadm::read_variety(entry, &place, self.signal.band)?;
            self.roadms.entry(keys::variety(entry)).or_insert(roadm);
        }
        self.amplifiers.add(file, fits, notes)
    }

    pub fn glass<'a>(&'a self, fiber: &'a Fiber, notes: &mut Notes) -> Layers<'a> {
        let variety = fiber.variety.as_deref().unwrap_or("SSMF");
        let layers = Layers {
            own: &fiber.glass,
            variety: self.fibers.get(variety),
            example: Example::named(variety),
        };
        if layers.needs_example() {
            let message = format!(
                "without an equipment file that lists them, these fibres are GNPy's example {}",
                layers.example.name
            );
            notes.assumed(None, message).about(quote(variety));
        }
        if layers.overrules_gamma() {
            notes.ignored("a fibre's gamma where there is an effective_area, as in GNPy");
        }
        layers
    }

    pub fn install<'a>(&'a self, own: &'a Roadm, notes: &mut Notes) -> Installed<'a> {
        let named = own.variety.as_ref().and_then(|name| {
            let found = self.roadms.get(name);
            if found.is_none() && name != "default" {
                let message = "without an equipment file that lists them, these ROADM types are the default one";
                notes.assumed(None, message).about(quote(name));
            }
            found
        });
        Installed {
            own,
            variety: named.or(self.roadms.get("default")),
        }
    }
}

/// The block of `list` that counts: the one called `default`, or else the first.
fn block<T>(
    files: &[&(&str, Tree)],
    list: &str,
    used: &str,
    read: fn(&Tree, &str) -> Result<T, Error>,
    notes: &mut Notes,
) -> Result<T, Error> {
    let mut blocks = Vec::new();
    for (order, (name, file)) in files.iter().enumerate() {
        blocks.extend(keys::entries(file, list).map(|(place, block)| (order, name, place, block)));
    }
    blocks.sort_by_cached_key(|(order, .., block)| (*order, keys::variety(block) != "default"));
    let Some(((_, name, place, block), others)) = blocks.split_first() else {
        return read(&Tree::Null, list);
    };
    for (.., other) in others {
        notes
            .ignored(format!("further {list} blocks"))
            .about(quote(&keys::variety(other)));
    }
    keys::note_unused(block, used, "equipment", notes);
    read(block, place).map_err(|error| error.in_file(name))
}
