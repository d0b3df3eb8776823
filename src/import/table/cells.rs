//! Rows of cells, and the values in them.

use std::collections::HashSet;

use crate::error::{Error, Place, quote};
use crate::import::number::{Amount, Measure, Written};
use crate::import::reading::Reading;
use crate::import::text::{clean, squash};
use crate::import::{Decimal, Options, Setting};
use crate::limits;

#[derive(Clone, Debug, Default)]
pub(in crate::import) struct Cell {
    pub text: String,
    /// A workbook stored it as a number, so its point is a decimal point.
    is_exact: bool,
}

impl Cell {
    pub fn new(text: &str) -> Self {
        Self {
            text: clean(text),
            is_exact: false,
        }
    }

    pub fn number(value: f64) -> Self {
        Self {
            text: if value.abs() < 1e21 {
                value.to_string()
            } else {
                format!("{value:e}")
            },
            is_exact: true,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn written(&self) -> Option<Written> {
        if self.is_exact {
            self.text
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(Written::plain)
        } else {
            Written::parse(&self.text)
        }
    }

    /// Its number, if that is a whole one from 0 up.
    pub fn whole(&self) -> Option<usize> {
        let value: f64 = self.text.parse().ok()?;
        (f64::from(value as u32) == value).then_some(value as usize)
    }

    /// It holds a number, and no unit after it.
    pub fn lacks_unit(&self) -> bool {
        self.written().is_some_and(|number| number.unit.is_empty())
    }

    pub fn is_total(&self) -> bool {
        let words = "total totals grandtotal sum summe gesamt somme suma soma totale somma";
        let text = squash(&self.text);
        words.split(' ').any(|word| word == text)
    }
}

/// A row that is not empty, without its empty cells at the right.
#[derive(Debug)]
pub(in crate::import) struct Row {
    /// Counted from 1, as the user's editor does.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn of_text(number: usize, text: &str) -> Self {
        let cells = vec![Cell::new(text)];
        Self { number, cells }
    }

    pub fn has_no_numbers(&self) -> bool {
        self.cells.iter().all(|cell| cell.written().is_none())
    }

    pub fn cell(&self, column: usize) -> &Cell {
        static EMPTY: Cell = Cell {
            text: String::new(),
            is_exact: false,
        };
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
    }
}

#[derive(Debug)]
pub(in crate::import) struct Table {
    pub sheet: Option<String>,
    pub rows: Vec<Row>,
    /// The lines of comment, without their marks.
    pub comments: Vec<Row>,
    /// Its cells are separated by spaces, so a title or a heading may be several.
    pub is_spaced: bool,
    /// What comes before a row's number, where there is no sheet.
    pub row_name: &'static str,
    /// The decimal mark, if the numbers that read only one way agree on it.
    shown_mark: Option<Decimal>,
    /// Nothing suggests decimal commas, so `1.250` is taken at face value.
    trusts_points: bool,
}

/// Whether some column has both numbers like `1.050` and like `600`, so that the point may divide thousands.
fn has_bare_hundreds(rows: &[Row]) -> bool {
    let cells = || rows.iter().flat_map(Row::filled);
    let reads_two_ways = |cell: &Cell| {
        cell.text.contains('.')
            && cell
                .written()
                .is_some_and(|number| number.value(None).is_none())
    };
    let columns: HashSet<usize> = cells()
        .filter_map(|(column, cell)| reads_two_ways(cell).then_some(column))
        .collect();
    cells().any(|(column, cell)| {
        columns.contains(&column)
            && cell
                .whole()
                .is_some_and(|value| (100..1000).contains(&value))
            && !cell.text.contains('.')
    })
}

impl Table {
    pub fn new(sheet: Option<String>, rows: Vec<Row>, has_semicolons: bool) -> Self {
        let shows = |mark, own: char, other: char| {
            // Parsing every cell of a large matrix would double the time to read it.
            let could_show =
                |cell: &&Cell| cell.text.contains(own) || cell.text.matches(other).count() > 1;
            let mut cells = rows.iter().flat_map(|row| &row.cells).filter(could_show);
            cells.any(|cell| {
                cell.written()
                    .is_some_and(|found| found.evidence() == Some(mark))
            })
        };
        let (points, commas) = (
            shows(Decimal::Point, '.', ','),
            shows(Decimal::Comma, ',', '.'),
        );
        let shown_mark = (points != commas).then_some(if points {
            Decimal::Point
        } else {
            Decimal::Comma
        });
        let trusts_points = !commas && !has_semicolons && (points || !has_bare_hundreds(&rows));
        Self {
            sheet,
            rows,
            comments: Vec::new(),
            is_spaced: false,
            row_name: "line",
            shown_mark,
            trusts_points,
        }
    }

    /// What the user calls it: by its sheet, or else by its file.
    pub fn name(&self, reading: &Reading) -> String {
        self.sheet.as_deref().unwrap_or(reading.file).to_owned()
    }

    /// The place of an error that is in no one row.
    pub fn whole(&self) -> Place {
        match &self.sheet {
            Some(sheet) => format!("sheet {}", quote(sheet)).into(),
            None => Place::File,
        }
    }

    /// The lines `above` its values, its comments and its sheet's name.
    pub fn lines_around<'a>(&'a self, above: &'a [Row]) -> impl Iterator<Item = String> {
        let line = |row: &Row| {
            let texts: Vec<&str> = row.cells.iter().map(|cell| cell.text.as_str()).collect();
            texts.join(" ")
        };
        let rows = above.iter().chain(&self.comments);
        rows.map(line).chain(self.sheet.clone())
    }

    pub fn place(&self, row: &Row) -> String {
        match &self.sheet {
            Some(sheet) => format!("sheet {}, row {}", quote(sheet), row.number),
            None => format!("{} {}", self.row_name, row.number),
        }
    }

    /// A cell's number and the unit after it; none if the cell is empty.
    pub fn quantity(
        &self,
        row: &Row,
        column: usize,
        options: &Options,
    ) -> Result<Option<(f64, String)>, Error> {
        let cell = row.cell(column);
        if cell.is_empty() {
            return Ok(None);
        }
        let written = cell
            .written()
            .ok_or_else(|| self.refuse(row, column, "a number"))?;
        let at_face_value = || written.value_with_point().filter(|_| self.trusts_points);
        let value = written
            .value(options.decimal.or(self.shown_mark))
            .or_else(at_face_value)
            .ok_or_else(|| {
                let cause = format!(
                    "{} may have a decimal mark or a thousands mark",
                    quote(&cell.text)
                );
                Setting::Decimal.error(
                    self.place(row),
                    format!("{cause}; say which mark is the decimal one"),
                )
            })?;
        Ok(Some((value, written.unit)))
    }

    /// A cell's number, which may carry one of the squashed `units`.
    pub fn number(
        &self,
        row: &Row,
        column: usize,
        units: &[&str],
        options: &Options,
    ) -> Result<Option<f64>, Error> {
        match self.quantity(row, column, options)? {
            Some((_, unit)) if !unit.is_empty() && !units.contains(&unit.as_str()) => {
                Err(self.refuse(row, column, "a number without a unit"))
            }
            quantity => Ok(quantity.map(|(value, _)| value)),
        }
    }

    /// A length or rate. A unit in the cell goes before `column_unit`.
    pub fn amount(
        &self,
        row: &Row,
        column: usize,
        (measure, column_unit): (Measure, Option<f64>),
        options: &Options,
    ) -> Result<Option<Amount>, Error> {
        let Some((value, unit)) = self.quantity(row, column, options)? else {
            return Ok(None);
        };
        match measure.of(&unit) {
            None if !unit.is_empty() => {
                Err(self.refuse(row, column, &format!("a number in {}", measure.units())))
            }
            own_unit => Ok(Some(Amount {
                value,
                unit: own_unit.or(column_unit),
            })),
        }
    }

    /// Longitude and latitude in these columns, or x and y.
    pub fn position(
        &self,
        row: &Row,
        columns: [usize; 2],
        options: &Options,
    ) -> Result<Option<[f64; 2]>, Error> {
        let coordinate =
            |column, [ahead, behind]: [&str; 2]| match self.quantity(row, column, options)? {
                Some((value, side)) if side == behind => Ok(Some(-value)),
                _ => self.number(row, column, &[ahead, "deg"], options),
            };
        Ok(coordinate(columns[0], ["e", "w"])?
            .zip(coordinate(columns[1], ["n", "s"])?)
            .map(<[f64; 2]>::from))
    }

    pub fn flag(&self, row: &Row, column: usize) -> Result<bool, Error> {
        match squash(&row.cell(column).text).as_str() {
            "yes" | "y" | "true" | "1" | "x" | "ja" | "oui" | "si" | "sí" | "sì" | "sim" => {
                Ok(true)
            }
            "no" | "n" | "false" | "0" | "" | "nein" | "non" | "não" | "nao" => Ok(false),
            _ => Err(self.refuse(row, column, "yes or no")),
        }
    }

    pub fn refuse(&self, row: &Row, column: usize, wanted: &str) -> Error {
        let cell = row.cell(column);
        let found = if cell.is_empty() {
            "is empty".to_owned()
        } else {
            format!("holds {}", quote(&cell.text))
        };
        Error::new(
            self.place(row),
            format!("column {} {found}; enter {wanted}", column + 1),
        )
    }
}

/// Whether the cells are 0, 1, 2 and so on, or 1, 2, 3.
pub(super) fn counts_rows<'a>(mut cells: impl Iterator<Item = &'a Cell>) -> bool {
    let first = cells
        .next()
        .and_then(Cell::whole)
        .filter(|&first| first <= 1);
    first.is_some_and(|first| {
        cells
            .zip(first + 1..)
            .all(|(cell, count)| cell.whole() == Some(count))
    })
}

/// The nodes in a cell such as `A > B > C`.
pub(super) fn route_nodes(route: &str) -> Vec<String> {
    let names = route
        .split(['|', '>', '→'])
        .map(|name| name.trim().trim_end_matches(" -"));
    let names = names.filter(|name| !name.is_empty());
    names.take(limits::NODES).map(str::to_owned).collect()
}
