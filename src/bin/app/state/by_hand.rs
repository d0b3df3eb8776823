//! The plan that the user makes, judged by the worker after every move.

use std::sync::Arc;

use gridless::worker::solver::{Reply, Request};
use gridless::{Plan, Scenario};
use leptos::prelude::*;

use super::{Solve, Solved, Store};
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::address::Document;
use crate::model::hand::{self, Placement};
use crate::model::lessons::Lesson;
use crate::model::view::Tab;

#[derive(Clone, Copy)]
pub struct ByHand {
    store: Store,
    /// The by-hand plan is the one on the screen.
    pub is_active: Memo<bool>,
    /// The user's choices, or until there are any, those of a solved plan.
    pub placements: Memo<Option<Arc<Vec<Placement>>>>,
    pub shown: RwSignal<Option<Solved>>,
    /// The worker has yet to judge the last move.
    pub is_pending: RwSignal<bool>,
}

impl ByHand {
    pub(super) fn new(store: Store, flexible: Solve, baseline: Solve) -> Self {
        let is_active = store.watch(|view| {
            view.tab == Tab::Hand || (view.tab, view.lesson) == (Tab::Lessons, Some(Lesson::Power))
        });
        // The baseline leaves room to improve on; the lesson on power starts from the best there is.
        let start = move || {
            let wants_room = store.tab.get() == Tab::Hand;
            let loose = baseline
                .current()
                .filter(|solved| wants_room && solved.plan.serves_all());
            let solved = loose.or_else(|| {
                flexible
                    .current()
                    .filter(|_| !(wants_room && baseline.is_running()))
            })?;
            Some(Arc::new(hand::from_plan(&solved.scenario, &solved.plan)))
        };
        let placements = Memo::new(move |_| {
            is_active
                .get()
                .then(|| store.document.get().hand.or_else(start))
                .flatten()
        });
        let blocked = Memo::new(move |_| {
            flexible
                .current()
                .map(|solved| solved.plan.blocked.clone())
                .unwrap_or_default()
        });
        let by_hand = Self {
            store,
            is_active,
            placements,
            shown: RwSignal::new(None),
            is_pending: RwSignal::new(false),
        };

        let runner = Runner::new(Program::Solver);
        let round = StoredValue::new(0u32);
        Effect::new(move || {
            let scenario = store.problem.get();
            let mut plan = Plan::default();
            let channels = placements
                .get()
                .and_then(|placements| hand::channels(&scenario, &placements));
            by_hand.is_pending.set(channels.is_some());
            let Some(channels) = channels else {
                runner.cancel();
                return by_hand
                    .shown
                    .update(|shown| _ = shown.take_if(|_| !is_active.get()));
            };
            plan.channels = channels;
            plan.blocked = blocked.get();
            plan.blocked.retain(|blocked| {
                plan.channels
                    .iter()
                    .all(|channel| channel.demand != blocked.demand)
            });
            *round.write_value() += 1;
            let own_round = round.get_value();
            runner.run(
                Request::Evaluate {
                    scenario: Scenario::clone(&scenario),
                    plan,
                },
                move |heard| {
                    by_hand.is_pending.set(round.get_value() != own_round);
                    by_hand.hear(&scenario, heard);
                },
            );
        });
        by_hand
    }

    fn hear(self, scenario: &Arc<Scenario>, heard: Heard<Reply>) {
        match heard {
            Heard::Reply(Reply::Evaluated { plan, faults }) => {
                self.shown.set(Some(Solved {
                    scenario: scenario.clone(),
                    plan: Arc::new(plan),
                    faults: faults.into(),
                }));
            }
            Heard::Reply(Reply::Refused(error)) => self.store.warn(error.to_string()),
            Heard::Failed(message) => self.store.warn(message),
            _ => {}
        }
    }

    /// Changes the placements, and keeps each within what the scenario allows.
    pub fn edit(self, control: Option<&str>, change: impl FnOnce(&Scenario, &mut Vec<Placement>)) {
        let scenario = self.store.scenario.get_untracked();
        let mut placements = self
            .placements
            .get_untracked()
            .map(Arc::unwrap_or_clone)
            .unwrap_or_default();
        change(&scenario, &mut placements);
        placements
            .iter_mut()
            .for_each(|placement| placement.confine(&scenario));
        if !placements.is_empty() {
            self.store.commit(
                control,
                Document {
                    scenario,
                    hand: Some(Arc::new(placements)),
                },
            );
        }
    }

    pub fn edit_channel(self, demand: usize, change: impl FnOnce(&mut Placement)) {
        self.edit(Some(&format!("channel {demand}")), |_, placements| {
            placements
                .iter_mut()
                .find(|placement| placement.demand == demand)
                .map(change);
        });
    }

    pub fn placement(self, demand: usize) -> Option<Placement> {
        self.placements
            .get()?
            .iter()
            .find(|placement| placement.demand == demand)
            .cloned()
    }

    pub fn start_from(self, solved: &Solved) {
        self.edit(None, |scenario, placements| {
            *placements = hand::from_plan(scenario, &solved.plan)
        });
    }
}
