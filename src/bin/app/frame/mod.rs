//! What surrounds every tab: the header, messages, and the keys and files that work anywhere.

mod header;
mod import;

use leptos::ev;
use leptos::prelude::*;

use wasm_bindgen::JsCast;

use crate::browser::is_from_text_field;
use crate::model::view::Tab;
use crate::state::{Notice, State};
use crate::tabs::{ByHandTab, LessonsTab, NetworkTab, PlanTab, StudiesTab};
use crate::widgets::{Icon, IconButton};

#[component]
pub fn App() -> impl IntoView {
    let state = State::provide();
    let store = state.store;
    listen_for_shortcuts(state);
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
    let notice = move || {
        let (is_refusal, text) = match store.notice.get()? {
            Notice::Refusal(text) => (true, text),
            Notice::Warning(text) => (false, text),
        };
        Some(view! {
            <div class="notice" class:refusal=is_refusal role="alert" data-testid="notice">
                <p>{text}</p>
                <IconButton icon=Icon::Close label="Dismiss" action=move || store.notice.set(None) />
            </div>
        })
    };
    view! {
        <div class="app" class:presenting=store.presenting class:file-over=is_file_over>
            <header::Header />
            <main>
                {notice}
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
                "whose figure numbers are used here."
            </footer>
        </div>
    }
}

fn listen_for_shortcuts(State { store, .. }: State) {
    window_event_listener(ev::keydown, move |event| {
        let is_command = (event.ctrl_key() || event.meta_key()) && !is_from_text_field(&event);
        match event.key().to_lowercase().as_str() {
            "z" if is_command && !event.shift_key() => store.undo(),
            "z" | "y" if is_command => store.redo(),
            "escape" if store.presenting.get_untracked() => {
                store.view.update(|view| view.presenting = false)
            }
            _ => return,
        }
        event.prevent_default();
    });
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
