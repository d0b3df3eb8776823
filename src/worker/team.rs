//! Shares a solve's tasks among helpers. The solve itself runs any task that they leave.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use futures::future::join_all;
use web_time::Instant;

use super::helper::Helper;
use super::serve::scope;
use crate::method::remote::{Brief, Outcome, Outcomes, Task, Workers};
use crate::{Options, Scenario};

/// No epoch has more tasks.
const MOST_HELPERS: usize = 8;
/// Starting and briefing helpers takes about this long, so a shorter solve is quicker without them.
const YOUNG_SECONDS: f64 = 0.05;
/// An epoch cannot be shared once the lead has begun it, and even the first can take seconds. So a
/// solve gets helpers at once from so many demands on, or from fewer at a higher effort.
const DEMANDS_FOR_HELP_AT_ONCE: f64 = 40.0;

// Kept from one epoch and solve to the next.
thread_local!(static IDLE: RefCell<Vec<Helper>> = const { RefCell::new(Vec::new()) });

/// The helpers that one solve may use.
pub(super) struct Team {
    /// It falls with each failure, so that a solve does not try again in every epoch.
    size: Cell<usize>,
    start: Instant,
    is_large: bool,
}

impl Team {
    /// Gives nothing for a solve on one core.
    pub fn new(scenario: &Scenario, options: &Options) -> Option<Self> {
        let cores = scope().navigator().hardware_concurrency() as usize;
        let size = options
            .threads
            .unwrap_or(cores)
            .min(cores)
            .min(MOST_HELPERS);
        let effort = options.effort.unwrap_or(1.0).max(1.0);
        let is_large = scenario.demands.len() as f64 * effort >= DEMANDS_FOR_HELP_AT_ONCE;
        (size > 1).then(|| Self {
            size: Cell::new(size),
            start: Instant::now(),
            // Under a time limit, each task's time assumes that they run side by side.
            is_large: is_large || options.time_limit_seconds.is_some(),
        })
    }

    /// Has one helper take tasks from the queue until it is empty. Gives nothing if the helper fails.
    async fn drain(queue: &Queue<'_>) -> Option<()> {
        // The lead waits for a new helper, since a nested worker cannot start while its parent is busy.
        let mut helper = match IDLE.with_borrow_mut(Vec::pop) {
            Some(helper) => helper,
            None => Helper::start().await?,
        };
        while let Some((index, task)) = queue.take() {
            let outcome = helper.run(queue.brief, task).await?;
            queue.outcomes.borrow_mut()[index] = Some(outcome);
        }
        IDLE.with_borrow_mut(|idle| idle.push(helper));
        Some(())
    }
}

impl Workers for Team {
    fn count(&self) -> usize {
        self.size.get()
    }

    fn run<'a>(&'a self, brief: &'a Arc<Brief>, tasks: &'a [Task]) -> Outcomes<'a> {
        Box::pin(async move {
            let queue = Queue {
                brief,
                tasks,
                next: Cell::new(0),
                outcomes: RefCell::new(tasks.iter().map(|_| None).collect()),
            };
            if self.is_large || self.start.elapsed().as_secs_f64() >= YOUNG_SECONDS {
                let helpers = 0..self.size.get().min(tasks.len());
                let ends = join_all(helpers.map(|_| Self::drain(&queue))).await;
                let failures = ends.iter().filter(|end| end.is_none()).count();
                self.size.set(self.size.get() - failures);
            }
            queue.outcomes.into_inner()
        })
    }
}

/// One epoch's tasks, with the outcomes that are in.
struct Queue<'a> {
    brief: &'a Arc<Brief>,
    tasks: &'a [Task],
    next: Cell<usize>,
    outcomes: RefCell<Vec<Option<Outcome>>>,
}

impl Queue<'_> {
    fn take(&self) -> Option<(usize, &Task)> {
        let index = self.next.replace(self.next.get() + 1);
        Some((index, self.tasks.get(index)?))
    }
}
