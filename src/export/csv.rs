//! CSV that a spreadsheet opens without running anything.

use crate::plan::{Channel, Plan};

/// The plan's channels, one to a row.
pub fn channels_csv(plan: &Plan) -> String {
    let columns = "demand from to route format center_ghz bandwidth_ghz psd_uw_ghz power_dbm snr_db margin_db slot slot_count itu_n itu_m";
    let header = columns.split(' ').map(str::to_owned).collect();
    write(
        &std::iter::once(header)
            .chain(plan.channels.iter().map(channel_row))
            .collect::<Vec<_>>(),
    )
}

fn channel_row(channel: &Channel) -> Vec<String> {
    let Channel {
        demand,
        route,
        format,
        center_ghz,
        bandwidth_ghz,
        psd_uw_ghz,
        power_dbm,
        snr_db,
        margin_db,
        ..
    } = channel;
    let end = |name: Option<&String>| name.cloned().unwrap_or_default();
    let text = [
        demand.to_string(),
        end(route.first()),
        end(route.last()),
        route.join(" > "),
        format.clone(),
    ];
    let numbers = [
        center_ghz,
        bandwidth_ghz,
        psd_uw_ghz,
        power_dbm,
        snr_db,
        margin_db,
    ]
    .map(|value| number(*value, 6));
    let whole = |value: Option<usize>| value.map(|value| value as i64);
    let grid = [
        whole(channel.slot),
        whole(channel.slot_count),
        channel.itu_n,
        whole(channel.itu_m),
    ];
    text.into_iter()
        .chain(numbers)
        .chain(grid.map(|value| value.map_or_else(String::new, |value| value.to_string())))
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
