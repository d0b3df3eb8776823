//! Runs an epoch's tasks side by side: on threads, or through a caller that has web workers.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::improve::{Outcome, Task};
use super::prepare::{ChoiceTable, Prepared};
use super::remote::{Brief, Workers};
use crate::budget::Budget;

/// How often the caller hears of tasks on other threads.
const HEARTBEAT: Duration = Duration::from_millis(5);

pub(super) struct Crew<'a> {
    threads: usize,
    workers: Option<&'a dyn Workers>,
}

impl<'a> Crew<'a> {
    /// With at most so many `threads`, or else one for each core.
    pub fn new(threads: Option<usize>, workers: Option<&'a dyn Workers>) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let has_threads = cfg!(not(target_arch = "wasm32"));
        Self {
            threads: if has_threads {
                threads.unwrap_or_else(cores).max(1)
            } else {
                1
            },
            workers,
        }
    }

    /// How many tasks can run at once.
    pub fn size(&self) -> usize {
        self.workers.map_or(self.threads, Workers::count).max(1)
    }

    /// The outcomes of `tasks`, in their order. `table` is what `brief` describes.
    pub async fn run(
        &self,
        prepared: &Prepared<'_>,
        table: &ChoiceTable,
        brief: &Arc<Brief>,
        tasks: &[Task],
        budget: &Budget<'_>,
    ) -> Vec<Outcome> {
        let mut outcomes = match self.workers {
            _ if tasks.len() < 2 => Vec::new(),
            Some(workers) => workers.run(brief, tasks).await,
            None if self.threads > 1 => self.on_threads(prepared, table, tasks, budget),
            None => Vec::new(),
        };
        outcomes.resize_with(tasks.len(), || None);
        let mut work: u64 = outcomes.iter().flatten().map(|outcome| outcome.work).sum();
        let here = |(outcome, task): (Option<Outcome>, &Task)| {
            outcome.unwrap_or_else(|| {
                let heartbeat = move |own| budget.heartbeat(work + own);
                let outcome = task.run(prepared, table, budget.seconds_to_deadline(), &heartbeat);
                work += outcome.work;
                outcome
            })
        };
        outcomes.into_iter().zip(tasks).map(here).collect()
    }

    /// The caller's thread alone calls the observer. A thread that cannot be started leaves its tasks
    /// to the others.
    fn on_threads(
        &self,
        prepared: &Prepared,
        table: &ChoiceTable,
        tasks: &[Task],
        budget: &Budget,
    ) -> Vec<Option<Outcome>> {
        let (next, is_stopped) = (&AtomicUsize::new(0), &AtomicBool::new(false));
        let works: &[AtomicU64] = &tasks.iter().map(|_| AtomicU64::new(0)).collect::<Vec<_>>();
        let (start, seconds) = (web_time::Instant::now(), budget.seconds_to_deadline());
        let mut outcomes: Vec<Option<Outcome>> = tasks.iter().map(|_| None).collect();
        let (sender, receiver) = mpsc::channel();
        std::thread::scope(|scope| {
            for sender in vec![sender; self.threads.min(tasks.len())] {
                let serve = move || {
                    while let Some((index, task)) =
                        tasks.iter().enumerate().nth(next.fetch_add(1, Relaxed))
                    {
                        let heartbeat = |work| {
                            works[index].store(work, Relaxed);
                            match is_stopped.load(Relaxed) {
                                true => ControlFlow::Break(()),
                                false => ControlFlow::Continue(()),
                            }
                        };
                        let seconds_left = seconds - start.elapsed().as_secs_f64();
                        _ = sender
                            .send((index, task.run(prepared, table, seconds_left, &heartbeat)));
                    }
                };
                _ = std::thread::Builder::new().spawn_scoped(scope, serve);
            }
            loop {
                match receiver.recv_timeout(HEARTBEAT) {
                    Ok((index, outcome)) => outcomes[index] = Some(outcome),
                    Err(mpsc::RecvTimeoutError::Timeout) => {}
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
                let work = works.iter().map(|work| work.load(Relaxed)).sum();
                is_stopped.store(budget.heartbeat(work).is_break(), Relaxed);
            }
        });
        outcomes
    }
}
