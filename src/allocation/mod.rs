//! Places demands one at a time among obstacles, so that every channel keeps its SNR at every step.
//!
//! Routing sees only widths, and the solver takes every lightpath that it is given. This search sees
//! both, and may leave demands out. Frequencies are held ranges, as `GridKind::held` counts them.

mod anneal;
mod configuration;
mod fit;
mod goals;
mod neighbours;
mod obstruction;
mod power;
mod spectrum;
mod state;

pub(crate) use anneal::Search;
pub(crate) use configuration::{Choices, Configuration, Member};
pub(crate) use fit::Refusal;
pub(crate) use state::{Allocation, Placed, Rules, Setting};
