//! Terms that explain themselves to a pointer, a finger or the keyboard's focus.

use leptos::ev;
use leptos::prelude::*;

use crate::browser::is_from;
use crate::model::terms::{Term, marked};

const TIP_ID: &str = "term-tip";
const TIP_WIDTH: f64 = 320.0;
/// With less room than this above a term, its tip goes below.
const TIP_HEIGHT: f64 = 170.0;

/// The term that is being explained, and the style that puts the tip beside it.
#[derive(Clone, Copy)]
struct Shown(RwSignal<Option<(&'static Term, String)>>);

/// The one tip of the page, around everything that may hold a term.
#[component]
pub fn TermTip(children: Children) -> impl IntoView {
    let shown = RwSignal::new(None);
    provide_context(Shown(shown));
    let hide = move || shown.maybe_update(|shown| shown.take().is_some());
    window_event_listener(ev::pointerdown, move |event| {
        _ = (!is_from(&event, ".term")).then(hide)
    });
    let tip = move || {
        let (term, style): (&Term, String) = shown.get()?;
        Some(
            view! { <p id=TIP_ID class="term-tip" role="tooltip" style=style><strong>{term.title}". "</strong>{term.meaning}</p> },
        )
    };
    view! { {children()} {tip} }
}

/// `text` as it stands, with the first mention of each term explained.
pub fn explained(text: &str) -> Vec<AnyView> {
    pieces(text, &mut Vec::new())
}

/// The same, with what stands between asterisks in bold.
pub fn prose(text: &str) -> Vec<AnyView> {
    let mut seen = Vec::new();
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => pieces(part, &mut seen),
        _ => vec![view! { <strong>{part.to_owned()}</strong> }.into_any()],
    };
    text.split('*').enumerate().flat_map(part).collect()
}

fn pieces(text: &str, seen: &mut Vec<&'static Term>) -> Vec<AnyView> {
    let piece = |(text, term): (&str, Option<&'static Term>)| {
        term.map_or_else(|| text.to_owned().into_any(), mention)
    };
    marked(text, seen)
        .into_iter()
        .filter(|(text, _)| !text.is_empty())
        .map(piece)
        .collect()
}

fn mention(term: &'static Term) -> AnyView {
    let Some(Shown(shown)) = use_context() else {
        return term.word.into_any();
    };
    let show =
        move |event: &web_sys::Event| shown.set(Some((term, place_beside(&event_target(event)))));
    let on_leave = move |event: ev::PointerEvent| {
        // A finger leaves as soon as it is lifted.
        if event.pointer_type() != "touch" {
            shown.set(None);
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "Enter" | " " => show(&event),
            "Escape" if shown.write().take().is_some() => {}
            _ => return,
        }
        event.prevent_default();
    };
    // A button would be a box of its own, at whose edges a line may break.
    view! {
        <span
            class="term"
            role="button"
            tabindex="0"
            aria-describedby=TIP_ID
            on:pointerenter=move |event| show(&event)
            on:focus=move |event| show(&event)
            on:click=move |event| show(&event)
            on:pointerleave=on_leave
            on:blur=move |_| _ = shown.try_set(None)
            on:keydown=on_key
        >
            {term.word}
        </span>
    }
    .into_any()
}

fn place_beside(element: &web_sys::Element) -> String {
    let area = element.get_bounding_client_rect();
    let page_width = document()
        .document_element()
        .map_or(TIP_WIDTH, |root| f64::from(root.client_width()));
    let left = (area.left() - 20.0)
        .min(page_width - TIP_WIDTH - 8.0)
        .max(8.0);
    let (top, shift) = if area.top() > TIP_HEIGHT {
        (area.top() - 4.0, -100)
    } else {
        (area.bottom() + 4.0, 0)
    };
    let top = top + window().scroll_y().unwrap_or(0.0);
    format!("left: {left}px; top: {top}px; max-width: {TIP_WIDTH}px; translate: 0 {shift}%")
}
