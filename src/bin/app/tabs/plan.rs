//! The first screen: the plan, the sliders that change it, and all there is to know about it.

use gridless::compare::Variant;
use leptos::prelude::*;

use crate::model::dials::Dial;
use crate::model::view::Tab;
use crate::model::words::the_plan;
use crate::state::State;
use crate::views::channels::ChannelTable;
use crate::views::choices::RivalChoice;
use crate::views::dials::{DialSlider, GridChoices};
use crate::views::drawing::NetworkCard;
use crate::views::explain::{ChannelCard, ChannelGist};
use crate::views::facts::Facts;
use crate::views::fiber_map::FiberMap;
use crate::views::first_fit::FirstFitCard;
use crate::views::headline::Headline;
use crate::views::lanes::Source;
use crate::views::pinned::PinnedCard;
use crate::views::problems::Problems;
use crate::views::search::SearchCard;
use crate::views::service::ServiceCard;
use crate::views::spectrum::SpectrumCard;
use crate::views::steps::StepsCard;
use crate::widgets::Segments;

#[component]
pub fn PlanTab() -> impl IntoView {
    let store = State::get().store;
    view! {
        <Headline />
        <Show when=move || store.hides_solution.get() fallback=Results>
            <p><button class="primary" on:click=move |_| store.go(|view| view.tab = Tab::Hand)>"Back to the exercise"</button></p>
        </Show>
    }
}

#[component]
fn Results() -> impl IntoView {
    let has_drawn = State::get().store.has_drawn;
    view! {
        <div class="columns stage">
            <div class="main">
                <SpectrumCard sources=&[Source::Baseline, Source::Flexible]><RivalChoice /></SpectrumCard>
            </div>
            <div class="side">
                <section class="panel controls" aria-label="Sliders">
                    <div class="dock controls">{Dial::ALL.map(|dial| view! { <DialSlider dial /> })}</div>
                    <GridChoices />
                </section>
                <ChannelGist />
                <NetworkCard />
            </div>
        </div>
        <Problems />
        <Show when=move || has_drawn.get()><Details /></Show>
    }
}

#[component]
fn Details() -> impl IntoView {
    view! {
        <PinnedCard />
        <FirstFitCard />
        <StepsCard />
        <MethodSwitch />
        <div class="columns detail">
            <div class="main"><FiberMap /></div>
            <div class="side short"><Facts /><ServiceCard /></div>
        </div>
        <SearchCard />
        <ChannelCard />
        <ChannelTable />
    }
}

/// Chooses which plan the rest of the page is about.
#[component]
fn MethodSwitch() -> impl IntoView {
    const VARIANTS: [Variant; 3] = [Variant::Flexible, Variant::Fixed, Variant::Reach];
    let State { store, plans, .. } = State::get();
    let inspected = store.watch(|view| view.inspected);
    let chosen = Signal::derive(move || {
        VARIANTS
            .iter()
            .position(|variant| *variant == inspected.get())
    });
    let choose = Callback::new(move |index: usize| plans.open(VARIANTS[index], None));
    view! {
        <div class="divider detail">
            <h2>{move || format!("In detail: {}", the_plan(inspected.get()))}</h2>
            <Segments label="Plan to show in detail" texts=vec!["Flexible", "Fixed", "By reach"] chosen choose />
        </div>
    }
}
