//! The bar above every tab.

use gridless::chart::fibers;
use gridless::export::{channels_csv, gnpy_spectrum};
use gridless::scenario::Preset;
use leptos::html::{Details, Input};
use leptos::prelude::*;

use crate::browser::download::save_text;
use crate::browser::{after_ms, copy, describe, theme};
use crate::model::presets::namesake;
use crate::model::view::Tab;
use crate::state::{Solved, State};
use crate::widgets::{Choice, Icon, IconButton};

#[component]
pub fn Header() -> impl IntoView {
    let store = State::get().store;
    let tab = move |(tab, _, title): (Tab, &str, &'static str)| {
        let current = move || (store.tab.get() == tab).then_some("page");
        let go = move |_| store.go(|view| (view.tab, view.lesson) = (tab, None));
        view! { <button aria-current=current on:click=go>{title}</button> }
    };
    let cannot_undo = Signal::derive(move || !store.history.read().can_undo());
    let cannot_redo = Signal::derive(move || !store.history.read().can_redo());
    let toggle_presenting = move |_| store.view.update(|view| view.presenting = !view.presenting);
    view! {
        <header>
            <h1>
                <svg viewBox="0 0 26 20" aria-hidden="true">
                    <path fill="#009e73" d="M0 6h9v14H0z" />
                    <path fill="#56b4e9" d="M10 0h7v20h-7z" />
                    <path fill="#0072b2" d="M18 9h8v11h-8z" />
                </svg>
                "Gridless"
            </h1>
            <nav aria-label="Views">{Tab::ALL.map(tab)}</nav>
            <div class="files detail">
                <Examples />
                <Open />
                <Downloads />
            </div>
            <div class="actions">
                <IconButton icon=Icon::Undo label="Undo" disabled=cannot_undo action=move || store.undo() />
                <IconButton icon=Icon::Redo label="Redo" disabled=cannot_redo action=move || store.redo() />
                <IconButton
                    icon=Icon::Theme
                    label="Switch between light and dark"
                    action=move || theme::toggle(store.is_dark)
                />
                <button
                    class="quiet"
                    aria-pressed=move || store.presenting.get().to_string()
                    on:click=toggle_presenting
                >
                    {Icon::Present.view()} <span class="wordy">"Present"</span>
                </button>
                <CopyLink />
            </div>
        </header>
    }
}

#[component]
fn Examples() -> impl IntoView {
    let store = State::get().store;
    let value = Signal::derive(move || {
        namesake(&store.scenario.get())
            .map_or("", |preset| preset.name)
            .to_owned()
    });
    let options = Signal::derive(move || {
        let name = Some(store.scenario.get().name.clone()).filter(|name| !name.is_empty());
        let own = value.get().is_empty().then(|| {
            (
                String::new(),
                name.unwrap_or_else(|| "Your network".to_owned()),
            )
        });
        own.into_iter()
            .chain(
                Preset::all()
                    .iter()
                    .map(|preset| (preset.name.to_owned(), preset.title.to_owned())),
            )
            .collect()
    });
    let open = move |name: String| {
        Preset::named(&name)
            .map(|preset| store.open(preset.scenario(), |_| ()))
            .map_err(|error| error.to_string())
    };
    view! { <Choice label="Example" bare=true options value commit=Callback::new(open) /> }
}

#[component]
fn Open() -> impl IntoView {
    let import = State::get().import;
    let picker = NodeRef::<Input>::new();
    let on_change = move |event: web_sys::Event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        import.open_files(input.files());
        // Without this, choosing the same file again would not count as a change.
        input.set_value("");
    };
    let title = "Open a scenario, or a GNPy, SNDlib, GML, GraphML, CSV or Excel file";
    view! {
        <button class="quiet" title=title on:click=move |_| _ = picker.get_untracked().map(|picker| picker.click())>
            {Icon::Open.view()} <span class="wordy">"Open"</span>
        </button>
        <input
            type="file"
            multiple
            hidden
            aria-label="Files to open"
            data-testid="file"
            node_ref=picker
            on:change=on_change
        />
    }
}

#[component]
fn Downloads() -> impl IntoView {
    let State { store, plans, .. } = State::get();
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
            </div>
        </details>
    }
}

#[component]
fn CopyLink() -> impl IntoView {
    let State {
        store, location, ..
    } = State::get();
    let is_copied = RwSignal::new(false);
    let on_click = move |_| {
        let link = location.link();
        wasm_bindgen_futures::spawn_local(async move {
            if copy(&link).await {
                is_copied.set(true);
                after_ms(2_000.0, move || is_copied.set(false));
            } else {
                store.warn(
                    "The browser kept the clipboard closed. Copy the address from its bar instead."
                        .to_owned(),
                );
            }
        });
    };
    view! {
        <button class="primary copy" on:click=on_click>
            {Icon::Link.view()}
            <span aria-live="polite">{move || if is_copied.get() { "Copied" } else { "Copy link" }}</span>
        </button>
    }
}
