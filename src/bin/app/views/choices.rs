//! The lists beside a spectrum: its fibre, and the plan to compare with.

use gridless::chart::fibers;
use gridless::compare::Variant;
use leptos::prelude::*;

use crate::state::State;
use crate::widgets::Choice;

const PINNED: &str = "pinned";

#[component]
pub(super) fn FiberChoice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let options = Memo::new(move |_| {
        let labels = fibers::labels(&store.problem.get()).into_iter();
        labels
            .map(|(fiber, label)| (fiber.to_string(), label))
            .collect::<Vec<_>>()
    });
    let commit = Callback::new(move |fiber: String| {
        store.view.update(|view| view.fiber = fiber.parse().ok());
        Ok(())
    });
    let value = Signal::derive(move || plans.fiber.get().to_string());
    view! { <div class="inline"><Choice label="Fibre" options value commit /></div> }
}

#[component]
pub fn RivalChoice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let compare = store.watch(|view| view.compare);
    let is_pinned = move || plans.pin.read().is_some();
    let options = Signal::derive(move || {
        let spacing = match compare.get() {
            variant @ Variant::Spacing(ghz) => Some((variant, format!("Fixed {ghz} GHz grid"))),
            _ => None,
        };
        let named = [
            (Variant::Fixed, "Fixed grid"),
            (Variant::Merged, "Fixed grid, demands merged"),
            (Variant::Reach, "Reach table"),
            (Variant::FirstFit, "First fit"),
            (Variant::CommonPsd, "One PSD for all"),
        ];
        let variants = named
            .map(|(variant, text)| (variant, text.to_owned()))
            .into_iter()
            .chain(spacing);
        let pin = if is_pinned() {
            "The pinned plan"
        } else {
            "Pin this plan"
        };
        variants
            .map(|(variant, text)| (variant.to_string(), text))
            .chain([(PINNED.to_owned(), pin.to_owned())])
            .collect()
    });
    let value = Signal::derive(move || {
        if is_pinned() {
            PINNED.to_owned()
        } else {
            compare.get().to_string()
        }
    });
    let commit = Callback::new(move |name: String| {
        match Variant::parse(&name) {
            Some(variant) => store.view.update(|view| view.compare_with(variant)),
            None if !plans.pin_flexible() => {
                store.warn("Only a finished plan can be pinned.".to_owned())
            }
            None => {}
        }
        Ok(())
    });
    view! { <div class="inline"><Choice label="Against" options value commit /></div> }
}
