//! The flexible search over time, and what its gap means.

use gridless::chart::{Sheet, search_history};
use leptos::prelude::*;

use crate::model::number::{fixed, gap_percent};
use crate::model::words;
use crate::state::State;
use crate::widgets::{Chart, Table, rich};

#[component]
pub fn SearchCard() -> impl IntoView {
    let history = State::get().plans.flexible.history;
    let draw = move |sheet: Sheet| Some(search_history(&history.read(), &sheet));
    let table = Signal::derive(move || {
        Some(Table::new(
            &["Time (s)", "Best plan", "Lower bound", "Gap"],
            history.get(),
            |point| {
                let bound = point.lower_bound.map(|bound| fixed(bound, 3));
                let gap = words::gap(point).map(gap_percent);
                vec![
                    fixed(point.seconds, 4),
                    fixed(point.objective, 3),
                    bound.unwrap_or_default(),
                    gap.unwrap_or_default(),
                ]
                .into()
            },
        ))
    });
    view! {
        <section class="card search detail" aria-label="Search">
            <Chart name="search" label="The best plan and the lower bound against time" draw=Callback::new(draw) table>
                <h2>"The search for the flexible plan"</h2>
            </Chart>
            <div class="prose">
                <h3>"What the gap means"</h3>
                <p data-testid="gap">
                    {move || history.read().last().map(|point| rich(&words::gap_explanation(point)))}
                </p>
                <p class="hint">
                    "The score is the paper's objective. With the usual weights it is the width in GHz, "
                    "plus a trifle that favours larger margins. "
                    "The bound starts afresh when the search turns to other routes or another order."
                </p>
            </div>
        </section>
    }
}
