//! What the channels are made with: ideal formats, a catalogue's modes, or the user's own.

use gridless::Scenario;
use gridless::scenario::{Catalogue, TransceiverMode, Transceivers};
use leptos::prelude::*;

use super::cells::{Item, ListTable, field};
use super::tables::Formats;
use crate::model::line;
use crate::model::number::{optional, parse};
use crate::state::State;
use crate::widgets::{Choice, DataTable, Table};

const IDEAL: &str = "Ideal formats";
const OWN: &str = "My own modes";
const CATALOGUES: [(Catalogue, &str); 2] = [
    (Catalogue::OpenRoadm, "OpenROADM"),
    (Catalogue::OpenZrPlus, "OpenZR+"),
];
const COLUMNS: [&str; 7] = [
    "Name",
    "Rate (Gb/s)",
    "Symbol rate (GBd)",
    "Slot (GHz)",
    "Least OSNR (dB)",
    "Most dispersion (ps/nm)",
    "Cost",
];

fn kind(scenario: &Scenario) -> &'static str {
    match &scenario.transceivers {
        None => IDEAL,
        Some(Transceivers::Catalogue(own)) => CATALOGUES
            .iter()
            .find(|entry| entry.0 == *own)
            .map_or("", |entry| entry.1),
        Some(_) => OWN,
    }
}

#[component]
pub fn TransceiverSettings() -> impl IntoView {
    let store = State::get().store;
    let kind = Memo::new(move |_| kind(&store.scenario.get()));
    let options = [IDEAL, CATALOGUES[0].1, CATALOGUES[1].1, OWN]
        .map(|text| (text.to_owned(), text.to_owned()));
    let commit = Callback::new(move |text: String| {
        store.edit(None, |scenario| {
            let catalogue = CATALOGUES.iter().find(|entry| entry.1 == text);
            let own = (text == OWN).then(|| line::own_modes(scenario));
            line::set_transceivers(
                scenario,
                catalogue
                    .map(|entry| Transceivers::Catalogue(entry.0))
                    .or(own),
            );
        })
    });
    let hint = move || match kind.get() {
        IDEAL => {
            "A channel is as wide as its rate over its format's efficiency, and needs at least its format's SNR."
        }
        _ => {
            "A carrier holds its mode's slot, and needs its OSNR in 0.1 nm plus any penalty for dispersion."
        }
    };
    let table = move || match kind.get() {
        IDEAL => view! { <Formats /> }.into_any(),
        OWN => view! { <OwnModes /> }.into_any(),
        _ => view! { <CatalogueModes /> }.into_any(),
    };
    view! {
        <fieldset class="formats">
            <legend>"Formats"</legend>
            <div class="grid">
                <Choice label="Transceivers" options=options.to_vec() value=Signal::derive(move || kind.get().to_owned()) commit />
            </div>
            <p class="hint">{hint}</p>
            {table}
        </fieldset>
    }
}

fn modes(scenario: &Scenario) -> &[TransceiverMode] {
    scenario
        .transceivers
        .as_ref()
        .map_or(&[], Transceivers::modes)
}

fn text(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

#[component]
fn CatalogueModes() -> impl IntoView {
    let store = State::get().store;
    let row = |mode: &TransceiverMode| {
        let last_penalty = mode
            .dispersion_penalties
            .last()
            .map(|point| point.dispersion_ps_nm);
        let most_ps_nm = mode
            .max_dispersion_ps_nm
            .into_iter()
            .chain(last_penalty)
            .reduce(f64::min);
        let numbers = [mode.gbps, mode.symbol_rate_gbd, mode.slot_ghz, mode.osnr_db].map(Some);
        let numbers = numbers
            .into_iter()
            .chain([most_ps_nm, mode.cost.or(Some(1.0))]);
        std::iter::once(mode.name.clone())
            .chain(numbers.map(text))
            .collect::<Vec<_>>()
            .into()
    };
    let table = Signal::derive(move || {
        Some(Table::new(
            &COLUMNS,
            modes(&store.scenario.get()).to_vec(),
            row,
        ))
    });
    view! { <DataTable noun="modes" table /> }
}

#[component]
fn OwnModes() -> impl IntoView {
    fn cells(item: Item) -> Vec<AnyView> {
        macro_rules! number {
            ($key:ident, $label:literal, $placeholder:literal, $parse:expr) => {{
                let value = item
                    .read(|scenario, index| Some(text(modes(scenario).get(index)?.$key.into())));
                let commit = item.commit(
                    stringify!($key),
                    |text: &String| $parse(text),
                    |scenario, index, value| {
                        line::modes_mut(scenario)?
                            .get_mut(index)
                            .map(|mode| mode.$key = value)
                    },
                );
                field(item.label($label), $placeholder, value, commit)
            }};
        }
        fn or_none(text: &str) -> Result<Option<f64>, String> {
            optional(text, parse)
        }
        let name = item.read(|scenario, index| Some(modes(scenario).get(index)?.name.clone()));
        let rename = item.commit(
            "name",
            |name: &String| Ok(name.trim().to_owned()),
            line::rename_mode,
        );
        vec![
            field(item.label("Name"), "", name, rename),
            number!(gbps, "Rate", "", parse),
            number!(symbol_rate_gbd, "Symbol rate", "", parse),
            number!(slot_ghz, "Slot", "", parse),
            number!(osnr_db, "Least OSNR", "", parse),
            number!(max_dispersion_ps_nm, "Most dispersion", "", or_none),
            number!(cost, "Cost", "1", or_none),
        ]
    }
    view! {
        <ListTable
            list="transceivers"
            columns=&COLUMNS
            len=|scenario| modes(scenario).len()
            cells
            add=line::add_mode
            remove=line::remove_mode
        />
    }
}
