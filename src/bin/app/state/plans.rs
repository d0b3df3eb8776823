//! The plans on the screen, and the one that the details are about.

use gridless::chart::fibers::{self, FiberId};
use gridless::plan::{Channel, Explanation};
use gridless::worker::solver::{Reply, Request};
use gridless::{Method, Plan, Scenario};
use leptos::prelude::*;

use super::{Ask, ByHand, Solve, Solved, Store};
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::pin::Pin;
use crate::model::search::Search;
use crate::model::selection::ChannelId;
use crate::model::view::Tab;

/// A channel with the reasons for its SNR.
#[derive(Clone, Debug, PartialEq)]
pub struct Explained {
    pub solved: Solved,
    pub channel: Channel,
    pub explanation: Explanation,
}

#[derive(Clone, Copy)]
pub struct Plans {
    store: Store,
    pub flexible: Solve,
    /// The fixed grid, the reach table or the pinned plan.
    pub baseline: Solve,
    /// The pin, while it is what the baseline shows.
    pub pin: Memo<Option<Pin>>,
    pub by_hand: ByHand,
    /// The search that reproduces the flexible plan on the screen.
    pub search: Memo<Search>,
    pub inspected: Memo<Option<Solved>>,
    /// The fibre whose spectrum is shown.
    pub fiber: Memo<FiberId>,
    /// The place of the selected channel in the inspected plan.
    pub selected: Signal<Option<usize>>,
    pub explained: RwSignal<Option<Explained>>,
}

impl Plans {
    pub(super) fn new(store: Store) -> Self {
        let compare = store.watch(|view| view.compare);
        let method = store.watch(|view| view.method);
        let ask = move |method, search| Ask {
            problem: store.problem.get(),
            method,
            search,
        };
        let flexible = Solve::new(store, move || ask(Method::Flexible, store.search.get()));
        let search = Memo::new(move |_| {
            let is_current = flexible.current().is_some();
            let asked = store.search.get();
            flexible
                .unbeaten
                .get()
                .filter(|_| is_current)
                .unwrap_or(asked)
        });
        let pin = store.watch(|view| {
            let applies =
                matches!(view.tab, Tab::Plan | Tab::Network) && view.method == Method::Flexible;
            view.pin.clone().filter(|_| applies)
        });
        let baseline = Solve::new(store, move || match pin.get() {
            Some(pin) => asked_by(&pin),
            // The same effort for both keeps the comparison fair.
            None => ask(
                compare.get(),
                Search {
                    effort: search.get().effort,
                    ..Search::default()
                },
            ),
        });
        let by_hand = ByHand::new(store, flexible, baseline);
        let inspected = Memo::new(move |_| match method.get() {
            _ if by_hand.is_active.get() => by_hand.shown.get(),
            Method::Flexible => flexible.shown.get().filter(|_| !store.hides_solution.get()),
            _ => baseline.shown.get(),
        });

        let chosen = store.watch(|view| view.fiber);
        let id = store.watch(|view| view.channel);
        // No memo: one that stayed the same would hide a change of `inspected` from readers of both.
        let selected = Signal::derive(move || id.get()?.index_in(&inspected.get()?.plan));
        let fiber = Memo::new(move |_| {
            let chosen = chosen
                .get()
                .filter(|&fiber| fibers::ends(&store.problem.get(), fiber).is_some());
            chosen
                .or_else(|| {
                    inspected
                        .get()
                        .and_then(|solved| telling_fiber(&solved, selected.get()))
                })
                .unwrap_or(0)
        });
        let explained = RwSignal::new(None);
        let plans = Self {
            store,
            flexible,
            baseline,
            pin,
            by_hand,
            search,
            inspected,
            fiber,
            selected,
            explained,
        };
        plans.keep_explained();
        plans
    }

    fn keep_explained(self) {
        let runner = Runner::new(Program::Solver);
        Effect::new(move || {
            let Some(((solved, channel), index)) = self.selected_channel().zip(self.selected.get())
            else {
                runner.cancel();
                return self.explained.set(None);
            };
            let scenario = Scenario::clone(&solved.scenario);
            let plan = Plan::clone(&solved.plan);
            runner.run(
                Request::Explain {
                    scenario,
                    plan,
                    index,
                },
                move |heard| match heard {
                    Heard::Reply(Reply::Explained(explanation)) => {
                        self.explained.set(Some(Explained {
                            solved: solved.clone(),
                            channel: channel.clone(),
                            explanation,
                        }));
                    }
                    Heard::Reply(Reply::Refused(error)) => self.store.warn(error.to_string()),
                    Heard::Failed(message) => self.store.warn(message),
                    _ => {}
                },
            );
        });
    }

    /// Keeps the flexible plan on the screen above those that follow, or lets the kept one go.
    pub fn toggle_pin(self) {
        let solved =
            untrack(|| self.flexible.finished()).filter(|_| self.pin.read_untracked().is_none());
        let pin = solved.map(|solved| {
            let pin = Pin::new(solved.scenario.clone(), self.search.get_untracked());
            self.baseline.remember(asked_by(&pin), solved);
            pin
        });
        self.store.view.update(|view| {
            view.pin = pin;
            view.method = Method::Flexible;
        });
    }

    /// The places in `solved` of the channels to mark, if it is the plan that the details are about.
    pub fn marked_in(self, solved: &Solved) -> Vec<usize> {
        if self.inspected.read().as_ref() != Some(solved) {
            return Vec::new();
        }
        if self.by_hand.is_active.get() {
            return self.by_hand.chosen.get();
        }
        self.selected.get().into_iter().collect()
    }

    /// The places in the inspected plan of the channels on the fibre that is showing.
    pub fn channels_in_view(self) -> Vec<usize> {
        let on_fiber =
            |solved: Solved| fibers::indices_on(&solved.scenario, &solved.plan, self.fiber.get());
        self.inspected.get().map(on_fiber).unwrap_or_default()
    }

    /// Selects several channels of the by-hand plan, and stays on the fibre that is showing.
    pub fn choose(self, indices: Vec<usize>) {
        let fiber = self.fiber.get_untracked();
        let id = self.by_hand.gather(indices);
        self.store.view.update(|view| {
            view.channel = id;
            view.fiber = Some(fiber);
        });
    }

    pub fn selected_channel(self) -> Option<(Solved, Channel)> {
        let (index, solved) = self.selected.get().zip(self.inspected.get())?;
        let channel = solved.plan.channels.get(index)?.clone();
        Some((solved, channel))
    }

    /// Selects the channel at `index` in the inspected plan, and turns to one of its fibres unless one is showing.
    pub fn select(self, index: usize) {
        self.by_hand.gather(Vec::new());
        let id = self
            .inspected
            .get_untracked()
            .and_then(|solved| ChannelId::in_plan(&solved.plan, index));
        let fiber = untrack(|| {
            self.channels_in_view()
                .contains(&index)
                .then(|| self.fiber.get())
        });
        self.store.view.update(|view| {
            view.channel = id;
            view.fiber = fiber;
        });
    }

    /// Selects the next channel up or down the fibre that is showing.
    pub fn select_next(self, step: isize) {
        let indices = untrack(|| self.channels_in_view());
        let place = indices
            .iter()
            .position(|&index| Some(index) == self.selected.get_untracked());
        let next = place.map_or(0, |place| {
            (place as isize + step).rem_euclid(indices.len() as isize) as usize
        });
        if let Some(&index) = indices.get(next) {
            self.select(index);
        }
    }

    /// The inspected plan, unless it is for an earlier scenario.
    pub fn inspected_now(self) -> Option<Solved> {
        let method = if self.by_hand.is_active.get() {
            Method::Flexible
        } else {
            self.store.view.read().method
        };
        self.inspected.get().filter(|solved| {
            solved.is_for(&self.store.problem.get()) && solved.plan.method == method
        })
    }
}

fn asked_by(pin: &Pin) -> Ask {
    Ask {
        problem: pin.problem.clone(),
        method: Method::Flexible,
        search: pin.search,
    }
}

/// The first fibre of the selected channel, or else the one with the most channels.
fn telling_fiber(
    Solved { scenario, plan, .. }: &Solved,
    selected: Option<usize>,
) -> Option<FiberId> {
    if let Some(channel) = selected.and_then(|index| plan.channels.get(index)) {
        return fibers::of_channel(scenario, channel).next();
    }
    let mut counts = vec![0; 2 * scenario.links.len()];
    plan.channels
        .iter()
        .flat_map(|channel| fibers::of_channel(scenario, channel))
        .for_each(|fiber| counts[fiber] += 1);
    (0..counts.len()).rev().max_by_key(|&fiber| counts[fiber])
}
