//! The cards that show results, which several tabs share.

mod axis;
pub mod channels;
pub mod choices;
pub mod class;
pub mod dials;
pub mod drawing;
pub mod exercise;
pub mod explain;
pub mod facts;
pub mod fiber_map;
pub mod first_fit;
pub mod hand;
mod hand_routes;
pub mod headline;
pub mod lanes;
mod moves;
pub mod pinned;
pub mod problems;
pub mod search;
pub mod service;
pub mod signal;
pub mod spectrum;
pub mod status;
pub mod steps;
mod working;
