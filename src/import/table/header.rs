//! The row that heads a list.

use super::Row;
use crate::import::Meaning;
use crate::import::heading::{Heading, WEAK_END, Word};
use crate::import::number::Measure;
use crate::import::text::squash;

pub(super) const MOST_COLUMNS: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct Header {
    /// Each column's name, which is empty where it has none.
    pub names: Vec<String>,
    pub headings: Vec<Heading>,
    /// The ends were told from the values, and not from these names.
    pub is_guessed: bool,
}

impl Header {
    /// The header that `row` is, if it names both ends of links or demands, or nodes and their positions.
    pub fn of(row: &Row) -> Option<Self> {
        // Years and line rates head columns too, as in `2030` and `100G`.
        let is_value = |cell: &super::Cell| {
            cell.written()
                .is_some_and(|number| match number.value(None) {
                    Some(1990.0..=2100.0) if number.unit.is_empty() => false,
                    _ => number.unit.is_empty() || Measure::Length.of(&number.unit).is_some(),
                })
        };
        if row.cells.len() > MOST_COLUMNS || row.cells.iter().any(is_value) {
            return None;
        }
        let header = Self::new(row.cells.iter().map(|cell| cell.text.clone()).collect());
        let has_numbers = row.cells.iter().any(|cell| cell.written().is_some());
        let is_list = match [Meaning::From, Meaning::To].map(|end| header.rank(end)) {
            [Some(from), Some(to)] => {
                from.min(to) < WEAK_END || header.has_amounts() && !has_numbers
            }
            _ => false,
        };
        (is_list || header.is_of_places()).then_some(header)
    }

    pub fn new(names: Vec<String>) -> Self {
        let mut header = Self {
            headings: names.iter().map(|name| Heading::new(name)).collect(),
            names,
            is_guessed: false,
        };
        header.heed_neighbours();
        header
    }

    /// Settles the words whose meaning depends on the language, which the other headings betray.
    fn heed_neighbours(&mut self) {
        let has_from = self.rank(Meaning::From).is_some_and(|rank| rank < WEAK_END);
        let lacks_to = has_from && self.rank(Meaning::To).is_none();
        let lacks_longitude =
            self.rank(Meaning::Latitude).is_some() && self.rank(Meaning::Longitude).is_none();
        for heading in &mut self.headings {
            if lacks_to && heading.has(Word::LetterA) && heading.rank == WEAK_END {
                heading.meaning = Some(Meaning::To);
            } else if lacks_longitude && heading.has(Word::Long) && heading.km().is_none() {
                heading.meaning = Some(Meaning::Longitude);
            }
        }
    }

    fn rank(&self, meaning: Meaning) -> Option<u8> {
        let headings = self.headings.iter();
        let meant = headings.filter(|heading| heading.meaning == Some(meaning));
        meant.map(|heading| heading.rank).min()
    }

    fn has(&self, meaning: Meaning) -> bool {
        self.rank(meaning).is_some()
    }

    pub fn has_amounts(&self) -> bool {
        let amounts = [
            Meaning::Length,
            Meaning::SpanLength,
            Meaning::Spans,
            Meaning::Rate,
        ];
        amounts.into_iter().any(|meaning| self.has(meaning))
    }

    pub fn is_of_places(&self) -> bool {
        use Meaning::*;
        let has_both = |first, second| self.has(first) && self.has(second);
        (has_both(Longitude, Latitude) || has_both(X, Y))
            && (self.has(Name) || self.has(Id))
            && !has_both(From, To)
    }

    /// Joins `row` to the headings if it is a row of units under them, and tells whether it is.
    pub fn take_units(&mut self, row: &Row) -> bool {
        let is_key = |heading: &Heading| {
            matches!(
                heading.meaning,
                Some(Meaning::From | Meaning::To | Meaning::Name)
            )
        };
        let columns = || self.headings.iter().enumerate();
        let lacks_keys = columns()
            .filter(|(_, heading)| is_key(heading))
            .all(|(index, _)| squash(&row.cell(index).text).is_empty());
        let has_unit = columns().any(|(index, heading)| {
            let unit = squash(&row.cell(index).text);
            match heading.meaning {
                Some(Meaning::Length | Meaning::SpanLength) => Measure::Length.of(&unit).is_some(),
                Some(Meaning::Rate) => Measure::Rate.of(&unit).is_some(),
                _ => false,
            }
        });
        let has_numbers = row.cells.iter().any(|cell| cell.written().is_some());
        let is_units = (lacks_keys || has_unit) && !has_numbers && !self.is_guessed;
        for (index, unit) in row.filled().filter(|_| is_units) {
            let Some(heading) = self.headings.get_mut(index) else {
                break;
            };
            let is_place = matches!(
                heading.meaning,
                Some(Meaning::Longitude | Meaning::X | Meaning::Y)
            );
            if !is_key(heading) && !is_place {
                *heading = Heading::new(&format!("{} ({})", self.names[index], unit.text));
            }
        }
        is_units
    }
}

/// The km in the unit that a column's name states.
pub(in crate::import) fn stated_km(name: &str) -> Option<f64> {
    Heading::new(name).km()
}
