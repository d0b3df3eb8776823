//! The tables of nodes, links, demands and formats.

use gridless::Scenario;
use gridless::scenario::Spans;
use leptos::prelude::*;

use super::cells::{Item, ListTable, field};
use crate::model::number::{optional, parse, parse_whole, rounded};
use crate::model::{edit, line, service};
use crate::widgets::{Checkbox, Choice};

/// The first node and the last, as a start that the user then corrects.
fn add_between_ends(scenario: &mut Scenario, add: fn(&mut Scenario, &str, &str)) {
    if let [first, .., last] = &scenario.nodes[..] {
        let (from, to) = (first.name.clone(), last.name.clone());
        add(scenario, &from, &to);
    }
}

#[component]
pub fn Nodes() -> impl IntoView {
    let cells = |item: Item| {
        let name = item.read(|scenario, index| Some(scenario.nodes.get(index)?.name.clone()));
        let rename = item.commit(
            "name",
            |name: &String| Ok(name.trim().to_owned()),
            |scenario, index, name| {
                edit::rename_node(scenario, index, &name);
                Some(())
            },
        );
        vec![field(item.label("Name"), "", name, rename)]
    };
    view! {
        <section class="card" aria-label="Nodes">
            <h2>"Nodes"</h2>
            <ListTable
                list="nodes"
                columns=&["Name"]
                len=|scenario| scenario.nodes.len()
                cells
                add=edit::add_node
                remove=edit::remove_node
            />
        </section>
    }
}

#[component]
pub fn Links() -> impl IntoView {
    view! {
        <section class="card" aria-label="Links">
            <h2>"Links"</h2>
            <ListTable
                list="links"
                columns=&["From", "To", "Length (km)", "Spans", "Power offsets (dB)", "One way"]
                len=|scenario| scenario.links.len()
                cells=link_cells
                add=|scenario| add_between_ends(scenario, edit::add_link)
                remove=|scenario, link| edit::retain_links(scenario, |index, _| index != link)
                least_nodes=2
            />
        </section>
    }
}

fn link_cells(item: Item) -> Vec<AnyView> {
    let [from, to] = item.ends(
        |scenario, index| {
            scenario
                .links
                .get(index)
                .map(|link| [link.from.clone(), link.to.clone()])
        },
        |scenario, index| {
            scenario
                .links
                .get_mut(index)
                .map(|link| [&mut link.from, &mut link.to])
        },
    );
    let length = item.read(|scenario, index| {
        Some(rounded(scenario.links.get(index)?.total_km(&scenario.fiber), 3).to_string())
    });
    let set_length = item.commit(
        "length_km",
        |text: &String| parse(text),
        |scenario, index, length_km| {
            scenario
                .links
                .get_mut(index)
                .map(|link| edit::set_length(link, length_km))
        },
    );
    let spans = item.read(|scenario, index| {
        Some(
            scenario
                .links
                .get(index)?
                .span_count(&scenario.fiber)
                .to_string(),
        )
    });
    let set_spans = item.commit(
        "spans",
        |text: &String| parse_whole(text),
        |scenario, index, count| {
            scenario
                .links
                .get_mut(index)
                .map(|link| link.spans = Some(Spans::Count(count)))
        },
    );
    // A count typed over a list of spans would throw their own losses and amplifiers away.
    let is_listed = item.read(|scenario, index| {
        Some(matches!(
            scenario.links.get(index)?.spans,
            Some(Spans::List(_))
        ))
    });
    let listed = move || {
        view! {
            <span class="listed" title="Each span has its own values">{spans} ", listed"</span>
        }
    };
    let spans = view! {
        <Show when=move || !is_listed.get() fallback=listed>{field(item.label("Spans"), "", spans, set_spans)}</Show>
    };
    let one_way = item.read(|scenario, index| Some(scenario.links.get(index)?.one_way));
    let set_one_way = item.commit(
        "one_way",
        |is_set: &bool| Ok(*is_set),
        |scenario, index, one_way| {
            scenario.links.get_mut(index)?.one_way = one_way;
            edit::free_broken_routes(scenario);
            Some(())
        },
    );
    let one_way = view! { <Checkbox label=item.label("One-way traffic") bare=true value=one_way commit=set_one_way /> };
    vec![
        from,
        to,
        field(item.label("Length"), "", length, set_length),
        spans.into_any(),
        span_powers(item),
        one_way.into_any(),
    ]
}

fn span_powers(item: Item) -> AnyView {
    let value = item.read(|scenario, index| Some(line::span_powers(scenario.links.get(index)?)));
    let count =
        item.read(|scenario, index| Some(scenario.links.get(index)?.span_count(&scenario.fiber)));
    let commit = Callback::new(move |text: String| {
        let offsets_db = line::parse_span_powers(&text, count.get_untracked())?;
        item.store
            .edit(Some(&format!("links[{}].spans", item.index)), |scenario| {
                if let Some(link) = scenario.links.get_mut(item.index) {
                    line::set_span_powers(link, &scenario.fiber, &offsets_db);
                }
            })
    });
    field(item.label("Power offsets"), "0", value, commit)
}

#[component]
pub fn Demands() -> impl IntoView {
    let add = |scenario: &mut Scenario| match scenario
        .demands
        .last()
        .map(|last| (last.from.clone(), last.to.clone()))
    {
        Some((from, to)) => edit::add_demand(scenario, &from, &to),
        None => add_between_ends(scenario, edit::add_demand),
    };
    view! {
        <section class="card" aria-label="Demands">
            <div class="card-bar">
                <h2>"Demands"</h2>
                <span class="hint">
                    "Each goes in one direction. Write a route as A\u{a0}>\u{a0}B\u{a0}>\u{a0}C."
                </span>
            </div>
            <ListTable
                list="demands"
                columns=&["From", "To", "Rate (Gb/s)", "Format", "Route", "Slot on the fixed grid", "Protection", "Lit at (GHz µW/GHz)"]
                len=|scenario| scenario.demands.len()
                cells=demand_cells
                add
                remove=|scenario, index| _ = scenario.demands.drain(index..scenario.demands.len().min(index + 1))
                least_nodes=2
            />
        </section>
    }
}

fn demand_cells(item: Item) -> Vec<AnyView> {
    let [from, to] = item.ends(
        |scenario, index| {
            scenario
                .demands
                .get(index)
                .map(|demand| [demand.from.clone(), demand.to.clone()])
        },
        |scenario, index| {
            scenario
                .demands
                .get_mut(index)
                .map(|demand| [&mut demand.from, &mut demand.to])
        },
    );
    let rate = item.read(|scenario, index| Some(scenario.demands.get(index)?.gbps.to_string()));
    let set_rate = item.commit(
        "gbps",
        |text: &String| parse(text),
        |scenario, index, gbps| {
            scenario
                .demands
                .get_mut(index)
                .map(|demand| demand.gbps = gbps)
        },
    );
    let formats = item.read(|scenario, _| {
        let pins = scenario
            .format_names()
            .into_iter()
            .map(|name| (name.to_owned(), name.to_owned()));
        Some(
            std::iter::once((String::new(), "any".to_owned()))
                .chain(pins)
                .collect(),
        )
    });
    let format = item.read(|scenario, index| scenario.demands.get(index)?.format.clone());
    let set_format = item.commit(
        "format",
        |name: &String| optional(name, |name| Ok(name.to_owned())),
        |scenario, index, name| {
            scenario.demands.get_mut(index)?.format = name;
            service::unlight_incomplete(scenario);
            Some(())
        },
    );
    let route = item.read(|scenario, index| {
        let demand = scenario.demands.get(index)?;
        let route = demand
            .route
            .clone()
            .or_else(|| edit::walk(&scenario.links, &demand.from, demand.links.as_ref()?));
        Some(route?.join(" > "))
    });
    let names = |text: &String| {
        optional(text, |text| {
            Ok(text
                .split(['>', '→'])
                .map(|name| name.trim().to_owned())
                .collect())
        })
    };
    let set_route = item.commit("route", names, |scenario, index, route| {
        let demand = scenario.demands.get_mut(index)?;
        (demand.route, demand.links) = (route, None);
        service::unlight_incomplete(scenario);
        Some(())
    });
    let slot = item.read(|scenario, index| Some(scenario.demands.get(index)?.slot?.to_string()));
    let set_slot = item.commit(
        "slot",
        |text: &String| optional(text, parse_whole),
        |scenario, index, slot| {
            scenario
                .demands
                .get_mut(index)
                .map(|demand| demand.slot = slot)
        },
    );
    vec![
        from,
        to,
        field(item.label("Rate"), "", rate, set_rate),
        view! { <Choice label=item.label("Format") bare=true options=formats value=format commit=set_format /> }
            .into_any(),
        field(item.label("Route"), "any", route, set_route),
        field(item.label("Slot"), "any", slot, set_slot), super::service::protection(item), super::service::lit(item),
    ]
}

#[component]
pub fn Formats() -> impl IntoView {
    let cells = |item: Item| {
        let name = item.read(|scenario, index| Some(scenario.formats.get(index)?.name.clone()));
        let rename = item.commit(
            "name",
            |name: &String| Ok(name.trim().to_owned()),
            |scenario, index, name| {
                edit::rename_format(scenario, index, Some(&name));
                Some(())
            },
        );
        let efficiency =
            item.read(|scenario, index| Some(scenario.formats.get(index)?.efficiency.to_string()));
        let set_efficiency = item.commit(
            "efficiency",
            |text: &String| parse(text),
            |scenario, index, efficiency| {
                scenario
                    .formats
                    .get_mut(index)
                    .map(|format| format.efficiency = efficiency)
            },
        );
        let threshold = item
            .read(|scenario, index| Some(scenario.formats.get(index)?.snr_threshold.to_string()));
        let set_threshold = item.commit(
            "snr_threshold",
            |text: &String| parse(text),
            |scenario, index, threshold| {
                scenario
                    .formats
                    .get_mut(index)
                    .map(|format| format.snr_threshold = threshold)
            },
        );
        let threshold_db = item.read(|scenario, index| {
            Some(format!(
                "{:.2}",
                scenario.formats.get(index)?.threshold_db()
            ))
        });
        vec![
            field(item.label("Name"), "", name, rename),
            field(item.label("Efficiency"), "", efficiency, set_efficiency),
            field(item.label("SNR threshold"), "", threshold, set_threshold),
            threshold_db.into_any(),
        ]
    };
    view! {
        <ListTable
            list="formats"
            columns=&["Name", "Efficiency (bit/s/Hz)", "Least SNR (ratio)", "In dB"]
            len=|scenario| scenario.formats.len()
            cells
            add=edit::add_format
            remove=|scenario, index| edit::rename_format(scenario, index, None)
        />
    }
}
