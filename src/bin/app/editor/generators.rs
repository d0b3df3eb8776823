//! Whole networks and traffic at a stroke.

use gridless::Scenario;
use gridless::scenario::generate::{all_pairs, chain, random_traffic, ring};
use gridless::scenario::{Ordering, limit};
use leptos::prelude::*;

use crate::model::edit::replace_network;
use crate::model::number::{list, parse_list, parse_whole};
use crate::state::State;
use crate::widgets::Field;

fn whole_field(
    label: &'static str,
    value: RwSignal<usize>,
    least: usize,
    most: usize,
) -> impl IntoView {
    let commit = move |text: String| {
        let within = parse_whole(&text)
            .ok()
            .filter(|number| (least..=most).contains(number));
        within
            .map(|number| value.set(number))
            .ok_or_else(|| format!("Enter a whole number from {least} to {most}."))
    };
    view! { <Field label value=Signal::derive(move || value.get().to_string()) commit=Callback::new(commit) /> }
}

#[component]
pub fn Generators() -> impl IntoView {
    let State { store, import, .. } = State::get();
    let [nodes, spans, count, seed] = [5, 3, 20, 1].map(RwSignal::new);
    let rates_gbps = RwSignal::new(vec![100.0]);
    let pasted = RwSignal::new(String::new());
    let error = RwSignal::new(None);
    let draw = move |scenario: &Scenario, count: usize| {
        random_traffic(
            &scenario.nodes,
            count,
            &rates_gbps.get_untracked(),
            seed.get_untracked() as u64,
        )
    };
    let every_pair = move |scenario: &Scenario| {
        let mut demands = all_pairs(&scenario.nodes, 0.0);
        let rates = draw(scenario, demands.len());
        demands
            .iter_mut()
            .zip(rates)
            .for_each(|(demand, drawn)| demand.gbps = drawn.gbps);
        demands
    };
    let edit = move |change: &dyn Fn(&mut Scenario)| error.set(store.edit(None, change).err());
    // A new network comes with traffic, so that there is a plan to look at.
    let build = move |shape: fn(usize, u32) -> Scenario| {
        edit(&|scenario| {
            replace_network(
                scenario,
                shape(nodes.get_untracked(), spans.get_untracked() as u32),
            );
            scenario.demands = if scenario.nodes.len() <= 20 {
                every_pair(scenario)
            } else {
                draw(scenario, count.get_untracked())
            };
        });
    };
    // Generated demands come in no order worth keeping.
    let fill = move |demands: &dyn Fn(&Scenario) -> Vec<_>| {
        edit(&|scenario| {
            (scenario.demands, scenario.ordering) = (demands(scenario), Ordering::Optimize)
        });
    };
    let set_rates =
        Callback::new(move |text: String| parse_list(&text).map(|rates| rates_gbps.set(rates)));
    view! {
        <div class="generators">
            <fieldset>
                <legend>"A new network"</legend>
                <div class="pair">
                    {whole_field("Nodes", nodes, 2, limit::NODES)}
                    {whole_field("Spans per link", spans, 1, limit::SPANS)}
                </div>
                <div class="buttons">
                    <button on:click=move |_| build(chain)>"Make a chain"</button>
                    <button on:click=move |_| build(ring)>"Make a ring"</button>
                </div>
            </fieldset>
            <fieldset>
                <legend>"New traffic"</legend>
                <Field
                    label="Rates to draw from"
                    unit="Gb/s"
                    value=Signal::derive(move || list(&rates_gbps.get(), ", "))
                    commit=set_rates
                />
                <div class="pair">
                    {whole_field("Random demands", count, 1, limit::DEMANDS)}
                    {whole_field("Seed of the draw", seed, 0, 1_000_000_000)}
                </div>
                <div class="buttons">
                    <button on:click=move |_| fill(&every_pair)>"All pairs"</button>
                    <button on:click=move |_| fill(&|scenario| draw(scenario, count.get_untracked()))>
                        "Random pairs"
                    </button>
                </div>
            </fieldset>
            <fieldset>
                <legend>"From a spreadsheet"</legend>
                <label for="pasted">"Links, demands or a traffic matrix"</label>
                <textarea
                    id="pasted"
                    rows="4"
                    spellcheck="false"
                    placeholder="from, to, length_km\nOslo, Bergen, 460"
                    on:input=move |event| pasted.set(event_target_value(&event))
                ></textarea>
                <div class="buttons">
                    <button
                        disabled=move || pasted.read().trim().is_empty()
                        on:click=move |_| import.open_text(&pasted.get_untracked())
                    >
                        "Read the table"
                    </button>
                    <span class="hint">"Or drop files anywhere on the page."</span>
                </div>
            </fieldset>
        </div>
        {move || error.get().map(|message| view! { <p class="error" role="alert">{message}</p> })}
    }
}
