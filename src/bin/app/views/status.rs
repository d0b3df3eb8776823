//! The result in a sentence, and how the search stands.

use std::sync::Arc;

use gridless::{Method, Status as Proof};
use leptos::prelude::*;

use super::dials::{BandOffer, SplitOffer};
use crate::model::{coach, number, pin, words};
use crate::state::{Notice, Phase, Solve, Solved, State};
use crate::widgets::{Fitted, StatusLine, rich};

/// The flexible plan's width.
#[component]
pub fn Width() -> impl IntoView {
    let flexible = State::get().plans.flexible;
    let width = move || {
        flexible
            .shown
            .get()
            .map(|solved| number::fixed(solved.plan.spectrum_ghz, 1))
    };
    view! { <strong><span data-testid="spectrum-ghz">{width}</span>"\u{a0}GHz"</strong> }
}

/// A headline over the status. It keeps its height whatever it says, so that nothing moves under
/// the hand that drags a slider.
#[component]
pub fn Summary(children: Children) -> impl IntoView {
    view! {
        <section class="summary" aria-label="Result">
            <Fitted class="headline steady"><p data-testid="headline">{children()}</p></Fitted>
            <Status />
        </section>
    }
}

#[component]
pub fn Headline() -> impl IntoView {
    let hides_solution = State::get().store.hides_solution;
    view! {
        <Summary>
            <Show when=move || hides_solution.get() fallback=Findings>"This exercise hides the solver's plan."</Show>
        </Summary>
    }
}

#[component]
fn Findings() -> impl IntoView {
    let plans = State::get().plans;
    let (flexible, baseline) = (plans.flexible, plans.baseline);
    let shown = Memo::new(move |_| flexible.latest());
    let warning = move || {
        let solved = shown.get().filter(|solved| solved.is_final)?;
        words::warning(&solved.scenario, &solved.plan).map(|text| view! { <em>{text}</em>" " })
    };
    let lead = move || match shown.get() {
        Some(Solved {
            scenario,
            plan,
            is_final,
            ..
        }) => words::flexible_lead(&scenario, &plan, is_final),
        None if flexible.is_running() => "Planning the network…".to_owned(),
        None => "There is no plan for this network yet.".to_owned(),
    };
    let comparison = Memo::new(move |last: Option<&String>| {
        let finished = |solved: Option<Solved>| solved.filter(|solved| solved.is_final);
        let Some((own, rival)) = finished(shown.get()).zip(finished(baseline.latest())) else {
            return String::new();
        };
        match rival.plan.method {
            _ if own.plan.channels.is_empty() => String::new(),
            Method::Flexible => pin::comparison(&own.plan, &rival.plan),
            _ if Arc::ptr_eq(&own.scenario, &rival.scenario) => {
                words::comparison(&own.scenario, &own.plan, &rival.plan)
            }
            // One of the two is a moment behind, and plans for different scenarios do not compare.
            _ => last.cloned().unwrap_or_default(),
        }
    });
    let has_width = move || {
        shown
            .get()
            .is_some_and(|solved| !solved.plan.channels.is_empty())
    };
    let is_stale = move || shown.get().is_some() && flexible.current().is_none();
    view! {
        <span class:stale=is_stale>{warning}{lead}<Show when=has_width><Width />"."</Show></span>
        " "
        <span class:stale=move || is_stale() || baseline.current().is_none()>{move || rich(&comparison.get())}</span>
    }
}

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
        .filter(|own| plans.by_hand.is_active.get() && !own.plan.channels.is_empty());
    match (own, flexible.current()) {
        (Some(own), _) => coach::verdict(&own.plan, &own.faults),
        _ if store.hides_solution.get() => {
            ("Exercise", "Plan it yourself, under By hand.".to_owned())
        }
        (None, None) => ("Stopped", "No plan had been found yet.".to_owned()),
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

#[component]
pub fn Status() -> impl IntoView {
    let all @ State {
        store,
        plans,
        import,
        ..
    } = State::get();
    let (flexible, baseline, by_hand) = (plans.flexible, plans.baseline, plans.by_hand);
    let failure = move || {
        [flexible, baseline]
            .into_iter()
            .find_map(|solve| match solve.phase.get() {
                Phase::Failed(why) => Some(why),
                _ => None,
            })
    };
    let is_searching = Memo::new(move |_| flexible.is_running() || baseline.is_running());
    let state = Memo::new(move |_| {
        let is_refused =
            import.has_failed() || matches!(*store.notice.read(), Some(Notice::Refusal(_)));
        let is_waiting =
            import.is_reading.get() || by_hand.is_pending.get() || by_hand.is_tuning.get();
        if failure().is_some() || is_refused {
            "error"
        } else if is_searching.get() || is_waiting {
            "solving"
        } else {
            "done"
        }
    });
    let words = Memo::new(move |_| failure().map_or_else(|| verdict(all), |why| ("Error", why)));

    let keep_searching = move |_| {
        let has_closed_gap = untrack(|| flexible.current())
            .is_some_and(|solved| solved.plan.status == Proof::Optimal);
        store
            .search
            .update(|search| *search = search.further(has_closed_gap));
    };
    let can_continue = move || {
        let shows_solver = !by_hand.is_active.get() && !store.hides_solution.get();
        shows_solver
            && !is_searching.get()
            && failure().is_none()
            && !store.problem.get().demands.is_empty()
    };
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
            <StatusLine test_id="status" state words />
            <Show when=move || is_searching.get()>
                <span class="later">
                    <progress aria-label="Share of the search's budget that is spent" value=spent></progress>
                    <button on:click=for_both(Solve::stop)>"Stop"</button>
                </span>
            </Show>
            <Show when=can_continue>
                <button class="link detail" on:click=keep_searching>"Keep searching"</button>
                " "
                <BandOffer />
                <SplitOffer />
            </Show>
            <Show when=move || failure().is_some()>
                <button on:click=for_both(Solve::retry)>"Try again"</button>
            </Show>
        </Fitted>
    }
}
