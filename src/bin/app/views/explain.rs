//! Why the selected channel has the SNR that it has.

use gridless::chart::{Sheet, power_curve, route_profile};

use leptos::prelude::*;

use super::working::Working;
use crate::browser::reveal;
use crate::model::number::fixed;
use crate::model::words::{self, channel_name, ghz};
use crate::state::{Explained, State};
use crate::widgets::{
    Advanced, Chart, Disclosure, Fitted, Icon, IconButton, Table, explained, prose,
};

const MOST_INTERFERERS: usize = 3;

/// The gist of the selected channel, beside the chart in which it was selected.
#[component]
pub fn ChannelGist() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let name = move || {
        plans
            .explained
            .get()
            .map(|explained| channel_name(&explained.channel))
    };
    let gist = move || {
        plans
            .explained
            .get()
            .map(|explained| prose(&words::gist(&explained.channel, &explained.explanation)))
    };
    let clear = move || store.view.update(|view| view.channel = None);
    view! {
        <Show when=move || plans.selected_channel().is_some()>
            <section class="card gist" aria-label="Selected channel in short" data-testid="gist">
                <div class="card-bar">
                    <h2>{name}</h2>
                    <button class="link detail" on:click=move |_| reveal(".explanation")>"More"</button>
                    <IconButton icon=Icon::Close label="Deselect" action=clear />
                </div>
                <Fitted class="gist-text"><p>{gist}</p></Fitted>
            </section>
        </Show>
    }
}

#[component]
pub fn ChannelCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let hint = "Select a channel, in a chart or in the table, to see where its noise comes from.";
    let prompt = move || view! { <p class="hint prompt detail">{hint}</p> };
    let part = move |part: fn(Explained) -> AnyView| move || plans.explained.get().map(part);
    let is_stale = move || plans.inspected_now().is_none();
    let clear = move || store.view.update(|view| view.channel = None);
    view! {
        <Show when=move || plans.explained.read().is_some() fallback=prompt>
            <section class="card explanation detail" class:stale=is_stale aria-label="Selected channel" data-testid="explanation">
                <div class="card-bar">
                    <h2>{part(|explained| channel_name(&explained.channel).into_any())}</h2>
                    <IconButton icon=Icon::Previous label="Next channel down" action=move || plans.select_next(-1) />
                    <IconButton icon=Icon::Next label="Next channel up" action=move || plans.select_next(1) />
                    <IconButton icon=Icon::Close label="Clear the selection" action=clear />
                </div>
                <div><dl class="facts">{part(facts)}</dl><Advanced><dl class="facts">{part(exact_snr)}</dl></Advanced></div>
                <div>{part(noise)}{part(interferers)}</div>
                <PowerCurve />
                <RouteProfile />
                <Disclosure title="Show the working" hint="Each formula, with this channel's numbers"><Working /></Disclosure>
            </section>
        </Show>
    }
}

fn facts(
    Explained {
        channel,
        explanation,
        ..
    }: Explained,
) -> AnyView {
    let db = |value| format!("{} dB", fixed(value, 2));
    let lines = [
        (
            "Route",
            format!(
                "{}, {:.0} km",
                channel.route.join(" → "),
                explanation.length_km
            ),
        ),
        (
            "Format",
            format!("{}, {} wide", channel.format, ghz(channel.occupied_ghz)),
        ),
        (
            "Launch power",
            format!("{} dBm", fixed(channel.power_dbm, 2)),
        ),
        ("SNR", db(explanation.snr_db)),
        ("SNR needed", db(explanation.needed_snr_db)),
        ("Margin", db(channel.margin_db)),
        ("OSNR in 0.1 nm", db(explanation.osnr_db)),
    ];
    lines
        .map(|(term, value)| view! { <div><dt>{explained(term)}</dt><dd>{value}</dd></div> })
        .into_any()
}

fn exact_snr(Explained { explanation, .. }: Explained) -> AnyView {
    let snr = format!("{} dB", fixed(explanation.exact_snr_db, 2));
    view! { <div><dt>"SNR by the exact dilogarithm"</dt><dd>{snr}</dd></div> }.into_any()
}

fn share_bar(label: AnyView, share: f64) -> impl IntoView {
    let percent = format!("{:.0}%", 100.0 * share);
    let width = percent.clone();
    view! { <li>{label}<span>{percent}</span><span class="bar"><span style:width=width></span></span></li> }
}

pub fn noise(
    Explained {
        solved,
        explanation,
        ..
    }: Explained,
) -> AnyView {
    let model = &solved.scenario.model;
    let if_any = |name, share: f64| (share > 1e-9).then_some((name, share));
    let shares = [
        Some((
            "Amplifiers (ASE)",
            explanation.ase_share - explanation.booster_share,
        )),
        if_any("ROADMs' boosters (ASE)", explanation.booster_share),
        if_any("ROADMs' add and drop ports", explanation.add_drop_share),
        Some((
            if model.sci {
                "Itself (SCI)"
            } else {
                "Itself (SCI, switched off)"
            },
            explanation.sci_share,
        )),
        Some(("Other channels (XCI)", explanation.xci_share)),
        if_any(
            "Transceivers",
            explanation.transceiver_share - explanation.add_drop_share,
        ),
    ];
    let bar = |(name, share): (&'static str, f64)| {
        share_bar(view! { <span>{explained(name)}</span> }.into_any(), share)
    };
    view! {
        <h3>"Where its noise comes from"</h3>
        <ul class="shares">{shares.into_iter().flatten().map(bar).collect::<Vec<_>>()}</ul>
    }
    .into_any()
}

fn interferers(
    Explained {
        solved,
        explanation,
        ..
    }: Explained,
) -> AnyView {
    let plans = State::get().plans;
    let bar = |interferer: &gridless::plan::Interferer| {
        let index = interferer.channel;
        let channels = &solved.plan.channels;
        let name = channels.get(index).map(|channel| {
            let carriers = channels
                .iter()
                .filter(|other| other.demand == channel.demand);
            match carriers.count() {
                1 => channel_name(channel),
                _ => format!("{}, at {}", channel_name(channel), ghz(channel.center_ghz)),
            }
        });
        share_bar(
            view! { <button class="link" on:click=move |_| plans.select(index)>{name}</button> }
                .into_any(),
            interferer.share,
        )
    };
    let bars: Vec<_> = explanation
        .interferers
        .iter()
        .take(MOST_INTERFERERS)
        .map(bar)
        .collect();
    let heading = if bars.is_empty() {
        "It has its fibres to itself"
    } else {
        "Its worst interferers"
    };
    view! {
        <h3>{heading}</h3>
        <ul class="shares">{bars}</ul>
    }
    .into_any()
}

#[component]
pub fn PowerCurve() -> impl IntoView {
    let explained = State::get().plans.explained;
    let draw = move |sheet: Sheet| {
        explained
            .read()
            .as_ref()
            .map(|one| power_curve(&one.channel, &one.explanation, &sheet))
    };
    let table = Signal::derive(move || {
        let columns = [
            "Launch power (dBm)",
            "SNR if all change (dB)",
            "SNR if it alone changes (dB)",
        ];
        Some(Table::new(
            &columns,
            explained.get()?.explanation.curve,
            |point| {
                [point.power_dbm, point.snr_together_db, point.snr_alone_db]
                    .map(|value| fixed(value, 2))
                    .to_vec()
                    .into()
            },
        ))
    });
    view! {
        <Chart name="power-curve" label="The channel's SNR against its launch power" draw=Callback::new(draw) table>
            <h3>"SNR against power"</h3>
        </Chart>
    }
}

#[component]
fn RouteProfile() -> impl IntoView {
    let explained = State::get().plans.explained;
    let draw = move |sheet: Sheet| {
        explained
            .read()
            .as_ref()
            .map(|one| route_profile(&one.explanation, &sheet))
    };
    let table = Signal::derive(move || {
        let columns = ["Distance (km)", "Power (dBm)", "SNR (dB)"];
        Some(Table::new(
            &columns,
            explained.get()?.explanation.profile,
            |point| {
                [point.distance_km, point.power_dbm, point.snr_db]
                    .map(|value| fixed(value, 2))
                    .to_vec()
                    .into()
            },
        ))
    });
    view! {
        <div class="along">
            <Chart name="route-profile" label="The channel's power and SNR along its route" draw=Callback::new(draw) table>
                <h3>"Along its route"</h3>
            </Chart>
        </div>
    }
}
