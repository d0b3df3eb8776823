//! The browser's own services.

pub mod download;
pub mod fit;
pub mod measure;
pub mod painter;
pub mod release;
pub mod runner;
pub mod theme;
pub mod workers;

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};

/// Milliseconds on a clock with no particular start.
pub fn now_ms() -> f64 {
    js_sys::Date::now()
}

pub fn after_ms(delay_ms: f64, action: impl FnOnce() + 'static) {
    set_timeout(action, Duration::from_millis(delay_ms.max(0.0) as u64));
}

/// Lets the browser handle input and draw before going on.
pub async fn next_task() {
    let (sender, receiver) = futures::channel::oneshot::channel();
    after_ms(0.0, move || _ = sender.send(()));
    _ = receiver.await;
}

/// Does light `work` at once, and heavy work in a task of its own, so that no task grows long.
pub fn apart_if(is_heavy: bool, work: impl FnOnce() + 'static) {
    if is_heavy {
        after_ms(0.0, work)
    } else {
        work()
    }
}

/// The end of the address, from the `#` on.
pub fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// What JavaScript threw, in words.
pub fn describe(thrown: JsValue) -> String {
    let message = thrown
        .dyn_ref::<js_sys::Error>()
        .map(|error| error.message().into());
    message
        .or_else(|| thrown.as_string())
        .unwrap_or_else(|| "no reason was given".to_owned())
}

/// Whether `event` comes from an element that fits the CSS `selector`, or from within one.
pub fn is_from(event: &web_sys::Event, selector: &str) -> bool {
    let element = event
        .target()
        .and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    element.is_some_and(|element| matches!(element.closest(selector), Ok(Some(_))))
}

/// Whether `event` comes from a field with its own use for keys and pasted text.
pub fn is_from_text_field(event: &web_sys::Event) -> bool {
    is_from(event, "textarea, input[type=text], input[type=search]")
}

/// Scrolls no further than it takes to show the element that fits `selector`.
pub fn reveal(selector: &str) {
    let options = web_sys::ScrollIntoViewOptions::new();
    options.set_block(web_sys::ScrollLogicalPosition::Nearest);
    if let Ok(Some(element)) = document().query_selector(selector) {
        element.scroll_into_view_with_scroll_into_view_options(&options);
    }
}

/// Gives the focus to the first element within `parent` that fits `selector`.
pub fn focus_first(parent: &web_sys::Element, selector: &str) {
    if let Ok(Some(element)) = parent.query_selector(selector) {
        _ = element.unchecked_into::<web_sys::HtmlElement>().focus();
    }
}

pub fn is_full_screen() -> bool {
    document().fullscreen_element().is_some()
}

pub fn set_full_screen(is_wanted: bool) {
    if !is_wanted && is_full_screen() {
        document().exit_fullscreen();
    } else if is_wanted && document().fullscreen_enabled() {
        _ = document()
            .document_element()
            .map(|root| root.request_fullscreen());
    }
}

/// Copies what is selected, in the old way, which works even in another site's frame.
pub fn copy_selection() -> bool {
    let document: web_sys::HtmlDocument = document().unchecked_into();
    document.exec_command("copy").unwrap_or(false)
}

/// Whether the clipboard took `text`. There is none on a site without HTTPS.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined()
        && wasm_bindgen_futures::JsFuture::from(clipboard.write_text(text))
            .await
            .is_ok()
}

/// Takes the focus from the element that has it, if that fits `selector`.
pub fn blur(selector: &str) {
    if let Some(element) = document()
        .active_element()
        .filter(|it| it.matches(selector).unwrap_or(false))
    {
        _ = element.unchecked_into::<web_sys::HtmlElement>().blur();
    }
}

/// Where the element that had the focus has gone, gives it to the first that fits `selector`.
pub fn keep_focus(selector: &str) {
    let is_lost = document()
        .active_element()
        .is_none_or(|it| it.tag_name() == "BODY");
    if let Some(root) = document().document_element().filter(|_| is_lost) {
        let top = window().scroll_y().unwrap_or(0.0);
        focus_first(&root, selector);
        window().scroll_to_with_x_and_y(0.0, top);
    }
}
