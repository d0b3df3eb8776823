//! A button that opens a small panel.

use leptos::html::Details;
use leptos::prelude::*;

use crate::browser::{focus_first, is_from};

/// Escape and a click beside it close it, and so does any of its buttons without the class `stays`.
#[component]
pub fn Menu(
    /// What the button shows.
    face: AnyView,
    #[prop(optional)] class: &'static str,
    children: Children,
) -> impl IntoView {
    let menu = NodeRef::<Details>::new();
    let listener = window_event_listener(leptos::ev::click, move |event| {
        let Some(menu) = menu
            .try_get_untracked()
            .flatten()
            .filter(|menu| menu.open())
        else {
            return;
        };
        if !menu.contains(Some(&event_target(&event))) {
            menu.set_open(false);
        } else if is_from(&event, "button:not(.stays)") {
            close(&menu);
        }
    });
    on_cleanup(move || listener.remove());
    let on_key = move |event: web_sys::KeyboardEvent| {
        if let Some(menu) = menu
            .get_untracked()
            .filter(|menu| menu.open() && event.key() == "Escape")
        {
            event.prevent_default();
            close(&menu);
        }
    };
    view! {
        <details class=format!("menu {class}") node_ref=menu on:keydown=on_key>
            <summary>{face}</summary>
            <div>{children()}</div>
        </details>
    }
}

/// The focus goes back to its button, since what had it is now hidden.
fn close(menu: &web_sys::HtmlDetailsElement) {
    menu.set_open(false);
    focus_first(menu, "summary");
}
