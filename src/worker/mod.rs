//! What the page and its web workers share: their messages, and how those cross.

mod answer;
mod helper;
pub mod importer;
mod progress;
mod serve;
pub mod solver;
mod team;
mod timer;
mod wire;

pub use answer::serve_solver;
pub use serve::{post, serve};
pub use wire::{decode, encode};
