//! The pinned plan beside the present one, figure by figure.

use leptos::prelude::*;

use crate::model::pin::{FIGURES, differences, figures};
use crate::state::State;
use crate::widgets::{DataTable, Table};

#[component]
pub fn PinnedCard() -> impl IntoView {
    let plans = State::get().plans;
    let both = Memo::new(move |_| plans.baseline.current().zip(plans.flexible.latest()));
    let table = Signal::derive(move || {
        let (pinned, now) = both.get()?;
        let [pinned, now] = [pinned, now].map(|solved| figures(&solved.plan));
        Some(Table::new(
            &["Figure", "Pinned", "Now"],
            (0..FIGURES.len()).collect(),
            move |&row| {
                vec![
                    FIGURES[row].to_owned(),
                    pinned[row].clone(),
                    now[row].clone(),
                ]
                .into()
            },
        ))
    });
    let changes = move || {
        let (pinned, now) = both.get()?;
        Some(
            match differences(&pinned.scenario, &now.scenario).join(", ") {
                keys if keys.is_empty() => {
                    "The two scenarios are the same. Change anything, and see what it does."
                        .to_owned()
                }
                keys => format!("The two scenarios differ in their {keys}."),
            },
        )
    };
    view! {
        <Show when=move || plans.pin.read().is_some()>
            <section class="card detail wrapping" class:stale=move || plans.flexible.finished().is_none() aria-label="Comparison" data-testid="pinned">
                <h2>"Against the pinned plan"</h2>
                <p class="hint">{changes}</p>
                <DataTable noun="figures" table />
            </section>
        </Show>
    }
}
