//! The ways to build a network: by pointer, in tables, from generators and in settings.

pub mod canvas;
mod cells;
pub mod generators;
pub mod settings;
pub mod tables;
