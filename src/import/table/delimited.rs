//! Text into cells, at whichever separator makes it a table.

use std::collections::HashSet;

use super::{Cell, Header, Row, Table};
use crate::error::{Error, Place};
use crate::limits;

/// The rarest in ordinary text first. A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b"\t;,| ";
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
/// Enough text to hold the titles, a header and some rows.
const PREVIEW_BYTES: usize = 1 << 17;

/// The table, cut at the separator that gives its start the most `merit`.
pub(super) fn split<M: Ord>(
    text: &str,
    merit: impl Fn(&Table) -> Option<M>,
) -> Result<Option<Table>, Error> {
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
    // Of equals, `max_by` takes the last.
    let present = SEPARATORS
        .into_iter()
        .rev()
        .filter(|separator| preview.contains(separator));
    let rated =
        present.filter_map(|separator| Some((merit(&table(preview, separator))?, separator)));
    let Some((_, separator)) = rated.max_by(|a, b| a.0.cmp(&b.0)) else {
        return Ok(None);
    };
    let ends_cell =
        |&&byte: &&u8| byte == separator || byte == b'\n' || separator == b' ' && byte == b'\t';
    if bytes.iter().filter(ends_cell).count() > limits::VALUES {
        return Err(Error::over_limit(Place::File, limits::VALUES, "cells"));
    }
    let table = table(bytes, separator);
    let last = table
        .rows
        .iter()
        .chain(&table.comments)
        .max_by_key(|row| row.number);
    last.map_or(Ok(()), |last| check_quotes(text, last))?;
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
    let is_spaced = separator == b' ';
    let spaced = |&byte| {
        if byte == b'\t' && is_spaced {
            b' '
        } else {
            byte
        }
    };
    let bytes: Vec<u8> = bytes.iter().map(spaced).collect();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(&bytes[..]);
    let mut rows = Vec::new();
    // Flexible records of bytes in memory cannot fail.
    for record in reader.byte_records().flatten() {
        let fields = record
            .iter()
            .map(|field| Cell::new(unquoted(&String::from_utf8_lossy(field))));
        let mut cells: Vec<Cell> = if is_spaced {
            words(fields)
        } else {
            fields.collect()
        };
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1),
        );
        cells.shrink_to_fit();
        // A rule under a header, as Markdown and SQL clients draw it. Lone dashes are a matrix's row.
        let is_rule = cells
            .iter()
            .all(|cell| cell.text.chars().all(|c| "-:=+".contains(c)))
            && !(cells.len() > 1 && cells.iter().all(|cell| cell.text == "-") && rows.len() != 1);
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
    let (rows, comments) = part_comments(rows, is_spaced);
    let mut table = Table::new(None, rows, separator == b';');
    (table.comments, table.is_spaced) = (comments, is_spaced);
    table
}

/// The cells of a line that is cut at spaces, where runs of them only align the columns.
fn words(fields: impl Iterator<Item = Cell>) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    for (count, field) in fields.filter(|field| !field.is_empty()).enumerate() {
        match cells.last_mut() {
            Some(_) if count > 1 && COMMENT_MARKS.contains(&field.text.as_str()) => break,
            Some(_)
                if count == 1 && ["->", "<->", "-->", "→", "↔"].contains(&field.text.as_str()) =>
                {}
            // As in `length (km)`.
            Some(last)
                if field.text.starts_with(['(', '['])
                    && last.text.ends_with(char::is_alphabetic) =>
            {
                *last = Cell::new(&format!("{} {}", last.text, field.text));
            }
            _ => cells.push(field),
        }
    }
    // MATLAB ends a row so.
    if let Some(last) = cells.last_mut() {
        *last = Cell::new(last.text.trim_end_matches(';'));
    }
    cells
}

/// Parts the comments from the rows. A comment that heads the rows under it stays, without its mark.
fn part_comments(all: Vec<Row>, is_spaced: bool) -> (Vec<Row>, Vec<Row>) {
    let mark = |row: &Row| {
        COMMENT_MARKS
            .into_iter()
            .find(|mark| row.cell(0).text.starts_with(mark))
    };
    // Names and identifiers such as `#1` start like a comment too.
    let is_marked = |cell: &&Cell| cell.text.len() > 1 && cell.text.starts_with('#');
    let are_all_marked = all
        .iter()
        .all(|row| mark(row).is_some() || row.has_no_numbers());
    let later_cells = all.iter().flat_map(|row| row.cells.iter().skip(1));
    let names: HashSet<String> = later_cells
        .filter(is_marked)
        .map(|cell| cell.text.clone())
        .collect();

    let (mut rows, mut comments) = (Vec::new(), Vec::new());
    let mut unplaced = 0;
    for mut row in all {
        let first = &row.cell(0).text;
        let is_numbered = first
            .strip_prefix('#')
            .is_some_and(|rest| rest.starts_with(char::is_numeric));
        let is_name = names.contains(first) || are_all_marked && is_numbered;
        if let Some(mark) = mark(&row).filter(|_| !is_name) {
            row.cells[0] = Cell::new(first.trim_start_matches(mark));
            if is_spaced && row.cells[0].is_empty() {
                row.cells.remove(0);
            }
            comments.push(row);
            unplaced += 1;
            continue;
        }
        // Telling a header costs time, so only the first comments are tried.
        let candidates = comments.len() - unplaced..comments.len().min(5 * super::TITLE_ROWS);
        let heads = |comment: &Row| {
            let fits = comment.cells.len() == row.cells.len()
                || !is_spaced && (2..comment.cells.len()).contains(&row.cells.len());
            fits && Header::of(comment).is_some() && Header::of(&row).is_none()
        };
        let header = candidates.rev().find(|&index| heads(&comments[index]));
        // The counts of nodes and links may stand between a header and its rows.
        let is_count = rows.len() < 2
            && row.cells.len() <= 2
            && row.cells.iter().all(|cell| cell.whole().is_some());
        if header.is_some() || !is_count {
            unplaced = 0;
        }
        rows.extend(header.map(|header| comments.remove(header)));
        rows.push(row);
    }
    (rows, comments)
}

/// After a separator and a space, the CSV reader takes quotes for text.
fn unquoted(field: &str) -> &str {
    let quoted = field
        .strip_prefix(' ')
        .and_then(|field| field.trim().strip_prefix('"')?.strip_suffix('"'));
    quoted.unwrap_or(field)
}
