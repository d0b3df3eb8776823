//! The form in which a lecturer sets an exercise.

use gridless::Scenario;
use gridless::hand::draft;
use gridless::scenario::Exercise;
use gridless::worker::solver::{Reply, Request};
use leptos::prelude::*;

use crate::model::address::Address;
use crate::model::number::{optional, parse, parse_whole};
use crate::model::{coach, hand};
use crate::state::{Edit, State, Store, answer, link_to};
use crate::widgets::{Checkbox, Field, LinkField};

/// An exercise with nothing in it is none.
fn edit(store: Store, path: Option<&str>, change: impl FnOnce(&mut Exercise)) -> Edit {
    store.edit(path, |scenario| {
        change(scenario.exercise.get_or_insert_default());
        scenario
            .exercise
            .take_if(|exercise| *exercise == Exercise::default());
    })
}

#[component]
pub fn ExerciseForm() -> impl IntoView {
    let store = State::get().store;
    let exercise = move || store.exercise.get().unwrap_or_default();
    let set_text = move |text| {
        edit(store, Some("exercise.text"), |exercise| {
            exercise.text = text
        })
    };
    let set_hiding = move |hides| edit(store, None, |exercise| exercise.hide_solution = hides);
    let link = Signal::derive(move || {
        link_to(&Address::by_hand(
            Scenario::clone(&store.scenario.get()).into(),
        ))
    });
    view! {
        <div class="controls" data-testid="exercise">
            <Field label="Task" lines=3 value=Signal::derive(move || exercise().text) commit=Callback::new(set_text) />
            <div class="grid">
                <Targets />
                <Checkbox
                    label="Hide the solver's plan"
                    help="This is no secret from a determined student: the link holds the network, and anyone can solve it."
                    value=Signal::derive(move || exercise().hide_solution)
                    commit=Callback::new(set_hiding)
                />
                <Start />
            </div>
            <Doubt />
            <Show when=move || store.exercise.read().is_some()><LinkField label="Link for the students" text=link /></Show>
        </div>
    }
}

#[component]
fn Targets() -> impl IntoView {
    let store = State::get().store;
    let value = move |read: fn(Exercise) -> Option<f64>| {
        Signal::derive(move || {
            store
                .exercise
                .get()
                .and_then(read)
                .map(|value| value.to_string())
                .unwrap_or_default()
        })
    };
    let commit = move |path, write: fn(&mut Exercise, &str) -> Edit| {
        Callback::new(move |text: String| {
            let mut changed = store.exercise.get_untracked().unwrap_or_default();
            write(&mut changed, &text)?;
            edit(store, Some(path), |exercise| *exercise = changed)
        })
    };
    view! {
        <Field
            label="Target"
            unit="GHz"
            placeholder="none"
            help="A plan meets it if it serves every demand, works, and is no wider."
            value=value(|it| it.target_ghz)
            commit=commit("exercise.target_ghz", |it, text| optional(text, parse).map(|ghz| it.target_ghz = ghz))
        />
        <Field
            label="Traffic to carry"
            unit="Gb/s"
            placeholder="all"
            help="With this, a plan may leave demands out. The target above, or a hard band, says in how much spectrum."
            value=value(|it| it.target_gbps)
            commit=commit("exercise.target_gbps", |it, text| optional(text, parse).map(|gbps| it.target_gbps = gbps))
        />
        <Field
            label="Most transceivers"
            placeholder="any"
            help="Each channel takes one."
            value=value(|it| it.target_transceivers.map(|count| count as f64))
            commit=commit("exercise.target_transceivers", |it, text| optional(text, parse_whole).map(|count| it.target_transceivers = count))
        />
    }
}

/// The plan is taken when the box is ticked, so that neither later moves nor a student's plan get into the link.
#[component]
fn Start() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let own = move || {
        plans
            .by_hand
            .placements
            .get()
            .map(|all| hand::to_text(&all))
    };
    let start = move || store.exercise.get().and_then(|exercise| exercise.start);
    let set = move |is_own: bool| {
        edit(store, None, |exercise| {
            exercise.start = untrack(own).filter(|_| is_own)
        })
    };
    view! {
        <div>
            <Checkbox
                label="Start from my plan"
                help="As it is when you tick this. It may be empty. Otherwise students start from the comparison plan."
                value=Signal::derive(move || start().is_some())
                commit=Callback::new(set)
            />
            <Show when=move || start().is_some() && start() != own()>
                <button class="link" on:click=move |_| store.report(set(true))>"Take my plan as it is now"</button>
            </Show>
        </div>
    }
}

/// Warns of a target that is out of reach, or met from the start.
#[component]
fn Doubt() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let ask = move || {
        let (problem, placements) = (store.problem.get(), plans.by_hand.start.get()?);
        let plan = draft(&problem, hand::channels(&problem, &placements)?);
        Some((
            (),
            Request::Evaluate {
                scenario: Scenario::clone(&problem),
                plan,
            },
        ))
    };
    let start = answer(store, ask, |reply| {
        if let Reply::Evaluated { plan, .. } = reply {
            Some(plan)
        } else {
            None
        }
    });
    move || {
        let (solver, start) = (plans.flexible.finished()?, start.read());
        let exercise = store.exercise.get().unwrap_or_default();
        let doubt = coach::doubt_about(
            &exercise,
            &solver.scenario,
            &solver.plan,
            start.as_ref().map(|(_, plan)| plan),
        )?;
        Some(view! { <p class="cue">{doubt}</p> })
    }
}
