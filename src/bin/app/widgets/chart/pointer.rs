//! What a pointer does on a chart: hover, pick, drag, pan and zoom.

use std::cell::Cell;

use gridless::chart::{Frame, Point, Target};
use leptos::prelude::*;
use web_sys::{MouseEvent, PointerEvent, WheelEvent};

use super::surface::Surface;
use crate::browser::measure::{self, Room};
use crate::widgets::gestures::{Gesture, Motion, Mover};

/// A finger that scrolls the page strays less far sideways than this.
const TUG_PIXELS: f64 = 16.0;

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

/// A finger that goes up or down scrolls the page, so it moves a thing only along, and only once it
/// has clearly gone that way.
fn sideways(mover: Mover) -> Mover {
    let has_begun = Cell::new(false);
    Box::new(move |(right, down)| {
        has_begun.set(has_begun.get() || right.abs() > (TUG_PIXELS / 2.0).max(down.abs()));
        if has_begun.get() {
            mover((right, 0.0));
        }
    })
}

/// The chart's own uses of the pointer, and the gesture that is under way.
#[derive(Clone, Copy)]
pub(super) struct Pointing {
    pub surface: Surface,
    pub room: Memo<Room>,
    pub tip: Option<Callback<Target, Option<String>>>,
    pub pick: Option<Callback<Pick>>,
    pub grab: Option<Callback<(Target, Frame), Option<Mover>>>,
    pub tug: Option<Callback<Target>>,
    pub gesture: StoredValue<Gesture, LocalStorage>,
    /// What the pointer went down on and where, if it could not grab that.
    pub pressed: StoredValue<Option<(Target, Point)>>,
    pub hovered: RwSignal<Option<(Point, String)>>,
}

impl Pointing {
    pub fn press(self, event: &PointerEvent) {
        if event.button() != 0 {
            return;
        }
        let (surface, target) = (self.surface, self.surface.target_of(event));
        let grabbed = |(grab, target): (Callback<_, _>, Target)| match target {
            Target::Channel { lane, .. } => grab.run((target, surface.frame(lane)?)),
            _ => None,
        };
        let mover: Option<Mover> = self
            .grab
            .filter(|_| !extends(event))
            .zip(target)
            .and_then(grabbed)
            .map(|mover| {
                if event.pointer_type() == "touch" {
                    sideways(mover)
                } else {
                    mover
                }
            });
        let at = surface.point_of(event);
        self.pressed.set_value(
            target
                .filter(|_| mover.is_none())
                .map(|target| (target, at)),
        );
        measure::capture(event);
        self.hovered.set(None);
        self.gesture
            .write_value()
            .press(event.pointer_id(), at, surface.frame(0), mover);
    }

    pub fn slide(self, event: &PointerEvent) {
        let (surface, at) = (self.surface, self.surface.point_of(event));
        let motion = self.gesture.write_value().slide(event.pointer_id(), at);
        match motion {
            // With the whole axis in view there is nothing to pan.
            Motion::Show(None) if surface.window.range.get_untracked().is_none() => {
                let is_far = |(_, start): &mut (Target, Point)| (at.0 - start.0).abs() > TUG_PIXELS;
                let tugged = self.pressed.write_value().take_if(is_far);
                self.tug
                    .zip(tugged)
                    .inspect(|(tug, (target, _))| tug.run(*target));
            }
            Motion::Show(range) => surface.show(range),
            Motion::Nothing => {}
            Motion::Hover => {
                let text = self
                    .tip
                    .zip(surface.target_of(event))
                    .and_then(|(tip, target)| tip.run(target));
                let at = measure::point_of(event, self.room.get_untracked().width);
                self.hovered.set(text.map(|text| (at, text)));
            }
        }
    }

    pub fn release(self, event: &PointerEvent) {
        let is_tap = self.gesture.write_value().release();
        if let Some(pick) = self.pick.filter(|_| is_tap) {
            pick.run(Pick {
                target: self.surface.target_of(event),
                extends: extends(event),
            });
        }
    }

    /// A plain wheel scrolls the page. A touchpad's pinch arrives with Ctrl held.
    pub fn wheel(self, event: &WheelEvent) {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            let factor = (-event.delta_y().clamp(-30.0, 30.0) / 100.0).exp();
            self.surface
                .zoom(factor, Some(self.surface.point_of(event)));
        }
    }

    pub fn tooltip(self) -> Option<impl IntoView> {
        let ((x, y), text) = self.hovered.get()?;
        let shift = -100.0 * x / self.room.get().width;
        let place = format!("left: {x}px; top: {y}px; translate: {shift:.0}% -100%");
        Some(view! { <div class="tooltip" style=place>{text}</div> })
    }
}
