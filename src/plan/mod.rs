//! The planning methods, their result and its verification.

mod explain;
mod measure;
mod options;
mod result;
mod verify;

use std::ops::ControlFlow;

use crate::{Error, Scenario};
pub use explain::{CurvePoint, Explanation, Interferer, explain};
pub use options::{Method, Options, Progress};
pub use result::{Blocked, Channel, Plan, Status, Stop};
pub use verify::{Fault, FaultKind, check, evaluate};

/// Plans `scenario`. Fails only on bad input: how the search ended is the plan's [`Status`].
pub fn solve(scenario: &Scenario, options: &Options) -> Result<Plan, Error> {
    solve_with(scenario, options, |_| ControlFlow::Continue(()))
}

/// Like [`solve`], and tells `observe` of each better plan and bound, and regularly in between.
/// When `observe` breaks, the search stops and returns its best plan.
pub fn solve_with(
    scenario: &Scenario,
    options: &Options,
    observe: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Plan, Error> {
    options.validate()?;
    let _ = (scenario, observe);
    Err(Error::new("solver", "not built yet"))
}
