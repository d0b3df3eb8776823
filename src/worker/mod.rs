//! What the page and its web workers share: their messages, and how those cross.

mod answer;
pub mod importer;
mod serve;
pub mod solver;
mod wire;

pub use answer::serve_solver;
pub use serve::{post, serve};
pub use wire::{decode, encode};
