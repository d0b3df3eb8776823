//! What the page and its two web workers share: their messages, and how those cross.

pub mod importer;
mod serve;
pub mod solver;
mod wire;

pub use serve::{post, serve};
pub use wire::{decode, encode};
