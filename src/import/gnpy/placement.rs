//! The first step of GNPy's design: long fibres are cut, amplifiers added, and short spans padded.

use super::equipment::{Library, Rules};
use super::glass::Layers;
use super::{Amplifier, Device, Fiber, Line};
use crate::error::Error;
use crate::import::notes::Notes;
use crate::import::{Options, Setting};
use crate::math::steps_to_cover;
use crate::scenario::limit;

/// A fibre, or one of the equal parts that it is cut into.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    fiber: &'a Fiber,
    pub glass: Layers<'a>,
    pub length_km: f64,
    attenuator_db: f64,
    connectors_db: [f64; 2],
    lumped_db: f64,
}

impl Piece<'_> {
    pub fn attenuation_db_km(&self, frequency_hz: f64) -> f64 {
        let ripple_db_km = self.glass.ripple_db_km();
        let ripple_db_km = ripple_db_km.map_or(0.0, |ripple| ripple.at(frequency_hz));
        match &self.fiber.attenuation_curve {
            Some(curve) => curve.at(frequency_hz),
            None => self.fiber.attenuation_db_km + ripple_db_km,
        }
    }

    pub fn attenuation_varies(&self) -> bool {
        self.fiber.attenuation_curve.is_some() || self.glass.ripple_db_km().is_some()
    }

    pub fn input_loss_db(&self) -> f64 {
        self.attenuator_db + self.connectors_db[0]
    }

    /// GNPy's interference does not see the losses along a fibre, so they count as after it.
    pub fn output_loss_db(&self) -> f64 {
        self.lumped_db + self.connectors_db[1]
    }

    /// Refuses under the file's own keys what the GN model cannot take.
    fn check(&self, place: &str) -> Result<(), Error> {
        let frequency_hz = self.glass.reference_hz();
        let db_km = self.attenuation_db_km(frequency_hz);
        if !(0.01..=1e3).contains(&db_km) {
            let place = format!("{place}: \"loss_coef\"");
            return Err(Error::out_of_range(place, db_km, 0.01, 1e3, " dB/km"));
        }
        if !(0.1..=1e3).contains(&self.glass.beta2_ps2_km(frequency_hz).abs()) {
            let message = "its \"dispersion\" is too near 0 or too large for the GN model; \
                enter it in s/m², such as 1.67e-5";
            return Err(Error::new(place, message));
        }
        Ok(())
    }

    /// The whole loss, at the frequency that a design looks at.
    fn loss_db(&self) -> f64 {
        // In metres and in this order, so that a span power halfway between two steps rounds as in GNPy.
        let db_m = self.attenuation_db_km(self.glass.reference_hz()) * 1e-3;
        let [input_db, output_db] = self.connectors_db;
        db_m * (self.length_km * 1e3) + input_db + output_db + self.attenuator_db + self.lumped_db
    }
}

#[derive(Clone, Copy)]
pub(super) enum Passive<'a> {
    Fiber(Piece<'a>),
    Joint { loss_db: f64 },
}

/// What lies between two amplifiers, or between one and an end of the line. It may be nothing.
#[derive(Default)]
pub(super) struct Section<'a> {
    pub passives: Vec<Passive<'a>>,
    /// GNPy counts a padded fibre's own attenuator twice.
    counted_twice_db: f64,
}

impl<'a> Section<'a> {
    fn loss_db(&self) -> f64 {
        let loss_db = |passive: &Passive| match passive {
            Passive::Fiber(piece) => piece.loss_db(),
            Passive::Joint { loss_db } => *loss_db,
        };
        self.passives.iter().map(loss_db).sum()
    }

    /// The loss that the amplifier after it is set to make up for.
    pub fn loss_behind_db(&self) -> f64 {
        self.loss_db() + self.counted_twice_db
    }

    /// The loss that sets the power of the amplifier before it.
    pub fn loss_ahead_db(&self) -> f64 {
        if self.passives.len() == 1 {
            self.loss_behind_db()
        } else {
            self.loss_db()
        }
    }

    pub fn last_fiber(&self) -> Option<&Piece<'a>> {
        match self.passives.last()? {
            Passive::Fiber(piece) => Some(piece),
            Passive::Joint { .. } => None,
        }
    }

    /// Adds the ageing and the padding. A section that ends in a joint gets neither, and one that
    /// starts with a joint no padding.
    fn finish(&mut self, rules: &Rules, notes: &mut Notes) {
        let Some(Passive::Fiber(last)) = self.passives.last_mut() else {
            return;
        };
        last.connectors_db[1] += rules.ageing_db;
        let lacking_db = rules.padding_db - self.loss_db();
        if let Some(Passive::Fiber(first)) = self.passives.first_mut().filter(|_| lacking_db > 0.0)
        {
            self.counted_twice_db = first.attenuator_db;
            first.attenuator_db += lacking_db;
            let message = format!(
                "as in GNPy, short spans are padded to {} dB of loss",
                rules.padding_db
            );
            notes.assumed(None, message);
        }
    }
}

/// A line with all its amplifiers. Each stands between the section of its index and the next.
pub(super) struct Placed<'a> {
    pub sections: Vec<Section<'a>>,
    /// None for those that the design adds.
    pub amplifiers: Vec<Option<&'a Amplifier>>,
    /// The uid by which a ROADM knows the line. A booster that the design adds has none.
    pub degree: Option<&'a str>,
}

impl<'a> Placed<'a> {
    pub fn new(
        line: &'a Line,
        place: &str,
        library: &'a Library,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let mut placed = Self {
            sections: vec![Section::default()],
            amplifiers: Vec::new(),
            degree: Some(&line.first_uid),
        };
        for (index, device) in line.devices.iter().enumerate() {
            match device {
                Device::Fused { loss_db } => placed.add(Passive::Joint { loss_db: *loss_db }),
                Device::Amplifier(amplifier) => placed.amplify(Some(amplifier)),
                Device::Fiber(fiber) => {
                    let pieces = cut(fiber, place, library, options, notes)?;
                    if index == 0 && !line.is_direct[0] {
                        placed.amplify(None);
                        placed.degree = None;
                    }
                    pieces.into_iter().for_each(|piece| placed.add_fiber(piece));
                }
            }
            if placed.amplifiers.len() > limit::SPANS + 1 {
                return Err(too_many_spans(place));
            }
        }
        if !line.is_direct[1] && (placed.ends_in_fiber() || line.devices.is_empty()) {
            placed.amplify(None);
        }
        for section in &mut placed.sections {
            section.finish(&library.rules, notes);
        }
        Ok(placed)
    }

    fn ends_in_fiber(&self) -> bool {
        self.sections.last().and_then(Section::last_fiber).is_some()
    }

    fn add(&mut self, passive: Passive<'a>) {
        let open = self.amplifiers.len();
        self.sections[open].passives.push(passive);
    }

    fn amplify(&mut self, amplifier: Option<&'a Amplifier>) {
        self.amplifiers.push(amplifier);
        self.sections.push(Section::default());
    }

    fn add_fiber(&mut self, piece: Piece<'a>) {
        if self.ends_in_fiber() {
            self.amplify(None);
        }
        self.add(Passive::Fiber(piece));
    }
}

fn too_many_spans(place: &str) -> Error {
    Error::over_limit(place, limit::SPANS, "spans in its link")
}

/// The fibre in equal parts, each with the connectors and the attenuator of the whole.
fn cut<'a>(
    fiber: &'a Fiber,
    place: &str,
    library: &'a Library,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Piece<'a>>, Error> {
    if !(0.0..=1e5).contains(&fiber.length_km) {
        let place = format!("{place}: a length");
        return Err(Error::out_of_range(place, fiber.length_km, 0.0, 1e5, " km"));
    }
    let rules = &library.rules;
    let count = part_count(fiber.length_km, rules, options, notes);
    if count > limit::SPANS {
        return Err(too_many_spans(place));
    }
    let piece = Piece {
        fiber,
        glass: library.glass(fiber, notes),
        length_km: fiber.length_km / count as f64,
        attenuator_db: fiber.attenuator_db,
        connectors_db: [0, 1]
            .map(|end| fiber.connectors_db[end].unwrap_or(rules.connectors_db[end])),
        lumped_db: 0.0,
    };
    if piece.length_km > 0.0 {
        piece.check(place)?;
    }
    let mut pieces = vec![piece; count];
    for (position_km, loss_db) in &fiber.lumps {
        pieces[((position_km / piece.length_km) as usize).min(count - 1)].lumped_db += loss_db;
    }
    Ok(pieces)
}

fn part_count(length_km: f64, rules: &Rules, options: &Options, notes: &mut Notes) -> usize {
    let shortest_km = (rules.padding_db / 0.2).max(50.0);
    let target_km = 90f64.min(rules.longest_km).max(shortest_km);
    let (count, rule) = match options.span_km {
        Some(span_km) => (
            steps_to_cover(length_km, span_km),
            format!("of at most {span_km} km"),
        ),
        None if length_km < rules.longest_km => return 1,
        None => (
            count_near(length_km, target_km, [shortest_km, rules.longest_km]),
            format!(
                "near {target_km} km, as GNPy does from {} km",
                rules.longest_km
            ),
        ),
    };
    if count > 1.0 {
        let message = format!("amplifiers cut long fibres into equal spans {rule}");
        notes.assumed(Setting::SpanKm, message);
    }
    count as usize
}

/// Of the two counts that give spans nearest the target, the one within bounds, or else the nearer.
fn count_near(length_km: f64, target_km: f64, [shortest_km, longest_km]: [f64; 2]) -> f64 {
    let fewer = (length_km / target_km).floor().max(1.0);
    let badness = |count: f64| {
        let span_km = length_km / count;
        (
            span_km > longest_km,
            span_km < shortest_km,
            (span_km - target_km).abs(),
        )
    };
    if badness(fewer) <= badness(fewer + 1.0) {
        fewer
    } else {
        fewer + 1.0
    }
}
