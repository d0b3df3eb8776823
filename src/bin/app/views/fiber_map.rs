//! All fibres under the inspected plan.

use gridless::chart::{LABELLED_ROWS, MapRow, Sheet, Target, fiber_map, fibers};
use leptos::prelude::*;

use super::channels::fiber_table;
use super::lanes::{channel_tip, lane, shared_window};
use crate::model::view::Tab;
use crate::state::State;
use crate::widgets::{Chart, Pager, Pick, Segments};

const ROOM_ABOVE: f64 = 1.15;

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
    let follows_route = RwSignal::new(plans.by_hand.is_active.get_untracked());
    let route = Memo::new(move |_| {
        let (solved, channel) = plans.selected_channel()?;
        Some(fibers::of_channel(&solved.scenario, &channel).collect::<Vec<_>>())
    });
    let shown_route = move || route.get().filter(|_| follows_route.get());
    let pager = Pager::new(LABELLED_ROWS, Signal::derive(move || used.read().len()));
    Effect::new(move || {
        _ = used
            .read_untracked()
            .binary_search(&plans.fiber.get())
            .map(|row| pager.turn_to(row))
    });

    let draw = move |sheet: Sheet| {
        let solved = plans.inspected.get()?;
        // A route shows some of the free spectrum above the plan too.
        let least_top_ghz =
            shown_route().map_or(least_top_ghz, |_| ROOM_ABOVE * solved.plan.spectrum_ghz);
        let rows = match shown_route() {
            Some(route) => MapRow::of_route(route, "Free on all".to_owned(), None),
            None => {
                let used = used.read();
                let page = used.get(pager.rows.get()).filter(|_| !shows_all.get());
                page.unwrap_or(&used)
                    .iter()
                    .copied()
                    .map(MapRow::Fiber)
                    .collect()
            }
        };
        Some(fiber_map(
            &lane(state, &solved),
            Some(plans.fiber.get()),
            &rows,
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
            _ => None,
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
                <h2>{move || if shown_route().is_some() { "The selected channel's route" } else { "All fibres" }}</h2>
                <Show when=move || route.read().is_some() && store.tab.get() != Tab::Lessons>
                    <Segments
                        label="Fibres"
                        texts=vec!["Every fibre", "Its route"]
                        chosen=Signal::derive(move || Some(usize::from(follows_route.get())))
                        choose=Callback::new(move |index| follows_route.set(index == 1))
                    />
                </Show>
                <Show when=move || is_crowded() && shown_route().is_none()>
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
