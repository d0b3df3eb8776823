//! CSV that a spreadsheet opens without running anything.

use super::columns::{COLUMNS, Cell};
use crate::plan::{Channel, Plan};

/// The plan's channels, one to a row.
pub fn channels_csv(plan: &Plan) -> String {
    let header = COLUMNS.iter().map(|column| column.key.to_owned()).collect();
    let rows = plan.channels.iter().map(channel_row);
    write(&std::iter::once(header).chain(rows).collect::<Vec<_>>())
}

fn channel_row(channel: &Channel) -> Vec<String> {
    let text = |cell: Cell| cell.text(|value| number(value, 6));
    let cells = COLUMNS.iter().map(|column| (column.cell)(channel));
    cells
        .map(|cell| cell.map(text).unwrap_or_default())
        .collect()
}

/// `value` to at most `decimals` places.
pub(crate) fn number(value: f64, decimals: i32) -> String {
    let scale = 10f64.powi(decimals);
    // Adding 0 turns -0 into 0.
    ((value * scale).round() / scale + 0.0).to_string()
}

/// Rows of equal length as a file.
pub(crate) fn write(rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer
            .write_record(row.iter().map(|cell| defuse(cell)))
            .expect("rows have equal length");
    }
    let bytes = writer
        .into_inner()
        .expect("a Vec cannot fail to take bytes");
    // Excel takes a file for UTF-8 only by this mark. Without need it would only trouble scripts.
    let mark = if bytes.is_ascii() { "" } else { "\u{feff}" };
    format!("{mark}{}", String::from_utf8_lossy(&bytes))
}

/// Where a spreadsheet whose separator is not the comma starts a cell, whatever the quotes say.
const CELL_BREAKS: [char; 4] = [';', '\t', '\r', '\n'];

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn defuse(cell: &str) -> String {
    let is_negative_number = cell
        .strip_prefix('-')
        .is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || c == '.'));
    let guard = |piece| {
        if is_like_formula(piece) && !is_negative_number {
            "'"
        } else {
            ""
        }
    };
    let start = if cell.starts_with(['\t', '\r', '\n']) {
        "'"
    } else {
        ""
    };
    let pieces = cell
        .split_inclusive(CELL_BREAKS)
        .flat_map(|piece| [guard(piece), piece]);
    std::iter::once(start).chain(pieces).collect()
}

/// Undoes [`defuse`] for a cell that is read back.
pub(crate) fn restore(cell: &str) -> String {
    let pieces = cell.split_inclusive(CELL_BREAKS);
    pieces
        .map(|piece| {
            piece
                .strip_prefix('\'')
                .filter(|rest| is_like_formula(rest))
                .unwrap_or(piece)
        })
        .collect()
}

fn is_like_formula(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    start.starts_with(['=', '+', '-', '@'])
}
