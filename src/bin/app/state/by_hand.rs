//! The plan that the user makes, judged by the worker after every move.

use std::rc::Rc;
use std::sync::Arc;

use gridless::compare::Variant;
use gridless::hand::draft;
use gridless::worker::solver::{Reply, Request};
use gridless::{Plan, Scenario};
use leptos::prelude::*;

use super::{Solve, Solved, Store};
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::arrange::drawn_to;
use crate::model::document::Document;
use crate::model::hand::{self, Placement};
use crate::model::lessons::Lesson;
use crate::model::selection::ChannelId;
use crate::model::sketch::Part;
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
    /// The worker is looking for the best powers.
    pub is_tuning: RwSignal<bool>,
    /// The places in the plan of the channels that a move applies to.
    pub chosen: Signal<Vec<usize>>,
    /// A tap adds a channel to those, as Shift and a click do.
    pub is_adding: RwSignal<bool>,
    /// Channels that were selected together. They count while the selected one is among them.
    group: RwSignal<Vec<usize>>,
    /// The place of the channel whose route is being drawn on the map, and its links so far.
    drawn: RwSignal<Option<(usize, Vec<usize>)>>,
    /// The plan that the user starts from.
    pub start: Memo<Option<Arc<Vec<Placement>>>>,
    tuner: StoredValue<Rc<Runner>, LocalStorage>,
}

impl ByHand {
    pub(super) fn new(store: Store, flexible: Solve, baseline: Solve) -> Self {
        let is_active = store.watch(|view| {
            view.tab == Tab::Hand
                || (view.tab == Tab::Lessons && view.lesson.is_some_and(Lesson::is_by_hand))
        });
        let start = Memo::new(move |_| {
            is_active
                .get()
                .then(|| starting_plan(store, flexible, baseline))
                .flatten()
                .map(Arc::new)
        });
        let placements = Memo::new(move |_| {
            let Document {
                scenario,
                hand,
                is_partial,
                ..
            } = is_active.get().then(|| store.document.get())?;
            match hand {
                None => start.get(),
                Some(own)
                    if own.chunk_by(|a, b| a.demand == b.demand).count()
                        == scenario.demands.len() =>
                {
                    Some(own)
                }
                // A lit channel cannot be left out.
                Some(own) if is_partial => {
                    let mut lit = solved_start(store, flexible, baseline).unwrap_or_default();
                    lit.retain(|placement| placement.as_lit(&scenario).is_some());
                    Some(Arc::new(hand::completed(&scenario, &own, &lit)))
                }
                // An edit has added demands, or cut a route.
                Some(own) => match start.get() {
                    Some(start) => Some(Arc::new(hand::completed(&scenario, &own, &start))),
                    None => Some(own).filter(|_| !flexible.is_running() && !baseline.is_running()),
                },
            }
        });
        let group = RwSignal::new(Vec::<usize>::new());
        let selected = store.watch(|view| view.channel);
        let chosen = Signal::derive(move || {
            let placements = placements.get().unwrap_or_default();
            let demands = placements.iter().map(|placement| placement.demand);
            let Some(selected) = selected.get().and_then(|id| id.index_among(demands)) else {
                return Vec::new();
            };
            let mut group = group.get();
            group.retain(|&index| index < placements.len());
            if group.contains(&selected) {
                group
            } else {
                vec![selected]
            }
        });
        let by_hand = Self {
            store,
            is_active,
            placements,
            shown: RwSignal::new(None),
            is_pending: RwSignal::new(false),
            is_tuning: RwSignal::new(false),
            chosen,
            is_adding: RwSignal::new(false),
            group,
            drawn: RwSignal::new(None),
            start,
            tuner: StoredValue::new_local(Runner::new(Program::Solver)),
        };

        let runner = Runner::new(Program::Solver);
        let round = StoredValue::new(0u32);
        Effect::new(move || {
            let scenario = store.problem.get();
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
            let plan = draft(&scenario, channels);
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
                    problem: scenario.clone(),
                    variant: Variant::Flexible,
                    scenario: scenario.clone(),
                    plan: Arc::new(plan),
                    faults: faults.into(),
                    is_final: true,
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
        let Some(mut placements) = self.placements.get_untracked().map(Arc::unwrap_or_clone) else {
            return;
        };
        change(&scenario, &mut placements);
        placements
            .iter_mut()
            .for_each(|placement| placement.confine(&scenario));
        self.store.commit(
            control,
            self.store
                .document
                .get_untracked()
                .with_hand(Arc::new(placements)),
        );
    }

    /// The place of the chosen channel, if it is the only one and is not lit.
    pub fn single(self) -> Option<(usize, Placement)> {
        let [index] = self.chosen.get()[..] else {
            return None;
        };
        let placement = self.placements.get()?.get(index)?.clone();
        placement
            .as_lit(&self.store.problem.get())
            .is_none()
            .then_some((index, placement))
    }

    /// The links so far of the route that is being drawn for it.
    pub fn drawn(self) -> Option<Vec<usize>> {
        let (index, links) = self.drawn.get()?;
        (self.single()?.0 == index).then_some(links)
    }

    pub fn set_drawing(self, is_on: bool) {
        self.drawn.set(
            untrack(|| self.single())
                .filter(|_| is_on)
                .map(|(index, _)| (index, Vec::new())),
        );
    }

    /// Takes that route on to `part`. Once it has reached its demand's end, the channel takes it.
    pub fn draw_to(self, part: Part) {
        let (Some((index, placement)), Some(links)) = untrack(|| (self.single(), self.drawn()))
        else {
            return;
        };
        let scenario = self.store.problem.get_untracked();
        let Some(links) = drawn_to(
            &scenario,
            &scenario.demands[placement.demand].from,
            &links,
            part,
        ) else {
            return;
        };
        let routed = Placement { links, ..placement };
        if routed.channel(&scenario).is_some() {
            self.drawn.set(None);
            self.reroute(routed.links);
        } else {
            self.drawn.set(Some((index, routed.links)));
        }
    }

    /// Gives the chosen channel another route, and turns to its first fibre.
    pub fn reroute(self, links: Vec<usize>) {
        if let Some((index, _)) = untrack(|| self.single()) {
            self.edit(None, |_, placements| placements[index].links = links);
            self.store.view.update(|view| view.fiber = None);
        }
    }

    /// Changes each chosen channel. `change` also gets its rank among them.
    pub fn edit_chosen(self, change: impl Fn(usize, &mut Placement)) {
        let chosen = self.chosen.get_untracked();
        self.edit(Some(&format!("channels {chosen:?}")), |_, placements| {
            for (rank, &index) in chosen.iter().enumerate() {
                change(rank, &mut placements[index]);
            }
        });
    }

    pub fn chosen_placements(self) -> Vec<Placement> {
        let placements = self.placements.get().unwrap_or_default();
        self.chosen
            .get()
            .iter()
            .filter_map(|&index| placements.get(index).cloned())
            .collect()
    }

    /// Makes a group of `indices`, and returns the channel to select for it to count.
    pub(super) fn gather(self, indices: Vec<usize>) -> Option<ChannelId> {
        let placements = self.placements.get_untracked().unwrap_or_default();
        let last = indices.last().copied();
        self.group.set(indices);
        ChannelId::at(last?, placements.iter().map(|placement| placement.demand))
    }

    /// How many channels were put above the user's own, for demands that those lack.
    pub fn added_count(self) -> usize {
        let own = self.store.document.get().hand.map(|own| own.len());
        own.zip(self.placements.get())
            .map_or(0, |(own, all)| all.len().saturating_sub(own))
    }

    pub fn start_from(self, solved: &Solved) {
        self.edit(None, |scenario, placements| {
            *placements = hand::from_plan(scenario, &solved.plan)
        });
    }

    pub fn start_over(self) {
        if let Some(start) = self.start.get_untracked() {
            self.edit(None, |_, placements| placements.clone_from(&start));
        }
    }

    /// Gives every channel the power that makes the worst margin as good as it gets.
    pub fn tune_powers(self) {
        let scenario = self.store.problem.get_untracked();
        let asked = self.placements.get_untracked();
        let mut plan = Plan::default();
        plan.channels = asked
            .as_ref()
            .and_then(|asked| hand::channels(&scenario, asked))
            .unwrap_or_default();
        let request = Request::BestPowers {
            scenario: Scenario::clone(&scenario),
            plan,
        };
        self.is_tuning.set(true);
        self.tuner.get_value().run(request, move |heard| {
            self.is_tuning.set(matches!(heard, Heard::Restarted(_)));
            let is_unchanged = self.placements.get_untracked() == asked
                && Arc::ptr_eq(&self.store.problem.get_untracked(), &scenario);
            match heard {
                Heard::Reply(Reply::Psds(psds)) if is_unchanged => {
                    self.edit(None, |_, placements| {
                        for (placement, psd) in placements.iter_mut().zip(psds) {
                            placement.psd_uw_ghz = psd;
                        }
                    })
                }
                other => self.hear(&scenario, other),
            }
        });
    }
}

/// An exercise's own start comes before any solved plan.
fn starting_plan(store: Store, flexible: Solve, baseline: Solve) -> Option<Vec<Placement>> {
    let scenario = store.scenario.get();
    let own = scenario
        .exercise
        .as_ref()
        .and_then(|exercise| exercise.start.as_ref());
    own.and_then(|text| hand::from_text(&scenario, text))
        .or_else(|| solved_start(store, flexible, baseline))
}

/// The baseline leaves room to improve on. A lesson starts from the best there is, and so does a
/// network that the baseline cannot serve, unless that would give an exercise away.
fn solved_start(store: Store, flexible: Solve, baseline: Solve) -> Option<Vec<Placement>> {
    let placements = |solved: &Solved| hand::from_plan(&solved.scenario, &solved.plan);
    if store.tab.get() != Tab::Hand {
        return flexible.current().as_ref().map(placements);
    }
    let loose = baseline.current();
    if let Some(loose) = loose.as_ref().filter(|loose| loose.plan.serves_all()) {
        return Some(placements(loose));
    }
    let best = flexible.current().filter(|_| !baseline.is_running())?;
    if store.exercise.read().is_none() {
        return Some(placements(&best));
    }
    let failing = loose.as_ref().map(placements).unwrap_or_default();
    let mut rest = placements(&best);
    for placement in &mut rest {
        if best.scenario.demands[placement.demand].format.is_none() {
            placement.step_format(&best.scenario, false);
        }
    }
    Some(hand::completed(&best.scenario, &failing, &rest))
}
