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
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Allowance {
    /// A unit of work is about a nanosecond on a desktop processor.
    pub work: f64,
    pub seconds: f64,
}

impl Allowance {
    pub const ENDLESS: Self = Self {
        work: f64::INFINITY,
        seconds: f64::INFINITY,
    };

    pub fn times(self, share: f64) -> Self {
        // No share of an endless allowance is nothing.
        let part = |whole: f64| if share == 0.0 { 0.0 } else { share * whole };
        Self {
            work: part(self.work),
            seconds: part(self.seconds),
        }
    }
}

/// Hears regularly how much work is done, and stops the search when it breaks.
pub(crate) type Heartbeat<'a> = dyn Fn(u64) -> ControlFlow<()> + 'a;

pub(crate) struct Budget<'a> {
    work: u64,
    next_poll: u64,
    start: Instant,
    /// When the whole solve must end.
    deadline_seconds: f64,
    /// Where the running portion ends.
    portion: Allowance,
    heartbeat: &'a Heartbeat<'a>,
}

impl<'a> Budget<'a> {
    /// Outside [`Self::within`], only the deadline and the heartbeat stop it.
    pub fn new(deadline_seconds: f64, heartbeat: &'a Heartbeat<'a>) -> Self {
        Self {
            work: 0,
            next_poll: 0,
            start: Instant::now(),
            deadline_seconds,
            portion: Allowance {
                seconds: deadline_seconds,
                ..Allowance::ENDLESS
            },
            heartbeat,
        }
    }

    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY, &|_| ControlFlow::Continue(()))
    }

    pub fn spend(&mut self, work: usize) -> Spend {
        self.advance(work as u64, self.portion.seconds)?;
        if self.work as f64 > self.portion.work {
            Err(Stop::Budget)
        } else {
            Ok(())
        }
    }

    /// Counts work that goes on past the end of its portion, such as verifying what that has found.
    pub fn count(&mut self, work: u64) -> Spend {
        self.advance(work, self.deadline_seconds)
    }

    fn advance(&mut self, work: u64, end_seconds: f64) -> Spend {
        self.work += work;
        if self.work >= self.next_poll {
            if (self.heartbeat)(self.work).is_break() {
                return Err(Stop::Request);
            } else if self.seconds() >= end_seconds {
                return Err(Stop::TimeLimit);
            }
            self.next_poll = self.work + POLL_WORK;
        }
        Ok(())
    }

    /// Calls the heartbeat for `other_work`, which another budget is counting.
    pub fn heartbeat(&self, other_work: u64) -> ControlFlow<()> {
        (self.heartbeat)(self.work + other_work)
    }

    /// Runs `task` on `allowance`, whatever has been spent. The outer result fails if the whole
    /// solve must stop, and the inner one if the allowance ran out.
    pub fn within<T>(
        &mut self,
        allowance: Allowance,
        task: impl FnOnce(&mut Self) -> Spend<T>,
    ) -> Spend<Spend<T>> {
        let outer = self.portion;
        self.portion = Allowance {
            work: self.work as f64 + allowance.work.floor(),
            seconds: (self.seconds() + allowance.seconds).min(self.deadline_seconds),
        };
        let result = task(self);
        self.portion = outer;
        match result {
            Err(Stop::Request) => Err(Stop::Request),
            Err(Stop::TimeLimit) if self.seconds() >= self.deadline_seconds => Err(Stop::TimeLimit),
            result => Ok(result),
        }
    }

    /// Runs `task` to its end even if the running portion's has come.
    pub fn regardless<T>(&mut self, task: impl FnOnce(&mut Self) -> Spend<T>) -> Spend<T> {
        self.within(Allowance::ENDLESS, task)?
    }

    /// Like [`Self::within`], on `share` of what the running portion has left.
    pub fn portion<T>(
        &mut self,
        share: f64,
        task: impl FnOnce(&mut Self) -> Spend<T>,
    ) -> Spend<Spend<T>> {
        let left = Allowance {
            work: self.portion.work - self.work as f64,
            seconds: self.portion.seconds - self.seconds(),
        };
        self.within(left.times(share), task)
    }

    /// Like [`Self::portion`], for a task that keeps what it has done when its portion runs out.
    pub fn attempt(&mut self, share: f64, task: impl FnOnce(&mut Self) -> Spend) -> Spend {
        self.portion(share, task).map(drop)
    }

    /// What has been spent so far.
    pub fn mark(&self) -> Allowance {
        Allowance {
            work: self.work as f64,
            seconds: self.seconds(),
        }
    }

    /// How far the running portion has come from `mark`, from 0 to 1.
    pub fn progress_since(&self, mark: Allowance) -> f64 {
        let length = Allowance {
            work: self.portion.work - mark.work,
            seconds: self.portion.seconds - mark.seconds,
        };
        self.share_since(mark, length).min(1.0)
    }

    /// The share of `whole` that has been spent since `mark`.
    pub fn share_since(&self, mark: Allowance, whole: Allowance) -> f64 {
        ((self.work as f64 - mark.work) / whole.work)
            .max((self.seconds() - mark.seconds) / whole.seconds)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// Infinite without a time limit.
    pub fn seconds_to_deadline(&self) -> f64 {
        self.deadline_seconds - self.seconds()
    }

    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }
}
