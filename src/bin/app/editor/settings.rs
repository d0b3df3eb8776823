//! The scenario's parameters, each with its unit and a line of help.

use gridless::Scenario;
use gridless::scenario::{Ordering, Roadm};
use leptos::prelude::*;

use super::service::ReservedRanges;
use super::transceivers::TransceiverSettings;
use crate::model::number::{optional, parse, parse_whole};
use crate::state::{Edit, State, Store};
use crate::widgets::{Advanced, Checkbox, Choice, Field};

const ORDERINGS: [(Ordering, &str); 4] = [
    (Ordering::Optimize, "Search for the best"),
    (Ordering::Grouped, "Grouped by end points"),
    (Ordering::Given, "As in the list of demands"),
    (Ordering::FirstFit, "First fit"),
];

/// A label, a unit and a line of help.
type Words = (&'static str, &'static str, &'static str);

fn field<T: 'static>(
    store: Store,
    path: &'static str,
    (label, unit, help): Words,
    show: fn(&Scenario) -> String,
    parse: fn(&str) -> Result<T, String>,
    set: fn(&mut Scenario, T),
) -> AnyView {
    let commit = Callback::new(move |text: String| {
        let value = parse(&text)?;
        store.edit(Some(path), |scenario| set(scenario, value))
    });
    view! { <Field label unit help value=Signal::derive(move || show(&store.scenario.get())) commit /> }.into_any()
}

fn switch(
    store: Store,
    label: &'static str,
    help: &'static str,
    get: fn(&Scenario) -> bool,
    set: fn(&mut Scenario, bool),
) -> AnyView {
    let commit = Callback::new(move |is_on| store.edit(None, |scenario| set(scenario, is_on)));
    view! { <Checkbox label help value=Signal::derive(move || get(&store.scenario.get())) commit /> }.into_any()
}

fn ordering(store: Store) -> AnyView {
    let options: Vec<_> = ORDERINGS
        .iter()
        .map(|(_, text)| ((*text).to_owned(), (*text).to_owned()))
        .collect();
    let value = Signal::derive(move || {
        ORDERINGS
            .iter()
            .find(|entry| entry.0 == store.scenario.get().ordering)
            .map_or("", |entry| entry.1)
            .to_owned()
    });
    let commit = move |text: String| -> Edit {
        store.edit(None, |scenario| {
            scenario.ordering = ORDERINGS
                .iter()
                .find(|entry| entry.1 == text)
                .map_or(scenario.ordering, |entry| entry.0)
        })
    };
    let help =
        "The order of channels in frequency. The search also picks the routes that are not pinned.";
    view! { <Choice label="Order" help options value commit=Callback::new(commit) /> }.into_any()
}

fn roadms(store: Store) -> AnyView {
    let is_on = Memo::new(move |_| store.scenario.get().roadm.is_some());
    let switch = switch(
        store,
        "ROADMs",
        "Each link starts with a ROADM and a booster. Links with their own keep them.",
        |s| s.roadm.is_some(),
        |s, is_on| s.roadm = is_on.then(Roadm::default),
    );
    let fields = move || {
        [
            field(
                store,
                "roadm.loss_db",
                (
                    "ROADM loss",
                    "dB",
                    "What the booster after it makes up for.",
                ),
                |s| s.roadm.unwrap_or_default().loss_db.to_string(),
                parse,
                |s, loss_db| s.roadm.get_or_insert_default().loss_db = loss_db,
            ),
            field(
                store,
                "roadm.booster_noise_figure_db",
                (
                    "Booster noise figure",
                    "dB",
                    "With the loss, it sets the noise that each ROADM adds.",
                ),
                |s| {
                    s.roadm
                        .unwrap_or_default()
                        .booster_noise_figure_db
                        .to_string()
                },
                parse,
                |s, figure_db| s.roadm.get_or_insert_default().booster_noise_figure_db = figure_db,
            ),
        ]
    };
    view! { {switch} {move || is_on.get().then(fields)} }.into_any()
}

macro_rules! number {
    ($store:ident, $group:ident.$key:ident, $label:literal, $unit:literal, $help:literal) => {{
        let path = concat!(stringify!($group), ".", stringify!($key));
        field(
            $store,
            path,
            ($label, $unit, $help),
            |s| s.$group.$key.to_string(),
            parse,
            |s, value| s.$group.$key = value,
        )
    }};
}
macro_rules! optional {
    ($store:ident, $group:ident.$key:ident, $label:literal, $unit:literal, $help:literal) => {{
        let path = concat!(stringify!($group), ".", stringify!($key));
        field(
            $store,
            path,
            ($label, $unit, $help),
            |s| {
                s.$group
                    .$key
                    .map(|value| value.to_string())
                    .unwrap_or_default()
            },
            |text| optional(text, parse),
            |s, value| s.$group.$key = value,
        )
    }};
}

fn fiber(store: Store) -> Vec<AnyView> {
    vec![
        number!(
            store,
            fiber.attenuation_db_km,
            "Attenuation",
            "dB/km",
            "The power lost along the fibre, which each amplifier makes up for."
        ),
        number!(
            store,
            fiber.gamma_per_w_km,
            "Nonlinearity γ",
            "1/(W km)",
            "Interference grows with its square."
        ),
        number!(
            store,
            fiber.beta2_ps2_km,
            "Dispersion β₂",
            "ps²/km",
            "More dispersion means less interference. Only its size matters."
        ),
        number!(
            store,
            fiber.span_km,
            "Span length",
            "km",
            "The distance between amplifiers, at most."
        ),
        number!(
            store,
            fiber.n_sp,
            "Amplifier noise n_sp",
            "",
            "The spontaneous emission factor; 1.58 is a noise figure of 5 dB."
        ),
    ]
}

fn model(store: Store) -> Vec<AnyView> {
    vec![
        switch(
            store,
            "Self-channel interference",
            "The paper leaves it out, taking the receiver to undo it.",
            |s| s.model.sci,
            |s, is_on| s.model.sci = is_on,
        ),
        switch(
            store,
            "Manakov factor",
            "Averages γ over polarisation, as GNPy does. The paper does not.",
            |s| s.model.manakov,
            |s, is_on| s.model.manakov = is_on,
        ),
        number!(
            store,
            model.frequency_thz,
            "Optical frequency",
            "THz",
            "Sets the energy of a photon, and so the amplifier noise."
        ),
        optional!(
            store,
            model.transceiver_snr_db,
            "Transceiver SNR",
            "dB",
            "The SNR back to back. Leave it empty for noiseless transceivers."
        ),
    ]
}

fn line(store: Store) -> Vec<AnyView> {
    vec![
        roadms(store),
        optional!(
            store,
            model.add_drop_osnr_db,
            "Add and drop OSNR",
            "dB",
            "Of both ports together, in 0.1 nm. Leave it empty for noiseless ports."
        ),
        optional!(
            store,
            model.tx_osnr_db,
            "Transmitter OSNR",
            "dB",
            "In 0.1 nm, so its noise grows with the symbol rate. A mode may have its own."
        ),
        optional!(
            store,
            fiber.max_output_dbm,
            "Amplifier output limit",
            "dBm",
            "The most power of all channels together. Leave it empty for no limit."
        ),
        switch(
            store,
            "Signal droop",
            "Each node levels signal plus noise, so noise displaces signal.",
            |s| s.model.droop,
            |s, is_on| s.model.droop = is_on,
        ),
    ]
}

fn limits(store: Store) -> Vec<AnyView> {
    vec![
        number!(
            store,
            limits.guard_ghz,
            "Guard band",
            "GHz",
            "The least empty spectrum between two channels on a fibre."
        ),
        number!(
            store,
            limits.margin_db,
            "Required margin",
            "dB",
            "SNR that every channel needs above its format's threshold."
        ),
        number!(
            store,
            limits.max_psd_uw_ghz,
            "Highest PSD",
            "µW/GHz",
            "The most power per GHz and polarisation that a channel may have."
        ),
        number!(
            store,
            limits.band_ghz,
            "Amplifier band",
            "GHz",
            "A plan wider than this carries a warning, unless the band is hard."
        ),
        switch(
            store,
            "Hard band",
            "No channel may lie above the band. Traffic that does not fit is blocked.",
            |s| s.limits.enforce_band,
            |s, is_on| s.limits.enforce_band = is_on,
        ),
        field(
            store,
            "limits.max_carriers",
            (
                "Carriers per demand",
                "",
                "A demand may be split over up to this many.",
            ),
            |s| s.limits.max_carriers.to_string(),
            parse_whole,
            |s, count| s.limits.max_carriers = count,
        ),
        field(
            store,
            "limits.candidate_routes",
            (
                "Routes for first fit",
                "",
                "Of so many shortest routes, it takes the one that fits lowest.",
            ),
            |s| s.limits.candidate_routes.to_string(),
            parse_whole,
            |s, count| s.limits.candidate_routes = count,
        ),
        switch(
            store,
            "One PSD for all",
            "The planner chooses one PSD for every channel that is not lit.",
            |s| s.limits.common_psd,
            |s, is_on| s.limits.common_psd = is_on,
        ),
    ]
}

fn grids(store: Store) -> Vec<AnyView> {
    vec![
        number!(
            store,
            grid.slot_ghz,
            "Slot width",
            "GHz",
            "Flexible channels hold whole slots of this width; 0 is gridless."
        ),
        number!(
            store,
            grid.fixed_spacing_ghz,
            "Fixed grid spacing",
            "GHz",
            "The width of each slot of the fixed grid."
        ),
        number!(
            store,
            grid.start_thz,
            "Start of the band",
            "THz",
            "What 0 GHz stands for, in ITU numbers and files for GNPy."
        ),
    ]
}

fn weights(store: Store) -> Vec<AnyView> {
    vec![
        number!(
            store,
            weights.spectrum,
            "Spectrum weight",
            "per GHz",
            "θ₁, on the width of the plan."
        ),
        number!(
            store,
            weights.power,
            "Power weight",
            "per mW",
            "θ₂, on the power of all channels in one polarisation."
        ),
        number!(
            store,
            weights.worst_margin,
            "Worst margin weight",
            "",
            "θ₃, on the largest ratio of needed SNR to SNR."
        ),
        number!(
            store,
            weights.total_margin,
            "Total margin weight",
            "",
            "θ₄, on the sum of those ratios."
        ),
        number!(
            store,
            weights.transceiver_cost,
            "Equipment cost weight",
            "",
            "On the cost of all transceivers. Ideal formats have none."
        ),
    ]
}

fn scenario(store: Store) -> Vec<AnyView> {
    vec![
        field(
            store,
            "name",
            ("Name", "", "Goes with the link and the file."),
            |s| s.name.clone(),
            |text| Ok(text.trim().to_owned()),
            |s, name| s.name = name,
        ),
        ordering(store),
        field(
            store,
            "seed",
            (
                "Seed",
                "",
                "The same seed gives the same plan, on every computer.",
            ),
            |s| s.seed.to_string(),
            parse_whole,
            |s, seed| s.seed = seed,
        ),
    ]
}

#[component]
pub fn Settings() -> impl IntoView {
    let store = State::get().store;
    let group = |title: &'static str, fields: fn(Store) -> Vec<AnyView>| {
        view! { <fieldset><legend>{title}</legend><div class="grid">{fields(store)}</div></fieldset> }
    };
    let objective = group("Objective", weights);
    view! {
        {group("Fibre", fiber)}
        {group("Noise model", model)}
        {group("Line system", line)}
        {group("Limits", limits)}
        {group("Grids", grids)}
        {group("Scenario", scenario)}
        <ReservedRanges />
        <TransceiverSettings />
        <Advanced>{objective}</Advanced>
    }
}
