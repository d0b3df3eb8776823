//! Matrices of traffic or of lengths, from each row's node to each column's.

use std::collections::HashSet;

use super::lists::Named;
use super::{Cell, Header, Row, Table};
use crate::error::{Error, quote};
use crate::import::Options;
use crate::import::notes::Notes;
use crate::import::number::{Amount, Measure};
use crate::import::parts::{Edge, Flow, Flows, Part, check_name};
use crate::import::text::squash;

pub(super) struct Matrix {
    /// The index of the row of column labels.
    top: usize,
    /// The column of row labels.
    left: usize,
    /// The top row has no corner cell, so each label stands one column left of its values.
    is_shifted: bool,
}

impl Matrix {
    /// The matrix under row `top`, if its rows are labelled with that row's names.
    pub fn square(table: &Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let labels: HashSet<String> = matrix
            .columns(table)
            .map(|(_, label)| label.text.to_lowercase())
            .collect();
        let is_known = |row: &&Row| labels.contains(&row.cell(matrix.left).text.to_lowercase());
        let body = matrix.body(table);
        // One misspelt label is for the error to name, and no reason to miss the matrix.
        let known = body.iter().take(super::TITLE_ROWS).filter(is_known).count();
        let corner_is_number =
            !matrix.is_shifted && table.rows[top].cell(matrix.left).written().is_some();
        (labels.len() >= 2 && 2 * known >= body.len().min(super::TITLE_ROWS) && !corner_is_number)
            .then_some(matrix)
    }

    /// The matrix under row `top`, if that row's corner is empty or says `from\to`.
    pub fn oblong(table: &Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let corner = squash(&table.rows[top].cell(matrix.left).text);
        ["", "fromto", "srcdst", "sourcedestination", "sourcetarget"]
            .contains(&corner.as_str())
            .then_some(matrix)
    }

    fn under(table: &Table, top: usize) -> Option<Self> {
        let (labels, first) = (&table.rows[top], table.rows.get(top + 1)?);
        let (left, first_label) = first.filled().next()?;
        let is_shifted = labels.cell(left).text == first_label.text
            && first.cells.len() == labels.cells.len() + 1;
        // A column of remarks, or a word on the diagonal, may be among the values.
        let values = &first.cells[left + 1..];
        let words = values
            .iter()
            .filter(|cell| !is_blank(cell) && cell.written().is_none())
            .count();
        let has_values = 3 * words <= values.len() && (words == 0 || Header::of(labels).is_none());
        let matrix = Self {
            top,
            left,
            is_shifted,
        };
        (has_values && matrix.columns(table).next().is_some()).then_some(matrix)
    }

    fn columns<'a>(&self, table: &'a Table) -> impl Iterator<Item = (usize, &'a Cell)> {
        let labels = table.rows[self.top]
            .filled()
            .map(|(index, label)| (index + usize::from(self.is_shifted), label));
        labels.filter(|(index, _)| *index > self.left)
    }

    fn body<'a>(&self, table: &'a Table) -> &'a [Row] {
        &table.rows[self.top + 1..]
    }

    pub fn read(&self, table: &Table, options: &Options, notes: &mut Notes) -> Result<Part, Error> {
        let kind = self.kind(table);
        let (mut named, mut flows) = (Named::default(), Flows::default());
        self.each_value(table, kind, options, notes, |notes, place, ends, amount| {
            if kind.0 == Measure::Rate {
                flows.add(Flow::new(place.to_owned(), ends.map(str::to_owned), amount));
                return Ok(());
            }
            let ends = named.ends(place, ends, notes)?;
            named.graph.add_edge(Edge {
                length: Some(amount),
                ..Edge::new(place.to_owned(), ends)
            })
        })?;
        if kind.0 == Measure::Rate {
            notes.assumed(
                None,
                "the matrix holds traffic, from the node of each row to the node of each column",
            );
            return Ok(Part::Flows(flows));
        }
        let row_labels = self.body(table).iter().map(|row| row.cell(self.left));
        for label in self
            .columns(table)
            .map(|(_, label)| label)
            .chain(row_labels)
            .filter(|label| !label.is_total())
        {
            named.site(&table.place(&table.rows[self.top]), &label.text, notes)?;
        }
        Ok(Part::Graph(named.graph))
    }

    /// What the corner, the titles, the sheet's name or the first values say that the matrix holds.
    fn kind(&self, table: &Table) -> (Measure, Option<f64>) {
        let corner = (!self.is_shifted).then(|| table.rows[self.top].cell(self.left));
        let titles = corner
            .into_iter()
            .chain(table.rows[..self.top].iter().flat_map(|row| &row.cells));
        let texts = titles
            .map(|cell| cell.text.as_str())
            .chain(table.sheet.as_deref());
        let words = texts
            .flat_map(|text| text.split([' ', '(', '[', '_', ',']))
            .map(squash);
        let cell_units = self.body(table)[0]
            .cells
            .iter()
            .skip(self.left + 1)
            .filter_map(|cell| cell.written());
        let cell_units = cell_units
            .map(|written| written.unit)
            .filter(|unit| unit == "km");
        let words: Vec<String> = words.chain(cell_units).take(1000).collect();

        let unit = |measure: Measure, shortest| {
            words
                .iter()
                .filter(|word| word.len() >= shortest)
                .find_map(|word| measure.of(word))
        };
        let says = |stems: [&str; 2]| {
            words
                .iter()
                .any(|word| stems.iter().any(|stem| word.starts_with(stem)))
        };
        let is_traffic = unit(Measure::Rate, 3).is_some() || says(["traffic", "demand"]);
        if !is_traffic && (unit(Measure::Length, 2).is_some() || says(["distance", "length"])) {
            (Measure::Length, unit(Measure::Length, 1))
        } else {
            (Measure::Rate, unit(Measure::Rate, 3))
        }
    }

    /// Calls `visit` with each value other than 0, its place and its ends.
    fn each_value(
        &self,
        table: &Table,
        kind: (Measure, Option<f64>),
        options: &Options,
        notes: &mut Notes,
        mut visit: impl FnMut(&mut Notes, &str, [&str; 2], Amount) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let top_place = table.place(&table.rows[self.top]);
        let mut labels = Vec::new();
        let mut seen = HashSet::new();
        let row_labels: HashSet<&String> = self
            .body(table)
            .iter()
            .map(|row| &row.cell(self.left).text)
            .collect();
        for (column, label) in self.columns(table) {
            check_name(&label.text, &top_place)?;
            if !seen.insert(&label.text) {
                return Err(Error::new(
                    top_place,
                    format!("two columns are for {}; keep one", quote(&label.text)),
                ));
            }
            labels.resize(column, None);
            let first = self.body(table)[0].cell(column);
            let is_remarks =
                !row_labels.contains(&label.text) && !is_blank(first) && first.written().is_none();
            labels.push(Some((label.text.as_str(), label.is_total() || is_remarks)));
        }
        for row in self.body(table) {
            let (place, from) = (table.place(row), row.cell(self.left));
            check_name(&from.text, &place)?;
            if from.is_empty() {
                return Err(table.refuse(row, self.left, "a node's name, or remove the row"));
            }
            let is_total_row = from.is_total();
            for (column, cell) in row
                .filled()
                .filter(|&(column, cell)| column > self.left && !is_blank(cell))
            {
                let Some(&Some((to, is_aside))) = labels.get(column) else {
                    let message = format!(
                        "{} is in no node's column; label the column",
                        quote(&cell.text)
                    );
                    return Err(Error::new(place, message));
                };
                if from.text == to && cell.written().is_none() {
                    continue;
                }
                if is_total_row || is_aside {
                    let label = if is_total_row { &from.text } else { to };
                    notes
                        .ignored("rows and columns of the matrix")
                        .about(quote(label));
                } else if let Some(amount) = table
                    .amount(row, column, kind, options)?
                    .filter(|it| it.value != 0.0)
                {
                    visit(notes, &place, [&from.text, to], amount)?;
                }
            }
        }
        Ok(())
    }
}

/// How people mark the diagonal, and pairs without a value.
fn is_blank(cell: &Cell) -> bool {
    ["", "-", "--", "–", "—", "x", "X", "×", "*", "/", "\\", "."].contains(&cell.text.as_str())
}
