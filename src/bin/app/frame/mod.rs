//! What surrounds every tab: the header, messages, and the keys and files that work anywhere.

mod files;
mod header;
mod import;
mod keys;
mod notice;
mod share;

use leptos::ev;
use leptos::prelude::*;

use wasm_bindgen::JsCast;

use crate::browser::release::keep_for_offline;
use crate::browser::{after_ms, is_from_text_field, keep_focus, set_full_screen};
use crate::model::view::Tab;
use crate::state::State;
use crate::tabs::{ByHandTab, LessonsTab, NetworkTab, PlanTab, StudiesTab};
use crate::widgets::TermTip;

/// The authors' version, which anyone may read.
const PAPER_URL: &str = "http://publications.lib.chalmers.se/publication/224824";
/// Long enough for the first screen to be drawn.
const OFFLINE_DELAY_MS: f64 = 1_000.0;
const MANUAL_URL: &str = "manual/index.html";

#[component]
pub fn App() -> impl IntoView {
    let state = State::provide();
    let store = state.store;
    let is_sharing = RwSignal::new(false);
    keys::listen(store, is_sharing);
    // The whole site is downloaded only once that cannot delay the first plan.
    Effect::new(move |is_kept: Option<bool>| {
        let is_due = is_kept != Some(true) && !state.plans.flexible.is_running();
        if is_due {
            after_ms(OFFLINE_DELAY_MS, keep_for_offline);
        }
        is_due || is_kept == Some(true)
    });
    Effect::new(move || _ = (!store.presenting.get()).then(|| set_full_screen(false)));
    // A button that opens another view goes with the old one.
    Effect::new(move || _ = (store.visits.get() > 0).then(|| after_ms(0.0, || keep_focus("main"))));
    let is_file_over = listen_for_files(state);
    Effect::new(move || {
        let name = store.scenario.get().name.clone();
        document().set_title(&if name.is_empty() {
            "Gridless".to_owned()
        } else {
            format!("{name} · Gridless")
        });
    });

    let shows = move |tab| move || store.tab.get() == tab;
    view! {
        <TermTip>
            <div
                class="app"
                class:presenting=store.presenting
                class:embedded=store.embedded
                class:one-screen=move || store.presenting.get() || store.embedded.get()
                class:file-over=is_file_over
            >
                <header::Header is_sharing />
                <Introduction />
                <main tabindex="-1">
                    <notice::NoticeBar />
                    <import::ImportReport />
                    <Show when=shows(Tab::Plan)><PlanTab /></Show>
                    <Show when=shows(Tab::Network)><NetworkTab /></Show>
                    <Show when=shows(Tab::Hand)><ByHandTab /></Show>
                    <Show when=shows(Tab::Lessons)><LessonsTab /></Show>
                    <Show when=shows(Tab::Studies)><StudiesTab /></Show>
                </main>
                <footer class="detail">
                    "Everything is computed in this page; nothing leaves your computer. The method is that of Yan, Agrell, "
                    "Wymeersch and Brandt-Pearce, J. Opt. Commun. Netw. 7(11), B101, 2015, "
                    "whose figure numbers are used here. " <a href=MANUAL_URL target="_blank">"Manual"</a>
                </footer>
                <share::ShareDialog is_open=is_sharing />
            </div>
        </TermTip>
    }
}

/// For someone who has come by a link.
#[component]
fn Introduction() -> impl IntoView {
    view! {
        <aside class="introduction detail" aria-label="About" data-testid="introduction">
            "Gridless fits an optical network's traffic into as little of its fibres' spectrum as it can. "
            "Start with " <a href="#lesson=signal">"lesson 1"</a> ", or read "
            <a href=MANUAL_URL target="_blank">"the manual"</a> " or "
            <a href=PAPER_URL target="_blank" rel="noopener">"the paper"</a> "."
        </aside>
    }
}

/// Files and tables may be dropped or pasted anywhere. Returns whether one is being held over the page.
fn listen_for_files(State { import, .. }: State) -> RwSignal<bool> {
    let is_over = RwSignal::new(false);
    let has_files = |event: &ev::DragEvent| {
        event
            .data_transfer()
            .is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_over.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |event| {
        is_over.set(is_over.get_untracked() && event.related_target().is_some())
    });
    window_event_listener(ev::drop, move |event| {
        is_over.set(false);
        if has_files(&event) {
            event.prevent_default();
            import.open_files(event.data_transfer().and_then(|data| data.files()));
        }
    });
    window_event_listener_untyped("paste", move |event| {
        let data = event
            .dyn_ref()
            .and_then(web_sys::ClipboardEvent::clipboard_data);
        let Some(data) = data.filter(|_| !is_from_text_field(&event)) else {
            return;
        };
        // A spreadsheet offers a picture of the range as a file too, so text comes first.
        let text = data.get_data("text/plain").unwrap_or_default();
        if text.trim().contains(['\n', '{', '<']) {
            import.open_text(&text)
        } else {
            import.open_files(data.files())
        }
    });
    is_over
}
