//! Why the selected channel has the SNR that it has.

use gridless::chart::{Sheet, power_curve};
use leptos::html::Section;
use leptos::prelude::*;

use crate::model::number::fixed;
use crate::model::words::{channel_name, ghz};
use crate::state::{Explained, State};
use crate::widgets::{Chart, Icon, IconButton, Table};

const MOST_INTERFERERS: usize = 3;

#[component]
pub fn ChannelCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let card = NodeRef::<Section>::new();
    let hint = "Select a channel, in a chart or in the table, to see where its noise comes from.";
    let prompt = move || view! { <p class="hint prompt detail">{hint}</p> };
    let part = move |part: fn(Explained) -> AnyView| move || plans.explained.get().map(part);
    let is_stale = move || plans.inspected_now().is_none();
    let show_card = move |_| {
        _ = card
            .get_untracked()
            .map(|card| card.scroll_into_view_with_bool(false))
    };
    let clear = move || store.view.update(|view| view.channel = None);
    view! {
        <Show when=move || plans.explained.read().is_some() fallback=prompt>
            <div class="selection" data-testid="explanation">
                // This bar stays in view, since the selection may have been made far from the card.
                <div class="card-bar">
                    <h2>
                        <button class="link" title="Show the explanation" on:click=show_card>
                            {part(|explained| channel_name(&explained.channel).into_any())}
                        </button>
                    </h2>
                    <IconButton icon=Icon::Previous label="Next channel down" action=move || plans.select_next(-1) />
                    <IconButton icon=Icon::Next label="Next channel up" action=move || plans.select_next(1) />
                    <IconButton icon=Icon::Close label="Clear the selection" action=clear />
                </div>
                <section class="card explanation" class:stale=is_stale aria-label="Selected channel" node_ref=card>
                    <dl class="facts">{part(facts)}</dl>
                    <div>{part(noise)}{part(interferers)}</div>
                    <PowerCurve />
                </section>
            </div>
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
            format!("{}, {} wide", channel.format, ghz(channel.bandwidth_ghz)),
        ),
        (
            "Launch power",
            format!("{} dBm", fixed(channel.power_dbm, 2)),
        ),
        ("SNR", db(explanation.snr_db)),
        ("SNR needed", db(explanation.needed_snr_db)),
        ("Margin", db(channel.margin_db)),
        ("OSNR in 0.1 nm", db(explanation.osnr_db)),
        ("SNR by the exact dilogarithm", db(explanation.exact_snr_db)),
    ];
    lines
        .map(|(term, value)| view! { <div><dt>{term}</dt><dd>{value}</dd></div> })
        .into_any()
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
    let shares = [
        Some(("Amplifiers (ASE)", explanation.ase_share)),
        Some((
            if model.sci {
                "Itself (SCI)"
            } else {
                "Itself (SCI, switched off)"
            },
            explanation.sci_share,
        )),
        Some(("Other channels (XCI)", explanation.xci_share)),
        model
            .transceiver_snr_db
            .map(|_| ("Transceivers", explanation.transceiver_share)),
    ];
    let bar = |(name, share): (&'static str, f64)| {
        share_bar(view! { <span>{name}</span> }.into_any(), share)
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
        let demand = interferer.demand;
        let name = solved
            .plan
            .channels
            .iter()
            .find(|channel| channel.demand == demand)
            .map(channel_name);
        share_bar(
            view! { <button class="link" on:click=move |_| plans.select(demand)>{name}</button> }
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
