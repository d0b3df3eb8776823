//! A chart on a canvas, with zoom, a tooltip, its data as a table, and downloads.

use std::rc::Rc;

use gridless::chart::{Frame, Point, Scene, Sheet, Target, Theme};
use leptos::html::{Canvas, Div};
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, TouchEvent, WheelEvent};

use super::gestures::{Gesture, Motion};
use super::{DataTable, Icon, IconButton, Mover, Table};
use crate::browser::download::{save_png, save_text};
use crate::browser::measure::{self, Room};
use crate::browser::painter::{Job, Painter};
use crate::browser::{after_ms, describe};
use crate::state::State;

const ZOOM_STEP: f64 = 1.6;
/// On a projector, a chart is enlarged as if the window were this small,
const PRESENTED_WINDOW: Point = (1_000.0, 560.0);
/// but never so far that it has less room than this.
const LEAST_PRESENTED_CHART: Point = (400.0, 210.0);

/// A tap or click on a chart.
#[derive(Clone, Copy)]
pub struct Pick {
    pub target: Option<Target>,
    /// A key was held that adds to a selection.
    pub extends: bool,
}

fn extends(event: &MouseEvent) -> bool {
    event.shift_key() || event.ctrl_key() || event.meta_key()
}

fn presenting_scale(room: Room) -> f64 {
    let size =
        |size: Result<JsValue, JsValue>| size.ok().and_then(|size| size.as_f64()).unwrap_or(0.0);
    let limits = [
        size(window().inner_width()) / PRESENTED_WINDOW.0,
        size(window().inner_height()) / PRESENTED_WINDOW.1,
        room.width / LEAST_PRESENTED_CHART.0,
        room.height.unwrap_or(f64::INFINITY) / LEAST_PRESENTED_CHART.1,
    ];
    limits.into_iter().fold(f64::INFINITY, f64::min).max(1.0)
}

/// The part of the horizontal axis that is shown, which several charts can share.
#[derive(Clone, Copy)]
pub struct Window {
    pub range: Signal<Option<(f64, f64)>>,
    pub show: Callback<Option<(f64, f64)>>,
}

impl Default for Window {
    fn default() -> Self {
        let range = RwSignal::new(None);
        Self {
            range: range.into(),
            show: Callback::new(move |new| range.set(new)),
        }
    }
}

/// A canvas with the scene that was last painted on it.
#[derive(Clone, Copy)]
struct Surface {
    scene: StoredValue<Option<Scene>, LocalStorage>,
    window: Window,
}

impl Surface {
    fn frame(self, index: usize) -> Option<Frame> {
        self.scene.read_value().as_ref()?.frames.get(index).copied()
    }

    fn point_of(self, event: &MouseEvent) -> Point {
        measure::point_of(
            event,
            self.scene
                .read_value()
                .as_ref()
                .map_or(1.0, |scene| scene.width),
        )
    }

    fn target_of(self, event: &PointerEvent) -> Option<Target> {
        let point = self.point_of(event);
        self.scene
            .read_value()
            .as_ref()?
            .target_at(point, measure::reach(event))
    }

    fn show(self, range: Option<(f64, f64)>) {
        if range != self.window.range.get_untracked() {
            self.window.show.run(range);
        }
    }

    fn zoom(self, factor: f64, at: Option<Point>) {
        self.frame(0)
            .inspect(|frame| self.show(frame.zoomed(factor, at.unwrap_or(frame.area.center()).0)));
    }

    /// Whether the key is one that zooms or pans.
    fn press(self, key: &str) -> bool {
        let pan = |share: f64| {
            _ = self
                .frame(0)
                .inspect(|frame| self.show(frame.panned(share * frame.area.width())))
        };
        match key {
            "+" | "=" => self.zoom(ZOOM_STEP, None),
            "-" => self.zoom(1.0 / ZOOM_STEP, None),
            "0" => self.show(None),
            "ArrowLeft" => pan(0.2),
            "ArrowRight" => pan(-0.2),
            _ => return false,
        }
        true
    }
}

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
    /// Has the first look at each key, and says whether it used it.
    #[prop(optional)]
    keys: Option<Callback<KeyboardEvent, bool>>,
    /// The heading and controls beside the chart's own.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let store = State::get().store;
    let ruler = NodeRef::<Div>::new();
    let canvas = NodeRef::<Canvas>::new();
    let room = measure::room_of(ruler);
    let surface = Surface {
        scene: StoredValue::new_local(None),
        window,
    };
    // Scenes are numbered from 1: the newest, and the one on the canvas.
    let newest = RwSignal::new(0u32);
    let drawn = RwSignal::new(0);
    let painter = Rc::<Painter>::default();
    Effect::new(move || {
        let (Some(canvas), room @ Room { width: 150.0.., .. }) = (canvas.get(), room.get()) else {
            return;
        };
        let scale = if store.presenting.get() {
            presenting_scale(room)
        } else {
            1.0
        };
        let theme = if store.is_dark.get() {
            Theme::DARK
        } else {
            Theme::LIGHT
        };
        let Some(scene) = draw.run(Sheet {
            width: room.width / scale,
            height: room.height.map(|height| height / scale),
            theme,
            window: window.range.get(),
        }) else {
            return;
        };
        // plotters draws on whole pixels, so even a plain screen gets two for each of its own.
        let density = leptos::prelude::window().device_pixel_ratio().max(2.0);
        let number = newest.get_untracked() + 1;
        newest.set(number);
        let then = move |painted: Result<Scene, _>| match painted {
            Ok(scene) => {
                surface.scene.try_set_value(Some(scene));
                drawn.try_set(number);
                if newest.try_get_untracked() == Some(number) && !store.has_drawn.get_untracked() {
                    after_ms(0.0, move || store.has_drawn.set(true));
                }
            }
            Err(thrown) => store.warn(describe(thrown)),
        };
        painter.paint(
            canvas,
            Job {
                scene,
                scale: scale * density,
                then: Box::new(then),
            },
        );
    });

    let gesture = StoredValue::new_local(Gesture::default());
    let hovered = RwSignal::new(None::<(Point, String)>);
    let on_press = move |event: PointerEvent| {
        if event.button() == 0 {
            let frame = |target| {
                if let Target::Channel { lane, .. } = target {
                    surface.frame(lane)
                } else {
                    None
                }
            };
            let mover = grab
                .filter(|_| !extends(&event))
                .zip(surface.target_of(&event))
                .and_then(|(grab, target)| grab.run((target, frame(target)?)));
            measure::capture(&event);
            hovered.set(None);
            gesture.write_value().press(
                event.pointer_id(),
                surface.point_of(&event),
                surface.frame(0),
                mover,
            );
        }
    };
    let on_move = move |event: PointerEvent| match gesture
        .write_value()
        .slide(event.pointer_id(), surface.point_of(&event))
    {
        Motion::Show(range) => surface.show(range),
        Motion::Nothing => {}
        Motion::Hover => {
            let text = tip
                .zip(surface.target_of(&event))
                .and_then(|(tip, target)| tip.run(target));
            hovered.set(
                text.map(|text| (measure::point_of(&event, room.get_untracked().width), text)),
            );
        }
    };
    let on_release = move |event: PointerEvent| {
        let is_tap = gesture.write_value().release();
        if let Some(pick) = pick.filter(|_| is_tap) {
            pick.run(Pick {
                target: surface.target_of(&event),
                extends: extends(&event),
            });
        }
    };
    // A finger that has taken hold of a channel must not scroll the page. Any other may.
    let on_touch = move |event: TouchEvent| {
        if gesture.read_value().holds_something() && event.cancelable() {
            event.prevent_default();
        }
    };
    let on_wheel = move |event: WheelEvent| {
        // A plain wheel scrolls the page. A touchpad's pinch arrives with Ctrl held.
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            surface.zoom(
                (-event.delta_y().clamp(-30.0, 30.0) / 100.0).exp(),
                Some(surface.point_of(&event)),
            );
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let is_shortcut = event.ctrl_key() || event.meta_key() || event.alt_key();
        if !is_shortcut
            && (keys.is_some_and(|keys| keys.run(event.clone())) || surface.press(&event.key()))
        {
            event.prevent_default();
        }
    };
    let tooltip = move || {
        let ((x, y), text) = hovered.get()?;
        let place = format!(
            "left: {x}px; top: {y}px; translate: {:.0}% -100%",
            -100.0 * x / room.get().width
        );
        Some(view! { <div class="tooltip" style=place>{text}</div> })
    };

    let shows_table = RwSignal::new(false);
    let test_id = name.clone();
    view! {
        <figure class="chart" data-testid=test_id>
            <div class="chart-bar">{children.map(|children| children())} <Tools name surface shows_table /></div>
            <div class="plot" class:blank=move || drawn.get() == 0 class:filled=move || room.get().height.is_some()>
                <div class="ruler" node_ref=ruler></div>
                <canvas
                    node_ref=canvas
                    tabindex="0"
                    role=if keys.is_some() { "application" } else { "img" }
                    aria-label=move || label.get()
                    data-drawn=move || (drawn.get() == newest.get().max(1)).to_string()
                    class:grabs=grab.is_some()
                    class:points=move || hovered.read().is_some()
                    on:pointerdown=on_press
                    on:pointermove=on_move
                    on:pointerup=on_release
                    on:pointercancel=move |_| _ = gesture.write_value().release()
                    on:pointerleave=move |_| _ = hovered.try_set(None)
                    on:touchstart=on_touch
                    on:touchmove=on_touch
                    on:wheel=on_wheel
                    on:keydown=on_key
                ></canvas>
                {tooltip}
            </div>
            <Show when=move || shows_table.get()>
                <DataTable noun="points" table pick=pick_row />
            </Show>
        </figure>
    }
}

#[component]
fn Tools(name: String, surface: Surface, shows_table: RwSignal<bool>) -> impl IntoView {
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
    let is_whole = Signal::derive(move || surface.window.range.get().is_none());
    let toggle_table = move |_| shows_table.update(|shows| *shows = !*shows);
    view! {
        <div class="chart-tools">
            <IconButton
                icon=Icon::Minus
                label="Zoom out"
                disabled=is_whole
                action=move || surface.zoom(1.0 / ZOOM_STEP, None)
            />
            <IconButton icon=Icon::Plus label="Zoom in" action=move || surface.zoom(ZOOM_STEP, None) />
            <IconButton icon=Icon::Fit label="Show all" disabled=is_whole action=move || surface.show(None) />
            <button class="quiet" aria-pressed=move || shows_table.get().to_string() on:click=toggle_table>
                "Table"
            </button>
            <button class="quiet" title="Download as PNG" on:click=move |_| save("png")>"PNG"</button>
            <button class="quiet" title="Download as SVG" on:click=move |_| save("svg")>"SVG"</button>
        </div>
    }
}
