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
    String::from_utf8_lossy(
        &writer
            .into_inner()
            .expect("a Vec cannot fail to take bytes"),
    )
    .into_owned()
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn defuse(cell: &str) -> String {
    let is_negative_number = cell
        .strip_prefix('-')
        .is_some_and(|rest| rest.chars().all(|c| c.is_ascii_digit() || c == '.'));
    let looks_like_formula =
        cell.starts_with(['\t', '\r', '\n']) || cell.trim_start().starts_with(['=', '+', '-', '@']);
    if looks_like_formula && !is_negative_number {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}
