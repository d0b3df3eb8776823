//! Colours. Formats and series follow Okabe and Ito's palette, which colour-blind readers can tell apart.

use plotters::style::RGBColor;

use crate::Scenario;

const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// Warm for the robust formats, cool for the dense ones. Red is kept for channels that fail, and grey for waste.
const FORMATS: [RGBColor; 10] = [
    rgb(0xcc79a7),
    rgb(0xe69f00),
    rgb(0xf0dd6a),
    rgb(0x009e73),
    rgb(0x56b4e9),
    rgb(0x0072b2),
    rgb(0x7a5cc7),
    rgb(0x999933),
    rgb(0x8c6d51),
    rgb(0xa8d96c),
];

/// The colours that differ between light and dark. They match style/theme.css.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Theme {
    pub(super) paper: RGBColor,
    pub(super) ink: RGBColor,
    pub(super) muted: RGBColor,
    pub(super) rule: RGBColor,
    pub(super) accent: RGBColor,
    pub(super) danger: RGBColor,
    series: [RGBColor; 6],
}

impl Theme {
    pub const LIGHT: Self = Self {
        paper: rgb(0xffffff),
        ink: rgb(0x16202c),
        muted: rgb(0x566373),
        rule: rgb(0xdfe4ea),
        accent: rgb(0x0b62a8),
        danger: rgb(0xc62436),
        series: [
            rgb(0x0072b2),
            rgb(0xe69f00),
            rgb(0x009e73),
            rgb(0xcc79a7),
            rgb(0x56b4e9),
            rgb(0xd55e00),
        ],
    };

    pub const DARK: Self = Self {
        paper: rgb(0x171e28),
        ink: rgb(0xe8edf3),
        muted: rgb(0x9eabba),
        rule: rgb(0x2d3845),
        accent: rgb(0x72bdf5),
        danger: rgb(0xff6f7c),
        series: [
            rgb(0x56b4e9),
            rgb(0xe69f00),
            rgb(0x1fbf8f),
            rgb(0xcc79a7),
            rgb(0xf0e442),
            rgb(0xf07a2b),
        ],
    };

    pub(super) fn series(&self, index: usize) -> RGBColor {
        self.series[index % self.series.len()]
    }
}

/// The colour of the scenario's format called `name`, in every chart and both themes.
/// A format of Table I keeps its colour when others are removed.
pub fn format_color(scenario: &Scenario, name: &str) -> RGBColor {
    const STANDARD: [&str; 6] = [
        "PM-BPSK", "PM-QPSK", "PM-8QAM", "PM-16QAM", "PM-32QAM", "PM-64QAM",
    ];
    if let Some(index) = STANDARD.iter().position(|standard| *standard == name) {
        return FORMATS[index];
    }
    let names = || scenario.format_names().into_iter();
    let rank = names()
        .filter(|other| !STANDARD.contains(other))
        .take_while(|other| *other != name)
        .count();
    let is_free = |index: &usize| {
        STANDARD
            .get(*index)
            .is_none_or(|standard| names().all(|other| other != *standard))
    };
    FORMATS[(0..FORMATS.len())
        .filter(is_free)
        .cycle()
        .nth(rank)
        .unwrap_or_default()]
}

/// A format's name without the "PM-" that all of the paper's share.
pub(super) fn short_name(format: &str) -> &str {
    format.trim_start_matches("PM-")
}

/// `color` as CSS writes it.
pub fn css_color(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Black or white, whichever reads better on `fill`.
pub(super) fn text_on(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let luma = 0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue);
    if luma > 125.0 {
        rgb(0x10161f)
    } else {
        rgb(0xffffff)
    }
}
