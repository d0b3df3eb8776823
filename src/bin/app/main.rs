//! The page. `model` is its logic, `state` holds that in signals and feeds it from the workers,
//! and `views`, `editor` and `widgets` show it. Only `browser` talks to the browser's own services.

mod browser;
mod editor;
#[path = "../importer/messages.rs"]
mod importer;
mod model;
#[path = "../worker/messages.rs"]
mod solver;
mod state;
mod views;
mod widgets;
#[path = "../worker/wire.rs"]
mod wire;

fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(views::App);
}
