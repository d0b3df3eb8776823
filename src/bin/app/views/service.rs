//! Freezing a plan, what its lit channels cost, and cutting a link.

use std::sync::Arc;

use gridless::plan::Channel;
use gridless::{Method, Plan, Scenario};
use leptos::prelude::*;

use crate::model::search::Search;
use crate::model::service::{self, Cut, SPARE_DB};
use crate::state::{Ask, Phase, Solve, State, Store};
use crate::widgets::{explained, rich};

/// More lost demands than this are counted and not listed.
const MOST_LISTED: usize = 6;

#[component]
pub fn ServiceCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let has_lit = Memo::new(move |_| service::has_lit(&store.problem.get()));
    let freezable = move || {
        let has_new = |plan: &Plan| plan.channels.iter().any(|channel| !channel.lit);
        plans.inspected_now().filter(|solved| {
            solved.is_final && solved.plan.failing_channels == 0 && has_new(&solved.plan)
        })
    };
    let freeze = move |_| {
        if let Some(solved) = untrack(freezable) {
            light(store, &store.scenario.get_untracked(), &solved.plan);
        }
    };
    let is_replanning = RwSignal::new(false);
    let is_tight = move || {
        let solved = plans.inspected_now().filter(|solved| solved.is_final);
        solved.is_some_and(|solved| solved.plan.channels.iter().any(Channel::has_no_spare_snr))
    };
    let release = move |_| store.act(|scenario| *scenario = service::afresh(scenario));
    let hint = "Freezing makes every channel lit. Demands that you add later must fit around them, and leave them their SNR.";
    view! {
        <section class="card service detail" aria-label="In service" data-testid="service">
            <h2>"In service"</h2>
            <Show when=move || has_lit.get() fallback=move || view! { <p class="hint">{explained(hint)}</p> }><Afresh /></Show>
            <div class="buttons">
                <button disabled=move || freezable().is_none() on:click=freeze>"Freeze this plan"</button>
                <Show when=move || has_lit.get()><button on:click=release>"Plan afresh"</button></Show>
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

fn light(store: Store, scenario: &Scenario, plan: &Plan) {
    match gridless::plan::freeze(scenario, plan) {
        Ok(frozen) => store.act(|scenario| *scenario = frozen),
        Err(error) => store.warn(error.to_string()),
    }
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
                &solved.plan,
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
    let method: Memo<Method> = store.watch(|view| view.method);
    Solve::new(store, move || Ask {
        problem: problem.get(),
        method: method.get(),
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
        if matches!(plans.flexible.phase.get(), Phase::Failed(_)) {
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
        let name = |&index: &usize| {
            let demand = solved.scenario.demands.get(index)?;
            Some(format!("{index}: {} → {}", demand.from, demand.to))
        };
        let mut lost: Vec<String> = cut.lost.iter().take(MOST_LISTED).filter_map(name).collect();
        lost.extend((cut.lost.len() > MOST_LISTED).then(|| "…".to_owned()));
        Some(view! {
            <div data-testid="cut" role="status">
                <p>{format!("{} – {} is cut. ", link.from, link.to)} {rich(&cut.describe(&solved.scenario))}</p>
                <p class="hint detail">{lost.join(", ")}</p>
            </div>
        })
    }
}
