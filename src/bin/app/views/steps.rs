//! Where the saving comes from, as bars that each open their plan.

use gridless::chart::{Sheet, StepBar, Target, step_bars};
use gridless::scenario::Demand;
use leptos::prelude::*;

use crate::browser::reveal;
use crate::model::steps::{bars, summary};
use crate::state::{State, Steps};
use crate::widgets::{Chart, Pick, Table, rich};

/// Where nothing is left to plan, or a search was stopped, there is nothing to compare.
#[component]
pub fn StepsCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let applies = move || {
        let has_plan = plans
            .flexible
            .finished()
            .is_some_and(|it| it.is_conclusive() && !it.plan.channels.is_empty());
        !store.problem.get().demands.iter().all(Demand::is_lit)
            && (has_plan || plans.flexible.is_running())
    };
    let is_in_sight = move || !store.presenting.get() && !store.embedded.get();
    view! { <Show when=move || is_in_sight() && applies()><Bars /></Show> }
}

#[component]
fn Bars() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let steps = Steps::new(store, plans);
    let list = Memo::new(move |_| steps.comparison().map(|it| it.steps()).unwrap_or_default());
    let inspected = store.watch(|view| view.inspected);
    let bars = Memo::new(move |_| bars(&list.read(), inspected.get()));
    let open = move |place: usize| {
        if let Some(step) = list
            .get_untracked()
            .get(place)
            .filter(|step| step.plan.is_some())
        {
            plans.open(
                step.variant,
                step.plan.clone().filter(|_| untrack(|| steps.is_current())),
            );
            reveal(".spectrum");
        }
    };
    let pick = move |pick: Pick| {
        if let Some(Target::Step(place)) = pick.target {
            open(place);
        }
    };
    let row = |bar: &StepBar| vec![bar.title.clone(), bar.outcome.clone(), bar.gain.clone()].into();
    let table =
        Signal::derive(move || Some(Table::new(&["Step", "Plan", "Gain"], bars.get(), row)));
    let label = Signal::derive(move || {
        let lines: Vec<String> = bars
            .read()
            .iter()
            .map(|bar| format!("{}: {}. ", bar.title, bar.outcome))
            .collect();
        format!("{}Each row of its table opens a plan.", lines.concat())
    });
    let draw = move |sheet: Sheet| {
        Some(step_bars(&bars.read(), &sheet)).filter(|_| !bars.read().is_empty())
    };
    let is_busy = move || !steps.is_current() || !steps.is_complete() && !steps.awaits_word();
    view! {
        <section
            class="card steps detail"
            class:stale=move || !bars.read().is_empty() && !steps.is_current()
            aria-busy=move || is_busy().to_string()
            aria-label="Where the saving comes from"
        >
            <Chart
                name="steps"
                label
                draw=Callback::new(draw)
                table
                is_still=true
                tip=Callback::new(|_| Some("Show this plan".to_owned()))
                pick=Callback::new(pick)
                pick_row=Callback::new(open)
            >
                <h2>"Where the saving comes from"</h2>
            </Chart>
            <p data-testid="steps-summary">
                {move || steps.comparison().as_ref().and_then(summary).map(|text| rich(&text))}
                <Show when=move || steps.awaits_word()>
                    <button on:click=move |_| steps.is_asked.set(true)>"Plan the other steps"</button>
                </Show>
            </p>
        </section>
    }
}
