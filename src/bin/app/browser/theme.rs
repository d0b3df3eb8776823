//! Light or dark: the system's choice, until the user makes their own.

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

const STORAGE_KEY: &str = "gridless-theme";

/// Whether the page is dark. Changing the signal changes the page.
pub fn follow() -> RwSignal<bool> {
    let stored = || {
        storage()?
            .get_item(STORAGE_KEY)
            .ok()?
            .map(|theme| theme == name(true))
    };
    let system = window()
        .match_media("(prefers-color-scheme: dark)")
        .ok()
        .flatten();
    let is_dark =
        RwSignal::new(stored().unwrap_or(system.as_ref().is_some_and(|query| query.matches())));
    if let Some(query) = system {
        let watched = query.clone();
        let on_change =
            Closure::<dyn Fn()>::new(move || is_dark.set(stored().unwrap_or(watched.matches())));
        query.set_onchange(Some(on_change.into_js_value().unchecked_ref()));
    }
    Effect::new(move || {
        _ = document()
            .document_element()
            .map(|root| root.set_attribute("data-theme", name(is_dark.get())));
    });
    is_dark
}

/// Where storage is switched off, the choice lasts until the page is closed.
pub fn toggle(is_dark: RwSignal<bool>) {
    is_dark.update(|is_dark| *is_dark = !*is_dark);
    _ = storage().map(|storage| storage.set_item(STORAGE_KEY, name(is_dark.get_untracked())));
}

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

fn name(is_dark: bool) -> &'static str {
    if is_dark { "dark" } else { "light" }
}
