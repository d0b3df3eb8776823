//! What a column or an attribute holds, as far as its whole name tells.

mod words;

pub(super) use words::{Word, of as words_of};

use super::Meaning;
use super::number::is_in_bytes;

/// What one heading says. Its neighbours and its values may yet overrule it.
#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub meaning: Option<Meaning>,
    /// Of two columns with one meaning, the lower rank is taken.
    pub rank: u8,
    words: Vec<Word>,
    /// It has brackets around something unknown, which may be a unit.
    has_strange_remark: bool,
    /// Its unit only resembles a known one, as `1000 km`, `TB/day` and `GB/s` do.
    has_false_unit: bool,
}

/// The rank of an end that could as well be a node's name or something else: `A`, `Start city`.
pub(super) const WEAK_END: u8 = 20;
/// The rank of a `weight`, which may be a length, a cost, traffic or just 1.
pub(super) const WEIGHT: u8 = 60;

impl Heading {
    pub fn new(text: &str) -> Self {
        let remark = text.split_once(['(', '[']).map(|(_, remark)| remark);
        let words = words_of(text);
        let is_unit = |word: &Word| {
            matches!(
                word,
                Word::LengthUnit(_) | Word::RateUnit(_) | Word::RatePrefix(_) | Word::LetterM
            )
        };
        let has_false_unit = words.iter().rposition(is_unit).is_some_and(|unit| {
            words[..unit].ends_with(&[Word::Multiple])
                || words[unit + 1..].starts_with(&[Word::Per, Word::Unknown])
        });
        let mut heading = Self {
            meaning: None,
            rank: 0,
            words,
            has_false_unit: has_false_unit || is_in_bytes(text),
            has_strange_remark: remark.is_some_and(|remark| {
                remark.contains(char::is_alphabetic) && words_of(remark).contains(&Word::Unknown)
            }),
        };
        if let Some((meaning, rank)) = heading.interpret() {
            heading.meaning = Some(meaning);
            heading.rank = rank + u8::from(heading.has(Word::Unknown));
        }
        heading
    }

    pub fn lacks_unit(&self) -> bool {
        self.km().or(self.gbps()).is_none() && !self.has_strange_unit()
    }

    pub fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    /// The words that may be its unit, the last first.
    fn units(&self) -> impl Iterator<Item = &Word> {
        self.words.iter().rev().filter(|_| !self.has_false_unit)
    }

    /// The km in the unit that it states, if it is taken for a length.
    pub fn km(&self) -> Option<f64> {
        self.units().find_map(|word| match word {
            Word::LengthUnit(km) => Some(*km),
            Word::LetterM => Some(1e-3),
            _ => None,
        })
    }

    /// The Gb/s in the unit that it states, if it is taken for a rate.
    pub fn gbps(&self) -> Option<f64> {
        self.units().find_map(|word| match word {
            Word::RateUnit(gbps) | Word::RatePrefix(gbps) => Some(*gbps),
            Word::LetterM => Some(1e-3),
            _ => None,
        })
    }

    /// It seems to state a unit, and not one of length or rate.
    pub fn has_strange_unit(&self) -> bool {
        self.has_strange_remark
            || self.has_false_unit
            || self.has_any(&[Word::ForeignUnit, Word::Spectrum, Word::Db])
    }

    /// It has one of `words`, and no other but those `beside` and fillers.
    pub fn is_only(&self, words: &[Word], beside: &[Word]) -> bool {
        let is_allowed = |word: &Word| {
            words.contains(word) || beside.contains(word) || [Word::Filler, Word::Of].contains(word)
        };
        self.has_any(words) && self.words.iter().all(is_allowed)
    }

    fn interpret(&self) -> Option<(Meaning, u8)> {
        if self.has(Word::Other) {
            return None;
        }
        if self.has(Word::Unit) && self.km().or(self.gbps()).is_none() {
            return Some((Meaning::Unit, 10));
        }
        if self.has_any(&[Word::Loss, Word::DbPerKm]) || self.is_only(&[Word::Coefficient], &[]) {
            return self.loss();
        }
        let readings = [
            Self::position,
            Self::length,
            Self::end,
            Self::count,
            Self::label,
            Self::rate,
        ];
        readings.into_iter().find_map(|reading| reading(self))
    }

    fn loss(&self) -> Option<(Meaning, u8)> {
        let meaning = if self.has_any(&[Word::DbPerKm, Word::Coefficient])
            || self.km().is_some()
            || self.has_false_unit
        {
            Meaning::Attenuation
        } else if self.has_any(&[Word::Most, Word::Rate, Word::Amplifier]) {
            // Such as the most that is allowed, or a rate of lost packets.
            return None;
        } else if self.has(Word::Span) {
            Meaning::SpanLoss
        } else {
            Meaning::Loss
        };
        Some((meaning, 10 - u8::from(self.has(Word::Total))))
    }

    fn position(&self) -> Option<(Meaning, u8)> {
        let axes = [
            (Word::Longitude, Meaning::Longitude),
            (Word::Latitude, Meaning::Latitude),
            (Word::X, Meaning::X),
            (Word::Y, Meaning::Y),
        ];
        let beside = |axis| match axis {
            Word::X | Word::Y => &[Word::Node, Word::LengthUnit(1.0), Word::LetterM][..],
            _ => &[Word::Node, Word::Unknown, Word::Number, Word::Multiple],
        };
        let found = axes
            .into_iter()
            .find(|&(axis, _)| self.is_only(&[axis], beside(axis)));
        found.map(|(_, meaning)| (meaning, 10))
    }

    fn length(&self) -> Option<(Meaning, u8)> {
        let is_unit = |word: &Word| matches!(word, Word::LengthUnit(_));
        let is_per_km = self
            .words
            .windows(2)
            .any(|pair| pair[0] == Word::Per && is_unit(&pair[1]));
        let has_unit = self.km().is_some();
        let rank = if self.has_any(&[Word::Length, Word::Long]) {
            10
        } else if self.has(Word::Distance) {
            12
        } else if self.words.iter().any(is_unit) && !is_per_km || self.has(Word::Span) && has_unit {
            // As in `km` and `Radius km`.
            if self.has(Word::Unknown) { 24 } else { 14 }
        } else if self.is_only(&[Word::Weight], &[]) {
            return Some((Meaning::Length, WEIGHT));
        } else {
            return None;
        };
        let rank = rank + if has_unit { 0 } else { 8 };
        match () {
            () if self.has_any(&[Word::Span, Word::Amplifier]) && !self.has(Word::Total) => {
                Some((Meaning::SpanLength, rank))
            }
            () if self.has(Word::Most) => None,
            () if self.has(Word::Straight) => Some((Meaning::Length, rank + 20)),
            () => Some((Meaning::Length, rank - 2 * u8::from(self.has(Word::Total)))),
        }
    }

    fn end(&self) -> Option<(Meaning, u8)> {
        use Word::*;
        // `Nó`, Portuguese for node, reads as `Number` without its accent.
        let beside = [Node, Name, Id, Number, Demand, Traffic, Route, Span, End];
        let is_letter = self.words.iter().filter(|&&word| word != Filler).count() == 1;
        let ends = [
            (Meaning::From, &[From][..], 10),
            (Meaning::To, &[To], 10),
            (
                Meaning::From,
                &[LetterA, FirstEnd],
                if is_letter { WEAK_END } else { 12 },
            ),
            (
                Meaning::To,
                &[SecondEnd],
                if is_letter { WEAK_END } else { 12 },
            ),
            (Meaning::From, &[Start], 14),
            (Meaning::To, &[End], 14),
        ];
        if self.words == [Of] {
            return Some((Meaning::From, 14));
        }
        // `Traffic 1` and `Traffic 2` are two rates.
        let is_numbered =
            self.has_any(&[Demand, Traffic, Route, Span]) && !self.has_any(&[From, To]);
        let with_unknown = [&beside[..], &[Unknown]].concat();
        let found = |beside: &[Word]| {
            ends.into_iter()
                .find(|(_, words, _)| self.is_only(words, beside))
        };
        let sure = found(&beside).map(|(meaning, _, rank)| (meaning, rank));
        let weak = || found(&with_unknown).map(|(meaning, _, rank)| (meaning, WEAK_END + rank));
        sure.or_else(weak).filter(|_| !is_numbered)
    }

    fn count(&self) -> Option<(Meaning, u8)> {
        use Word::*;
        // `Nombre` is a name in Spanish and a count in French.
        let counting = [Count, Number, Name, Total, Per, Demand];
        if self.is_only(&[Spans], &counting) || self.has(Span) && self.is_only(&[Count], &[Span]) {
            Some((Meaning::Spans, 10))
        } else if self.is_only(&[Count, Carriers], &[&counting[..], &[Carrier]].concat()) {
            Some((Meaning::Count, 10))
        } else {
            None
        }
    }

    fn label(&self) -> Option<(Meaning, u8)> {
        use Word::*;
        let labels = [
            (Meaning::OneWay, OneWay, &[Unknown][..], 10),
            (Meaning::BothWays, BothWays, &[Unknown], 10),
            (
                Meaning::Id,
                Id,
                &[Node, Demand, Traffic, Route, Carrier],
                10,
            ),
            (Meaning::Id, Number, &[Node, Demand, Traffic, Route], 12),
            (Meaning::Name, Name, &[Node, Demand, Traffic, Route], 10),
            (Meaning::Route, Route, &[], 10),
            (Meaning::Name, Node, &[], 12),
        ];
        let found = labels
            .into_iter()
            .find(|(_, word, beside, _)| self.is_only(&[*word], beside));
        found.map(|(meaning, _, _, rank)| (meaning, rank))
    }

    fn rate(&self) -> Option<(Meaning, u8)> {
        let has_unit = self.gbps().is_some();
        let rank = if self.has(Word::Capacity) {
            40
        } else if self.has(Word::Traffic) || self.has(Word::Demand) && has_unit {
            10
        } else if self.has(Word::Rate) {
            12
        } else if self
            .words
            .iter()
            .any(|word| matches!(word, Word::RateUnit(_)))
        {
            14
        } else if self.has(Word::Demand) && (self.has(Word::Value) || !self.has(Word::Unknown)) {
            16
        } else if self.is_only(&[Word::Value], &[Word::Total]) {
            30
        } else {
            return None;
        };
        let is_spectrum = self.has(Word::Spectrum) && !has_unit;
        (!is_spectrum).then_some((Meaning::Rate, rank + if has_unit { 0 } else { 6 }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_read_whole() {
        use Meaning::*;
        for (meaning, headings) in [
            (
                Some(From),
                "src_node|Node A|node1|A-end|De|Startknoten|Nœud source|Nó de origem|Nodo origen",
            ),
            (
                Some(To),
                "Destination ID|Node Z|END B|Zielknoten|Ville d'arrivée|Destinazione|Hasta",
            ),
            (
                Some(Length),
                "linkLengthInKm|LENGTHKM|Length/km|Streckenlänge|Distância (km)|Lunghezza [m]",
            ),
            (
                Some(Length),
                "Total span length|Route km|Computed Length (km)|Longueur de la liaison",
            ),
            (
                Some(SpanLength),
                "Span length (km)|span_km|km/span|Length per span|Amplifier spacing (km)|Distance between EDFAs|Section length",
            ),
            (
                Some(Spans),
                "Spans|# spans|No. of spans|nspans|Span count|Nombre de tronçons|Nº de vanos",
            ),
            (
                Some(Attenuation),
                "Attenuation (dB/km)|loss_db_km|Loss per km|lineic att|Dämpfung [dB/km]",
            ),
            (
                Some(Loss),
                "Attenuation (dB)|loss_db|Total loss|Pérdida (dB)|Attenuation at 1550 nm (dB)",
            ),
            (Some(SpanLoss), "Span loss (dB)|loss per span"),
            (
                Some(Rate),
                "Gb/s|demand_tbps|Débit (Gbit/s)|Datenrate|Tráfego|Gb/s per channel|Traffic 2",
            ),
            (
                Some(Count),
                "count|Qty|Number of channels|Anzahl|Lambda count|num_requests",
            ),
            (Some(Id), "Demand ID|route id|Demand no."),
            (Some(Unit), "unit|Rate unit|Einheit"),
            (
                None,
                "Cost per km|EUR/km|ps/nm/km|Connector loss (dB)|Symbol rate|bandwidth_ghz",
            ),
            (
                None,
                "Source latitude|Start date|Max length (km)|Owner|Demand class|London|Toledo",
            ),
        ] {
            for heading in headings.split('|') {
                assert_eq!(Heading::new(heading).meaning, meaning, "{heading}");
            }
        }
    }
}
