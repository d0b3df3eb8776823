//! What the words around a table say that its numbers are.

use crate::import::heading::{Word, words_of};
use crate::import::number::{Measure, Written};

#[derive(Clone, Copy, Default)]
pub(super) struct Hint {
    pub measure: Option<Measure>,
    /// The km or Gb/s in the unit that they name.
    pub unit: Option<f64>,
}

impl Hint {
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        const MOST_WORDS: usize = 1000;
        let (mut words, mut follows_number) = (Vec::new(), false);
        for text in texts.flat_map(str::split_whitespace).take(MOST_WORDS) {
            // The unit in "100 Gb/s a channel" is that number's, and not the table's.
            let is_number = Written::parse(text).is_some();
            if !is_number && (!follows_number || text.starts_with(['(', '['])) {
                words.extend(words_of(text));
            }
            follows_number = is_number;
        }
        let gbps = words.iter().find_map(|word| match word {
            Word::RateUnit(gbps) => Some(*gbps),
            _ => None,
        });
        let km = words.iter().find_map(|word| match word {
            Word::LengthUnit(km) => Some(*km),
            _ => None,
        });
        let says = |wanted: &[Word]| words.iter().any(|word| wanted.contains(word));
        // A lone m also stands for the number of links.
        let in_metres = words.windows(3).any(|run| {
            let is_length = |word| [Word::Length, Word::Distance].contains(word);
            is_length(&run[0]) && run[1..] == [Word::Filler, Word::LetterM]
        }) || words
            .windows(2)
            .any(|run| matches!(run, [Word::Length | Word::Distance, Word::LetterM]));
        let km = km.or(in_metres.then_some(1e-3));
        let (measure, unit) = match (km, gbps) {
            (Some(_), Some(_)) => (None, None),
            (Some(_), None) => (Some(Measure::Length), km),
            (None, Some(_)) => (Some(Measure::Rate), gbps),
            _ if says(&[Word::Traffic, Word::Demand, Word::Carriers]) => {
                (Some(Measure::Rate), None)
            }
            _ if says(&[Word::Length, Word::Distance]) => (Some(Measure::Length), None),
            _ => (None, None),
        };
        Self { measure, unit }
    }
}
