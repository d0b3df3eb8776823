//! Controls that know nothing of plans.

mod chart;
mod dialog;
mod fields;
mod gestures;
mod icon;
mod link;
mod menu;
mod qr;
mod table;
mod terms;

pub use chart::{Chart, Pick, Window};
pub use dialog::Dialog;
pub use fields::{Checkbox, Choice, Field, Segments, Slider, Travel};
pub use gestures::Mover;
pub use icon::{Icon, IconButton};
use leptos::prelude::*;
pub use link::LinkField;
pub use menu::Menu;
pub use qr::QrCode;
pub use table::{DataTable, Pager, Row, Table};
pub use terms::{TermTip, explained, prose};

/// `text`, with what stands between asterisks in bold.
pub fn rich(text: &str) -> impl IntoView + use<> {
    let piece = |(index, piece): (usize, &str)| {
        let piece = piece.to_owned();
        if index % 2 == 1 {
            view! { <strong>{piece}</strong> }.into_any()
        } else {
            piece.into_any()
        }
    };
    text.split('*')
        .enumerate()
        .filter(|(_, piece)| !piece.is_empty())
        .map(piece)
        .collect::<Vec<_>>()
}

/// Text that shrinks to fit, wherever the style sheet gives its `class` a fixed height.
#[component]
pub fn Fitted(class: &'static str, children: Children) -> impl IntoView {
    let frame = NodeRef::new();
    crate::browser::fit::keep_inside(frame);
    view! { <div class=class node_ref=frame><div class="fitted">{children()}</div></div> }
}

/// How some work stands: `state` for scripts, and its children for people.
#[component]
pub fn StatusLine(
    test_id: &'static str,
    state: Memo<&'static str>,
    children: Children,
) -> impl IntoView {
    let is_busy = move || (state.get() == "solving").to_string();
    view! { <div role="status" data-testid=test_id data-state=move || state.get() aria-busy=is_busy>{children()}</div> }
}

/// A word on a badge, and a sentence.
#[component]
pub fn Verdict(words: Memo<(&'static str, String)>) -> impl IntoView {
    view! {
        <span class="badge" data-word=move || words.get().0>{move || words.get().0}</span>
        " "
        {move || words.get().1}
    }
}

/// What few need, folded away.
#[component]
pub fn Advanced(children: Children) -> impl IntoView {
    view! { <details class="advanced"><summary>"Advanced"</summary>{children()}</details> }
}

/// A section that is built only while it is open.
#[component]
pub fn Disclosure(title: &'static str, hint: &'static str, children: ChildrenFn) -> impl IntoView {
    let is_open = RwSignal::new(false);
    let on_toggle = move |event: web_sys::Event| {
        is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
    };
    view! {
        <details class="card disclosure" on:toggle=on_toggle>
            <summary>
                <h2>{title}</h2>
                <span class="hint">{hint}</span>
            </summary>
            <Show when=move || is_open.get()>{children()}</Show>
        </details>
    }
}
