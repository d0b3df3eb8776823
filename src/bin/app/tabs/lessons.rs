//! The list of lessons and exercises, and each lesson with its controls and charts.

use std::sync::Arc;

use gridless::Scenario;
use gridless::compare::Variant;
use leptos::prelude::*;

use super::lesson_controls::{
    ArrivalSwitch, GuardSlider, MergeSwitch, MonthControls, NewcomerControls, OrderSwitch,
    POWER_RANGE_DB, PowerSlider, ProtectionControls,
};
use crate::model::dials::Dial;
use crate::model::exercises::{self, Shipped};
use crate::model::lessons::{self, Arrangement, Lesson};
use crate::model::search::Search;
use crate::model::{fragmentation, hand, routing_lessons, turns};
use crate::state::{Ask, Moment, Solve, State, Stepper};
use crate::views::dials::DialSlider;
use crate::views::drawing::Map;
use crate::views::explain::{PowerCurve, noise};
use crate::views::fiber_map::FiberMap;
use crate::views::first_fit::{RoutesSlider, StepSlider, TurnChart, TurnMap};
use crate::views::lanes::Source;
use crate::views::signal::{SignalControls, SignalPictures, constellation};
use crate::views::spectrum::SpectrumCard;
use crate::views::status::Status;
use crate::widgets::{Choice, Fitted, explained, prose};

#[component]
pub fn LessonsTab() -> impl IntoView {
    let lesson = State::get().store.watch(|view| view.lesson);
    view! {
        <Show when=move || lesson.get().is_none()><Contents /></Show>
        <Show when=move || lesson.get().is_some()><Heading /></Show>
        <For each=move || lesson.get() key=|lesson| lesson.name() children=|lesson| view! { <Page lesson /> } />
    }
}

#[component]
fn Contents() -> impl IntoView {
    let store = State::get().store;
    let lesson = move |lesson: Lesson| {
        let text = lesson.text();
        view! {
            <li class="card" style=format!("counter-set: lesson {}", lesson as usize + 1)>
                <h3><button class="link" on:click=move |_| store.open_lesson(lesson)>{text.title}</button></h3>
                <p class="detail">{text.idea}</p>
            </li>
        }
    };
    let exercise = move |exercise: &'static Shipped| {
        view! {
            <li class="card">
                <h3>
                    <button class="link" on:click=move |_| store.resume(exercise.scenario())>{exercise.title}</button>
                    " " <span class="badge">{exercise.level}</span>
                </h3>
                <p class="detail">{exercise.text}</p>
            </li>
        }
    };
    let part = move |own: &[Lesson]| {
        view! {
            <h2 class="part">{own[0].part()}</h2>
            <ol class="contents">{own.iter().copied().map(lesson).collect::<Vec<_>>()}</ol>
        }
    };
    view! {
        <section class="summary detail" aria-label="Lessons">
            <p class="headline">"A short course: ten lessons, each with something to try, and five exercises."</p>
            <p class="hint">"Each opens its own network. Undo or Back returns to yours."</p>
        </section>
        {Lesson::ALL.chunk_by(|a, b| a.part() == b.part()).map(part).collect::<Vec<_>>()}
        <h2 class="part">"Exercises, to plan by hand and hand in"</h2>
        <ol class="contents">{exercises::ALL.each_ref().map(exercise)}</ol>
        <p class="hint detail">"To set your own, or to mark a class, go to the foot of By hand."</p>
    }
}

/// It outlasts each lesson, so that its list keeps the focus.
#[component]
fn Heading() -> impl IntoView {
    let store = State::get().store;
    let lesson = store.watch(|view| view.lesson.unwrap_or(Lesson::Signal));
    let options = Lesson::ALL
        .map(|it| {
            (
                it.name().to_owned(),
                format!("{}. {}", it as usize + 1, it.text().title),
            )
        })
        .to_vec();
    let open = Callback::new(move |name: String| {
        Lesson::named(&name)
            .into_iter()
            .for_each(|lesson| store.open_lesson(lesson));
        Ok(())
    });
    let group_of: fn(&str) -> &'static str = |name| Lesson::named(name).map_or("", Lesson::part);
    view! {
        <section class="summary" aria-label="The lesson">
            <div class="card-bar">
                <h2 class="headline">{move || lesson.get().text().title}</h2>
                <Choice label="Lesson" bare=true options value=Signal::derive(move || lesson.get().name().to_owned()) group_of commit=open />
            </div>
            <Status hides_proof=Signal::derive(move || lesson.get().shows_first_fit()) />
        </section>
    }
}

#[component]
fn Page(lesson: Lesson) -> impl IntoView {
    let state @ State { store, .. } = State::get();
    let text = lesson.text();
    let stepper = matches!(lesson, Lesson::Continuity | Lesson::FirstFit)
        .then(|| Stepper::new(store, state.plans));
    let next = Lesson::ALL.get(lesson as usize + 1).map(|&next| {
        view! { <button class="primary detail" on:click=move |_| store.open_lesson(next)>"Next lesson"</button> }
    });
    // The last text stays, faded, until the numbers for the next are in.
    let current = notice(state, lesson, stepper);
    let last =
        Memo::new(move |last: Option<&String>| current.get().or(last.cloned()).unwrap_or_default());
    view! {
        <div class="columns stage lesson" data-lesson=lesson.name()>
            <section class="side panel" aria-label="Text">
                <Fitted class="lesson-text">
                    <p>{explained(text.idea)}</p>
                    <p><strong>"Try. "</strong>{explained(text.task)}</p>
                </Fitted>
                <div class="dock controls">{controls(lesson, stepper)}</div>
                <Fitted class="lesson-text findings">
                    <p data-testid="lesson-notice" class:stale=move || current.read().is_none()>{move || prose(&last.get())}</p>
                    {next}
                </Fitted>
            </section>
            <div class="main">{pictures(state, lesson, stepper)}</div>
        </div>
    }
}

fn controls(lesson: Lesson, stepper: Option<Stepper>) -> AnyView {
    let distance = || view! { <DialSlider dial=Dial::Distance /> };
    match lesson {
        Lesson::Signal => view! { <SignalControls />{distance()} }.into_any(),
        Lesson::Power => view! { <PowerSlider /> }.into_any(),
        Lesson::Grids => {
            view! { <DialSlider dial=Dial::Rate />{distance()}<MergeSwitch /> }.into_any()
        }
        Lesson::Formats => distance().into_any(),
        Lesson::Guard => view! { <GuardSlider />{distance()} }.into_any(),
        Lesson::Order => view! { <OrderSwitch /> }.into_any(),
        Lesson::Continuity => view! { <NewcomerControls /> }.into_any(),
        Lesson::FirstFit => stepper
            .map(|stepper| view! { <StepSlider stepper /><RoutesSlider /><ArrivalSwitch /> })
            .into_any(),
        Lesson::Protection => view! { <ProtectionControls /> }.into_any(),
        Lesson::Fragmentation => view! { <MonthControls /> }.into_any(),
    }
}

fn pictures(State { plans, .. }: State, lesson: Lesson, stepper: Option<Stepper>) -> AnyView {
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
        Lesson::Continuity => stepper
            .map(|stepper| view! { <TurnChart stepper /> })
            .into_any(),
        Lesson::FirstFit => {
            let both = |stepper| view! { <TurnChart stepper /><section class="card network" aria-label="The routes on the map"><TurnMap stepper /></section> };
            stepper.map(both).into_any()
        }
        Lesson::Protection => view! {
            <FiberMap least_top_ghz=lesson.axis_ghz() />
            <section class="card network" aria-label="Network"><Map test_id="drawing" /></section>
        }
        .into_any(),
        Lesson::Order => {
            view! { {spectrum(&[Source::Flexible])} <FiberMap least_top_ghz=lesson.axis_ghz() /> }
                .into_any()
        }
    }
}

/// What to notice, once every number in it is that of the scenario on the screen.
fn notice(
    State { store, plans, .. }: State,
    lesson: Lesson,
    stepper: Option<Stepper>,
) -> Memo<Option<String>> {
    // The plan that this one is held against: the grouped order's, or that without protection.
    let reference = matches!(lesson, Lesson::Order | Lesson::Protection).then(|| {
        let problem = Memo::new(move |last: Option<&Arc<_>>| {
            let mut changed = Scenario::clone(&store.problem.get());
            match lesson {
                Lesson::Order => Arrangement::Grouped.apply(&mut changed),
                _ => routing_lessons::set_protection(&mut changed, false),
            }
            last.filter(|last| ***last == changed)
                .cloned()
                .unwrap_or_else(|| Arc::new(changed))
        });
        Solve::new(store, move || Ask {
            problem: problem.get(),
            variant: Variant::Flexible,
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
        let reference = || reference.filter(|solve| !solve.is_running())?.current();
        let moment = || stepper.filter(|it| it.is_current.get())?.moment.get();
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
            Lesson::Grids => lessons::notice_grids(&flexible, &plans.baseline.finished()?),
            Lesson::Formats => lessons::notice_formats(plan, &plans.baseline.finished()?.plan),
            Lesson::Fragmentation => fragmentation::notice(scenario, plan),
            Lesson::Guard => lessons::notice_guard(scenario, plan, fiber),
            Lesson::Order => lessons::notice_order(plan, &reference()?.plan),
            Lesson::Continuity => {
                let Moment { before, turn, .. } = moment()?;
                routing_lessons::notice_continuity(scenario, &before, &turn)
            }
            Lesson::FirstFit => {
                let Moment { solved, turn, .. } = moment()?;
                format!(
                    "{} {}",
                    turns::outcome(scenario, &turn),
                    routing_lessons::notice_first_fit(scenario, &solved.plan, plan)
                )
            }
            Lesson::Protection => routing_lessons::notice_protection(
                scenario,
                plan,
                &reference()?.plan,
                store.view.read().cut,
            ),
        })
    })
}
