//! The ways to build a scenario: by pointer, in tables, from generators, in settings and with a task.

pub mod canvas;
mod cells;
pub mod exercise;
pub mod generators;
mod service;
pub mod settings;
pub mod tables;
mod transceivers;
