//! The tab in which a network is built, beside its plan.

use leptos::prelude::*;

use crate::editor::{canvas, generators, settings, tables};
use crate::state::State;
use crate::views::drawing::NetworkCard;
use crate::views::headline::Headline;
use crate::views::lanes::Source;
use crate::views::problems::Problems;
use crate::views::spectrum::SpectrumCard;
use crate::widgets::Disclosure;

#[component]
pub fn NetworkTab() -> impl IntoView {
    let store = State::get().store;
    let is_edited = move || !store.presenting.get() && !store.embedded.get();
    view! {
        <Headline />
        <div class="columns halves stage">
            <div class="main">
                <Show when=is_edited fallback=NetworkCard><canvas::Canvas /></Show>
            </div>
            <div class="side"><SpectrumCard sources=&[Source::Baseline, Source::Flexible] /></div>
        </div>
        <Problems />
        <div class="stack detail">
            <Disclosure
                title="Generate or paste"
                hint="Chains, rings, traffic between all or random pairs, or a range from a spreadsheet"
            >
                <generators::Generators />
            </Disclosure>
            <Disclosure title="Settings" hint="Fibre, noise model, ROADMs, band, reserved ranges, margin, slots and transceivers">
                <settings::Settings />
            </Disclosure>
            <div class="columns tables">
                <div class="main"><tables::Links /></div>
                <div class="side"><tables::Nodes /></div>
            </div>
            <tables::Demands />
        </div>
    }
}
