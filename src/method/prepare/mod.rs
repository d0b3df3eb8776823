//! The first stage: what never changes in a search. It admits demands and lists their configurations.

mod admission;
mod channel_limit;
mod choices;
mod detours;
mod listing;
mod pairs;
mod policy;
mod prepared;
mod pricing;
mod reach_table;
mod refusals;
mod request;
mod slots;
mod split;
mod table;

pub(super) use listing::list;
pub(super) use policy::Policy;
pub(super) use prepared::Prepared;
pub(super) use table::ChoiceTable;
