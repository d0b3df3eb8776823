//! Steps through the first-fit plan that is on the screen.

use std::sync::Arc;

use gridless::scenario::Ordering;
use gridless::worker::solver::{Reply, Request};
use gridless::{Plan, Scenario, Turn};
use leptos::prelude::*;

use super::{Plans, Solved, Store, answer};
use crate::model::turns::plan_before;

/// One demand's turn, with the plan that it finds.
#[derive(Clone, PartialEq)]
pub struct Moment {
    pub solved: Solved,
    pub before: Arc<Plan>,
    pub turn: Turn,
    /// From 1 up to `count`.
    pub step: usize,
    pub count: usize,
}

#[derive(Clone, Copy)]
pub struct Stepper {
    /// It may be for an earlier problem.
    pub moment: Memo<Option<Moment>>,
    pub is_current: Signal<bool>,
}

impl Stepper {
    /// It works for as long as its owner lives.
    pub fn new(store: Store, plans: Plans) -> Self {
        let is_first_fit = |solved: &Solved| {
            solved.scenario.ordering == Ordering::FirstFit && solved.is_conclusive()
        };
        let is_running = move || plans.flexible.is_running() || plans.baseline.is_running();
        let subject = Memo::new(move |last: Option<&Option<Solved>>| {
            let baseline = plans
                .baseline
                .finished()
                .filter(|_| plans.pin.read().is_none());
            match store.problem.get().ordering {
                Ordering::FirstFit => plans.inspected_now(),
                _ => baseline,
            }
            .filter(is_first_fit)
            .or_else(|| last.cloned().flatten().filter(|_| is_running()))
        });
        let ask = move || {
            let solved = subject.get()?;
            let options = plans
                .search
                .get_untracked()
                .options(solved.variant.method());
            let scenario = Scenario::clone(&solved.scenario);
            Some((solved, Request::Turns { scenario, options }))
        };
        let turns = answer(store, ask, |reply| {
            if let Reply::Turns(turns) = reply {
                Some(turns)
            } else {
                None
            }
        });
        let wanted = store.watch(|view| view.step);
        let moment = Memo::new(move |_| {
            let (wanted, turns) = (wanted.get(), turns.read());
            let (solved, turns) = turns.as_ref()?;
            let place = wanted.min(turns.len()).checked_sub(1)?;
            Some(Moment {
                solved: solved.clone(),
                before: Arc::new(plan_before(&solved.plan, &turns[..place])),
                turn: turns[place].clone(),
                step: place + 1,
                count: turns.len(),
            })
        });
        let is_current = Signal::derive(move || {
            let (problem, subject, turns) = (store.problem.get(), subject.get(), turns.read());
            let answered = turns.as_ref().map(|(solved, _)| solved);
            answered == subject.as_ref() && answered.is_none_or(|solved| solved.is_for(&problem))
        });
        Self { moment, is_current }
    }
}
