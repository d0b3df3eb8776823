//! By hand: which demands have channels, and on which routes.

use gridless::hand::{routes, walk};
use leptos::prelude::*;

use crate::browser::{after_ms, keep_focus, reveal};
use crate::model::arrange::{self, route_text};
use crate::model::number::{self, rounded};
use crate::model::selection::ChannelId;
use crate::model::words::traffic;
use crate::state::State;
use crate::widgets::{Choice, Field};

const LISTED_ROUTES: usize = 8;
const LISTED_DEMANDS: usize = 200;

/// The demands without a channel, and a button that gives one its first.
#[component]
pub(super) fn Unplaced() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let by_hand = plans.by_hand;
    let demands = Memo::new(move |_| {
        by_hand
            .placements
            .get()
            .map(|all| arrange::unplaced(&store.problem.get(), &all))
            .unwrap_or_default()
    });
    let wanted = RwSignal::new(0);
    let next = move || {
        demands.with(|all| {
            all.iter()
                .find(|&&demand| demand >= wanted.get())
                .or(all.first())
                .copied()
        })
    };
    let options = Signal::derive(move || {
        let problem = store.problem.get();
        let one = |index: usize| {
            let demand = problem.demands.get(index)?;
            Some((
                index.to_string(),
                format!(
                    "{index}: {} → {}, {}",
                    demand.from,
                    demand.to,
                    traffic(demand.gbps)
                ),
            ))
        };
        demands
            .get()
            .into_iter()
            .take(LISTED_DEMANDS)
            .filter_map(one)
            .collect()
    });
    let choose = Callback::new(move |text: String| {
        wanted.set(text.parse().unwrap_or(0));
        Ok(())
    });
    let place = move |_| {
        let (Some(demand), mut outcome) = (untrack(next), Ok(())) else {
            return;
        };
        by_hand.edit(None, |scenario, all| {
            outcome = arrange::place(scenario, all, demand)
        });
        store
            .view
            .update(|view| (view.channel, view.fiber) = (Some(ChannelId::first_of(demand)), None));
        store.report(outcome);
        after_ms(0.0, || keep_focus(".dock select"));
    };
    view! {
        <Show when=move || !demands.read().is_empty()>
            <div class="placing">
                <Choice label="Not placed" options value=Signal::derive(move || next().unwrap_or(0).to_string()) commit=choose />
                <button class="primary" title="On its shortest route, in the lowest gap" on:click=place>"Place"</button>
            </div>
        </Show>
    }
}

/// The route of the one chosen channel, and what else applies to one alone.
#[component]
pub(super) fn OneChannel() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let by_hand = plans.by_hand;
    let single = Memo::new(move |_| by_hand.single());
    let edit = move |change: fn(&gridless::Scenario, &mut Vec<_>, usize)| {
        move |_| {
            single.get_untracked().into_iter().for_each(|(index, _)| {
                by_hand.edit(None, |scenario, all| change(scenario, all, index))
            });
            after_ms(0.0, || keep_focus(".placing select, .dock select"));
        }
    };
    let can_split = move || {
        let all = by_hand.placements.get().unwrap_or_default();
        single
            .get()
            .is_some_and(|(_, own)| arrange::can_split(&store.problem.get(), &all, &own))
    };
    let is_split = move || {
        single
            .get()
            .zip(by_hand.placements.get())
            .is_some_and(|((index, _), all)| arrange::sibling(&all, index).is_some())
    };
    let rate = Signal::derive(move || {
        single
            .get()
            .map(|(_, own)| rounded(own.gbps(&store.problem.get()), 3).to_string())
            .unwrap_or_default()
    });
    let set_rate = Callback::new(move |text: String| {
        let (gbps, mut outcome) = (number::parse(&text)?, Ok(()));
        if let Some((index, _)) = single.get_untracked() {
            by_hand.edit(Some("rate"), |scenario, all| {
                outcome = arrange::set_rate(scenario, all, index, gbps)
            });
        }
        outcome
    });
    view! {
        <Show when=move || single.read().is_some()>
            <RouteChoice />
            <Show when=is_split><Field label="This carrier's rate" unit="Gb/s" value=rate commit=set_rate /></Show>
            <div class="buttons one-channel">
                <button title="The lowest that is free on its whole route" on:click=edit(|scenario, all, index| arrange::lower(scenario, all, index))>
                    "Lowest gap"
                </button>
                <Show when=can_split><button on:click=edit(arrange::split)>"Split"</button></Show>
                <button on:click=edit(arrange::remove)>"Remove"</button>
            </div>
        </Show>
    }
}

#[component]
fn RouteChoice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let by_hand = plans.by_hand;
    // Apart from the carrier and the PSD, so that a drag does not seek routes again.
    let own = Memo::new(move |_| {
        by_hand
            .single()
            .map(|(_, own)| (own.demand, own.is_backup, own.links))
    });
    let listed = Memo::new(move |_| {
        let (problem, Some((demand, is_backup, links))) = (store.problem.get(), own.get()) else {
            return Vec::new();
        };
        let mut all = routes(&problem, demand, is_backup, LISTED_ROUTES);
        all.extend((!all.contains(&links)).then_some(links));
        let start = problem
            .demands
            .get(demand)
            .map_or("", |it| it.from.as_str());
        all.into_iter()
            .map(|links| (route_text(&problem, start, &links), links))
            .collect()
    });
    let options = Signal::derive(move || {
        listed
            .get()
            .into_iter()
            .enumerate()
            .map(|(place, (text, _))| (place.to_string(), text))
            .collect()
    });
    let value = Signal::derive(move || {
        let links = own.get().map(|own| own.2).unwrap_or_default();
        listed
            .read()
            .iter()
            .position(|(_, it)| *it == links)
            .unwrap_or(0)
            .to_string()
    });
    let commit = Callback::new(move |place: String| {
        let route = place
            .parse()
            .ok()
            .and_then(|place: usize| listed.get_untracked().into_iter().nth(place));
        route
            .into_iter()
            .for_each(|(_, links)| by_hand.reroute(links));
        Ok(())
    });
    let draw = move |_| {
        by_hand.set_drawing(true);
        after_ms(0.0, || reveal(".network"));
    };
    view! {
        <div class="placing">
            <Choice label="Route" options value commit />
            <Show when=move || { listed.read().len() > 1 }><button class="detail" on:click=draw>"Draw"</button></Show>
        </div>
    }
}

/// Above the map, while a route is drawn on it.
#[component]
pub(super) fn DrawingHint() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    move || {
        let (links, (_, own), problem) = (
            plans.by_hand.drawn()?,
            plans.by_hand.single()?,
            store.problem.get(),
        );
        let demand = problem.demands.get(own.demand)?;
        let so_far = walk(&problem.links, &demand.from, &links)?.join(" → ");
        Some(view! {
            <p class="cue" role="status" data-testid="drawn">
                {format!("{so_far} → … Pick the next node or link, on the way to {}. ", demand.to)}
                <button class="link" on:click=move |_| plans.by_hand.set_drawing(false)>"Cancel"</button>
            </p>
        })
    }
}
