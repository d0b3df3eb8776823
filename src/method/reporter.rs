//! Tells a solve's caller of its progress.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use web_time::Instant;

use super::options::Progress;
use crate::budget::{Allowance, Spend, Stop};
use crate::plan::Plan;

pub(super) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// [`Reporter::publish`], for those that need not know the observer's lifetime.
pub(super) type Publish<'a> = dyn Fn(Option<&Plan>, &dyn Fn(&mut Plan)) -> Spend + 'a;

pub(super) struct Reporter<'a, 'o> {
    observer: RefCell<&'a mut Observer<'o>>,
    whole: Allowance,
    start: Instant,
    plan: RefCell<Option<Plan>>,
    /// The share of the budget that was last reported, which never falls.
    spent: Cell<f64>,
    /// The caller need only ask once, and then hears no more.
    is_stopped: Cell<bool>,
}

impl<'a, 'o> Reporter<'a, 'o> {
    pub fn new(observer: &'a mut Observer<'o>, whole: Allowance) -> Self {
        Self {
            observer: RefCell::new(observer),
            whole,
            start: Instant::now(),
            plan: RefCell::default(),
            spent: Cell::new(0.0),
            is_stopped: Cell::new(false),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Says that the search goes on, with so much `work` done.
    pub fn heartbeat(&self, work: u64) -> ControlFlow<()> {
        let spent = (work as f64 / self.whole.work).max(self.seconds() / self.whole.seconds);
        self.spent.set(self.spent.get().max(spent.min(1.0)));
        self.report(false)
    }

    /// Reports a `new` plan or else the last one, once its claims are `restated`.
    pub fn publish(&self, new: Option<&Plan>, restated: &dyn Fn(&mut Plan)) -> Spend {
        if let Some(new) = new {
            self.plan.replace(Some(new.clone()));
        }
        self.plan.borrow_mut().iter_mut().for_each(restated);
        match self.report(new.is_some()) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Stop::Request),
        }
    }

    fn report(&self, improved: bool) -> ControlFlow<()> {
        if self.is_stopped.get() {
            return ControlFlow::Break(());
        }
        let (seconds, mut plan) = (self.seconds(), self.plan.borrow_mut());
        plan.iter_mut().for_each(|plan| plan.seconds = seconds);
        let answer = (self.observer.borrow_mut())(&Progress {
            plan: plan.as_ref(),
            improved,
            spent: self.spent.get(),
            seconds,
        });
        self.is_stopped.set(answer.is_break());
        answer
    }
}
