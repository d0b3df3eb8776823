//! The controls for reserved ranges, and for a demand's protection and lit channel.

use gridless::Scenario;
use gridless::scenario::{Protection, ReservedRange};
use leptos::prelude::*;

use super::cells::{Item, ListTable, field};
use crate::model::number::{optional, parse, parse_whole};
use crate::model::service;
use crate::state::State;
use crate::widgets::Choice;

const PROTECTIONS: [(Option<Protection>, &str); 3] = [
    (None, "none"),
    (Some(Protection::Link), "link"),
    (Some(Protection::Node), "node"),
];
const NEW_RANGE_GHZ: f64 = 50.0;

pub(super) fn protection(item: Item) -> AnyView {
    let options = PROTECTIONS
        .map(|(_, text)| (text.to_owned(), text.to_owned()))
        .to_vec();
    let value = item.read(|scenario, index| {
        let own = scenario.demands.get(index)?.protection;
        Some(
            PROTECTIONS
                .iter()
                .find(|entry| entry.0 == own)?
                .1
                .to_owned(),
        )
    });
    let named = |text: &String| -> Result<_, String> {
        Ok(PROTECTIONS
            .iter()
            .find(|entry| entry.1 == text)
            .and_then(|entry| entry.0))
    };
    let set = item.commit("protection", named, |scenario, index, protection| {
        scenario.demands.get_mut(index)?.protection = protection;
        service::unlight_incomplete(scenario);
        Some(())
    });
    let backups = State::get().backups;
    let commit = Callback::new(move |text: String| {
        let demand = item
            .store
            .scenario
            .get_untracked()
            .demands
            .get(item.index)
            .cloned();
        let needs_backup = demand.is_some_and(|demand| demand.is_lit() && demand.backup.is_none());
        match named(&text)?.filter(|_| needs_backup) {
            Some(protection) => backups.protect(item.index, protection),
            None => return set.run(text),
        }
        Ok(())
    });
    view! { <Choice label=item.label("Protection") bare=true options value commit /> }.into_any()
}

pub(super) fn lit(item: Item) -> AnyView {
    let value = item.read(|scenario, index| service::lit_text(scenario.demands.get(index)?));
    let commit = item.commit(
        "center_ghz",
        |text: &String| optional(text, service::parse_lit),
        |scenario, index, pins| {
            let demand = scenario.demands.get_mut(index)?;
            match pins {
                Some((center_ghz, psd_uw_ghz)) => {
                    (demand.center_ghz, demand.psd_uw_ghz) = (Some(center_ghz), Some(psd_uw_ghz))
                }
                None => service::unlight(demand),
            }
            Some(())
        },
    );
    field(item.label("Lit carrier and PSD"), "not lit", value, commit)
}

fn add_range(scenario: &mut Scenario) {
    let low_ghz = scenario
        .limits
        .reserved
        .last()
        .map_or(0.0, |last| last.high_ghz)
        + NEW_RANGE_GHZ;
    // A full list stays as it is.
    _ = scenario
        .limits
        .reserved
        .push(ReservedRange::new(low_ghz, low_ghz + NEW_RANGE_GHZ));
}

fn remove_range(scenario: &mut Scenario, removed: usize) {
    let mut indices = 0..;
    scenario
        .limits
        .reserved
        .retain_mut(|_| indices.next() != Some(removed));
}

fn range_cells(item: Item) -> Vec<AnyView> {
    let low =
        item.read(|scenario, index| Some(scenario.limits.reserved.get(index)?.low_ghz.to_string()));
    let set_low = item.commit(
        "low_ghz",
        |text: &String| parse(text),
        |scenario, index, low_ghz| {
            let range = scenario.limits.reserved.get_mut(index)?;
            // A range that is moved past its own top keeps its width.
            if low_ghz >= range.high_ghz {
                range.high_ghz += low_ghz - range.low_ghz;
            }
            range.low_ghz = low_ghz;
            Some(())
        },
    );
    let high = item
        .read(|scenario, index| Some(scenario.limits.reserved.get(index)?.high_ghz.to_string()));
    let set_high = item.commit(
        "high_ghz",
        |text: &String| parse(text),
        |scenario, index, high_ghz| {
            scenario
                .limits
                .reserved
                .get_mut(index)
                .map(|range| range.high_ghz = high_ghz)
        },
    );
    let link =
        item.read(|scenario, index| Some(scenario.limits.reserved.get(index)?.link?.to_string()));
    let set_link = item.commit(
        "link",
        |text: &String| optional(text, parse_whole),
        |scenario, index, link| {
            scenario
                .limits
                .reserved
                .get_mut(index)
                .map(|range| range.link = link)
        },
    );
    vec![
        field(item.label("Bottom"), "", low, set_low),
        field(item.label("Top"), "", high, set_high),
        field(item.label("Link"), "all", link, set_link),
    ]
}

#[component]
pub(super) fn ReservedRanges() -> impl IntoView {
    view! {
        <fieldset>
            <legend>"Reserved ranges"</legend>
            <p class="hint">"No channel may touch them. Each holds on one link, by its number, or on all."</p>
            <ListTable
                list="limits.reserved"
                noun="range"
                columns=&["From (GHz)", "To (GHz)", "Link"]
                len=|scenario| scenario.limits.reserved.len()
                cells=range_cells
                add=add_range
                remove=remove_range
            />
        </fieldset>
    }
}
