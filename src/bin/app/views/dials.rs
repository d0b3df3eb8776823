//! The controls that change a whole scenario at once.

use leptos::prelude::*;

use crate::model::dials::Dial;
use crate::state::State;
use crate::widgets::{Choice, Slider, Travel};

#[component]
pub fn DialSlider(dial: Dial) -> impl IntoView {
    let store = State::get().store;
    let label = ["Distance", "Data rate", "Channel count"][dial as usize];
    let (step, end) = dial.step_and_end();
    let travel = Travel {
        least: step,
        step,
        usual_end: end,
    };
    let value = Signal::derive(move || dial.read(&store.problem.get()));
    let text = Signal::derive(move || dial.describe(&store.problem.get()));
    view! {
        <Slider label travel value text commit=Callback::new(move |value| store.slide(dial, value)) />
    }
}

#[component]
pub fn SlotChoice() -> impl IntoView {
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
