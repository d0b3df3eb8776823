//! All fibres under the inspected plan.

use gridless::chart::{LABELLED_ROWS, Sheet, Target, fiber_map, fibers};
use leptos::prelude::*;

use super::channels::fiber_table;
use super::lanes::{channel_tip, lane, shared_window};
use crate::state::State;
use crate::widgets::{Chart, Pager, Pick, Segments};

#[component]
pub fn FiberMap(#[prop(optional)] least_top_ghz: f64) -> impl IntoView {
    let state @ State { store, plans, .. } = State::get();
    let used = Memo::new(move |_| {
        plans
            .inspected
            .get()
            .map(|solved| fibers::in_use(&solved.scenario, &solved.plan))
            .unwrap_or_default()
    });
    let is_crowded = move || used.read().len() > LABELLED_ROWS;
    let shows_all = RwSignal::new(false);
    let pager = Pager::new(LABELLED_ROWS, Signal::derive(move || used.read().len()));
    Effect::new(move || {
        _ = used
            .read_untracked()
            .binary_search(&plans.fiber.get())
            .map(|row| pager.turn_to(row))
    });

    let draw = move |sheet: Sheet| {
        let solved = plans.inspected.get()?;
        let rows = (!shows_all.get()).then(|| pager.rows.get());
        Some(fiber_map(
            &lane(state, &solved),
            plans.fiber.get(),
            rows,
            least_top_ghz,
            &sheet,
        ))
    };
    let pick = move |pick: Pick| match pick.target {
        Some(Target::Channel { index, fiber, .. }) => {
            plans.select(index);
            store.view.update(|view| view.fiber = Some(fiber));
        }
        Some(Target::Fiber(fiber)) => store.view.update(|view| view.fiber = Some(fiber)),
        _ => {}
    };
    let tip = move |target| {
        let solved = plans.inspected.get_untracked()?;
        let label = |fiber| fibers::label(&solved.scenario, fiber);
        match target {
            Target::Channel { index, fiber, .. } => Some(format!(
                "{}\non {}",
                channel_tip(&solved, index)?,
                label(fiber)
            )),
            Target::Fiber(fiber) => Some(label(fiber)),
            Target::Mark(_) => None,
        }
    };
    view! {
        <section class="card picture" class:stale=move || plans.inspected_now().is_none() aria-label="All fibres">
            <Chart
                name="fibre-map"
                label="Every fibre in use, with its channels against frequency"
                draw=Callback::new(draw)
                table=Signal::derive(move || plans.inspected.get().as_ref().map(fiber_table))
                window=shared_window(state)
                tip=Callback::new(tip)
                pick=Callback::new(pick)
            >
                <h2>"All fibres"</h2>
                <Show when=is_crowded>
                    <Segments
                        label="Rows"
                        texts=vec!["Labelled", "All at once"]
                        chosen=Signal::derive(move || Some(usize::from(shows_all.get())))
                        choose=Callback::new(move |index| shows_all.set(index == 1))
                    />
                    <Show when=move || !shows_all.get()>{pager.view("fibres")}</Show>
                </Show>
            </Chart>
        </section>
    }
}
