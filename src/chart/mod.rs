//! Drawings of plans and studies, for any plotters backend.
//!
//! Each chart is laid out once, as a [`Scene`]. The page paints that on a canvas and asks it what
//! lies under the pointer; files get the same scene as SVG.

mod axes;
mod curves;
pub mod fibers;
mod frame;
pub mod gaps;
mod lane;
mod legend;
mod limits;
mod map;
mod paint;
mod route;
mod scene;
mod sheet;
mod signal;
mod spectrum;
mod steps;
mod study;
mod theme;

pub use curves::{SearchPoint, power_curve, search_history};
pub use frame::Frame;
pub use lane::{Lane, Reference};
pub use map::{LABELLED_ROWS, MapRow, fiber_map};
pub use route::route_profile;
pub use scene::{Scene, Target, text_width};
pub use sheet::{Point, Rect, Sheet};
pub use signal::{Constellation, Received, power_profile};
pub use spectrum::Spectrum;
pub use steps::{StepBar, step_bars};
pub use study::{study_panel, study_svg};
pub use theme::{Theme, css_color, format_color};

#[cfg(test)]
mod tests;
