//! Text to take elsewhere, in a field from which it can be copied even if the clipboard is closed.

use leptos::html::Input;
use leptos::prelude::*;

use crate::browser::{copy, copy_selection};

#[component]
pub fn LinkField(label: &'static str, #[prop(into)] text: Signal<String>) -> impl IntoView {
    let field = NodeRef::<Input>::new();
    let text = Memo::new(move |_| text.get());
    // What was copied last, and whether that worked.
    let attempt = RwSignal::new(None::<(String, bool)>);
    let select = move || _ = field.get_untracked().map(|field| field.select());
    let on_click = move |_| {
        select();
        let text = text.get_untracked();
        let is_copied = copy_selection();
        wasm_bindgen_futures::spawn_local(async move {
            let is_copied = is_copied || copy(&text).await;
            attempt.try_set(Some((text, is_copied)));
        });
    };
    let outcome = move || match attempt.get().filter(|(copied, _)| *copied == text.get()) {
        Some((_, true)) => "Copied.",
        Some((_, false)) => {
            "The browser kept the clipboard closed. The text is selected: copy it from the field."
        }
        None => "",
    };
    view! {
        <div class="field link-field">
            <p aria-hidden="true">{label}</p>
            <div class="inline">
                <div class="input">
                    <input type="text" readonly aria-label=label node_ref=field prop:value=text on:focus=move |_| select() />
                </div>
                <button class="primary" aria-label=format!("Copy: {label}") on:click=on_click>"Copy"</button>
            </div>
            <p class="hint" aria-live="polite">{outcome}</p>
        </div>
    }
}
