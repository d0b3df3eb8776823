//! One fibre's spectrum under several plans.

use std::sync::Arc;

use gridless::chart::{Frame, Lane, Reference, Scene, Sheet, Spectrum, Target, fibers};
use gridless::compare::{Variant, needed_ghz};
use gridless::{Method, Plan};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::axis::{Axis, Occasion, steady};
use super::channels::spectrum_table;
use super::choices::FiberChoice;
use super::lanes::{Source, channel_tip, lane, shared_window};
use super::moves::{self, Extent};
use crate::browser::{after_ms, reveal};

use crate::model::hand;
use crate::model::selection::ChannelId;
use crate::model::view::Tab;
use crate::state::{Question, Solved, State};
use crate::widgets::{Chart, Pick, explained};

/// The plans of one card, from the top down, and how they are drawn.
#[derive(Clone, Copy)]
struct Lanes {
    state: State,
    shown: Memo<Vec<(Source, Option<Solved>)>>,
    /// The axes while a channel is dragged.
    held: RwSignal<Option<Extent>>,
    axis: StoredValue<Option<Axis>>,
    least_top_ghz: f64,
    top_psd_uw_ghz: Signal<Option<f64>>,
}

impl Lanes {
    fn at(self, lane: usize) -> Option<(Source, Solved)> {
        let (source, solved) = self.shown.read_untracked().get(lane)?.clone();
        Some((source, solved?))
    }

    fn solved(self) -> Vec<(Source, Solved)> {
        let shown = self.shown.get().into_iter();
        shown
            .filter_map(|(source, solved)| Some((source, solved?)))
            .collect()
    }

    fn draw(self, sheet: &Sheet) -> Option<Scene> {
        let (State { store, plans, .. }, shown) = (self.state, self.shown.get());
        let last = shown.last().and_then(|(_, solved)| solved.as_ref());
        if last.is_none() && plans.flexible.is_running() {
            return None;
        }
        let (blank, problem, held) = (Plan::default(), store.problem.get(), self.held.get());
        let lanes = shown.iter().map(|(source, solved)| match solved {
            Some(solved) => self.lane(*source, solved, last),
            None => Lane {
                title: "No plan yet".to_owned(),
                ..Lane::new(&problem, &blank)
            },
        });
        let are_all = |test: &dyn Fn(&Solved) -> bool| {
            shown.iter().all(|(_, it)| it.as_ref().is_some_and(test))
        };
        let is_alike = |it: &Solved| last.is_some_and(|last| it.is_for(&last.problem));
        let mut spectrum = Spectrum {
            lanes: lanes.collect(),
            fiber: plans.fiber.get(),
            top_ghz: held.map(|held| held.top_ghz),
            top_psd_uw_ghz: held
                .map(|held| held.top_psd_uw_ghz)
                .or(self.top_psd_uw_ghz.get()),
            compares: are_all(&|it| it.is_conclusive() && is_alike(it)),
        };
        let since = Occasion {
            opening: store.openings.get_untracked(),
            rival: store.view.read_untracked().compare,
            is_pinned: plans.pin.read_untracked().is_some(),
            lane_count: shown.len(),
        };
        // Until the searches end, the by-hand plan may start from a crude one of theirs.
        let may_restart = shown
            .first()
            .is_some_and(|(source, _)| *source == Source::Hand)
            && self.axis.read_value().is_none()
            && (plans.flexible.is_running()
                || plans.baseline.is_running()
                || plans.by_hand.is_pending.get());
        let are_current = untrack(|| {
            shown
                .iter()
                .all(|(source, _)| source.is_current(self.state))
        });
        let next = steady(
            &mut spectrum,
            self.axis.get_value(),
            since,
            self.least_top_ghz,
        );
        if are_all(&|it| it.is_final) && !may_restart && are_current {
            self.axis.set_value(Some(next));
        }
        Some(spectrum.scene(sheet))
    }

    /// A fixed grid shows what its channels would need in the `flexible` plan.
    fn lane<'a>(self, source: Source, solved: &'a Solved, flexible: Option<&Solved>) -> Lane<'a> {
        let exercise = self
            .state
            .store
            .exercise
            .get()
            .filter(|_| source == Source::Hand);
        let target = |ghz| Reference {
            ghz,
            label: "Target".to_owned(),
        };
        let is_fixed = solved.plan.method == Method::Fixed && solved.variant != Variant::Merged;
        let flexible =
            flexible.filter(|it| is_fixed && it.is_for(&solved.problem) && it.is_conclusive());
        Lane {
            title: source.title(solved),
            reference: exercise
                .and_then(|exercise| exercise.target_ghz)
                .map(target),
            needed_ghz: flexible
                .map(|it| needed_ghz(&solved.plan, &it.plan))
                .unwrap_or_default(),
            ..lane(self.state, solved)
        }
    }

    fn pick(self, pick: Pick, editable: bool) {
        let State { store, plans, .. } = self.state;
        let Some(Target::Channel { lane, index, fiber }) = pick.target else {
            // A lesson on one channel keeps it selected.
            if editable || !plans.by_hand.is_active.get_untracked() {
                store.view.update(|view| view.channel = None);
            }
            return;
        };
        match self.at(lane) {
            Some((Source::Hand, _)) if editable => moves::pick(self.state, index, pick.extends),
            Some((Source::Baseline, _)) if plans.pin.read_untracked().is_some() => {}
            Some((_, solved)) => {
                store.view.update(|view| {
                    (view.channel, view.fiber) =
                        (ChannelId::in_plan(&solved.plan, index), Some(fiber));
                    view.inspect(solved.variant);
                });
                after_ms(0.0, || reveal(".gist"));
            }
            None => {}
        }
    }

    /// The solver's channels do not move, so a drag offers a copy of their plan that does.
    fn offer_by_hand(self, target: Target) {
        let store = self.state.store;
        let Target::Channel { lane, .. } = target else {
            return;
        };
        let is_usable = |(_, solved): &(Source, Solved)| {
            solved.is_for(&store.problem.get_untracked()) && solved.variant != Variant::Merged
        };
        if let Some((_, solved)) = self
            .at(lane)
            .filter(is_usable)
            .filter(|_| store.tab.get_untracked() == Tab::Plan)
        {
            let placements = Arc::new(hand::from_plan(&solved.problem, &solved.plan));
            store.ask(Question {
                text: "The solver has placed these channels. By hand, you can move them yourself."
                    .to_owned(),
                answers: ["Go on by hand", "Stay here"],
                document: store.document.get_untracked().with_hand(placements),
                tab: Some(Tab::Hand),
            });
        }
    }

    fn press(self, event: &KeyboardEvent, editable: bool) -> bool {
        let State { store, plans, .. } = self.state;
        // A clicker sends the page keys, and those turn to another lesson.
        let has_page_keys =
            !(store.presenting.get_untracked() && store.tab.get_untracked() == Tab::Lessons);
        match (event.key().as_str(), has_page_keys) {
            ("]", _) | ("PageDown", true) => plans.select_next(1),
            ("[", _) | ("PageUp", true) => plans.select_next(-1),
            _ => return editable && moves::press(self.state, event),
        }
        true
    }
}

/// `sources` from the top down. With `editable`, the first is the by-hand plan and can be dragged.
#[component]
pub fn SpectrumCard(
    sources: &'static [Source],
    #[prop(optional)] editable: bool,
    /// The frequency axis reaches at least this far.
    #[prop(optional)]
    least_top_ghz: f64,
    /// The end of the PSD axis, if it is not to follow the plans.
    #[prop(optional, into)]
    top_psd_uw_ghz: Signal<Option<f64>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let state @ State { store, plans, .. } = State::get();
    let shown = Memo::new(move |_| {
        let shown = sources.iter().filter(|source| source.is_shown(state));
        shown
            .map(|&source| (source, source.solved(state)))
            .collect()
    });
    let (held, axis) = (RwSignal::new(None), StoredValue::new(None));
    let lanes = Lanes {
        state,
        shown,
        held,
        axis,
        least_top_ghz,
        top_psd_uw_ghz,
    };
    let tip = move |target| match target {
        Target::Channel { lane, index, .. } => channel_tip(&lanes.at(lane)?.1, index),
        _ => None,
    };
    let grab = move |(target, frame): (Target, Frame)| match target {
        Target::Channel { lane: 0, index, .. } => moves::grab(state, index, frame, held),
        _ => None,
    };
    let label = Signal::derive(move || {
        let titles: Vec<String> = lanes
            .solved()
            .iter()
            .map(|(source, it)| source.title(it))
            .collect();
        let fiber = fibers::label(&store.problem.get(), plans.fiber.get());
        format!(
            "Spectrum of {fiber}. {}. Page Up and Page Down select a channel.",
            titles.join(". ")
        )
    });
    let table = Signal::derive(move || {
        let named = lanes
            .solved()
            .into_iter()
            .map(|(source, solved)| (source.name(&solved), solved));
        Some(spectrum_table(
            named,
            &store.problem.get(),
            plans.fiber.get(),
        ))
    });
    let is_stale = move || {
        lanes
            .solved()
            .iter()
            .any(|(source, _)| !source.is_current(state))
    };
    let key = "A block is a channel: as high as its PSD, in the colour of its QAM or QPSK format. Its SNR is by the GN model.";
    let waste = sources.contains(&Source::Baseline).then_some(
        " Wasted is the part of a fixed slot that its channel does not need in the flexible plan.",
    );
    view! {
        <section class="card picture spectrum" class:stale=is_stale aria-label="Spectrum">
            <Chart
                name="spectrum"
                label
                draw=Callback::new(move |sheet: Sheet| lanes.draw(&sheet))
                table
                window=shared_window(state)
                tip=Callback::new(tip)
                pick=Callback::new(move |pick| lanes.pick(pick, editable))
                grab=editable.then(|| Callback::new(grab))
                tug=Callback::new(move |target| lanes.offer_by_hand(target))
                keys=Callback::new(move |event| lanes.press(&event, editable))
            >
                <FiberChoice />
                {children.map(|children| children())}
            </Chart>
            <p class="hint key">{explained(key)}{waste}</p>
        </section>
    }
}
