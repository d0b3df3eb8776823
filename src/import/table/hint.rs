//! What the words around a table say that its numbers are.

use crate::error::short;
use crate::import::heading::{Word, words_of};
use crate::import::notes::Notes;
use crate::import::number::{Measure, Written, is_in_bytes};
use crate::import::{Decimal, Setting};

const MOST_LINES: usize = 200;
const MOST_TOKENS: usize = 100;
const SCALES: [(&str, f64); 3] = [("tens", 10.0), ("hundreds", 100.0), ("thousands", 1000.0)];
/// What a line speaks of, before it names their unit.
const AMOUNTS: [Word; 9] = [
    Word::Length,
    Word::Distance,
    Word::Weight,
    Word::Traffic,
    Word::Demand,
    Word::Carriers,
    Word::Rate,
    Word::Value,
    Word::Unit,
];

#[derive(Clone, Copy, Default)]
pub(super) struct Hint {
    pub measure: Option<Measure>,
    /// The km and the Gb/s in the units that they name.
    km: Option<f64>,
    gbps: Option<f64>,
    /// They name a unit that is neither, such as spans, slots or ms.
    has_foreign_unit: bool,
}

impl Hint {
    pub fn of(lines: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let (mut hint, mut all) = (Self::default(), Vec::new());
        for line in lines.take(MOST_LINES) {
            let words = scaled_words(line.as_ref());
            for index in 0..words.len() {
                hint.heed(&words[..index], words[index], &words[index + 1..]);
            }
            all.extend(words);
        }
        let says = |wanted: &[Word]| all.iter().any(|word| wanted.contains(word));
        hint.measure = match (hint.km, hint.gbps) {
            (Some(_), Some(_)) => None,
            (Some(_), None) => Some(Measure::Length),
            (None, Some(_)) => Some(Measure::Rate),
            _ if says(&[Word::Traffic, Word::Demand, Word::Carriers]) => Some(Measure::Rate),
            _ => says(&[Word::Length, Word::Distance]).then_some(Measure::Length),
        };
        hint
    }

    /// Takes `word` for the table's unit, if it is one and its line states it as that.
    fn heed(&mut self, before: &[Word], word: Word, after: &[Word]) {
        let is_plain = |word: &Word| [Word::Filler, Word::Of, Word::Number].contains(word);
        let last_telling = before.iter().rfind(|word| !is_plain(word));
        // Not as in "last mile", "converted from miles" or "12000 route miles".
        let is_stated = match last_telling {
            None => after.iter().all(|word| *word != Word::Unknown) || before.len() > 1,
            Some(Word::From | Word::Per) => false,
            Some(Word::Multiple) => before.last() == Some(&Word::Filler),
            Some(_) => {
                before.last() == Some(&Word::Filler)
                    || before.iter().any(|word| AMOUNTS.contains(word))
            }
        };
        if last_telling == Some(&Word::To) {
            // As in "miles, converted to km".
            match word {
                Word::LengthUnit(km) if self.km.is_some() => self.km = Some(km),
                Word::RateUnit(gbps) if self.gbps.is_some() => self.gbps = Some(gbps),
                _ => {}
            }
        }
        match word {
            // The usual units change no number, so any mention tells what the table is about.
            Word::LengthUnit(km) if is_stated || km == 1.0 => self.km = self.km.or(Some(km)),
            Word::RateUnit(gbps) if is_stated || gbps == 1.0 => {
                self.gbps = self.gbps.or(Some(gbps))
            }
            // A lone m also stands for the number of links.
            Word::LetterM
                if matches!(
                    last_telling,
                    Some(Word::Length | Word::Distance | Word::Unit)
                ) =>
            {
                self.km = self.km.or(Some(1e-3));
            }
            Word::Spans | Word::Spectrum | Word::ForeignUnit | Word::Db => {
                // As in "number of 80 km spans".
                let is_counted = before.ends_with(&[Word::Number, Word::Filler, Word::Multiple]);
                self.has_foreign_unit |= is_stated || is_counted;
            }
            _ => {}
        }
    }

    /// The km or Gb/s in the unit that they name for `measure`.
    pub fn unit(&self, measure: Measure) -> Option<f64> {
        match measure {
            Measure::Length => self.km,
            Measure::Rate => self.gbps,
        }
    }

    pub fn has_unit(&self) -> bool {
        self.km.or(self.gbps).is_some()
    }

    /// The numbers are said to be in a unit of neither length nor rate.
    pub fn is_foreign(&self) -> bool {
        self.has_foreign_unit && !self.has_unit()
    }

    /// Like [`Self::unit`], and tells of one that changes the numbers.
    pub fn noted_unit(&self, measure: Measure, table: &str, notes: &mut Notes) -> Option<f64> {
        let unit = self.unit(measure)?;
        let (setting, amounts, base) = match measure {
            Measure::Length => (Setting::KmPerUnit, "lengths are", "km"),
            Measure::Rate => (Setting::GbpsPerUnit, "traffic is", "Gb/s"),
        };
        if unit != 1.0 {
            let size = format!("in units of {} {base}", short(unit));
            notes.assumed(
                setting,
                format!("in {table}, {amounts} {size}, by the words above the table"),
            );
        }
        Some(unit)
    }
}

/// The words of `line`, in which a scale such as `× 100 km` is one unit. Any other number takes its
/// unit with it: that in "100 Gb/s a channel" is not the table's.
fn scaled_words(line: &str) -> Vec<Word> {
    let spaced = line
        .replace(['(', '['], " in ")
        .replace([')', ']'], " ")
        .replace('×', " x ");
    let mut tokens = spaced.split_whitespace().take(MOST_TOKENS).peekable();
    let (mut words, mut last) = (Vec::new(), "");
    while let Some(token) = tokens.next() {
        let digits = token
            .strip_prefix('x')
            .filter(|rest| rest.starts_with(char::is_numeric));
        let spelt = SCALES
            .iter()
            .find(|(word, _)| token.eq_ignore_ascii_case(word));
        let spelt = spelt.filter(|_| tokens.next_if_eq(&"of").is_some());
        let number = spelt.map(|&(_, scale)| Written::plain(scale));
        if let Some(number) = number.or_else(|| Written::parse(digits.unwrap_or(token))) {
            let is_scale = spelt.is_some()
                || digits.is_some()
                || last == "x"
                || words.ends_with(&[Word::Unit, Word::Filler])
                || words.ends_with(&[Word::Unit, Word::Of]);
            let unit = match number.unit.as_str() {
                "" => tokens
                    .next_if(|next| *next != "in")
                    .map(words_of)
                    .unwrap_or_default(),
                unit => words_of(unit),
            };
            let scale = number
                .value(Some(Decimal::Point))
                .filter(|&scale| is_scale && scale > 0.0);
            match (scale, unit.first()) {
                (Some(scale), Some(Word::LengthUnit(km))) => {
                    words.extend([Word::Unit, Word::LengthUnit(scale * km)]);
                }
                (Some(scale), Some(Word::RateUnit(gbps) | Word::RatePrefix(gbps))) => {
                    words.extend([Word::Unit, Word::RateUnit(scale * gbps)]);
                }
                _ => words.push(Word::Multiple),
            }
        } else if is_in_bytes(token) {
            words.push(Word::ForeignUnit);
        } else if token.trim_matches(|c: char| !c.is_alphabetic()) != "MI" {
            // That is Michigan, a node of NSFNET.
            words.extend(words_of(token));
        }
        last = token;
    }
    words
}
