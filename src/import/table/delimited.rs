//! Text into cells, at whichever separator makes it a table.

use super::{Cell, Row, Table};
use crate::error::{Error, Place};
use crate::scenario::limit;

/// The rarest in ordinary text first.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// Enough text to hold the titles, a header and some rows.
const PREVIEW_BYTES: usize = 1 << 17;

/// The table, if with some separator its start `is_known`.
pub(super) fn split(text: &str, is_known: impl Fn(&Table) -> bool) -> Result<Option<Table>, Error> {
    let bytes = text.as_bytes();
    let preview = match bytes.get(..PREVIEW_BYTES) {
        Some(start) => {
            &start[..start
                .iter()
                .rposition(|&byte| byte == b'\n')
                .unwrap_or(start.len())]
        }
        None => bytes,
    };
    let fits =
        |separator: &u8| preview.contains(separator) && is_known(&table(preview, *separator));
    let Some(separator) = SEPARATORS.into_iter().find(fits) else {
        return Ok(None);
    };
    if bytes
        .iter()
        .filter(|&&byte| byte == separator || byte == b'\n')
        .count()
        > limit::VALUES
    {
        return Err(Error::over_limit(Place::File, limit::VALUES, "cells"));
    }
    let table = table(bytes, separator);
    table
        .rows
        .last()
        .map_or(Ok(()), |last| check_quotes(text, last))?;
    Ok(Some(table))
}

/// A quote that is never closed takes all the lines after it into one cell.
fn check_quotes(text: &str, last: &Row) -> Result<(), Error> {
    let rest = text
        .splitn(last.number, '\n')
        .last()
        .unwrap_or_default()
        .trim_end();
    if rest.contains('\n') && rest.matches('"').count() % 2 == 1 {
        return Err(Error::new(
            format!("line {}", last.number),
            "a quote here is never closed; close it",
        ));
    }
    Ok(())
}

fn table(bytes: &[u8], separator: u8) -> Table {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(bytes);
    let mut rows = Vec::new();
    // Flexible records of bytes in memory cannot fail.
    for record in reader.byte_records().flatten() {
        // Between spaces, runs of them align the columns and a lone # marks the header.
        let fields = record
            .iter()
            .filter(|field| separator != b' ' || !matches!(*field, b"" | b"#"));
        let mut cells: Vec<Cell> = fields
            .map(|field| Cell::new(unquoted(&String::from_utf8_lossy(field))))
            .collect();
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1),
        );
        cells.shrink_to_fit();
        // A rule under a header, as Markdown and SQL clients draw it.
        let is_rule = cells
            .iter()
            .all(|cell| cell.text.chars().all(|c| "-:=+".contains(c)));
        if let Some(start) = record.position().filter(|_| !is_rule) {
            // A record's position lies before the empty lines above it.
            let empty_lines = bytes
                .iter()
                .skip(start.byte() as usize)
                .take_while(|&&byte| byte == b'\n')
                .count();
            rows.push(Row {
                number: start.line() as usize + empty_lines,
                cells,
            });
        }
    }
    Table::new(None, rows, separator == b';')
}

/// After a separator and a space, the CSV reader takes quotes for text.
fn unquoted(field: &str) -> &str {
    let quoted = field
        .strip_prefix(' ')
        .and_then(|field| field.trim().strip_prefix('"')?.strip_suffix('"'));
    quoted.unwrap_or(field)
}
