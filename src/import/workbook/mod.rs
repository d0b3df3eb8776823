//! The sheets of an Excel workbook, read within limits.

mod refusals;
mod xls;

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, Xls, XlsOptions, Xlsx};

use super::table::{Cell, Row, Table};
use crate::error::{Error, Place};
use crate::scenario::limit;
use refusals::{too_large, too_many_cells, unreadable};

/// Sheets in a workbook, and files in its archive.
const MOST_PARTS: usize = 500;

/// The sheets, or none if `bytes` are no workbook.
pub(super) fn sheets(bytes: &[u8]) -> Result<Option<Vec<Table>>, Error> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => read_xlsx(bytes).map(Some),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => read_xls(bytes).map(Some),
        [0x1f, 0x8b, ..] => Err(Error::new(
            Place::File,
            "it is compressed with gzip; unpack it first",
        )),
        _ => Ok(None),
    }
}

fn read_xlsx(bytes: &[u8]) -> Result<Vec<Table>, Error> {
    check_archive(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = book.sheet_names();
    // Two sheets could otherwise name one part, and have it unpacked again and again.
    if names.len() > count_archived(bytes) {
        return Err(unreadable("it names more sheets than it holds"));
    }
    let mut sheets = Sheets::default();
    for name in names {
        // Cell by cell, since a whole range would allocate every empty cell between two far ones.
        let mut cells = match book.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(unreadable)?,
        };
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            sheets.add(
                row as usize,
                column as usize,
                &DataRef::clone(cell.get_value()).into(),
            )?;
        }
        sheets.finish(name);
    }
    Ok(sheets.done)
}

fn count_archived(bytes: &[u8]) -> usize {
    bytes
        .windows(4)
        .filter(|mark| matches!(mark, [b'P', b'K', 1, 2] | [b'P', b'K', 5, 6]))
        .count()
}

/// Unpacks every file to nowhere, since the sizes that an archive states can lie.
fn check_archive(bytes: &[u8]) -> Result<(), Error> {
    if count_archived(bytes) > MOST_PARTS {
        return Err(Error::over_limit(
            Place::File,
            MOST_PARTS,
            "parts in the workbook",
        ));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut size, mut tags, mut buffer) = (0, 0, vec![0; 1 << 16]);
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?;
        while let count @ 1.. = part.read(&mut buffer).map_err(unreadable)? {
            size += count;
            tags += buffer[..count].iter().filter(|&&byte| byte == b'<').count();
            if size > limit::FILE_BYTES {
                return Err(too_large());
            } else if tags > limit::VALUES {
                return Err(Error::over_limit(
                    Place::File,
                    limit::VALUES,
                    "tags in the workbook",
                ));
            }
        }
    }
    Ok(())
}

fn read_xls(bytes: &[u8]) -> Result<Vec<Table>, Error> {
    let bytes = xls::values_only(bytes)?;
    let mut options = XlsOptions::default();
    options.max_cells = limit::VALUES;
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            calamine::XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => unreadable(other),
        })?;
    let mut sheets = Sheets::default();
    for name in book.sheet_names() {
        let range = book.worksheet_range(&name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            sheets.add(top as usize + row, left as usize + column, value)?;
        }
        sheets.finish(name);
    }
    Ok(sheets.done)
}

#[derive(Default)]
struct Sheets {
    done: Vec<Table>,
    rows: BTreeMap<usize, Vec<Cell>>,
    cell_count: usize,
    text_bytes: usize,
}

impl Sheets {
    fn add(&mut self, row: usize, column: usize, value: &Data) -> Result<(), Error> {
        let cell = match value {
            Data::Empty => return Ok(()),
            Data::Int(number) => Cell::number(*number as f64),
            Data::Float(number) => Cell::number(*number),
            // Excel turns 1.5 into the first of May where the decimal mark is a comma.
            Data::DateTime(_) => Cell::new("a date"),
            other => {
                let text = other.to_string();
                self.text_bytes += text.len();
                Cell::new(&text)
            }
        };
        if self.text_bytes > limit::FILE_BYTES {
            return Err(too_large());
        }
        if cell.is_empty() {
            return Ok(());
        }
        let cells = self.rows.entry(row).or_default();
        self.cell_count = self
            .cell_count
            .saturating_add(column.saturating_sub(cells.len()))
            .saturating_add(1);
        if self.cell_count > limit::VALUES {
            return Err(too_many_cells());
        }
        cells.resize(cells.len().max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    fn finish(&mut self, name: String) {
        let rows = std::mem::take(&mut self.rows).into_iter();
        let rows = rows.map(|(index, cells)| Row {
            number: index.saturating_add(1),
            cells,
        });
        self.done
            .push(Table::new(Some(name), rows.collect(), false));
    }
}
