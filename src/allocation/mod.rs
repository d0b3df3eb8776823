//! Places demands one at a time among obstacles, and may leave some out.
//!
//! An allocation is valid after every step. It counts in held ranges, as `GridKind::held` does, and
//! takes and gives [`Candidate`]s, which have true carriers.

mod anneal;
mod balance;
mod candidate;
mod configuration;
mod fit;
mod goals;
mod grouped;
mod in_turn;
mod neighbours;
mod obstruction;
mod power;
mod prices;
mod spectrum;
mod state;

pub(crate) use anneal::AllocationSearch;
pub(crate) use balance::Loads;
pub(crate) use candidate::{Assignment, Candidate};
pub(crate) use configuration::{Choices, Configuration, Member};
pub(crate) use fit::{Order, Refusal};
pub(crate) use grouped::grouped_ranks;
pub(crate) use in_turn::Tried;
pub(crate) use prices::FiberPrices;
pub(crate) use state::{Allocation, Checks, Constraints};
