//! Matrices of traffic or of lengths, from each row's node to each column's.

mod content;
mod find;

use std::collections::HashSet;

use super::lists::Named;
use super::{Cell, Row, TITLE_ROWS, Table, bare};
use crate::error::{Error, quote, short, suggest};
use crate::import::notes::{Notes, counted};
use crate::import::number::{Amount, Measure};
use crate::import::parts::{Edge, Flow, Flows, Part, Stray, check_name};
use crate::import::reading::{Column, Likeness, Reading, Verdict};
use crate::import::{Meaning, Options, Setting};
use crate::limits;

/// What [`Options::columns`] calls the values of a matrix.
const KEY: &str = "matrix";
/// Where one of these is the greatest length and fills the matrix, it stands for no link.
const NO_LINK_KM: [f64; 4] = [999.0, 1e4, 1e5, 1e6];
/// Between so few nodes, the greatest length may well be a quarter of all.
const FEW_NODES: usize = 4;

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
        let is_foreign = hint.is_foreign()
            || among_others && hint.measure.is_none() && self.is_named_for_other();
        let stated = choice.or(match hint.measure {
            _ if is_foreign => among_others.then_some(Meaning::Ignore),
            Some(Measure::Length) => Some(Meaning::Length),
            Some(Measure::Rate) => Some(Meaning::Rate),
            None => None,
        });
        let could_be_lengths = || {
            self.has_blank_diagonal() && (self.is_numbered() || self.likeness() > Likeness::Faint)
        };
        let meaning = match stated {
            None if is_foreign => None,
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
        reading.columns.push(Column {
            table: name.clone(),
            label: "Matrix".to_owned(),
            examples: format!("{} × {}", self.body.len(), self.columns.len()),
            key: format!("{name}:{KEY}"),
            is_matrix: true,
            meaning,
        });
        let unit =
            |measure, reading: &mut Reading| hint.noted_unit(measure, &name, &mut reading.notes);
        match meaning {
            Some(Meaning::Length) => {
                if stated.is_none() {
                    let message = format!(
                        "the matrix in {name} holds lengths and not traffic, as nothing else holds a network"
                    );
                    reading.notes.assumed(Setting::Columns, message);
                }
                self.network(unit(Measure::Length, reading), reading)
                    .map(Some)
            }
            Some(Meaning::Rate) => self
                .traffic(
                    unit(Measure::Rate, reading),
                    among_others && stated.is_none(),
                    reading,
                )
                .map(Some),
            Some(Meaning::Ignore) => {
                reading.notes.ignored("matrices").about(name);
                Ok(None)
            }
            None if is_foreign => {
                let message = "the matrix is said to be in a unit other than km or Gb/s; \
                               choose length or rate as its meaning, and set what its unit is in those";
                Err(Setting::Columns.error(self.table.whole(), message))
            }
            _ => {
                let message = "the matrix could hold lengths or traffic; choose length or rate as its meaning";
                Err(Setting::Columns.error(self.table.whole(), message))
            }
        }
    }

    fn network(&self, unit: Option<f64>, reading: &mut Reading) -> Result<Part, Error> {
        self.check_labels()?;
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
        let no_link = self.filler().filter(|&filler| {
            // In metres or the like, these are lengths like any other.
            let is_mark = NO_LINK_KM.contains(&filler) && unit.or(reading.options.km_per_unit).is_none_or(|km| km >= 1.0);
            let filler = short(filler);
            if is_mark {
                notes.assumed(None, format!("in the matrix, {filler} stands for no link"));
            } else if self.columns.len() > FEW_NODES {
                notes.warn(None, format!("many pairs of the matrix have its greatest length, {filler}; if that stands for no link, write 0"));
            }
            is_mark
        });
        self.each_value(
            (Measure::Length, unit),
            reading.options,
            notes,
            |notes, place, ends, length| {
                if Some(length.value) == no_link {
                    return Ok(());
                }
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

    /// Lengths are between the nodes of one list, so a row with another label is a slip.
    fn check_labels(&self) -> Result<(), Error> {
        let columns = || self.columns.iter().map(|(_, label)| label.as_str());
        let known: HashSet<String> = columns().map(str::to_lowercase).collect();
        let rows = || {
            self.rows()
                .filter(|(_, label)| !Cell::new(label).is_total())
        };
        let mut strangers = rows().filter(|(_, label)| !known.contains(&label.to_lowercase()));
        let Some((row, label)) = strangers.next() else {
            return Ok(());
        };
        // A triangle may leave out the first row and the last column, or the other way round.
        let labels = || rows().map(|(_, label)| label);
        let is_triangle = labels().zip(columns().skip(1)).all(|(a, b)| a == b)
            || labels().skip(1).zip(columns()).all(|(a, b)| a == b);
        // The rows may also be one kind of site, and the columns another.
        let is_name = |label| !is_value(&Cell::new(label));
        let is_between_kinds = strangers.count() + 1 == rows().count()
            && labels().all(is_name)
            && columns().all(is_name);
        if is_triangle && self.columns.len() > 1 || is_between_kinds || label.is_empty() {
            return Ok(());
        }
        let message = format!(
            "no column is for {}; {}",
            quote(label),
            suggest(label, columns())
        );
        Err(Error::new(self.table.place(row), message))
    }

    fn traffic(
        &self,
        unit: Option<f64>,
        may_be_stray: bool,
        reading: &mut Reading,
    ) -> Result<Part, Error> {
        let is_transposed = self.is_transposed();
        let mut flows = Flows {
            is_matrix: true,
            is_transposed,
            numbered_nodes: self.is_numbered().then_some(self.columns.len()),
            ..Flows::default()
        };
        let outcome = self.each_value(
            (Measure::Rate, unit),
            reading.options,
            &mut reading.notes,
            |_, place, [row, column], rate| {
                let ends = if is_transposed {
                    [column, row]
                } else {
                    [row, column]
                };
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
