//! The bar above every tab.

use gridless::scenario::Preset;

use leptos::prelude::*;

use super::files::FileMenu;
use super::share::{CopyLink, OpenWhole};
use crate::browser::{is_full_screen, set_full_screen, theme};
use crate::model::presets::{MENU, namesake};
use crate::model::view::Tab;
use crate::state::State;
use crate::widgets::{Choice, Icon, IconButton};

#[component]
pub fn Header(is_sharing: RwSignal<bool>) -> impl IntoView {
    let store = State::get().store;
    let tab = move |(tab, _, title): (Tab, &str, &'static str)| {
        let current = move || (store.tab.get() == tab).then_some("page");
        let go = move |_| store.go(|view| (view.tab, view.lesson) = (tab, None));
        view! { <button aria-current=current on:click=go>{title}</button> }
    };
    let share = move || view! { <IconButton icon=Icon::Share label="QR code and embedding" action=move || is_sharing.set(true) /> };
    let can_fill_screen = move || store.presenting.get() && document().fullscreen_enabled();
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
                <FileMenu is_sharing />
            </div>
            <Show when=move || store.embedded.get()><OpenWhole /></Show>
            <div class="actions">
                <div class="history" class:unused=move || cannot_undo.get() && cannot_redo.get()>
                    <IconButton icon=Icon::Undo label="Undo" disabled=cannot_undo action=move || store.undo() />
                    <IconButton icon=Icon::Redo label="Redo" disabled=cannot_redo action=move || store.redo() />
                </div>
                <IconButton
                    icon=Icon::Theme
                    label="Switch between light and dark"
                    action=move || theme::toggle(store.is_dark)
                />
                <Show when=can_fill_screen>
                    <IconButton icon=Icon::Enlarge label="Full screen" action=move || set_full_screen(!is_full_screen()) />
                </Show>
                <Show when=move || store.presenting.get()>{share()}</Show>
                <button
                    class="quiet present"
                    aria-pressed=move || store.presenting.get().to_string()
                    on:click=toggle_presenting
                >
                    {Icon::Present.view()} <span class="wordy">"Present"</span>
                </button>
                <CopyLink is_sharing />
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
            .chain(MENU.map(|(_, name, text)| (name.to_owned(), text.to_owned())))
            .collect()
    });
    let open = move |name: String| {
        Preset::named(&name)
            .map(|preset| store.open(preset.scenario(), |_| ()))
            .map_err(|error| error.to_string())
    };
    let group_of: fn(&str) -> &'static str = |name| {
        MENU.iter()
            .find(|entry| entry.1 == name)
            .map_or("", |entry| entry.0)
    };
    view! { <Choice label="Example" bare=true options value group_of commit=Callback::new(open) /> }
}
