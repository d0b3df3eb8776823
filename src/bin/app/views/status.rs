//! The result in a sentence, and how the search stands.

use gridless::Status as Proof;
use leptos::prelude::*;

use crate::model::{number, words};
use crate::state::{Notice, Phase, Solve, Solved, State};
use crate::widgets::{StatusLine, rich};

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

#[component]
pub fn Headline() -> impl IntoView {
    let plans = State::get().plans;
    let flexible = plans.flexible;
    let baseline = plans.baseline;
    // An earlier plan stands in, faded, only while its successor is on the way.
    let shown = Memo::new(move |_| {
        if flexible.is_running() {
            flexible.shown.get()
        } else {
            flexible.current()
        }
    });
    let lead = move || match shown.get() {
        Some(Solved { scenario, plan, .. }) => words::flexible_lead(&scenario, &plan),
        None if flexible.is_running() => "Planning the network…".to_owned(),
        None => "There is no plan for this network yet.".to_owned(),
    };
    let rival = Memo::new(move |_| {
        if baseline.is_running() {
            baseline.shown.get()
        } else {
            baseline.current()
        }
    });
    let comparison = move || {
        let own = shown.get()?;
        let rival = rival.get()?;
        Some(rich(&words::comparison(
            &rival.scenario,
            &own.plan,
            &rival.plan,
        )))
    };
    let has_width = move || {
        shown
            .get()
            .is_some_and(|solved| !solved.plan.channels.is_empty())
    };
    let is_stale = move || shown.get().is_some() && flexible.current().is_none();
    view! {
        <section class="summary" aria-label="Result">
            <p class="headline" data-testid="headline">
                <span class:stale=is_stale>{lead}<Show when=has_width><Width />"."</Show></span>
                " "
                <span class:stale=move || is_stale() || baseline.current().is_none()>{comparison}</span>
            </p>
            <Status />
        </section>
    }
}

#[component]
pub fn Status() -> impl IntoView {
    let State {
        store,
        plans,
        import,
        ..
    } = State::get();
    let flexible = plans.flexible;
    let baseline = plans.baseline;
    let failure = move || {
        [flexible, baseline].into_iter().find_map(|solve| {
            if let Phase::Failed(why) = solve.phase.get() {
                Some(why)
            } else {
                None
            }
        })
    };
    let is_searching = Memo::new(move |_| flexible.is_running() || baseline.is_running());
    let state = Memo::new(move |_| {
        if failure().is_some()
            || import.has_failed()
            || matches!(*store.notice.read(), Some(Notice::Refusal(_)))
        {
            "error"
        } else if is_searching.get() || import.is_reading.get() || plans.by_hand.is_pending.get() {
            "solving"
        } else {
            "done"
        }
    });
    let verdict = Memo::new(move |_| match (failure(), flexible.current()) {
        (Some(why), _) => ("Error", why),
        _ if import.is_reading.get() => ("Reading", "Opening the files…".to_owned()),
        _ if flexible.is_running() => (
            "Searching",
            flexible
                .history
                .read()
                .last()
                .map(words::progress)
                .unwrap_or_default(),
        ),
        _ if baseline.is_running() => (
            "Searching",
            "The flexible plan is ready; the comparison is on its way.".to_owned(),
        ),
        (None, None) => ("Stopped", "No plan had been found yet.".to_owned()),
        (None, Some(solved)) if plans.flexible.unbeaten.get().is_some() => {
            let (word, proof) = words::verdict(&solved.plan);
            (
                word,
                format!("{proof} A longer search found nothing better."),
            )
        }
        (None, Some(solved)) => words::verdict(&solved.plan),
    });

    let proof = move || {
        flexible
            .current()
            .filter(|solved| !solved.scenario.demands.is_empty())
            .map(|solved| solved.plan.status)
    };
    let keep_searching = move |_| {
        let has_closed_gap = untrack(proof) == Some(Proof::Optimal);
        store
            .search
            .update(|search| *search = search.further(has_closed_gap));
    };
    let can_continue = move || {
        !is_searching.get() && failure().is_none() && !store.problem.get().demands.is_empty()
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
        <div class="status">
            <StatusLine test_id="status" state words=verdict />
            <Show when=move || is_searching.get()>
                <span class="later">
                    <progress aria-label="Share of the search's budget that is spent" value=spent></progress>
                    <button on:click=for_both(Solve::stop)>"Stop"</button>
                </span>
            </Show>
            <Show when=can_continue>
                <button class="link detail" on:click=keep_searching>"Keep searching"</button>
            </Show>
            <Show when=move || failure().is_some()>
                <button on:click=for_both(Solve::retry)>"Try again"</button>
            </Show>
        </div>
    }
}
