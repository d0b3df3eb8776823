//! Matrices of traffic or of lengths, from each row's node to each column's.

use std::collections::HashSet;

use super::hint::Hint;
use super::lists::Named;
use super::{Cell, Header, Row, TITLE_ROWS, Table, bare};
use crate::error::{Error, quote};
use crate::import::notes::{Notes, counted};
use crate::import::number::{Amount, Measure};
use crate::import::parts::{Edge, Flow, Flows, Part, Stray, check_name};
use crate::import::reading::{Column, Likeness, Reading, Verdict};
use crate::import::text::squash;
use crate::import::{Meaning, Options, Setting};
use crate::limits;

/// What [`Options::columns`] calls the values of a matrix.
const KEY: &str = "matrix";
/// A square of numbers this large is a matrix whatever its diagonal holds, and no list.
const SURELY_SQUARE: usize = 5;

pub(super) struct Matrix<'a> {
    table: &'a Table,
    /// The rows above the matrix and its labels.
    above: &'a [Row],
    /// The row of the columns' labels.
    top: Option<&'a Row>,
    /// The column of the rows' labels.
    left: Option<usize>,
    /// Each column of values, with its node.
    columns: Vec<(usize, String)>,
    body: &'a [Row],
}

impl<'a> Matrix<'a> {
    /// The matrix under row `top`, if its rows are labelled with that row's names.
    pub fn square(table: &'a Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let labels: HashSet<String> = matrix
            .columns
            .iter()
            .map(|(_, label)| label.to_lowercase())
            .collect();
        let first_rows = matrix.rows().take(TITLE_ROWS);
        // One misspelt label is for the error to name, and no reason to miss the matrix.
        let known = first_rows
            .filter(|(_, label)| labels.contains(&label.to_lowercase()))
            .count();
        let is_square = labels.len() >= 2 && 2 * known >= matrix.body.len().min(TITLE_ROWS);
        // A corner of 0 is how programs that know only numbers leave it empty.
        let is_corner = |corner: &Cell| {
            let is_mirrored = || {
                matrix
                    .rows()
                    .map(|(_, label)| label)
                    .eq(matrix.columns.iter().map(|(_, label)| label))
            };
            corner.written().is_none() || corner.whole() == Some(0) && is_mirrored()
        };
        (is_square && matrix.corner().is_none_or(is_corner)).then_some(matrix)
    }

    /// The matrix under row `top`, if that row's corner is empty or says `from\to`.
    pub fn oblong(table: &'a Table, top: usize) -> Option<Self> {
        let matrix = Self::under(table, top)?;
        let corners = ["", "fromto", "srcdst", "sourcedestination", "sourcetarget"];
        corners
            .contains(&squash(&matrix.corner()?.text).as_str())
            .then_some(matrix)
    }

    fn under(table: &'a Table, top: usize) -> Option<Self> {
        let (labels, first) = (&table.rows[top], table.rows.get(top + 1)?);
        let (left, first_label) = first.filled().next()?;
        // Without a corner cell, each label stands one column left of its values.
        let is_shifted = labels.cell(left).text == first_label.text
            && first.cells.len() == labels.cells.len() + 1;
        // A column of remarks, or a word on the diagonal, may be among the values.
        let values = &first.cells[left + 1..];
        let words = values.iter().filter(|cell| !is_value(cell)).count();
        let has_values = 3 * words <= values.len() && (words == 0 || Header::of(labels).is_none());
        let columns = labels
            .filled()
            .map(|(index, label)| (index + usize::from(is_shifted), label.text.clone()));
        let matrix = Self {
            table,
            above: &table.rows[..top],
            top: Some(labels),
            left: Some(left),
            columns: columns
                .filter(|(index, _)| has_values && *index > left)
                .collect(),
            body: &table.rows[top + 1..],
        };
        (!matrix.columns.is_empty()).then_some(matrix)
    }

    /// The square of numbers that ends the table, with labels at its top, at its `left` or nowhere.
    pub fn bare(table: &'a Table, left: Option<usize>) -> Option<Self> {
        let first_value = left.map_or(0, |left| left + 1);
        let is_values = |row: &&Row| row.cells.iter().skip(first_value).all(is_value);
        let width = table
            .rows
            .iter()
            .rev()
            .take_while(is_values)
            .map(|row| row.cells.len())
            .max()?;
        let size = width.checked_sub(first_value).filter(|&size| size >= 2)?;
        let (mut above, body) = table.rows.split_at(table.rows.len().checked_sub(size)?);
        let is_labels = |row: &&Row| {
            let is_names = row.has_no_numbers() && (!table.is_spaced || size > 4);
            left.is_none()
                && row.cells.len() == size
                && Header::of(row).is_none()
                && (is_names
                    || super::counts_rows(row.cells.iter())
                    || row
                        .cells
                        .iter()
                        .all(|cell| cell.text.len() == 1 && !is_value(cell)))
        };
        let top = above.last().filter(is_labels);
        above = &above[..above.len() - usize::from(top.is_some())];
        let label = |index: usize| match (top, left) {
            (Some(top), _) => top.cell(index).text.clone(),
            (_, Some(left)) => body[index].cell(left).text.clone(),
            _ => index.to_string(),
        };
        let columns = (0..size)
            .map(|index| (first_value + index, label(index)))
            .collect();
        let matrix = Self {
            table,
            above,
            top,
            left,
            columns,
            body,
        };

        let is_data = |row: &Row| row.cells.len() >= width && is_values(&row);
        let is_full = body.iter().all(|row| row.filled().count() == width);
        // Nodes may be labelled with numbers, which then look like one more row and column.
        let (corner, next) = (body[0].cell(first_value), body[1].cell(first_value + 1));
        let is_labelled = (1..size)
            .all(|index| body[0].cell(index).text == body[index].cell(0).text)
            && (corner.is_empty() != next.is_empty()
                || size > 3 && super::counts_rows(body[0].cells.iter().skip(1)));
        let is_matrix = above.len() < TITLE_ROWS
            && !above
                .iter()
                .any(|row| is_data(row) || Header::of(row).is_some())
            && body.iter().all(|row| is_values(&row))
            && left.is_none_or(|left| body.iter().all(|row| !is_value(row.cell(left))))
            && (matrix.has_blank_diagonal() || is_full && size >= SURELY_SQUARE);
        (is_matrix && !is_labelled).then_some(matrix)
    }

    fn is_numbered(&self) -> bool {
        self.top.is_none() && self.left.is_none()
    }

    fn corner(&self) -> Option<&'a Cell> {
        let (top, left) = (self.top?, self.left?);
        let is_shifted = self
            .columns
            .first()
            .is_some_and(|(index, label)| top.cell(*index).text != *label);
        (!is_shifted).then(|| top.cell(left))
    }

    /// Each row with its node.
    fn rows(&self) -> impl Iterator<Item = (&'a Row, &str)> {
        self.body
            .iter()
            .enumerate()
            .map(|(index, row)| match self.left {
                Some(left) => (row, row.cell(left).text.as_str()),
                None => (row, self.columns[index].1.as_str()),
            })
    }

    /// The cell of the row and the column with these indices, if it holds a value other than 0.
    fn entry(&self, row: usize, column: usize) -> Option<&'a Cell> {
        let cell = self.body.get(row)?.cell(self.columns.get(column)?.0);
        let is_zero = || {
            cell.written()
                .is_some_and(|number| number.face_value() == 0.0)
        };
        (!is_blank(cell) && !is_no_link(cell) && !is_zero()).then_some(cell)
    }

    fn has_blank_diagonal(&self) -> bool {
        (0..self.columns.len()).all(|index| self.entry(index, index).is_none())
    }

    /// How much it looks like lengths, which are the same both ways and absent between most nodes.
    fn likeness(&self) -> Likeness {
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
    fn hint(&self) -> Hint {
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

    /// The matrix as a network or as traffic. None if that has to wait for the other files.
    /// On a sheet `among_others`, it may be about something else altogether.
    pub fn read(&self, among_others: bool, reading: &mut Reading) -> Result<Option<Part>, Error> {
        if self.columns.len() > 2 * limits::NODES {
            return Err(Error::over_limit(
                self.table.whole(),
                limits::NODES,
                "nodes",
            ));
        }
        let (hint, name) = (self.hint(), self.table.name(reading));
        let choice = reading.choice(self.table.sheet.as_deref(), &[(KEY, true)]);
        let stated = choice.or(hint.measure.map(|measure| match measure {
            Measure::Length => Meaning::Length,
            Measure::Rate => Meaning::Rate,
        }));
        let could_be_lengths = || {
            self.has_blank_diagonal() && (self.is_numbered() || self.likeness() > Likeness::Faint)
        };
        let meaning = match stated {
            None if could_be_lengths() => {
                match reading.decide(self.likeness(), !self.is_numbered()) {
                    None => return Ok(None),
                    Some(Verdict::Links) => Some(Meaning::Length),
                    Some(Verdict::Traffic) => Some(Meaning::Rate),
                    Some(Verdict::Ask) => None,
                }
            }
            stated => stated.or(Some(Meaning::Rate)),
        };
        let key = format!("{name}:{KEY}");
        reading.columns.push(Column {
            table: name.clone(),
            label: "Matrix".to_owned(),
            examples: format!("{} × {}", self.body.len(), self.columns.len()),
            key: key.clone(),
            is_matrix: true,
            meaning,
        });
        let unit = |measure| hint.unit.filter(|_| hint.measure == Some(measure));
        match meaning {
            Some(Meaning::Length) => {
                if stated.is_none() {
                    let message = format!(
                        "the matrix in {name} holds lengths and not traffic, as nothing else holds a network"
                    );
                    reading.notes.assumed(Setting::Columns, message);
                }
                self.network(unit(Measure::Length), reading).map(Some)
            }
            Some(Meaning::Rate) => self
                .traffic(
                    unit(Measure::Rate),
                    among_others && stated.is_none(),
                    reading,
                )
                .map(Some),
            Some(Meaning::Ignore) => {
                reading.notes.ignored("matrices").about(name);
                Ok(None)
            }
            _ => {
                let [length, rate] =
                    ["length", "rate"].map(|meaning| quote(&format!("{key}={meaning}")));
                let message =
                    format!("the matrix could hold lengths or traffic; choose {length} or {rate}");
                Err(Setting::Columns.error(self.table.whole(), message))
            }
        }
    }

    fn network(&self, unit: Option<f64>, reading: &mut Reading) -> Result<Part, Error> {
        let (mut named, notes) = (Named::default(), &mut reading.notes);
        let labels = self.columns.iter().map(|(_, label)| label.as_str());
        let labels = labels.chain(self.rows().map(|(_, label)| label));
        for label in labels.filter(|label| !label.is_empty() && !Cell::new(label).is_total()) {
            if !self.is_remarks(label) {
                named.site(
                    &self.table.place(self.top.unwrap_or(&self.body[0])),
                    label,
                    notes,
                )?;
            }
        }
        self.each_value(
            (Measure::Length, unit),
            reading.options,
            notes,
            |notes, place, ends, length| {
                let ends = named.ends(place, ends, notes)?;
                let length = Some(length);
                named.graph.add_edge(Edge {
                    length,
                    ..Edge::new(place.to_owned(), ends)
                })
            },
        )?;
        self.note_above(named.graph.edges.len(), notes);
        named.graph.is_numbered = self.is_numbered();
        named.graph.has_weights = unit.is_none();
        Ok(Part::Graph(named.graph))
    }

    fn traffic(
        &self,
        unit: Option<f64>,
        may_be_stray: bool,
        reading: &mut Reading,
    ) -> Result<Part, Error> {
        let mut flows = Flows {
            is_matrix: true,
            numbered_nodes: self.is_numbered().then_some(self.columns.len()),
            ..Flows::default()
        };
        let outcome = self.each_value(
            (Measure::Rate, unit),
            reading.options,
            &mut reading.notes,
            |_, place, ends, rate| {
                flows.add(Flow::new(place.to_owned(), ends.map(str::to_owned), rate));
                Ok(())
            },
        );
        self.note_above(flows.count, &mut reading.notes);
        if may_be_stray {
            let labels = self.columns.iter().map(|(_, label)| label.as_str());
            let labels = labels
                .chain(self.rows().map(|(_, label)| label))
                .take(10 * TITLE_ROWS);
            flows.stray = Some(Stray {
                sheet: self.table.name(reading),
                labels: labels.map(str::to_owned).collect(),
                error: outcome.err(),
            });
        } else {
            outcome?;
        }
        Ok(Part::Flows(flows))
    }

    fn note_above(&self, pairs: usize, notes: &mut Notes) {
        if self.top.and(self.left).is_none() {
            bare::note_above(self.table, self.above, [self.columns.len(), pairs], notes);
        }
    }

    /// A column of words whose label is no row's.
    fn is_remarks(&self, label: &str) -> bool {
        let column = self.columns.iter().find(|(_, own)| own == label);
        column.is_some_and(|(index, _)| !is_value(self.body[0].cell(*index)))
            && self.rows().all(|(_, own)| own != label)
    }

    /// Calls `visit` with each value other than 0, its place and its ends.
    fn each_value(
        &self,
        kind: (Measure, Option<f64>),
        options: &Options,
        notes: &mut Notes,
        mut visit: impl FnMut(&mut Notes, &str, [&str; 2], Amount) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let table = self.table;
        let top_place = table.place(self.top.unwrap_or(&self.body[0]));
        let (mut labels, mut seen) = (Vec::new(), HashSet::new());
        for (column, label) in &self.columns {
            check_name(label, &top_place)?;
            if !seen.insert(label) {
                return Err(Error::new(
                    top_place,
                    format!("two columns are for {}; keep one", quote(label)),
                ));
            }
            labels.resize(*column, None);
            labels.push(Some((
                label.as_str(),
                Cell::new(label).is_total() || self.is_remarks(label),
            )));
        }
        for (index, (row, from)) in self.rows().enumerate() {
            let (place, is_total_row) = (table.place(row), Cell::new(from).is_total());
            // Between spaces a missing value shifts the rest, unless the row stops at the diagonal.
            let values = row.cells.len().saturating_sub(self.columns[0].0);
            if table.is_spaced
                && !is_total_row
                && values < self.columns.len()
                && !(index..=index + 1).contains(&values)
            {
                let cause = format!(
                    "it has {} for {} nodes",
                    counted(values, "value"),
                    self.columns.len()
                );
                return Err(Error::new(
                    place,
                    format!("{cause}; write 0 where a pair has none"),
                ));
            }
            check_name(from, &place)?;
            if from.is_empty() {
                return Err(table.refuse(
                    row,
                    self.left.unwrap_or(0),
                    "a node's name, or remove the row",
                ));
            }
            let is_entry =
                |&(column, cell): &(usize, &Cell)| Some(column) > self.left && !is_blank(cell);
            for (column, cell) in row.filled().filter(is_entry) {
                let Some(&Some((to, is_aside))) = labels.get(column) else {
                    let message = format!(
                        "{} is in no node's column; label the column",
                        quote(&cell.text)
                    );
                    return Err(Error::new(place, message));
                };
                if from == to && cell.written().is_none() {
                    continue;
                }
                if is_total_row || is_aside {
                    let label = if is_total_row { from } else { to };
                    notes
                        .ignored("rows and columns of the matrix")
                        .about(quote(label));
                } else if kind.0 == Measure::Length && is_no_link(cell) {
                    notes
                        .read("in a matrix of lengths, these stand for no link")
                        .about(quote(&cell.text));
                } else if let Some(amount) = table
                    .amount(row, column, kind, options)?
                    .filter(|it| it.value != 0.0)
                {
                    visit(notes, &place, [from, to], amount)?;
                }
            }
        }
        Ok(())
    }
}

fn is_value(cell: &Cell) -> bool {
    is_blank(cell) || is_no_link(cell) || cell.written().is_some()
}

/// How people mark the diagonal, and pairs without a value.
fn is_blank(cell: &Cell) -> bool {
    ["", "-", "--", "–", "—", "x", "X", "×", "*", "/", "\\", "."].contains(&cell.text.as_str())
}

fn is_infinite(cell: &Cell) -> bool {
    let spellings = ["inf", "+inf", "infinity", "np.inf", "math.inf", "∞"];
    spellings
        .iter()
        .any(|spelling| cell.text.eq_ignore_ascii_case(spelling))
}

/// How programs mark two nodes that have no link: with no number, or one that no link could have.
fn is_no_link(cell: &Cell) -> bool {
    let text = cell.text.strip_suffix(".0").unwrap_or(&cell.text);
    let is_nines = text.len() >= 4 && text.bytes().all(|digit| digit == b'9');
    let spellings = ["-1", "nan", "na", "n/a", "null", "none"];
    is_infinite(cell)
        || is_nines
        || spellings
            .iter()
            .any(|spelling| text.eq_ignore_ascii_case(spelling))
        || text.parse().is_ok_and(|value: f64| value >= 1e9)
}
