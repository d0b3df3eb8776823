//! The menu that opens, saves and shares.

use gridless::chart::fibers;
use gridless::export::{channels_csv, gnpy_spectrum};
use leptos::html::Input;
use leptos::prelude::*;

use crate::browser::describe;
use crate::browser::download::save_text;
use crate::state::{Solved, State, link_to};
use crate::widgets::{Icon, Menu};

#[component]
pub fn FileMenu(is_sharing: RwSignal<bool>) -> impl IntoView {
    let State {
        store,
        plans,
        location,
        import,
        ..
    } = State::get();
    let picker = NodeRef::<Input>::new();
    let on_chosen = move |event: web_sys::Event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        import.open_files(input.files());
        // Without this, choosing the same file again would not count as a change.
        input.set_value("");
    };
    let save = move |file: &str, text: Result<String, String>| {
        store.report(text.and_then(|text| save_text(file, &text).map_err(describe)));
    };
    type Write = fn(&Solved, usize) -> Result<String, String>;
    let of_plan = move |(text, file, write): (&'static str, &'static str, Write)| {
        let on_click = move |_| {
            _ = untrack(|| {
                plans
                    .inspected_now()
                    .map(|solved| save(file, write(&solved, plans.fiber.get())))
            })
        };
        view! { <button disabled=move || plans.inspected_now().is_none() on:click=on_click>{text}</button> }
    };
    let files: [(_, _, Write); 3] = [
        ("Plan (JSON)", "plan.json", |solved, _| {
            Ok(solved.plan.to_json())
        }),
        ("Channels (CSV)", "channels.csv", |solved, _| {
            Ok(channels_csv(&solved.plan))
        }),
        (
            "This fibre for GNPy (JSON)",
            "gnpy-spectrum.json",
            |Solved { scenario, plan, .. }, fiber| {
                let (from, to) = fibers::ends(scenario, fiber).unwrap_or_default();
                gnpy_spectrum(scenario, plan, from, to, Some(fiber / 2))
                    .map_err(|error| error.to_string())
            },
        ),
    ];
    let face = view! { {Icon::Open.view()} <span class="roomy">"Open or download"</span> };
    let kinds = "A scenario, a plan, or a GNPy, SNDlib, GML, GraphML, CSV or Excel file";
    view! {
        <Menu face=face.into_any()>
            <button title=kinds on:click=move |_| _ = picker.get_untracked().map(|picker| picker.click())>"Open"</button>
            <p class="hint">"Download"</p>
            <button on:click=move |_| save("scenario.json", Ok(store.scenario.get_untracked().to_json()))>
                "Scenario (JSON)"
            </button>
            {files.map(of_plan)}
            <button on:click=move |_| save("link.txt", Ok(link_to(&location.address()) + "\n"))>
                "Everything, as a link (text)"
            </button>
            <p class="hint">"Share"</p>
            <button on:click=move |_| is_sharing.set(true)>"QR code and embedding"</button>
        </Menu>
        <input type="file" multiple hidden aria-label="Files to open" data-testid="file" node_ref=picker on:change=on_chosen />
    }
}
