//! Counts a search's work, watches its clock, and lets its caller stop it.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
use web_time::Instant;

/// Work between looks at the clock and the caller.
const POLL_WORK: u64 = 1_000_000;

/// Why a search ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// It had nothing left to do.
    #[default]
    Finished,
    /// Its budget of work ran out. More effort may give a better plan or bound.
    Budget,
    /// Its time ran out.
    TimeLimit,
    /// The caller stopped it.
    Request,
}

/// Long computations pass their [`Stop`] up with `?`.
pub(crate) type Spend<T = ()> = Result<T, Stop>;

/// How much may be spent. Either may be infinite.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// A unit of work is about a nanosecond on a desktop processor.
    pub work: f64,
    pub seconds: f64,
}

pub(crate) struct Budget<'a> {
    work: u64,
    next_poll: u64,
    start: Instant,
    /// The allowances of the whole solve, and of the portion that is running.
    whole: Allowance,
    portion: Allowance,
    /// Until there is a plan to return, only the caller and the time limit can stop the search.
    has_plan: bool,
    /// The caller need only ask once.
    is_cancelled: bool,
    heartbeat: &'a dyn Fn(&Self) -> ControlFlow<()>,
}

impl<'a> Budget<'a> {
    /// `heartbeat` is called regularly, and stops the search when it breaks.
    pub fn new(whole: Allowance, heartbeat: &'a dyn Fn(&Self) -> ControlFlow<()>) -> Self {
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
        let endless = Allowance {
            work: f64::INFINITY,
            seconds: f64::INFINITY,
        };
        Self::new(endless, &|_| ControlFlow::Continue(()))
    }

    pub fn spend(&mut self, work: usize) -> Spend {
        self.work += work as u64;
        if self.work >= self.next_poll {
            let seconds = self.seconds();
            self.is_cancelled = self.is_cancelled || (self.heartbeat)(self).is_break();
            if self.is_cancelled {
                return Err(Stop::Request);
            } else if seconds >= self.allowance().seconds {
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

    fn allowance(&self) -> Allowance {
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
        self.portion = Allowance {
            work: part(self.work as f64, outer.work),
            seconds: part(self.seconds(), outer.seconds),
        };
        let result = task(self);
        self.portion = outer;
        match result {
            Err(Stop::Request) => Err(Stop::Request),
            Err(Stop::TimeLimit) if self.seconds() >= self.allowance().seconds => {
                Err(Stop::TimeLimit)
            }
            result => Ok(result),
        }
    }

    /// Like [`Self::portion`], for a task that keeps what it has done when its portion runs out.
    pub fn attempt(&mut self, share: f64, task: impl FnOnce(&mut Self) -> Spend) -> Spend {
        self.portion(share, task).map(drop)
    }

    /// Runs `task` with as much work again as the whole solve has, which is not counted, and with
    /// `time_share` of the time that is left. Fails only if the caller stops it.
    pub fn aside(&mut self, time_share: f64, task: impl FnOnce(&mut Self) -> Spend) -> Spend {
        let seconds = self.seconds() + time_share * self.seconds_left();
        let whole = Allowance {
            seconds,
            ..self.whole
        };
        let mut own = Self {
            start: self.start,
            ..Self::new(whole, self.heartbeat)
        };
        match task(&mut own) {
            Err(Stop::Request) => Err(Stop::Request),
            _ => Ok(()),
        }
    }

    /// What has been spent so far, for [`Self::progress_since`].
    pub fn mark(&self) -> Allowance {
        Allowance {
            work: self.work as f64,
            seconds: self.seconds(),
        }
    }

    /// How far the running portion has come from `mark`, from 0 to 1.
    pub fn progress_since(&self, mark: Allowance) -> f64 {
        let share = |now: f64, from: f64, end: f64| (now - from) / (end - from);
        share(self.work as f64, mark.work, self.portion.work)
            .max(share(self.seconds(), mark.seconds, self.portion.seconds))
            .min(1.0)
    }

    /// The share of what is left that is `share` of the whole, or all of it.
    pub fn share_of_rest(&self, share: f64) -> f64 {
        (share / (1.0 - self.spent())).min(1.0)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// About how much work the running portion has left, by its count or by its time.
    pub fn work_left(&self) -> f64 {
        (self.portion.work - self.work as f64).min(1e9 * self.seconds_left())
    }

    /// Infinite without a time limit.
    pub fn seconds_left(&self) -> f64 {
        (self.allowance().seconds - self.seconds()).max(0.0)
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
