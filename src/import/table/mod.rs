//! Tables of links, demands or node positions, and matrices: CSV, TSV, pasted ranges and sheets.

mod cells;
mod delimited;
mod header;
mod lists;
mod matrix;

pub(super) use cells::{Cell, Row, Table};
pub(super) use header::stated_unit;

use super::Options;
use super::notes::Notes;
use super::parts::Part;
use crate::error::{Error, Place, quote};
use header::{Header, Role};
use matrix::Matrix;

/// How far down a header is looked for, in rows that are not empty.
pub(super) const TITLE_ROWS: usize = 40;

pub(super) fn read_text(
    text: &str,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Part>, Error> {
    let table = delimited::split(text, |table| layout(table).is_some())?;
    let parts = table
        .map(|table| read(&table, options, notes))
        .transpose()?
        .flatten();
    parts.ok_or_else(|| {
        no_header("it is in no format that Gridless reads, or is a table without a known header")
    })
}

pub(super) fn read_sheets(
    sheets: &[Table],
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Part>, Error> {
    let parts = read_known_sheets(sheets.iter(), options, notes)?;
    if parts.is_empty() {
        Err(no_header("no sheet has a known header"))
    } else {
        Ok(parts)
    }
}

/// Reads the sheets that hold a table, and notes the others.
pub(super) fn read_known_sheets<'a>(
    sheets: impl Iterator<Item = &'a Table>,
    options: &Options,
    notes: &mut Notes,
) -> Result<Vec<Part>, Error> {
    let mut parts = Vec::new();
    for sheet in sheets.filter(|sheet| !sheet.rows.is_empty()) {
        match read(sheet, options, notes)? {
            Some(found) => parts.extend(found),
            None => notes
                .ignored("sheets")
                .about(quote(sheet.sheet.as_deref().unwrap_or_default())),
        }
    }
    Ok(parts)
}

fn no_header(cause: &str) -> Error {
    let remedy = "head links from,to,length_km and demands from,to,gbps, or label a matrix at its top and left";
    Error::new(Place::File, format!("{cause}; {remedy}"))
}

enum Layout {
    /// A header, and the index of the first row under it.
    List(Header, usize),
    Matrix(Matrix),
}

fn layout(table: &Table) -> Option<Layout> {
    let top = 0..table.rows.len().min(TITLE_ROWS);
    // A matrix goes first, since one of nodes A, B and C has a header like a list's.
    let labelled = |index| {
        let list = || Header::of(&table.rows[index]).map(|header| Layout::List(header, index + 1));
        Matrix::square(table, index)
            .map(Layout::Matrix)
            .or_else(list)
    };
    let oblong = || {
        top.clone()
            .find_map(|index| Matrix::oblong(table, index))
            .map(Layout::Matrix)
    };
    let by_units = || Header::from_units(table.rows.first()?).map(|header| Layout::List(header, 0));
    top.clone()
        .find_map(labelled)
        .or_else(oblong)
        .or_else(by_units)
}

fn read(table: &Table, options: &Options, notes: &mut Notes) -> Result<Option<Vec<Part>>, Error> {
    match layout(table) {
        None => Ok(None),
        Some(Layout::List(header, first)) => {
            lists::read(table, header, first, options, notes).map(Some)
        }
        Some(Layout::Matrix(matrix)) => Ok(Some(vec![matrix.read(table, options, notes)?])),
    }
}
