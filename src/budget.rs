//! Counts a search's work, watches its clock, and lets its caller stop it.

use std::ops::ControlFlow;

use web_time::Instant;

use crate::plan::{Options, Stop};

/// The work of `effort` 1. A unit of work is about a nanosecond on a desktop processor.
const DEFAULT_WORK: f64 = 5e9;
/// Work between looks at the clock and the caller.
const POLL_WORK: u64 = 1_000_000;

/// Long computations pass their [`Stop`] up with `?`.
pub(crate) type Spend<T = ()> = Result<T, Stop>;

pub(crate) struct Budget<'a> {
    work: u64,
    next_poll: u64,
    start: Instant,
    /// The limits of the whole solve, and of the portion that is running.
    whole: Limit,
    portion: Limit,
    /// Until there is a plan to return, only the caller and the time limit can stop the search.
    has_plan: bool,
    /// The caller need only ask once.
    is_cancelled: bool,
    heartbeat: &'a dyn Fn(&Self) -> ControlFlow<()>,
}

#[derive(Clone, Copy)]
struct Limit {
    work: f64,
    seconds: f64,
}

impl<'a> Budget<'a> {
    /// The budget for a scenario with so many `demands`: from 1,000 on, more get more, up to threefold.
    pub fn new(
        options: &Options,
        demands: usize,
        heartbeat: &'a dyn Fn(&Self) -> ControlFlow<()>,
    ) -> Self {
        let effort = options
            .effort
            .unwrap_or(if options.time_limit_seconds.is_some() {
                f64::INFINITY
            } else {
                1.0
            });
        let whole = Limit {
            work: effort * DEFAULT_WORK * (demands as f64 / 1e3).clamp(1.0, 3.0),
            seconds: options.time_limit_seconds.unwrap_or(f64::INFINITY),
        };
        Self {
            work: 0,
            next_poll: 0,
            start: Instant::now(),
            whole,
            portion: whole,
            has_plan: false,
            is_cancelled: false,
            heartbeat,
        }
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::new(
            &Options {
                effort: Some(f64::INFINITY),
                ..Options::default()
            },
            0,
            &|_| ControlFlow::Continue(()),
        )
    }

    pub fn spend(&mut self, work: usize) -> Spend {
        self.work += work as u64;
        if self.work >= self.next_poll {
            let seconds = self.seconds();
            self.is_cancelled = self.is_cancelled || (self.heartbeat)(self).is_break();
            if self.is_cancelled {
                return Err(Stop::Request);
            } else if seconds >= self.limit().seconds {
                return Err(Stop::TimeLimit);
            }
            self.next_poll = self.work + POLL_WORK;
        }
        if self.has_plan && self.work as f64 > self.portion.work {
            Err(Stop::Budget)
        } else {
            Ok(())
        }
    }

    fn limit(&self) -> Limit {
        if self.has_plan {
            self.portion
        } else {
            self.whole
        }
    }

    pub fn note_plan(&mut self) {
        self.has_plan = true;
    }

    /// Runs `task` on `share` of what is left. The outer result fails if the whole solve must stop,
    /// and the inner one if the portion ran out.
    pub fn portion<T>(
        &mut self,
        share: f64,
        task: impl FnOnce(&mut Self) -> Spend<T>,
    ) -> Spend<Spend<T>> {
        let outer = self.portion;
        let part = |now: f64, end: f64| end.min(now + share * (end - now));
        self.portion = Limit {
            work: part(self.work as f64, outer.work),
            seconds: part(self.seconds(), outer.seconds),
        };
        let result = task(self);
        self.portion = outer;
        match result {
            Err(Stop::Request) => Err(Stop::Request),
            Err(Stop::TimeLimit) if self.seconds() >= self.limit().seconds => Err(Stop::TimeLimit),
            result => Ok(result),
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Infinite without a time limit.
    pub fn seconds_left(&self) -> f64 {
        (self.limit().seconds - self.seconds()).max(0.0)
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// The share of the whole budget that is spent.
    pub fn spent(&self) -> f64 {
        (self.work as f64 / self.whole.work)
            .max(self.seconds() / self.whole.seconds)
            .min(1.0)
    }
}
