//! Sizes and pointer positions, in CSS pixels.

use gridless::chart::Point;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Element, MouseEvent, PointerEvent, ResizeObserver};

/// The width of `ruler`, or 0 before it is shown. A ruler has no height, so what is drawn to
/// its width never resizes it in turn.
pub fn width_of(ruler: NodeRef<Div>) -> Memo<f64> {
    let width = RwSignal::new(0.0);
    let watch = StoredValue::new_local(None);
    Effect::new(move || {
        let Some(ruler) = ruler.get() else { return };
        let measured = ruler.clone();
        let on_resize =
            Closure::<dyn Fn()>::new(move || _ = width.try_set(f64::from(measured.client_width())));
        if let Ok(observer) = ResizeObserver::new(on_resize.as_ref().unchecked_ref()) {
            observer.observe(&ruler);
            watch.set_value(Some(Watch {
                observer,
                _on_resize: on_resize,
            }));
        }
    });
    Memo::new(move |_| width.get())
}

struct Watch {
    observer: ResizeObserver,
    _on_resize: Closure<dyn Fn()>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

fn listener_of(event: &MouseEvent) -> Option<Element> {
    event.current_target()?.dyn_into().ok()
}

/// Where `event` happened on the element that listens for it, which is drawn `drawn_width` wide.
pub fn point_of(event: &MouseEvent, drawn_width: f64) -> Point {
    let Some(area) = listener_of(event).map(|element| element.get_bounding_client_rect()) else {
        return (0.0, 0.0);
    };
    let scale = drawn_width / area.width().max(1.0);
    (
        (f64::from(event.client_x()) - area.left()) * scale,
        (f64::from(event.client_y()) - area.top()) * scale,
    )
}

/// Keeps the pointer's events coming when a drag leaves the element.
pub fn capture(event: &PointerEvent) {
    _ = listener_of(event).map(|element| element.set_pointer_capture(event.pointer_id()));
}

/// How far from a thing a pointer may land and still mean it.
pub fn reach(event: &PointerEvent) -> f64 {
    if event.pointer_type() == "touch" {
        18.0
    } else {
        9.0
    }
}
