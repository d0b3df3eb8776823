//! An exercise as a student meets it: the task, and the link to hand in.

use gridless::hand::Signature;
use gridless::scenario::limit;
use leptos::prelude::*;

use crate::model::address::Address;
use crate::model::coach;
use crate::model::number::count;
use crate::state::{State, link_to};
use crate::widgets::{Dialog, Field, Fitted, LinkField, explained, rich};

#[component]
pub fn TaskCard() -> impl IntoView {
    let store = State::get().store;
    let is_handing_in = RwSignal::new(false);
    let text = move || {
        store
            .exercise
            .get()
            .map(|exercise| explained(&exercise.text))
    };
    let name = Memo::new(move |_| store.document.read().signature.name.clone());
    view! {
        <Show when=move || store.exercise.read().is_some()>
            <section class="card task" aria-label="Task" data-testid="task">
                <Fitted class="task-text"><p>{text}</p></Fitted>
                <div>
                    <button class="primary" on:click=move |_| is_handing_in.set(true)>"Hand in"</button>
                    <p class="hint">{name}</p>
                </div>
            </section>
            <Dialog title="Hand in your plan" is_open=is_handing_in><HandIn /></Dialog>
        </Show>
    }
}

#[component]
fn HandIn() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let part = move |read: fn(&Signature) -> &String| {
        Signal::derive(move || read(&store.document.read().signature).clone())
    };
    // Text that is too long is kept, so that none is lost. There is no link until it is shorter.
    let commit = move |write: fn(&mut Signature) -> &mut String| {
        Callback::new(move |text: String| {
            let mut document = store.document.get_untracked();
            *write(&mut document.signature) = text;
            store.commit(Some("signature"), document);
            Ok(())
        })
    };
    let excess = Memo::new(move |_| {
        let Signature { name, answer } = &store.document.read().signature;
        let over = |(noun, text, most): (&str, &String, usize)| {
            let excess = text
                .chars()
                .count()
                .checked_sub(most)
                .filter(|&excess| excess > 0)?;
            Some(format!(
                "Shorten your {noun} by {} to get the link.",
                count(excess, "character")
            ))
        };
        [
            ("name", name, limit::NAME_CHARS),
            ("answer", answer, limit::TEXT_CHARS),
        ]
        .into_iter()
        .find_map(over)
    });
    // The plan is spelt out even if it is still the one that the exercise starts with.
    let link = Signal::derive(move || {
        let placements = plans.by_hand.placements.get().unwrap_or_default();
        link_to(&Address::by_hand(
            store.document.get().with_hand(placements),
        ))
    });
    let standing = move || {
        let (own, exercise) = (plans.inspected_now()?, store.exercise.get()?);
        let target = coach::against_target(&own.plan, &exercise).unwrap_or_default();
        Some(rich(&format!(
            "{} {target}",
            coach::own_plan(&own.plan, &own.faults)
        )))
    };
    view! {
        <p>{standing}</p>
        <Field label="Your name" value=part(|own| &own.name) commit=commit(|own| &mut own.name) />
        <Field label="Your answer" lines=4 value=part(|own| &own.answer) commit=commit(|own| &mut own.answer) />
        <Show when=move || excess.read().is_none() fallback=move || view! { <p class="cue" role="alert">{excess}</p> }>
            <LinkField label="Link to hand in" text=link />
        </Show>
        <p class="hint">"Nothing is sent from this page. Give the link to your teacher: it holds your plan, name and answer."</p>
    }
}
