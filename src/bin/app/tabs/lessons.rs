//! The list of lessons, and each lesson with its controls and charts.

use std::sync::Arc;

use gridless::Method;
use gridless::chart::Extent;
use leptos::prelude::*;

use crate::model::address::Search;
use crate::model::dials::Dial;
use crate::model::hand;
use crate::model::lessons::{self, Arrangement, Lesson};
use crate::model::number::{fixed, rounded};
use crate::model::words::ghz;
use crate::state::{Ask, Solve, State, Store};
use crate::views::dials::DialSlider;
use crate::views::explain::{PowerCurve, noise};
use crate::views::spectrum::{FiberMap, Source, SpectrumCard};
use crate::views::status::Status;
use crate::widgets::{Segments, Slider, Travel, rich};

const POWER_RANGE_DB: f64 = 5.0;

fn open(store: Store, lesson: Lesson) {
    store.open(lesson.scenario(), |view| *view = view.at_start_of(lesson));
}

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
    let entry = move |lesson: Lesson| {
        let text = lesson.text();
        view! {
            <li class="card">
                <h2><button class="link" on:click=move |_| open(store, lesson)>{text.title}</button></h2>
                <p>{text.idea}</p>
            </li>
        }
    };
    view! {
        <section class="summary short" aria-label="Lessons">
            <p class="headline">"Five short lessons, each with something to try."</p>
            <p class="hint">"A lesson opens its own network. Undo or Back returns to yours."</p>
        </section>
        <ol class="contents">{Lesson::ALL.map(entry)}</ol>
    }
}

#[component]
fn Page(lesson: Lesson) -> impl IntoView {
    let state @ State { store, plans, .. } = State::get();
    let text = lesson.text();
    let step = move |(index, other): (usize, Lesson)| {
        let title = other.text().title;
        let current = (other == lesson).then_some("step");
        view! {
            <button
                title=title
                aria-label=format!("Lesson {}: {title}", index + 1)
                aria-current=current
                on:click=move |_| open(store, other)
            >
                {index + 1}
            </button>
        }
    };
    let next = Lesson::ALL.get(lesson as usize + 1).map(|&next| {
        view! { <button class="primary" on:click=move |_| open(store, next)>"Next lesson"</button> }
    });
    let sources: &[Source] = match lesson {
        Lesson::Power => &[Source::Hand],
        Lesson::Grids | Lesson::Formats => &[Source::Baseline, Source::Flexible],
        Lesson::Guard | Lesson::Order => &[Source::Flexible],
    };
    let controls = match lesson {
        Lesson::Power => view! { <PowerSlider /> }.into_any(),
        Lesson::Grids => {
            view! { <DialSlider dial=Dial::Rate /> <DialSlider dial=Dial::Distance /> }.into_any()
        }
        Lesson::Formats => view! { <DialSlider dial=Dial::Distance /> }.into_any(),
        Lesson::Guard => view! { <GuardSlider /> <DialSlider dial=Dial::Distance /> }.into_any(),
        Lesson::Order => view! { <OrderSwitch /> }.into_any(),
    };
    let more = match lesson {
        Lesson::Power => Some(
            view! {
                <section class="card search" aria-label="Noise">
                    <PowerCurve />
                    <div>{move || plans.explained.get().map(noise)}</div>
                </section>
            }
            .into_any(),
        ),
        Lesson::Order => Some(view! { <FiberMap /> }.into_any()),
        _ => None,
    };
    // An axis that grew with the power would keep the blocks at one height.
    let extent = Signal::derive(move || {
        let plan = plans
            .flexible
            .current()
            .filter(|_| lesson == Lesson::Power)?
            .plan;
        let top_psd = plan
            .channels
            .iter()
            .map(|channel| channel.psd_uw_ghz)
            .reduce(f64::max)?;
        Some(Extent {
            top_ghz: 1.01 * plan.spectrum_ghz,
            top_psd_uw_ghz: 1.05 * top_psd * 10f64.powf(POWER_RANGE_DB / 10.0),
        })
    });
    // The last text stays, faded, until the numbers for the next are in.
    let current = notice(state, lesson);
    let last =
        Memo::new(move |last: Option<&String>| current.get().or(last.cloned()).unwrap_or_default());
    view! {
        <section class="summary short" aria-label="Lesson">
            <div class="card-bar">
                <h2 class="headline">{text.title}</h2>
                <nav class="segments" aria-label="Lessons">
                    {Lesson::ALL.into_iter().enumerate().map(step).collect::<Vec<_>>()}
                </nav>
            </div>
            <Status />
        </section>
        <div class="columns lesson">
            <div class="side">
                <section class="card prose" aria-label="Text">
                    <p>{text.idea}</p>
                    <h3>"Try"</h3>
                    <p>{text.task}</p>
                    <div class="controls">{controls}</div>
                    <h3>"Notice"</h3>
                    <p data-testid="lesson-notice" class:stale=move || current.read().is_none()>
                        {move || rich(&last.get())}
                    </p>
                    {next}
                </section>
            </div>
            <div class="main"><SpectrumCard sources extent />{more}</div>
        </div>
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
        let flexible = plans.flexible.current()?;
        let fiber = plans.fiber.get();
        let scenario = &flexible.scenario;
        let plan = &flexible.plan;
        Some(match lesson {
            Lesson::Power => {
                let explained = plans
                    .explained
                    .get()
                    .filter(|explained| explained.solved.is_for(scenario))?;
                lessons::notice_power(&explained.channel, &explained.explanation)
            }
            Lesson::Grids => lessons::notice_grids(scenario, plan, &plans.baseline.current()?.plan),
            Lesson::Formats => lessons::notice_formats(plan, &plans.baseline.current()?.plan),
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
