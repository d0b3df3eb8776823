//! Whether a matrix holds lengths or traffic, as far as it tells by itself.

use super::{Matrix, is_infinite};
use crate::import::heading::{Word, words_of};
use crate::import::number::Measure;
use crate::import::reading::Likeness;
use crate::import::table::hint::Hint;
use crate::import::table::{Cell, TITLE_ROWS};
use crate::math::max;

impl Matrix<'_> {
    /// How many of its first nodes are enough to judge it by, and each pair of those once.
    fn sampled_pairs(&self) -> (usize, impl Iterator<Item = (usize, usize)>) {
        let size = self.columns.len().min(self.body.len()).min(10 * TITLE_ROWS);
        (
            size,
            (0..size).flat_map(|row| (0..row).map(move |column| (row, column))),
        )
    }

    /// How much it looks like lengths, which are the same both ways and absent between most nodes.
    pub(super) fn likeness(&self) -> Likeness {
        let (size, pairs) = self.sampled_pairs();
        let text = |row, column| self.entry(row, column).map(|cell| &cell.text);
        let (mut halves, mut linked, mut unequal) = ([false; 2], 0, 0);
        for (row, column) in pairs {
            let (lower, upper) = (text(row, column), text(column, row));
            halves = [halves[0] || lower.is_some(), halves[1] || upper.is_some()];
            linked += usize::from(lower.or(upper).is_some());
            unequal += usize::from(lower != upper);
        }
        let is_symmetric = halves != [true; 2] || 5 * unequal <= linked;
        match () {
            () if !is_symmetric || !self.has_blank_diagonal() => Likeness::Faint,
            () if 2 * linked < size * (size - 1) => Likeness::Strong,
            () => Likeness::Fair,
        }
    }

    /// The end that the rows stand for, if the corner names both, as `from\to` and `to\from` do.
    pub(super) fn first_end(&self) -> Option<Word> {
        let mut ends = words_of(&self.corner()?.text);
        ends.retain(|word| ![Word::Per, Word::Node, Word::Filler].contains(word));
        match ends[..] {
            [first @ Word::From, Word::To] | [first @ Word::To, Word::From] => Some(first),
            _ => None,
        }
    }

    /// Whether the corner, or a line such as `rows: destinations`, says that traffic runs from column to row.
    pub(super) fn is_transposed(&self) -> bool {
        let says_so = |line: String| {
            let line = line.to_lowercase();
            let words = line.split(|c: char| !c.is_alphabetic());
            let words: Vec<&str> = words
                .filter(|word| !["", "is", "are", "the"].contains(word))
                .collect();
            words
                .windows(2)
                .any(|pair| ["row", "rows"].contains(&pair[0]) && pair[1].starts_with("dest"))
        };
        match self.first_end() {
            Some(first) => first == Word::To,
            None => self
                .table
                .lines_around(self.above)
                .take(TITLE_ROWS)
                .any(says_so),
        }
    }

    /// Whether its corner or its sheet is named for something that no scenario takes, such as latency.
    pub(super) fn is_named_for_other(&self) -> bool {
        let corner = self.corner().map(|corner| &corner.text);
        // COST 239 is a network.
        corner
            .into_iter()
            .chain(&self.table.sheet)
            .map(|name| words_of(name))
            .any(|words| words.contains(&Word::Other) && !words.contains(&Word::Multiple))
    }

    /// The greatest value, if every pair has one and it fills a quarter of them: it may stand for no link.
    pub(super) fn filler(&self) -> Option<f64> {
        let (size, pairs) = self.sampled_pairs();
        let value = |(row, column)| {
            let cell = self
                .entry(row, column)
                .or_else(|| self.entry(column, row))?;
            Some(cell.written()?.face_value())
        };
        let values: Vec<f64> = pairs.map(value).collect::<Option<_>>()?;
        let greatest = max(values.iter().copied());
        let count = values.iter().filter(|&&value| value == greatest).count();
        let others_could_join_all = values.len() - count + 1 >= size;
        (4 * count >= values.len() && count > 0 && others_could_join_all).then_some(greatest)
    }

    /// What the corner, the titles, the sheet's name or the values say that the matrix holds.
    pub(super) fn hint(&self) -> Hint {
        let cells = || {
            self.body
                .iter()
                .take(TITLE_ROWS)
                .flat_map(|row| row.cells.iter().skip(self.columns[0].0))
        };
        let units: Vec<String> = cells()
            .take(100)
            .filter_map(Cell::written)
            .map(|number| number.unit)
            .collect();
        let in_cells = |measure: Measure| {
            units
                .iter()
                .any(|unit| unit != "m" && measure.of(unit).is_some())
        };
        let corner = self.corner().map(|corner| corner.text.clone());
        let mut hint = Hint::of(
            corner
                .into_iter()
                .chain(self.table.lines_around(self.above)),
        );
        if in_cells(Measure::Rate) {
            hint.measure = Some(Measure::Rate);
        } else if in_cells(Measure::Length) || !hint.has_unit() && cells().any(is_infinite) {
            hint.measure = Some(Measure::Length);
        } else if self.is_numbered() && !hint.has_unit() && self.likeness() == Likeness::Strong {
            // A comment above a topology may well speak of traffic.
            hint.measure.take_if(|measure| *measure == Measure::Rate);
        }
        hint
    }
}
