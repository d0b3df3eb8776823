//! A plan's channels and fibres as tables.

use gridless::chart::fibers::{self, FiberId};
use gridless::chart::{css_color, format_color};
use gridless::plan::Channel;
use leptos::prelude::*;

use crate::model::number::fixed;
use crate::state::{Solved, State};
use crate::widgets::{DataTable, Row, Table};

/// A heading, and the cell for a channel that has one.
type Column = (&'static str, fn(&Channel) -> Option<String>);

const COLUMNS: [Column; 13] = [
    ("Channel", |channel| Some(channel.demand.to_string())),
    ("Route", |channel| Some(channel.route.join(" → "))),
    ("Format", |channel| Some(channel.format.clone())),
    ("Carrier (GHz)", |channel| {
        Some(fixed(channel.center_ghz, 2))
    }),
    ("Width (GHz)", |channel| {
        Some(fixed(channel.bandwidth_ghz, 2))
    }),
    ("PSD (µW/GHz)", |channel| {
        Some(fixed(channel.psd_uw_ghz, 2))
    }),
    ("Power (dBm)", |channel| Some(fixed(channel.power_dbm, 2))),
    ("SNR (dB)", |channel| Some(fixed(channel.snr_db, 2))),
    ("Margin (dB)", |channel| Some(fixed(channel.margin_db, 2))),
    ("First slot", |channel| {
        channel.slot.map(|slot| slot.to_string())
    }),
    ("Slots", |channel| {
        channel.slot_count.map(|count| count.to_string())
    }),
    ("ITU n", |channel| channel.itu_n.map(|n| fixed(n as f64, 0))),
    ("ITU m", |channel| channel.itu_m.map(|m| m.to_string())),
];
const FORMAT_COLUMN: usize = 2;
/// The columns that every plan fills.
const PLAIN_COLUMNS: usize = 9;

fn row(solved: &Solved, channel: &Channel, columns: &[Column]) -> Row {
    Row {
        cells: columns
            .iter()
            .map(|(_, cell)| cell(channel).unwrap_or_default())
            .collect(),
        swatch: Some((
            FORMAT_COLUMN,
            css_color(format_color(&solved.scenario, &channel.format)),
        )),
        fails: fibers::lacks_snr(channel)
            || solved
                .faults
                .iter()
                .any(|fault| fault.demands.contains(&channel.demand)),
    }
}

fn channel_table(solved: Solved) -> Table {
    let channels = &solved.plan.channels;
    let columns: Vec<Column> = COLUMNS
        .into_iter()
        .filter(|(_, cell)| channels.first().is_none_or(|first| cell(first).is_some()))
        .collect();
    let headings: Vec<&str> = columns.iter().map(|column| column.0).collect();
    Table::new(&headings, (0..channels.len()).collect(), move |&index| {
        row(&solved, &solved.plan.channels[index], &columns)
    })
}

/// The channels on `fiber` under each named plan.
pub fn spectrum_table(plans: impl Iterator<Item = (String, Solved)>, fiber: FiberId) -> Table {
    let columns = &COLUMNS[..PLAIN_COLUMNS];
    let mut rows = Vec::new();
    for (name, solved) in plans {
        for channel in fibers::channels_on(&solved.scenario, &solved.plan, fiber) {
            let mut row = row(&solved, channel, columns);
            row.cells.push(name.clone());
            rows.push(row);
        }
    }
    Table::new(
        &columns
            .iter()
            .map(|column| column.0)
            .chain(["Plan"])
            .collect::<Vec<_>>(),
        rows,
        Row::clone,
    )
}

pub fn fiber_table(solved: &Solved) -> Table {
    let Solved { scenario, plan, .. } = solved.clone();
    let used = fibers::loads_ghz(&scenario, &plan)
        .into_iter()
        .enumerate()
        .filter(|(_, load_ghz)| *load_ghz > 0.0);
    Table::new(
        &["Fibre", "Channels", "Filled (GHz)", "Top edge (GHz)"],
        used.collect(),
        move |&(fiber, load_ghz)| {
            let channels = fibers::channels_on(&scenario, &plan, fiber);
            let top_ghz = channels
                .iter()
                .map(|channel| channel.high_ghz())
                .fold(0.0, f64::max);
            vec![
                fibers::label(&scenario, fiber),
                channels.len().to_string(),
                fixed(load_ghz, 1),
                fixed(top_ghz, 1),
            ]
            .into()
        },
    )
}

#[component]
pub fn ChannelTable() -> impl IntoView {
    let plans = State::get().plans;
    let selected = Signal::derive(move || {
        let demand = plans.selected.get()?;
        plans
            .inspected
            .get()?
            .plan
            .channels
            .iter()
            .position(|channel| channel.demand == demand)
    });
    let pick = move |row: usize| {
        plans.inspected.get_untracked().and_then(|solved| {
            solved
                .plan
                .channels
                .get(row)
                .map(|channel| plans.select(channel.demand))
        });
    };
    view! {
        <section
            class="card detail"
            class:stale=move || plans.inspected_now().is_none()
            aria-label="Channels"
            data-testid="channels"
        >
            <h2>"Channels"</h2>
            <DataTable
                noun="channels"
                table=Signal::derive(move || plans.inspected.get().map(channel_table))
                selected
                pick=Some(Callback::new(pick))
            />
        </section>
    }
}
