//! The columns of a table of channels, for the CSV file, the terminal and the page.

use crate::plan::Channel;

/// What a channel has in one column. Each table prints it in its own way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    Text(&'a str),
    Route(&'a [String]),
    Whole(i64),
    Real(f64),
    /// A frequency in THz, which takes five decimals to place on the ITU grid.
    Fine(f64),
}

#[derive(Clone, Copy)]
pub struct Column {
    /// Its heading in a file.
    pub key: &'static str,
    /// Its headings for people, unless another column tells them the same.
    pub headings: Option<Headings>,
    /// Nothing where the column does not apply, as slots do not to a gridless plan.
    pub cell: fn(&Channel) -> Option<Cell<'_>>,
}

#[derive(Clone, Copy)]
pub struct Headings {
    pub page: &'static str,
    pub terminal: &'static str,
}

pub const COLUMNS: &[Column] = &[
    shown("demand", "Channel", "Demand", |channel| {
        whole(Some(channel.demand))
    }),
    file_only("from", |channel| Some(Cell::Text(channel.route.first()?))),
    file_only("to", |channel| Some(Cell::Text(channel.route.last()?))),
    shown("route", "Route", "Route", |channel| {
        Some(Cell::Route(&channel.route))
    }),
    shown("format", "Format", "Format", |channel| {
        Some(Cell::Text(&channel.format))
    }),
    shown("center_ghz", "Carrier (GHz)", "Centre GHz", |channel| {
        Some(Cell::Real(channel.center_ghz))
    }),
    shown("bandwidth_ghz", "Width (GHz)", "Width GHz", |channel| {
        Some(Cell::Real(channel.bandwidth_ghz))
    }),
    shown("psd_uw_ghz", "PSD (µW/GHz)", "µW/GHz", |channel| {
        Some(Cell::Real(channel.psd_uw_ghz))
    }),
    shown("power_dbm", "Power (dBm)", "dBm", |channel| {
        Some(Cell::Real(channel.power_dbm))
    }),
    shown("snr_db", "SNR (dB)", "SNR dB", |channel| {
        Some(Cell::Real(channel.snr_db))
    }),
    shown("margin_db", "Margin (dB)", "Margin dB", |channel| {
        Some(Cell::Real(channel.margin_db))
    }),
    shown("slot", "First slot", "Slot", |channel| whole(channel.slot)),
    shown("slot_count", "Slots", "Slots", |channel| {
        whole(channel.slot_count)
    }),
    shown("itu_n", "ITU n", "ITU n", |channel| {
        channel.itu_n.map(Cell::Whole)
    }),
    shown("itu_m", "ITU m", "ITU m", |channel| whole(channel.itu_m)),
    file_only("gbps", |channel| Some(Cell::Real(channel.gbps))),
    shown("frequency_thz", "Frequency (THz)", "THz", |channel| {
        Some(Cell::Fine(channel.frequency_thz))
    }),
    file_only("occupied_ghz", |channel| {
        Some(Cell::Real(channel.occupied_ghz))
    }),
    shown("osnr_db", "OSNR in 0.1 nm (dB)", "OSNR dB", |channel| {
        Some(Cell::Real(channel.osnr_db))
    }),
    shown("role", "Role", "Role", |channel| {
        channel.role.map(|_| {
            Cell::Text(if channel.is_backup() {
                "backup"
            } else {
                "working"
            })
        })
    }),
    shown("lit", "Lit", "Lit", |channel| {
        channel.lit.then_some(Cell::Text("yes"))
    }),
];

const fn file_only(key: &'static str, cell: fn(&Channel) -> Option<Cell<'_>>) -> Column {
    Column {
        key,
        headings: None,
        cell,
    }
}

const fn shown(
    key: &'static str,
    page: &'static str,
    terminal: &'static str,
    cell: fn(&Channel) -> Option<Cell<'_>>,
) -> Column {
    Column {
        key,
        headings: Some(Headings { page, terminal }),
        cell,
    }
}

fn whole(value: Option<usize>) -> Option<Cell<'static>> {
    value.map(|value| Cell::Whole(value as i64))
}

impl Column {
    /// Whether any of `channels` fills it.
    pub fn applies_to(&self, channels: &[Channel]) -> bool {
        channels
            .iter()
            .any(|channel| (self.cell)(channel).is_some())
    }
}

impl Cell<'_> {
    /// The cell in ASCII but for its names, with `real` to print a measured value.
    pub fn text(self, real: impl Fn(f64) -> String) -> String {
        match self {
            Self::Text(text) => text.to_owned(),
            Self::Route(nodes) => nodes.join(" > "),
            Self::Whole(value) => value.to_string(),
            Self::Real(value) => real(value),
            Self::Fine(value) => format!("{value:.5}"),
        }
    }
}
