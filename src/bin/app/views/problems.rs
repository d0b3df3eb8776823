//! What stands in a plan's way.

use leptos::prelude::*;

use crate::model::keys::in_page_words;
use crate::model::words;
use crate::state::State;

/// More blocked demands than this are counted and not listed.
const MOST_LISTED: usize = 8;

/// The inspected plan's warnings and blocked demands.
#[component]
pub fn Problems() -> impl IntoView {
    let plans = State::get().plans;
    let lines = Memo::new(move |_| {
        let Some(solved) = plans.inspected_now() else {
            return Vec::new();
        };
        let blocked = &solved.plan.blocked;
        let demands = &solved.scenario.demands;
        let listed = blocked.iter().take(MOST_LISTED).filter_map(|blocked| {
            let demand = demands.get(blocked.demand)?;
            Some(format!(
                "Demand {}, {} → {}, is blocked: {}",
                blocked.demand, demand.from, demand.to, blocked.reason
            ))
        });
        let rest = (blocked.len() > MOST_LISTED).then(|| {
            format!(
                "{} more are blocked; the plan's JSON lists them all",
                blocked.len() - MOST_LISTED
            )
        });
        solved
            .plan
            .warnings
            .iter()
            .cloned()
            .chain(listed)
            .chain(rest)
            .map(|line| words::sentence(&in_page_words(&line)))
            .collect()
    });
    view! {
        <Show when=move || !lines.read().is_empty()>
            <ul class="notice problems detail" data-testid="problems">
                {move || lines.get().into_iter().map(|line| view! { <li>{line}</li> }).collect::<Vec<_>>()}
            </ul>
        </Show>
    }
}
