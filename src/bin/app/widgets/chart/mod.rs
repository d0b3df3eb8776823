//! A chart on a canvas, with zoom, a tooltip, its data as a table, and downloads.

mod pointer;
mod surface;
mod tools;

use gridless::chart::{Frame, Scene, Sheet, Target};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{DataTable, Mover, Table};
use crate::browser::measure;
pub use pointer::Pick;
use pointer::Pointing;
pub use surface::Window;
use surface::{Painted, Surface};
use tools::Tools;

#[component]
pub fn Chart(
    /// Its test id, and the stem of its files.
    #[prop(into)]
    name: String,
    /// What it shows, for those who cannot see it.
    #[prop(into)]
    label: Signal<String>,
    draw: Callback<Sheet, Option<Scene>>,
    #[prop(into)] table: Signal<Option<Table>>,
    #[prop(optional)] window: Window,
    #[prop(optional)] tip: Option<Callback<Target, Option<String>>>,
    #[prop(optional)] pick: Option<Callback<Pick>>,
    #[prop(optional)] pick_row: Option<Callback<usize>>,
    /// Offers to drag a channel; a pointer that drags nothing pans.
    #[prop(optional_no_strip)]
    grab: Option<Callback<(Target, Frame), Option<Mover>>>,
    /// Hears that the pointer has pulled sideways at something which does not move.
    #[prop(optional)]
    tug: Option<Callback<Target>>,
    /// It has no axis to zoom in on.
    #[prop(optional)]
    is_still: bool,
    /// Has the first look at each key, and says whether it used it.
    #[prop(optional)]
    keys: Option<Callback<KeyboardEvent, bool>>,
    /// The heading and controls beside the chart's own.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let (ruler, canvas) = (NodeRef::<Div>::new(), NodeRef::<Canvas>::new());
    let room = measure::room_of(ruler);
    let surface = Surface {
        scene: StoredValue::new_local(None),
        window,
    };
    let painted = Painted::keep(surface, canvas, room, draw);
    let pointing = Pointing {
        surface,
        room,
        tip,
        pick,
        grab,
        tug,
        gesture: StoredValue::new_local(Default::default()),
        pressed: StoredValue::new(None),
        hovered: RwSignal::new(None),
    };
    let on_key = move |event: KeyboardEvent| {
        let is_shortcut = event.ctrl_key() || event.meta_key() || event.alt_key();
        if !is_shortcut
            && (keys.is_some_and(|keys| keys.run(event.clone())) || surface.press(&event.key()))
        {
            event.prevent_default();
        }
    };
    let (shows_table, test_id) = (RwSignal::new(false), name.clone());
    view! {
        <figure class="chart" data-testid=test_id>
            <div class="chart-bar">
                {children.map(|children| children())}
                <Tools name surface shows_table zooms=!is_still />
            </div>
            <div class="plot" class:blank=move || painted.is_blank() class:filled=move || room.get().height.is_some()>
                <div class="ruler" node_ref=ruler></div>
                <canvas
                    node_ref=canvas
                    tabindex="0"
                    role=if keys.is_some() { "application" } else { "img" }
                    aria-label=move || label.get()
                    data-drawn=move || painted.is_current().to_string()
                    class:grabs=grab.is_some()
                    class:points=move || pointing.hovered.read().is_some()
                    on:pointerdown=move |event| pointing.press(&event)
                    on:pointermove=move |event| pointing.slide(&event)
                    on:pointerup=move |event| pointing.release(&event)
                    on:pointercancel=move |_| _ = pointing.gesture.write_value().release()
                    on:pointerleave=move |_| _ = pointing.hovered.try_set(None)
                    on:wheel=move |event| pointing.wheel(&event)
                    on:keydown=on_key
                ></canvas>
                {move || pointing.tooltip()}
            </div>
            <Show when=move || shows_table.get()>
                <DataTable noun="points" table pick=pick_row />
            </Show>
        </figure>
    }
}
