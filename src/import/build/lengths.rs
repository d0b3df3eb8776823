//! Each link's length, spans and loss: as stated, as implied, or from its ends' positions.

use super::geography::{great_circle_km, on_earth, with_junctions};
use super::naming::title;
use super::nodes::{FEW_NODES, is_off_earth};
use crate::error::{Error, quote, short};
use crate::import::notes::Notes;
use crate::import::number::{Amount, rounded};
use crate::import::parts::{Edge, Graph, Loss};
use crate::import::{Coordinates, NoteKind, Options, Setting};
use crate::scenario::{Link, Scenario, Spans};

/// What a link between two nodes at one place is given.
const SHORTEST_KM: f64 = 1.0;
/// How far a span's length, which people round, may miss the link's over its count.
const SPAN_ROUNDING: f64 = 0.01;
const SPAN_MISMATCH: f64 = 0.1;
/// No fibre loses less.
const LEAST_DB_KM: f64 = 0.14;

pub(super) struct Lengths<'a> {
    scenario: &'a Scenario,
    options: &'a Options,
    coordinates: Coordinates,
    positions: Vec<Option<[f64; 2]>>,
    trusts_stated: bool,
}

impl<'a> Lengths<'a> {
    pub fn new(
        scenario: &'a Scenario,
        graph: &Graph,
        edges: &[&Edge],
        coordinates: Coordinates,
        options: &'a Options,
        notes: &mut Notes,
    ) -> Self {
        let mut trusts_stated = true;
        if coordinates == Coordinates::Plane && were_measured_as_degrees(graph, edges) {
            let message = "the stated lengths, which were computed as if the points of a drawing were degrees";
            notes.add(
                NoteKind::Ignored,
                Some(Setting::Coordinates),
                message.to_owned(),
            );
            trusts_stated = false;
        } else if graph.has_weights
            && options.km_per_unit.is_none()
            && let Some(reason) = are_no_lengths(scenario, edges)
        {
            let message = format!("the weights of links, which are no lengths in km, as {reason}");
            notes.add(NoteKind::Ignored, Some(Setting::KmPerUnit), message);
            trusts_stated = false;
        }
        let positions = with_junctions(&scenario.nodes, graph, coordinates);
        Self {
            scenario,
            options,
            coordinates,
            positions,
            trusts_stated,
        }
    }

    /// Gives `link` what its `edge` states or implies.
    pub fn set(&self, link: &mut Link, edge: &Edge, notes: &mut Notes) -> Result<(), Error> {
        let stated_km = edge
            .length
            .filter(|_| self.trusts_stated)
            .map(|length| self.km(length, notes));
        // Some programs write 0 for a length that nobody entered.
        let is_apart = || self.straight_km(edge).is_some_and(|km| km > SHORTEST_KM);
        link.length_km = stated_km.filter(|&km| km != 0.0 || !is_apart());
        if link.length_km != stated_km {
            notes
                .ignored("lengths of 0 between nodes that lie apart")
                .about(title(link));
        }
        if let Some(span) = edge.span_length {
            let span_km = self.km(span, notes);
            if span_km <= 0.0 {
                let message = format!(
                    "a span's length is {}; enter a number above 0",
                    short(span.value)
                );
                return Err(Error::new(&edge.place, message));
            }
            heed_span_length(link, span_km, notes);
        }
        if link.length_km.is_none() && link.spans.is_none() {
            link.length_km = Some(self.estimate_km(link, edge, notes));
        }
        if link.length_km == Some(0.0) {
            notes
                .assumed(
                    None,
                    format!("links of no length are {SHORTEST_KM} km long"),
                )
                .about(title(link));
            link.length_km = Some(SHORTEST_KM);
        }
        if let Some(loss) = edge.loss {
            self.spread(loss, link);
        }
        Ok(())
    }

    fn km(&self, length: Amount, notes: &mut Notes) -> f64 {
        let unit_km = length.unit.unwrap_or_else(|| {
            let chosen = self.options.km_per_unit;
            let unit = chosen.map_or_else(|| "km".to_owned(), |km| format!("units of {km} km"));
            notes.assumed(
                Setting::KmPerUnit,
                format!("lengths that state no unit are in {unit}"),
            );
            chosen.unwrap_or(1.0)
        });
        rounded(length.value * unit_km, 12)
    }

    /// Makes a loss in dB the attenuation of the link's fibre.
    fn spread(&self, loss: Loss, link: &mut Link) {
        let fiber = &self.scenario.fiber;
        let length_km = link.total_km(fiber);
        let total_db = match loss {
            Loss::OfLink(db) => db,
            Loss::OfSpan(db) => {
                // A row that is one span keeps it whole, however long.
                if link.spans.is_none() && db / length_km >= LEAST_DB_KM {
                    link.spans = Some(Spans::Count(1));
                }
                db * link.span_count(fiber) as f64
            }
        };
        link.fiber.attenuation_db_km = Some(rounded(total_db / length_km, 6));
    }

    fn straight_km(&self, edge: &Edge) -> Option<f64> {
        let (from, to) = (self.positions[edge.ends[0]]?, self.positions[edge.ends[1]]?);
        match self.coordinates {
            Coordinates::Degrees => Some(great_circle_km(from, to)),
            Coordinates::Plane => {
                Some(libm::hypot(from[0] - to[0], from[1] - to[1]) * self.options.km_per_unit?)
            }
        }
    }

    fn estimate_km(&self, link: &Link, edge: &Edge, notes: &mut Notes) -> f64 {
        let Options {
            length_factor: factor,
            default_length_km,
            km_per_unit,
            ..
        } = *self.options;
        let ends = edge.ends.map(|end| &self.scenario.nodes[end]);
        let junctions = || {
            ends.iter()
                .filter(|node| node.x.or(node.longitude).is_none())
        };
        // A node that hangs from one site is placed on it, which tells nothing.
        let straight_km = self
            .straight_km(edge)
            .filter(|&km| km > SHORTEST_KM || junctions().next().is_none());
        let Some(straight_km) = straight_km else {
            if km_per_unit.is_none() && ends.iter().all(|node| node.x.is_some()) {
                notes.assumed(
                    Setting::KmPerUnit,
                    "the drawing has no scale, so it gives no lengths",
                );
            }
            let message = format!(
                "links with no length and no way to tell one are {default_length_km} km long"
            );
            notes
                .assumed(Setting::DefaultLengthKm, message)
                .about(title(link));
            return default_length_km;
        };
        for junction in junctions() {
            let message = "nodes without a position lie amid their neighbours, for the lengths of their links";
            notes.assumed(None, message).about(quote(&junction.name));
        }
        let line = match km_per_unit.filter(|_| self.coordinates == Coordinates::Plane) {
            Some(unit_km) => {
                notes.assumed(
                    Setting::KmPerUnit,
                    format!("a unit of the drawing is {unit_km} km"),
                );
                "straight line"
            }
            None => "great-circle distance of its ends",
        };
        notes.assumed(
            Setting::LengthFactor,
            format!("a link without a length is {factor} times the {line}"),
        );
        (straight_km * factor * 100.0).round() / 100.0
    }
}

/// Of a link's length, its count of spans and their length, two give the third.
fn heed_span_length(link: &mut Link, span_km: f64, notes: &mut Notes) {
    match (link.length_km, &link.spans) {
        (None, Some(Spans::Count(count))) => {
            link.length_km = Some(rounded(span_km * f64::from(*count), 12))
        }
        (None, _) => {
            notes.assumed(Setting::Columns, "a span's length is its whole link's, where the link has no count of spans and no length");
            link.length_km = Some(span_km);
        }
        (Some(length_km), None) => {
            let spans = length_km / span_km;
            let is_whole = (spans - spans.round()).abs() <= SPAN_ROUNDING * spans;
            let count = if is_whole {
                spans.round()
            } else {
                spans.ceil()
            };
            link.spans = Some(Spans::Count(count.max(1.0) as u32));
        }
        (Some(length_km), Some(Spans::Count(count))) => {
            if (span_km * f64::from(*count) - length_km).abs() > SPAN_MISMATCH * length_km {
                let message = "the spans do not add up to the link's length, which is taken in their place; check";
                notes.warn(Setting::Columns, message).about(title(link));
            }
        }
        (Some(_), Some(Spans::List(_))) => {}
    }
}

/// Why weights cannot be lengths, if they cannot.
fn are_no_lengths(scenario: &Scenario, edges: &[&Edge]) -> Option<&'static str> {
    let weights = || {
        edges
            .iter()
            .filter_map(|edge| Some((edge, edge.length.filter(|it| it.unit.is_none())?.value)))
    };
    let ratio = |(edge, weight): (&&Edge, f64)| {
        let [from, to] = edge.ends.map(|end| on_earth(&scenario.nodes[end]));
        Some(weight / great_circle_km(from?, to?))
    };
    let ratios: Vec<f64> = weights().filter_map(ratio).collect();
    if weights().next().is_some() && weights().all(|(_, weight)| weight == 1.0) {
        Some("all are 1")
    } else if 2 * ratios.iter().filter(|&&ratio| ratio < 0.5).count() > ratios.len() {
        Some("most are under half the distance between their ends")
    } else {
        None
    }
}

/// topohub measures SNDlib's drawings as if they were maps, which gives links of 18,000 km.
fn were_measured_as_degrees(graph: &Graph, edges: &[&Edge]) -> bool {
    let is_surely_drawn = graph.sites.len() > FEW_NODES
        || graph
            .sites
            .iter()
            .any(|site| site.position.is_some_and(is_off_earth));
    let is_great_circle =
        |edge: &&Edge| match (edge.ends.map(|end| graph.sites[end].position), edge.length) {
            ([Some(from), Some(to)], Some(length)) => {
                length.unit.is_none()
                    && (great_circle_km(from, to) - length.value).abs() <= 0.005 * length.value
            }
            _ => false,
        };
    is_surely_drawn && edges.iter().all(is_great_circle)
}
