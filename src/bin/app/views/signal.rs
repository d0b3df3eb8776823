//! The first lesson's one channel: its controls, its power along the fibre, and its symbols.

use gridless::chart::{Constellation, Sheet, power_profile};
use leptos::prelude::*;

use super::hand::format_options;
use crate::model::hand::Placement;
use crate::model::number::{fixed, rounded};
use crate::state::{Explained, State};
use crate::widgets::{Chart, Choice, Slider, Table, Travel};

const POWER_DBM: Travel = Travel {
    least: -20.0,
    step: 0.5,
    usual_end: 8.0,
};

pub fn constellation(
    Explained {
        solved, channel, ..
    }: &Explained,
) -> Option<Constellation> {
    let mut formats = solved.scenario.formats.iter();
    let format = formats.find(|format| format.name == channel.format)?;
    Constellation::new(format.efficiency, channel.snr_db)
}

#[component]
pub fn SignalControls() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let first = Memo::new(move |_| plans.by_hand.placements.get()?.first().cloned());
    let power_dbm =
        Memo::new(move |_| Some(rounded(first.get()?.power_dbm(&store.problem.get()), 1)));
    // Another format has another width, so it takes another PSD to keep the power.
    let set = move |dbm: Option<f64>, change: &dyn Fn(&mut Placement)| {
        plans.by_hand.edit(Some("signal"), |scenario, placements| {
            for placement in placements {
                let dbm = dbm.unwrap_or(placement.power_dbm(scenario));
                change(placement);
                placement.amplify(dbm - placement.power_dbm(scenario));
            }
        });
        Ok(())
    };
    let formats = Signal::derive(move || format_options(&store.problem.get()));
    let set_format = move |index: String| {
        set(None, &|placement| {
            placement.format = index.parse().unwrap_or(placement.format)
        })
    };
    view! {
        <div class="inline">
            <Choice
                label="Format"
                options=formats
                value=Signal::derive(move || first.get().map(|first| first.format.to_string()).unwrap_or_default())
                commit=Callback::new(set_format)
            />
        </div>
        <Slider
            label="Power"
            travel=POWER_DBM
            value=power_dbm
            text=Signal::derive(move || power_dbm.get().map(|dbm| format!("{} dBm", fixed(dbm, 1))).unwrap_or_default())
            commit=Callback::new(move |dbm| set(Some(dbm), &|_| ()))
        />
    }
}

#[component]
pub fn SignalPictures() -> impl IntoView {
    let plans = State::get().plans;
    let symbols = Memo::new(move |_| constellation(plans.explained.read().as_ref()?));
    let profile = Memo::new(move |_| Some(plans.explained.get()?.explanation.profile));
    let profile_table = Signal::derive(move || {
        Some(Table::new(
            &["Distance (km)", "Power (dBm)"],
            profile.get()?,
            |point| {
                [point.distance_km, point.power_dbm]
                    .map(|value| fixed(value, 1))
                    .to_vec()
                    .into()
            },
        ))
    });
    let symbol_table = Signal::derive(move || {
        Some(Table::new(
            &["In phase", "Quadrature", "Read"],
            symbols.get()?.received(),
            |symbol| {
                let read = if symbol.is_wrong {
                    "wrongly"
                } else {
                    "correctly"
                };
                vec![
                    fixed(symbol.at.0, 3),
                    fixed(symbol.at.1, 3),
                    read.to_owned(),
                ]
                .into()
            },
        ))
    });
    let is_stale = move || plans.inspected_now().is_none();
    view! {
        <section class="card picture" class:stale=is_stale aria-label="The link">
            <Chart
                name="profile"
                label="The signal's power, which falls along each span and is restored by its amplifier"
                draw=Callback::new(move |sheet: Sheet| Some(power_profile(&profile.get()?, &sheet)))
                table=profile_table
                is_still=true
            >
                <h3>"Along the fibre"</h3>
            </Chart>
        </section>
        <section class="card picture" class:stale=is_stale aria-label="The symbols">
            <Chart
                name="constellation"
                label="The symbols at the receiver: a cloud of noise around each point of the format"
                draw=Callback::new(move |sheet: Sheet| Some(symbols.get()?.scene(&sheet)))
                table=symbol_table
                is_still=true
            >
                <h3>"At the receiver"</h3>
            </Chart>
        </section>
    }
}
