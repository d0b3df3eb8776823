//! How a solve hands tasks to web workers, which share no memory with it.

use std::ops::ControlFlow;
use std::pin::Pin;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use super::improve::{Outcome, Task};
use super::options::Options;
use super::prepare::{Prepared, list};
use crate::budget::Budget;
use crate::physics::Network;
use crate::routing::Guide;
use crate::scenario::Scenario;

/// All that a worker needs to list the same configurations as the solve has.
#[derive(Serialize, Deserialize)]
pub struct Brief {
    scenario: Scenario,
    options: Options,
    guide: Option<Guide>,
}

impl Brief {
    pub(super) fn new(prepared: &Prepared, guide: Option<Guide>) -> Self {
        Self {
            scenario: prepared.network.scenario.clone(),
            options: prepared.options,
            guide,
        }
    }
}

/// The outcome of each task, or nothing for one that the solve should run itself.
pub type Outcomes<'a> = Pin<Box<dyn Future<Output = Vec<Option<Outcome>>> + 'a>>;

/// Workers that each run [`assist`].
pub trait Workers {
    fn count(&self) -> usize;

    /// Has `tasks` run. Each worker needs `brief` before its first task, unless that was its last.
    fn run<'a>(&'a self, brief: &'a Arc<Brief>, tasks: &'a [Task]) -> Outcomes<'a>;
}

/// Runs each task that `next` gives under `brief`, and passes its outcome to `reply`, until there is none.
pub async fn assist(
    brief: &Brief,
    mut next: impl AsyncFnMut() -> Option<Task>,
    mut reply: impl FnMut(Outcome),
) -> Option<()> {
    let heartbeat = |_| ControlFlow::Continue(());
    let budget = &mut Budget::new(f64::INFINITY, &heartbeat);
    let network = Network::new(&brief.scenario).ok()?;
    let prepared = Prepared::new(&network, brief.options, budget).ok()?;
    let mut table = list(&prepared, budget).ok()?;
    if let Some(guide) = brief.guide.clone() {
        table = table.guided_by(&network, guide, budget).ok()?;
    }
    while let Some(task) = next().await {
        reply(task.run(&prepared, &table, f64::INFINITY, &heartbeat));
    }
    Some(())
}
