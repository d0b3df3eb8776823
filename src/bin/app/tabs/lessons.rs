//! The list of lessons and exercises, and each lesson with its controls and charts.

use std::sync::Arc;

use gridless::Method;
use leptos::prelude::*;

use crate::model::dials::Dial;
use crate::model::exercises::{self, Shipped};
use crate::model::fragmentation::{self, LAST_MONTH, Stage};
use crate::model::hand;
use crate::model::lessons::{self, Arrangement, Lesson};
use crate::model::number::{fixed, rounded};
use crate::model::search::Search;
use crate::model::words::ghz;
use crate::state::{Ask, Solve, State};
use crate::views::dials::DialSlider;
use crate::views::explain::{PowerCurve, noise};
use crate::views::fiber_map::FiberMap;
use crate::views::lanes::Source;
use crate::views::signal::{SignalControls, SignalPictures, constellation};
use crate::views::spectrum::SpectrumCard;
use crate::views::status::Status;
use crate::widgets::{Fitted, Segments, Slider, Travel, explained, prose};

const POWER_RANGE_DB: f64 = 5.0;

#[component]
pub fn LessonsTab() -> impl IntoView {
    let lesson = State::get().store.watch(|view| view.lesson);
    view! {
        <Show when=move || lesson.get().is_none()><Contents /></Show>
        <For each=move || lesson.get() key=|lesson| lesson.name() children=|lesson| view! { <Page lesson /> } />
    }
}

#[component]
fn Contents() -> impl IntoView {
    let store = State::get().store;
    let lesson = move |lesson: Lesson| {
        let text = lesson.text();
        view! {
            <li class="card">
                <h2><button class="link" on:click=move |_| store.open_lesson(lesson)>{text.title}</button></h2>
                <p class="detail">{text.idea}</p>
            </li>
        }
    };
    let exercise = move |exercise: &'static Shipped| {
        view! {
            <li class="card">
                <h2>
                    <button class="link" on:click=move |_| store.resume(exercise.scenario())>{exercise.title}</button>
                    " " <span class="badge">{exercise.level}</span>
                </h2>
                <p class="detail">{exercise.text}</p>
            </li>
        }
    };
    view! {
        <section class="summary" aria-label="Lessons">
            <p class="headline">"Seven short lessons, each with something to try."</p>
            <p class="hint detail">"A lesson opens its own network. Undo or Back returns to yours."</p>
        </section>
        <ol class="contents">{Lesson::ALL.map(lesson)}</ol>
        <section class="summary" aria-label="Exercises">
            <p class="headline">"Three exercises, to plan by hand and hand in."</p>
            <p class="hint detail">"To set your own, or to mark a class, go to the foot of By hand."</p>
        </section>
        <ol class="contents">{exercises::ALL.each_ref().map(exercise)}</ol>
    }
}

#[component]
fn Page(lesson: Lesson) -> impl IntoView {
    let state @ State { store, .. } = State::get();
    let text = lesson.text();
    let step = move |other: Lesson| {
        let title = other.text().title;
        let number = other as usize + 1;
        view! {
            <button
                title=title
                aria-label=format!("Lesson {number}: {title}")
                aria-current=(other == lesson).then_some("step")
                on:click=move |_| store.open_lesson(other)
            >
                {number}
            </button>
        }
    };
    let next = Lesson::ALL.get(lesson as usize + 1).map(|&next| {
        view! { <button class="primary detail" on:click=move |_| store.open_lesson(next)>"Next lesson"</button> }
    });
    // The last text stays, faded, until the numbers for the next are in.
    let current = notice(state, lesson);
    let last =
        Memo::new(move |last: Option<&String>| current.get().or(last.cloned()).unwrap_or_default());
    view! {
        <section class="summary" aria-label="Lesson">
            <div class="card-bar">
                <h2 class="headline">{text.title}</h2>
                <nav class="segments" aria-label="Lessons">{Lesson::ALL.map(step)}</nav>
            </div>
            <Status />
        </section>
        <div class="columns stage lesson" data-lesson=lesson.name()>
            <section class="side panel" aria-label="Text">
                <Fitted class="lesson-text">
                    <p>{explained(text.idea)}</p>
                    <p><strong>"Try. "</strong>{explained(text.task)}</p>
                </Fitted>
                <div class="dock controls">{controls(lesson)}</div>
                <Fitted class="lesson-text findings">
                    <p data-testid="lesson-notice" class:stale=move || current.read().is_none()>{move || prose(&last.get())}</p>
                    {next}
                </Fitted>
            </section>
            <div class="main">{pictures(state, lesson)}</div>
        </div>
    }
}

fn controls(lesson: Lesson) -> AnyView {
    let distance = || view! { <DialSlider dial=Dial::Distance /> };
    match lesson {
        Lesson::Signal => view! { <SignalControls />{distance()} }.into_any(),
        Lesson::Power => view! { <PowerSlider /> }.into_any(),
        Lesson::Grids => view! { <DialSlider dial=Dial::Rate />{distance()} }.into_any(),
        Lesson::Formats => distance().into_any(),
        Lesson::Guard => view! { <GuardSlider />{distance()} }.into_any(),
        Lesson::Order => view! { <OrderSwitch /> }.into_any(),
        Lesson::Fragmentation => view! { <MonthControls /> }.into_any(),
    }
}

fn pictures(State { plans, .. }: State, lesson: Lesson) -> AnyView {
    let spectrum = |sources| view! { <SpectrumCard sources least_top_ghz=lesson.axis_ghz() /> };
    match lesson {
        Lesson::Signal => view! { <SignalPictures /> }.into_any(),
        Lesson::Power => {
            // An axis that grew with the power would keep the blocks at one height.
            let top_psd_uw_ghz = Signal::derive(move || {
                let solved = plans.flexible.current()?;
                let mut loudest = hand::from_plan(&solved.scenario, &solved.plan);
                loudest
                    .iter_mut()
                    .for_each(|placement| placement.amplify(POWER_RANGE_DB + 0.2));
                loudest
                    .iter()
                    .map(|placement| placement.psd_uw_ghz)
                    .reduce(f64::max)
            });
            view! {
                <SpectrumCard sources=&[Source::Hand] top_psd_uw_ghz />
                <section class="card picture search" aria-label="Noise">
                    <PowerCurve />
                    <Fitted class="noise">{move || plans.explained.get().map(noise)}</Fitted>
                </section>
            }
            .into_any()
        }
        Lesson::Grids | Lesson::Formats => {
            spectrum(&[Source::Baseline, Source::Flexible]).into_any()
        }
        Lesson::Guard | Lesson::Fragmentation => spectrum(&[Source::Flexible]).into_any(),
        Lesson::Order => {
            view! { {spectrum(&[Source::Flexible])} <FiberMap least_top_ghz=lesson.axis_ghz() /> }
                .into_any()
        }
    }
}

/// What to notice, once every number in it is that of the scenario on the screen.
fn notice(State { store, plans, .. }: State, lesson: Lesson) -> Memo<Option<String>> {
    let grouped = (lesson == Lesson::Order).then(|| {
        let problem = Memo::new(move |last: Option<&Arc<_>>| {
            let grouped = Arrangement::Grouped.applied(&store.problem.get());
            last.filter(|last| ***last == grouped)
                .cloned()
                .unwrap_or_else(|| Arc::new(grouped))
        });
        Solve::new(store, move || Ask {
            problem: problem.get(),
            method: Method::Flexible,
            search: Search::default(),
        })
    });
    Memo::new(move |_| {
        let flexible = plans.flexible.finished()?;
        let fiber = plans.fiber.get();
        let scenario = &flexible.scenario;
        let plan = &flexible.plan;
        let explained = || {
            plans
                .explained
                .get()
                .filter(|explained| explained.solved.is_for(scenario))
        };
        Some(match lesson {
            Lesson::Signal => {
                let one = explained()?;
                lessons::notice_signal(
                    &one.channel,
                    &one.explanation,
                    &constellation(&one)?.received(),
                )
            }
            Lesson::Power => {
                let one = explained()?;
                lessons::notice_power(&one.channel, &one.explanation)
            }
            Lesson::Grids => {
                lessons::notice_grids(scenario, plan, &plans.baseline.finished()?.plan)
            }
            Lesson::Formats => lessons::notice_formats(plan, &plans.baseline.finished()?.plan),
            Lesson::Fragmentation => fragmentation::notice(scenario, plan),
            Lesson::Guard => lessons::notice_guard(scenario, plan, fiber),
            Lesson::Order => lessons::notice_order(
                plan,
                &grouped.filter(|solve| !solve.is_running())?.current()?.plan,
            ),
        })
    })
}

/// Moves the power of every channel away from the solver's.
#[component]
fn PowerSlider() -> impl IntoView {
    let plans = State::get().plans;
    let offset_db = Memo::new(move |_| {
        let own = plans.by_hand.placements.get()?;
        let solved = plans.flexible.current()?;
        Some(rounded(
            10.0 * (own.first()?.psd_uw_ghz / solved.plan.channels.first()?.psd_uw_ghz).log10(),
            2,
        ))
    });
    let text = Signal::derive(move || {
        offset_db
            .get()
            .map(|db| format!("{} dB from the solver's", fixed(db, 2)))
            .unwrap_or_default()
    });
    let commit = move |db: f64| {
        if let Some(solved) = untrack(|| plans.flexible.current()) {
            plans.by_hand.edit(Some("power"), |scenario, placements| {
                *placements = hand::from_plan(scenario, &solved.plan);
                placements
                    .iter_mut()
                    .for_each(|placement| placement.amplify(db));
            });
        }
        Ok(())
    };
    view! {
        <Slider
            label="Power"
            travel=Travel { least: -POWER_RANGE_DB, step: 0.25, usual_end: POWER_RANGE_DB }
            value=offset_db
            text
            commit=Callback::new(commit)
        />
    }
}

#[component]
fn GuardSlider() -> impl IntoView {
    let store = State::get().store;
    let guard_ghz = move || store.problem.get().limits.guard_ghz;
    let commit = move |guard_ghz| {
        store.edit(Some("limits.guard_ghz"), |scenario| {
            scenario.limits.guard_ghz = guard_ghz
        })
    };
    view! {
        <Slider
            label="Guard band"
            travel=Travel { least: 0.0, step: 1.0, usual_end: 40.0 }
            value=Signal::derive(move || Some(guard_ghz()))
            text=Signal::derive(move || ghz(guard_ghz()))
            commit=Callback::new(commit)
        />
    }
}

#[component]
fn OrderSwitch() -> impl IntoView {
    const ORDERS: [Arrangement; 3] = [
        Arrangement::Grouped,
        Arrangement::Interleaved,
        Arrangement::Opposed,
    ];
    let store = State::get().store;
    let chosen = Memo::new(move |_| {
        ORDERS
            .iter()
            .position(|order| order.applied(&store.problem.get()) == *store.problem.get())
    });
    let choose =
        Callback::new(move |index: usize| store.act(|scenario| ORDERS[index].apply(scenario)));
    view! { <Segments label="Order" texts=vec!["Grouped", "Interleaved", "Links disagree"] chosen choose /> }
}

#[component]
fn MonthControls() -> impl IntoView {
    let store = State::get().store;
    let stage = Memo::new(move |_| Stage::of(&store.problem.get()));
    let show = move |stage: Stage| {
        store.edit(Some("month"), |scenario| {
            scenario.demands = stage.scenario().demands
        })
    };
    let present = move || stage.get_untracked().unwrap_or(Stage::FIRST);
    let set_month = move |month: f64| {
        show(Stage {
            month: (month as usize).clamp(1, LAST_MONTH),
            is_replanned: false,
        })
    };
    let choose = move |index: usize| {
        store.report(show(Stage {
            is_replanned: index == 1,
            ..present()
        }))
    };
    view! {
        <Slider
            label="Month"
            travel=Travel { least: 1.0, step: 1.0, usual_end: LAST_MONTH as f64 }
            value=Signal::derive(move || Some(stage.get().unwrap_or(Stage::FIRST).month as f64))
            text=Signal::derive(move || stage.get().map(Stage::text).unwrap_or_default())
            commit=Callback::new(set_month)
        />
        <Segments
            label="Channels"
            texts=vec!["As they came", "Replanned"]
            chosen=Signal::derive(move || stage.get().map(|stage| usize::from(stage.is_replanned)))
            choose=Callback::new(choose)
        />
    }
}
