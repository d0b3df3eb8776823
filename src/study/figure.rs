//! What a study's chart shows, apart from how it is drawn.

use super::Job;

/// One set of axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// Known before any point is in, so that the axis holds still while points arrive.
    pub x_range: (f64, f64),
    pub log_y: bool,
    pub series: Vec<Series>,
}

/// Marks that belong together, from left to right. May be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub label: String,
    pub style: Style,
    pub color: Color,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Line,
    Dashed,
    /// A ring around each mark, without a line.
    Rings,
    /// Filled, on top of the panel's earlier stacked series, which have the same x values.
    Stacked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    /// The n-th of a set of distinct colours.
    Series(usize),
    /// The colour of the base scenario's n-th format.
    Format(usize),
}

/// A point of a series, and the job to open when it is clicked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub x: f64,
    pub y: f64,
    pub job: Job,
}
