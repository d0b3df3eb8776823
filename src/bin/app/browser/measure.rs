//! Sizes and pointer positions, in CSS pixels.

use gridless::chart::Point;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement, MouseEvent, PointerEvent, ResizeObserver};

/// The room for a drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Room {
    /// 0 before it is shown.
    pub width: f64,
    /// Only where the style sheet has given it a height to fill.
    pub height: Option<f64>,
}

/// The size of `ruler`. What is drawn to that size lies outside it, and so never resizes it in turn.
pub fn room_of(ruler: NodeRef<Div>) -> Memo<Room> {
    let room = RwSignal::new(Room::default());
    on_resize(ruler, move |ruler| {
        let height = Some(f64::from(ruler.client_height())).filter(|height| *height > 0.0);
        room.try_set(Room {
            width: f64::from(ruler.client_width()),
            height,
        });
    });
    Memo::new(move |_| room.get())
}

/// Calls `action` when the element first shows, and whenever its size changes.
pub fn on_resize(node: NodeRef<Div>, action: impl Fn(&HtmlElement) + Copy + 'static) {
    let watch = StoredValue::new_local(None);
    Effect::new(move || {
        let Some(element) = node.get() else { return };
        let measured = element.clone();
        let on_resize = Closure::<dyn Fn()>::new(move || action(&measured));
        if let Ok(observer) = ResizeObserver::new(on_resize.as_ref().unchecked_ref()) {
            observer.observe(&element);
            watch.set_value(Some(Watch {
                observer,
                _on_resize: on_resize,
            }));
        }
    });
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
