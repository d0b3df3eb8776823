//! The controls of the by-hand plan, and what there is to say about it.

use gridless::Scenario;
use gridless::chart::fibers;
use leptos::prelude::*;

use super::hand_routes::{OneChannel, Unplaced};
use crate::model::coach;
use crate::model::hand::{self, Placement};
use crate::model::number::{self, count, rounded};
use crate::model::selection::ChannelId;
use crate::state::State;
use crate::widgets::{Choice, Field, explained, prose};

const MOST_FAULTS: usize = 3;
/// Values of the list of channels that stand for more than one.
const ON_FIBER: &str = "fibre";
const ALL: &str = "all";
const SEVERAL: &str = "several";
/// A larger plan lists only the channels of the fibre that is showing.
const MOST_LISTED: usize = 60;

#[component]
pub fn HandControls() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let by_hand = plans.by_hand;
    let solvers = move || {
        plans
            .flexible
            .current()
            .filter(|solved| !solved.plan.channels.is_empty())
    };
    let is_empty = move || {
        by_hand
            .placements
            .read()
            .as_ref()
            .is_none_or(|all| all.is_empty())
    };
    view! {
        <div class="dock controls">
            <ChannelControls />
            <div class="buttons">
                <button disabled=is_empty on:click=move |_| by_hand.edit(None, |scenario, all| hand::close_gaps(scenario, all))>
                    "Close all gaps"
                </button>
                <button
                    title="Keep formats and carriers, and set the powers that give the weakest channel the most margin"
                    disabled=is_empty
                    on:click=move |_| by_hand.tune_powers()
                >
                    "Best powers"
                </button>
            </div>
        </div>
        <div class="coaching">
            <Unplaced />
            <OneChannel />
            <Advice />
            <Faults />
            <div class="buttons">
                <button class="link" on:click=move |_| by_hand.start_over()>"Start over"</button>
                <button class="link" on:click=move |_| by_hand.edit(None, |scenario, all| all.retain(|it| it.as_lit(scenario).is_some()))>
                    "Start empty"
                </button>
                <Show when=move || !store.hides_solution.get()>
                    <button
                        class="link"
                        disabled=move || solvers().is_none()
                        on:click=move |_| untrack(solvers).iter().for_each(|solved| by_hand.start_from(solved))
                    >
                        "Copy the solver's"
                    </button>
                </Show>
            </div>
            <p class="hint detail">
                {explained("Drag a channel sideways for its carrier, and up or down for its PSD. ")}
                <kbd>"Shift"</kbd> " and a click select several. In the chart, the arrow keys move them, "
                <kbd>"["</kbd> " " <kbd>"]"</kbd> " and " <kbd>"A"</kbd> " select, and "
                <kbd>"D"</kbd> " and " <kbd>"R"</kbd> " make the format denser or more robust."
            </p>
        </div>
    }
}

/// Each format's index and name, for a list.
pub(super) fn format_options(scenario: &Scenario) -> Vec<(String, String)> {
    let names = scenario.format_names().into_iter().enumerate();
    names
        .map(|(index, name)| (index.to_string(), name.to_owned()))
        .collect()
}

/// For a finger, which has no Shift key.
#[component]
pub fn SelectSeveral() -> impl IntoView {
    let is_adding = State::get().plans.by_hand.is_adding;
    view! {
        <button class="quiet" aria-pressed=move || is_adding.get().to_string() on:click=move |_| is_adding.set(!is_adding.get_untracked())>
            "Select several"
        </button>
    }
}

#[component]
fn ChannelControls() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let chosen = Memo::new(move |_| plans.by_hand.chosen_placements());
    let are_lit = move || {
        chosen
            .read()
            .iter()
            .all(|placement| placement.as_lit(&store.problem.get()).is_some())
    };
    // Empty where the chosen channels differ.
    let shared = move |read: fn(&Placement) -> String| {
        Signal::derive(move || {
            let mut texts: Vec<String> = chosen.read().iter().map(read).collect();
            texts.dedup();
            texts.pop().filter(|_| texts.is_empty()).unwrap_or_default()
        })
    };
    let commit = move |write: fn(&mut Placement, f64)| {
        Callback::new(move |text: String| {
            let value = Some(number::parse(&text)?)
                .filter(|value| *value >= 0.0)
                .ok_or("Enter a number from 0 up.")?;
            plans
                .by_hand
                .edit_chosen(|_, placement| write(placement, value));
            Ok(())
        })
    };
    let format = shared(|placement| placement.format.to_string());
    let formats = Signal::derive(move || {
        let mixed = format
            .read()
            .is_empty()
            .then(|| (String::new(), "Mixed".to_owned()));
        mixed
            .into_iter()
            .chain(format_options(&store.problem.get()))
            .collect()
    });
    view! {
        <div class="pair">
            <ChannelChoice />
            <Show when=move || !chosen.read().is_empty() && are_lit()><p class="hint">"Lit channels cannot be changed."</p></Show>
            <Show when=move || !are_lit()>
                <Choice label="Format" options=formats value=format commit=commit(|placement, index| placement.format = index as usize) />
                <Show when=move || chosen.read().len() == 1>
                    <Field
                        label="Carrier"
                        unit="GHz"
                        value=shared(|placement| rounded(placement.center_ghz, 3).to_string())
                        commit=commit(|placement, ghz| placement.center_ghz = ghz)
                    />
                </Show>
                <Field
                    label="PSD"
                    unit="µW/GHz"
                    placeholder="mixed"
                    value=shared(|placement| rounded(placement.psd_uw_ghz, 3).to_string())
                    commit=commit(|placement, psd| placement.psd_uw_ghz = psd)
                />
            </Show>
        </div>
    }
}

#[component]
fn ChannelChoice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let by_hand = plans.by_hand;
    let total = move || {
        by_hand
            .placements
            .read()
            .as_ref()
            .map_or(0, |all| all.len())
    };
    let value = Signal::derive(move || match &by_hand.chosen.get()[..] {
        [] => String::new(),
        [index] => index.to_string(),
        chosen if chosen == plans.channels_in_view() => ON_FIBER.to_owned(),
        chosen if chosen.len() == total() => ALL.to_owned(),
        _ => SEVERAL.to_owned(),
    });
    let options = Signal::derive(move || {
        let (problem, chosen) = (store.problem.get(), by_hand.chosen.get());
        let placements = by_hand.placements.get().unwrap_or_default();
        let in_view = plans.channels_in_view();
        let mut listed: Vec<usize> = (0..placements.len()).collect();
        if listed.len() > MOST_LISTED {
            listed.retain(|index| in_view.contains(index) || chosen.first() == Some(index));
        }
        let one = |index: usize| {
            let number = ChannelId::at(index, placements.iter().map(|placement| placement.demand))?;
            let demand = problem.demands.get(number.demand)?;
            Some((
                index.to_string(),
                format!("{number}: {} → {}", demand.from, demand.to),
            ))
        };
        // The groups come last, so that the arrow keys go through each channel first.
        let groups = [
            (value.get() == SEVERAL).then(|| (SEVERAL, count(chosen.len(), "channel"))),
            (in_view.len() > 1).then(|| (ON_FIBER, "All on this fibre".to_owned())),
            (in_view.len() < placements.len()).then(|| (ALL, "All on every fibre".to_owned())),
        ];
        let groups = groups
            .into_iter()
            .flatten()
            .map(|(value, text)| (value.to_owned(), text));
        [(String::new(), "None".to_owned())]
            .into_iter()
            .chain(listed.into_iter().filter_map(one))
            .chain(groups)
            .collect()
    });
    let choose = move |value: String| {
        match value.parse() {
            Ok(index) => plans.select(index),
            Err(_) => plans.choose(untrack(|| match value.as_str() {
                ON_FIBER => plans.channels_in_view(),
                ALL => (0..total()).collect(),
                SEVERAL => by_hand.chosen.get(),
                _ => Vec::new(),
            })),
        }
        Ok(())
    };
    view! { <Choice label="Channel" options value commit=Callback::new(choose) /> }
}

/// What the selected channel needs, and what lies out of sight.
#[component]
fn Advice() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let advice = move || {
        let one = plans
            .explained
            .get()
            .filter(|_| plans.by_hand.chosen.read().len() == 1)?;
        let text = coach::advice(
            &one.solved.scenario,
            &one.channel,
            &one.explanation,
            &one.solved.faults,
        );
        Some(view! { <p data-testid="advice">{prose(&text)}</p> })
    };
    let cue = move || {
        let own = plans.by_hand.shown.get()?;
        let cue = coach::cue(
            &own.scenario,
            &own.plan,
            &own.faulty_demands(),
            plans.fiber.get(),
        )?;
        let show = move |_| store.view.update(|view| view.fiber = Some(cue.fiber));
        Some(view! {
            <p class="cue" data-testid="cue">
                {cue.text} " "
                <button class="link" on:click=show>{format!("Show {}", fibers::label(&own.scenario, cue.fiber))}</button>
            </p>
        })
    };
    let added = move || {
        let added = Some(plans.by_hand.added_count()).filter(|added| *added > 0)?;
        let verb = if added == 1 { "was" } else { "were" };
        Some(
            view! { <p class="cue">{format!("{} that your plan lacked {verb} put above it.", count(added, "channel"))}</p> },
        )
    };
    view! { {advice}{cue}{added} }
}

#[component]
fn Faults() -> impl IntoView {
    let plans = State::get().plans;
    let lines = move || {
        let faults = plans
            .by_hand
            .shown
            .get()
            .map(|solved| solved.faults)
            .unwrap_or_default();
        let line = |fault: &gridless::plan::Fault| {
            let id = fault.demands.first().copied().map(ChannelId::first_of);
            let select = move |_| {
                let index = plans
                    .by_hand
                    .shown
                    .get_untracked()
                    .and_then(|own| id?.index_in(&own.plan));
                index.into_iter().for_each(|index| plans.select(index));
            };
            view! { <li><button class="link" title="Select it, for advice" on:click=select>{coach::fault(fault)}</button></li> }
        };
        let rest = faults
            .len()
            .checked_sub(MOST_FAULTS)
            .filter(|rest| *rest > 0);
        view! {
            {faults.iter().take(MOST_FAULTS).map(line).collect::<Vec<_>>()}
            {rest.map(|rest| view! { <li>{format!("And {rest} more.")}</li> })}
        }
    };
    view! { <ul class="faults" data-testid="faults" aria-label="What is wrong with your plan">{lines}</ul> }
}
