//! The menu of files to save.

use gridless::chart::fibers;
use gridless::export::{channels_csv, gnpy_spectrum};
use leptos::html::Details;
use leptos::prelude::*;

use crate::browser::describe;
use crate::browser::download::save_text;
use crate::state::{Solved, State, link_to};
use crate::widgets::Icon;

#[component]
pub fn Downloads() -> impl IntoView {
    let State {
        store,
        plans,
        location,
        ..
    } = State::get();
    let menu = NodeRef::<Details>::new();
    let close = move || _ = menu.get_untracked().map(|menu| menu.set_open(false));
    window_event_listener(leptos::ev::click, move |event| {
        let is_inside =
            |menu: web_sys::HtmlDetailsElement| menu.contains(Some(&event_target(&event)));
        if !menu.get_untracked().is_some_and(is_inside) {
            close();
        }
    });
    let save = move |file: &str, text: Result<String, String>| {
        close();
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
    view! {
        <details class="menu" node_ref=menu on:keydown=move |event| _ = (event.key() == "Escape").then(close)>
            <summary>{Icon::Download.view()} <span class="wordy">"Download"</span></summary>
            <div>
                <button on:click=move |_| save("scenario.json", Ok(store.scenario.get_untracked().to_json()))>
                    "Scenario (JSON)"
                </button>
                {files.map(of_plan)}
                <button on:click=move |_| save("link.txt", Ok(link_to(&location.address()) + "\n"))>
                    "Everything, as a link (text)"
                </button>
            </div>
        </details>
    }
}
