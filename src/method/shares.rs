//! What each stage of a search may spend, as a share of the whole budget.
//!
//! A share does not depend on what other stages have spent, and most stages end before they have
//! used theirs. Preparing and the first plan have no limit. A search that needs every stage, as in a
//! hard band that is just too narrow, can spend more than the whole.

/// Branch-and-bound on the first plan. It proves a small network in a set order.
pub(super) const FIRST_PROOF: f64 = 0.01;
/// The master's root for the floor or for the ceiling, and as much for the tasks beside it.
pub(super) const BOUND: f64 = 0.1;
/// Pricing the last duals of a root that was cut short.
pub(super) const LAST_PRICING: f64 = 0.03;
/// The master's branching, which pays on small networks and there needs little.
pub(super) const BRANCHING: f64 = 0.005;
/// Finding detours and listing configurations.
pub(super) const LIST: f64 = 0.1;
/// The search for less spectrum.
pub(super) const WIDTH: f64 = 0.5;
/// Where demands are left out: the search for more traffic, and then again for less spectrum.
pub(super) const TRAFFIC: f64 = 0.5;
pub(super) const WIDTH_AFTER_TRAFFIC: f64 = 0.12;
/// Where demands are split: each of two searches for fewer transceivers.
pub(super) const TRANSCEIVERS: f64 = 0.05;
/// Branch-and-bound on the best plan, with free routes and order and without.
pub(super) const PROOF_IF_FREE: f64 = 0.07;
pub(super) const PROOF_IF_SET: f64 = 0.45;
/// Under a time limit, the last proof has this share of the time that is left.
pub(super) const LAST_PROOF_OF_TIME_LEFT: f64 = 0.9;
/// Where the fixed grid fails: the plan that shows it.
pub(super) const SHORTFALL: f64 = 0.2;
/// Adding the demands that still fit after a proof.
pub(super) const FILL: f64 = 0.05;
/// Each bound on a rival.
pub(super) const RULE_OUT: f64 = 0.1;
/// Saying why demands are left out.
pub(super) const EXPLAIN: f64 = 0.1;
/// Each report beside the plan: `gridless_ghz`, or one try for `if_split`.
pub(super) const REPORT: f64 = 0.15;
