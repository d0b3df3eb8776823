//! A chart's canvas: what is painted on it, and which part of its axis it shows.

use std::rc::Rc;

use gridless::chart::{Frame, Point, Scene, Sheet, Target, Theme};
use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{MouseEvent, PointerEvent};

use crate::browser::measure::{self, Room};
use crate::browser::painter::{Job, Painter};
use crate::browser::{after_ms, describe};
use crate::state::State;

pub(super) const ZOOM_STEP: f64 = 1.6;
/// On a projector, a chart is enlarged as if the window were this small,
const PRESENTED_WINDOW: Point = (1_000.0, 560.0);
/// but never so far that it has less room than this.
const LEAST_PRESENTED_CHART: Point = (400.0, 210.0);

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
pub(super) struct Surface {
    pub scene: StoredValue<Option<Scene>, LocalStorage>,
    pub window: Window,
}

impl Surface {
    pub fn frame(self, index: usize) -> Option<Frame> {
        self.scene.read_value().as_ref()?.frames.get(index).copied()
    }

    pub fn point_of(self, event: &MouseEvent) -> Point {
        measure::point_of(
            event,
            self.scene
                .read_value()
                .as_ref()
                .map_or(1.0, |scene| scene.width),
        )
    }

    pub fn target_of(self, event: &PointerEvent) -> Option<Target> {
        let point = self.point_of(event);
        self.scene
            .read_value()
            .as_ref()?
            .target_at(point, measure::reach(event))
    }

    pub fn show(self, range: Option<(f64, f64)>) {
        if range != self.window.range.get_untracked() {
            self.window.show.run(range);
        }
    }

    pub fn zoom(self, factor: f64, at: Option<Point>) {
        self.frame(0)
            .inspect(|frame| self.show(frame.zoomed(factor, at.unwrap_or(frame.area.center()).0)));
    }

    /// Whether the key is one that zooms or pans.
    pub fn press(self, key: &str) -> bool {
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

/// Scenes are numbered from 1.
#[derive(Clone, Copy)]
pub(super) struct Painted {
    newest: RwSignal<u32>,
    on_canvas: RwSignal<u32>,
}

impl Painted {
    /// Paints whatever `draw` gives, whenever that or the `room` changes.
    pub fn keep(
        surface: Surface,
        canvas: NodeRef<Canvas>,
        room: Memo<Room>,
        draw: Callback<Sheet, Option<Scene>>,
    ) -> Self {
        let (store, window) = (State::get().store, surface.window);
        let (newest, drawn) = (RwSignal::new(0u32), RwSignal::new(0));
        let painter = Rc::<Painter>::default();
        Effect::new(move || {
            let (Some(canvas), room @ Room { width: 150.0.., .. }) = (canvas.get(), room.get())
            else {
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
                    if newest.try_get_untracked() == Some(number)
                        && !store.has_drawn.get_untracked()
                    {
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
        Self {
            newest,
            on_canvas: drawn,
        }
    }

    pub fn is_blank(self) -> bool {
        self.on_canvas.get() == 0
    }

    pub fn is_current(self) -> bool {
        self.on_canvas.get() == self.newest.get().max(1)
    }
}
