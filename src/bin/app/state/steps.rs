//! Solves the steps of the saving, one at a time, and only while the plans on the screen are finished.

use std::rc::Rc;
use std::sync::Arc;

use gridless::Plan;
use gridless::compare::{Comparison, Variant};
use gridless::worker::solver::Reply;
use leptos::prelude::*;

use super::plans::rival;
use super::solve::request;
use super::{Ask, Plans, Store};
use crate::browser::after_ms;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};

/// A slider that rests this long has most likely stopped.
const QUIET_MS: f64 = 400.0;
/// With more demands, the steps take long enough that the user should ask for them.
const MOST_UNASKED_DEMANDS: usize = 200;

#[derive(Clone, Copy)]
pub struct Steps {
    store: Store,
    plans: Plans,
    /// With what gave its flexible plan. It may be for an earlier problem.
    latest: RwSignal<Option<(Ask, Comparison)>>,
    /// The user has asked for the steps of `latest`.
    pub is_asked: RwSignal<bool>,
    /// Counts the changes, each of which ends the solves that came before it.
    round: StoredValue<u32>,
    runner: StoredValue<Rc<Runner>, LocalStorage>,
}

impl Steps {
    /// It works for as long as its owner lives.
    pub fn new(store: Store, plans: Plans) -> Self {
        let runner = StoredValue::new_local(Runner::new(Program::Solver));
        let steps = Self {
            store,
            plans,
            latest: RwSignal::new(None),
            is_asked: RwSignal::new(false),
            round: StoredValue::new(0),
            runner,
        };
        Effect::new(move || {
            runner.read_value().cancel();
            *steps.round.write_value() += 1;
            let (round, is_asked) = (steps.round.get_value(), steps.is_asked.get());
            if steps.is_due() {
                after_ms(if is_asked { 0.0 } else { QUIET_MS }, move || {
                    steps.begin(round)
                });
            }
        });
        on_cleanup(move || _ = runner.try_with_value(|runner| runner.cancel()));
        steps
    }

    fn ask(self) -> Ask {
        rival(
            self.store.problem.get(),
            Variant::Flexible,
            self.plans.search.get(),
        )
    }

    /// The plans on the screen are finished, and the flexible one can be compared.
    fn is_due(self) -> bool {
        let flexible = self
            .plans
            .flexible
            .finished()
            .filter(|_| !self.plans.flexible.is_running());
        flexible.is_some_and(|solved| solved.is_conclusive()) && !self.plans.baseline.is_running()
    }

    pub fn comparison(self) -> Option<Comparison> {
        self.latest.get().map(|(_, comparison)| comparison)
    }

    pub fn is_current(self) -> bool {
        self.latest
            .read()
            .as_ref()
            .is_some_and(|(ask, _)| *ask == self.ask())
    }

    /// Some step has no plan, and will have none unless the user asks.
    pub fn awaits_word(self) -> bool {
        let is_large = self.store.problem.get().demands.len() > MOST_UNASKED_DEMANDS;
        is_large && !self.is_asked.get() && self.is_current() && !self.is_complete()
    }

    pub fn is_complete(self) -> bool {
        self.latest
            .read()
            .as_ref()
            .is_some_and(|(_, comparison)| comparison.next().is_none())
    }

    fn is_live(self, round: u32) -> bool {
        self.round.try_get_value() == Some(round)
    }

    fn begin(self, round: u32) {
        if !self.is_live(round) {
            return;
        }
        untrack(|| {
            let (ask, is_current) = (self.ask(), self.is_current());
            let mut comparison = self
                .comparison()
                .filter(|_| is_current)
                .unwrap_or_else(|| Comparison::new(&ask.problem));
            let baseline = self
                .plans
                .baseline
                .finished()
                .filter(|_| self.plans.pin.read().is_none());
            for solved in [self.plans.flexible.finished(), baseline]
                .into_iter()
                .flatten()
            {
                if solved.is_conclusive() {
                    comparison.record(solved.variant, solved.plan);
                }
            }
            self.latest.set(Some((ask, comparison)));
            self.is_asked
                .maybe_update(|is_asked| !is_current && std::mem::take(is_asked));
        });
        self.solve_next(round);
    }

    fn solve_next(self, round: u32) {
        let next = self
            .latest
            .read_untracked()
            .as_ref()
            .and_then(|(ask, comparison)| {
                Some(Ask {
                    variant: comparison.next()?,
                    ..ask.clone()
                })
            });
        let Some(ask) = next.filter(|_| !untrack(|| self.awaits_word())) else {
            return;
        };
        self.runner.get_value().run(request(&ask), move |heard| {
            let plan = match heard {
                _ if !self.is_live(round) => return,
                Heard::Reply(Reply::Solved { plan, .. }) => plan,
                // Pinned slots and lit channels may rule out another spacing.
                Heard::Reply(Reply::Refused(_) | Reply::Evaluated { .. }) => Plan::default(),
                Heard::Failed(message) => return self.store.warn(message),
                _ => return,
            };
            self.latest.update(|latest| {
                _ = latest
                    .as_mut()
                    .map(|(_, comparison)| comparison.record(ask.variant, Arc::new(plan)))
            });
            self.solve_next(round);
        });
    }
}
