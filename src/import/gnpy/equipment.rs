//! GNPy's equipment library: what the varieties of fibres and amplifiers stand for.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::tabulated;
use crate::error::{Error, quote};
use crate::import::notes::{Notes, counted};
use crate::import::number::rounded;
use crate::import::text::squash;
use crate::import::tree::{Tree, unprefixed};
use crate::scenario::Scenario;
use crate::units::Db;

const WAVELENGTH_M: f64 = 1550e-9;
const LIGHT_M_S: f64 = 299_792_458.0;
/// The nonlinear index n₂ that GNPy uses.
const NONLINEAR_INDEX_M2_W: f64 = 2.6e-20;
/// Dispersion in s/m² and effective area in m², from GNPy's example library.
const KNOWN_FIBERS: [(&str, f64, f64); 3] = [
    ("SSMF", 16.7e-6, 83e-12),
    ("NZDF", 5e-6, 72e-12),
    ("LOF", 22e-6, 125e-12),
];
/// OSNR in 0.1 nm is 58 dB + input power in dBm − noise figure.
const OSNR_OFFSET_DB: f64 = 58.0;

pub(in crate::import) fn describe(file: &Tree) -> String {
    let count = |key, thing| counted(file.get(key).items().len(), thing);
    let types = [
        count("Fiber", "fibre type"),
        count("Edfa", "amplifier type"),
        count("Roadm", "ROADM type"),
    ];
    let modes = file
        .get("Transceiver")
        .items()
        .iter()
        .map(|transceiver| transceiver.get("mode").items().len());
    format!(
        "{} and {}",
        types.join(", "),
        counted(modes.sum(), "transceiver mode")
    )
}

/// What a fibre or its variety states of the glass.
#[derive(Clone, Copy, Default)]
pub(super) struct Glass {
    beta2_ps2_km: Option<f64>,
    gamma_per_w_km: Option<f64>,
}

impl Glass {
    pub fn read(params: &Tree, place: &str, notes: &mut Notes) -> Result<Self, Error> {
        let stated_gamma = params.number("gamma", place)?.map(|per_w_m| per_w_m * 1e3);
        Ok(Self {
            beta2_ps2_km: tabulated(params, "dispersion", place, notes)?.map(beta2_ps2_km),
            gamma_per_w_km: params
                .number("effective_area", place)?
                .map(gamma_per_w_km)
                .or(stated_gamma),
        })
    }
}

fn beta2_ps2_km(dispersion_s_m2: f64) -> f64 {
    -dispersion_s_m2 * WAVELENGTH_M * WAVELENGTH_M / (2.0 * PI * LIGHT_M_S) * 1e27
}

fn gamma_per_w_km(area_m2: f64) -> f64 {
    2.0 * PI * NONLINEAR_INDEX_M2_W / (WAVELENGTH_M * area_m2) * 1e3
}

/// How an amplifier's noise figure depends on its gain.
#[derive(Clone, Copy)]
enum Noise {
    Fixed {
        figure_db: f64,
    },
    /// Two stages with an attenuator between them, known by the figures at both ends of the gain range.
    TwoStage {
        at_least_gain_db: f64,
        at_flat_gain_db: f64,
    },
    /// OpenROADM's OSNR as a cubic in the input power, the highest power first.
    Osnr([f64; 4]),
    /// OpenROADM's mask for preamplifiers.
    PreampMask,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    noise: Noise,
    least_gain_db: f64,
    pub flat_gain_db: f64,
}

impl Stage {
    fn read(amplifier: &Tree, place: &str) -> Result<Option<Self>, Error> {
        let number = |key| amplifier.needed_number(key, place);
        let noise =
            match squash(unprefixed(&amplifier.text("type_def").unwrap_or_default())).as_str() {
                "fixedgain" => Noise::Fixed {
                    figure_db: number("nf0")?,
                },
                "variablegain" | "" if amplifier.has("nf_min") => Noise::TwoStage {
                    at_least_gain_db: number("nf_max")?,
                    at_flat_gain_db: number("nf_min")?,
                },
                "openroadm" => Noise::Osnr(cubic(amplifier.get("nf_coef"), place)?),
                "openroadmpreamp" => Noise::PreampMask,
                _ => return Ok(None),
            };
        let gain = |key| Ok::<_, Error>(amplifier.number(key, place)?.unwrap_or(0.0));
        Ok(Some(Self {
            noise,
            least_gain_db: gain("gain_min")?,
            flat_gain_db: gain("gain_flatmax")?,
        }))
    }

    /// The noise figure at a gain that brings each 50 GHz back to 0 dBm.
    pub fn figure_db(&self, gain_db: f64) -> f64 {
        // Too little gain is made up by an attenuator in front.
        let padding_db = (self.least_gain_db - gain_db).max(0.0);
        let input_dbm = -gain_db;
        padding_db
            + match self.noise {
                Noise::Fixed { figure_db } => figure_db,
                Noise::TwoStage {
                    at_flat_gain_db, ..
                } if self.flat_gain_db <= self.least_gain_db => at_flat_gain_db,
                Noise::TwoStage {
                    at_least_gain_db,
                    at_flat_gain_db,
                } => {
                    // Friis: each dB below the flat gain costs the second stage 2 dB, and each above it gains 1.
                    let share = |below_db: f64| Db(below_db + below_db.max(0.0)).ratio() - 1.0;
                    let range_db = self.flat_gain_db - self.least_gain_db;
                    let along = share(self.flat_gain_db - gain_db - padding_db) / share(range_db);
                    Db::from_ratio(
                        Db(at_flat_gain_db).ratio() * (1.0 - along)
                            + Db(at_least_gain_db).ratio() * along,
                    )
                    .0
                }
                Noise::Osnr(cubic) => {
                    OSNR_OFFSET_DB + input_dbm
                        - cubic
                            .iter()
                            .fold(0.0, |sum, factor| sum * input_dbm + factor)
                }
                Noise::PreampMask => {
                    OSNR_OFFSET_DB + input_dbm - ((4.0 * input_dbm + 275.0) / 7.0).min(33.0)
                }
            }
    }
}

fn cubic(list: &Tree, place: &str) -> Result<[f64; 4], Error> {
    // The YANG form wraps each coefficient.
    let factor = |item: &Tree| {
        if item.has("nf_coef") {
            item.get("nf_coef")
        } else {
            item
        }
        .as_number("nf_coef", place)
    };
    let factors: Option<Vec<f64>> = list.items().iter().map(factor).collect::<Result<_, _>>()?;
    factors
        .and_then(|factors| factors.try_into().ok())
        .ok_or_else(|| Error::new(place, "give nf_coef four numbers"))
}

/// The `Span` block: what GNPy's design adds to the fibres.
pub(super) struct Design {
    pub longest_km: f64,
    pub padding_db: f64,
    pub connectors_db: [f64; 2],
    pub ageing_db: f64,
}

pub(super) struct Library {
    pub design: Design,
    fibers: HashMap<String, Glass>,
    amplifiers: HashMap<String, Vec<Stage>>,
}

impl Library {
    pub fn new() -> Self {
        let design = Design {
            longest_km: 150.0,
            padding_db: 0.0,
            connectors_db: [0.0; 2],
            ageing_db: 0.0,
        };
        Self {
            design,
            fibers: HashMap::new(),
            amplifiers: HashMap::new(),
        }
    }

    /// Adds an equipment file, and puts its transceiver noise and margin into `base`.
    pub fn add(
        &mut self,
        file: &Tree,
        base: &mut Scenario,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        for (name, place, fiber) in varieties(file, "RamanFiber").chain(varieties(file, "Fiber")) {
            self.fibers.insert(name, Glass::read(fiber, &place, notes)?);
        }
        for (name, place, amplifier) in varieties(file, "Edfa") {
            self.amplifiers
                .extend(Stage::read(amplifier, &place)?.map(|stage| (name, vec![stage])));
        }
        self.add_compound_amplifiers(file)?;
        if let Some(span) = file.get("Span").items().first() {
            let loss_db = |key| Ok::<_, Error>(span.number(key, "Span")?.unwrap_or(0.0));
            let km_per_unit = if span.text("length_units").is_some_and(|unit| unit == "m") {
                1e-3
            } else {
                1.0
            };
            self.design = Design {
                longest_km: span
                    .number("max_length", "Span")?
                    .map_or(150.0, |length| length * km_per_unit)
                    .max(1.0),
                padding_db: loss_db("padding")?,
                connectors_db: [loss_db("con_in")?, loss_db("con_out")?],
                ageing_db: loss_db("EOL")?,
            };
        }
        if file.has("Transceiver") {
            notes.ignored("the transceiver modes; plans use the scenario's formats");
        }
        read_terminals(file, base, notes)
    }

    fn add_compound_amplifiers(&mut self, file: &Tree) -> Result<(), Error> {
        let mut covers_carrier = HashMap::new();
        for (name, place, amplifier) in varieties(file, "Edfa") {
            let (low, high) = (
                amplifier.number("f_min", &place)?,
                amplifier.number("f_max", &place)?,
            );
            let carrier_hz = crate::scenario::Model::default().frequency_thz * 1e12;
            covers_carrier.insert(
                name,
                (low.unwrap_or(0.0)..=high.unwrap_or(f64::MAX)).contains(&carrier_hz),
            );
        }
        for (name, _, amplifier) in varieties(file, "Edfa") {
            let only_stage = |name: Option<String>| {
                self.amplifiers
                    .get(&name?)
                    .filter(|it| it.len() == 1)
                    .map(|it| it[0])
            };
            let in_series =
                ["preamp_variety", "booster_variety"].map(|key| only_stage(amplifier.text(key)));
            let mut bands = amplifier
                .get("amplifiers")
                .items()
                .iter()
                .filter_map(Tree::as_text);
            let in_band = bands.find(|band| covers_carrier.get(band) == Some(&true));
            let stages = in_series.into_iter().collect::<Option<Vec<Stage>>>();
            let stages = stages.or_else(|| self.amplifiers.get(&in_band?).cloned());
            self.amplifiers.extend(stages.map(|stages| (name, stages)));
        }
        Ok(())
    }

    /// β₂ and γ of a fibre of `variety`, which states `own` for itself.
    pub fn glass(&self, variety: Option<&str>, own: Glass, notes: &mut Notes) -> (f64, f64) {
        let variety = variety.unwrap_or(KNOWN_FIBERS[0].0);
        let listed = self.fibers.get(variety).copied().unwrap_or_default();
        let (beta2, gamma) = (
            own.beta2_ps2_km.or(listed.beta2_ps2_km),
            own.gamma_per_w_km.or(listed.gamma_per_w_km),
        );
        beta2.zip(gamma).unwrap_or_else(|| {
            let known = KNOWN_FIBERS
                .into_iter()
                .find(|(name, ..)| name.eq_ignore_ascii_case(variety));
            let (name, dispersion_s_m2, area_m2) = known.unwrap_or(KNOWN_FIBERS[0]);
            let message = format!(
                "without an equipment file that lists them, these fibres are GNPy's example {name}"
            );
            notes.assumed(None, message).about(quote(variety));
            (
                beta2.unwrap_or(beta2_ps2_km(dispersion_s_m2)),
                gamma.unwrap_or(gamma_per_w_km(area_m2)),
            )
        })
    }

    pub fn stages(&self, variety: &str) -> Option<&[Stage]> {
        self.amplifiers.get(variety).map(Vec::as_slice)
    }
}

fn varieties<'a>(
    file: &'a Tree,
    list: &'a str,
) -> impl Iterator<Item = (String, String, &'a Tree)> {
    let named = move |(index, item): (usize, &'a Tree)| {
        Some((item.text("type_variety")?, format!("{list}[{index}]"), item))
    };
    file.get(list).items().iter().enumerate().filter_map(named)
}

fn read_terminals(file: &Tree, base: &mut Scenario, notes: &mut Notes) -> Result<(), Error> {
    let default = |list| {
        let is_default = |item: &&Tree| {
            item.text("type_variety")
                .is_none_or(|name| name == "default")
        };
        file.get(list)
            .items()
            .iter()
            .find(is_default)
            .unwrap_or(&Tree::Null)
    };
    let signal = default("SI");
    if let Some(margin_db) = signal
        .number("sys_margins", "SI")?
        .filter(|&margin_db| margin_db > 0.0)
    {
        base.limits.margin_db = margin_db;
        notes.read(format!(
            "limits.margin_db is the equipment's sys_margins, {margin_db} dB"
        ));
    }
    let osnrs_db = [
        signal.number("tx_osnr", "SI")?,
        default("Roadm").number("add_drop_osnr", "Roadm")?,
    ];
    let noise: f64 = osnrs_db
        .into_iter()
        .flatten()
        .map(|osnr_db| Db(-osnr_db).ratio())
        .sum();
    if let Some(baud) = signal.number("baud_rate", "SI")?.filter(|_| noise > 0.0) {
        let snr_db = rounded(-Db::from_ratio(noise * baud / 12.5e9).0, 4).min(100.0);
        base.model.transceiver_snr_db = Some(snr_db);
        let origin = format!(
            "the equipment's tx_osnr and add_drop_osnr at {} GBd",
            baud / 1e9
        );
        notes.assumed(
            None,
            format!("model.transceiver_snr_db is {snr_db} dB for every channel, from {origin}"),
        );
    }
    Ok(())
}
