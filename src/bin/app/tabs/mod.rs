//! The screens, one for each tab.

mod by_hand;
mod lesson_controls;
mod lessons;
mod network;
mod plan;
mod studies;

pub use by_hand::ByHandTab;
pub use lessons::LessonsTab;
pub use network::NetworkTab;
pub use plan::PlanTab;
pub use studies::StudiesTab;
