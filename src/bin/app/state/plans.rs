//! The plans on the screen, and the one that the details are about.

use gridless::chart::fibers::{self, FiberId};
use gridless::plan::{Channel, Explanation};
use gridless::worker::solver::{Reply, Request};
use gridless::{Method, Plan, Scenario};
use leptos::prelude::*;

use super::{Ask, ByHand, Solve, Solved, Store};
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::address::Search;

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
    /// The fixed grid or the reach table.
    pub baseline: Solve,
    pub by_hand: ByHand,
    /// The search that reproduces the flexible plan on the screen.
    pub search: Memo<Search>,
    pub inspected: Memo<Option<Solved>>,
    /// The fibre whose spectrum is shown.
    pub fiber: Memo<FiberId>,
    pub selected: Memo<Option<usize>>,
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
        // The same effort for both keeps the comparison fair.
        let baseline = Solve::new(store, move || {
            ask(
                compare.get(),
                Search {
                    effort: search.get().effort,
                    ..Search::default()
                },
            )
        });
        let by_hand = ByHand::new(store, flexible, baseline);
        let inspected = Memo::new(move |_| match method.get() {
            _ if by_hand.is_active.get() => by_hand.shown.get(),
            Method::Flexible => flexible.shown.get(),
            _ => baseline.shown.get(),
        });

        let chosen = store.watch(|view| view.fiber);
        let selected = store.watch(|view| view.channel);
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
            let Some((solved, channel)) = self.selected_channel() else {
                runner.cancel();
                return self.explained.set(None);
            };
            let scenario = Scenario::clone(&solved.scenario);
            let plan = Plan::clone(&solved.plan);
            runner.run(
                Request::Explain {
                    scenario,
                    plan,
                    demand: channel.demand,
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

    pub fn selected_channel(self) -> Option<(Solved, Channel)> {
        let demand = self.selected.get()?;
        let solved = self.inspected.get()?;
        let channel = solved
            .plan
            .channels
            .iter()
            .find(|channel| channel.demand == demand)?
            .clone();
        Some((solved, channel))
    }

    /// The demands on the fibre that is showing, from the bottom of the band up.
    pub fn demands_in_view(self) -> Vec<usize> {
        let Some(Solved { scenario, plan, .. }) = self.inspected.get() else {
            return Vec::new();
        };
        fibers::channels_on(&scenario, &plan, self.fiber.get())
            .iter()
            .map(|channel| channel.demand)
            .collect()
    }

    /// Selects a channel, and turns to one of its fibres unless one is showing.
    pub fn select(self, demand: usize) {
        let fiber = untrack(|| {
            self.demands_in_view()
                .contains(&demand)
                .then(|| self.fiber.get())
        });
        self.store
            .view
            .update(|view| (view.channel, view.fiber) = (Some(demand), fiber));
    }

    /// Selects the next channel up or down the fibre that is showing.
    pub fn select_next(self, step: isize) {
        let demands = untrack(|| self.demands_in_view());
        let place = demands
            .iter()
            .position(|&demand| Some(demand) == self.selected.get_untracked());
        let next = place.map_or(0, |place| {
            (place as isize + step).rem_euclid(demands.len() as isize) as usize
        });
        if let Some(&demand) = demands.get(next) {
            self.select(demand);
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

/// The first fibre of the selected channel, or else the one with the most channels.
fn telling_fiber(
    Solved { scenario, plan, .. }: &Solved,
    selected: Option<usize>,
) -> Option<FiberId> {
    if let Some(channel) = plan
        .channels
        .iter()
        .find(|channel| Some(channel.demand) == selected)
    {
        return fibers::of_channel(scenario, channel).next();
    }
    let mut counts = vec![0; 2 * scenario.links.len()];
    plan.channels
        .iter()
        .flat_map(|channel| fibers::of_channel(scenario, channel))
        .for_each(|fiber| counts[fiber] += 1);
    (0..counts.len()).rev().max_by_key(|&fiber| counts[fiber])
}
