//! The plans on the screen, and the one that the details are about.

use std::sync::Arc;

use gridless::chart::fibers::{self, FiberId};
use gridless::compare::Variant;
use gridless::plan::{Channel, Explanation};
use gridless::worker::solver::{Reply, Request};
use gridless::{Plan, Scenario};
use leptos::prelude::*;

use super::{Ask, ByHand, Solve, Solved, Store, answer};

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
    /// The plan to compare with: another variant's, or the pinned one.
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
        // A by-hand plan starts from the baseline, and so needs one for the same demands.
        let compare = store.watch(|view| match (view.tab, view.compare) {
            (Tab::Hand, Variant::Merged) => Variant::Fixed,
            (_, variant) => variant,
        });
        let method = store.watch(|view| view.inspected);

        let flexible = Solve::new(store, move || Ask {
            problem: store.problem.get(),
            variant: Variant::Flexible,
            search: store.search.get(),
        });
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
                matches!(view.tab, Tab::Plan | Tab::Network) && view.inspected == Variant::Flexible;
            view.pin.clone().filter(|_| applies)
        });
        let baseline = Solve::new(store, move || match pin.get() {
            Some(pin) => asked_by(&pin),
            None => rival(store.problem.get(), compare.get(), search.get()),
        });
        let by_hand = ByHand::new(store, flexible, baseline);
        let inspected = Memo::new(move |_| match method.get() {
            _ if by_hand.is_active.get() => by_hand.shown.get(),
            Variant::Flexible => flexible.shown.get().filter(|_| !store.hides_solution.get()),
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
        let ask = move || {
            let ((solved, channel), index) = self.selected_channel().zip(self.selected.get())?;
            let (scenario, plan) = (Scenario::clone(&solved.scenario), Plan::clone(&solved.plan));
            Some((
                (solved, channel),
                Request::Explain {
                    scenario,
                    plan,
                    index,
                },
            ))
        };
        let answer = answer(self.store, ask, |reply| {
            if let Reply::Explained(it) = reply {
                Some(it)
            } else {
                None
            }
        });
        Effect::new(move || {
            self.explained.set(
                answer
                    .get()
                    .map(|((solved, channel), explanation)| Explained {
                        solved,
                        channel,
                        explanation,
                    }),
            )
        });
    }

    /// Keeps the flexible plan on the screen above those that follow. Returns whether there is one to keep.
    pub fn pin_flexible(self) -> bool {
        let Some(solved) = untrack(|| self.flexible.finished()) else {
            return false;
        };
        let pin = Pin::new(solved.scenario.clone(), self.search.get_untracked());
        self.baseline.remember(asked_by(&pin), solved);
        self.store
            .view
            .update(|view| (view.pin, view.inspected) = (Some(pin), Variant::Flexible));
        true
    }

    /// Makes the rest of the page about the plan of `variant`, which need not be solved again if it is `known`.
    pub fn open(self, variant: Variant, known: Option<Arc<Plan>>) {
        let ask = rival(
            self.store.problem.get_untracked(),
            variant,
            self.search.get_untracked(),
        );
        if let Some(plan) = known.filter(|_| variant != Variant::Flexible) {
            self.baseline.remember(ask.clone(), Solved::new(&ask, plan));
        }
        self.store.view.update(|view| {
            view.pin = None;
            view.inspect(variant);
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
        let variant = if self.by_hand.is_active.get() {
            Variant::Flexible
        } else {
            self.store.view.read().inspected
        };
        let is_current =
            |solved: &Solved| solved.is_for(&self.store.problem.get()) && solved.variant == variant;
        self.inspected.get().filter(is_current)
    }
}

/// The same effort as the flexible plan's `search` keeps a comparison fair.
pub(super) fn rival(problem: Arc<Scenario>, variant: Variant, search: Search) -> Ask {
    let search = Search {
        effort: search.effort,
        ..Search::default()
    };
    Ask {
        problem,
        variant,
        search,
    }
}

fn asked_by(pin: &Pin) -> Ask {
    Ask {
        problem: pin.problem.clone(),
        variant: Variant::Flexible,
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
