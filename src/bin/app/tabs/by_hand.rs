//! Beat the optimiser: place the channels yourself.

use leptos::prelude::*;

use crate::model::hand::{self, Placement};
use crate::model::number::{self, rounded};
use crate::model::words;
use crate::state::{Solve, State};
use crate::views::channels::ChannelTable;
use crate::views::drawing::NetworkCard;
use crate::views::explain::ChannelCard;
use crate::views::spectrum::{FiberMap, Source, SpectrumCard};
use crate::views::status::{Status, Width};
use crate::widgets::{Choice, Field, rich};

const MOST_FAULTS: usize = 5;

#[component]
pub fn ByHandTab() -> impl IntoView {
    let plans = State::get().plans;
    let by_hand = plans.by_hand;
    let own = move || {
        by_hand
            .shown
            .get()
            .map(|solved| rich(&words::own_plan(&solved.plan, &solved.faults)))
    };
    let judgement = move || {
        let own = plans.inspected_now()?;
        let solver = plans.flexible.current()?;
        Some(rich(&words::judgement(&own.plan, &solver.plan)))
    };
    let start_button = move |text: &'static str, solve: Solve| {
        let plan = move || {
            solve
                .current()
                .filter(|solved| !solved.plan.channels.is_empty())
        };
        let start = move |_| {
            untrack(plan)
                .iter()
                .for_each(|solved| by_hand.start_from(solved))
        };
        view! { <button disabled=move || plan().is_none() on:click=start>{text}</button> }
    };
    let close_gaps = move |_| {
        by_hand.edit(None, |scenario, placements| {
            hand::close_gaps(scenario, placements)
        })
    };
    view! {
        <section class="summary" aria-label="Result">
            <p
                class="headline"
                data-testid="headline"
                class:stale=move || plans.inspected_now().is_none() || plans.flexible.current().is_none()
            >
                {own} " The solver's takes " <Width /> ". " {judgement}
            </p>
            <Status />
        </section>
        <div class="columns">
            <div class="main"><SpectrumCard sources=&[Source::Hand, Source::Flexible] editable=true /></div>
            <div class="side">
                <section class="card controls" aria-label="Your plan">
                    <h2>"Beat the optimiser"</h2>
                    <p class="hint">
                        "Drag a channel sideways for its carrier, and up or down for its power. "
                        "In the chart, the arrow keys do the same (finer with " <kbd>"Shift"</kbd> "), "
                        <kbd>"["</kbd> " and " <kbd>"]"</kbd> " pick a channel, and "
                        <kbd>"D"</kbd> " and " <kbd>"R"</kbd> " make its format denser or more robust."
                    </p>
                    <ChannelControls />
                    <div class="buttons">
                        <button on:click=close_gaps>"Close all gaps"</button>
                        {start_button("Start over", plans.baseline)}
                        {start_button("Copy the solver's", plans.flexible)}
                    </div>
                    <Faults />
                </section>
            </div>
        </div>
        <ChannelCard />
        <div class="columns">
            <div class="main"><FiberMap /></div>
            <div class="side"><NetworkCard /></div>
        </div>
        <ChannelTable />
    }
}

#[component]
fn ChannelControls() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let placement = Memo::new(move |_| plans.by_hand.placement(plans.selected.get()?));
    let text = move |read: fn(&Placement) -> String| {
        Signal::derive(move || placement.read().as_ref().map(read).unwrap_or_default())
    };
    let commit = move |write: fn(&mut Placement, f64)| {
        Callback::new(move |text: String| {
            let value = Some(number::parse(&text)?)
                .filter(|value| *value >= 0.0)
                .ok_or("Enter a number from 0 up.")?;
            plans.selected.get_untracked().inspect(|&demand| {
                plans
                    .by_hand
                    .edit_channel(demand, |placement| write(placement, value))
            });
            Ok(())
        })
    };
    let channels = Signal::derive(move || {
        let demands = plans.demands_in_view();
        let problem = store.problem.get();
        let mut demands: Vec<usize> = demands.into_iter().chain(plans.selected.get()).collect();
        demands.sort_unstable();
        demands.dedup();
        let option = |index: usize| {
            problem.demands.get(index).map(|demand| {
                (
                    index.to_string(),
                    format!("{index}: {} → {}", demand.from, demand.to),
                )
            })
        };
        std::iter::once((String::new(), "None".to_owned()))
            .chain(demands.into_iter().filter_map(option))
            .collect()
    });
    let select = move |demand: String| {
        store.view.update(|view| {
            (view.channel, view.fiber) = (demand.parse().ok(), Some(plans.fiber.get_untracked()))
        });
        Ok(())
    };
    let formats = Signal::derive(move || {
        store
            .problem
            .get()
            .formats
            .iter()
            .enumerate()
            .map(|(index, format)| (index.to_string(), format.name.clone()))
            .collect()
    });
    view! {
        <div class="pair">
            <Choice
                label="Channel"
                options=channels
                value=text(|placement| placement.demand.to_string())
                commit=Callback::new(select)
            />
            <Show when=move || placement.read().is_some()>
                <Choice
                    label="Format"
                    options=formats
                    value=text(|placement| placement.format.to_string())
                    commit=commit(|placement, index| placement.format = index as usize)
                />
                <Field
                    label="Carrier"
                    unit="GHz"
                    value=text(|placement| rounded(placement.center_ghz, 3).to_string())
                    commit=commit(|placement, ghz| placement.center_ghz = ghz)
                />
                <Field
                    label="PSD"
                    unit="µW/GHz"
                    value=text(|placement| rounded(placement.psd_uw_ghz, 3).to_string())
                    commit=commit(|placement, psd| placement.psd_uw_ghz = psd)
                />
            </Show>
        </div>
    }
}

#[component]
fn Faults() -> impl IntoView {
    let shown = State::get().plans.by_hand.shown;
    let lines = move || {
        let faults = shown.get().map(|solved| solved.faults).unwrap_or_default();
        let listed = faults
            .iter()
            .take(MOST_FAULTS)
            .map(|fault| words::sentence(&fault.to_string().replacen("demand", "channel", 1)));
        let rest = (faults.len() > MOST_FAULTS)
            .then(|| format!("And {} more.", faults.len() - MOST_FAULTS));
        listed
            .chain(rest)
            .map(|line| view! { <li>{line}</li> })
            .collect::<Vec<_>>()
    };
    view! { <ul class="faults" data-testid="faults" aria-label="What is wrong with your plan">{lines}</ul> }
}
