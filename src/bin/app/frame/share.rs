//! Ways to pass on what is on the screen.

use leptos::prelude::*;

use crate::browser::{after_ms, copy};
use crate::state::{State, link_to};
use crate::widgets::{Dialog, Icon, LinkField, QrCode};

/// Where the clipboard is closed, as in another site's frame, the link is shown in a field.
#[component]
pub fn CopyLink(is_sharing: RwSignal<bool>) -> impl IntoView {
    let location = State::get().location;
    let is_copied = RwSignal::new(false);
    let on_click = move |_| {
        let link = link_to(&location.address());
        wasm_bindgen_futures::spawn_local(async move {
            if copy(&link).await {
                is_copied.set(true);
                after_ms(2_000.0, move || is_copied.set(false));
            } else {
                is_sharing.set(true);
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

/// Takes an embedded view to a page of its own.
#[component]
pub fn OpenWhole() -> impl IntoView {
    let location = State::get().location;
    let href = RwSignal::new(link_to(&location.address()));
    // Packing the scenario takes too long to do at every step of a slider.
    let refresh = move || href.set(link_to(&location.address()));
    view! {
        <a href=href target="_blank" rel="noopener" on:pointerdown=move |_| refresh() on:focus=move |_| refresh()>
            "Open the whole page"
        </a>
    }
}

#[component]
pub fn ShareDialog(is_open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog title="Share this screen" class="share" is_open><Links /></Dialog> }
}

#[component]
fn Links() -> impl IntoView {
    let State {
        location, class, ..
    } = State::get();
    let mut address = location.address();
    let link = link_to(&address);
    // Neither a phone in the hall nor a course page wants the projector's view.
    address.view.presenting = false;
    // Nor may they get a student's work, or the solution of an exercise.
    let document = &mut address.document;
    let is_signed = std::mem::take(&mut document.signature) != Default::default();
    if is_signed || document.scenario.exercise.is_some() || class.has_shown.get_untracked() {
        document.hand = None;
    }
    let plain = link_to(&address);
    address.view.embedded = true;
    let source = link_to(&address)
        .replace('&', "&amp;")
        .replace('"', "&quot;");
    let snippet = format!(
        r#"<iframe src="{source}" title="Gridless" width="800" height="600" style="max-width: 100%; border: 0" allow="clipboard-write"></iframe>"#
    );
    view! {
        <LinkField label="Link" text=link />
        <QrCode link=plain />
        <div class="detail"><LinkField label="For a course page" text=snippet /></div>
    }
}
