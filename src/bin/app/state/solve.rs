//! One method's search, kept running on whatever it is asked. The [`Scheduler`] makes every
//! decision; this file gives it a worker, a timer and signals.

use std::rc::Rc;
use std::sync::Arc;

use gridless::chart::SearchPoint;
use gridless::worker::solver::{Reply, Request};
use leptos::prelude::*;

use super::Store;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::browser::{after_ms, apart_if};
use crate::model::keys::with_place;
use crate::model::scheduler::{Command, Event, Phase, Report, SETTLING_MS, Scheduler, Ticket};
use crate::model::search::Search;
use crate::model::solved::{Ask, Solved};

/// Decoding a plan with more demands takes a task's worth of time.
const LIGHT_DEMANDS: usize = 100;

/// The public signals mirror the scheduler's `Screen`.
#[derive(Clone, Copy)]
pub struct Solve {
    pub shown: RwSignal<Option<Solved>>,
    pub unbeaten: RwSignal<Option<Search>>,
    pub phase: RwSignal<Phase>,
    pub history: RwSignal<Vec<SearchPoint>>,
    pub spent: RwSignal<f64>,
    store: Store,
    ask: Memo<Ask>,
    scheduler: StoredValue<Scheduler>,
    runner: StoredValue<Rc<Runner>, LocalStorage>,
}

impl Solve {
    pub fn new(store: Store, ask: impl Fn() -> Ask + Send + Sync + 'static) -> Self {
        let runner = Runner::new(Program::Solver);
        let solve = Self {
            shown: RwSignal::default(),
            unbeaten: RwSignal::default(),
            phase: RwSignal::default(),
            history: RwSignal::default(),
            spent: RwSignal::default(),
            store,
            ask: Memo::new(move |_| ask()),
            scheduler: StoredValue::default(),
            runner: StoredValue::new_local(runner),
        };
        Effect::new(move || solve.send(Event::Asked(solve.ask.get())));
        on_cleanup(move || solve.cancel());
        solve
    }

    /// Does nothing once the owner is gone, since timers and replies outlive it.
    fn send(self, event: Event) {
        let command = self.scheduler.try_update_value(|scheduler| {
            let command = scheduler.handle(event);
            let screen = scheduler.screen();
            mirror(self.shown, &screen.shown);
            mirror(self.unbeaten, &screen.unbeaten);
            mirror(self.phase, &screen.phase);
            mirror(self.history, &screen.history);
            mirror(self.spent, &screen.spent);
            command
        });
        match command.flatten() {
            Some(Command::Run(ticket)) => self.run(ticket),
            Some(Command::Cancel) => self.cancel(),
            Some(Command::Warn(message)) => self.store.warn(message),
            None => {}
        }
    }

    fn run(self, ticket: Ticket) {
        let settled = Event::Settled(ticket.clone());
        after_ms(SETTLING_MS, move || self.send(settled));
        let ask = &ticket.ask;
        let is_heavy = ask.problem.demands.len() > LIGHT_DEMANDS;
        self.runner.get_value().run(request(ask), move |heard| {
            if let Some(report) = report(heard) {
                let event = Event::Heard(ticket.clone(), Box::new(report));
                apart_if(is_heavy, move || self.send(event));
            }
        });
    }

    fn cancel(self) {
        self.runner.try_with_value(|runner| runner.cancel());
    }

    /// The plan for the problem as it now stands, if there is one yet.
    pub fn current(self) -> Option<Solved> {
        let ask = self.ask.get();
        self.shown.get().filter(|solved| solved.answers(&ask))
    }

    /// The same, once its search has ended with a plan.
    pub fn finished(self) -> Option<Solved> {
        self.current()
            .filter(|solved| solved.is_final && solved.faults.is_empty())
    }

    /// The same, or an earlier plan that stands in while its successor is on the way.
    pub fn latest(self) -> Option<Solved> {
        if self.is_running() {
            self.shown.get()
        } else {
            self.current()
        }
    }

    /// The lit channels, if their faults keep it from planning.
    pub fn faulty(self) -> Option<Solved> {
        self.current().filter(|solved| !solved.faults.is_empty())
    }

    /// Saves the search for `ask`, whose answer is `solved`.
    pub(super) fn remember(self, ask: Ask, solved: Solved) {
        self.send(Event::Known(ask, solved));
    }

    pub fn is_running(self) -> bool {
        self.phase.get() == Phase::Running
    }

    pub fn stop(self) {
        self.send(Event::Stop);
    }

    pub fn retry(self) {
        self.send(Event::Retry);
    }
}

pub(super) fn request(ask: &Ask) -> Request {
    Request::Solve {
        scenario: Arc::unwrap_or_clone(ask.scenario()),
        options: ask.search.options(ask.variant.method()),
    }
}

/// Wakes the signal's readers only for a change.
fn mirror<T: Clone + PartialEq + Send + Sync + 'static>(signal: RwSignal<T>, value: &T) {
    if signal.with_untracked(|old| old != value) {
        signal.set(value.clone());
    }
}

fn report(heard: Heard<Reply>) -> Option<Report> {
    Some(match heard {
        Heard::Reply(Reply::Progress {
            plan,
            history,
            spent,
            seconds,
        }) => Report::Progress {
            plan,
            history,
            spent,
            seconds,
        },
        Heard::Reply(Reply::Solved { plan, history }) => Report::Solved { plan, history },
        Heard::Reply(Reply::Refused(error)) => Report::Failed(with_place(&error)),
        Heard::Reply(Reply::Evaluated { plan, faults }) => Report::Faulty { plan, faults },
        Heard::Reply(_) => return None,
        Heard::Restarted(message) => Report::Restarted(message),
        Heard::Failed(message) => Report::Failed(message),
    })
}
