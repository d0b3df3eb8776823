//! A chart's one menu: zoom, its table, and its files.

use leptos::prelude::*;

use super::surface::{Surface, ZOOM_STEP};
use crate::browser::describe;
use crate::browser::download::{save_png, save_text};
use crate::state::State;
use crate::widgets::{Icon, IconButton, Menu};

#[component]
pub(super) fn Tools(
    name: String,
    surface: Surface,
    shows_table: RwSignal<bool>,
    zooms: bool,
) -> impl IntoView {
    let store = State::get().store;
    let name = StoredValue::new(name);
    let save = move |kind: &str| {
        let scene = surface.scene.read_value();
        let file = format!("{}.{kind}", name.get_value());
        let saved = scene.as_ref().map(|scene| {
            if kind == "png" {
                save_png(&file, scene)
            } else {
                save_text(&file, &scene.to_svg())
            }
        });
        store.report(saved.unwrap_or(Ok(())).map_err(describe));
    };
    let is_whole = move || surface.window.range.get().is_none();
    let toggle_table = move |_| shows_table.update(|shows| *shows = !*shows);
    let face = view! { {Icon::More.view()} <span class="unseen">"Chart menu"</span> };
    let zoom = view! {
        <button class="stays" on:click=move |_| surface.zoom(ZOOM_STEP, None)>{Icon::Plus.view()} "Zoom in"</button>
        <button class="stays" disabled=is_whole on:click=move |_| surface.zoom(1.0 / ZOOM_STEP, None)>
            {Icon::Minus.view()} "Zoom out"
        </button>
    };
    view! {
        <div class="chart-tools">
            <Show when=move || !is_whole()>
                <IconButton icon=Icon::Fit label="Show all" action=move || surface.show(None) />
            </Show>
            <Menu face=face.into_any()>
                {zooms.then_some(zoom)}
                <button aria-pressed=move || shows_table.get().to_string() on:click=toggle_table>"Table"</button>
                <button on:click=move |_| save("png")>"Save as PNG"</button>
                <button on:click=move |_| save("svg")>"Save as SVG"</button>
            </Menu>
        </div>
    }
}
