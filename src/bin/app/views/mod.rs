//! The cards that show results, which several tabs share.

pub mod channels;
pub mod dials;
pub mod drawing;
pub mod explain;
pub mod facts;
mod moves;
pub mod problems;
pub mod search;
pub mod spectrum;
pub mod status;
