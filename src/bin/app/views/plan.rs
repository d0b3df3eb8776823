//! The first screen: the plan, the sliders that change it, and all there is to know about it.

use gridless::{Method, Plan, Scenario};
use leptos::prelude::*;

use super::channels::ChannelTable;
use super::drawing::NetworkCard;
use super::explain::ChannelCard;
use super::search::SearchCard;
use super::spectrum::{CompareSwitch, FiberMap, Source, SpectrumCard};
use super::status::Headline;
use crate::model::dials::Dial;
use crate::model::number::{count, fixed};
use crate::model::words::{self, ghz};
use crate::state::State;
use crate::widgets::{Choice, Segments, Slider};

/// More blocked demands than this are counted and not listed.
const MOST_LISTED: usize = 8;

#[component]
pub fn PlanTab() -> impl IntoView {
    view! {
        <Headline />
        <div class="columns">
            <div class="main">
                <SpectrumCard sources=&[Source::Baseline, Source::Flexible]><CompareSwitch /></SpectrumCard>
            </div>
            <div class="side">
                <section class="card controls" aria-label="Sliders">
                    {Dial::ALL.map(|dial| view! { <DialSlider dial /> })}
                    <SlotChoice />
                </section>
                <NetworkCard />
            </div>
        </div>
        <Problems />
        <ChannelCard />
        <MethodSwitch />
        <div class="columns">
            <div class="main"><FiberMap /></div>
            <div class="side detail"><Facts /></div>
        </div>
        <SearchCard />
        <ChannelTable />
    }
}

#[component]
pub fn DialSlider(dial: Dial) -> impl IntoView {
    let store = State::get().store;
    let (label, (step, end)) = (
        ["Distance", "Data rate", "Channel count"][dial as usize],
        dial.step_and_end(),
    );
    let value = Signal::derive(move || dial.read(&store.problem.get()));
    let text = Signal::derive(move || dial.describe(&store.problem.get()));
    view! {
        <Slider label range=(step, step, end) value text commit=Callback::new(move |value| store.slide(dial, value)) />
    }
}

#[component]
fn SlotChoice() -> impl IntoView {
    let store = State::get().store;
    let slot_ghz = Memo::new(move |_| store.problem.get().grid.slot_ghz);
    let options = Signal::derive(move || {
        let mut widths = vec![0.0, 3.125, 6.25, 12.5];
        widths.extend(Some(slot_ghz.get()).filter(|own| !widths.contains(own)));
        let text = |width| match width {
            0.0 => "None (gridless)".to_owned(),
            12.5 => "12.5 GHz (ITU-T)".to_owned(),
            _ => format!("{width} GHz"),
        };
        widths
            .into_iter()
            .map(|width: f64| (width.to_string(), text(width)))
            .collect()
    });
    let commit = move |width: String| {
        store.edit(None, |scenario| {
            scenario.grid.slot_ghz = width.parse().unwrap_or_default()
        })
    };
    view! {
        <div class="inline detail">
            <Choice
                label="Slots"
                options
                value=Signal::derive(move || slot_ghz.get().to_string())
                commit=Callback::new(commit)
            />
        </div>
    }
}

/// Chooses which of the three plans the rest of the page is about.
#[component]
fn MethodSwitch() -> impl IntoView {
    const METHODS: [Method; 3] = [Method::Flexible, Method::Fixed, Method::Reach];
    let store = State::get().store;
    let chosen = store.watch(|view| METHODS.iter().position(|method| *method == view.method));
    let choose =
        Callback::new(move |index: usize| store.view.update(|view| view.inspect(METHODS[index])));
    view! {
        <div class="divider detail">
            <h2>"The plan in detail"</h2>
            <Segments label="Plan to show in detail" texts=vec!["Flexible", "Fixed", "By reach"] chosen choose />
        </div>
    }
}

#[component]
fn Facts() -> impl IntoView {
    let plans = State::get().plans;
    let line = |(term, value, note): (&'static str, String, String)| {
        view! {
            <div>
                <dt>{term}</dt>
                <dd>{value}</dd>
                {(!note.is_empty()).then(|| view! { <dd class="hint">{note}</dd> })}
            </div>
        }
    };
    let lines = move || {
        plans.inspected.get().map(|solved| {
            facts(&solved.scenario, &solved.plan)
                .into_iter()
                .map(line)
                .collect::<Vec<_>>()
        })
    };
    view! {
        <section class="card" class:stale=move || plans.inspected_now().is_none() aria-label="Figures">
            <h2>"Figures"</h2>
            <dl class="facts" data-testid="facts">{lines}</dl>
        </section>
    }
}

/// Each a term, its value and a note.
fn facts(scenario: &Scenario, plan: &Plan) -> Vec<(&'static str, String, String)> {
    if plan.channels.is_empty() {
        return vec![("Channels", "none".to_owned(), String::new())];
    }
    let spacing_ghz = scenario.grid.fixed_spacing_ghz;
    let slots = format!(
        "{} of {spacing_ghz} GHz",
        count((plan.spectrum_ghz / spacing_ghz).round() as usize, "slot")
    );
    let has_slots = plan.method == Method::Fixed || plan.gridless_ghz.is_some();
    let slot_cost = |gridless_ghz: f64| {
        let cost = format!(
            "{}%",
            fixed(100.0 * (plan.spectrum_ghz / gridless_ghz - 1.0), 1)
        );
        (
            "Cost of slots",
            cost,
            format!(
                "Gridless, the same routes and order take {}.",
                ghz(gridless_ghz)
            ),
        )
    };
    let floor = |floor_ghz| {
        (
            "Floor for any routing",
            ghz(floor_ghz),
            "No choice of routes or order lets this method go below it. It may be out of reach."
                .to_owned(),
        )
    };
    let lines = [
        Some((
            "Spectrum",
            ghz(plan.spectrum_ghz),
            if plan.method == Method::Fixed {
                slots
            } else {
                String::new()
            },
        )),
        has_slots.then(|| ("Edge to edge", ghz(plan.edge_to_edge_ghz), String::new())),
        plan.gridless_ghz.map(slot_cost),
        plan.worst_margin_db.map(|margin_db| {
            (
                "Worst SNR margin",
                format!("{} dB", fixed(margin_db, 2)),
                String::new(),
            )
        }),
        plan.any_routing_floor_ghz.map(floor),
    ];
    lines.into_iter().flatten().collect()
}

/// The inspected plan's warnings and blocked demands.
#[component]
pub fn Problems() -> impl IntoView {
    let plans = State::get().plans;
    let lines = Memo::new(move |_| {
        let Some(solved) = plans.inspected_now() else {
            return Vec::new();
        };
        let (blocked, demands) = (&solved.plan.blocked, &solved.scenario.demands);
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
            .map(|line| words::sentence(&line))
            .collect()
    });
    view! {
        <Show when=move || !lines.read().is_empty()>
            <ul class="notice problems" data-testid="problems">
                {move || lines.get().into_iter().map(|line| view! { <li>{line}</li> }).collect::<Vec<_>>()}
            </ul>
        </Show>
    }
}
