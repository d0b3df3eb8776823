//! Tells a tap, a drag, a pan and a pinch apart.

use gridless::chart::{Frame, Point};

use crate::model::layout::distance;

/// A pointer that moves less than this has tapped.
const TAP_PIXELS: f64 = 4.0;

/// Moves a grabbed thing. It is told how far the pointer has gone, and dropped on release.
pub type Mover = Box<dyn Fn(Point)>;

/// What a moving pointer asks for.
pub enum Motion {
    Hover,
    Nothing,
    Show(Option<(f64, f64)>),
}

/// A pointer that is down.
struct Pointer {
    id: i32,
    start: Point,
    now: Point,
}

#[derive(Default)]
pub struct Gesture {
    pointers: Vec<Pointer>,
    /// The frame as it was when the gesture began.
    frame: Option<Frame>,
    mover: Option<Mover>,
    has_moved: bool,
}

impl Gesture {
    pub fn press(&mut self, id: i32, at: Point, frame: Option<Frame>, mover: Option<Mover>) {
        self.pointers.retain(|pointer| pointer.id != id);
        self.pointers
            .iter_mut()
            .for_each(|pointer| pointer.start = pointer.now);
        self.pointers.push(Pointer {
            id,
            start: at,
            now: at,
        });
        self.has_moved = self.pointers.len() > 1;
        self.frame = frame;
        self.mover = mover.filter(|_| !self.has_moved);
    }

    pub fn slide(&mut self, id: i32, to: Point) -> Motion {
        let Some(pointer) = self.pointers.iter_mut().find(|pointer| pointer.id == id) else {
            return Motion::Hover;
        };
        pointer.now = to;
        self.has_moved |= distance(pointer.start, to) > TAP_PIXELS;
        match (
            &self.pointers[..],
            &self.mover,
            self.frame.filter(|_| self.has_moved),
        ) {
            ([Pointer { start, now, .. }], Some(mover), Some(_)) => {
                mover((now.0 - start.0, now.1 - start.1));
                Motion::Nothing
            }
            ([Pointer { start, now, .. }], None, Some(frame)) => {
                Motion::Show(frame.panned(now.0 - start.0))
            }
            ([a, b, ..], _, Some(frame)) => {
                let factor = distance(a.now, b.now).max(1.0) / distance(a.start, b.start).max(1.0);
                Motion::Show(frame.zoomed(factor, (a.start.0 + b.start.0) / 2.0))
            }
            _ => Motion::Nothing,
        }
    }

    /// Ends the gesture, and says whether it was a tap.
    pub fn release(&mut self) -> bool {
        let ended = std::mem::take(self);
        !ended.pointers.is_empty() && !ended.has_moved
    }
}
