//! A line of GNPy devices as spans, with the amplifiers that GNPy's design would add.

use super::equipment::{Library, Stage};
use super::{Amplifier, Device, Fiber, Plant};
use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::number::{Amount, rounded};
use crate::import::parts::{Edge, Graph};
use crate::import::tree::Tree;
use crate::import::{Options, Setting};
use crate::math::steps_to_cover;
use crate::scenario::{self, Span, Spans, limit};
use crate::units::Db;

/// Digits kept of computed values: far finer than any of them is known.
const DIGITS: usize = 7;

impl Plant {
    /// The graph whose links hold spans. `equipment` pairs each file's name with its content.
    pub(in crate::import) fn into_graph(
        self,
        name: &str,
        equipment: &[(&str, Tree)],
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Graph, Error> {
        let Self { mut graph, lines } = self;
        let mut library = Library::new();
        for (name, file) in equipment {
            library
                .add(file, &mut graph.base, notes)
                .map_err(|error| error.in_file(name))?;
        }
        notes
            .assumed(None, "each amplifier makes up for its span's loss exactly, whatever gain and power it is set to");
        notes.ignored("the loss of ROADMs and the noise of the boosters after them; limits.margin_db can stand in");

        let (mut all_spans, mut count) = (Vec::new(), 0);
        for (edge, line) in graph.edges.iter().zip(&lines) {
            let builder = Builder {
                library: &library,
                options,
                notes,
                place: &edge.place,
                sections: Vec::new(),
            };
            let spans = builder.spans(line).map_err(|error| error.in_file(name))?;
            count += spans.len();
            if count > limit::LISTED_SPANS {
                return Err(Error::over_limit(name, limit::LISTED_SPANS, "spans"));
            }
            all_spans.push(spans);
        }
        if let Some(first) = all_spans.iter().flatten().next() {
            let fiber = &mut graph.base.fiber;
            fiber.attenuation_db_km = first.attenuation_db_km.unwrap_or(fiber.attenuation_db_km);
            fiber.beta2_ps2_km = first.beta2_ps2_km.unwrap_or(fiber.beta2_ps2_km);
            fiber.gamma_per_w_km = first.gamma_per_w_km.unwrap_or(fiber.gamma_per_w_km);
        }
        for (edge, spans) in graph.edges.iter_mut().zip(all_spans) {
            state_briefly(edge, spans, &graph.base.fiber);
        }
        Ok(graph)
    }
}

/// Leaves out what the scenario's fibre says already, and counts equal plain spans in place of listing them.
fn state_briefly(edge: &mut Edge, mut spans: Vec<Span>, fiber: &scenario::Fiber) {
    for span in &mut spans {
        span.attenuation_db_km
            .take_if(|own| *own == fiber.attenuation_db_km);
        span.beta2_ps2_km.take_if(|own| *own == fiber.beta2_ps2_km);
        span.gamma_per_w_km
            .take_if(|own| *own == fiber.gamma_per_w_km);
    }
    if spans
        .iter()
        .all(|span| *span == Span::new(spans[0].length_km))
    {
        let length_km = rounded(spans.iter().map(|span| span.length_km).sum(), 9);
        edge.length = Some(Amount {
            value: length_km,
            unit: Some(1.0),
        });
        edge.link.spans = Some(Spans::Count(spans.len().max(1) as u32));
    } else {
        edge.link.spans = Some(Spans::List(spans));
    }
}

/// The fibres and joints between two amplifiers, and the amplifiers after them.
#[derive(Default)]
struct Section<'a> {
    pieces: Vec<Piece>,
    input_loss_db: f64,
    later_loss_db: f64,
    amplifiers: Vec<&'a Amplifier>,
}

struct Piece {
    length_km: f64,
    loss_db: f64,
    /// Its share of the section's nonlinear interference, which follows the power in it.
    weight: f64,
    beta2_ps2_km: f64,
    gamma_per_w_km: f64,
}

struct Builder<'a> {
    library: &'a Library,
    options: &'a Options,
    notes: &'a mut Notes,
    place: &'a str,
    sections: Vec<Section<'a>>,
}

impl<'a> Builder<'a> {
    fn spans(mut self, line: &'a [Device]) -> Result<Vec<Span>, Error> {
        let mut open = Section::default();
        let mut follows_fiber = false;
        for device in line {
            match device {
                Device::Fused { loss_db } => open.add_loss(*loss_db),
                Device::Fiber(fiber) => self.add_fiber(&mut open, fiber, follows_fiber)?,
                Device::Amplifier(amplifier) if !open.pieces.is_empty() => {
                    open.add_loss(amplifier.attenuator_db);
                    open.amplifiers.push(amplifier);
                    self.sections.push(std::mem::take(&mut open));
                }
                // One before the first fibre is a booster, and one after another is its second stage.
                Device::Amplifier(amplifier) => {
                    self.sections
                        .last_mut()
                        .into_iter()
                        .for_each(|last| last.amplifiers.push(amplifier));
                    open = Section::default();
                }
            }
            follows_fiber = matches!(device, Device::Fiber(_));
        }
        if !open.pieces.is_empty() {
            self.sections.push(open);
        } else if open.input_loss_db > 0.0 {
            self.notes
                .ignored("loss after a link's last amplifier, which leaves its SNR as it is")
                .about(self.place);
        }
        Ok(std::mem::take(&mut self.sections)
            .into_iter()
            .map(|section| self.span(section))
            .collect())
    }

    fn add_fiber(
        &mut self,
        open: &mut Section<'a>,
        fiber: &Fiber,
        follows_fiber: bool,
    ) -> Result<(), Error> {
        if !(0.0..=1e5).contains(&fiber.length_km) {
            return Err(Error::out_of_range(
                format!("{}: a length", self.place),
                fiber.length_km,
                0.0,
                1e5,
                " km",
            ));
        }
        let (design, count) = (&self.library.design, self.part_count(fiber.length_km));
        if self.sections.len() + count > limit::SPANS {
            return Err(Error::over_limit(
                self.place,
                limit::SPANS,
                "spans in its link",
            ));
        }
        let (beta2_ps2_km, gamma_per_w_km) =
            self.library
                .glass(fiber.variety.as_deref(), fiber.glass, self.notes);
        let length_km = fiber.length_km / count as f64;
        let mut lumped_db = vec![0.0; count];
        for (position_km, loss_db) in &fiber.lumps {
            lumped_db[((position_km / length_km) as usize).min(count - 1)] += loss_db;
        }
        for (part, lumped_db) in lumped_db.into_iter().enumerate() {
            if (part > 0 || follows_fiber) && !open.pieces.is_empty() {
                self.sections.push(std::mem::take(open));
            }
            open.add_loss(
                fiber.attenuator_db + fiber.connectors_db[0].unwrap_or(design.connectors_db[0]),
            );
            if length_km > 0.0 {
                let loss_db = length_km * fiber.attenuation_db_km;
                let power = open.pieces.last().map_or(1.0, |_| {
                    Db(-open.fiber_loss_db() - open.later_loss_db).ratio()
                });
                let weight = power * (1.0 - Db(-loss_db).ratio()).max(1e-9);
                open.pieces.push(Piece {
                    length_km,
                    loss_db,
                    weight,
                    beta2_ps2_km,
                    gamma_per_w_km,
                });
            }
            if open.pieces.len() > limit::SPANS {
                return Err(Error::over_limit(
                    self.place,
                    limit::SPANS,
                    "fibres in one span",
                ));
            }
            open.add_loss(lumped_db + fiber.connectors_db[1].unwrap_or(design.connectors_db[1]));
        }
        Ok(())
    }

    /// Into how many equal parts amplifiers cut a fibre.
    fn part_count(&mut self, length_km: f64) -> usize {
        let design = &self.library.design;
        let (count, rule) = match self.options.span_km {
            Some(span_km) => (
                steps_to_cover(length_km, span_km),
                format!("spans of at most {span_km} km"),
            ),
            None => {
                let rule = format!(
                    "spans near 90 km, as GNPy does from {} km",
                    design.longest_km
                );
                (
                    designed_count(
                        length_km,
                        (design.padding_db / 0.2).max(50.0),
                        design.longest_km,
                    ),
                    rule,
                )
            }
        };
        if count > 1.0 {
            self.notes.assumed(
                Setting::SpanKm,
                format!("amplifiers cut long fibres into equal {rule}"),
            );
        }
        count as usize
    }

    fn span(&mut self, section: Section) -> Span {
        let Section { pieces, .. } = &section;
        if pieces.len() > 1 {
            self.notes
                .assumed(None, "fibres without an amplifier between them are one span, its joints' loss at its end");
        }
        let sum = |value: &dyn Fn(&Piece) -> f64| pieces.iter().map(value).sum::<f64>();
        let mean = |value: fn(&Piece) -> f64| {
            rounded(sum(&|it| value(it) * it.weight) / sum(&|it| it.weight), 4)
        };
        let length_km = sum(&|piece| piece.length_km);
        let output_loss_db = section.later_loss_db + self.library.design.ageing_db;
        let loss_db = section.input_loss_db + section.fiber_loss_db() + output_loss_db;
        let padding_db = (self.library.design.padding_db - loss_db).max(0.0);
        if padding_db > 0.0 {
            let message = format!(
                "spans are padded to the equipment's {} dB of loss",
                self.library.design.padding_db
            );
            self.notes.assumed(None, message);
        }
        Span {
            attenuation_db_km: Some(rounded(section.fiber_loss_db() / length_km, DIGITS)),
            input_loss_db: rounded(section.input_loss_db + padding_db, DIGITS),
            output_loss_db: rounded(output_loss_db, DIGITS),
            noise_figure_db: self.noise_figure_db(&section.amplifiers, loss_db + padding_db),
            beta2_ps2_km: Some(mean(|piece| piece.beta2_ps2_km)),
            gamma_per_w_km: Some(mean(|piece| piece.gamma_per_w_km)),
            ..Span::new(rounded(length_km, 12))
        }
    }

    /// Of amplifiers in a row that give `gain_db` together, by Friis's formula. None if one is unknown.
    fn noise_figure_db(&mut self, amplifiers: &[&Amplifier], gain_db: f64) -> Option<f64> {
        let mut stages: Vec<(Stage, f64)> = Vec::new();
        for amplifier in amplifiers {
            let variety = amplifier.variety.as_deref()?;
            let Some(own) = self.library.stages(variety) else {
                let message =
                    "these amplifiers state no noise figure, or their equipment file is missing";
                self.notes
                    .assumed(Setting::NoiseFigureDb, message)
                    .about(quote(variety));
                return None;
            };
            let set_gain_db = amplifier.gain_db.filter(|_| own.len() == 1);
            stages.extend(
                own.iter()
                    .map(|stage| (*stage, set_gain_db.unwrap_or(stage.flat_gain_db))),
            );
        }
        stages.last_mut()?.1 = f64::INFINITY;
        let (mut factor, mut gained_db) = (0.0, 0.0);
        for (stage, most_db) in stages {
            let own_db = most_db.min(gain_db - gained_db);
            factor += Db(stage.figure_db(own_db) - gained_db).ratio();
            gained_db += own_db;
        }
        Some(rounded(Db::from_ratio(factor).0, 4))
    }
}

impl Section<'_> {
    fn add_loss(&mut self, loss_db: f64) {
        *(if self.pieces.is_empty() {
            &mut self.input_loss_db
        } else {
            &mut self.later_loss_db
        }) += loss_db;
    }

    fn fiber_loss_db(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.loss_db).sum()
    }
}

/// GNPy's rule: of the two counts that give spans nearest 90 km, the one within bounds, or else the nearer.
fn designed_count(length_km: f64, shortest_km: f64, longest_km: f64) -> f64 {
    if length_km < longest_km {
        return 1.0;
    }
    let target_km = 90f64.max(shortest_km).min(longest_km);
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
