//! Plans flexible-grid optical networks under the Gaussian-noise model.
//!
//! For every demand of a [`Scenario`], [`solve`] picks a modulation format, a carrier frequency and
//! a power, and proves how far the resulting [`Plan`] can be from the best one.
//!
//! ```
//! use gridless::{Options, Scenario, Status};
//!
//! let scenario = Scenario::from_json(
//!     r#"{ "nodes": [{ "name": "A" }, { "name": "B" }],
//!          "links": [{ "from": "A", "to": "B", "spans": 2 }],
//!          "demands": [{ "from": "A", "to": "B", "gbps": 300 }] }"#,
//! )?;
//! let plan = gridless::solve(&scenario, &Options::default())?;
//! assert_eq!(plan.status, Status::Optimal);
//! assert_eq!(plan.channels[0].format, "PM-64QAM");
//! assert!(gridless::check(&scenario, &plan)?.is_empty());
//! # Ok::<(), gridless::Error>(())
//! ```
//!
//! Structs and enums are non-exhaustive so that later releases can add to them: start from a
//! constructor or `default()` and assign fields. Modules hidden from this documentation serve the
//! page and the command line only, and may change.

mod allocation;
mod budget;
#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod compare;
mod error;
pub mod export;
#[doc(hidden)]
pub mod hand;
pub mod import;
mod json;
mod lbfgs;
mod limits;
#[doc(hidden)]
pub mod link;
mod lp;
mod math;
mod mathml;
mod method;
mod physics;
pub mod plan;
mod routing;
pub mod scenario;
mod solver;
mod sort;
pub mod study;
mod units;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub mod worker;

pub use error::Error;
#[doc(hidden)]
pub use error::ErrorKind;
#[doc(hidden)]
pub use method::{Fit, Turn, first_fit_turns, protect_lit, remote, solve_on};
pub use method::{Options, Progress, solve, solve_with};
pub use plan::{Method, Plan, Status, check};
pub use scenario::Scenario;
