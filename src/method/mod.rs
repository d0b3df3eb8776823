//! The planner: one pipeline for the three methods, and the only place where routing, allocation and
//! the solver meet. Start at `pipeline.rs`; `docs/solver.md` has the account.

mod bound;
mod claims;
mod crew;
mod epochs;
mod first_fit;
#[cfg(test)]
mod floor_tests;
mod improve;
mod options;
mod order_problem;
mod pipeline;
mod pool;
mod powers;
mod prepare;
mod protect;
mod prove;
mod reasons;
pub mod remote;
mod reporter;
mod reports;
mod rival_bounds;
mod rivals;
mod shares;
mod shortfall;
mod solve;
mod verified;

pub use first_fit::{Fit, Turn, first_fit_turns};
pub use options::{Options, Progress};
pub use protect::protect_lit;
pub use solve::{solve, solve_on, solve_with};
