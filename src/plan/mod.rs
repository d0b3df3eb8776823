//! A plan: the result of a solve, its verification and its explanation.

mod explain;
mod lit;
mod measure;
mod ranking;
mod result;
mod verify;

pub use crate::budget::Stop;
// Version 1 has the way into a search at this path too. Nothing in this module uses it.
pub use crate::method::{Options, Progress, solve, solve_with};
#[doc(hidden)]
pub use crate::physics::working::WorkingSection;
#[doc(hidden)]
pub use explain::working;
pub use explain::{CurvePoint, Explanation, Interferer, ProfilePoint, explain, explain_channel};
pub use lit::freeze;
#[doc(hidden)]
pub use lit::lit_alone;
pub(crate) use lit::{check_lit, unmeasured};
pub(crate) use measure::resolve;
pub use result::{Blocked, Channel, IfSplit, Method, Plan, Role, Status};
pub(crate) use verify::judge;
pub use verify::{Fault, FaultKind, check, evaluate};
