//! How the search stands, and what it has proved.

use leptos::prelude::*;

use super::dials::{BandOffer, SplitOffer};
use super::service::PlanAfresh;
use crate::model::{coach, words};
use crate::state::{Notice, Phase, Solve, State};
use crate::widgets::{Fitted, Menu, StatusLine, Verdict};

/// A word and a sentence on the plan that is on the screen, or on the search for it.
fn verdict(
    State {
        store,
        plans,
        import,
        ..
    }: State,
) -> (&'static str, String) {
    let flexible = plans.flexible;
    if import.is_reading.get() {
        return ("Reading", "Opening the files…".to_owned());
    }
    if flexible.is_running() {
        let last = flexible
            .history
            .read()
            .last()
            .copied()
            .filter(|_| !store.hides_solution.get());
        return (
            "Searching",
            last.as_ref().map(words::progress).unwrap_or_default(),
        );
    }
    if plans.baseline.is_running() {
        return (
            "Searching",
            "The flexible plan is ready; the comparison is on its way.".to_owned(),
        );
    }
    let own = plans
        .by_hand
        .shown
        .get()
        .filter(|own| plans.by_hand.is_active.get() && !own.scenario.demands.is_empty());
    match (own, flexible.current()) {
        (Some(own), _) => coach::verdict(&own.plan, &own.faults),
        _ if store.hides_solution.get() => {
            ("Exercise", "Plan it yourself, under By hand.".to_owned())
        }
        (None, None) => ("Stopped", "No plan had been found yet.".to_owned()),
        (None, Some(lit)) if !lit.faults.is_empty() => coach::verdict(&lit.plan, &lit.faults),
        (None, Some(solved)) => {
            let (word, proof) = words::verdict(&solved.scenario, &solved.plan);
            let more = if flexible.unbeaten.get().is_some() {
                " A longer search found nothing better."
            } else {
                ""
            };
            (word, proof + more)
        }
    }
}

/// Why a worker gave no plan.
fn failure(State { plans, .. }: State) -> Option<String> {
    [plans.flexible, plans.baseline]
        .into_iter()
        .find_map(|solve| match solve.phase.get() {
            Phase::Failed(why) => Some(why),
            _ => None,
        })
}

fn is_searching(State { plans, .. }: State) -> bool {
    plans.flexible.is_running() || plans.baseline.is_running()
}

/// For scripts.
fn state_name(
    state @ State {
        store,
        plans,
        import,
        backups,
        ..
    }: State,
) -> &'static str {
    let is_refused =
        import.has_failed() || matches!(*store.notice.read(), Some(Notice::Refusal(_)));
    let waits = [
        import.is_reading,
        plans.by_hand.is_pending,
        plans.by_hand.is_tuning,
        backups.is_running,
    ];
    if failure(state).is_some() || is_refused || plans.flexible.faulty().is_some() {
        "error"
    } else if is_searching(state) || waits.iter().any(RwSignal::get) {
        "solving"
    } else {
        "done"
    }
}

#[component]
pub fn Status(#[prop(optional, into)] hides_proof: Signal<bool>) -> impl IntoView {
    let all @ State { store, plans, .. } = State::get();
    let (flexible, baseline) = (plans.flexible, plans.baseline);
    let state = Memo::new(move |_| state_name(all));
    let words = Memo::new(move |_| failure(all).map_or_else(|| verdict(all), |why| ("Error", why)));
    let has_proof = Memo::new(move |_| matches!(words.read().0, "Optimal" | "Valid"));
    let can_continue = Memo::new(move |_| {
        let shows_solver = !plans.by_hand.is_active.get() && !store.hides_solution.get();
        let has_ended = !is_searching(all) && failure(all).is_none() && flexible.faulty().is_none();
        shows_solver && has_ended && !store.problem.get().demands.is_empty()
    });
    let spent = move || {
        if flexible.is_running() {
            flexible.spent.get()
        } else {
            baseline.spent.get()
        }
    };
    let for_both =
        move |action: fn(Solve)| move |_| [flexible, baseline].into_iter().for_each(action);
    view! {
        <Fitted class="status steady">
            <StatusLine test_id="status" state>
                <Show when=move || has_proof.get() fallback=move || view! { <Verdict words /> }>
                    <Show when=move || !hides_proof.get()><Proof words /></Show>
                </Show>
            </StatusLine>
            <Show when=move || is_searching(all)>
                <span class="later">
                    <progress aria-label="Share of the search's budget that is spent" value=spent></progress>
                    <button on:click=for_both(Solve::stop)>"Stop"</button>
                </span>
            </Show>
            <Show when=move || can_continue.get()>
                <Show when=move || !has_proof.get()><KeepSearching /></Show>
                <BandOffer />
                <SplitOffer />
            </Show>
            <Show when=move || flexible.faulty().is_some()><PlanAfresh /></Show>
            <Show when=move || failure(all).is_some()>
                <button on:click=for_both(Solve::retry)>"Try again"</button>
            </Show>
        </Fitted>
    }
}

/// One badge, with the proof behind it.
#[component]
fn Proof(words: Memo<(&'static str, String)>) -> impl IntoView {
    let flexible = State::get().plans.flexible;
    let text = move || {
        flexible
            .current()
            .map(|solved| words::badge(words.read().0, &solved.plan))
    };
    let face = view! { <span class="badge" data-word=move || words.read().0>{text}</span> };
    view! {
        <Menu face=face.into_any() class="proof">
            <p>{move || words.get().1}</p>
            <KeepSearching />
        </Menu>
    }
}

#[component]
fn KeepSearching() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let on_click = move |_| {
        let current = untrack(|| plans.flexible.current());
        let has_closed_gap =
            current.is_some_and(|solved| solved.plan.status == gridless::Status::Optimal);
        store
            .search
            .update(|search| *search = search.further(has_closed_gap));
    };
    view! { <button class="link detail" on:click=on_click>"Keep searching"</button> }
}
