//! A plan's channels and fibres as tables.

use gridless::Scenario;
use gridless::chart::fibers::{self, FiberId};
use gridless::chart::{css_color, format_color};
use gridless::export::columns::{COLUMNS, Cell, Column};
use gridless::plan::Channel;
use leptos::prelude::*;

use crate::browser::{after_ms, reveal};
use crate::model::number::fixed;
use crate::state::{Solved, State};
use crate::widgets::{DataTable, Row, Table, explained};

/// The columns that any of `channels` fills, or that every channel does.
fn columns_of(channels: &[Channel]) -> Vec<Column> {
    let blank = [Channel::default()];
    let is_filled = |column: &Column| {
        column.headings.is_some() && (column.applies_to(channels) || column.applies_to(&blank))
    };
    COLUMNS.iter().copied().filter(is_filled).collect()
}

fn headings(columns: &[Column]) -> Vec<&'static str> {
    columns
        .iter()
        .filter_map(|column| Some(column.headings?.page))
        .collect()
}

fn text(cell: Cell) -> String {
    match cell {
        Cell::Text(text) => text.to_owned(),
        Cell::Route(nodes) => nodes.join(" → "),
        Cell::Whole(value) => fixed(value as f64, 0),
        Cell::Real(value) => fixed(value, 2),
        Cell::Fine(value) => fixed(value, 5),
    }
}

fn row(solved: &Solved, channel: &Channel, columns: &[Column]) -> Row {
    let format_column = columns.iter().position(|column| column.key == "format");
    let color = css_color(format_color(&solved.scenario, &channel.format));
    Row {
        cells: columns
            .iter()
            .map(|column| (column.cell)(channel).map(text).unwrap_or_default())
            .collect(),
        swatch: format_column.zip(Some(color)),
        fails: channel.fails() || solved.faulty_demands().contains(&channel.demand),
    }
}

fn channel_table(solved: Solved) -> Table {
    let channels = &solved.plan.channels;
    let columns = columns_of(channels);
    Table::new(
        &headings(&columns),
        (0..channels.len()).collect(),
        move |&index| row(&solved, &solved.plan.channels[index], &columns),
    )
}

/// The channels on a fibre of `scenario` under each named plan.
pub fn spectrum_table(
    plans: impl Iterator<Item = (String, Solved)>,
    scenario: &Scenario,
    fiber: FiberId,
) -> Table {
    // Only the columns that every plan fills.
    let columns = &columns_of(&[]);
    let mut rows = Vec::new();
    for (name, solved) in plans {
        let Some(fiber) = fibers::counterpart(scenario, fiber, &solved.scenario) else {
            continue;
        };
        for channel in fibers::channels_on(&solved.scenario, &solved.plan, fiber) {
            let mut row = row(&solved, channel, columns);
            row.cells.push(name.clone());
            rows.push(row);
        }
    }
    let mut headings = headings(columns);
    headings.push("Plan");
    Table::new(&headings, rows, Row::clone)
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
    let key = "A heading sorts the table. The PSD is per polarisation, and the power in dBm over both. \
               The margin is the SNR above what the format needs.";
    // The explanation comes from a worker, and only then has a place on the page.
    let awaits_explanation = StoredValue::new(false);
    Effect::new(move || {
        if plans.explained.read().is_some()
            && std::mem::take(&mut *awaits_explanation.write_value())
        {
            after_ms(0.0, || reveal(".explanation"));
        }
    });
    let pick = Callback::new(move |index| {
        awaits_explanation.set_value(true);
        plans.select(index);
    });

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
                selected=plans.selected
                pick=Some(pick)
                is_sortable=true
            />
            <p class="hint">{explained(key)}</p>
        </section>
    }
}
