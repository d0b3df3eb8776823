//! The tasks of an epoch. Each takes the pool's leader, a seed and some work, and may find a better candidate.

mod narrow;
mod pack;
mod reorder;
mod task;
mod traffic;
mod transceivers;
mod workspace;

pub(super) use task::Improver;
pub use task::{Outcome, Task};
