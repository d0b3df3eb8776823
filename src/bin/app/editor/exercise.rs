//! The form in which a lecturer sets an exercise.

use gridless::scenario::Exercise;
use leptos::prelude::*;

use crate::model::address::Address;
use crate::model::document::Document;
use crate::model::number::{optional, parse};
use crate::state::{Edit, State, Store, link_to};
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
    let State { store, plans, .. } = State::get();
    let exercise = move || store.exercise.get().unwrap_or_default();
    let set_text = move |text| {
        edit(store, Some("exercise.text"), |exercise| {
            exercise.text = text
        })
    };
    let set_target = move |text: String| {
        let target_ghz = optional(&text, parse)?;
        edit(store, Some("exercise.target_ghz"), |exercise| {
            exercise.target_ghz = target_ghz
        })
    };
    let set_hiding = move |hides| edit(store, None, |exercise| exercise.hide_solution = hides);
    let starts_from_own = RwSignal::new(false);
    let set_start = move |is_own| {
        starts_from_own.set(is_own);
        Ok(())
    };
    let link = Signal::derive(move || {
        let hand = plans
            .by_hand
            .placements
            .get()
            .filter(|_| starts_from_own.get());
        let scenario = store.scenario.get();
        link_to(&Address::by_hand(Document {
            scenario,
            hand,
            signature: Default::default(),
        }))
    });
    let is_out_of_reach = move || {
        let solved = plans.flexible.finished();
        solved.is_some_and(|solved| {
            !solved.plan.serves_all()
                || exercise().is_met_by(solved.plan.spectrum_ghz) == Some(false)
        })
    };
    view! {
        <div class="controls" data-testid="exercise">
            <Field label="Task" lines=3 value=Signal::derive(move || exercise().text) commit=Callback::new(set_text) />
            <div class="grid">
                <Field
                    label="Target"
                    unit="GHz"
                    placeholder="none"
                    help="A plan meets it if it serves every demand, works, and is no wider."
                    value=Signal::derive(move || exercise().target_ghz.map(|ghz| ghz.to_string()).unwrap_or_default())
                    commit=Callback::new(set_target)
                />
                <Checkbox
                    label="Hide the solver's plan"
                    help="This is no secret from a determined student: the link holds the network, and anyone can solve it."
                    value=Signal::derive(move || exercise().hide_solution)
                    commit=Callback::new(set_hiding)
                />
                <Checkbox
                    label="Start from my plan"
                    help="Otherwise the link leaves out the plan that you have made here."
                    value=starts_from_own
                    commit=Callback::new(set_start)
                />
            </div>
            <Show when=is_out_of_reach>
                <p class="cue">"The solver's own plan would not pass, so this exercise may have no solution."</p>
            </Show>
            <Show when=move || store.exercise.read().is_some()><LinkField label="Link for the students" text=link /></Show>
        </div>
    }
}
