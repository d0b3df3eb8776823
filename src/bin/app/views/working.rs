//! The selected channel's SNR, worked out line by line.

use gridless::plan::WorkingSection;
use gridless::worker::importer::{Reply, Request};
use leptos::prelude::*;

use crate::state::{State, answer};

#[component]
pub(super) fn Working() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let ask = move || {
        let (index, solved) = plans.selected.get().zip(plans.inspected.get())?;
        let (scenario, plan) = (solved.scenario.to_json(), solved.plan.to_json());
        Some((
            (index, solved),
            Request::Working {
                scenario,
                plan,
                index,
            },
        ))
    };
    let sections = answer(store, ask, |reply| {
        if let Reply::Working(it) = reply {
            Some(it)
        } else {
            None
        }
    });
    let is_stale = move || {
        sections.read().as_ref().map(|(about, _)| about.clone())
            != plans.selected.get().zip(plans.inspected.get())
    };
    // The library writes each line from numbers alone, so no text of the user's is taken for markup.
    let line = |mathml: String| view! { <li inner_html=mathml></li> };
    let section = move |WorkingSection { title, key, lines }| {
        view! {
            <h3>{title}</h3>
            <p class="hint">{key}</p>
            <div class="lines" role="group" aria-label="Formulas" tabindex="0"><ol>{lines.into_iter().map(line).collect::<Vec<_>>()}</ol></div>
        }
    };
    view! {
        <div class="working" class:stale=is_stale data-testid="working">
            {move || sections.get().map(|(_, all)| all.into_iter().map(section).collect::<Vec<_>>())}
        </div>
    }
}
