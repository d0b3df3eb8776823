//! Freezing a plan, what its lit channels cost, and cutting a link.

use std::sync::Arc;

use gridless::Scenario;
use gridless::compare::Variant;
use gridless::plan::Channel;
use leptos::prelude::*;

use crate::model::cut::Cut;
use crate::model::keys::with_place;
use crate::model::search::Search;
use crate::model::service::{self, SPARE_DB};
use crate::model::words::the_plan;
use crate::state::{Ask, Solve, Solved, State, Store};
use crate::widgets::{explained, rich};

#[component]
pub fn ServiceCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let has_lit = Memo::new(move |_| service::has_lit(&store.problem.get()));
    let finished = move || {
        plans
            .inspected_now()
            .filter(|it| it.is_final && it.faults.is_empty())
    };
    let freezable = move || {
        finished().filter(|it| {
            it.plan.failing_channels == 0 && it.plan.channels.iter().any(|channel| !channel.lit)
        })
    };
    let freeze = move |_| {
        _ = untrack(freezable).map(|solved| light(store, &store.scenario.get_untracked(), &solved))
    };
    let inspected = store.watch(|view| view.inspected);
    let freeze_text = move || match inspected.get() {
        Variant::Flexible => "Freeze this plan".to_owned(),
        other => format!("Freeze {}", the_plan(other)),
    };
    let is_replanning = RwSignal::new(false);
    let is_tight =
        move || finished().is_some_and(|it| it.plan.channels.iter().any(Channel::has_no_spare_snr));
    let hint = "Freezing makes every channel lit. Demands that you add later must fit around them, and leave them their SNR.";
    view! {
        <section class="card service detail" aria-label="In service" data-testid="service">
            <h2>{move || format!("In service: {}", the_plan(inspected.get()))}</h2>
            <Show when=move || has_lit.get() fallback=move || view! { <p class="hint">{explained(hint)}</p> }><Afresh /></Show>
            <div class="buttons">
                <button disabled=move || freezable().is_none() on:click=freeze>{freeze_text}</button>
                <Show when=move || has_lit.get() && plans.flexible.faulty().is_none()><PlanAfresh /></Show>
                <Show when=move || is_tight() && !is_replanning.get()>
                    <button title="The narrowest plan leaves no SNR for later neighbours" on:click=move |_| is_replanning.set(true)>
                        {format!("Replan with {SPARE_DB} dB to spare, and freeze")}
                    </button>
                </Show>
            </div>
            <Show when=move || is_replanning.get()><Replanning is_on=is_replanning /></Show>
        </section>
    }
}

#[component]
pub(super) fn PlanAfresh() -> impl IntoView {
    let store = State::get().store;
    let release = move |_| {
        store.report(store.relight(None, |scenario| *scenario = service::afresh(scenario)))
    };
    view! { <button title="Turn off every lit channel, and plan all demands again" on:click=release>"Plan afresh"</button> }
}

/// Lights the plan of `solved` in `scenario`, which takes its spacing or its merged demands with it.
fn light(store: Store, scenario: &Scenario, solved: &Solved) {
    let mut changed = solved
        .variant
        .changed(scenario)
        .unwrap_or_else(|| scenario.clone());
    changed.limits.common_psd = scenario.limits.common_psd;
    let frozen = gridless::plan::freeze(&changed, &solved.plan).map_err(|error| with_place(&error));
    store.report(frozen.and_then(|frozen| store.relight(None, |scenario| *scenario = frozen)));
}

/// Plans everything again with SNR to spare, freezes that, and turns itself off.
#[component]
fn Replanning(is_on: RwSignal<bool>) -> impl IntoView {
    let store = State::get().store;
    let spare = solve_changed(store, service::with_spare_snr);
    Effect::new(move || {
        if let Some(solved) = spare.finished() {
            is_on.set(false);
            light(
                store,
                &service::afresh(&store.scenario.get_untracked()),
                &solved,
            );
        }
    });
    view! { <p aria-busy=move || spare.is_running().to_string()>"Planning with SNR to spare…"</p> }
}

/// Solves a variant of the open scenario by the inspected method.
fn solve_changed(store: Store, change: fn(&Scenario) -> Scenario) -> Solve {
    let problem = Memo::new(move |last: Option<&Arc<_>>| {
        let changed = change(&store.problem.get());
        last.filter(|last| ***last == changed)
            .cloned()
            .unwrap_or_else(|| Arc::new(changed))
    });
    let variant = store.watch(|view| view.inspected);
    Solve::new(store, move || Ask {
        problem: problem.get(),
        variant: variant.get(),
        search: Search::default(),
    })
}

/// The inspected plan beside one by the same method that need keep no lit channel.
#[component]
fn Afresh() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let afresh = solve_changed(store, service::afresh);
    let saving = move || {
        let now = plans.inspected_now().filter(|solved| solved.is_final)?;
        Some(service::saving_afresh(&now.plan, &afresh.finished()?.plan))
    };
    let text = move || {
        if plans.flexible.faulty().is_some() {
            return Some(rich(
                "There is no plan that keeps the lit channels. *Plan afresh* frees them.",
            ));
        }
        let lit = service::lit_summary(&plans.inspected.get()?.plan);
        Some(rich(&format!(
            "{lit} {}",
            saving()
                .as_deref()
                .unwrap_or("Planning afresh, to compare…")
        )))
    };
    view! { <p aria-busy=move || afresh.is_running().to_string()>{text}</p> }
}

/// Cuts the link whose spectrum is showing, or mends the one that is cut.
#[component]
pub fn CutSwitch() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let is_cut = store.watch(|view| view.cut.is_some());
    let toggle = move |_| {
        let link = plans.fiber.get_untracked() / 2;
        store
            .view
            .update(|view| view.cut = view.cut.is_none().then_some(link));
    };
    view! {
        <button class="quiet" title="Cut a link, and see what is lost" aria-pressed=move || is_cut.get().to_string() on:click=toggle>"Cut"</button>
    }
}

/// What the cut does to the inspected plan.
#[component]
pub fn CutReport() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let link = store.watch(|view| view.cut);
    move || {
        let (index, solved) = link.get().zip(plans.inspected.get())?;
        let (link, cut) = (
            solved.scenario.links.get(index)?,
            Cut::new(&solved.plan, index),
        );
        let plan = if plans.by_hand.is_active.get() {
            "your plan".to_owned()
        } else {
            the_plan(solved.variant)
        };
        Some(view! {
            <p class="cut-report" data-testid="cut" role="status">
                {format!("In {plan}, {} – {} is cut. ", link.from, link.to)}
                {rich(&cut.loss())} " "
                <span class="hint detail">{Some(cut.lost_demands()).filter(|names| !names.is_empty()).map(|names| format!("({names}) "))}</span>
                {cut.rest()}
            </p>
        })
    }
}
