//! The controls that change a whole scenario at once.

use gridless::compare::Variant;
use gridless::scenario::Grid;
use leptos::prelude::*;

use crate::model::dials::Dial;
use crate::model::lessons::Lesson;
use crate::model::view::Tab;
use crate::state::{Solved, State};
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

/// A list of `usual` widths, and the scenario's own if it is none of them.
fn width_choice(
    label: &'static str,
    usual: &'static [f64],
    text: fn(f64) -> String,
    get: fn(&Grid) -> f64,
    set: fn(&mut Grid, f64),
) -> AnyView {
    let store = State::get().store;
    let own_ghz = Memo::new(move |_| get(&store.problem.get().grid));
    let options = Signal::derive(move || {
        let own = Some(own_ghz.get()).filter(|own| !usual.contains(own));
        usual
            .iter()
            .copied()
            .chain(own)
            .map(|width| (width.to_string(), text(width)))
            .collect()
    });
    let commit = Callback::new(move |width: String| {
        store.edit(None, |scenario| {
            set(&mut scenario.grid, width.parse().unwrap_or_default())
        })
    });
    view! { <Choice label options value=Signal::derive(move || own_ghz.get().to_string()) commit /> }.into_any()
}

/// The flexible grid's slots and the fixed grid's spacing.
#[component]
pub fn GridChoices() -> impl IntoView {
    let slot_text = |width| match width {
        0.0 => "None (gridless)".to_owned(),
        12.5 => "12.5 GHz (ITU-T)".to_owned(),
        _ => format!("{width} GHz"),
    };
    let slots = width_choice(
        "Slots",
        &[0.0, 3.125, 6.25, 12.5],
        slot_text,
        |grid| grid.slot_ghz,
        |grid, ghz| grid.slot_ghz = ghz,
    );
    let spacing = width_choice(
        "Fixed spacing",
        &[37.5, 50.0, 75.0, 87.5, 100.0, 150.0],
        |width| format!("{width} GHz"),
        |grid| grid.fixed_spacing_ghz,
        |grid, ghz| grid.fixed_spacing_ghz = ghz,
    );
    view! { <div class="grids detail">{slots}{spacing}</div> }
}

/// Offered where more carriers would rescue the fixed grid, if that is on the screen.
#[component]
pub fn SplitOffer() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let shows_fixed = store.watch(|view| {
        let shows_baseline =
            matches!(view.tab, Tab::Plan | Tab::Network) || view.lesson == Some(Lesson::Grids);
        shows_baseline && view.compare != Variant::Merged
    });
    let carriers = Memo::new(move |_| Some(plans.baseline.finished()?.plan.if_split?.max_carriers));
    move || {
        carriers
            .get()
            .filter(|_| shows_fixed.get())
            .map(|carriers| {
                let allow = move |_| store.act(|scenario| scenario.limits.max_carriers = carriers);
                let text = match store.problem.get().limits.max_carriers {
                    1 => "Let both grids split demands".to_owned(),
                    _ => format!("Allow {carriers} carriers for each demand"),
                };
                view! { <button class="link" on:click=allow>{text}</button> }
            })
    }
}

/// Offered where the flexible plan is wider than the band.
#[component]
pub fn BandOffer() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let overflows = move || {
        let is_too_wide = |solved: Solved| {
            solved.plan.spectrum_ghz > solved.scenario.limits.band_ghz + 1e-6
                && !solved.scenario.limits.enforce_band
        };
        plans.flexible.finished().is_some_and(is_too_wide)
    };
    let enforce = move |_| store.act(|scenario| scenario.limits.enforce_band = true);
    view! { <Show when=overflows><button class="link" on:click=enforce>"Carry only what fits the band"</button>" "</Show> }
}
