//! The first screen: the plan, the sliders that change it, and all there is to know about it.

use gridless::Method;
use leptos::prelude::*;

use crate::model::dials::Dial;
use crate::state::State;
use crate::views::channels::ChannelTable;
use crate::views::dials::{DialSlider, SlotChoice};
use crate::views::drawing::NetworkCard;
use crate::views::explain::ChannelCard;
use crate::views::facts::Facts;
use crate::views::problems::Problems;
use crate::views::search::SearchCard;
use crate::views::spectrum::{CompareSwitch, FiberMap, Source, SpectrumCard};
use crate::views::status::Headline;
use crate::widgets::Segments;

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
