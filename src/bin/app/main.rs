//! The page. Each layer uses only those before it in this list:
//!
//! - `model` is its logic, and `browser` wraps the browser's own services.
//! - `state` holds the model in signals, and feeds it from the workers.
//! - `widgets` are controls, `views` show results, and `editor` changes the scenario.
//! - `tabs` arrange those into screens, and `frame` is what surrounds them.

mod browser;
mod editor;
mod frame;
mod model;
mod state;
mod tabs;
mod views;
mod widgets;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(frame::App);
}
