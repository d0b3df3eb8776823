//! Whether a matrix holds lengths or traffic, as far as it tells by itself.

use super::{Matrix, is_infinite};
use crate::import::number::Measure;
use crate::import::reading::Likeness;
use crate::import::table::hint::Hint;
use crate::import::table::{Cell, TITLE_ROWS};

impl Matrix<'_> {
    /// How much it looks like lengths, which are the same both ways and absent between most nodes.
    pub(super) fn likeness(&self) -> Likeness {
        let size = self.columns.len().min(self.body.len()).min(10 * TITLE_ROWS);
        let pairs = (0..size).flat_map(|row| (0..row).map(move |column| (row, column)));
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
        let corner = self.corner().map(|corner| corner.text.as_str());
        let mut hint = Hint::of(
            corner
                .into_iter()
                .chain(self.table.words_around(self.above)),
        );
        if in_cells(Measure::Rate) {
            hint.measure = Some(Measure::Rate);
        } else if in_cells(Measure::Length) || hint.unit.is_none() && cells().any(is_infinite) {
            hint.measure = Some(Measure::Length);
        } else if self.is_numbered() && hint.unit.is_none() && self.likeness() == Likeness::Strong {
            // A comment above a topology may well speak of traffic.
            hint.measure.take_if(|measure| *measure == Measure::Rate);
        }
        hint
    }
}
