//! Shrinks text to a box of fixed height, so that what lies around the box never moves.

use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlElement, MutationObserver, MutationObserverInit};

use super::measure::on_resize;

const SCALES: [f64; 9] = [1.0, 0.94, 0.88, 0.82, 0.76, 0.7, 0.64, 0.58, 0.5];

/// Keeps the only child of `frame` inside it. A frame that grows with its child is left alone.
pub fn keep_inside(frame: NodeRef<Div>) {
    on_resize(frame, fit);
    let listener = StoredValue::new_local(None);
    Effect::new(move || {
        let Some(frame) = frame.get() else { return };
        let watched = frame.clone();
        let on_change = Closure::<dyn Fn()>::new(move || fit(&watched));
        let options = MutationObserverInit::new();
        options.set_subtree(true);
        options.set_child_list(true);
        options.set_character_data(true);
        if let Ok(observer) = MutationObserver::new(on_change.as_ref().unchecked_ref()) {
            _ = observer.observe_with_options(&frame, &options);
            listener.set_value(Some(Listener {
                observer,
                _on_change: on_change,
            }));
        }
    });
}

struct Listener {
    observer: MutationObserver,
    _on_change: Closure<dyn Fn()>,
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

fn fit(frame: &HtmlElement) {
    let Some(text) = frame.first_element_child() else {
        return;
    };
    for scale in SCALES {
        _ = text.set_attribute("style", &format!("font-size: {scale}em"));
        if text.client_height() <= frame.client_height() {
            return;
        }
    }
}
