//! Where the flexible plan's saving comes from: one scenario planned in several ways, as steps.

mod saving;
mod steps;
mod variant;

pub use saving::{Saving, needed_ghz};
pub use steps::{Comparison, Step, StepKind};
pub use variant::Variant;
