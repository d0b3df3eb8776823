//! The two charts against frequency: one fibre under several plans, and all fibres under one.

use gridless::chart::{Extent, Frame, Lane, Sheet, Spectrum, Target, fiber_map, fibers};
use gridless::{Method, Plan};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::channels::{fiber_table, spectrum_table};
use super::moves;
use crate::model::number::fixed;
use crate::model::words;
use crate::state::{Solved, State};
use crate::widgets::{Chart, Choice, Segments, Window};

/// Where a lane's plan comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Baseline,
    Flexible,
    Hand,
}

impl Source {
    /// An earlier plan stands in while its successor is on the way, and no longer.
    fn solved(self, State { plans, .. }: State) -> Option<Solved> {
        let solve = match self {
            Self::Baseline => plans.baseline,
            Self::Flexible => plans.flexible,
            Self::Hand => return plans.by_hand.shown.get(),
        };
        if solve.is_running() {
            solve.shown.get()
        } else {
            solve.current()
        }
    }

    fn is_current(self, State { plans, .. }: State) -> bool {
        match self {
            Self::Baseline => plans.baseline.current().is_some(),
            Self::Flexible => plans.flexible.current().is_some(),
            Self::Hand => plans.inspected_now().is_some(),
        }
    }

    fn name(self, Solved { scenario, plan, .. }: &Solved) -> String {
        if self == Self::Hand {
            "Your plan".to_owned()
        } else {
            words::method_name(scenario, plan.method)
        }
    }
}

fn shared_window(State { store, .. }: State) -> Window {
    let show = Callback::new(move |range| store.view.update(|view| view.zoom_ghz = range));
    Window {
        range: store.watch(|view| view.zoom_ghz).into(),
        show,
    }
}

fn lane<'a>(
    title: String,
    solved: &'a Solved,
    selected: Option<usize>,
    faulty: &'a [usize],
) -> Lane<'a> {
    Lane {
        title,
        scenario: &solved.scenario,
        plan: &solved.plan,
        selected,
        faulty,
    }
}

fn tip(Solved { plan, .. }: &Solved, demand: usize) -> Option<String> {
    let channel = plan
        .channels
        .iter()
        .find(|channel| channel.demand == demand)?;
    let name = words::channel_name(channel);
    let width = words::ghz(channel.bandwidth_ghz);
    Some(format!(
        "{name}\n{}, {width}, margin {} dB",
        channel.format,
        fixed(channel.margin_db, 2)
    ))
}

/// `sources` from the top down. With `editable`, the first is the by-hand plan and can be dragged.
#[component]
pub fn SpectrumCard(
    sources: &'static [Source],
    #[prop(optional)] editable: bool,
    /// The ends of the frequency and PSD axes, if they are not to follow the plans.
    #[prop(optional, into)]
    extent: Signal<Option<Extent>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let state @ State { store, plans, .. } = State::get();
    let lanes = Memo::new(move |_| {
        sources
            .iter()
            .map(|source| source.solved(state))
            .collect::<Vec<_>>()
    });
    let is_inspected = move |solved: &Solved| plans.inspected.read().as_ref() == Some(solved);
    let held_extent = RwSignal::new(None);

    let draw = move |sheet: Sheet| {
        let lanes = lanes.get();
        let blank = Plan::default();
        let problem = store.problem.get();
        if lanes.last().is_none_or(Option::is_none) && plans.flexible.is_running() {
            return None;
        }
        let faulty: Vec<Vec<usize>> = lanes
            .iter()
            .map(|solved| solved.iter().flat_map(Solved::faulty_demands).collect())
            .collect();
        let one = |index: usize| match &lanes[index] {
            Some(solved) => {
                let title = format!(
                    "{}: {}",
                    sources[index].name(solved),
                    words::outcome(&solved.plan)
                );
                lane(
                    title,
                    solved,
                    plans.selected.get().filter(|_| is_inspected(solved)),
                    &faulty[index],
                )
            }
            None => Lane {
                title: "No plan yet".to_owned(),
                scenario: &problem,
                plan: &blank,
                selected: None,
                faulty: &[],
            },
        };
        let lane_height = if lanes.len() == 1 {
            250.0
        } else {
            (0.21 * sheet.width).clamp(160.0, 210.0)
        };
        let lanes = (0..lanes.len()).map(one).collect();
        Some(
            Spectrum {
                lanes,
                fiber: plans.fiber.get(),
                lane_height,
                extent: held_extent.get().or(extent.get()),
            }
            .scene(&sheet),
        )
    };
    let solved_in = move |lane: usize| lanes.get_untracked().get(lane).cloned().flatten();
    let pick = move |target| match target {
        Some(Target::Channel {
            lane,
            demand,
            fiber,
        }) => store.view.update(|view| {
            view.channel = Some(demand);
            view.fiber = Some(fiber);
            view.method = if sources[lane] == Source::Baseline {
                view.compare
            } else {
                Method::Flexible
            };
        }),
        _ => store
            .view
            .update(|view| view.channel = view.channel.filter(|_| sources == [Source::Hand])),
    };
    let tip = move |target| {
        if let Target::Channel { lane, demand, .. } = target {
            tip(&solved_in(lane)?, demand)
        } else {
            None
        }
    };
    let grab = move |(target, frame): (Target, Frame)| match target {
        Target::Channel {
            lane: 0, demand, ..
        } => moves::grab(state, demand, frame, held_extent),
        _ => None,
    };
    let keys = move |event: KeyboardEvent| {
        match event.key().as_str() {
            "]" | "PageDown" => plans.select_next(1),
            "[" | "PageUp" => plans.select_next(-1),
            _ => return editable && moves::press(state, &event),
        }
        true
    };
    let named = move || {
        sources
            .iter()
            .zip(lanes.get())
            .filter_map(|(source, solved)| solved.map(|solved| (source.name(&solved), solved)))
    };
    let label = Signal::derive(move || {
        let results: Vec<String> = named()
            .map(|(name, solved)| format!("{name}: {}.", words::outcome(&solved.plan)))
            .collect();
        format!(
            "Spectrum of {}. {} Page Up and Page Down select a channel.",
            fibers::label(&store.problem.get(), plans.fiber.get()),
            results.join(" ")
        )
    });
    let is_stale = move || {
        sources
            .iter()
            .zip(lanes.get())
            .any(|(source, solved)| solved.is_some() && !source.is_current(state))
    };
    view! {
        <section class="card" class:stale=is_stale aria-label="Spectrum">
            <Chart
                name="spectrum"
                label
                draw=Callback::new(draw)
                table=Signal::derive(move || Some(spectrum_table(named(), plans.fiber.get())))
                window=shared_window(state)
                tip=Callback::new(tip)
                pick=Callback::new(pick)
                grab=editable.then(|| Callback::new(grab))
                keys=Callback::new(keys)
            >
                <FiberChoice />
                {children.map(|children| children())}
            </Chart>
        </section>
    }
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
    let store = State::get().store;
    let chosen = store.watch(|view| METHODS.iter().position(|method| *method == view.compare));
    let choose = move |index: usize| {
        store.view.update(|view| {
            view.compare = METHODS[index];
            view.method = if view.method == Method::Flexible {
                view.method
            } else {
                view.compare
            };
        });
    };
    view! {
        <div class="inline">
            <span aria-hidden="true">"Against"</span>
            <Segments
                label="Method to compare with"
                texts=vec!["Fixed grid", "Reach table"]
                chosen
                choose=Callback::new(choose)
            />
        </div>
    }
}

#[component]
pub fn FiberMap() -> impl IntoView {
    let state @ State { store, plans, .. } = State::get();
    let draw = move |sheet: Sheet| {
        let solved = plans.inspected.get()?;
        Some(fiber_map(
            &lane(
                String::new(),
                &solved,
                plans.selected.get(),
                &solved.faulty_demands(),
            ),
            plans.fiber.get(),
            &sheet,
        ))
    };
    let pick = move |target| match target {
        Some(Target::Channel { demand, fiber, .. }) => store
            .view
            .update(|view| (view.channel, view.fiber) = (Some(demand), Some(fiber))),
        Some(Target::Fiber(fiber)) => store.view.update(|view| view.fiber = Some(fiber)),
        _ => {}
    };
    let tip = move |target| {
        let solved = plans.inspected.get_untracked()?;
        match target {
            Target::Channel { demand, fiber, .. } => Some(format!(
                "{}\non {}",
                tip(&solved, demand)?,
                fibers::label(&solved.scenario, fiber)
            )),
            Target::Fiber(fiber) => Some(fibers::label(&solved.scenario, fiber)),
            Target::Mark(_) => None,
        }
    };
    view! {
        <section class="card" class:stale=move || plans.inspected_now().is_none() aria-label="All fibres">
            <Chart
                name="fibre-map"
                label="Every fibre in use, with its channels against frequency"
                draw=Callback::new(draw)
                table=Signal::derive(move || plans.inspected.get().as_ref().map(fiber_table))
                window=shared_window(state)
                tip=Callback::new(tip)
                pick=Callback::new(pick)
            >
                <h2>"All fibres"</h2>
            </Chart>
        </section>
    }
}
