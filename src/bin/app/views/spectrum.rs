//! One fibre's spectrum under several plans.

use gridless::chart::{Frame, Lane, Reference, Sheet, Spectrum, Target, fibers};
use gridless::{Method, Plan};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::channels::spectrum_table;
use super::lanes::{Source, channel_tip, lane, shared_window};
use super::moves::{self, Extent};
use crate::browser::{after_ms, reveal};
use crate::model::axis::steady_top_ghz;
use crate::model::selection::ChannelId;
use crate::model::view::Tab;
use crate::state::{Solved, State};
use crate::widgets::{Chart, Choice, Icon, Pick, Segments, explained};

/// What an axis lasts for: one opened scenario, against one rival.
#[derive(Clone, Copy, PartialEq)]
struct Comparison {
    opening: u32,
    method: Method,
    is_pinned: bool,
}

#[derive(Clone)]
struct Axis {
    since: Comparison,
    top_ghz: f64,
    first_top_ghz: f64,
    /// Of each lane's plan, when the axis was first drawn.
    first_widths_ghz: Vec<f64>,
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
    let lanes = Memo::new(move |_| {
        let shown = sources
            .iter()
            .filter(|source| **source != Source::Flexible || !store.hides_solution.get());
        shown
            .map(|&source| (source, source.solved(state)))
            .collect::<Vec<_>>()
    });
    let held = RwSignal::new(None::<Extent>);
    let axis = StoredValue::new(None::<Axis>);

    let draw = move |sheet: Sheet| {
        let lanes = lanes.get();
        let (blank, problem) = (Plan::default(), store.problem.get());
        if lanes.last().is_none_or(|(_, solved)| solved.is_none()) && plans.flexible.is_running() {
            return None;
        }
        let target_ghz = store
            .exercise
            .get()
            .and_then(|exercise| exercise.target_ghz);
        let one = |index: usize| match &lanes[index] {
            (source, Some(solved)) => Lane {
                title: source.title(solved),
                reference: target_ghz
                    .filter(|_| *source == Source::Hand)
                    .map(|ghz| Reference {
                        ghz,
                        label: "Target".to_owned(),
                    }),
                ..lane(state, solved)
            },
            (_, None) => Lane {
                title: "No plan yet".to_owned(),
                ..Lane::new(&problem, &blank)
            },
        };
        let mut spectrum = Spectrum {
            lanes: (0..lanes.len()).map(one).collect(),
            fiber: plans.fiber.get(),
            top_ghz: held.get().map(|held| held.top_ghz),
            top_psd_uw_ghz: held
                .get()
                .map(|held| held.top_psd_uw_ghz)
                .or(top_psd_uw_ghz.get()),
            is_final: lanes
                .iter()
                .all(|(_, solved)| solved.as_ref().is_some_and(|solved| solved.is_final)),
        };
        let since = Comparison {
            opening: store.openings.get_untracked(),
            method: store.view.read_untracked().compare,
            is_pinned: plans.pin.read_untracked().is_some(),
        };
        // Until the searches end, the by-hand plan may start from a crude one of theirs.
        let may_restart = sources[0] == Source::Hand
            && axis.read_value().is_none()
            && (plans.flexible.is_running()
                || plans.baseline.is_running()
                || plans.by_hand.is_pending.get());
        let is_settled = spectrum.is_final
            && !may_restart
            && untrack(|| lanes.iter().all(|(source, _)| source.is_current(state)));
        let last = axis.get_value().filter(|axis| axis.since == since);
        let next = steady(&mut spectrum, last, since, least_top_ghz);
        if is_settled {
            axis.set_value(Some(next));
        }
        Some(spectrum.scene(&sheet))
    };
    let solved_in = move |lane: usize| lanes.get_untracked().get(lane)?.1.clone();
    let pick = move |pick: Pick| match pick.target {
        Some(Target::Channel { lane, index, fiber }) => match sources[lane] {
            Source::Hand if editable => moves::pick(state, index, pick.extends),
            Source::Baseline if plans.pin.read_untracked().is_some() => {}
            source => {
                let id = solved_in(lane).and_then(|solved| ChannelId::in_plan(&solved.plan, index));
                store.view.update(|view| {
                    view.channel = id;
                    view.fiber = Some(fiber);
                    view.method = if source == Source::Baseline {
                        view.compare
                    } else {
                        Method::Flexible
                    };
                });
                after_ms(0.0, || reveal(".gist"));
            }
        },
        _ if store.tab.get_untracked() == Tab::Lessons && sources == [Source::Hand] => {}
        _ => store.view.update(|view| view.channel = None),
    };
    let tip = move |target| match target {
        Target::Channel { lane, index, .. } => channel_tip(&solved_in(lane)?, index),
        _ => None,
    };
    let grab = move |(target, frame): (Target, Frame)| match target {
        Target::Channel { lane: 0, index, .. } => moves::grab(state, index, frame, held),
        _ => None,
    };
    let keys = move |event: KeyboardEvent| {
        // A clicker sends the page keys, and those turn to another lesson.
        let has_page_keys =
            !(store.presenting.get_untracked() && store.tab.get_untracked() == Tab::Lessons);
        match (event.key().as_str(), has_page_keys) {
            ("]", _) | ("PageDown", true) => plans.select_next(1),
            ("[", _) | ("PageUp", true) => plans.select_next(-1),
            _ => return editable && moves::press(state, &event),
        }
        true
    };
    let solved = move || -> Vec<(Source, Solved)> {
        lanes
            .get()
            .into_iter()
            .filter_map(|(source, solved)| Some((source, solved?)))
            .collect()
    };
    let label = Signal::derive(move || {
        let titles: Vec<String> = solved()
            .iter()
            .map(|(source, solved)| source.title(solved))
            .collect();
        let fiber = fibers::label(&store.problem.get(), plans.fiber.get());
        format!(
            "Spectrum of {fiber}. {}. Page Up and Page Down select a channel.",
            titles.join(". ")
        )
    });
    let table = Signal::derive(move || {
        let named = solved()
            .into_iter()
            .map(|(source, solved)| (source.name(&solved), solved));
        Some(spectrum_table(
            named,
            &store.problem.get(),
            plans.fiber.get(),
        ))
    });
    let is_stale = move || solved().iter().any(|(source, _)| !source.is_current(state));
    let key = "A block is a channel: as high as its PSD, in the colour of its QAM or QPSK format. Its SNR is by the GN model.";
    view! {
        <section class="card picture" class:stale=is_stale aria-label="Spectrum">
            <Chart
                name="spectrum"
                label
                draw=Callback::new(draw)
                table
                window=shared_window(state)
                tip=Callback::new(tip)
                pick=Callback::new(pick)
                grab=editable.then(|| Callback::new(grab))
                keys=Callback::new(keys)
            >
                <FiberChoice />
                {children.map(|children| children())}
            </Chart>
            <p class="hint key">{explained(key)}</p>
        </section>
    }
}

/// Gives `spectrum` an axis that follows on from the `last`. Once that has had to change, each lane
/// shows how wide its plan was at first.
fn steady(
    spectrum: &mut Spectrum,
    last: Option<Axis>,
    since: Comparison,
    least_top_ghz: f64,
) -> Axis {
    let needed_ghz = spectrum.snug_top_ghz().max(least_top_ghz);
    let mut axis = last
        .filter(|last| last.top_ghz > 0.0)
        .unwrap_or_else(|| Axis {
            since,
            top_ghz: needed_ghz,
            first_top_ghz: needed_ghz,
            first_widths_ghz: spectrum
                .lanes
                .iter()
                .map(|lane| lane.plan.spectrum_ghz)
                .collect(),
        });
    axis.top_ghz = spectrum
        .top_ghz
        .unwrap_or_else(|| steady_top_ghz(axis.top_ghz, needed_ghz));
    spectrum.top_ghz = Some(axis.top_ghz);
    for (lane, &ghz) in spectrum.lanes.iter_mut().zip(&axis.first_widths_ghz) {
        if axis.top_ghz != axis.first_top_ghz && (ghz - lane.plan.spectrum_ghz).abs() > 0.5 {
            lane.reference.get_or_insert_with(|| Reference {
                ghz,
                label: format!("was {ghz:.0}"),
            });
        }
    }
    axis
}

#[component]
fn FiberChoice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let options = Memo::new(move |_| {
        let problem = store.problem.get();
        let option = |fiber: usize| {
            fibers::ends(&problem, fiber)
                .map(|_| (fiber.to_string(), fibers::label(&problem, fiber)))
        };
        (0..2 * problem.links.len())
            .filter_map(option)
            .collect::<Vec<_>>()
    });
    let commit = move |fiber: String| {
        store.view.update(|view| view.fiber = fiber.parse().ok());
        Ok(())
    };
    view! {
        <div class="inline">
            <Choice
                label="Fibre"
                options
                value=Signal::derive(move || plans.fiber.get().to_string())
                commit=Callback::new(commit)
            />
        </div>
    }
}

#[component]
pub fn CompareSwitch() -> impl IntoView {
    const METHODS: [Method; 2] = [Method::Fixed, Method::Reach];
    let State { store, plans, .. } = State::get();
    let compare = store.watch(|view| METHODS.iter().position(|method| *method == view.compare));
    let is_pinned = move || plans.pin.read().is_some();
    let choose = move |index: usize| {
        store.view.update(|view| {
            view.pin = None;
            view.compare = METHODS[index];
            if view.method != Method::Flexible {
                view.method = view.compare;
            }
        });
    };
    view! {
        <div class="inline compare">
            <span aria-hidden="true">"Against"</span>
            <Segments
                label="Method to compare with"
                texts=vec!["Fixed grid", "Reach table"]
                chosen=Signal::derive(move || compare.get().filter(|_| !is_pinned()))
                choose=Callback::new(choose)
            />
            <button
                class="quiet"
                title="Keep this plan, to compare the next ones with it"
                aria-pressed=move || is_pinned().to_string()
                aria-disabled=move || (!is_pinned() && plans.flexible.finished().is_none()).to_string()
                on:click=move |_| plans.toggle_pin()
            >
                {Icon::Pin.view()} <span class="roomy">"Pin"</span>
            </button>
        </div>
    }
}
